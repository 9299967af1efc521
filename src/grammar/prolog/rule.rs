//! Translates one rule from its normal form to a clause.
//!
//! In the direct form this is the usual translation of a DCG. In the others, a second difference
//! list runs through the body. With shorter names for its items, and `3` and `7` for the ids of the
//! rule and of `n`, the rule `np --> [the], n, !` becomes:
//!
//! ```prolog
//! np([the | S1], S) :- n(S1, S2), !, S = S2.
//!
//! '$np//0 recorded'(_, [rule(3) | K0], K, [the | S1], S) :-
//!     K0 = [word(the) | K1],
//!     K1 = [phrase(7, n, Inner) | K2], '$n//0 recorded'([], Inner, [], S1, S2),
//!     !, K = K2, S = S2.
//! ```

use rustc_hash::FxHashMap;

use super::any_order::Reading;
use super::builder::ClauseBuilder;
use super::constraints::choices_by_place;
use super::form::Form;
use super::words::take_first_words;
use crate::disjunction::Choice;
use crate::grammar::compile::element::{Element, NormalRule, WrittenCategory};
use crate::grammar::compile::variables::Occurrences;
use crate::grammar::{Grammar, Nonterminal, Pc, RuleId, Step};
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, sym};
use crate::text::Span;

/// Adds the clause of one form for the rule `id`, whose normal form is `rule`.
pub fn add_clause(
    builder: &mut ClauseBuilder,
    grammar: &Grammar,
    id: RuleId,
    rule: &NormalRule,
    form: Form,
) {
    let context = form.has_room().then(|| builder.variable(Symbol::new("_#Context")));
    let mut translator = Translator {
        builder,
        grammar,
        form,
        head: grammar.nonterminal(grammar.rule(id).head),
        context,
        occurrences: rule.occurrences(),
        choices: choices_by_place(grammar, id),
        call_steps: call_steps(grammar, id, rule),
        reading: Reading::default(),
    };
    translator.rule(id, rule);
}

/// The step of each category in a rule's body. Steps are emitted in the order of the text.
fn call_steps(grammar: &Grammar, id: RuleId, rule: &NormalRule) -> CallSteps {
    let mut categories = Vec::new();
    rule.body.walk(&mut |element| {
        if let Element::Call(category) = element {
            categories.push(std::ptr::from_ref(category));
        }
    });
    let calls = grammar.steps(grammar.rule(id)).filter(|(_, step)| matches!(step, Step::Call(_)));
    categories.into_iter().zip(calls.map(|(pc, _)| pc)).collect()
}

/// Categories that are written alike may have one span, so they are told apart by their addresses.
type CallSteps = FxHashMap<*const WrittenCategory, Pc>;

/// The translation of one rule, while it is under way.
///
/// A method that takes a [`Point`] `at` and some `goals` adds the goals of an element that begins
/// at that point, and returns the point at which the element ends. If it also takes a point `end`,
/// the element ends there if it can do so without an equation.
pub(super) struct Translator<'a> {
    pub builder: &'a mut ClauseBuilder,
    pub grammar: &'a Grammar,
    pub form: Form,
    pub head: &'a Nonterminal,
    /// The variable for the clause's context. The direct form has none.
    pub context: Option<Node>,
    /// The variables of the whole rule.
    occurrences: Occurrences,
    pub choices: FxHashMap<Span, Choice>,
    pub call_steps: CallSteps,
    pub reading: Reading,
}

/// The variables for what is left of the lists at one point of the body.
#[derive(Clone)]
pub(super) struct Point {
    /// The direct form has no such list.
    pub derivation: Option<Node>,
    pub input: Node,
}

