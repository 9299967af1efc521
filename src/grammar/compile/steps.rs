//! From a rule's normal form to the steps that the chart runs.

use super::describe::Scope;
use super::element::{Element, Fault, NormalRule, Written, number};
use super::variables::{Occurrences, hides_choices};
use crate::grammar::load::build::Builder;
use crate::grammar::rule::{
    Category, Finish, INPUT_SLOT, Instruction, Pc, Pushback, Rule, RuleId, Step,
};
use crate::grammar::{Constraint, Goal, Slot};
use crate::logic::Analysis;
use crate::syntax::expand::Slots;
use crate::syntax::{Kind, Node};
use crate::term::{Pattern, Term, sym};
use crate::text::Span;

/// Compiles one rule.
pub struct Compiler<'a> {
    builder: &'a mut Builder,
    analysis: &'a Analysis,
    rule: &'a NormalRule,
    pub slots: Slots,
    /// Counted only for rules that need them.
    occurrences: Option<Occurrences>,
    is_procedural: bool,
    has_side_effects: bool,
    may_commit: bool,
}

/// The logarithm of a weight.
pub fn log_weight(weight: f64, span: Span) -> Result<f64, Fault> {
    if weight >= 0.0 && weight.is_finite() {
        return Ok(weight.ln());
    }
    Err(Fault(
        span,
        "a weight must be a number, 0 or more".into(),
        "weights multiply, as probabilities do",
    ))
}

impl<'a> Compiler<'a> {
    pub fn new(builder: &'a mut Builder, analysis: &'a Analysis, rule: &'a NormalRule) -> Self {
        let mut slots = Slots::default();
        (0..=INPUT_SLOT).for_each(|_| _ = slots.slot(sym::ANONYMOUS));
        Compiler {
            builder,
            analysis,
            rule,
            slots,
            occurrences: None,
            is_procedural: false,
            has_side_effects: false,
            may_commit: false,
        }
    }

    /// Adds the rule's steps to the grammar's code. The caller adds the rule, or takes them away.
    /// A rule with a fault leaves none.
    pub fn compile(mut self, span: Span, body_span: Span) -> Result<(Rule, bool), Fault> {
        let start = self.next_pc() as usize;
        self.emit_rule(span, body_span).inspect_err(|_| self.builder.grammar.code.truncate(start))
    }

    fn emit_rule(&mut self, span: Span, body_span: Span) -> Result<(Rule, bool), Fault> {
        let (start, rule) = (self.next_pc(), self.rule);
        let head = self.category(&rule.head);
        self.element(&rule.body)?;
        let pending = rule.pending.iter().filter_map(|pending| self.pending(pending)).collect();
        let nonterminal = head.nonterminal;
        self.builder.grammar.nonterminals[nonterminal.index()].may_commit |= self.may_commit;
        self.emit(Step::Finish(Box::new(Finish { head, pending })), rule.head.span);
        if let Some(occurrences) = self.occurrences.take() {
            self.look_for_hidden_choices(&occurrences);
        }
        let compiled = Rule {
            head: nonterminal,
            start,
            end: self.next_pc(),
            log_weight: rule.weight.map_or(Ok(0.0), |(weight, span)| log_weight(weight, span))?,
            span,
            body_span,
            slots: self.last_uses(start),
            is_entry: false,
            is_procedural: self.is_procedural,
        };
        Ok((compiled, self.has_side_effects))
    }

    fn next_pc(&self) -> Pc {
        self.builder.grammar.code.len() as Pc
    }

    fn emit(&mut self, step: Step, span: Span) -> Pc {
        let rule = RuleId(self.builder.grammar.rules.len() as u32);
        self.builder.grammar.code.push(Instruction { step, rule, span });
        self.next_pc() - 1
    }

    /// Points a fork or a jump at the next step to be emitted.
    fn land(&mut self, from: Pc) {
        let here = self.next_pc();
        if let Step::Fork(target) | Step::Jump(target) =
            &mut self.builder.grammar.code[from as usize].step
        {
            *target = here;
        }
    }

    fn category(&mut self, written: &Written) -> Category {
        Category {
            nonterminal: self.builder.nonterminal(written),
            arguments: written
                .arguments
                .iter()
                .map(|argument| self.slots.pattern(argument))
                .collect(),
            features: written.features.as_ref().map(|features| self.slots.pattern(features)),
            whole: written
                .whole
                .as_ref()
                .and_then(Node::variable)
                .map(|name| self.slots.slot(name)),
        }
    }

