//! Finds a short formula for a relation: products of independent columns, and choices among rows.
//!
//! A formula is measured by its length, which is mostly the values that it writes, and then by the
//! number of its disjunctions. Finding the shortest is a hard problem, so the search does less as
//! the relation grows:
//!
//! 1. Columns that are constant, or independent of the others, are factored out. That never makes a
//!    formula longer.
//! 2. What is left has to be a choice. For a few rows, every way of dividing them is tried.
//! 3. For more, the rows are divided by the values of each column in turn; and for very many, only
//!    by the column that gives the fewest parts.
//!
//! Whatever is chosen, each row is in the formula exactly once, and with its own weight.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::relation::{ColumnId, Relation, ValueId};

/// The most rows for which every division is tried.
const MAX_ROWS_FOR_ALL_DIVISIONS: usize = 6;
/// The most rows, and the most columns, for which each column is tried.
const MAX_ROWS_FOR_ALL_COLUMNS: usize = 64;
const MAX_COLUMNS_TO_TRY: usize = 5;
/// With more columns that vary, the rows are only listed. This bounds how deeply choices nest.
const MAX_COLUMNS: usize = 64;
/// What a choice among structures adds to the length. One inside another is hard to read, so it has
/// to save more values than this.
const LENGTH_OF_STRUCTURES: usize = 3;
/// The most formulas that are remembered.
const MAX_REMEMBERED: usize = 50_000;

/// Some values, and some independent choices, which all hold.
#[derive(Default)]
pub struct Product {
    /// The features that are absent are left out.
    pub values: Vec<(ColumnId, ValueId)>,
    pub choices: Vec<Rc<Choice>>,
    size: Size,
}

/// A disjunction.
pub struct Choice {
    /// The columns that it decides, in rising order.
    pub columns: Vec<ColumnId>,
    pub alternatives: Vec<Alternative>,
    size: Size,
}

#[derive(Clone)]
pub struct Alternative {
    pub product: Rc<Product>,
    pub weight: f64,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Size {
    length: usize,
    disjunctions: usize,
}

impl Size {
    fn add(&mut self, other: Size) {
        self.length += other.length;
        self.disjunctions += other.disjunctions;
    }
}

/// Factors one relation after another. The words of a lexicon have few different patterns of
/// syncretism, so the formulas are remembered.
#[derive(Default)]
pub struct Factoriser {
    known: FxHashMap<Relation, Rc<Product>>,
}

impl Factoriser {
    pub fn factor(&mut self, relation: &Relation) -> Rc<Product> {
        if let Some(known) = self.known.get(relation) {
            return known.clone();
        }
        let product = Rc::new(self.product(relation));
        if self.known.len() == MAX_REMEMBERED {
            self.known.clear();
        }
        if relation.rows.len() <= MAX_ROWS_FOR_ALL_COLUMNS {
            self.known.insert(relation.clone(), product.clone());
        }
        product
    }

    fn product(&mut self, relation: &Relation) -> Product {
        let mut product = Product::default();
        let mut varying = Vec::new();
        for (position, &column) in relation.columns.iter().enumerate() {
            let value = relation.rows[0].values[position];
            if !relation.is_constant(position) {
                varying.push(position);
            } else if value != ValueId::ABSENT {
                product.values.push((column, value));
            }
        }
        product.size.length = product.values.len();
        if varying.is_empty() {
            return product;
        }

        let rest = relation.project(&varying);
        for positions in independent_columns(&rest) {
            let choice = self.choice(&rest.project(&positions));
            product.size.add(choice.size);
            product.choices.push(Rc::new(choice));
        }
        product
    }

    /// The shortest choice that can be found for a relation that is no product.
    fn choice(&mut self, relation: &Relation) -> Choice {
        let mut best = self.choice_among(relation, &single_rows(relation));
        for parts in divisions(relation) {
            let choice = self.choice_among(relation, &parts);
            if choice.size < best.size {
                best = choice;
            }
        }
        best
    }

    /// The choice among the parts of a relation. A part that is only a choice is spliced in.
    fn choice_among(&mut self, whole: &Relation, parts: &[Relation]) -> Choice {
        let mut alternatives = Vec::new();
        for part in parts {
            let product = self.factor(part);
            match (&product.values[..], &product.choices[..]) {
                ([], [inner]) => alternatives.extend_from_slice(&inner.alternatives),
                _ => alternatives.push(Alternative { product, weight: part.total_weight() }),
            }
        }

        let length = if whole.columns.len() > 1 { LENGTH_OF_STRUCTURES } else { 0 };
        let mut size = Size { length, disjunctions: 1 };
        for alternative in &alternatives {
            size.add(alternative.product.size);
        }
        Choice { columns: whole.columns.clone(), alternatives, size }
    }
}

/// Divides the columns, all of which vary, into groups that are independent of each other.
fn independent_columns(relation: &Relation) -> Vec<Vec<usize>> {
    let column_count = relation.columns.len();
    let row_count = relation.rows.len();
    let has_divisor = (2..=row_count.isqrt()).any(|divisor| row_count.is_multiple_of(divisor));
    if !has_divisor || column_count > MAX_COLUMNS {
        return vec![(0..column_count).collect()];
    }

    // Two columns that depend on each other have to be in one group.
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for position in 0..column_count {
        let depends = |&earlier: &usize| !relation.project(&[earlier, position]).splits_into(&[0]);
        let joined = groups.extract_if(.., |group| group.iter().any(depends));
        let mut group: Vec<usize> = joined.flatten().chain([position]).collect();
        group.sort_unstable();
        groups.push(group);
    }

    // Three can depend on each other although no two of them do.
    let dependent = groups.extract_if(.., |group| !relation.splits_into(group));
    let mut rest: Vec<usize> = dependent.flatten().collect();
    if !rest.is_empty() {
        rest.sort_unstable();
        groups.push(rest);
    }
    groups
}

fn single_rows(relation: &Relation) -> Vec<Relation> {
    (0..relation.rows.len()).map(|index| relation.select([index].into_iter())).collect()
}

/// The ways of dividing the rows that are worth trying.
fn divisions(relation: &Relation) -> Vec<Vec<Relation>> {
    let column_count = relation.columns.len();
    let row_count = relation.rows.len();
    if column_count == 1 || column_count > MAX_COLUMNS {
        return Vec::new();
    }

    if row_count <= MAX_ROWS_FOR_ALL_DIVISIONS {
        // The bits of a number say which rows go to the second part. The first row never does.
        let halves = |bits: usize| {
            let rows_with = |bit| (0..row_count).filter(move |index| (bits >> index) & 1 == bit);
            vec![relation.select(rows_with(0)), relation.select(rows_with(1))]
        };
        return (2..1 << row_count).step_by(2).map(halves).collect();
    }

    let by_columns = (0..column_count).map(|position| relation.divide_by(position));
    let by_columns = by_columns.filter(|parts| parts.len() > 1);
    if row_count <= MAX_ROWS_FOR_ALL_COLUMNS && column_count <= MAX_COLUMNS_TO_TRY {
        by_columns.collect()
    } else {
        by_columns.min_by_key(Vec::len).into_iter().collect()
    }
}