impl Translator<'_> {
    pub(super) fn fresh_point(&mut self) -> Point {
        let derivation = self.form.has_room().then(|| self.builder.fresh_variable());
        Point { derivation, input: self.builder.fresh_variable() }
    }

    fn rule(&mut self, id: RuleId, rule: &NormalRule) {
        let mut goals = Vec::new();
        let Some(category) = self.category(&rule.head, &mut goals) else { return };
        let start = self.fresh_point();
        let end = self.fresh_point();
        let mut head_start = start.clone();
        let mut head_end = end.clone();
        let mut closing = Vec::new();
        self.frame_derivation(id, &mut head_start, &mut head_end, &mut closing);

        if rule.pushback.is_empty() {
            self.lead(&rule.body, start.clone(), &end, &mut goals);
        } else {
            let middle = self.fresh_point();
            self.lead(&rule.body, start.clone(), &middle, &mut goals);
            self.pushback(&rule.pushback, middle, &end, &mut goals);
        }
        if let Some(words) = take_first_words(&mut goals, &start.input) {
            head_start.input = words;
        }
        closing.append(&mut goals);

        let mut arguments = category.parts;
        arguments.extend(self.context.clone());
        arguments.extend(difference_lists(&head_start, &head_end));
        let head = self.builder.compound(self.form.predicate(self.head), arguments);
        self.builder.add_clause(head, closing);
    }

    /// Puts what comes before and after the body's items into the points of the head. A derivation
    /// begins with its rule. A rule's deferred goals must wait for those of its daughters, so a rule
    /// that has any makes a node of its own.
    fn frame_derivation(
        &mut self,
        id: RuleId,
        start: &mut Point,
        end: &mut Point,
        goals: &mut Vec<Node>,
    ) {
        let (Some(first), Some(last)) = (&mut start.derivation, &mut end.derivation) else {
            return;
        };
        let defers = |step: &Step| matches!(step, Step::Deferred(_));
        if self.form == Form::Recorded {
            let item =
                self.builder.compound(sym::RULE_USED, vec![self.builder.integer(id.index())]);
            *first = self.builder.list_before(vec![item], first);
        } else if self.grammar.has_step(self.grammar.rule(id), defers) {
            let nothing = self.builder.list(Vec::new());
            goals.push(self.builder.equal(last, nothing.clone()));
            let node = vec![nothing.clone(), nothing, first.clone()];
            *last = self.builder.fresh_variable();
            *first = self.builder.list_before(vec![self.builder.compound(sym::NODE, node)], last);
        }
    }

    pub(super) fn element(&mut self, element: &Element, at: Point, goals: &mut Vec<Node>) -> Point {
        let end = self.fresh_point();
        self.element_to(element, at, end, goals)
    }

    fn element_to(
        &mut self,
        element: &Element,
        at: Point,
        end: Point,
        goals: &mut Vec<Node>,
    ) -> Point {
        if element.reads() {
            goals.extend(self.reading.goals(self.builder));
        }
        match element {
            Element::Sequence(parts) => self.sequence(parts, at, end, goals),
            Element::Choice(branches) => self.choice(branches, at, end, goals),
            Element::Repeat(part) => self.repeat(part, at, end, goals),
            Element::AnyOrder(items) => self.any_order(items, at, goals),
            Element::If { .. } => {
                goals.push(self.branch(element, at, &end));
                end
            }
            Element::Not(part) => self.negation(part, at, goals),
            Element::Word(word) => self.words(vec![word.clone()], at, end, goals),
            Element::Unknown(_) | Element::Match(..) | Element::Character(..) => {
                self.tested_word(element, at, end, goals)
            }
            Element::Call(written) => self.call(written, at, end, goals),
            Element::Dynamic(body) => {
                goals.push(self.dynamic_body(body, &at, &end));
                if !self.reading.is_outside_groups() {
                    goals.push(self.reading.after_dynamic_body(self.builder, &at, &end));
                }
                end
            }
            Element::Constraint(constraint) => self.constraint(constraint, at, goals),
            Element::Goal(goal) | Element::Cutting(goal) => {
                let is_true = |part: &&Node| matches!(part.kind, Kind::Atom(sym::TRUE));
                goals.extend(goal.operands(sym::COMMA).iter().skip_while(is_true).cloned());
                at
            }
            Element::Deferred(goal) => self.item(sym::DEFERRED, vec![goal.clone()], at, goals),
            Element::Position(position) => {
                self.item(sym::POSITION, vec![position.clone(), at.input.clone()], at, goals)
            }
            Element::Weight(term) => self.record(sym::WEIGHT, vec![term.clone()], at, goals),
            Element::Annotation(term) => {
                self.record(sym::ANNOTATION, vec![term.clone()], at, goals)
            }
        }
    }

    /// Adjacent words are read together.
    fn sequence(
        &mut self,
        parts: &[Element],
        mut at: Point,
        end: Point,
        goals: &mut Vec<Node>,
    ) -> Point {
        let are_words = |one: &Element, next: &Element| word_of(one).and(word_of(next)).is_some();
        let mut runs = parts.chunk_by(are_words).peekable();
        while let Some(run) = runs.next() {
            let run_end = if runs.peek().is_some() { self.fresh_point() } else { end.clone() };
            if let [only] = run {
                at = self.element_to(only, at, run_end, goals);
            } else {
                goals.extend(self.reading.goals(self.builder));
                at = self.words(
                    run.iter().filter_map(word_of).cloned().collect(),
                    at,
                    run_end,
                    goals,
                );
            }
        }
        at
    }

    /// Adds the item `name(parts...)` to the second list, if the form has one.
    fn item(&mut self, name: Symbol, parts: Vec<Node>, at: Point, goals: &mut Vec<Node>) -> Point {
        let Some(before) = &at.derivation else { return at };
        let after = self.builder.fresh_variable();
        let item = self.builder.compound(name, parts);
        goals.push(self.builder.equal(before, self.builder.list_before(vec![item], &after)));
        Point { derivation: Some(after), ..at }
    }

    /// As `item`, for one that only a tree needs.
    pub(super) fn record(
        &mut self,
        name: Symbol,
        parts: Vec<Node>,
        at: Point,
        goals: &mut Vec<Node>,
    ) -> Point {
        if self.form == Form::Recorded { self.item(name, parts, at, goals) } else { at }
    }

    /// What a negated body reads is thrown away, so it gets a derivation of its own.
    fn negation(&mut self, part: &Element, at: Point, goals: &mut Vec<Node>) -> Point {
        let start = Point { input: at.input.clone(), ..self.fresh_point() };
        let end = self.fresh_point();
        let reading = std::mem::take(&mut self.reading);
        let goal = self.goal(part, start, &end);
        self.reading = reading;
        goals.push(self.builder.compound(sym::NEGATION, vec![goal]));
        at
    }

    fn choice(
        &mut self,
        branches: &[Element],
        at: Point,
        end: Point,
        goals: &mut Vec<Node>,
    ) -> Point {
        let mut translated = Vec::new();
        for branch in branches {
            translated.push(self.branch(branch, at.clone(), &end));
        }
        goals.push(self.builder.one_of(translated));
        end
    }

    /// Translates an element to one goal that leads from `start` to `end`.
    pub(super) fn goal(&mut self, element: &Element, start: Point, end: &Point) -> Node {
        let mut goals = Vec::new();
        self.lead(element, start, end, &mut goals);
        self.builder.all_of(goals)
    }

    /// Adds the goals of an element that leads from `start` to `end`. A cut or a `{ }` is not told
    /// in advance where the element is to end, since Prolog makes those bindings only after it.
    fn lead(&mut self, element: &Element, start: Point, end: &Point, goals: &mut Vec<Node>) {
        let reached = self.element_to(element, start, end.clone(), goals);
        self.join(reached, end, goals);
    }

    /// Adds the equations that make two points the same.
    pub(super) fn join(&self, reached: Point, end: &Point, goals: &mut Vec<Node>) {
        let derivations = end.derivation.as_ref().zip(reached.derivation);
        for (wanted, found) in derivations.into_iter().chain([(&end.input, reached.input)]) {
            if wanted.variable() != found.variable() {
                goals.push(self.builder.equal(wanted, found));
            }
        }
    }

    /// As `goal`, but an if-then stays bare, so that it takes the next branch as its else.
    fn branch(&mut self, element: &Element, start: Point, end: &Point) -> Node {
        match element {
            Element::Sequence(parts) if parts.len() == 1 => self.branch(&parts[0], start, end),
            Element::If { arrow, condition, then } => {
                let mut tests = Vec::new();
                let middle = self.element(condition, start, &mut tests);
                let then = self.goal(then, middle, end);
                self.builder.compound(*arrow, vec![self.builder.all_of(tests), then])
            }
            _ => self.goal(element, start, end),
        }
    }

    /// A loop is a predicate of its own, so that its local variables are new in each round:
    /// `loop :- Part, ( HasRead, loop ; true )`.
    fn repeat(&mut self, part: &Element, at: Point, end: Point, goals: &mut Vec<Node>) -> Point {
        let name = self.builder.fresh_loop_name();
        let passed = self.passed_variables([part].into_iter());
        let call = |builder: &ClauseBuilder, from: &Point, to: &Point| {
            let all = passed.iter().cloned().chain(difference_lists(from, to));
            builder.compound(name, all.collect())
        };

        let start = self.fresh_point();
        let after_round = self.fresh_point();
        let after_loop = self.fresh_point();
        let round = self.goal(part, start.clone(), &after_round);
        let stop = self.goal(&Element::EMPTY, after_round.clone(), &after_loop);

        let builder = &*self.builder;
        let has_read = builder.call("\\==", vec![start.input.clone(), after_round.input.clone()]);
        let again = builder.all_of(vec![has_read, call(builder, &after_round, &after_loop)]);
        let head = call(builder, &start, &after_loop);
        let body = vec![round, builder.one_of(vec![again, stop])];
        self.builder.add_clause(head, body);

        goals.push(call(self.builder, &at, &end));
        end
    }

    /// The variables that a helper predicate for these parts has to be passed.
    pub(super) fn passed_variables<'e>(
        &self,
        parts: impl Iterator<Item = &'e Element>,
    ) -> Vec<Node> {
        let mut shared = Vec::new();
        for name in parts.flat_map(|part| part.shared_variables(&self.occurrences)) {
            if !shared.contains(&name) {
                shared.push(name);
            }
        }
        let variables = shared.into_iter().map(|name| self.builder.variable(name));
        let others = self.reading.witnesses().iter().chain(&self.context);
        variables.chain(others.cloned()).collect()
    }
}

/// The arguments by which a predicate leads from one point to another.
pub(super) fn difference_lists(from: &Point, to: &Point) -> Vec<Node> {
    let derivations = from.derivation.iter().chain(&to.derivation);
    derivations.chain([&from.input, &to.input]).cloned().collect()
}

/// Whether a node is a constant or a named variable.
pub(super) fn stays_the_same(node: &Node) -> bool {
    node.variable().is_some() || matches!(node.kind, Kind::Atom(_) | Kind::Integer(_))
}

fn word_of(element: &Element) -> Option<&Node> {
    if let Element::Word(word) = element { Some(word) } else { None }
}
