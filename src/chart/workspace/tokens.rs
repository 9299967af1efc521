//! Tokens: the words of the input as a parser knows them.
//!
//! Words that no rule could tell apart are one token, wherever they stand and in whichever
//! sentence. So what a state does on reading `the` is worked out once, and remembered by the
//! token's id.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::chart::arena::{InternTable, define_id};
use crate::corpus::Word;
use crate::grammar::{RegexSet, Step};
use crate::term::{Interned, Symbol, Term};

define_id! {
    /// A [`Token`].
    TokenId
}

/// What a variable gets when it reads a token.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum TokenValue {
    /// The word is spelt like nothing in the grammar, and no step can read it.
    Unreadable,
    Constant(Term),
    /// A text that only pattern entries can read.
    Matched(Symbol),
    /// A compound, a feature structure or a variable.
    Interned(Interned),
}

/// All that a rule can find out about a word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Token {
    pub(super) value: TokenValue,
    /// How the word is written, which may differ from its value: `007` has the value 7.
    pub(super) spelling: Option<Symbol>,
    /// Whether the grammar names the word. If not, the entries for unknown words can read it.
    pub(super) is_known: bool,
    /// The expressions of the pattern entries that can read it.
    pub(super) regexes: Option<RegexSet>,
}

impl Token {
    /// The constants that this token matches as a terminal, its spelling first.
    pub fn keys(&self) -> SmallVec<[Term; 2]> {
        let mut keys = SmallVec::new();
        if let Some(spelling) = self.spelling {
            keys.push(Term::atom(spelling));
        }
        if let TokenValue::Constant(constant) = self.value
            && !keys.contains(&constant)
        {
            keys.push(constant);
        }
        keys
    }

    /// Whether a step could read this token. A step with a variable in it still has to unify.
    pub fn fits(&self, step: &Step) -> bool {
        match step {
            Step::Match(regex, _) => self.regexes.is_some_and(|set| set.contains(*regex)),
            _ if matches!(self.value, TokenValue::Unreadable | TokenValue::Matched(_)) => false,
            Step::Unknown(_) => !self.is_known,
            Step::Word(word) => !word.root().is_constant() || self.keys().contains(&word.root()),
            // For a character only the first key counts: the number 97 in a text is not an `a`.
            _ => self.keys().first().is_some_and(|key| step.keys().contains(key)),
        }
    }
}

/// A word that is only text.
#[derive(PartialEq, Eq, Hash)]
struct SpeltWord {
    spelling: Symbol,
    is_known: bool,
    regexes: Option<RegexSet>,
}

impl SpeltWord {
    #[inline]
    fn new(word: &Word, spelling: Symbol) -> SpeltWord {
        SpeltWord { spelling, is_known: word.is_known, regexes: word.regexes }
    }
}

/// All the tokens that a parser has met.
#[derive(Default)]
pub struct Tokens {
    table: InternTable<TokenId, Token, Token>,
    /// Finds the token of a word that is only text, without working out its value again.
    by_spelling: FxHashMap<SpeltWord, TokenId>,
}

impl Tokens {
    pub fn count(&self) -> usize {
        self.table.len()
    }

    #[inline]
    pub fn get(&self, id: TokenId) -> Token {
        self.table[id]
    }

    pub(super) fn intern(&mut self, token: Token) -> TokenId {
        self.table.intern(token, || token)
    }

    /// The token that [`Tokens::intern_spelt`] has given for such a word, if any.
    #[inline]
    pub(super) fn find_spelt(&self, word: &Word, spelling: Symbol) -> Option<TokenId> {
        self.by_spelling.get(&SpeltWord::new(word, spelling)).copied()
    }

    /// Interns a word whose value follows from its spelling.
    pub(super) fn intern_spelt(
        &mut self,
        word: &Word,
        spelling: Symbol,
        value: TokenValue,
    ) -> TokenId {
        let Word { is_known, regexes, .. } = *word;
        let id = self.intern(Token { value, spelling: Some(spelling), is_known, regexes });
        self.by_spelling.insert(SpeltWord::new(word, spelling), id);
        id
    }
}
