//! Gaps: how a pushback symbol stays linked to the phrase that left it.
//!
//! The chart keeps a pushback symbol in a vertex, apart from the mother. That loses nothing unless
//! the two share a variable, a structure or a disjunction, as `N` is shared here:
//!
//! ```text
//! marker(N), trace(N) --> [that].
//! ```
//!
//! Such a symbol is also pushed on a list of *gaps*, which is threaded through all the categories
//! between this rule and the one that reads the symbol, as in Pereira's extraposition grammars.
//! Reading the symbol pops it off the list, and so unifies the two occurrences of `N` again.
//!
//! What a phrase does to the list is a pair of the list before it and the list after it. A rule
//! composes the pairs of its daughters in its gaps slot. Most phrases do nothing, and have no pair.

use smallvec::SmallVec;

use super::catalogue::{Catalogue, CategoryId, Factor, Pushback, PushbackId};
use super::cataloguer::Cataloguer;
use super::mother::{CategoryTerms, Mother};
use crate::chart::workspace::{Workspace, pushback_category};
use crate::disjunction::Constraints;
use crate::grammar::{GAPS_SLOT, Gaps, NonterminalId, Progress};
use crate::term::{Heap, Tag, Term};
use crate::text::Exhausted;

/// Composes a rule's gaps so far with those of the daughter that it reads. Returns `false` if the
/// daughter takes a gap that does not unify with the one on top.
#[inline]
pub fn pass_gaps(heap: &mut Heap, progress: &mut Progress, daughters_gaps: Term) -> bool {
    let Some(daughter) = Gaps::of(heap, daughters_gaps) else { return true };
    let slot = &mut progress.slots[GAPS_SLOT];
    let Some(so_far) = Gaps::of(heap, *slot) else {
        *slot = daughters_gaps;
        return true;
    };
    *slot = Gaps { before: so_far.before, after: daughter.after }.to_term(heap);
    heap.unify(so_far.after, daughter.before)
}

/// The gaps of a rule that has ended, or `Term::NIL` if it leaves the list as it found it.
#[inline]
pub fn gaps_of_mother(heap: &Heap, progress: &Progress) -> Term {
    let term = progress.slots[GAPS_SLOT];
    match Gaps::of(heap, term) {
        Some(gaps) if heap.dereference(gaps.before) != heap.dereference(gaps.after) => term,
        _ => Term::NIL,
    }
}

/// A mother in the form in which it goes on the chart.
pub struct ChartMother {
    pub category: CategoryId,
    pub pushback: Option<PushbackId>,
}

/// A pushback symbol on the heap, without its outputs.
struct Symbol {
    /// `None` for a word.
    nonterminal: Option<NonterminalId>,
    term: Term,
}

/// Takes the outputs off a mother, and separates its pushback symbols from it.
///
/// The disjunctions that only the outputs could reach are settled into `factor`. Gives `None` if
/// they have no solution.
pub fn split_off_pushback(
    workspace: &mut Workspace,
    catalogue: &mut Catalogue,
    head: NonterminalId,
    mut mother: Mother,
    mut constraints: Constraints,
    factor: &mut Factor,
) -> Result<Option<ChartMother>, Exhausted> {
    let heap = &mut workspace.machine.heap;
    mother.category = workspace.restrictor.without_outputs(heap, head, mother.category);
    let symbols = symbols_without_outputs(workspace, mother.pushback);

    let mut pushback = SmallVec::<[Pushback; 4]>::new();
    let mut new_gaps = Vec::new();
    for (index, symbol) in symbols.iter().enumerate() {
        let Some(nonterminal) = symbol.nonterminal else {
            pushback.push(Pushback::Word(workspace.token_of_term(symbol.term)?));
            continue;
        };
        let heap = &mut workspace.machine.heap;
        let mut terms = CategoryTerms::plain(symbol.term);
        if is_linked(heap, &symbols, index, &mother, &constraints) {
            terms.gaps = pop(heap, symbol.term);
            new_gaps.push(symbol.term);
        }
        let category = Cataloguer::new(workspace, catalogue).category(nonterminal, terms)?;
        pushback.push(Pushback::Category(category));
    }

    let mut cataloguer = Cataloguer::new(workspace, catalogue);
    if !new_gaps.is_empty() {
        mother.gaps = push_after(cataloguer.heap, mother.gaps, &new_gaps);
    }
    if !constraints.open.is_empty() {
        if !cataloguer.settle(&mut constraints, &[mother.category, mother.gaps], factor)? {
            return Ok(None);
        }
        factor.log_preference += constraints.log_preference;
    }

    let open = constraints.to_term(cataloguer.heap);
    let category = cataloguer.category(head, mother.as_category(open))?;
    Ok(Some(ChartMother { category, pushback: catalogue.intern_pushback(&pushback) }))
}

/// The symbols in a list of pushback symbols.
fn symbols_without_outputs(workspace: &mut Workspace, list: Term) -> Vec<Symbol> {
    let heap = &mut workspace.machine.heap;
    let (items, _) = heap.items(list);
    let mut symbols = Vec::new();
    for item in items {
        symbols.push(match pushback_category(&workspace.grammar, heap, item) {
            Some((id, category)) => {
                let term = workspace.restrictor.without_outputs(heap, id, category);
                Symbol { nonterminal: Some(id), term }
            }
            None => Symbol { nonterminal: None, term: item },
        });
    }
    symbols
}

/// Whether the symbol at `index` shares a variable or a structure with the mother or with another
/// symbol, or depends on a disjunction.
fn is_linked(
    heap: &Heap,
    symbols: &[Symbol],
    index: usize,
    mother: &Mother,
    constraints: &Constraints,
) -> bool {
    let mut others: Vec<Term> = symbols.iter().map(|symbol| symbol.term).collect();
    let symbol = others.remove(index);
    others.extend([mother.category, mother.gaps]);

    let in_symbol = heap.reachable_parts(&[symbol]);
    let in_others = heap.reachable_parts(&others);
    in_symbol.iter().any(|part| !part.is(Tag::Compound) && in_others.contains(part))
        || constraints.open.iter().any(|open| open.can_change(heap, &in_symbol))
}

/// The gaps of a phrase that pops `symbol` off the list.
fn pop(heap: &mut Heap, symbol: Term) -> Term {
    let after = heap.new_variable();
    let before = heap.new_list(&[symbol], after);
    Gaps { before, after }.to_term(heap)
}

/// The gaps of a phrase that does what `gaps` says, and then pushes `symbols` on the list.
fn push_after(heap: &mut Heap, gaps: Term, symbols: &[Term]) -> Term {
    let mut gaps = Gaps::of(heap, gaps).unwrap_or_else(|| {
        let unchanged = heap.new_variable();
        Gaps { before: unchanged, after: unchanged }
    });
    gaps.after = heap.new_list(symbols, gaps.after);
    gaps.to_term(heap)
}
