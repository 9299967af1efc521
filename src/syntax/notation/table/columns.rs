//! What the header says of each column, and the entries that a row gives.
//!
//! A header is a row that names a column of words and a column of categories. Any name that has no
//! other meaning is a feature, or a path such as `agr.num`.

use rustc_hash::FxHashMap;

use super::cell::{Cell, Content};
use super::names;
use super::remarks::Remarks;
use crate::syntax::ast::{Entry, Feature, Kind, Node, Statement};
use crate::syntax::notation::dialect::Dialect;
use crate::syntax::notation::foreign::{self, insert_at_path};
use crate::syntax::notation::input::{Input, MAX_NESTING, ReadResult, excerpt};
use crate::term::{Symbol, sym};
use crate::text::{Diagnostic, Span};

/// A column or a row that starts with one of these is a comment.
const COMMENT_MARKS: [char; 2] = ['#', '%'];

/// The longest path in a header. The other half of the limit on nesting is left for its values.
const MAX_PATH_LEN: usize = MAX_NESTING / 2;

/// What the cells of a column hold.
enum Column {
    Word,
    Category,
    Weight,
    /// Remarks, which are ignored.
    Note,
    /// Nothing: its cells must be empty.
    Unnamed,
    Feature {
        path: Vec<Symbol>,
        header: Span,
        content: Content,
    },
}

/// The columns of a table.
pub struct Columns<'a> {
    input: Input<'a>,
    columns: Vec<Column>,
    /// The header's cells in lower case.
    names: Vec<String>,
    word_index: usize,
    category_index: usize,
}

/// What the cells of a row say, apart from its categories.
#[derive(Clone)]
struct Lexeme {
    word: Node,
    weight: Option<Node>,
    features: Vec<Feature>,
}

impl<'a> Columns<'a> {
    /// The columns that a row names. It is `None` if the row is not a header.
    pub fn of_header(input: Input<'a>, row: &[Cell]) -> ReadResult<Option<Self>> {
        let names: Vec<String> = row.iter().map(|cell| cell.text().to_lowercase()).collect();
        let Some(word_index) = names::word_column(&names) else { return Ok(None) };
        let Some(category_index) = names::category_column(&names) else { return Ok(None) };

        let mut columns = Vec::new();
        let mut seen = FxHashMap::default();
        for (index, (cell, name)) in row.iter().zip(&names).enumerate() {
            let column = match name.as_str() {
                _ if index == word_index => Column::Word,
                _ if index == category_index => Column::Category,
                _ if names::is_weight(name) => Column::Weight,
                "" => Column::Unnamed,
                _ if names::is_note(name) || name.starts_with(COMMENT_MARKS) => Column::Note,
                _ if name.split('.').count() > MAX_PATH_LEN => {
                    return Err(input.too_deep(cell.span));
                }
                _ => {
                    let content = if names::is_text(name) { Content::Text } else { Content::Terms };
                    Column::Feature { path: path(&cell.text()), header: cell.span, content }
                }
            };
            if !matches!(column, Column::Unnamed | Column::Note) {
                let earlier = seen.insert(path(&cell.text()), cell.span);
                if let Some(earlier) = earlier {
                    return Err(named_twice(input, name, cell.span, earlier));
                }
            }
            columns.push(column);
        }
        Ok(Some(Columns { input, columns, names, word_index, category_index }))
    }

    /// Adds to `entries` one for each of the row's categories.
    pub fn add_entries(
        &self,
        row: &[Cell],
        dialect: &Dialect,
        entries: &mut Vec<Statement>,
        remarks: &mut Remarks,
    ) -> ReadResult<()> {
        if self.is_skipped(row) {
            return Ok(());
        }
        let span = row[0].span.to(row[row.len() - 1].span);

        let mut word = None;
        let mut categories = None;
        let mut weight = None;
        let mut features = Vec::new();
        for (index, &cell) in row.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let column = self.columns.get(index).unwrap_or(&Column::Unnamed);
            if !matches!(column, Column::Note) {
                remarks.check_formula(cell);
            }
            match column {
                Column::Word => word = foreign::words(cell.span, &cell.text()),
                Column::Category => categories = Some(cell.value(dialect)?),
                Column::Weight => weight = Some(cell.weight()?),
                Column::Note => {}
                Column::Feature { path, header, content } => {
                    let value = cell.feature_value(*content, dialect, remarks)?;
                    insert_at_path(&mut features, path, *header, value);
                }
                Column::Unnamed => return Err(self.unnamed_column(cell)),
            }
        }

