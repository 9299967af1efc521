//! Breaking the text of a category into lines.
//!
//! [`wrap`] fills each line as a paragraph is filled, and prefers a break inside few brackets.
//! [`stack`] gives each feature a line of its own:
//!
//! ```text
//! np{agr: {num: pl, per: 3}, case: nom}        np
//!                                              agr:
//!                                                num: pl
//!                                                per: 3
//!                                              case: nom
//! ```
//!
//! Both work on the text alone, and never break it inside quotes.

use unicode_width::UnicodeWidthStr;

/// Structures that are nested deeper than this are wrapped like any other text.
const MAX_STACKED_DEPTH: usize = 4;
/// In lines narrower than this, a value may be parted from its feature.
const NARROW_WIDTH: usize = 24;
const INDENT: &str = "  ";

/// A character that is outside quotes.
struct Unquoted {
    at_byte: usize,
    character: char,
    /// The number of brackets round it. A bracket is outside its own pair.
    depth: usize,
}

fn unquoted_characters(text: &str) -> Vec<Unquoted> {
    let mut found = Vec::new();
    let mut open_quote = None;
    let mut is_escaped = false;
    let mut depth = 0usize;
    for (at_byte, character) in text.char_indices() {
        if let Some(quote) = open_quote {
            if character == quote && !is_escaped {
                open_quote = None;
            }
            is_escaped = !is_escaped && character == '\\';
            continue;
        }

        match character {
            '\'' | '"' => open_quote = Some(character),
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        found.push(Unquoted { at_byte, character, depth });
        if matches!(character, '(' | '[' | '{') {
            depth += 1;
        }
    }
    found
}

/// A position at which a line may end.
#[derive(Clone, Copy)]
struct Break {
    at_byte: usize,
    /// The number of brackets that are open there.
    depth: usize,
}

/// The breaks after spaces, commas and the opening brackets of arguments, and at the text's end.
fn breaks(text: &str, width: usize) -> Vec<Break> {
    let mut breaks = Vec::new();
    for Unquoted { at_byte, character, depth } in unquoted_characters(text) {
        let before = &text[..at_byte];
        let depth_after = match character {
            ' ' if !before.ends_with(':') || width < NARROW_WIDTH => depth,
            ',' if !text[at_byte + 1..].starts_with(' ') => depth,
            '(' if before.ends_with(char::is_alphanumeric) => depth + 1,
            _ => continue,
        };
        breaks.push(Break { at_byte: at_byte + 1, depth: depth_after });
    }
    breaks.push(Break { at_byte: text.len(), depth: 0 });
    breaks
}

/// The lines of a text so far.
struct Filler<'a> {
    text: &'a str,
    width: usize,
    lines: Vec<String>,
    /// Where the line that is being filled starts.
    start_byte: usize,
    /// The breaks that this line has passed.
    passed: Vec<Break>,
}

impl Filler<'_> {
    fn indent(&self) -> &'static str {
        if self.lines.is_empty() { "" } else { INDENT }
    }

    /// The columns that the line would take if it ended at a break.
    fn columns_to(&self, end: Break) -> usize {
        self.indent().len() + self.text[self.start_byte..end.at_byte].trim_end().width()
    }

    /// The index of the break inside the fewest brackets, among those that leave the line at least
    /// half full. The last break is always a candidate, and the later of two equals wins.
    fn best_break(&self) -> Option<usize> {
        let is_late = |&index: &usize| {
            index + 1 == self.passed.len() || 2 * self.columns_to(self.passed[index]) >= self.width
        };
        let late = (0..self.passed.len()).rev().take_while(is_late);
        late.min_by_key(|&index| self.passed[index].depth)
    }

    /// Goes on to the next break, and first ends as many lines as it takes for that to fit.
    fn advance(&mut self, next: Break) {
        while self.columns_to(next) > self.width
            && let Some(best) = self.best_break()
        {
            let end_byte = self.passed[best].at_byte;
            let line = self.text[self.start_byte..end_byte].trim_end();
            self.lines.push(format!("{}{line}", self.indent()));
            self.start_byte = end_byte;
            self.passed.drain(..=best);
        }
        self.passed.push(next);
    }

    fn finish(mut self) -> Vec<String> {
        let rest = &self.text[self.start_byte..];
        if !rest.is_empty() {
            self.lines.push(format!("{}{rest}", self.indent()));
        }
        self.lines
    }
}

