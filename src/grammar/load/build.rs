//! Puts a grammar together from its statements.
//!
//! A self-contained entry is compiled as soon as it is read and then dropped, so that a large
//! lexicon is never in memory as syntax trees. All else has to wait for the last file, since what a
//! rule means can depend on clauses that come after it. [`Builder::finish`] then goes through these
//! stages, each of which needs those before it:
//!
//! 1. The types and the signs are made. The clauses are added, and the library's rules that the
//!    grammar calls.
//! 2. The rules and the entries that list no words are compiled, and the modes are decided.
//! 3. Goals can now run: first the directives that had to wait, and then the bodies of the other entries.
//! 4. The start is chosen, and what the directives declare about the whole grammar is applied.
//! 5. The analyses that need every entry are made.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::declarations::Declarations;
use super::typing::Uncompiled;
use super::{Loader, clauses, directives, library, preferences, start};
use crate::grammar::analysis::{inputs, likeness, modes};
use crate::grammar::compile::describe::never_holds;
use crate::grammar::compile::draft::Draft;
use crate::grammar::compile::element::alternatives;
use crate::grammar::compile::entry::{add_regex, is_self_contained, is_unlisted, unlisted_as_rule};
use crate::grammar::compile::fault::Fault;
use crate::grammar::compile::normalise::{Definitions, Normaliser};
use crate::grammar::compile::relax::relax;
use crate::grammar::compile::steps::compile_rule;
use crate::grammar::lexicon::{BodyRunner, EntryCompiler};
use crate::grammar::signature::{Signature, rule_heads};
use crate::grammar::signs::choose_roots;
use crate::grammar::typed::misspelt_categories;
use crate::grammar::{
    FirstFollow, Grammar, Mode, Outputs, Rule, UnlistedEntry, Vocabulary, feature_use,
};
use crate::logic::{Analysis, Machine};
use crate::syntax::{Entry, Kind, Node, Packer, Statement};
use crate::term::sym;
use crate::text::{Diagnostic, Place, Span};

/// Takes the statements of a grammar one by one, and then finishes it.
pub struct Builder<'a> {
    pub draft: Draft,
    loader: &'a Loader,
    entry_compiler: EntryCompiler,
    /// Holds the self-contained entries until the last file, if they are to be packed.
    packer: Packer,
    pub declarations: Declarations,
    /// The rules, clauses and directives.
    pub statements: Vec<Statement>,
    /// Runs the directives and the bodies of entries. Its database becomes the grammar's.
    pub machine: Machine,
    /// The directives and entries whose goals have had an error, which may lie elsewhere.
    stopped: Vec<Span>,
    entries_with_calls: Vec<Entry>,
    unlisted_entries: Vec<Entry>,
    /// Whether the grammar is known to declare types further on.
    pub expects_types: bool,
    /// The self-contained entries that have to wait for the types.
    entries_with_types: Vec<Entry>,
}

/// A finished grammar, which is of use only if none of the diagnostics is an error.
pub struct Built {
    pub grammar: Grammar,
    pub diagnostics: Vec<Diagnostic>,
    /// What directives and entries' bodies wrote.
    pub output: String,
    /// The places of the statements that are to blame for the errors.
    pub faulty: Vec<Place>,
}

/// What compiling a rule needs to know of the rest of the grammar.
struct Context<'a> {
    statements: &'a [Statement],
    definitions: Definitions<'a>,
    analysis: Analysis,
}

impl<'a> Context<'a> {
    /// The grammar must have its clauses already.
    fn new(statements: &'a [Statement], grammar: &Grammar) -> Self {
        let definitions = Definitions::new(statements, grammar);
        Context { statements, definitions, analysis: grammar.clauses.analyse() }
    }
}

impl<'a> Builder<'a> {
    pub fn new(loader: &'a Loader) -> Self {
        Builder {
            draft: Draft::new(Grammar::empty(loader.conventions, loader.extension.clone())),
            loader,
            entry_compiler: EntryCompiler::default(),
            packer: Packer::default(),
            declarations: Declarations::default(),
            statements: Vec::new(),
            machine: Machine::new(loader.limits.clone()),
            stopped: Vec::new(),
            entries_with_calls: Vec::new(),
            unlisted_entries: Vec::new(),
            expects_types: false,
            entries_with_types: Vec::new(),
        }
    }

