//! Restriction: taking off a category what the chart must not tell apart.
//!
//! In `np(Number, np(Det, Noun))`, the second argument grows with the tree and no rule looks at it.
//! It is an *output* (see `grammar::Outputs`). The chart holds `np(Number, _)`, so that all noun
//! phrases with the same words and number are packed into one edge. A call is restricted further:
//! it also loses the arguments that would otherwise grow without end in a left-recursive rule.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::grammar::analysis::outputs::{Cut, CutExtent};
use crate::grammar::{Grammar, NonterminalId, Outputs, Pc, Position};
use crate::term::{Heap, Tag, Term};

/// Knows which parts of each category stay off the chart.
pub struct Restrictor {
    grammar: Arc<Grammar>,
    outputs: Arc<Outputs>,
}

impl Restrictor {
    pub fn new(grammar: Arc<Grammar>, outputs: Arc<Outputs>) -> Restrictor {
        Restrictor { grammar, outputs }
    }

    #[inline]
    pub fn outputs(&self) -> &Arc<Outputs> {
        &self.outputs
    }

    /// Whether the categories of a nonterminal have any output.
    #[inline]
    pub fn has_outputs(&self, id: NonterminalId) -> bool {
        !self.outputs.of(id).is_empty()
    }

    /// A category with a new variable for each output argument, and without its output features.
    pub fn without_outputs(&self, heap: &mut Heap, id: NonterminalId, category: Term) -> Term {
        match self.outputs.of(id) {
            [] => heap.dereference(category),
            cuts => cut_out(heap, category, cuts),
        }
    }

    /// What the step at `pc` passes down when it calls `category`, which must be dereferenced: all
    /// but the outputs, and the arguments that the grammar withholds at that step.
    pub fn inputs(&self, heap: &mut Heap, id: NonterminalId, category: Term, pc: Pc) -> Term {
        let nonterminal = self.grammar.nonterminal(id);
        let mut parts: SmallVec<[Term; 8]> = SmallVec::from_slice(heap.arguments(category));
        for (index, part) in parts.iter_mut().enumerate() {
            if self.grammar.withheld_arguments.contains(&(pc, index)) {
                let is_argument = index < nonterminal.arity;
                *part = if is_argument { heap.new_variable() } else { heap.new_structure([]) };
            }
        }
        let passed = heap.new_compound(nonterminal.name, &parts);
        self.without_outputs(heap, id, passed)
    }

    /// Whether a category has no variable and no feature structure outside the arguments that
    /// it supplies as outputs.
    pub fn is_ground_but_for_outputs(
        &self,
        heap: &mut Heap,
        id: NonterminalId,
        category: Term,
    ) -> bool {
        let cuts = self.outputs.of(id);
        let category = heap.dereference(category);
        (0..heap.arguments(category).len()).all(|index| {
            matches!(extent_at(cuts, Position::Argument(index)), Some(CutExtent::Up(_)))
                || heap.is_ground(heap.argument(category, index))
        })
    }
}

fn extent_at(cuts: &[Cut], position: Position) -> Option<&CutExtent> {
    cuts.iter().find(|cut| cut.position == position).map(|cut| &cut.extent)
}

/// A copy of a term without what `cuts` say. It recurses as deep as they are nested.
fn cut_out(heap: &mut Heap, term: Term, cuts: &[Cut]) -> Term {
    let term = heap.dereference(term);
    match term.tag() {
        Tag::Compound => {
            let mut parts: SmallVec<[Term; 8]> = SmallVec::from_slice(heap.arguments(term));
            for cut in cuts {
                if let Position::Argument(index) = cut.position
                    && let Some(part) = parts.get_mut(index)
                {
                    *part = match &cut.extent {
                        CutExtent::Inside(inside) => cut_out(heap, *part, inside),
                        CutExtent::Up(_) | CutExtent::Down => heap.new_variable(),
                    };
                }
            }
            heap.new_compound(heap.functor(term).name(), &parts)
        }
        Tag::Structure => {
            let extent_of = |name| extent_at(cuts, Position::Feature(name));
            let is_kept = |name| matches!(extent_of(name), None | Some(CutExtent::Inside(_)));
            let copy = heap.with_features(term, is_kept);
            if cuts.iter().any(|cut| matches!(cut.extent, CutExtent::Inside(_))) {
                for index in 0..heap.features(copy).len() {
                    let [key, value] = heap.features(copy)[index];
                    if let Some(CutExtent::Inside(inside)) = extent_of(key.symbol()) {
                        let smaller = cut_out(heap, value, inside);
                        heap.replace_inside(copy, 2 * index + 1, smaller);
                    }
                }
            }
            copy
        }
        _ => term,
    }
}
