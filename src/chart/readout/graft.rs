//! Adding to an analysis what the forest does not hold: pushback symbols, and the solver's trees.
//!
//! A category that ran in Prolog's order is a single node of the forest. What lies below it is in
//! the derivation that its clauses recorded: for `np --> [the], n, !` a list of the rule, the word
//! `the`, and the phrase `n` with a list of its own. Those lists are turned into nodes here.

use super::analysis::Analysis;
use crate::chart::earley::SolutionTerms;
use crate::chart::workspace::pushback_category;
use crate::corpus::{Lattice, Value};
use crate::disjunction::{Choice, DisjunctionId, OpenDisjunction};
use crate::grammar::{DerivationItem, Grammar, Pc};
use crate::semantics::Writer;
use crate::term::{Heap, Symbol, Tag, Term, sym};

/// Adds nodes to an analysis for terms that are on the heap.
pub struct Grafter<'a> {
    grammar: &'a Grammar,
    heap: &'a mut Heap,
    analysis: &'a mut Analysis,
    /// Whether the sentence is a list of character codes, so that a number is shown as a character.
    reads_codes: bool,
    /// While a solution is added, how many symbols at the front of the solver's input are pushback.
    pushback_ahead: usize,
}

/// A phrase of the solver's tree whose daughters are being added.
struct OpenPhrase {
    node: usize,
    /// The list of the derivation items that are still to come.
    items: Term,
    /// Its deferred goals and annotations so far.
    later: Vec<Term>,
}

