//! Gathers all that a definition says of each value, and writes it as a term of the language.
//!
//! TDL may speak of one value many times, and say several things of it at once. So
//! `[ A.B x, A #t & y & z ]` is first gathered into a tree, and then becomes `{a: y{T, b: x}}` with
//! the equation `T = z`: a structure of the language has room for only one name and one variable.

use rustc_hash::{FxHashMap, FxHashSet};

use super::scan::{Rule, Token, Tokens};
use super::{lower_case, string, unescaped};
use crate::syntax::ast::{Feature, Node};
use crate::syntax::notation::foreign::variable_name;
use crate::syntax::notation::input::{Input, MAX_NESTING, ReadResult, unbracketed};
use crate::term::{Symbol, sym};
use crate::text::{Span, with_stack};

/// The most general type, which no grammar defines.
const TOP: &str = "*top*";
/// The levels of the syntax tree that lie above a definition's description.
const LEVELS_ABOVE: usize = 4;

/// The types that the notations for lists stand for.
#[derive(Clone, Copy)]
pub struct ListTypes {
    pub list: Symbol,
    pub cons: Symbol,
    pub null: Symbol,
    pub difference_list: Symbol,
}

impl ListTypes {
    /// The usual names: with stars, as the ERG has them, if the text has any such, and else without.
    pub fn likely_in(text: &str) -> ListTypes {
        let star = if text.contains("*list*") || text.contains("*cons*") { "*" } else { "" };
        let name = |name| Symbol::new(&format!("{star}{name}{star}"));
        ListTypes {
            list: name("list"),
            cons: name("cons"),
            null: name("null"),
            difference_list: name("diff-list"),
        }
    }
}

/// All that has been said of one value.
pub struct Value {
    span: Span,
    /// Its types and strings.
    pub names: Vec<Node>,
    variables: Vec<Node>,
    features: Vec<GatheredFeature>,
}

struct GatheredFeature {
    name: Symbol,
    name_span: Span,
    value: Value,
}

impl Value {
    pub fn new(span: Span) -> Value {
        Value { span, names: Vec::new(), variables: Vec::new(), features: Vec::new() }
    }

    fn add_type(&mut self, span: Span, name: Symbol) {
        let is_known = |known: &Node| known.callable().is_some_and(|(known, _)| known == name);
        if !self.names.iter().any(is_known) {
            self.names.push(Node::atom(span, name));
        }
    }

    /// The value of a feature, which is added if it is new.
    fn feature(&mut self, name: Symbol, name_span: Span) -> &mut Value {
        let known = self.features.iter().position(|feature| feature.name == name);
        let index = known.unwrap_or(self.features.len());
        if known.is_none() {
            self.features.push(GatheredFeature { name, name_span, value: Value::new(name_span) });
        }
        &mut self.features[index].value
    }
}

/// Reads the values of one definition.
pub struct ValueReader<'a, 't> {
    input: Input<'a>,
    pub tokens: Tokens<'t>,
    list_types: ListTypes,
    /// The variable for each tag.
    tags: FxHashMap<Symbol, Symbol>,
    variables: FxHashSet<Symbol>,
    /// What could not be said in place.
    pub equations: Vec<Node>,
}

impl<'a, 't> ValueReader<'a, 't> {
    pub fn new(input: Input<'a>, tokens: Tokens<'t>, list_types: ListTypes) -> Self {
        ValueReader {
            input,
            tokens,
            list_types,
            tags: FxHashMap::default(),
            variables: FxHashSet::default(),
            equations: Vec::new(),
        }
    }

    /// Adds what the term that starts with `token` says to a value, which lies `depth` deep.
    pub fn add_term(&mut self, value: &mut Value, token: Token, depth: usize) -> ReadResult<()> {
        let Token { rule, span } = token;
        let text = self.input.text(span);
        if depth + LEVELS_ABOVE >= MAX_NESTING {
            return Err(self.input.too_deep(span));
        }
        match rule {
            Rule::name if text.eq_ignore_ascii_case(TOP) => {}
            Rule::name => value.add_type(span, lower_case(text)),
            Rule::string => value.names.push(string(span, &unescaped(unbracketed(text)))),
            Rule::symbol => value.names.push(string(span, &text[1..])),
            Rule::regex => value.names.push(string(span, text)),
            Rule::tag => value.variables.push(self.variable_of_tag(span)),
            Rule::conjunction | Rule::tail => {
                value.span = span;
                while let Some(term) = self.tokens.take_in(span) {
                    self.add_term(value, term, depth)?;
                }
            }
            Rule::avm => with_stack(|| self.add_features(value, span, depth))?,
            Rule::list => {
                with_stack(|| self.add_items(value, span, depth, None))?;
            }
            Rule::difference_list => {
                let last = Node::named_variable(span, self.fresh_variable("last"));
                value.add_type(span, self.list_types.difference_list);
                let list = value.feature(Symbol::new("list"), span);
                with_stack(|| self.add_items(list, span, depth + 1, Some(last.clone())))?;
                value.feature(Symbol::new("last"), span).variables.push(last);
            }
            _ => {}
        }
        Ok(())
    }

