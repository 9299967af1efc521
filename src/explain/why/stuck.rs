//! What is left to say when relaxing constraints does not help: how far the parse got, and which
//! phrases there are.

use std::cmp::Reverse;

use serde_json::{Value, json};

use super::miss::shown;
use super::names::phrase_name;
use super::places::conjunct;
use super::words::{Vertices, Words, listed, spaced};
use super::{Finding, FindingKind};
use crate::chart::relaxed::{Expected, Fragment, Reach};
use crate::grammar::{Grammar, Start, Step};
use crate::term::{Tag, quote_atom};
use crate::text::{Remedy, SharedSort, Span};

/// The most expected symbols that are listed, rules that are pointed at, and fragments that are shown.
const MAX_SYMBOLS: usize = 8;
const MAX_RULES: usize = 2;
const MAX_FRAGMENTS: usize = 8;

/// What is in the way, other than that no rule has a place for the next word.
struct Obstacle {
    /// A clause for the message.
    clause: String,
    span: Span,
    /// The label for the span.
    remark: &'static str,
}

/// The point at which a parse stops.
struct Stop<'a> {
    grammar: &'a Grammar,
    start: &'a Start,
    words: &'a Words<'a>,
    reach: &'a Reach,
    /// The word after it, unless the sentence ends there.
    next: Option<Vertices>,
    /// Whether some rule does read that word, and then fails.
    is_read: bool,
}

/// Says where the parse stops, and what could have come there.
pub fn progress(grammar: &Grammar, start: &Start, words: &Words, reach: &Reach) -> Finding {
    let vertex = reach.vertex;
    let lattice = words.lattice;
    let next = lattice.words[lattice.leaving(vertex)].last().map(|word| word.from..word.to);
    let is_read = reach.refusals.first().is_some_and(|each| grammar.step(each.pc).reads_word());
    let stop = Stop { grammar, start, words, reach, next, is_read };

    let waiting = stop.waiting_steps();
    let mut expected: Vec<String> =
        waiting.iter().map(|each| symbol(grammar, grammar.step(each.pc))).collect();
    if vertex == 0 {
        expected.push(grammar.nonterminal(start.nonterminal).name.to_string());
    }

    let obstacle = stop.obstacle();
    let mut finding = Finding::new(FindingKind::Stuck, stop.message(&expected, obstacle.as_ref()));
    if vertex > 0 {
        finding = finding.label(words.place(&(0..vertex)), "this much can begin a sentence");
    }
    if let Some(next) = &stop.next {
        let remark =
            if is_read { "this is read, and turned down" } else { "no rule goes on with this" };
        finding = finding.label(words.place(next), remark);
    }
    if let Some(Obstacle { span, remark, .. }) = obstacle {
        finding = finding.label(grammar.sources.place(span), remark);
    }
    for each in waiting.into_iter().take(MAX_RULES) {
        let remark = if each.since < vertex {
            format!("this could come after `{}`", words.text(&(each.since..vertex)))
        } else {
            "this could come next".into()
        };
        finding = finding.label(grammar.sources.place(grammar.instruction(each.pc).span), remark);
    }

    let first = stop.first_symbols();
    if first.iter().any(|each| !expected.contains(each)) {
        finding.note.hint = Some(format!("the next word could be {}", alternatives(&first)));
    }
    finding
        .fact("words", Vec::from_iter(stop.next.map(|_| words.number(vertex))))
        .fact("expected", expected)
        .fact("next", first)
        .fact("could_end", reach.could_end)
}

impl<'a> Stop<'a> {
    /// The steps that wait, without those that the next word does match.
    fn unmet(&self) -> impl Iterator<Item = &'a Expected> + use<'a> {
        let Reach { expected, refusals, .. } = self.reach;
        expected.iter().filter(|each| refusals.iter().all(|refusal| refusal.pc != each.pc))
    }

    /// One waiting step for each symbol that is expected. The rules that have read something say
    /// most, and of those the latest to begin.
    fn waiting_steps(&self) -> Vec<&'a Expected> {
        let mut begun: Vec<&Expected> = self.unmet().filter(|each| each.has_begun).collect();
        begun.shared_sort_by_key(|each| (Reverse(each.since), each.pc));

