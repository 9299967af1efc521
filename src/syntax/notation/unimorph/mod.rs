//! Reads UniMorph's paradigm tables, whose rows are a lemma, a form and its tags.
//!
//! ```text
//! hestur  hesta  N;INDF;ACC/GEN;PL
//!
//! hesta := n{lemma: hestur, definiteness: indf, case: (acc | gen), number: pl}.
//! ```
//!
//! `schema` knows the dimension of each tag, and `tags` reads a row's. A file has few different
//! bundles of tags, so each is read once, and later rows get a copy with their own places.

mod schema;
mod tags;

use std::collections::hash_map::Entry as Slot;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::{Dialect, Emit};
use super::foreign::{self, Field, fields, lines};
use super::input::{Errors, Input, ReadResult, excerpt};
use crate::syntax::ast::{Entry, Kind, Node, Statement};
use crate::text::{Diagnostic, Offset, Span};
use schema::LANGUAGE_SPECIFIC;
use tags::{Analysis, Fault, NO_PART_OF_SPEECH, analyse, are_recognised};

/// The names that the third column has, in the few files that have a header.
const NAMES_OF_TAGS: [&str; 6] = ["tags", "tag", "features", "feats", "msd", "unimorph"];

/// How many of the tags that the schema lacks a warning names.
const MAX_NAMED_TAGS: usize = 8;

/// The categories of a bundle of tags, with the places of the first row that has it.
struct Bundle {
    span: Span,
    categories: Vec<Node>,
}

struct Reader<'a> {
    input: Input<'a>,
    bundles: FxHashMap<&'a str, Bundle>,
    unknown_tags: Vec<Span>,
    first_without_part_of_speech: Option<Span>,
}

/// Whether the first row of a text ends in tags of the schema.
pub fn fits(text: &str) -> bool {
    rows_of(text).next().and_then(tags_of).is_some() || has_header(text)
}

/// Whether a text begins with a header such as `lemma form tags`, and then a row of several tags.
pub fn has_header(text: &str) -> bool {
    let mut rows = rows_of(text);
    let is_bundle = |tags: &str| tags.contains(';');
    rows.next().is_some_and(is_header) && rows.next().and_then(tags_of).is_some_and(is_bundle)
}

fn rows_of(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.trim().is_empty() && !is_comment(line))
}

/// The third cell of a row, if that holds tags of the schema. A fourth may segment the form.
fn tags_of(row: &str) -> Option<&str> {
    match cells_of(row)[..] {
        [_, _, tags] | [_, _, tags, _] => Some(tags).filter(|tags| are_recognised(tags)),
        _ => None,
    }
}

fn cells_of(row: &str) -> Vec<&str> {
    row.trim_end().split('\t').map(|cell| cell.trim().trim_matches('"')).collect()
}

/// A cell without the quotes that some programs put round every one.
fn unquoted(cell: Field) -> Field {
    let len = cell.text.len();
    let is_quoted = len > 2 && cell.text.starts_with('"') && cell.text.ends_with('"');
    if is_quoted { cell.part(1..len - 1) } else { cell }
}

fn is_comment(line: &str) -> bool {
    line.starts_with('#') && tags_of(line).is_none()
}

fn is_header(line: &str) -> bool {
    let [first, _, third] = cells_of(line)[..] else { return false };
    first.eq_ignore_ascii_case("lemma") && NAMES_OF_TAGS.contains(&third.to_lowercase().as_str())
}

/// Reads the entries of all rows.
pub fn read(input: Input, dialect: &mut Dialect, errors: &mut Errors, emit: &mut Emit) {
    let mut reader = Reader {
        input,
        bundles: FxHashMap::default(),
        unknown_tags: Vec::new(),
        first_without_part_of_speech: None,
    };
    let rows = lines(input).filter(|line| !is_comment(line.text));
    for row in rows.skip_while(|row| is_header(row.text)) {
        if let Err(error) = reader.row(row, &mut |entry| emit(Statement::Entry(entry), dialect)) {
            errors.push(*error);
        }
        if errors.is_full() {
            return;
        }
    }
    for warning in reader.unknown_tags_warning().into_iter().chain(reader.part_of_speech_warning())
    {
        errors.push(warning);
    }
}

