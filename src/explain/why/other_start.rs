//! The category that a sentence would parse as, where the start was only a guess.
//!
//! Without `:- start(...)` the start is the first rule's head, and a Prolog file often begins with
//! a helper. The relaxed parser names the categories that may cover the sentence, and the real one
//! then tries them, with the most comprehensive first.
//!
//! In the other notations the first rule is the start by custom. There a category below the start
//! is passed over, since for `the owl` it says more that a `vp` is missing than that this is an `np`.

use super::words::Words;
use super::{Finding, FindingKind};
use crate::chart::{Parser, relaxed};
use crate::explain::lint::CategorySet;
use crate::grammar::{Grammar, Mode, NonterminalId};
use crate::syntax::Notation;
use crate::term::quote_atom;
use crate::text::{Limits, Remedy, SharedSort};

/// The work for finding the candidates, and the number of them that are tried.
const SEARCH_WORK: u64 = 2_000_000;
const MAX_TRIED: usize = 50;
/// The inferences, and the edges, that one try may take.
const TRY_WORK: usize = 200_000;

/// Says that the parser's last sentence parses as another category, if the grammar declares no
/// start and the sentence is found to.
pub fn finding(parser: &Parser, words: &Words) -> Option<Finding> {
    let start = parser.start();
    if start.is_declared || words.lattice.words.is_empty() {
        return None;
    }
    let own_limits = parser.settings().limits;
    let limits = Limits { inferences: TRY_WORK as u64, edges: TRY_WORK, ..own_limits };
    let mut tried = candidates(parser).into_iter().take(MAX_TRIED);
    let other = tried.find(|&id| parser.would_parse_as(id, limits.clone()))?;

    let grammar = parser.grammar();
    let name = written(grammar, other);
    let default = written(grammar, start.nonterminal);
    let message = format!("the sentence would parse as `{name}`, but the start is `{default}`");
    let mut finding = Finding::new(FindingKind::OtherStart, message)
        .label(grammar.sources.place(start.span), "the first rule's head is the start")
        .fact("category", name.as_str());
    finding.note.advise(Remedy::StartFrom(name));
    Some(finding)
}

/// The categories that may cover the sentence. Those that no other of them calls come first, and
/// otherwise they are in the order of the grammar.
fn candidates(parser: &Parser) -> Vec<NonterminalId> {
    let grammar = parser.grammar();
    let start = parser.start();
    let mut passed_over = CategorySet::empty(grammar);
    if Notation::of(grammar.sources.get(start.span.file)) == Notation::Prolog {
        passed_over.insert(start.nonterminal);
    } else {
        passed_over.insert_with_descendants(grammar, start.nonterminal);
    }
    if grammar.nonterminal_ids().all(|id| passed_over.contains(id)) {
        return Vec::new();
    }

    let covering = relaxed::covering(parser, SEARCH_WORK).ok();
    let is_candidate = |&id: &NonterminalId| {
        let nonterminal = grammar.nonterminal(id);
        let is_own = |&rule| Some(grammar.rule(rule).span.file) != grammar.library;
        // The relaxed parser knows only the rules of a category, and not its clauses.
        let may_cover = nonterminal.mode == Mode::Procedural
            || covering.as_ref().is_none_or(|covering| covering.contains(&id));
        !passed_over.contains(id) && nonterminal.rules.iter().any(is_own) && may_cover
    };

    let callers = grammar.callers();
    let mut candidates: Vec<_> = grammar.nonterminal_ids().filter(is_candidate).collect();
    let is_covered = |id: NonterminalId, all: &[NonterminalId]| {
        callers[id.index()].iter().any(|rule| rule.head != id && all.contains(&rule.head))
    };
    let all = candidates.clone();
    candidates.shared_sort_by_key(|&id| (is_covered(id, &all), grammar.nonterminal(id).rules[0]));
    candidates
}

/// A nonterminal as a start is written: with its arity only if it has a namesake.
fn written(grammar: &Grammar, id: NonterminalId) -> String {
    let nonterminal = grammar.nonterminal(id);
    let name = quote_atom(nonterminal.name.name());
    let namesakes = grammar.nonterminals.iter().filter(|other| other.name == nonterminal.name);
    if namesakes.count() > 1 { format!("{name}//{}", nonterminal.arity) } else { name.into() }
}
