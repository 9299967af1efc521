//! Putting a grammar together from its statements.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::features;
use crate::grammar::analysis::modes;
use crate::grammar::compile::describe::{Describer, never_holds};
use crate::grammar::compile::element::{Fault, Normaliser, Written, alternatives};
use crate::grammar::compile::steps::Compiler;
use crate::grammar::compile::template::Templates;
use crate::grammar::lexicon::paradigm::Paradigms;
use crate::grammar::lexicon::waiting::Waiting;
use crate::grammar::{
    FirstFollow, Grammar, Loader, Mode, Nonterminal, NonterminalId, Outputs, Rule, RuleId,
    Vocabulary,
};
use crate::logic::{Analysis, Machine, Program, called_goals};
use crate::syntax::expand::{Expander, Slots};
use crate::syntax::{Dialect, Entry, Kind, Node, Statement};
use crate::term::{Heap, Symbol, Term};
use crate::text::{Diagnostic, Span};

/// A name with a number of arguments.
pub type Key = (Symbol, usize);

pub struct Builder {
    pub grammar: Grammar,
    pub diagnostics: Vec<Diagnostic>,
    pub describer: Describer,
    /// Scratch space for describing an entry.
    pub slots: Slots,
    pub plain_heap: Heap,
    pub paradigms: Paradigms,
    pub declared_features: FxHashMap<Symbol, (Span, Vec<Term>)>,
    pub declared_start: Option<Node>,
    pub uses_basics: bool,
    pub tabled: Vec<Key>,
    /// The directives that are goals to run.
    pub goals: Vec<Node>,
    /// Entries that have to wait until all clauses are known.
    entries: Waiting,
    for_unknown_words: Vec<Entry>,
    pub waiting_categories: FxHashSet<Key>,
    /// The nonterminals that have a goal with a side effect.
    effectful: Vec<NonterminalId>,
}

/// The name and the arguments of a category as it is written.
pub fn category_name(node: &Node) -> Option<(Symbol, &[Node])> {
    match &node.kind {
        Kind::Structure(structure) => structure.name.as_ref()?.callable(),
        _ => node.callable(),
    }
}

pub fn category_key(node: &Node) -> Option<Key> {
    category_name(node).map(|(name, arguments)| (name, arguments.len()))
}

impl Builder {
    pub fn new(loader: &Loader) -> Builder {
        let grammar = Grammar {
            sources: Default::default(),
            dialect: Dialect::default(),
            statements: Vec::new(),
            for_unknown_words: Vec::new(),
            nonterminals: Vec::new(),
            by_name: FxHashMap::default(),
            rules: Vec::new(),
            code: Vec::new(),
            disjunctions: Vec::new(),
            by_word: Default::default(),
            vocabulary: Vocabulary::default(),
            feature_uses: Vec::new(),
            declared_features: Vec::new(),
            flow: FirstFollow::default(),
            start: None,
            outputs: Arc::default(),
            withheld_arguments: FxHashSet::default(),
            dynamic: FxHashSet::default(),
            library: None,
            has_hidden_choices: false,
            has_side_effects: false,
            has_semantics: false,
            has_treebank_shape: false,
            clauses: Program::new(),
            program: OnceLock::new(),
            parsing_needs_rules: false,
            database: Default::default(),
            extension: loader.extension.clone(),
            conventions: loader.conventions,
        };
        Builder {
            grammar,
            diagnostics: Vec::new(),
            describer: Describer::default(),
            slots: Slots::default(),
            plain_heap: Heap::default(),
            paradigms: Paradigms::default(),
            declared_features: FxHashMap::default(),
            declared_start: None,
            uses_basics: false,
            tabled: Vec::new(),
            goals: Vec::new(),
            entries: Waiting::default(),
            for_unknown_words: Vec::new(),
            waiting_categories: FxHashSet::default(),
            effectful: Vec::new(),
        }
    }

    pub fn fault(&mut self, Fault(span, message, hint): Fault) {
        self.diagnostics.push(
            Diagnostic::error(message).label(self.grammar.sources.place(span), "here").hint(hint),
        );
    }

    fn report(&mut self, result: Result<(), Fault>) {
        result.unwrap_or_else(|fault| self.fault(fault));
    }

