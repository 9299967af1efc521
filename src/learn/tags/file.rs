//! The text of a tag-sequence model: four settings, and then a rule a line, the commonest first.
//!
//! ```text
//! lexicalize P PU
//! score joint
//! order 5
//! pooled false
//! 3051 N | を/P
//! ```
//!
//! A name that starts with `|` or `\` has a `\` put before it.

use std::cmp::Reverse;
use std::fmt::Write;

use super::grammar::{Division, TagGrammar, Terminal};
use super::options::{TagsOptions, TagsScore};
use crate::learn::model_file::{Kind, ModelText};
use crate::text::{Diagnostic, SharedSort};

pub const KIND: Kind = Kind { name: "tags", version: 1 };

/// The text between a model's first line and its end line.
pub fn write(grammar: &TagGrammar) -> String {
    let TagsOptions { lexicalized, score, order, pooled } = grammar.options();
    let lexicalize = format!("lexicalize {}", lexicalized.join(" "));
    let score = match score {
        TagsScore::Joint => "joint",
        TagsScore::Conditional => "conditional",
    };
    let mut out =
        format!("{}\nscore {score}\norder {order}\npooled {pooled}\n", lexicalize.trim_end());

    let names = grammar.terminal_names();
    let mut rules = Vec::new();
    for (sequence, divisions) in grammar.rules() {
        for division in divisions {
            rules.push((Reverse(division.count), write_parts(&names, sequence, &division.cuts)));
        }
    }
    rules.shared_sort();
    for (Reverse(count), parts) in rules {
        let _ = writeln!(out, "{count}{parts}");
    }
    out
}

/// The names of a sequence, each after a space, and with a `|` at each cut.
fn write_parts(names: &[&str], sequence: &[Terminal], cuts: &[u32]) -> String {
    let mut text = String::new();
    for (position, &Terminal(number)) in (0..).zip(sequence) {
        text.push_str(if cuts.binary_search(&position).is_ok() { " | " } else { " " });
        let name = names[number as usize];
        if name.starts_with(['|', '\\']) {
            text.push('\\');
        }
        text.push_str(name);
    }
    text
}

/// Reads a model, or says at which line it is damaged.
pub fn read(text: &ModelText) -> Result<TagGrammar, Diagnostic> {
    let mut lines = text.lines().filter(|(_, line)| !line.trim().is_empty());
    let lexicalized = read_setting(text, lines.next(), "lexicalize", |tags| {
        Some(tags.split_whitespace().map(String::from).collect())
    })?;
    let score = read_setting(text, lines.next(), "score", |score| match score {
        "joint" => Some(TagsScore::Joint),
        "conditional" => Some(TagsScore::Conditional),
        _ => None,
    })?;
    let order = read_setting(text, lines.next(), "order", |order| {
        order.parse().ok().filter(|&order| order <= TagsOptions::MAX_ORDER)
    })?;
    let pooled = read_setting(text, lines.next(), "pooled", |pooled| pooled.parse().ok())?;

    let mut grammar = TagGrammar::empty(TagsOptions { lexicalized, score, order, pooled });
    for (number, line) in lines {
        let Some((sequence, division)) = read_rule(&mut grammar, line) else {
            return Err(text.damaged(number, "a count, then two or more parts between `|`s"));
        };
        grammar.add_rule(&sequence, division);
    }
    Ok(grammar)
}

/// Reads a numbered line that must be the `name` of a setting and a value.
fn read_setting<T>(
    text: &ModelText,
    line: Option<(usize, &str)>,
    name: &str,
    read: fn(&str) -> Option<T>,
) -> Result<T, Diagnostic> {
    let (number, line) = line.unwrap_or((1, ""));
    let value = line.strip_prefix(name).and_then(|value| read(value.trim()));
    value.ok_or_else(|| text.damaged(number, &format!("`{name}` and its value")))
}

fn read_rule(grammar: &mut TagGrammar, line: &str) -> Option<(Vec<Terminal>, Division)> {
    let mut items = line.split_whitespace();
    let count = items.next()?.parse().ok().filter(|&count| count > 0)?;

    let mut sequence = Vec::new();
    let mut cuts = Vec::new();
    for item in items {
        match item {
            "|" => cuts.push(sequence.len() as u32),
            name => sequence.push(grammar.intern(name.strip_prefix('\\').unwrap_or(name))),
        }
    }

    let has_no_empty_part = *cuts.first()? > 0
        && cuts.is_sorted_by(|earlier, later| earlier < later)
        && *cuts.last()? < sequence.len() as u32;
    has_no_empty_part.then_some((sequence, Division { cuts, count }))
}
