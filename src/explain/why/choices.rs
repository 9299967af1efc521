//! The choices that tell a sentence's parses apart, found in the forest without listing a parse.
//!
//! A choice is a stretch of words that is a phrase of one name in several ways: by different rules,
//! or divided differently among the daughters. These are close to the discriminants of Carter's
//! TreeBanker (1997). The parses that go one way are counted as inside times outside.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use serde_json::json;

use super::Finding;
use super::words::{Words, listed};
use crate::forest::{Edge, Forest, NO_NODE, NodeKind};
use crate::grammar::{Grammar, NonterminalId, RuleId};

const MAX_WAYS_SHOWN: usize = 4;

/// A phrase's name, or none for a word, and its vertices.
type Piece = (Option<NonterminalId>, u32, u32);

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Way {
    rule: Option<RuleId>,
    daughters: Vec<Piece>,
    /// Which of the results it is, where the rule makes several of the same daughters.
    result: usize,
}

pub struct Choice {
    phrase: Piece,
    /// Each with its number of parses, the most first.
    ways: Vec<(Way, BigUint)>,
    /// The pairs of parses that it tells apart.
    pairs: BigUint,
}

struct Counts<'a> {
    forest: &'a Forest,
    inside: Vec<BigUint>,
    outside: Vec<BigUint>,
}

