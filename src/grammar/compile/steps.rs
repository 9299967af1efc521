//! From a rule's normal form to the steps that the chart runs.
//!
//! Most elements become one step. A choice and a repetition become forks and jumps:
//!
//! ```text
//! (A ; B)       Fork(b)          plus(A)   round: Round
//!               A                                 A
//!               Jump(end)                         Fork(end)
//!          b:   B                                 Repeat(round)
//!          end:                            end:
//! ```
//!
//! `any_order([A, B])` becomes `Pick, A, Pick, B, Pick`.
//!
//! A rule with a cut, an if-then, a negation or a variable body is *procedural*: it runs as Prolog
//! clauses. It still gets steps, but only so that the analyses can see what it may call and read.

use std::sync::Arc;

use super::any_order::Item;
use super::draft::Draft;
use super::element::{Element, NormalRule, WrittenCategory};
use super::fault::Fault;
use super::variables::{Occurrences, hides_choices};
use super::weight::log_weight;
use crate::grammar::rule::RESERVED_SLOTS;
use crate::grammar::{
    AnyOrder, AnyOrderItem, Category, Constraint, Finish, Goal, Pc, Pushback, Rule, Slot, Step,
};
use crate::logic::Analysis;
use crate::syntax::expand::Slots;
use crate::syntax::{Kind, Node};
use crate::term::{Pattern, Symbol, Term, sym};
use crate::text::Span;

/// The target of a fork or a jump until the step that it leads to is emitted.
const UNKNOWN_TARGET: Pc = Pc::END;

/// Emits the steps of a rule, and returns the rule for the caller to add to the draft. A rule with
/// a fault leaves no steps.
///
/// `analysis` knows what the grammar's predicates may do. `span` is the whole statement, and
/// `body_span` this alternative.
pub fn compile_rule(
    draft: &mut Draft,
    analysis: &Analysis,
    rule: &NormalRule,
    span: Span,
    body_span: Span,
) -> Result<Rule, Fault> {
    let start = draft.next_pc();
    let compiled = Compiler::new(draft, analysis, rule).compile(span, body_span);
    if compiled.is_err() {
        draft.remove_steps_from(start);
    }
    compiled
}

/// The compilation of one rule, while it is under way.
struct Compiler<'a> {
    draft: &'a mut Draft,
    analysis: &'a Analysis,
    rule: &'a NormalRule,
    slots: Slots,
    /// The variables of the rule. They are counted only if it has a disjunction or a loop.
    occurrences: Option<Occurrences>,
    is_procedural: bool,
    has_side_effects: bool,
    may_commit: bool,
}

impl<'a> Compiler<'a> {
    fn new(draft: &'a mut Draft, analysis: &'a Analysis, rule: &'a NormalRule) -> Self {
        let mut slots = Slots::default();
        for _ in 0..RESERVED_SLOTS {
            slots.slot(sym::ANONYMOUS);
        }
        Compiler {
            draft,
            analysis,
            rule,
            slots,
            occurrences: None,
            is_procedural: false,
            has_side_effects: false,
            may_commit: false,
        }
    }

    fn compile(mut self, span: Span, body_span: Span) -> Result<Rule, Fault> {
        let rule = self.rule;
        let start = self.draft.next_pc();
        let head = self.category(&rule.head);
        let nonterminal = head.nonterminal;

        self.emit_element(&rule.body)?;
        let pushback = self.pushback();
        self.draft.emit(Step::Finish(Box::new(Finish { head, pushback })), rule.head.span);

        self.draft.nonterminal_mut(nonterminal).may_commit |= self.may_commit;
        if let Some(occurrences) = &self.occurrences {
            self.draft.grammar.has_hidden_choices |= has_hidden_choices(rule, occurrences);
        }
        Ok(Rule {
            head: nonterminal,
            start,
            end: self.draft.next_pc(),
            log_weight: log_weight(rule.weight.as_ref())?,
            span,
            body_span,
            slots: self.slots_with_last_uses(start),
            is_entry: false,
            is_procedural: self.is_procedural,
            has_side_effects: self.has_side_effects,
        })
    }

