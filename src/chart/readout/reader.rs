//! Walking one derivation of the forest, to build its analysis.
//!
//! Nodes are added on the way down, so that they lie in pre-order, and a node's rule is applied on
//! the way up, when its daughters have their categories. A tree can be as deep as the sentence is
//! long, so the walk keeps a stack of tasks instead of recursing.

use smallvec::SmallVec;

use super::analysis::Analysis;
use super::graft::Grafter;
use super::replay::{Daughter, Replay, Scratch};
use super::ways::Application;
use crate::chart::automaton::{Automaton, CompletedId};
use crate::chart::earley::{Chart, ForestStep, SolutionTerms};
use crate::chart::workspace::Workspace;
use crate::corpus::Lattice;
use crate::disjunction::{Changes, Strength};
use crate::forest::{Derivation, Forest, NodeKind, Ranking, Subderivation};
use crate::grammar::{Grammar, Start};
use crate::logic::Stop;
use crate::term::Term;
use crate::text::Exhausted;

/// A sentence that has been parsed, with all that is needed to read its parses out.
pub struct Readout<'a> {
    pub workspace: &'a mut Workspace,
    pub automaton: &'a Automaton,
    pub chart: &'a Chart,
    pub forest: &'a Forest,
    pub lattice: &'a Lattice,
    pub start: &'a Start,
}

impl Readout<'_> {
    /// Empties the heap, and builds on it the parse that a derivation of the root stands for. Gives
    /// `None` if the parse does not hold after all, once its outputs are in.
    pub fn analyse(
        &mut self,
        ranking: &Ranking,
        parse: Derivation,
    ) -> Result<Option<Analysis>, Stop> {
        let grammar = self.workspace.grammar.clone();
        self.workspace.reset_heap();
        let reader = Reader {
            grammar: &grammar,
            ranking,
            analysis: Analysis::for_words(self.lattice.end as usize),
            tasks: Vec::with_capacity(32),
            daughters: Vec::new(),
            scratch: Scratch::default(),
            readout: self,
        };
        match reader.read(parse)? {
            Some(analysis) => self.fit_to_start(analysis),
            None => Ok(None),
        }
    }

    /// Unifies the root of an analysis with the start category. Gives `None` if they clash.
    pub(super) fn fit_to_start(
        &mut self,
        mut analysis: Analysis,
    ) -> Result<Option<Analysis>, Stop> {
        let grammar = &self.workspace.grammar;
        let heap = &mut self.workspace.machine.heap;
        // A suspension that is ready by now was woken on the chart, as one of several alike.
        let woken = analysis.constraints.ready(heap);
        analysis.constraints.apply(heap, &Changes { woken, added: Vec::new() });

        let start = grammar.nonterminal(self.start.nonterminal);
        let wanted =
            start.instantiate(&self.start.description, heap, &mut analysis.constraints.open);
        if !heap.unify(analysis.root(), wanted) {
            return Ok(None);
        }
        let mut checker = analysis.shape.checker(grammar, &mut self.workspace.budget);
        let holds = checker.check(heap, &mut analysis.constraints, Strength::Shallow)?;
        Ok(holds.then_some(analysis))
    }
}

/// Something that the walk has still to do.
enum Task {
    /// Add the node for a derivation, as the next daughter of the node `mother`.
    Enter { derivation: Subderivation, mother: Option<usize> },
    /// Give `node` its category, by applying its rule to its daughters.
    Apply { node: usize, application: Application },
}

/// The state of the walk.
struct Reader<'a, 'r> {
    readout: &'a mut Readout<'r>,
    grammar: &'a Grammar,
    ranking: &'a Ranking,
    analysis: Analysis,
    /// The next task is last.
    tasks: Vec<Task>,
    /// Scratch space for applying a rule.
    daughters: Vec<Daughter>,
    scratch: Scratch,
}

impl Reader<'_, '_> {
    fn read(mut self, parse: Derivation) -> Result<Option<Analysis>, Exhausted> {
        let Some(derivation) = parse.previous(self.readout.forest) else { return Ok(None) };
        self.tasks.push(Task::Enter { derivation, mother: None });

        while let Some(task) = self.tasks.pop() {
            let holds = match task {
                Task::Enter { derivation, mother } => self.enter(derivation, mother),
                Task::Apply { node, application } => self.apply(node, &application)?,
            };
            if !holds {
                return Ok(None);
            }
        }
        Ok(Some(self.analysis))
    }

