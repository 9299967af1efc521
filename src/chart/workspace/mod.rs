//! The workspace: all that a parser needs in order to build, unify and intern terms, and to run
//! goals.
//!
//! The tables of a parser hold only ids. To work out something new, the parser empties the heap
//! with [`Workspace::reset_heap`], instantiates the interned terms that it needs, unifies them, and
//! interns the result. An id is valid only in the workspace that gave it out.

mod choices;
mod pushback;
mod restrictor;
mod tokens;

use std::ops::ControlFlow;
use std::sync::Arc;

pub use pushback::{PushbackSymbol, build_all_pushback, pushback_category, wrap_pushback_category};
pub use restrictor::Restrictor;
pub use tokens::{TokenId, Tokens};

use super::settings::Settings;
use crate::corpus::{Value, Word, plain_number};
use crate::disjunction::Constraints;
use crate::grammar::{Grammar, Outputs, RegexSet, Start};
use crate::logic::regex::spelling;
use crate::logic::{Host, Machine, Stop};
use crate::term::{Heap, Interned, Interner, Symbol, Tag, Term};
use crate::text::{Budget, Exhausted};
use tokens::{Token, TokenValue};

/// Answers the goals that the solver cannot answer itself, above all `phrase/2,3`.
///
/// To answer `phrase`, a host runs a parser, which has a workspace of its own. This trait lets the
/// workspace call up to that parser without depending on it.
pub trait ParsingHost: Host + Send + Sync {
    /// A host for the same callers as this one, which has these settings and remembers nothing.
    fn blank(&self, settings: Settings) -> Box<dyn ParsingHost>;
}

/// The tools of one parser. The fields are public so that several can be borrowed at once.
pub struct Workspace {
    pub grammar: Arc<Grammar>,
    pub settings: Settings,
    pub restrictor: Restrictor,
    /// The goal solver. Its heap is the one on which all terms are built.
    pub machine: Machine,
    pub host: Box<dyn ParsingHost>,
    /// What is left for the sentence, or for the tree that is being read out.
    pub budget: Budget,
    pub interner: Interner,
    pub tokens: Tokens,
    /// This is worked out when the first token with features is read.
    spelling_uses: Option<choices::Uses>,
}

impl Workspace {
    /// An empty workspace, in which `outputs` are kept off the chart.
    pub fn new(
        grammar: &Arc<Grammar>,
        outputs: Arc<Outputs>,
        settings: Settings,
        host: Box<dyn ParsingHost>,
    ) -> Workspace {
        let mut machine =
            Machine::new(settings.limits.clone()).with_failing_errors(settings.errors_fail);
        machine.heap = grammar.new_heap();
        let interner = match (machine.heap.types(), &outputs.hidden_features[..]) {
            (Some(types), hidden @ [_, ..]) => Interner::hiding(hidden, types),
            _ => Interner::default(),
        };
        Workspace {
            grammar: grammar.clone(),
            restrictor: Restrictor::new(grammar.clone(), outputs),
            machine,
            host,
            budget: Budget::start(&settings.limits),
            interner,
            tokens: Tokens::default(),
            spelling_uses: None,
            settings,
        }
    }

    /// An empty workspace with the same grammar and the same kind of host as this one.
    pub fn blank(&self, outputs: Arc<Outputs>, settings: Settings) -> Workspace {
        let host = self.host.blank(settings.clone());
        Workspace::new(&self.grammar, outputs, settings, host)
    }

    /// Gives the parser and the solver full budgets again.
    pub fn renew_budgets(&mut self) {
        self.machine.begin();
        self.budget = Budget::start(&self.settings.limits);
    }

    /// Frees all terms on the heap. Those that have been interned can be instantiated again.
    #[inline]
    pub fn reset_heap(&mut self) {
        self.interner.reset(&mut self.machine.heap);
    }

