//! Finds the arguments and features that grow with the tree and yet have to stay on the chart.
//!
//! Each different value of such a *burden* is an edge of its own, so an ambiguous sentence fills
//! the chart. `check` warns of it, and so does the message when a limit is reached.
//!
//! A value grows without bound if some chain of rules takes it from a daughter, and gives it back
//! to the same position deeper inside a term. A list or a counter does, but that is mostly settled
//! by the words. So `check` warns only of a value that *branches*, as a tree or a formula does.

use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, Edge, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::{Clause, Literal, Subject};
use super::flow::Flow;
use super::ports::{PortId, Ports, Side, State};
use super::{CutExtent, analyse, pinned_by};
use crate::grammar::{Grammar, NonterminalId, Pc, Position, Step};
use crate::term::{Heap, Tag, Term, quote_atom};
use crate::text::{Diagnostic, SharedSort, Span};

/// A position of a nonterminal that grows with the tree, and stays on the chart.
#[derive(Debug)]
pub struct Burden {
    nonterminal: NonterminalId,
    position: Position,
    /// A rule that makes it grow.
    grows_at: Span,
    /// The text that looks at it, or at a value that it becomes a part of.
    looked_at: Span,
    /// Whether that rule joins such values of two daughters.
    branches: bool,
}

impl Grammar {
    /// The burdens when parsing from the start: one for each text that looks at any. Those that
    /// branch come first.
    pub fn burdens(&self) -> &[Burden] {
        self.outputs.burdens.get_or_init(|| Burden::all(self))
    }

    /// Adds to the report of a limit that the outputs were on the chart, because without them the
    /// rule at `pc` could not be told from another application.
    pub fn blame_rivals(&self, pc: Pc, limit: Diagnostic) -> Diagnostic {
        let rule = self.rule_at(pc);
        let daughters = self.steps(rule).filter_map(|(_, step)| match step {
            Step::Call(daughter) => Some(daughter.nonterminal),
            _ => None,
        });
        let mut nonterminals = daughters.chain([rule.head]);
        let Some(name) = nonterminals.find_map(|id| self.name_of_output(id)) else { return limit };
        let remark = format!(
            "only {name} can tell this from another way of building the same phrase, so parses are not packed"
        );
        limit.label(self.sources.place(rule.span), remark)
    }

    /// The first position of a nonterminal that has an output in it, in words.
    fn name_of_output(&self, id: NonterminalId) -> Option<String> {
        let cut = self.outputs.of(id).first()?;
        let is_structure = cut.position == Position::Argument(self.nonterminal(id).arity);
        let position = match &cut.extent {
            CutExtent::Inside(features) if is_structure => features.first()?.position,
            _ => cut.position,
        };
        Some(name_of(self, id, position))
    }
}

impl Burden {
    fn all(grammar: &Grammar) -> Vec<Burden> {
        let Some(start) = &grammar.start else { return Vec::new() };
        let pinned = pinned_by(grammar, start);
        let Some(flow) = analyse(grammar, start.nonterminal, &pinned) else { return Vec::new() };

        let mut passages = Passages::default();
        for clause in &flow.clauses.list {
            passages.add(grammar, &flow, clause);
        }
        // The components nearest to the start come first.
        let components = tarjan_scc(&passages.graph);
        let mut burdens: Vec<Burden> =
            components.iter().filter_map(|it| passages.burden_in(it)).collect();
        burdens.retain(|burden| Some(burden.grows_at.file) != grammar.library);
        // A typed value is unified as a whole, so its writer has no test to move.
        burdens.retain(|burden| !grammar.nonterminal(burden.nonterminal).is_typed);
        burdens.shared_sort_by_key(|burden| !burden.branches);

        let mut causes = FxHashSet::default();
        let mut distinct = Vec::new();
        for burden in burdens {
            let is_new = causes.insert(burden.looked_at);
            if is_new {
                distinct.push(burden);
            }
        }
        distinct
    }

