//! From equations and disjunctions as they are written to descriptions.
//!
//! A description is Kasper's representation: a definite part, and the disjunctions that are open in
//! it. Equations are solved at once, on a heap. Each disjunct is solved by itself, and what all the
//! disjuncts of a disjunction agree on is moved into the definite part. So
//! `(A = {num: sg, per: 3} | A = {num: pl, per: 3})` becomes `A = {num: N, per: 3}` with the
//! disjunction `(N = sg | N = pl)`.

use rustc_hash::FxHashSet;

use super::element::WrittenCategory;
use super::fault::Fault;
use super::pool::Pool;
use super::variables::Occurrences;
use super::weight::{Shares, preference};
use crate::disjunction::{
    Case, Checker, Description, Disjunct, Disjunction, Factored, OpenDisjunction, factor,
};
use crate::syntax::expand::Slots;
use crate::syntax::{Kind, Node};
use crate::term::{Heap, Symbol, Tag, Term, sym};
use crate::text::{Budget, Diagnostic, Limits, Offset, Place, Span};

/// The effort that may go into showing that a statement's disjunctions contradict each other. Where
/// that is not enough, the parser will meet the question again.
const MAX_CONSISTENCY_INFERENCES: u64 = 1_000_000;

/// Makes the descriptions of one grammar.
#[derive(Default)]
pub struct Describer {
    pub pool: Pool,
    /// The places of the disjuncts that can never hold, each of which is to get a warning.
    pub dead_disjuncts: Vec<Span>,
    /// The heap and the slots are cleared for each statement, and kept for their memory.
    heap: Heap,
    slots: Slots,
}

/// Terms on the describer's heap, and the disjunctions that are open in them. They are valid until
/// something else is described.
pub struct Described {
    pub terms: Vec<Term>,
    open: Vec<OpenDisjunction>,
}

impl Describer {
    /// Describes on a heap that has the grammar's types.
    pub fn use_heap(&mut self, heap: Heap) {
        self.heap = heap;
    }

    /// The limit that a type's constraint has reached since the last call, if any has.
    pub fn take_endless_constraint(&mut self) -> Option<Diagnostic> {
        let limit = self.heap.endless_constraint();
        self.heap.take_unfinished();
        limit
    }

    /// Describes a category's arguments and then its feature structure, under `constraints`.
    /// Returns `None` if these contradict each other.
    ///
    /// `occurrences` has the variables of the statement. Its disjunctions are added to
    /// `disjunctions`.
    pub fn category(
        &mut self,
        category: &WrittenCategory,
        constraints: &[&Node],
        occurrences: &Occurrences,
        disjunctions: &mut Vec<Disjunction>,
    ) -> Result<Option<Described>, Fault> {
        let mut solver = self.begin(occurrences, disjunctions);
        let mut branch = Branch::default();

        let mut terms = Vec::new();
        for argument in &category.arguments {
            terms.push(solver.build(argument, &mut branch));
        }
        let structure = match &category.features {
            Some(features) => solver.build(features, &mut branch),
            None => solver.heap.new_structure([]),
        };
        terms.push(structure);
        if let Some(whole) = &category.whole {
            let whole = solver.build(whole, &mut branch);
            if !solver.heap.unify(whole, structure) {
                return Ok(None);
            }
        }

        for constraint in constraints {
            if !solver.assume(constraint, &mut branch)? {
                return Ok(None);
            }
        }
        if !solver.check_consistency(&branch.open) {
            return Ok(None);
        }
        Ok(Some(Described { terms, open: branch.open }))
    }

    /// As `category`, where the category and `constraints` are the whole statement.
    pub fn lone_category(
        &mut self,
        category: &WrittenCategory,
        constraints: &[Node],
        disjunctions: &mut Vec<Disjunction>,
    ) -> Result<Option<Described>, Fault> {
        let mut occurrences = Occurrences::default();
        category.count_variables(&mut occurrences);
        for constraint in constraints {
            occurrences.add(constraint);
        }
        let constraints: Vec<&Node> = constraints.iter().collect();
        self.category(category, &constraints, &occurrences, disjunctions)
    }

