//! Reads and writes CoNLL-U, and CoNLL-X before it.
//!
//! A word is a line of ten columns with tabs between them, and a blank line ends a sentence:
//!
//! ```text
//! ID  FORM   LEMMA  UPOS  XPOS  FEATS        HEAD  DEPREL  DEPS  MISC
//! 1   Dogs   dog    NOUN  NNS   Number=Plur  2     nsubj   _     _
//! ```
//!
//! Comments, ranges (`3-4`) and empty nodes (`3.1`) are no tokens, but they are written back.

use std::fmt::Write;
use std::ops::Range;

use smallvec::SmallVec;

use super::cabocha::HeadWords;
use super::draft::{Draft, Line, columns};
use crate::text::Diagnostic;
use crate::text::sentence::{DependencyTree, Field, Head, InputFormat, Sentence, Token};

const COLUMNS: usize = 10;
const ID: usize = 0;
const FORM: usize = 1;
const LEMMA: usize = 2;
const UPOS: usize = 3;
const XPOS: usize = 4;
const FEATS: usize = 5;
const HEAD: usize = 6;
const DEPREL: usize = 7;
const MISC: usize = 9;

/// The columns that a token has as fields, besides its form.
const FIELDS: [(Field, usize); 4] =
    [(Field::Lemma, LEMMA), (Field::Tag, UPOS), (Field::Subtag, XPOS), (Field::Features, FEATS)];

/// What stands in a column that has no value.
const BLANK: &str = "_";

/// The start of the comment that holds a sentence's text.
const TEXT_COMMENT: &str = "# text = ";
/// The start of the comment that tells a sentence from the others of its file.
const ID_COMMENT: &str = "# sent_id = ";

fn is_number(text: &str) -> bool {
    text.parse::<u32>().is_ok()
}

fn is_range_or_empty_node(id: &str) -> bool {
    id.split_once(['-', '.']).is_some_and(|(first, second)| is_number(first) && is_number(second))
}

/// Whether a line is likely meant as CoNLL-U, even if it lacks some columns.
pub(in crate::corpus) fn is_word_line(line: &str) -> bool {
    let id = line.split('\t').next().unwrap_or_default();
    (is_number(id) || is_range_or_empty_node(id)) && line.split('\t').count() > UPOS
}

/// Reads a line that is not blank.
pub(in crate::corpus) fn add_line(draft: &mut Draft, line: Line) -> Result<(), Diagnostic> {
    if line.text.starts_with('#') {
        draft.keep(line);
        return Ok(());
    }
    let ranges: SmallVec<[Range<usize>; COLUMNS]> =
        columns(line.text.trim_ascii_end(), b'\t').collect();
    if ranges.len() != COLUMNS {
        let message = format!("a CoNLL-U line has {COLUMNS} columns, not {}", ranges.len());
        return Err(draft.malformed(&line, &message, "tabs divide the columns; `_` fills one"));
    }

    let column = |index: usize| &line.text[ranges[index].clone()];
    if is_range_or_empty_node(column(ID)) {
        draft.keep(line);
        return Ok(());
    }
    let expected_id = draft.token_count() + 1;
    if column(ID).parse() != Ok(expected_id) {
        let message = format!("expected word {expected_id}, found `{}`", column(ID));
        let hint = "words count from 1, and a blank line ends a sentence";
        return Err(draft.malformed(&line, &message, hint));
    }
    if column(FORM).is_empty() {
        let hint = "the second column holds the word";
        return Err(draft.malformed(&line, "this word has no form", hint));
    }

    let head = match column(HEAD) {
        BLANK => Head::Blank,
        head => head.trim().parse().map_or(Head::Unreadable, Head::Number),
    };
    let label = if column(DEPREL) == BLANK { "" } else { column(DEPREL) };
    draft.add_head(head, label, line.number);

    let mut token = Token::of_line(line.text);
    token.locate(Field::Form, ranges[FORM].clone());
    for (field, index) in FIELDS {
        token.locate_unless(BLANK, field, ranges[index].clone());
    }
    draft.add_token(with_inflection(token), None);
    Ok(())
}

/// The value of an attribute in the last column of a word's line.
fn miscellaneous<'t>(token: &'t Token, name: &str) -> Option<&'t str> {
    let attributes = token.line().trim_ascii_end().rsplit('\t').next()?.split('|');
    attributes
        .filter_map(|each| each.split_once('='))
        .find(|each| each.0 == name)
        .map(|each| each.1)
}

/// GiNZA gives a word's conjugation as `Inf=五段-マ行,終止形-一般`.
fn with_inflection(token: Token) -> Token {
    let Some(inflection) = miscellaneous(&token, "Inf").map(str::to_owned) else { return token };
    let Some((class, form)) = inflection.split_once([',', ';']) else { return token };
    token.with(Field::ConjugationType, class).with(Field::ConjugationForm, form)
}