    /// Adds the node for a word or a phrase. Returns `false` if it is not there to be read.
    fn enter(&mut self, derivation: Subderivation, mother: Option<usize>) -> bool {
        let Readout { forest, lattice, chart, .. } = *self.readout;
        let Some(choice) = self.ranking.found(derivation.node, derivation.index) else {
            return false;
        };
        let edge = choice.edge(forest);
        self.analysis.shape.log_weight += edge.log_weight;

        let kind = forest.node(derivation.node).kind;
        match (kind, ForestStep::of(kind, edge)) {
            (NodeKind::Word(index), ForestStep::Word(token)) => {
                let text = lattice.text(&lattice.words[index as usize]).into();
                let open = &mut self.analysis.constraints.open;
                let word = self.readout.workspace.token_with_choices(token, open);
                self.analysis.add_input_word(text, word, mother);
            }
            (NodeKind::Phrase { nonterminal, .. }, ForestStep::Completed(item)) => {
                let node = self.analysis.add_phrase(self.grammar, nonterminal, Term::NIL, mother);
                self.plan_application(node, item, choice);
            }
            (NodeKind::Phrase { nonterminal, .. }, ForestStep::Solved(solution)) => {
                let heap = &mut self.readout.workspace.machine.heap;
                let terms = SolutionTerms::load(heap, &chart[solution].terms);
                let node =
                    self.analysis.add_phrase(self.grammar, nonterminal, terms.category, mother);
                self.grafter().add_solution(node, terms);
            }
            // A symbol that was pushed back is taken in full from the rule that left it.
            _ => {
                let Some(symbol) = self.analysis.pushback.pop_front() else { return false };
                self.grafter().add_pushback_symbol(symbol, mother);
            }
        }
        true
    }

    fn grafter(&mut self) -> Grafter<'_> {
        let heap = &mut self.readout.workspace.machine.heap;
        Grafter::new(self.grammar, heap, self.readout.lattice, &mut self.analysis)
    }

    /// Plans to enter the daughters of `node`, and then to apply its rule. `phrase` is the node's
    /// derivation, which ends with the completed item `item`.
    fn plan_application(&mut self, node: usize, item: CompletedId, phrase: Derivation) {
        let forest = self.readout.forest;
        let mut transitions = SmallVec::new();
        let mut daughters = SmallVec::<[Subderivation; 4]>::new();

        // The dotted nodes lead from the last daughter back to the first.
        let mut dotted = phrase.previous(forest);
        while let Some(choice) = dotted.and_then(|it| self.ranking.found(it.node, it.index)) {
            let edge = choice.edge(forest);
            self.analysis.shape.log_weight += edge.log_weight;
            if let ForestStep::Transition(transition) = ForestStep::of(NodeKind::Dotted, edge) {
                transitions.push(transition);
            }
            daughters.extend(choice.daughter(forest));
            dotted = choice.previous(forest);
        }
        transitions.reverse();

        let application = Application { transitions, item };
        self.analysis.shape.nodes[node].rule = Some(application.rule(self.readout.automaton));
        let enter = |derivation| Task::Enter { derivation, mother: Some(node) };
        self.tasks.push(Task::Apply { node, application });
        self.tasks.extend(daughters.into_iter().map(enter));
    }

    /// Gives `node` its category. Returns `false` if its rule does not apply after all.
    fn apply(&mut self, node: usize, application: &Application) -> Result<bool, Exhausted> {
        let workspace = &mut *self.readout.workspace;
        let analysis = &mut self.analysis;
        workspace.budget.clock.check()?;
        analysis.end_phrase(node);

        let nodes = &analysis.shape.nodes;
        self.daughters.clear();
        for &child in &nodes[node].children {
            self.daughters
                .push(Daughter { term: analysis.terms[child], end: nodes[child].words.end });
        }
        let mut replay = Replay {
            grammar: self.grammar,
            workspace,
            automaton: self.readout.automaton,
            constraints: &mut analysis.constraints,
            extra_disjunctions: &mut analysis.shape.extra_disjunctions,
            application,
            daughters: &self.daughters,
            start: nodes[node].words.start,
        };
        let Some(applied) = replay.apply(&mut self.scratch)? else { return Ok(false) };

        analysis.terms[node] = applied.mother;
        if applied.later != Term::NIL {
            analysis.later.push(applied.later);
        }
        if applied.pushback != Term::NIL {
            let (symbols, _) = workspace.machine.heap.items(applied.pushback);
            analysis.push_back(&symbols);
        }
        Ok(true)
    }
}
