//! A grid of terminal cells, on which lines join into box-drawing characters.
//!
//! Each cell records the directions in which lines leave it, and its character is chosen only at
//! the end. So a line across that meets a line down becomes `┬` in whichever order they are drawn.
//! `x` is a column and `y` a row, both from the top left, and the grid grows as it is drawn on.

use unicode_width::UnicodeWidthStr;

use crate::text::SharedSort;

/// The directions in which lines leave one cell.
#[derive(Clone, Copy, Default)]
struct Joint(u8);

impl Joint {
    const UP: Joint = Joint(1);
    const DOWN: Joint = Joint(2);
    const LEFT: Joint = Joint(4);
    const RIGHT: Joint = Joint(8);

    fn add(&mut self, other: Joint) {
        self.0 |= other.0;
    }

    fn character(self) -> char {
        const BY_DIRECTIONS: [char; 16] =
            [' ', '│', '│', '│', '─', '┘', '┐', '┤', '─', '└', '┌', '├', '─', '┴', '┬', '┼'];
        BY_DIRECTIONS[usize::from(self.0)]
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Text {
    x: usize,
    text: String,
}

#[derive(Default)]
struct Row {
    joints: Vec<Joint>,
    /// Texts hide the lines beneath them.
    texts: Vec<Text>,
}

impl Row {
    fn write(mut self, out: &mut String) {
        let line_at = |x: usize| self.joints.get(x).copied().unwrap_or_default().character();
        self.texts.shared_sort();
        let mut column = 0;
        for Text { x, text } in &self.texts {
            out.extend((column..*x).map(line_at));
            out.push_str(text);
            column = column.max(*x) + text.width();
        }
        out.extend((column..self.joints.len()).map(line_at));
        out.push('\n');
    }
}

/// A drawing of lines and texts.
#[derive(Default)]
pub struct Canvas {
    rows: Vec<Row>,
}

impl Canvas {
    /// A horizontal line between two columns, which may come in either order.
    pub fn across(&mut self, y: usize, from_x: usize, to_x: usize) {
        for x in from_x.min(to_x)..from_x.max(to_x) {
            self.join(x, y, Joint::RIGHT);
            self.join(x + 1, y, Joint::LEFT);
        }
    }

    /// A vertical line between two rows, which may come in either order.
    pub fn down(&mut self, x: usize, from_y: usize, to_y: usize) {
        for y in from_y.min(to_y)..from_y.max(to_y) {
            self.join(x, y, Joint::DOWN);
            self.join(x, y + 1, Joint::UP);
        }
    }

    /// A line from a cell to the text in the row above it.
    pub fn reach_up(&mut self, x: usize, y: usize) {
        self.join(x, y, Joint::UP);
    }

    /// A line from a cell to the text in the row below it.
    pub fn reach_down(&mut self, x: usize, y: usize) {
        self.join(x, y, Joint::DOWN);
    }

    /// The column after the last line on a row.
    pub fn line_end(&self, y: usize) -> usize {
        self.rows.get(y).map_or(0, |row| row.joints.len())
    }

    /// A text that starts at a cell. A control character in it becomes a space.
    pub fn text(&mut self, x: usize, y: usize, text: &str) {
        self.row(y).texts.push(Text { x, text: text.replace(char::is_control, " ") });
    }

    /// The drawing, with a line end after each row.
    pub fn finish(self) -> String {
        let mut out = String::new();
        for row in self.rows {
            row.write(&mut out);
        }
        out
    }

    fn row(&mut self, y: usize) -> &mut Row {
        if self.rows.len() <= y {
            self.rows.resize_with(y + 1, Row::default);
        }
        &mut self.rows[y]
    }

    fn join(&mut self, x: usize, y: usize, direction: Joint) {
        let joints = &mut self.row(y).joints;
        if joints.len() <= x {
            joints.resize(x + 1, Joint::default());
        }
        joints[x].add(direction);
    }
}
