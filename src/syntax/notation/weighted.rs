//! Reads the weighted grammars and lexicons that courses and treebank parsers hand out.
//!
//! ```text
//! 1    S    NP VP          a rule with its weight first, as for Eisner's courses and BitPar
//! S -> NP VP 0.8           a rule with its weight last, as the Berkeley parser writes it
//! S -> NP VP ; 0.8         the same, as in Columbia's course, where `S ; 1.0` names the start
//! NN owl 0.01              an entry: tag, word and weight
//! owl  NN 3  VB 1          the entries of one word, as BitPar has them
//! ```
//!
//! Spaces divide the fields, and nothing is quoted. So only the whole file tells a word from a
//! category: a symbol that has no rule is a word, unless the file's words are in a lexicon.

use rustc_hash::FxHashSet;

use super::input::{Errors, Input, source_extension};
use super::nltk::start_directive;
use crate::syntax::ast::{Entry, Kind, Node, Statement};
use crate::term::{Symbol, sym};
use crate::text::Span;

/// The names that mark the start category, wherever its rules stand.
const STARTS: [&str; 4] = ["ROOT", "TOP", "START", "ROOT_0"];
/// The lines that are looked at to tell whether a file is in this notation.
const SAMPLE_LINES: usize = 50;

/// A line that is neither blank nor a comment.
struct Line<'a> {
    text: &'a str,
    fields: Vec<&'a str>,
}

/// What the lines of a file are.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    WeightFirst,
    WeightLast,
    TagFirst,
    WordFirst,
}

/// What one line of a grammar says.
struct Production<'a> {
    mother: &'a str,
    daughters: &'a [&'a str],
    weight: &'a str,
}

/// Whether a text begins with weighted rules or entries.
pub fn fits(text: &str) -> bool {
    Layout::of(text).is_some()
}

/// Reads all the lines of a file.
pub fn read(input: Input, errors: &mut Errors, emit: &mut dyn FnMut(Statement)) {
    let Some(layout) = Layout::of(input.all()) else { return };
    let lines: Vec<Line> = lines(input.all()).collect();
    let mut reader = Reader { input, words: FxHashSet::default() };
    if matches!(layout, Layout::WeightFirst | Layout::WeightLast) {
        let productions = lines.iter().filter_map(|line| layout.production(&line.fields));
        reader.prepare(&productions.collect::<Vec<_>>(), emit);
    }

    for line in &lines {
        match reader.statements(layout, line) {
            Some(statements) => {
                for statement in statements {
                    emit(statement);
                }
            }
            None if line.text.starts_with('#') => {}
            None => {
                let message = "this line is not like the others of its file";
                errors.push(*input.error(reader.span(line.text), message, layout.hint()));
            }
        }
        if errors.is_full() {
            break;
        }
    }
}

/// The lines that are not blank. Comments are among them, since `#` is also a tag.
fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let texts = text.lines().map(str::trim).filter(|text| !text.is_empty());
    texts.map(|text| Line { text, fields: text.split_whitespace().collect() })
}

fn is_arrow(field: &str) -> bool {
    matches!(field, "->" | "-->")
}

fn weight_of(field: &str) -> Option<f64> {
    let is_numeral = field.starts_with(|first: char| first.is_ascii_digit() || first == '.');
    field.parse().ok().filter(|weight: &f64| is_numeral && weight.is_finite())
}

/// Whether a symbol has a letter that is no capital, as a word has and a tag seldom does.
fn is_like_word(symbol: &str) -> bool {
    symbol.contains(|letter: char| letter.is_alphabetic() && !letter.is_uppercase())
}

/// The weights after a tag and a word: one, or Berkeley's `[0.1, 0.2]` with one for each substate.
fn entry_weights<'a>(fields: &[&'a str]) -> Option<Vec<&'a str>> {
    let is_list = fields.first()?.starts_with('[') && fields.last()?.ends_with(']');
    let weights: Vec<_> = fields.iter().map(|field| field.trim_matches(['[', ',', ']'])).collect();
    let are_numbers = weights.iter().all(|weight| weight_of(weight).is_some());
    if are_numbers && (is_list || fields.len() == 1) { Some(weights) } else { None }
}

impl Layout {
    /// The layout that all the first lines have, if they have one.
    fn of(text: &str) -> Option<Layout> {
        let mut sample = lines(text).filter(|line| !line.text.starts_with('#')).peekable();
        let first = sample.peek()?;
        let layouts =
            [Layout::WeightLast, Layout::TagFirst, Layout::WordFirst, Layout::WeightFirst];
        if !layouts.iter().any(|layout| layout.allows(&first.fields)) {
            return None;
        }

        let sample: Vec<Line> = sample.take(SAMPLE_LINES).collect();
        let is_word_column = |column: usize| {
            let is_word = |line: &Line| line.fields.get(column).is_some_and(|at| is_like_word(at));
            lines(text).filter(|line| !line.text.starts_with('#')).any(|line| is_word(&line))
        };
        layouts.into_iter().find(|&layout| {
            // A faulty line is to get an error of its own.
            let allowed = sample.iter().filter(|line| layout.allows(&line.fields)).count();
            let has_tags = match layout {
                Layout::TagFirst => !is_word_column(0),
                Layout::WordFirst => !is_word_column(1),
                Layout::WeightFirst | Layout::WeightLast => true,
            };
            2 * allowed > sample.len() && has_tags
        })
    }

