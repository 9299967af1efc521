//! The table of bracket scores, with a second column for the short sentences if any are long.

use std::fmt;

use kakari::score::BracketCounts;

/// evalb reports the sentences of up to this many words on their own.
const SHORT_WORDS: usize = 40;

/// The counts so far. It displays as the table.
#[derive(Default)]
pub struct Table {
    /// Whether there are rows for labels and tags.
    pub shows_labels: bool,
    all: BracketCounts,
    short: BracketCounts,
}

/// One line of a column.
struct Cell {
    name: String,
    value: String,
}

impl Cell {
    fn count(name: impl Into<String>, count: usize) -> Cell {
        Cell { name: name.into(), value: count.to_string() }
    }

    fn ratio(name: impl Into<String>, part: usize, whole: usize) -> Cell {
        let value = match whole {
            0 => "-".into(),
            _ => format!("{:.2}", part as f64 / whole as f64),
        };
        Cell { name: name.into(), value }
    }

    fn percent(name: impl Into<String>, part: usize, whole: usize) -> Cell {
        Cell::ratio(name, 100 * part, whole)
    }
}

impl Table {
    /// Adds the counts of a sentence of so many words.
    pub fn add(&mut self, counts: BracketCounts, word_count: usize) {
        self.all += counts;
        if word_count <= SHORT_WORDS {
            self.short += counts;
        }
    }

    /// The counts of all sentences decide which cells there are, so that the columns agree.
    fn column(&self, counts: &BracketCounts) -> Vec<Cell> {
        let mut cells = vec![
            Cell::count("sentences", counts.sentences),
            Cell::count("parsed", counts.parsed),
            Cell::percent("coverage", counts.parsed, counts.sentences),
            Cell::count("gold brackets", counts.gold),
            Cell::count("proposed brackets", counts.proposed),
        ];
        if self.shows_labels {
            cells.extend(self.matches("labelled", counts.labelled_right, counts));
        }
        cells.extend(self.matches("unlabelled", counts.unlabelled_right, counts));

        let exact = if self.shows_labels { counts.labelled_exact } else { counts.unlabelled_exact };
        cells.push(Cell::percent("exact match", exact, counts.parsed));
        cells.push(Cell::ratio("crossing brackets, mean", counts.crossing, counts.parsed));
        cells.push(Cell::percent("no crossing", counts.without_crossing, counts.parsed));
        if self.shows_labels && self.all.tags > 0 {
            cells.push(Cell::percent("tagging accuracy", counts.tags_right, counts.tags));
        }
        cells
    }

    /// The cells for one kind of match, of which there were `right`.
    fn matches(&self, kind: &str, right: usize, counts: &BracketCounts) -> Vec<Cell> {
        let brackets = counts.gold + counts.proposed;
        let mut cells = vec![
            Cell::count(format!("{kind} matches"), right),
            Cell::percent(format!("{kind} precision"), right, counts.proposed),
            Cell::percent(format!("{kind} recall"), right, counts.gold),
            Cell::percent(format!("{kind} F1"), 2 * right, brackets),
        ];
        if self.all.parsed < self.all.sentences {
            let with_unparsed = brackets + counts.unparsed_gold;
            cells.push(Cell::percent("  with unparsed sentences", 2 * right, with_unparsed));
        }
        cells
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has_two_columns = self.all != self.short;
        if has_two_columns {
            writeln!(out, "{:28}{:>10}{:>12}", "", "all", format!("<= {SHORT_WORDS} words"))?;
        }
        for (all, short) in self.column(&self.all).into_iter().zip(self.column(&self.short)) {
            write!(out, "{:28}{:>10}", all.name, all.value)?;
            if has_two_columns {
                write!(out, "{:>12}", short.value)?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}
