//! Translates one rule from its normal form to a clause.
//!
//! This is the usual translation of a DCG, except that two difference lists run through the body:
//! the input, and the derivation. With shorter names for the derivation's items, and `3` and `7`
//! for the ids of the rule and of `n`, the rule `np --> [the], n` becomes:
//!
//! ```prolog
//! 'np//0'(np, [rule(3) | D0], I0, Rest) :-
//!     I0 = [W | I1], W = the, D0 = [word(W) | D1],
//!     C = n, D1 = [phrase(7, C, Inner) | D2],
//!     D2 = [], Rest = I2,
//!     'n//0'(C, Inner, I1, I2).
//! ```

use rustc_hash::FxHashMap;

use super::any_order::Reading;
use super::builder::{ClauseBuilder, rules_predicate};
use crate::disjunction::{Choice, DisjunctionId};
use crate::grammar::compile::element::{Element, NormalRule, WrittenCategory};
use crate::grammar::compile::variables::Occurrences;
use crate::grammar::{Grammar, Mode, NonterminalId, RuleId};
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, sym};
use crate::text::Span;

/// Adds the clause for the rule `id`, whose normal form is `rule`.
pub fn add_clause(builder: &mut ClauseBuilder, grammar: &Grammar, id: RuleId, rule: &NormalRule) {
    let choices = choices_by_place(grammar, id);
    let occurrences = rule.occurrences();
    Translator { builder, grammar, occurrences, choices, reading: Reading::default() }
        .rule(id, rule);
}

/// The disjuncts that the steps of a rule have, by where they are written.
fn choices_by_place(grammar: &Grammar, id: RuleId) -> FxHashMap<Span, Choice> {
    let mut todo: Vec<DisjunctionId> = Vec::new();
    for description in grammar.steps(grammar.rule(id)).filter_map(|(_, step)| step.description()) {
        todo.extend(&description.disjunctions);
    }

    let mut choices = FxHashMap::default();
    while let Some(id) = todo.pop() {
        if id.is_exclusion() {
            continue;
        }
        let disjunction = &grammar.disjunctions[id.0 as usize];
        for (index, disjunct) in disjunction.disjuncts.iter().enumerate() {
            choices.insert(disjunction.span_of(index), Choice { disjunction: id, disjunct: index });
            todo.extend(&disjunct.description.disjunctions);
        }
    }
    choices
}

/// The translation of one rule, while it is under way.
///
/// A method that takes a [`Point`] `at` and some `goals` adds the goals of an element that begins
/// at that point, and returns the point at which the element ends.
pub(super) struct Translator<'a> {
    pub builder: &'a mut ClauseBuilder,
    grammar: &'a Grammar,
    /// The variables of the whole rule.
    occurrences: Occurrences,
    choices: FxHashMap<Span, Choice>,
    pub reading: Reading,
}

/// The variables for what is left of the two lists at one point of the body.
#[derive(Clone)]
pub(super) struct Point {
    derivation: Node,
    pub input: Node,
}

/// A category as the term `name(Arguments..., Features)`.
struct CategoryTerm {
    nonterminal: NonterminalId,
    term: Node,
}

