//! The words of the input as the automaton knows them: equal ones have one number.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Automaton, NONE, TokenId, number};
use crate::corpus::{Value, Word, plain_number};
use crate::grammar::Step;
use crate::term::{Heap, Interned, Symbol, Tag, Term};
use crate::text::Exhausted;

/// What a variable gets from a word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Content {
    Nothing,
    Constant(Term),
    Interned(Interned),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Token {
    content: Content,
    spelling: Option<Symbol>,
    is_known: bool,
}

#[derive(Default)]
pub struct Tokens {
    tokens: Vec<Token>,
    ids: FxHashMap<Token, TokenId>,
    spelt: FxHashMap<(Symbol, bool), TokenId>,
    /// The look-ahead of each token alone, once it is known.
    pub lookaheads: Vec<u32>,
}

impl Token {
    /// The constants that it matches as a terminal.
    pub fn keys(&self) -> SmallVec<[Term; 2]> {
        let mut keys: SmallVec<[Term; 2]> = self.spelling.map(Term::atom).into_iter().collect();
        match self.content {
            Content::Constant(constant) if !keys.contains(&constant) => keys.push(constant),
            _ => {}
        }
        keys
    }

    /// Whether a step could read it; a step with a variable still has to unify.
    pub fn fits(&self, step: &Step) -> bool {
        match step {
            _ if self.content == Content::Nothing => false,
            Step::Unknown(_) => !self.is_known,
            Step::Word(word) => !word.root().is_constant() || self.keys().contains(&word.root()),
            // The number 97 in a text is not the letter a.
            _ => self.keys().first().is_some_and(|key| step.keys().contains(key)),
        }
    }
}

impl Tokens {
    pub fn count(&self) -> usize {
        self.tokens.len()
    }

    pub fn get(&self, id: TokenId) -> Token {
        self.tokens[id as usize]
    }

    fn intern(&mut self, token: Token) -> TokenId {
        let id = number(&mut self.ids, &mut self.tokens, token, || token);
        self.lookaheads.resize(self.tokens.len(), NONE);
        id
    }
}

impl Automaton {
    pub fn token_of_word(&mut self, word: &Word) -> Result<TokenId, Exhausted> {
        let is_known = word.is_known;
        match &word.value {
            Value::Spelt(None) => Ok(self.tokens.intern(Token {
                content: Content::Nothing,
                spelling: None,
                is_known,
            })),
            &Value::Spelt(Some(spelling)) => {
                if let Some(&id) = self.tokens.spelt.get(&(spelling, is_known)) {
                    return Ok(id);
                }
                let heap = &mut self.machine.heap;
                let value = plain_number(spelling.name())
                    .map_or(Term::atom(spelling), |number| heap.new_number(&number));
                let id = self.token(value, Some(spelling), is_known)?;
                self.tokens.spelt.insert((spelling, is_known), id);
                Ok(id)
            }
            &Value::Constant(constant) => self.token(constant, None, is_known),
            Value::Term(stored, spelling) => {
                self.interner.reset(&mut self.machine.heap);
                let value = self.machine.heap.load(stored);
                self.token(value, *spelling, is_known)
            }
        }
    }

    pub fn token(
        &mut self,
        value: Term,
        spelling: Option<Symbol>,
        is_known: bool,
    ) -> Result<TokenId, Exhausted> {
        let value = self.machine.heap.dereference(value);
        let content = if value.is_constant() {
            Content::Constant(value)
        } else {
            let interned = self.interner.intern(
                &mut self.machine.heap,
                &[value],
                self.settings.limits.term_size,
            );
            Content::Interned(interned.map_err(|_| Exhausted::TermSize)?)
        };
        Ok(self.tokens.intern(Token { content, spelling, is_known }))
    }

    /// Builds what a variable gets from a token.
    pub fn token_value(&mut self, id: TokenId) -> Term {
        let heap: &mut Heap = &mut self.machine.heap;
        match self.tokens.get(id).content {
            Content::Nothing => Term::NIL,
            Content::Constant(constant) => constant,
            Content::Interned(interned) => match self.interner.instantiate(heap, interned, 1)[0] {
                value if value.is(Tag::Slot) => heap.new_variable(),
                value => value,
            },
        }
    }
}
