//! A tree for programs: Penn brackets, and JSON.

use crate::corpus::treebank::escape;
use crate::forest::{Label, Tree, Visit};
use crate::render::escape::json_string;
use crate::term::Symbol;

/// One line, with the bare names of the categories: `(s (np owls) (vp hoot))`.
pub fn brackets(tree: &Tree) -> String {
    let mut text = String::new();
    for visit in tree.visits() {
        match visit {
            Visit::Enter(index) => {
                if index > 0 {
                    text.push(' ');
                }
                match &tree.nodes[index].label {
                    Label::Phrase(name) => text.extend(["(", &penn_token(name.name())]),
                    Label::Word(word) => text += &penn_token(word),
                }
            }
            Visit::Leave(index) => {
                if let Label::Phrase(_) = tree.nodes[index].label {
                    text.push(')');
                }
            }
        }
    }
    text
}

/// A name or a word as one token. White space would end it, so that becomes its visible sign.
fn penn_token(name: &str) -> String {
    if matches!(name, "-LRB-" | "-RRB-") {
        name.into()
    } else {
        escape(name).replace(char::is_whitespace, "␣")
    }
}

/// A phrase is `{"label": …, "category": …, "children": […]}`, and a word is a string. A sign
/// has the name of its `rule` too. This is written by hand because a tree may be deeper than a recursive writer can go.
pub fn json(tree: &Tree, labels: &[String], rule_name: &dyn Fn(usize) -> Option<Symbol>) -> String {
    let mut text = String::new();
    for visit in tree.visits() {
        match visit {
            Visit::Enter(index) => {
                let is_first = text.is_empty() || text.ends_with('[');
                if !is_first {
                    text += ", ";
                }
                text += &match &tree.nodes[index].label {
                    Label::Word(word) => json_string(word),
                    Label::Phrase(name) => format!(
                        r#"{{"label": {}, {}"category": {}, "children": ["#,
                        json_string(name.name()),
                        rule_name(index).map(rule_member).unwrap_or_default(),
                        json_string(&labels[index])
                    ),
                };
            }
            Visit::Leave(index) => {
                if let Label::Phrase(_) = tree.nodes[index].label {
                    text += "]}";
                }
            }
        }
    }
    text
}

fn rule_member(name: Symbol) -> String {
    format!(r#""rule": {}, "#, json_string(name.name()))
}
