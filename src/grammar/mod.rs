//! From syntax trees to an immutable, compiled [`Grammar`].
//!
//! The files at this level hold the data that parsers read: nonterminals, rules and their steps.
//! The folders do the work, and each imports only from those above it in this table.
//!
//! | folder | job |
//! |---|---|
//! | `compile` | puts a rule into a normal form, and turns that into steps |
//! | `runner` | runs a rule's steps |
//! | `analysis` | works out what can be known of the compiled rules without a sentence |
//! | `prolog` | turns a rule's normal form into clauses, for what must run in Prolog's order |
//! | `lexicon` | solves each entry into words and one description |
//! | `typed` | makes types of their declarations |
//! | `signs` | makes rules and entries of typed structures, as DELPH-IN's grammars have them |
//! | `load` | reads the files, obeys the directives and calls all of the above |

pub mod analysis;
mod category;
mod compile;
mod conventions;
mod extension;
mod feature_use;
mod lexicon;
mod load;
mod nonterminal;
mod prolog;
mod regexes;
mod rule;
pub mod runner;
mod signature;
pub mod signs;
mod typed;
mod word_index;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

pub use analysis::first_follow::{FirstFollow, SymbolRelations};
pub use analysis::likeness::Likeness;
pub use analysis::naming::Namer;
pub use analysis::outputs::Outputs;
pub use analysis::vocabulary::{Lengths, Vocabulary};
pub use category::{Category, Position};
pub use compile::any_order::is_any_order;
pub use compile::describe::never_holds;
pub use compile::element::alternatives;
pub use compile::weight::number;
pub use conventions::{Conventions, KnownPredicate};
pub use extension::{Extension, SentenceHost};
pub use feature_use::FeatureUse;
pub use load::{Loader, Origin, included};
pub use nonterminal::{Mode, Nonterminal, NonterminalId};
pub use prolog::{DerivationItem, EntryHost, RecordedCall};
pub use regexes::{Matching, RegexId, RegexSet, Regexes};
pub use rule::{
    AnyOrder, AnyOrderItem, Constraint, DAUGHTERS_SLOT, Finish, GAPS_SLOT, Goal, INPUT_SLOT,
    Instruction, Pc, Pushback, Rule, RuleId, Slot, Step,
};
pub use signature::category_name;
pub use typed::{DeclaredTypes, Marker};

pub use runner::{
    ClashPolicy, Event, Gaps, Input, Outcome, Parts, Progress, Rerun, Runner, Search, Split,
    Strict, explore,
};

use crate::disjunction::{Description, Disjunction, DisjunctionId};
use crate::logic::{Database, Program, Stop};
use crate::semantics::Writer;
use crate::syntax::{Dialect, Entry, Statement};
use crate::term::{Heap, Symbol, Term};
use crate::text::sentence::Sentence;
use crate::text::{Diagnostic, Exhausted, FileId, Sources, Span};
use signature::Signature;
use signs::Signs;
use word_index::WordIndex;

/// A compiled grammar. It does not change once it is loaded, so threads share it.
pub struct Grammar {
    // What was read.
    /// The texts of all its files, which spans point into.
    pub sources: Sources,
    /// The file of the library's rules, if any of them were added.
    pub library: Option<FileId>,
    /// The operators and flags as the last file left them.
    pub dialect: Dialect,
    /// The statements in order, except for the entries, of which there may be very many.
    pub statements: Vec<Statement>,
    unlisted_entries: Vec<UnlistedEntry>,
    /// Every mention of a feature, for lints and completion.
    pub feature_uses: Vec<FeatureUse>,
    /// The features whose values `:- features(...)` lists.
    pub declared_features: Vec<Symbol>,
    /// Whether the grammar says `:- tree_shape(treebank).`
    pub has_treebank_shape: bool,
    /// Its types, if it declares any.
    pub types: Option<DeclaredTypes>,
    pub signs: Signs,

    // The compiled rules and entries.
    /// The nonterminals, by [`NonterminalId`].
    pub nonterminals: Vec<Nonterminal>,
    by_signature: FxHashMap<Signature, NonterminalId>,
    /// The rules and entries, by [`RuleId`].
    pub rules: Vec<Rule>,
    by_first_word: WordIndex,
    /// The steps of all rules, by [`Pc`]. Those of one rule are adjacent.
    pub code: Vec<Instruction>,
    /// The disjunctions of all rules, by [`DisjunctionId`].
    pub disjunctions: Vec<Disjunction>,
    /// The expressions of the pattern entries, by [`RegexId`].
    pub regexes: Regexes,
    /// The category that a sentence must be. It is `None` if there are only clauses.
    pub start: Option<Start>,