    fn allows(self, fields: &[&str]) -> bool {
        match self {
            Layout::WeightFirst | Layout::WeightLast => self.production(fields).is_some(),
            Layout::TagFirst => fields.get(2..).and_then(entry_weights).is_some(),
            Layout::WordFirst => {
                let is_pair =
                    |pair: &[&str]| matches!(pair, [_, weight] if weight_of(weight).is_some());
                fields.len() > 1 && fields[1..].chunks(2).all(is_pair)
            }
        }
    }

    fn production<'a>(self, fields: &'a [&'a str]) -> Option<Production<'a>> {
        let production = match (self, fields) {
            (Layout::WeightFirst, [weight, mother, rest @ ..]) => {
                let rest = rest.split(|field| field.starts_with('#') && *mother != "#").next()?;
                let daughters =
                    if rest.first().is_some_and(|at| is_arrow(at)) { &rest[1..] } else { rest };
                Production { mother, daughters, weight }
            }
            (Layout::WeightLast, [mother, ";", weight]) => {
                Production { mother, daughters: &[], weight }
            }
            (Layout::WeightLast, [mother, "->", daughters @ .., ";", weight])
                if !daughters.is_empty() =>
            {
                Production { mother, daughters, weight }
            }
            (Layout::WeightLast, [mother, "->", daughters @ .., weight])
                if !daughters.is_empty() =>
            {
                Production { mother, daughters, weight }
            }
            _ => return None,
        };
        weight_of(production.weight).map(|_| production)
    }

    fn hint(self) -> &'static str {
        match self {
            Layout::WeightFirst => "they have a weight, a category and its daughters: `1 S NP VP`",
            Layout::WeightLast => "they have a production and its weight: `S -> NP VP 0.5`",
            Layout::TagFirst => "they have a tag, a word and a weight: `NN owl 0.5`",
            Layout::WordFirst => "they have a word, and then tags with weights: `owl NN 3 VB 1`",
        }
    }
}

/// Turns the lines of one file into statements.
struct Reader<'a> {
    input: Input<'a>,
    /// The symbols of its rules that are words.
    words: FxHashSet<&'a str>,
}

impl<'a> Reader<'a> {
    /// Finds out which symbols are words, and declares the start if its name shows it.
    fn prepare(&mut self, productions: &[Production<'a>], emit: &mut dyn FnMut(Statement)) {
        let mothers: FxHashSet<&str> = productions.iter().map(|each| each.mother).collect();
        let daughters = productions.iter().flat_map(|each| each.daughters).copied();
        self.words = daughters.filter(|symbol| !mothers.contains(symbol)).collect();

        let has_letters = self.words.iter().any(|word| word.contains(char::is_alphabetic));
        let has_only_tags = has_letters && !self.words.iter().any(|word| is_like_word(word));
        let is_named_rules = source_extension(self.input.source) == "rules";
        if is_named_rules || has_only_tags {
            self.words.clear();
        }

        let mut mothers = productions.iter().map(|each| each.mother);
        if let Some(start) = mothers.find(|mother| STARTS.contains(mother)) {
            emit(start_directive(self.span(start), self.atom(start)));
        }
    }

    /// What a line says, or `None` if it does not have the layout.
    fn statements(&self, layout: Layout, line: &Line) -> Option<Vec<Statement>> {
        let span = self.span(line.text);
        Some(match (layout, &line.fields[..]) {
            (_, fields) if !layout.allows(fields) => return None,
            (Layout::WeightLast, [start, ";", _]) => vec![start_directive(span, self.atom(start))],
            (Layout::TagFirst, [tag, word, weight]) if !weight.starts_with('[') => {
                vec![self.entry(span, word, self.atom(tag), weight)?]
            }
            (Layout::TagFirst, [tag, word, weights @ ..]) => {
                let mut entries = Vec::new();
                for (substate, weight) in entry_weights(weights)?.into_iter().enumerate() {
                    let category =
                        Node::atom(self.span(tag), Symbol::new(&format!("{tag}_{substate}")));
                    if weight_of(weight) != Some(0.0) {
                        entries.push(self.entry(span, word, category, weight)?);
                    }
                }
                entries
            }
            (Layout::WordFirst, [word, pairs @ ..]) => {
                let entry = |pair: &[&str]| self.entry(span, word, self.atom(pair[0]), pair[1]);
                pairs.chunks(2).map(entry).collect::<Option<_>>()?
            }
            (_, fields) => vec![self.rule(span, &layout.production(fields)?)?],
        })
    }

    fn rule(&self, span: Span, production: &Production) -> Option<Statement> {
        let item = |symbol: &&str| {
            let atom = self.atom(symbol);
            if self.words.contains(symbol) { Node::list(atom.span, vec![atom], None) } else { atom }
        };
        let items = production.daughters.iter().map(item).collect();
        let body = Node::chain(span, sym::COMMA, items, sym::NIL);
        let body = Node::compound(span, sym::WEIGHT, vec![body, self.weight(production.weight)?]);
        Some(Statement::Rule { span, heads: vec![self.atom(production.mother)], body })
    }

    fn entry(&self, span: Span, word: &str, category: Node, weight: &str) -> Option<Statement> {
        let weight = Some(self.weight(weight)?);
        Some(Statement::Entry(Entry { span, word: self.atom(word), category, weight, body: None }))
    }

    fn weight(&self, field: &str) -> Option<Node> {
        Some(Node { span: self.span(field), kind: Kind::Float(weight_of(field)?) })
    }

    fn atom(&self, field: &str) -> Node {
        Node::atom(self.span(field), Symbol::new(field))
    }

    /// Where a piece of the file's text lies.
    fn span(&self, piece: &str) -> Span {
        let start = piece.as_ptr().addr() - self.input.all().as_ptr().addr();
        self.input.span(start..start + piece.len())
    }
}
