//! The chart as the table of the CKY algorithm: a triangle of cells, and then each phrase with its
//! back-pointers. A `*` marks the phrases that are in a parse.
//!
//! ```text
//! ┌──────┐
//! │ s*   │
//! ├──────┼──────┐
//! │ np*  │ vp*  │
//! ├──────┼──────┤
//! │ owls │ hoot │
//! └──────┴──────┘
//! 0      1      2
//!
//! 0-1 *  np  ← [owls]
//! 1-2 *  vp  ← [hoot]
//! 0-2 *  s   ← np 0-1, vp 1-2
//! ```

use unicode_width::UnicodeWidthStr;

use super::parts::{instance_name, made_by, numbered_sentence, shortest_words};
use crate::chart::{Daughter, Phrase, Way};
use crate::corpus::Lattice;
use crate::grammar::Grammar;
use crate::render::block::{Block, Role};
use crate::render::canvas::Canvas;
use crate::render::columns;
use crate::render::escape::visible;

/// The columns that a cell takes besides its text: its left rule, and a space on each side.
const CELL_PADDING: usize = 3;
/// The columns that the number of the last vertex may take, to the right of the triangle.
const LAST_NUMBER_WIDTH: usize = 2;

/// What writes a weight, given its logarithm. It is `None` if the grammar has no weights.
pub type Weights = Option<fn(f64) -> String>;

/// The lines of text in one cell of the triangle.
type Cell = Vec<String>;

/// The triangle if it fits `width` columns, and then each phrase with its back-pointers. With
/// weights it is Viterbi's table, which keeps only the best back-pointer.
pub fn table(
    grammar: &Grammar,
    lattice: &Lattice,
    phrases: &[Phrase],
    weights: Weights,
    width: usize,
) -> String {
    let word_count = lattice.end as usize;
    let may_fit = word_count > 0 && (CELL_PADDING + 1) * word_count < width;
    let triangle =
        if may_fit { draw_grid(&cells(grammar, lattice, phrases, weights), width) } else { None };
    let picture = triangle.unwrap_or_else(|| numbered_sentence(lattice, width));

    let rows: Vec<_> = phrases.iter().map(|phrase| row(grammar, phrase, weights)).collect();
    picture + "\n" + &columns::draw(&rows, width)
}

/// The triangle's rows from the top: one for each length of phrase from the longest, with a cell for
/// each start, and then one for the words.
fn cells(
    grammar: &Grammar,
    lattice: &Lattice,
    phrases: &[Phrase],
    weights: Weights,
) -> Vec<Vec<Cell>> {
    let word_count = lattice.end as usize;
    let mut rows: Vec<_> = (1..=word_count).map(|starts| vec![Cell::new(); starts]).collect();
    for phrase in phrases.iter().filter(|phrase| phrase.to > phrase.from) {
        let name = instance_name(grammar, phrase.rule());
        let mut text =
            name.unwrap_or(grammar.nonterminal(phrase.nonterminal).name.name()).to_owned();
        if phrase.is_used {
            text.push('*');
        }
        if let Some(write) = weights {
            text.extend([" ", &write(phrase.log_weight)]);
        }

        let length = (phrase.to - phrase.from) as usize;
        let cell = &mut rows[word_count - length][phrase.from as usize];
        if !cell.contains(&text) {
            cell.push(text);
        }
    }
    rows.push(shortest_words(lattice).map(|word| vec![visible(word).into_owned()]).collect());
    rows
}

/// Rules round the cells, and the vertices' numbers below. `None` if that is wider than `width`.
fn draw_grid(rows: &[Vec<Cell>], width: usize) -> Option<String> {
    let column_count = rows.last()?.len();
    // The position of each vertex's vertical rule.
    let mut rules = vec![0];
    for column in 0..column_count {
        let texts = rows.iter().filter_map(|row| row.get(column)).flatten();
        let widest = texts.map(|text| text.width()).max().unwrap_or(0);
        rules.push(rules[column] + widest + CELL_PADDING);
    }
    if rules[column_count] + LAST_NUMBER_WIDTH > width {
        return None;
    }

    let mut canvas = Canvas::default();
    let mut top = 0;
    for row in rows {
        let height = row.iter().map(Vec::len).max().unwrap_or(0).max(1);
        let bottom = top + height + 1;
        canvas.across(top, 0, rules[row.len()]);
        canvas.across(bottom, 0, rules[row.len()]);
        for &x in &rules[..=row.len()] {
            canvas.down(x, top, bottom);
        }
        for (cell, rule) in row.iter().zip(&rules) {
            Block::lines(Role::Name, cell).paint(&mut canvas, rule + 2, top + 1);
        }
        top = bottom;
    }
    for (vertex, &x) in rules.iter().enumerate() {
        canvas.text(x, top + 1, &vertex.to_string());
    }
    Some(canvas.finish())
}

/// A phrase's span, its category, its weight if there are weights, and its back-pointers.
fn row(grammar: &Grammar, phrase: &Phrase, weights: Weights) -> Vec<String> {
    let star = if phrase.is_used { " *" } else { "" };
    let span = format!("{}-{}{star}", phrase.from, phrase.to);
    let mut row = vec![span, made_by(grammar, phrase.rule(), &phrase.category)];

    let mut ways: Vec<String> = phrase.ways.iter().map(|way| back_pointer(grammar, way)).collect();
    if let Some(write) = weights {
        row.push(write(phrase.log_weight));
        ways.truncate(1);
    } else if phrase.has_more_ways {
        ways.push("...".into());
    }
    row.push(format!("← {}", ways.join(" | ")));
    row
}

fn back_pointer(grammar: &Grammar, way: &Way) -> String {
    if way.daughters.is_empty() {
        return if way.rule.is_some() { "[]" } else { "(found by the solver, or pending)" }.into();
    }
    let daughters = way.daughters.iter().map(|daughter| match daughter {
        Daughter::Word(word) => format!("[{}]", visible(word)),
        Daughter::Phrase(_, from, to) if grammar.signs.are_parsed() => format!("{from}-{to}"),
        Daughter::Phrase(id, from, to) => format!("{} {from}-{to}", grammar.nonterminal(*id).name),
    });
    daughters.collect::<Vec<_>>().join(", ")
}
