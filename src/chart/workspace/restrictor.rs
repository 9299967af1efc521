//! Restriction: taking off a category what the chart must not tell apart.
//!
//! In `np(Number, np(Det, Noun))`, the second argument grows with the tree and no rule looks at it.
//! It is an *output* (see `grammar::Outputs`). The chart holds `np(Number, _)`, so that all noun
//! phrases with the same words and number are packed into one edge. A call is restricted further:
//! it also loses the arguments that would otherwise grow without end in a left-recursive rule.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::grammar::{Grammar, NonterminalId, Outputs, Pc, Position};
use crate::term::{Heap, Term};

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
        let category = heap.dereference(category);
        let outputs = self.outputs.of(id);
        if outputs.is_empty() {
            return category;
        }

        let nonterminal = self.grammar.nonterminal(id);
        let mut parts: SmallVec<[Term; 8]> = SmallVec::from_slice(heap.arguments(category));
        for &output in outputs {
            if let Position::Argument(index) = output {
                parts[index] = heap.new_variable();
            }
        }
        // Outputs are sorted, with the features after the arguments.
        if let Some(Position::Feature(_)) = outputs.last()
            && let Some(structure) = parts.get_mut(nonterminal.arity)
        {
            let is_kept = |name| !outputs.contains(&Position::Feature(name));
            *structure = heap.with_features(*structure, is_kept);
        }
        heap.new_compound(nonterminal.name, &parts)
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

    /// Whether a category has no variable and no feature structure outside its output arguments.
    pub fn is_ground_but_for_outputs(
        &self,
        heap: &mut Heap,
        id: NonterminalId,
        category: Term,
    ) -> bool {
        let outputs = self.outputs.of(id);
        let category = heap.dereference(category);
        (0..heap.arguments(category).len()).all(|index| {
            outputs.contains(&Position::Argument(index))
                || heap.is_ground(heap.argument(category, index))
        })
    }
}
