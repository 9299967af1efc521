//! The rest of the input as a Prolog list, for the categories that the solver runs.
//!
//! The solver takes a list and gives back what is left of it, and the chart must then know at which
//! vertex that rest begins. So each tail of the list is remembered by its address on the heap.
//!
//! Usually the input is one sequence of ground words. It is then interned once for the sentence,
//! and no call has to copy it. A lattice that can be cut in several ways gives one list for each
//! way.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::chart::Chart;
use super::vertices::Vertex;
use crate::chart::automaton::{Catalogue, Pushback};
use crate::chart::lookahead::LookaheadId;
use crate::chart::workspace::{Workspace, wrap_pushback_category};
use crate::corpus::Lattice;
use crate::disjunction::{OpenDisjunction, chain};
use crate::term::{Heap, Tag, Term, sym};
use crate::text::Exhausted;

/// The ways through a lattice from one position to its end. There can be exponentially many, so they
/// are found one by one.
pub struct Paths<'a> {
    lattice: &'a Lattice,
    /// Whether the next way is the empty one.
    is_empty_next: bool,
    /// The indexes of the words of the way that is being built.
    path: Vec<usize>,
    /// For each position on that way, the words from there that are still to be tried.
    untried: Vec<Range<usize>>,
}

impl Paths<'_> {
    pub fn next_path(&mut self) -> Option<&[usize]> {
        if std::mem::take(&mut self.is_empty_next) {
            return Some(&[]);
        }
        loop {
            let Some(word) = self.untried.last_mut()?.next() else {
                self.untried.pop();
                self.path.pop();
                continue;
            };
            let position = self.lattice.words[word].to;
            self.path.push(word);
            self.untried.push(self.lattice.leaving(position));
            if position == self.lattice.end {
                return Some(&self.path);
            }
        }
    }
}

/// What the solver's calls in one sentence have in common. It is filled in by the first of them.
#[derive(Default)]
pub struct SolverInput {
    /// If the input has been interned, its tail at each position.
    interned_tails: Option<Vec<Term>>,
    /// The vertex at which each of those tails begins, and that of the empty list.
    vertex_of_tail: FxHashMap<Term, Vertex>,
    /// The look-ahead at each position, once some call may end before the input does.
    pub lookaheads: Vec<LookaheadId>,
}

/// The input of one call, on the heap.
pub struct InputList<'a> {
    pub term: Term,
    /// The disjunctions among the features of its words.
    choices: Vec<OpenDisjunction>,
    shared: &'a SolverInput,
    /// The vertex at which each tail begins that was built for this call.
    vertex_of_own_tail: FxHashMap<Term, Vertex>,
}

/// What a solution has left of its input.
pub struct Rest {
    /// The items that the solver has put in front of the input.
    pub pushback: Vec<Term>,
    /// Where the input goes on after them.
    pub vertex: Vertex,
}

impl SolverInput {
    /// Interns the input if that is possible, unless an earlier call has tried. Empties the heap.
    pub fn prepare(
        &mut self,
        workspace: &mut Workspace,
        chart: &Chart,
        lattice: &Lattice,
    ) -> Result<(), Exhausted> {
        if !self.vertex_of_tail.is_empty() {
            return Ok(());
        }
        self.vertex_of_tail.insert(Term::NIL, Vertex::at(lattice.end));
        if !lattice.is_linear() {
            return Ok(());
        }

        workspace.reset_heap();
        let words: Vec<Term> =
            chart.tokens.iter().map(|&token| workspace.token_value(token)).collect();
        let Workspace { machine, interner, .. } = workspace;
        let heap = &mut machine.heap;
        let list = heap.new_list(&words, Term::NIL);
        if !heap.is_ground(list) {
            return Ok(());
        }

        // An interned ground term gets its lasting address when the heap is next emptied.
        let interned =
            interner.intern(heap, &[list], usize::MAX).map_err(|_| Exhausted::TermSize)?;
        interner.reset(heap);
        let list = interner.instantiate(heap, interned, 1)[0];
        let next_tail = |&tail: &Term| heap.destructure(tail, sym::CONS).map(|[_, rest]| rest);
        let tails: Vec<Term> = std::iter::successors(Some(list), next_tail).collect();
        for (position, &tail) in (0..).zip(&tails) {
            self.vertex_of_tail.insert(tail, Vertex::at(position));
        }
        self.interned_tails = Some(tails);
        Ok(())
    }

