//! Turning one parse into answers for `'$chart'/5`.
//!
//! The solver knows nothing of disjunctions, so a parse gives one answer for each way of deciding
//! those in its category. A parse as `n{case: (nom | acc)}` gives two. Exclusions stay open, and go
//! to the solver as goals.

use crate::chart::earley::ForestStep;
use crate::chart::engine::Engine;
use crate::chart::readout::{Analysis, ParseQueue, PrologOrder, run_deferred_goals};
use crate::chart::workspace::Workspace;
use crate::disjunction::Constraints;
use crate::forest::{Derivation, NodeKind};
use crate::grammar::{DerivationItem, Grammar};
use crate::logic::{Machine, Stop};
use crate::semantics::Evaluator;
use crate::term::{Heap, Stored, Symbol, Term, sym};
use crate::text::{Diagnostic, Exhausted};

/// The number of arguments of `'$chart'`. An answer has one root for each.
pub const ARITY: usize = 5;

/// The calling goal is charged this many inferences for each node of a parse.
const INFERENCES_PER_NODE: u64 = 10;

/// How many answers fit into a megabyte, at about a kilobyte each.
const ANSWERS_PER_MB: usize = 1 << 10;

/// What the caller wants to know of each parse.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Category,
    CategoryAndTree,
}

/// The answers that one parse gives.
#[derive(Default)]
pub struct ParseAnswers {
    /// The parse's key for Prolog's order, if that was asked for.
    pub prolog_order: Vec<usize>,
    pub answers: Vec<Stored>,
}

impl ParseAnswers {
    /// Reads a parse out of an engine's forest. The work is charged to `caller`, the machine that
    /// runs the calling goal, and what the parse's goals write goes there too.
    pub fn read(
        engine: &mut Engine,
        queue: &ParseQueue,
        parse: Derivation,
        order: PrologOrder,
        wanted: Wanted,
        caller: &mut Machine,
    ) -> Result<ParseAnswers, Stop> {
        let accepting_step = ForestStep::of(NodeKind::Root, parse.edge(engine.forest()));
        let ForestStep::Accept { end } = accepting_step else { return Ok(ParseAnswers::default()) };
        let Some(mut analysis) = engine.readout().analyse(queue.ranking(), parse, order)? else {
            return Ok(ParseAnswers::default());
        };
        caller.spend(INFERENCES_PER_NODE * analysis.terms.len() as u64)?;

        let workspace = engine.workspace_mut();
        let holds = run_deferred_goals(workspace, &mut analysis)?.is_some();
        caller.write_output(&std::mem::take(&mut workspace.machine.output))?;

        let mut answers = Vec::new();
        if holds {
            answers = answers_of(workspace, &analysis, end, wanted)?;
        }
        Ok(ParseAnswers { prolog_order: analysis.prolog_order, answers })
    }
}

/// One answer for each way of deciding the category of an analysis that has read `word_count`
/// words.
fn answers_of(
    workspace: &mut Workspace,
    analysis: &Analysis,
    word_count: u32,
    wanted: Wanted,
) -> Result<Vec<Stored>, Stop> {
    let Workspace { grammar, machine, budget, .. } = workspace;
    let max_answers = machine.limits.memory_mb.saturating_mul(ANSWERS_PER_MB);
    let heap = &mut machine.heap;

    let derivation = (wanted == Wanted::CategoryAndTree).then(|| derivation_of(heap, analysis));
    let pushback: Vec<Term> = analysis.pushback.iter().copied().collect();
    let pushback = heap.new_list(&pushback, Term::NIL);
    let rest = heap.new_compound(sym::MINUS, &[Term::index(word_count as usize), pushback]);
    let builder = AnswerBuilder { grammar, analysis, derivation, rest };

    let mut answers = Vec::new();
    let mut fault = None;
    let mut keep = |heap: &mut Heap, decided: &Constraints| {
        match builder.build(heap, decided) {
            Ok(answer) => answers.push(answer),
            Err(error) => fault = Some(error),
        }
        answers.len() < max_answers
    };
    let mut checker = analysis.shape.checker(grammar, budget);
    if !checker.split(heap, &analysis.constraints, &[analysis.root()], &mut keep)? {
        return Err(Exhausted::Memory.into());
    }
    match fault {
        Some(error) => Err(Stop::Reported(error)),
        None => Ok(answers),
    }
}

/// What the answers of one parse have in common.
struct AnswerBuilder<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    /// The list of the root's derivation items, if the caller wants the tree.
    derivation: Option<Term>,
    /// The term `Count-Pushback`.
    rest: Term,
}

impl AnswerBuilder<'_> {
    /// The answer for the choices that hold on the heap now. It fails if the category's semantics
    /// cannot be worked out.
    fn build(&self, heap: &mut Heap, decided: &Constraints) -> Result<Stored, Diagnostic> {
        let mut category = self.analysis.root();
        let exclusions = decided.exclusions_on(heap, &[category]);
        let tree = match self.derivation {
            Some(derivation) => self.tree(heap, derivation, decided, &exclusions),
            None => heap.new_variable(),
        };

        let goals = exclusions.exclusions(heap);
        let goals = heap.new_list(&goals, Term::NIL);
        let rest = heap.new_compound(sym::MINUS, &[self.rest, goals]);
        if self.grammar.has_semantics {
            category = Evaluator::default().evaluate(heap, category)?;
        }

        // New variables stand for the two arguments that are only inputs.
        let nonterminal = heap.new_variable();
        let input = heap.new_variable();
        let roots: [Term; ARITY] = [nonterminal, category, tree, input, rest];
        Ok(heap.store(&roots))
    }

    /// The term `tree(Items)`, whose items are the choices, the exclusions and then `derivation`.
    fn tree(
        &self,
        heap: &mut Heap,
        derivation: Term,
        decided: &Constraints,
        exclusions: &Constraints,
    ) -> Term {
        let extra_disjunctions = &self.analysis.shape.extra_disjunctions;
        let choices = decided.choices_as_written(&self.grammar.disjunctions, extra_disjunctions);
        let items = DerivationItem::of_choices(heap, &choices, exclusions);
        let items = heap.new_list(&items, derivation);
        heap.new_compound(Symbol::new("tree"), &[items])
    }
}

/// The derivation of the root, as the rules would have recorded it if the solver had run them.
fn derivation_of(heap: &mut Heap, analysis: &Analysis) -> Term {
    let Analysis { shape, terms, .. } = analysis;
    let mut derivations = vec![Term::NIL; terms.len()];
    // The nodes are in pre-order, so this meets daughters before their mothers.
    for (index, node) in shape.nodes.iter().enumerate().rev() {
        let mut items = Vec::new();
        if let Some(rule) = node.rule {
            items.push(heap.new_compound(sym::RULE_USED, &[Term::index(rule.index())]));
        }
        if node.is_pushback {
            items.push(Term::atom(sym::PENDING));
        }
        for &child in &node.children {
            items.push(match shape.nonterminals[child] {
                Some(id) => {
                    let arguments = [Term::index(id.index()), terms[child], derivations[child]];
                    heap.new_compound(sym::NODE, &arguments)
                }
                None => heap.new_compound(sym::WORD, &[terms[child]]),
            });
        }
        derivations[index] = heap.new_list(&items, Term::NIL);
    }
    derivations[0]
}
