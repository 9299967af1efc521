//! `:unify A B`. The two terms go into a rule that reads no words, so that they mean exactly what
//! they would in a grammar, disjunctions and exclusions included.

use std::sync::Arc;

use super::Done;
use super::session::Session;
use crate::options::Format;
use crate::outcome;
use crate::outcome::Failure;
use kakari::chart::{Parser, Settings};
use kakari::corpus::Lattice;
use kakari::disjunction::without_goals;
use kakari::grammar::Loader;
use kakari::logic::{Writer, by_name};
use kakari::render::{categories, matrix};
use kakari::syntax::{Dialect, Kind, Node, read_term};
use kakari::term::{Heap, Symbol, Term, View, sym};
use kakari::text::{Diagnostic, FileId, Source};

/// The most places at which the line is cut in search of two terms.
const MAX_CUTS: usize = 200;
/// The most features that are followed towards a clash.
const MAX_PATH: usize = 32;

pub fn run(session: &mut Session, line: &str) -> Done {
    let [left, right] = two_terms(line)?;
    let mut unifier = Unifier {
        heap: Heap::default(),
        dialect: Dialect::default(),
        settings: session.settings.options.settings(),
    };
    let unified = unifier.unify(&left, &right)?;
    let text = match unified {
        Some(term) if session.settings.request.format == Format::Avm => {
            matrix::of_term(&unifier.heap, term, &unifier.dialect.operators).draw(outcome::width())
        }
        Some(term) => {
            categories::write_packed(&mut unifier.heap, term, &unifier.dialect.operators) + "\n"
        }
        None => format!("they do not unify: {}\n", unifier.clash([left, right])?),
    };
    session.print(&text)
}

/// Two terms with a space, a comma or `=` between them.
fn two_terms(line: &str) -> Result<[String; 2], Failure> {
    let line = line.trim_end_matches('.');
    let read = |text: &str| {
        read_term(&Arc::new(Source::new("term", text)), FileId(0), &Dialect::default())
    };
    let is_gap = |character: char| character.is_whitespace() || matches!(character, ',' | '=');
    let cuts = line
        .match_indices(is_gap)
        .take(MAX_CUTS)
        .map(|(at, _)| (&line[..at], line[at..].trim_start_matches(is_gap)));
    let mut pairs = cuts
        .filter_map(|(left, right)| Some([(left, read(left).ok()?), (right, read(right).ok()?)]));
    let Some(terms) = pairs.next() else {
        let error = Diagnostic::error("these are not two well-formed terms");
        return Err(error.hint("for example :unify {num: (sg | pl)} {num: pl, per: 3}").into());
    };
    // Beside `np{num: sg}`, a bare `np` is that category with no constraint.
    let has_features =
        terms.iter().any(|term| matches!(&term.1.kind, Kind::Structure(all) if all.name.is_some()));
    let is_bare = |node: &Node| has_features && node.callable().is_some();
    Ok(terms
        .map(|(text, node)| format!("{}{}", text.trim(), if is_bare(&node) { "{}" } else { "" })))
}

struct Unifier {
    heap: Heap,
    dialect: Dialect,
    settings: Settings,
}

impl Unifier {
    fn unify(&mut self, left: &str, right: &str) -> Result<Option<Term>, Failure> {
        let rule = format!(
            "both{{are: _Both}} --> {{ _{{are: _Both}} = _{{are: ({left})}}, _{{are: _Both}} = _{{are: ({right})}} }}."
        );
        let loaded = Loader::of_text("unify.dcg", &rule).load();
        let mut parser =
            Parser::new(&loaded.grammar.ok_or(loaded.diagnostics)?, self.settings.clone())?;
        parser.parse(Lattice::default())?;
        let Some(tree) = parser.next_tree()? else { return Ok(None) };
        let (root, heap) = (tree.load(&mut self.heap).0[0], &mut self.heap);
        // Disjunctions that no part can hold stand beside the category, and so beside its value.
        let (category, goals) = without_goals(heap, root);
        let value = heap.feature(category, Symbol::new("are")).unwrap_or(category);
        Ok(Some(goals.map_or(value, |goals| heap.new_compound(sym::COMMA, &[value, goals]))))
    }

    /// Follows the two terms down for as long as some pair of their parts fails by itself.
    fn clash(&mut self, mut texts: [String; 2]) -> Result<String, Failure> {
        let mut path = Vec::new();
        while path.len() < MAX_PATH {
            let (Some(left), Some(right)) =
                (self.unify(&texts[0], "_")?, self.unify(&texts[1], "_")?)
            else {
                break;
            };
            let mut failing = None;
            for (step, parts) in self.common_parts(left, right) {
                let writer = || Writer::new(&self.dialect.operators).spaced_bars().priority(999);
                let parts = parts
                    .map(|part| writer().singletons(&self.heap, &[part]).write(&self.heap, part));
                if self.unify(&parts[0], &parts[1])?.is_none() {
                    failing = Some((step, parts));
                    break;
                }
            }
            let Some((step, parts)) = failing else { break };
            path.push(step);
            texts = parts;
        }
        path.retain(|step| !step.is_empty());
        let place = if path.is_empty() { String::new() } else { format!(" at {}", path.join(".")) };
        Ok(format!("{} against {}{place}", texts[0], texts[1]))
    }

    /// Each with its feature, or its number as an argument; a category's name has neither.
    fn common_parts(&self, left: Term, right: Term) -> Vec<(String, [Term; 2])> {
        match (self.heap.view(left), self.heap.view(right)) {
            (View::Structure(features), View::Structure(_)) => {
                let common = by_name(features).into_iter().filter_map(|[name, value]| {
                    let step = if name.symbol() == sym::NAME { "" } else { name.symbol().name() };
                    Some((step.into(), [value, self.heap.feature(right, name.symbol())?]))
                });
                common.collect()
            }
            (View::Compound(name, ours), View::Compound(other, theirs))
                if (name, ours.len()) == (other, theirs.len())
                    && !matches!(
                        name,
                        sym::BAR | sym::NOT | sym::CONS | sym::LAMBDA | sym::COMMA
                    ) =>
            {
                (1..)
                    .zip(ours.iter().zip(theirs))
                    .map(|(place, (&ours, &theirs))| (format!("{place}"), [ours, theirs]))
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}
