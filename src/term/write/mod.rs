//! Terms as text.
//!
//! There is one writer, [`write_term`]. It knows how terms are laid out: where operators go, which
//! operands need brackets, and the punctuation of lists and structures. It sees a term only through
//! a [`TermView`], which says what is at the top of each part and how its names are spelt.
//!
//! [`HeapWriter`] is the view of terms on a heap, with the conventions of Prolog's `writeq/1`. The
//! view of syntax trees is with the syntax, and so is the notation of lambda terms, which is
//! plugged in as a [`LambdaNotation`].

mod heap_writer;
mod names;
mod operators;
pub mod quote;
mod tokens;
mod view;
mod writer;

pub use heap_writer::{HeapWriter, LambdaNotation};
pub use operators::{Affix, Fixity, Operator, Operators};
pub use view::{
    ARGUMENT_PRIORITY, Joint, ListRest, MAX_PRIORITY, Position, Shape, StructureStart, Style,
    TermView, Text,
};
pub use writer::write_term;
