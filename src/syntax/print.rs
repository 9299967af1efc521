//! Writes syntax trees in the language, so that they read back as the same trees.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::notation::lambda;
use super::{Entry, Kind, Node, Statement, Structure};
use crate::term::write::quote::{is_plain_name, quote};
use crate::term::{Operators, Symbol, is_symbol_char, quote_atom, quote_string, sym};

/// A statement that is wider than this is broken into lines.
const WIDTH: usize = 100;
const ARGUMENT: u16 = 999;
const TOP: u16 = 1200;

/// Where a term stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// Between brackets or commas, where an operator's name can only be an atom.
    Alone,
    /// Next to an operator.
    Operand,
}

struct Printer<'a> {
    operators: &'a Operators,
    out: String,
    /// Whether this is a rule body's place, where braces hold goals.
    in_body: bool,
}

pub fn print_node(node: &Node, operators: &Operators) -> String {
    let mut printer = Printer { operators, out: String::new(), in_body: false };
    printer.term(node, TOP, Position::Alone);
    printer.out
}

/// The statement with its full stop, and no line end after that.
pub fn print_statement(statement: &Statement, operators: &Operators) -> String {
    let print = |separator| {
        let mut printer = Printer { operators, out: String::new(), in_body: false };
        printer.statement(statement, separator);
        printer.out
    };
    let line = print(" ");
    if line.width() <= WIDTH { line } else { print("\n    ") }
}

