//! Rules that can never apply, and phrases that nothing can use, by unifying what each rule asks
//! for with what the others give. This looks one rule deep, so it misses some and invents none.

use rustc_hash::FxHashSet;

use super::reach::Use;
use super::shapes::{Shape, can_hold};
use super::{Linter, is_defined};
use crate::disjunction::{Constraints, OpenDisjunction};
use crate::grammar::{Grammar, NonterminalId, Rule, never_holds};
use crate::logic::Writer;
use crate::term::{Heap, Stored, Term};
use crate::text::{Diagnostic, Span};

/// Unifications for one question, and for the whole grammar besides a share for each rule.
const MAX_TRIES: usize = 5000;
const MAX_ALL_TRIES: usize = 2_000_000;
const TRIES_FOR_EACH_RULE: usize = 20;
/// A longer rule's daughters are tried only one by one.
const MAX_DAUGHTERS: usize = 16;

/// For each nonterminal, different categories, each with its open disjunctions.
struct Categories {
    lists: Vec<Vec<Stored>>,
    seen: FxHashSet<Stored>,
}

impl Categories {
    fn new(grammar: &Grammar) -> Categories {
        Categories {
            lists: vec![Vec::new(); grammar.nonterminals.len()],
            seen: FxHashSet::default(),
        }
    }

    fn add(
        &mut self,
        heap: &mut Heap,
        id: NonterminalId,
        category: Term,
        open: &[OpenDisjunction],
    ) {
        let open = Constraints::from(open.to_vec()).to_term(heap);
        let stored = heap.store(&[category, open]);
        if !self.seen.contains(&stored) {
            self.lists[id.index()].push(stored.clone());
            self.seen.insert(stored);
        }
    }
}

struct Search<'a> {
    grammar: &'a Grammar,
    heap: Heap,
    tries: usize,
    all_tries: usize,
}

impl Search<'_> {
    /// Whether each wanted category unifies with one of `others`, all at once; also if in doubt.
    fn can_meet(
        &mut self,
        wanted: &[(NonterminalId, Term)],
        open: &[OpenDisjunction],
        others: &Categories,
    ) -> bool {
        self.tries = MAX_TRIES.min(self.all_tries);
        let before = self.tries;
        let can_meet = self.search(wanted, open, others);
        self.all_tries = self.all_tries - (before - self.tries) + TRIES_FOR_EACH_RULE;
        can_meet
    }

    fn search(
        &mut self,
        wanted: &[(NonterminalId, Term)],
        open: &[OpenDisjunction],
        others: &Categories,
    ) -> bool {
        let Some((&(id, category), rest)) = wanted.split_first() else { return true };
        others.lists[id.index()].iter().any(|other| {
            let Some(tries) = self.tries.checked_sub(1) else { return true };
            let (mark, mut all) = (self.heap.snapshot(), Constraints::from(open.to_vec()));
            let roots = self.heap.load_roots(other, 2);
            let (found, its_open) = (roots[0], roots[1]);
            all.add_term(&mut self.heap, its_open);
            self.tries = tries;
            let fits = self.heap.unify(category, found)
                && can_hold(self.grammar, &mut self.heap, &all.open)
                && self.search(rest, &all.open, others);
            self.heap.rollback(mark);
            fits
        })
    }

    fn write(&mut self, id: NonterminalId, category: Term) -> String {
        let written = self.grammar.nonterminal(id).written(&mut self.heap, category);
        let writer = Writer::new(&self.grammar.dialect.operators).max_bytes(100);
        writer.singletons(&self.heap, &[written]).write(&self.heap, written)
    }

    /// The start category and its disjunctions.
    fn start(&mut self) -> Option<(NonterminalId, Term, Vec<OpenDisjunction>, Span)> {
        let (start, mut open) = (self.grammar.start.as_ref()?, Vec::new());
        let nonterminal = self.grammar.nonterminal(start.nonterminal);
        let category = nonterminal.instantiate(&start.description, &mut self.heap, &mut open);
        Some((start.nonterminal, category, open, start.span))
    }
}

/// Whether its categories can clash at all.
fn has_content(grammar: &Grammar, id: NonterminalId) -> bool {
    let nonterminal = grammar.nonterminal(id);
    (nonterminal.has_features || nonterminal.arity > 0)
        && !nonterminal.has_clauses
        && is_defined(grammar, id)
}

