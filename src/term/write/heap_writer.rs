//! Writing the terms of a heap so that they read back, with the spacing of SWI-Prolog's `writeq/1`.
//!
//! [`HeapWriter`] holds the options, and the names that it has given to variables. For each term it
//! makes a [`HeapView`], which tells the writer what the parts look like:
//!
//! ```text
//! 'Hello'(a+b*c,[1,2|_A])        np{case: (nom | acc), num: sg}        <\x.bark(x)>
//! ```

use std::borrow::Cow;
use std::marker::PhantomData;

use rustc_hash::FxHashMap;

use super::names::{Names, SharedTag, letter_name};
use super::quote::{quote_atom, quote_string};
use super::view::{
    ARGUMENT_PRIORITY, Joint, ListRest, MAX_PRIORITY, Position, Shape, StructureStart, Style,
    TermView, Text,
};
use super::writer::write_term;
use crate::term::{
    Heap, Number, Operators, Symbol, Term, View, repeats, repeats_naming_disjunctions, sym,
};

/// Shared subterms can make a small term's text exponentially long, so every text has a limit.
const DEFAULT_MAX_BYTES: usize = 1 << 28;
/// A lambda term is written by recursion, so one inside this many others is written as a compound.
const MAX_NESTED_LAMBDAS: usize = 16;

/// How lambda terms are written. Their notation belongs to a higher layer.
pub trait LambdaNotation {
    /// The text between the angle brackets. `write_other` writes an ordinary term that lies inside.
    fn write(heap: &Heap, expression: Term, write_other: &mut dyn FnMut(Term) -> String) -> String;
}

/// Writes terms of one heap. A variable has the same name in all the terms that one writer writes.
pub struct HeapWriter<L> {
    /// Whether `a+b` is written as `+(a,b)`.
    pub ignore_operators: bool,
    /// Whether `'$VAR'(0)` is written as `A`.
    pub number_variables: bool,
    /// Whether a space follows each comma.
    pub spaced: bool,
    /// What the generated names of variables start with.
    pub variable_prefix: &'static str,

    operators: Operators,
    quoted: bool,
    max_priority: u16,
    max_bytes: usize,
    prolog_braces: bool,
    spaced_bars: bool,

    names: Names,
    /// The number of lambda terms that are being written, one inside another.
    nested_lambdas: usize,
    lambda_notation: PhantomData<L>,
}

impl<L: LambdaNotation> HeapWriter<L> {
    /// A writer that quotes names where they need it, and puts no brackets round a whole term.
    pub fn new(operators: &Operators) -> Self {
        HeapWriter {
            ignore_operators: false,
            number_variables: true,
            spaced: false,
            variable_prefix: "_",
            operators: operators.clone(),
            quoted: true,
            max_priority: MAX_PRIORITY,
            max_bytes: DEFAULT_MAX_BYTES,
            prolog_braces: false,
            spaced_bars: false,
            names: Names::default(),
            nested_lambdas: 0,
            lambda_notation: PhantomData,
        }
    }

    /// Sets whether atoms and strings get the quotes that they need in order to read back.
    pub fn quoted(self, quoted: bool) -> Self {
        HeapWriter { quoted, ..self }
    }

    /// Puts brackets round a term whose operator has a higher priority than this.
    pub fn priority(self, max_priority: u16) -> Self {
        HeapWriter { max_priority, ..self }
    }

    /// Cuts a text short with `...` once it is longer than this.
    pub fn max_bytes(self, max_bytes: usize) -> Self {
        HeapWriter { max_bytes, ..self }
    }

    /// Sets whether a structure without a name is written `_{...}`. A `.pl` file needs that, since
    /// `{name: value}` is a term in braces there.
    pub fn prolog_braces(self, prolog_braces: bool) -> Self {
        HeapWriter { prolog_braces, ..self }
    }

    /// Puts spaces round every `|`. Otherwise it has them only inside a structure.
    pub fn spaced_bars(self) -> Self {
        HeapWriter { spaced_bars: true, ..self }
    }

    /// Announces the terms that will be written. A variable that occurs once in all of them is
    /// written `_`, and a structure that two of them share gets a tag.
    pub fn singletons(mut self, heap: &Heap, roots: &[Term]) -> Self {
        self.names.announce(repeats(heap, roots));
        self
    }

    /// As [`Self::singletons`], with the tags of an attribute-value matrix: `#1`, `#2` and so on.
    /// A shared `a | b` can have one too.
    pub fn numbered_tags(mut self, heap: &Heap, roots: &[Term]) -> Self {
        self.names.announce(repeats_naming_disjunctions(heap, roots));
        self.names.use_numbers();
        self
    }

