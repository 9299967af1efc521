//! Builds a term from the tokens of a statement, by precedence climbing.
//!
//! [`TermReader::term`] reads an operand, and then extends it for as long as the next operator fits
//! under a given priority. In `a * b + c` it reads `a`, takes `*` (400), and reads the right
//! operand with at most 399. That stops before `+` (500), which then takes `a * b` as its left
//! operand.
//!
//! As in SWI-Prolog, an argument may hold any operator but the comma. Unlike there, a prefix
//! operator is taken wherever a term may start (`X = \+ a`), and any operator may be an operand.
//!
//! Braces hold features if they touch a name, as in `np{num: sg}`. Bare braces hold features if
//! they start like `{num: ...`, except in a rule's body or a Prolog file. All others hold a goal.

use rustc_hash::FxHashSet;

use super::cursor::{Cursor, closer};
use super::faults::{Diagnosis, Faults};
use super::literal;
use super::scan::{Rule, Token};
use crate::syntax::ast::{Feature, Kind, Node, PathFeature};
use crate::syntax::notation::dialect::Dialect;
use crate::syntax::notation::foreign::variable_name;
use crate::syntax::notation::input::{Input, MAX_NESTING, ReadResult};
use crate::syntax::notation::lambda::{self, Name};
use crate::term::{Affix, Fixity, Operator, Symbol, sym};
use crate::text::{Diagnostic, Span};

/// The priority of a whole statement.
pub const MAX_PRIORITY: u16 = 1200;

/// The priority of `:=` in SWI-Prolog.
const ASSIGNMENT_PRIORITY: u16 = 800;

/// Whether a term must be followed by a full stop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FullStop {
    Required,
    Optional,
}

/// Which of `,` and `|` separate terms, and so are not operators.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Separators {
    None,
    /// Among arguments and features.
    Comma,
    /// In a list.
    CommaAndBar,
}

/// What the enclosing brackets and operators mean for the term that is being read.
#[derive(Clone, Copy)]
struct Context {
    separators: Separators,
    /// Whether the term is a part of a rule's body, where bare braces hold goals.
    is_body: bool,
}

/// A term, and the priority of its main operator. That is 0 if it has none, or is in brackets.
struct Operand {
    node: Node,
    priority: u16,
}

/// Reads one term. After an error, it is of use only for [`TermReader::diagnose`].
pub struct TermReader<'a> {
    cursor: Cursor<'a>,
    dialect: &'a Dialect,
    context: Context,
    /// How many terms enclose the next token.
    depth: usize,
    /// The depth of the deepest part of the term that is being read. An infix operator pushes its
    /// whole left operand down a level without any recursion, so `depth` alone would miss that.
    deepest: usize,
    /// Whether reading stopped where a line begins what seems to be the next statement.
    lacks_full_stop: bool,
    /// The names of the statement's variables, once a lambda term has asked for them.
    variables: Option<FxHashSet<&'a str>>,
}

impl<'a> TermReader<'a> {
    pub fn new(input: Input<'a>, dialect: &'a Dialect, tokens: &'a mut [Token]) -> Self {
        TermReader {
            cursor: Cursor::new(input, tokens),
            dialect,
            context: Context { separators: Separators::None, is_body: false },
            depth: 0,
            deepest: 0,
            lacks_full_stop: false,
            variables: None,
        }
    }

    /// Reads all the tokens as one term.
    pub fn read_all(&mut self, full_stop: FullStop) -> ReadResult<Node> {
        let node = self.term(MAX_PRIORITY)?;
        match self.cursor.peek().rule {
            Rule::end => return Ok(node),
            Rule::EOI if full_stop == FullStop::Optional => return Ok(node),
            _ => {}
        }

        let name = self.operator_name();
        if let Some(error) = self.faults().missing_full_stop(name) {
            self.lacks_full_stop = true;
            return Err(error);
        }
        Err(self.faults().operator_expected(None, name))
    }

    /// The span of the term that has been read, with its full stop.
    pub fn span_with_full_stop(&self) -> Span {
        let end = self.cursor.peek();
        self.cursor.tokens().first().unwrap_or(&end).span.to(end.span)
    }

    /// What to report for the `error` that reading has given, and where to go on.
    pub fn diagnose(&self, error: Diagnostic) -> Diagnosis {
        match self.faults().find_cause() {
            Some(diagnosis) => diagnosis,
            None if self.lacks_full_stop => Diagnosis::at_token(error, self.cursor.position()),
            None => Diagnosis::of_statement(vec![error]),
        }
    }

