//! Splits a treebank's categories by their context, after Johnson (1998) and Klein and Manning
//! (2003). Nothing here knows a language or a tag set.
//!
//! `NP^S-SBJ+PRP/1` is an NP under an S, with the function tag SBJ and the mark PRP, at the top of
//! a chain of one unary rule. Counting the chain leaves the grammar with no unary cycle.

use std::fmt::Write;

use super::corpus::{Corpus, tally};
use super::options::PcfgOptions;
use crate::term::Symbol;

/// How much of a node's context goes into its name.
#[derive(Clone, Copy)]
struct Detail {
    ancestors: usize,
    /// Whether the function tags and the mark do.
    has_splits: bool,
}

/// Each node's category in the grammar.
pub fn of_nodes(corpus: &Corpus, options: PcfgOptions) -> Vec<Symbol> {
    let chains = if options.splits { unary_chains(corpus) } else { vec![0; corpus.nodes.len()] };
    let full = Detail { ancestors: options.vertical.saturating_sub(1), has_splits: options.splits };
    let mut names: Vec<Symbol> =
        (0..corpus.nodes.len()).map(|index| name(corpus, index, full, chains[index])).collect();
    if !options.smoothing {
        return names;
    }

    // A rare name loses its ancestors. If it is still rare, a phrase loses its splits too.
    for phrases_keep_splits in [true, false] {
        let counts = tally(names.iter().copied());
        for (index, node) in corpus.nodes.iter().enumerate() {
            if counts[&names[index]] < corpus.min_count() {
                let has_splits = options.splits && (phrases_keep_splits || node.is_tag());
                names[index] =
                    name(corpus, index, Detail { ancestors: 0, has_splits }, chains[index]);
            }
        }
    }
    names
}

/// For each node, the number of unary rules in a row below it.
fn unary_chains(corpus: &Corpus) -> Vec<usize> {
    let mut chains = vec![0; corpus.nodes.len()];
    for (index, node) in corpus.nodes.iter().enumerate().rev() {
        if let [only] = node.daughters[..] {
            chains[index] = chains[only] + 1;
        }
    }
    chains
}

fn name(corpus: &Corpus, index: usize, detail: Detail, unary_chain: usize) -> Symbol {
    let node = &corpus.nodes[index];
    let ancestors = std::iter::successors(node.mother, |&above| corpus.nodes[above].mother);
    let ancestors: Vec<&str> =
        ancestors.take(detail.ancestors).map(|above| corpus.nodes[above].category.name()).collect();

    let mut annotation = ancestors.join("^");
    if detail.has_splits {
        annotation.push_str(node.functions.map_or("", Symbol::name));
        if let Some(mark) = node.mark {
            annotation.extend(["+", mark.name()]);
        }
    }
    if unary_chain > 0 && node.mother.is_some() {
        let _ = write!(annotation, "/{unary_chain}");
    }

    // In a rule's body these names mean something else, so they always get a `^`.
    let is_reserved = matches!(node.category.name(), "!" | "[]" | "{}");
    if annotation.is_empty() && !is_reserved {
        return node.category;
    }
    Symbol::new(&format!("{}^{annotation}", node.category))
}