    pub fn add(&mut self, statement: Statement) {
        note_features_and_semantics(&mut self.draft.grammar, &statement);
        match statement {
            Statement::Entry(entry) if self.loader.packs && is_self_contained(&entry) => {
                self.packer.add(entry);
            }
            Statement::Entry(entry) => self.add_entry(entry),
            statement => self.statements.push(statement),
        }
    }

    /// The goals that are in none of `statements`: the bodies of entries, and the directives that
    /// have yet to run.
    pub fn waiting_goals_mut(&mut self) -> impl Iterator<Item = &mut Node> {
        let entries = self.entries_with_calls.iter_mut().chain(&mut self.unlisted_entries);
        let directives = self.declarations.goals.iter_mut().map(|directive| &mut directive.goal);
        entries.filter_map(|entry| entry.body.as_mut()).chain(directives)
    }

    fn add_entry(&mut self, entry: Entry) {
        if is_unlisted(&entry) {
            self.unlisted_entries.push(entry);
        } else if !is_self_contained(&entry) {
            self.entries_with_calls.push(entry);
        } else if self.expects_types || !self.declarations.typed.is_empty() {
            self.entries_with_types.push(entry);
        } else {
            self.add_self_contained(&entry);
        }
    }

    fn add_self_contained(&mut self, entry: &Entry) {
        let result = self.entry_compiler.add_self_contained(&mut self.draft, entry);
        self.report(result);
    }

    /// Whether an entry has been compiled before the first declaration of a type was read.
    pub fn has_compiled_too_early(&self) -> bool {
        let has_compiled = !self.draft.grammar.rules.is_empty();
        has_compiled && !self.expects_types && !self.declarations.typed.is_empty()
    }

    fn report(&mut self, result: Result<(), Fault>) {
        if let Err(fault) = result {
            self.draft.report(fault);
        }
    }

    /// Finishes a grammar for directives to run on, which needs no start.
    pub fn finish_provisionally(mut self) -> Option<Grammar> {
        let statements = self.add_clauses_and_library();
        self.compile_rules(&Context::new(&statements, &self.draft.grammar));
        decide_modes(&mut self.draft.grammar, &statements, &self.declarations);
        if self.draft.has_errors() {
            return None;
        }

        let mut grammar = self.draft.grammar;
        grammar.statements = statements;
        analyse(&mut grammar);
        Some(grammar)
    }

