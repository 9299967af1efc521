//! Parses as one web page that needs no other file. Without scripts, it shows them all at once.

use super::svg as tree_svg;
use crate::forest::{Label, Tree};
use crate::render::block::Role;
use crate::render::categories;
use crate::render::escape::{visible, xml_text};
use crate::render::matrix::Value;

/// What comes before the sentences.
pub fn opening() -> String {
    format!(
        "<!DOCTYPE html>\n<html>\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n<title>Parses</title>\n\
         <style>\n{}{}\n</style>\n</head>\n<body>\n",
        include_str!("html.css"),
        tree_svg::STYLE
    )
}

pub const CLOSING: &str =
    concat!("<script>\n", include_str!("html.js"), "</script>\n</body>\n</html>\n");

pub fn heading(sentence: &str) -> String {
    format!("<section>\n<h2>{}</h2>\n", xml_text(sentence))
}

pub fn ending(summary: &str) -> String {
    format!("<p>{}</p>\n</section>\n", xml_text(summary))
}

/// A tree of bare names, each of which opens to show its value.
pub fn figure(tree: &Tree, values: &[Value], caption: &str) -> String {
    let mut out = String::from("<figure>\n");
    tree.walk(|index, entering| {
        let (node, value) = (&tree.nodes[index], &values[index]);
        if !entering {
            out += if node.children.is_empty() { "</div>\n" } else { "</div></div>\n" };
            return;
        }
        let bare = categories::name(&node.label);
        let name = xml_text(&visible(bare));
        out += "<div class=\"node\">";
        out += &match (&node.label, value) {
            (Label::Word(_), _) => format!("<i>{name}</i>"),
            (_, Value::Text(Role::Name, text)) if text == bare => format!("<b>{name}</b>"),
            _ => format!("<details><summary>{name}</summary>{}</details>", tree_svg::matrix(value)),
        };
        if !node.children.is_empty() {
            out += "<div class=\"daughters\">\n";
        }
    });
    out + &format!("<figcaption>{}</figcaption>\n</figure>\n", xml_text(caption))
}
