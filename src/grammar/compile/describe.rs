//! From equations and disjunctions as they are written to Kasper's representation.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::element::{Fault, number};
use super::shapes::Shapes;
use super::variables::Occurrences;
use crate::disjunction::{
    Case, Checker, Description, Disjunct, Disjunction, DisjunctionId, Factored, OpenDisjunction,
    factor,
};
use crate::syntax::expand::Slots;
use crate::syntax::{Kind, Node};
use crate::term::{Heap, Stored, Symbol, Tag, Term, sym};
use crate::text::{Budget, Diagnostic, Limits, Offset, Place, Span};

/// Makes the descriptions of one grammar, and shares the equal parts among them.
#[derive(Default)]
pub struct Describer {
    pub heap: Heap,
    /// With their hashes, so that growing the table does not visit them.
    definite_parts: HashTable<(u64, Stored)>,
    shapes: Shapes,
    /// Disjuncts that can never hold.
    pub dead: Vec<Span>,
    /// Empty, and kept for its memory.
    pub spare: Vec<Disjunct>,
}

/// The variables of the statement that is being described.
pub struct Scope<'a> {
    pub slots: &'a mut Slots,
    pub occurrences: &'a Occurrences,
    pub disjunctions: &'a mut Vec<Disjunction>,
}

impl Describer {
    pub fn build(&mut self, node: &Node, scope: &mut Scope, values: &mut Vec<Term>) -> Term {
        let pattern = scope.slots.pattern(node);
        values.resize(scope.slots.names.len(), Term::UNSET);
        pattern.build(&mut self.heap, values)
    }

    pub fn variable(&mut self, name: Symbol, scope: &mut Scope, values: &mut Vec<Term>) -> Term {
        self.build(&Node { span: Span::default(), kind: Kind::Variable(name) }, scope, values)
    }

