//! Features and values that occur once, and are spelt nearly as a commoner one is.
//!
//! Structures are open, so `np{nmu: pl}` is no error: the misspelt feature silently constrains
//! nothing. Two names that stand in the same brackets, as in `(past | part)`, are meant to differ.

use rustc_hash::{FxHashMap, FxHashSet};

use super::warnings::Warnings;
use crate::grammar::{FeatureUse, Grammar};
use crate::term::{Symbol, Tag, is_name_char};
use crate::text::{Diagnostic, SharedSort, Span, suggest};

/// A feature with more values than this holds words or meanings, which may well look alike.
const MAX_VALUES: usize = 24;
/// How far from a name the brackets around it are looked for.
const MAX_BRACKET_DISTANCE_BYTES: usize = 2000;
/// A misspelling is one edit away from what was meant, and one more for each so many characters.
const CHARACTERS_PER_EXTRA_EDIT: usize = 8;

/// Warns of misspelt features.
pub fn features(grammar: &Grammar, warnings: &mut Warnings) {
    let mut names = Tally::default();
    for feature in grammar.feature_uses.iter().filter(|feature| is_written(feature)) {
        names.add(feature.name, feature.name_span);
    }

    let mut suspects: Vec<Suspect> = names.suspects(None).collect();
    sort(&mut suspects);
    warnings.add_each(&mut suspects.iter().map(|suspect| {
        let meant = names.meant_by(suspect.name)?;
        if is_beside(grammar, suspect.span, meant.name, BRACES)
            || is_beside(grammar, suspect.span, meant.name, SQUARE_BRACKETS)
        {
            return None;
        }
        let warning =
            Diagnostic::warning(format!("the feature `{}` is used only once", suspect.name))
                .label(grammar.sources.place(suspect.span), "so it constrains nothing")
                .hint(format!("did you mean `{}`?", meant.name));
        Some(meant.label(grammar, warning))
    }));
}

/// An entry's body also notes the values that it gives, with the span of the whole entry. Those are
/// not further places where the feature's name is written.
fn is_written(feature: &FeatureUse) -> bool {
    feature.value().is_none() || feature.span() != feature.name_span
}

/// Warns of misspelt values. Each is compared with the other values of the same feature.
/// Those at the `explained` places have had a warning.
pub fn values(grammar: &Grammar, explained: &FxHashSet<Span>, warnings: &mut Warnings) {
    let mut features: FxHashMap<Symbol, Tally> = FxHashMap::default();
    for feature in &grammar.feature_uses {
        if let Some(value) = feature.value().filter(|value| value.is(Tag::Atom)) {
            features.entry(feature.name).or_default().add(value.symbol(), feature.span());
        }
    }

    let mut suspects = Vec::new();
    for (&feature, values) in &features {
        if values.uses.len() <= MAX_VALUES && !grammar.declared_features.contains(&feature) {
            suspects.extend(values.suspects(Some(feature)));
        }
    }
    suspects.retain(|suspect| !grammar.vocabulary.knows(suspect.name));
    suspects.retain(|suspect| !explained.contains(&suspect.span));
    sort(&mut suspects);

    warnings.add_each(&mut suspects.iter().map(|suspect| {
        let feature = suspect.value_of?;
        let meant = features[&feature].meant_by(suspect.name)?;
        if is_beside(grammar, suspect.span, meant.name, ROUND_BRACKETS) {
            return None;
        }
        let message = format!("`{feature}` has the value `{}` only once", suspect.name);
        let hint =
            format!("did you mean `{}`? If not, list its values in :- features(...)", meant.name);
        let warning =
            Diagnostic::warning(message).label(grammar.sources.place(suspect.span), "here");
        Some(meant.label(grammar, warning.hint(hint)))
    }));
}

/// A name that occurs only once.
struct Suspect {
    name: &'static str,
    span: Span,
    /// The feature that it is a value of, or `None` if it is a feature itself.
    value_of: Option<Symbol>,
}