        let mut symbols = Vec::new();
        let mut steps = Vec::new();
        for each in begun {
            let symbol = symbol(self.grammar, self.grammar.step(each.pc));
            if !symbols.contains(&symbol) {
                symbols.push(symbol);
                steps.push(each);
            }
        }
        steps
    }

    fn obstacle(&self) -> Option<Obstacle> {
        let grammar = self.grammar;
        let Some(refusal) = self.reach.refusals.first() else {
            let unread = self.reach.unread.as_ref()?;
            let rule = grammar.rule(unread.rule);
            let name = grammar.nonterminal(rule.head).name;
            let symbol = shown(grammar, &unread.symbol);
            return Some(Obstacle {
                clause: format!(
                    "a rule for `{name}` leaves `{symbol}` pending, and nothing reads it"
                ),
                span: rule.span,
                remark: "this rule leaves it",
            });
        };

        let name = grammar.nonterminal(grammar.rule_at(refusal.pc).head).name;
        let Some((pc, failed)) = &refusal.goal else {
            return Some(Obstacle {
                clause: format!("a rule for `{name}` has a place for it, but needs another value"),
                span: grammar.instruction(refusal.pc).span,
                remark: "this is the place",
            });
        };

        let goal = shown(grammar, &failed.goal);
        let clause = if self.is_read {
            format!("a rule for `{name}` reads it, but the goal `{goal}` fails")
        } else {
            format!("the goal `{goal}` fails, in a rule for `{name}`")
        };
        let span = conjunct(grammar, grammar.instruction(*pc).span, failed.conjunct).span;
        Some(Obstacle { clause, span, remark: "this has no solution" })
    }

    fn message(&self, expected: &[String], obstacle: Option<&Obstacle>) -> String {
        let opening = self.opening();
        match (self.expectation(expected), obstacle) {
            (None, None) => opening,
            (Some(expectation), None) => format!("{opening}: {expectation}"),
            (None, Some(Obstacle { clause, .. })) if self.next.is_none() => clause.clone(),
            (None, Some(Obstacle { clause, .. })) => format!("{opening}: {clause}"),
            (Some(expectation), Some(Obstacle { clause, .. })) if self.is_read => {
                format!("{opening}: {clause}; {expectation}")
            }
            (Some(expectation), Some(Obstacle { clause, .. })) => {
                format!("{opening}: {expectation}; {clause}")
            }
        }
    }

    /// The clause that says where the parse stops.
    fn opening(&self) -> String {
        let vertex = self.reach.vertex;
        let name = self.grammar.nonterminal(self.start.nonterminal).name;
        match self.next.as_ref().map(|next| self.words.text(next)) {
            None if vertex == 0 => "the sentence is empty".into(),
            None => "the sentence ends too early".into(),
            Some(next) if vertex == 0 => format!("no `{name}` begins with `{next}`"),
            Some(next) => {
                format!("the parse stops at word {}, `{next}`", self.words.number(vertex))
            }
        }
    }

    /// The clause that says what the grammar expects, if it has read something and expects more.
    fn expectation(&self, expected: &[String]) -> Option<String> {
        let Reach { vertex, could_end, .. } = *self.reach;
        let wanted = match expected {
            _ if vertex == 0 => return None,
            [] if could_end && vertex < self.words.lattice.end => "the end".into(),
            [] => return None,
            _ if could_end && vertex < self.words.lattice.end => {
                alternatives(expected) + ", or the end"
            }
            _ => alternatives(expected),
        };
        Some(format!("after `{}` the grammar expects {wanted}", self.words.text(&(0..vertex))))
    }

    /// The categories of words, and then the words, that could come next.
    fn first_symbols(&self) -> Vec<String> {
        let grammar = self.grammar;
        let mut symbols = Vec::new();
        let mut called = Vec::new();
        for each in self.unmet() {
            match grammar.step(each.pc) {
                Step::Call(category) => called.push(category.nonterminal),
                step if step.reads_word() => symbols.push(symbol(grammar, step)),
                _ => {}
            }
        }
        if self.reach.vertex == 0 {
            called.push(self.start.nonterminal);
        }
        called.shared_sort();
        called.dedup();

        for nonterminal in called.into_iter().map(|id| grammar.nonterminal(id)) {
            for rule in nonterminal.rules.iter().map(|&rule| grammar.rule(rule)) {
                let first = grammar.step(rule.start);
                if first.keys().is_empty() && !matches!(first, Step::Match(..)) {
                    continue;
                }
                // A word that is a whole phrase is one of a class, and is named by it.
                let is_whole_phrase = rule.is_entry || rule.steps().count() == 2;
                symbols.push(if is_whole_phrase {
                    nonterminal.name.to_string()
                } else {
                    symbol(grammar, first)
                });
            }
        }
        symbols.shared_sort();
        symbols.dedup();
        let (mut categories, words): (Vec<_>, Vec<_>) =
            symbols.into_iter().partition(|symbol| !symbol.starts_with('['));
        categories.extend(words);
        categories
    }
}