    /// Describes a category of `arity` arguments about which nothing is said.
    pub fn blank_category(&mut self, arity: usize) -> Described {
        let mut terms = Vec::new();
        for _ in 0..arity {
            terms.push(self.heap.new_variable());
        }
        terms.push(self.heap.new_structure([]));
        Described { terms, open: Vec::new() }
    }

    /// Describes what one constraint of a rule says of `variables`. Returns `None` if its definite
    /// part contradicts itself.
    pub fn constraint(
        &mut self,
        constraint: &Node,
        variables: &[Symbol],
        occurrences: &Occurrences,
        disjunctions: &mut Vec<Disjunction>,
    ) -> Result<Option<Described>, Fault> {
        let mut solver = self.begin(occurrences, disjunctions);
        let mut branch = Branch::default();
        if !solver.assume(constraint, &mut branch)? {
            return Ok(None);
        }
        let terms = solver.values(variables, &mut branch);
        Ok(Some(Described { terms, open: branch.open }))
    }

    /// Copies what was described last off the heap.
    pub fn capture(&mut self, described: &Described) -> Description {
        let description = Description::capture(&mut self.heap, &described.terms, &described.open);
        self.pool.share(description)
    }

    fn begin<'a>(
        &'a mut self,
        occurrences: &'a Occurrences,
        disjunctions: &'a mut Vec<Disjunction>,
    ) -> Solver<'a> {
        let Describer { pool, dead_disjuncts, heap, slots } = self;
        heap.clear();
        slots.clear();
        Solver { pool, dead_disjuncts, heap, slots, occurrences, disjunctions }
    }
}

/// Solves the constraints of one statement.
struct Solver<'a> {
    pool: &'a mut Pool,
    dead_disjuncts: &'a mut Vec<Span>,
    heap: &'a mut Heap,
    slots: &'a mut Slots,
    occurrences: &'a Occurrences,
    disjunctions: &'a mut Vec<Disjunction>,
}

/// What is known at the top of a statement, or inside one disjunct. Each branch has its own copies
/// of the variables, so solving one disjunct does not disturb another.
#[derive(Default)]
struct Branch {
    /// The value of each slot.
    values: Vec<Term>,
    open: Vec<OpenDisjunction>,
}

/// A disjunct that can hold, as it was written.
struct LiveDisjunct {
    span: Span,
    preference: f64,
}

