//! Trees for other programs to draw: Graphviz, and LaTeX's forest.

use std::fmt::Write;

use crate::forest::{Label, Tree};
use crate::render::block::Role;
use crate::render::escape::{dot_string, latex_text, visible};
use crate::render::matrix::{Group, Value};
use crate::render::wrap;

/// The columns after which a label's text is broken.
const LABEL_WIDTH: usize = 32;

pub const DOT_OPENING: &str = "digraph {\n  ordering=out; ranksep=0.3; fontname=Helvetica;\n  \
    node [shape=plaintext, fontname=Helvetica, height=0.2, width=0.2];\n  edge [arrowhead=none];\n";
pub const DOT_CLOSING: &str = "}\n";

/// A tree in a frame. `id` tells it from the others in the graph.
pub fn dot(tree: &Tree, labels: &[String], id: &str, caption: &str) -> String {
    let mut out = format!(
        "  subgraph cluster_{id} {{\n    color=gray; label={};\n",
        dot_string(&visible(caption))
    );
    for (index, (node, label)) in tree.nodes.iter().zip(labels).enumerate() {
        let (lines, style) = match node.label {
            Label::Word(_) => (vec![label.clone()], ", fontname=\"Helvetica-Oblique\""),
            Label::Phrase(_) => {
                let (name, features) = wrap::stack(label, LABEL_WIDTH);
                ([name, features].concat(), "")
            }
        };
        let lines: Vec<String> = lines.iter().map(|line| dot_string(&visible(line))).collect();
        let _ = writeln!(out, "    n{id}_{index} [label={}{style}];", lines.join(r#" + "\n" + "#));
        for child in &node.children {
            let _ = writeln!(out, "    n{id}_{index} -> n{id}_{child};");
        }
    }
    out + "  }\n"
}

/// A node that is only a remark.
pub fn dot_remark(id: &str, text: &str) -> String {
    format!("  n{id} [label={}];\n", dot_string(&visible(text)))
}

pub const LATEX_OPENING: &str = r"\documentclass[multi=parse,border=8pt]{standalone}
\usepackage{amsmath,forest,iftex}
\ifPDFTeX \usepackage[T1]{fontenc} \else \usepackage{fontspec} \fi
\newenvironment{parse}{}{}
\begin{document}
";
pub const LATEX_CLOSING: &str = "\\end{document}\n";

/// A page with a tree. The `forest` environment needs only the packages amsmath and forest.
pub fn latex(tree: &Tree, values: &[Value], caption: &str) -> String {
    let mut out = format!("% {}\n\\begin{{parse}}\n", visible(caption));
    out += "\\begin{forest} for tree={parent anchor=south, child anchor=north, anchor=north}";
    let mut depth = 0;
    tree.walk(|index, entering| {
        if entering {
            let _ = write!(out, "\n{:1$}[{{$", "", 2 * depth.min(20));
            mathematics(&mut out, &values[index]);
            out += "$}";
        } else {
            out.push(']');
        }
        depth = if entering { depth + 1 } else { depth - 1 };
    });
    out + "\n\\end{forest}\n\\end{parse}\n"
}

/// A page that is only a remark.
pub fn latex_remark(text: &str) -> String {
    format!("\\begin{{parse}}{}\\end{{parse}}\n", latex_text(&visible(text)))
}

fn mathematics(out: &mut String, value: &Value) {
    let text = |text: &str| latex_text(&visible(text));
    match value {
        Value::Text(Role::Word, word) => *out += &format!("\\textit{{{}}}", text(word)),
        Value::Text(_, whole) => {
            let lines = wrap::wrap(whole, 2 * LABEL_WIDTH);
            let lines: Vec<_> =
                lines.iter().map(|line| format!("\\text{{{}}}", text(line))).collect();
            *out += &match lines.as_slice() {
                [line] => line.clone(),
                _ => format!("\\begin{{array}}{{@{{}}l@{{}}}}{}\\end{{array}}", lines.join("\\\\")),
            };
        }
        Value::Tagged(tag, contents) => {
            *out += &format!("\\boxed{{\\scriptstyle {}}}\\,", &tag[1..]);
            contents.iter().for_each(|contents| mathematics(out, contents));
        }
        Value::Matrix(name, rows) => {
            *out += "\\left[\\begin{array}{@{}l@{\\ }l@{}}";
            if let Some(name) = name {
                *out += "\\multicolumn{2}{@{}l@{}}{";
                mathematics(out, name);
                *out += "}\\\\";
            }
            for (feature, value) in rows {
                *out += &format!("\\textsc{{{}}}&", text(feature));
                mathematics(out, value);
                *out += "\\\\";
            }
            *out += "\\end{array}\\right]";
        }
        Value::Group(group, parts) => {
            let (open, separator, close) = match group {
                Group::Disjunction => ("\\left(".into(), "\\;\\middle|\\;", "\\right)"),
                Group::List => ("\\left\\langle ".into(), ",", "\\right\\rangle "),
                Group::Arguments(name) => {
                    (format!("\\text{{{}}}\\left(", text(name)), ",", "\\right)")
                }
                Group::Conditions => ("\\begin{array}{c}".into(), "\\\\", "\\end{array}"),
            };
            *out += &open;
            for (index, part) in parts.iter().enumerate() {
                *out += if index == 0 { "" } else { separator };
                mathematics(out, part);
            }
            *out += close;
        }
    }
}
