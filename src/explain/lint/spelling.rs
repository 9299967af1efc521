//! Features and values that occur once, and are spelt nearly as a commoner one is. Structures are
//! open, so a misspelt feature is no error: it silently constrains nothing.

use rustc_hash::FxHashMap;

use super::Linter;
use crate::grammar::FeatureUse;
use crate::term::{Symbol, Tag};
use crate::text::{Diagnostic, Span, suggest};

/// A feature with more values than this holds words or meanings, which may well look alike.
const MAX_VALUES: usize = 24;
/// How far from a feature its structure's braces are looked for.
const NEAR_BYTES: usize = 2000;

/// For each spelling, its first place and the number of its places.
#[derive(Default)]
struct Tally(FxHashMap<Symbol, (Span, Span, usize)>);

impl Tally {
    fn add(&mut self, spelling: Symbol, span: Span) {
        let (_, last, count) = self.0.entry(spelling).or_insert((span, span, 1));
        *count += usize::from(std::mem::replace(last, span) != span);
    }

    fn rare(&self) -> Vec<(Span, Symbol)> {
        let once = self.0.iter().filter(|(_, places)| places.2 == 1);
        let mut rare: Vec<_> = once.map(|(&spelling, places)| (places.0, spelling)).collect();
        rare.sort_unstable_by_key(|each| (each.0, each.1.name()));
        rare
    }

    /// `arg1` and `arg2`, or `x` and `y`, are a series and no slip.
    fn meant(&self, rare: Symbol) -> Option<(&'static str, Span)> {
        let stem = |name: &str| name.replace(|each: char| each.is_numeric(), "");
        let common = self.0.iter().filter(|(_, places)| places.2 > 1).map(|each| each.0.name());
        let meant =
            suggest(rare.name(), common).filter(|meant| stem(meant) != stem(rare.name()))?;
        // Nobody asked for this suggestion, so it must be nearer than most.
        let distance = strsim::osa_distance(&rare.name().to_lowercase(), &meant.to_lowercase());
        (distance <= 1 + meant.chars().count() / 8).then(|| (meant, self.0[&Symbol::new(meant)].0))
    }
}

/// An entry's body also notes the values that it gives, at the place of the whole entry.
fn is_written(feature: &FeatureUse) -> bool {
    feature.value().is_none() || feature.span() != feature.name_span
}

impl Linter<'_> {
    /// Whether `other` stands within the same brackets as `span`, and so was meant to differ.
    fn is_beside(&self, span: Span, other: &str, [open, close]: [u8; 2]) -> bool {
        let text = self.grammar.sources.get(span.file).text.as_bytes();
        let (before, after) = text.split_at((span.start_byte as usize).min(text.len()));
        let inside = |bytes: &mut dyn Iterator<Item = &u8>, ends: u8, nests: u8| {
            let mut depth = 0;
            bytes.take(NEAR_BYTES).position(|&byte| {
                depth += i32::from(byte == nests) - i32::from(byte == ends);
                depth < 0
            })
        };
        let left = inside(&mut before.iter().rev(), open, close);
        let Some((left, right)) = left.zip(inside(&mut after.iter(), close, open)) else {
            return false;
        };
        let within = String::from_utf8_lossy(&text[before.len() - left..before.len() + right]);
        within.split(|each| !crate::term::is_name_char(each)).any(|name| name == other)
    }

    pub(super) fn misspelt_features(&mut self) {
        let mut names = Tally::default();
        let uses = self.grammar.feature_uses.iter().filter(|each| is_written(each));
        uses.for_each(|each| names.add(each.name, each.name_span));
        self.warn(names.rare(), |this, (span, name)| {
            let (meant, example) = names.meant(name)?;
            let is_slip =
                [*b"{}", *b"[]"].into_iter().all(|pair| !this.is_beside(span, meant, pair));
            is_slip.then(|| {
                Diagnostic::warning(format!("the feature `{name}` is used only once"))
                    .label(this.place(span), "so it constrains nothing")
                    .label(this.place(example), format!("`{meant}` is used here, and elsewhere"))
                    .hint(format!("did you mean `{meant}`?"))
            })
        });
    }

    pub(super) fn misspelt_values(&mut self) {
        let mut features: FxHashMap<Symbol, Tally> = FxHashMap::default();
        for each in &self.grammar.feature_uses {
            if let Some(value) = each.value().filter(|value| value.is(Tag::Atom)) {
                features.entry(each.name).or_default().add(value.symbol(), each.span());
            }
        }
        features.retain(|name, values| {
            values.0.len() <= MAX_VALUES && !self.grammar.declared_features.contains(name)
        });
        let mut found: Vec<(Span, Symbol, Symbol)> = (features.iter())
            .flat_map(|(&name, values)| {
                values.rare().into_iter().map(move |rare| (rare.0, name, rare.1))
            })
            .filter(|found| !self.grammar.vocabulary.knows(found.2.name()))
            .collect();
        found.sort_unstable_by_key(|each| (each.0, each.1.name(), each.2.name()));
        self.warn(found, |this, (span, name, value)| {
            let (meant, example) = features[&name].meant(value)?;
            (!this.is_beside(span, meant, *b"()")).then(|| {
                Diagnostic::warning(format!("`{name}` has the value `{value}` only once"))
                    .label(this.place(span), "here")
                    .label(this.place(example), format!("`{meant}` is used here, and elsewhere"))
                    .hint(format!(
                        "did you mean `{meant}`? If not, list its values in :- features(...)"
                    ))
            })
        });
    }
}
