//! Applies the operator table to a run of items, by precedence climbing.
//!
//! As in SWI-Prolog, an argument may hold any operator but the comma. Unlike there, a prefix
//! operator is taken wherever a term may start (`X = \+ a`), and any operator may be an operand.

use rustc_hash::FxHashSet;

use super::{Rule, Token};
use crate::syntax::input::{Input, MAX_NESTING, Reading};
use crate::syntax::notation::lambda;
use crate::syntax::{Dialect, Kind, Node};
use crate::term::{Fixity, Symbol, sym};
use crate::text::Span;

pub const MAX_PRIORITY: u16 = 1200;

/// Which separators end a term instead of being operators in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    Never,
    AtComma,
    AtCommaOrBar,
}

pub struct TermReader<'a> {
    pub input: Input<'a>,
    pub dialect: &'a Dialect,
    pub tokens: &'a mut [Token],
    /// The index of the next token.
    pub at: usize,
    pub stop: Stop,
    /// Whether this is a rule body's place, where braces hold goals.
    pub in_body: bool,
    /// Whether reading stopped where a line begins what seems to be the next statement.
    pub lacks_full_stop: bool,
    depth: usize,
    /// The depth of the deepest part of the term being read. An infix operator pushes its whole
    /// left operand down a level without any recursion, so `depth` alone would miss it.
    reach: usize,
    /// The statement's variables, once a lambda term has asked for them.
    variables: Option<FxHashSet<&'a str>>,
}

impl<'a> TermReader<'a> {
    pub fn new(input: Input<'a>, dialect: &'a Dialect, tokens: &'a mut [Token]) -> Self {
        TermReader {
            input,
            dialect,
            tokens,
            at: 0,
            stop: Stop::Never,
            in_body: false,
            lacks_full_stop: false,
            depth: 0,
            reach: 0,
            variables: None,
        }
    }

    /// Reads all the tokens as one term. The span includes the full stop.
    pub fn whole(&mut self, needs_full_stop: bool) -> Reading<(Node, Span)> {
        let start = self.ahead(0).span;
        let node = self.term(MAX_PRIORITY)?;
        let end = self.ahead(0);
        if end.rule == Rule::end || (end.rule == Rule::EOI && !needs_full_stop) {
            Ok((node, start.to(end.span)))
        } else {
            Err(self.operator_expected(None))
        }
    }

    /// The token `distance` after the next one; `EOI` past the last.
    pub fn ahead(&self, distance: usize) -> Token {
        self.tokens.get(self.at + distance).copied().unwrap_or_else(|| {
            let end = self.input.source.text.len();
            Token { rule: Rule::EOI, span: self.input.span(end..end) }
        })
    }

    pub fn take(&mut self) -> Token {
        let token = self.ahead(0);
        self.at += 1;
        token
    }