    fn category(&mut self, written: &WrittenCategory) -> Category {
        let nonterminal = self.draft.nonterminal_of(written);
        let arguments = written.arguments.iter().map(|node| self.slots.pattern(node)).collect();
        let features = written.features.as_ref().map(|node| self.slots.pattern(node));
        let whole = written.whole.as_ref().and_then(Node::variable);
        let whole = whole.map(|name| self.slots.slot(name));
        Category { nonterminal, arguments, features, whole }
    }

    fn pushback(&mut self) -> Vec<Pushback> {
        let mut pushback = Vec::new();
        for element in &self.rule.pushback {
            match element {
                Element::Word(word) => pushback.push(Pushback::Word(self.slots.pattern(word))),
                Element::Character(character, _) => {
                    let code = Term::index(*character as usize);
                    pushback.push(Pushback::Word(Pattern::leaf(code)));
                }
                Element::Call(written) => {
                    let category = self.category(written);
                    self.draft.nonterminal_mut(category.nonterminal).can_be_pushed_back = true;
                    pushback.push(Pushback::Category(category));
                }
                Element::Dynamic(_) => {
                    self.is_procedural = true;
                    let any_word = Term::slot(self.slots.slot(sym::ANONYMOUS));
                    pushback.push(Pushback::Word(Pattern::leaf(any_word)));
                }
                _ => {}
            }
        }
        pushback
    }

    fn emit_element(&mut self, element: &Element) -> Result<(), Fault> {
        match element {
            Element::Sequence(parts) => {
                for part in parts {
                    self.emit_element(part)?;
                }
            }
            Element::Choice(branches) => self.emit_choice(branches)?,
            Element::Repeat(part) => self.emit_repeat(part)?,
            Element::AnyOrder(items) => self.emit_any_order(items)?,
            Element::Word(word) => self.emit_with_pattern(Step::Word, word),
            Element::Unknown(word) => self.emit_with_pattern(Step::Unknown, word),
            Element::Match(regex, word) => {
                let pattern = self.slots.pattern(word);
                self.draft.emit(Step::Match(*regex, pattern), word.span);
            }
            Element::Character(character, span) => {
                self.draft.emit(Step::Character(*character), *span);
            }
            Element::Call(written) => {
                let category = self.category(written);
                self.draft.emit(Step::Call(Box::new(category)), written.span);
            }
            Element::Constraint(constraint) => self.emit_constraint(constraint)?,
            Element::Goal(goal) => self.emit_goal(goal),
            Element::Deferred(goal) => {
                self.draft.note_goal(goal);
                self.emit_with_pattern(Step::Deferred, goal);
            }
            Element::Position(position) => self.emit_with_pattern(Step::Position, position),
            Element::Annotation(annotation) => self.emit_with_pattern(Step::Annotate, annotation),
            Element::Weight(weight) => {
                check_weight(weight)?;
                self.emit_with_pattern(Step::Weight, weight);
            }
            Element::Cutting(goal) => {
                self.is_procedural = true;
                self.emit_goal(goal);
            }
            Element::If { condition, then, .. } => {
                self.is_procedural = true;
                self.emit_element(condition)?;
                self.emit_element(then)?;
            }
            Element::Not(part) => {
                self.is_procedural = true;
                let fork = self.emit_control(Step::Fork(UNKNOWN_TARGET));
                self.emit_element(part)?;
                self.target_next_step(fork);
            }
            Element::Dynamic(body) => {
                self.is_procedural = true;
                let any_word = Term::slot(self.slots.slot(sym::ANONYMOUS));
                self.draft.emit(Step::Word(Pattern::leaf(any_word)), body.span);
            }
        }
        Ok(())
    }

    fn emit_with_pattern(&mut self, step: fn(Pattern) -> Step, node: &Node) {
        let pattern = self.slots.pattern(node);
        self.draft.emit(step(pattern), node.span);
    }