impl<'a> Grafter<'a> {
    pub fn new(
        grammar: &'a Grammar,
        heap: &'a mut Heap,
        lattice: &Lattice,
        analysis: &'a mut Analysis,
    ) -> Grafter<'a> {
        let first_value = lattice.words.first().map(|word| &word.value);
        let reads_codes =
            matches!(first_value, Some(Value::Constant(code)) if code.is(Tag::Integer));
        let pushback_ahead = analysis.pushback.len();
        Grafter { grammar, heap, analysis, reads_codes, pushback_ahead }
    }

    /// Adds a leaf for a word or a category that had been pushed back.
    pub fn add_pushback_symbol(&mut self, symbol: Term, mother: Option<usize>) {
        if let Some((id, category)) = pushback_category(self.grammar, self.heap, symbol) {
            let node = self.analysis.add_phrase(self.grammar, id, category, mother);
            self.analysis.shape.nodes[node].is_pushback = true;
        } else {
            self.analysis.add_pushback_word(self.text_of(symbol), symbol, mother);
        }
    }

    /// Adds the solver's tree below `node`, and updates the symbols that are pushed back.
    pub fn add_solution(mut self, node: usize, solution: SolutionTerms) {
        let mut open = vec![OpenPhrase { node, items: solution.derivation, later: Vec::new() }];
        while let Some(phrase) = open.last_mut() {
            let Some([item, rest]) = self.heap.destructure(phrase.items, sym::CONS) else {
                self.end_phrase(phrase);
                open.pop();
                continue;
            };
            phrase.items = rest;
            if let Some(item) = DerivationItem::of(self.heap, item)
                && let Some(daughter) = self.add_item(item, phrase)
            {
                open.push(daughter);
            }
        }

        // Of the earlier pushback, as much is left as the solver neither read nor put back itself.
        let (symbols, _) = self.heap.items(solution.pushback);
        let earlier = self.analysis.pushback.len();
        let kept = self.pushback_ahead.saturating_sub(symbols.len()).min(earlier);
        self.analysis.pushback.drain(..earlier - kept);
        self.analysis.push_back(&symbols);
    }

    /// Adds one item of a phrase's derivation. If it is a phrase itself, gives that to be filled
    /// in.
    fn add_item(&mut self, item: DerivationItem, phrase: &mut OpenPhrase) -> Option<OpenPhrase> {
        match item {
            DerivationItem::Phrase { nonterminal, category, derivation } => {
                let mother = Some(phrase.node);
                let node = self.analysis.add_phrase(self.grammar, nonterminal, category, mother);
                return Some(OpenPhrase { node, items: derivation, later: Vec::new() });
            }
            DerivationItem::Rule(rule) => {
                self.analysis.shape.nodes[phrase.node].rule = Some(rule);
            }
            DerivationItem::Word(word) => self.add_word(word, phrase.node),
            DerivationItem::Words { input, rest } => {
                for word in words_before(self.heap, input, rest) {
                    self.add_word(word, phrase.node);
                }
            }
            DerivationItem::PushedBack => {
                self.analysis.shape.nodes[phrase.node].is_pushback = true;
                self.pushback_ahead = self.pushback_ahead.saturating_sub(1);
            }
            DerivationItem::Pushback { rest, left } => {
                self.pushback_ahead += words_before(self.heap, rest, left).len();
            }
            DerivationItem::Deferred(goal) => self.leave_for_later(sym::DEFERRED, goal, phrase),
            DerivationItem::Annotation(term) => self.leave_for_later(sym::ANNOTATION, term, phrase),
            DerivationItem::Position(position) => {
                self.heap.unify(position, Term::index(self.analysis.word_count));
            }
            DerivationItem::Choice { disjunction, index } => self.add_choice(disjunction, index),
            DerivationItem::Waiting(term) => {
                self.analysis.constraints.open.push(OpenDisjunction::waiting(term));
            }
            // The forest has counted the weights already.
            DerivationItem::Weight(_) => {}
        }
        None
    }

    fn end_phrase(&mut self, phrase: &OpenPhrase) {
        self.analysis.end_phrase(phrase.node);
        if !phrase.later.is_empty() {
            self.analysis.later.push(self.heap.new_list(&phrase.later, Term::NIL));
        }
    }

    /// Adds a leaf for an item of the solver's input.
    fn add_word(&mut self, word: Term, mother: usize) {
        if self.pushback_ahead > 0 || pushback_category(self.grammar, self.heap, word).is_some() {
            self.add_pushback_symbol(word, Some(mother));
        } else {
            self.analysis.add_input_word(self.text_of(word), word, Some(mother));
        }
        self.pushback_ahead = self.pushback_ahead.saturating_sub(1);
    }

    /// Notes a deferred goal or an annotation. The solver does not say at which step it arose, so
    /// an error in it will point at the end of its rule.
    fn leave_for_later(&mut self, wrapper: Symbol, term: Term, phrase: &mut OpenPhrase) {
        let rule = self.analysis.shape.nodes[phrase.node].rule;
        let pc = rule.map_or(Pc::default(), |rule| self.grammar.rule(rule).last_step());
        phrase.later.push(self.heap.new_compound(wrapper, &[term, Term::index(pc.index())]));
    }

    fn add_choice(&mut self, disjunction: DisjunctionId, disjunct: usize) {
        let disjuncts = &self.grammar.disjunctions[disjunction.0 as usize].disjuncts;
        self.analysis.constraints.log_preference += disjuncts[disjunct].log_preference;
        self.analysis.constraints.record(Choice { disjunction, disjunct });
    }

    /// The text that a tree shows for a word that is known only as a term.
    fn text_of(&self, word: Term) -> String {
        let spelling = self.heap.feature(word, Symbol::new("word"));
        let shown = spelling.unwrap_or(self.heap.dereference(word));
        if self.reads_codes
            && shown.is(Tag::Integer)
            && let Some(character) = char::from_u32(shown.payload() as u32)
        {
            return character.to_string();
        }
        if shown.is(Tag::Atom) {
            return shown.symbol().to_string();
        }
        Writer::new(&self.grammar.dialect.operators).quoted(false).write(self.heap, shown)
    }
}

/// The items of the list `input` that come before its suffix `rest`.
fn words_before(heap: &Heap, mut input: Term, rest: Term) -> Vec<Term> {
    // A suffix that is not interned may be a copy, and is then found by its length, not its
    // address.
    let rest = heap.dereference(rest);
    let length = |list| heap.items(list).0.len();
    let may_be_copy = rest.is(Tag::Compound) && !heap.is_interned(rest);
    let most = if may_be_copy { length(input).saturating_sub(length(rest)) } else { usize::MAX };

    let mut words = Vec::new();
    while words.len() < most
        && heap.dereference(input) != rest
        && let Some([word, tail]) = heap.destructure(input, sym::CONS)
    {
        words.push(word);
        input = tail;
    }
    words
}
