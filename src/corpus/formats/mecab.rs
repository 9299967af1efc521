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

use std::ops::Range;

use smallvec::SmallVec;

use super::draft::{Draft, Line};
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

/// Whether a line is likely a morpheme, and not prose that happens to have a tab and commas.
pub fn is_morpheme_line(line: &str) -> bool {
    let Some(features) = line.split('\t').nth(1) else { return false };
    features.split(',').count() > 3 && !features.contains(", ")
}

/// Reads a line that is neither blank nor `EOS`.
pub fn add_line(draft: &mut Draft, line: Line) -> Result<(), Diagnostic> {
    let text = line.text.as_str();
    if let Some((form, features)) = text.split_once('\t')
        && !form.is_empty()
        && !features.trim().is_empty()
    {
        let form_len_byte = form.len();
        add_morpheme(draft, line.text, form_len_byte);
    } else if knp::is_bunsetsu_line(text) {
        knp::add_bunsetsu(draft, line)?;
    } else if draft.token_count() == 0 && text.starts_with('#') {
        draft.keep(line);
    } else {
        let message = "this line is not a morpheme in MeCab's format";
        let hint = "a morpheme is a word, a tab, and features divided by commas";
        return Err(draft.malformed(&line, message, hint));
    }
    Ok(())
}

fn add_morpheme(draft: &mut Draft, line: String, form_len_byte: usize) {
    let features = find_features(line.trim_ascii_end(), form_len_byte + 1);
    let tag_set = recognise_tag_set(&line, &features);
    let layout = match tag_set {
        Some(TagSet::Ipadic) => IPADIC,
        Some(TagSet::Unidic) => UNIDIC,
        Some(TagSet::Juman) | None => JUMAN,
    };

    let mut token = Token::of_line(line);
    token.locate(Field::Form, 0..form_len_byte);
    for &(field, position) in layout {
        if let Some(range) = features.get(position) {
            token.locate_unless("*", field, range.clone());
        }
    }
    draft.add_token(token, tag_set);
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
    match (features.len(), feature(0), feature(1)) {
        (13.., ..) => Some(TagSet::Unidic),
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
