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

use std::convert::Infallible;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::catalogue::ChartCategory;
use super::halt::Halt;
use super::mother::Mother;
use super::successors::Successor;
use crate::chart::workspace::Workspace;
use crate::grammar::analysis::outputs::{Cut, CutExtent, MAX_NUMBERED_DAUGHTERS};
use crate::grammar::{Likeness, Pc, Position, Step};
use crate::term::lambda::{LAMBDA, Rewriter, has_rigid_occurrence, may_become_equal};
use crate::term::{Heap, Interned, Stored, Symbol, Tag, Term, sym};

/// All further daughters share this number, so that a loop in a rule has finitely many states.
const LAST_NUMBER: u8 = MAX_NUMBERED_DAUGHTERS;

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

    /// Puts them into a daughter that has just been instantiated, where `cuts` have been made. It
    /// recurses as deep as those are nested.
    pub fn insert(&self, heap: &mut Heap, term: Term, cuts: &[Cut]) {
        let term = heap.dereference(term);
        let mut features = SmallVec::<[(Symbol, Term); 4]>::new();
        for cut in cuts {
            let part = match cut.position {
                Position::Argument(index) => heap.arguments(term).get(index).copied(),
                Position::Feature(name) => heap.feature(term, name),
            };
            match (&cut.extent, part, cut.position) {
                (CutExtent::Inside(inside), Some(part), _) => self.insert(heap, part, inside),
                (&CutExtent::Up(index), _, Position::Feature(name)) if term.is(Tag::Structure) => {
                    features.push((name, self.build(heap, index)));
                }
                (&CutExtent::Up(index), Some(variable), _) => {
                    let placeholder = self.build(heap, index);
                    heap.unify(variable, placeholder);
                }
                _ => {}
            }
        }

        if !features.is_empty() {
            let with_placeholders = heap.new_structure(features);
            heap.unify(with_placeholders, term);
        }
    }

    fn build(&self, heap: &mut Heap, index: usize) -> Term {
        let arguments = [usize::from(self.number), index, usize::from(self.is_exact)];
        heap.new_compound(sym::OUTPUT, &arguments.map(Term::index))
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
    if workspace.restrictor.outputs().is_empty() {
        return false;
    }
    if may_have_passed_outputs_down(workspace, successor.pc) {
        return true;
    }
    if successor.interned.is_none() {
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

/// Whether a rule that stands at `pc` can have read a daughter to which it gives an output. That
/// is a part of the daughter as the rule instantiates it, and has not been kept.
fn may_have_passed_outputs_down(workspace: &Workspace, pc: Pc) -> bool {
    let grammar = &workspace.grammar;
    let rule = grammar.rule_at(pc);
    let goes_back = grammar.has_step(rule, |step| matches!(step, Step::Repeat(_) | Step::Pick(_)));
    let mut taken = grammar.steps(rule).filter(|&(at, _)| at < pc || goes_back);
    let outputs = workspace.restrictor.outputs();
    taken.any(|(_, step)| matches!(step, Step::Call(it) if outputs.are_passed_to(it.nonterminal)))
}

/// A copy of a goal's solution with a variable for each placeholder, so that it fits the outputs
/// themselves. `root_count` is the number of its roots.
pub fn without_placeholders(heap: &mut Heap, solution: &Stored, root_count: usize) -> Stored {
    let mut variables = FxHashMap::default();
    let mut replace = |heap: &mut Heap, term: Term| {
        Ok::<Term, Infallible>(match heap.destructure::<3>(term, sym::OUTPUT) {
            Some(identity) => *variables.entry(identity).or_insert_with(|| heap.new_variable()),
            None => term,
        })
    };

    let mut rewriter = Rewriter::default();
    let mut roots = heap.load_roots(solution, root_count).to_vec();
    for root in &mut roots {
        let Ok(rewritten) = rewriter.rewrite(heap, *root, &mut replace);
        *root = rewritten;
    }
    heap.store_here(&roots)
}

/// A mother on the heap, as one term.
struct Rival {
    interned: Interned,
    term: Term,
    /// The last step of its rule.
    pc: Pc,
}

/// Halts if two mothers that look different might be equal once their daughters' outputs are in.
pub fn require_distinct_mothers(
    workspace: &mut Workspace,
    ended: &[&mut Successor],
) -> Result<(), Halt> {
    // Placeholders come only from daughters that have arguments or features.
    let has_none =
        |each: &&mut Successor| workspace.grammar.likeness_at(each.pc) == Likeness::ByMother;
    if workspace.restrictor.outputs().is_empty() || ended.iter().all(has_none) {
        return Ok(());
    }

    workspace.reset_heap();
    let mut rivals = Vec::new();
    for successor in ended {
        let Some(interned) = successor.interned else { continue };
        let (mother, _) = Mother::instantiate(workspace, successor);
        let term = workspace.machine.heap.new_compound(sym::NODE, &mother.terms());
        rivals.push(Rival { interned, term, pc: successor.pc });
    }

    let heap = &workspace.machine.heap;
    for one in &rivals {
        if output_placeholders(heap, &[one.term]).is_empty() {
            continue;
        }
        workspace.budget.spend(rivals.len() as u64)?;
        let mut others = rivals.iter().filter(|other| other.interned != one.interned);
        if others.any(|other| may_be_equal(heap, one.term, other.term)) {
            return Err(Halt::NeedsOutputs(one.pc));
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
            (Tag::Compound, Tag::Compound) if heap.functor(one) != heap.functor(other) => {
                return false;
            }
            (Tag::Compound, Tag::Compound) if heap.functor(one) == LAMBDA => {
                if !may_become_equal(heap, one, other, &|value| is_exact(heap, value)) {
                    return false;
                }
            }
            (Tag::Compound, Tag::Compound) => {
                let other_arguments = heap.arguments(other).iter().copied();
                pairs.extend(heap.arguments(one).iter().copied().zip(other_arguments));
            }
            _ => return false,
        }
    }
    true
}

/// Whether `part` is an exact placeholder that lies inside `whole`. The two then differ, since no
/// output is a proper part of itself. A lambda term is the exception, because reduction may take
/// away all that is around it.
fn is_proper_part(heap: &Heap, part: Term, whole: Term) -> bool {
    is_exact(heap, part)
        && !is_placeholder(heap, whole)
        && heap
            .destructure::<1>(whole, sym::LAMBDA)
            .is_none_or(|_| has_rigid_occurrence(heap, whole, part))
        && output_placeholders(heap, &[whole]).contains(&part)
}
