//! Cells and columns of a table that can never agree with the grammar.
//!
//! A cell is an atom as it is spelt, so `sg/pl`, `Sg` and `-` are three more values of `num`, which
//! unify with neither `sg` nor `pl`. A value that the rules do not name is often as it should be,
//! so this warns only where it can tell what was meant.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::warnings::Warnings;
use crate::grammar::Grammar;
use crate::syntax::Notation;
use crate::term::{Tag, Term};
use crate::text::{Diagnostic, SharedSort, Span};

/// A feature with more values than this holds words or meanings, which may well look alike.
const MAX_VALUES: usize = 40;

/// What people write in a cell that does not apply, or that allows any value.
const PLACEHOLDERS: [&str; 14] =
    ["-", "--", "–", "—", "ー", "－", "?", "*", "_", ".", "∅", "n/a", "any", "null"];
/// What people write between alternatives, besides spaces.
const SEPARATORS: [char; 9] = ['/', ',', ';', '+', '&', '／', '、', '，', '・'];

/// Where something is first written, and how often.
#[derive(Clone, Copy)]
struct Uses {
    first: Span,
    count: usize,
}

/// What the tables, or else all other files, have of one feature.
#[derive(Default)]
struct Side {
    name: Option<Span>,
    values: BTreeMap<String, Uses>,
}

#[derive(Default)]
struct Sides {
    tables: Side,
    grammar: Side,
}

/// Gives the places of the values that it has warned of.
pub fn tables(grammar: &Grammar, warnings: &mut Warnings) -> FxHashSet<Span> {
    let features = features(grammar);
    let mut found = Vec::new();
    for (&feature, sides) in &features {
        if sides.grammar.name.is_none() {
            found.extend(column(grammar, feature, &features));
            continue;
        }
        for (value, &uses) in &sides.tables.values {
            if let Some(hint) = sides.hint(value, uses, grammar) {
                found.push((uses.first, cell(grammar, feature, value, uses).hint(hint)));
            }
        }
    }

    found.shared_sort_by_key(|(span, _)| *span);
    let places = found.iter().map(|(span, _)| *span).collect();
    warnings.add_each(&mut found.into_iter().map(|(_, warning)| Some(warning)));
    places
}

fn features(grammar: &Grammar) -> BTreeMap<&'static str, Sides> {
    let is_table: Vec<bool> =
        grammar.sources.iter().map(|it| Notation::of(it).is_table()).collect();
    let mut features: BTreeMap<&str, Sides> = BTreeMap::new();
    if !is_table.contains(&true) {
        return features;
    }
    for used in &grammar.feature_uses {
        let sides = features.entry(used.name.name()).or_default();
        let is_in_table = is_table[used.name_span.file.0 as usize];
        let side = if is_in_table { &mut sides.tables } else { &mut sides.grammar };
        side.name.get_or_insert(used.name_span);
        if let Some(value) = used.value() {
            let unseen = Uses { first: used.span(), count: 0 };
            side.values.entry(spelling(value)).or_insert(unseen).count += 1;
        }
    }
    features
}

fn spelling(value: Term) -> String {
    if value.is(Tag::Atom) { value.symbol().to_string() } else { value.value().to_string() }
}

fn cell(grammar: &Grammar, feature: &str, value: &str, uses: Uses) -> Diagnostic {
    let label = match uses.count {
        1 => "this is a value of its own".into(),
        count => format!("this is a value of its own, in {count} entries"),
    };
    Diagnostic::warning(format!("`{value}` can never agree with the grammar's `{feature}`"))
        .label(grammar.sources.place(uses.first), label)
}

/// The warning for a feature that only tables have, if the grammar has one like it that they lack.
fn column(
    grammar: &Grammar,
    feature: &str,
    features: &BTreeMap<&str, Sides>,
) -> Option<(Span, Diagnostic)> {
    let span = features[feature].tables.name?;
    let (meant, sides) = features.iter().find(|(name, sides)| {
        sides.tables.name.is_none() && (is_shortened(name, feature) || is_shortened(feature, name))
    })?;

    let written =
        if meant.contains(char::is_uppercase) { format!("'{meant}'") } else { meant.to_string() };
    let warning = Diagnostic::warning(format!("the grammar has no feature `{feature}`"))
        .label(grammar.sources.place(span), "so this constrains nothing")
        .label(grammar.sources.place(sides.grammar.name?), format!("it has `{meant}`"))
        .hint(format!("if they are the same, call the column `{written}`, or rename the feature"));
    Some((span, warning))
}

impl Sides {
    /// How a value of the tables should be written, if it is not as it should be.
    fn hint(&self, value: &str, uses: Uses, grammar: &Grammar) -> Option<String> {
        if self.grammar.values.contains_key(value) {
            return None;
        }
        if PLACEHOLDERS.contains(&value.to_lowercase().as_str()) {
            let is_binary = value == "-" && self.has_value("+");
            let is_word = grammar.vocabulary.knows(value);
            let is_meant = is_binary || (is_word && !self.is_closed());
            return (!is_meant).then(|| "leave the cell empty if any value will do".into());
        }

        let parts =
            value.split(|letter: char| letter.is_whitespace() || SEPARATORS.contains(&letter));
        let parts: Vec<&str> = parts.filter(|part| !matches!(*part, "" | "or")).collect();
        if parts.len() > 1 && self.is_closed() {
            let known = |part: &&str| {
                let meant = self.meant_by(part, uses);
                if self.has_value(part) { Some(part.to_string()) } else { meant.map(String::from) }
            };
            let alternatives: Vec<String> = parts.iter().map(known).collect::<Option<_>>()?;
            return Some(format!("write `{}` for any one of them", alternatives.join("|")));
        }
        self.meant_by(value, uses).map(|meant| format!("write `{meant}`"))
    }

    fn has_value(&self, value: &str) -> bool {
        self.grammar.values.contains_key(value) || self.tables.values.contains_key(value)
    }

    fn is_closed(&self) -> bool {
        self.tables.values.len().max(self.grammar.values.len()) <= MAX_VALUES
    }

    /// The grammar's value that is another spelling of this one, if just one is.
    fn meant_by(&self, value: &str, uses: Uses) -> Option<&str> {
        if !self.is_closed() {
            return None;
        }
        let known = || self.grammar.values.keys().map(String::as_str);
        let plain = value.trim_end_matches('.').to_lowercase();
        if let Some(same) = known().find(|known| known.to_lowercase() == plain) {
            return Some(same);
        }

        // A table that has both spellings several times means to tell them apart.
        let is_free = |known: &&str| uses.count == 1 || !self.tables.values.contains_key(*known);
        let is_alike = |known: &&str| is_shortened(known, &plain) || is_shortened(&plain, known);
        let mut candidates = known().filter(is_alike);
        let candidate = candidates.next().filter(is_free)?;
        candidates.next().is_none().then_some(candidate)
    }
}

/// Whether `short` is `long` with some letters left out after the first, as `sg` is `singular`.
/// Case is ignored. Digits must all stay, since `arg` and `arg1` are a series; but `3` is `3rd`.
fn is_shortened(short: &str, long: &str) -> bool {
    let short = short.to_lowercase();
    let long = long.to_lowercase();
    let mut rest = long.chars();
    short.chars().next() == long.chars().next()
        && short.matches(char::is_numeric).eq(long.matches(char::is_numeric))
        && short.chars().all(|letter| rest.any(|other| other == letter))
}
