//! Writing the open disjunctions of a tree into one of its categories.
//!
//! The disjunctions are not shown as the grammar wrote them, since agreement may have narrowed and
//! linked them. Instead, for each component that can change the category:
//!
//! 1. The values that it can give to the category's unknowns are listed, as the rows of a table.
//! 2. The table is simplified, which may divide it into several.
//! 3. Each table is written over the smallest part of the category that holds all its columns:
//!    `num: (sg | pl)`, or `agr: ({num: sg, per: 3} | {num: pl})`. If no part will do, the table
//!    becomes a goal beside the category.
//!
//! Where a table would have too many rows, there is one row for each disjunct of the component's
//! pivot, and what that leaves open is written into the row by the same method.

use rustc_hash::{FxHashMap, FxHashSet};

use super::conditions::{conditions, write_rows};
use super::exclusions::{mark_exclusions, spell_exclusions};
use super::simplify::simplify;
use super::table::{MAX_SHOWN_ROWS, Rows, Table};
use super::terms::chain;
use super::variables::{Copied, TreeVariables};
use crate::disjunction::checker::Branch;
use crate::disjunction::components::{Component, components, pivot};
use crate::disjunction::split::outcome;
use crate::disjunction::{Checker, Constraints, OpenDisjunction, Strength};
use crate::term::{Heap, Interner, Stored, Tag, Term, sym};
use crate::text::Exhausted;

/// The most rows that are listed, in the hope that simplifying makes few enough of them.
const MAX_LISTED_ROWS: usize = 1024;
/// How many disjunctions inside one another are written as such, where a table would be too long.
const MAX_NESTING: usize = 3;
/// How deep in a category a part is looked for to write a table over.
const MAX_HOLDER_DEPTH: usize = 200;

/// The open disjunctions of one tree, ready to be written into any of its categories.
#[derive(Default)]
pub struct Packing {
    components: Vec<Constraints>,
    /// For each unknown that a component can change, the index of that component.
    component_of: FxHashMap<Term, usize>,
    /// The number of disjuncts that this packing is written inside.
    nesting: usize,
    variables: TreeVariables,
}

/// The unknowns of a term that one component can change.
struct Affected {
    component: usize,
    unknowns: Vec<Term>,
}

/// The rows for the unknowns of one component.
struct Listing {
    /// After its values, a flat row has the list of its [`conditions`].
    rows: Rows,
    /// Whether any of those lists has an item. A table has no room for them.
    has_conditions: bool,
}

/// What one disjunct of a pivot gives as a row.
enum NestedRow {
    Row(Stored),
    /// The disjunct is part of no reading.
    Impossible,
    /// What it leaves open cannot be written without a goal, and a row has no room for one.
    NeedsGoal,
}

impl Packing {
    /// Prepares to show disjunctions that have been checked in full, in any of `categories`.
    pub fn new(heap: &Heap, components: Vec<Component>, categories: &[Term]) -> Packing {
        let variables = TreeVariables::of(heap, categories);
        let mut packing = Packing { variables, ..Packing::default() };
        for (index, component) in components.into_iter().enumerate() {
            packing.component_of.extend(component.unknowns.iter().map(|&unknown| (unknown, index)));
            packing.components.push(component.open.into());
        }
        packing
    }