/// The number, from 1, of the bunsetsu of the word at `index`, where the words are marked as GiNZA
/// and the Japanese treebanks of UD mark them. The sentence's units stay its words.
pub(in crate::corpus) fn marked_bunsetsu(sentence: &Sentence, index: usize) -> Option<usize> {
    let label = |token| miscellaneous(token, "BunsetuBILabel");
    if sentence.format != InputFormat::Conllu || label(&sentence.tokens[index]).is_none() {
        return None;
    }
    let later = sentence.tokens[1..=index].iter();
    Some(1 + later.filter(|token| label(token) == Some("B")).count())
}

/// Completes a sentence. Its text is that of its comment, or else its words.
pub(in crate::corpus) fn finish(draft: Draft) -> Sentence {
    let text = match commented_text(draft.sentence()) {
        Some(text) => text.trim().to_owned(),
        None => draft.sentence().forms_joined_by(" "),
    };
    draft.finish_words(text)
}

fn commented_text(sentence: &Sentence) -> Option<&str> {
    sentence.other_lines.iter().find_map(|line| line.text.strip_prefix(TEXT_COMMENT))
}

/// Writes a sentence with one row for each unit. Without a tree, HEAD and DEPREL are left blank.
pub fn write(out: &mut String, sentence: &Sentence, tree: Option<&DependencyTree>) {
    if sentence.format == InputFormat::Conllu && sentence.bunsetsu.is_none() {
        write_as_read(out, sentence, tree);
    } else {
        write_converted(out, sentence, tree);
    }
    out.push('\n');
}

/// Writes a sentence that came as CoNLL-U. Nothing changes but HEAD and DEPREL.
fn write_as_read(out: &mut String, sentence: &Sentence, tree: Option<&DependencyTree>) {
    let mut others = sentence.other_lines.iter().peekable();
    for (index, token) in sentence.tokens.iter().enumerate() {
        while let Some(other) = others.next_if(|other| other.tokens_before <= index) {
            out.extend([&other.text, "\n"]);
        }
        let mut row = [""; COLUMNS];
        for (cell, value) in row.iter_mut().zip(token.line().trim_ascii_end().split('\t')) {
            *cell = value;
        }
        write_row(out, row, tree, index);
    }
    for other in others {
        out.extend([&other.text, "\n"]);
    }
}

/// Writes any other sentence. A bunsetsu becomes one row, with the fields of its content word.
fn write_converted(out: &mut String, sentence: &Sentence, tree: Option<&DependencyTree>) {
    for comment in sentence.other_lines.iter().filter(|line| line.text.starts_with('#')) {
        out.extend([&comment.text, "\n"]);
    }
    if !sentence.other_lines.iter().any(|line| line.text.starts_with(ID_COMMENT)) {
        let _ = writeln!(out, "{ID_COMMENT}{}", sentence.line);
    }
    let text = match sentence.format {
        InputFormat::Tagged => sentence.forms_joined_by(" "),
        _ => sentence.text.trim().replace(['\n', '\t'], " "),
    };
    if commented_text(sentence).is_none() {
        let _ = writeln!(out, "{TEXT_COMMENT}{text}");
    }

    let mut rest = text.as_str();
    for index in 0..sentence.unit_count() {
        let unit = sentence.unit(index);
        let content_word = &unit[HeadWords::of(unit).content];
        let id = (index + 1).to_string();
        let form = sentence.unit_text(index);

        let mut row = [""; COLUMNS];
        row[ID] = &id;
        row[FORM] = &form;
        if let Some((typed, after)) = split_off_form(rest.trim_start(), &form) {
            row[FORM] = typed;
            rest = after;
            if after.starts_with(|next: char| !next.is_whitespace()) {
                row[MISC] = "SpaceAfter=No";
            }
        }
        for (field, column) in FIELDS {
            row[column] = content_word.get(field);
        }
        write_row(out, row, tree, index);
    }
}

/// Divides a text after the form that it begins with. A grammar may have given that another case.
fn split_off_form<'t>(text: &'t str, form: &str) -> Option<(&'t str, &'t str)> {
    let len_byte = text.chars().take(form.chars().count()).map(char::len_utf8).sum();
    let (typed, after) = text.split_at(len_byte);
    if typed.to_lowercase() == form.to_lowercase() { Some((typed, after)) } else { None }
}

/// Writes the row of the unit at `index`, with the HEAD and DEPREL that `tree` gives it.
fn write_row(out: &mut String, row: [&str; COLUMNS], tree: Option<&DependencyTree>, index: usize) {
    let head = tree.map_or(String::new(), |tree| tree.heads[index].to_string());
    let label = tree.map_or("", |tree| {
        tree.label(index).unwrap_or(if tree.heads[index] == 0 { "root" } else { "dep" })
    });

    for (column, value) in row.into_iter().enumerate() {
        let value = match column {
            HEAD => &head,
            DEPREL => label,
            _ => value,
        };
        let value = if value.is_empty() { BLANK } else { value };
        out.extend(value.chars().map(|each| if matches!(each, '\t' | '\n') { ' ' } else { each }));
        out.push(if column + 1 == COLUMNS { '\n' } else { '\t' });
    }
}
