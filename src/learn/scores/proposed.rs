//! Brings the parses that are to be scored into line with the gold trees.

use crate::corpus::formats::penn::Treebank;
use crate::corpus::treebank::{Leaf, Phrase, Tree, escape};
use crate::forest::{self, Label};
use crate::text::Diagnostic;

/// A parse of a gold tree's words, as a treebank would have it. A category that has only a word
/// below it is that word's tag, and empty phrases are left out.
pub fn as_treebank_tree(parse: &forest::Tree, gold: &Tree) -> Tree {
    let leaves = gold.leaves.iter().map(|leaf| Leaf { tag: None, ..*leaf }).collect();
    let mut tree = Tree { leaves, phrases: Vec::new() };
    for node in parse.nodes.iter().filter(|node| !node.words.is_empty()) {
        let Label::Phrase(label) = node.label else { continue };
        if let [only] = node.children[..]
            && let Label::Word(_) = parse.nodes[only].label
        {
            tree.leaves[node.words.start].tag = Some(label);
        } else {
            tree.phrases.push(Phrase { label: Some(label), leaves: node.words.clone() });
        }
    }
    tree
}

/// The parses of the `wanted` gold trees, from a file that has either just those or all. If it has
/// too few, each of its blank lines stands for a sentence with no parse, as in evalb.
pub fn align<'a>(
    parses: &'a Treebank,
    gold: &Treebank,
    wanted: &[usize],
) -> Result<Vec<&'a Tree>, Diagnostic> {
    static NO_PARSE: Tree = Tree { leaves: Vec::new(), phrases: Vec::new() };
    let is_right_count = |count: usize| count == wanted.len() || count == gold.trees.len();
    let mut lines = parses.by_line();
    if is_right_count(parses.trees.len()) || !is_right_count(lines.len()) {
        lines.retain(Option::is_some);
    }

    let has_only_wanted = lines.len() == wanted.len();
    let mut aligned = Vec::new();
    for (position, &gold_index) in wanted.iter().enumerate() {
        let Some(&line) = lines.get(if has_only_wanted { position } else { gold_index }) else {
            break;
        };
        let Some(index) = line else {
            aligned.push(&NO_PARSE);
            continue;
        };
        let parse = &parses.trees[index];
        if !is_comparable(&gold.trees[gold_index], parse) {
            let hint =
                "the files must have the same sentences in the same order, with () for no parse";
            return Err(Diagnostic::error("a parse has other words than its gold tree")
                .label(parses.place(index), "this parse")
                .label(gold.place(gold_index), "its gold tree")
                .hint(hint));
        }
        aligned.push(parse);
    }

    if !is_right_count(lines.len()) {
        let size = |file: &Treebank| format!("{} has {}", file.name(), file.trees.len());
        let message = format!("the numbers of trees differ: {}, {}", size(parses), size(gold));
        return Err(Diagnostic::error(message));
    }
    Ok(aligned)
}

/// Whether `proposed` has the same words as `gold`, or stands for "no parse".
fn is_comparable(gold: &Tree, proposed: &Tree) -> bool {
    let spelling = |leaf: &Leaf| escape(leaf.word.name());
    proposed.leaves.is_empty()
        || gold.leaves.iter().map(spelling).eq(proposed.leaves.iter().map(spelling))
}
