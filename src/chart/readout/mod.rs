//! Reading one parse out of the forest: its shape, and its categories in full.

pub mod cases;
pub mod deferred;
pub mod expand;
pub mod graft;
pub mod replay;
pub mod resplit;
pub mod show;
pub mod uses;

use std::collections::VecDeque;

use super::automaton::{Automaton, NONE, indexes};
use super::earley::edges::{FLAG, PENDING_STEP};
use super::parser::Parser;
use super::readout::replay::{Application, Daughter, Replay, Scratch};
use crate::disjunction::{Checker, Constraints, Disjunction, Strength};
use crate::forest::{Choice, Forest, Label, NodeId, NodeKind, Ranking, TreeNode};
use crate::grammar::{Grammar, NonterminalId, RuleId};
use crate::logic::Stop;
use crate::term::Term;
use crate::text::Exhausted;

/// The nodes of a parse, without their terms.
#[derive(Clone, Default)]
pub struct Shape {
    pub nodes: Vec<TreeNode>,
    /// For each node that is a phrase.
    pub nonterminals: Vec<Option<NonterminalId>>,
    pub log_weight: f64,
    pub extra_disjunctions: Vec<Disjunction>,
}

/// A parse on the heap.
#[derive(Default)]
pub struct Analysis {
    pub shape: Shape,
    /// Each node's category or word.
    pub terms: Vec<Term>,
    /// Lists of `&(Goal, Step)` and `'$annotation'(Term, Step)`, daughters' before their mother's.
    pub later: Vec<Term>,
    /// What is left in front of the rest of the input.
    pub pending: VecDeque<Term>,
    pub constraints: Constraints,
    /// The steps and solutions in the order in which Prolog would have chosen them.
    pub prolog_order: Vec<u32>,
    /// The number of words so far.
    pub words: usize,
}

enum Task {
    /// A forest node's derivation, and its mother in the tree.
    Enter((NodeId, u32), Option<usize>),
    Apply(usize, Application),
    Note(u32),
}

/// The state of reading one parse out.
struct Reader<'a> {
    grammar: &'a Grammar,
    automaton: &'a mut Automaton,
    forest: &'a Forest,
    ranking: &'a Ranking,
    analysis: Analysis,
    tasks: Vec<Task>,
    daughters: Vec<Daughter>,
    scratch: Scratch,
}

impl Analysis {
    /// With room for a usual tree over this many words.
    fn for_words(count: usize) -> Analysis {
        let (mut analysis, nodes) = (Analysis::default(), 4 * count);
        analysis.shape.nodes.reserve(nodes);
        analysis.shape.nonterminals.reserve(nodes);
        analysis.terms.reserve(nodes);
        analysis
    }

    #[inline]
    pub fn add(
        &mut self,
        label: Label,
        nonterminal: Option<NonterminalId>,
        term: Term,
        mother: Option<usize>,
        is_pending: bool,
    ) -> usize {
        let (index, start) = (self.terms.len(), self.words);
        self.words += usize::from(nonterminal.is_none() && !is_pending);
        self.shape.nodes.push(TreeNode {
            label,
            children: Default::default(),
            words: start..self.words,
            rule: None,
            is_pending,
        });
        self.shape.nonterminals.push(nonterminal);
        self.terms.push(term);
        mother.into_iter().for_each(|mother| self.shape.nodes[mother].children.push(index));
        index
    }
}

