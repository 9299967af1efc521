//! The rest of the input as a Prolog list, for the categories that the solver runs.
//!
//! The solver takes a list and gives back what is left of it, and the chart must then know at which
//! vertex that rest begins. So each tail of the list is remembered by its address on the heap.
//!
//! Usually the input is one sequence of ground words. It is then interned once for the sentence,
//! and no call has to copy it. A lattice that can be cut in several ways gives one list for each
//! way.

use rustc_hash::FxHashMap;

use super::chart::Chart;
use super::vertices::Vertex;
use crate::chart::automaton::{Catalogue, Pushback};
use crate::chart::lookahead::LookaheadId;
use crate::chart::workspace::{Workspace, wrap_pushback_category};
use crate::corpus::Lattice;
use crate::term::{Heap, Term, sym};
use crate::text::Exhausted;

/// The most ways of cutting the rest of a text that are tried.
const MAX_PATHS: usize = 10_000;

/// A way through the lattice to its end, as the indexes of its words.
pub type Path = Vec<usize>;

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
    pub fn paths(&self, lattice: &Lattice, from: u32) -> Result<Vec<Path>, Exhausted> {
        if self.interned_tails.is_some() || from == lattice.end {
            return Ok(vec![Path::new()]);
        }

        let mut paths = Vec::new();
        let mut path = Path::new();
        // For each position on the path, the words from there that are still to be tried.
        let mut untried = vec![lattice.leaving(from)];
        while let Some(words) = untried.last_mut() {
            let Some(word) = words.next() else {
                untried.pop();
                path.pop();
                continue;
            };
            let position = lattice.words[word].to;
            path.push(word);
            untried.push(lattice.leaving(position));
            if position == lattice.end {
                paths.push(path.clone());
            }
            if paths.len() > MAX_PATHS {
                return Err(Exhausted::Edges);
            }
        }
        Ok(paths)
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
        for &word in path {
            let from = Vertex::at(lattice.words[word].from);
            items.push((from, workspace.token_value(chart.tokens[word])));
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
        InputList { term, shared: self, vertex_of_own_tail }
    }
}

impl InputList<'_> {
    /// Takes apart what a solution has left. Gives `None` if no tail of it is a tail of the input.
    pub fn split_rest(&self, heap: &Heap, mut rest: Term) -> Option<Rest> {
        let mut pushback = Vec::new();
        loop {
            rest = heap.dereference(rest);
            let own = self.vertex_of_own_tail.get(&rest);
            if let Some(&vertex) = own.or_else(|| self.shared.vertex_of_tail.get(&rest)) {
                return Some(Rest { pushback, vertex });
            }
            let [item, tail] = heap.destructure(rest, sym::CONS)?;
            pushback.push(item);
            rest = tail;
        }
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
