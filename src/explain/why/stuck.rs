//! What is left to say when relaxing constraints does not help: how far the parse got, and which
//! phrases there are.

use serde_json::json;

use super::Finding;
use super::places::conjunct_span;
use super::replay::shown;
use super::words::{Words, listed};
use crate::chart::{Expected, Fragment, Reach};
use crate::grammar::{Grammar, Start, Step};
use crate::term::Heap;
use crate::text::Span;

const MAX_LISTED: usize = 8;
const MAX_RULES: usize = 2;
const MAX_FRAGMENTS: usize = 8;

/// What a step reads, as a rule writes it.
fn symbol(grammar: &Grammar, step: &Step) -> String {
    match step {
        Step::Call(category) => grammar.nonterminal(category.nonterminal).name.to_string(),
        Step::Character(character) => format!("{:?}", character.to_string()),
        _ => match step.keys().first() {
            Some(key) if key.is(crate::term::Tag::Integer) => format!("[{}]", key.value()),
            Some(key) => format!("[{}]", key.symbol()),
            None => "[_]".into(),
        },
    }
}

/// What is in the way other than the next word itself: a clause, a place, and a remark on that.
fn obstacle(grammar: &Grammar, reach: &Reach) -> Option<(String, Span, &'static str)> {
    let text = |term| shown(grammar, &mut Heap::default(), term);
    let Some(refusal) = reach.refusals.first() else {
        let unread = reach.unread.as_ref()?;
        let (rule, symbol) = (grammar.rule(unread.rule), text(&unread.symbol));
        let name = grammar.nonterminal(rule.head).name;
        let clause = format!("a rule for `{name}` leaves `{symbol}` pending, and nothing reads it");
        return Some((clause, rule.span, "this rule leaves it"));
    };
    let name = grammar.nonterminal(grammar.rule_at(refusal.pc).head).name;
    let Some((pc, part, goal)) = &refusal.goal else {
        let clause = format!("a rule for `{name}` has a place for it, but needs another value");
        return Some((clause, grammar.code[refusal.pc as usize].span, "this is the place"));
    };
    let clause = match grammar.step(refusal.pc).reads_word() {
        true => format!("a rule for `{name}` reads it, but the goal `{}` fails", text(goal)),
        false => format!("the goal `{}` fails, in a rule for `{name}`", text(goal)),
    };
    let (span, _) = conjunct_span(grammar, grammar.code[*pc as usize].span, *part);
    Some((clause, span, "this has no solution"))
}

/// The steps that wait, without those that the next word does match.
fn unmet(reach: &Reach) -> impl Iterator<Item = &Expected> {
    reach.expected.iter().filter(|each| reach.refusals.iter().all(|other| other.pc != each.pc))
}

