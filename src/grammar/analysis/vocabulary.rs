//! The words that a grammar knows, by which text is cut and unknown words are told.
//!
//! Usually these are the terminals of its rules and the words of its entries. But in
//! `n --> [W], {noun(W)}. noun(dog).` the lexicon is in the clauses. Such a grammar is *open*, and
//! every atom in its goals, and in the clauses that they use, counts as a word.
//!
//! A terminal matches a word in any case, and a variable gets the word as it was typed. But where
//! the grammar may compare that variable with its own spelling, as `noun(W)` does, it has to get
//! that spelling. So it does for the atoms of clauses and goals, and for the terminals that the
//! solver or a word that is pushed back may meet.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::codes::readers_of_codes;
use super::uses::Uses;
use crate::grammar::signature::Signature;
use crate::grammar::{Grammar, Instruction, Mode, NonterminalId, Step};
use crate::syntax::{Kind, Node, Statement};
use crate::term::{ConstantMap, Symbol, Tag, Term};

/// The words of one grammar, and what it does about other words.
#[derive(Default)]
pub struct Vocabulary {
    words: ConstantMap<()>,
    /// The words that may be compared with the value of a variable.
    compared: ConstantMap<()>,
    lengths_by_first_character: FxHashMap<char, Lengths>,
    /// The length of the longest word.
    pub max_len_char: usize,
    /// Whether some terminal is not a given word, so that any word may turn out to be of use.
    pub is_open: bool,
    has_entries_for_unknown_words: bool,
    /// Whether the grammar defines `unknown_word/2`.
    pub replaces_unknown_words: bool,
    /// The names of the nonterminals that read character codes, once a goal has asked.
    readers_of_codes: OnceLock<FxHashSet<Symbol>>,
    /// Whether some clause or goal calls `phrase`.
    names_phrase: bool,
    feature_names: ConstantMap<()>,
    /// If the grammar defines a predicate that an application calls with words, the vocabulary that
    /// also has the atoms of that predicate.
    for_application: Option<Box<Vocabulary>>,
}

/// A set of lengths in bytes, with a bit for each. It lets the cutter skip most look-ups.
#[derive(Clone, Copy, Default)]
pub struct Lengths(u64);

impl Lengths {
    pub const ANY: Lengths = Lengths(u64::MAX);

    /// This length and all greater ones share the last bit.
    const LONG: usize = u64::BITS as usize - 1;

    #[inline]
    fn bit(len_byte: usize) -> u64 {
        1 << len_byte.min(Lengths::LONG)
    }

    fn insert(&mut self, len_byte: usize) {
        self.0 |= Lengths::bit(len_byte);
    }

    /// Whether some word may have this length.
    #[inline]
    pub fn has(self, len_byte: usize) -> bool {
        self.0 & Lengths::bit(len_byte) != 0
    }

    /// Whether some word may have this length or a greater one.
    #[inline]
    pub fn has_at_least(self, len_byte: usize) -> bool {
        self.0 >= Lengths::bit(len_byte)
    }
}

impl Grammar {
    /// Whether the nonterminals of this name seem to read character codes rather than characters.
    pub(in crate::grammar) fn reads_codes(&self, name: Symbol) -> bool {
        self.vocabulary.readers_of_codes.get_or_init(|| readers_of_codes(self)).contains(&name)
    }
}

impl Vocabulary {
    pub(in crate::grammar) fn of(grammar: &Grammar) -> Vocabulary {
        let defined = |name, arity| {
            grammar.clauses.own_predicate(name, arity).map(|name| Signature { name, arity })
        };
        let conventional = grammar.conventions.called_with_words.iter();
        let mut roots: Vec<_> =
            conventional.filter_map(|each| defined(each.name, each.arity)).collect();
        let has_application = !roots.is_empty();
        let unknown_word = defined("unknown_word", 2);
        roots.extend(unknown_word);

        let mut vocabulary = Vocabulary::of_steps(grammar);
        if vocabulary.is_open {
            vocabulary.add_data_of_program(grammar, unknown_word.as_slice());
        }
        if has_application {
            let mut wider = Vocabulary::of_steps(grammar);
            wider.add_data_of_program(grammar, &roots);
            vocabulary.for_application = Some(Box::new(wider));
        }
        vocabulary
    }

    /// The words by which an application, such as a dependency parser, cuts text. They include those
    /// that only its own predicates name.
    pub fn for_application(&self) -> &Vocabulary {
        self.for_application.as_deref().unwrap_or(self)
    }

    /// The terminals of the rules, and the words of the entries.
    fn of_steps(grammar: &Grammar) -> Vocabulary {
        let mut vocabulary = Vocabulary {
            is_open: grammar.nonterminals.iter().any(|nonterminal| nonterminal.has_clauses),
            replaces_unknown_words: grammar.clauses.own_predicate("unknown_word", 2).is_some(),
            ..Vocabulary::default()
        };
        for used in &grammar.feature_uses {
            vocabulary.feature_names.get_or_add(Term::atom(used.name), || ());
        }
        for instruction in &grammar.code {
            vocabulary.add_step(&instruction.step);
        }
        vocabulary
    }

