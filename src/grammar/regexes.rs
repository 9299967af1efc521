//! The regular expressions of a grammar's pattern entries.
//!
//! All of them are compiled into one automaton, so one pass from a point of the text finds every
//! stretch that begins there, and which entries match it. A word of the lattice carries that set,
//! and the step that begins a pattern entry only asks whether its own expression is in it.

use std::collections::VecDeque;

use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{self, DFA};
use regex_automata::meta::Regex;
use regex_automata::nfa::thompson::pikevm::{self, PikeVM};
use regex_automata::nfa::thompson::{self, NFA, WhichCaptures};
use regex_automata::util::pool::Pool;
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, Input, MatchKind, PatternSet};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::compile::fault::Fault;
use crate::logic::regex;
use crate::term::Symbol;
use crate::text::Span;

/// The most memory that the automaton of all expressions may take.
const MAX_AUTOMATON_BYTES: usize = 64 << 20;

/// The most examples that are made of one expression, and the most states that are searched.
const MAX_EXAMPLES: usize = 3;
const MAX_SEARCHED_STATES: usize = 500;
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
    fn fault(&self, complaint: &str) -> Fault {
        let message = format!("this pattern cannot be compiled: {complaint}");
        let hint = "patterns are regular expressions without back-references or look-around";
        Fault::new(self.span, &message, hint)
    }
}

struct Expression {
    written: WrittenRegex,
    /// What the text after a match must begin with, as an index of `Regexes::contexts`.
    context: Option<usize>,
}

/// The expression in a `followed_by`.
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
    pub(super) fn add(
        &mut self,
        written: WrittenRegex,
        followed_by: Option<WrittenRegex>,
    ) -> Result<RegexId, Fault> {
        let context = followed_by.map(|context| self.add_context(context)).transpose()?;
        let is_same =
            |known: &Expression| known.written.text == written.text && known.context == context;
        if let Some(index) = self.expressions.iter().position(is_same) {
            return Ok(RegexId(index as u32));
        }

        regex::check(&written.text, syntax::Config::new()).map_err(|why| written.fault(&why))?;
        self.expressions.push(Expression { written, context });
        Ok(RegexId(self.expressions.len() as u32 - 1))
    }

    fn add_context(&mut self, written: WrittenRegex) -> Result<usize, Fault> {
        if let Some(index) = self.contexts.iter().position(|known| known.text == written.text) {
            return Ok(index);
        }
        let regex = regex::compile(&written.text, syntax::Config::new());
        let regex = regex.map_err(|why| written.fault(&why))?;
        self.contexts.push(Context { text: written.text, regex });
        Ok(self.contexts.len() - 1)
    }

    /// Makes the automaton, once all expressions have been added.
    pub(super) fn compile(&mut self) -> Result<(), Fault> {
        let Some(last) = self.expressions.last() else { return Ok(()) };
        self.automaton = Automaton::new(&self.expressions);
        if self.automaton.is_some() {
            return Ok(());
        }

        let is_too_large = |each: &&Expression| Automaton::new(std::slice::from_ref(each)).is_none();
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
        let mut caches = automaton.caches.get();
        let mut state = automaton.start(&mut caches.dfa);
        let mut read_byte = start_byte;
        let mut work = 0;
        for &end in ends_byte {
            let piece = &text[read_byte..end];
            state = state.and_then(|state| automaton.read(&mut caches.dfa, state, piece));
            read_byte = end;
            work += piece.len();
            if state.is_some_and(|state| state.is_dead()) {
                break;
            }

            let matching = match state.and_then(|at| automaton.accepted(&mut caches.dfa, at)) {
                Some(matching) => matching,
                None => {
                    state = None;
                    automaton.match_slowly(&mut caches.pike_vm, &text[start_byte..end])
                }
            };
            if !matching.is_empty() {
                found(end, matching);
            }
        }
        work
    }

    /// The expressions that match the whole of a word, whatever follows it.
    pub fn matching(&self, word: &str) -> Matching {
        let mut all = Matching::new();
        self.find_from(word, 0, &[word.len()], &mut |_, matching| all = matching);
        all
    }

    /// Whether an entry says what must follow its word.
    pub fn has_context(&self, id: RegexId) -> bool {
        self.expressions[id.index()].context.is_some()
    }

    /// Whether an entry's word may come before `rest`.
    pub fn may_precede(&self, id: RegexId, rest: &str) -> bool {
        let Some(context) = self.expressions[id.index()].context else { return true };
        self.contexts[context].regex.is_match(Input::new(rest).anchored(Anchored::Yes))
    }

    /// For each expression, a few short words that match it wherever they stand.
    pub fn examples(&self) -> Vec<Vec<String>> {
        self.expressions.iter().map(Expression::examples).collect()
    }
}

