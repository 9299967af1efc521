//! The chart as the table of the CKY algorithm: each phrase with its span, its back-pointers and
//! its Viterbi weight.

use rustc_hash::FxHashSet;

use crate::chart::automaton::{CategoryId, Halt, UNIT};
use crate::chart::earley::Extent;
use crate::chart::earley::edges::FLAG;
use crate::chart::earley::extract::{Accepted, Extractor};
use crate::chart::parser::Parser;
use crate::chart::readout::Shape;
use crate::corpus::Lattice;
use crate::disjunction::{Constraints, rank};
use crate::forest::{Edge, Forest, Label, NO_NODE, NodeId, NodeKind, Ranking, Tree, TreeNode};
use crate::grammar::{NonterminalId, RuleId};
use crate::logic::{Database, Stop};
use crate::term::Term;
use crate::text::Diagnostic;

/// The most back-pointers that are listed for one phrase, and the most steps taken to find them.
const MAX_WAYS: usize = 4;
const MAX_STEPS: usize = 1000;

/// One category over some words.
pub struct Phrase {
    pub nonterminal: NonterminalId,
    /// A tree of one node.
    pub category: Tree,
    pub from: u32,
    pub to: u32,
    /// Of its best derivation.
    pub log_weight: f64,
    /// The first few ways of making it, the best first.
    pub ways: Vec<Way>,
    pub has_more_ways: bool,
    /// Whether it is part of a parse of the whole sentence.
    pub is_used: bool,
}

/// A back-pointer: a rule and its daughters.
#[derive(PartialEq)]
pub struct Way {
    pub rule: Option<RuleId>,
    pub daughters: Vec<Daughter>,
}

#[derive(PartialEq)]
pub enum Daughter {
    Word(String),
    Phrase(NonterminalId, u32, u32),
}

impl Parser {
    /// Goals will see these clauses in place of those that the grammar asserted.
    pub fn use_database(&mut self, database: Database) {
        self.database = database;
    }

    /// Looks for every category everywhere. Gives the first `most` phrases, the shortest first, and
    /// the number of all. Empty phrases are left out unless a parse uses them.
    pub fn table(
        &mut self,
        lattice: Lattice,
        most: usize,
    ) -> Result<(Vec<Phrase>, usize), Diagnostic> {
        self.parse_to(lattice, Extent::Everything)
            .and_then(|()| self.read_table(most))
            .map_err(|stop| self.explain(&stop))
    }

    fn read_table(&mut self, most: usize) -> Result<(Vec<Phrase>, usize), Stop> {
        let used: FxHashSet<_> =
            (0..self.forest.nodes.len()).filter_map(|node| key(&self.forest, node)).collect();
        // With every phrase accepted as a parse, the forest is the whole chart.
        let phrases = (0..).zip(&self.chart.edges).filter(|(_, edge)| edge.content & FLAG != 0);
        let accepted: Vec<_> = phrases.map(|(edge, _)| Accepted { edge, factor: UNIT }).collect();
        let (Parser { chart, automaton, lattice, .. }, mut forest) =
            (&mut *self, Forest::default());
        let extracted =
            Extractor { chart, automaton, lattice, forest: &mut forest, places: &mut Vec::new() }
                .extract(&accepted);
        if let Err(Halt::Stop(stop)) = extracted {
            return Err(*stop);
        }
        let ranking = Ranking::new(&forest, |edge| rank(edge.log_weight)).ok();
        let mut found: Vec<_> = (0..forest.nodes.len())
            .filter_map(|node| Some((key(&forest, node)?, node as NodeId)))
            .filter(|(key, _)| key.0 > 0 || used.contains(key))
            .collect();
        let mut seen = FxHashSet::default();
        found.retain(|each| seen.insert(each.0));
        found.sort_by_key(|&((length, from, ..), node)| (length, from, node));
        let mut table = Vec::new();
        for &(key, node) in found.iter().take(most) {
            let (length, from, nonterminal, category) = key;
            let Some(category) = self.category_tree(category)? else { continue };
            let best = ranking.as_ref().map(|ranking| best_way(&forest, ranking, node));
            let (log_weight, best) = best.unzip();
            let mut ways = Vec::new();
            for (rule, tails) in best.into_iter().chain(all_ways(&forest, node)) {
                let daughters = tails.iter().rev().map(|&tail| self.daughter(&forest, tail));
                let way = Way { rule, daughters: daughters.collect() };
                ways.extend((!ways.contains(&way)).then_some(way));
            }
            let (has_more_ways, is_used) = (ways.len() > MAX_WAYS, used.contains(&key));
            ways.truncate(MAX_WAYS);
            let (to, log_weight) = (from + length, log_weight.unwrap_or(f64::INFINITY));
            table.push(Phrase {
                nonterminal,
                category,
                from,
                to,
                log_weight,
                ways,
                has_more_ways,
                is_used,
            });
        }
        Ok((table, found.len()))
    }