    /// Emits a step that has no text of its own, and gives it the place of the head.
    fn emit_control(&mut self, step: Step) -> Pc {
        self.draft.emit(step, self.rule.head.span)
    }

    /// Points the fork or the jump at `pc` to the next step that will be emitted.
    fn target_next_step(&mut self, pc: Pc) {
        let next = self.draft.next_pc();
        if let Step::Fork(target) | Step::Jump(target) = self.draft.step_mut(pc) {
            *target = next;
        }
    }

    fn emit_choice(&mut self, branches: &[Element]) -> Result<(), Fault> {
        let Some((last, earlier)) = branches.split_last() else { return Ok(()) };
        let mut exits = Vec::new();
        for branch in earlier {
            let fork = self.emit_control(Step::Fork(UNKNOWN_TARGET));
            self.emit_element(branch)?;
            exits.push(self.emit_control(Step::Jump(UNKNOWN_TARGET)));
            self.target_next_step(fork);
        }

        self.emit_element(last)?;
        for exit in exits {
            self.target_next_step(exit);
        }
        Ok(())
    }

    /// The variables that occur only inside the loop are new in each round.
    fn emit_repeat(&mut self, part: &Element) -> Result<(), Fault> {
        let first_new_slot = self.slots.names.len();
        let round = self.emit_control(Step::Round(Box::default()));
        self.emit_element(part)?;

        *self.draft.step_mut(round) = Step::Round(self.local_slots(part, first_new_slot).into());

        let exit = self.emit_control(Step::Fork(UNKNOWN_TARGET));
        self.emit_control(Step::Repeat(round));
        self.target_next_step(exit);
        Ok(())
    }

    fn emit_any_order(&mut self, items: &[Item]) -> Result<(), Fault> {
        let taken_slot = self.slots.slot(sym::ANONYMOUS);
        let first_pick = self.emit_control(Step::Jump(UNKNOWN_TARGET));
        let mut group = AnyOrder { first_pick, taken_slot, ..AnyOrder::default() };
        let mut picks = vec![first_pick];
        for item in items {
            group.items.push(AnyOrderItem {
                start: self.draft.next_pc(),
                twin: item.twin,
                may_read: item.may_read(),
                may_be_silent: item.may_be_silent(),
            });
            let first_new_slot = self.slots.names.len();
            self.emit_element(&item.body)?;
            group.local_slots.extend(self.local_slots(&item.body, first_new_slot));
            group.last_pick = self.emit_control(Step::Jump(UNKNOWN_TARGET));
            picks.push(group.last_pick);
        }

        let group = Arc::new(group);
        for pick in picks {
            *self.draft.step_mut(pick) = Step::Pick(group.clone());
        }
        Ok(())
    }

    /// The slots that no other part of the rule uses, of a part that has just been emitted.
    fn local_slots(&mut self, part: &Element, first_new_slot: usize) -> Vec<usize> {
        let in_rule = self.occurrences.get_or_insert_with(|| self.rule.occurrences());
        let shared = part.shared_variables(in_rule);
        let names = &self.slots.names;
        (first_new_slot..names.len()).filter(|&slot| !shared.contains(&names[slot])).collect()
    }

    fn emit_constraint(&mut self, constraint: &Node) -> Result<(), Fault> {
        let step = if let Some((sym::UNIFY, [left, right])) = constraint.callable() {
            let left = self.slots.pattern(left);
            let right = self.slots.pattern(right);
            Step::Unify(Box::new([left, right]))
        } else {
            self.packed_constraint(constraint)?
        };
        self.draft.emit(step, constraint.span);
        Ok(())
    }

