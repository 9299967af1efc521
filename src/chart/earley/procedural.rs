//! Categories that run in Prolog's order, because a rule has a cut, a negation or a side effect.
//!
//! In `word(W) --> letters(W), !`, the cut means "the first solution only", and a chart has no
//! first solution. So when such a category is predicted, the solver runs its rules as Prolog
//! clauses on the rest of the input. The clauses record their derivations as terms. Each different
//! derivation goes on the chart as one phrase, whose tree is grafted in when a parse is read out.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::chart::{Chart, Extent, Solution};
use super::edges::{PredictionId, SolutionId};
use super::filter::Filter;
use super::solver_input::{InputList, SolverInput};
use super::vertices::Vertex;
use crate::chart::automaton::{
    CallId, Calls, Catalogue, Cataloguer, CategoryId, CategoryTerms, Factor, Halt, Pushback,
};
use crate::chart::lookahead::LookaheadId;
use crate::chart::workspace::{Workspace, pushback_category};
use crate::corpus::Lattice;
use crate::disjunction::{Constraints, OpenDisjunction};
use crate::grammar::{DerivationItem, Grammar, NonterminalId, Pc, RecordedCall};
use crate::logic::Stop;
use crate::term::{Heap, Interned, Stored, Symbol, Term, sym};
use crate::text::{Exhausted, Span};

/// The terms of a phrase that the solver has found.
#[derive(Clone, Copy)]
pub struct SolutionTerms {
    pub category: Term,
    /// The list of its `DerivationItem`s.
    pub derivation: Term,
    /// The list of the symbols that it leaves in front of the input.
    pub pushback: Term,
}

impl SolutionTerms {
    fn store(self, heap: &mut Heap) -> Stored {
        heap.store_here(&[self.category, self.derivation, self.pushback])
    }

    /// Builds a stored solution anew, on the heap that it was found on.
    pub fn load(heap: &mut Heap, stored: &Stored) -> SolutionTerms {
        let roots = heap.load_roots(stored, 3);
        SolutionTerms { category: roots[0], derivation: roots[1], pushback: roots[2] }
    }
}

/// A solution as it comes from the solver. It may be a duplicate of another.
pub struct Found {
    terms: Stored,
    /// Where the input goes on, after the solution's pushback.
    end: Vertex,
    /// The call that it answers.
    call: CallId,
}

/// The solutions of one call so far.
#[derive(Default)]
struct Findings {
    solutions: Vec<Found>,
    /// The memory that they take.
    cells: usize,
}

/// The prediction of a category that runs in Prolog's order.
pub struct ProceduralCall<'a> {
    pub workspace: &'a mut Workspace,
    pub catalogue: &'a Catalogue,
    pub chart: &'a Chart,
    pub filter: &'a mut Filter,
    pub lattice: &'a Lattice,
    pub extent: Extent,
    pub prediction: PredictionId,
    pub call: CallId,
}

