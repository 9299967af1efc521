//! From a syntax tree to an immutable, compiled grammar.
//!
//! `load` reads the files. `element` puts each rule into a normal form, from which `compile` makes
//! the chart's code and `translate` makes Prolog clauses. `flow`, `modes` and `outputs` then work
//! out how the chart may use each category.

pub mod analysis;
mod compile;
mod conventions;
mod extension;
mod kid;
mod lexicon;
mod load;
mod prolog;
mod rule;
mod runner;

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub use analysis::flow::{FirstFollow, SymbolRelations};
pub use analysis::naming::Namer;
pub use analysis::outputs::{Outputs, Position};
pub use compile::describe::never_holds;
pub use compile::element::{alternatives, number};
pub use compile::translate::rules_predicate;
pub use conventions::{Conventions, KnownPredicate};
pub use extension::{Extension, SentenceHost};
#[allow(deprecated)]
pub use kid::Kid;
pub use lexicon::entry_host::EntryHost;
pub use lexicon::vocabulary::{Lengths, Vocabulary};
pub use load::build::category_name;
pub use load::features::FeatureUse;
pub use load::files::{Loaded, Loader, Origin, included};
pub use prolog::derivation::DerivationItem;
pub use rule::{
    Category, Constraint, Finish, Goal, INPUT_SLOT, Instruction, Mode, Nonterminal, NonterminalId,
    Pc, Pushback, Rule, RuleId, Slot, Step, THREAD_SLOT,
};
pub use runner::{Event, Progress, Runner, Split};

use crate::corpus::Sentence;
use crate::disjunction::{Description, Disjunction};
use crate::logic::{Database, Program};
use crate::syntax::{Dialect, Entry, Statement};
use crate::term::{ConstantMap, Symbol, Term};
use crate::text::{FileId, Sources, Span};

#[deprecated = "use FirstFollow"]
pub type Flow = FirstFollow;
#[deprecated = "use SymbolRelations"]
pub type Neighbours = SymbolRelations;
#[deprecated = "use Pushback"]
pub type Pending = Pushback;

/// A compiled grammar. It never changes, so threads share it.
pub struct Grammar {
    pub sources: Sources,
    /// The operators and flags as the last file left them.
    pub dialect: Dialect,
    /// What was read, in order, except for entries, of which there may be very many.
    pub statements: Vec<Statement>,
    /// The entries for unknown words as they were read, each with the rule that it has become.
    for_unknown_words: Vec<(RuleId, Entry)>,
    pub nonterminals: Vec<Nonterminal>,
    by_name: FxHashMap<(Symbol, usize), NonterminalId>,
    pub rules: Vec<Rule>,
    pub code: Vec<Instruction>,
    pub disjunctions: Vec<Disjunction>,
    /// The rules and entries that begin with a given word, in the order of their nonterminals.
    by_word: ConstantMap<SmallVec<[RulesOf; 1]>>,
    pub vocabulary: Vocabulary,
    pub feature_uses: Vec<FeatureUse>,
    /// The features whose values `:- features(...)` lists.
    pub declared_features: Vec<Symbol>,
    pub flow: FirstFollow,
    /// `None` if there are only clauses.
    pub start: Option<Start>,
    /// What stays off the chart when parsing from `start`.
    pub outputs: Arc<Outputs>,
    /// The calls, each with one of its arguments, that do not pass that argument down.
    pub withheld_arguments: FxHashSet<(Pc, usize)>,
    dynamic: FxHashSet<(Symbol, usize)>,
    /// The file of the library's rules, if any of them were added.
    pub library: Option<FileId>,
    /// Whether some disjunction speaks of a variable that no category shows.
    pub has_hidden_choices: bool,
    pub has_side_effects: bool,
    /// Whether it has lambda terms, sets or concatenations, which are worked out in each parse.
    pub has_semantics: bool,
    /// `:- tree_shape(treebank).`
    pub has_treebank_shape: bool,
    /// The clauses as they were written.
    clauses: Program,
    /// The clauses, `phrase`, and the rules as clauses. Most grammars never need it.
    program: OnceLock<Program>,
    /// Whether parsing needs `program` rather than `clauses`.
    parsing_needs_rules: bool,
    /// What the directives asserted.
    pub database: Database,
    pub extension: Option<Arc<dyn Extension>>,
    conventions: Conventions,
}

type RulesOf = (NonterminalId, SmallVec<[RuleId; 2]>);

/// The category that a sentence must be.
#[derive(Clone, Debug)]
pub struct Start {
    pub nonterminal: NonterminalId,
    /// Its arguments, and then its feature structure.
    pub description: Description,
    /// Where it was named, or else the first rule.
    pub span: Span,
    pub is_declared: bool,
}

impl Grammar {
    pub fn nonterminal(&self, id: NonterminalId) -> &Nonterminal {
        &self.nonterminals[id.index()]
    }

    pub fn nonterminal_ids(&self) -> impl Iterator<Item = NonterminalId> + use<> {
        (0..self.nonterminals.len() as u32).map(NonterminalId)
    }

    pub fn find(&self, name: Symbol, arity: usize) -> Option<NonterminalId> {
        self.by_name.get(&(name, arity)).copied()
    }

    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }

    /// The rule that the instruction at `pc` belongs to.
    pub fn rule_at(&self, pc: Pc) -> &Rule {
        self.rule(self.code[pc as usize].rule)
    }

    pub fn step(&self, pc: Pc) -> &Step {
        &self.code[pc as usize].step
    }

    /// A rule's steps, each with its place in the code.
    pub fn steps(&self, rule: &Rule) -> impl Iterator<Item = (Pc, &Step)> + Clone {
        (rule.start..rule.end).map(|pc| (pc, self.step(pc)))
    }

    pub fn rules_starting_with(&self, nonterminal: NonterminalId, word: Term) -> &[RuleId] {
        let all = self.by_word.get(word).map_or(&[][..], |all| all);
        all.binary_search_by_key(&nonterminal, |each| each.0).map_or(&[], |at| &all[at].1)
    }

    /// Makes the host that answers the extension's predicates while `sentence` is parsed.
    pub fn sentence_host(&self, sentence: &Sentence) -> Option<SentenceHost> {
        self.extension.as_ref()?.for_sentence(sentence)
    }

    /// Everything that a query may call.
    pub fn program(&self) -> &Program {
        self.program.get_or_init(|| compile::translate::program(self))
    }

    /// Everything that parsing may call, which can be much less.
    pub fn parsing_program(&self) -> &Program {
        if self.parsing_needs_rules { self.program() } else { &self.clauses }
    }
}