    fn faults(&self) -> Faults<'_> {
        Faults { cursor: &self.cursor, operators: &self.dialect.operators }
    }

    fn check_depth(&self) -> ReadResult<()> {
        if self.deepest > MAX_NESTING {
            return Err(self.cursor.input.too_deep(self.cursor.peek().span));
        }
        Ok(())
    }
}

/// Operators.
impl TermReader<'_> {
    /// Reads a term whose priority is at most `max`.
    fn term(&mut self, max: u16) -> ReadResult<Node> {
        self.depth += 1;
        let outer_deepest = std::mem::replace(&mut self.deepest, self.depth);
        self.check_depth()?;

        let start = self.cursor.peek().span;
        let first = self.operand(max)?;
        let node = self.extend(start, first, max)?;

        self.depth -= 1;
        self.deepest = self.deepest.max(outer_deepest);
        Ok(node)
    }

    /// Extends `left`, which began at `start`, with the infix and postfix operators that follow it.
    fn extend(&mut self, start: Span, mut left: Operand, max: u16) -> ReadResult<Node> {
        while let Some(name) = self.operator_name()
            && let Some(operator) = self.fitting_operator(name, left.priority, max)
        {
            self.deepest += 1;
            self.check_depth()?;
            self.cursor.take();
            if name == sym::RULE {
                self.context.is_body = true;
            }

            let is_chain = operator.fixity == Fixity::Xfy
                && matches!(name, sym::COMMA | sym::SEMICOLON | sym::BAR);
            let node = if operator.fixity.affix() == Affix::Postfix {
                Node::compound(self.cursor.since(start), name, vec![left.node])
            } else if is_chain {
                let operands = self.chain(left.node, name, operator.priority)?;
                Node { span: self.cursor.since(start), kind: Kind::Chain(name, operands) }
            } else {
                let right = self.term(operator.right_priority())?;
                Node::compound(self.cursor.since(start), name, vec![left.node, right])
            };
            left = Operand { node, priority: operator.priority };
        }
        Ok(left.node)
    }

    /// The definition of `name`, the next token, that can take a left operand of `left_priority`.
    /// A name that is both infix and postfix is infix if a term follows it.
    fn fitting_operator(&self, name: Symbol, left_priority: u16, max: u16) -> Option<Operator> {
        let fitting = |affix| {
            let mut operator = self.dialect.operators.get(name, affix)?;
            if name == sym::ENTRY && self.is_assignment() {
                operator.priority = ASSIGNMENT_PRIORITY;
            }
            let fits = operator.priority <= max && left_priority <= operator.left_priority();
            fits.then_some(operator)
        };
        match (fitting(Affix::Infix), fitting(Affix::Postfix)) {
            (Some(_), Some(postfix)) if !self.starts_term(1, MAX_PRIORITY) => Some(postfix),
            (infix, postfix) => infix.or(postfix),
        }
    }

    /// Whether a `:=` here is SWI-Prolog's, rather than that of an entry.
    fn is_assignment(&self) -> bool {
        self.dialect.prolog && self.depth > 1 && !self.dialect.operators.is_redeclared(sym::ENTRY)
    }

    /// Reads the other operands of a run of one right-associative operator. This is a loop, so a
    /// run may have any length.
    fn chain(&mut self, first: Node, name: Symbol, priority: u16) -> ReadResult<Vec<Node>> {
        let mut operands = vec![first];
        loop {
            let start = self.cursor.peek().span;
            let node = self.term(priority - 1)?;
            if self.operator_name() == Some(name) {
                operands.push(node);
                self.cursor.take();
                continue;
            }

            // Another operator of the same priority may take the last operand.
            self.depth += 1;
            operands.push(self.extend(
                start,
                Operand { node, priority: priority - 1 },
                priority,
            )?);
            self.depth -= 1;
            return Ok(operands);
        }
    }

    /// The name of the next token, if it may be an infix or a postfix operator here.
    fn operator_name(&self) -> Option<Symbol> {
        let token = self.cursor.peek();
        let separators = self.context.separators;
        match token.rule {
            Rule::separator if self.cursor.text(token) == "," => {
                (separators == Separators::None).then_some(sym::COMMA)
            }
            Rule::separator => (separators != Separators::CommaAndBar).then_some(sym::BAR),
            Rule::quoted => match self.cursor.text(token) {
                "','" => Some(sym::COMMA),
                "'|'" => Some(sym::BAR),
                _ => None,
            },
            _ => self.bare_name(token),
        }
    }

    /// The name that a token spells without quotes.
    fn bare_name(&self, token: Token) -> Option<Symbol> {
        match token.rule {
            Rule::name | Rule::symbols | Rule::solo => Some(Symbol::new(self.cursor.text(token))),
            Rule::colon => Some(Symbol::new(":")),
            _ => None,
        }
    }

    /// Whether a term of at most the priority `max` begins `distance` tokens ahead. An infix
    /// operator begins one only if it cannot be meant as an operator, as in `- = a` or
    /// `\+ =(a, b)`.
    fn starts_term(&self, distance: usize, max: u16) -> bool {
        let operators = &self.dialect.operators;
        let may_start = |token: Token| {
            !matches!(token.rule, Rule::separator | Rule::close | Rule::end | Rule::EOI)
        };
        let is_only_infix = |token: Token| {
            self.bare_name(token).is_some_and(|name| {
                operators.get(name, Affix::Infix).is_some()
                    && operators.get(name, Affix::Prefix).is_none_or(|prefix| prefix.priority > max)
            })
        };

        let token = self.cursor.ahead(distance);
        let next = self.cursor.ahead(distance + 1);
        let has_arguments = matches!(next.rule, Rule::group | Rule::braces)
            && next.span.start_byte == token.span.end_byte;
        may_start(token)
            && (!is_only_infix(token) || has_arguments || !may_start(next) || is_only_infix(next))
    }
}

