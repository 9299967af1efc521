//! Breaks a declaration of a large structure into lines.
//!
//! What stands between two brackets stays on its line if it fits. Otherwise each of its parts gets a
//! line of its own, one step further in.

use unicode_width::UnicodeWidthStr;

const MAX_WIDTH_COLUMNS: usize = 100;
const INDENT_COLUMNS: usize = 2;

/// The same text, which is one term on one line, on as many lines as it needs.
pub fn fold(line: &str) -> String {
    let mut out = String::new();
    // For each open bracket, whether its parts have lines of their own.
    let mut are_broken: Vec<bool> = Vec::new();
    let mut done_byte = 0;
    for mark in marks(line) {
        out += &line[done_byte..=mark.at_byte];
        done_byte = mark.at_byte + 1;
        let breaks = match mark.kind {
            Kind::Opening { end_byte, has_comma } => {
                let column = out[out.rfind('\n').map_or(0, |at| at + 1)..].width();
                let inside = &line[done_byte..end_byte];
                let fits = inside.len() < 4 * MAX_WIDTH_COLUMNS
                    && column + inside.width() < MAX_WIDTH_COLUMNS;
                are_broken.push(!fits && has_comma);
                // The arguments of a declaration begin on its own line.
                !fits && has_comma && are_broken.len() > 1
            }
            Kind::Comma => are_broken.last() == Some(&true),
            Kind::Closing => {
                are_broken.pop();
                false
            }
        };
        if breaks {
            let steps = are_broken.iter().filter(|&&is_broken| is_broken).count();
            out.push('\n');
            out += &" ".repeat((INDENT_COLUMNS * steps).min(MAX_WIDTH_COLUMNS));
            done_byte += usize::from(line[done_byte..].starts_with(' '));
        }
    }
    out + &line[done_byte..]
}

/// A bracket or a comma that is not in quotes.
struct Mark {
    at_byte: usize,
    kind: Kind,
}

enum Kind {
    Opening { end_byte: usize, has_comma: bool },
    Comma,
    Closing,
}

fn marks(line: &str) -> Vec<Mark> {
    let mut marks: Vec<Mark> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    let mut quote = None;
    let mut bytes = line.bytes().enumerate();
    while let Some((at_byte, byte)) = bytes.next() {
        let innermost = open.last().map(|&index| &mut marks[index].kind);
        match (byte, quote, innermost) {
            (b'\\', Some(_), _) => drop(bytes.next()),
            (_, Some(closing), _) if byte == closing => quote = None,
            (b'"' | b'\'', None, _) => quote = Some(byte),
            (b'(' | b'[' | b'{', None, _) => {
                open.push(marks.len());
                let kind = Kind::Opening { end_byte: line.len(), has_comma: false };
                marks.push(Mark { at_byte, kind });
            }
            (b',', None, Some(Kind::Opening { has_comma, .. })) => {
                *has_comma = true;
                marks.push(Mark { at_byte, kind: Kind::Comma });
            }
            (b')' | b']' | b'}', None, Some(Kind::Opening { end_byte, .. })) => {
                *end_byte = at_byte;
                open.pop();
                marks.push(Mark { at_byte, kind: Kind::Closing });
            }
            _ => {}
        }
    }
    marks
}
