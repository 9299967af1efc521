//! The rules and entries in the form that the analysis reads: terms on a heap, each facing a root.
//!
//! A *literal* is a head, a daughter or a goal. An equation is taken as a call of the fact `X = X`,
//! and a goal as a call of its predicate (see `goals`). Each such call has ports of its own, so one
//! predicate can serve for values of different shapes. The variables of any other step are *looked
//! at*.

mod goals;

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::MAX_NUMBERED_DAUGHTERS;
use super::ports::{PortId, Ports, Side};
use crate::disjunction::Description;
use crate::grammar::{Category, Grammar, Mode, NonterminalId, Pc, Rule, Step, Strict};
use crate::term::{Heap, Pattern, Term, sym};
use crate::text::Span;
use goals::Predicates;

/// The analysis of so few cells takes no time to speak of.
const MAX_SMALL_GRAMMAR_CELLS: usize = 20_000;

/// What a literal calls or defines.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    Category(NonterminalId),
    Equation,
    Predicate,
}

/// A head, a daughter or a goal.
pub(super) struct Literal {
    pub root: PortId,
    /// A compound of its parts.
    pub term: Term,
    pub side: Side,
    pub span: Span,
    pub subject: Subject,
    /// The index of its step in the rule.
    pub step: usize,
}

impl Literal {
    pub fn is_category(&self) -> bool {
        matches!(self.subject, Subject::Category(_))
    }
}

/// A rule, an entry, or a clause of a predicate.
#[derive(Default)]
pub(super) struct Clause {
    pub literals: Vec<Literal>,
    /// The terms that some step looks at, each with that step's span.
    pub looked_at: Vec<(Term, Span)>,
    /// Whether it names the whole structure of some category.
    pub names_structure: bool,
    /// The variables that keep their values from one round of a loop to the next.
    pub carried: Vec<Term>,
    /// The steps of each loop.
    loops: Vec<Range<usize>>,
    /// For each step, the later ones that can follow it. It is empty if there is only one way.
    later_steps: Vec<FxHashSet<usize>>,
}

impl Clause {
    /// Whether two steps can be taken in one application, and in one round of any loop.
    pub fn can_take_both(&self, one: usize, other: usize) -> bool {
        self.later_steps.is_empty()
            || one == other
            || self.later_steps[one.min(other)].contains(&one.max(other))
    }

    pub fn is_in_loop(&self, step: usize) -> bool {
        self.loops.iter().any(|steps| steps.contains(&step))
    }
}

/// All the clauses, and the heap that their terms are on.
#[derive(Default)]
pub(super) struct Clauses {
    pub heap: Heap,
    pub list: Vec<Clause>,
    /// Whether some rule writes a compound or a lambda term in a category.
    has_compounds: bool,
    /// The roots of the goals in the steps that only unify, and of those in the other steps.
    pub pure_goals: FxHashSet<PortId>,
    pub testing_goals: FxHashSet<PortId>,
}

impl Clauses {
    /// Whether it is worth looking for outputs inside the structures that are values. A large grammar
    /// without a single compound passes only categories around there, and that search would take
    /// as long as the rest of loading it.
    pub fn may_have_nested_outputs(&self) -> bool {
        self.heap.size() <= MAX_SMALL_GRAMMAR_CELLS || self.has_compounds
    }

    pub fn of(grammar: &Grammar, ports: &mut Ports) -> Clauses {
        let mut builder = Builder {
            grammar,
            ports,
            clauses: Clauses::default(),
            predicates: None,
            outlines: FxHashMap::default(),
            outline: Vec::new(),
        };
        for rule in &grammar.rules {
            if grammar.nonterminal(rule.head).mode == Mode::Procedural {
                continue;
            }
            match grammar.step(rule.last_step()) {
                Step::Entry { description, .. } => builder.add_entry(rule, description),
                _ => builder.add_rule(rule),
            }
        }
        builder.clauses
    }
}