/// What a step reads, as a rule writes it.
fn symbol(grammar: &Grammar, step: &Step) -> String {
    match step {
        Step::Call(category) => grammar.nonterminal(category.nonterminal).name.to_string(),
        Step::Match(regex, _) => format!("pattern({:?})", grammar.regexes.text(*regex)),
        Step::Character(character) => format!("{:?}", character.to_string()),
        _ => match step.keys().first() {
            Some(key) if key.is(Tag::Integer) => format!("[{}]", key.value()),
            Some(key) => format!("[{}]", key.symbol()),
            None => "[_]".into(),
        },
    }
}

fn alternatives(symbols: &[String]) -> String {
    listed(symbols.iter().map(|symbol| format!("`{symbol}`")).collect(), MAX_SYMBOLS, " or ")
}

/// Says that the sentence has no phrase at all.
pub fn no_phrase(words: &Words) -> Finding {
    if words.lattice.end == 0 {
        return Finding::new(FindingKind::Stuck, "the sentence is empty");
    }
    Finding::new(FindingKind::Stuck, "the entries and rules make no phrase of any of these words")
        .label(words.place(&(0..words.lattice.end)), "here")
}

/// Shows the phrases that cover the sentence. `None` if there is no phrase at all.
pub fn fragments(grammar: &Grammar, words: &Words, cover: &[Fragment]) -> Option<Finding> {
    if cover.iter().all(|fragment| fragment.nonterminal.is_none()) {
        return None;
    }
    let name = |fragment: &Fragment| match fragment.rule {
        Some(rule) => Some(phrase_name(grammar, rule).name()),
        None => fragment.nonterminal.map(|id| grammar.nonterminal(id).name.name()),
    };
    let are_signs = grammar.signs.are_parsed();
    let shown = cover.iter().map(|each| words.bracketed(name(each), &each.vertices)).collect();
    let shown = spaced(shown, MAX_FRAGMENTS);
    let message = match cover.len() {
        1 if are_signs && cover[0].rule.is_some_and(|rule| grammar.rule(rule).is_entry) => {
            format!("an entry alone is no sentence, and no rule makes one of it: {shown}")
        }
        1 if are_signs => format!("the words are one phrase, but it fits no root: {shown}"),
        1 => format!("the words are one phrase, but not of the start category: {shown}"),
        count => format!("the fewest fragments that cover the sentence are {count}: {shown}"),
    };

    let fact =
        |each: &Fragment| json!({"category": name(each), "words": words.numbers(&each.vertices)});
    let mut finding = Finding::new(FindingKind::Fragments, message)
        .fact("fragments", cover.iter().map(fact).collect::<Value>());
    for bare in cover.iter().filter(|each| are_signs && each.rule.is_none()).take(MAX_FRAGMENTS) {
        let remark = "no entry and lexical rules make a whole word of this";
        finding = finding.label(words.place(&bare.vertices), remark);
    }
    if let [only] = cover
        && !are_signs
        && let Some(name) = name(only)
    {
        finding.note.advise(Remedy::StartFrom(quote_atom(name).into()));
    }
    Some(finding)
}