pub fn progress(grammar: &Grammar, start: &Start, words: &Words, reach: &Reach) -> Finding {
    let (vertex, end) = (reach.vertex, words.lattice.end);
    // The rules that have read something say most, and of those the latest to begin.
    let mut begun: Vec<&Expected> = unmet(reach).filter(|each| each.has_begun).collect();
    begun.sort_by_key(|each| (std::cmp::Reverse(each.since), each.pc));
    let mut symbols: Vec<String> = Vec::new();
    let steps = begun.iter().map(|each| grammar.step(each.pc));
    let mut rules: Vec<&Expected> = Vec::new();
    for (each, symbol) in begun.iter().zip(steps.map(|step| symbol(grammar, step))) {
        if !symbols.contains(&symbol) {
            symbols.push(symbol);
            rules.push(each);
        }
    }
    let name = grammar.nonterminal(start.nonterminal).name;
    symbols.extend((vertex == 0).then(|| name.to_string()));
    let quoted = |symbols: &[String]| {
        listed(symbols.iter().map(|symbol| format!("`{symbol}`")), MAX_LISTED, " or ")
    };
    let wanted = match (symbols.is_empty(), reach.could_end && vertex < end) {
        (true, true) => "the end".into(),
        (true, false) => String::new(),
        (false, true) => quoted(&symbols) + ", or the end",
        (false, false) => quoted(&symbols),
    };
    let next =
        words.lattice.words[words.lattice.leaving(vertex)].last().map(|word| word.from..word.to);
    let (before, number) = (words.text(&(0..vertex)), words.number(vertex));
    let message = match &next {
        None if vertex == 0 => "the sentence is empty".into(),
        None => "the sentence ends too early".into(),
        Some(next) if vertex == 0 => format!("no `{name}` begins with `{}`", words.text(next)),
        Some(next) => format!("the parse stops at word {number}, `{}`", words.text(next)),
    };
    let obstacle = obstacle(grammar, reach);
    let is_read = reach.refusals.first().is_some_and(|each| grammar.step(each.pc).reads_word());
    let is_expecting = vertex > 0 && !wanted.is_empty();
    let expectation = format!("after `{before}` the grammar expects {wanted}");
    let message = match &obstacle {
        None if is_expecting => format!("{message}: {expectation}"),
        None => message,
        Some((clause, ..)) if is_expecting && is_read => {
            format!("{message}: {clause}; {expectation}")
        }
        Some((clause, ..)) if is_expecting => format!("{message}: {expectation}; {clause}"),
        Some((clause, ..)) if next.is_none() => clause.clone(),
        Some((clause, ..)) => format!("{message}: {clause}"),
    };
    let mut finding = Finding::new("stuck", message);
    if vertex > 0 {
        finding.note =
            finding.note.label(words.place(&(0..vertex)), "this much can begin a sentence");
    }
    if let Some(next) = &next {
        let remark =
            if is_read { "this is read, and turned down" } else { "no rule goes on with this" };
        finding.note = finding.note.label(words.place(next), remark);
    }
    if let Some((_, span, remark)) = obstacle {
        finding.note = finding.note.label(grammar.sources.place(span), remark);
    }
    for each in rules.into_iter().take(MAX_RULES) {
        let place = grammar.sources.place(grammar.code[each.pc as usize].span);
        let remark = match each.since < vertex {
            true => format!("this could come after `{}`", words.text(&(each.since..vertex))),
            false => "this could come next".into(),
        };
        finding.note = finding.note.label(place, remark);
    }
    let first = first_symbols(grammar, start, reach);
    if !first.is_empty() && first.iter().any(|each| !symbols.contains(each)) {
        finding.note.hint = Some(format!("the next word could be {}", quoted(&first)));
    }
    finding
        .fact("words", Vec::from_iter(next.map(|_| number)))
        .fact("expected", symbols)
        .fact("next", first)
        .fact("could_end", reach.could_end)
}

/// The words, and the categories of words, that could come next.
fn first_symbols(grammar: &Grammar, start: &Start, reach: &Reach) -> Vec<String> {
    let steps = || unmet(reach).map(|each| grammar.step(each.pc));
    let called = steps().filter_map(|step| {
        if let Step::Call(category) = step { Some(category.nonterminal) } else { None }
    });
    let mut called: Vec<_> =
        called.chain((reach.vertex == 0).then_some(start.nonterminal)).collect();
    called.sort_unstable();
    called.dedup();
    let mut symbols: Vec<String> =
        steps().filter(|step| step.reads_word()).map(|step| symbol(grammar, step)).collect();
    for nonterminal in called.into_iter().map(|id| grammar.nonterminal(id)) {
        let rules = nonterminal.rules.iter().map(|&rule| grammar.rule(rule));
        let indexed = rules.filter(|rule| !grammar.step(rule.start).keys().is_empty());
        // A word that is a whole phrase is one of a class, and is named by it.
        symbols.extend(indexed.map(|rule| match rule.is_entry || rule.end - rule.start == 2 {
            true => nonterminal.name.to_string(),
            false => symbol(grammar, grammar.step(rule.start)),
        }));
    }
    symbols.sort_by(|one, other| (one.starts_with('['), one).cmp(&(other.starts_with('['), other)));
    symbols.dedup();
    symbols
}

/// `None` if there is no phrase at all.
pub fn fragments(grammar: &Grammar, words: &Words, cover: &[Fragment]) -> Option<Finding> {
    cover.iter().find(|piece| piece.nonterminal.is_some())?;
    let name = |piece: &Fragment| piece.nonterminal.map(|id| grammar.nonterminal(id).name.name());
    let shown = cover.iter().map(|piece| match (name(piece), words.text(&piece.vertices)) {
        (Some(name), text) => format!("{name}[{text}]"),
        (None, text) => text,
    });
    let shown = listed(shown, MAX_FRAGMENTS, " ");
    let message = match cover.len() {
        1 => format!("the words are one phrase, but not of the start category: {shown}"),
        count => format!("the fewest fragments that cover the sentence are {count}: {shown}"),
    };
    let fact = |piece: &Fragment| json!({"category": name(piece), "words": words.numbers(&piece.vertices).collect::<Vec<_>>()});
    let mut finding = Finding::new("fragments", message)
        .fact("fragments", cover.iter().map(fact).collect::<Vec<_>>());
    if let [only] = cover
        && let Some(name) = name(only)
    {
        finding.note.advise(crate::text::Remedy::StartFrom(crate::term::quote_atom(name).into()));
    }
    Some(finding)
}