    /// Announces the next of several terms that are each to be read by itself, and yet agree in
    /// their names. `repeats` tells which of its parts are to have names.
    pub fn begin_text(&mut self, repeats: FxHashMap<Term, bool>) {
        self.names.begin_text(repeats);
    }

    /// The name of each variable and structure that has been given one.
    pub fn into_names(self) -> FxHashMap<Term, String> {
        self.names.into_names()
    }

    /// Gives a dereferenced variable or structure the name to be written by.
    pub fn name_variable(&mut self, variable: Term, name: &str) {
        self.names.assign(variable, name);
    }

    /// The tag of a dereferenced term that the announced terms have more than once. This is for a
    /// caller that lays structures out by itself.
    pub fn tag_of(&mut self, term: Term) -> Option<SharedTag> {
        if !self.names.is_repeated(term)? {
            return None;
        }
        let text = self.names.name(term, self.variable_prefix);
        let is_first = self.names.introduce(term);
        Some(SharedTag { text, is_first })
    }

    pub fn write(&mut self, heap: &Heap, term: Term) -> String {
        let root = Part { term, has_spaced_bars: self.spaced_bars, is_tag: false };
        self.write_part(heap, root, self.max_priority)
    }

    fn write_part(&mut self, heap: &Heap, root: Part, max_priority: u16) -> String {
        let mut view = HeapView { writer: self, heap, root: root.term, root_repeats: None };
        let mut text = String::new();
        write_term(&mut view, root, Position::alone(max_priority), &mut text);
        text
    }
}

/// A subterm that is to be written.
#[derive(Clone, Copy)]
struct Part {
    term: Term,
    /// Whether a `|` in it gets spaces.
    has_spaced_bars: bool,
    /// Whether only the tag of this structure is meant.
    is_tag: bool,
}

impl Part {
    /// Another term in the same surroundings.
    fn with(self, term: Term) -> Part {
        Part { term, ..self }
    }
}

/// The view of one term while it is being written.
struct HeapView<'a, L> {
    writer: &'a mut HeapWriter<L>,
    heap: &'a Heap,
    root: Term,
    /// What is repeated within the root. It is worked out only for a structure that was not
    /// announced.
    root_repeats: Option<FxHashMap<Term, bool>>,
}

impl<L: LambdaNotation> TermView for HeapView<'_, L> {
    type Part = Part;

    fn style(&self) -> Style {
        Style {
            comma: if self.writer.spaced { ", " } else { "," },
            list_bar: "|",
            keeps_tokens_apart: true,
            max_bytes: self.writer.max_bytes,
        }
    }

    fn shape(&mut self, part: Part, position: Position, _: &str) -> Shape<Part> {
        if part.is_tag {
            return self.name_of(part.term);
        }
        match self.heap.view(part.term) {
            View::Atom(name) if position.is_operand && self.writer.operators.contains(name) => {
                Shape::Enclosed {
                    open: "(",
                    inside: part,
                    position: Position::ARGUMENT,
                    close: ")",
                }
            }
            View::Atom(name) => Shape::Token(self.spell(name)),
            View::String(text) if self.writer.quoted => {
                Shape::Token(quote_string(&text.text()).into())
            }
            View::String(text) => Shape::Token(text.text()),
            View::Number(number) => Shape::Token(number.to_string().into()),
            View::Variable(variable) => self.name_of(variable),
            View::Compound(name, arguments) => match self.special_form(part, name, arguments) {
                Some(shape) => shape,
                None => self.compound(part, name, arguments),
            },
            View::Structure(_) => match self.heap.as_only_a_type(part.term) {
                Some(name) => Shape::Token(self.spell(name)),
                None => self.structure(self.heap.dereference(part.term)),
            },
        }
    }

    fn list_rest(&self, list: Part) -> ListRest<Part> {
        match self.heap.destructure(list.term, sym::CONS) {
            Some([item, rest]) => ListRest::Item { item: list.with(item), rest: list.with(rest) },
            None if self.heap.dereference(list.term) == Term::NIL => ListRest::End,
            None => ListRest::Tail(list),
        }
    }
}

