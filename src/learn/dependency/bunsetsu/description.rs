//! Describes a bunsetsu by its content word and by how it ends, as has been usual since Uchimoto,
//! Sekine and Isahara (1999).
//!
//! In 「図書館には、」 the content word is 図書館, the function words are に and は, the *end* is は,
//! and the *kind* is は with the comma.

use smallvec::SmallVec;

use crate::corpus::{Field, HeadWords, Token};
use crate::learn::dependency::classifier::{Feature, atom, ending, mix, shape};

/// A bunsetsu as hashes. The default stands for those beyond the ends of the sentence.
#[derive(Default)]
pub struct Bunsetsu {
    // These five describe the content word.
    pub lemma: Feature,
    pub tag: Feature,
    pub subtag: Feature,
    pub last_letter: Feature,
    pub shape: Feature,

    /// The lemma and the tags of the first word that is no symbol.
    pub first: Feature,
    pub first_tag: Feature,
    /// The last word if it is a function word, and else its tags and its conjugated form.
    pub end: Feature,
    /// The end with the punctuation after it. It tells what the bunsetsu seeks in a head.
    pub kind: Feature,
    /// All the function words.
    pub tail: Feature,
    /// The function word before the last, or else the content word's tags.
    pub before_end: Feature,
    /// The last conjugated form.
    pub conjugation: Feature,
    pub punctuation: Feature,
    /// What the bunsetsu offers a modifier: whether it is nominal, a predicate, or both.
    pub role: Feature,
    /// The tags of all the words up to the content word.
    pub tags: Feature,
    pub brackets: Brackets,
    /// How many brackets are open at the content word.
    pub depth: i32,
    /// How many are open after the bunsetsu.
    pub depth_after: i32,
    pub has_comma: bool,
    pub is_predicate: bool,
    /// Whether は is among the function words.
    pub is_topic: bool,
    /// The lemmas of the content words and the function words.
    pub lemmas: SmallVec<[Feature; 6]>,
    /// The letters of the content words.
    pub letters: LetterSet,
}

/// Which brackets a bunsetsu holds.
#[derive(Clone, Copy, Default)]
pub struct Brackets {
    has_opening: bool,
    has_closing: bool,
}

impl From<Brackets> for Feature {
    #[inline]
    fn from(brackets: Brackets) -> Feature {
        Feature::from(brackets.has_opening) + 2 * Feature::from(brackets.has_closing)
    }
}

/// A set of letters, with a bit for each by its hash. Different letters may share a bit.
#[derive(Clone, Copy, Default)]
pub struct LetterSet(u128);

impl LetterSet {
    fn insert(&mut self, letter: char) {
        let bit = mix(0, letter.into()) >> (Feature::BITS - u128::BITS.ilog2());
        self.0 |= 1 << bit;
    }

    /// About how many letters are in both sets.
    #[inline]
    pub fn count_shared(self, other: LetterSet) -> u32 {
        (self.0 & other.0).count_ones()
    }
}

impl Bunsetsu {
    /// Describes a bunsetsu that starts inside `depth` brackets.
    pub fn new(tokens: &[Token], depth: i32) -> Bunsetsu {
        let HeadWords { content: content_at, function: function_at } =
            HeadWords::with_suffixes(tokens);
        let content = &tokens[content_at];
        let first = tokens.iter().find(|token| token.tag() != "特殊").unwrap_or(content);
        let mut bunsetsu = Bunsetsu {
            lemma: atom(content.lemma()),
            tag: atom(content.tag()),
            subtag: both_tags(content),
            last_letter: atom(ending(content.lemma(), 1)),
            shape: shape(content.form()),
            first: atom(first.lemma()),
            first_tag: both_tags(first),
            end: end(&tokens[function_at]),
            before_end: both_tags(content),
            depth_after: depth,
            ..Bunsetsu::default()
        };

        for (at, token) in tokens.iter().enumerate() {
            match token.subtag() {
                "括弧始" => bunsetsu.open_bracket(),
                "括弧終" => bunsetsu.close_bracket(),
                "空白" => {}
                _ if at <= content_at => bunsetsu.add_content_word(token),
                _ if at < function_at => {
                    bunsetsu.add_function_word(token);
                    bunsetsu.before_end = atom(token.lemma());
                }
                _ if at == function_at => bunsetsu.add_function_word(token),
                _ => bunsetsu.add_punctuation(token),
            }
            if at == content_at {
                bunsetsu.depth = bunsetsu.depth_after;
            }
            let conjugation = token.get(Field::ConjugationForm);
            if !conjugation.is_empty() {
                bunsetsu.conjugation = atom(conjugation);
                bunsetsu.is_predicate = true;
            }
        }

        bunsetsu.kind = mix(bunsetsu.end, bunsetsu.punctuation);
        let is_nominal = matches!(content.tag(), "名詞" | "接尾辞" | "指示詞" | "未定義語");
        let class = if is_nominal { 1 } else { bunsetsu.tag };
        bunsetsu.role = mix(class, bunsetsu.is_predicate.into());
        bunsetsu
    }

    fn open_bracket(&mut self) {
        self.depth_after += 1;
        self.brackets.has_opening = true;
    }

    fn close_bracket(&mut self) {
        self.depth_after -= 1;
        self.brackets.has_closing = true;
    }

    fn add_content_word(&mut self, token: &Token) {
        self.tags = mix(self.tags, both_tags(token));
        self.lemmas.push(atom(token.lemma()));
        for letter in token.lemma().chars() {
            self.letters.insert(letter);
        }
    }

    fn add_function_word(&mut self, token: &Token) {
        self.tail = mix(self.tail, atom(token.form()));
        self.lemmas.push(atom(token.lemma()));
        self.is_topic |= token.form() == "は";
    }

    /// A comma counts before any other mark, however it is spelt.
    fn add_punctuation(&mut self, token: &Token) {
        self.has_comma |= token.subtag() == "読点";
        self.punctuation = atom(if self.has_comma { "、" } else { token.form() });
    }

    /// How alike two bunsetsu are, from 0 to 4. It stands in for an analysis of coordination.
    #[inline]
    pub fn likeness(&self, other: &Bunsetsu) -> u64 {
        if self.lemma == other.lemma {
            4
        } else if self.last_letter == other.last_letter {
            3
        } else if self.tags == other.tags {
            2
        } else {
            u64::from(self.subtag == other.subtag)
        }
    }
}

fn both_tags(token: &Token) -> Feature {
    mix(atom(token.tag()), atom(token.subtag()))
}

/// The end of a bunsetsu whose last word, but for punctuation, is this one.
fn end(last: &Token) -> Feature {
    match (last.tag(), last.subtag()) {
        ("助詞", _) => mix(atom(last.form()), both_tags(last)),
        ("副詞" | "接続詞" | "指示詞" | "助動詞", _) | (_, "副詞的名詞" | "形式名詞") => {
            atom(last.form())
        }
        _ => mix(both_tags(last), atom(last.get(Field::ConjugationForm))),
    }
}
