//! Translates `any_order` to a helper predicate.
//!
//! Each item has a flag, which is bound once the item has been taken. Without the lists of the
//! input and the derivation, `any_order([a, opt(b)])` becomes:
//!
//! ```prolog
//! group(A, B) :-
//!     (   var(A), A = true, a, Read = true, nonvar(Read), group(A, B)
//!     ;   var(B), B = true, (b, Read = true ; true), nonvar(Read), group(A, B)
//!     ;   nonvar(A), ( nonvar(B) -> true ; (fail ; true) )
//!     ).
//! ```
//!
//! The last branch closes the group: it goes through the remaining items without reading.

use super::builder::ClauseBuilder;
use super::rule::{Point, Translator, difference_lists};
use crate::grammar::compile::any_order::Item;
use crate::grammar::compile::element::Element;
use crate::syntax::Node;
use crate::term::sym;

/// What the words and categories do in the item that is being translated.
#[derive(Clone, Default)]
pub struct Reading {
    /// Each of these variables is bound when something is read. There is one for each group around.
    witnesses: Vec<Node>,
    /// Whether a group is being closed, so that reading fails.
    is_forbidden: bool,
}

impl Reading {
    /// The variables that a helper predicate inside the item has to be passed.
    pub fn witnesses(&self) -> &[Node] {
        &self.witnesses
    }

    /// The goals that go before each word and category.
    pub fn goals(&self, builder: &ClauseBuilder) -> Vec<Node> {
        if self.is_forbidden {
            return vec![builder.atom("fail")];
        }
        self.witnesses.iter().map(|witness| builder.equal(witness, builder.atom("true"))).collect()
    }

    /// The goal that goes after a body which is known only when it runs, and so has read something
    /// if it has moved on in the input.
    pub fn after_dynamic_body(&self, builder: &ClauseBuilder, from: &Point, to: &Point) -> Node {
        let has_stayed = builder.call("==", vec![from.input.clone(), to.input.clone()]);
        let stay = builder.compound(sym::IF, vec![has_stayed, builder.atom("true")]);
        builder.one_of(vec![stay, builder.all_of(self.goals(builder))])
    }

    pub fn is_outside_groups(&self) -> bool {
        self.witnesses.is_empty() && !self.is_forbidden
    }
}

impl Translator<'_> {
    pub(super) fn any_order(&mut self, items: &[Item], at: Point, goals: &mut Vec<Node>) -> Point {
        let flags: Vec<Node> = items.iter().map(|_| self.builder.fresh_variable()).collect();
        let mut arguments = flags.clone();
        arguments.extend(self.passed_variables(items.iter().map(|item| &item.body)));
        let name = self.builder.fresh_loop_name();
        let call = |builder: &ClauseBuilder, from: &Point, to: &Point| {
            let all = arguments.iter().cloned().chain(difference_lists(from, to));
            builder.compound(name, all.collect())
        };

        let start = self.fresh_point();
        let end = self.fresh_point();
        let mut branches = Vec::new();
        for (index, item) in items.iter().enumerate().filter(|(_, item)| item.may_read()) {
            let mut branch = self.take_flag(&flags[index], item.twin.map(|twin| &flags[twin]));
            let after_item = self.reading_item(&item.body, start.clone(), &mut branch);
            branch.push(call(self.builder, &after_item, &end));
            branches.push(self.builder.all_of(branch));
        }
        branches.push(self.closing(items, &flags, start.clone(), &end));
        let body = if branches.len() > 1 { vec![self.builder.one_of(branches)] } else { branches };
        self.builder.add_clause(call(self.builder, &start, &end), body);

        let after_group = self.fresh_point();
        goals.push(call(self.builder, &at, &after_group));
        after_group
    }

    /// The goals that mark an item as taken, if it is its turn.
    fn take_flag(&self, flag: &Node, twins_flag: Option<&Node>) -> Vec<Node> {
        let builder = &*self.builder;
        let mut goals = vec![builder.call("var", vec![flag.clone()])];
        goals.extend(twins_flag.map(|flag| builder.call("nonvar", vec![flag.clone()])));
        goals.push(builder.equal(flag, builder.atom("true")));
        goals
    }

    /// Adds the goals of an item that has to read something.
    fn reading_item(&mut self, body: &Element, at: Point, goals: &mut Vec<Node>) -> Point {
        let witness = self.builder.fresh_variable();
        self.reading.witnesses.push(witness.clone());
        let end = self.element(body, at, goals);
        self.reading.witnesses.pop();
        goals.push(self.builder.call("nonvar", vec![witness]));
        end
    }

    /// The goal that goes through the items that have not been taken, without reading.
    fn closing(&mut self, items: &[Item], flags: &[Node], mut at: Point, end: &Point) -> Node {
        let silent = Reading { witnesses: Vec::new(), is_forbidden: true };
        let outer = std::mem::replace(&mut self.reading, silent);

        let mut tests = Vec::new();
        let mut goals = Vec::new();
        for (item, flag) in items.iter().zip(flags) {
            let is_taken = self.builder.call("nonvar", vec![flag.clone()]);
            if !item.may_be_silent() {
                tests.push(is_taken);
                continue;
            }
            let next = self.fresh_point();
            let stay = self.goal(&Element::EMPTY, at.clone(), &next);
            let pass = self.goal(&item.body, at, &next);
            let if_taken = self.builder.compound(sym::IF, vec![is_taken, stay]);
            goals.push(self.builder.one_of(vec![if_taken, pass]));
            at = next;
        }
        goals.push(self.goal(&Element::EMPTY, at, end));

        self.reading = outer;
        self.builder.all_of([tests, goals].concat())
    }
}
