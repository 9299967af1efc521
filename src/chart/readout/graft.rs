//! The parts of a parse that the forest does not hold: pending symbols, and the trees that the
//! solver has built.

use super::Analysis;
use crate::chart::automaton::Automaton;
use crate::chart::automaton::arrivals::pending_category;
use crate::disjunction::{DisjunctionId, OpenDisjunction};
use crate::forest::Label;
use crate::grammar::Kid;
use crate::logic::Writer;
use crate::term::{Tag, Term, sym};

impl Automaton {
    /// Adds a leaf for a word, or for a category that was pending.
    pub fn add_symbol(
        &mut self,
        analysis: &mut Analysis,
        symbol: Term,
        mother: Option<usize>,
        is_pending: bool,
    ) {
        let heap = &self.machine.heap;
        if let Some((id, category)) = pending_category(&self.grammar, heap, symbol) {
            analysis.add(
                Label::Phrase(self.grammar.nonterminal(id).name),
                Some(id),
                category,
                mother,
                true,
            );
            return;
        }
        let shown = heap
            .feature(symbol, crate::term::Symbol::new("word"))
            .unwrap_or(heap.dereference(symbol));
        let code = shown
            .is(Tag::Integer)
            .then(|| char::from_u32(shown.payload() as u32))
            .flatten()
            .filter(|_| self.reads_codes);
        let text = match code {
            Some(character) => character.to_string(),
            None if shown.is(Tag::Atom) => shown.symbol().name().into(),
            None => Writer::new(&self.grammar.dialect.operators).quoted(false).write(heap, shown),
        };
        analysis.add(Label::Word(text), None, symbol, mother, is_pending);
    }

    /// Adds the tree that the solver has built below the node `at`.
    pub fn graft(&mut self, analysis: &mut Analysis, at: usize, kids: Term, pushed: Term) {
        let (mut todo, mut pushed_inside) = (vec![(at, kids, Vec::new())], analysis.pending.len());
        while let Some((mother, list, later)) = todo.last_mut() {
            let (heap, mother) = (&mut self.machine.heap, *mother);
            let Some([kid, rest]) = heap.destructure(*list, sym::CONS) else {
                analysis.shape.nodes[mother].words.end = analysis.words;
                analysis.later.extend((!later.is_empty()).then(|| heap.new_list(later, Term::NIL)));
                let last_step = analysis.shape.nodes[mother]
                    .rule
                    .map(|rule| self.grammar.step(self.grammar.rule(rule).end - 1));
                if let Some(crate::grammar::Step::Finish(finish)) = last_step {
                    pushed_inside += finish.pending.len();
                }
                todo.pop();
                continue;
            };
            *list = rest;
            let mut words = Vec::new();
            match Kid::of(heap, kid) {
                Some(Kid::Rule(rule)) => {
                    analysis.shape.nodes[mother].rule = Some(rule);
                    analysis.prolog_order.push(self.grammar.rule(rule).start);
                }
                Some(Kid::Word(word)) => words.push(word),
                Some(Kid::Words(mut from, to)) => {
                    // The two lists may be copies, so they are told apart by their lengths.
                    let count = if heap.dereference(to).is(Tag::Compound) && !heap.is_interned(to) {
                        heap.items(from).0.len().saturating_sub(heap.items(to).0.len())
                    } else {
                        usize::MAX
                    };
                    while let Some([word, rest]) = heap.destructure(from, sym::CONS).filter(|_| {
                        heap.dereference(from) != heap.dereference(to) && words.len() < count
                    }) {
                        words.push(word);
                        from = rest;
                    }
                }
                Some(Kid::Phrase(id, category, kids)) => {
                    let label = Label::Phrase(self.grammar.nonterminal(id).name);
                    todo.push((
                        analysis.add(label, Some(id), category, Some(mother), false),
                        kids,
                        Vec::new(),
                    ));
                }
                Some(Kid::WasPending) => {
                    (analysis.shape.nodes[mother].is_pending, pushed_inside) =
                        (true, pushed_inside.saturating_sub(1));
                }
                Some(noted @ (Kid::Deferred(goal) | Kid::Annotation(goal))) => {
                    let name = if matches!(noted, Kid::Deferred(_)) {
                        sym::DEFERRED
                    } else {
                        sym::ANNOTATION
                    };
                    let rule = analysis.shape.nodes[mother]
                        .rule
                        .map_or(0, |rule| self.grammar.rule(rule).end - 1);
                    later.push(heap.new_compound(name, &[goal, Term::index(rule as usize)]));
                }
                Some(Kid::Position(position)) => {
                    _ = heap.unify(position, Term::index(analysis.words))
                }
                Some(Kid::Choice(disjunction, index)) => {
                    let disjunct =
                        &self.grammar.disjunctions[disjunction.0 as usize].disjuncts[index];
                    analysis.constraints.log_preference += disjunct.log_preference;
                    analysis.constraints.taken.push((disjunction, index));
                }
                Some(Kid::Exclusion(exclusion)) => analysis
                    .constraints
                    .open
                    .push(OpenDisjunction::new(DisjunctionId::EXCLUSION, exclusion)),
                Some(Kid::Weight(_)) | None => {}
            }
            for word in words {
                self.add_symbol(analysis, word, Some(mother), pushed_inside > 0);
                pushed_inside = pushed_inside.saturating_sub(1);
            }
        }
        // Of what was pending before, as much is left as the solver neither read nor put back itself.
        let pushed = self.machine.heap.items(pushed).0;
        let kept = pushed_inside.saturating_sub(pushed.len()).min(analysis.pending.len());
        analysis.pending.drain(..analysis.pending.len() - kept);
        pushed.into_iter().rev().for_each(|symbol| analysis.pending.push_front(symbol));
    }
}
