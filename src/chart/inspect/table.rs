//! The chart as the table of the CKY algorithm: each phrase with its span, its back-pointers and
//! its Viterbi weight.
//!
//! CKY works bottom up, and so finds phrases that no parse could use. To find the same ones, the
//! sentence is parsed with every category predicted everywhere. Then every phrase is accepted as if
//! it were a parse, which gives a forest of the whole chart to read the table from.

use rustc_hash::FxHashSet;

use super::category::category_tree;
use crate::chart::arena::Id;
use crate::chart::automaton::{CategoryId, FactorId, Halt};
use crate::chart::earley::{Accepted, Content, Extent};
use crate::chart::engine::Engine;
use crate::corpus::Lattice;
use crate::disjunction::rank;
use crate::forest::{Edge, Forest, Node, NodeId, NodeKind, Ranking, Tree};
use crate::grammar::{NonterminalId, RuleId};
use crate::logic::Stop;
use crate::text::SharedSort;

/// The most back-pointers that are listed for one phrase.
const MAX_WAYS: usize = 4;

/// The most nodes that are visited in the search for one phrase's back-pointers.
const MAX_VISITS: usize = 1000;

/// The phrases that a grammar finds in a sentence.
pub struct PhraseTable {
    /// The first few, with the shortest first. Empty phrases are left out unless a parse uses them.
    pub phrases: Vec<Phrase>,
    /// The number of all.
    pub total: usize,
}

/// One category over some words.
pub struct Phrase {
    pub nonterminal: NonterminalId,
    /// The category, as a tree of one node.
    pub category: Tree,
    /// The positions in the lattice at which the phrase begins and ends.
    pub from: u32,
    pub to: u32,
    /// The weight of its best derivation. It is infinite if a cycle of rules adds weight.
    pub log_weight: f64,
    /// The first few ways of making it, with the best first.
    pub ways: Vec<Way>,
    pub has_more_ways: bool,
    /// Whether it is part of a parse of the whole sentence.
    pub is_used: bool,
}

impl Phrase {
    /// The rule or the entry of the best way of making it.
    pub fn rule(&self) -> Option<RuleId> {
        self.ways.first()?.rule
    }
}

/// A back-pointer: a rule and its daughters.
#[derive(PartialEq)]
pub struct Way {
    /// `None` for a phrase that the solver found, or that had been pushed back.
    pub rule: Option<RuleId>,
    pub daughters: Vec<Daughter>,
}

/// A daughter in a back-pointer.
#[derive(PartialEq)]
pub enum Daughter {
    Word(String),
    /// A nonterminal, and the positions at which its phrase begins and ends.
    Phrase(NonterminalId, u32, u32),
}

/// What tells an entry of the table from the others. Two nodes are the same entry if they differ
/// only in the call that they answer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Entry {
    from: u32,
    to: u32,
    nonterminal: NonterminalId,
    category: CategoryId,
}

impl Entry {
    fn of(node: &Node) -> Option<Entry> {
        let NodeKind::Phrase { nonterminal, category } = node.kind else { return None };
        let category = CategoryId::from_index(category as usize);
        Some(Entry { from: node.from, to: node.to, nonterminal, category })
    }
}

/// Parses a sentence, and lists the first `most` of all the phrases in it.
pub fn phrase_table(
    engine: &mut Engine,
    lattice: Lattice,
    most: usize,
) -> Result<PhraseTable, Stop> {
    engine.parse(lattice, Extent::Everything)?;
    let used: FxHashSet<Entry> = engine.forest().nodes.iter().filter_map(Entry::of).collect();
    let forest = forest_of_whole_chart(engine)?;
    let entries = sorted_entries(&forest, &used);

    let (recogniser, lattice) = engine.recogniser_and_lattice();
    let ranking = Ranking::new(&forest, |edge| rank(edge.log_weight)).ok();
    let back_pointers = BackPointers { forest: &forest, ranking: ranking.as_ref(), lattice };
    let mut phrases = Vec::new();
    for &(entry, node) in entries.iter().take(most) {
        let category = recogniser.automaton.catalogue()[entry.category];
        let Some(category) = category_tree(&mut recogniser.workspace, category)? else { continue };
        let mut ways = back_pointers.ways(node);
        let has_more_ways = ways.len() > MAX_WAYS;
        ways.truncate(MAX_WAYS);
        phrases.push(Phrase {
            nonterminal: entry.nonterminal,
            category,
            from: entry.from,
            to: entry.to,
            log_weight: back_pointers.best_log_weight(node),
            ways,
            has_more_ways,
            is_used: used.contains(&entry),
        });
    }
    Ok(PhraseTable { phrases, total: entries.len() })
}

