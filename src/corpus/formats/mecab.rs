//! Reads MeCab's output, with or without the `*` lines that CaboCha adds before each bunsetsu.
//!
//! A morpheme is its form, a tab, and features with commas between them. `EOS` ends a sentence.
//!
//! ```text
//! 読ん<tab>動詞,自立,*,*,五段・マ行,連用タ接続,読む,ヨン,ヨン
//! ```
//!
//! Only a morpheme's line has a tab, so a word `EOS`, `*` or `#` is never taken for mark-up. Each
//! dictionary has its own order of features, and is recognised by their number and their values.
//! The layouts that have a column for each feature are in `columns`.

use std::ops::Range;

use smallvec::SmallVec;

use super::columns::{self, is_part_of_speech};
use super::draft::{self, Draft, Line};
use super::knp;
use crate::text::Diagnostic;
use crate::text::sentence::{Field, TagSet, Token};

/// The byte range of each feature in a morpheme's line.
type Features = SmallVec<[Range<usize>; 9]>;

/// The position of each field among the features of a dictionary.
type Layout = &'static [(Field, usize)];

const JUMAN: Layout = &[
    (Field::Tag, 0),
    (Field::Subtag, 1),
    (Field::ConjugationType, 2),
    (Field::ConjugationForm, 3),
    (Field::Lemma, 4),
    (Field::Reading, 5),
];

const IPADIC: Layout = &[
    (Field::Tag, 0),
    (Field::Subtag, 1),
    (Field::Detail, 2),
    (Field::ConjugationType, 4),
    (Field::ConjugationForm, 5),
    (Field::Lemma, 6),
    (Field::Reading, 7),
];

const UNIDIC: Layout = &[
    (Field::Tag, 0),
    (Field::Subtag, 1),
    (Field::Detail, 2),
    (Field::ConjugationType, 4),
    (Field::ConjugationForm, 5),
    (Field::Reading, 6),
    (Field::Lemma, 10),
];

/// UniDic gives this many features to a word that it does not know, and Sudachi to every word.
const UNIDIC_TAG_FEATURES: usize = 6;

/// A line with at least this many features is UniDic's.
const UNIDIC_FEATURES: usize = 13;

fn layout(tag_set: Option<TagSet>) -> Layout {
    match tag_set {
        Some(TagSet::Ipadic) => IPADIC,
        Some(TagSet::Unidic) => UNIDIC,
        Some(TagSet::Juman) | None => JUMAN,
    }
}

/// The field that each feature of a dictionary holds, if any, for all features but the last.
pub fn features(tag_set: Option<TagSet>) -> Vec<Option<Field>> {
    let mut fields = Vec::new();
    for &(field, position) in layout(tag_set) {
        fields.resize(position + 1, None);
        fields[position] = Some(field);
    }
    if tag_set == Some(TagSet::Unidic) {
        fields.resize(UNIDIC_FEATURES - 1, None);
    }
    fields
}

/// Whether a line is likely a morpheme, and not prose that happens to have a tab and commas.
pub fn is_morpheme_line(line: &str) -> bool {
    let Some(features) = line.split('\t').nth(1) else { return false };
    features.split(',').count() > 3 && !features.contains(", ") || is_line_of_columns(line)
}

pub fn is_line_of_columns(line: &str) -> bool {
    !has_japanese_features(line) && columns::Layout::of(line).is_some()
}

/// Whether a line's second column is a list of features that begins with a Japanese part of speech.
fn has_japanese_features(line: &str) -> bool {
    let features = line.split('\t').nth(1).and_then(|features| features.split_once(','));
    features.is_some_and(|(tag, _)| is_part_of_speech(tag))
}

/// Whether a line has the features of some other dictionary, or one tag in Latin letters. Anything
/// else in the second column is more likely a reading or a lemma, in a layout that is not known.
fn has_other_features(line: &str) -> bool {
    let mut cells = line.trim_ascii_end().split('\t').skip(1);
    let Some(features) = cells.next() else { return false };
    let is_list = features.split_once(',').is_some_and(|(tag, _)| {
        !tag.is_empty() && !tag.contains(|letter| matches!(letter, 'ぁ'..='ヺ' | ' '))
    });
    let is_tag = features.is_ascii() && features.starts_with(|first: char| !first.is_lowercase());
    is_list && !features.contains(", ") || is_tag && !features.contains(' ') && cells.count() < 2
}

