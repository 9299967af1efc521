//! Colours for the line that is being typed.

use kakari::Grammar;
use kakari::session::{HighlightKind, highlight};

use super::commands;

// The parameters of the terminal's "select graphic rendition".
const RESET: u8 = 0;
const BOLD: u8 = 1;
const FAINT: u8 = 2;
const RED: u8 = 31;
const GREEN: u8 = 32;
const YELLOW: u8 = 33;
const MAGENTA: u8 = 35;
const CYAN: u8 = 36;

/// The line with the terminal's codes for its colours.
pub fn coloured(grammar: &Grammar, line: &str) -> String {
    let mut text = String::new();
    let mut written = 0;
    for part in highlight(grammar, line) {
        let token = &line[part.range_byte.clone()];
        text += &line[written..part.range_byte.start];
        text += &format!("\x1b[{}m{token}\x1b[{RESET}m", rendition(part.kind, token));
        written = part.range_byte.end;
    }
    text + &line[written..]
}

fn rendition(kind: HighlightKind, token: &str) -> u8 {
    match kind {
        HighlightKind::Command if commands::starting_with(&token[1..]).is_empty() => RED,
        HighlightKind::Command | HighlightKind::KeySign => BOLD,
        HighlightKind::UnknownWord => RED,
        HighlightKind::Comment => FAINT,
        HighlightKind::Quoted => GREEN,
        HighlightKind::Variable => YELLOW,
        HighlightKind::Number => MAGENTA,
        HighlightKind::Feature => CYAN,
        _ => RESET,
    }
}

#[cfg(test)]
mod tests {
    use kakari::Grammar;

    use super::coloured;

    #[test]
    fn each_kind_of_input_has_its_colours() {
        let grammar = Grammar::from_text("g.dcg", "s --> [owls, hoot].").unwrap();
        let shown = |line| coloured(&grammar, line).replace("\x1b[0m", "›").replace("\x1b[", "‹");
        assert_eq!(shown("Owls hot ho"), "Owls ‹31mhot› ho");
        assert_eq!(shown(":un a"), "‹1m:un› a");
        assert_eq!(shown(":猫"), "‹31m:猫›");
        assert_eq!(
            shown(r"名詞{num: N} --> ['a\'%'] @ 2. % '"),
            r"名詞{‹36mnum›: ‹33mN›} ‹1m-->› [‹32m'a\'%'›] ‹1m@› ‹35m2›. ‹2m% '›"
        );
    }
}
