//! What the writer needs to know about a term, whatever its representation.
//!
//! The writer asks a [`TermView`] for the [`Shape`] of one part at a time, in the order of the
//! text. For `a - (b - c)` it is first told `Infix`, with the parts `a` and `b - c`. It writes the
//! `Token` that it is given for the first, and then the operator. The second part is an `Infix`
//! again, whose priority is too high for its [`Position`], so the writer puts it in brackets.

use std::borrow::Cow;

use smallvec::SmallVec;

use crate::term::Operator;

/// The highest priority that a term can have.
pub const MAX_PRIORITY: u16 = 1200;
/// The highest priority of an argument. It is just below that of the comma.
pub const ARGUMENT_PRIORITY: u16 = 999;

/// A piece of the text. Most are the names of symbols, and need no allocation.
pub type Text = Cow<'static, str>;

/// A representation of terms, as the writer sees it.
pub trait TermView {
    /// A reference to a subterm, with anything that the view must know about its surroundings.
    type Part: Copy;

    fn style(&self) -> Style;

    /// The top of a part. `written` is all the text that comes before it.
    fn shape(&mut self, part: Self::Part, position: Position, written: &str) -> Shape<Self::Part>;

    /// How a list goes on. `rest` is from a [`Shape::List`] or a [`ListRest::Item`].
    fn list_rest(&self, rest: Self::Part) -> ListRest<Self::Part>;
}

/// The choices of punctuation that hold for a whole text.
#[derive(Clone, Copy)]
pub struct Style {
    /// What stands between two arguments, or between two items of a list.
    pub comma: &'static str,
    /// What stands before the tail of a list.
    pub list_bar: &'static str,
    /// Whether the writer must add a space where two tokens would run together. A view that puts
    /// spaces round its operators has no need of that.
    pub keeps_tokens_apart: bool,
    /// A text that grows longer than this is cut short with `...`.
    pub max_bytes: usize,
}

/// Where a part stands in the text.
#[derive(Clone, Copy)]
pub struct Position {
    /// The part is put in brackets if its operator has a higher priority than this.
    pub max_priority: u16,
    /// Whether it is next to an operator. An atom there could be misread as another operator.
    pub is_operand: bool,
}

impl Position {
    /// An argument, an item of a list, or the value of a feature.
    pub const ARGUMENT: Position = Position::alone(ARGUMENT_PRIORITY);

    /// A position between brackets or commas.
    pub const fn alone(max_priority: u16) -> Position {
        Position { max_priority, is_operand: false }
    }

    /// A position next to an operator.
    pub const fn operand(max_priority: u16) -> Position {
        Position { max_priority, is_operand: true }
    }
}

/// The top of a term whose parts are `P`. All names are spelt already, with any quotes.
pub enum Shape<P> {
    /// Something with no parts to write, such as an atom, a number or a variable.
    Token(Text),
    /// `name(a, b)`.
    Canonical { name: Text, arguments: SmallVec<[P; 4]> },
    /// `- a`, or the same with a postfix operator.
    Unary { operator: Operator, name: Text, operand: P },
    /// `a + b`, or a chain such as `a, b, c`.
    Infix { operator: Operator, joint: Joint, operands: SmallVec<[P; 4]> },
    /// A list that has an item. The others come from [`TermView::list_rest`], one at a time, so
    /// that a text which is cut short does not walk the whole list.
    List { first: P, rest: P },
    /// `np{Tag, num: sg}`, where the tag is the variable that names the whole structure.
    Structure { start: StructureStart<P>, tag: Option<P>, features: Vec<(Text, P)> },
    /// One part between two fixed texts, such as `{` and `}`.
    Enclosed { open: &'static str, inside: P, position: Position, close: &'static str },
}

/// What stands between the operands of an infix operator.
#[derive(Clone)]
pub enum Joint {
    /// Exactly this text, with its own spaces.
    Verbatim(Text),
    /// A token. If it needs a space before it, it gets one after it too: `a is b`, but `a+b`.
    Token(Text),
}

/// What follows an item of a list.
pub enum ListRest<P> {
    End,
    Item {
        item: P,
        rest: P,
    },
    /// Something that is not a list, as in `[a | Tail]`.
    Tail(P),
}

/// How a feature structure begins.
pub enum StructureStart<P> {
    /// `name{`.
    Name(P),
    /// `{`.
    Brace,
    /// `_{`, for a structure that would otherwise be read as a goal or a term in braces.
    Underscore,
}
