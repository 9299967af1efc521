//! Cycles of rules that read no word, which give a sentence infinitely many parses.
//!
//! A *link* is a rule with one of its daughters, if all else in the rule can be empty, so that the
//! mother can cover just the words of that daughter. `a --> b.  b --> opt([x]), a.` has two links,
//! and they form a cycle.
//!
//! A cycle of names is not yet a cycle of categories: `n{bar: 1} --> n{bar: 0}.` cannot apply to
//! its own result. So the links of a cycle are unified end to end, and the last daughter with the
//! first mother.

use rustc_hash::FxHashSet;

use super::reach::CategorySet;
use super::shapes::{Shape, can_hold};
use super::survey::{CategoryGraph, calls, is_own};
use super::warnings::Warnings;
use crate::disjunction::OpenDisjunction;
use crate::grammar::{Grammar, Mode, NonterminalId, Pc, Rule, Step};
use crate::term::{Heap, Term};
use crate::text::Diagnostic;

/// The most links in a cycle that is looked for. The search recurses once for each.
const MAX_PATH_LENGTH: usize = 1000;
/// The most links that are tried among categories that all lead to each other.
const MAX_TRIES: usize = 20_000;
/// The most rules of a cycle that a warning shows.
const MAX_LABELS: usize = 8;

/// Warns of one cycle in each group of categories that all lead to each other.
pub fn rules(grammar: &Grammar, warnings: &mut Warnings) {
    let links = links(grammar);
    let mut graph = CategoryGraph::new(grammar);
    for link in links.iter().flatten() {
        graph.add_edge(link.rule.head, link.daughter);
    }

    warnings.add_each(&mut graph.cyclic_components().iter().map(|members| {
        let cycle = Search::new(grammar, &links, members).find_cycle()?;
        Some(warning(grammar, &cycle))
    }));
}

fn warning(grammar: &Grammar, cycle: &[&Rule]) -> Diagnostic {
    let round = cycle.iter().chain(cycle.first());
    let names: Vec<&str> = round.map(|rule| grammar.nonterminal(rule.head).name.name()).collect();
    let mut warning =
        Diagnostic::warning(format!("the cycle {} reads no word", names.join(" --> ")));
    for rule in cycle.iter().take(MAX_LABELS) {
        warning = warning.label(grammar.sources.place(rule.span), "part of the cycle");
    }
    warning.hint(
        "it gives infinitely many parses; \
         remove one of these rules, or tell its mother from its daughter by a feature",
    )
}

/// A rule, and a daughter that can cover all the words that the rule does.
#[derive(Clone, Copy)]
struct Link<'a> {
    rule: &'a Rule,
    /// The step that reads the daughter.
    call: Pc,
    /// Which of the rule's daughters it is, from 0.
    index: usize,
    daughter: NonterminalId,
}

/// For each nonterminal, the links whose mother it is.
fn links(grammar: &Grammar) -> Vec<Vec<Link<'_>>> {
    let nullable = surely_nullable(grammar);
    let mut links = vec![Vec::new(); grammar.nonterminals.len()];
    for rule in grammar.rules.iter().filter(|rule| is_predictable(grammar, rule)) {
        for (index, (call, category)) in calls(grammar, rule).enumerate() {
            if can_skip(grammar, rule.start, call, &nullable)
                && can_skip(grammar, call.next(), rule.last_step(), &nullable)
            {
                let link = Link { rule, call, index, daughter: category.nonterminal };
                links[rule.head.index()].push(link);
            }
        }
    }
    links
}

/// Whether a rule's steps tell when it applies. A goal may well end a cycle, and a pushback changes
/// the input.
fn is_predictable(grammar: &Grammar, rule: &Rule) -> bool {
    grammar.nonterminal(rule.head).mode != Mode::Procedural
        && grammar.steps(rule).all(|(_, step)| match step {
            Step::Finish(finish) => finish.pushback.is_empty(),
            Step::Goal(_) | Step::Entry { .. } => false,
            _ => true,
        })
}

/// The categories that are sure to be able to read no word. The parser's own set errs the other
/// way.
fn surely_nullable(grammar: &Grammar) -> CategorySet {
    let callers = grammar.callers();
    let mut nullable = CategorySet::empty(grammar);
    let mut todo: Vec<&Rule> = grammar.rules.iter().collect();
    while let Some(rule) = todo.pop() {
        if !nullable.contains(rule.head)
            && is_predictable(grammar, rule)
            && can_skip(grammar, rule.start, rule.last_step(), &nullable)
        {
            nullable.insert(rule.head);
            todo.extend(&callers[rule.head.index()]);
        }
    }
    nullable
}

