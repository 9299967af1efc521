//! The writer of terms on a heap, complete with the notation of lambda terms.

use crate::syntax::write_lambda;
use crate::term::write::{HeapWriter, LambdaNotation};
use crate::term::{Heap, Term};

/// Writes terms of a heap as text that reads back.
pub type Writer = HeapWriter<NltkNotation>;

/// NLTK's notation for lambda terms, as in `\x.(dog(x) & bark(x))`.
pub struct NltkNotation;

impl LambdaNotation for NltkNotation {
    fn write(heap: &Heap, expression: Term, write_other: &mut dyn FnMut(Term) -> String) -> String {
        write_lambda(heap, expression, write_other)
    }
}
