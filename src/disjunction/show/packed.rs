//! Writing what is still open back into a term, as the language says it: `num: (sg | pl)`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::exclusions::{mark_exclusions, spell_exclusions};
use super::table::Table;
use crate::disjunction::components::{Component, components, pivot};
use crate::disjunction::count::outcome;
use crate::disjunction::factor::references;
use crate::disjunction::places;
use crate::disjunction::{Checker, Constraints, OpenDisjunction, Strength};
use crate::term::{Heap, Interner, Stored, Symbol, Tag, Term, sym};
use crate::text::Exhausted;

/// The most combinations of dependent values that are listed, in order to be merged.
const MOST_LISTED: usize = 1024;
/// The most alternatives that are shown for one value; `...` stands for the rest.
const MOST_SHOWN: usize = 32;
/// How many disjunctions inside one another are written as such, where a table would be too long.
const MAX_NESTED: usize = 3;
/// Depth beyond which disjunctions are written beside a term rather than into it.
const MAX_DEPTH: usize = 200;

/// The components of a tree's disjunctions, and which of them can change each place.
pub struct Packing {
    components: Vec<Constraints>,
    owner: FxHashMap<Term, usize>,
    /// The number of disjuncts that this lies inside.
    depth: usize,
}

impl Packing {
    pub fn new(components: Vec<Component>) -> Packing {
        let owners = components.iter().enumerate();
        let owner = owners
            .flat_map(|(index, each)| each.places.iter().map(move |&place| (place, index)))
            .collect();
        let components = components.into_iter().map(|each| each.open.into()).collect();
        Packing { components, owner, depth: 0 }
    }

    /// `term` with its open disjunctions written in as `|` terms, and a goal for those
    /// that no single part of it can hold.
    pub fn show(
        &self,
        checker: &mut Checker,
        heap: &mut Heap,
        interner: &mut Interner,
        term: Term,
    ) -> Result<(Term, Option<Term>), Exhausted> {
        let mut touched: Vec<(usize, Vec<Term>)> = Vec::new();
        heap.visit_open(&[term], &mut FxHashSet::default(), |place| {
            let Some(&owner) = self.owner.get(&place) else { return };
            match touched.iter_mut().find(|each| each.0 == owner) {
                Some((_, places)) => places.push(place),
                None => touched.push((owner, vec![place])),
            }
        });
        if touched.is_empty() {
            return Ok((term, None));
        }
        let (mut lists, mut outcomes) = (vec![term], Vec::new());
        for (owner, mut shown) in touched {
            // A place inside another is shown as a part of that one.
            let values: Vec<Term> =
                shown.iter().flat_map(|&place| heap.features(place)).map(|pair| pair[1]).collect();
            let inner = places(heap, &values);
            shown.retain(|place| !inner.contains(place));
            let component = &self.components[owner];
            let listed = rows(checker, heap, interner, component, &shown)?;
            let nested = match self.depth < MAX_NESTED && is_too_long(heap, &shown, &listed) {
                true => self.nested_rows(checker, heap, interner, &component.open, &shown)?,
                false => None,
            };
            outcomes.push(nested.map_or(listed, |rows| (rows, true)));
            lists.push(heap.new_list(&shown, Term::NIL));
        }
        // Work on a copy, since each place gets bound to what is shown for it.
        let copy = heap.store(&lists);
        let (roots, mut tables) = (heap.load_roots(&copy, lists.len()).to_vec(), Vec::new());
        for ((rows, complete), &list) in outcomes.into_iter().zip(&roots[1..]) {
            let shown = heap.items(list).0;
            tables.extend(Table::new(heap, &roots[..1], &shown, &rows, complete).simplified(heap));
        }
        let (single, several): (Vec<_>, Vec<_>) =
            tables.into_iter().partition(|table| table.places.len() == 1);
        single.iter().for_each(|table| table.write_over(heap, table.places[0]));
        let mut goals = Vec::new();
        for table in &several {
            let others = several.iter().filter(|other| !std::ptr::eq(*other, table));
            let foreign: Vec<Term> = others.flat_map(|other| other.places.clone()).collect();
            match lowest_holder(heap, roots[0], &table.places, &foreign) {
                Some(holder) => table.write_over(heap, holder),
                None => goals.push(table.as_goal(heap)),
            }
        }
        if self.depth == 0 {
            let all = heap.new_list(&[&roots[..1], &goals].concat(), Term::NIL);
            goals.extend(spell_exclusions(heap, all));
        }
        Ok((roots[0], (!goals.is_empty()).then(|| chain(heap, sym::COMMA, &goals))))
    }

