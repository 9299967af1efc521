//! Works out which side supplies each port, as a least fixpoint.
//!
//! A clause supplies a port if it writes a term there. It also does if it has a variable there that
//! is looked at, or that gets a value through another port.
//!
//! A variable that stands at a split port is bound to a term of that shape with new variables in
//! it, so that values can go both ways inside it. That only makes the clause more specific: if no
//! unification fails afterwards, none failed before.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::{Clause, Clauses};
use super::ports::{PortId, Ports, Side, State, Supply, Top};
use super::tops::Tops;
use crate::grammar::Position;
use crate::term::{Heap, Tag, Term};
use crate::text::Span;

/// The dereferenced term that a literal has at a one-way port.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    /// The index of the literal in its clause.
    pub literal: usize,
    pub port: PortId,
    pub term: Term,
}

/// The state of the analysis.
pub(super) struct Flow {
    pub clauses: Clauses,
    pub ports: Ports,
    /// For each clause, what it had at one-way ports when it was last scanned.
    pub occurrences: Vec<Vec<Occurrence>>,
    tops: Vec<Tops>,
    /// For each clause, the time at which that scan began.
    scanned_at: Vec<u64>,
    looked_at: LookedAt,
}

/// For each address of the heap, the text that looks at the term there, if any does.
#[derive(Default)]
struct LookedAt {
    causes: Vec<Option<Span>>,
}

impl LookedAt {
    fn cause(&self, term: Term) -> Option<Span> {
        if term.is_pointer() { *self.causes.get(term.payload())? } else { None }
    }

    /// Notes that something looks at a term, and so at all that is in it.
    fn add(&mut self, heap: &Heap, term: Term, cause: Span) {
        let mut term = heap.dereference(term);
        let mut todo = Vec::new();
        loop {
            if term.is_pointer() && self.cause(term).is_none() {
                if self.causes.len() <= term.payload() {
                    self.causes.resize(heap.size(), None);
                }
                self.causes[term.payload()] = Some(cause);
                todo.extend(heap.parts(term).filter(|part| part.is_pointer()));
            }
            let Some(next) = todo.pop() else { return };
            term = heap.dereference(next);
        }
    }
}

impl Flow {
    pub fn new(clauses: Clauses, mut ports: Ports) -> Flow {
        let mut looked_at = LookedAt::default();
        for &(term, cause) in clauses.list.iter().flat_map(|clause| &clause.looked_at) {
            looked_at.add(&clauses.heap, term, cause);
        }
        let count = clauses.list.len();
        let tops = clauses.list.iter().map(|it| Tops::of(it, &clauses.heap, &mut ports)).collect();
        Flow {
            clauses,
            ports,
            occurrences: vec![Vec::new(); count],
            tops,
            scanned_at: vec![0; count],
            looked_at,
        }
    }

    /// Scans the clauses until nothing changes.
    pub fn settle(&mut self) {
        loop {
            let time = self.ports.time;
            for (index, clause) in self.clauses.list.iter().enumerate() {
                let scanned_at = self.scanned_at[index];
                let tops = &mut self.tops[index];
                if clause.literals.iter().all(|it| self.ports[it.root].changed_at <= scanned_at) {
                    continue;
                }
                self.scanned_at[index] = self.ports.time;
                let mut scan = Scan {
                    clause,
                    tops,
                    heap: &mut self.clauses.heap,
                    ports: &mut self.ports,
                    looked_at: &mut self.looked_at,
                    occurrences: &mut self.occurrences[index],
                    split_parts: Vec::new(),
                };
                scan.match_ports();
                scan.supply();
            }
            if self.ports.time == time {
                return;
            }
        }
    }

    /// The outputs that are passed down to the goals that have these roots.
    pub fn outputs_given_to(&self, goals: &FxHashSet<PortId>) -> impl Iterator<Item = Supplied> {
        let given = move |occurrence: &Occurrence| {
            let port = &self.ports[occurrence.port];
            let is_given =
                goals.contains(&port.root) && port.supplier_of_output() == Some(Side::Caller);
            let origin = port.supply(Side::Caller).filter(|_| is_given)?.origin;
            Some(Supplied { port: occurrence.port, origin })
        };
        self.occurrences.iter().flatten().filter_map(given)
    }

