//! Names the disjuncts of a rule by what they make of its categories.
//!
//! The *frame* of a disjunction is the part of the rule that it speaks of. In
//! `sheep := n{stem: sheep, num: (sg | pl)}` that is `n{num: _}`. Each disjunct is applied to the
//! frame in turn, and the result is its name: `n{num: sg}`, and `n{num: pl}`. A nested disjunct is
//! applied after those around it, so its name has their values too.

use super::instance::{BuiltCategory, RuleInstance};
use super::terms::{Allowance, copy_as_tree, paths_to, write};
use crate::disjunction::{DisjunctionId, OpenDisjunction, chain, drop_blanks, write_exclusions};
use crate::grammar::{Grammar, RuleId, Step};
use crate::term::{Heap, Operators, Tag, Term, sym};

/// A disjunction with the names of its disjuncts.
pub struct NamedDisjunction {
    pub id: DisjunctionId,
    /// A name is `None` if the disjunct cannot hold here, or says too much for a name.
    pub disjuncts: Vec<Option<String>>,
}

/// Names the disjunctions of a rule, each before those inside it. Clears the heap.
pub fn name_all(
    grammar: &Grammar,
    id: RuleId,
    heap: &mut Heap,
    operators: &Operators,
) -> Vec<NamedDisjunction> {
    let mut namer = DisjunctNamer { grammar, heap, operators, named: Vec::new() };
    for (_, step) in grammar.steps(grammar.rule(id)) {
        if step.description().is_none() {
            continue;
        }

        // Each step gets a new instance, so that its names do not depend on the other steps.
        namer.heap.clear();
        let mut instance = RuleInstance::new(grammar, id, namer.heap);
        if let Step::Constrain(constraint) = step {
            instance.apply(constraint, namer.heap);
        }
        for open in instance.open.iter().filter(|open| !open.is_waiting()) {
            let frame = Frame::new(&instance.categories, open, namer.heap);
            namer.add_disjunction(&frame, open);
        }
    }
    namer.named
}

/// The part of a rule that a disjunction speaks of.
struct Frame {
    /// The categories that hold its arguments, cut down to the first path to each.
    categories: Vec<BuiltCategory>,
    /// The arguments that no category holds.
    hidden: Vec<Term>,
}

impl Frame {
    /// `categories` are those of the whole rule, head last.
    fn new(categories: &[BuiltCategory], open: &OpenDisjunction, heap: &mut Heap) -> Frame {
        let mut arguments = heap.arguments(open.arguments).to_vec();
        let mut missing = heap.reachable_parts(&arguments);

        let mut cut_down = Vec::new();
        let mut is_concerned = Vec::new();
        for &BuiltCategory { nonterminal, mut term } in categories {
            let count_before = missing.len();
            if term.is(Tag::Compound) {
                let mut parts = heap.arguments(term).to_vec();
                for part in &mut parts {
                    let paths = paths_to(heap, *part, &mut missing, &mut Allowance::new());
                    *part = paths.unwrap_or_else(|| heap.new_variable());
                }
                term = heap.new_compound(heap.functor(term).name(), &parts);
            }
            cut_down.push(BuiltCategory { nonterminal, term });
            is_concerned.push(missing.len() < count_before);
        }

        // Daughters of the same nonterminal are shown together, so that they can be told apart.
        let daughter_count = categories.len().saturating_sub(1);
        let is_shown = |&index: &usize| {
            let is_concerned_twin = |other: usize| {
                is_concerned[other]
                    && categories[other].nonterminal == categories[index].nonterminal
            };
            is_concerned[index]
                || (index < daughter_count && (0..daughter_count).any(is_concerned_twin))
        };
        let shown = (0..categories.len()).filter(is_shown).map(|index| cut_down[index]).collect();

        arguments.retain(|&argument| missing.contains(&heap.dereference(argument)));
        Frame { categories: shown, hidden: arguments }
    }

    /// Copies the frame as it is now, as one conjunction. Returns `None` if it is too large.
    fn to_term(&self, grammar: &Grammar, heap: &mut Heap) -> Option<Term> {
        let mut terms: Vec<Term> = self.categories.iter().map(|category| category.term).collect();
        terms.extend(&self.hidden);

        let mut allowance = Allowance::new();
        for term in &mut terms {
            *term = copy_as_tree(heap, *term, &mut allowance)?;
        }
        drop_blanks(heap, &terms);
        for (term, category) in terms.iter_mut().zip(&self.categories) {
            *term = grammar.nonterminal(category.nonterminal).written(heap, *term);
        }
        Some(chain(heap, sym::COMMA, &terms))
    }
}

/// Gathers the names of one rule's disjuncts.
struct DisjunctNamer<'a> {
    grammar: &'a Grammar,
    heap: &'a mut Heap,
    operators: &'a Operators,
    named: Vec<NamedDisjunction>,
}

impl DisjunctNamer<'_> {
    /// Recurses once for each level of nesting in the grammar's text.
    fn add_disjunction(&mut self, frame: &Frame, open: &OpenDisjunction) {
        let index = self.named.len();
        self.named.push(NamedDisjunction { id: open.disjunction, disjuncts: Vec::new() });

        for disjunct in &*self.grammar.disjunctions[open.disjunction.0 as usize].disjuncts {
            let snapshot = self.heap.snapshot();
            let mut nested = Vec::new();
            let mut name = None;
            if disjunct.description.apply(self.heap, open.arguments, &mut nested) {
                name = self.write_frame(frame, &nested);
                for inner in nested.iter().filter(|inner| !inner.is_waiting()) {
                    self.add_disjunction(frame, inner);
                }
            }
            self.named[index].disjuncts.push(name);
            self.heap.rollback(snapshot);
        }
    }

    /// Writes the frame as it is now, with the exclusions among `open` as values `not(...)`.
    fn write_frame(&mut self, frame: &Frame, open: &[OpenDisjunction]) -> Option<String> {
        let snapshot = self.heap.snapshot();
        write_exclusions(self.heap, open);
        let term = frame.to_term(self.grammar, self.heap);
        let text = term.map(|term| write(self.heap, self.operators, term));
        self.heap.rollback(snapshot);
        text
    }
}