struct Builder<'a> {
    grammar: &'a Grammar,
    ports: &'a mut Ports,
    clauses: Clauses,
    /// The clauses of the grammar's predicates, once a goal has needed them.
    predicates: Option<Predicates<'a>>,
    /// For each root, what its entries and facts look like without their constants.
    outlines: FxHashMap<PortId, FxHashSet<Vec<Term>>>,
    /// Scratch space for one of those.
    outline: Vec<Term>,
}

impl Builder<'_> {
    fn add_entry(&mut self, rule: &Rule, description: &Description) {
        let nonterminal = self.grammar.nonterminal(rule.head);
        let part_count = nonterminal.arity + usize::from(nonterminal.has_features);
        let root = PortId::of(rule.head);
        self.outline.clear();
        self.outline.push(Term::index(description.disjunctions.len()));
        description.terms.add_outline(&mut self.outline);
        if part_count == 0 || !self.is_new_outline(root) {
            return;
        }

        let heap = &mut self.clauses.heap;
        let mut open = Vec::new();
        let parts = description.instantiate(heap, nonterminal.arity + 1, &mut open).to_vec();
        let term = heap.new_compound(sym::NODE, &parts[..part_count]);
        let span = rule.span;
        let subject = Subject::Category(rule.head);
        self.clauses.list.push(Clause {
            literals: vec![Literal { root, term, side: Side::Rule, span, subject, step: 0 }],
            looked_at: open.iter().map(|open| (open.arguments, span)).collect(),
            ..Clause::default()
        });
    }

    /// Whether `outline` is the first of its kind at a root. No constant matters to the analysis, so
    /// a large lexicon comes to a few clauses.
    fn is_new_outline(&mut self, root: PortId) -> bool {
        let known = self.outlines.entry(root).or_default();
        if known.contains(&self.outline) {
            return false;
        }
        known.insert(self.outline.clone())
    }

    fn add_rule(&mut self, rule: &Rule) {
        let grammar = self.grammar;
        let mut clause = Clause::default();
        let slots = (0..rule.slot_count()).map(|_| self.clauses.heap.new_variable());
        let mut slots: Vec<Term> = slots.collect();
        note_branches(grammar, rule, &slots, &mut clause);

        // A goal's solution is kept with placeholders in it, which have to be told apart later.
        let daughters = grammar.steps(rule).filter(|(_, step)| matches!(step, Step::Call(_)));
        let follows_goals =
            clause.loops.is_empty() && daughters.count() <= usize::from(MAX_NUMBERED_DAUGHTERS);

        for (pc, step) in grammar.steps(rule) {
            let span = grammar.instruction(pc).span;
            let at = At { step: rule.offset_of(pc), span };
            let heap = &mut self.clauses.heap;
            match step {
                Step::Call(daughter) => {
                    self.add_category(daughter, Side::Caller, at, &mut slots, &mut clause);
                }
                Step::Unify(sides) => {
                    let sides = [0, 1].map(|index| sides[index].build(heap, &mut slots));
                    self.add_equation(sides, at, &mut clause);
                }
                Step::Goal(goal) if follows_goals => {
                    let term = goal.term.build(heap, &mut slots);
                    let first = clause.literals.len();
                    self.add_goal(term, at, &mut clause);
                    let roots = clause.literals[first..].iter().map(|call| call.root);
                    if goal.mode_sensitive_slots.is_empty() {
                        self.clauses.pure_goals.extend(roots);
                    } else {
                        self.clauses.testing_goals.extend(roots);
                    }
                }
                Step::Finish(finish) => {
                    let at = At { span: rule.span, ..at };
                    for word in finish.pushback_words() {
                        clause.looked_at.extend(word.slots().map(|slot| (slots[slot], at.span)));
                    }
                    for head in finish.categories() {
                        self.add_category(head, Side::Rule, at, &mut slots, &mut clause);
                        // What is pushed back goes to another rule than the one that called this.
                        if !finish.pushback.is_empty() {
                            self.ports[PortId::of(head.nonterminal)].only_up_because_of =
                                Some(at.span);
                        }
                    }
                }
                _ => step.visit_slots(|slot| clause.looked_at.push((slots[slot], span))),
            }
        }
        self.clauses.list.push(clause);
    }

    fn add_category(
        &mut self,
        category: &Category,
        side: Side,
        At { step, span }: At,
        slots: &mut [Term],
        clause: &mut Clause,
    ) {
        let id = category.nonterminal;
        let heap = &mut self.clauses.heap;
        let root = PortId::of(id);
        let mut patterns = category.arguments.iter().chain(&category.features);
        self.clauses.has_compounds |= patterns.any(Pattern::has_compound);
        clause.names_structure |= category.whole.is_some();
        let Some(built) = Strict(heap).category(category, self.grammar.nonterminal(id), slots)
        else {
            // The rule names structures that clash, perhaps on different ways through it.
            clause.looked_at.extend(slots.iter().map(|&slot| (slot, span)));
            return self.ports.keep(root, span);
        };

        let parts = heap.arguments(built).to_vec();
        if !parts.is_empty() {
            let term = heap.new_compound(sym::NODE, &parts);
            clause.literals.push(Literal {
                root,
                term,
                side,
                span,
                subject: Subject::Category(id),
                step,
            });
        }
    }

    fn add_equation(&mut self, sides: [Term; 2], at: At, clause: &mut Clause) {
        let root = self.add_call(Subject::Equation, &sides, at, clause);
        let heap = &mut self.clauses.heap;
        let both = heap.new_variable();
        let term = heap.new_compound(sym::NODE, &[both, both]);
        let fact = Literal {
            root,
            term,
            side: Side::Rule,
            span: at.span,
            subject: Subject::Equation,
            step: 0,
        };
        self.clauses.list.push(Clause { literals: vec![fact], ..Clause::default() });
    }

    /// Adds a literal that calls a new root, and gives that root.
    fn add_call(
        &mut self,
        subject: Subject,
        arguments: &[Term],
        At { step, span }: At,
        clause: &mut Clause,
    ) -> PortId {
        let root = self.ports.add_root(arguments.len());
        let term = self.clauses.heap.new_compound(sym::NODE, arguments);
        clause.literals.push(Literal { root, term, side: Side::Caller, span, subject, step });
        root
    }
}