    /// Keeps the outputs that go into a goal that tests something, even if it tests none of them.
    /// Disjunctions are split before such a goal, and reading out finds the case again by all that
    /// the goal saw.
    pub fn keep_outputs_of_testing_goals(&mut self) {
        let given: Vec<Supplied> = self.outputs_given_to(&self.clauses.testing_goals).collect();
        for Supplied { port, origin } in given {
            self.ports.keep(port, origin);
        }
    }
}

/// A port, and the text that supplies it.
pub(super) struct Supplied {
    port: PortId,
    origin: Span,
}

/// One pass over one clause.
struct Scan<'a> {
    clause: &'a Clause,
    tops: &'a mut Tops,
    heap: &'a mut Heap,
    ports: &'a mut Ports,
    looked_at: &'a mut LookedAt,
    occurrences: &'a mut Vec<Occurrence>,
    /// What the literals have at split ports.
    split_parts: Vec<Occurrence>,
}

impl Scan<'_> {
    /// Finds the term at each port. What is bound for one literal shows in the others, so this goes
    /// on until nothing more is bound.
    fn match_ports(&mut self) {
        loop {
            let size = self.heap.size();
            self.occurrences.clear();
            self.split_parts.clear();
            self.drop_kept_tops();
            self.split_parts.extend(&self.tops.own_structures);
            for index in 0..self.tops.parts.len() {
                let Occurrence { literal, port, term } = self.tops.parts[index];
                self.descend(literal, port, term);
            }
            let has_kept = self.keep_unsplittable();
            if self.heap.size() == size && !has_kept {
                return;
            }
        }
    }

    /// Notes that the tops at kept ports are looked at, which is the last that they have to say.
    fn drop_kept_tops(&mut self) {
        let Scan { heap, ports, looked_at, tops, .. } = self;
        let cause = |port: PortId| match ports[port].state {
            State::Kept(cause) => Some(cause),
            State::OneWay | State::Split(_) => None,
        };
        let cause_at = |top: &Occurrence| cause(top.port).or(cause(ports[top.port].parent));
        for list in [&mut tops.own_structures, &mut tops.parts] {
            for top in list.iter() {
                if let Some(cause) = cause_at(top) {
                    looked_at.add(heap, top.term, cause);
                }
            }
            list.retain(|top| cause_at(top).is_none());
        }
    }

    /// This recurses as deep as ports are split, which `ports` limits.
    fn descend(&mut self, literal: usize, port: PortId, term: Term) {
        let mut term = self.heap.dereference(term);
        let top = match self.ports[port].state {
            State::Kept(cause) => return self.looked_at.add(self.heap, term, cause),
            State::OneWay => return self.occurrences.push(Occurrence { literal, port, term }),
            State::Split(top) => top,
        };

        let is_other = !term.is(Tag::Variable) && Top::of(self.heap, term) != top;
        let own_span = self.clause.literals[literal].span;
        if let Some(cause) = self.looked_at.cause(term).or(is_other.then_some(own_span)) {
            self.ports.keep(port, cause);
            return self.looked_at.add(self.heap, term, cause);
        }

        if let Top::Compound(functor) = top {
            if term.is(Tag::Variable) {
                let variables: Vec<Term> =
                    (0..functor.arity()).map(|_| self.heap.new_variable()).collect();
                let compound = self.heap.new_compound(functor.name(), &variables);
                self.heap.bind_unchecked(term, compound);
                term = compound;
            }
            for index in 0..functor.arity() {
                let child = self.ports.child(port, Position::Argument(index));
                self.descend(literal, child, self.heap.argument(term, index));
            }
        } else {
            term = self.widen(port, term);
            for index in 0..self.heap.features(term).len() {
                let [key, value] = self.heap.features(term)[index];
                let child = self.ports.child(port, Position::Feature(key.symbol()));
                self.descend(literal, child, value);
            }
        }
        self.split_parts.push(Occurrence { literal, port, term });
    }

    /// Gives a structure each feature that its port has, since it passes them on to wherever else it
    /// stands.
    fn widen(&mut self, port: PortId, term: Term) -> Term {
        let mut missing = Vec::new();
        for &(position, _) in &self.ports[port].children {
            if let Position::Feature(name) = position
                && self.heap.feature(term, name).is_none()
            {
                missing.push((name, self.heap.new_variable()));
            }
        }
        if !missing.is_empty() || term.is(Tag::Variable) {
            let wider = self.heap.new_structure(missing);
            self.heap.unify(term, wider);
        }
        self.heap.dereference(term)
    }

    /// Keeps the split ports from which the chart could not cut anything out: those whose term is
    /// looked at, and those with a structure that the same literal has twice, since copies of it
    /// would no longer be one. Gives whether there were any.
    fn keep_unsplittable(&mut self) -> bool {
        let time = self.ports.time;
        let mut structures = FxHashSet::default();
        for &Occurrence { literal, port, term } in &self.split_parts {
            let term = self.heap.dereference(term);
            if let Some(cause) = self.looked_at.cause(term) {
                self.ports.keep(port, cause);
            } else if term.is(Tag::Structure) && !structures.insert((literal, term)) {
                self.ports.keep(port, self.clause.literals[literal].span);
            }
        }
        self.ports.time != time
    }

    /// Tells each port what the clause puts there.
    fn supply(&mut self) {
        let sources = Sources::of(self.clause, self.heap, self.ports, self.occurrences);
        for (index, &Occurrence { literal, port, term }) in self.occurrences.iter().enumerate() {
            let literal = &self.clause.literals[literal];
            if let Some(origin) = self.looked_at.cause(term) {
                let supply = Supply { top: Top::Any, origin, is_looked_at: true };
                self.ports.add_supply(port, literal.side, supply);
            } else if !term.is(Tag::Variable) {
                let top = Top::of(self.heap, term);
                let supply = Supply { top, origin: literal.span, is_looked_at: false };
                self.ports.add_supply(port, literal.side, supply);
            } else {
                for source in sources.reaching(term, index) {
                    let side = self.clause.literals[source.literal].side;
                    let Some(mut supply) = self.ports[source.port].supply(side.other()) else {
                        continue;
                    };
                    // A value that only passes through is not this clause's doing.
                    if side == literal.side && !supply.is_looked_at {
                        supply.origin = literal.span;
                    }
                    self.ports.add_supply(port, literal.side, supply);
                }
            }
        }
    }
}