fn forest_of_whole_chart(engine: &mut Engine) -> Result<Forest, Stop> {
    let (recogniser, lattice) = engine.recogniser_and_lattice();
    let mut accepted = Vec::new();
    for edge in recogniser.chart.edge_ids().iter() {
        if let Content::Phrase(_) = recogniser.chart[edge].content() {
            accepted.push(Accepted { edge, factor: FactorId::UNIT });
        }
    }

    let mut forest = Forest::default();
    if let Err(Halt::Stop(stop)) = recogniser.extract(lattice, &accepted, &mut forest) {
        return Err(*stop);
    }
    Ok(forest)
}

/// Each entry that is worth listing with its first node, by length and then from the left.
fn sorted_entries(forest: &Forest, used: &FxHashSet<Entry>) -> Vec<(Entry, NodeId)> {
    let mut entries = Vec::new();
    let mut seen = FxHashSet::default();
    for (id, node) in forest.nodes_with_ids() {
        let Some(entry) = Entry::of(node) else { continue };
        let is_worth_listing = entry.to > entry.from || used.contains(&entry);
        if is_worth_listing && seen.insert(entry) {
            entries.push((entry, id));
        }
    }
    entries.shared_sort_by_key(|&(entry, node)| (entry.to - entry.from, entry.from, node));
    entries
}

/// Reads back-pointers off a forest. A rule's daughters lie along a chain of dotted nodes there,
/// from the last daughter to the first.
struct BackPointers<'a> {
    forest: &'a Forest,
    /// `None` if no derivation is the best.
    ranking: Option<&'a Ranking>,
    lattice: &'a Lattice,
}

/// The end of a back-pointer, whose chain of dotted nodes has not been followed to its beginning
/// yet.
#[derive(Clone)]
struct PartialWay {
    /// The next node of the chain, or `None` at its beginning.
    next: Option<NodeId>,
    rule: Option<RuleId>,
    daughters_backwards: Vec<NodeId>,
}

impl PartialWay {
    fn of(phrase: NodeId) -> PartialWay {
        PartialWay { next: Some(phrase), rule: None, daughters_backwards: Vec::new() }
    }

    /// Goes back along one edge of the next node.
    fn follow(&mut self, edge: &Edge) {
        self.next = edge.previous();
        self.rule = self.rule.or(edge.rule);
        self.daughters_backwards.extend(edge.daughter());
    }
}

impl BackPointers<'_> {
    fn best_edge(&self, node: NodeId) -> Option<&Edge> {
        Some(self.ranking?.found(node, 0)?.edge(self.forest))
    }

    fn best_log_weight(&self, phrase: NodeId) -> f64 {
        if self.ranking.is_none() {
            return f64::INFINITY;
        }
        let mut log_weight = 0.0;
        let mut todo = vec![phrase];
        while let Some(node) = todo.pop()
            && let Some(edge) = self.best_edge(node)
        {
            log_weight += edge.log_weight;
            todo.extend(edge.previous());
            todo.extend(edge.daughter());
        }
        log_weight
    }

    /// The different ways of making a phrase, as far as a short search finds them. The best is
    /// first.
    fn ways(&self, phrase: NodeId) -> Vec<Way> {
        let mut ways = Vec::new();
        if self.ranking.is_some() {
            let mut best = PartialWay::of(phrase);
            while let Some(edge) = best.next.and_then(|node| self.best_edge(node)) {
                best.follow(edge);
            }
            ways.push(self.finish(&best));
        }

        let mut todo = vec![PartialWay::of(phrase)];
        for _ in 0..MAX_VISITS {
            let Some(partial) = todo.pop() else { break };
            let Some(node) = partial.next else {
                let way = self.finish(&partial);
                if !ways.contains(&way) {
                    ways.push(way);
                }
                continue;
            };
            for edge in self.forest.edges_of(self.forest.node(node)).iter().rev() {
                let mut longer = partial.clone();
                longer.follow(edge);
                todo.push(longer);
            }
        }
        ways
    }

    fn finish(&self, way: &PartialWay) -> Way {
        let daughters = way.daughters_backwards.iter().rev().map(|&node| self.daughter(node));
        Way { rule: way.rule, daughters: daughters.collect() }
    }

    fn daughter(&self, node: NodeId) -> Daughter {
        let node = self.forest.node(node);
        match node.kind {
            NodeKind::Phrase { nonterminal, .. } => {
                Daughter::Phrase(nonterminal, node.from, node.to)
            }
            NodeKind::Word(index) => {
                Daughter::Word(self.lattice.text(&self.lattice.words[index as usize]).into())
            }
            _ => Daughter::Word("(pending)".into()),
        }
    }
}