impl<'a> Counts<'a> {
    fn of(forest: &'a Forest) -> Counts<'a> {
        let mut inside: Vec<BigUint> = Vec::with_capacity(forest.nodes.len());
        for node in &forest.nodes {
            let product = |edge: &Edge| edge.tails().map(|tail| &inside[tail]).product::<BigUint>();
            inside.push(forest.edges_of(node).iter().map(product).sum());
        }
        let mut outside = vec![BigUint::ZERO; inside.len()];
        outside.last_mut().into_iter().for_each(|root| *root = 1u8.into());
        for (id, node) in forest.nodes.iter().enumerate().rev() {
            let above = outside[id].clone();
            for &Edge { tails: [left, right], .. } in forest.edges_of(node) {
                for (tail, sister) in
                    [(left, right), (right, left)].into_iter().filter(|pair| pair.0 != NO_NODE)
                {
                    outside[tail as usize] +=
                        inside.get(sister as usize).map_or(above.clone(), |count| &above * count);
                }
            }
        }
        Counts { forest, inside, outside }
    }

    fn piece(&self, id: u32) -> Piece {
        let node = self.forest.node(id);
        let name = if let NodeKind::Phrase { nonterminal, .. } = node.kind {
            Some(nonterminal)
        } else {
            None
        };
        (name, node.from, node.to)
    }

    /// The ways of making these nodes, each with its parses. `None` if the work runs out.
    fn ways(&self, nodes: &[u32], work: &mut usize) -> Option<Vec<(Way, BigUint)>> {
        let (mut ways, mut results) = (FxHashMap::<Way, BigUint>::default(), FxHashMap::default());
        for &node in nodes {
            for edge in self.forest.edges_of(self.forest.node(node)) {
                let result = results
                    .entry((edge.rule, edge.tails[0]))
                    .and_modify(|result| *result += 1)
                    .or_insert(0);
                let mut todo =
                    vec![(edge.tails[0], Vec::new(), self.outside[node as usize].clone())];
                while let Some((dotted, mut daughters, count)) = todo.pop() {
                    *work = work.checked_sub(1 + daughters.len())?;
                    if dotted == NO_NODE {
                        daughters.reverse();
                        *ways
                            .entry(Way { rule: edge.rule, daughters, result: *result })
                            .or_default() += count;
                        continue;
                    }
                    for &Edge { tails: [before, daughter], .. } in
                        self.forest.edges_of(self.forest.node(dotted))
                    {
                        todo.push(match self.inside.get(daughter as usize) {
                            Some(inside) => (
                                before,
                                [&daughters[..], &[self.piece(daughter)]].concat(),
                                &count * inside,
                            ),
                            None => (before, daughters.clone(), count.clone()),
                        });
                    }
                }
            }
        }
        Some(ways.into_iter().collect())
    }
}

/// The choices of a forest without cycles, the most telling first, and whether they are all there.
pub fn choices(forest: &Forest, mut work: usize) -> (Vec<Choice>, bool) {
    let (counts, mut groups) =
        (Counts::of(forest), FxHashMap::<Piece, (BigUint, Vec<u32>)>::default());
    for id in (0..forest.nodes.len())
        .filter(|&id| matches!(forest.nodes[id].kind, NodeKind::Phrase { .. }))
    {
        let group = groups.entry(counts.piece(id as u32)).or_default();
        group.0 += &counts.inside[id] * &counts.outside[id];
        group.1.push(id as u32);
    }
    // The phrases that most parses have come first, in case the work runs out.
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.sort_by(|one, other| other.1.0.cmp(&one.1.0).then(one.0.cmp(&other.0)));
    let (mut choices, mut is_complete) = (Vec::new(), true);
    for (phrase, (_, nodes)) in groups {
        let Some(mut ways) = counts.ways(&nodes, &mut work) else {
            is_complete = false;
            break;
        };
        ways.retain(|way| Some(&way.1) != counts.inside.last());
        ways.sort_by(|one, other| other.1.cmp(&one.1).then(one.0.cmp(&other.0)));
        let (mut before, mut pairs) = (BigUint::ZERO, BigUint::ZERO);
        for (_, count) in &ways {
            pairs += &before * count;
            before += count;
        }
        choices.extend((ways.len() > 1).then_some(Choice { phrase, ways, pairs }));
    }
    choices.sort_by(|one, other| other.pairs.cmp(&one.pairs));
    (choices, is_complete)
}

impl Choice {
    pub fn finding(&self, grammar: &Grammar, words: &Words) -> Finding {
        let name = |piece: &Piece| piece.0.map(|id| grammar.nonterminal(id).name.name());
        let text = |piece: &Piece| words.text(&(piece.1..piece.2));
        let shown = |way: &Way| {
            let daughters = way.daughters.iter().map(|piece| {
                name(piece).map_or(text(piece), |name| format!("{name}[{}]", text(piece)))
            });
            match (way.rule, way.result) {
                (None, _) => "found in Prolog's order".into(),
                (Some(rule), 0) if grammar.rule(rule).is_entry => "by this entry".into(),
                (_, 0) if way.daughters.is_empty() => "empty".into(),
                (_, 0) => listed(daughters, 6, " "),
                (_, result) => format!(
                    "{}, with result {} of this rule",
                    listed(daughters, 6, " "),
                    result + 1
                ),
            }
        };
        let (category, vertices) =
            (name(&self.phrase).unwrap_or_default(), self.phrase.1..self.phrase.2);
        let what = match vertices.is_empty() {
            true => format!("the gap before word {}", words.number(vertices.start)),
            false => format!("`{}`", text(&self.phrase)),
        };
        let mut finding =
            Finding::new("choice", format!("{what} is `{category}` in {} ways", self.ways.len()));
        let place =
            |way: &Way| way.rule.map(|rule| grammar.sources.place(grammar.rule(rule).body_span));
        for (way, count) in self.ways.iter().take(MAX_WAYS_SHOWN) {
            let parses =
                if *count == 1u8.into() { "1 parse".into() } else { format!("{count} parses") };
            finding.note = finding.note.label(
                place(way).unwrap_or_else(|| words.place(&vertices)),
                format!("{parses}: {}", shown(way)),
            );
        }
        if self.ways.len() > MAX_WAYS_SHOWN {
            let rest: BigUint = self.ways[MAX_WAYS_SHOWN..].iter().map(|way| &way.1).sum();
            finding.note.advise(crate::text::Remedy::SeeAllParses(rest.to_string()));
        }
        let fact = |(way, count): &(Way, BigUint)| json!({"parses": count.to_string(), "rule": place(way).map(|place| place.to_string()), "daughters": shown(way)});
        finding
            .fact("words", words.numbers(&vertices).collect::<Vec<_>>())
            .fact("category", category)
            .fact("ways", self.ways.iter().map(fact).collect::<Vec<_>>())
    }
}
