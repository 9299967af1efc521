//! Reads KNP's format. JUMAN's own output and the Kyoto corpus's seven columns are read too.
//!
//! ```text
//! * 1D                                              a bunsetsu, which depends on bunsetsu 1
//! + 1D                                              a basic phrase, which is ignored
//! 本 ほん 本 名詞 6 普通名詞 1 * 0 * 0              a morpheme
//! EOS                                               the end of the sentence
//! ```
//!
//! A morpheme may itself be `*`, `+`, `#` or `EOS`, so a line is known by its whole shape, never
//! by its first character.

use std::ops::Range;

use smallvec::SmallVec;

use super::columns::is_part_of_speech;
use super::draft::{Draft, Line, columns};
use crate::text::Diagnostic;
use crate::text::sentence::{Field, Head, TagSet, Token};

/// The fields of a morpheme, in the order of their columns.
const FIELDS: [Field; 7] = [
    Field::Form,
    Field::Reading,
    Field::Lemma,
    Field::Tag,
    Field::Subtag,
    Field::ConjugationType,
    Field::ConjugationForm,
];

/// JUMAN puts a numeric code after each of the last four fields. Any further columns are ignored.
const JUMAN_COLUMN_COUNT: usize = 11;
const JUMAN_FIELD_COLUMNS: [usize; FIELDS.len()] = [0, 1, 2, 3, 5, 7, 9];
const JUMAN_CODE_COLUMNS: [usize; 4] = [4, 6, 8, 10];

/// The columns that spell the word: its form, its reading and its lemma.
const SPELLINGS: usize = 3;
/// What JUMAN and Juman++ write in those columns for a character that would upset a reader.
const ESCAPES: [(&str, &str); 5] =
    [("\\␣", " "), ("\\ ", " "), ("\\t", "\t"), ("\\\"", "\""), ("\\#", "#")];

/// The Kyoto corpus has the fields alone.
const KYOTO_FIELD_COLUMNS: [usize; FIELDS.len()] = [0, 1, 2, 3, 4, 5, 6];

/// What a `*` or `+` line says that its phrase depends on.
struct Link<'a> {
    /// The head, counted from 1. The root's is 0.
    head: usize,
    /// `D` for a plain dependency, `P` for coordination, and so on.
    kind: &'a str,
}

/// The link in a line such as `* 2D` or `* 0 2D`, which starts with `mark`.
fn link(line: &str, mark: char) -> Option<Link<'_>> {
    let mut items = line.strip_prefix(mark)?.strip_prefix(' ')?.split_ascii_whitespace();
    let first = items.next()?;
    let is_own_number = first.parse::<u32>().is_ok();
    let link = if is_own_number { items.next()? } else { first };

    let (head, kind) = link.split_at(link.find(|letter: char| letter.is_ascii_uppercase())?);
    let head = match head {
        "-1" => 0,
        index => (index.parse::<u32>().ok()? as usize).saturating_add(1),
    };
    kind.bytes().all(|byte| byte.is_ascii_uppercase()).then_some(Link { head, kind })
}

/// Whether a line is `mark`, alone or with a link.
fn opens_phrase(line: &str, mark: char) -> bool {
    let Some(rest) = line.strip_prefix(mark) else { return false };
    rest.trim_ascii_end().is_empty() || link(line, mark).is_some()
}

pub fn is_bunsetsu_line(line: &str) -> bool {
    opens_phrase(line, '*')
}

pub fn is_basic_phrase_line(line: &str) -> bool {
    opens_phrase(line, '+')
}

pub fn is_morpheme_line(line: &str) -> bool {
    field_ranges(line).is_some()
}

/// Where each of [`FIELDS`] is, if this is a morpheme's line.
fn field_ranges(line: &str) -> Option<[Range<usize>; FIELDS.len()]> {
    let mut ranges: SmallVec<[Range<usize>; JUMAN_COLUMN_COUNT]> =
        columns(line.trim_ascii_end(), b' ').take(JUMAN_COLUMN_COUNT).collect();
    if !has_juman_codes(line, &ranges) && ranges.len() == JUMAN_COLUMN_COUNT {
        ranges = columns_of_word_with_spaces(line)?;
    }
    let column = |index: usize| &line[ranges[index].clone()];

    let [form, _, _, tag, subtag, ..] = KYOTO_FIELD_COLUMNS;
    let is_kyoto = || is_part_of_speech(column(tag)) && !is_code(column(subtag));
    let field_columns = if has_juman_codes(line, &ranges) {
        JUMAN_FIELD_COLUMNS
    } else if ranges.len() == FIELDS.len() && is_kyoto() {
        KYOTO_FIELD_COLUMNS
    } else {
        return None;
    };
    if column(form).is_empty() {
        return None;
    }
    Some(field_columns.map(|index| ranges[index].clone()))
}

