//! The last stage of reading out: from an analysis on the heap to a tree that owns its categories.
//!
//! The deferred goals are run, and lambda terms, sets and concatenations are worked out. Each
//! category is then written as the language writes it, with the disjunctions that are still open
//! written into it: `n{case: (nom | acc)}`.

mod signs;

use super::analysis::{Analysis, Shape};
use super::deferred::run_deferred_goals;
use super::queue::ParseQueue;
use super::reader::Readout;
use crate::chart::workspace::Workspace;
use crate::disjunction::{Packing, Strength, components, with_goals, without_goals};
use crate::forest::{Label, Tree};
use crate::logic::Stop;
use crate::semantics::Evaluator;
use crate::term::{Heap, Term};

/// What trying one parse takes from the budget, for each word up to `MAX_CHARGED_WORDS`. It ends
/// the search where goals drop one parse after another.
const COST_PER_WORD: u64 = 100;
const MAX_CHARGED_WORDS: u64 = 1000;

/// The tree of the next parse in the queue that holds, if there is one.
pub fn next_parse(readout: &mut Readout, queue: &mut ParseQueue) -> Result<Option<Tree>, Stop> {
    let charged_words = (readout.lattice.words.len() as u64 + 1).min(MAX_CHARGED_WORDS);
    while let Some(parse) = queue.pop(readout.forest) {
        readout.workspace.budget.spend(COST_PER_WORD * charged_words)?;
        if let Some(analysis) = readout.analyse(queue.ranking(), parse)?
            && let Some(tree) = build_tree(readout.workspace, analysis)?
        {
            return Ok(Some(tree));
        }
    }
    Ok(None)
}

/// Makes a tree of a parse or a reading. Gives `None` if a deferred goal drops it, or if its
/// disjunctions cannot all hold.
pub fn build_tree(workspace: &mut Workspace, mut analysis: Analysis) -> Result<Option<Tree>, Stop> {
    let Some(annotations) = run_deferred_goals(workspace, &mut analysis)? else { return Ok(None) };
    let Analysis { mut shape, mut terms, mut constraints, .. } = analysis;

    // A disjunct that a weaker check leaves alive would tie together what is independent.
    let heap = &mut workspace.machine.heap;
    let mut checker = shape.checker(&workspace.grammar, &mut workspace.budget);
    if !checker.check(heap, &mut constraints, Strength::Full)? {
        return Ok(None);
    }
    if workspace.grammar.signs.are_parsed() {
        signs::reshape(workspace, &mut shape, &mut terms);
    }
    let shows_types = workspace.grammar.types.is_some() && !workspace.grammar.signs.are_parsed();
    if shows_types {
        label_by_types(workspace, &mut shape, &terms);
    }

    let heap = &mut workspace.machine.heap;
    let is_packed = !constraints.open.is_empty();
    let mut packing = None;
    if is_packed {
        let components = components(heap, constraints.open);
        let shown = if workspace.settings.shows_daughters { &terms[..] } else { &terms[..1] };
        packing = Some(Packing::new(heap, components, shown));
    }
    write_categories(workspace, &shape, packing, &mut terms)?;

    let heap = &mut workspace.machine.heap;
    terms.push(heap.new_list(&annotations, Term::NIL));
    let snapshot = heap.snapshot();
    if shows_types {
        heap.shorten_typed_values_but(&terms, &spoken_of_by_goals(heap, &terms));
    }
    let terms = Some(heap.store(&terms));
    heap.rollback(snapshot);
    let tree = Tree { nodes: shape.nodes, terms, log_weight: shape.log_weight, is_packed };
    Ok(Some(if workspace.grammar.has_treebank_shape { tree.in_treebank_shape() } else { tree }))
}

/// The parts of some written categories that the goals beside them speak of.
fn spoken_of_by_goals(heap: &Heap, terms: &[Term]) -> Vec<Term> {
    let mut parts = Vec::new();
    for &term in terms {
        if let (category, Some(goals)) = without_goals(heap, term) {
            let in_category = heap.reachable_parts(&[category]);
            parts.extend(heap.unknowns(&[goals]).into_iter().filter(|it| in_category.contains(it)));
        }
    }
    parts
}

/// Calls each phrase whose category is a type by the type that it has come to have.
fn label_by_types(workspace: &Workspace, shape: &mut Shape, terms: &[Term]) {
    for (index, node) in shape.nodes.iter_mut().enumerate() {
        let nonterminal = shape.nonterminals[index].map(|id| workspace.grammar.nonterminal(id));
        let heap = &workspace.machine.heap;
        if let Some(name) = nonterminal.and_then(|it| it.type_name(heap, terms[index])) {
            node.label = Label::Phrase(name);
        }
    }
}

/// Replaces each category among `terms` by its written form. `packing` has the open disjunctions.
fn write_categories(
    workspace: &mut Workspace,
    shape: &Shape,
    mut packing: Option<Packing>,
    terms: &mut [Term],
) -> Result<(), Stop> {
    let Workspace { grammar, settings, machine, budget, interner, .. } = workspace;
    let heap = &mut machine.heap;
    let mut checker = shape.checker(grammar, budget);
    let mut evaluator = grammar.has_semantics.then(Evaluator::default);
    if let Some(evaluator) = &mut evaluator {
        evaluator.name_free_variables(heap, terms[0]);
    }
    let writes_daughters = settings.shows_daughters || evaluator.is_some();

    // Daughters go first, since their semantics are parts of their mothers'.
    for (node, term) in terms.iter_mut().enumerate().rev() {
        let Some(id) = shape.nonterminals[node] else { continue };
        let nonterminal = grammar.nonterminal(id);
        if node > 0 && !writes_daughters {
            *term =
                Term::atom(nonterminal.type_name(heap, *term).unwrap_or(nonterminal.plain_name));
            continue;
        }

        // What cannot be written inside the category is written as goals after it.
        let (mut category, goals) = match &mut packing {
            Some(packing) => packing.show(&mut checker, heap, interner, *term)?,
            None => (*term, None),
        };
        if let Some(evaluator) = &mut evaluator {
            category = evaluator.evaluate(heap, category).map_err(Stop::Reported)?;
        }
        *term = nonterminal.written(heap, category);
        if let Some(goals) = goals {
            *term = with_goals(heap, *term, goals);
        }
    }
    Ok(())
}
