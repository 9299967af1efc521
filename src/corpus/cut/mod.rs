//! Turns a sentence in any input format into the lattice that the chart reads.
//!
//! This is where input meets a grammar, because what counts as a word depends on the grammar's
//! vocabulary. Ordinary text is the hard case, and is left to `text`; `patterns` adds what pattern
//! entries match, and `segments` makes the lattice. Tokens become words or feature structures
//! (`tokens`), and lists and characters become terms (`terms`). A grammar of signs has a tokeniser
//! and spelling rules of its own (`affixes`).

pub(super) mod affixes;
mod boundaries;
mod lookup;
mod patterns;
mod segments;
mod terms;
mod text;
mod tokens;

use super::lattice::Lattice;
use crate::grammar::{Grammar, Vocabulary};
use crate::term::{Heap, Symbol, Term};
use crate::text::Diagnostic;
use crate::text::sentence::{InputFormat, Sentence};
use lookup::Lookup;
use patterns::{Breaks, TooMuch};

/// The most characters that a sentence may have.
const MAX_CHARS: usize = 10_000_000;

// These methods stand apart from the type, which must not depend on grammars.
impl Sentence {
    /// The ways to cut the sentence into words for `grammar`. It is an error if the sentence is too
    /// long, or if it should be a list of terms and is not.
    pub fn lattice(&self, grammar: &Grammar) -> Result<Lattice, Vec<Diagnostic>> {
        self.lattice_with(grammar, &grammar.vocabulary)
    }

    /// As [`Sentence::lattice`], by another vocabulary than the grammar's own.
    pub fn lattice_with(
        &self,
        grammar: &Grammar,
        vocabulary: &Vocabulary,
    ) -> Result<Lattice, Vec<Diagnostic>> {
        if self.text.len() > MAX_CHARS && self.text.chars().count() > MAX_CHARS {
            let message =
                format!("line {} of {} has more than {MAX_CHARS} characters", self.line, self.file);
            return Err(vec![Diagnostic::limit(message).hint("give one sentence a line")]);
        }

        let as_atom = |character: char| Term::atom(Symbol::new(character.encode_utf8(&mut [0; 4])));
        let as_code = |character: char| Term::index(character as usize);
        let mut lattice = match self.format {
            _ if grammar.signs.are_parsed() => {
                affixes::lattice(self, grammar).map_err(|error| vec![error])?
            }
            _ if !self.tokens.is_empty() => {
                let words = tokens::lattice(self, vocabulary);
                let is_tagged = self.format.has_tokens();
                let regexes = &grammar.regexes;
                patterns::match_words(words, regexes, |id| !is_tagged || !regexes.has_context(id))
            }
            InputFormat::Text => self.cut(Breaks::Boundaries, grammar, vocabulary)?,
            InputFormat::Chars => terms::of_characters(&self.text, as_atom, grammar),
            InputFormat::Codes => terms::of_characters(&self.text, as_code, grammar),
            InputFormat::Terms => terms::of_written_list(self, grammar)?,
            _ => self.cut(Breaks::Spaces, grammar, vocabulary)?,
        };
        lattice.sentence_host = grammar.sentence_host(self);
        Ok(lattice)
    }

    fn cut(
        &self,
        breaks: Breaks,
        grammar: &Grammar,
        vocabulary: &Vocabulary,
    ) -> Result<Lattice, Vec<Diagnostic>> {
        let lookup = Lookup::new(vocabulary);
        let mut cut = match breaks {
            Breaks::Boundaries => text::cut(&self.text, lookup),
            Breaks::Spaces => text::cut_at_spaces(&self.text, lookup),
        };
        if !grammar.regexes.is_empty() {
            patterns::offer(&mut cut, breaks, lookup, &grammar.regexes).map_err(|TooMuch| {
                let place = format!("line {} of {}", self.line, self.file);
                let limit = Diagnostic::limit(format!("the patterns match too much of {place}"));
                vec![limit.hint("give one sentence a line, or bound a repeat, as in .{1,20}")]
            })?;
        }
        Ok(cut.lattice(lookup))
    }

    /// Builds the token at `index` as a feature structure, as rules see it.
    pub fn token_structure(&self, index: usize, heap: &mut Heap) -> Term {
        tokens::structure(self, index, heap)
    }
}

impl Lattice {
    /// Lets pattern entries read the words that they match, in a lattice that was not cut from text.
    pub fn with_matches(self, grammar: &Grammar) -> Lattice {
        patterns::match_words(self, &grammar.regexes, |_| true)
    }

    /// The lattice whose words are the items of a list.
    pub fn of_list(heap: &mut Heap, list: Term, grammar: &Grammar) -> Lattice {
        terms::of_list(heap, list, grammar)
    }
}