impl<L: LambdaNotation> HeapView<'_, L> {
    fn spell(&self, name: Symbol) -> Text {
        let text = name.text();
        if self.writer.quoted
            && let Cow::Owned(quoted) = quote_atom(&text)
        {
            return quoted.into();
        }
        text
    }

    /// The name of a variable, or the tag of a structure.
    fn name_of(&mut self, term: Term) -> Shape<Part> {
        Shape::Token(self.writer.names.name(term, self.writer.variable_prefix).into())
    }

    /// The shape of a compound that has a notation of its own.
    fn special_form(
        &mut self,
        part: Part,
        name: Symbol,
        arguments: &[Term],
    ) -> Option<Shape<Part>> {
        match (name, arguments) {
            (sym::CONS, &[first, rest]) => {
                Some(Shape::List { first: part.with(first), rest: part.with(rest) })
            }
            (sym::CURLY, &[inside]) if !self.writer.ignore_operators => Some(Shape::Enclosed {
                open: "{",
                inside: part.with(inside),
                position: Position::alone(MAX_PRIORITY),
                close: "}",
            }),
            (sym::NUMBERED, &[index]) if self.writer.number_variables => {
                self.numbered_variable(index).map(Shape::Token)
            }
            (sym::LAMBDA, &[expression]) if self.writer.nested_lambdas < MAX_NESTED_LAMBDAS => {
                Some(Shape::Token(self.lambda(part.with(expression)).into()))
            }
            _ => None,
        }
    }

    /// The name that `'$VAR'(argument)` stands for, if it would read back as a variable.
    fn numbered_variable(&self, argument: Term) -> Option<Text> {
        let starts_variable = |first: char| first == '_' || first.is_uppercase();
        match self.heap.view(argument) {
            View::Number(Number::Integer(index @ 0..)) => Some(letter_name(index as u64).into()),
            View::Atom(name) if name.text().starts_with(starts_variable) => Some(name.text()),
            _ => None,
        }
    }

    fn lambda(&mut self, expression: Part) -> String {
        self.writer.nested_lambdas += 1;
        let text = L::write(self.heap, expression.term, &mut |other| {
            self.writer.write_part(self.heap, expression.with(other), ARGUMENT_PRIORITY)
        });
        self.writer.nested_lambdas -= 1;
        format!("<{text}>")
    }

    /// A compound with its operator if it has one, and otherwise as `name(a,b)`. The disjunctions
    /// and exclusions that a tree shows get the names that the language has for them.
    fn compound(&self, part: Part, name: Symbol, arguments: &[Term]) -> Shape<Part> {
        let name = match (name, arguments) {
            (sym::OPEN, [_, _]) => sym::BAR,
            (sym::EXCLUDE, [_]) => sym::NOT,
            _ => name,
        };
        let parts = arguments.iter().map(|&argument| part.with(argument)).collect();
        let operator = self.writer.operators.of_compound(name, arguments.len());
        let Some(operator) = operator.filter(|_| !self.writer.ignore_operators) else {
            return Shape::Canonical { name: self.spell(name), arguments: parts };
        };
        if let &[operand] = arguments {
            return Shape::Unary { operator, name: self.spell(name), operand: part.with(operand) };
        }

        let joint = match name {
            sym::COMMA => Joint::Verbatim(self.style().comma.into()),
            sym::BAR if part.has_spaced_bars => Joint::Verbatim(" | ".into()),
            sym::BAR => Joint::Verbatim("|".into()),
            _ => Joint::Token(self.spell(name)),
        };
        Shape::Infix { operator, joint, operands: parts }
    }

    fn structure(&mut self, structure: Term) -> Shape<Part> {
        let is_shared = self.is_shared(structure);
        if is_shared && !self.writer.names.introduce(structure) {
            return self.name_of(structure);
        }

        let inside = |term| Part { term, has_spaced_bars: true, is_tag: false };
        let name = self.heap.feature(structure, sym::NAME).filter(|&it| self.can_precede_brace(it));
        let mut features = Vec::new();
        for &[feature, value] in self.heap.features(structure) {
            if name.is_none() || feature.symbol() != sym::NAME {
                features.push((self.spell(feature.symbol()), inside(value)));
            }
        }

        let start = match name {
            Some(name) => StructureStart::Name(inside(name)),
            None if self.writer.prolog_braces || features.is_empty() => StructureStart::Underscore,
            None => StructureStart::Brace,
        };
        let tag = is_shared.then_some(Part { is_tag: true, ..inside(structure) });
        Shape::Structure { start, tag, features }
    }

    fn is_shared(&mut self, structure: Term) -> bool {
        if let Some(is_repeated) = self.writer.names.is_repeated(structure) {
            return is_repeated;
        }
        let in_root = self.root_repeats.get_or_insert_with(|| repeats(self.heap, &[self.root]));
        in_root[&structure]
    }

    /// Whether a structure's name can be written before its braces, rather than as `$name` inside.
    fn can_precede_brace(&self, name: Term) -> bool {
        match self.heap.view(name) {
            View::Atom(_) => true,
            View::Compound(name, _) => name != sym::CONS && !self.writer.operators.contains(name),
            _ => false,
        }
    }
}