    /// One row for each disjunct of a component's pivot, with what it leaves open written into it.
    /// `None` if that cannot be written so.
    fn nested_rows(
        &self,
        checker: &mut Checker,
        heap: &mut Heap,
        interner: &mut Interner,
        group: &[OpenDisjunction],
        places: &[Term],
    ) -> Result<Option<Vec<Stored>>, Exhausted> {
        let Some(position) =
            pivot(group).filter(|&at| checker.alive(&group[at]).count() <= MOST_SHOWN)
        else {
            return Ok(None);
        };
        let mut rows = Vec::new();
        for index in checker.alive(&group[position]) {
            let row = |checker: &mut Checker, heap: &mut Heap, mut rest: Constraints| {
                if !checker.check(heap, &mut rest, Strength::Full)? {
                    return Ok(None);
                }
                let inner =
                    Packing { depth: self.depth + 1, ..Packing::new(components(heap, rest.open)) };
                let list = heap.new_list(places, Term::NIL);
                let (list, goals) = inner.show(checker, heap, interner, list)?;
                let values = heap.items(list).0;
                Ok(Some(goals.is_none().then(|| heap.store(&values))))
            };
            rows.extend(checker.suppose(heap, group, (position, index), row)?.flatten());
        }
        Ok(rows.into_iter().collect())
    }
}

/// Whether some of these rows would have to be left out.
fn is_too_long(heap: &mut Heap, places: &[Term], (rows, complete): &(Vec<Stored>, bool)) -> bool {
    !complete
        || rows.len() > MOST_SHOWN && {
            let mark = heap.snapshot();
            let tables = Table::new(heap, places, places, rows, true).simplified(heap);
            heap.rollback(mark);
            tables.iter().any(|table| table.rows.len() > MOST_SHOWN)
        }
}

/// What `places` can be together, and whether that is all.
fn rows(
    checker: &mut Checker,
    heap: &mut Heap,
    interner: &mut Interner,
    constraints: &Constraints,
    places: &[Term],
) -> Result<(Vec<Stored>, bool), Exhausted> {
    let (mut seen, mut rows) = (FxHashSet::default(), Vec::new());
    let complete = checker.split(heap, constraints, places, &mut |heap, rest| {
        if !seen.insert(outcome(heap, interner, rest, places)) {
            return true;
        }
        let mark = heap.snapshot();
        mark_exclusions(heap, &rest.open);
        rows.push(heap.store(places));
        heap.rollback(mark);
        rows.len() <= MOST_LISTED
    })?;
    Ok((rows, complete))
}

