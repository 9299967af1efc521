//! Writing syntax trees in the language, so that they read back as the same trees.
//!
//! The term writer does the layout. This module gives it a view of [`Node`]s in the style of a
//! grammar file, with spaces round operators and after commas, and puts statements together:
//!
//! ```text
//! s{num: N} --> np{num: N}, vp{num: N}, { N \== du }.
//! sheep := n{num: (sg | pl)} @ 0.5.
//! ```
//!
//! Where an operator's notation could be misread, a compound is written as `name(a, b)`.

use smallvec::smallvec;
use unicode_width::UnicodeWidthStr;

use super::notation::lambda;
use super::{Entry, Kind, Node, Statement, Structure};
use crate::term::write::quote::{is_plain_name, quote};
use crate::term::write::{
    ARGUMENT_PRIORITY, Joint, ListRest, MAX_PRIORITY, Position, Shape, StructureStart, Style,
    TermView, Text, write_term,
};
use crate::term::{
    Affix, Fixity, Operator, Operators, Symbol, is_name_char, is_symbol_char, quote_atom,
    quote_string, sym,
};

/// A statement that is wider than this is broken into lines.
const MAX_WIDTH_COLUMNS: usize = 100;
/// The position on either side of `:-` or `-->`.
const BESIDE_NECK: Position = Position::operand(MAX_PRIORITY - 1);

/// The text of a term.
pub fn print_node(node: &Node, operators: &Operators) -> String {
    let mut text = String::new();
    let position = Position::alone(MAX_PRIORITY);
    write_term(&mut NodeView { operators }, Part::plain(node), position, &mut text);
    text
}

/// The text of a statement with its full stop, and no line end after that.
pub fn print_statement(statement: &Statement, operators: &Operators) -> String {
    let print = |gap| {
        let mut printer =
            StatementPrinter { view: NodeView { operators }, gap, out: String::new() };
        printer.statement(statement);
        printer.out
    };
    let line = print(" ");
    if line.width() <= MAX_WIDTH_COLUMNS { line } else { print("\n    ") }
}

struct StatementPrinter<'a> {
    view: NodeView<'a>,
    /// The space before each element of the body: a blank, or a new line with its indentation.
    gap: &'static str,
    out: String,
}

impl<'a> StatementPrinter<'a> {
    fn statement(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Rule { heads, body, .. } => {
                for (index, head) in heads.iter().enumerate() {
                    if index > 0 {
                        self.out.push_str(", ");
                    }
                    self.term(Part::plain(head), Position::operand(ARGUMENT_PRIORITY));
                }
                self.body(" -->", Part { is_in_rule_body: true, ..Part::plain(body) });
            }
            Statement::Entry(entry) => self.entry(entry),
            Statement::Clause { head, body, .. } => {
                self.term(Part::plain(head), BESIDE_NECK);
                if let Some(body) = body {
                    self.body(" :-", Part::plain(body));
                }
            }
            Statement::Directive { goal, .. } => self.body(":-", Part::plain(goal)),
        }

        // A full stop after a symbol character would become part of that name.
        if self.out.ends_with(is_symbol_char) {
            self.out.push(' ');
        }
        self.out.push('.');
    }

    fn entry(&mut self, entry: &'a Entry) {
        // The file may have given `:=` and `@` other priorities.
        let operators = self.view.operators;
        let below = |name| operators.get(name, Affix::Infix).map_or(0, |it| it.priority - 1);
        let beside_entry = below(sym::ENTRY);
        let beside_weight = below(sym::WEIGHT);
        let needs_brackets = entry.weight.is_some() && beside_weight >= beside_entry;

        let word_priority = beside_entry.min(ARGUMENT_PRIORITY);
        self.term(Part::plain(&entry.word), Position::operand(word_priority));
        self.out.push_str(if needs_brackets { " := (" } else { " := " });
        self.term(
            Part::plain(&entry.category),
            Position::operand(word_priority.min(beside_weight)),
        );
        if let Some(weight) = &entry.weight {
            self.out.push_str(" @ ");
            self.term(Part::plain(weight), Position::operand(beside_weight));
        }
        if needs_brackets {
            self.out.push(')');
        }

        if let Some(body) = &entry.body {
            self.body(" :-", Part::plain(body));
        }
    }

    /// Writes the neck and the body. Only the outermost chain of the body is broken into lines.
    fn body(&mut self, neck: &str, body: Part<'a>) {
        self.out.push_str(neck);
        self.out.push_str(self.gap);
        let Kind::Chain(name, operands) = &body.node.kind else {
            self.term(body, BESIDE_NECK);
            return;
        };

        let joint = chain_joint(*name, self.gap);
        let position = Position::operand(self.view.chain_operator(*name).left_priority());
        for (index, operand) in operands.iter().enumerate() {
            if index > 0 {
                self.out.push_str(&joint);
            }
            self.term(body.with(operand), position);
        }
    }

    fn term(&mut self, part: Part<'a>, position: Position) {
        write_term(&mut self.view, part, position, &mut self.out);
    }
}