    fn pending(&mut self, element: &Element) -> Option<Pushback> {
        match element {
            Element::Word(word) => Some(Pushback::Word(self.slots.pattern(word))),
            Element::Character(character, _) => {
                Some(Pushback::Word(Pattern::leaf(Term::index(*character as usize))))
            }
            Element::Call(written) => {
                let category = self.category(written);
                self.builder.grammar.nonterminals[category.nonterminal.index()].can_be_pending =
                    true;
                Some(Pushback::Category(category))
            }
            _ => None,
        }
    }

    fn element(&mut self, element: &Element) -> Result<(), Fault> {
        let head_span = self.rule.head.span;
        let (step, span) = match element {
            Element::Sequence(parts) => {
                return parts.iter().try_for_each(|part| self.element(part));
            }
            Element::Choice(parts) => return self.choice(parts),
            Element::Repeat(part) => return self.repeat(part),
            Element::Constraint(goal) => return self.constraint(goal),
            Element::Deferred(goal) => {
                self.builder.note_calls(goal);
                (Step::Deferred(self.slots.pattern(goal)), goal.span)
            }
            Element::Position(position) => {
                (Step::Position(self.slots.pattern(position)), position.span)
            }
            Element::Annotation(annotation) => {
                (Step::Annotate(self.slots.pattern(annotation)), annotation.span)
            }
            Element::Word(word) => (Step::Word(self.slots.pattern(word)), word.span),
            Element::Character(character, span) => (Step::Character(*character), *span),
            Element::Unknown(word) => (Step::Unknown(self.slots.pattern(word)), word.span),
            Element::Call(written) => (Step::Call(Box::new(self.category(written))), written.span),
            Element::Goal(goal) => (self.goal(goal), goal.span),
            Element::Weight(weight) => {
                if let Kind::Chain(sym::COMMA, _) = weight.kind {
                    return Err(Fault(
                        weight.span,
                        "`@` ends the alternative, so all that follows it is taken as the weight"
                            .into(),
                        "put the weight last, as in `a, b @ 0.5`, or in brackets, as in `(a @ 0.5), b`",
                    ));
                } else if weight.variable().is_none() {
                    log_weight(number(weight).unwrap_or(-1.0), weight.span)?;
                }
                (Step::Weight(self.slots.pattern(weight)), weight.span)
            }
            Element::Cutting(goal) => {
                self.is_procedural = true;
                (self.goal(goal), goal.span)
            }
            Element::If(_, parts) => {
                self.is_procedural = true;
                return parts.iter().try_for_each(|part| self.element(part));
            }
            Element::Not(part) => {
                self.is_procedural = true;
                let fork = self.emit(Step::Fork(0), head_span);
                self.element(part)?;
                self.land(fork);
                return Ok(());
            }
            Element::Dynamic(body) => {
                self.is_procedural = true;
                (
                    Step::Word(
                        self.slots.pattern(&Node {
                            span: body.span,
                            kind: Kind::Variable(sym::ANONYMOUS),
                        }),
                    ),
                    body.span,
                )
            }
        };
        self.emit(step, span);
        Ok(())
    }

    fn choice(&mut self, parts: &[Element]) -> Result<(), Fault> {
        let (mut exits, span) = (Vec::new(), self.rule.head.span);
        for (index, part) in parts.iter().enumerate() {
            let fork = (index + 1 < parts.len()).then(|| self.emit(Step::Fork(0), span));
            self.element(part)?;
            if let Some(fork) = fork {
                exits.push(self.emit(Step::Jump(0), span));
                self.land(fork);
            }
        }
        exits.into_iter().for_each(|exit| self.land(exit));
        Ok(())
    }

    fn repeat(&mut self, part: &Element) -> Result<(), Fault> {
        let (span, first_new) = (self.rule.head.span, self.slots.names.len());
        let round = self.emit(Step::Round(Box::default()), span);
        self.element(part)?;
        let mut inside = Occurrences::default();
        part.count_variables(&mut inside);
        let (shared, _) = inside
            .shared_and_local(self.occurrences.get_or_insert_with(|| self.rule.occurrences()));
        let local = (first_new..self.slots.names.len())
            .filter(|&slot| !shared.contains(&self.slots.names[slot]));
        self.builder.grammar.code[round as usize].step = Step::Round(local.collect());
        let exit = self.emit(Step::Fork(0), span);
        self.emit(Step::Repeat(round), span);
        self.land(exit);
        Ok(())
    }