impl Parser {
    /// Builds the parse that `root` stands for on the heap. `None` if it does not hold after all.
    pub(super) fn analyse(
        &mut self,
        ranking: &Ranking,
        root: Choice,
        with_order: bool,
    ) -> Result<Option<Analysis>, Stop> {
        let Parser { automaton, forest, lattice, chart, target, .. } = self;
        let grammar = &*automaton.grammar.clone();
        automaton.interner.reset(&mut automaton.machine.heap);
        let mut reader = Reader {
            grammar,
            automaton,
            forest,
            ranking,
            analysis: Analysis::for_words((lattice.end as usize).min(64)),
            tasks: Vec::with_capacity(32),
            daughters: Vec::new(),
            scratch: Scratch::default(),
        };
        reader.tasks.extend(root.tail(forest, 0).map(|phrase| Task::Enter(phrase, None)));
        while let Some(task) = reader.tasks.pop() {
            let ((node, index), mother) = match task {
                Task::Enter(derivation, mother) => (derivation, mother),
                Task::Note(step) => {
                    reader.analysis.prolog_order.push(step);
                    continue;
                }
                Task::Apply(at, application) if reader.apply(at, &application)? => continue,
                Task::Apply(..) => return Ok(None),
            };
            let Some(choice) = ranking.found(node, index) else { return Ok(None) };
            let (Reader { automaton, analysis, .. }, edge) = (&mut reader, choice.edge(forest));
            analysis.shape.log_weight += edge.log_weight;
            match forest.node(node).kind {
                NodeKind::Word(word) => {
                    let label = Label::Word(lattice.text(&lattice.words[word as usize]).into());
                    analysis.add(label, None, automaton.token_value(edge.step), mother, false);
                }
                NodeKind::Phrase { nonterminal, .. } if edge.step != PENDING_STEP => {
                    let label = Label::Phrase(grammar.nonterminal(nonterminal).name);
                    let at = analysis.add(label, Some(nonterminal), Term::NIL, mother, false);
                    if let Some(rule) = edge.rule {
                        reader.enter_rule(at, rule, choice, with_order);
                        continue;
                    }
                    let solution = &chart.solutions.found[(edge.step & !FLAG) as usize].0;
                    let roots = automaton.machine.heap.load_roots(solution, 3).to_vec();
                    analysis.terms[at] = roots[0];
                    automaton.graft(analysis, at, roots[1], roots[2]);
                }
                _ => {
                    let Some(symbol) = analysis.pending.pop_front() else { return Ok(None) };
                    automaton.add_symbol(analysis, symbol, mother, true);
                }
            }
        }
        let Reader { automaton: Automaton { machine, budget, .. }, mut analysis, .. } = reader;
        let (heap, Analysis { shape, terms, constraints, .. }) = (&mut machine.heap, &mut analysis);
        let start = grammar.nonterminal(target.nonterminal);
        let wanted = start.instantiate(&target.description, heap, &mut constraints.open);
        let mut checker = Checker::new(&grammar.disjunctions, &shape.extra_disjunctions, budget);
        let holds =
            heap.unify(terms[0], wanted) && checker.check(heap, constraints, Strength::Shallow)?;
        Ok(holds.then_some(analysis))
    }
}

impl Reader<'_> {
    /// Plans to enter the daughters of the node `at`, and then to apply its rule.
    fn enter_rule(&mut self, at: usize, rule: RuleId, choice: Choice, with_order: bool) {
        let (forest, first_task) = (self.forest, self.tasks.len());
        let last = choice.edge(forest).step;
        let mut application = Application { rule, transitions: Default::default(), last };
        self.analysis.shape.nodes[at].rule = Some(rule);
        self.tasks.push(Task::Note(NONE));
        let mut dotted = choice.tail(forest, 0);
        while let Some(choice) = dotted.and_then(|(node, index)| self.ranking.found(node, index)) {
            self.analysis.shape.log_weight += choice.edge(forest).log_weight;
            application.transitions.push(choice.edge(forest).step);
            if let Some(daughter) = choice.tail(forest, 1) {
                self.tasks.push(Task::Enter(daughter, Some(at)));
            }
            dotted = choice.tail(forest, 0);
        }
        application.transitions.reverse();
        if with_order {
            self.note_steps(&application, first_task + 1);
        }
        self.tasks[first_task] = Task::Apply(at, application);
    }

    /// Puts an application's steps between the tasks for its daughters, which start at `first`.
    fn note_steps(&mut self, application: &Application, first: usize) {
        self.analysis.prolog_order.push(self.grammar.rule(application.rule).start);
        let (mut daughters, mut inside) = (self.tasks.split_off(first), Vec::new());
        for trace in self.automaton.ways(application, 1).into_iter().flatten() {
            if trace.pc != NONE {
                inside.push(Task::Note(trace.pc));
                inside.extend(daughters.pop());
            }
            for event in &self.automaton.events[indexes(&trace.events)] {
                let solution = event.solution.as_ref().map_or(0, |solution| solution.0 as u32);
                inside.extend([event.pc, solution].map(Task::Note));
            }
        }
        self.tasks.extend(inside.into_iter().rev().chain(daughters));
    }

    /// Gives the node `at` its category. `false` if its rule does not apply after all.
    fn apply(&mut self, at: usize, application: &Application) -> Result<bool, Exhausted> {
        let Reader { grammar, automaton, analysis, daughters, scratch, .. } = self;
        let Analysis { shape: Shape { nodes, extra_disjunctions, .. }, terms, constraints, .. } =
            analysis;
        automaton.budget.clock.check()?;
        nodes[at].words.end = analysis.words;
        daughters.clear();
        daughters
            .extend(nodes[at].children.iter().map(|&child| (terms[child], nodes[child].words.end)));
        let mut replay = Replay { grammar, automaton, constraints, extra_disjunctions };
        let applied = replay.apply(application, daughters, nodes[at].words.start, scratch)?;
        let Some(applied) = applied else { return Ok(false) };
        terms[at] = applied.mother;
        if applied.later != Term::NIL {
            analysis.later.push(applied.later);
        }
        if applied.pending != Term::NIL {
            let symbols = automaton.machine.heap.items(applied.pending).0;
            symbols.into_iter().rev().for_each(|symbol| analysis.pending.push_front(symbol));
        }
        Ok(true)
    }
}