/// The occurrences through which the variables of a clause get values.
pub(super) struct Sources<'a> {
    clause: &'a Clause,
    occurrences: &'a [Occurrence],
    /// The indices of those of each variable.
    by_variable: FxHashMap<Term, Vec<usize>>,
    /// The parts of the values that a loop carries round.
    carried: FxHashSet<Term>,
}

impl<'a> Sources<'a> {
    pub fn of(
        clause: &'a Clause,
        heap: &Heap,
        ports: &Ports,
        occurrences: &'a [Occurrence],
    ) -> Self {
        let mut by_variable = FxHashMap::<Term, Vec<usize>>::default();
        for (index, &Occurrence { literal, port, term }) in occurrences.iter().enumerate() {
            let other_side = clause.literals[literal].side.other();
            if term.is(Tag::Variable) && ports[port].supply(other_side).is_some() {
                by_variable.entry(term).or_default().push(index);
            }
        }
        Sources { clause, occurrences, by_variable, carried: heap.reachable_parts(&clause.carried) }
    }

    /// Those through which `variable` can have got the value that it has at another occurrence.
    pub fn reaching(&self, variable: Term, target: usize) -> impl Iterator<Item = Occurrence> {
        let step_of = |index: usize| self.clause.literals[self.occurrences[index].literal].step;
        let is_carried = self.carried.contains(&variable);
        let reaches = move |&&source: &&usize| {
            if source == target {
                is_carried && self.clause.is_in_loop(step_of(source))
            } else {
                is_carried || self.clause.can_take_both(step_of(source), step_of(target))
            }
        };
        let sources = self.by_variable.get(&variable).into_iter().flatten();
        sources.filter(reaches).map(|&source| self.occurrences[source])
    }
}