    /// The warning that `check` gives, if it gives one.
    pub fn warning(&self, grammar: &Grammar) -> Option<Diagnostic> {
        if !self.branches {
            return None;
        }
        let name = name_of(grammar, self.nonterminal, self.position);
        let warning = Diagnostic::warning(format!(
            "{name} grows with the tree, and has to stay on the chart"
        ))
        .label(grammar.sources.place(self.looked_at), "this looks at it")
        .label(grammar.sources.place(self.grows_at), "it grows here")
        .hint(
            "parses that differ in it cannot be packed, which is slow on ambiguous sentences; \
                 test a small argument instead, or move the test into &{ }",
        );
        Some(warning)
    }

    /// Adds it to the report of a limit, as the likely reason.
    pub fn blame(&self, grammar: &Grammar, limit: Diagnostic) -> Diagnostic {
        let name = name_of(grammar, self.nonterminal, self.position);
        let remark =
            format!("this looks at {name}, which grows with the tree, so parses are not packed");
        limit.label(grammar.sources.place(self.looked_at), remark)
    }
}

/// A position in words, as in "argument 2 of `np//2`".
fn name_of(grammar: &Grammar, id: NonterminalId, position: Position) -> String {
    let nonterminal = grammar.nonterminal(id);
    let name = quote_atom(nonterminal.name.name());
    match (position, nonterminal.arity) {
        (Position::Argument(index), arity) => {
            format!("argument {} of `{name}//{arity}`", index + 1)
        }
        (Position::Feature(feature), 0) => format!("the feature `{feature}` of `{name}`"),
        (Position::Feature(feature), arity) => {
            format!("the feature `{feature}` of `{name}//{arity}`")
        }
    }
}

/// An argument or a feature that is on the chart, in whole or in part.
#[derive(Clone, Copy)]
struct Place {
    nonterminal: NonterminalId,
    position: Position,
    kept_by: Span,
}

/// A rule takes a value from a daughter's place to its head's.
#[derive(Clone, Copy)]
struct Passage {
    /// How much deeper it lies in the head.
    deepening: isize,
    /// The step that reads the daughter.
    daughter: usize,
    rule: Span,
}

/// A variable in the part of a place that is on the chart.
struct Use {
    variable: Term,
    depth: isize,
    /// The step of its category in the rule.
    step: usize,
    place: Place,
}

#[derive(Default)]
struct Passages {
    graph: DiGraph<Place, Passage>,
    nodes: FxHashMap<(NonterminalId, Position), NodeIndex>,
}

impl Passages {
    fn add(&mut self, grammar: &Grammar, flow: &Flow, clause: &Clause) {
        let uses_of = |literal: &Literal| uses(grammar, flow, clause, literal);
        let daughters = clause.literals.iter().filter(|it| it.side == Side::Caller);
        let in_daughters: Vec<Use> = daughters.flat_map(uses_of).collect();
        for head in clause.literals.iter().filter(|it| it.side == Side::Rule) {
            for to in uses_of(head) {
                for from in in_daughters.iter().filter(|from| from.variable == to.variable) {
                    let passage = Passage {
                        deepening: to.depth - from.depth,
                        daughter: from.step,
                        rule: head.span,
                    };
                    let source = self.node(from.place);
                    let target = self.node(to.place);
                    self.graph.add_edge(source, target, passage);
                }
            }
        }
    }

    fn node(&mut self, place: Place) -> NodeIndex {
        let key = (place.nonterminal, place.position);
        *self.nodes.entry(key).or_insert_with(|| self.graph.add_node(place))
    }

