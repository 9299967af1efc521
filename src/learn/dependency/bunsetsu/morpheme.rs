//! Describes each morpheme of a sentence by the values that the chunker's templates combine.

use super::juman;
use crate::corpus::{Field, Sentence, Token};
use crate::learn::dependency::classifier::{Feature, atom, ending, mix, shape};

/// A morpheme's length is told apart up to this number of characters.
const MAX_LEN_CHAR: usize = 24;

/// The kinds of named entity among some morphemes.
#[derive(Clone, Copy, Default)]
pub struct Entities {
    has_name: bool,
    has_number: bool,
}

impl Entities {
    #[inline]
    pub fn union(self, other: Entities) -> Entities {
        Entities {
            has_name: self.has_name | other.has_name,
            has_number: self.has_number | other.has_number,
        }
    }
}

impl From<Entities> for Feature {
    #[inline]
    fn from(entities: Entities) -> Feature {
        Feature::from(entities.has_name) + 2 * Feature::from(entities.has_number)
    }
}

/// A morpheme as hashes. The default is a blank, which stands for whatever a sentence lacks.
#[derive(Default)]
pub struct Morpheme {
    pub form: Feature,
    pub lemma: Feature,
    pub tag: Feature,
    /// Both tags.
    pub subtag: Feature,
    /// Both tags and the conjugated form.
    pub fine: Feature,
    /// The form of a function word or a symbol, and `fine` for any other.
    pub kind: Feature,
    pub shape: Feature,
    pub first_letter: Feature,
    pub last_letter: Feature,
    pub len_char: u8,
    pub entities: Entities,
    pub is_nominal: bool,
    pub is_symbol: bool,
    pub is_space: bool,
    pub is_hiragana: bool,
    /// Whether it is a particle, a conjugated word, a comma or a full stop.
    pub is_stop: bool,
    /// Whether it is of a class that hardly ever starts a bunsetsu.
    pub is_bound: bool,
    pub is_bracketed: bool,
    /// The index of its first token in the sentence. Retagging may have joined several.
    pub first_token: usize,
}

impl Morpheme {
    /// Describes a token with JUMAN's tags that stands inside `depth` brackets.
    fn new(token: &Token, first_token: usize, depth: i32) -> Morpheme {
        let form = atom(token.form());
        let tag = atom(token.tag());
        let subtag = mix(tag, atom(token.subtag()));
        let conjugation = token.get(Field::ConjugationForm);
        let fine = mix(subtag, atom(conjugation));
        let is_open_class = matches!(token.tag(), "名詞" | "動詞" | "形容詞" | "副詞" | "未定義語");
        let is_punctuation = matches!(token.subtag(), "読点" | "句点");

        Morpheme {
            form,
            lemma: atom(token.lemma()),
            tag,
            subtag,
            fine,
            kind: if is_open_class { fine } else { mix(form, tag) },
            shape: shape(token.form()),
            first_letter: token.form().chars().next().map_or(0, Feature::from),
            last_letter: atom(ending(token.form(), 1)),
            len_char: token.form().chars().take(MAX_LEN_CHAR).count() as u8,
            entities: Entities {
                has_name: matches!(token.subtag(), "地名" | "人名" | "組織名"),
                has_number: token.subtag() == "数詞",
            },
            is_nominal: matches!(token.tag(), "名詞" | "接頭辞" | "未定義語")
                || token.subtag().starts_with("名詞性"),
            is_symbol: token.tag() == "特殊",
            is_space: token.subtag() == "空白",
            is_hiragana: token.form().chars().all(|c| matches!(c, 'ぁ'..='ゟ')),
            is_stop: is_punctuation || token.tag() == "助詞" || !conjugation.is_empty(),
            is_bound: is_punctuation
                || matches!(token.tag(), "助詞" | "助動詞" | "判定詞" | "接尾辞"),
            is_bracketed: depth > 0,
            first_token,
        }
    }
}

/// The morphemes of a sentence, as JUMAN would cut it.
pub fn morphemes(sentence: &Sentence) -> Vec<Morpheme> {
    let mut morphemes = Vec::with_capacity(sentence.tokens.len());
    let mut next_token = 0;
    let mut depth = 0;
    for token in juman::retag(&sentence.tokens, sentence.tag_set).iter() {
        morphemes.push(Morpheme::new(token, next_token, depth));
        match token.subtag() {
            "括弧始" => depth += 1,
            "括弧終" => depth -= 1,
            _ => {}
        }

        // Pass the sentence's own tokens that make up this one.
        let mut len_byte = 0;
        while len_byte < token.form().len() {
            len_byte += sentence.tokens[next_token].form().len();
            next_token += 1;
        }
    }
    morphemes
}