    /// The step for a disjunction or an exclusion. It is the goal `fail` if that can never hold.
    fn packed_constraint(&mut self, constraint: &Node) -> Result<Step, Fault> {
        let in_rule = self.occurrences.get_or_insert_with(|| self.rule.occurrences());
        let shared = Occurrences::of(constraint).shared_with_rest(in_rule);

        let Draft { describer, grammar, .. } = &mut *self.draft;
        let described =
            describer.constraint(constraint, &shared, in_rule, &mut grammar.disjunctions)?;
        let Some(described) = described else {
            let term = Pattern::leaf(Term::atom(sym::FAIL));
            return Ok(Step::Goal(Box::new(Goal { term, mode_sensitive_slots: Vec::new() })));
        };

        let description = describer.capture(&described);
        let slots = self.slots_of(&shared);
        Ok(Step::Constrain(Box::new(Constraint { slots, description })))
    }

    fn emit_goal(&mut self, goal: &Node) {
        self.draft.note_goal(goal);

        let mut sensitive = Occurrences::default();
        for part in goal.operands(sym::COMMA) {
            let effects = self.analysis.effects(part);
            self.has_side_effects |= effects.side_effects;
            self.may_commit |= effects.may_commit;
            if effects.logical {
                continue;
            }
            match part.callable() {
                // The result of `is` is only unified.
                Some((name, [_, expression])) if name.name() == "is" => sensitive.add(expression),
                _ => sensitive.add(part),
            }
        }

        let term = self.slots.pattern(goal);
        let mode_sensitive_slots = self.slots_of(sensitive.names());
        self.draft.emit(Step::Goal(Box::new(Goal { term, mode_sensitive_slots })), goal.span);
    }

    fn slots_of(&mut self, variables: &[Symbol]) -> Vec<usize> {
        variables.iter().map(|&name| self.slots.slot(name)).collect()
    }

    /// Finds the last step that needs each slot, in the rule that begins at `start`.
    fn slots_with_last_uses(&self, start: Pc) -> Box<[Slot]> {
        if self.slots.names.len() == RESERVED_SLOTS {
            return Box::default();
        }
        let mut slots: Box<[Slot]> =
            self.slots.names.iter().map(|&name| Slot { name, last_use: Pc::default() }).collect();
        for reserved in &mut slots[..RESERVED_SLOTS] {
            reserved.last_use = Pc::END;
        }

        let grammar = &self.draft.grammar;
        for pc in start.up_to(self.draft.next_pc()) {
            let step = grammar.step(pc);
            step.visit_slots(|slot| slots[slot].last_use = pc);

            // A slot that a loop uses, and does not renew, is needed until the loop ends.
            let (loop_start, renewed) = match step {
                &Step::Repeat(round) => match grammar.step(round) {
                    Step::Round(renewed) => (round, &renewed[..]),
                    _ => continue,
                },
                Step::Pick(group) if pc == group.last_pick => {
                    slots[group.taken_slot].last_use = pc;
                    (group.first_pick, &group.local_slots[..])
                }
                _ => continue,
            };
            for (index, slot) in slots.iter_mut().enumerate() {
                if (loop_start..pc).contains(&slot.last_use) && !renewed.contains(&index) {
                    slot.last_use = pc;
                }
            }
        }
        slots
    }
}

/// Checks a weight inside a body, which must be a number or a variable.
fn check_weight(weight: &Node) -> Result<(), Fault> {
    if let Kind::Chain(sym::COMMA, _) = weight.kind {
        return Err(Fault::new(
            weight.span,
            "`@` ends the alternative, so all that follows it is taken as the weight",
            "put the weight last, as in `a, b @ 0.5`, or in brackets, as in `(a @ 0.5), b`",
        ));
    }
    if weight.variable().is_none() {
        log_weight(Some(weight))?;
    }
    Ok(())
}

/// Whether a disjunction of the rule may make a choice that none of its categories and words shows.
fn has_hidden_choices(rule: &NormalRule, occurrences: &Occurrences) -> bool {
    let mut shown = rule.head_occurrences();
    rule.body.walk(&mut |element| {
        if matches!(element, Element::Call(_) | Element::Word(_)) {
            element.count_variables(&mut shown);
        }
    });
    hides_choices(shown.names(), &rule.constraints(), occurrences)
}