/// Operands.
impl<'a> TermReader<'a> {
    /// Reads what may stand before an infix operator.
    fn operand(&mut self, max: u16) -> ReadResult<Operand> {
        let input = self.cursor.input;
        let token = self.cursor.take();
        let node = match token.rule {
            Rule::name | Rule::symbols | Rule::colon => return self.name_or_prefix(token, max),
            Rule::solo if !self.cursor.text(token).starts_with(char::is_control) => {
                return self.name_or_prefix(token, max);
            }
            Rule::variable => self.variable(token)?,
            Rule::number => literal::number(input, token.span, None)?,
            Rule::quoted if self.cursor.text(token).starts_with('\'') => {
                self.after_name(token, literal::atom_name(input, token.span)?)?
            }
            Rule::quoted => literal::string(input, token.span, self.dialect.double_quotes)?,
            Rule::group => self.enclosed_term(token)?,
            Rule::list => self.list(token)?,
            Rule::braces => self.bare_braces(token)?,
            Rule::lambda => self.lambda(token)?,
            _ => {
                self.cursor.put_back();
                return Err(self.faults().term_expected());
            }
        };
        Ok(Operand { node, priority: 0 })
    }

    /// Reads what begins with a name that has no quotes: a negative number, a prefix operator with
    /// its operand, or an atom with what touches it.
    fn name_or_prefix(&mut self, token: Token, max: u16) -> ReadResult<Operand> {
        // A colon's token includes the space after it.
        let text = self.cursor.text(token).trim_end_matches(' ');
        if text == "-" && self.cursor.touches(token.span, Rule::number) {
            let digits = self.cursor.take();
            let node = literal::number(self.cursor.input, digits.span, Some(token.span))?;
            return Ok(Operand { node, priority: 0 });
        }

        let name = Symbol::new(text);
        let Some(operator) = self.prefix_operator(token, name) else {
            return Ok(Operand { node: self.after_name(token, name)?, priority: 0 });
        };

        let was_body = self.context.is_body;
        if name == sym::DEFERRED {
            self.context.is_body = true;
        }
        let operand = self.term(operator.right_priority().min(max))?;
        self.context.is_body = was_body;

        let node = Node::compound(self.cursor.since(token.span), name, vec![operand]);
        Ok(Operand { node, priority: operator.priority.min(max) })
    }

    /// The definition of `name`, which has just been taken, if it is used as a prefix operator.
    #[inline]
    fn prefix_operator(&self, token: Token, name: Symbol) -> Option<Operator> {
        let has_arguments = self.cursor.touches(token.span, Rule::group)
            || (token.rule == Rule::name && self.cursor.touches(token.span, Rule::braces));
        if has_arguments || matches!(self.cursor.peek().rule, Rule::separator | Rule::close) {
            return None;
        }
        let operator = self.dialect.operators.get(name, Affix::Prefix)?;
        // Prolog has no prefix `&`, so in `& - and` it is an atom.
        if name == sym::DEFERRED
            && self.dialect.prolog
            && self.cursor.text(self.cursor.peek()) == "-"
        {
            return None;
        }
        self.starts_term(0, operator.right_priority()).then_some(operator)
    }

