//! The names by which a header calls the columns that are more than features.
//!
//! Names are compared in lower case, without full stops, and with spaces for `_` and `-`.

/// If a header has several of these, the first in the list holds the words, and the others are
/// features. So `lemma` is the word only in a table that has no forms.
#[rustfmt::skip]
const WORD: &[&str] = &[
    "word", "form", "単語", "表記",
    "wordform", "word form", "inflected form", "surface", "surface form", "words", "forms", "token",
    "orth", "orthography", "spelling", "表層形", "表層", "語形", "語", "词", "詞", "词语", "단어",
    "wort", "wortform", "mot", "forme", "palabra", "palavra", "parola", "forma", "woord", "ord",
    "orð", "orðmynd", "слово", "словоформа",
    "headword", "head word", "entry", "term", "見出し語", "見出し", "lexeme", "lemma", "stem",
    "基本形", "語幹",
];

/// As with words, the first in the list counts.
#[rustfmt::skip]
const CATEGORY: &[&str] = &[
    "category", "cat", "pos", "品詞",
    "part of speech", "partofspeech", "pos tag", "postag", "upos", "word class", "wordclass",
    "lexical category", "syntactic category", "grammatical category", "xpos", "tag", "class",
    "カテゴリ", "カテゴリー", "範疇", "词性", "詞性", "품사", "wortart", "kategorie", "catégorie",
    "categoría", "categoria", "woordsoort", "ordklass", "ordklasse", "orðflokkur", "часть речи",
];

const WEIGHT: &[&str] = &["weight", "重み"];
const NOTE: &[&str] = &["note", "notes", "comment", "comments", "備考"];

/// A name that has one of these as a word, such as `english gloss`, is that of a column of text.
#[rustfmt::skip]
const TEXT: &[&str] = &[
    "gloss", "glosses", "translation", "definition", "example", "examples", "etymology",
    "ipa", "sampa", "transcription", "transliteration", "pronunciation", "phonetic", "phonemic",
    "訳", "英訳", "語釈", "例文", "発音",
];

/// The index of the column of words, among the lower-case names of a header.
pub fn word_column(names: &[String]) -> Option<usize> {
    first_of(WORD, names)
}

/// The index of the column of categories, among the lower-case names of a header.
pub fn category_column(names: &[String]) -> Option<usize> {
    first_of(CATEGORY, names)
}

pub fn is_weight(name: &str) -> bool {
    WEIGHT.contains(&name)
}

pub fn is_note(name: &str) -> bool {
    NOTE.contains(&name)
}

/// Whether the cells under a lower-case name are prose or phonetic script, rather than terms.
pub fn is_text(name: &str) -> bool {
    name.split(|letter: char| !letter.is_alphanumeric()).any(|word| TEXT.contains(&word))
}

fn first_of(known: &[&str], names: &[String]) -> Option<usize> {
    let rank = |name: &String| {
        let plain = name.replace('.', "").replace(['_', '-'], " ");
        let rank = known.iter().position(|known| *known == plain)?;
        Some((rank, plain != *name))
    };
    let ranked = names.iter().enumerate().filter_map(|(index, name)| Some((rank(name)?, index)));
    ranked.min().map(|(_, index)| index)
}
