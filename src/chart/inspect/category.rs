//! Showing a category just as the chart has it.
//!
//! Unlike a node of a parse, it has no outputs, and nothing that a mother could have added to it.

use crate::chart::automaton::ChartCategory;
use crate::chart::readout::{Analysis, build_tree};
use crate::chart::workspace::Workspace;
use crate::forest::Tree;
use crate::logic::Stop;

/// A category of the chart, as a tree of one node. Gives `None` if its disjunctions cannot all
/// hold, which a weak check may not have found.
pub fn category_tree(
    workspace: &mut Workspace,
    category: ChartCategory,
) -> Result<Option<Tree>, Stop> {
    workspace.renew_budgets();
    workspace.reset_heap();
    let terms = category.instantiate(workspace);

    let mut analysis = Analysis::default();
    analysis.add_phrase(&workspace.grammar, category.nonterminal, terms.category, None);
    analysis.constraints.add_term(&mut workspace.machine.heap, terms.open);

    // The node keeps the chart's own name, even where parses are shown in a treebank's shape.
    let nodes = analysis.shape.nodes.clone();
    Ok(build_tree(workspace, analysis)?.map(|tree| Tree { nodes, ..tree }))
}