impl ProceduralCall<'_> {
    /// All the solutions that can be of use, in Prolog's order.
    pub fn solve(mut self, input: &mut SolverInput) -> Result<Vec<Found>, Halt> {
        let grammar = self.workspace.grammar.clone();
        let nonterminal = self.chart[self.prediction].nonterminal;
        let vertex = self.chart[self.prediction].vertex;
        let placed = |limit| exhausted_in(&grammar, nonterminal, limit);

        input.prepare(self.workspace, self.chart, self.lattice).map_err(placed)?;
        if !self.must_read_everything() && input.lookaheads.is_empty() {
            for position in 0..=self.lattice.end {
                let id =
                    self.filter.at_position(self.workspace, self.chart, self.lattice, position);
                input.lookaheads.push(id);
            }
        }

        let mut found = Findings::default();
        let mut paths = input.paths(self.lattice, self.chart.position(vertex));
        while let Some(path) = paths.next_path() {
            self.workspace.machine.spend(path.len() as u64).map_err(placed)?;
            self.workspace.reset_heap();
            let list =
                input.list(self.workspace, self.catalogue, self.chart, self.lattice, vertex, path);
            self.solve_on(&list, &input.lookaheads, &mut found)?;
        }
        Ok(found.solutions)
    }

    /// Whether the phrase must end where the input does. That is known only of the sentence itself,
    /// and only if it cannot also be its own first daughter.
    fn must_read_everything(&self) -> bool {
        let nonterminal =
            self.workspace.grammar.nonterminal(self.chart[self.prediction].nonterminal);
        self.prediction == Chart::start_prediction()
            && self.extent != Extent::Prefix
            && !nonterminal.is_left_recursive
    }

    /// Runs the solver on one list of words, and appends its solutions to `found`.
    fn solve_on(
        &mut self,
        input: &InputList,
        lookaheads: &[LookaheadId],
        found: &mut Findings,
    ) -> Result<(), Halt> {
        let id = self.chart[self.prediction].nonterminal;
        let mut goal = self.goal(input.term);
        goal.term = input.choosing_before(&mut self.workspace.machine.heap, goal.term);
        let may_end_at = |vertex: Vertex| {
            let is_position = self.chart.vertices.pushback_at(vertex).is_none();
            match lookaheads.get(self.chart.position(vertex) as usize) {
                Some(&lookahead) if is_position => self.filter.lookahead(lookahead).can_end(id),
                _ => true,
            }
        };

        let max_cells = self.workspace.machine.limits.solution_cells();
        let mut keep = |heap: &mut Heap, residue: &[Term]| {
            // The goals that still wait are items of the derivation as they stand.
            let derivation = heap.new_list(residue, goal.derivation);
            input.visit_rests(heap, goal.rest, &mut |heap, rest| {
                // A right-recursive category can end after every word, each time with a larger tree.
                if rest.pushback.is_empty() && !may_end_at(rest.vertex) {
                    return;
                }
                let pushback = heap.new_list(&rest.pushback, Term::NIL);
                let terms = SolutionTerms { category: goal.category, derivation, pushback };
                let terms = terms.store(heap);
                found.cells += terms.size_in_a_list();
                found.solutions.push(Found { terms, end: rest.vertex, call: self.call });
            });
            if found.cells > max_cells { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };

        let Workspace { grammar, machine, host, .. } = &mut *self.workspace;
        let program = grammar.parsing_program();
        if let Err(mut stop) = machine.solve_with_residue(program, &**host, goal.term, &mut keep) {
            stop.place_at(span_of(&self.workspace.grammar, id));
            return Err(stop.into());
        }
        if found.cells > max_cells {
            return Err(exhausted_in(&self.workspace.grammar, id, Exhausted::Memory));
        }
        Ok(())
    }

    /// Builds the goal that runs the category's rules on `input`.
    fn goal(&mut self, input: Term) -> Goal {
        let must_read_everything = self.must_read_everything();
        let call = self.catalogue[self.call];
        let Workspace { grammar, machine, interner, .. } = &mut *self.workspace;
        let nonterminal = grammar.nonterminal(call.nonterminal);
        let heap = &mut machine.heap;

        let mut waiting = Constraints::default();
        let category = match call.inputs {
            Some(inputs) => waiting.instantiate(interner, heap, inputs),
            None => Term::atom(nonterminal.name),
        };
        let derivation = heap.new_variable();
        let rest = if must_read_everything { Term::NIL } else { heap.new_variable() };
        let rules = RecordedCall { category, derivation, input, rest }.goal(nonterminal, heap);
        Goal { term: waiting.as_goal_before(heap, rules), category, derivation, rest }
    }
}

/// A goal for the solver, and the terms in it that its solutions bind.
struct Goal {
    term: Term,
    category: Term,
    derivation: Term,
    /// What is left of the input.
    rest: Term,
}

/// A new phrase for the chart.
pub struct SolvedPhrase {
    pub solution: SolutionId,
    pub category: CategoryId,
    pub pushback: Vec<Pushback>,
    /// Where the input goes on, after the pushback.
    pub end: Vertex,
    /// The calls that have it as a solution.
    pub answers: Calls,
}