/// A node that is to be written.
#[derive(Clone, Copy)]
struct Part<'a> {
    node: &'a Node,
    role: Role,
    /// Whether it is an element of a rule's body, where braces hold goals rather than features.
    is_in_rule_body: bool,
}

#[derive(Clone, Copy)]
enum Role {
    Term,
    /// The name before the braces of a structure.
    StructureName,
    /// What is left of a list, from the item at this index on.
    ItemsFrom(usize),
}

impl<'a> Part<'a> {
    /// A node outside any rule's body, or between brackets that set it apart from one.
    fn plain(node: &'a Node) -> Self {
        Part { node, role: Role::Term, is_in_rule_body: false }
    }

    /// Another node in the same surroundings.
    fn with(self, node: &'a Node) -> Self {
        Part { node, role: Role::Term, ..self }
    }

    fn in_role(self, role: Role) -> Self {
        Part { role, ..self }
    }
}

/// The term writer's view of syntax trees.
struct NodeView<'a> {
    operators: &'a Operators,
}

impl<'a> TermView for NodeView<'a> {
    type Part = Part<'a>;

    fn style(&self) -> Style {
        Style { comma: ", ", list_bar: " | ", keeps_tokens_apart: false, max_bytes: usize::MAX }
    }

    fn shape(&mut self, part: Part<'a>, position: Position, written: &str) -> Shape<Part<'a>> {
        if let Role::StructureName = part.role
            && let Some(shape) = structure_name(part.node)
        {
            return shape;
        }
        match &part.node.kind {
            Kind::Variable(name) => token(name.name()),
            Kind::Atom(name) => token(self.atom(*name, position)),
            Kind::Integer(value) => token(value.to_string()),
            Kind::Big(value) => token(value.to_string()),
            Kind::Float(value) => token(float(*value)),
            Kind::String(text) => token(quote_string(text.name())),
            Kind::Path(variable, features) => {
                let mut path = variable.name().to_owned();
                for feature in features {
                    path.push('.');
                    path.push_str(&word(feature.name));
                }
                token(path)
            }
            Kind::Compound(name, arguments) => match (*name, arguments.as_slice()) {
                (sym::CURLY, [goal]) => goal_in_braces(part.with(goal)),
                (sym::LAMBDA, [expression]) => match lambda::print(expression) {
                    Some(text) => token(lambda_in_brackets(&text, written)),
                    None => canonical(*name, arguments),
                },
                _ => self
                    .operation(part, *name, arguments, position)
                    .unwrap_or_else(|| canonical(*name, arguments)),
            },
            Kind::Chain(name, operands) => Shape::Infix {
                operator: self.chain_operator(*name),
                joint: Joint::Verbatim(chain_joint(*name, " ").into()),
                operands: operands.iter().map(|operand| part.with(operand)).collect(),
            },
            Kind::List(items, tail) => match (items.first(), tail) {
                (Some(first), _) => Shape::List {
                    first: Part::plain(first),
                    rest: part.in_role(Role::ItemsFrom(1)),
                },
                (None, Some(tail)) => self.shape(Part::plain(tail), position, written),
                (None, None) => token("[]"),
            },
            Kind::Structure(inner) => structure(part, inner, written),
        }
    }

    fn list_rest(&self, list: Part<'a>) -> ListRest<Part<'a>> {
        let (Kind::List(items, tail), Role::ItemsFrom(index)) = (&list.node.kind, list.role) else {
            return ListRest::End;
        };
        match (items.get(index), tail) {
            (Some(item), _) => {
                let rest = list.in_role(Role::ItemsFrom(index + 1));
                ListRest::Item { item: Part::plain(item), rest }
            }
            (None, Some(tail)) => ListRest::Tail(Part::plain(tail)),
            (None, None) => ListRest::End,
        }
    }
}

impl<'a> NodeView<'a> {
    fn atom(&self, name: Symbol, position: Position) -> Text {
        // A quoted name is never an operator, nor the start of a lambda term.
        let is_risky = name.name().starts_with('<') || self.operators.contains(name);
        if position.is_operand && is_risky {
            quote(name.name(), '\'').into()
        } else {
            quote_atom(name.name())
        }
    }

    /// The operator of a chain. A chain is flat, so an operand with the same operator is bracketed.
    fn chain_operator(&self, name: Symbol) -> Operator {
        let infix = self.operators.get(name, Affix::Infix);
        let priority = infix.map_or(ARGUMENT_PRIORITY + 1, |operator| operator.priority);
        Operator { priority, fixity: Fixity::Xfx }
    }

    /// A compound in the notation of its operator, where that is both safe and usual.
    fn operation(
        &self,
        part: Part<'a>,
        name: Symbol,
        arguments: &'a [Node],
        position: Position,
    ) -> Option<Shape<Part<'a>>> {
        let needs_quotes = quote_atom(name.name()) != name.name();
        match arguments {
            _ if needs_quotes => None,
            [operand] => self.prefix_operation(name, part.with(operand), position),
            [left, right] => {
                let operator = self.operators.get(name, Affix::Infix)?;
                if name == sym::RULE && position.max_priority < MAX_PRIORITY {
                    let position = Position::alone(MAX_PRIORITY);
                    return Some(Shape::Enclosed {
                        open: "(",
                        inside: part.with(part.node),
                        position,
                        close: ")",
                    });
                }

                let space = if is_tight(name, left, right) { "" } else { " " };
                let joint = Joint::Verbatim(format!("{space}{name}{space}").into());
                let mut right = part.with(right);
                right.is_in_rule_body |= name == sym::RULE;
                Some(Shape::Infix { operator, joint, operands: smallvec![part.with(left), right] })
            }
            _ => None,
        }
    }

    /// `&{ Goal }`, or `\+ goal` for a simple goal. Other prefix operators are not used.
    fn prefix_operation(
        &self,
        name: Symbol,
        operand: Part<'a>,
        position: Position,
    ) -> Option<Shape<Part<'a>>> {
        if self.operators.get(name, Affix::Prefix)?.priority > position.max_priority {
            return None;
        }
        let open = match (name, &operand.node.kind) {
            (sym::DEFERRED, Kind::Compound(sym::CURLY, goal)) if goal.len() == 1 => "&",
            (sym::NEGATION, kind) if self.is_simple(kind) => "\\+ ",
            _ => return None,
        };
        Some(Shape::Enclosed { open, inside: operand, position: Position::operand(0), close: "" })
    }

