//! What the header says of each column, and the entries that a row gives.

use super::cell::Cell;
use crate::syntax::input::{Input, MAX_NESTING, Reading, excerpt};
use crate::syntax::{Dialect, Entry, Feature, Kind, Node, Statement};
use crate::term::{Symbol, sym};
use crate::text::Span;

// Of several such columns the first name here counts, and the others are features.
const WORD: &[&str] = &["word", "form", "単語", "表記"];
const CATEGORY: &[&str] = &["category", "cat", "pos", "品詞"];

enum Column {
    Word,
    Category,
    Weight,
    Note,
    Unnamed,
    Feature(Vec<Symbol>, Span),
}

pub struct Columns<'a> {
    input: Input<'a>,
    columns: Vec<Column>,
    /// The header's cells in lower case.
    names: Vec<String>,
    word: usize,
    category: usize,
}

/// Case is folded, except between single quotes.
fn path(name: &str) -> Vec<Symbol> {
    let step = |step: &str| match step.strip_prefix('\'').and_then(|step| step.strip_suffix('\'')) {
        Some(exact) => Symbol::new(exact),
        None => Symbol::new(&step.to_lowercase()),
    };
    name.split('.').map(str::trim).map(step).collect()
}

/// Adds `value` at `path`, sharing the structures on the way with the features that are there.
fn insert(features: &mut Vec<Feature>, path: &[Symbol], name_span: Span, value: Node) {
    let Some((&name, rest)) = path.split_first() else { return };
    if rest.is_empty() {
        return features.push(Feature { name, name_span, value });
    }
    if let Some(Feature { value: Node { kind: Kind::Structure(inner), .. }, .. }) =
        features.iter_mut().find(|feature| feature.name == name)
    {
        return insert(&mut inner.features, rest, name_span, value);
    }
    let (span, mut inner) = (value.span, Vec::new());
    insert(&mut inner, rest, name_span, value);
    features.push(Feature { name, name_span, value: Node::structure(span, None, None, inner) });
}

impl<'a> Columns<'a> {
    /// `None` if the row is not a header.
    pub fn of(input: Input<'a>, row: &[Cell]) -> Option<Reading<Self>> {
        let names: Vec<String> = row.iter().map(|cell| cell.text().to_lowercase()).collect();
        let find = |known: &[&str]| {
            known.iter().find_map(|known| names.iter().position(|name| name == known))
        };
        let (word, category) = (find(WORD)?, find(CATEGORY)?);
        let mut seen = rustc_hash::FxHashMap::default();
        let column = |(index, cell): (usize, &Cell)| {
            let column = match names[index].as_str() {
                _ if index == word => Column::Word,
                _ if index == category => Column::Category,
                "weight" | "重み" => Column::Weight,
                "" => return Ok(Column::Unnamed),
                "note" | "notes" | "comment" | "comments" | "備考" => return Ok(Column::Note),
                name if name.starts_with(['#', '%']) => return Ok(Column::Note),
                name if name.split('.').count() > MAX_NESTING / 2 => {
                    return Err(input.too_deep(cell.span));
                }
                _ => Column::Feature(path(&cell.text()), cell.span),
            };
            let Some(first) = seen.insert(path(&cell.text()), cell.span) else { return Ok(column) };
            let message = format!("two columns are named `{}`", excerpt(&names[index]));
            let error = input.error(
                cell.span,
                message,
                "this one",
                "rename one, or put `#` before its name to leave it out",
            );
            Err(Box::new(error.label(input.place(first), "and this one")))
        };
        let columns = row.iter().enumerate().map(column).collect::<Reading<_>>();
        Some(columns.map(|columns| Columns { input, columns, names, word, category }))
    }

    /// Whether a row is blank, a comment, or the header again.
    fn is_skipped(&self, row: &[Cell]) -> bool {
        let has_category = row.get(self.category).is_some_and(|cell| !cell.is_empty());
        let repeats = |index: usize| {
            row.get(index).is_some_and(|cell| {
                cell.text().chars().flat_map(char::to_lowercase).eq(self.names[index].chars())
            })
        };
        let is_comment =
            |index: usize| row.get(index).is_some_and(|cell| cell.text().starts_with(['#', '%']));
        row.iter().all(|cell| cell.is_empty())
            || (!has_category && (is_comment(0) || is_comment(self.word)))
            || (repeats(self.word) && repeats(self.category))
    }

    /// Adds one entry for each of the row's categories.
    pub fn entries(
        &self,
        row: &[Cell],
        dialect: &Dialect,
        entries: &mut Vec<Statement>,
    ) -> Reading<()> {
        if self.is_skipped(row) {
            return Ok(());
        }
        let span = row[0].span.to(row[row.len() - 1].span);
        let (mut word, mut categories, mut weight, mut features) = (None, None, None, Vec::new());
        for (index, &cell) in row.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            match self.columns.get(index).unwrap_or(&Column::Unnamed) {
                Column::Word => word = Node::words(cell.span, &cell.text()),
                Column::Category => categories = Some(cell.value(dialect)?),
                Column::Weight => weight = Some(cell.weight()?),
                Column::Note => {}
                Column::Feature(path, name_span) => {
                    insert(&mut features, path, *name_span, cell.value(dialect)?)
                }
                Column::Unnamed => {
                    let hint = "name the column in the header, or put a cell that holds the separator in double quotes";
                    return Err(self.input.error(
                        cell.span,
                        "this cell's column has no name",
                        "here",
                        hint,
                    ));
                }
            }
        }
        let missing = |what| {
            let hint = "fill the cell in, or begin the row with `#` to make it a comment";
            self.input.error(span, format!("this row has no {what}"), "here", hint)
        };
        let (word, categories) =
            (word.ok_or_else(|| missing("word"))?, categories.ok_or_else(|| missing("category"))?);
        let categories = categories.operands(sym::BAR);
        let copies = std::iter::repeat_n((word, weight, features), categories.len());
        for (name, (word, weight, features)) in categories.iter().zip(copies) {
            let mut category = name.clone();
            if let Kind::Structure(structure) = &mut category.kind {
                structure.features.extend(features);
            } else if category.callable().is_none_or(|(name, _)| name == sym::WEIGHT) {
                let hint = "a category is a name, such as `n`; a weight goes in a column `weight`";
                return Err(self.input.error(name.span, "this is not a category", "here", hint));
            } else if !features.is_empty() {
                category = Node::structure(span, Some(category), None, features);
            }
            entries.push(Statement::Entry(Entry { span, word, category, weight, body: None }));
        }
        Ok(())
    }
}