impl Linter<'_> {
    pub(super) fn inapplicable(&mut self, used: &Use) {
        let grammar = self.grammar;
        let mut search =
            Search { grammar, heap: Heap::default(), tries: 0, all_tries: MAX_ALL_TRIES };
        let (mut given, mut wanted) = (Categories::new(grammar), Categories::new(grammar));
        for rule in &grammar.rules {
            let heap = &mut search.heap;
            heap.clear();
            let Ok(Shape { heads, daughters, open, .. }) = Shape::of(grammar, rule, heap) else {
                continue;
            };
            heads.into_iter().for_each(|(id, head)| given.add(heap, id, head, &open));
            daughters
                .into_iter()
                .for_each(|(id, daughter, _)| wanted.add(heap, id, daughter, &open));
        }
        if let Some((id, category, open, span)) = search.start() {
            wanted.add(&mut search.heap, id, category, &open);
            if has_content(grammar, id) && !search.can_meet(&[(id, category)], &open, &given) {
                let warning = Diagnostic::warning("no sentence can be of the start category");
                self.warnings.push(self.unmet(warning, id, span));
            }
        }
        let rules: Vec<&Rule> =
            grammar.rules.iter().filter(|rule| self.is_own(rule.span)).collect();
        let mut last = None;
        self.warn(rules, |this, rule| {
            search.heap.clear();
            if last == Some(rule.body_span) {
                return None;
            }
            let shape = match Shape::of(grammar, rule, &mut search.heap) {
                Ok(shape) => shape,
                Err(span) => return Some(this.contradiction(span)),
            };
            let is_followed =
                used.is_reachable[rule.head.index()] && !used.is_named_by_goal[rule.head.index()];
            let warning = this
                .starved(rule, &shape, &mut search, &given)
                .or_else(|| {
                    is_followed.then(|| this.unwanted(rule, &shape, &mut search, &wanted))?
                })
                .or_else(|| this.dead_disjunct(rule, &shape, &mut search.heap))?;
            last = Some(rule.body_span);
            Some(warning)
        });
    }

    fn contradiction(&self, span: Span) -> Diagnostic {
        Diagnostic::warning("this rule can never apply")
            .label(self.place(span), "this contradicts the rest of the rule")
            .hint("to allow either value, write them as (one | other)")
    }

    /// An entry's are found while it is loaded. A template may well say more than one rule needs.
    fn dead_disjunct(&self, rule: &Rule, shape: &Shape, heap: &mut Heap) -> Option<Diagnostic> {
        let dead = (!rule.is_entry).then(|| shape.dead_disjuncts(self.grammar, heap))?;
        let span = dead.into_iter().find(|&span| rule.body_span.contains(span))?;
        Some(never_holds(self.place(span)))
    }

    fn unmet(&self, warning: Diagnostic, id: NonterminalId, span: Span) -> Diagnostic {
        let rules = self.grammar.nonterminal(id).rules.iter().map(|&rule| self.grammar.rule(rule));
        let example =
            rules.map(|rule| self.head_span(rule)).find(|head| head.start_byte != span.start_byte);
        let warning = warning.label(self.place(span), "no rule or entry gives this").hint(format!(
            "correct its values, or add a rule or an entry for such a {}",
            self.name(id)
        ));
        example.into_iter().fold(warning, |warning, head| {
            warning.label(self.place(head), "this, for one, clashes with it")
        })
    }

    /// A daughter that nothing gives, or daughters that cannot agree.
    fn starved(
        &self,
        rule: &Rule,
        shape: &Shape,
        search: &mut Search,
        given: &Categories,
    ) -> Option<Diagnostic> {
        let daughters = shape.daughters.iter().filter(|each| has_content(self.grammar, each.0));
        // Where all its rules contradict themselves, that has been said.
        let daughters = daughters.filter(|each| !given.lists[each.0.index()].is_empty());
        let part = if shape.is_straight { "this rule" } else { "a part of this rule" };
        let warning = Diagnostic::warning(format!("{part} can never apply"));
        for &(id, category, span) in daughters.clone() {
            if !search.can_meet(&[(id, category)], &shape.open, given) {
                return Some(self.unmet(warning, id, span));
            }
        }
        let all: Vec<_> = daughters.map(|each| (each.0, each.1)).collect();
        let is_joint = shape.is_straight && (2..=MAX_DAUGHTERS).contains(&all.len());
        (is_joint && !search.can_meet(&all, &shape.open, given)).then(|| {
            warning
                .label(self.place(rule.body_span), "each of these exists, but none that agree")
                .hint("see whether the variables that they share should be different ones")
        })
    }

    fn unwanted(
        &self,
        rule: &Rule,
        shape: &Shape,
        search: &mut Search,
        wanted: &Categories,
    ) -> Option<Diagnostic> {
        let &(id, head) = shape.heads.first()?;
        let is_asked_for = !wanted.lists[id.index()].is_empty();
        if !is_asked_for
            || !has_content(self.grammar, id)
            || search.can_meet(&[(id, head)], &shape.open, wanted)
        {
            return None;
        }
        let what = if rule.is_entry { "entry" } else { "rule" };
        Some(
            Diagnostic::warning(format!("no parse can use {}", search.write(id, head)))
                .label(self.place(self.head_span(rule)), format!("this {what} gives it"))
                .hint(format!("it clashes wherever {} is asked for; correct its values, or add a rule that takes it", self.name(id))),
        )
    }
}