    /// Solves a constraint as far as it is definite. `false` if that part contradicts itself.
    pub fn assume(
        &mut self,
        goal: &Node,
        scope: &mut Scope,
        values: &mut Vec<Term>,
        open: &mut Vec<OpenDisjunction>,
    ) -> Result<bool, Fault> {
        match &goal.kind {
            Kind::Chain(sym::BAR, disjuncts) => {
                self.describe_disjunction(goal, disjuncts, scope, values, open)
            }
            Kind::Chain(_, goals) => {
                for goal in goals {
                    if !self.assume(goal, scope, values, open)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            Kind::Compound(sym::WEIGHT, _) => {
                let hint = "a preference chooses among alternatives, as in (sg @ 3 | pl @ 1)";
                Err(Fault(goal.span, "this preference has no alternative".into(), hint))
            }
            Kind::Compound(sym::EXCLUDE, _) => {
                open.push(OpenDisjunction::new(
                    DisjunctionId::EXCLUSION,
                    self.build(goal, scope, values),
                ));
                Ok(true)
            }
            Kind::Compound(_, sides) => {
                let (left, right) =
                    (self.build(&sides[0], scope, values), self.build(&sides[1], scope, values));
                Ok(self.heap.unify(left, right))
            }
            _ => Ok(true),
        }
    }

    fn describe_disjunction(
        &mut self,
        whole: &Node,
        disjuncts: &[Node],
        scope: &mut Scope,
        values: &mut Vec<Term>,
        open: &mut Vec<OpenDisjunction>,
    ) -> Result<bool, Fault> {
        let mut inside = Occurrences::default();
        inside.add(whole);
        let (parameters, _) = inside.shared_and_local(scope.occurrences);
        let (mut cases, mut weights, mut all) = (Vec::new(), Vec::new(), Vec::new());
        for disjunct in disjuncts {
            let (goal, weight) = match disjunct.callable() {
                Some((sym::WEIGHT, [goal, weight])) => (goal, preference(weight)?),
                _ => (disjunct, 1.0),
            };
            all.push(weight);
            let (mut own, mut open) = (Vec::new(), Vec::new());
            if self.assume(goal, scope, &mut own, &mut open)?
                && self.is_consistent(&open, scope.disjunctions)
            {
                cases.push(Case {
                    terms: parameters
                        .iter()
                        .map(|&name| self.variable(name, scope, &mut own))
                        .collect(),
                    open,
                });
                weights.push((disjunct.span, weight));
            } else {
                self.dead.push(disjunct.span);
            }
        }
        if cases.is_empty() {
            return Ok(false);
        }
        let Factored { common, arguments, descriptions } = factor(&mut self.heap, &cases);
        for (&name, common) in parameters.iter().zip(common) {
            let outer = self.variable(name, scope, values);
            if !self.heap.unify(outer, common) {
                return Ok(false);
            }
        }
        let share_of = shares(&all);
        let disjunct = |((span, weight), description): ((Span, f64), Description)| {
            let share = share_of(weight).unwrap_or(1.0 / disjuncts.len() as f64);
            Disjunct {
                offset: Offset::of(span, whole.span),
                log_preference: share.ln(),
                description: self.share(description),
                implies: Box::default(),
            }
        };
        let mut disjuncts = weights.into_iter().zip(descriptions).map(disjunct).collect();
        let disjunction =
            self.add_disjunction(scope.disjunctions, whole.span, None, &mut disjuncts);
        open.push(OpenDisjunction::new(disjunction, arguments));
        Ok(true)
    }

    /// Empties `disjuncts` into a new disjunction. Its `shape` is looked for unless it is given.
    pub fn add_disjunction(
        &mut self,
        disjunctions: &mut Vec<Disjunction>,
        span: Span,
        shape: Option<DisjunctionId>,
        disjuncts: &mut Vec<Disjunct>,
    ) -> DisjunctionId {
        let id = DisjunctionId(disjunctions.len() as u32);
        let shape = shape.unwrap_or_else(|| self.shapes.first_like(disjunctions, disjuncts));
        let known =
            disjunctions.get(shape.0 as usize).filter(|first| *first.disjuncts == **disjuncts);
        let own = disjuncts.drain(..);
        let disjuncts = known.map_or_else(|| own.collect(), |first| first.disjuncts.clone());
        disjunctions.push(Disjunction { span, shape, disjuncts });
        id
    }

    pub fn capture(&mut self, terms: &[Term], open: &[OpenDisjunction]) -> Description {
        let description = Description::capture(&mut self.heap, terms, open);
        self.share(description)
    }

    pub fn share(&mut self, mut description: Description) -> Description {
        if description.terms.size() == 1 {
            return description;
        }
        let hash = FxBuildHasher.hash_one(&description.terms);
        let is_same = |known: &(u64, Stored)| known.0 == hash && known.1 == description.terms;
        let entry = self.definite_parts.entry(hash, is_same, |known| known.0);
        description.terms = entry.or_insert((hash, description.terms)).get().1.clone();
        description
    }

    /// Whether some choice of disjuncts is consistent. Notes those that no such choice has.
    pub fn is_consistent(
        &mut self,
        open: &[OpenDisjunction],
        disjunctions: &[Disjunction],
    ) -> bool {
        let mut seen = FxHashSet::default();
        let mut arguments = open
            .iter()
            .flat_map(|open| self.heap.arguments(open.arguments))
            .map(|&term| self.heap.dereference(term));
        if arguments.all(|term| term.is(Tag::Variable) && seen.insert(term)) {
            return true;
        }
        // Where the question is too hard to settle here, the parser will meet it again.
        let mut budget = Budget::start(&Limits { inferences: 1_000_000, ..Limits::default() });
        let dead =
            Checker::new(disjunctions, &[], &mut budget).dead_disjuncts(&mut self.heap, open);
        self.dead.extend(dead.iter().flatten().flatten());
        dead != Ok(None)
    }
}

/// The warning for a dead disjunct.
pub fn never_holds(place: Place) -> Diagnostic {
    Diagnostic::warning("this disjunct can never hold")
        .label(place, "it contradicts the rest")
        .hint("correct it, or leave it out")
}

/// The share that a weight has of all these, unless they are all 0.
pub fn shares(weights: &[f64]) -> impl Fn(f64) -> Option<f64> + use<> {
    let is_too_large = weights.iter().sum::<f64>().is_infinite();
    let scale = if is_too_large { 0.5 / weights.len() as f64 } else { 1.0 };
    let total: f64 = weights.iter().map(|weight| scale * weight).sum();
    move |weight| (total > 0.0).then(|| scale * weight / total)
}

pub fn preference(weight: &Node) -> Result<f64, Fault> {
    number(weight).filter(|weight| *weight >= 0.0 && weight.is_finite()).ok_or_else(|| {
        Fault(
            weight.span,
            "a preference must be a number, 0 or more".into(),
            "write it as in (sg @ 3 | pl @ 1)",
        )
    })
}
