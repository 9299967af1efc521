//! From a parse or a reading on the heap to a tree that owns its categories, written as the
//! language writes them.

use super::Shape;
use crate::chart::automaton::Automaton;
use crate::disjunction::{Checker, Constraints, Packing, Strength, components, with_goals};
use crate::forest::Tree;
use crate::logic::Stop;
use crate::semantics::Evaluator;
use crate::term::Term;

impl Automaton {
    /// Makes a tree of a parse or a reading on the heap. `None` if a `&{ }` goal drops it.
    pub fn tree(
        &mut self,
        shape: Shape,
        mut terms: Vec<Term>,
        later: &[Term],
        mut constraints: Constraints,
    ) -> Result<Option<Tree>, Stop> {
        let Some(annotations) =
            self.run_later(later, &mut constraints, &shape.extra_disjunctions)?
        else {
            return Ok(None);
        };
        let (grammar, heap) = (&self.grammar, &mut self.machine.heap);
        let mut checker =
            Checker::new(&grammar.disjunctions, &shape.extra_disjunctions, &mut self.budget);
        // A disjunct that a weaker check leaves alive would tie together what is independent.
        if !checker.check(heap, &mut constraints, Strength::Full)? {
            return Ok(None);
        }
        let packing = (!constraints.open.is_empty())
            .then(|| Packing::new(components(heap, constraints.open)));
        let mut evaluator = grammar.has_semantics.then(Evaluator::default);
        // Daughters first, since their semantics are parts of their mothers'.
        for (at, (term, id)) in terms.iter_mut().zip(&shape.nonterminals).enumerate().rev() {
            let Some(id) = id else { continue };
            if at > 0 && !self.settings.shows_daughters && evaluator.is_none() {
                *term = Term::atom(grammar.nonterminal(*id).name);
                continue;
            }
            let (mut shown, goals) = match &packing {
                Some(packing) => packing.show(&mut checker, heap, &mut self.interner, *term)?,
                None => (*term, None),
            };
            if let Some(evaluator) = &mut evaluator {
                shown = evaluator.evaluate(heap, shown).map_err(Stop::Reported)?;
            }
            *term = grammar.nonterminal(*id).written(heap, shown);
            if let Some(goals) = goals {
                *term = with_goals(heap, *term, goals);
            }
        }
        terms.push(heap.new_list(&annotations, Term::NIL));
        let tree = Tree {
            nodes: shape.nodes,
            terms: Some(heap.store(&terms)),
            log_weight: shape.log_weight,
            is_packed: packing.is_some(),
        };
        Ok(Some(if grammar.has_treebank_shape { tree.in_treebank_shape() } else { tree }))
    }
}