/// Lines of at most `width` columns, as far as the text can be broken. All but the first are
/// indented.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    if text.width() <= width {
        return vec![text.into()];
    }
    let mut filler = Filler { text, width, lines: Vec::new(), start_byte: 0, passed: Vec::new() };
    for next in breaks(text, width) {
        filler.advance(next);
    }
    filler.finish()
}

/// A category as the lines of its name, and the lines of its features.
pub struct Stacked {
    pub name: Vec<String>,
    /// None if the category fits on one line, or is no structure. It is then all in `name`.
    pub features: Vec<String>,
}

impl Stacked {
    /// All the lines, from the top.
    pub fn into_lines(self) -> Vec<String> {
        [self.name, self.features].concat()
    }
}

/// Puts the features of a category under its name, unless it fits in `width` columns as it is.
pub fn stack(text: &str, width: usize) -> Stacked {
    stack_at_depth(text, width, 0)
}

fn stack_at_depth(text: &str, width: usize, depth: usize) -> Stacked {
    let is_to_split = depth < MAX_STACKED_DEPTH && text.width() > width;
    let structure = if is_to_split { split_structure(text) } else { None };
    let Some(structure) = structure else {
        return Stacked { name: wrap(text, width), features: Vec::new() };
    };

    let indent = if depth == 0 { "" } else { INDENT };
    let mut features = Vec::new();
    for feature in structure.features {
        let inner = stack_at_depth(feature, width.saturating_sub(indent.len()), depth + 1);
        features.extend(inner.into_lines().iter().map(|line| format!("{indent}{line}")));
    }
    Stacked { name: wrap(structure.name, width), features }
}

/// The parts of a text such as `np{num: pl, per: 3}` or `agr: {num: pl}`.
struct Structure<'a> {
    /// What comes before the braces, which is never empty.
    name: &'a str,
    features: Vec<&'a str>,
}

/// `None` unless the text has one outer pair of braces, which ends it and does not begin it.
fn split_structure(text: &str) -> Option<Structure<'_>> {
    const SEPARATOR: &str = ", ";

    let mut braces = unquoted_characters(text);
    braces.retain(|each| each.depth == 0 && each.character == '{');
    let [brace] = braces.as_slice() else { return None };
    let name = text[..brace.at_byte].trim_end();
    let inside = text[brace.at_byte + 1..].strip_suffix('}')?;
    if name.is_empty() {
        return None;
    }

    let mut features = Vec::new();
    let mut start_byte = 0;
    for Unquoted { at_byte, depth, .. } in unquoted_characters(inside) {
        if depth == 0 && inside[at_byte..].starts_with(SEPARATOR) {
            features.push(&inside[start_byte..at_byte]);
            start_byte = at_byte + SEPARATOR.len();
        }
    }
    features.push(&inside[start_byte..]);
    Some(Structure { name, features })
}

#[cfg(test)]
mod tests {
    use super::{Stacked, stack, wrap};

    #[test]
    fn features_go_under_the_name() {
        let Stacked { name, features } =
            stack("np(a){agr: {num: (sg | pl), per: 3}, form: 'a, {b'}", 18);
        assert_eq!(name, ["np(a)"]);
        assert_eq!(features, ["agr:", "  num: (sg | pl)", "  per: 3", "form: 'a, {b'"]);
    }

    #[test]
    fn lines_never_break_inside_quotes() {
        assert_eq!(wrap(r"f(a,'b \' c',d)", 6), ["f(a,", r"  'b \' c',", "  d)"]);
    }
}
