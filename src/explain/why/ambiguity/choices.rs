//! The choices that tell a sentence's parses apart, found in the forest without listing a parse.
//!
//! A choice is a stretch of words that is a phrase of one name in several ways: by different rules,
//! or divided differently among the daughters. In `I saw a girl with a telescope`, the `vp` is
//! either `v np` or `vp pp`. These are close to the discriminants of Carter's TreeBanker (1997).
//! The parses that go one way are counted as inside times outside.

use std::collections::BTreeMap;
use std::ops::Range;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::forest::{Edge, Forest, NodeId, NodeKind};
use crate::grammar::{NonterminalId, RuleId};
use crate::text::SharedSort;

/// A phrase by its name and its words, or a word.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Constituent {
    /// `None` for a word.
    pub nonterminal: Option<NonterminalId>,
    from: u32,
    to: u32,
}

impl Constituent {
    pub fn vertices(self) -> Range<u32> {
        self.from..self.to
    }
}

/// One way of making a phrase.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Way {
    /// `None` if the solver found the phrase.
    pub rule: Option<RuleId>,
    pub daughters: Vec<Constituent>,
    /// Which of the results it is, where the rule makes several of the same daughters.
    pub result: usize,
}

/// A way, and the number of parses that take it.
pub struct Alternative {
    pub way: Way,
    pub parses: BigUint,
}

pub struct Choice {
    pub phrase: Constituent,
    /// The one with most parses comes first.
    pub alternatives: Vec<Alternative>,
    /// The number of pairs of parses that it tells apart.
    pairs: BigUint,
}

pub struct Choices {
    /// The most telling comes first.
    pub found: Vec<Choice>,
    /// `false` if the work ran out before all phrases had been looked at.
    pub is_complete: bool,
}

/// The nodes that are the same constituent, and differ only in their categories.
struct Group {
    phrase: Constituent,
    nodes: Vec<NodeId>,
    parses: BigUint,
}

/// The choices of a forest without cycles.
pub fn find(forest: &Forest, mut work: usize) -> Choices {
    let counts = Counts::of(forest);
    let mut choices = Choices { found: Vec::new(), is_complete: true };
    for Group { phrase, nodes, .. } in counts.groups() {
        let Some(mut alternatives) = counts.alternatives(&nodes, &mut work) else {
            choices.is_complete = false;
            break;
        };
        // A way that all parses take tells none apart.
        alternatives.retain(|each| Some(&each.parses) != counts.inside.last());
        if alternatives.len() < 2 {
            continue;
        }
        alternatives.shared_sort_by(|one, other| {
            other.parses.cmp(&one.parses).then(one.way.cmp(&other.way))
        });

        let mut pairs = BigUint::ZERO;
        let mut before = BigUint::ZERO;
        for alternative in &alternatives {
            pairs += &before * &alternative.parses;
            before += &alternative.parses;
        }
        choices.found.push(Choice { phrase, alternatives, pairs });
    }
    choices.found.shared_sort_by(|one, other| other.pairs.cmp(&one.pairs));
    choices
}

/// For each node of a forest, the number of ways to make it and to make the rest of a parse.
struct Counts<'a> {
    forest: &'a Forest,
    inside: Vec<BigUint>,
    outside: Vec<BigUint>,
    /// For each edge, how many earlier ones read the same daughter after the same dotted node. They
    /// differ in what they make of their daughters.
    earlier_siblings: Vec<u32>,
}

/// What tells apart the results that one rule makes of the same daughters.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Variant {
    /// Which sibling has read each daughter, the last first.
    siblings: Vec<u32>,
    /// Which of its rule's completed items in one state it ends with.
    ending: usize,
}

/// A rule application that is being followed from its end back to its start.
#[derive(Clone)]
struct Partial {
    /// The node of the daughters that are still to be followed.
    before: Option<NodeId>,
    /// The later daughters, the last first.
    daughters: Vec<Constituent>,
    variant: Variant,
    parses: BigUint,
}

