//! Pushback symbols: the further heads of a type-0 rule, which it leaves in front of the input.
//!
//! After `aux, [not] --> [aint]` has read `aint`, the next thing to be read is `not`. A parser
//! knows such a symbol by id, as a [`PushbackSymbol`]. On the heap a word is itself, and a category
//! is wrapped as `'$pending'(Nonterminal, Category)`, so that it can stand in a list of words.

use super::tokens::TokenId;
use crate::grammar::{Grammar, NonterminalId, Progress, Pushback, Step, Strict};
use crate::term::{Heap, Term, sym};

/// A pushback symbol, for a parser whose ids of categories have the type `C`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PushbackSymbol<C> {
    Word(TokenId),
    Category(C),
}

/// Builds the pushback symbols of a rule that stands at its last step. An ordinary rule has none.
/// Gives `None` if one of them contradicts itself.
#[inline]
pub fn build_all_pushback(
    grammar: &Grammar,
    progress: &mut Progress,
    heap: &mut Heap,
) -> Option<Vec<Term>> {
    let mut symbols = Vec::new();
    if let Step::Finish(finish) = grammar.step(progress.pc) {
        for symbol in &finish.pushback {
            symbols.push(build_symbol(grammar, symbol, heap, &mut progress.slots)?);
        }
    }
    Some(symbols)
}

fn build_symbol(
    grammar: &Grammar,
    symbol: &Pushback,
    heap: &mut Heap,
    slots: &mut [Term],
) -> Option<Term> {
    match symbol {
        Pushback::Word(word) => Some(word.build(heap, slots)),
        Pushback::Category(category) => {
            let id = category.nonterminal;
            let built = Strict(heap).category(category, grammar.nonterminal(id), slots)?;
            Some(wrap_pushback_category(heap, id, built))
        }
    }
}

/// Makes a pushback symbol of a category.
pub fn wrap_pushback_category(heap: &mut Heap, id: NonterminalId, category: Term) -> Term {
    heap.new_compound(sym::PENDING, &[Term::index(id.index()), category])
}

/// The nonterminal and the category in a pushback symbol, or `None` if the symbol is a word.
pub fn pushback_category(
    grammar: &Grammar,
    heap: &Heap,
    symbol: Term,
) -> Option<(NonterminalId, Term)> {
    let [index, category] = heap.destructure(symbol, sym::PENDING)?;
    let id = NonterminalId(heap.dereference(index).payload() as u32);
    let category = heap.dereference(category);

    // A goal can build any term, so the wrapper alone is not trusted.
    let nonterminal = grammar.nonterminals.get(id.index())?;
    let part_count = nonterminal.arity + usize::from(nonterminal.has_features);
    (heap.arguments(category).len() == part_count).then_some((id, category))
}
