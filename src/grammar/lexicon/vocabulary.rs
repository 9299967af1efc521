//! The words that a grammar knows, by which text is cut and unknown words are told.

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, Step};
use crate::syntax::{Kind, Node, Statement};
use crate::term::{ConstantMap, Symbol, Tag, Term};

#[derive(Default)]
pub struct Vocabulary {
    words: ConstantMap<()>,
    /// For each first character, a bit for each length in bytes that a word has.
    lengths: FxHashMap<char, u64>,
    pub max_len_char: usize,
    /// Whether some terminal is not a given word, so that any word may turn out to be of use.
    pub is_open: bool,
    has_entries_for_unknown_words: bool,
    /// Whether the grammar defines `unknown_word/2`.
    pub replaces_unknown_words: bool,
    /// Whether the grammar seems to read character codes rather than characters.
    pub prefers_codes: bool,
    /// Whether the grammar names the feature `next`, in which a token then carries the one after it.
    #[deprecated = "use vocabulary.names_feature(Symbol::new(\"next\"))"]
    pub looks_ahead: bool,
    feature_names: ConstantMap<()>,
}

/// The lengths that some words may have, in bytes.
#[derive(Clone, Copy)]
pub struct Lengths(u64);

impl Lengths {
    pub const ANY: Lengths = Lengths(u64::MAX);

    /// The longest words share the last bit.
    fn bit(length: usize) -> u64 {
        1 << length.min(63)
    }

    pub fn has(self, length: usize) -> bool {
        self.0 & Lengths::bit(length) != 0
    }

    pub fn has_at_least(self, length: usize) -> bool {
        self.0 >= Lengths::bit(length)
    }
}

impl Vocabulary {
    pub(crate) fn of(grammar: &Grammar) -> Vocabulary {
        let replaces_unknown_words = grammar.clauses.user_defines(Symbol::new("unknown_word"), 2);
        let mut vocabulary = Vocabulary { replaces_unknown_words, ..Vocabulary::default() };
        for used in &grammar.feature_uses {
            vocabulary.feature_names.get_or_add(Term::atom(used.name), || ());
        }
        vocabulary.looks_ahead = vocabulary.names_feature(Symbol::new("next"));
        for instruction in &grammar.code {
            let keys = instruction.step.keys();
            vocabulary.has_entries_for_unknown_words |=
                matches!(instruction.step, Step::Unknown(_));
            vocabulary.is_open |= keys.is_empty() && matches!(instruction.step, Step::Word(_));
            if let Some(key) = keys.first() {
                let spelling = if key.is(Tag::Integer) {
                    Symbol::new(&key.value().to_string())
                } else {
                    key.symbol()
                };
                vocabulary.prefers_codes |= key.is(Tag::Integer);
                vocabulary.add(spelling);
            }
        }
        vocabulary.is_open |=
            grammar.nonterminals.iter().any(|nonterminal| nonterminal.has_clauses);
        let is_defined = |known: &crate::grammar::KnownPredicate| {
            grammar.clauses.user_defines(Symbol::new(known.name), known.arity)
        };
        if vocabulary.is_open || grammar.conventions.called_with_words.iter().any(is_defined) {
            grammar.statements.iter().for_each(|statement| vocabulary.add_data(statement));
        }
        vocabulary
    }

    fn add(&mut self, word: Symbol) {
        self.words.get_or_add(Term::atom(word), || {
            let word = word.name();
            let Some(first) = word.chars().next() else { return };
            *self.lengths.entry(first).or_default() |= Lengths::bit(word.len());
            if word.len() > self.max_len_char {
                self.max_len_char = self.max_len_char.max(word.chars().count());
            }
        });
    }

    /// Where a variable reads the word, the lexicon is in facts and goals: take their atoms.
    fn add_data(&mut self, statement: &Statement) {
        let mut visit = |node: &Node| match &node.kind {
            Kind::Compound(name, _)
                if name.name().ends_with("_codes")
                    || matches!(name.name(), "code_type" | "name") =>
            {
                self.prefers_codes = true
            }
            Kind::Integer(32..127) => self.prefers_codes = true,
            Kind::Atom(name) => self.add(*name),
            _ => {}
        };
        match statement {
            Statement::Clause { head, body, .. } => {
                [head].into_iter().chain(body).for_each(|node| node.walk(&mut visit))
            }
            Statement::Rule { body, .. } => {
                // The nodes ahead that were visited with a term around them.
                let mut visited = 0usize;
                body.walk(&mut |node| {
                    if visited == 0 && matches!(node.kind, Kind::Compound(..)) {
                        node.walk(&mut |part| {
                            visited += 1;
                            visit(part)
                        });
                    }
                    visited = visited.saturating_sub(1);
                })
            }
            _ => {}
        }
    }

    pub fn symbol(&self, word: &str) -> Option<Symbol> {
        Symbol::existing(word).filter(|&symbol| self.words.get(Term::atom(symbol)).is_some())
    }

    pub fn lengths_starting_with(&self, first: char) -> Lengths {
        Lengths(self.lengths.get(&first).copied().unwrap_or(0))
    }

    /// Whether the grammar names this feature anywhere.
    pub fn names_feature(&self, name: Symbol) -> bool {
        self.feature_names.get(Term::atom(name)).is_some()
    }

    pub fn knows(&self, word: &str) -> bool {
        self.symbol(word).is_some()
    }

    /// Whether a word that is not known may still be read.
    pub fn reads_unknown_words(&self) -> bool {
        self.is_open || self.classifies_unknown_words()
    }

    /// Whether the grammar says what unknown words are.
    pub fn classifies_unknown_words(&self) -> bool {
        self.has_entries_for_unknown_words || self.replaces_unknown_words
    }

    /// In no fixed order.
    pub fn iter(&self) -> impl Iterator<Item = &'static str> + '_ {
        self.words.keys().map(|word| word.symbol().name())
    }
}
