//! Entries whose bodies call goals. Those for unknown words become rules, and the others are run
//! while the grammar loads.

use super::entries::{Solved, not_words, words};
use super::paradigm::Extent;
use crate::disjunction::{Checker, Description};
use crate::grammar::compile::element::{Element, Fault, NormalRule, Normaliser, Written};
use crate::grammar::compile::steps::Compiler;
use crate::grammar::compile::variables::Occurrences;
use crate::grammar::load::build::Builder;
use crate::grammar::load::features::{FeatureUse, note_values};
use crate::grammar::{EntryHost, NonterminalId, Progress, Rule, RuleId, Runner, Step};
use crate::logic::{Analysis, Database, Machine, Stop, Writer};
use crate::syntax::expand::{conjunction, equation, structure};
use crate::syntax::{Entry, Kind, Node, Statement};
use crate::term::{Heap, Symbol, Term, sym};
use crate::text::{Budget, Diagnostic};

/// In a longer body that fails, the goals at fault are not looked for.
const MAX_BLAMED_GOALS: usize = 32;

/// What came of running a body.
struct Outcome {
    nonterminal: NonterminalId,
    found: Vec<Solved>,
    uses: Vec<FeatureUse>,
    fault: Option<Fault>,
    stop: Option<Stop>,
    /// Whether it did nothing but unify, with what the entry and the grammar's clauses say.
    only_unified: bool,
}

impl Outcome {
    fn has_failed(&self) -> bool {
        self.found.is_empty() && self.fault.is_none() && self.stop.is_none()
    }
}

impl Entry {
    /// The category with nothing said of it.
    fn blank_category(&self) -> Node {
        let node = |kind| Node { span: self.category.span, kind };
        match self.key() {
            Some((name, 0)) => node(Kind::Atom(name)),
            Some((name, arity)) => {
                node(Kind::Compound(name, vec![node(Kind::Variable(sym::ANONYMOUS)); arity]))
            }
            None => self.category.clone(),
        }
    }

    /// The word, and the entry as a rule that has yet to read it.
    fn as_rule(&self, normaliser: &mut Normaliser) -> Result<(Node, NormalRule), Fault> {
        let (word, mut rule) = self.clone().normalise(normaliser)?;
        let mut body = Vec::new();
        // A goal that is given the whole structure sees its definite features. The others would
        // have to be decided for it.
        if let Written { whole: Some(whole), features: Some(features), .. } = &rule.head
            && let Kind::Structure(all) = &features.kind
        {
            let definite = all.features.iter().filter(|feature| {
                let mut variables = Occurrences::default();
                variables.add(&feature.value);
                variables.names().is_empty()
            });
            let definite = structure(features.span, definite.cloned().collect());
            body.push(Element::Constraint(equation(features.span, whole.clone(), definite)));
        }
        body.push(local_cuts(rule.body));
        rule.body = Element::Sequence(body);
        Ok((word, rule))
    }

    /// An entry for unknown words as a rule.
    pub fn as_rule_for_unknown_words(
        &self,
        normaliser: &mut Normaliser,
    ) -> Result<NormalRule, Fault> {
        let (word, mut rule) = self.as_rule(normaliser)?;
        let word = self.unknown_word().cloned().unwrap_or(word);
        rule.body = Element::Sequence(vec![Element::Unknown(word), rule.body]);
        Ok(rule)
    }

    /// A variable in the word that the body does not have, and so is likely a capitalised word.
    fn stray_variable(&self) -> Option<Symbol> {
        let (mut names, mut bound) = (Vec::new(), Vec::new());
        self.word.walk(&mut |node| names.extend(node.variable()));
        self.body.iter().for_each(|body| body.walk(&mut |node| bound.extend(node.variable())));
        names.into_iter().find(|name| !bound.contains(name) && !name.name().starts_with('_'))
    }
}