    pub fn add(&mut self, statement: Cow<Statement>) {
        self.grammar.has_semantics |= features::note(&statement, &mut self.grammar.feature_uses);
        let result = match &*statement {
            Statement::Entry(entry) if entry.is_self_contained() => {
                self.add_self_contained_entry(entry)
            }
            Statement::Entry(entry) => {
                self.waiting_categories.extend(entry.key());
                return match entry.unknown_word() {
                    Some(_) => self.for_unknown_words.push(entry.clone()),
                    None => self.entries.push(entry),
                };
            }
            Statement::Directive { goal, .. } => self.directive(goal),
            _ => Ok(()),
        };
        if !matches!(*statement, Statement::Entry(_)) {
            self.grammar.statements.push(statement.into_owned());
        }
        self.report(result);
    }

    pub fn nonterminal(&mut self, written: &Written) -> NonterminalId {
        let id = self.nonterminal_named((written.name, written.arguments.len()), written.span);
        self.grammar.nonterminals[id.index()].has_features |= written.features.is_some();
        id
    }

    pub fn nonterminal_named(&mut self, (name, arity): Key, span: Span) -> NonterminalId {
        let nonterminals = &mut self.grammar.nonterminals;
        *self.grammar.by_name.entry((name, arity)).or_insert_with(|| {
            nonterminals.push(Nonterminal {
                name,
                arity,
                has_features: false,
                span,
                rules: Vec::new(),
                unindexed_rules: Vec::new(),
                mode: Mode::ByName,
                has_clauses: false,
                can_be_pending: false,
                is_left_recursive: false,
                reaches_left_recursion: false,
                reaches_effects: false,
                may_commit: false,
            });
            NonterminalId(nonterminals.len() as u32 - 1)
        })
    }

    pub fn add_rule(&mut self, rule: Rule) {
        let (id, grammar) = (RuleId(self.grammar.rules.len() as u32), &mut self.grammar);
        let keys = grammar.step(rule.start).keys();
        let nonterminal = &mut grammar.nonterminals[rule.head.index()];
        nonterminal.rules.push(id);
        nonterminal.unindexed_rules.extend(keys.is_empty().then_some(id));
        for &key in &keys {
            let all = grammar.by_word.get_or_add(key, Default::default);
            let at = all.binary_search_by_key(&rule.head, |each| each.0).unwrap_or_else(|at| {
                all.insert(at, (rule.head, Default::default()));
                at
            });
            all[at].1.push(id);
        }
        grammar.rules.push(rule);
    }

    /// Gives the grammar, what there is to say about it, and what its directives wrote.
    pub fn finish(
        mut self,
        loader: &Loader,
        dialect: Dialect,
    ) -> (Grammar, Vec<Diagnostic>, String) {
        self.grammar.dialect = dialect;
        let mut statements = std::mem::take(&mut self.grammar.statements);
        self.add_clauses(&statements);
        self.add_library(&mut statements);
        statements
            .iter_mut()
            .filter(|_| loader.relaxes)
            .for_each(crate::grammar::compile::relax::relax);
        let (analysis, mut machine) =
            (self.grammar.clauses.analyse(), Machine::new(loader.limits.clone()));
        let (clauses, heads) = (self.grammar.clauses.clone(), rule_heads(&statements));
        let dynamic = self.grammar.dynamic.clone();
        let templates = Templates::new(&statements, &dynamic);
        let normaliser = || Normaliser {
            expander: Expander::default(),
            templates: &templates,
            own: Some((&heads, &clauses)),
            conventions: loader.conventions,
        };
        for statement in &statements {
            let Statement::Rule { span, heads, body } = statement else { continue };
            for alternative in alternatives(body) {
                let result = self.compile(&mut normaliser(), &analysis, heads, alternative, *span);
                self.report(result);
            }
        }
        for entry in std::mem::take(&mut self.for_unknown_words) {
            let result = self.add_for_unknown_words(entry, &mut normaliser(), &analysis);
            self.report(result);
        }
        let entries = std::mem::take(&mut self.entries);
        self.find_clause_nonterminals(&statements);
        self.grammar.has_side_effects = !self.effectful.is_empty();
        modes::assign(&mut self.grammar, std::mem::take(&mut self.effectful));
        self.grammar.parsing_needs_rules |=
            self.grammar.nonterminals.iter().any(|each| each.mode == Mode::Procedural);
        // Goals must not run on what a syntax error has left of a program.
        if !self.diagnostics.iter().any(Diagnostic::is_fatal) {
            if !(entries.is_empty() && self.goals.is_empty()) {
                self.grammar.statements = statements.clone();
            }
            self.run_directives(&mut machine);
            if !entries.is_empty() {
                self.fix_atoms_of_clauses(&statements);
            }
            entries.for_each(|entry| {
                let result = self.solve_entry(entry, &normaliser, &analysis, &mut machine);
                self.report(result);
            });
            self.choose_start(loader);
        }
        (self.grammar.statements, self.grammar.database, self.grammar.program) =
            (statements, machine.database, OnceLock::new());
        self.check_features();
        self.apply_preferences();
        for span in std::mem::take(&mut self.describer.dead) {
            self.diagnostics.push(never_holds(self.grammar.sources.place(span)));
        }
        let mut grammar = self.grammar;
        (grammar.flow, grammar.vocabulary) = (FirstFollow::of(&grammar), Vocabulary::of(&grammar));
        grammar.outputs = Arc::new(
            grammar
                .start
                .as_ref()
                .map(|start| Outputs::for_start(&grammar, start))
                .unwrap_or_default(),
        );
        (grammar, self.diagnostics, machine.output)
    }

