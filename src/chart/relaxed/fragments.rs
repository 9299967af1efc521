//! The phrases that a sentence has, although it has no parse.
//!
//! Every category is looked for at every vertex, with nothing relaxed. The cover that is reported
//! is then a shortest path through the phrases and the words. For `the girl the boy`, it is
//! `np[the girl] np[the boy]`.

use std::ops::Range;

use super::attempt::Successor;
use super::automaton::Automaton;
use super::chart::{Advance, Cause, Chart, Content, Daughter, Edge, Vertex};
use super::context::{GaveUp, Leniency};
use super::cost::Cost;
use super::search::{self, Seeding};
use crate::chart::parser::Parser;
use crate::corpus::token_bounds;
use crate::grammar::{NonterminalId, RuleId};
use crate::text::SharedSort;

/// A phrase, or a word that is in none.
#[derive(Clone)]
pub struct Fragment {
    pub vertices: Range<u32>,
    /// `None` for a word.
    pub nonterminal: Option<NonterminalId>,
    /// The rule or the entry that has made it, if one has.
    pub rule: Option<RuleId>,
}

/// A fragment that a cover may use.
struct Candidate {
    fragment: Fragment,
    /// Whether it only renames another phrase. Of the phrases over the same words, the one that has
    /// no other below it says most.
    is_unary: bool,
}

/// How bad a cover is. The fields are in the order in which they count.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Penalty {
    bare_words: usize,
    fragments: usize,
    unary_phrases: usize,
}

/// The best cover of the words up to some vertex.
#[derive(Clone, Copy, Default)]
struct Prefix<'a> {
    penalty: Penalty,
    last: Option<&'a Fragment>,
}

/// The fewest phrases that cover the parser's last sentence, leaving out as few words as can be.
pub fn fragments(parser: &Parser, work: u64) -> Result<Vec<Fragment>, GaveUp> {
    Ok(best_cover(&candidates(parser, work)?, parser.lattice().end))
}

/// The nonterminals of the phrases that cover the whole of the parser's last sentence.
pub fn covering(parser: &Parser, work: u64) -> Result<Vec<NonterminalId>, GaveUp> {
    let whole = 0..parser.lattice().end;
    let fragments = candidates(parser, work)?.into_iter().map(|candidate| candidate.fragment);
    Ok(fragments
        .filter(|each| each.vertices == whole)
        .filter_map(|each| each.nonterminal)
        .collect())
}

/// All the words and phrases of the sentence, in the order of their starts.
fn candidates(parser: &Parser, work: u64) -> Result<Vec<Candidate>, GaveUp> {
    let mut automaton = Automaton::new(parser, work, Leniency::Exact);
    let chart = search::fill(&mut automaton, parser.lattice(), Seeding::Everywhere, Cost::FREE)?;

    let mut candidates = Vec::new();
    let bounds = parser.grammar().signs.are_parsed().then(|| token_bounds(chart.lattice));
    let words: Vec<Range<u32>> = match &bounds {
        Some(bounds) => bounds.windows(2).map(|pair| pair[0]..pair[1]).collect(),
        None => chart.lattice.words.iter().map(|word| word.from..word.to).collect(),
    };
    let is_bound = |vertex| bounds.as_ref().is_none_or(|all| all.binary_search(&vertex).is_ok());
    for vertices in words {
        let fragment = Fragment { vertices, nonterminal: None, rule: None };
        candidates.push(Candidate { fragment, is_unary: false });
    }
    for edge in chart.all_edges() {
        if let Content::Phrase(category) = edge.content
            && let Vertex::Lattice(start) = chart.start_of(edge)
            && let Vertex::Lattice(end) = edge.end
            && start < end
            && is_bound(start)
            && is_bound(end)
        {
            let nonterminal = Some(automaton.catalogue.category(category).nonterminal);
            let fragment = Fragment {
                vertices: start..end,
                nonterminal,
                rule: rule_of(&automaton, &chart, edge),
            };
            candidates.push(Candidate { fragment, is_unary: is_unary(&chart, edge) });
        }
    }
    candidates.shared_sort_by_key(|candidate| candidate.fragment.vertices.start);
    Ok(candidates)
}

fn rule_of(automaton: &Automaton, chart: &Chart, edge: &Edge) -> Option<RuleId> {
    let (transition, completion) = chart.first_completion(edge)?;
    let traces = &automaton.transition(transition).traces;
    Some(traces.iter().find(|trace| trace.to == Successor::Completed(completion))?.rule)
}

/// Whether a phrase's last daughter is a phrase over all of its words.
fn is_unary(chart: &Chart, edge: &Edge) -> bool {
    match chart.first_cause(edge) {
        Cause::Advance(Advance { daughter: Daughter::Phrase(last), .. }) => {
            chart.start_of(&chart.edges[last]) == chart.start_of(edge)
        }
        _ => false,
    }
}

/// The best path from the first vertex to `end`. The candidates are sorted by their start.
fn best_cover(candidates: &[Candidate], end: u32) -> Vec<Fragment> {
    let mut best: Vec<Option<Prefix>> = vec![None; end as usize + 1];
    best[0] = Some(Prefix::default());
    for Candidate { fragment, is_unary } in candidates {
        let Some(before) = best[fragment.vertices.start as usize] else { continue };
        let penalty = Penalty {
            bare_words: before.penalty.bare_words + usize::from(fragment.nonterminal.is_none()),
            fragments: before.penalty.fragments + 1,
            unary_phrases: before.penalty.unary_phrases + usize::from(*is_unary),
        };
        let known = &mut best[fragment.vertices.end as usize];
        if known.is_none_or(|known| penalty < known.penalty) {
            *known = Some(Prefix { penalty, last: Some(fragment) });
        }
    }

    let mut cover = Vec::new();
    let mut vertex = end;
    while let Some(Prefix { last: Some(fragment), .. }) = best[vertex as usize] {
        cover.push(fragment.clone());
        vertex = fragment.vertices.start;
    }
    cover.reverse();
    cover
}