    /// The burden among some places that all lead to each other, if they have one.
    fn burden_in(&self, component: &[NodeIndex]) -> Option<Burden> {
        let mut depths: FxHashMap<NodeIndex, isize> = component.iter().map(|&it| (it, 0)).collect();
        let edges = self.graph.raw_edges().iter();
        let is_inside = |node| depths.contains_key(&node);
        let edges: Vec<_> =
            edges.filter(|it| is_inside(it.source()) && is_inside(it.target())).collect();
        let deepening: Vec<_> = edges.iter().filter(|it| it.weight.deepening > 0).collect();
        let is_joined = |one: &Edge<Passage>| {
            deepening.iter().any(|other| {
                (other.weight.rule, other.target()) == (one.weight.rule, one.target())
                    && other.weight.daughter != one.weight.daughter
            })
        };
        let joining = deepening.iter().find(|it| is_joined(it));
        let culprit = joining.or(deepening.first())?;

        // By Bellman and Ford, the depths settle within this many rounds unless a circle adds some.
        for _ in 0..=component.len() {
            let mut has_changed = false;
            for edge in &edges {
                let depth = depths[&edge.source()] + edge.weight.deepening;
                if depth > depths[&edge.target()] {
                    depths.insert(edge.target(), depth);
                    has_changed = true;
                }
            }
            if !has_changed {
                return None;
            }
        }
        let Place { nonterminal, position, kept_by } = self.graph[culprit.target()];
        Some(Burden {
            nonterminal,
            position,
            grows_at: culprit.weight.rule,
            looked_at: kept_by,
            branches: joining.is_some(),
        })
    }
}

/// The variables that a category has at ports that are kept. One that an equation or a goal
/// builds stands for the variables that it is built from.
fn uses(grammar: &Grammar, flow: &Flow, clause: &Clause, literal: &Literal) -> Vec<Use> {
    let Subject::Category(nonterminal) = literal.subject else { return Vec::new() };
    let heap = &flow.clauses.heap;
    let mut parts = positions(heap, literal.term);
    let mut uses = Vec::new();
    let arity = grammar.nonterminal(nonterminal).arity;
    if let Some(&(_, structure)) = parts.get(arity) {
        parts.truncate(arity);
        parts.extend(positions(heap, structure));
    }

    for (position, term) in parts {
        let parent = match position {
            Position::Argument(_) => literal.root,
            Position::Feature(_) => below(&flow.ports, literal.root, Position::Argument(arity)),
        };
        let mut equations =
            if literal.side == Side::Rule { equations(heap, clause) } else { Vec::new() };
        let mut todo = vec![(term, below(&flow.ports, parent, position), 0)];
        while let Some((term, port, depth)) = todo.pop() {
            let term = heap.dereference(term);
            if let (Tag::Variable, State::Kept(kept_by)) = (term.tag(), flow.ports[port].state) {
                match equations.iter().position(|&[variable, _]| variable == term) {
                    Some(index) => todo.push((equations.swap_remove(index)[1], port, depth)),
                    None => uses.push(Use {
                        variable: term,
                        depth,
                        step: literal.step,
                        place: Place { nonterminal, position, kept_by },
                    }),
                }
            }
            for (position, part) in positions(heap, term) {
                todo.push((part, below(&flow.ports, port, position), depth + 1));
            }
        }
    }
    uses
}

/// The equations of a clause that give a variable a compound or a structure, with the variable first.
fn equations(heap: &Heap, clause: &Clause) -> Vec<[Term; 2]> {
    let mut found = Vec::new();
    for literal in clause.literals.iter().filter(|it| it.subject == Subject::Equation) {
        let mut sides = [0, 1].map(|index| heap.dereference(heap.argument(literal.term, index)));
        sides.sort_by_key(|side| side.has_parts());
        if sides[0].is(Tag::Variable) && sides[1].has_parts() {
            found.push(sides);
        }
    }
    found
}

/// The port at a position inside another, or the other itself if it is not split.
fn below(ports: &Ports, port: PortId, position: Position) -> PortId {
    let is_split = matches!(ports[port].state, State::Split(_));
    ports.find_child(port, position).filter(|_| is_split).unwrap_or(port)
}

/// The arguments or the features of a term.
fn positions(heap: &Heap, term: Term) -> Vec<(Position, Term)> {
    let term = heap.dereference(term);
    let arguments = heap.arguments(term).iter().enumerate();
    let arguments = arguments.map(|(index, &argument)| (Position::Argument(index), argument));
    let features = heap.features(term).iter();
    arguments
        .chain(features.map(|&[key, value]| (Position::Feature(key.symbol()), value)))
        .collect()
}