/// Stores the solutions of one prediction in the chart. Those with the same category and the same
/// daughters count once, at the best score.
pub struct SolutionRecorder {
    nonterminal: NonterminalId,
    /// How many solutions end at each vertex. One that is alone need not be compared with any.
    count_by_end: FxHashMap<Vertex, usize>,
    /// The different solutions so far.
    pub phrases: Vec<SolvedPhrase>,
    /// The indexes of those, by what tells them apart and by their ends.
    recorded: FxHashMap<(Interned, Vertex), usize>,
}

impl SolutionRecorder {
    /// A recorder for the solutions `found`, which are of this nonterminal.
    pub fn new(nonterminal: NonterminalId, found: &[Found]) -> SolutionRecorder {
        let mut count_by_end = FxHashMap::default();
        for solution in found {
            *count_by_end.entry(solution.end).or_insert(0) += 1;
        }
        SolutionRecorder {
            nonterminal,
            count_by_end,
            phrases: Vec::new(),
            recorded: FxHashMap::default(),
        }
    }

    /// Stores one solution. It becomes a new phrase, unless it is a duplicate.
    pub fn record(
        &mut self,
        found: Found,
        workspace: &mut Workspace,
        catalogue: &mut Catalogue,
        chart: &mut Chart,
    ) -> Result<(), Halt> {
        let grammar = workspace.grammar.clone();
        let placed = |limit| exhausted_in(&grammar, self.nonterminal, limit);
        workspace.reset_heap();
        let terms = SolutionTerms::load(&mut workspace.machine.heap, &found.terms);
        let mut summary =
            Summary::of(&workspace.grammar, &workspace.machine.heap, terms.derivation)?;
        if !workspace.settings.expand {
            summary.factor.log_preference = 0.0;
        }
        let solution =
            Solution { terms: found.terms, factor: catalogue.intern_factor(&summary.factor) };

        if self.count_by_end[&found.end] > 1 {
            let identity = summary.identity(workspace, terms).map_err(placed)?;
            let index = *self.recorded.entry((identity, found.end)).or_insert(self.phrases.len());
            if let Some(first) = self.phrases.get_mut(index) {
                if log_score(&summary.factor) > log_score(&catalogue[chart[first.solution].factor])
                {
                    chart.solutions[first.solution] = solution;
                }
                if first.answers.last() != Some(&found.call) {
                    first.answers.push(found.call);
                }
                return Ok(());
            }
        }

        let solution = chart.solutions.push(solution);
        let pushback = intern_pushback(workspace, catalogue, terms.pushback).map_err(placed)?;

        let mut cataloguer = Cataloguer::new(workspace, catalogue);
        let category = cataloguer.heap.dereference(terms.category);
        let waiting = summary.waiting.waiting_on(cataloguer.heap, &[category]);
        let open = waiting.to_term(cataloguer.heap);
        let terms = CategoryTerms { open, ..CategoryTerms::plain(category) };
        let category = cataloguer.category(self.nonterminal, terms).map_err(placed)?;
        let answers = Calls::from_slice(&[found.call]);
        self.phrases.push(SolvedPhrase { solution, category, pushback, end: found.end, answers });
        Ok(())
    }
}

fn log_score(factor: &Factor) -> f64 {
    factor.log_weight + factor.log_preference
}

/// The ids of the pushback symbols in a list.
fn intern_pushback(
    workspace: &mut Workspace,
    catalogue: &mut Catalogue,
    list: Term,
) -> Result<Vec<Pushback>, Exhausted> {
    let (items, _) = workspace.machine.heap.items(list);
    let mut symbols = Vec::new();
    for item in items {
        let heap = &mut workspace.machine.heap;
        let Some((id, category)) = pushback_category(&workspace.grammar, heap, item) else {
            symbols.push(Pushback::Word(workspace.token_of_term(item)?));
            continue;
        };
        let terms = CategoryTerms::plain(workspace.restrictor.without_outputs(heap, id, category));
        symbols
            .push(Pushback::Category(Cataloguer::new(workspace, catalogue).category(id, terms)?));
    }
    Ok(symbols)
}

