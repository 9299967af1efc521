//! Gives the tree of a grammar of signs the shape that its writer knows.
//!
//! The words that stand for affixes are left out. Each sign is shown as its structure, and is called
//! by its label, or else by the name of its rule or entry.

use crate::chart::readout::analysis::Shape;
use crate::chart::workspace::Workspace;
use crate::forest::Label;
use crate::term::{Tag, Term};

/// `terms` has the category or the word of each node.
pub fn reshape(workspace: &mut Workspace, shape: &mut Shape, terms: &mut Vec<Term>) {
    let Workspace { grammar, machine, settings, .. } = workspace;
    let heap = &mut machine.heap;

    // An affix is the last daughter of the rule that it belongs to.
    let mut is_affix = vec![false; terms.len()];
    for (index, node) in shape.nodes.iter_mut().enumerate() {
        let Some(instance) = node.rule.and_then(|rule| grammar.signs.instance_of(rule)) else {
            continue;
        };
        if grammar.signs.spelling.rules.contains_key(&instance.name)
            && let Some(&last) = node.children.last()
            && heap.dereference(terms[last]).is(Tag::String)
        {
            is_affix[last] = true;
        }

        shape.nonterminals[index] = None;
        let sign = heap.argument(heap.dereference(terms[index]), 1);
        let label =
            if settings.shows_daughters { grammar.signs.label_of(heap, sign) } else { None };
        node.label = Label::Phrase(label.unwrap_or(instance.name));
        terms[index] = sign;
    }
    leave_out(&is_affix, shape, terms);
}

/// Takes some words out of a tree, and numbers the nodes and the words anew.
fn leave_out(is_left_out: &[bool], shape: &mut Shape, terms: &mut Vec<Term>) {
    let left_out: Vec<usize> = (0..terms.len()).filter(|&index| is_left_out[index]).collect();
    let positions: Vec<usize> = left_out.iter().map(|&at| shape.nodes[at].words.start).collect();
    let renumbered =
        |number: usize, gone: &[usize]| number - gone.partition_point(|&it| it < number);

    for node in &mut shape.nodes {
        node.words =
            renumbered(node.words.start, &positions)..renumbered(node.words.end, &positions);
        node.children.retain(|child| !is_left_out[*child]);
        for child in &mut node.children {
            *child = renumbered(*child, &left_out);
        }
    }
    for &index in left_out.iter().rev() {
        shape.nodes.remove(index);
        shape.nonterminals.remove(index);
        terms.remove(index);
    }
}
