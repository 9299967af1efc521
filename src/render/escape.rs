//! Escaping, so that a word stays a word in whatever format it is embedded.

use std::borrow::Cow;

/// A label as a drawing shows it. One that is blank or has control characters would not show, or
/// would break the drawing, so it is put in quotes with its escapes.
pub fn visible(label: &str) -> Cow<'_, str> {
    if label.trim().is_empty() || label.contains(char::is_control) {
        format!("{label:?}").into()
    } else {
        label.into()
    }
}

/// The content of an element of XML or HTML. A character that XML forbids becomes a space.
pub fn xml_text(text: &str) -> String {
    let is_forbidden =
        |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace(is_forbidden, " ")
}

/// A string of JSON, with its quotes.
pub fn json_string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A string of Graphviz, with its quotes. Graphviz reads HTML's entities inside one.
pub fn dot_string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}

/// Text for LaTeX, outside mathematics.
pub fn latex_text(text: &str) -> String {
    let mut out = String::new();
    for letter in text.chars() {
        match letter {
            '#' | '$' | '%' | '_' | '{' | '}' => out.extend(['\\', letter]),
            // In `deptext`, `\&` divides the words.
            '&' | '\\' | '~' | '^' => out.push_str(&format!("\\symbol{{{}}}", u32::from(letter))),
            '<' => out.push_str("\\textless{}"),
            '>' => out.push_str("\\textgreater{}"),
            '|' => out.push_str("\\textbar{}"),
            // In a font's own table, this position may hold a curly quote.
            '"' => out.push_str("\\textquotedbl{}"),
            // After `\&` or `\\`, a bracket would open an option.
            '[' | ']' => out.extend(['{', letter, '}']),
            _ => out.push(letter),
        }
    }
    out
}