    /// Whether a term can follow a prefix operator without being misread.
    fn is_simple(&self, kind: &Kind) -> bool {
        match kind {
            Kind::Compound(name, _) => !self.operators.contains(*name) && *name != sym::LAMBDA,
            Kind::List(..) | Kind::Variable(_) | Kind::Atom(_) | Kind::String(_) => true,
            _ => false,
        }
    }
}

fn token<'a>(text: impl Into<Text>) -> Shape<Part<'a>> {
    Shape::Token(text.into())
}

/// A name in a position where only a plain name or quotes will do.
fn word(name: Symbol) -> Text {
    let name = name.name();
    if is_plain_name(name) { name.into() } else { quote(name, '\'').into() }
}

/// What stands between the operands of a chain, where `gap` is a blank or a new line.
fn chain_joint(name: Symbol, gap: &str) -> String {
    if name == sym::COMMA { format!(",{gap}") } else { format!("{gap}{name} ") }
}

/// `name(a, b)`.
fn canonical(name: Symbol, arguments: &[Node]) -> Shape<Part<'_>> {
    // Unquoted, these could start a lambda term or end a feature's name.
    let is_risky = name.name().starts_with(['<', ':']);
    let name = if is_risky { word(name) } else { quote_atom(name.name()) };
    Shape::Canonical { name, arguments: arguments.iter().map(Part::plain).collect() }
}