    fn constraint(&mut self, goal: &Node) -> Result<(), Fault> {
        if let Some((sym::UNIFY, [left, right])) = goal.callable() {
            let sides = Box::new([self.slots.pattern(left), self.slots.pattern(right)]);
            self.emit(Step::Unify(sides), goal.span);
            return Ok(());
        }
        let occurrences = self.occurrences.get_or_insert_with(|| self.rule.occurrences());
        let mut inside = Occurrences::default();
        inside.add(goal);
        let (shared, _) = inside.shared_and_local(occurrences);
        let Builder { describer, grammar, .. } = &mut *self.builder;
        let scope = &mut Scope {
            slots: &mut Slots::default(),
            occurrences,
            disjunctions: &mut grammar.disjunctions,
        };
        let (mut values, mut open) = (Vec::new(), Vec::new());
        describer.heap.clear();
        let step = if describer.assume(goal, scope, &mut values, &mut open)? {
            let terms: Vec<Term> =
                shared.iter().map(|&name| describer.variable(name, scope, &mut values)).collect();
            let slots = shared.iter().map(|&name| self.slots.slot(name)).collect();
            Step::Constrain(Box::new(Constraint {
                slots,
                description: describer.capture(&terms, &open),
            }))
        } else {
            Step::Goal(Box::new(Goal {
                term: Pattern::leaf(Term::atom(sym::FAIL)),
                mode_sensitive_slots: Vec::new(),
            }))
        };
        self.emit(step, goal.span);
        Ok(())
    }

    fn goal(&mut self, goal: &Node) -> Step {
        let mut sensitive = Occurrences::default();
        self.builder.note_calls(goal);
        for part in goal.operands(sym::COMMA) {
            let effects = self.analysis.effects(part);
            self.has_side_effects |= effects.side_effects;
            self.may_commit |= effects.may_commit;
            match part.callable() {
                _ if effects.logical => {}
                Some((name, [_, expression])) if name.name() == "is" => sensitive.add(expression),
                _ => sensitive.add(part),
            }
        }
        let pattern = self.slots.pattern(goal);
        let sensitive = sensitive.names().iter().map(|&name| self.slots.slot(name)).collect();
        Step::Goal(Box::new(Goal { term: pattern, mode_sensitive_slots: sensitive }))
    }

    fn look_for_hidden_choices(&mut self, occurrences: &Occurrences) {
        let (mut shown, mut constraints) = (Occurrences::default(), Vec::new());
        self.rule.head.nodes().for_each(|node| shown.add(node));
        self.rule.pending.iter().for_each(|pending| pending.count_variables(&mut shown));
        self.rule.body.walk(&mut |element| match element {
            Element::Call(_) | Element::Word(_) => element.count_variables(&mut shown),
            Element::Constraint(goal) => constraints.push(goal),
            _ => {}
        });
        self.builder.grammar.has_hidden_choices |= hides_choices(&shown, &constraints, occurrences);
    }

    /// A slot that a loop uses, and does not renew, is needed until the loop ends.
    fn last_uses(&self, start: Pc) -> Box<[Slot]> {
        if self.slots.names.len() <= INPUT_SLOT + 1 {
            return Box::default();
        }
        let mut uses: Box<[Slot]> =
            self.slots.names.iter().map(|&name| Slot { name, last_use: 0 }).collect();
        uses[..=INPUT_SLOT].iter_mut().for_each(|reserved| reserved.last_use = Pc::MAX);
        let grammar = &self.builder.grammar;
        for pc in start..self.next_pc() {
            grammar.step(pc).visit_slots(|slot| uses[slot].last_use = pc);
            if let &Step::Repeat(round) = grammar.step(pc)
                && let Step::Round(renewed) = grammar.step(round)
            {
                let inside = uses.iter_mut().enumerate().filter(|(index, slot)| {
                    (round..pc).contains(&slot.last_use) && !renewed.contains(index)
                });
                inside.for_each(|(_, slot)| slot.last_use = pc);
            }
        }
        uses
    }
}
