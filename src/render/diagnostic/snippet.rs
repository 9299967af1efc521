//! An excerpt made fit for a terminal, and its rows as `ariadne` draws them.

use std::ops::Range;

use ariadne::{Color, Config, IndexType, Report, ReportKind};

use super::excerpt::{Excerpt, Mark, boundary_before};
use crate::text::{Label, SharedSort};

/// A line with more characters than this is abridged.
const LONG_LINE_CHARS: usize = 160;
/// So much of such a line is kept on each side of each end of a mark.
pub const KEPT_BYTES: usize = 18;
/// A stretch is cut only if that saves more than this.
const MIN_CUT_BYTES: usize = 8;
const ELLIPSIS: &str = "…";

/// The colours of the labels after the first, in turn.
const OTHER_COLOURS: [Color; 4] = [Color::Blue, Color::Green, Color::Magenta, Color::Yellow];

/// The text of an excerpt, with its marks counted from its own start, and in their order there.
pub struct Snippet {
    text: String,
    marks: Vec<Mark>,
}

/// One row of a drawing, from the margin's rule on.
pub struct Row {
    /// Which line of the snippet it shows, from 0. A row of marks or messages shows none.
    pub line_index: Option<usize>,
    pub text: String,
}

impl Snippet {
    pub fn of(excerpt: &Excerpt) -> Snippet {
        let Range { start, end } = excerpt.range_byte;
        let mut text = printable(&excerpt.source.text[start..end]);
        let line_goes_on = excerpt.source.text[end..].starts_with(|next| next != '\n');
        if line_goes_on {
            text += ELLIPSIS;
        }
        text.push('\n');

        let mut marks = excerpt.marks.clone();
        marks.shared_sort_by_key(|mark| mark.range_byte.start);
        for Mark { range_byte, .. } in &mut marks {
            *range_byte = range_byte.start - start..range_byte.end - start;
        }

        let mut snippet = Snippet { text, marks };
        // From the last, so that the earlier cuts stay where they are.
        for cut in snippet.cuts().into_iter().rev() {
            snippet.cut(cut);
        }
        snippet
    }

    /// The stretches of long lines that are far from any end of a mark, in order.
    fn cuts(&self) -> Vec<Range<usize>> {
        let ends = |mark: &Mark| [mark.range_byte.start, mark.range_byte.end];
        let mark_ends: Vec<usize> = self.marks.iter().flat_map(ends).collect();
        let kept_beside = |at_byte| if mark_ends.contains(&at_byte) { KEPT_BYTES } else { 0 };

        let mut cuts = Vec::new();
        let mut line_start = 0;
        for line in self.text.split('\n') {
            let line_range = line_start..line_start + line.len();
            line_start = line_range.end + 1;
            if line.chars().count() <= LONG_LINE_CHARS {
                continue;
            }

            let mut anchors = vec![line_range.start, line_range.end];
            anchors.extend(mark_ends.iter().filter(|at_byte| line_range.contains(at_byte)));
            anchors.shared_sort();
            for (&left, &right) in anchors.iter().zip(&anchors[1..]) {
                if right - left > 2 * KEPT_BYTES + MIN_CUT_BYTES {
                    let start = boundary_before(&self.text, left + kept_beside(left));
                    let end = boundary_before(&self.text, right - kept_beside(right));
                    cuts.push(start..end);
                }
            }
        }
        cuts
    }

    /// Replaces a stretch by an ellipsis, and moves the marks after it to match.
    fn cut(&mut self, cut: Range<usize>) {
        for Mark { range_byte, .. } in &mut self.marks {
            for at_byte in [&mut range_byte.start, &mut range_byte.end] {
                if *at_byte >= cut.end {
                    *at_byte -= cut.len() - ELLIPSIS.len();
                }
            }
        }
        self.text.replace_range(cut, ELLIPSIS);
    }

    /// Draws the lines with their marks. `main_colour` is that of the first label, or `None` for a
    /// drawing without colours.
    pub fn rows(self, labels: &[Label], main_colour: Option<Color>) -> Vec<Row> {
        let config =
            Config::new().with_color(main_colour.is_some()).with_index_type(IndexType::Byte);
        let mut report = Report::build(ReportKind::Error, 0..0).with_config(config);
        for Mark { label, range_byte } in self.marks {
            let colour = match label {
                0 => main_colour.unwrap_or(Color::Primary),
                _ => OTHER_COLOURS[(label - 1) % OTHER_COLOURS.len()],
            };
            let message = printable(&labels[label].message);
            report.add_label(
                ariadne::Label::new(range_byte).with_color(colour).with_message(message),
            );
        }

        let mut drawn = Vec::new();
        // Writing to memory cannot fail.
        let _ = report.finish().write(ariadne::Source::from(self.text), &mut drawn);
        String::from_utf8_lossy(&drawn).lines().filter_map(without_margin).collect()
    }
}

/// Takes `ariadne`'s margin off a row, since its numbers count from the start of the snippet. Its
/// heading and its foot have no rule, and give `None`.
fn without_margin(row: &str) -> Option<Row> {
    let (margin, text) = row.split_at(row.find(['│', '┆'])?);
    // The last `m` ends the escape code of a colour.
    let number = margin.rsplit('m').next()?.trim().parse::<usize>().ok();
    Some(Row { line_index: number.map(|number| number - 1), text: text.trim_end().into() })
}

/// Replaces each character that a terminal would obey, or that `ariadne` would take for a line end,
/// by a harmless one of as many bytes.
pub fn printable(text: &str) -> String {
    let harmless = |character: char| {
        let is_control = character.is_control() && !matches!(character, '\n' | '\t');
        if !is_control && !matches!(character, '\u{2028}' | '\u{2029}') {
            return character;
        }
        match character.len_utf8() {
            1 => '?',
            2 => '¿',
            _ => '\u{fffd}',
        }
    };
    text.chars().map(harmless).collect()
}