    // What the analyses found.
    pub vocabulary: Vocabulary,
    pub first_follow: FirstFollow,
    /// What stays off the chart when parsing from `start`.
    pub outputs: Arc<Outputs>,
    /// Each pair is a call and the index of an argument that it does not pass down, because the
    /// argument would grow at each turn of a left recursion.
    pub withheld_arguments: FxHashSet<(Pc, usize)>,
    /// For each rule, how its applications are told from others.
    likenesses: Vec<Likeness>,
    /// The rules with a goal that can look at what their caller passes in.
    rules_that_see_inputs: FxHashSet<RuleId>,
    /// The nonterminals in or below which a gap may be read.
    gap_readers: OnceLock<FxHashSet<NonterminalId>>,
    /// Whether some disjunction speaks of a variable that no category shows.
    pub has_hidden_choices: bool,
    /// Whether a goal of some rule has a side effect.
    pub has_side_effects: bool,
    /// Whether it has lambda terms, sets or concatenations, which are worked out in each parse.
    pub has_semantics: bool,

    // What goals run on.
    /// The clauses as they were written.
    clauses: Program,
    /// The predicates that `:- dynamic` declares.
    dynamic: FxHashSet<Signature>,
    /// The clauses together with the rules as clauses. Most grammars never need it.
    program: OnceLock<Program>,
    /// Whether a goal of some rule may call the grammar's rules.
    goals_call_rules: bool,
    /// Whether parsing needs `program` rather than `clauses`.
    parsing_needs_rules: bool,
    /// What the directives asserted.
    pub database: Database,
    pub extension: Option<Arc<dyn Extension>>,
    conventions: Conventions,
}

/// A pattern entry or an entry for unknown words as it was read, and the rule that it has become.
struct UnlistedEntry {
    entry: Entry,
    regex: Option<RegexId>,
    rule: RuleId,
}

/// The category that a sentence must be.
#[derive(Clone, Debug)]
pub struct Start {
    pub nonterminal: NonterminalId,
    /// Describes its arguments, and then its feature structure.
    pub description: Description,
    /// Where it was named, or else the head of the first rule.
    pub span: Span,
    /// Whether it was named, rather than taken from the first rule.
    pub is_declared: bool,
}

impl Grammar {
    /// A grammar without statements, for the loader to fill.
    fn empty(conventions: Conventions, extension: Option<Arc<dyn Extension>>) -> Grammar {
        Grammar {
            sources: Sources::default(),
            library: None,
            dialect: Dialect::default(),
            statements: Vec::new(),
            unlisted_entries: Vec::new(),
            regexes: Regexes::default(),
            goals_call_rules: false,
            feature_uses: Vec::new(),
            declared_features: Vec::new(),
            has_treebank_shape: false,
            types: None,
            signs: Signs::default(),
            nonterminals: Vec::new(),
            by_signature: FxHashMap::default(),
            rules: Vec::new(),
            by_first_word: WordIndex::default(),
            code: Vec::new(),
            disjunctions: Vec::new(),
            start: None,
            vocabulary: Vocabulary::default(),
            first_follow: FirstFollow::default(),
            outputs: Arc::default(),
            withheld_arguments: FxHashSet::default(),
            likenesses: Vec::new(),
            rules_that_see_inputs: FxHashSet::default(),
            gap_readers: OnceLock::new(),
            has_hidden_choices: false,
            has_side_effects: false,
            has_semantics: false,
            clauses: Program::new(),
            dynamic: FxHashSet::default(),
            program: OnceLock::new(),
            parsing_needs_rules: false,
            database: Database::default(),
            extension,
            conventions,
        }
    }

    /// An empty heap that unifies by the grammar's types.
    pub fn new_heap(&self) -> Heap {
        let mut heap = Heap::default();
        heap.set_types(self.types.as_ref().map(|declared| declared.types.clone()));
        heap
    }

    #[inline]
    pub fn nonterminal(&self, id: NonterminalId) -> &Nonterminal {
        &self.nonterminals[id.index()]
    }

    pub fn nonterminal_ids(&self) -> impl Iterator<Item = NonterminalId> + use<> {
        (0..self.nonterminals.len() as u32).map(NonterminalId)
    }

    /// Looks up the nonterminal `name//arity`.
    pub fn find(&self, name: Symbol, arity: usize) -> Option<NonterminalId> {
        self.by_signature.get(&Signature { name, arity }).copied()
    }

