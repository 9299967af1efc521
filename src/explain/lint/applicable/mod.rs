//! Rules that can never apply, and phrases that nothing can use.
//!
//! Every category that some rule *gives* as its head is listed, and so is every category that some
//! rule *asks for* as a daughter. Each rule is then held against those two lists. With only
//! `np{num: sg}` given, a rule that asks for `np{num: dual}` can never apply; with only
//! `np{num: sg}` asked for, an entry that gives `np{num: dual}` is of no use.
//!
//! This looks only one rule deep, so it misses some such rules, but it invents none.

mod inventory;

use super::reach::Reach;
use super::shapes::{Contradiction, Occurrence, Shape};
use super::survey::{head_span, is_defined, is_own, quoted_name, rules_of};
use super::warnings::Warnings;
use crate::grammar::{Grammar, NonterminalId, Rule, never_holds};
use crate::semantics::Writer;
use crate::text::{Diagnostic, Span};
use inventory::{Inventory, Search};

/// The daughters of a longer rule are tried only one by one, and not together.
const MAX_DAUGHTERS: usize = 16;
/// A category in a message is cut off at this size.
const MAX_CATEGORY_BYTES: usize = 100;

pub fn rules(grammar: &Grammar, reach: &Reach, warnings: &mut Warnings) {
    let mut lint = Lint::new(grammar, reach);
    if let Some(warning) = lint.check_start() {
        warnings.add(warning);
    }

    let rules: Vec<&Rule> =
        grammar.rules.iter().filter(|rule| is_own(grammar, rule.span)).collect();
    warnings.add_each(&mut rules.into_iter().map(|rule| lint.check_rule(rule)));
}

struct Lint<'a> {
    grammar: &'a Grammar,
    reach: &'a Reach,
    search: Search<'a>,
    given: Inventory,
    asked_for: Inventory,
    /// The last statement that got a warning. An entry with many solutions is to get only one.
    last_warned: Option<Span>,
}

impl<'a> Lint<'a> {
    /// Lists what all the rules give and ask for.
    fn new(grammar: &'a Grammar, reach: &'a Reach) -> Lint<'a> {
        let mut search = Search::new(grammar);
        let mut given = Inventory::new(grammar);
        let mut asked_for = Inventory::new(grammar);

