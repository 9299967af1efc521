//! Closer looks: `:chart`, `:trace`, `:lex` and `:stats`.

use super::Done;
use super::session::Session;
use crate::check::counted;
use crate::outcome;
use crate::parse::answer::weight;
use kakari::chart::{Daughter, Phrase, Settings};
use kakari::corpus::{InputFormat, Sentence};
use kakari::grammar::{Grammar, RuleId, Step};
use kakari::render::chart;
use kakari::render::chart::{Weights, columns};
use kakari::term::Term;
use kakari::text::{Diagnostic, suggest};

/// The most lines of a table or of a trace.
const MAX_ROWS: usize = 500;

fn weights(grammar: &Grammar) -> Weights {
    let has_weights = grammar.rules.iter().any(|rule| rule.log_weight != 0.0)
        || grammar.code.iter().any(|instruction| matches!(instruction.step, Step::Weight(_)));
    has_weights.then_some(weight)
}

pub fn chart(session: &mut Session, given: &str) -> Done {
    let (sentence, grammar) = (session.sentence(given)?, session.state.grammar.clone());
    let mut parser = session.parser(session.settings.options.settings())?;
    let (phrases, count) = parser.table(sentence.lattice(&grammar)?, MAX_ROWS)?;
    let table =
        chart::table(&grammar, parser.lattice(), &phrases, weights(&grammar), outcome::width());
    let cut = if count > MAX_ROWS {
        format!(", of which the shortest {MAX_ROWS} are shown")
    } else {
        String::new()
    };
    let key =
        if parser.forest().root().is_some() { "* marks those in a parse" } else { "no parse" };
    let count = counted(if count > MAX_ROWS { count } else { phrases.len() }, "phrase", "phrases");
    session.print(&format!("{table}\n{count}{cut}; {key}\n"))
}

pub fn trace(session: &mut Session, sentence: &Sentence) -> Done {
    let grammar = session.state.grammar.clone();
    let mut parser =
        session.parser(Settings { filters: false, ..session.settings.options.settings() })?;
    // The steps up to an error or a limit are the ones that explain it; parsing then reports it.
    let _ = parser.parse(sentence.lattice(&grammar)?);
    let steps = parser.steps(MAX_ROWS)?;
    session.print(&chart::trace(&grammar, parser.lattice(), &steps, outcome::width()))?;
    let cut =
        (steps.len() == MAX_ROWS).then(|| format!("the trace is cut after {MAX_ROWS} steps\n"));
    session.print(&(cut.unwrap_or_default() + "\n"))
}

/// The categories that some words have by themselves, and the longer rules that start with them.
pub fn lex(session: &mut Session, words: &str) -> Done {
    let grammar = session.state.grammar.clone();
    let mut parser = session
        .parser(Settings { strips_outputs: false, ..session.settings.options.settings() })?;
    let mut lattice = Sentence::of_line(words, InputFormat::Words).lattice(&grammar)?;
    if !lattice.words.iter().all(|word| word.is_known) {
        let as_text = Sentence::of_line(words, InputFormat::Text).lattice(&grammar);
        lattice = as_text.ok().filter(|folded| folded.end == lattice.end).unwrap_or(lattice);
    }
    let (phrases, _) = parser.table(lattice, MAX_ROWS)?;
    let lexical_rule = |phrase: &Phrase| {
        let is_word = |daughter: &Daughter| matches!(daughter, Daughter::Word(_));
        let way = phrase.ways.iter().find(|way| way.daughters.iter().all(is_word));
        way.filter(|_| phrase.from == 0 && phrase.to == parser.lattice().end)?.rule
    };
    let mut found: Vec<(RuleId, String)> = Vec::new();
    for (rule, phrase) in phrases.iter().filter_map(|phrase| Some((lexical_rule(phrase)?, phrase)))
    {
        let weight =
            (phrase.log_weight != 0.0).then(|| format!(" @ {}", weight(phrase.log_weight)));
        found.push((
            rule,
            chart::category(&grammar, &phrase.category) + &weight.unwrap_or_default(),
        ));
    }
    for rule in rules_starting_with(&grammar, words) {
        if found.iter().all(|known| known.0 != rule) {
            let (span, name) =
                (grammar.rule(rule).body_span, grammar.nonterminal(grammar.rule(rule).head).name);
            let head =
                if grammar.rule(rule).is_entry { String::new() } else { format!("{name} --> ") };
            found.push((rule, head + &chart::source_text(&grammar, span)));
        }
    }
    if found.is_empty() {
        let near = suggest(words, grammar.vocabulary.iter()).filter(|&near| near != words);
        let hint = near.map(|near| format!("did you mean `{near}`?"));
        return Err(
            Diagnostic { hint, ..Diagnostic::error(format!("`{words}` has no entry")) }.into()
        );
    }
    found.sort_by_key(|each| each.0);
    let rows: Vec<_> = found
        .into_iter()
        .map(|(rule, text)| vec![chart::rule_place(&grammar, rule), text])
        .collect();
    session.print(&columns(&rows, outcome::width()))
}

fn rules_starting_with<'a>(grammar: &'a Grammar, word: &str) -> impl Iterator<Item = RuleId> + 'a {
    let word = grammar.vocabulary.symbol(word).map(Term::atom);
    word.into_iter().flat_map(move |word| {
        grammar
            .nonterminal_ids()
            .flat_map(move |id| grammar.rules_starting_with(id, word).iter().copied())
    })
}

pub fn stats(session: &mut Session, _: &str) -> Done {
    let (grammar, row) =
        (session.state.grammar.clone(), |name: &str, text: String| vec![name.into(), text]);
    let files: Vec<_> = session.state.files().map(|path| path.display().to_string()).collect();
    let mut rows = vec![
        row("grammar", session.summary()),
        row("categories", grammar.nonterminals.len().to_string()),
        row("words", grammar.vocabulary.iter().count().to_string()),
        row("typed", counted(session.state.typed.len(), "statement", "statements")),
    ];
    rows.extend((!files.is_empty()).then(|| row("files", files.join(", "))));
    if let Ok(sentence) = session.sentence("") {
        let (time, parser) = (session.parse_time, &session.parsed(&sentence)?.parser);
        let ((edges, links), forest) = (parser.chart_size(), parser.forest());
        rows.extend([
            row("sentence", sentence.text),
            row("parses", forest.count().to_string()),
            row("chart", format!("{edges} edges, {links} links")),
            row("forest", format!("{} nodes, {} edges", forest.nodes.len(), forest.edges.len())),
            row("last parse", format!("{:.2} ms", time.as_secs_f64() * 1e3)),
        ]);
    }
    session.print(&columns(&rows, outcome::width()))
}
