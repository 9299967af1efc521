//! Cycles of rules that read no word, which give a sentence infinitely many parses.

use rustc_hash::FxHashSet;

use super::shapes::{Shape, can_hold};
use super::{Linter, calls, cyclic_components};
use crate::disjunction::OpenDisjunction;
use crate::grammar::{Grammar, Mode, NonterminalId, Pc, Rule, Step};
use crate::term::{Heap, Term};
use crate::text::Diagnostic;

const MAX_LENGTH: usize = 1000;
/// Rules tried in one component.
const MAX_TRIES: usize = 20_000;

/// A rule, and which of its daughters can cover all that the rule does.
type Link<'a> = (&'a Rule, usize, NonterminalId);

/// A goal may well end a cycle, and a pending symbol changes the input.
fn is_plain(grammar: &Grammar, rule: &Rule) -> bool {
    grammar.nonterminal(rule.head).mode != Mode::Procedural
        && grammar.steps(rule).all(|(_, step)| match step {
            Step::Finish(finish) => finish.pending.is_empty(),
            step => !matches!(step, Step::Goal(_) | Step::Entry { .. }),
        })
}

/// Whether there is a way from step `from` to step `to` over calls that can surely be empty.
fn is_free(grammar: &Grammar, (from, to): (Pc, Pc), is_empty: &[bool]) -> bool {
    let (mut todo, mut seen) = (vec![from], FxHashSet::default());
    while let Some(pc) = todo.pop() {
        let passes = match grammar.step(pc) {
            _ if pc == to => return true,
            Step::Call(category) => category.is_bare() && is_empty[category.nonterminal.index()],
            step => !step.reads_word(),
        };
        todo.extend(grammar.step(pc).successors(pc).filter(|&next| passes && seen.insert(next)));
    }
    false
}

/// For each nonterminal, the rules by which it can be just one daughter.
fn links(grammar: &Grammar) -> Vec<Vec<Link<'_>>> {
    let (callers, count) = (grammar.callers(), grammar.nonterminals.len());
    let (mut is_empty, mut links) = (vec![false; count], vec![Vec::new(); count]);
    let rules: Vec<&Rule> = grammar.rules.iter().filter(|rule| is_plain(grammar, rule)).collect();
    let mut todo = rules.clone();
    while let Some(rule) = todo.pop() {
        if !is_empty[rule.head.index()] && is_free(grammar, (rule.start, rule.end - 1), &is_empty) {
            is_empty[rule.head.index()] = true;
            todo.extend(callers[rule.head.index()].iter().filter(|rule| is_plain(grammar, rule)));
        }
    }
    for rule in rules {
        for (index, (pc, category)) in calls(grammar, rule).enumerate() {
            if [(rule.start, pc), (pc + 1, rule.end - 1)]
                .iter()
                .all(|&way| is_free(grammar, way, &is_empty))
            {
                links[rule.head.index()].push((rule, index, category.nonterminal));
            }
        }
    }
    links
}

/// Looks for rules that lead from a category down to one that unifies with it.
struct Search<'a> {
    grammar: &'a Grammar,
    links: &'a [Vec<Link<'a>>],
    members: &'a [NonterminalId],
    heap: Heap,
    path: Vec<&'a Rule>,
    seen: FxHashSet<(Pc, usize)>,
    tries: usize,
}

impl<'a> Search<'a> {
    /// `ends` are the head of the path's first rule and the daughter of its last.
    fn follow(
        &mut self,
        (rule, index, id): Link<'a>,
        ends: Option<(Term, Term)>,
        open: &[OpenDisjunction],
    ) -> bool {
        if self.tries == 0
            || self.path.len() == MAX_LENGTH
            || self.members.binary_search(&id).is_err()
        {
            return false;
        }
        let (grammar, mark) = (self.grammar, self.heap.snapshot());
        self.tries -= 1;
        self.path.push(rule);
        // A branching rule's equations are not known, so it is followed only if it has no variables.
        let shape = Shape::of(grammar, rule, &mut self.heap).ok();
        if let Some(shape) = shape.filter(|shape| shape.is_straight || rule.slots.is_empty())
            && ends.is_none_or(|(_, bottom)| self.heap.unify(bottom, shape.heads[0].1))
            && self.seen.insert((rule.start, index))
        {
            let (top, bottom) =
                (ends.map_or(shape.heads[0].1, |ends| ends.0), shape.daughters[index].1);
            let (open, before) = ([open, &shape.open].concat(), self.heap.snapshot());
            if id == self.path[0].head
                && self.heap.unify(top, bottom)
                && can_hold(grammar, &mut self.heap, &open)
            {
                return true;
            }
            self.heap.rollback(before);
            if self.links[id.index()]
                .iter()
                .any(|&link| self.follow(link, Some((top, bottom)), &open))
            {
                return true;
            }
        }
        self.path.pop();
        self.heap.rollback(mark);
        false
    }
}

impl Linter<'_> {
    pub(super) fn cycles(&mut self) {
        let (grammar, links) = (self.grammar, &links(self.grammar));
        let edges: Vec<(u32, u32)> =
            links.iter().flatten().map(|link| (link.0.head.0, link.2.0)).collect();
        self.warn(cyclic_components(links.len(), &edges), |this, members| {
            let (heap, seen) = (Heap::default(), FxHashSet::default());
            let mut search = Search { grammar, links, members: &members, heap, path: Vec::new(), seen, tries: MAX_TRIES };
            members.iter().flat_map(|id| &links[id.index()]).find(|&&link| {
                search.seen.clear();
                this.is_own(link.0.span) && search.follow(link, None, &[])
            })?;
            let rules = search.path.iter().chain(search.path.first());
            let names: Vec<&str> = rules.map(|rule| grammar.nonterminal(rule.head).name.name()).collect();
            let warning = Diagnostic::warning(format!("the cycle {} reads no word", names.join(" --> ")))
                .hint("it gives infinitely many parses; remove one of these rules, or tell its mother from its daughter by a feature");
            let places = search.path.iter().take(8).map(|rule| this.place(rule.span));
            Some(places.fold(warning, |warning, place| warning.label(place, "part of the cycle")))
        });
    }
}
