//! A tree for programs: Penn brackets, and JSON.

use crate::corpus::treebank::escape;
use crate::forest::{Label, Tree};

/// One line, with bare category names.
pub fn brackets(tree: &Tree) -> String {
    let mut text = String::new();
    tree.walk(|index, entering| {
        let (opening, name) = match &tree.nodes[index].label {
            Label::Phrase(_) if !entering => return text.push(')'),
            Label::Word(_) if !entering => return,
            Label::Phrase(name) => ("(", name.name()),
            Label::Word(word) => ("", word.as_str()),
        };
        // White space would end the word, so it is written as its visible sign.
        let name = if matches!(name, "-LRB-" | "-RRB-") {
            name.into()
        } else {
            escape(name).replace(char::is_whitespace, "␣")
        };
        text.extend([if index == 0 { "" } else { " " }, opening, &name]);
    });
    text
}

pub fn json_string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A phrase is `{"label": …, "category": …, "children": […]}` and a word is a string. This is
/// written by hand because a tree may be deeper than a recursive writer can go.
pub fn json(tree: &Tree, labels: &[String]) -> String {
    let mut text = String::new();
    tree.walk(|index, entering| {
        if entering && !(text.is_empty() || text.ends_with('[')) {
            text += ", ";
        }
        match (&tree.nodes[index].label, entering) {
            (Label::Word(word), true) => text += &json_string(word),
            (Label::Word(_), false) => {}
            (Label::Phrase(name), true) => {
                text += &format!(
                    r#"{{"label": {}, "category": {}, "children": ["#,
                    json_string(name.name()),
                    json_string(&labels[index])
                );
            }
            (Label::Phrase(_), false) => text += "]}",
        }
    });
    text
}
