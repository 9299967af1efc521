//! Turns a row's tags into categories with features.
//!
//! | tags | features |
//! |---|---|
//! | `DEF;PL` | `definiteness: def, number: pl` |
//! | `NOM/ACC` | `case: (nom \| acc)` |
//! | `IN+ESS`, `IN;ESS` | `case: in + ess` |
//! | `non{NOM}` | `case: not(nom)` |
//! | `PST/PFV` | one category with `tense: pst`, and one with `aspect: pfv` |
//! | `ACC(3,SG)` on a verb, `PSS(3,SG)` | `acc: {person: 3, number: sg}`, and `pss` likewise |
//! | `ACC(SG)` on any other word | `case: acc, number: sg` |

use std::ops::Range;

use super::schema::{CASE, LANGUAGE_SPECIFIC, PART_OF_SPEECH, dimension_of};
use crate::syntax::ast::{Feature, Kind, Node};
use crate::syntax::notation::foreign::{Field, number_or_atom};
use crate::term::{Symbol, sym};
use crate::text::Span;

/// The most combinations of alternatives in one row.
const MAX_COMBINATIONS: usize = 256;
/// The most brackets that may be open at once.
const MAX_DEPTH: usize = 16;
/// The longest text of one row's tags.
const MAX_BYTES: usize = 1000;

/// The category of a row that names no part of speech. It is the one that CoNLL-U has for that.
pub const NO_PART_OF_SPEECH: &str = "x";

/// Why some tags cannot be read.
pub enum Fault {
    Brackets,
    TooMany,
}

/// What the tags of a row say.
#[derive(Default)]
pub struct Analysis {
    /// There are several if the tags have alternatives that no single feature can hold.
    pub categories: Vec<Node>,
    /// The places of the tags that the schema lacks.
    pub unknown_tags: Vec<Span>,
    pub lacks_part_of_speech: bool,
}

/// A value that a tag gives to a dimension.
#[derive(Clone)]
struct Mark {
    dimension: Symbol,
    value: Node,
}

/// Alternatives, each of which is some marks that hold together.
type Alternatives = Vec<Vec<Mark>>;

/// Reads the tags of one row.
pub fn analyse(tags: Field) -> Result<Analysis, Fault> {
    if tags.text.len() > MAX_BYTES {
        return Err(Fault::TooMany);
    }
    let parts = split(tags, &[';', ','])?;
    let is_verb = |tag: &Field| matches!(tag.text, "V" | "AUX") || tag.text.starts_with("V.");
    let mut reader = Reader { is_verb: parts.iter().any(is_verb), analysis: Analysis::default() };
    for marks in reader.conjunction(&parts)? {
        reader.add_categories(marks, tags.span);
    }
    Ok(reader.analysis)
}

/// Whether a text has a part of speech of the schema, or several of its other tags.
pub fn are_recognised(tags: &str) -> bool {
    let names = tags.split([';', ',', '/', '+', '(', ')']);
    let dimensions: Vec<&str> = names.filter_map(dimension_of).collect();
    dimensions.contains(&PART_OF_SPEECH) || (tags.contains(';') && dimensions.len() > 1)
}

struct Reader {
    is_verb: bool,
    analysis: Analysis,
}

impl Reader {
    /// Reads tags that all hold.
    fn conjunction(&mut self, tags: &[Field]) -> Result<Alternatives, Fault> {
        let mut combinations = vec![Vec::new()];
        for &tag in tags {
            let alternatives = self.tag(tag)?;
            if combinations.len() * alternatives.len() > MAX_COMBINATIONS {
                return Err(Fault::TooMany);
            }
            let mut longer = Vec::new();
            for earlier in &combinations {
                longer.extend(alternatives.iter().map(|marks| [&earlier[..], marks].concat()));
            }
            combinations = longer;
        }
        Ok(combinations)
    }

    fn tag(&mut self, tag: Field) -> Result<Alternatives, Fault> {
        let choices = split(tag, &['/'])?;
        if choices.len() > 1 {
            let mut alternatives = Vec::new();
            for choice in choices {
                alternatives.extend(self.tag(choice)?);
            }
            return Ok(as_one_disjunction(alternatives, tag.span));
        }
        let parts = split(tag, &['+'])?;
        if parts.len() > 1 {
            return self.conjunction(&parts);
        }

        let Some(open) = tag.text.find(['(', '{']) else { return Ok(vec![vec![self.mark(tag)]]) };
        if !tag.text.ends_with([')', '}']) {
            return Err(Fault::Brackets);
        }
        let name = tag.part(0..open);
        let inside = split(tag.part(open + 1..tag.text.len() - 1), &[';', ','])?;
        let inner = self.conjunction(&inside)?;
        Ok(inner.into_iter().map(|marks| self.under(name, marks, tag.span)).collect())
    }