    /// Reads the arguments and the features that touch the atom `name`, if any do.
    fn after_name(&mut self, token: Token, name: Symbol) -> ReadResult<Node> {
        let node = if self.cursor.touches(token.span, Rule::group) {
            let group = self.cursor.take();
            self.with_arguments(token.span.to(group.span), name, group)?
        } else {
            Node::atom(token.span, name)
        };

        let can_be_category = matches!(token.rule, Rule::name | Rule::quoted)
            || matches!(node.kind, Kind::Compound(..));
        if can_be_category && self.cursor.touches(node.span, Rule::braces) {
            // The name becomes a part of the structure, one level down.
            self.deepest += 1;
            let braces = self.cursor.take();
            return self.structure(node.span, Some(node), braces);
        }
        Ok(node)
    }

    /// Reads the arguments in `group`. In a Prolog file `name()` has none, and is the atom.
    #[inline]
    fn with_arguments(&mut self, span: Span, name: Symbol, group: Token) -> ReadResult<Node> {
        let outer = self.enter(group, Separators::Comma);
        let node = if self.dialect.prolog && self.is_at_close() {
            Node::atom(span, name)
        } else {
            Node::compound(span, name, self.items()?)
        };
        self.leave(group, outer)?;
        Ok(node)
    }

    /// Reads a variable with its path, or with the features that touch it.
    fn variable(&mut self, token: Token) -> ReadResult<Node> {
        let name = Symbol::new(self.variable_without_path(token));
        let mut path = Vec::new();
        while self.cursor.peek().rule == Rule::step {
            let name_span = self.cursor.take().span;
            let name = literal::atom_name(self.cursor.input, name_span)?;
            path.push(PathFeature { name, name_span });
        }
        if !path.is_empty() {
            return Ok(Node { span: token.span, kind: Kind::Path(name, path) });
        }

        let node = Node::named_variable(token.span, name);
        if self.cursor.touches(token.span, Rule::braces) {
            let braces = self.cursor.take();
            return self.structure(token.span, (name != sym::ANONYMOUS).then_some(node), braces);
        }
        Ok(node)
    }

    fn variable_without_path(&self, token: Token) -> &'a str {
        let text = self.cursor.text(token);
        text.split_once('.').map_or(text, |(name, _path)| name)
    }

    /// Reads `<...>`. A bare name in it is a variable if the statement has that variable elsewhere.
    fn lambda(&mut self, token: Token) -> ReadResult<Node> {
        let variables = self.variables.take().unwrap_or_else(|| self.collect_variables());
        let mut resolve = |name: Name| match name {
            Name::Marked(name) => Some(Symbol::new(&variable_name(name))),
            Name::Bare(name) => variables.contains(name).then(|| Symbol::new(name)),
        };
        let term = lambda::read_enclosed(self.cursor.input, token.span, &mut resolve)?;
        self.variables = Some(variables);

        self.deepest = self.deepest.max(self.depth + term.height);
        self.check_depth()?;
        Ok(term.node)
    }

    fn collect_variables(&self) -> FxHashSet<&'a str> {
        let tokens = self.cursor.tokens().iter().filter(|token| token.rule == Rule::variable);
        tokens.map(|&token| self.variable_without_path(token)).filter(|&name| name != "_").collect()
    }
}

