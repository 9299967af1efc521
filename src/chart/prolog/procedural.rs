//! Categories that run in Prolog's order. The solver gets the rest of the input as a list, and each
//! different tree that it finds goes on the chart as one phrase.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use crate::chart::automaton::arrivals::pending_category;
use crate::chart::automaton::{Automaton, CallId, Factor, FactorId, Halt, NONE, PendingSymbol};
use crate::chart::earley::edges::{FLAG, Link, Vertex};
use crate::chart::earley::lookahead::LookaheadId;
use crate::chart::earley::{Earley, Extent};
use crate::disjunction::{Constraints, DisjunctionId, OpenDisjunction};
use crate::grammar::{Grammar, Kid, rules_predicate};
use crate::logic::Stop;
use crate::term::{Heap, Stored, Term, sym};
use crate::text::Exhausted;

/// The most ways of cutting the rest of a text that are tried.
const MAX_PATHS: usize = 10_000;

#[derive(Default)]
pub struct Solutions {
    /// Each has the category and the kids, and its weight.
    pub found: Vec<(Stored, FactorId)>,
    /// For an input that is one ground list: the interned rest of it at each vertex.
    suffixes: Option<Vec<Term>>,
    /// The vertex at which each rest of the input begins.
    vertices: FxHashMap<Term, Vertex>,
    /// For each vertex of the lattice, once a category may end before the input does.
    lookaheads: Vec<LookaheadId>,
}