    /// Interns some terms together, within the limit on a term's size.
    #[inline]
    pub fn intern(&mut self, roots: &[Term]) -> Result<Interned, Exhausted> {
        let max_cells = self.settings.limits.term_size;
        let interned = self.interner.intern(&mut self.machine.heap, roots, max_cells);
        interned.map_err(|_| Exhausted::TermSize)
    }

    /// Calls `on_solution` for each solution of a goal, until it breaks off.
    pub fn solve(
        &mut self,
        goal: Term,
        on_solution: &mut dyn FnMut(&mut Heap) -> ControlFlow<()>,
    ) -> Result<(), Stop> {
        self.machine.solve(self.grammar.parsing_program(), &*self.host, goal, on_solution)
    }

    /// Empties the heap, and builds the start category on it. Gives its disjunctions too.
    pub fn start_category(&mut self, start: &Start) -> (Term, Constraints) {
        self.reset_heap();
        let nonterminal = self.grammar.nonterminal(start.nonterminal);
        let heap = &mut self.machine.heap;
        let mut constraints = Constraints::default();
        let category = nonterminal.instantiate(&start.description, heap, &mut constraints.open);
        (category, constraints)
    }

    /// The token for a word of the lattice. This may empty the heap.
    pub fn token_of_word(&mut self, word: &Word) -> Result<TokenId, Exhausted> {
        let Word { is_known, regexes, .. } = *word;
        let (value, spelling) = match &word.value {
            Value::Spelt(None) => (TokenValue::Unreadable, None),
            &Value::Spelt(Some(spelling)) => return self.token_of_spelling(word, spelling),
            &Value::Matched(text) => (TokenValue::Matched(text), None),
            &Value::Constant(constant) => (self.intern_token_value(constant)?, None),
            Value::Term(stored, spelling) => {
                self.reset_heap();
                let term = self.machine.heap.load(stored);
                (self.intern_token_value(term)?, *spelling)
            }
        };
        Ok(self.tokens.intern(Token { value, spelling, is_known, regexes }))
    }

    /// The token for a word that is only text. If the text is a number, a variable gets the number.
    fn token_of_spelling(&mut self, word: &Word, spelling: Symbol) -> Result<TokenId, Exhausted> {
        if let Some(id) = self.tokens.find_spelt(word, spelling) {
            return Ok(id);
        }
        let term = match plain_number(&spelling.text()) {
            Some(number) => self.machine.heap.new_number(&number),
            None => Term::atom(spelling),
        };
        let value = self.intern_token_value(term)?;
        Ok(self.tokens.intern_spelt(word, spelling, value))
    }

    /// The token for a word that a rule pushes back in front of the input.
    pub fn token_of_term(&mut self, word: Term) -> Result<TokenId, Exhausted> {
        let value = self.intern_token_value(word)?;
        let regexes = self.regexes_matching(word);
        Ok(self.tokens.intern(Token { value, spelling: None, is_known: true, regexes }))
    }

    fn regexes_matching(&self, word: Term) -> Option<RegexSet> {
        let regexes = &self.grammar.regexes;
        if regexes.is_empty() {
            return None;
        }
        RegexSet::of(&regexes.matching(&spelling(&self.machine.heap, word)?))
    }

    fn intern_token_value(&mut self, term: Term) -> Result<TokenValue, Exhausted> {
        let term = self.machine.heap.dereference(term);
        if term.is_constant() {
            return Ok(TokenValue::Constant(term));
        }
        self.intern(&[term]).map(TokenValue::Interned)
    }

    /// Builds the term that a variable gets when it reads a token.
    pub fn token_value(&mut self, id: TokenId) -> Term {
        let heap = &mut self.machine.heap;
        match self.tokens.get(id).value {
            TokenValue::Unreadable => Term::NIL,
            TokenValue::Constant(constant) => constant,
            TokenValue::Matched(text) => Term::atom(text),
            TokenValue::Interned(interned) => {
                let value = self.interner.instantiate(heap, interned, 1)[0];
                // The interner gives a lone variable back as an unset slot.
                if value.is(Tag::Slot) { heap.new_variable() } else { value }
            }
        }
    }
}
