//! Classes for unknown words: a shape, and the longest ending that many rare words share.
//!
//! If enough rare words end in `ing`, then `walking` is in `<unk-lower-ing>`. That lies inside
//! `<unk-lower-ng>`, `<unk-lower-g>` and `<unk-lower>`, which are ever wider.
//!
//! A trained grammar finds a word's class by the Prolog in `word_class.pl`, which must agree with
//! this file.

use std::collections::{BTreeMap, BTreeSet};

use crate::text::SharedSort;

/// The length of the longest ending.
const MAX_ENDING_CHARS: usize = 3;
/// How many rare words an ending needs, to have a class of its own.
const MIN_WORDS: usize = 15;

/// The kind of letters in a word. The variants are in the order of their names, which is the order
/// in which a grammar lists its classes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    /// `Paris`
    Capital,
    /// `NATO`
    Capitals,
    /// `B52`
    Digit,
    Han,
    Hiragana,
    /// `well-known`
    Hyphen,
    Katakana,
    Lower,
    /// `1,000`
    Number,
    Other,
}

impl Shape {
    const ALL: [Shape; 10] = [
        Shape::Capital,
        Shape::Capitals,
        Shape::Digit,
        Shape::Han,
        Shape::Hiragana,
        Shape::Hyphen,
        Shape::Katakana,
        Shape::Lower,
        Shape::Number,
        Shape::Other,
    ];

    fn of(word: &str) -> Shape {
        // As in Prolog, a letter has another case only if that is one letter.
        let is_upper =
            |letter: char| letter.to_lowercase().len() == 1 && letter.to_lowercase().ne([letter]);
        let is_lower =
            |letter: char| letter.to_uppercase().len() == 1 && letter.to_uppercase().ne([letter]);
        let is_cased = word.contains(is_upper) || word.contains(is_lower);
        let has_digit = word.contains(|letter| matches!(letter, '0'..='9' | '０'..='９'));

        match word.chars().next_back().unwrap_or_default() {
            _ if has_digit && !is_cased => Shape::Number,
            _ if has_digit => Shape::Digit,
            _ if is_cased && !word.contains(is_lower) => Shape::Capitals,
            _ if word.starts_with(is_upper) => Shape::Capital,
            _ if is_cased && word.contains('-') => Shape::Hyphen,
            _ if is_cased => Shape::Lower,
            '\u{3040}'..='\u{309F}' => Shape::Hiragana,
            '\u{30A0}'..='\u{30FF}' => Shape::Katakana,
            '\u{4E00}'..='\u{9FFF}' => Shape::Han,
            _ => Shape::Other,
        }
    }

    /// Its name in `word_class.pl`.
    pub fn name(self) -> &'static str {
        match self {
            Shape::Capital => "capital",
            Shape::Capitals => "capitals",
            Shape::Digit => "digit",
            Shape::Han => "han",
            Shape::Hiragana => "hiragana",
            Shape::Hyphen => "hyphen",
            Shape::Katakana => "katakana",
            Shape::Lower => "lower",
            Shape::Number => "number",
            Shape::Other => "other",
        }
    }
}

/// The words of one shape and with one ending, which may be empty.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct WordClass {
    pub shape: Shape,
    pub ending: String,
}

impl WordClass {
    fn new(shape: Shape, ending: &str) -> WordClass {
        WordClass { shape, ending: ending.to_owned() }
    }

    /// The word that stands for the class in the lexicon.
    pub fn name(&self) -> String {
        let hyphen = if self.ending.is_empty() { "" } else { "-" };
        format!("<unk-{}{hyphen}{}>", self.shape.name(), self.ending)
    }

    /// The class whose ending is one letter shorter.
    pub fn wider(&self) -> Option<WordClass> {
        let first = self.ending.chars().next()?;
        Some(WordClass::new(self.shape, &self.ending[first.len_utf8()..]))
    }
}

/// The classes that a word could be in, the narrowest first. An ending is shorter than its word.
fn possible_classes(word: &str) -> impl Iterator<Item = WordClass> {
    let shape = Shape::of(word);
    let skipped = word.chars().count().saturating_sub(MAX_ENDING_CHARS).max(1);
    let endings = word.char_indices().skip(skipped).map(|(at, _)| &word[at..]).chain([""]);
    endings.map(move |ending| WordClass::new(shape, ending))
}

/// The classes of a grammar. Every shape is there with the empty ending, and so is every class that
/// is wider than another.
pub struct WordClasses(BTreeSet<WordClass>);

impl WordClasses {
    pub fn learn<'a>(rare_words: impl Iterator<Item = &'a str>) -> WordClasses {
        let mut counts: BTreeMap<WordClass, usize> = BTreeMap::new();
        for class in rare_words.flat_map(possible_classes) {
            *counts.entry(class).or_default() += 1;
        }

        let mut classes = BTreeSet::new();
        classes.extend(Shape::ALL.map(|shape| WordClass::new(shape, "")));
        for (class, count) in counts {
            if count >= MIN_WORDS {
                classes.insert(class);
            }
        }
        WordClasses(classes)
    }

    /// In order of shape, and then of ending.
    pub fn iter(&self) -> impl Iterator<Item = &WordClass> {
        self.0.iter()
    }

    /// All the classes, each after those that are wider than it.
    pub fn widest_first(&self) -> Vec<&WordClass> {
        let mut classes: Vec<&WordClass> = self.iter().collect();
        classes.shared_sort_by_key(|class| class.ending.len());
        classes
    }

    /// The name of a word's own class, which is the narrowest that it is in.
    pub fn of(&self, word: &str) -> String {
        self.all_of(word).next().expect("every shape has a class")
    }

    /// The names of the classes that a word is in, the narrowest first.
    pub fn all_of(&self, word: &str) -> impl Iterator<Item = String> {
        possible_classes(word).filter(|class| self.0.contains(class)).map(|class| class.name())
    }
}
