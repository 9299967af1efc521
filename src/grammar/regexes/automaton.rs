//! Matches several expressions at once, each against the whole of a stretch of text.
//!
//! A lazy DFA does nearly all the work. It reads on from the start of the stretch, and is asked at
//! each possible end. It gives up at a `\b` beside a letter outside ASCII, and it loses its place
//! when its cache is full. A Pike VM then matches each of the remaining stretches by itself.

use std::collections::VecDeque;

use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{self, DFA};
use regex_automata::nfa::thompson::pikevm::{self, PikeVM};
use regex_automata::nfa::thompson::{self, NFA, WhichCaptures};
use regex_automata::util::pool::Pool;
use regex_automata::util::start;
use regex_automata::{Anchored, Input, MatchKind, PatternSet};
use rustc_hash::FxHashSet;

use super::{Matching, RegexId};
use crate::logic::regex;

/// The most memory that the automaton of all expressions may take.
const MAX_AUTOMATON_BYTES: usize = 32 << 20;

/// The most examples that are made of one expression, and the most states that are searched.
const MAX_EXAMPLES: usize = 3;
const MAX_SEARCHED_STATES: usize = 500;

pub struct Automaton {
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
    pub fn new(expressions: &[&str]) -> Option<Automaton> {
        let whole: Vec<String> = expressions.iter().map(|each| regex::up_to_end(each)).collect();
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

    /// As [`Regexes::find_from`](super::Regexes::find_from).
    pub fn find_from(
        &self,
        text: &str,
        start_byte: usize,
        ends_byte: &[usize],
        found: &mut dyn FnMut(usize, Matching),
    ) -> usize {
        let mut caches = self.caches.get();
        let mut state = self.start(&mut caches.dfa);
        let mut read_byte = start_byte;
        let mut work = 0;
        for &end in ends_byte {
            let piece = &text[read_byte..end];
            state = state.and_then(|state| self.read(&mut caches.dfa, state, piece));
            read_byte = end;
            work += piece.len();
            if state.is_some_and(|state| state.is_dead()) {
                break;
            }

            let matching = match state.and_then(|at| self.accepted(&mut caches.dfa, at)) {
                Some(matching) => matching,
                None => {
                    state = None;
                    work += end - start_byte;
                    self.match_slowly(&mut caches.pike_vm, &text[start_byte..end])
                }
            };
            if !matching.is_empty() {
                found(end, matching);
            }
        }
        work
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
    pub fn examples(&self, characters: &[char]) -> Vec<String> {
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