/// Where a literal stands in its rule and in the text.
#[derive(Clone, Copy)]
struct At {
    step: usize,
    span: Span,
}

/// Works out which steps of a rule can follow which, and what its loops carry round.
fn note_branches(grammar: &Grammar, rule: &Rule, slots: &[Term], clause: &mut Clause) {
    let branches = |step: &Step| step.branches() || matches!(step, Step::Repeat(_));
    if rule.slots.is_empty() || !grammar.has_step(rule, branches) {
        return;
    }

    clause.later_steps = vec![FxHashSet::default(); rule.steps().len()];
    let steps: Vec<(Pc, &Step)> = grammar.steps(rule).collect();
    for &(pc, step) in steps.iter().rev() {
        let mut later = FxHashSet::default();
        // Going round a loop again is taken as leaving it.
        for next in step.successors(pc).map(|next| rule.offset_of(next.max(pc.next()))) {
            later.extend(&clause.later_steps[next]);
            later.insert(next);
        }
        clause.later_steps[rule.offset_of(pc)] = later;

        let &Step::Repeat(round) = step else { continue };
        let renewed =
            if let Step::Round(renewed) = grammar.step(round) { &renewed[..] } else { &[] };
        clause.loops.push(rule.offset_of(round)..rule.offset_of(pc));
        for inside in round.up_to(pc) {
            grammar.step(inside).visit_slots(|slot| {
                if !renewed.contains(&slot) {
                    clause.carried.push(slots[slot]);
                }
            });
        }
    }
}