/// Reads a line that is neither blank nor `EOS`.
pub fn add_line(draft: &mut Draft, line: Line) -> Result<(), Diagnostic> {
    let text = line.text.as_str();
    let is_japanese = has_japanese_features(text);
    if !is_japanese && let Some(layout) = columns::Layout::of(text) {
        draft.add_token(layout.read(text), layout.tag_set);
    } else if let Some(form_len_byte) = text.find('\t').filter(|&tab| tab > 0)
        && (is_japanese || has_other_features(text))
    {
        add_morpheme(draft, line.text, form_len_byte);
    } else if knp::is_bunsetsu_line(text) {
        knp::add_bunsetsu(draft, line)?;
    } else if draft.token_count() == 0 && text.starts_with('#') {
        draft.keep(line);
    } else {
        let message = "this line is not a morpheme in MeCab's format";
        let hint = "a morpheme is a word, a tab, and features divided by commas; \
                    UniDic's columns and the layouts chasen, chamame and simple are read too";
        return Err(draft.malformed(&line, message, hint));
    }
    Ok(())
}

fn add_morpheme(draft: &mut Draft, line: String, form_len_byte: usize) {
    let features = find_features(line.trim_ascii_end(), form_len_byte + 1);
    let tag_set = recognise_tag_set(&line, &features);
    let mut token = Token::of_line(line);
    token.locate(Field::Form, 0..form_len_byte);
    for &(field, position) in layout(tag_set) {
        if let Some(range) = features.get(position) {
            token.locate_unless("*", field, range.clone());
        }
    }
    if features.len() == UNIDIC_TAG_FEATURES && tag_set == Some(TagSet::Unidic) {
        locate_sudachi_lemma(&mut token);
    }
    draft.add_token(token, tag_set);
}

/// Sudachi writes the normalised form after the features and then, with `-a`, the dictionary form.
/// CaboCha writes the tag of a named entity there, which is in Latin letters.
fn locate_sudachi_lemma(token: &mut Token) {
    let line = token.line().trim_ascii_end();
    let lemma = draft::columns(line, b'\t').skip(2).take(2).last();
    if let Some(lemma) = lemma.filter(|lemma| !line[lemma.clone()].is_ascii()) {
        token.locate(Field::Lemma, lemma);
    }
}

/// Finds the features from the byte `start` up to the next tab, without the quotes that protect
/// commas.
fn find_features(line: &str, mut start: usize) -> Features {
    let end = line[start..].find('\t').map_or(line.len(), |tab| start + tab);
    let mut features = Features::new();
    while start <= end {
        let rest = &line[start..end];
        if let Some(len) = quoted_len(rest) {
            features.push(start + 1..start + 1 + len);
            start += len + r#""","#.len();
        } else {
            let len = rest.find(',').unwrap_or(rest.len());
            features.push(start..start + len);
            start += len + ",".len();
        }
    }
    features
}

/// The length of the text between the quotes, if the first of `features` is quoted.
fn quoted_len(features: &str) -> Option<usize> {
    let inner = features.strip_prefix('"')?;
    inner.find("\",").or_else(|| inner.strip_suffix('"').map(str::len))
}

/// The dictionary that writes such features. It is `None` if several do, or none.
fn recognise_tag_set(line: &str, features: &Features) -> Option<TagSet> {
    let feature = |index: usize| features.get(index).map_or("*", |range| &line[range.clone()]);
    // JUMAN has a word's lemma where UniDic has its conjugation, and its reading in hiragana after it.
    let has_juman_lemma = feature(4) != "*" && !feature(5).contains(['形', '幹', '法']);
    match (features.len(), feature(0), feature(1)) {
        (UNIDIC_FEATURES.., ..) => Some(TagSet::Unidic),
        (UNIDIC_TAG_FEATURES, tag, _) if is_part_of_speech(tag) && !has_juman_lemma => {
            Some(TagSet::Unidic)
        }
        // JUMAN's seventh feature is a note such as `代表表記:読む/よむ`, which may contain commas.
        (8.., ..) if !feature(6).contains(':') => Some(TagSet::Ipadic),
        // IPADIC gives a word that it does not know seven features, as JUMAN gives every word.
        (7, "記号", _) | (7, "名詞", "一般" | "サ変接続" | "数") => Some(TagSet::Ipadic),
        (7, "名詞", "固有名詞") if feature(2) != "*" => Some(TagSet::Ipadic),
        (7, "感動詞", _) if feature(4) == "*" => None,
        (7.., tag, _) if !tag.is_ascii() => Some(TagSet::Juman),
        _ => None,
    }
}
