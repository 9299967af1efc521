//! Translates the parts of a body that call something: a category, or a body that is known only
//! when it runs.
//!
//! Most categories become a call of the daughter's predicate, and nothing more. Two kinds go through
//! `prelude/attempts.pl` instead: the call of a left-recursive nonterminal, which has to be watched,
//! and any call that is made under the chart's guidance.

use super::builder::ClauseBuilder;
use super::form::{Form, is_watched};
use super::rule::{Point, Translator, difference_lists, stays_the_same};
use crate::grammar::compile::element::WrittenCategory;
use crate::grammar::{Mode, Nonterminal, NonterminalId, Pc};
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, sym};

/// A category, taken apart.
pub(super) struct CategoryParts {
    pub nonterminal: NonterminalId,
    /// Its arguments, and then its feature structure if its nonterminal has any.
    pub parts: Vec<Node>,
}

/// One call of a daughter.
struct Site<'a> {
    id: NonterminalId,
    nonterminal: &'a Nonterminal,
    form: Form,
    parts: Vec<Node>,
    /// The two ends of the lists that the daughter is given.
    from: Point,
    to: Point,
}

/// The term that tells the prelude whether a nonterminal may be run twice, and whether it can reach
/// left recursion.
pub fn how(builder: &ClauseBuilder, nonterminal: &Nonterminal) -> Node {
    let is_ordered = nonterminal.mode == Mode::Procedural || nonterminal.reaches.effects;
    let purity = if is_ordered { "ordered" } else { "pure" };
    let termination = if nonterminal.reaches.left_recursion { "may_loop" } else { "ends" };
    builder.call("how", vec![builder.atom(purity), builder.atom(termination)])
}