    fn daughter(&self, forest: &Forest, node: NodeId) -> Daughter {
        let node = forest.node(node);
        match node.kind {
            NodeKind::Phrase { nonterminal, .. } => {
                Daughter::Phrase(nonterminal, node.from, node.to)
            }
            NodeKind::Word(word) => {
                Daughter::Word(self.lattice.text(&self.lattice.words[word as usize]).into())
            }
            _ => Daughter::Word("(pending)".into()),
        }
    }

    /// A category of the chart as a tree of one node. `None` if its disjunctions cannot all hold.
    pub(crate) fn category_tree(&mut self, id: CategoryId) -> Result<Option<Tree>, Stop> {
        self.begin();
        let automaton = &mut self.automaton;
        let (info, mut constraints) = (automaton.category(id), Constraints::default());
        let (name, heap) =
            (automaton.grammar.nonterminal(info.nonterminal).name, &mut automaton.machine.heap);
        automaton.interner.reset(heap);
        let term = match info.interned {
            Some(interned) => automaton.interner.instantiate_open(heap, interned, &mut constraints),
            None => Term::atom(name),
        };
        let label = Label::Phrase(name);
        let node = TreeNode {
            label,
            children: Default::default(),
            words: 0..0,
            rule: None,
            is_pending: false,
        };
        let shape = Shape {
            nodes: vec![node.clone()],
            nonterminals: vec![Some(info.nonterminal)],
            ..Shape::default()
        };
        // The chart's own name, even where parses are shown in a treebank's shape.
        Ok(automaton
            .tree(shape, vec![term], &[], constraints)?
            .map(|tree| Tree { nodes: vec![node], ..tree }))
    }
}

/// What tells a phrase from the others: its length, its start and its category.
fn key(forest: &Forest, node: usize) -> Option<(u32, u32, NonterminalId, CategoryId)> {
    let node = &forest.nodes[node];
    let NodeKind::Phrase { nonterminal, category } = node.kind else { return None };
    Some((node.to - node.from, node.from, nonterminal, category))
}

/// A rule, and its daughters from the last to the first.
type Tails = (Option<RuleId>, Vec<NodeId>);

fn best_way(forest: &Forest, ranking: &Ranking, phrase: NodeId) -> (f64, Tails) {
    let best = |node: NodeId| {
        (node != NO_NODE).then(|| ranking.found(node, 0)).flatten().map(|best| best.edge(forest))
    };
    let (mut log_weight, mut todo) = (0.0, vec![phrase]);
    while let Some(edge) = todo.pop().and_then(best) {
        log_weight += edge.log_weight;
        todo.extend(edge.tails().map(|tail| tail as NodeId));
    }
    let steps = std::iter::successors(best(phrase), |edge: &&Edge| best(edge.tails[0]));
    let daughters = steps.map(|edge| edge.tails[1]).filter(|&tail| tail != NO_NODE);
    (log_weight, (best(phrase).and_then(|edge| edge.rule), daughters.collect()))
}

fn all_ways(forest: &Forest, phrase: NodeId) -> Vec<Tails> {
    let (mut ways, mut todo) = (Vec::new(), vec![(phrase, None, Vec::new())]);
    for _ in 0..MAX_STEPS {
        let Some((node, rule, daughters)) = todo.pop() else { break };
        if node == NO_NODE {
            ways.push((rule, daughters));
            continue;
        }
        todo.extend(forest.edges_of(forest.node(node)).iter().rev().map(|edge| {
            let daughter = Some(edge.tails[1]).filter(|&tail| tail != NO_NODE);
            (edge.tails[0], rule.or(edge.rule), daughters.iter().copied().chain(daughter).collect())
        }));
    }
    ways
}
