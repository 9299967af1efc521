//! Dependency trees for other programs to draw: Graphviz, and LaTeX's `tikz-dependency`.

use super::layout::shown_tag;
use crate::corpus::{DependencyTree, Sentence};
use crate::render::escape::{dot_string, latex_text};

/// One graph for all the trees, since Graphviz draws only one into a file. Each of several trees is
/// a cluster of it.
pub fn dot(trees: &[(&Sentence, &DependencyTree)]) -> String {
    let mut out = String::from("digraph {\n  ordering=out;\n  node [shape=plaintext];\n");
    if let [(sentence, tree)] = trees {
        out += &dot_statements(sentence, tree, "");
    } else {
        for (number, (sentence, tree)) in (1..).zip(trees) {
            let statements = dot_statements(sentence, tree, &format!("t{number}_"));
            out += &format!("  subgraph cluster_{number} {{\n  color=gray;\n{statements}  }}\n");
        }
    }
    out + "}\n"
}

/// The nodes are the units, numbered from 1 after `prefix`, and a point from which the roots hang.
fn dot_statements(sentence: &Sentence, tree: &DependencyTree, prefix: &str) -> String {
    let mut out = format!("  {prefix}0 [shape=point];\n");
    for (index, head) in tree.heads.iter().enumerate() {
        let unit = format!("{prefix}{}", index + 1);
        let word = dot_string(&sentence.unit_text(index));
        let label = dot_string(tree.label(index).unwrap_or_default());
        out += &format!("  {unit} [label={word}];\n  {prefix}{head} -> {unit} [label={label}];\n");
    }
    out
}

/// A `dependency` environment, to be copied into a document.
pub fn latex(sentence: &Sentence, tree: &DependencyTree) -> String {
    let options = if tree.labels.is_empty() { "[hide label]" } else { "" };
    let mut out = format!("% \\usepackage{{tikz-dependency}}\n\\begin{{dependency}}{options}\n");

    let units = 0..tree.heads.len();
    let words: Vec<_> = units.clone().map(|index| latex_text(&sentence.unit_text(index))).collect();
    let tags: Vec<_> = units.map(|index| latex_text(shown_tag(sentence, index))).collect();
    out += "  \\begin{deptext}[column sep=1em]\n";
    for row in [words, tags] {
        if row.iter().any(|cell| !cell.is_empty()) {
            out += &format!("    {} \\\\\n", row.join(" \\& "));
        }
    }
    out += "  \\end{deptext}\n";

    for (index, &head) in tree.heads.iter().enumerate() {
        let unit = index + 1;
        let label = latex_text(tree.label(index).unwrap_or_default());
        out += &match head {
            0 => format!("  \\deproot{{{unit}}}{{{label}}}\n"),
            _ => format!("  \\depedge{{{head}}}{{{unit}}}{{{label}}}\n"),
        };
    }
    out + "\\end{dependency}\n"
}
