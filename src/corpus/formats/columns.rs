//! The layouts in which MeCab writes a morpheme as columns, with tabs between them.
//!
//! ```text
//! ChaSen    読む  ヨム  読む  動詞-自立  五段・マ行  基本形
//! UniDic    読む  ヨム  ヨム  読む  動詞-一般  五段-マ行  終止形-一般  1
//! ChaMame   B  読む  ヨム  ヨム  読む  動詞-一般  五段-マ行  終止形-一般  1
//! simple    読む  動詞-自立
//! ```
//!
//! Each is known by the column that holds the part of speech. Empty columns at the end of a line may
//! be missing, since editors strip them.

use std::ops::Range;

use smallvec::SmallVec;

use super::draft::columns;
use crate::text::sentence::{Field, TagSet, Token};

/// Where a layout has its fields. The conjugation's type and form follow the part of speech.
pub struct Layout {
    form: usize,
    reading: Option<usize>,
    lemma: Option<usize>,
    part_of_speech: usize,
    /// The most columns that a line has.
    width: usize,
    pub tag_set: Option<TagSet>,
}

const UNIDIC: Layout = Layout {
    form: 0,
    reading: Some(2),
    lemma: Some(3),
    part_of_speech: 4,
    width: 9,
    tag_set: Some(TagSet::Unidic),
};

const CHAMAME: Layout =
    Layout { form: 1, reading: Some(3), lemma: Some(4), part_of_speech: 5, width: 10, ..UNIDIC };

const CHASEN: Layout = Layout {
    form: 0,
    reading: Some(1),
    lemma: Some(2),
    part_of_speech: 3,
    width: 7,
    tag_set: Some(TagSet::Ipadic),
};

const SIMPLE: Layout =
    Layout { form: 0, reading: None, lemma: None, part_of_speech: 1, width: 2, tag_set: None };

/// What ChaMame's first column has at the start of a sentence. It writes no `EOS`.
const SENTENCE_MARK: &str = "B";

/// Whether a text is a Japanese part of speech, in any dictionary's terms.
pub fn is_part_of_speech(tag: &str) -> bool {
    tag.ends_with(['詞', '辞'])
        || tag.ends_with("記号")
        || matches!(tag, "特殊" | "空白" | "フィラー" | "その他" | "未定義語" | "未知語")
}

/// With JUMAN's dictionary, `-Osimple` runs a tag and its conjugation together: 動詞子音動詞マ行.
fn inflected_tag(text: &str) -> Option<&'static str> {
    let mut tags = ["動詞", "形容詞", "判定詞", "助動詞"].into_iter();
    tags.find(|tag| text.strip_prefix(tag).is_some_and(|class| !class.is_empty()))
}

/// Whether a line is the first of a sentence in ChaMame's layout.
pub fn begins_sentence(line: &str) -> bool {
    line.starts_with(SENTENCE_MARK) && Layout::of(line).is_some_and(|layout| layout.form > 0)
}

impl Layout {
    /// The layout of a line, if it has one of these.
    pub fn of(line: &str) -> Option<&'static Layout> {
        let cells: SmallVec<[&str; 10]> = line.trim_ascii_end().split('\t').collect();
        let fits = |layout: &&Layout| {
            let levels = cells.get(layout.part_of_speech).copied().unwrap_or_default();
            let tag = levels.split('-').next().unwrap_or_default();
            (is_part_of_speech(tag) || layout.lemma.is_none() && inflected_tag(tag).is_some())
                && !levels.contains(',')
                && cells.len() <= layout.width
                && !cells[layout.form].is_empty()
                && cells[..layout.form].iter().all(|mark| matches!(*mark, SENTENCE_MARK | "I" | ""))
        };
        // A lemma may itself be a word such as 名詞, so the layouts with more before the tag go first.
        [&CHAMAME, &UNIDIC, &CHASEN, &SIMPLE].into_iter().find(fits)
    }

    /// The morpheme on a line that has this layout.
    pub fn read(&self, line: &str) -> Token {
        let ranges: SmallVec<[Range<usize>; 10]> = columns(line.trim_ascii_end(), b'\t').collect();
        let cell = |index: usize| ranges.get(index).map_or("", |range| &line[range.clone()]);

        // `-Ochasen2` writes the spaces before a word as a part of it.
        let form = cell(self.form);
        let form = if form.trim_ascii().is_empty() { form } else { form.trim_ascii_start() };
        let mut token = Token::new(form);

        let levels: SmallVec<[&str; 5]> = cell(self.part_of_speech).split('-').collect();
        if let Some(tag) = inflected_tag(levels[0]) {
            let class = &levels[0][tag.len()..];
            let form = levels.get(1).copied().unwrap_or_default();
            return token
                .with(Field::Tag, tag)
                .with(Field::ConjugationType, class)
                .with(Field::ConjugationForm, form);
        }
        let mut values: SmallVec<[(Field, &str); 8]> =
            [Field::Tag, Field::Subtag, Field::Detail].into_iter().zip(levels).collect();
        values.push((Field::ConjugationType, cell(self.part_of_speech + 1)));
        values.push((Field::ConjugationForm, cell(self.part_of_speech + 2)));
        values.extend(self.reading.map(|index| (Field::Reading, cell(index))));
        values.extend(self.lemma.map(|index| (Field::Lemma, self.without_gloss(cell(index)))));
        for (field, value) in values {
            if value != "*" {
                token = token.with(field, value);
            }
        }
        token
    }

    /// UniDic adds a note to some lemmas: `コーヒー-coffee`, `私-代名詞`.
    fn without_gloss<'t>(&self, lemma: &'t str) -> &'t str {
        match lemma.split_once('-') {
            Some((word, _)) if self.tag_set == Some(TagSet::Unidic) && !word.is_ascii() => word,
            _ => lemma,
        }
    }
}