    /// The marks of `name(...)` or `name{...}` at `span`, given those in its brackets.
    fn under(&mut self, name: Field, mut inner: Vec<Mark>, span: Span) -> Vec<Mark> {
        if name.text.is_empty() {
            return inner;
        }
        if name.text.eq_ignore_ascii_case("non") {
            for mark in &mut inner {
                mark.value = Node::compound(span, sym::NOT, vec![mark.value.clone()]);
            }
            return inner;
        }
        if !self.is_verb && dimension_of(name.text) == Some(CASE) {
            inner.insert(0, self.mark(name));
            return inner;
        }
        let dimension = Symbol::new(&name.text.to_lowercase());
        vec![Mark { dimension, value: Node::structure(span, None, None, features(inner)) }]
    }

    fn mark(&mut self, tag: Field) -> Mark {
        let dimension = dimension_of(&tag.text.to_uppercase()).unwrap_or_else(|| {
            self.analysis.unknown_tags.push(tag.span);
            LANGUAGE_SPECIFIC
        });
        let value = number_or_atom(tag.span, &tag.text.to_lowercase(), tag.text);
        Mark { dimension: Symbol::new(dimension), value }
    }

    /// Adds a category for each part of speech that some marks allow. Of `V;V.PTCP` the second
    /// counts, and of two that are unrelated the first; the other is then a feature.
    fn add_categories(&mut self, mut marks: Vec<Mark>, span: Span) {
        let is_category = |mark: &Mark| mark.dimension.name() == PART_OF_SPEECH;
        let name = |mark: &Mark| mark.value.callable().map_or("", |(name, _)| name.name());
        if marks.iter().any(|mark| is_category(mark) && name(mark).starts_with("v.")) {
            marks.retain(|mark| !is_category(mark) || name(mark) != "v");
        }

        let names = match marks.iter().position(is_category) {
            Some(index) => marks.remove(index).value,
            None => {
                self.analysis.lacks_part_of_speech = true;
                Node::atom(span, Symbol::new(NO_PART_OF_SPEECH))
            }
        };
        let features = features(marks);
        for name in names.operands(sym::BAR) {
            let category = Node::structure(span, Some(name.clone()), None, features.clone());
            self.analysis.categories.push(category);
        }
    }
}

/// Makes alternatives one disjunctive value, if they all speak of the same dimension.
fn as_one_disjunction(alternatives: Alternatives, span: Span) -> Alternatives {
    let Some(&Mark { dimension, .. }) = alternatives.iter().flatten().next() else {
        return alternatives;
    };
    let is_of_dimension = |marks: &Vec<Mark>| {
        !marks.is_empty() && marks.iter().all(|mark| mark.dimension == dimension)
    };
    if !alternatives.iter().all(is_of_dimension) {
        return alternatives;
    }
    let values = alternatives.into_iter().flat_map(features).map(|feature| feature.value);
    vec![vec![Mark { dimension, value: Node::chain(span, sym::BAR, values.collect(), sym::FAIL) }]]
}

/// One feature for each dimension. Different values of one dimension are joined by `+`.
fn features(marks: Vec<Mark>) -> Vec<Feature> {
    let mut features: Vec<Feature> = Vec::new();
    for Mark { dimension, value } in marks {
        let Some(earlier) = features.iter_mut().find(|feature| feature.name == dimension) else {
            features.push(Feature { name: dimension, name_span: value.span, value });
            continue;
        };
        if !is_same_constant(&earlier.value, &value) {
            let span = earlier.value.span.to(value.span);
            let operands = vec![earlier.value.clone(), value];
            earlier.value = Node::compound(span, Symbol::new("+"), operands);
        }
    }
    features
}

fn is_same_constant(one: &Node, other: &Node) -> bool {
    match (&one.kind, &other.kind) {
        (Kind::Atom(one), Kind::Atom(other)) => one == other,
        (Kind::Integer(one), Kind::Integer(other)) => one == other,
        _ => false,
    }
}

/// The parts between the separators that are outside all brackets. Empty ones are left out.
fn split<'a>(tags: Field<'a>, separators: &[char]) -> Result<Vec<Field<'a>>, Fault> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    let mut start = 0;
    let mut depth: usize = 0;
    for (at, letter) in tags.text.char_indices() {
        match letter {
            '(' | '{' if depth == MAX_DEPTH => return Err(Fault::Brackets),
            '(' | '{' => depth += 1,
            ')' | '}' => depth = depth.checked_sub(1).ok_or(Fault::Brackets)?,
            _ if depth == 0 && separators.contains(&letter) => {
                ranges.push(start..at);
                start = at + 1;
            }
            _ => {}
        }
    }
    ranges.push(start..tags.text.len());

    if depth > 0 {
        return Err(Fault::Brackets);
    }
    let parts = ranges.into_iter().map(|range| tags.part(range));
    Ok(parts.filter(|part| !part.text.is_empty()).collect())
}