    /// Gives `term` with its open disjunctions written in as `|` terms, and a goal for those that
    /// no single part of it can hold. The original is not changed.
    pub fn show(
        &mut self,
        checker: &mut Checker,
        heap: &mut Heap,
        interner: &mut Interner,
        term: Term,
    ) -> Result<(Term, Option<Term>), Exhausted> {
        let all_affected = self.affected(heap, term);
        if all_affected.is_empty() {
            return Ok((term, None));
        }

        // The roots are the term, the list of its repeated variables, and then a list of the
        // unknowns for each set of rows.
        let repeated = self.variables.repeated_in(heap, term);
        let mut roots = vec![term, heap.new_list(&repeated, Term::NIL)];
        let mut all_rows = Vec::new();
        for Affected { component, unknowns } in all_affected {
            let unknowns = outermost(heap, unknowns);
            let component = &self.components[component];
            all_rows.push(self.rows(checker, heap, interner, component, &unknowns)?);
            roots.push(heap.new_list(&unknowns, Term::NIL));
        }

        // Each unknown gets bound to what is shown for it, so the work is done on a copy.
        let stored = heap.store(&roots);
        let roots = heap.load_roots(&stored, roots.len()).to_vec();
        let copy = roots[0];
        let (copies, _) = heap.items(roots[1]);
        let copies: Vec<Term> = copies.into_iter().map(|it| heap.dereference(it)).collect();
        let mut tables = Vec::new();
        let mut conditions = Vec::new();
        for (listing, &list) in all_rows.iter().zip(&roots[2..]) {
            let (unknowns, _) = heap.items(list);
            let rows = &listing.rows;
            if listing.has_conditions {
                conditions.extend(write_rows(heap, &unknowns, rows));
                continue;
            }
            let table = Table::new(heap, &[copy], &unknowns, rows);
            tables.extend(simplify(heap, table));
        }

        let mut goals = write_tables(heap, copy, tables, &copies);
        goals.append(&mut conditions);
        if self.nesting == 0 {
            let everything = heap.new_list(&[&[copy], goals.as_slice()].concat(), Term::NIL);
            goals.extend(spell_exclusions(heap, everything));
            let pairs = repeated.into_iter().zip(copies);
            let copied: Vec<_> = pairs.map(|(original, copy)| Copied { original, copy }).collect();
            self.variables.tie_back(heap, copy, &copied);
        }
        if goals.is_empty() {
            return Ok((copy, None));
        }
        Ok((copy, Some(chain(heap, sym::COMMA, &goals))))
    }

    /// The components that can change `term`, in the order in which it meets them.
    fn affected(&self, heap: &Heap, term: Term) -> Vec<Affected> {
        let mut all: Vec<Affected> = Vec::new();
        for unknown in heap.unknowns(&[term]) {
            let Some(&component) = self.component_of.get(&unknown) else { continue };
            match all.iter_mut().find(|affected| affected.component == component) {
                Some(affected) => affected.unknowns.push(unknown),
                None => all.push(Affected { component, unknowns: vec![unknown] }),
            }
        }
        all
    }

    /// The rows for some unknowns of a component. They are flat if they can all be shown so.
    fn rows(
        &self,
        checker: &mut Checker,
        heap: &mut Heap,
        interner: &mut Interner,
        component: &Constraints,
        unknowns: &[Term],
    ) -> Result<Listing, Exhausted> {
        let flat = flat_rows(checker, heap, interner, component, unknowns)?;
        if flat.has_conditions
            || self.nesting >= MAX_NESTING
            || can_all_be_shown(heap, unknowns, &flat.rows)
        {
            return Ok(flat);
        }
        let nested = self.nested_rows(checker, heap, interner, &component.open, unknowns)?;
        Ok(nested.map_or(flat, |rows| Listing { rows, has_conditions: false }))
    }

    /// One row for each disjunct of a component's pivot, with what it leaves open written into it.
    /// Gives `None` if the component cannot be written so.
    fn nested_rows(
        &self,
        checker: &mut Checker,
        heap: &mut Heap,
        interner: &mut Interner,
        component: &[OpenDisjunction],
        unknowns: &[Term],
    ) -> Result<Option<Rows>, Exhausted> {
        let Some(position) = pivot(component) else { return Ok(None) };
        if checker.alive(&component[position]).count() > MAX_SHOWN_ROWS {
            return Ok(None);
        }

        let mut stored = Vec::new();
        let mut needs_goal = false;
        for disjunct in checker.alive(&component[position]) {
            let branch = Branch { position, disjunct };
            let row = checker.suppose(heap, component, branch, |checker, heap, rest| {
                self.nested_row(checker, heap, interner, rest, unknowns)
            })?;
            match row {
                Some(NestedRow::Row(row)) => stored.push(row),
                Some(NestedRow::NeedsGoal) => needs_goal = true,
                Some(NestedRow::Impossible) | None => {}
            }
        }
        Ok((!needs_goal).then_some(Rows { stored, is_complete: true }))
    }

    /// The row for the disjunct that is being supposed, which leaves `rest` open.
    fn nested_row(
        &self,
        checker: &mut Checker,
        heap: &mut Heap,
        interner: &mut Interner,
        mut rest: Constraints,
        unknowns: &[Term],
    ) -> Result<NestedRow, Exhausted> {
        if !checker.check(heap, &mut rest, Strength::Full)? {
            return Ok(NestedRow::Impossible);
        }
        let components = components(heap, rest.open);
        let mut inner = Packing::new(heap, components, &[]);
        inner.nesting = self.nesting + 1;

        let list = heap.new_list(unknowns, Term::NIL);
        let (list, goal) = inner.show(checker, heap, interner, list)?;
        if goal.is_some() {
            return Ok(NestedRow::NeedsGoal);
        }
        let (values, _) = heap.items(list);
        Ok(NestedRow::Row(heap.store(&values)))
    }
}

