//! Translates the parts of a rule that take words off the input, or put them back onto it.
//!
//! Each is an equation between two points of the input. `[the, Word]` is `S0 = [the, Word | S]`, and
//! the same list as pushback is `Rest = [the, Word | S]`.

use super::form::Form;
use super::rule::{Point, Translator};
use crate::grammar::compile::element::{Element, WrittenCategory};
use crate::syntax::{Kind, Node};
use crate::term::sym;

impl Translator<'_> {
    /// Reads some words that unification alone can match.
    pub(super) fn words(
        &mut self,
        mut words: Vec<Node>,
        at: Point,
        end: Point,
        goals: &mut Vec<Node>,
    ) -> Point {
        let mut equations = Vec::new();
        if self.form == Form::Recorded {
            words = words.into_iter().map(|word| self.repeatable(word, &mut equations)).collect();
        }
        goals.push(
            self.builder.equal(&at.input, self.builder.list_before(words.clone(), &end.input)),
        );
        goals.extend(equations);

        let mut reached = Point { input: end.input, ..at };
        for word in words {
            reached = self.record(sym::WORD, vec![word], reached, goals);
        }
        reached
    }

    /// Takes the next word into a variable, and then tests it.
    pub(super) fn tested_word(
        &mut self,
        element: &Element,
        at: Point,
        end: Point,
        goals: &mut Vec<Node>,
    ) -> Point {
        let word = self.builder.fresh_variable();
        let reached = self.words(vec![word.clone()], at, end, goals);

        let builder = &*self.builder;
        match element {
            Element::Unknown(written) => {
                goals.push(builder.call("$is_unknown", vec![word.clone()]));
                goals.push(builder.equal(&word, written.clone()));
            }
            Element::Match(regex, written) => {
                goals.push(builder.equal(&word, written.clone()));
                goals.push(builder.call("$matches", vec![builder.integer(regex.index()), word]));
            }
            // A string matches characters or codes, and generates codes.
            Element::Character(character, _) => {
                let atom = builder.atom(&character.to_string());
                let is_atom = builder.call("==", vec![word.clone(), atom]);
                let if_atom = builder.compound(sym::IF, vec![is_atom, builder.atom("true")]);
                let as_code = builder.equal(&word, builder.integer(*character as usize));
                goals.push(builder.one_of(vec![if_atom, as_code]));
            }
            _ => {}
        }
        reached
    }

    /// Adds the goals by which a type-0 rule puts its further heads in front of what it has left.
    pub(super) fn pushback(
        &mut self,
        elements: &[Element],
        left: Point,
        end: &Point,
        goals: &mut Vec<Node>,
    ) {
        let mut rest = end.input.clone();
        let mut symbols = Vec::new();
        for element in elements {
            match element {
                Element::Word(word) => symbols.push(word.clone()),
                Element::Character(character, _) => {
                    symbols.push(self.builder.integer(*character as usize));
                }
                Element::Call(written) => symbols.extend(self.pushback_category(written, goals)),
                Element::Dynamic(body) => {
                    let from = Point { derivation: None, input: self.builder.fresh_variable() };
                    let to = Point { derivation: None, input: self.builder.fresh_variable() };
                    let before =
                        self.builder.list_before(std::mem::take(&mut symbols), &from.input);
                    goals.push(self.builder.equal(&rest, before));
                    goals.push(self.dynamic_body(body, &from, &to));
                    rest = to.input;
                }
                _ => {}
            }
        }
        goals.push(self.builder.equal(&rest, self.builder.list_before(symbols, &left.input)));

        let lists = vec![end.input.clone(), left.input.clone()];
        let reached = self.record(sym::PENDING, lists, left, goals);
        self.join(Point { input: end.input.clone(), ..reached }, end, goals);
    }

    fn pushback_category(&self, written: &WrittenCategory, goals: &mut Vec<Node>) -> Option<Node> {
        let category = self.category(written, goals)?;
        let id = self.builder.integer(category.nonterminal.index());
        let term = self.builder.compound(written.name, category.parts);
        Some(self.builder.compound(sym::PENDING, vec![id, term]))
    }
}

/// If a body begins with `Input = [Words... | Rest]` and needs `Input` nowhere else, takes that goal
/// out and gives the list. It goes into the head, where the clause can be indexed by it.
pub(super) fn take_first_words(goals: &mut Vec<Node>, input: &Node) -> Option<Node> {
    let (sym::UNIFY, [left, words]) = goals.first()?.callable()? else { return None };
    let mut uses = 0;
    for goal in goals.iter() {
        goal.walk(&mut |node| uses += usize::from(node.variable() == input.variable()));
    }
    if uses > 1 || left.variable() != input.variable() || !matches!(words.kind, Kind::List(..)) {
        return None;
    }
    let words = words.clone();
    goals.remove(0);
    Some(words)
}