/// Puts suspects into the order of the text. The names decide within one entry's body.
fn sort(suspects: &mut [Suspect]) {
    suspects.shared_sort_by_key(|each| (each.span, each.value_of.map(Symbol::name), each.name));
}

/// The commoner name that a suspect is probably a misspelling of.
struct Meant {
    name: &'static str,
    first_use: Span,
}

impl Meant {
    fn label(&self, grammar: &Grammar, warning: Diagnostic) -> Diagnostic {
        let message = format!("`{}` is used here, and elsewhere", self.name);
        warning.label(grammar.sources.place(self.first_use), message)
    }
}

/// The places at which one name is written.
struct Uses {
    first: Span,
    last: Span,
    count: usize,
}

/// The uses of each of some names.
#[derive(Default)]
struct Tally {
    uses: FxHashMap<Symbol, Uses>,
}

impl Tally {
    /// Counts a use, unless it is at the same place as the name's last.
    fn add(&mut self, name: Symbol, span: Span) {
        let uses = self.uses.entry(name).or_insert(Uses { first: span, last: span, count: 1 });
        if uses.last != span {
            uses.last = span;
            uses.count += 1;
        }
    }

    /// The names that are used once, in no order.
    fn suspects(&self, value_of: Option<Symbol>) -> impl Iterator<Item = Suspect> {
        let used_once = self.uses.iter().filter(|(_, uses)| uses.count == 1);
        used_once.map(move |(name, uses)| Suspect { name: name.name(), span: uses.first, value_of })
    }

    fn meant_by(&self, suspect: &str) -> Option<Meant> {
        let common = self.uses.iter().filter(|(_, uses)| uses.count > 1);
        let name = suggest(suspect, common.map(|(name, _)| name.name()))?;
        // `arg1` and `arg2` are a series, and neither is a slip.
        if name.replace(char::is_numeric, "") == suspect.replace(char::is_numeric, "") {
            return None;
        }

        // Nobody has asked for this suggestion, so it must be nearer than most.
        let edits = strsim::osa_distance(&suspect.to_lowercase(), &name.to_lowercase());
        let max_edits = 1 + name.chars().count() / CHARACTERS_PER_EXTRA_EDIT;
        (edits <= max_edits).then(|| Meant { name, first_use: self.uses[&Symbol::new(name)].first })
    }
}

#[derive(Clone, Copy)]
struct Brackets {
    open: u8,
    close: u8,
}

const BRACES: Brackets = Brackets { open: b'{', close: b'}' };
/// NLTK writes its structures in these.
const SQUARE_BRACKETS: Brackets = Brackets { open: b'[', close: b']' };
const ROUND_BRACKETS: Brackets = Brackets { open: b'(', close: b')' };

/// Whether the name `other` stands within the innermost `brackets` around `span`.
fn is_beside(grammar: &Grammar, span: Span, other: &str, brackets: Brackets) -> bool {
    let text = grammar.sources.get(span.file).text.as_bytes();
    let at = (span.start_byte as usize).min(text.len());
    let backwards = Brackets { open: brackets.close, close: brackets.open };
    let Some(before) = distance_to_close(&mut text[..at].iter().rev(), backwards) else {
        return false;
    };
    let Some(after) = distance_to_close(&mut text[at..].iter(), brackets) else { return false };

    let within = String::from_utf8_lossy(&text[at - before..at + after]);
    within.split(|character| !is_name_char(character)).any(|name| name == other)
}

/// The number of bytes before the first closing bracket that has no opening one among them.
fn distance_to_close(bytes: &mut dyn Iterator<Item = &u8>, brackets: Brackets) -> Option<usize> {
    let mut depth = 0;
    for (distance, &byte) in bytes.take(MAX_BRACKET_DISTANCE_BYTES).enumerate() {
        if byte == brackets.open {
            depth += 1;
        } else if byte == brackets.close {
            if depth == 0 {
                return Some(distance);
            }
            depth -= 1;
        }
    }
    None
}
