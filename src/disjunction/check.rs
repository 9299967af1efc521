//! Checking open disjunctions against the definite part and against each other.
//!
//! The three strengths are Kasper's steps (1987) and the shallow approximation of Takahashi,
//! Tanida and Tashiro. Departing from both, disjunctions are first grouped by the variables that
//! they share, so independent ones are never tried in combination.

use super::components::{components, independent, pivot};
use super::fit::Plain;
use super::{Constraints, Disjunct, Disjunction, DisjunctionId, OpenDisjunction};
use crate::term::{Heap, Tag, Term};
use crate::text::{Budget, Exhausted, Span, threads};

/// How eagerly disjunctions are checked. It never changes a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strength {
    /// Each disjunct's definite part, against the definite part.
    #[default]
    Shallow,
    /// As `Shallow`, and so on down through the disjunctions inside each disjunct.
    Kasper,
    /// Each disjunct against all other disjunctions together.
    Full,
}

/// How many choices one search may stack up; this bounds its recursion.
const MAX_CHOICES: usize = 2000;

/// Works on the disjunctions of one grammar.
pub struct Checker<'a> {
    pub disjunctions: &'a [Disjunction],
    /// Disjunctions that were made for one parse, numbered on from `disjunctions`.
    pub extra_disjunctions: &'a [Disjunction],
    pub budget: &'a mut Budget,
    depth: usize,
}

/// What is left of a disjunction or an exclusion.
#[derive(Clone, Copy)]
enum Left {
    Nothing,
    One(usize),
    Several,
    /// The exclusion holds.
    NoDoubt,
}

impl<'a> Checker<'a> {
    pub fn new(
        disjunctions: &'a [Disjunction],
        extra_disjunctions: &'a [Disjunction],
        budget: &'a mut Budget,
    ) -> Self {
        Checker { disjunctions, extra_disjunctions, budget, depth: 0 }
    }