    #[inline]
    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len() as u32).map(RuleId)
    }

    /// The rules and entries of `nonterminal` whose first step reads `word`.
    #[inline]
    pub fn rules_starting_with(&self, nonterminal: NonterminalId, word: Term) -> &[RuleId] {
        self.by_first_word.get(word, nonterminal)
    }

    /// For each nonterminal, the rules that call it. A rule is listed once for each call.
    pub fn callers(&self) -> Vec<Vec<&Rule>> {
        let mut callers = vec![Vec::new(); self.nonterminals.len()];
        for instruction in &self.code {
            if let Step::Call(category) = &instruction.step {
                callers[category.nonterminal.index()].push(self.rule(instruction.rule));
            }
        }
        callers
    }

    #[inline]
    pub fn instruction(&self, pc: Pc) -> &Instruction {
        &self.code[pc.index()]
    }

    /// The rule that the step at `pc` belongs to.
    #[inline]
    pub fn rule_at(&self, pc: Pc) -> &Rule {
        self.rule(self.instruction(pc).rule)
    }

    #[inline]
    pub fn step(&self, pc: Pc) -> &Step {
        &self.instruction(pc).step
    }

    /// A rule's steps in order, each with its address.
    #[inline]
    pub fn steps(&self, rule: &Rule) -> impl Iterator<Item = (Pc, &Step)> + Clone {
        rule.steps().map(|pc| (pc, self.step(pc)))
    }

    /// Whether some step of a rule passes `test`.
    pub fn has_step(&self, rule: &Rule, test: fn(&Step) -> bool) -> bool {
        rule.steps().any(|pc| test(self.step(pc)))
    }

    /// How the applications of the rule that has the step `pc` are told from others.
    #[inline]
    pub fn likeness_at(&self, pc: Pc) -> Likeness {
        self.likenesses[self.instruction(pc).rule.index()]
    }

    /// Whether the rule that has the step `pc` has a goal that can look at its input.
    pub fn sees_input_at(&self, pc: Pc) -> bool {
        self.rules_that_see_inputs.contains(&self.instruction(pc).rule)
    }

    /// Whether a call of a nonterminal passes down the gaps in front of it.
    #[inline]
    pub fn is_called_with_gaps(&self, id: NonterminalId) -> bool {
        self.nonterminal(id).mode == Mode::WithInputs && self.may_read_gaps(id)
    }

    fn may_read_gaps(&self, id: NonterminalId) -> bool {
        self.gap_readers.get_or_init(|| analysis::inputs::gap_readers(self)).contains(&id)
    }

    /// Whether the categories of a nonterminal have an argument or features.
    #[inline]
    pub fn has_parts(&self, id: NonterminalId) -> bool {
        let nonterminal = self.nonterminal(id);
        nonterminal.arity > 0 || nonterminal.has_features
    }

    /// The heads of a rule. An entry that was solved while loading has none.
    #[inline]
    pub fn finish(&self, rule: &Rule) -> Option<&Finish> {
        match self.step(rule.last_step()) {
            Step::Finish(finish) => Some(finish),
            _ => None,
        }
    }

    /// Everything that a query may call. The rules are translated on the first use.
    pub fn program(&self) -> &Program {
        self.program.get_or_init(|| prolog::translate(self))
    }

    /// Everything that parsing may call, which can be much less.
    pub fn parsing_program(&self) -> &Program {
        if self.parsing_needs_rules { self.program() } else { &self.clauses }
    }

    /// Makes the host that answers the extension's predicates while `sentence` is parsed.
    pub fn sentence_host(&self, sentence: &Sentence) -> Option<SentenceHost> {
        self.extension.as_ref()?.for_sentence(sentence)
    }

    /// Says that a limit was reached in the rule that has the step `pc`.
    pub fn exhausted(&self, pc: Pc) -> impl Fn(Exhausted) -> Stop {
        move |limit| Stop::Exhausted { limit, span: Some(self.rule_at(pc).span) }
    }

    /// The logarithm of the weight that the step `pc` found in `term`.
    pub fn log_weight_of(&self, heap: &Heap, term: Term, pc: Pc) -> Result<f64, Stop> {
        if let Some(weight) = heap.number(term).map(|number| number.to_f64())
            && weight >= 0.0
            && weight.is_finite()
        {
            return Ok(weight.ln());
        }
        let value = Writer::new(&self.dialect.operators).quoted(true).write(heap, term);
        let error = Diagnostic::error("a weight must be a number, 0 or more")
            .label(self.sources.place(self.instruction(pc).span), format!("this is {value}"))
            .hint("bind it with a goal in { }, before the weight");
        Err(Stop::Reported(error))
    }

    /// Gives a rule or an entry copies of its disjunctions that nothing else shares, so that their
    /// preferences can be changed for it alone. Returns the numbers of the copies.
    pub fn separate_disjunctions(&mut self, id: RuleId) -> Range<u32> {
        let first = self.disjunctions.len() as u32;
        for pc in self.rule(id).steps() {
            if let Some(description) = self.code[pc.index()].step.description_mut() {
                replace_by_copies(&mut description.disjunctions, &mut self.disjunctions);
            }
        }

        // The translated rules name their disjunctions, so they have to be translated again.
        self.program.take();
        first..self.disjunctions.len() as u32
    }
}

/// Adds a copy of each disjunction in `ids` to `disjunctions`, and makes `ids` name the copies.
/// Recurses once for each level of nesting in the grammar's text.
fn replace_by_copies(ids: &mut [DisjunctionId], disjunctions: &mut Vec<Disjunction>) {
    for id in ids.iter_mut().filter(|id| !id.is_exclusion()) {
        let mut copy = disjunctions[id.0 as usize].clone();
        for disjunct in copy.disjuncts_mut() {
            replace_by_copies(&mut disjunct.description.disjunctions, disjunctions);
        }
        *id = DisjunctionId(disjunctions.len() as u32);
        disjunctions.push(copy);
    }
}
