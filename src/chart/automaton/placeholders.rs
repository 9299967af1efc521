//! Placeholders for the outputs of daughters, by which mothers are still told apart.
//!
//! Outputs are not on the chart, yet these two rules must count as two parses:
//!
//! ```text
//! s(f(A, B)) --> x(A), x(B).
//! s(f(B, A)) --> x(A), x(B).
//! ```
//!
//! So when a rule reads a daughter, each of the daughter's outputs is bound to a placeholder, which
//! says which output of which daughter it stands for. The mothers are then `s(f(#0, #1))` and
//! `s(f(#1, #0))`. They differ, unless the two daughters happen to have the same output. Where
//! placeholders leave such a doubt, the attempt halts with [`Halt::NeedsOutputs`], and the sentence
//! is parsed again with its outputs on the chart.
//!
//! On the heap, a placeholder is a compound of the daughter's number, the output's index, and 1 if
//! it is *exact* or else 0. Only exact placeholders that are equal are sure to stand for equal
//! outputs.

use rustc_hash::FxHashSet;

use super::catalogue::ChartCategory;
use super::halt::Halt;
use super::mother::Mother;
use super::successors::Successor;
use crate::chart::workspace::{Restrictor, Workspace};
use crate::grammar::{Category, Step};
use crate::term::{Heap, Interned, Tag, Term, sym};

/// All further daughters share this number, so that a loop in a rule has finitely many states.
const LAST_NUMBER: u8 = 12;

/// The number for the daughter with outputs that comes after the one with `number`.
pub fn number_after(number: u8) -> u8 {
    (number + 1).min(LAST_NUMBER)
}

/// The placeholders for the outputs of one daughter.
pub struct Placeholders {
    number: u8,
    is_exact: bool,
}

impl Placeholders {
    /// The placeholders with this number, for a daughter of this category. They are not exact if a
    /// rule could still change the outputs through a variable of the category, or if other
    /// daughters have the same number.
    pub fn new(number: u8, category: &ChartCategory) -> Placeholders {
        Placeholders { number, is_exact: category.is_ground && number < LAST_NUMBER }
    }

    /// Binds the variables that a rule has in the output positions of the category `wanted`.
    pub fn bind(
        &self,
        wanted: &Category,
        restrictor: &Restrictor,
        heap: &mut Heap,
        slots: &mut [Term],
    ) {
        let outputs = restrictor.outputs().of(wanted.nonterminal);
        for (position, pattern, part) in wanted.positions() {
            if let Ok(index) = outputs.binary_search(&position) {
                let arguments = [usize::from(self.number), index, usize::from(self.is_exact)];
                let placeholder = heap.new_compound(sym::OUTPUT, &arguments.map(Term::index));
                pattern.unify_part(part, placeholder, heap, slots);
            }
        }
    }
}

fn is_placeholder(heap: &Heap, term: Term) -> bool {
    heap.destructure::<3>(term, sym::OUTPUT).is_some()
}

fn is_exact(heap: &Heap, placeholder: Term) -> bool {
    heap.destructure(placeholder, sym::OUTPUT)
        .is_some_and(|[_, _, exactness]| exactness == Term::index(1))
}

/// The placeholders that occur in `roots`.
pub fn output_placeholders(heap: &Heap, roots: &[Term]) -> Vec<Term> {
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    let mut todo = roots.to_vec();
    while let Some(term) = todo.pop() {
        let term = heap.dereference(term);
        if is_placeholder(heap, term) {
            found.push(term);
        } else if seen.insert(term) {
            todo.extend(heap.arguments(term));
            todo.extend(heap.features(term).iter().map(|&[_, value]| value));
        }
    }
    found
}

/// Whether a successor may differ from those that look equal to it, once their outputs are in.
pub fn has_inexact_placeholder(workspace: &mut Workspace, successor: &Successor) -> bool {
    if successor.interned.is_none() || workspace.restrictor.outputs().is_empty() {
        return false;
    }
    workspace.reset_heap();
    let roots = if successor.pc == workspace.grammar.rule_at(successor.pc).last_step() {
        Mother::instantiate(workspace, successor).0.terms().to_vec()
    } else {
        successor.progress(workspace).slots.to_vec()
    };
    let heap = &workspace.machine.heap;
    output_placeholders(heap, &roots).iter().any(|&placeholder| !is_exact(heap, placeholder))
}

/// A mother on the heap, as one term.
struct Rival {
    interned: Interned,
    term: Term,
}

/// Halts if two mothers that look different might be equal once their daughters' outputs are in.
pub fn require_distinct_mothers(
    workspace: &mut Workspace,
    ended: &[&mut Successor],
) -> Result<(), Halt> {
    // Placeholders come from daughters, and an entry has none.
    let is_entry = |each: &Successor| matches!(workspace.grammar.step(each.pc), Step::Entry { .. });
    if workspace.restrictor.outputs().is_empty() || ended.iter().all(|each| is_entry(each)) {
        return Ok(());
    }

    workspace.reset_heap();
    let mut rivals = Vec::new();
    for successor in ended {
        let Some(interned) = successor.interned else { continue };
        let (mother, _) = Mother::instantiate(workspace, successor);
        let term = workspace.machine.heap.new_compound(sym::NODE, &mother.terms());
        rivals.push(Rival { interned, term });
    }

    let heap = &workspace.machine.heap;
    for one in &rivals {
        if output_placeholders(heap, &[one.term]).is_empty() {
            continue;
        }
        workspace.budget.spend(rivals.len() as u64)?;
        let mut others = rivals.iter().filter(|other| other.interned != one.interned);
        if others.any(|other| may_be_equal(heap, one.term, other.term)) {
            return Err(Halt::NeedsOutputs);
        }
    }
    Ok(())
}

/// Whether some values of the placeholders could make two terms variants of each other. It may say
/// yes where the answer is no.
fn may_be_equal(heap: &Heap, one: Term, other: Term) -> bool {
    let mut pairs = vec![(one, other)];
    while let Some((one, other)) = pairs.pop() {
        let one = heap.dereference(one);
        let other = heap.dereference(other);
        if is_placeholder(heap, one) || is_placeholder(heap, other) {
            if is_proper_part(heap, one, other) || is_proper_part(heap, other, one) {
                return false;
            }
            continue;
        }

        match (one.tag(), other.tag()) {
            _ if one == other => {}
            // A disjunction may yet bind the variable.
            (Tag::Variable, _) | (_, Tag::Variable) => {}
            (Tag::Structure, Tag::Structure) => {
                for &[name, value] in heap.features(one) {
                    if let Some(other_value) = heap.feature(other, name.symbol()) {
                        pairs.push((value, other_value));
                    }
                }
            }
            (Tag::Compound, Tag::Compound) if heap.functor(one) == heap.functor(other) => {
                let other_arguments = heap.arguments(other).iter().copied();
                pairs.extend(heap.arguments(one).iter().copied().zip(other_arguments));
            }
            _ => return false,
        }
    }
    true
}

/// Whether `part` is an exact placeholder that lies inside `whole`. The two then differ, since no
/// output is a proper part of itself.
fn is_proper_part(heap: &Heap, part: Term, whole: Term) -> bool {
    is_exact(heap, part)
        && !is_placeholder(heap, whole)
        && output_placeholders(heap, &[whole]).contains(&part)
}