    #[inline]
    pub fn disjunction(&self, id: DisjunctionId) -> &'a Disjunction {
        let (disjunctions, extra, index) =
            (self.disjunctions, self.extra_disjunctions, id.0 as usize);
        disjunctions.get(index).unwrap_or_else(|| &extra[index - disjunctions.len()])
    }

    /// The disjuncts that have not died; none for an exclusion.
    #[inline]
    pub fn alive<'o>(&self, open: &'o OpenDisjunction) -> impl Iterator<Item = usize> + use<'o> {
        let count = if open.disjunction == DisjunctionId::EXCLUSION {
            0
        } else {
            self.disjunction(open.disjunction).disjuncts.len()
        };
        let mut from = 0;
        std::iter::from_fn(move || {
            from = open.next_alive(from) + 1;
            (from <= count).then(|| from - 1)
        })
    }

    /// Takes one disjunct of a disjunction that is no longer among `constraints`.
    pub fn take(
        &mut self,
        heap: &mut Heap,
        open: &OpenDisjunction,
        index: usize,
        constraints: &mut Constraints,
    ) -> Result<bool, Exhausted> {
        constraints.log_preference +=
            self.disjunction(open.disjunction).disjuncts[index].log_preference;
        constraints.taken.push((open.disjunction, index));
        self.apply(heap, open, index, &mut constraints.open)
    }

    pub(crate) fn apply(
        &mut self,
        heap: &mut Heap,
        open: &OpenDisjunction,
        index: usize,
        nested: &mut Vec<OpenDisjunction>,
    ) -> Result<bool, Exhausted> {
        self.budget.spend(1)?;
        Ok(self.disjunction(open.disjunction).disjuncts[index].description.apply(
            heap,
            open.arguments,
            nested,
        ))
    }

    /// Runs `then` with one more choice made, and undoes it. `None` if the choice is inconsistent.
    /// What `then` is given has taken that choice and what it forces, and nothing before.
    pub(crate) fn suppose<T>(
        &mut self,
        heap: &mut Heap,
        open: &[OpenDisjunction],
        (position, index): (usize, usize),
        then: impl FnOnce(&mut Self, &mut Heap, Constraints) -> Result<T, Exhausted>,
    ) -> Result<Option<T>, Exhausted> {
        self.suppose_after(heap, Constraints::default(), open, (position, index), then)
    }

    /// As `suppose`, where the choices of `rest` have been made before.
    fn suppose_after<T>(
        &mut self,
        heap: &mut Heap,
        mut rest: Constraints,
        open: &[OpenDisjunction],
        (position, index): (usize, usize),
        then: impl FnOnce(&mut Self, &mut Heap, Constraints) -> Result<T, Exhausted>,
    ) -> Result<Option<T>, Exhausted> {
        if self.depth >= MAX_CHOICES {
            return Err(Exhausted::Choices);
        }
        self.budget.spend(open.len() as u64)?;
        let mark = heap.snapshot();
        rest.open = [&open[..position], &open[position + 1..]].concat();
        self.depth += 1;
        let result = match self.decide(heap, &open[position], index, &mut rest) {
            Ok(true) => threads::with_stack(|| then(self, heap, rest)).map(Some),
            other => other.map(|_| None),
        };
        self.depth -= 1;
        heap.rollback(mark);
        result
    }

    /// Decides the disjunction at `position`, and whatever that forces.
    pub fn choose(
        &mut self,
        heap: &mut Heap,
        constraints: &mut Constraints,
        position: usize,
        index: usize,
    ) -> Result<bool, Exhausted> {
        let open = constraints.open.remove(position);
        self.decide(heap, &open, index, constraints)
    }

    fn decide(
        &mut self,
        heap: &mut Heap,
        open: &OpenDisjunction,
        index: usize,
        rest: &mut Constraints,
    ) -> Result<bool, Exhausted> {
        Ok(self.take(heap, open, index, rest)? && self.propagate(heap, rest, false)?)
    }

    /// Kills the disjuncts that the check can refute, and takes each that is left alone in its
    /// disjunction. `false` if a disjunction has none left.
    pub fn check(
        &mut self,
        heap: &mut Heap,
        constraints: &mut Constraints,
        strength: Strength,
    ) -> Result<bool, Exhausted> {
        if !self.propagate(heap, constraints, strength != Strength::Shallow)? {
            return Ok(false);
        }
        while strength == Strength::Full && self.refute_in_combination(heap, constraints)? {
            if !self.propagate(heap, constraints, true)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn propagate(
        &mut self,
        heap: &mut Heap,
        constraints: &mut Constraints,
        deep: bool,
    ) -> Result<bool, Exhausted> {
        let mut is_due = !constraints.open.is_empty();
        while std::mem::take(&mut is_due) {
            // Those before `kept` stay open, and those from `next` on are still to be looked at.
            let (mut kept, mut next) = (0, 0);
            while let Some(open) = constraints.open.get_mut(next) {
                next += 1;
                match self.refute(heap, open, deep)? {
                    Left::Nothing => return Ok(false),
                    Left::NoDoubt => {}
                    Left::Several => {
                        if kept + 1 < next {
                            constraints.open.swap(kept, next - 1);
                        }
                        kept += 1;
                    }
                    Left::One(only) => {
                        let open = OpenDisjunction::new(open.disjunction, open.arguments);
                        let end = constraints.open.len();
                        if !self.take(heap, &open, only, constraints)? {
                            return Ok(false);
                        }
                        next = bring_forward(&mut constraints.open, end, kept..next);
                        is_due |= kept > 0;
                    }
                }
            }
            constraints.open.truncate(kept);
        }
        Ok(true)
    }

    /// Kills the disjuncts that clash with the definite part.
    #[inline]
    fn refute(
        &mut self,
        heap: &mut Heap,
        open: &mut OpenDisjunction,
        deep: bool,
    ) -> Result<Left, Exhausted> {
        if open.disjunction == DisjunctionId::EXCLUSION {
            let value = heap.dereference(heap.argument(open.arguments, 0));
            return Ok(match value.is(Tag::Variable) {
                true => Left::Several,
                false if value == heap.argument(open.arguments, 1) => Left::Nothing,
                false => Left::NoDoubt,
            });
        }
        if open.was_checked && is_as_copied(heap, heap.arguments(open.arguments), &mut 32) {
            return Ok(Left::Several);
        }
        open.was_checked = false;
        self.refute_each(heap, open, deep)
    }

    fn refute_each(
        &mut self,
        heap: &mut Heap,
        open: &mut OpenDisjunction,
        deep: bool,
    ) -> Result<Left, Exhausted> {
        let (disjuncts, mut index) =
            (&self.disjunction(open.disjunction).disjuncts, open.next_alive(0));
        let plain = Plain::of(heap, open.arguments);
        if plain.as_ref().is_some_and(|plain| plain.are_free) {
            return Ok(match index < disjuncts.len() {
                true if open.next_alive(index + 1) < disjuncts.len() => Left::Several,
                true => Left::One(index),
                false => Left::Nothing,
            });
        }
        let mut left = Left::Nothing;
        while let Some(Disjunct { description, .. }) = disjuncts.get(index) {
            let by_cells = plain.as_ref().and_then(|plain| plain.fit(&description.terms));
            let is_viable = match by_cells.or_else(|| description.terms.fits(heap, open.arguments))
            {
                Some(fits) if !(fits && deep) || description.disjunctions.is_empty() => fits,
                _ => self.is_viable(heap, open, index, deep)?,
            };
            match left {
                _ if !is_viable => open.kill(index),
                Left::Nothing => left = Left::One(index),
                _ => left = Left::Several,
            }
            index = open.next_alive(index + 1);
        }
        Ok(left)
    }

    /// Recurses once for each level of nesting in the grammar's text.
    pub(crate) fn is_viable(
        &mut self,
        heap: &mut Heap,
        open: &OpenDisjunction,
        index: usize,
        deep: bool,
    ) -> Result<bool, Exhausted> {
        let (mark, mut nested) = (heap.snapshot(), Vec::new());
        let viable = self.apply(heap, open, index, &mut nested)?
            && (!deep || self.propagate(heap, &mut nested.into(), true)?);
        heap.rollback(mark);
        Ok(viable)
    }

    /// Kasper's third step. Tells whether any disjunct died.
    fn refute_in_combination(
        &mut self,
        heap: &mut Heap,
        constraints: &mut Constraints,
    ) -> Result<bool, Exhausted> {
        let mut died = false;
        for component in components(heap, std::mem::take(&mut constraints.open)) {
            let mut group = component.open;
            for position in 0..group.len() {
                for index in self.alive(&group[position].clone()) {
                    if !self.can_choose(heap, &group, (position, index))? {
                        group[position].kill(index);
                        group[position].was_checked = false;
                        died = true;
                    }
                }
            }
            constraints.open.append(&mut group);
        }
        Ok(died)
    }

    /// The places of the disjuncts that no consistent choice has. `None` if no choice is
    /// consistent. Binds nothing.
    pub fn dead_disjuncts(
        &mut self,
        heap: &mut Heap,
        open: &[OpenDisjunction],
    ) -> Result<Option<Vec<Span>>, Exhausted> {
        let (mark, mut left) = (heap.snapshot(), Constraints::from(open.to_vec()));
        let holds = self.check(heap, &mut left, Strength::Full);
        heap.rollback(mark);
        let mut dead = Vec::new();
        for disjunction in open
            .iter()
            .map(|open| open.disjunction)
            .filter(|&disjunction| disjunction != DisjunctionId::EXCLUSION)
        {
            for index in 0..self.disjunction(disjunction).disjuncts.len() {
                let lives = left
                    .open
                    .iter()
                    .any(|open| open.disjunction == disjunction && open.is_alive(index));
                dead.extend(
                    (!lives && !left.taken.contains(&(disjunction, index)))
                        .then(|| self.disjunction(disjunction).span_of(index)),
                );
            }
        }
        Ok(holds?.then_some(dead))
    }

    /// Whether some choice of disjuncts is consistent. Binds nothing.
    pub fn is_satisfiable(
        &mut self,
        heap: &mut Heap,
        open: &[OpenDisjunction],
    ) -> Result<bool, Exhausted> {
        if let [alone] = open
            && self.has_leaf(alone)
            && Plain::of(heap, alone.arguments).is_some_and(|plain| plain.are_free)
        {
            return Ok(true);
        }
        let (mark, mut constraints) = (heap.snapshot(), Constraints::from(open.to_vec()));
        let satisfiable = self.propagate(heap, &mut constraints, false)?
            && self.is_solvable(heap, &mut constraints.open)?;
        heap.rollback(mark);
        Ok(satisfiable)
    }

    /// Whether a disjunct is alive that has no disjunction or exclusion inside it.
    fn has_leaf(&self, open: &OpenDisjunction) -> bool {
        self.alive(open).any(|at| {
            self.disjunction(open.disjunction).disjuncts[at].description.disjunctions.is_empty()
        })
    }

    /// As `is_satisfiable`, for disjunctions that have been checked.
    pub fn is_solvable(
        &mut self,
        heap: &mut Heap,
        open: &mut [OpenDisjunction],
    ) -> Result<bool, Exhausted> {
        'groups: for group in independent(heap, open) {
            if matches!(group, [alone] if self.has_leaf(alone)) {
                continue;
            }
            let Some(position) = pivot(group) else { continue };
            for index in self.alive(&group[position]) {
                if self.can_choose(heap, group, (position, index))? {
                    continue 'groups;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }

    fn can_choose(
        &mut self,
        heap: &mut Heap,
        open: &[OpenDisjunction],
        choice: (usize, usize),
    ) -> Result<bool, Exhausted> {
        let solve = |this: &mut Self, heap: &mut Heap, mut rest: Constraints| {
            this.is_solvable(heap, &mut rest.open)
        };
        Ok(self.suppose(heap, open, choice, solve)? == Some(true))
    }

    /// Calls `visit` for each consistent way of deciding all that `roots` can see, with the
    /// bindings in place, until it answers `false`. Tells whether all were visited.
    pub fn split(
        &mut self,
        heap: &mut Heap,
        constraints: &Constraints,
        roots: &[Term],
        visit: &mut dyn FnMut(&mut Heap, &Constraints) -> bool,
    ) -> Result<bool, Exhausted> {
        let Some(position) = constraints.first_in_sight(heap, roots) else {
            return Ok(!self.is_satisfiable(heap, &constraints.open)? || visit(heap, constraints));
        };
        for index in self.alive(&constraints.open[position]) {
            let deeper =
                |this: &mut Self, heap: &mut Heap, rest| this.split(heap, &rest, roots, visit);
            let Constraints { open, log_preference, taken } = constraints;
            let before = Constraints {
                open: Vec::new(),
                log_preference: *log_preference,
                taken: taken.clone(),
            };
            if self.suppose_after(heap, before, open, (position, index), deeper)? == Some(false) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Whether nothing in a copy has been bound, as far as entering `left` terms in it can tell. A copy
/// has no bound variable and no forwarded structure to begin with.
#[inline]
fn is_as_copied(heap: &Heap, cells: &[Term], left: &mut usize) -> bool {
    cells.iter().filter(|cell| cell.is_pointer()).all(|&cell| {
        let there = heap.cells[cell.payload()];
        there == cell || !cell.is(Tag::Variable) && is_whole_as_copied(heap, cell, there, left)
    })
}

fn is_whole_as_copied(heap: &Heap, term: Term, header: Term, left: &mut usize) -> bool {
    if *left == 0 || header.is_pointer() {
        return false;
    }
    *left -= 1;
    match term.is(Tag::Structure) {
        true => is_as_copied(heap, heap.features(term).as_flattened(), left),
        false => term.payload() < heap.floor || is_as_copied(heap, heap.arguments(term), left),
    }
}

/// Moves the disjunctions from `end` on to just after `gap`, or into its end if there is room, so
/// that they stand where the one stood that they were in. Gives the position of the first.
fn bring_forward(
    open: &mut Vec<OpenDisjunction>,
    end: usize,
    gap: std::ops::Range<usize>,
) -> usize {
    let count = open.len() - end;
    if count > gap.len() {
        open[gap.end..].rotate_right(count);
        return gap.end;
    }
    (0..count).for_each(|at| open.swap(gap.end - count + at, end + at));
    open.truncate(end);
    gap.end - count
}

/// The position of the first that is not an exclusion.
pub(crate) fn first_disjunction(open: &[OpenDisjunction]) -> Option<usize> {
    open.iter().position(|open| open.disjunction != DisjunctionId::EXCLUSION)
}