    pub fn finish(mut self) -> Built {
        for packed in std::mem::take(&mut self.packer).finish() {
            if let Some(entry) = packed.into_entry() {
                self.add_entry(entry);
            }
        }
        self.apply_types();

        let statements = self.add_clauses_and_library();
        let context = Context::new(&statements, &self.draft.grammar);
        self.compile_rules(&context);
        decide_modes(&mut self.draft.grammar, &statements, &self.declarations);

        // Goals must not run on what a syntax error has left of a program.
        if !self.draft.has_errors() {
            self.run_goals(&context);
            self.choose_start();
            self.draft.diagnostics.extend(misspelt_categories(&self.draft.grammar));
        }
        self.apply_declarations(&statements);

        let Draft { mut grammar, mut diagnostics, describer } = self.draft;
        for span in describer.dead_disjuncts {
            diagnostics.push(never_holds(grammar.sources.place(span)));
        }
        diagnostics.extend(context.definitions.unfolder.warning(&grammar.sources));
        grammar.statements = statements;
        grammar.database = self.machine.database;
        // If goals had the rules translated, that was before all nonterminals and words were known.
        grammar.program.take();

        analyse(&mut grammar);
        if self.loader.normalize {
            normalize_weights(&mut grammar);
        }

        let mut faulty: Vec<Place> =
            self.stopped.iter().map(|&span| grammar.sources.place(span)).collect();
        if faulty.is_empty() {
            let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_fatal());
            faulty.extend(errors.filter_map(|error| Some(error.labels.first()?.place.clone())));
        }
        Built { grammar, diagnostics, output: self.machine.output, faulty }
    }

    /// Makes the types and the signs, and compiles the entries that have waited for them.
    fn apply_types(&mut self) {
        let mut held = std::mem::take(&mut self.entries_with_types);
        let waiting = self.entries_with_calls.iter_mut().chain(&mut self.unlisted_entries);
        let uncompiled = Uncompiled {
            declarations: &mut self.declarations,
            statements: &mut self.statements,
            entries: held.iter_mut().chain(waiting).collect(),
        };
        let reported = self.draft.diagnostics.len();
        uncompiled.apply_types(&mut self.draft, self.loader.types.as_ref());
        self.machine.heap = self.draft.grammar.new_heap();

        // An entry with a fault in its types would be reported again, as a contradiction.
        if !self.draft.diagnostics[reported..].iter().any(Diagnostic::is_fatal) {
            for entry in &held {
                self.add_self_contained(entry);
            }
        }
    }

    fn choose_start(&mut self) {
        let declared = self.declarations.start.take();
        let asked = self.loader.start.as_deref();
        let may_be_root = asked.is_some() || declared.is_none();
        if !(may_be_root && choose_roots(&mut self.draft, asked)) {
            start::choose(&mut self.draft, self.loader, declared);
        }
    }

    /// Returns the statements, followed by the library's rules that they need.
    fn add_clauses_and_library(&mut self) -> Vec<Statement> {
        let mut statements = std::mem::take(&mut self.statements);
        let heads = rule_heads(&statements);
        clauses::add(&mut self.draft, &statements, &heads, &self.declarations);

        let defined = self.with_heads_of_entries(heads);
        library::add_rules(&mut self.draft, &mut statements, &defined, self.declarations.library);
        if self.loader.relaxes {
            for statement in &mut statements {
                relax(statement);
            }
        }
        statements
    }

    fn with_heads_of_entries(&self, mut heads: FxHashSet<Signature>) -> FxHashSet<Signature> {
        // No rule has been compiled yet, so all nonterminals so far are those of entries.
        heads.extend(self.draft.grammar.by_signature.keys());
        let waiting = self.entries_with_calls.iter().chain(&self.unlisted_entries);
        heads.extend(waiting.filter_map(|entry| Signature::of_category(&entry.category)));
        heads
    }

    fn compile_rules(&mut self, context: &Context) {
        for statement in context.statements {
            let Statement::Rule { span, heads, body } = statement else { continue };
            for alternative in alternatives(body) {
                let result = self.add_rule(context, heads, alternative, *span);
                self.report(result);
            }
        }
        for entry in std::mem::take(&mut self.unlisted_entries) {
            let result = self.add_unlisted_entry(context, entry);
            self.report(result);
        }
        let result = self.draft.grammar.regexes.compile();
        self.report(result);
    }

    fn add_rule(
        &mut self,
        context: &Context,
        heads: &[Node],
        body: &Node,
        span: Span,
    ) -> Result<(), Fault> {
        let normal = Normaliser::new(&context.definitions).rule(heads, body)?;
        let rule = compile_rule(&mut self.draft, &context.analysis, &normal, span, body.span)?;
        if let Some(limit) = self.draft.describer.take_endless_constraint() {
            let place = self.draft.grammar.sources.place(span);
            self.draft.diagnostics.push(limit.label(place, "in this rule"));
        }
        self.draft.grammar.has_side_effects |= rule.has_side_effects;
        self.draft.add_rule(rule);
        Ok(())
    }

    fn add_unlisted_entry(&mut self, context: &Context, entry: Entry) -> Result<(), Fault> {
        let regex = add_regex(&entry, &mut self.draft.grammar.regexes)?;
        let normal = unlisted_as_rule(&entry, regex, &mut Normaliser::new(&context.definitions))?;
        let span = entry.span;
        let rule = compile_rule(&mut self.draft, &context.analysis, &normal, span, span)?;

        let id = self.draft.next_rule();
        self.draft.grammar.has_side_effects |= rule.has_side_effects;
        self.draft.add_rule(Rule { is_entry: true, ..rule });
        self.draft.grammar.unlisted_entries.push(UnlistedEntry { entry, regex, rule: id });
        Ok(())
    }

    /// Runs the directives that are goals, and then the bodies of the entries with calls.
    fn run_goals(&mut self, context: &Context) {
        let goals = std::mem::take(&mut self.declarations.goals);
        let entries = std::mem::take(&mut self.entries_with_calls);
        if goals.is_empty() && entries.is_empty() {
            return;
        }

        // A goal may call the rules, which are then translated from the grammar's statements.
        self.draft.grammar.statements = context.statements.to_vec();
        if !self.draft.grammar.unlisted_entries.is_empty() {
            // The entries for unknown words have to tell them from those that are known so far.
            self.draft.grammar.vocabulary = Vocabulary::of(&self.draft.grammar);
        }

        let machine = &mut self.machine;
        for directive in goals {
            let span = directive.goal.span;
            let diagnostic = directives::run(&self.draft.grammar, machine, directive);
            if diagnostic.as_ref().is_some_and(Diagnostic::is_fatal) {
                self.stopped.push(span);
            }
            self.draft.diagnostics.extend(diagnostic);
        }

        self.entry_compiler.prepare_for_calls(context.statements);
        let mut runner =
            BodyRunner { definitions: &context.definitions, analysis: &context.analysis, machine };
        for entry in entries {
            let reported = self.draft.diagnostics.len();
            if let Err(fault) =
                self.entry_compiler.add_with_calls(&mut self.draft, &mut runner, &entry)
            {
                self.draft.report(fault);
            }
            if self.draft.diagnostics[reported..].iter().any(Diagnostic::is_fatal) {
                self.stopped.push(entry.span);
            }
        }
    }

    fn apply_declarations(&mut self, statements: &[Statement]) {
        let Draft { grammar, diagnostics, .. } = &mut self.draft;
        let features = &self.declarations.features;
        grammar.has_treebank_shape = self.declarations.has_treebank_shape;
        grammar.declared_features = features.names().to_vec();
        diagnostics.extend(features.check(&grammar.feature_uses, &grammar.sources));

        // After an error, entries may be missing for no fault of the preferences.
        if !self.draft.has_errors() {
            preferences::apply(&mut self.draft, statements);
        }
    }
}