impl Printer<'_> {
    fn statement(&mut self, statement: &Statement, separator: &str) {
        let body = match statement {
            Statement::Rule { heads, body, .. } => {
                self.join(heads, ", ", ARGUMENT, Position::Operand);
                self.in_body = true;
                Some((" -->", body))
            }
            Statement::Entry(Entry { word, category, weight, body, .. }) => {
                // The file may have given these two operators other priorities.
                let below =
                    |name| self.operators.infix(name).map_or(0, |(priority, _)| priority - 1);
                let (entry, weighted) = (below(sym::ENTRY), below(sym::WEIGHT));
                let needs_brackets = weight.is_some() && weighted >= entry;
                self.term(word, entry.min(ARGUMENT), Position::Operand);
                self.out.push_str(if needs_brackets { " := (" } else { " := " });
                self.term(category, entry.min(weighted).min(ARGUMENT), Position::Operand);
                if let Some(weight) = weight {
                    self.out.push_str(" @ ");
                    self.term(weight, weighted, Position::Operand);
                    self.out.extend(needs_brackets.then_some(')'));
                }
                body.as_ref().map(|body| (" :-", body))
            }
            Statement::Clause { head, body, .. } => {
                self.term(head, TOP - 1, Position::Operand);
                body.as_ref().map(|body| (" :-", body))
            }
            Statement::Directive { goal, .. } => Some((":-", goal)),
        };
        if let Some((neck, body)) = body {
            self.out.extend([neck, separator]);
            match &body.kind {
                Kind::Chain(name, operands) => self.chain(*name, operands, separator),
                _ => self.term(body, TOP - 1, Position::Operand),
            }
        }
        self.out.push_str(if self.out.ends_with(is_symbol_char) { " ." } else { "." });
    }

    fn join(&mut self, nodes: &[Node], separator: &str, max: u16, position: Position) {
        for (index, node) in nodes.iter().enumerate() {
            self.out.extend((index > 0).then_some(separator));
            self.term(node, max, position);
        }
    }

    /// Writes between brackets that end a rule body's place.
    fn enclosed(&mut self, open: &str, close: &str, write: impl FnOnce(&mut Self)) {
        let in_body = std::mem::take(&mut self.in_body);
        self.out.push_str(open);
        write(self);
        self.out.push_str(close);
        self.in_body = in_body;
    }

    fn bracket(&mut self, is_needed: bool, write: impl FnOnce(&mut Self)) {
        self.out.extend(is_needed.then_some('('));
        write(self);
        self.out.extend(is_needed.then_some(')'));
    }

    fn chain_priority(&self, name: Symbol) -> u16 {
        self.operators.infix(name).map_or(ARGUMENT + 1, |(priority, _)| priority)
    }

    fn chain(&mut self, name: Symbol, operands: &[Node], space: &str) {
        let separator =
            if name == sym::COMMA { format!(",{space}") } else { format!("{space}{name} ") };
        self.join(operands, &separator, self.chain_priority(name) - 1, Position::Operand);
    }

    fn term(&mut self, node: &Node, max: u16, position: Position) {
        match &node.kind {
            Kind::Variable(name) => self.out.push_str(name.name()),
            Kind::Atom(name) => self.atom(*name, position),
            Kind::Integer(value) => self.display(value),
            Kind::Big(value) => self.display(value),
            Kind::Float(value) => self.out.push_str(&print_float(*value)),
            Kind::String(text) => self.out.push_str(&quote_string(text.name())),
            Kind::Compound(name, arguments) => self.compound(*name, arguments, max),
            Kind::Chain(name, operands) => {
                self.bracket(self.chain_priority(*name) > max, |printer| {
                    printer.chain(*name, operands, " ")
                });
            }
            Kind::List(items, tail) => self.enclosed("[", "]", |printer| {
                printer.join(items, ", ", ARGUMENT, Position::Alone);
                if let Some(tail) = tail {
                    printer.out.push_str(" | ");
                    printer.term(tail, ARGUMENT, Position::Alone);
                }
            }),
            Kind::Structure(structure) => self.structure(structure),
            Kind::Path(variable, steps) => {
                self.out.push_str(variable.name());
                for (step, _) in steps {
                    self.out.push('.');
                    self.word(*step);
                }
            }
        }
    }

    fn display(&mut self, value: impl std::fmt::Display) {
        let _ = write!(self.out, "{value}");
    }

    /// A name where only letters or quotes will do.
    fn word(&mut self, name: Symbol) {
        let name = name.name();
        if is_plain_name(name) {
            self.out.push_str(name)
        } else {
            self.out.push_str(&quote(name, '\''))
        }
    }

    fn atom(&mut self, name: Symbol, position: Position) {
        // A quoted name is never an operator, nor the start of a lambda term.
        let is_risky = name.name().starts_with('<') || self.operators.contains(name);
        if position == Position::Operand && is_risky {
            self.out.push_str(&quote(name.name(), '\''));
        } else {
            self.out.push_str(&quote_atom(name.name()));
        }
    }

    fn canonical(&mut self, name: Symbol, arguments: &[Node]) {
        if name.name().starts_with(['<', ':']) {
            self.word(name)
        } else {
            self.atom(name, Position::Alone)
        }
        self.enclosed("(", ")", |printer| printer.join(arguments, ", ", ARGUMENT, Position::Alone));
    }

    fn compound(&mut self, name: Symbol, arguments: &[Node], max: u16) {
        let is_bare = quote_atom(name.name()) == name.name();
        match (arguments, self.operators.infix(name).filter(|_| is_bare)) {
            ([goal], _) if name == sym::CURLY => self.goal(goal),
            ([expression], _) if name == sym::LAMBDA => match lambda::print(expression) {
                Some(text) => self.lambda(&text),
                None => self.canonical(name, arguments),
            },
            ([left, right], Some((priority, fixity))) => {
                self.bracket(priority > max || (name == sym::RULE && max < TOP), |printer| {
                    let in_body = printer.in_body;
                    printer.term(left, fixity.left(priority), Position::Operand);
                    let space = if is_tight(name, left, right) { "" } else { " " };
                    printer.out.extend([space, name.name(), space]);
                    printer.in_body |= name == sym::RULE;
                    printer.term(right, fixity.right(priority), Position::Operand);
                    printer.in_body = in_body;
                });
            }
            ([operand], _) if is_bare && self.reads_as_prefix(name, operand, max) => {
                let space = if name == sym::DEFERRED { "" } else { " " };
                self.out.extend([name.name(), space]);
                self.term(operand, 0, Position::Operand);
            }
            _ => self.canonical(name, arguments),
        }
    }

    /// Whether `name operand` is both safe and usual.
    fn reads_as_prefix(&self, name: Symbol, operand: &Node, max: u16) -> bool {
        let is_goal = matches!(&operand.kind, Kind::Compound(sym::CURLY, goal) if goal.len() == 1);
        let fits = self.operators.prefix(name).is_some_and(|(priority, _)| priority <= max);
        let is_simple = match &operand.kind {
            Kind::Compound(name, _) => !self.operators.contains(*name) && *name != sym::LAMBDA,
            kind => {
                matches!(kind, Kind::List(..) | Kind::Variable(_) | Kind::Atom(_) | Kind::String(_))
            }
        };
        fits && ((name == sym::DEFERRED && is_goal) || (name == sym::NEGATION && is_simple))
    }

    fn goal(&mut self, goal: &Node) {
        // Brackets keep `a:b` from being read as a feature.
        let mut has_colon = false;
        goal.walk(&mut |node| {
            has_colon |= node.callable().is_some_and(|(name, _)| name.name().starts_with(':'))
        });
        let needs_brackets = has_colon && !self.in_body;
        self.enclosed("{ ", " }", |printer| {
            printer.bracket(needs_brackets, |printer| printer.term(goal, TOP, Position::Operand));
        });
    }

    fn lambda(&mut self, text: &str) {
        let follows_colon = self.out.ends_with(": ") && !self.out.ends_with(" : ");
        let can_open = follows_colon || self.out.trim_end().ends_with(['(', '[', ',', '|']);
        let space = if !follows_colon && text.starts_with(['(', '-']) { " " } else { "" };
        self.bracket(!can_open, |printer| printer.out.extend(["<", space, text, ">"]));
    }

    fn structure(&mut self, Structure { name, whole, features }: &Structure) {
        match name.as_ref().map(|name| (name, name.callable())) {
            Some((_, Some((name, [])))) => self.word(name),
            Some((_, Some((name, arguments)))) => self.canonical(name, arguments),
            Some((Node { kind: Kind::Variable(name), .. }, _)) => self.out.push_str(name.name()),
            Some((Node { kind: Kind::List(items, _), .. }, _)) if items.is_empty() => {
                self.word(sym::NIL)
            }
            Some((name, None)) => self.term(name, 0, Position::Operand),
            None if features.is_empty() || self.in_body || self.out.ends_with('&') => {
                self.out.push('_')
            }
            None => {}
        }
        self.enclosed("{", "}", |printer| {
            whole.iter().for_each(|whole| printer.term(whole, 0, Position::Alone));
            for (index, feature) in features.iter().enumerate() {
                printer.out.extend((index > 0 || whole.is_some()).then_some(", "));
                printer.word(feature.name);
                printer.out.push_str(": ");
                printer.term(&feature.value, ARGUMENT, Position::Alone);
            }
        });
    }
}

/// Whether this is like `np//1` or `num:[sg, pl]`, which is usual, and safe, without spaces.
fn is_tight(operator: Symbol, left: &Node, right: &Node) -> bool {
    matches!(operator.name(), "/" | "//" | ":")
        && matches!(left.kind, Kind::Atom(name) if is_plain_name(name.name()))
        && matches!(right.kind, Kind::Integer(0..) | Kind::List(..))
}

/// A float as Prolog reads it: with a fraction, whatever its size.
fn print_float(value: f64) -> String {
    let text = format!("{value:?}");
    match text.split_once('e') {
        _ if value.is_nan() => "1.5NaN".into(),
        _ if value.is_infinite() => text.replace("inf", "1.0Inf"),
        Some((digits, exponent)) if !digits.contains('.') => format!("{digits}.0e{exponent}"),
        _ => text,
    }
}