impl Builder {
    pub fn add_for_unknown_words(
        &mut self,
        entry: Entry,
        normaliser: &mut Normaliser,
        analysis: &Analysis,
    ) -> Result<(), Fault> {
        let (rule, span) = (entry.as_rule_for_unknown_words(normaliser)?, entry.span);
        let (rule, _) = Compiler::new(self, analysis, &rule).compile(span, span)?;
        self.grammar.for_unknown_words.push((RuleId(self.grammar.rules.len() as u32), entry));
        self.add_rule(Rule { is_entry: true, ..rule });
        Ok(())
    }

    /// A body that only unifies treats alike all atoms that no clause names.
    pub fn fix_atoms_of_clauses(&mut self, statements: &[Statement]) {
        for statement in statements {
            let Statement::Clause { head, body, .. } = statement else { continue };
            for node in [head].into_iter().chain(body) {
                node.walk(&mut |node| {
                    if let Kind::Atom(name) = node.kind {
                        self.paradigms.fixed.insert(name);
                    }
                });
            }
        }
    }

    /// Adds an entry for each solution of an entry's body.
    pub fn solve_entry<'a>(
        &mut self,
        entry: &Entry,
        normaliser: &impl Fn() -> Normaliser<'a>,
        analysis: &Analysis,
        machine: &mut Machine,
    ) -> Result<(), Fault> {
        let mut unsolved = None;
        if let Some(body) = &entry.body
            && entry.names_words_and_weight()
            && machine.database.same_as(&Database::default())
        {
            match self.recall(&[&entry.category, body], Extent::Calling(entry.span)) {
                Ok(solutions) => {
                    return solutions.into_iter().try_for_each(|it| self.add_described(entry, it));
                }
                Err(new) => unsolved = Some(new),
            }
        }
        let mut outcome = self.run_body(entry, &mut normaliser(), analysis, machine)?;
        if let Some(stop) = &outcome.stop {
            let (program, sources) = (self.grammar.parsing_program(), &self.grammar.sources);
            self.diagnostics.push(stop.diagnostic(program, sources, &machine.limits));
        } else if outcome.has_failed() {
            let mut fails = |builder: &mut Builder, entry: Entry| {
                let outcome = builder.run_body(&entry, &mut normaliser(), analysis, machine);
                outcome.is_ok_and(|outcome| outcome.has_failed())
            };
            let warning = self.no_word(entry, outcome.only_unified.then_some(&mut fails));
            self.diagnostics.push(warning);
        }
        for solved in &mut outcome.found {
            solved.description = self.describer.share(solved.description.clone());
        }
        if let Some(unsolved) = unsolved.filter(|_| outcome.only_unified && outcome.fault.is_none())
        {
            let solutions = outcome.found.iter().map(|solved| solved.description.clone());
            self.remember(unsolved, solutions.collect(), &outcome.uses);
        }
        self.grammar.feature_uses.append(&mut outcome.uses);
        for solved in outcome.found {
            self.add_solved(outcome.nonterminal, entry.span, solved);
        }
        outcome.fault.map_or(Ok(()), Err)
    }

    /// Names the fewest goals that fail together, if it is safe to run them again with `fails`.
    fn no_word(
        &mut self,
        entry: &Entry,
        fails: Option<&mut impl FnMut(&mut Builder, Entry) -> bool>,
    ) -> Diagnostic {
        let warning = Diagnostic::warning("this entry gives no word")
            .hint("its body has no solution, or contradicts its category");
        let mut goals: Vec<Node> =
            entry.body.iter().flat_map(|body| body.operands(sym::COMMA)).cloned().collect();
        let Some(fails) = fails.filter(|_| goals.len() <= MAX_BLAMED_GOALS) else {
            return warning.label(self.grammar.sources.place(entry.span), "it is left out");
        };
        let (dead, has_hidden_choices) =
            (self.describer.dead.len(), self.grammar.has_hidden_choices);
        for index in (0..goals.len()).rev() {
            let goal = goals.remove(index);
            let body = Some(conjunction(entry.span, goals.clone()));
            if !fails(self, Entry { body, ..entry.clone() }) {
                goals.insert(index, goal);
            }
        }
        let (body, category) =
            (Some(conjunction(entry.span, goals.clone())), entry.blank_category());
        let fail_alone = fails(self, Entry { body, category, ..entry.clone() });
        self.describer.dead.truncate(dead);
        self.grammar.has_hidden_choices = has_hidden_choices;
        if let ([only], true) = (&goals[..], fail_alone) {
            return warning.label(self.grammar.sources.place(only.span), "this has no solution");
        }
        let category = (!fail_alone).then_some(entry.category.span);
        let spans = category.into_iter().chain(goals.iter().map(|goal| goal.span));
        self.label_conflict(warning, spans)
    }

    fn run_body(
        &mut self,
        entry: &Entry,
        normaliser: &mut Normaliser,
        analysis: &Analysis,
        machine: &mut Machine,
    ) -> Result<Outcome, Fault> {
        let (span, stray) = (entry.span, entry.stray_variable());
        let (word, mut rule) = entry.as_rule(normaliser)?;
        // As a pushback the word is built together with the category.
        rule.pending = vec![Element::Word(word.clone())];
        let mut only_unified = true;
        rule.body.walk(&mut |element| {
            only_unified &= !matches!(element, Element::Goal(goal) if !analysis.is_own_logic(goal))
        });
        let (temporary, _) = Compiler::new(self, analysis, &rule).compile(span, span)?;
        let (nonterminal, start, log_weight) =
            (temporary.head, temporary.start, temporary.log_weight);
        let mut progress = Progress::new(&temporary, start);
        self.grammar.rules.push(temporary);
        let (grammar, mut found, mut fault, mut uses) =
            (&self.grammar, Vec::new(), None, Vec::new());
        let mut arrive = |heap: &mut Heap, budget: &mut Budget, progress: &mut Progress| {
            let Step::Finish(finish) = grammar.step(progress.pc) else { return Ok(()) };
            let Some(category) =
                finish.head.build(grammar.nonterminal(nonterminal), heap, &mut progress.slots)
            else {
                return Ok(());
            };
            let mut checker = Checker::new(&grammar.disjunctions, &[], budget);
            if !checker
                .is_satisfiable(heap, &progress.constraints.open)
                .map_err(grammar.exhausted(start))?
            {
                return Ok(());
            }
            let written = finish
                .pending_words()
                .fold(Term::NIL, |_, word| word.build(heap, &mut progress.slots));
            let Some(words) = words(heap, written) else {
                let written =
                    Writer::new(&grammar.dialect.operators).quoted(true).write(heap, written);
                let message = match stray {
                    Some(name) => format!("`{name}` is a variable; for the word, write '{name}'"),
                    None => format!("the entry's body leaves its word as {written}"),
                };
                fault.get_or_insert(not_words(word.span, message));
                return Ok(());
            };
            let mut terms = heap.arguments(category).to_vec();
            terms.resize_with(rule.head.arguments.len() + 1, || heap.new_structure([]));
            note_values(heap, &terms, span, &mut uses);
            let description = Description::capture(heap, &terms, &progress.constraints.open);
            let (log_weight, log_preference) =
                (log_weight + progress.log_weight, progress.constraints.log_preference);
            found.push(Solved { words, description, log_weight, log_preference });
            Ok(())
        };
        machine.begin();
        machine.heap.clear();
        let (program, budget) = (grammar.parsing_program(), &mut Budget::start(&machine.limits));
        let result = Runner { grammar, program, host: &EntryHost(grammar), machine, budget }
            .run(&mut progress, &mut arrive);
        self.grammar.rules.pop();
        self.grammar.code.truncate(start as usize);
        Ok(Outcome { nonterminal, found, uses, fault, stop: result.err(), only_unified })
    }
}

/// A cut in an entry's body reaches no further than that body.
fn local_cuts(body: Element) -> Element {
    match body {
        Element::Sequence(elements) => {
            Element::Sequence(elements.into_iter().map(local_cuts).collect())
        }
        Element::Cutting(goal) => {
            Element::Goal(Node { span: goal.span, kind: Kind::Compound(sym::CALL, vec![goal]) })
        }
        other => other,
    }
}
