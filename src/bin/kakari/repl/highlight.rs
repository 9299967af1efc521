//! Colours for a line that is being typed, and that is therefore seldom well-formed.

use super::commands;
use super::input::{Kind, kind};
use kakari::grammar::Grammar;
use kakari::term::{is_name_char, is_symbol_char};

/// Parameters of the terminal's "select graphic rendition".
const PLAIN: &str = "";
const BOLD: &str = "1";
const COMMENT: &str = "2";
const UNKNOWN: &str = "31";
const QUOTED: &str = "32";
const VARIABLE: &str = "33";
const NUMBER: &str = "35";
const FEATURE: &str = "36";

pub fn coloured(grammar: &Grammar, line: &str) -> String {
    let (mut out, mut rest, kind) = (String::new(), line, kind(line));
    while let Some(first) = rest.chars().next() {
        let run = |is_part: fn(char) -> bool| {
            rest.find(|character| !is_part(character)).unwrap_or(rest.len())
        };
        let (length, colour) = match kind {
            _ if first.is_whitespace() => (run(char::is_whitespace), PLAIN),
            Kind::Command if out.trim().is_empty() => {
                let length = run(|character| !character.is_whitespace());
                (
                    length,
                    if commands::starting_with(&rest[1..length]).next().is_some() {
                        BOLD
                    } else {
                        UNKNOWN
                    },
                )
            }
            Kind::Command => (rest.len(), PLAIN),
            Kind::Sentence => {
                let length = run(|character| !character.is_whitespace());
                // A word is judged once it is finished.
                (
                    length,
                    if length < rest.len() && is_unknown(grammar, &rest[..length]) {
                        UNKNOWN
                    } else {
                        PLAIN
                    },
                )
            }
            _ if first == '%' => (run(|character| character != '\n'), COMMENT),
            _ if matches!(first, '\'' | '"') => (quoted_length(rest, first), QUOTED),
            _ if first.is_ascii_digit() => (run(is_name_char), NUMBER),
            _ if is_name_char(first) => {
                let (name, after) = rest.split_at(run(is_name_char));
                let is_feature = after.starts_with(':') && !after[1..].starts_with(is_symbol_char);
                let is_variable = first == '_' || first.is_uppercase();
                (
                    name.len(),
                    if is_feature {
                        FEATURE
                    } else if is_variable {
                        VARIABLE
                    } else {
                        PLAIN
                    },
                )
            }
            _ if is_symbol_char(first) => {
                let length = run(is_symbol_char);
                (
                    length,
                    if matches!(&rest[..length], "-->" | ":=" | ":-" | "?-" | "@") {
                        BOLD
                    } else {
                        PLAIN
                    },
                )
            }
            _ => (0, PLAIN),
        };
        let token;
        (token, rest) = rest.split_at(length.max(first.len_utf8()));
        out +=
            &if colour == PLAIN { token.into() } else { format!("\x1b[{colour}m{token}\x1b[0m") };
    }
    out
}

/// Only a plain word of a script with spaces, in a grammar that lists all its words, can be told.
fn is_unknown(grammar: &Grammar, word: &str) -> bool {
    let vocabulary = &grammar.vocabulary;
    word.chars().all(|letter| letter.is_lowercase() || letter.is_uppercase())
        && !vocabulary.reads_unknown_words()
        && !vocabulary.knows(word)
        && !vocabulary.knows(&word.to_lowercase())
}

fn quoted_length(text: &str, quote: char) -> usize {
    let mut is_escaped = false;
    let is_end = |character: char| {
        let was_escaped = std::mem::replace(&mut is_escaped, false);
        is_escaped = !was_escaped && character == '\\';
        !was_escaped && character == quote
    };
    text[1..].find(is_end).map_or(text.len(), |at| at + 2)
}

#[cfg(test)]
mod tests {
    use super::coloured;
    use kakari::grammar::Loader;

    #[test]
    fn each_kind_of_input_has_its_colours() {
        let grammar = Loader::of_text("g.dcg", "s --> [owls, hoot].").load().grammar.unwrap();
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