impl<'a> Reader<'a> {
    fn row(&mut self, row: Field<'a>, emit: &mut dyn FnMut(Entry)) -> ReadResult<()> {
        let span = row.span;
        let input = self.input;
        let missing = |what: &str| {
            let hint = "a row of UniMorph is a lemma, a form and tags, with tabs between them";
            input.error(span, &format!("this row has no {what}"), hint)
        };
        let mut cells = fields(row, '\t').map(unquoted);
        let lemma = cells.next().filter(|lemma| !lemma.text.is_empty());
        let word = cells.next().and_then(|form| foreign::words(form.span, form.text));
        let tags = cells.next().filter(|tags| !tags.text.is_empty());
        let tags = tags.ok_or_else(|| missing("tags"))?;
        let word = word.ok_or_else(|| missing("form"))?;

        let bundle = self.bundle(tags)?;
        for category in &bundle.categories {
            let mut category = category.clone();
            move_places(&mut category, bundle.span, tags.span);
            category.span = span;
            if let Kind::Structure(structure) = &mut category.kind {
                structure.features.splice(..0, lemma.map(foreign::lemma));
            }
            emit(Entry { span, word: word.clone(), category, weight: None, body: None });
        }
        Ok(())
    }

    fn bundle(&mut self, tags: Field<'a>) -> ReadResult<&Bundle> {
        let slot = match self.bundles.entry(tags.text) {
            Slot::Occupied(known) => return Ok(known.into_mut()),
            Slot::Vacant(slot) => slot,
        };
        let Analysis { categories, unknown_tags, lacks_part_of_speech } =
            analyse(tags).map_err(|fault| explain(self.input, tags.span, &fault))?;
        self.unknown_tags.extend(unknown_tags);
        if lacks_part_of_speech {
            self.first_without_part_of_speech.get_or_insert(tags.span);
        }
        Ok(slot.insert(Bundle { span: tags.span, categories }))
    }

    fn unknown_tags_warning(&self) -> Option<Diagnostic> {
        let first = *self.unknown_tags.first()?;
        let mut seen = FxHashSet::default();
        let mut names = Vec::new();
        for &span in &self.unknown_tags {
            let name = self.input.text(span);
            if seen.insert(name) {
                names.push(format!("`{}`", excerpt(name)));
            }
        }
        if names.len() > MAX_NAMED_TAGS {
            let more = names.split_off(MAX_NAMED_TAGS).len();
            names.push(format!("and {more} more"));
        }

        let message = format!("UniMorph's schema lacks {}", names.join(", "));
        let label = format!("such a tag is read as a value of `{LANGUAGE_SPECIFIC}`");
        Some(Diagnostic::warning(message).label(self.input.place(first), label))
    }

    fn part_of_speech_warning(&self) -> Option<Diagnostic> {
        let place = self.input.place(self.first_without_part_of_speech?);
        let label = format!("such a row gets the category `{NO_PART_OF_SPEECH}`");
        Some(Diagnostic::warning("these tags have no part of speech").label(place, label))
    }
}

fn explain(input: Input, span: Span, fault: &Fault) -> Box<Diagnostic> {
    let message = match fault {
        Fault::Brackets => "the brackets in these tags do not pair up",
        Fault::TooMany => "this row has too many tags or alternatives",
    };
    input.error(span, message, "tags are written like `V;PST;NOM(3,SG)` or `N;NOM/ACC;PL`")
}

/// Gives a copy of what was read at `from` the places that it has at `to`.
fn move_places(root: &mut Node, from: Span, to: Span) {
    let moved = |span: Span| Offset::of(span, from).from(to);
    root.walk_mut(&mut |node| {
        node.span = moved(node.span);
        if let Kind::Structure(structure) = &mut node.kind {
            for feature in &mut structure.features {
                feature.name_span = moved(feature.name_span);
            }
        }
    });
}
