//! The regular expressions of a grammar's pattern entries.
//!
//! All of them are compiled into one automaton, so one pass from a point of the text finds every
//! stretch that begins there, and which entries match it. A word of the lattice carries that set,
//! and the step that begins a pattern entry only asks whether its own expression is in it.

mod automaton;

use regex_automata::meta::Regex;
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input};
use smallvec::SmallVec;

use super::compile::fault::Fault;
use crate::logic::regex;
use crate::term::Symbol;
use crate::text::Span;
use automaton::Automaton;

/// The characters that examples are made of if they can be, before the expression's own.
const USUAL_CHARACTERS: &str = "a1A字あア-.";

/// The expression of a pattern entry, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RegexId(pub u32);

impl RegexId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A set of expressions. It is interned as a symbol, with a digit 0 or 1 for each, so that a token
/// can hold it and stay a small value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RegexSet(Symbol);

impl RegexSet {
    /// `None` stands for the empty set.
    pub fn of(ids: &[RegexId]) -> Option<RegexSet> {
        let mut digits = vec![b'0'; ids.iter().max()?.index() + 1];
        for id in ids {
            digits[id.index()] = b'1';
        }
        Some(RegexSet(Symbol::new(&String::from_utf8_lossy(&digits))))
    }

    #[inline]
    pub fn contains(self, id: RegexId) -> bool {
        self.0.name().as_bytes().get(id.index()) == Some(&b'1')
    }
}

/// The expressions that match one text.
pub type Matching = SmallVec<[RegexId; 4]>;

/// An expression as it stands in an entry.
#[derive(Clone)]
pub struct WrittenRegex {
    pub text: String,
    pub span: Span,
}

impl WrittenRegex {
    fn check(&self) -> Result<(), Fault> {
        regex::check(&self.text, syntax::Config::new()).map_err(|why| self.fault(&why))
    }

    fn fault(&self, complaint: &str) -> Fault {
        let message = format!("this pattern cannot be compiled: {complaint}");
        let hint = "patterns are regular expressions without back-references or look-around";
        Fault::new(self.span, &message, hint)
    }
}

/// What a pattern entry says about its word and the text around it.
pub struct WrittenPattern {
    pub word: WrittenRegex,
    pub preceded_by: Option<WrittenRegex>,
    pub followed_by: Option<WrittenRegex>,
}

struct Expression {
    written: WrittenRegex,
    /// What the text before a match must end with, as an index of `Regexes::contexts`.
    before: Option<usize>,
    /// What the text after it must begin with.
    after: Option<usize>,
}

/// The expression in a `preceded_by` or a `followed_by`.
struct Context {
    text: String,
    regex: Regex,
}

/// The expressions of one grammar. They match nothing until [`Regexes::compile`] is called.
#[derive(Default)]
pub struct Regexes {
    expressions: Vec<Expression>,
    contexts: Vec<Context>,
    automaton: Option<Automaton>,
}

impl Regexes {
    /// Whether the grammar has no pattern entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.automaton.is_none()
    }

    /// An expression as it was written.
    pub fn text(&self, id: RegexId) -> &str {
        &self.expressions[id.index()].written.text
    }

    /// Adds an expression, unless an earlier entry has the same.
    pub(super) fn add(&mut self, pattern: WrittenPattern) -> Result<RegexId, Fault> {
        let written = pattern.word;
        written.check()?;
        let before = self.add_context(pattern.preceded_by, regex::up_to_end)?;
        let after = self.add_context(pattern.followed_by, str::to_owned)?;

        let is_same = |known: &Expression| {
            known.written.text == written.text && known.before == before && known.after == after
        };
        if let Some(index) = self.expressions.iter().position(is_same) {
            return Ok(RegexId(index as u32));
        }
        self.expressions.push(Expression { written, before, after });
        Ok(RegexId(self.expressions.len() as u32 - 1))
    }

    /// `complete` makes the expression that is searched for from the one that is written.
    fn add_context(
        &mut self,
        written: Option<WrittenRegex>,
        complete: fn(&str) -> String,
    ) -> Result<Option<usize>, Fault> {
        let Some(written) = written else { return Ok(None) };
        let text = complete(&written.text);
        if let Some(index) = self.contexts.iter().position(|known| known.text == text) {
            return Ok(Some(index));
        }

        written.check()?;
        let regex = regex::compile(&text, syntax::Config::new());
        self.contexts.push(Context { regex: regex.map_err(|why| written.fault(&why))?, text });
        Ok(Some(self.contexts.len() - 1))
    }

    /// Makes the automaton, once all expressions have been added.
    pub(super) fn compile(&mut self) -> Result<(), Fault> {
        let Some(last) = self.expressions.last() else { return Ok(()) };
        let texts: Vec<&str> = self.expressions.iter().map(|each| &*each.written.text).collect();
        self.automaton = Automaton::new(&texts);
        if self.automaton.is_some() {
            return Ok(());
        }

        let is_too_large = |each: &&Expression| Automaton::new(&[&each.written.text]).is_none();
        let culprit = self.expressions.iter().find(is_too_large).unwrap_or(last);
        Err(culprit.written.fault(regex::TOO_LARGE))
    }

    /// Calls `found` for each of `ends_byte`, which ascend, at which `text[start_byte..end]` is
    /// matched. Returns the number of bytes that were looked at.
    pub fn find_from(
        &self,
        text: &str,
        start_byte: usize,
        ends_byte: &[usize],
        found: &mut dyn FnMut(usize, Matching),
    ) -> usize {
        let Some(automaton) = &self.automaton else { return 0 };
        automaton.find_from(text, start_byte, ends_byte, found)
    }

    /// The expressions that match the whole of a word, whatever follows it.
    pub fn matching(&self, word: &str) -> Matching {
        let mut all = Matching::new();
        self.find_from(word, 0, &[word.len()], &mut |_, matching| all = matching);
        all
    }

    /// Whether an entry says what must stand before or after its word.
    pub fn has_context(&self, id: RegexId) -> bool {
        self.expressions[id.index()].has_context()
    }

    /// Whether an entry's word may stand between these two texts.
    pub fn may_stand_between(&self, id: RegexId, text_before: &str, text_after: &str) -> bool {
        let Expression { before, after, .. } = self.expressions[id.index()];
        let regex = |context: usize| &self.contexts[context].regex;
        let rest = Input::new(text_after).anchored(Anchored::Yes);
        after.is_none_or(|context| regex(context).is_match(rest))
            && before.is_none_or(|context| regex(context).is_match(text_before))
    }

    /// For each expression, a few short words that match it wherever they stand.
    pub fn examples(&self) -> Vec<Vec<String>> {
        self.expressions.iter().map(Expression::examples).collect()
    }
}

impl Expression {
    fn has_context(&self) -> bool {
        self.before.is_some() || self.after.is_some()
    }

    fn examples(&self) -> Vec<String> {
        if self.has_context() {
            return Vec::new();
        }
        let Some(automaton) = Automaton::new(&[&self.written.text]) else { return Vec::new() };
        let likely: Vec<char> = USUAL_CHARACTERS.chars().chain(self.written.text.chars()).collect();
        let examples = automaton.examples(&likely);
        if !examples.is_empty() {
            return examples;
        }

        let printable = (' '..='\u{1ffff}').filter(|character| !character.is_control());
        automaton.examples(&printable.collect::<Vec<char>>())
    }
}