/// What the chart needs to know of a derivation.
struct Summary {
    factor: Factor,
    /// The derivation's words and categories in pre-order, each after a tag, with `[]` where the
    /// daughters of a phrase end. It does not say which rules were used.
    daughters: Vec<Term>,
    waiting: Constraints,
}

/// The items of one phrase of a derivation that have not been looked at yet.
struct Unvisited {
    items: Term,
    /// The last step of the phrase's rule, at which a faulty weight is reported.
    pc: Pc,
}

impl Summary {
    const WORD_TAG: usize = 0;
    const WORDS_TAG: usize = 1;
    const PHRASE_TAG: usize = 2;

    fn of(grammar: &Grammar, heap: &Heap, derivation: Term) -> Result<Summary, Stop> {
        let mut factor = Factor::UNIT;
        let mut daughters = Vec::new();
        let mut waiting = Vec::new();

        let mut stack = vec![Unvisited { items: derivation, pc: Pc::default() }];
        while let Some(phrase) = stack.last_mut() {
            let Some([item, rest]) = heap.destructure(phrase.items, sym::CONS) else {
                daughters.push(Term::NIL);
                stack.pop();
                continue;
            };
            phrase.items = rest;
            match DerivationItem::of(heap, item) {
                Some(DerivationItem::Rule(rule)) => {
                    factor.log_weight += grammar.rule(rule).log_weight;
                    phrase.pc = grammar.rule(rule).last_step();
                }
                Some(DerivationItem::Weight(weight)) => {
                    factor.log_weight += grammar.log_weight_of(heap, weight, phrase.pc)?;
                }
                Some(DerivationItem::Choice { disjunction, index }) => {
                    let disjunction = &grammar.disjunctions[disjunction.0 as usize];
                    factor.log_preference += disjunction.disjuncts[index].log_preference;
                }
                Some(DerivationItem::Waiting(term)) => {
                    waiting.push(OpenDisjunction::waiting(term));
                }
                Some(DerivationItem::Word(word)) => {
                    // A token is the same word in whichever way its features were read.
                    let place = heap.feature(word, Symbol::new("index"));
                    let is_token = heap.feature(word, Symbol::new("word")).is_some();
                    let word = place.filter(|_| is_token).unwrap_or(word);
                    daughters.extend([Term::index(Self::WORD_TAG), word]);
                }
                Some(DerivationItem::Words { rest, .. }) => {
                    daughters.extend([Term::index(Self::WORDS_TAG), rest]);
                }
                Some(DerivationItem::Phrase { category, derivation, .. }) => {
                    daughters.extend([Term::index(Self::PHRASE_TAG), category]);
                    let pc = phrase.pc;
                    stack.push(Unvisited { items: derivation, pc });
                }
                _ => {}
            }
        }
        Ok(Summary { factor, daughters, waiting: waiting.into() })
    }

    /// Interns all that tells a solution from another.
    fn identity(
        &self,
        workspace: &mut Workspace,
        terms: SolutionTerms,
    ) -> Result<Interned, Exhausted> {
        let heap = &mut workspace.machine.heap;
        let mut roots = self.daughters.clone();
        roots.push(terms.category);
        let waiting = self.waiting.waiting_on(heap, &roots).to_term(heap);
        roots.extend([terms.pushback, waiting]);
        workspace.intern(&roots)
    }
}

/// Says that a limit was reached in the rules of a nonterminal.
pub fn exhausted_in(grammar: &Grammar, id: NonterminalId, limit: Exhausted) -> Halt {
    Stop::Exhausted { limit, span: Some(span_of(grammar, id)) }.into()
}

/// The first rule of a nonterminal, or else where it is first named.
fn span_of(grammar: &Grammar, id: NonterminalId) -> Span {
    let nonterminal = grammar.nonterminal(id);
    nonterminal.rules.first().map_or(nonterminal.span, |&rule| grammar.rule(rule).span)
}
