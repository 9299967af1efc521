//! KNP's format: `*` lines open bunsetsu, JUMAN's morphemes follow, and `EOS` ends the sentence.
//!
//! A morpheme may itself be `*`, `+`, `#` or `EOS`, so a line is known by its whole shape, never
//! by its first character. JUMAN's own output and the Kyoto corpus's seven columns are read too.

use std::ops::Range;

use smallvec::SmallVec;

use crate::corpus::sentence::reader::{Draft, Malformed};
use crate::corpus::sentence::token::columns;
use crate::corpus::{Field, TagSet, Token};

const FIELDS: [Field; 7] = [
    Field::Form,
    Field::Reading,
    Field::Lemma,
    Field::Tag,
    Field::Subtag,
    Field::ConjugationType,
    Field::ConjugationForm,
];

/// The head (from 1; the root's is 0) and the kind of link in `* 2D` or `* 0 2D`, if `mark` is `*`.
pub(crate) fn link(line: &str, mark: char) -> Option<(usize, &str)> {
    let mut items = line.strip_prefix(mark)?.strip_prefix(' ')?.split_ascii_whitespace();
    let first = items.next()?;
    let link = if first.parse::<u32>().is_ok() { items.next()? } else { first };
    let (head, kind) = link.split_at(link.find(|c: char| c.is_ascii_uppercase())?);
    let head = if head == "-1" { 0 } else { head.parse::<u32>().ok()? as usize + 1 };
    kind.bytes().all(|byte| byte.is_ascii_uppercase()).then_some((head, kind))
}

/// Reads a bunsetsu's line, here and in CaboCha's format. A lone `*` opens one without a head.
pub(crate) fn add_bunsetsu(
    draft: &mut Draft,
    line: String,
    number: usize,
) -> Result<(), Malformed> {
    match link(&line, '*') {
        Some((head, kind)) => draft.gold.push(Some(Some(head)), kind, number),
        None => draft.gold.push(None, "", number),
    }
    draft.open_bunsetsu(line)
}

pub(crate) fn is_bunsetsu_line(line: &str) -> bool {
    line.starts_with('*') && (line.trim_ascii_end() == "*" || link(line, '*').is_some())
}

/// Where each of [`FIELDS`] is, if this is a morpheme's line.
fn morpheme_columns(line: &str) -> Option<[Range<usize>; 7]> {
    let ranges: SmallVec<[_; 11]> = columns(line.trim_ascii_end(), b' ').take(11).collect();
    let is_code = |index: usize| line[ranges[index].clone()].parse::<u16>().is_ok();
    let is_tag = |index: usize| {
        let tag = &line[ranges[index].clone()];
        tag.ends_with(['詞', '辞']) || matches!(tag, "特殊" | "未定義語")
    };
    let positions = match ranges.len() {
        11 if [4, 6, 8, 10].into_iter().all(is_code) => [0, 1, 2, 3, 5, 7, 9],
        7 if is_tag(3) && !is_code(4) => [0, 1, 2, 3, 4, 5, 6],
        _ => return None,
    };
    (!ranges[0].is_empty()).then(|| positions.map(|index| ranges[index].clone()))
}

pub(crate) fn is_morpheme_line(line: &str) -> bool {
    morpheme_columns(line).is_some()
}

pub(crate) fn add_line(draft: &mut Draft, line: String, number: usize) -> Result<(), Malformed> {
    // Basic phrases divide bunsetsu further, which nothing here needs.
    if line.starts_with('+') && (line.trim_ascii_end() == "+" || link(&line, '+').is_some()) {
        return Ok(());
    }
    if is_bunsetsu_line(&line) {
        return add_bunsetsu(draft, line, number);
    }
    let token = if let Some(ranges) = morpheme_columns(&line) {
        let mut token = Token::of_line(line);
        token.mark(Field::Form, ranges[0].clone());
        for (field, range) in FIELDS.into_iter().zip(ranges).skip(1) {
            token.mark_unless("*", field, range);
        }
        token
    } else if line.starts_with([' ', '\\']) && line.contains(" 特殊 1 空白 6 ") {
        // JUMAN writes a space as itself or after a backslash, which shifts the columns.
        Token::new(" ").with(Field::Tag, "特殊").with(Field::Subtag, "空白")
    } else if line.strip_prefix("@ ").is_some_and(is_morpheme_line) {
        // Another analysis of the morpheme before.
        return Ok(());
    } else if draft.sentence.tokens.is_empty() && line.starts_with(['#', ';']) {
        draft.keep(line);
        return Ok(());
    } else {
        let (message, hint) = match line.chars().next() {
            Some('#') => ("a comment stands inside a sentence", "is an EOS line missing?"),
            Some('*' | '+') => ("this line gives no head", "a bunsetsu opens as in `* 2D`"),
            _ => (
                "this line is not a morpheme in KNP's format",
                "a morpheme is written as in `本 ほん 本 名詞 6 普通名詞 1 * 0 * 0`",
            ),
        };
        return Err(Malformed { line, message: message.into(), hint });
    };
    draft.sentence.tag_set = Some(TagSet::Juman);
    draft.sentence.tokens.push(token);
    Ok(())
}