/// Takes out each feature whose value says nothing: a variable that `roots` have only once, or a
/// structure that this leaves empty.
pub fn drop_blanks(heap: &mut Heap, roots: &[Term]) {
    let mut blanks = references(heap, roots.iter().copied().collect());
    let mut structures = Vec::new();
    heap.visit_open(roots, &mut FxHashSet::default(), |place| {
        structures.extend(place.is(Tag::Structure).then_some(place))
    });
    blanks.retain(|term, count| *count == 1 && !term.is(Tag::Compound));
    let mut emptied = FxHashSet::default();
    for structure in structures.into_iter().rev() {
        let says_something = |pair: &&[Term; 2]| {
            let value = heap.dereference(pair[1]);
            !(value.is(Tag::Variable) && blanks.contains_key(&value) || emptied.contains(&value))
        };
        let features = heap.features(structure);
        let kept: Vec<_> = features
            .iter()
            .filter(says_something)
            .map(|pair| (pair[0].symbol(), pair[1]))
            .collect();
        if kept.len() < features.len() {
            let is_blank = kept.is_empty() && blanks.contains_key(&structure);
            let smaller = heap.new_structure(kept);
            heap.replace(structure, smaller);
            emptied.extend(is_blank.then_some(smaller));
        }
    }
}

/// The operands joined by an operator, or `true`.
pub fn chain(heap: &mut Heap, operator: Symbol, operands: &[Term]) -> Term {
    let joined = operands
        .iter()
        .rev()
        .copied()
        .reduce(|rest, each| heap.new_compound(operator, &[each, rest]));
    joined.unwrap_or(Term::atom(sym::TRUE))
}

/// The lowest structure of `term` that holds all of `ours` and none of `foreign`.
fn lowest_holder(heap: &Heap, term: Term, ours: &[Term], foreign: &[Term]) -> Option<Term> {
    let (mut term, mut holder) = (heap.dereference(term), None);
    for _ in 0..MAX_DEPTH {
        let values = heap.features(term).iter().map(|pair| &pair[1]);
        let mut parts = heap
            .arguments(term)
            .iter()
            .chain(values)
            .map(|&part| (heap.dereference(part), places(heap, &[part])));
        let has_ours =
            |part: &(Term, FxHashSet<Term>)| ours.iter().any(|place| part.1.contains(place));
        let Some((part, inside)) = parts.find(has_ours) else { break };
        if parts.any(|part| has_ours(&part)) {
            break;
        }
        if part.is(Tag::Structure) && !foreign.iter().any(|place| inside.contains(place)) {
            holder = Some(part);
        }
        term = part;
    }
    holder
}

impl Table {
    fn alternatives(
        &self,
        heap: &mut Heap,
        mut of_row: impl FnMut(&mut Heap, &[Term]) -> Term,
    ) -> Term {
        let mut alternatives = Vec::new();
        for row in self.rows.iter().take(MOST_SHOWN) {
            let values = heap.load_roots(row, self.places.len()).to_vec();
            alternatives.push(of_row(heap, &values));
        }
        let is_cut = !self.complete || self.rows.len() > MOST_SHOWN;
        alternatives.extend(is_cut.then(|| Term::atom(Symbol::new("..."))));
        chain(heap, sym::BAR, &alternatives)
    }

    /// Replaces a variable or structure that holds all the places by its alternatives.
    fn write_over(&self, heap: &mut Heap, holder: Term) {
        let template = heap.store(&[&[holder], self.places.as_slice()].concat());
        let alternatives = self.alternatives(heap, |heap, values| {
            let copy = heap.load_roots(&template, 1 + values.len()).to_vec();
            for (&place, &value) in copy[1..].iter().zip(values) {
                heap.replace(place, value);
            }
            drop_blanks(heap, &copy[..1]);
            copy[0]
        });
        heap.replace(holder, alternatives);
    }

    fn as_goal(&self, heap: &mut Heap) -> Term {
        self.alternatives(heap, |heap, values| {
            let counts = references(heap, values.iter().copied().collect());
            let is_blank = |value| {
                let value = heap.dereference(value);
                value.is(Tag::Variable) && counts[&value] == 1
            };
            let pairs: Vec<_> =
                self.places.iter().zip(values).filter(|it| !is_blank(*it.1)).collect();
            let equations: Vec<Term> = pairs
                .into_iter()
                .map(|(&place, &value)| heap.new_compound(sym::UNIFY, &[place, value]))
                .collect();
            chain(heap, sym::COMMA, &equations)
        })
    }
}