impl Earley<'_> {
    pub fn run_procedure(
        &mut self,
        prediction: u32,
        call: CallId,
        vertex: Vertex,
    ) -> Result<(), Halt> {
        let (grammar, (id, inputs)) =
            (self.automaton.grammar.clone(), self.automaton.catalogue.calls[call as usize]);
        let nonterminal = grammar.nonterminal(id);
        let span = Some(
            nonterminal.rules.first().map_or(nonterminal.span, |&rule| grammar.rule(rule).span),
        );
        let placed = |limit| Halt::from(Stop::Exhausted { limit, span });
        self.intern_input().map_err(placed)?;
        // Only the sentence itself is known to end with the input; it may be called from inside too.
        let is_whole =
            prediction == 0 && self.extent != Extent::Prefix && !nonterminal.is_left_recursive;
        if !is_whole && self.chart.solutions.lookaheads.is_empty() {
            self.chart.solutions.lookaheads =
                (0..=self.lattice.end).map(|vertex| self.lookahead_from(vertex)).collect();
        }
        let mut found = Vec::new();
        for path in self.paths(vertex).map_err(placed)? {
            self.automaton.interner.reset(&mut self.automaton.machine.heap);
            let (input, local) = self.input_list(vertex, &path);
            let Automaton { machine, interner, host, .. } = &mut *self.automaton;
            let mut exclusions = Constraints::default();
            let category = match inputs {
                Some(interned) => {
                    interner.instantiate_open(&mut machine.heap, interned, &mut exclusions)
                }
                None => Term::atom(nonterminal.name),
            };
            let (kids, rest) = (
                machine.heap.new_variable(),
                if is_whole { Term::NIL } else { machine.heap.new_variable() },
            );
            let goal = machine
                .heap
                .new_compound(rules_predicate(nonterminal), &[category, kids, input, rest]);
            let goal = exclusions.as_goal_before(&mut machine.heap, goal);
            let (vertices, max_cells, mut cells) =
                (&self.chart.solutions.vertices, machine.limits.solution_cells(), 0);
            let may_end = |end: Vertex| {
                let lookahead = self.chart.solutions.lookaheads.get(end as usize);
                lookahead
                    .is_none_or(|&next| self.chart.lookaheads.table[next as usize].ends.has(id))
            };
            let mut keep = |heap: &mut Heap| {
                // What is not a rest of the input has been pushed back.
                let (mut rest, mut pushed) = (heap.dereference(rest), Vec::new());
                let end = loop {
                    match (
                        local.get(&rest).or(vertices.get(&rest)),
                        heap.destructure(rest, sym::CONS),
                    ) {
                        (Some(&vertex), _) => break vertex,
                        (None, Some([item, next])) => {
                            (rest, _) = (heap.dereference(next), pushed.push(item))
                        }
                        (None, None) => return ControlFlow::Continue(()),
                    }
                };
                // A right-recursive category can end after every word, each time with a larger tree.
                if pushed.is_empty() && !may_end(end) {
                    return ControlFlow::Continue(());
                }
                let pushed = heap.new_list(&pushed, Term::NIL);
                let solution = heap.store_here(&[category, kids, pushed]);
                cells += solution.size() + 16;
                found.push((solution, end));
                if cells > max_cells { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            machine.solve(grammar.parsing_program(), host, goal, &mut keep).map_err(
                |mut stop| {
                    span.into_iter().for_each(|span| stop.place_at(span));
                    stop
                },
            )?;
            if cells > max_cells {
                return Err(placed(Exhausted::Memory));
            }
        }
        // Only solutions that end at one vertex can be equal.
        let (mut is_alone, mut seen) = (FxHashMap::default(), FxHashMap::default());
        for &(_, end) in &found {
            is_alone.entry(end).and_modify(|alone| *alone = false).or_insert(true);
        }
        for (solution, end) in found {
            let Automaton {
                machine: crate::logic::Machine { heap, .. },
                interner,
                catalogue,
                settings,
                ..
            } = &mut *self.automaton;
            interner.reset(heap);
            let roots = heap.load_roots(&solution, 3);
            let (category, kids, pushed) = (roots[0], roots[1], roots[2]);
            let Summary { mut own, mut shape, exclusions } = Summary::of(&grammar, heap, kids)?;
            own.log_preference = if settings.expand { own.log_preference } else { 0.0 };
            let (factor, solutions) = (catalogue.factor(&own), &mut self.chart.solutions.found);
            shape.push(category);
            shape.extend([pushed, exclusions.exclusions_on(heap, &shape).to_term(heap)]);
            let open = exclusions.exclusions_on(heap, &[category]).to_term(heap);
            let key = if is_alone[&end] {
                None
            } else {
                interner.intern(heap, &shape, settings.limits.term_size).ok()
            };
            let index = key
                .map_or(solutions.len(), |key| *seen.entry((key, end)).or_insert(solutions.len()));
            if let Some(known) = solutions.get_mut(index) {
                let score = |factor: &Factor| factor.log_weight + factor.log_preference;
                if score(&own) > score(&catalogue.factors[known.1 as usize]) {
                    *known = (solution, factor);
                }
                continue;
            }
            solutions.push((solution, factor));
            let pushed = heap.items(pushed).0;
            let symbols = pushed
                .into_iter()
                .map(|symbol| self.pending_symbol(symbol))
                .collect::<Result<Vec<_>, _>>()
                .map_err(placed)?;
            let category = self.automaton.machine.heap.dereference(category);
            let category =
                self.automaton.category_id(id, [category, open, Term::NIL]).map_err(placed)?;
            let end = self.push_pending(&symbols, end);
            self.add_anywhere(
                prediction,
                FLAG | category,
                end,
                Link { left: NONE, right: NONE, step: FLAG | index as u32, previous: NONE },
            )?;
        }
        Ok(())
    }

    fn pending_symbol(&mut self, symbol: Term) -> Result<PendingSymbol, Exhausted> {
        let (collector, machine, _) = self.automaton.collector();
        match pending_category(collector.grammar, &machine.heap, symbol) {
            Some((id, category)) => {
                let category = collector.without_outputs(&mut machine.heap, id, category);
                self.automaton
                    .category_id(id, [category, Term::NIL, Term::NIL])
                    .map(PendingSymbol::Category)
            }
            None => self.automaton.token(symbol, None, true).map(PendingSymbol::Word),
        }
    }

    /// Interns the input as a list, once a sentence, so that no call has to copy it.
    fn intern_input(&mut self) -> Result<(), Exhausted> {
        let solutions = &mut self.chart.solutions;
        if solutions.vertices.insert(Term::NIL, self.lattice.end).is_some()
            || !self.lattice.is_linear()
        {
            return Ok(());
        }
        let automaton = &mut *self.automaton;
        automaton.interner.reset(&mut automaton.machine.heap);
        let words: Vec<Term> =
            self.chart.tokens.iter().map(|&token| automaton.token_value(token)).collect();
        let Automaton { machine: crate::logic::Machine { heap, .. }, interner, .. } = automaton;
        let list = heap.new_list(&words, Term::NIL);
        if heap.is_ground(list) {
            let interned =
                interner.intern(heap, &[list], usize::MAX).map_err(|_| Exhausted::TermSize)?;
            interner.reset(heap);
            let list = interner.instantiate(heap, interned, 1)[0];
            let suffixes: Vec<Term> =
                std::iter::successors(Some(list), |&rest| heap.arguments(rest).get(1).copied())
                    .collect();
            solutions.vertices.extend(suffixes.iter().copied().zip(0..));
            solutions.suffixes = Some(suffixes);
        }
        Ok(())
    }

    /// Each sequence of words from a vertex to the end. The interned input needs none.
    fn paths(&self, vertex: Vertex) -> Result<Vec<Vec<usize>>, Exhausted> {
        if self.chart.solutions.suffixes.is_some() {
            return Ok(vec![Vec::new()]);
        }
        let (mut paths, mut path) = (Vec::new(), Vec::new());
        let mut todo = vec![(0, None, self.chart.base(self.lattice, vertex))];
        while let Some((length, word, at)) = todo.pop() {
            path.truncate(length);
            path.extend(word);
            todo.extend(
                self.lattice
                    .leaving(at)
                    .rev()
                    .map(|word| (path.len(), Some(word), self.lattice.words[word].to)),
            );
            paths.extend((at == self.lattice.end).then(|| path.clone()));
            if paths.len() > MAX_PATHS {
                return Err(Exhausted::Edges);
            }
        }
        Ok(paths)
    }

    /// The input from a vertex on, and the vertices of those of its rests that are not interned.
    fn input_list(
        &mut self,
        mut vertex: Vertex,
        path: &[usize],
    ) -> (Term, FxHashMap<Term, Vertex>) {
        let mut items = Vec::new();
        while let Some(pending) = self.chart.pending_at(self.lattice, vertex) {
            items.push((vertex, self.automaton.pending_term(pending.symbol)));
            vertex = pending.rest;
        }
        items.extend(path.iter().map(|&word| {
            (self.lattice.words[word].from, self.automaton.token_value(self.chart.tokens[word]))
        }));
        let mut list = self
            .chart
            .solutions
            .suffixes
            .as_ref()
            .map_or(Term::NIL, |suffixes| suffixes[vertex as usize]);
        let mut vertices = FxHashMap::default();
        for (vertex, item) in items.into_iter().rev() {
            list = self.automaton.machine.heap.new_list(&[item], list);
            vertices.insert(list, vertex);
        }
        (list, vertices)
    }
}

impl Automaton {
    /// A pending symbol as an item of the solver's input.
    pub fn pending_term(&mut self, symbol: PendingSymbol) -> Term {
        match symbol {
            PendingSymbol::Word(token) => self.token_value(token),
            PendingSymbol::Category(category) => {
                let (nonterminal, term) =
                    (self.category(category).nonterminal, self.category_term(category));
                self.machine
                    .heap
                    .new_compound(sym::PENDING, &[Term::index(nonterminal.index()), term])
            }
        }
    }

    /// A category as it is on the chart, without its disjunctions.
    pub fn category_term(&mut self, id: u32) -> Term {
        let info = self.category(id);
        let name = Term::atom(self.grammar.nonterminal(info.nonterminal).name);
        info.interned.map_or(name, |interned| {
            self.interner.instantiate(&mut self.machine.heap, interned, 1)[0]
        })
    }
}

/// What the chart needs to know of a solver's tree.
struct Summary {
    own: Factor,
    /// The terms that tell it from another with other daughters.
    shape: Vec<Term>,
    exclusions: Constraints,
}

impl Summary {
    fn of(grammar: &Grammar, heap: &Heap, kids: Term) -> Result<Summary, Stop> {
        let (mut own, mut shape, mut exclusions) = (Factor::UNIT, Vec::new(), Vec::new());
        let mut todo = vec![(kids, 0)];
        while let Some((list, mut pc)) = todo.pop() {
            let Some([kid, rest]) = heap.destructure(list, sym::CONS) else {
                shape.push(Term::NIL);
                continue;
            };
            let kid = Kid::of(heap, kid);
            if let Some(Kid::Rule(rule)) = kid {
                own.log_weight += grammar.rule(rule).log_weight;
                pc = grammar.rule(rule).end - 1;
            }
            todo.push((rest, pc));
            match kid {
                Some(Kid::Weight(weight)) => {
                    own.log_weight += grammar.log_weight_of(heap, weight, pc)?
                }
                Some(Kid::Choice(disjunction, index)) => {
                    own.log_preference +=
                        grammar.disjunctions[disjunction.0 as usize].disjuncts[index].log_preference
                }
                Some(Kid::Exclusion(term)) => {
                    exclusions.push(OpenDisjunction::new(DisjunctionId::EXCLUSION, term))
                }
                Some(Kid::Word(word)) => shape.extend([Term::index(0), word]),
                Some(Kid::Words(_, rest)) => shape.extend([Term::index(1), rest]),
                Some(Kid::Phrase(_, category, kids)) => {
                    shape.extend([Term::index(2), category]);
                    todo.push((kids, pc));
                }
                _ => {}
            }
        }
        Ok(Summary { own, shape, exclusions: exclusions.into() })
    }
}
