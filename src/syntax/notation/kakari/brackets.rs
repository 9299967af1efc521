//! What stands in brackets: groups, arguments, lists, goals in braces and feature structures.

use super::term::{MAX_PRIORITY, Stop, TermReader};
use super::{Rule, Token};
use crate::syntax::input::{Reading, excerpt};
use crate::syntax::{Feature, Node};
use crate::term::{Symbol, sym};
use crate::text::Span;

impl TermReader<'_> {
    /// Reads the inside of `bracket` with `read`, and then the closing bracket.
    fn inside<T>(
        &mut self,
        bracket: Token,
        stop: Stop,
        read: impl FnOnce(&mut Self) -> Reading<T>,
    ) -> Reading<T> {
        let outer = (self.stop, self.in_body);
        self.in_body &= stop == Stop::Never && bracket.rule == Rule::group;
        self.stop = stop;
        let inside = read(self)?;
        let close = self.ahead(0);
        if close.rule != Rule::close || self.text(close) != closer(bracket) {
            return Err(self.operator_expected(Some(bracket)));
        }
        self.at += 1;
        (self.stop, self.in_body) = outer;
        Ok(inside)
    }

    fn eat(&mut self, separator: &str) -> bool {
        let token = self.ahead(0);
        let found = token.rule == Rule::separator && self.text(token) == separator;
        self.at += usize::from(found);
        found
    }

    fn items(&mut self) -> Reading<Vec<Node>> {
        let mut items = vec![self.term(MAX_PRIORITY)?];
        while self.eat(",") {
            items.push(self.term(MAX_PRIORITY)?);
        }
        Ok(items)
    }

    fn is_empty(&self) -> bool {
        self.ahead(0).rule == Rule::close
    }

    pub fn group(&mut self, group: Token) -> Reading<Node> {
        self.inside(group, Stop::Never, |reader| reader.term(MAX_PRIORITY))
    }

    pub fn arguments(&mut self, group: Token) -> Reading<Vec<Node>> {
        self.inside(group, Stop::AtComma, Self::items)
    }

    pub fn list(&mut self, list: Token) -> Reading<Node> {
        if self.is_empty() {
            self.inside(list, Stop::Never, |_| Ok(()))?;
            return self.after_name(list, sym::NIL);
        }
        self.inside(list, Stop::AtCommaOrBar, |reader| {
            let items = reader.items()?;
            let tail = if reader.eat("|") { Some(reader.term(MAX_PRIORITY)?) } else { None };
            Ok(Node::list(list.span, items, tail))
        })
    }

    /// Braces that follow no name.
    pub fn braces(&mut self, braces: Token) -> Reading<Node> {
        if self.is_empty() {
            self.inside(braces, Stop::Never, |_| Ok(()))?;
            return self.after_name(braces, sym::CURLY);
        }
        let has_whole = self.ahead(0).rule == Rule::variable && self.text(self.ahead(1)) == ",";
        if !self.in_body && !self.dialect.prolog && self.is_feature(if has_whole { 2 } else { 0 }) {
            return self.structure(braces.span, None, braces);
        }
        let goal = self.inside(braces, Stop::Never, |reader| reader.term(MAX_PRIORITY))?;
        Ok(Node::compound(braces.span, sym::CURLY, vec![goal]))
    }

    fn is_feature_name(&self, token: Token) -> bool {
        token.rule == Rule::name
            || (token.rule == Rule::quoted && self.text(token).starts_with('\''))
    }

    fn is_feature(&self, distance: usize) -> bool {
        self.is_feature_name(self.ahead(distance)) && self.ahead(distance + 1).rule == Rule::colon
    }

    /// Reads the features in `braces`; the structure's text begins at `start`.
    pub fn structure(&mut self, start: Span, name: Option<Node>, braces: Token) -> Reading<Node> {
        let (mut whole, mut features) = (None, Vec::new());
        self.inside(braces, Stop::AtComma, |reader| {
            let mut has_more = !reader.is_empty();
            while has_more {
                let (token, next) = (reader.ahead(0), reader.ahead(1));
                let is_alone = matches!(next.rule, Rule::separator | Rule::close);
                if token.rule == Rule::variable && is_alone && whole.is_none() {
                    whole = Some(Node::named_variable(token.span, Symbol::new(reader.text(token))));
                    reader.at += 1;
                } else {
                    features.push(reader.feature()?);
                }
                has_more = reader.eat(",");
            }
            Ok(())
        })?;
        Ok(Node::structure(start.to(braces.span), name, whole, features))
    }

    fn feature(&mut self) -> Reading<Feature> {
        let (token, colon) = (self.ahead(0), self.ahead(1));
        if self.is_feature(0) {
            self.at += 2;
        } else if self.is_feature_name(token) && self.text(colon).starts_with(':') {
            // In `aux:+` the colon and the value were taken for one name.
            self.at += 1;
            self.tokens[self.at].span.start_byte += 1;
        } else {
            return Err(self.feature_expected());
        }
        Ok(Feature {
            name: self.atom_name(token)?,
            name_span: token.span,
            value: self.term(MAX_PRIORITY)?,
        })
    }

    fn feature_expected(&mut self) -> Box<crate::text::Diagnostic> {
        let (token, next) = (self.ahead(0), self.ahead(1));
        let text = excerpt(self.text(token));
        let hint = match (token.rule, self.text(next)) {
            (Rule::variable, "," | "}") => "only one variable can name the whole structure".into(),
            (Rule::variable | Rule::number, _) if next.rule == Rule::colon => {
                format!("a feature's name is an atom: write `'{text}'`")
            }
            (Rule::name, "=") => format!("write `{text}: value`"),
            (Rule::name, "-") => "put a name with a hyphen in single quotes".into(),
            (Rule::name, ".") => format!("nest the features, as in `{text}: {{name: value}}`"),
            (Rule::symbols, name) if text == "+" || text == "-" => {
                format!("write `{}: {text}`", excerpt(name))
            }
            (Rule::close, _) => "remove the last comma".into(),
            _ => "braces right after a name hold features; for a goal, put a comma before the `{`"
                .to_owned(),
        };
        self.at += usize::from(token.rule == Rule::name);
        self.input.error(token.span, "expected a feature, as in `name: value`", "here", hint)
    }
}

pub fn closer(bracket: Token) -> &'static str {
    match bracket.rule {
        Rule::group => ")",
        Rule::list => "]",
        _ => "}",
    }
}