    /// Each way from a position to the end. An interned input needs just one, which is empty.
    pub fn paths<'a>(&self, lattice: &'a Lattice, from: u32) -> Paths<'a> {
        let is_empty_next = self.interned_tails.is_some() || from == lattice.end;
        let untried = if is_empty_next { Vec::new() } else { vec![lattice.leaving(from)] };
        Paths { lattice, is_empty_next, path: Vec::new(), untried }
    }

    /// Builds the input from a vertex on: its pushback symbols, and then the words of `path`.
    pub fn list(
        &self,
        workspace: &mut Workspace,
        catalogue: &Catalogue,
        chart: &Chart,
        lattice: &Lattice,
        mut vertex: Vertex,
        path: &[usize],
    ) -> InputList<'_> {
        let mut items = Vec::new();
        while let Some(pushback) = chart.vertices.pushback_at(vertex) {
            items.push((vertex, pushback_term(workspace, catalogue, pushback.symbol)));
            vertex = pushback.rest;
        }
        let mut choices = Vec::new();
        for &word in path {
            let from = Vertex::at(lattice.words[word].from);
            items.push((from, workspace.token_with_choices(chart.tokens[word], &mut choices)));
        }

        let mut term = match &self.interned_tails {
            Some(tails) => tails[chart.position(vertex) as usize],
            None => Term::NIL,
        };
        let mut vertex_of_own_tail = FxHashMap::default();
        for (vertex, item) in items.into_iter().rev() {
            term = workspace.machine.heap.new_list(&[item], term);
            vertex_of_own_tail.insert(term, vertex);
        }
        InputList { term, choices, shared: self, vertex_of_own_tail }
    }
}

impl InputList<'_> {
    /// The goal that runs `goal` for each way of reading the features of the words.
    pub fn choosing_before(&self, heap: &mut Heap, mut goal: Term) -> Term {
        for choice in self.choices.iter().rev() {
            let arguments = heap.arguments(choice.arguments).to_vec();
            let equation = |&constant| heap.new_compound(sym::UNIFY, &[arguments[0], constant]);
            let equations: Vec<Term> = arguments[1..].iter().map(equation).collect();
            let alternatives = chain(heap, sym::SEMICOLON, &equations);
            goal = heap.new_compound(sym::COMMA, &[alternatives, goal]);
        }
        goal
    }

    /// Takes apart what a solution has left. If its clauses have not said where that ends, it may
    /// be any tail of the input that it unifies with. If it is no list, it is nothing.
    pub fn visit_rests(&self, heap: &mut Heap, rest: Term, visit: &mut dyn FnMut(&mut Heap, Rest)) {
        let mut pushback = Vec::new();
        let mut tail = heap.dereference(rest);
        while let (None, Some([item, next])) =
            (self.vertex_of(tail), heap.destructure(tail, sym::CONS))
        {
            pushback.push(item);
            tail = heap.dereference(next);
        }
        if let Some(vertex) = self.vertex_of(tail) {
            visit(heap, Rest { pushback, vertex });
        } else if tail.is(Tag::Variable) {
            self.visit_matching_tails(heap, rest, visit);
        }
    }

    fn visit_matching_tails(
        &self,
        heap: &mut Heap,
        rest: Term,
        visit: &mut dyn FnMut(&mut Heap, Rest),
    ) {
        let mut next = Some(self.term);
        while let Some(tail) = next {
            next = heap.destructure(tail, sym::CONS).map(|[_, later]| heap.dereference(later));
            let snapshot = heap.snapshot();
            if let Some(vertex) = self.vertex_of(tail)
                && heap.unify(rest, tail)
            {
                visit(heap, Rest { pushback: Vec::new(), vertex });
            }
            heap.rollback(snapshot);
        }
    }

    /// The vertex at which a list begins, if it is a tail of the input.
    fn vertex_of(&self, tail: Term) -> Option<Vertex> {
        let own = self.vertex_of_own_tail.get(&tail);
        own.or_else(|| self.shared.vertex_of_tail.get(&tail)).copied()
    }
}

/// Builds a pushback symbol as an item of the solver's input. A category loses its disjunctions.
fn pushback_term(workspace: &mut Workspace, catalogue: &Catalogue, symbol: Pushback) -> Term {
    match symbol {
        Pushback::Word(token) => workspace.token_value(token),
        Pushback::Category(id) => {
            let category = catalogue[id];
            let term = category.instantiate(workspace).category;
            wrap_pushback_category(&mut workspace.machine.heap, category.nonterminal, term)
        }
    }
}