    fn compile(
        &mut self,
        normaliser: &mut Normaliser,
        analysis: &Analysis,
        heads: &[Node],
        body: &Node,
        span: Span,
    ) -> Result<(), Fault> {
        let normal = normaliser.rule(heads.to_vec(), body.clone())?;
        let (rule, has_side_effects) =
            Compiler::new(self, analysis, &normal).compile(span, body.span)?;
        self.effectful.extend(has_side_effects.then_some(rule.head));
        self.add_rule(rule);
        Ok(())
    }

    fn add_clauses(&mut self, statements: &[Statement]) {
        let Grammar { clauses, dialect, extension, .. } = &mut self.grammar;
        clauses.set_operators(dialect.operators.clone());
        clauses.set_double_quotes(dialect.double_quotes);
        extension
            .iter()
            .flat_map(|each| each.predicates())
            .for_each(|(name, arity)| clauses.declare_foreign(name, arity));
        let written = || {
            statements.iter().filter_map(|statement| match statement {
                Statement::Clause { span, head, body } => Some((*span, head, body)),
                _ => None,
            })
        };
        for (span, head, body) in written() {
            if let Err(message) = self.grammar.clauses.add_clause(head.clone(), body.clone(), span)
            {
                self.fault(Fault(
                    head.span,
                    message,
                    "a clause begins with a name of your own, as in noun(dog).",
                ));
            }
        }
        // A table declaration for `name/N` may mean a category, which the chart tables already.
        let heads = rule_heads(statements);
        for &(name, arity) in
            self.tabled.iter().filter(|key| key.1 < 2 || !heads.contains(&(key.0, key.1 - 2)))
        {
            self.grammar.clauses.declare_tabled(name, arity);
        }
        let goals = self.goals.clone();
        written()
            .filter_map(|clause| clause.2.as_ref())
            .chain(&goals)
            .for_each(|goal| self.note_calls(goal));
    }

    /// Notes whether a goal may call the grammar's rules.
    pub fn note_calls(&mut self, goal: &Node) {
        let Grammar { clauses, parsing_needs_rules, .. } = &mut self.grammar;
        called_goals(goal, &mut |name, arity, _| {
            *parsing_needs_rules |= !clauses.defines(name, arity)
        });
        goal.walk(&mut |node| {
            *parsing_needs_rules |= node.callable().is_some_and(|(name, _)| name.name() == "phrase")
        });
    }

    /// Marks the nonterminals that are written as clauses over two lists. Facts that only happen
    /// to have a rule's name and two more arguments are not.
    fn find_clause_nonterminals(&mut self, statements: &[Statement]) {
        for statement in statements {
            let Statement::Clause { head, .. } = statement else { continue };
            let Some((name, [arguments @ .., input, _])) = head.callable() else { continue };
            if let Some(id) = self.grammar.find(name, arguments.len()) {
                let nonterminal = &mut self.grammar.nonterminals[id.index()];
                nonterminal.has_clauses |= matches!(input.kind, Kind::Variable(_) | Kind::List(..))
                    || nonterminal.rules.is_empty();
            }
        }
        // Library and dynamic predicates serve too, as append//1 does.
        let Grammar { nonterminals, clauses, dynamic, .. } = &mut self.grammar;
        for nonterminal in
            nonterminals.iter_mut().filter(|each| each.rules.is_empty() && !each.can_be_pending)
        {
            let key = (nonterminal.name, nonterminal.arity + 2);
            nonterminal.has_clauses |=
                dynamic.contains(&key) || key.1 > 2 && clauses.defines(key.0, key.1);
        }
    }
}

pub fn rule_heads(statements: &[Statement]) -> FxHashSet<Key> {
    let head = |statement: &Statement| match statement {
        Statement::Rule { heads, .. } => category_key(heads.first()?),
        _ => None,
    };
    statements.iter().filter_map(head).collect()
}