/// Whether there is a way from the step `from` to the step `to` that surely reads no word.
fn can_skip(grammar: &Grammar, from: Pc, to: Pc, nullable: &CategorySet) -> bool {
    let mut todo = vec![from];
    let mut seen = FxHashSet::default();
    while let Some(pc) = todo.pop() {
        if pc == to {
            return true;
        }
        let step = grammar.step(pc);
        let can_pass = match step {
            // A call with arguments or features may clash with the empty phrase.
            Step::Call(category) => category.is_bare() && nullable.contains(category.nonterminal),
            _ => !step.reads_word(),
        };
        if !can_pass {
            continue;
        }
        for next in step.successors(pc) {
            if seen.insert(next) {
                todo.push(next);
            }
        }
    }
    false
}

/// Some links that have been unified end to end.
struct Chain {
    /// The mother of the first link.
    top: Term,
    /// The daughter of the last link.
    bottom: Term,
    open: Vec<OpenDisjunction>,
}

/// A depth-first search for links that lead from a category down to one that unifies with it.
struct Search<'a> {
    grammar: &'a Grammar,
    links: &'a [Vec<Link<'a>>],
    /// The categories that the search keeps to, sorted.
    members: &'a [NonterminalId],
    heap: Heap,
    /// The rules of the links that are being followed.
    path: Vec<&'a Rule>,
    /// The calls of the links that have been followed from the present first link.
    seen: FxHashSet<Pc>,
    tries_left: usize,
}

impl<'a> Search<'a> {
    fn new(
        grammar: &'a Grammar,
        links: &'a [Vec<Link<'a>>],
        members: &'a [NonterminalId],
    ) -> Search<'a> {
        Search {
            grammar,
            links,
            members,
            heap: grammar.new_heap(),
            path: Vec::new(),
            seen: FxHashSet::default(),
            tries_left: MAX_TRIES,
        }
    }

    /// The rules of a cycle that begins with one of the grammar's own.
    fn find_cycle(mut self) -> Option<Vec<&'a Rule>> {
        for member in self.members {
            for &link in &self.links[member.index()] {
                if !is_own(self.grammar, link.rule.span) {
                    continue;
                }
                self.seen.clear();
                if self.follow(link, None) {
                    return Some(self.path);
                }
            }
        }
        None
    }

    /// Returns whether `link`, put below the chain so far, leads to a cycle. If so, `path` is that
    /// cycle. If not, the path and the heap are as they were.
    fn follow(&mut self, link: Link<'a>, above: Option<&Chain>) -> bool {
        let is_member = self.members.binary_search(&link.daughter).is_ok();
        if !is_member || self.tries_left == 0 || self.path.len() == MAX_PATH_LENGTH {
            return false;
        }
        self.tries_left -= 1;

        let snapshot = self.heap.snapshot();
        self.path.push(link.rule);
        if let Some(chain) = self.extend(above, link) {
            if link.daughter == self.path[0].head && self.closes(&chain) {
                return true;
            }
            for &next in &self.links[link.daughter.index()] {
                if self.follow(next, Some(&chain)) {
                    return true;
                }
            }
        }
        self.path.pop();
        self.heap.rollback(snapshot);
        false
    }

    /// The chain with one more link, unless that clashes with it or has been followed before.
    fn extend(&mut self, above: Option<&Chain>, link: Link) -> Option<Chain> {
        let shape = Shape::of(self.grammar, link.rule, &mut self.heap).ok()?;
        // The equations of a rule with forks are not known, so it must have no variables.
        if !shape.is_straight && !link.rule.slots.is_empty() {
            return None;
        }

        let mother = shape.mother().term;
        let bottom = shape.daughters[link.index].term;
        let mut chain = Chain { top: mother, bottom, open: shape.open };
        if let Some(above) = above {
            if !self.heap.unify(above.bottom, mother) {
                return None;
            }
            chain.top = above.top;
            chain.open = [&above.open[..], &chain.open].concat();
        }

        let is_new = self.seen.insert(link.call);
        is_new.then_some(chain)
    }

    /// Whether the two ends of a chain can be the same category. The heap is left as it was.
    fn closes(&mut self, chain: &Chain) -> bool {
        let snapshot = self.heap.snapshot();
        let unifies = self.heap.unify(chain.top, chain.bottom);
        let closes = unifies && can_hold(self.grammar, &mut self.heap, &chain.open);
        self.heap.rollback(snapshot);
        closes
    }
}
