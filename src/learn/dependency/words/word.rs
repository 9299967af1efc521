//! Describes each word of a sentence by the values that the templates combine.
//!
//! A link is scored alone, so each word also carries guesses at its surroundings. In `I saw a girl
//! with a telescope`, the *opener* of `telescope` is `with`, and the *closer* of `girl` is `with`
//! too. The guesses go by universal tags; with other tags they are just the neighbouring words.

use crate::corpus::{Field, Token};
use crate::learn::dependency::classifier::{Feature, atom, ending, folded_atom, shape};

/// The length of the ending that describes a word.
const ENDING_CHARS: usize = 3;

/// The verbs before a word are counted up to this number.
const MAX_VERBS: u8 = 3;

/// A coarse part of speech.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Class {
    Verb,
    Auxiliary,
    Noun,
    Pronoun,
    /// What may stand before a noun or a verb inside its phrase.
    Premodifier,
    Adposition,
    Subordinator,
    Coordinator,
    Punctuation,
    #[default]
    Other,
}

impl Class {
    pub const COUNT: usize = Class::Other as usize + 1;

    fn of(tag: &str) -> Class {
        match tag {
            "VERB" => Class::Verb,
            "AUX" => Class::Auxiliary,
            "NOUN" | "PROPN" => Class::Noun,
            "PRON" => Class::Pronoun,
            "DET" | "ADJ" | "NUM" | "ADV" => Class::Premodifier,
            "ADP" => Class::Adposition,
            "SCONJ" => Class::Subordinator,
            "CCONJ" => Class::Coordinator,
            "PUNCT" => Class::Punctuation,
            _ => Class::Other,
        }
    }
}

/// Whether the tokens' lemmas and morphological features are looked at.
#[derive(Clone, Copy, PartialEq)]
pub enum Morphology {
    Used,
    Ignored,
}

/// A word as hashes. The default stands for the words before the start of the sentence.
#[derive(Clone, Copy, Default)]
pub struct Word {
    /// In lower case, as are the lemma and the ending.
    pub form: Feature,
    pub lemma: Feature,
    pub tag: Feature,
    /// Both tags together.
    pub fine: Feature,
    /// All its morphological features together.
    pub features: Feature,
    pub ending: Feature,
    pub shape: Feature,
    pub class: Class,
    /// The form of a function word, and the tags of any other.
    pub kind: Feature,
    /// The kind of the word before this one's phrase.
    pub opener: Feature,
    /// The kind of the word before the opener.
    pub before_opener: Feature,
    /// The kind of the first word after the run of nouns and premodifiers that this one is in.
    pub closer: Feature,
    /// The kind of the last conjunction or punctuation mark.
    pub clause: Feature,
    /// The kind of the last verb since then.
    pub last_verb: Feature,
    pub verbs_before: u8,
    /// How many brackets and quotation marks are open.
    pub depth: i32,
}

impl Word {
    /// What stands for the words after the end of the sentence.
    pub fn after_end() -> Word {
        Word { fine: 1, tag: 1, kind: 1, ..Word::default() }
    }
}

/// Adds a word for each token.
pub fn describe_words(tokens: &[Token], morphology: Morphology, out: &mut Vec<Word>) {
    let first = out.len();
    let mut context = LeftContext::default();
    for token in tokens {
        out.push(context.read(token, morphology));
    }

    let mut closer = 0;
    for word in out[first..].iter_mut().rev() {
        word.closer = closer;
        if !matches!(word.class, Class::Noun | Class::Premodifier) {
            closer = word.kind;
        }
    }
}

/// What the words so far say about the next one. Most fields are those of [`Word`].
#[derive(Default)]
struct LeftContext {
    opener: Feature,
    before_opener: Feature,
    clause: Feature,
    last_verb: Feature,
    verbs_before: u8,
    depth: i32,
    /// Whether a straight quotation mark is open.
    is_quoted: bool,
    previous_class: Class,
    previous_kind: Feature,
    follows_hyphen: bool,
}

impl LeftContext {
    /// Describes the next word, all but its closer, and moves past it.
    fn read(&mut self, token: &Token, morphology: Morphology) -> Word {
        let class = Class::of(token.tag());
        let form = folded_atom(token.form());
        let tag = atom(token.tag());
        let fine = tag.rotate_left(7) ^ atom(token.subtag());
        let is_content = matches!(class, Class::Verb | Class::Noun | Class::Premodifier);
        let has_morphology = morphology == Morphology::Used;

        // A bracket counts as being inside itself.
        let depth_change = self.depth_change(token.form());
        let depth = self.depth + depth_change.max(0);
        self.depth += depth_change;

        // A determiner or a pronoun after a noun starts another phrase.
        if self.previous_class == Class::Noun && matches!(token.tag(), "DET" | "PRON") {
            self.before_opener = self.opener;
            self.opener = self.previous_kind;
        }

        let word = Word {
            form,
            lemma: if has_morphology { folded_atom(token.lemma()) } else { form },
            tag,
            fine,
            features: if has_morphology { atom(token.get(Field::Features)) } else { 1 },
            ending: folded_atom(ending(token.form(), ENDING_CHARS)),
            shape: shape(token.form()),
            class,
            kind: if is_content { fine } else { form },
            opener: self.opener,
            before_opener: self.before_opener,
            closer: 0,
            clause: self.clause,
            last_verb: self.last_verb,
            verbs_before: self.verbs_before,
            depth,
        };
        self.pass(&word, token.form());
        word
    }

    fn depth_change(&mut self, form: &str) -> i32 {
        match form {
            "(" | "[" | "“" | "«" => 1,
            ")" | "]" | "”" | "»" => -1,
            "\"" => {
                self.is_quoted = !self.is_quoted;
                if self.is_quoted { 1 } else { -1 }
            }
            _ => 0,
        }
    }

    /// Notes the phrase or the clause that a word opens, if it opens one.
    fn pass(&mut self, word: &Word, form: &str) {
        let joins_words = matches!(form, "-" | "'s" | "’s") && word.class != Class::Auxiliary;
        let is_inside_phrase =
            matches!(word.class, Class::Noun | Class::Pronoun | Class::Premodifier);
        if !is_inside_phrase && !joins_words && !self.follows_hyphen {
            self.opener = word.kind;
            self.before_opener = self.previous_kind;
        }

        match word.class {
            Class::Subordinator | Class::Coordinator | Class::Punctuation if !joins_words => {
                self.clause = word.kind;
                self.last_verb = 0;
            }
            Class::Verb | Class::Auxiliary => {
                self.last_verb = word.kind;
                self.verbs_before = (self.verbs_before + 1).min(MAX_VERBS);
            }
            _ => {}
        }

        self.previous_class = word.class;
        self.previous_kind = word.kind;
        self.follows_hyphen = form == "-";
    }
}
