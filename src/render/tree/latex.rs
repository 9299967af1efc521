//! Trees for LaTeX's `forest` package, one a page, with a matrix at each node.

use crate::forest::{Tree, Visit};
use crate::render::block::Role;
use crate::render::escape::{latex_text, visible};
use crate::render::matrix::{Group, Row, Value};
use crate::render::wrap::wrap;

/// The columns after which a text is wrapped.
const TEXT_WIDTH: usize = 64;
/// The source of deeper nodes is indented no further, or a deep tree's would be quadratic in size.
const MAX_INDENTED_DEPTH: usize = 20;

/// What comes before the pages.
pub const OPENING: &str = r"\documentclass[multi=parse,border=8pt]{standalone}
\usepackage{amsmath,forest,iftex}
\ifPDFTeX \usepackage[T1]{fontenc} \else \usepackage{fontspec} \fi
\newenvironment{parse}{}{}
\begin{document}
";
/// What comes after them.
pub const CLOSING: &str = "\\end{document}\n";

/// A page with a tree. Its `forest` environment needs only the packages amsmath and forest, so it
/// can be copied into another document.
pub fn page(tree: &Tree, values: &[Value], caption: &str) -> String {
    let mut out = format!("% {}\n\\begin{{parse}}\n", visible(caption));
    out += r"\begin{forest} for tree={parent anchor=south, child anchor=north, anchor=north}";
    let mut depth = 0;
    for visit in tree.visits() {
        match visit {
            Visit::Enter(index) => {
                out.extend(["\n", &"  ".repeat(depth.min(MAX_INDENTED_DEPTH)), "[{$"]);
                write_value(&mut out, &values[index]);
                out += "$}";
                depth += 1;
            }
            Visit::Leave(_) => {
                out.push(']');
                depth -= 1;
            }
        }
    }
    out + "\n\\end{forest}\n\\end{parse}\n"
}

/// A page that is only a remark.
pub fn remark(text: &str) -> String {
    format!("\\begin{{parse}}{}\\end{{parse}}\n", escaped(text))
}

fn escaped(text: &str) -> String {
    latex_text(&visible(text))
}

/// Writes a value in mathematics mode.
fn write_value(out: &mut String, value: &Value) {
    match value {
        Value::Text(Role::Word, word) => out.extend([r"\textit{", &escaped(word), "}"]),
        Value::Text(_, text) => write_text(out, text),
        Value::Tagged { tag, contents } => {
            out.extend([r"\boxed{\scriptstyle ", tag.trim_start_matches('#'), r"}\,"]);
            if let Some(contents) = contents {
                write_value(out, contents);
            }
        }
        Value::Matrix { name, rows } => write_matrix(out, name.as_deref(), rows),
        Value::Group(Group::Disjunction, parts) => {
            write_sequence(out, r"\left(", parts, r"\;\middle|\;", r"\right)");
        }
        Value::Group(Group::List, parts) => {
            write_sequence(out, r"\left\langle ", parts, ",", r"\right\rangle ");
        }
        Value::Group(Group::Arguments(name), parts) => {
            out.extend([r"\text{", &escaped(name), "}"]);
            write_sequence(out, r"\left(", parts, ",", r"\right)");
        }
        Value::Group(Group::Constrained, parts) => {
            write_sequence(out, r"\begin{array}{c}", parts, r"\\", r"\end{array}");
        }
    }
}

fn write_text(out: &mut String, text: &str) {
    let as_text = |line: &String| format!(r"\text{{{}}}", escaped(line));
    let lines: Vec<String> = wrap(text, TEXT_WIDTH).iter().map(as_text).collect();
    match lines.as_slice() {
        [line] => *out += line,
        _ => out.extend([r"\begin{array}{@{}l@{}}", &lines.join(r"\\"), r"\end{array}"]),
    }
}

fn write_matrix(out: &mut String, name: Option<&Value>, rows: &[Row]) {
    *out += r"\left[\begin{array}{@{}l@{\ }l@{}}";
    if let Some(name) = name {
        *out += r"\multicolumn{2}{@{}l@{}}{";
        write_value(out, name);
        *out += r"}\\";
    }
    for Row { feature, value } in rows {
        out.extend([r"\textsc{", &escaped(feature), "}&"]);
        write_value(out, value);
        *out += r"\\";
    }
    *out += r"\end{array}\right]";
}

fn write_sequence(out: &mut String, open: &str, parts: &[Value], separator: &str, close: &str) {
    *out += open;
    for (index, part) in parts.iter().enumerate() {
        if index > 0 {
            *out += separator;
        }
        write_value(out, part);
    }
    *out += close;
}
