//! Dependency trees for other programs to draw: Graphviz, and LaTeX's tikz-dependency.

use std::fmt::Write;

use super::layout;
use crate::corpus::{DependencyTree, Sentence};
use crate::render::escape::{dot_string, latex_text};

pub fn dot(sentence: &Sentence, tree: &DependencyTree) -> String {
    let mut out = String::from("digraph {\n  ordering=out;\n  node [shape=plaintext];\n");
    out.push_str("  0 [shape=point];\n");
    for (index, head) in tree.heads.iter().enumerate() {
        let (unit, word) = (index + 1, dot_string(&sentence.unit_text(index)));
        let label = dot_string(tree.label(index).unwrap_or_default());
        let _ = writeln!(out, "  {unit} [label={word}];\n  {head} -> {unit} [label={label}];");
    }
    out + "}\n"
}

pub fn latex(sentence: &Sentence, tree: &DependencyTree) -> String {
    let units = 0..tree.heads.len();
    let words: Vec<_> = units.clone().map(|index| latex_text(&sentence.unit_text(index))).collect();
    let tags: Vec<_> = units.map(|index| latex_text(layout::tag(sentence, index))).collect();
    let mut out = String::from("% \\usepackage{tikz-dependency}\n\\begin{dependency}");
    out.push_str(if tree.labels.is_empty() { "[hide label]\n" } else { "\n" });
    out.push_str("  \\begin{deptext}[column sep=1em]\n");
    for row in [words, tags].iter().filter(|row| row.iter().any(|cell| !cell.is_empty())) {
        let _ = writeln!(out, "    {} \\\\", row.join(" \\& "));
    }
    out.push_str("  \\end{deptext}\n");
    for (index, &head) in tree.heads.iter().enumerate() {
        let (unit, label) = (index + 1, latex_text(tree.label(index).unwrap_or_default()));
        let _ = match head {
            0 => writeln!(out, "  \\deproot{{{unit}}}{{{label}}}"),
            _ => writeln!(out, "  \\depedge{{{head}}}{{{unit}}}{{{label}}}"),
        };
    }
    out + "\\end{dependency}\n"
}
