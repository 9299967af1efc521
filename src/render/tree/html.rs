//! Parses as one web page that needs no other file.
//!
//! Each sentence is a `<section>`, and each parse a `<figure>` of nested `<div>`s, which `html.css`
//! lays out as a tree. `html.js` shows one parse at a time; without scripts, all show at once.

use super::svg;
use crate::forest::{Label, Tree, Visit};
use crate::render::block::Role;
use crate::render::categories::bare_name;
use crate::render::escape::{visible, xml_text};
use crate::render::matrix::Value;
use crate::render::picture::MONOSPACED_STYLE;

/// What comes before the sentences.
pub fn opening() -> String {
    format!(
        "<!DOCTYPE html>\n<html>\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n<title>Parses</title>\n\
         <style>\n{}{MONOSPACED_STYLE}\n</style>\n</head>\n<body>\n",
        include_str!("html.css"),
    )
}

/// What comes after them.
pub const CLOSING: &str =
    concat!("<script>\n", include_str!("html.js"), "</script>\n</body>\n</html>\n");

/// What comes before a sentence's figures.
pub fn heading(sentence: &str) -> String {
    format!("<section>\n<h2>{}</h2>\n", xml_text(sentence))
}

/// What comes after them.
pub fn ending(summary: &str) -> String {
    format!("<p>{}</p>\n</section>\n", xml_text(summary))
}

/// A tree of bare names, each of which opens to show its matrix.
pub fn figure(tree: &Tree, values: &[Value], caption: &str) -> String {
    let mut out = String::from("<figure>\n");
    for visit in tree.visits() {
        match visit {
            Visit::Enter(index) => {
                let node = &tree.nodes[index];
                out += "<div class=\"node\">";
                out += &label(&node.label, &values[index]);
                if !node.children.is_empty() {
                    out += "<div class=\"daughters\">\n";
                }
            }
            Visit::Leave(index) => {
                if !tree.nodes[index].children.is_empty() {
                    out += "</div>";
                }
                out += "</div>\n";
            }
        }
    }
    out + &format!("<figcaption>{}</figcaption>\n</figure>\n", xml_text(caption))
}

/// A word, a name with nothing more to show, or a name that opens.
fn label(label: &Label, value: &Value) -> String {
    let bare = bare_name(label);
    let name = xml_text(&visible(bare));
    match (label, value) {
        (Label::Word(_), _) => format!("<i>{name}</i>"),
        (_, Value::Text(Role::Name, text)) if text == bare => format!("<b>{name}</b>"),
        _ => format!("<details><summary>{name}</summary>{}</details>", svg::matrix(value)),
    }
}