impl Expression {
    fn examples(&self) -> Vec<String> {
        if self.context.is_some() {
            return Vec::new();
        }
        let Some(automaton) = Automaton::new(std::slice::from_ref(self)) else { return Vec::new() };
        let likely: Vec<char> = USUAL_CHARACTERS.chars().chain(self.written.text.chars()).collect();
        let examples = automaton.examples(&likely);
        if !examples.is_empty() {
            return examples;
        }

        let printable = (' '..='\u{1ffff}').filter(|character| !character.is_control());
        automaton.examples(&printable.collect::<Vec<char>>())
    }
}

/// Matches some expressions at once against the whole of a text.
///
/// The lazy DFA does nearly all the work. It gives up at a `\b` beside a letter outside ASCII, and
/// it loses its place when its cache is full. The Pike VM then matches each stretch by itself.
struct Automaton {
    dfa: DFA,
    pike_vm: PikeVM,
    caches: Pool<Caches, Box<dyn Fn() -> Caches + Send + Sync>>,
}

struct Caches {
    dfa: dfa::Cache,
    pike_vm: pikevm::Cache,
}

impl Automaton {
    /// `None` if it would be too large.
    fn new(expressions: &[Expression]) -> Option<Automaton> {
        let whole: Vec<String> =
            expressions.iter().map(|each| regex::up_to_end(&each.written.text)).collect();
        let nfa_config = thompson::Config::new()
            .which_captures(WhichCaptures::None)
            .nfa_size_limit(Some(MAX_AUTOMATON_BYTES));
        let nfa = NFA::compiler().configure(nfa_config).build_many(&whole).ok()?;

        let dfa_config = DFA::config()
            .match_kind(MatchKind::All)
            .unicode_word_boundary(true)
            .skip_cache_capacity_check(true);
        let dfa = DFA::builder().configure(dfa_config).build_from_nfa(nfa.clone()).ok()?;
        let pike_vm_config = PikeVM::config().match_kind(MatchKind::All);
        let pike_vm = PikeVM::builder().configure(pike_vm_config).build_from_nfa(nfa).ok()?;

        let own_dfa = dfa.clone();
        let own_pike_vm = pike_vm.clone();
        let new_caches =
            move || Caches { dfa: own_dfa.create_cache(), pike_vm: own_pike_vm.create_cache() };
        Some(Automaton { dfa, pike_vm, caches: Pool::new(Box::new(new_caches)) })
    }

    fn start(&self, cache: &mut dfa::Cache) -> Option<LazyStateID> {
        self.dfa.start_state(cache, &start::Config::new().anchored(Anchored::Yes)).ok()
    }

    /// The state after some more text, or `None` if the DFA gives up.
    fn read(&self, cache: &mut dfa::Cache, from: LazyStateID, text: &str) -> Option<LazyStateID> {
        let mut state = from;
        for byte in text.bytes() {
            state = self.dfa.next_state(cache, state, byte).ok()?;
            if state.is_quit() {
                return None;
            }
            if state.is_dead() {
                break;
            }
        }
        Some(state)
    }

    /// The expressions that match if the text ends in `state`. After `None` that state is lost.
    fn accepted(&self, cache: &mut dfa::Cache, state: LazyStateID) -> Option<Matching> {
        let clear_count = cache.clear_count();
        let end = self.dfa.next_eoi_state(cache, state).ok()?;
        if cache.clear_count() != clear_count {
            return None;
        }

        let count = if end.is_match() { self.dfa.match_len(cache, end) } else { 0 };
        let id = |index| RegexId(self.dfa.match_pattern(cache, end, index).as_u32());
        Some((0..count).map(id).collect())
    }

    fn match_slowly(&self, cache: &mut pikevm::Cache, text: &str) -> Matching {
        let mut found = PatternSet::new(self.pike_vm.pattern_len());
        let input = Input::new(text).anchored(Anchored::Yes);
        self.pike_vm.which_overlapping_matches(cache, &input, &mut found);
        found.iter().map(|id| RegexId(id.as_u32())).collect()
    }

    /// The shortest texts of these characters that match, by a breadth-first search of the states.
    fn examples(&self, characters: &[char]) -> Vec<String> {
        let cache = &mut self.dfa.create_cache();
        let mut examples = Vec::new();
        let mut seen = FxHashSet::default();
        let mut queue = VecDeque::from_iter(self.start(cache).map(|state| (state, String::new())));
        while let Some((state, text)) = queue.pop_front() {
            for &character in characters {
                let next = self.read(cache, state, character.encode_utf8(&mut [0; 4]));
                if cache.clear_count() > 0 {
                    return examples;
                }
                let Some(next) = next.filter(|next| !next.is_dead()) else { continue };
                if !seen.insert(next) {
                    continue;
                }

                let longer = format!("{text}{character}");
                let is_match = self.accepted(cache, next).is_some_and(|found| !found.is_empty());
                if is_match && longer.trim() == longer {
                    examples.push(longer.clone());
                }
                let is_over = examples.len() == MAX_EXAMPLES || seen.len() == MAX_SEARCHED_STATES;
                if is_over || cache.clear_count() > 0 {
                    return examples;
                }
                queue.push_back((next, longer));
            }
        }
        examples
    }
}
