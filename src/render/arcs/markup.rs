//! Dependency trees for other programs to draw: Graphviz, and LaTeX's `tikz-dependency`.

use super::layout::shown_tag;
use crate::corpus::{DependencyTree, Sentence};
use crate::render::escape::{dot_string, latex_text};

/// A whole graph. Its nodes are the units, numbered from 1, and a point from which the roots hang.
pub fn dot(sentence: &Sentence, tree: &DependencyTree) -> String {
    let mut out = String::from("digraph {\n  ordering=out;\n  node [shape=plaintext];\n");
    out += "  0 [shape=point];\n";
    for (index, head) in tree.heads.iter().enumerate() {
        let unit = index + 1;
        let word = dot_string(&sentence.unit_text(index));
        let label = dot_string(tree.label(index).unwrap_or_default());
        out += &format!("  {unit} [label={word}];\n  {head} -> {unit} [label={label}];\n");
    }
    out + "}\n"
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