impl Translator<'_> {
    pub(super) fn fresh_point(&mut self) -> Point {
        Point { derivation: self.builder.fresh_variable(), input: self.builder.fresh_variable() }
    }

    fn rule(&mut self, id: RuleId, rule: &NormalRule) {
        let start = self.fresh_point();
        let rest = self.builder.fresh_variable();
        let mut goals = Vec::new();
        let Some(head) = self.category(&rule.head, &mut goals) else { return };
        let end = self.element(&rule.body, start.clone(), &mut goals);
        let pushback = self.pushback(&rule.pushback, &mut goals);

        let builder = &*self.builder;
        let closed = builder.equal(&end.derivation, builder.list(Vec::new()));
        if pushback.is_empty() {
            end_with([closed, builder.equal(&rest, end.input)], &rule.body, &mut goals);
        } else {
            goals.push(closed);
            goals.push(builder.equal(&rest, builder.list_before(pushback, &end.input)));
        }

        let rule_item = builder.compound(sym::RULE_USED, vec![builder.integer(id.index())]);
        let derivation = builder.list_before(vec![rule_item], &start.derivation);
        let predicate = rules_predicate(self.grammar.nonterminal(head.nonterminal));
        let head = builder.compound(predicate, vec![head.term, derivation, start.input, rest]);
        self.builder.add_clause(head, goals);
    }

    /// The terms that a type-0 rule puts in front of the input.
    fn pushback(&self, elements: &[Element], goals: &mut Vec<Node>) -> Vec<Node> {
        let mut terms = Vec::new();
        for element in elements {
            match element {
                Element::Word(word) => terms.push(word.clone()),
                Element::Character(character, _) => {
                    terms.push(self.builder.integer(*character as usize));
                }
                Element::Call(written) => {
                    let Some(category) = self.category(written, goals) else { continue };
                    let id = self.builder.integer(category.nonterminal.index());
                    terms.push(self.builder.compound(sym::PENDING, vec![id, category.term]));
                }
                _ => {}
            }
        }
        terms
    }

    /// Builds a category. If a variable names its structure, adds the equation for that to `goals`.
    fn category(&self, written: &WrittenCategory, goals: &mut Vec<Node>) -> Option<CategoryTerm> {
        let nonterminal = self.grammar.find(written.name, written.arguments.len())?;
        let mut parts = written.arguments.clone();
        if self.grammar.nonterminal(nonterminal).has_features {
            let features =
                written.features.clone().unwrap_or_else(|| self.builder.empty_structure());
            match &written.whole {
                Some(whole) if whole.variable().is_some() => {
                    goals.push(self.builder.equal(whole, features));
                    parts.push(whole.clone());
                }
                _ => parts.push(features),
            }
        }
        Some(CategoryTerm { nonterminal, term: self.builder.compound(written.name, parts) })
    }

    pub(super) fn element(
        &mut self,
        element: &Element,
        mut at: Point,
        goals: &mut Vec<Node>,
    ) -> Point {
        if element.reads() {
            goals.extend(self.reading.goals(self.builder));
        }
        match element {
            Element::Sequence(parts) => {
                for part in parts {
                    at = self.element(part, at, goals);
                }
                at
            }
            Element::Choice(branches) => self.choice(branches, at, goals),
            Element::Repeat(part) => self.repeat(part, at, goals),
            Element::AnyOrder(items) => self.any_order(items, at, goals),
            Element::If { .. } => {
                let end = self.fresh_point();
                goals.push(self.branch(element, at, &end));
                end
            }
            Element::Not(part) => self.negation(part, at, goals),
            Element::Word(written) => {
                let word = self.builder.fresh_variable();
                let test = self.builder.equal(&word, written.clone());
                self.word(word, test, at, goals)
            }
            Element::Unknown(written) => {
                let word = self.builder.fresh_variable();
                let is_unknown = self.builder.call("$is_unknown", vec![word.clone()]);
                let is_equal = self.builder.equal(&word, written.clone());
                self.word(word, self.builder.all_of(vec![is_unknown, is_equal]), at, goals)
            }
            Element::Match(regex, word) => {
                let arguments = vec![self.builder.integer(regex.index()), word.clone()];
                self.word(word.clone(), self.builder.call("$matches", arguments), at, goals)
            }
            Element::Character(character, _) => {
                let word = self.builder.fresh_variable();
                let code = self.builder.integer(*character as usize);
                let atom = self.builder.atom(&character.to_string());
                let test = self.builder.call("$character", vec![word.clone(), code, atom]);
                self.word(word, test, at, goals)
            }
            Element::Call(written) => self.call(written, at, goals),
            Element::Dynamic(body) => self.dynamic_body(body, at, goals),
            Element::Constraint(constraint) => self.constraint(constraint, at, goals),
            Element::Goal(goal) | Element::Cutting(goal) => {
                goals.push(goal.clone());
                at
            }
            Element::Weight(term) => self.item(sym::WEIGHT, vec![term.clone()], at, goals),
            Element::Deferred(term) => self.item(sym::DEFERRED, vec![term.clone()], at, goals),
            Element::Position(term) => self.item(sym::POSITION, vec![term.clone()], at, goals),
            Element::Annotation(term) => self.item(sym::ANNOTATION, vec![term.clone()], at, goals),
        }
    }

    /// Adds the item `name(parts...)` to the derivation.
    fn item(&mut self, name: Symbol, parts: Vec<Node>, at: Point, goals: &mut Vec<Node>) -> Point {
        let derivation = self.builder.fresh_variable();
        let item = self.builder.compound(name, parts);
        let with_item = self.builder.list_before(vec![item], &derivation);
        goals.push(self.builder.equal(&at.derivation, with_item));
        Point { derivation, ..at }
    }

    /// Takes the next word into the variable `word`, and runs `test` on it.
    fn word(&mut self, word: Node, test: Node, at: Point, goals: &mut Vec<Node>) -> Point {
        let input = self.builder.fresh_variable();
        let with_word = self.builder.list_before(vec![word.clone()], &input);
        goals.push(self.builder.equal(&at.input, with_word));
        goals.push(test);
        self.item(sym::WORD, vec![word], Point { input, ..at }, goals)
    }

    fn call(&mut self, written: &WrittenCategory, at: Point, goals: &mut Vec<Node>) -> Point {
        let Some(built) = self.category(written, goals) else { return at };
        let id = self.builder.integer(built.nonterminal.index());
        let category = self.builder.fresh_variable();
        let inner = self.builder.fresh_variable();
        let input = self.builder.fresh_variable();
        let arguments = vec![category.clone(), inner.clone(), at.input.clone(), input.clone()];

        goals.push(self.builder.equal(&category, built.term));
        let item = vec![id.clone(), category, inner];
        let end = self.item(sym::NODE, item, Point { input, ..at }, goals);

        // A plain call of a left-recursive nonterminal would not end, so `phrase.pl` steps in.
        let nonterminal = self.grammar.nonterminal(built.nonterminal);
        let predicate = rules_predicate(nonterminal);
        if nonterminal.is_left_recursive && nonterminal.mode != Mode::Procedural {
            let mut all = vec![id, self.builder.compound(predicate, Vec::new())];
            all.extend(arguments);
            goals.push(self.builder.call("$left_recursive", all));
        } else {
            goals.push(self.builder.compound(predicate, arguments));
        }
        end
    }

    /// A body that is known only when it runs is interpreted by `phrase.pl`.
    fn dynamic_body(&mut self, body: &Node, at: Point, goals: &mut Vec<Node>) -> Point {
        let end = self.fresh_point();
        let mut arguments = vec![body.clone(), self.builder.atom("inner")];
        arguments.extend(difference_lists(&at, &end));
        goals.push(self.builder.call("$body", arguments));
        if !self.reading.is_outside_groups() {
            goals.push(self.reading.after_dynamic_body(self.builder, &at, &end));
        }
        end
    }

    /// What a negated body reads is thrown away, so it gets a derivation of its own.
    fn negation(&mut self, part: &Element, at: Point, goals: &mut Vec<Node>) -> Point {
        let start = Point { derivation: self.builder.fresh_variable(), input: at.input.clone() };
        let end = self.fresh_point();
        let reading = std::mem::take(&mut self.reading);
        let goal = self.goal(part, start, &end);
        self.reading = reading;
        goals.push(self.builder.compound(sym::NEGATION, vec![goal]));
        at
    }

    fn choice(&mut self, branches: &[Element], at: Point, goals: &mut Vec<Node>) -> Point {
        let end = self.fresh_point();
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
        let reached = self.element(element, start, &mut goals);
        let equations = [
            self.builder.equal(&end.derivation, reached.derivation),
            self.builder.equal(&end.input, reached.input),
        ];
        end_with(equations, element, &mut goals);
        self.builder.all_of(goals)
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
    fn repeat(&mut self, part: &Element, at: Point, goals: &mut Vec<Node>) -> Point {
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

        let end = self.fresh_point();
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
        variables.chain(self.reading.witnesses().iter().cloned()).collect()
    }

    fn constraint(&mut self, constraint: &Node, mut at: Point, goals: &mut Vec<Node>) -> Point {
        match &constraint.kind {
            Kind::Chain(sym::BAR, disjuncts) => self.disjunction(disjuncts, at, goals),
            Kind::Chain(_, parts) => {
                for part in parts {
                    at = self.constraint(part, at, goals);
                }
                at
            }
            Kind::Compound(sym::WEIGHT, parts) => self.constraint(&parts[0], at, goals),
            Kind::Compound(sym::EXCLUDE, parts) => {
                goals.push(constraint.clone());
                self.item(sym::EXCLUDE, parts.clone(), at, goals)
            }
            _ => {
                goals.push(constraint.clone());
                at
            }
        }
    }

    /// The solver tries the disjuncts in turn, and the derivation tells which one it took.
    fn disjunction(&mut self, disjuncts: &[Node], at: Point, goals: &mut Vec<Node>) -> Point {
        let derivation = self.builder.fresh_variable();
        let mut branches = Vec::new();
        for disjunct in disjuncts {
            let mut branch = Vec::new();
            let mut reached = at.clone();
            if let Some(choice) = self.choices.get(&disjunct.span) {
                let id = self.builder.integer(choice.disjunction.0 as usize);
                let index = self.builder.integer(choice.disjunct);
                reached = self.item(sym::OPEN, vec![id, index], reached, &mut branch);
            }
            reached = self.constraint(disjunct, reached, &mut branch);
            branch.push(self.builder.equal(&derivation, reached.derivation));
            branches.push(self.builder.all_of(branch));
        }
        goals.push(self.builder.one_of(branches));
        Point { derivation, ..at }
    }
}

/// The arguments by which a helper predicate leads from one point to another.
pub(super) fn difference_lists(from: &Point, to: &Point) -> [Node; 4] {
    [from.derivation.clone(), to.derivation.clone(), from.input.clone(), to.input.clone()]
}

/// Adds the equations that say where `element`, which `goals` translate, is to end.
///
/// If possible they go before the last goal. That leaves it a last call, so that a solution deep in
/// a right recursion does not return through every level.
fn end_with(equations: [Node; 2], element: &Element, goals: &mut Vec<Node>) {
    let last_goal = if may_know_its_end(element) { goals.pop() } else { None };
    goals.extend(equations);
    goals.extend(last_goal);
}

/// Whether an element's last goal may be told in advance where it is to end. A cut or a `{ }` may
/// not, since it would then see bindings that Prolog makes only after it.
fn may_know_its_end(element: &Element) -> bool {
    match element {
        Element::Sequence(parts) => parts.last().is_some_and(may_know_its_end),
        Element::Call(_) | Element::Choice(_) | Element::If { .. } | Element::Repeat(_) => true,
        _ => false,
    }
}
