//! Closer looks: `:chart`, `:lex`, `:unify`, `:type`, `:types` and `:stats`.

use kakari::input::Sentence;
use kakari::session::{self, Chart, Inventory, Unification};
use kakari::types::{Hierarchy, Type};
use kakari::{Diagnostic, Error, Place};

use super::state::{Done, Repl};
use crate::check::counted;
use crate::options::Format;
use crate::output::outcome::{self, Failure};

const MAX_CHART_PHRASES: usize = 500;

pub fn chart(repl: &mut Repl, given: &str) -> Done {
    let sentence = repl.sentence(given)?;
    let chart = Chart::new(&repl.session, &sentence, &repl.parse_options(), MAX_CHART_PHRASES)?;

    let mut count = counted(chart.total(), "phrase", "phrases");
    if chart.total() > MAX_CHART_PHRASES {
        count += &format!(", of which the shortest {MAX_CHART_PHRASES} are shown");
    }
    let key = if chart.has_parse() { "* marks those in a parse" } else { "no parse" };
    repl.print(&format!("{}\n{count}; {key}\n", chart.draw(outcome::width())))
}

pub fn lex(repl: &mut Repl, words: &str) -> Done {
    let mut rows = Vec::new();
    for entry in session::look_up(&repl.session, words, &repl.parse_options())? {
        let (line, _) = entry.place.line_and_column();
        rows.push(vec![format!("{}:{line}", entry.place.source.name), entry.text]);
    }
    repl.print_columns(&rows)
}

pub fn unify(repl: &mut Repl, terms: &str) -> Done {
    let Some([left, right]) = session::split_terms(terms) else {
        let error = Diagnostic::error("these are not two well-formed terms");
        return Err(error.hint("for example :unify {num: (sg | pl)} {num: pl, per: 3}").into());
    };
    let text = match session::unify_in(&repl.session, left, right, &repl.parse_options())? {
        Unification::Unified(result) if repl.settings.request.format == Format::Avm => {
            result.matrix(outcome::width())
        }
        Unification::Unified(result) => format!("{result}\n"),
        Unification::Clash(clash) => format!("they do not unify: {clash}\n"),
    };
    repl.print(&text)
}

/// Shows where a type stands, and its constraint.
pub fn show_type(repl: &mut Repl, name: &str) -> Done {
    let found = type_named(repl, name)?;
    let names = |types: Vec<Type>| match &types[..] {
        [] => "none".to_owned(),
        _ => types.iter().map(Type::name).collect::<Vec<_>>().join(", "),
    };
    let file_and_line =
        |place: &Place| format!("{}:{}", place.source.name, place.line_and_column().0);

    let mut rows = vec![row("type", found.name().into())];
    let places = found.places();
    match places.split_first() {
        Some((own, additions)) => {
            rows.push(row("declared", file_and_line(own)));
            rows.extend(additions.iter().map(|place| row("added to", file_and_line(place))));
        }
        None => rows.push(row("supplied", "as the greatest common subtype of its parents".into())),
    }
    rows.push(row("parents", names(found.parents())));
    rows.push(row("children", names(found.children())));
    repl.print_columns(&rows)?;
    repl.print(&format!("\n{}", found.matrix(outcome::width())))
}

/// Draws all the types, or those above and below one.
pub fn draw_types(repl: &mut Repl, name: &str) -> Done {
    let hierarchy = match name {
        "" => Hierarchy::of(&repl.session.grammar())?,
        _ => Hierarchy::around(&type_named(repl, name)?),
    };
    let is_for_graphviz = repl.settings.request.format == Format::Dot;
    repl.print(&if is_for_graphviz { hierarchy.dot() } else { hierarchy.draw() })
}

/// The name may be typed as a term is: in quotes, or with a full stop after it.
fn type_named(repl: &Repl, typed: &str) -> Result<Type, Error> {
    Type::named(&repl.session.grammar(), typed.trim_end_matches('.').trim_matches('\''))
}

pub fn stats(repl: &mut Repl, _: &str) -> Done {
    let inventory = Inventory::of(&repl.session.grammar());
    let mut rows = vec![row("grammar", repl.summary())];
    // The words of a grammar of signs are of no category.
    if inventory.categories > 0 || inventory.words == 0 {
        rows.push(row("categories", inventory.categories.to_string()));
    }
    rows.push(row("words", inventory.words.to_string()));
    rows.push(row("typed", counted(repl.session.typed_count(), "statement", "statements")));

    let files: Vec<_> =
        repl.session.files().iter().map(|path| path.display().to_string()).collect();
    if !files.is_empty() {
        rows.push(row("files", files.join(", ")));
    }
    if let Ok(sentence) = repl.sentence("") {
        rows.extend(sentence_stats(repl, &sentence)?);
    }
    repl.print_columns(&rows)
}

fn sentence_stats(repl: &mut Repl, sentence: &Sentence) -> Result<Vec<Vec<String>>, Failure> {
    let time_ms = repl.last.time().as_secs_f64() * 1e3;
    let parses = repl.parsed(sentence)?.parser.parses();
    let size = parses.size();
    Ok(vec![
        row("sentence", sentence.text().into()),
        row("parses", parses.total().to_string()),
        row("chart", format!("{} edges, {} links", size.chart_edges, size.chart_links)),
        row("forest", format!("{} nodes, {} edges", size.forest_nodes, size.forest_edges)),
        row("last parse", format!("{time_ms:.2} ms")),
    ])
}

fn row(name: &str, value: String) -> Vec<String> {
    vec![name.into(), value]
}
