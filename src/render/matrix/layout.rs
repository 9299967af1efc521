//! Fitting a matrix into a given width.
//!
//! The width is handed down, less what each level takes for itself, and nothing is tried twice. A
//! value that has too little room beside its feature goes under it, a sequence goes on in further
//! rows, and a text is wrapped.

use unicode_width::UnicodeWidthStr;

use super::value::{Group, Row, Value};
use crate::render::block::{Block, Bracket, Role};
use crate::render::wrap::wrap;

/// With less room than this beside its feature, a value goes under it.
const MIN_VALUE_WIDTH: usize = 12;
/// A text up to this wide always stays beside its feature.
const SHORT_TEXT_WIDTH: usize = 4;
/// The columns that a pair of brackets takes.
const BRACKETS_WIDTH: usize = 2;

/// A block of at most `width` columns, unless some word or the nesting makes that impossible.
pub fn lay_out(value: &Value, width: usize) -> Block {
    match value {
        Value::Text(Role::Word, word) => Block::text(Role::Word, word),
        Value::Text(role, text) => Block::lines(*role, &wrap(text, width.max(MIN_VALUE_WIDTH))),
        Value::Tagged { tag, contents: None } => Block::text(Role::Tag, tag),
        Value::Tagged { tag, contents: Some(contents) } => {
            let contents = lay_out(contents, width.saturating_sub(tag.len() + 1));
            Block::text(Role::Tag, tag).beside(contents, 1)
        }
        Value::Matrix { name, rows } => matrix(name.as_deref(), rows, width),
        Value::Group(Group::Disjunction, parts) => sequence(parts, " |", Bracket::Round, width),
        Value::Group(Group::List, parts) => sequence(parts, ",", Bracket::Angle, width),
        Value::Group(Group::Arguments(name), parts) => {
            let arguments =
                sequence(parts, ",", Bracket::Round, width.saturating_sub(name.width()));
            Block::text(Role::Value, name).beside(arguments, 0)
        }
        Value::Group(Group::Constrained, parts) => {
            parts.iter().fold(Block::default(), |block, part| block.above(lay_out(part, width), 0))
        }
    }
}

/// The name, and then a row for each feature, between square brackets.
fn matrix(name: Option<&Value>, rows: &[Row], outer_width: usize) -> Block {
    const INDENT: usize = 1;

    let width = outer_width.saturating_sub(BRACKETS_WIDTH);
    let value_x = rows.iter().map(|row| row.feature.width() + 1).max().unwrap_or(0);
    let has_room_beside = width >= value_x + MIN_VALUE_WIDTH;

    let mut block = name.map(|name| lay_out(name, width)).unwrap_or_default();
    for Row { feature, value } in rows {
        let top = block.height();
        block.insert(Block::text(Role::Feature, feature), 0, top);

        let is_meant_beside = has_room_beside || is_short(value);
        let x = if is_meant_beside { value_x } else { INDENT };
        let value = lay_out(value, width.saturating_sub(x));
        if is_meant_beside || value_x + value.width() <= width {
            block.insert(value, value_x, top);
        } else {
            block.insert(value, INDENT, top + 1);
        }
    }
    block.between(Bracket::Square)
}

fn is_short(value: &Value) -> bool {
    match value {
        Value::Text(_, text) | Value::Tagged { tag: text, contents: None } => {
            text.width() <= SHORT_TEXT_WIDTH
        }
        _ => false,
    }
}

/// Values between brackets: side by side for as long as they fit, and then on further rows.
fn sequence(parts: &[Value], separator: &str, brackets: Bracket, outer_width: usize) -> Block {
    let width = outer_width.saturating_sub(BRACKETS_WIDTH);
    let mut full_rows = Block::default();
    let mut row = Block::default();
    for (index, part) in parts.iter().enumerate() {
        let mut block = lay_out(part, width.saturating_sub(separator.len()));
        if index + 1 < parts.len() {
            block = block.beside(Block::text(Role::Value, separator), 0);
        }
        if row.width() + 1 + block.width() > width {
            full_rows = full_rows.above(row, 0);
            row = Block::default();
        }
        row = row.beside(block, 1);
    }
    full_rows.above(row, 0).between(brackets)
}