        let missing = |what| {
            let hint = "fill the cell in, or begin the row with `#` to make it a comment";
            self.input.error(span, &format!("this row has no {what}"), hint)
        };
        let word = word.ok_or_else(|| missing("word"))?;
        let categories = categories.ok_or_else(|| missing("category"))?;
        remarks.check_variables(&categories, &features);
        let categories = categories.operands(sym::BAR);

        // The last category, which is usually the only one, gets the original and not a copy.
        let lexemes = std::iter::repeat_n(Lexeme { word, weight, features }, categories.len());
        for (name, Lexeme { word, weight, features }) in categories.iter().zip(lexemes) {
            let category = self.with_features(name.clone(), features, span)?;
            entries.push(Statement::Entry(Entry { span, word, category, weight, body: None }));
        }
        Ok(())
    }

    fn unnamed_column(&self, cell: Cell) -> Box<Diagnostic> {
        let hint = "name the column in the header, \
                    or put a cell that holds the separator in double quotes";
        self.input.error(cell.span, "this cell's column has no name", hint)
    }

    /// Whether a row is blank, a comment, or the header again.
    fn is_skipped(&self, row: &[Cell]) -> bool {
        let starts_comment = |index: usize| {
            row.get(index).is_some_and(|cell| cell.text().starts_with(COMMENT_MARKS))
        };
        let repeats_header = |index: usize| {
            row.get(index).is_some_and(|cell| {
                cell.text().chars().flat_map(char::to_lowercase).eq(self.names[index].chars())
            })
        };

        // With a category, `#` is a word.
        let has_category = row.get(self.category_index).is_some_and(|cell| !cell.is_empty());
        let is_comment = !has_category && (starts_comment(0) || starts_comment(self.word_index));
        let is_header = repeats_header(self.word_index) && repeats_header(self.category_index);
        is_comment || is_header || row.iter().all(|cell| cell.is_empty())
    }

    /// Adds the features of a row, which is at `row`, to one of its categories.
    fn with_features(
        &self,
        mut category: Node,
        features: Vec<Feature>,
        row: Span,
    ) -> ReadResult<Node> {
        if let Kind::Structure(structure) = &mut category.kind {
            structure.features.extend(features);
            Ok(category)
        } else if category.callable().is_none_or(|(name, _)| name == sym::WEIGHT) {
            let hint = "a category is a name, such as `n`; a weight goes in a column `weight`";
            Err(self.input.error(category.span, "this is not a category", hint))
        } else if features.is_empty() {
            Ok(category)
        } else {
            Ok(Node::structure(row, Some(category), None, features))
        }
    }
}

/// The features that a column's name spells. Case is folded, except between single quotes. A name
/// such as `No.`, whose full stops do not all stand between names, is one feature.
fn path(name: &str) -> Vec<Symbol> {
    let unquoted = |text| str::strip_prefix(text, '\'').and_then(|it| it.strip_suffix('\''));
    let feature = |text| match unquoted(text) {
        Some(exact) => Symbol::new(exact),
        None => Symbol::new(&text.to_lowercase()),
    };

    let steps = name.split('.').map(str::trim);
    let is_one_quote = unquoted(name).is_some_and(|inside| !inside.contains('\''));
    if is_one_quote || steps.clone().any(str::is_empty) {
        return vec![feature(name)];
    }
    steps.map(feature).collect()
}

fn named_twice(input: Input, name: &str, later: Span, earlier: Span) -> Box<Diagnostic> {
    let message = format!("two columns are named `{}`", excerpt(name));
    let hint = "rename one, or put `#` before its name to leave it out";
    let error = input.labelled_error(later, &message, "this one", hint);
    Box::new(error.label(input.place(earlier), "and this one"))
}