/// Brackets. Each of these methods is given the opening bracket, which has just been taken.
impl TermReader<'_> {
    /// Sets the context for the inside of a bracket, and returns the one outside.
    fn enter(&mut self, bracket: Token, separators: Separators) -> Context {
        let only_groups = bracket.rule == Rule::group && separators == Separators::None;
        let inner = Context { separators, is_body: self.context.is_body && only_groups };
        std::mem::replace(&mut self.context, inner)
    }

    /// Takes the partner of `bracket`, and restores the `outer` context.
    fn leave(&mut self, bracket: Token, outer: Context) -> ReadResult<()> {
        let next = self.cursor.peek();
        if next.rule != Rule::close || self.cursor.text(next) != closer(bracket) {
            return Err(self.faults().operator_expected(Some(bracket), self.operator_name()));
        }
        self.cursor.take();
        self.context = outer;
        Ok(())
    }

    fn is_at_close(&self) -> bool {
        self.cursor.peek().rule == Rule::close
    }

    /// Reads `[]` or `{}`, which is the atom `name`.
    fn empty_brackets(&mut self, bracket: Token, name: Symbol) -> ReadResult<Node> {
        self.leave(bracket, self.context)?;
        self.after_name(bracket, name)
    }

    /// Reads the one term in a bracket.
    fn enclosed_term(&mut self, bracket: Token) -> ReadResult<Node> {
        let outer = self.enter(bracket, Separators::None);
        let node = self.term(MAX_PRIORITY)?;
        self.leave(bracket, outer)?;
        Ok(node)
    }

    /// Reads one or more terms with commas between them.
    fn items(&mut self) -> ReadResult<Vec<Node>> {
        let mut items = vec![self.term(MAX_PRIORITY)?];
        while self.cursor.take_separator(",") {
            items.push(self.term(MAX_PRIORITY)?);
        }
        Ok(items)
    }

    fn list(&mut self, bracket: Token) -> ReadResult<Node> {
        if self.is_at_close() {
            return self.empty_brackets(bracket, sym::NIL);
        }
        let outer = self.enter(bracket, Separators::CommaAndBar);
        let items = self.items()?;
        let has_tail = self.cursor.take_separator("|");
        let tail = if has_tail { Some(self.term(MAX_PRIORITY)?) } else { None };
        self.leave(bracket, outer)?;
        Ok(Node::list(bracket.span, items, tail))
    }

    /// Reads braces that follow no name, as a structure or as a goal.
    fn bare_braces(&mut self, braces: Token) -> ReadResult<Node> {
        if self.is_at_close() {
            return self.empty_brackets(braces, sym::CURLY);
        }
        let starts_with_whole = self.cursor.peek().rule == Rule::variable
            && self.cursor.text(self.cursor.ahead(1)) == ",";
        let first_feature = if starts_with_whole { 2 } else { 0 };
        if !self.context.is_body && !self.dialect.prolog && self.starts_feature(first_feature) {
            return self.structure(braces.span, None, braces);
        }
        let goal = self.enclosed_term(braces)?;
        Ok(Node::compound(braces.span, sym::CURLY, vec![goal]))
    }

    /// Reads the features in `braces`. The structure's text begins at `start`.
    fn structure(&mut self, start: Span, name: Option<Node>, braces: Token) -> ReadResult<Node> {
        let outer = self.enter(braces, Separators::Comma);
        let mut whole = None;
        let mut features = Vec::new();
        let mut has_more = !self.is_at_close();
        while has_more {
            let is_lone_variable = self.cursor.peek().rule == Rule::variable
                && matches!(self.cursor.ahead(1).rule, Rule::separator | Rule::close);
            if is_lone_variable && whole.is_none() {
                let token = self.cursor.take();
                whole =
                    Some(Node::named_variable(token.span, Symbol::new(self.cursor.text(token))));
            } else {
                features.push(self.feature()?);
            }
            has_more = self.cursor.take_separator(",");
        }
        self.leave(braces, outer)?;
        Ok(Node::structure(start.to(braces.span), name, whole, features))
    }

    /// Reads `name: value`.
    fn feature(&mut self) -> ReadResult<Feature> {
        let name = self.cursor.peek();
        let colon = self.cursor.ahead(1);
        if !self.is_feature_name(name) || !self.cursor.text(colon).starts_with(':') {
            let error = self.faults().feature_expected();
            if name.rule == Rule::name {
                // The mistake lies after the name, and that is where its cause is looked for.
                self.cursor.take();
            }
            return Err(error);
        }

        self.cursor.take();
        if colon.rule == Rule::colon {
            self.cursor.take();
        } else {
            // In `aux:+`, the colon and the value have been scanned as one name.
            self.cursor.take_first_byte();
        }
        Ok(Feature {
            name: literal::atom_name(self.cursor.input, name.span)?,
            name_span: name.span,
            value: self.term(MAX_PRIORITY)?,
        })
    }

    /// Whether `name:` stands `distance` tokens ahead.
    fn starts_feature(&self, distance: usize) -> bool {
        self.is_feature_name(self.cursor.ahead(distance))
            && self.cursor.ahead(distance + 1).rule == Rule::colon
    }

    fn is_feature_name(&self, token: Token) -> bool {
        token.rule == Rule::name
            || (token.rule == Rule::quoted && self.cursor.text(token).starts_with('\''))
    }
}
