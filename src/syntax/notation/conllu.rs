//! Reads a treebank in CoNLL-U as the lexicon of its words.
//!
//! ```text
//! 1  Dogs  dog  NOUN  NNS  Number=Plur  2  nsubj  _  _
//!
//! 'Dogs' := noun{lemma: dog, number: plur}.
//! ```
//!
//! Words that are annotated alike give one entry, whose weight is their number. Features are spelt
//! as rules see them when such a file is the input: in lower case.

use rustc_hash::FxHashMap;

use super::dialect::{Dialect, Emit};
use super::foreign::{self, Field, fields, lines, number_or_atom};
use super::input::{Errors, Input, ReadResult, excerpt, first_line};
use crate::syntax::ast::{Entry, Feature, Kind, Node, Statement};
use crate::term::{Symbol, sym};

const COLUMNS: usize = 10;

/// What stands in a column that has no value.
const BLANK: &str = "_";

/// The columns of a word that make its entry.
#[derive(Clone, Copy)]
struct Word<'a> {
    line: Field<'a>,
    form: Field<'a>,
    lemma: Field<'a>,
    /// The universal tag or, where that is blank, the treebank's own.
    tag: Field<'a>,
    features: Field<'a>,
}

/// The first occurrence of a word, and how many there are.
struct Counted<'a> {
    word: Word<'a>,
    count: i64,
}

/// Whether a text begins with a word of a treebank.
pub fn fits(text: &str) -> bool {
    let line = first_line(text, &['#']);
    line.starts_with(['0', '1']) && line.split('\t').count() == COLUMNS
}

/// Reads an entry for each different word.
pub fn read(input: Input, dialect: &mut Dialect, errors: &mut Errors, emit: &mut Emit) {
    let mut words: Vec<Counted> = Vec::new();
    let mut indexes = FxHashMap::default();
    for line in lines(input).filter(|line| !line.text.starts_with('#')) {
        match Word::of_line(input, line) {
            Ok(Some(word)) => {
                let key = [word.form, word.lemma, word.tag, word.features].map(|field| field.text);
                let index = *indexes.entry(key).or_insert(words.len());
                if index == words.len() {
                    words.push(Counted { word, count: 0 });
                }
                words[index].count += 1;
            }
            Ok(None) => {}
            Err(error) => errors.push(*error),
        }
        if errors.is_full() {
            return;
        }
    }

    for Counted { word, count } in words {
        match word.entry(input, count) {
            Ok(entry) => emit(Statement::Entry(entry), dialect),
            Err(error) => errors.push(*error),
        }
    }
}

impl<'a> Word<'a> {
    /// It is `None` for a range of words, such as `3-4`, and for an empty node, such as `3.1`.
    fn of_line(input: Input, line: Field<'a>) -> ReadResult<Option<Word<'a>>> {
        let columns: Vec<Field> = fields(line.part(0..line.text.len()), '\t').collect();
        let &[id, form, lemma, universal_tag, own_tag, features, _, _, _, _] = &columns[..] else {
            let message = format!("a CoNLL-U line has {COLUMNS} columns, not {}", columns.len());
            return Err(input.error(line.span, &message, "tabs divide the columns; `_` fills one"));
        };
        let tag = if universal_tag.is_blank() { own_tag } else { universal_tag };
        let is_word = !id.text.contains(['-', '.']);
        Ok(is_word.then_some(Word { line, form, lemma, tag, features }))
    }

    fn entry(self, input: Input, count: i64) -> ReadResult<Entry> {
        let span = self.line.span;
        let word = foreign::words(self.form.span, self.form.text).ok_or_else(|| {
            input.error(span, "this word has no form", "the second column holds the word")
        })?;
        if self.tag.is_blank() {
            let hint = "the fourth or the fifth column gives the entry its category";
            return Err(input.error(self.tag.span, "this word has no tag", hint));
        }

        let mut features = Vec::new();
        if !self.lemma.is_blank() {
            features.push(foreign::lemma(self.lemma));
        }
        if !self.features.is_blank() {
            for written in fields(self.features, '|') {
                features.push(feature(input, written)?);
            }
        }

        let name = Node::atom(self.tag.span, Symbol::new(&self.tag.text.to_lowercase()));
        let category = if features.is_empty() {
            name
        } else {
            Node::structure(span, Some(name), None, features)
        };
        let weight = (count > 1).then_some(Node { span, kind: Kind::Integer(count) });
        Ok(Entry { span, word, category, weight, body: None })
    }
}

impl Field<'_> {
    fn is_blank(self) -> bool {
        self.text.is_empty() || self.text == BLANK
    }
}

/// Reads `Name=Value`, or `Name=One,Other` for a disjunction.
fn feature(input: Input, written: Field) -> ReadResult<Feature> {
    let sides: Vec<Field> = fields(written, '=').collect();
    let &[name, values] = &sides[..] else {
        let message = format!("`{}` is not a feature with a value", excerpt(written.text));
        return Err(input.error(written.span, &message, "write it like `Case=Acc|Number=Sing`"));
    };

    let value = |field: Field| number_or_atom(field.span, &field.text.to_lowercase(), field.text);
    let alternatives = fields(values, ',').map(value).collect();
    Ok(Feature {
        name: Symbol::new(&name.text.to_lowercase()),
        name_span: name.span,
        value: Node::chain(values.span, sym::BAR, alternatives, sym::FAIL),
    })
}