        let heap = &mut search.heap;
        for rule in &grammar.rules {
            heap.clear();
            let Ok(shape) = Shape::of(grammar, rule, heap) else { continue };
            for &head in &shape.heads {
                given.add(heap, head, &shape.open);
            }
            for &daughter in &shape.daughters {
                asked_for.add(heap, daughter, &shape.open);
            }
        }
        Lint { grammar, reach, search, given, asked_for, last_warned: None }
    }

    /// Adds the start category to what is asked for, and warns if nothing gives it.
    fn check_start(&mut self) -> Option<Diagnostic> {
        let start = self.grammar.start.as_ref()?;
        let nonterminal = self.grammar.nonterminal(start.nonterminal);
        let mut open = Vec::new();
        let term = nonterminal.instantiate(&start.description, &mut self.search.heap, &mut open);
        let category = Occurrence { nonterminal: start.nonterminal, term, span: start.span };
        self.asked_for.add(&mut self.search.heap, category, &open);

        if !self.can_clash(start.nonterminal)
            || self.search.may_find(&[category], &open, &self.given)
        {
            return None;
        }
        Some(self.not_given("no sentence can be of the start category", category))
    }

    /// The first thing that is wrong with a rule.
    fn check_rule(&mut self, rule: &Rule) -> Option<Diagnostic> {
        if self.last_warned == Some(rule.body_span) {
            return None;
        }
        self.search.heap.clear();
        let shape = match Shape::of(self.grammar, rule, &mut self.search.heap) {
            Ok(shape) => shape,
            Err(contradiction) => return Some(self.contradiction(contradiction)),
        };

        let warning = self
            .check_daughters(rule, &shape)
            .or_else(|| self.check_mother(rule, &shape))
            .or_else(|| self.check_disjuncts(rule, &shape))?;
        self.last_warned = Some(rule.body_span);
        Some(warning)
    }

    /// Warns of a daughter that nothing gives, or of daughters that cannot agree.
    fn check_daughters(&mut self, rule: &Rule, shape: &Shape) -> Option<Diagnostic> {
        // If nothing gives a defined category, its rules contradict themselves, which has been
        // said.
        let mut daughters = shape.daughters.clone();
        daughters.retain(|each| {
            self.can_clash(each.nonterminal) && self.given.has_any(each.nonterminal)
        });
        let message = if shape.is_straight {
            "this rule can never apply"
        } else {
            "a part of this rule can never apply"
        };

        for &daughter in &daughters {
            if !self.search.may_find(&[daughter], &shape.open, &self.given) {
                return Some(self.not_given(message, daughter));
            }
        }

        let can_try_together = shape.is_straight && (2..=MAX_DAUGHTERS).contains(&daughters.len());
        if !can_try_together || self.search.may_find(&daughters, &shape.open, &self.given) {
            return None;
        }
        let body = self.grammar.sources.place(rule.body_span);
        Some(
            Diagnostic::warning(message)
                .label(body, "each of these exists, but none that agree")
                .hint("see whether the variables that they share should be different ones"),
        )
    }

    /// Warns of a mother that clashes with every request for its category.
    fn check_mother(&mut self, rule: &Rule, shape: &Shape) -> Option<Diagnostic> {
        let mother = shape.mother();
        let id = mother.nonterminal;
        let are_all_requests_known =
            self.reach.reachable.contains(id) && !self.reach.called_unseen.contains(id);
        if !are_all_requests_known || !self.asked_for.has_any(id) || !self.can_clash(id) {
            return None;
        }
        if self.search.may_find(&[mother], &shape.open, &self.asked_for) {
            return None;
        }

        let kind = if rule.is_entry { "entry" } else { "rule" };
        let hint = format!(
            "it clashes wherever {} is asked for; correct its values, or add a rule that takes it",
            quoted_name(self.grammar, id)
        );
        Some(
            Diagnostic::warning(format!("no parse can use {}", self.write(mother)))
                .label(self.grammar.sources.place(mother.span), format!("this {kind} gives it"))
                .hint(hint),
        )
    }

    /// Warns of a disjunct that the rest of its rule rules out.
    fn check_disjuncts(&mut self, rule: &Rule, shape: &Shape) -> Option<Diagnostic> {
        // Those of an entry have been found while it was loaded.
        if rule.is_entry {
            return None;
        }
        // Those outside the rule are a template's, which may well say more than one rule needs.
        let dead = shape.dead_disjuncts(self.grammar, &mut self.search.heap);
        let span = dead.into_iter().find(|&span| rule.body_span.contains(span))?;
        Some(never_holds(self.grammar.sources.place(span)))
    }

    /// Whether categories of this name have anything that can clash, and all come from rules.
    fn can_clash(&self, id: NonterminalId) -> bool {
        let nonterminal = self.grammar.nonterminal(id);
        let has_content = nonterminal.has_features || nonterminal.arity > 0;
        has_content && !nonterminal.has_clauses && is_defined(self.grammar, id)
    }

    fn contradiction(&self, Contradiction(span): Contradiction) -> Diagnostic {
        Diagnostic::warning("this rule can never apply")
            .label(self.grammar.sources.place(span), "this contradicts the rest of the rule")
            .hint("to allow either value, write them as (one | other)")
    }

    /// The warning for a category that is asked for and that nothing gives.
    fn not_given(&self, message: &str, wanted: Occurrence) -> Diagnostic {
        let grammar = self.grammar;
        let name = quoted_name(grammar, wanted.nonterminal);
        let warning = Diagnostic::warning(message)
            .label(grammar.sources.place(wanted.span), "no rule or entry gives this")
            .hint(format!("correct its values, or add a rule or an entry for such a {name}"));

        let mut heads = rules_of(grammar, wanted.nonterminal).map(|rule| head_span(grammar, rule));
        match heads.find(|head| head.start_byte != wanted.span.start_byte) {
            Some(head) => {
                warning.label(grammar.sources.place(head), "this, for one, clashes with it")
            }
            None => warning,
        }
    }

    fn write(&mut self, category: Occurrence) -> String {
        let heap = &mut self.search.heap;
        let written = self.grammar.nonterminal(category.nonterminal).written(heap, category.term);
        let writer = Writer::new(&self.grammar.dialect.operators).max_bytes(MAX_CATEGORY_BYTES);
        writer.singletons(heap, &[written]).write(heap, written)
    }
}