impl<'a> Counts<'a> {
    fn of(forest: &'a Forest) -> Counts<'a> {
        let mut inside: Vec<BigUint> = Vec::with_capacity(forest.nodes.len());
        for node in &forest.nodes {
            let product = |edge: &Edge| edge.tails().map(|tail| &inside[tail]).product::<BigUint>();
            inside.push(forest.edges_of(node).iter().map(product).sum());
        }

        let mut outside = vec![BigUint::ZERO; inside.len()];
        if let Some(root) = outside.last_mut() {
            *root = 1u8.into();
        }
        for (index, node) in forest.nodes.iter().enumerate().rev() {
            let above = outside[index].clone();
            for edge in forest.edges_of(node) {
                let mut tails = edge.tails();
                match (tails.next(), tails.next()) {
                    (Some(left), Some(right)) => {
                        outside[left] += &above * &inside[right];
                        outside[right] += &above * &inside[left];
                    }
                    (Some(only), None) => outside[only] += &above,
                    (None, _) => {}
                }
            }
        }
        Counts { forest, inside, outside, earlier_siblings: earlier_siblings(forest) }
    }

    fn constituent(&self, id: NodeId) -> Constituent {
        let node = self.forest.node(id);
        let nonterminal = match node.kind {
            NodeKind::Phrase { nonterminal, .. } => Some(nonterminal),
            _ => None,
        };
        Constituent { nonterminal, from: node.from, to: node.to }
    }

    /// The phrases of the forest. Those that most parses have come first, in case the work runs out.
    fn groups(&self) -> Vec<Group> {
        let mut groups = FxHashMap::default();
        for index in 0..self.forest.nodes.len() {
            let id = NodeId::from_index(index);
            let phrase = self.constituent(id);
            if phrase.nonterminal.is_none() {
                continue;
            }
            let empty = || Group { phrase, nodes: Vec::new(), parses: BigUint::ZERO };
            let group = groups.entry(phrase).or_insert_with(empty);
            group.parses += &self.inside[index] * &self.outside[index];
            group.nodes.push(id);
        }
        let mut groups: Vec<Group> = groups.into_values().collect();
        groups.shared_sort_by(|one, other| {
            other.parses.cmp(&one.parses).then(one.phrase.cmp(&other.phrase))
        });
        groups
    }

    /// The ways of making these nodes. `None` if the work runs out.
    fn alternatives(&self, nodes: &[NodeId], work: &mut usize) -> Option<Vec<Alternative>> {
        let mut ways = FxHashMap::<Way, BTreeMap<Variant, BigUint>>::default();
        let mut endings_so_far = FxHashMap::<_, usize>::default();
        for &node in nodes {
            for edge in self.forest.edges_of(self.forest.node(node)) {
                let endings = endings_so_far.entry((edge.rule, edge.previous())).or_default();
                let variant = Variant { siblings: Vec::new(), ending: *endings };
                *endings += 1;

                let parses = self.outside[node.index()].clone();
                let mut stack = vec![Partial {
                    before: edge.previous(),
                    daughters: Vec::new(),
                    variant,
                    parses,
                }];
                while let Some(mut partial) = stack.pop() {
                    *work = work.checked_sub(1 + partial.daughters.len())?;
                    let Some(before) = partial.before else {
                        partial.daughters.reverse();
                        let way = Way { rule: edge.rule, daughters: partial.daughters, result: 0 };
                        let variants = ways.entry(way).or_default();
                        *variants.entry(partial.variant).or_default() += partial.parses;
                        continue;
                    };
                    let edges = self.forest.node(before).edges.clone();
                    stack.extend(edges.map(|index| self.extended(&partial, index as usize)));
                }
            }
        }

        let mut alternatives = Vec::new();
        for (way, variants) in ways {
            for (result, parses) in variants.into_values().enumerate() {
                alternatives.push(Alternative { way: Way { result, ..way.clone() }, parses });
            }
        }
        Some(alternatives)
    }

    /// Follows an application back over the edge at `index`.
    fn extended(&self, partial: &Partial, index: usize) -> Partial {
        let edge = &self.forest.edges[index];
        let mut longer = Partial { before: edge.previous(), ..partial.clone() };
        if let Some(daughter) = edge.daughter() {
            longer.daughters.push(self.constituent(daughter));
            longer.variant.siblings.push(self.earlier_siblings[index]);
            longer.parses *= &self.inside[daughter.index()];
        }
        longer
    }
}

/// See [`Counts::earlier_siblings`].
fn earlier_siblings(forest: &Forest) -> Vec<u32> {
    let mut so_far = FxHashMap::<_, u32>::default();
    let mut counts = Vec::new();
    for edge in &forest.edges {
        let count = so_far.entry(edge.tails).or_default();
        counts.push(*count);
        *count += 1;
    }
    counts
}