fn is_code(text: &str) -> bool {
    text.parse::<u16>().is_ok()
}

fn has_juman_codes(line: &str, ranges: &[Range<usize>]) -> bool {
    ranges.len() >= JUMAN_COLUMN_COUNT
        && JUMAN_CODE_COLUMNS.into_iter().all(|index| is_code(&line[ranges[index].clone()]))
}

/// The columns of a word such as `(o o)`, whose form, reading and lemma have spaces in them. They
/// can be told apart only if each has as many.
fn columns_of_word_with_spaces(line: &str) -> Option<SmallVec<[Range<usize>; JUMAN_COLUMN_COUNT]>> {
    let pieces: Vec<Range<usize>> = columns(line.trim_ascii_end(), b' ').collect();
    let has_tags_at = |&tag: &usize| {
        is_part_of_speech(&line[pieces[tag].clone()])
            && has_juman_codes(line, &pieces[tag - SPELLINGS..])
    };
    let tag = (SPELLINGS..pieces.len()).step_by(SPELLINGS).find(has_tags_at)?;

    let spellings = pieces[..tag].chunks(tag / SPELLINGS);
    let joined = spellings.map(|spelling| spelling[0].start..spelling[spelling.len() - 1].end);
    Some(joined.chain(pieces[tag..].iter().cloned()).take(JUMAN_COLUMN_COUNT).collect())
}

/// Reads a bunsetsu's line, here and in CaboCha's format. A lone `*` opens one without a head.
pub fn add_bunsetsu(draft: &mut Draft, line: Line) -> Result<(), Diagnostic> {
    match link(&line.text, '*') {
        Some(Link { head, kind }) => draft.add_head(Head::Number(head), kind, line.number),
        None => draft.add_head(Head::Blank, "", line.number),
    }
    draft.open_bunsetsu(line)
}

/// Reads a line that is neither blank nor `EOS`.
pub fn add_line(draft: &mut Draft, line: Line) -> Result<(), Diagnostic> {
    let text = line.text.as_str();
    if is_basic_phrase_line(text) {
        // Basic phrases divide bunsetsu further, which nothing here needs.
    } else if is_bunsetsu_line(text) {
        add_bunsetsu(draft, line)?;
    } else if (text.starts_with(' ') || text.starts_with("\\ ")) && text.contains(" 特殊 1 空白 6 ")
    {
        // JUMAN writes a space as itself or after a backslash, which shifts the columns.
        let space = Token::new(" ").with(Field::Tag, "特殊").with(Field::Subtag, "空白");
        draft.add_token(space, Some(TagSet::Juman));
    } else if let Some(ranges) = field_ranges(text) {
        draft.add_token(morpheme(line.text, ranges), Some(TagSet::Juman));
    } else if text.strip_prefix("@ ").is_some_and(is_morpheme_line) {
        // This is another analysis of the morpheme before, and only the first is used.
    } else if draft.token_count() == 0 && text.starts_with(['#', ';']) {
        draft.keep(line);
    } else {
        return Err(malformed(draft, &line));
    }
    Ok(())
}

fn morpheme(line: String, ranges: [Range<usize>; FIELDS.len()]) -> Token {
    let mut token = Token::of_line(line);
    for (field, range) in FIELDS.into_iter().zip(ranges) {
        match field {
            Field::Form => token.locate(field, range),
            _ => token.locate_unless("*", field, range),
        }
    }

    for field in FIELDS.into_iter().take(SPELLINGS) {
        if token.get(field).contains('\\') {
            let unescape =
                |text: String, (escape, meant): (&str, &str)| text.replace(escape, meant);
            let spelling = ESCAPES.into_iter().fold(token.get(field).to_owned(), unescape);
            token = token.with(field, &spelling);
        }
    }
    token
}

fn malformed(draft: &Draft, line: &Line) -> Diagnostic {
    let (message, hint) = match line.text.chars().next() {
        Some('#') => ("a comment stands inside a sentence", "is an EOS line missing?"),
        Some('*' | '+') => ("this line gives no head", "a bunsetsu opens as in `* 2D`"),
        _ => (
            "this line is not a morpheme in KNP's format",
            "a morpheme is written as in `本 ほん 本 名詞 6 普通名詞 1 * 0 * 0`",
        ),
    };
    draft.malformed(line, message, hint)
}
