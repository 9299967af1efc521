//! Diagnostics, drawn with their source lines.
//!
//! ```text
//! error: clash
//!    ╭─[ a.dcg:3:8 ]
//!    │
//!  3 │ n --> [cat].
//!    │        ─┬─
//!    │         ╰─── this
//! ───╯
//!   hint: mend it
//! ```
//!
//! The crate `ariadne` draws the lines and their marks. It indexes every line of a text that it is
//! given, and prints lines whole, so it gets only small pieces: `excerpt` chooses the lines round
//! the labels, and `snippet` cuts the very long ones and calls it. The frame and the line numbers
//! are written here.

mod excerpt;
mod line_counter;
mod snippet;
#[cfg(test)]
mod tests;

use ariadne::Color;

use crate::text::{Diagnostic, Label, Severity};
use excerpt::Excerpt;
use line_counter::LineCounter;
use snippet::{Snippet, printable};

const GREY: &str = "\x1b[38;5;246m";
const RESET: &str = "\x1b[0m";

/// Draws diagnostics with their source lines.
///
/// Use one writer for many diagnostics: it goes on counting lines from where it last stopped,
/// rather than from the top of the file.
#[derive(Debug)]
pub struct DiagnosticWriter {
    has_colour: bool,
    lines: LineCounter,
}

impl DiagnosticWriter {
    /// A writer of plain text.
    pub fn plain() -> DiagnosticWriter {
        DiagnosticWriter { has_colour: false, lines: LineCounter::default() }
    }

    /// A writer that colours its text with a terminal's escape codes.
    pub fn coloured() -> DiagnosticWriter {
        DiagnosticWriter { has_colour: true, lines: LineCounter::default() }
    }

    /// The message, the lines that the labels point to, and the hint.
    pub fn write(&mut self, diagnostic: &Diagnostic) -> String {
        let look = Look::of(diagnostic.severity);
        let kind = self.paint(look.heading_code, &format!("{}:", look.name));
        let mut out = format!("{kind} {}\n", printable(&diagnostic.message));
        if !diagnostic.labels.is_empty() {
            out += &self.frame(&diagnostic.labels, look.label_colour);
        }
        if let Some(hint) = &diagnostic.hint {
            out += &format!("  hint: {}\n", printable(hint));
        }
        out
    }

    /// All the excerpts, each under the place of its first label.
    fn frame(&mut self, labels: &[Label], main_colour: Color) -> String {
        let excerpts = excerpt::around(labels);
        let mut last_line = 0;
        for excerpt in &excerpts {
            last_line = last_line.max(self.lines.line_at(excerpt.source, excerpt.range_byte.end));
        }
        let margin = last_line.to_string().len() + 1;

        let mut out = String::new();
        for (index, excerpt) in excerpts.iter().enumerate() {
            let corner = if index == 0 { '╭' } else { '├' };
            let opening = self.paint(GREY, &format!("{:margin$} {corner}─[", ""));
            let place = self.place_of_first_label(excerpt);
            out += &format!("{opening} {place} {}\n", self.paint(GREY, "]"));

            let first_line = self.lines.line_at(excerpt.source, excerpt.range_byte.start);
            let colour = self.has_colour.then_some(main_colour);
            for row in Snippet::of(excerpt).rows(labels, colour) {
                let number = row.line_index.map(|index| (first_line + index).to_string());
                let number = number.unwrap_or_default();
                out += &self.paint(GREY, &format!("{number:>margin$} {}", row.text));
                out.push('\n');
            }
        }
        out + &self.paint(GREY, &format!("{}╯", "─".repeat(margin + 1))) + "\n"
    }

    /// `file:line:column`.
    fn place_of_first_label(&mut self, excerpt: &Excerpt) -> String {
        let at_byte = excerpt.marks[0].range_byte.start;
        let line = self.lines.line_at(excerpt.source, at_byte);
        let before = &excerpt.source.text[..at_byte];
        let line_start = before.rfind('\n').map_or(0, |line_end| line_end + 1);
        let column = before[line_start..].chars().count() + 1;
        format!("{}:{line}:{column}", printable(&excerpt.source.name))
    }

    fn paint(&self, code: &str, text: &str) -> String {
        if self.has_colour { format!("{code}{text}{RESET}") } else { text.into() }
    }
}

/// How a severity is shown.
struct Look {
    name: &'static str,
    /// The escape code for that name.
    heading_code: &'static str,
    /// The colour of the first label.
    label_colour: Color,
}

impl Look {
    fn of(severity: Severity) -> Look {
        let look = |name, heading_code, label_colour| Look { name, heading_code, label_colour };
        match severity {
            Severity::Error => look("error", "\x1b[1;31m", Color::Red),
            Severity::Limit => look("limit", "\x1b[1;35m", Color::Magenta),
            Severity::Warning => look("warning", "\x1b[1;33m", Color::Yellow),
            Severity::Note => look("note", "\x1b[1;36m", Color::Cyan),
        }
    }
}
