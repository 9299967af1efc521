//! Rectangles of text and tall brackets, measured in terminal cells.
//!
//! A label or a matrix is built from small blocks, which are put `above` and `beside` each other
//! and `between` brackets. The result says only what is where, so one layout serves both the
//! terminal and the pictures.

use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use super::escape::visible;

/// What a text is, for the formats that have fonts or colours to show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The name of a category.
    Name,
    /// A word of the sentence.
    Word,
    Feature,
    Value,
    /// A number such as `#1`, which marks a shared value.
    Tag,
}

/// The shape of a pair of brackets.
#[derive(Clone, Copy, Debug)]
pub enum Bracket {
    Square,
    Round,
    Angle,
}

/// Which bracket of a pair is meant.
#[derive(Clone, Copy, Debug)]
pub enum Side {
    Left,
    Right,
}

/// Something that is drawn.
#[derive(Clone, Debug)]
pub enum Mark {
    /// One line of text.
    Text(Role, String),
    /// A bracket one column wide.
    Bracket { shape: Bracket, side: Side, height: usize },
}

/// A mark, and the cell of its top left corner within its block.
#[derive(Clone, Debug)]
pub struct PlacedMark {
    pub x: usize,
    pub y: usize,
    pub mark: Mark,
}

/// A rectangle with marks in it. The default is empty.
#[derive(Clone, Debug, Default)]
pub struct Block {
    width: usize,
    height: usize,
    marks: Vec<PlacedMark>,
}

impl Block {
    /// One line of text.
    pub fn text(role: Role, text: &str) -> Block {
        let text = visible(text).into_owned();
        Block::of_mark(text.width().max(1), 1, Mark::Text(role, text))
    }

    /// Lines of text, aligned on the left.
    pub fn lines(role: Role, lines: &[String]) -> Block {
        lines.iter().fold(Block::default(), |block, line| block.above(Block::text(role, line), 0))
    }

    fn of_mark(width: usize, height: usize, mark: Mark) -> Block {
        Block { width, height, marks: vec![PlacedMark { x: 0, y: 0, mark }] }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.height
    }

    /// The middle column, or the left one of the middle two.
    pub fn middle(&self) -> usize {
        self.width.saturating_sub(1) / 2
    }

    pub fn marks(&self) -> &[PlacedMark] {
        &self.marks
    }

    /// Adds `other` with its top left corner at a cell, and grows to hold it.
    pub fn insert(&mut self, other: Block, x: usize, y: usize) {
        self.width = self.width.max(x + other.width);
        self.height = self.height.max(y + other.height);
        let moved = |placed: PlacedMark| PlacedMark { x: x + placed.x, y: y + placed.y, ..placed };
        self.marks.extend(other.marks.into_iter().map(moved));
    }

    /// This block, with `other` below it and indented by so many columns.
    pub fn above(mut self, other: Block, indent: usize) -> Block {
        self.insert(other, indent, self.height);
        self
    }

    /// This block, with `other` below it, and both centred on one column.
    pub fn centred_above(self, other: Block) -> Block {
        let middle = self.middle().max(other.middle());
        let upper_indent = middle - self.middle();
        let lower_indent = middle - other.middle();
        Block::default().above(self, upper_indent).above(other, lower_indent)
    }

    /// This block, with `other` to its right and aligned at the top. No gap follows an empty block.
    pub fn beside(mut self, other: Block, gap: usize) -> Block {
        let x = if self.marks.is_empty() { 0 } else { self.width + gap };
        self.insert(other, x, 0);
        self
    }

    /// This block between two brackets of its own height.
    pub fn between(self, shape: Bracket) -> Block {
        let height = self.height.max(1);
        let bracket = |side| Block::of_mark(1, height, Mark::Bracket { shape, side, height });
        bracket(Side::Left).beside(self, 0).beside(bracket(Side::Right), 0)
    }

    /// Draws it on a canvas, with its top left corner at a cell.
    pub fn paint(&self, canvas: &mut Canvas, left: usize, top: usize) {
        for PlacedMark { x, y, mark } in &self.marks {
            match *mark {
                Mark::Text(_, ref text) => canvas.text(left + x, top + y, text),
                Mark::Bracket { shape, side, height } => {
                    for row in 0..height {
                        canvas.text(
                            left + x,
                            top + y + row,
                            bracket_part(shape, side, row, height),
                        );
                    }
                }
            }
        }
    }

    /// The block alone, for a terminal.
    pub fn drawn(&self) -> String {
        let mut canvas = Canvas::default();
        self.paint(&mut canvas, 0, 0);
        canvas.finish()
    }
}

/// The character for one row of a bracket that is `height` rows tall.
fn bracket_part(shape: Bracket, side: Side, row: usize, height: usize) -> &'static str {
    let [whole, top, middle, bottom] = match (shape, side) {
        (Bracket::Square, Side::Left) => ["[", "⎡", "⎢", "⎣"],
        (Bracket::Square, Side::Right) => ["]", "⎤", "⎥", "⎦"],
        (Bracket::Round, Side::Left) => ["(", "⎛", "⎜", "⎝"],
        (Bracket::Round, Side::Right) => [")", "⎞", "⎟", "⎠"],
        (Bracket::Angle, Side::Left) => ["⟨", "╱", "▏", "╲"],
        (Bracket::Angle, Side::Right) => ["⟩", "╲", "▕", "╱"],
    };
    if height == 1 {
        whole
    } else if row == 0 {
        top
    } else if row + 1 == height {
        bottom
    } else {
        middle
    }
}