    /// Adds the atoms of the statements that the rules use, or the further predicates `roots`.
    fn add_data_of_program(&mut self, grammar: &Grammar, roots: &[Signature]) {
        for statement in Uses::of(grammar).statements_used(roots) {
            self.add_data_of_statement(statement);
        }
        if self.is_open {
            self.add_compared_terminals(grammar);
        }
    }

    fn add_compared_terminals(&mut self, grammar: &Grammar) {
        let pushes_variable = |instruction: &Instruction| match &instruction.step {
            Step::Finish(finish) => finish.pushback_words().any(|word| !word.root().is_constant()),
            _ => false,
        };
        let calls_rules = grammar.goals_call_rules || self.names_phrase;
        let compares_all = calls_rules || grammar.code.iter().any(pushes_variable);
        let compares =
            |id: &NonterminalId| compares_all || grammar.nonterminal(*id).mode == Mode::Procedural;

        let mut todo: Vec<NonterminalId> = grammar.nonterminal_ids().filter(compares).collect();
        let mut seen: FxHashSet<NonterminalId> = todo.iter().copied().collect();
        while let Some(id) = todo.pop() {
            let rules = grammar.nonterminal(id).rules.iter().map(|&rule| grammar.rule(rule));
            for (_, step) in rules.flat_map(|rule| grammar.steps(rule)) {
                for key in step.keys() {
                    self.compared.get_or_add(key, || ());
                }
                if let Step::Call(category) = step
                    && seen.insert(category.nonterminal)
                {
                    todo.push(category.nonterminal);
                }
            }
        }
    }

    fn add_step(&mut self, step: &Step) {
        match (step, step.keys().first()) {
            (Step::Unknown(_), _) => self.has_entries_for_unknown_words = true,
            (Step::Word(_), None) => self.is_open = true,
            (_, Some(number)) if number.is(Tag::Integer) => {
                self.add_word(Symbol::new(&number.value().to_string()));
            }
            (_, Some(word)) => self.add_word(word.symbol()),
            (_, None) => {}
        }
    }

    fn add_word(&mut self, word: Symbol) {
        if self.contains(word) {
            return;
        }
        self.words.get_or_add(Term::atom(word), || ());

        let text = word.name();
        let Some(first) = text.chars().next() else { return };
        self.lengths_by_first_character.entry(first).or_default().insert(text.len());
        // A word has no more characters than bytes, so most need not be counted.
        if text.len() > self.max_len_char {
            self.max_len_char = self.max_len_char.max(text.chars().count());
        }
    }

    /// Takes the atoms of a clause, or those in the goals and arguments of a rule, as words.
    fn add_data_of_statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Clause { head, body, .. } => {
                self.add_data(head);
                if let Some(body) = body {
                    self.add_data(body);
                }
            }
            Statement::Rule { body, .. } => {
                // An atom outside any compound is the name of a category. The walk comes to the
                // nodes of a compound right after the compound itself, and skips them.
                let mut nodes_to_skip = 0;
                body.walk(&mut |node| {
                    if nodes_to_skip > 0 {
                        nodes_to_skip -= 1;
                    } else if matches!(node.kind, Kind::Compound(..)) {
                        nodes_to_skip = self.add_data(node) - 1;
                    }
                });
            }
            _ => {}
        }
    }

    /// Takes the atoms in `root` as words. Returns the number of nodes.
    fn add_data(&mut self, root: &Node) -> usize {
        let mut node_count = 0;
        root.walk(&mut |node| {
            node_count += 1;
            match &node.kind {
                Kind::Atom(name) => {
                    self.add_word(*name);
                    self.compared.get_or_add(Term::atom(*name), || ());
                }
                Kind::Compound(name, _) => {
                    self.names_phrase |= name.name() == "phrase";
                }
                _ => {}
            }
        });
        node_count
    }

    #[inline]
    fn contains(&self, word: Symbol) -> bool {
        self.words.get(Term::atom(word)).is_some()
    }

    /// The symbol of a word that the grammar knows. An unknown word is not interned.
    #[inline]
    pub fn symbol(&self, word: &str) -> Option<Symbol> {
        Symbol::existing(word).filter(|&symbol| self.contains(symbol))
    }

    pub fn knows(&self, word: &str) -> bool {
        self.symbol(word).is_some()
    }

    /// Whether a variable gets this word as it was typed, if that was in another case.
    pub fn keeps_case_of(&self, word: Symbol) -> bool {
        self.is_open && self.compared.get(Term::atom(word)).is_none()
    }

    /// The lengths of the words that begin with a character.
    #[inline]
    pub fn lengths_starting_with(&self, first: char) -> Lengths {
        self.lengths_by_first_character.get(&first).copied().unwrap_or_default()
    }

    /// Whether the grammar names this feature anywhere.
    pub fn names_feature(&self, name: Symbol) -> bool {
        self.feature_names.get(Term::atom(name)).is_some()
    }

    /// Whether a word that is not known may still be read.
    pub fn reads_unknown_words(&self) -> bool {
        self.is_open || self.classifies_unknown_words()
    }

    /// Whether the grammar says what unknown words are.
    pub fn classifies_unknown_words(&self) -> bool {
        self.has_entries_for_unknown_words || self.replaces_unknown_words
    }

    /// The words, in no fixed order.
    pub fn iter(&self) -> impl Iterator<Item = &'static str> + '_ {
        self.words.keys().map(|word| word.symbol().name())
    }
}