impl Translator<'_> {
    /// Takes a category apart. If a variable names its structure, adds that equation to `goals`.
    pub(super) fn category(
        &self,
        written: &WrittenCategory,
        goals: &mut Vec<Node>,
    ) -> Option<CategoryParts> {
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
        Some(CategoryParts { nonterminal, parts })
    }

    pub(super) fn call(
        &mut self,
        written: &WrittenCategory,
        at: Point,
        end: Point,
        goals: &mut Vec<Node>,
    ) -> Point {
        let Some(CategoryParts { nonterminal: id, mut parts }) = self.category(written, goals)
        else {
            return at;
        };
        let nonterminal = self.grammar.nonterminal(id);
        let is_recorded = self.form == Form::Recorded;
        let form = match self.form {
            Form::Direct | Form::Extended => Form::plain(self.grammar, nonterminal),
            Form::Shown => Form::Direct,
            Form::Recorded => Form::Recorded,
        };
        let is_watched = form.has_room() && is_watched(nonterminal);
        if is_recorded || is_watched {
            parts = parts.into_iter().map(|part| self.repeatable(part, goals)).collect();
        }

        let mut site = Site { id, nonterminal, form, parts, from: at, to: end.clone() };
        self.give_derivation(&mut site, goals);
        let pc = self.call_steps.get(&std::ptr::from_ref(written)).copied().unwrap_or_default();
        goals.push(if is_watched {
            self.watched_call(&site, pc)
        } else if is_recorded && self.head.mode != Mode::Procedural {
            self.guided_call(&site, pc)
        } else {
            self.simple_call(&site)
        });
        end
    }

    /// Says what the daughter adds to the mother's list, and leaves the daughter's own list in the
    /// site. All this comes before the call, so that it can be a last call.
    fn give_derivation(&mut self, site: &mut Site, goals: &mut Vec<Node>) {
        if site.form == Form::Extended && site.nonterminal.reaches.deferred_goals {
            return;
        }

        let mut own = self.builder.anything();
        if let (Some(before), Some(after)) = (&site.from.derivation, &site.to.derivation) {
            let mut items = after.clone();
            if site.form == Form::Recorded {
                own = self.builder.fresh_variable();
                let id = self.builder.integer(site.id.index());
                let node = vec![id, self.category_term(site), own.clone()];
                let node = self.builder.compound(sym::NODE, node);
                items = self.builder.list_before(vec![node], after);
            }
            goals.push(self.builder.equal(before, items));
        }

        let has_list = site.form.has_room();
        site.from.derivation = has_list.then_some(own);
        site.to.derivation = has_list.then(|| self.builder.list(Vec::new()));
    }

    fn category_term(&self, site: &Site) -> Node {
        self.builder.compound(site.nonterminal.name, site.parts.clone())
    }

    fn simple_call(&self, site: &Site) -> Node {
        let mut arguments = site.parts.clone();
        if site.form.has_room() {
            arguments.push(self.builder.list(Vec::new()));
        }
        arguments.extend(difference_lists(&site.from, &site.to));
        self.builder.compound(site.form.predicate(site.nonterminal), arguments)
    }

    /// `( Context == [] -> Call ; '$daughter'(...) )`
    fn guided_call(&self, site: &Site, pc: Pc) -> Node {
        let builder = &*self.builder;
        let is_free = builder.call("==", vec![self.context_term(), builder.list(Vec::new())]);
        let if_free = builder.compound(sym::IF, vec![is_free, self.simple_call(site)]);
        builder.one_of(vec![if_free, self.through_prelude("$daughter", site, pc, None)])
    }

    fn watched_call(&self, site: &Site, pc: Pc) -> Node {
        let left_call = self.head.left_calls.iter().find(|call| call.pc == pc);
        let Some(left_call) = left_call.filter(|_| self.context.is_some() && is_watched(self.head))
        else {
            let how = how(self.builder, site.nonterminal);
            return self.through_prelude("$enter_cycle", site, pc, Some(how));
        };

        let mut steady = site.parts.clone();
        for &index in &left_call.growing_parts {
            steady[index] = self.builder.list(Vec::new());
        }
        let key = self.builder.compound(site.nonterminal.name, steady);
        self.through_prelude("$left_call", site, pc, Some(key))
    }

    /// `name(Context, Pc, Extra, call(Id, Category, Closure, Form, K0, K), S0, S)`
    fn through_prelude(&self, name: &str, site: &Site, pc: Pc, extra: Option<Node>) -> Node {
        let builder = &*self.builder;
        let mut call = vec![
            builder.integer(site.id.index()),
            self.category_term(site),
            builder.compound(site.form.predicate(site.nonterminal), site.parts.clone()),
            builder.atom(site.form.name()),
        ];
        call.extend(site.from.derivation.iter().chain(&site.to.derivation).cloned());

        let mut arguments = vec![self.context_term(), builder.integer(pc.index())];
        arguments.extend(extra);
        arguments.push(builder.compound(sym::CALL, call));
        arguments.extend([site.from.input.clone(), site.to.input.clone()]);
        builder.call(name, arguments)
    }

    fn context_term(&self) -> Node {
        self.context.clone().unwrap_or_else(|| self.builder.list(Vec::new()))
    }

    /// A node that stands for the same term wherever it is written. That of a compound would not,
    /// if it has an anonymous variable or a feature structure in it.
    pub(super) fn repeatable(&mut self, node: Node, goals: &mut Vec<Node>) -> Node {
        if stays_the_same(&node) {
            return node;
        }
        let variable = self.builder.fresh_variable();
        goals.push(self.builder.equal(&variable, node));
        variable
    }

    /// A body that is known only when it runs is translated by `phrase.pl`. A Prolog program's
    /// clauses, which `clause/2` shows, do that by the library's own predicates.
    pub(super) fn dynamic_body(&self, body: &Node, at: &Point, end: &Point) -> Node {
        let builder = &*self.builder;
        if at.derivation.is_none() && self.grammar.dialect.prolog {
            let lists = difference_lists(at, end);
            if let Kind::Compound(sym::CALL, arguments) = &body.kind {
                return builder.compound(sym::CALL, [arguments.clone(), lists].concat());
            }
            if !self.grammar.clauses.user_defines(Symbol::new("call_dcg"), 3) {
                return builder.call("call_dcg", [vec![body.clone()], lists].concat());
            }
        }

        let wanted = if self.form == Form::Recorded { Form::Recorded } else { Form::Extended };
        let mut arguments = vec![body.clone(), builder.atom(wanted.name())];
        if at.derivation.is_none() {
            arguments.extend([builder.anything(), builder.anything()]);
        }
        arguments.extend(difference_lists(at, end));
        builder.call("$body", arguments)
    }
}