impl Solver<'_> {
    fn build(&mut self, node: &Node, branch: &mut Branch) -> Term {
        let pattern = self.slots.pattern(node);
        branch.values.resize(self.slots.names.len(), Term::UNSET);
        pattern.build(self.heap, &mut branch.values)
    }

    fn value(&mut self, variable: Symbol, branch: &mut Branch) -> Term {
        self.build(&Node { span: Span::default(), kind: Kind::Variable(variable) }, branch)
    }

    fn values(&mut self, variables: &[Symbol], branch: &mut Branch) -> Vec<Term> {
        variables.iter().map(|&variable| self.value(variable, branch)).collect()
    }

    /// Solves a constraint as far as it is definite, and leaves the rest open in `branch`. Returns
    /// whether the definite part can hold.
    fn assume(&mut self, constraint: &Node, branch: &mut Branch) -> Result<bool, Fault> {
        match &constraint.kind {
            Kind::Chain(sym::BAR, _) => self.assume_disjunction(constraint, branch),
            Kind::Chain(_, parts) => {
                for part in parts {
                    if !self.assume(part, branch)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            Kind::Compound(sym::WEIGHT, _) => {
                let hint = "a preference chooses among alternatives, as in (sg @ 3 | pl @ 1)";
                Err(Fault::new(constraint.span, "this preference has no alternative", hint))
            }
            Kind::Compound(sym::EXCLUDE, _) => {
                let exclusion = self.build(constraint, branch);
                branch.open.push(OpenDisjunction::waiting(exclusion));
                Ok(true)
            }
            Kind::Compound(sym::HAS_TYPE, parts) => {
                let term = self.build(&parts[0], branch);
                let name = self.build(&parts[1], branch);
                Ok(self.heap.unify_with_type(term, name))
            }
            Kind::Compound(_, sides) => {
                let left = self.build(&sides[0], branch);
                let right = self.build(&sides[1], branch);
                Ok(self.heap.unify(left, right))
            }
            _ => Ok(true),
        }
    }

    fn assume_disjunction(&mut self, node: &Node, branch: &mut Branch) -> Result<bool, Fault> {
        let shared = Occurrences::of(node).shared_with_rest(self.occurrences);

        let mut preferences = Vec::new();
        let mut live = Vec::new();
        let mut cases = Vec::new();
        for disjunct in node.operands(sym::BAR) {
            let (constraint, preference) = match disjunct.callable() {
                Some((sym::WEIGHT, [constraint, weight])) => (constraint, preference(weight)?),
                _ => (disjunct, 1.0),
            };
            preferences.push(preference);
            if let Some(case) = self.solve_disjunct(constraint, &shared)? {
                cases.push(case);
                live.push(LiveDisjunct { span: disjunct.span, preference });
            } else {
                self.dead_disjuncts.push(disjunct.span);
            }
        }
        if cases.is_empty() {
            return Ok(false);
        }

        let Factored { common, arguments, descriptions } = factor(self.heap, &cases);
        for (&variable, common) in shared.iter().zip(common) {
            let outer = self.value(variable, branch);
            if !self.heap.unify(outer, common) {
                return Ok(false);
            }
        }

        let shares = Shares::new(&preferences);
        let even_share = 1.0 / preferences.len() as f64;
        let mut disjuncts = Vec::new();
        for (written, description) in live.into_iter().zip(descriptions) {
            disjuncts.push(Disjunct {
                offset: Offset::of(written.span, node.span),
                log_preference: shares.of(written.preference).unwrap_or(even_share).ln(),
                description: self.pool.share(description),
                implies: Box::default(),
            });
        }
        let id = self.pool.add_disjunction(self.disjunctions, node.span, None, &mut disjuncts);
        branch.open.push(OpenDisjunction::new(id, arguments));
        Ok(true)
    }

    /// Works out what a disjunct says of the `shared` variables. Returns `None` if it cannot hold.
    fn solve_disjunct(
        &mut self,
        disjunct: &Node,
        shared: &[Symbol],
    ) -> Result<Option<Case>, Fault> {
        let mut branch = Branch::default();
        if !self.assume(disjunct, &mut branch)? {
            return Ok(None);
        }
        if !self.check_consistency(&branch.open) {
            return Ok(None);
        }
        let terms = self.values(shared, &mut branch);
        Ok(Some(Case { terms: terms.into(), open: branch.open }))
    }

    /// Returns whether some choice of disjuncts may be consistent, and notes the disjuncts that no
    /// such choice has.
    fn check_consistency(&mut self, open: &[OpenDisjunction]) -> bool {
        if self.are_independent(open) {
            return true;
        }

        let limits = Limits { inferences: MAX_CONSISTENCY_INFERENCES, ..Limits::default() };
        let mut budget = Budget::start(&limits);
        match Checker::new(self.disjunctions, &[], &mut budget).dead_disjuncts(self.heap, open) {
            Ok(Some(dead)) => {
                self.dead_disjuncts.extend(dead);
                true
            }
            Ok(None) => false,
            Err(_) => true,
        }
    }

    /// Whether the arguments of the disjunctions are all different variables, so that nothing can
    /// clash.
    fn are_independent(&self, open: &[OpenDisjunction]) -> bool {
        let mut seen = FxHashSet::default();
        for &argument in open.iter().flat_map(|open| self.heap.arguments(open.arguments)) {
            let argument = self.heap.dereference(argument);
            let is_new = seen.insert(argument);
            if !is_new || !argument.is(Tag::Variable) {
                return false;
            }
        }
        true
    }
}

/// The warning for a disjunct that can never hold.
pub fn never_holds(place: Place) -> Diagnostic {
    Diagnostic::warning("this disjunct can never hold")
        .label(place, "it contradicts the rest")
        .hint("correct it, or leave it out")
}