/// Notes which features a statement mentions, and whether it has semantics to work out.
fn note_features_and_semantics(grammar: &mut Grammar, statement: &Statement) {
    let mut note = |root: &Node| {
        root.walk(&mut |node| {
            feature_use::add_written(node, &mut grammar.feature_uses);
            grammar.has_semantics |= matches!(
                node.kind,
                Kind::Compound(sym::LAMBDA, _) | Kind::Atom(sym::SET | sym::UNION | sym::CONCAT)
            );
        });
    };
    match statement {
        Statement::Rule { heads, body, .. } => {
            for head in heads {
                note(head);
            }
            note(body);
        }
        Statement::Entry(Entry { category: head, body, .. })
        | Statement::Clause { head, body, .. } => {
            note(head);
            if let Some(body) = body {
                note(body);
            }
        }
        Statement::Directive { goal, .. } => note(goal),
    }
}

fn decide_modes(grammar: &mut Grammar, statements: &[Statement], declarations: &Declarations) {
    clauses::mark_nonterminals(grammar, statements, &declarations.tabled);
    modes::assign(grammar);
    grammar.goals_call_rules = grammar.parsing_needs_rules;
    grammar.parsing_needs_rules |=
        grammar.nonterminals.iter().any(|nonterminal| nonterminal.mode == Mode::Procedural);
}

fn analyse(grammar: &mut Grammar) {
    grammar.first_follow = FirstFollow::of(grammar);
    grammar.vocabulary = Vocabulary::of(grammar);
    grammar.likenesses = likeness::of_rules(grammar);
    grammar.rules_that_see_inputs = inputs::rules_that_see_inputs(grammar);
    if let Some(start) = &grammar.start {
        grammar.outputs = Arc::new(Outputs::for_start(grammar, start));
    }
}

/// Scales the weights of each nonterminal's rules and entries so that they sum to 1.
fn normalize_weights(grammar: &mut Grammar) {
    let Grammar { nonterminals, rules, .. } = grammar;
    for nonterminal in nonterminals {
        let log_weights = nonterminal.rules.iter().map(|id| rules[id.index()].log_weight);
        let largest = log_weights.clone().fold(f64::NEG_INFINITY, f64::max);
        if !largest.is_finite() {
            continue;
        }

        // The sum is taken relative to the largest weight, so that it cannot overflow.
        let relative_sum: f64 = log_weights.map(|log_weight| (log_weight - largest).exp()).sum();
        let log_total = largest + relative_sum.ln();
        for id in &nonterminal.rules {
            rules[id.index()].log_weight -= log_total;
        }
    }
}