/// The unknowns that do not lie inside another of them. An inner one is shown as part of the outer.
fn outermost(heap: &Heap, mut unknowns: Vec<Term>) -> Vec<Term> {
    let values: Vec<Term> = unknowns.iter().flat_map(|&unknown| heap.parts(unknown)).collect();
    let inner = heap.reachable_parts(&values);
    unknowns.retain(|unknown| !inner.contains(unknown));
    unknowns
}

/// One row for each different thing that the readings of a component make of `unknowns`.
fn flat_rows(
    checker: &mut Checker,
    heap: &mut Heap,
    interner: &mut Interner,
    component: &Constraints,
    unknowns: &[Term],
) -> Result<Listing, Exhausted> {
    let mut has_conditions = false;
    let mut outcomes = FxHashSet::default();
    let mut stored = Vec::new();
    let is_complete = checker.split(heap, component, unknowns, &mut |heap, rest| {
        // A row that is too large to compare is listed, since it may be new.
        let is_new = match outcome(heap, interner, rest, unknowns) {
            Ok(outcome) => outcomes.insert(outcome),
            Err(_) => true,
        };
        if is_new {
            let snapshot = heap.snapshot();
            let conditions = conditions(heap, rest, unknowns);
            has_conditions |= conditions != Term::NIL;
            mark_exclusions(heap, &rest.open);
            stored.push(heap.store(&[unknowns, &[conditions]].concat()));
            heap.rollback(snapshot);
        }
        stored.len() <= MAX_LISTED_ROWS
    })?;
    Ok(Listing { rows: Rows { stored, is_complete }, has_conditions })
}

/// Whether no row would have to be left out, once the table is simplified.
fn can_all_be_shown(heap: &mut Heap, unknowns: &[Term], rows: &Rows) -> bool {
    if !rows.is_complete {
        return false;
    }
    if rows.stored.len() <= MAX_SHOWN_ROWS {
        return true;
    }
    let snapshot = heap.snapshot();
    let table = Table::new(heap, unknowns, unknowns, rows);
    let tables = simplify(heap, table);
    heap.rollback(snapshot);
    tables.iter().all(|table| table.rows.stored.len() <= MAX_SHOWN_ROWS)
}

/// Writes each table into `term`, and gives the goals for those that no part of it can hold. The
/// variables `shared` occur more than once in the tree.
fn write_tables(heap: &mut Heap, term: Term, tables: Vec<Table>, shared: &[Term]) -> Vec<Term> {
    let (narrow, wide): (Vec<_>, Vec<_>) =
        tables.into_iter().partition(|table| table.columns.len() == 1);
    for table in &narrow {
        table.write_over(heap, table.columns[0], &[]);
    }

    let mut goals = Vec::new();
    for (index, table) in wide.iter().enumerate() {
        let others = wide[..index].iter().chain(&wide[index + 1..]);
        let foreign: Vec<Term> = others.flat_map(|other| &other.columns).copied().collect();
        match lowest_holder(heap, term, &table.columns, &foreign) {
            Some(holder) => table.write_over(heap, holder, shared),
            None => goals.push(table.to_goal(heap)),
        }
    }
    goals
}

/// The lowest structure below `term` that has every occurrence of `columns`, and none of `foreign`.
fn lowest_holder(heap: &Heap, term: Term, columns: &[Term], foreign: &[Term]) -> Option<Term> {
    let has_any = |part: Term, variables: &[Term]| {
        let inside = heap.reachable_parts(&[part]);
        variables.iter().any(|variable| inside.contains(variable))
    };

    let mut holder = None;
    let mut current = heap.dereference(term);
    for _ in 0..MAX_HOLDER_DEPTH {
        let mut with_columns = heap.parts(current).filter(|&part| has_any(part, columns));
        let Some(only) = with_columns.next() else { break };
        if with_columns.next().is_some() {
            break;
        }
        current = heap.dereference(only);
        if current.is(Tag::Structure) && !has_any(current, foreign) {
            holder = Some(current);
        }
    }
    holder
}