/// `{ Goal }`. Outside a rule's body, brackets keep `a:b` in it from being read as a feature.
fn goal_in_braces(goal: Part<'_>) -> Shape<Part<'_>> {
    let mut has_colon = false;
    goal.node.walk(&mut |node| {
        has_colon |= node.callable().is_some_and(|(name, _)| name.name().starts_with(':'));
    });

    let inside = Part::plain(goal.node);
    let position = Position::operand(MAX_PRIORITY);
    if has_colon && !goal.is_in_rule_body {
        Shape::Enclosed { open: "{ (", inside, position, close: ") }" }
    } else {
        Shape::Enclosed { open: "{ ", inside, position, close: " }" }
    }
}

/// `<text>`. The reader takes `<` for the start of a lambda term only after a feature's colon or
/// at the start of an argument, so elsewhere it is put in round brackets too.
fn lambda_in_brackets(text: &str, written: &str) -> String {
    // A name that starts with a sign, as `#NUM#` does, would make one symbol with the `<`.
    let first = text.trim_start_matches([' ', '\\', '?', '@', '-', '!']);
    if !first.starts_with(|letter| letter == '(' || is_name_char(letter)) {
        return lambda_in_brackets(&format!("({text})"), written);
    }
    let is_feature_value = written.ends_with(": ") && !written.ends_with(" : ");
    let can_open = is_feature_value || written.trim_end().ends_with(['(', '[', ',', '|']);
    let space = if !is_feature_value && text.starts_with(['(', '-']) { " " } else { "" };
    if can_open { format!("<{space}{text}>") } else { format!("(<{space}{text}>)") }
}

fn structure<'a>(part: Part<'a>, structure: &'a Structure, written: &str) -> Shape<Part<'a>> {
    let Structure { name, whole, features } = structure;
    let would_be_goal = features.is_empty() || part.is_in_rule_body || written.ends_with('&');
    let start = match name {
        Some(name) => StructureStart::Name(part.with(name).in_role(Role::StructureName)),
        None if would_be_goal => StructureStart::Underscore,
        None => StructureStart::Brace,
    };
    let features = features.iter().map(|it| (word(it.name), Part::plain(&it.value))).collect();
    Shape::Structure { start, tag: whole.as_ref().map(Part::plain), features }
}

/// The name of a structure, where it is not written as it would be elsewhere.
fn structure_name(name: &Node) -> Option<Shape<Part<'_>>> {
    match (name.callable(), &name.kind) {
        (Some((name, [])), _) => Some(token(word(name))),
        (Some((name, arguments)), _) => Some(canonical(name, arguments)),
        (None, Kind::List(items, _)) if items.is_empty() => Some(token(word(sym::NIL))),
        (None, _) => None,
    }
}

/// Whether this is like `np//1` or `num:[sg, pl]`, which is usual, and safe, without spaces.
fn is_tight(operator: Symbol, left: &Node, right: &Node) -> bool {
    matches!(operator.name(), "/" | "//" | ":")
        && matches!(left.kind, Kind::Atom(name) if is_plain_name(name.name()))
        && matches!(right.kind, Kind::Integer(0..) | Kind::List(..))
}

/// A float as Prolog reads it: with a fraction, whatever its size.
fn float(value: f64) -> String {
    if value.is_nan() {
        return "1.5NaN".into();
    }
    let text = format!("{value:?}");
    if value.is_infinite() {
        return text.replace("inf", "1.0Inf");
    }
    match text.split_once('e') {
        Some((digits, exponent)) if !digits.contains('.') => format!("{digits}.0e{exponent}"),
        _ => text,
    }
}