    pub fn text(&self, token: Token) -> &'a str {
        self.input.text(token.span)
    }

    /// Whether the next token is of this `rule` and follows `span` with no space between.
    pub fn touches(&self, span: Span, rule: Rule) -> bool {
        let next = self.ahead(0);
        next.rule == rule && next.span.start_byte == span.end_byte
    }

    /// The name that a token spells without quotes.
    fn bare_name(&self, token: Token) -> Option<Symbol> {
        match token.rule {
            Rule::name | Rule::symbols | Rule::solo => Some(Symbol::new(self.text(token))),
            Rule::colon => Some(Symbol::new(":")),
            _ => None,
        }
    }

    /// The name of the next token, if it may be an infix or a postfix operator here.
    pub fn operator_name(&self) -> Option<Symbol> {
        let token = self.ahead(0);
        match token.rule {
            Rule::separator if self.text(token) == "," => {
                (self.stop == Stop::Never).then_some(sym::COMMA)
            }
            Rule::separator => (self.stop != Stop::AtCommaOrBar).then_some(sym::BAR),
            _ => self.bare_name(token),
        }
    }

    /// Reads a term whose priority is at most `max`.
    pub fn term(&mut self, max: u16) -> Reading<Node> {
        self.depth += 1;
        let outer_reach = std::mem::replace(&mut self.reach, self.depth);
        self.check_depth()?;
        let start = self.ahead(0).span;
        let (operand, priority) = self.operand(max)?;
        let node = self.operators(start, operand, priority, max)?;
        self.depth -= 1;
        self.reach = self.reach.max(outer_reach);
        Ok(node)
    }

    fn check_depth(&self) -> Reading<()> {
        if self.reach > MAX_NESTING { Err(self.input.too_deep(self.ahead(0).span)) } else { Ok(()) }
    }

    /// From `start` to the last token read, which takes in any brackets round the operands.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at - 1].span)
    }

    /// Extends `left` with the infix and postfix operators that follow it.
    fn operators(
        &mut self,
        start: Span,
        mut left: Node,
        mut left_priority: u16,
        max: u16,
    ) -> Reading<Node> {
        while let Some(name) = self.operator_name() {
            let fits = |&(priority, fixity): &(u16, Fixity)| {
                priority <= max && left_priority <= fixity.left(priority)
            };
            let infix = self.dialect.operators.infix(name).filter(fits);
            let postfix = self.dialect.operators.postfix(name).filter(fits);
            let infix = infix.filter(|_| postfix.is_none() || self.starts_term(1, MAX_PRIORITY));
            let Some((priority, fixity)) = infix.or(postfix) else { break };
            self.reach += 1;
            self.check_depth()?;
            self.at += 1;
            self.in_body |= name == sym::RULE;
            left = if infix.is_none() {
                Node::compound(self.since(start), name, vec![left])
            } else if fixity == Fixity::Xfy
                && matches!(name, sym::COMMA | sym::SEMICOLON | sym::BAR)
            {
                let operands = self.chain(left, name, priority)?;
                Node { span: self.since(start), kind: Kind::Chain(name, operands) }
            } else {
                let right = self.term(fixity.right(priority))?;
                Node::compound(self.since(start), name, vec![left, right])
            };
            left_priority = priority;
        }
        Ok(left)
    }

    /// The operands of a run of one right-associative operator, read by a loop.
    fn chain(&mut self, first: Node, name: Symbol, priority: u16) -> Reading<Vec<Node>> {
        let mut operands = vec![first];
        loop {
            let start = self.ahead(0).span;
            let operand = self.term(priority - 1)?;
            if self.operator_name() == Some(name) {
                operands.push(operand);
                self.at += 1;
            } else {
                // Another operator of the same priority takes the last operand.
                self.depth += 1;
                operands.push(self.operators(start, operand, priority - 1, priority)?);
                self.depth -= 1;
                return Ok(operands);
            }
        }
    }

    /// Whether a term of priority `max` begins `distance` tokens ahead, rather than an infix operator.
    fn starts_term(&self, distance: usize, max: u16) -> bool {
        let can_start = |token: Token| {
            !matches!(token.rule, Rule::separator | Rule::close | Rule::end | Rule::EOI)
        };
        let is_infix = |token: Token| {
            let operators = &self.dialect.operators;
            self.bare_name(token).is_some_and(|name| {
                operators.infix(name).is_some()
                    && operators.prefix(name).is_none_or(|(priority, _)| priority > max)
            })
        };
        let (token, next) = (self.ahead(distance), self.ahead(distance + 1));
        let has_arguments = matches!(next.rule, Rule::group | Rule::braces)
            && next.span.start_byte == token.span.end_byte;
        can_start(token)
            && (!is_infix(token) || has_arguments || !can_start(next) || is_infix(next))
    }

    /// Reads what may stand before an infix operator, and gives its priority.
    fn operand(&mut self, max: u16) -> Reading<(Node, u16)> {
        let token = self.take();
        let node = match token.rule {
            Rule::name | Rule::symbols | Rule::colon => return self.name_or_prefix(token, max),
            Rule::solo if !self.text(token).starts_with(char::is_control) => {
                return self.name_or_prefix(token, max);
            }
            Rule::variable => self.variable(token)?,
            Rule::number => self.number(token, None)?,
            Rule::quoted if self.text(token).starts_with('\'') => {
                let name = Symbol::new(&self.unquote(token)?);
                self.after_name(token, name)?
            }
            Rule::quoted => self.string(token)?,
            Rule::group => self.group(token)?,
            Rule::list => self.list(token)?,
            Rule::braces => self.braces(token)?,
            Rule::lambda => self.lambda(token)?,
            _ => {
                self.at -= 1;
                return Err(self.term_expected());
            }
        };
        Ok((node, 0))
    }

    fn name_or_prefix(&mut self, token: Token, max: u16) -> Reading<(Node, u16)> {
        let text = self.text(token).trim_end_matches(' ');
        if text == "-" && self.touches(token.span, Rule::number) {
            let number = self.take();
            return Ok((self.number(number, Some(token.span))?, 0));
        }
        let name = Symbol::new(text);
        let is_applied = self.touches(token.span, Rule::group)
            || (token.rule == Rule::name && self.touches(token.span, Rule::braces));
        if !is_applied
            && !matches!(self.ahead(0).rule, Rule::separator | Rule::close)
            && let Some((priority, fixity)) = self.dialect.operators.prefix(name)
            && self.starts_term(0, fixity.right(priority))
        {
            let in_body = self.in_body;
            self.in_body |= name == sym::DEFERRED;
            let operand = self.term(fixity.right(priority).min(max))?;
            self.in_body = in_body;
            return Ok((
                Node::compound(self.since(token.span), name, vec![operand]),
                priority.min(max),
            ));
        }
        Ok((self.after_name(token, name)?, 0))
    }

    /// An atom, with the arguments and the features that touch it.
    pub fn after_name(&mut self, token: Token, name: Symbol) -> Reading<Node> {
        let node = if self.touches(token.span, Rule::group) {
            let group = self.take();
            Node::compound(token.span.to(group.span), name, self.arguments(group)?)
        } else {
            Node::atom(token.span, name)
        };
        let can_be_category = matches!(token.rule, Rule::name | Rule::quoted)
            || matches!(node.kind, Kind::Compound(..));
        if can_be_category && self.touches(node.span, Rule::braces) {
            self.reach += 1;
            let braces = self.take();
            return self.structure(node.span, Some(node), braces);
        }
        Ok(node)
    }

    fn variable_name(&self, token: Token) -> &'a str {
        let text = self.text(token);
        text.split_once('.').map_or(text, |(name, _)| name)
    }

    fn variable(&mut self, token: Token) -> Reading<Node> {
        let name = Symbol::new(self.variable_name(token));
        let mut steps = Vec::new();
        while self.ahead(0).rule == Rule::step {
            let step = self.take();
            steps.push((self.atom_name(step)?, step.span));
        }
        if !steps.is_empty() {
            return Ok(Node { span: token.span, kind: Kind::Path(name, steps) });
        }
        let node = Node::named_variable(token.span, name);
        if self.touches(token.span, Rule::braces) {
            let braces = self.take();
            return self.structure(token.span, (name != sym::ANONYMOUS).then_some(node), braces);
        }
        Ok(node)
    }

    fn lambda(&mut self, token: Token) -> Reading<Node> {
        let variables = self.variables.take().unwrap_or_else(|| {
            let variables = self.tokens.iter().filter(|token| token.rule == Rule::variable);
            variables.map(|&token| self.variable_name(token)).filter(|&name| name != "_").collect()
        });
        let mut resolve = |name: &str, is_marked: bool| {
            if is_marked {
                Some(Symbol::new(&crate::syntax::build::variable_name(name)))
            } else {
                variables.contains(name).then(|| Symbol::new(name))
            }
        };
        let (node, height) = lambda::read(self.input, token.span, &mut resolve)?;
        self.variables = Some(variables);
        self.reach = self.reach.max(self.depth + height);
        self.check_depth()?;
        Ok(node)
    }
}
