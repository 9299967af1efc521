//! MeCab's output: a form, a tab and features divided by commas, and `EOS` after each sentence.
//!
//! Only a morpheme's line has a tab, so a word `EOS`, `*` or `#` is no mark-up. The dictionary is
//! told from the features. CaboCha's `*` lines are read too.

use std::ops::Range;

use smallvec::SmallVec;

use super::knp;
use crate::corpus::sentence::reader::{Draft, Malformed};
use crate::corpus::{Field, TagSet, Token};

type Features = SmallVec<[Range<usize>; 9]>;

/// The ranges of the features that begin at `start`, without the quotes that protect commas.
fn features(line: &str, mut start: usize) -> Features {
    let end = line[start..].find('\t').map_or(line.len(), |tab| start + tab);
    let mut ranges = Features::new();
    while start <= end {
        let rest = &line[start..end];
        let quoted = rest
            .strip_prefix('"')
            .and_then(|inner| inner.find("\",").or_else(|| inner.strip_suffix('"').map(str::len)));
        let (quote, len) = match quoted {
            Some(len) => (1, len),
            None => (0, rest.find(',').unwrap_or(rest.len())),
        };
        ranges.push(start + quote..start + quote + len);
        start += len + 2 * quote + 1;
    }
    ranges
}

/// The dictionary that writes such features; `None` if several do.
fn tag_set(line: &str, features: &Features) -> Option<TagSet> {
    let feature = |index: usize| features.get(index).map_or("*", |range| &line[range.clone()]);
    match (features.len(), feature(0), feature(1)) {
        (13.., ..) => Some(TagSet::Unidic),
        (8.., ..) if !feature(6).contains(':') => Some(TagSet::Ipadic),
        // IPADIC gives a word that it does not know seven features, as JUMAN gives every word.
        (7, "記号", _) | (7, "名詞", "一般" | "サ変接続" | "数") => Some(TagSet::Ipadic),
        (7, "名詞", "固有名詞") if feature(2) != "*" => Some(TagSet::Ipadic),
        (7, "感動詞", _) if feature(4) == "*" => None,
        (7.., tag, _) if !tag.is_ascii() => Some(TagSet::Juman),
        _ => None,
    }
}

/// The position of each field among a dictionary's features.
fn layout(tag_set: Option<TagSet>) -> [(Field, Option<usize>); 7] {
    let (detail, conjugation, lemma, reading) = match tag_set {
        Some(TagSet::Ipadic) => (Some(2), 4, 6, 7),
        Some(TagSet::Unidic) => (Some(2), 4, 10, 6),
        Some(TagSet::Juman) | None => (None, 2, 4, 5),
    };
    [
        (Field::Tag, Some(0)),
        (Field::Subtag, Some(1)),
        (Field::Detail, detail),
        (Field::ConjugationType, Some(conjugation)),
        (Field::ConjugationForm, Some(conjugation + 1)),
        (Field::Lemma, Some(lemma)),
        (Field::Reading, Some(reading)),
    ]
}

pub(crate) fn is_morpheme_line(line: &str) -> bool {
    line.split('\t')
        .nth(1)
        .is_some_and(|features| features.split(',').count() > 3 && !features.contains(", "))
}

pub(crate) fn add_line(draft: &mut Draft, line: String, number: usize) -> Result<(), Malformed> {
    let Some(tab) = line.find('\t').filter(|&tab| tab > 0 && !line[tab..].trim().is_empty()) else {
        if knp::is_bunsetsu_line(&line) {
            return knp::add_bunsetsu(draft, line, number);
        }
        if draft.sentence.tokens.is_empty() && line.starts_with('#') {
            draft.keep(line);
            return Ok(());
        }
        let message = "this line is not a morpheme in MeCab's format".into();
        let hint = "a morpheme is a word, a tab, and features divided by commas";
        return Err(Malformed { line, message, hint });
    };
    let ranges = features(line.trim_ascii_end(), tab + 1);
    let own = tag_set(&line, &ranges);
    draft.sentence.tag_set = draft.sentence.tag_set.or(own);
    let mut token = Token::of_line(line);
    token.mark(Field::Form, 0..tab);
    for (field, position) in layout(own) {
        if let Some(range) = position.and_then(|position| ranges.get(position)) {
            token.mark_unless("*", field, range.clone());
        }
    }
    draft.sentence.tokens.push(token);
    Ok(())
}