    fn add_features(&mut self, value: &mut Value, avm: Span, depth: usize) -> ReadResult<()> {
        let mut path: Vec<Span> = Vec::new();
        while let Some(token) = self.tokens.take_in(avm) {
            if token.rule == Rule::attribute {
                path.push(token.span);
            } else if token.rule == Rule::conjunction {
                let inner_depth = depth + path.len();
                if inner_depth + LEVELS_ABOVE >= MAX_NESTING {
                    return Err(self.input.too_deep(token.span));
                }
                let mut inner = &mut *value;
                for span in path.drain(..) {
                    inner = inner.feature(lower_case(self.input.text(span)), span);
                }
                self.add_term(inner, token, inner_depth)?;
            }
        }
        Ok(())
    }

    /// Adds the items of the list at `list`. One that has no tail of its own ends in `end`, or else
    /// in the empty list.
    fn add_items(
        &mut self,
        mut value: &mut Value,
        list: Span,
        mut depth: usize,
        end: Option<Node>,
    ) -> ReadResult<()> {
        let mut has_tail = false;
        while let Some(token) = self.tokens.take_in(list) {
            match token.rule {
                Rule::conjunction => {
                    depth += 1;
                    value.add_type(list, self.list_types.cons);
                    self.add_term(value.feature(Symbol::new("first"), token.span), token, depth)?;
                    value = value.feature(Symbol::new("rest"), list);
                }
                Rule::tail => self.add_term(value, token, depth)?,
                Rule::ellipsis => value.add_type(token.span, self.list_types.list),
                _ => {}
            }
            has_tail |= matches!(token.rule, Rule::tail | Rule::ellipsis);
        }
        match end {
            Some(end) => value.variables.push(end),
            None if has_tail => {}
            None => value.add_type(list, self.list_types.null),
        }
        Ok(())
    }

    fn variable_of_tag(&mut self, span: Span) -> Node {
        let tag = lower_case(&self.input.text(span)[1..]);
        let variable = match self.tags.get(&tag) {
            Some(&variable) => variable,
            None => self.fresh_variable(tag.name()),
        };
        self.tags.insert(tag, variable);
        Node::named_variable(span, variable)
    }

    /// A variable that the definition does not have yet, with a name like `stem`.
    fn fresh_variable(&mut self, stem: &str) -> Symbol {
        let name = variable_name(stem);
        let mut variable = Symbol::new(&name);
        let mut number = self.variables.len();
        while !self.variables.insert(variable) {
            number += 1;
            variable = Symbol::new(&format!("{name}{number}"));
        }
        variable
    }

    /// A value as a term. What has no room in it is added to the equations.
    pub fn term(&mut self, value: Value) -> Node {
        let Value { span, mut names, mut variables, features } = value;
        if features.is_empty() && names.len() + variables.len() <= 1 {
            let anything = || Node::named_variable(span, sym::ANONYMOUS);
            return names.pop().or_else(|| variables.pop()).unwrap_or_else(anything);
        }

        let own_name = names.iter().position(|name| name.callable().is_some());
        let name = own_name.map(|index| names.remove(index));
        if !names.is_empty() && variables.is_empty() {
            variables.push(Node::named_variable(span, self.fresh_variable("both")));
        }
        let mut others = variables.into_iter().chain(names);
        let whole = others.next();
        for other in others {
            let sides = whole.iter().cloned().chain([other]).collect();
            self.equations.push(Node::compound(span, sym::UNIFY, sides));
        }
        if let (None, Some(whole), []) = (&name, &whole, &features[..]) {
            return whole.clone();
        }

        let mut written = Vec::with_capacity(features.len());
        for GatheredFeature { name, name_span, value } in features {
            written.push(Feature { name, name_span, value: with_stack(|| self.term(value)) });
        }
        Node::structure(span, name, whole, written)
    }
}
