//! Small questions about a grammar that several lints ask.

use petgraph::graph::{DiGraph, NodeIndex};

use crate::grammar::{Category, Grammar, NonterminalId, Pc, Rule, Step, is_any_order};
use crate::syntax::{Entry, Kind, Node, Notation, Statement, read_statements};
use crate::term::{quote_atom, sym};
use crate::text::{FileId, Place, SharedSort, Span};

/// Whether a span is in the grammar's own files, rather than in the library.
pub fn is_own(grammar: &Grammar, span: Span) -> bool {
    Some(span.file) != grammar.library
}

/// Whether anything gives a category: a rule, an entry, a clause, or a type-0 rule's pushback.
pub fn is_defined(grammar: &Grammar, id: NonterminalId) -> bool {
    let nonterminal = grammar.nonterminal(id);
    !nonterminal.rules.is_empty() || nonterminal.has_clauses || nonterminal.can_be_pushed_back
}

/// A category's name for a message, with its number of arguments if it has any.
pub fn quoted_name(grammar: &Grammar, id: NonterminalId) -> String {
    let nonterminal = grammar.nonterminal(id);
    match nonterminal.arity {
        0 => format!("`{}`", nonterminal.name),
        arity => format!("`{}//{arity}`", quote_atom(nonterminal.name.name())),
    }
}

/// The span of a rule's first head, or of an entry.
pub fn head_span(grammar: &Grammar, rule: &Rule) -> Span {
    grammar.instruction(rule.last_step()).span
}

/// The place of the head of a category's first rule, unless it has none or is the library's.
pub fn first_head(grammar: &Grammar, id: NonterminalId) -> Option<Place> {
    let span = head_span(grammar, rules_of(grammar, id).next()?);
    is_own(grammar, span).then(|| grammar.sources.place(span))
}

/// The rules and entries of a category.
pub fn rules_of(grammar: &Grammar, id: NonterminalId) -> impl Iterator<Item = &Rule> {
    grammar.nonterminal(id).rules.iter().map(|&rule| grammar.rule(rule))
}

/// The categories that a rule reads, each with its step.
pub fn calls<'a>(grammar: &'a Grammar, rule: &Rule) -> impl Iterator<Item = (Pc, &'a Category)> {
    grammar.steps(rule).filter_map(|(pc, step)| match step {
        Step::Call(category) => Some((pc, &**category)),
        _ => None,
    })
}

/// The nonterminals that a rule reads.
pub fn daughters(grammar: &Grammar, rule: &Rule) -> impl Iterator<Item = NonterminalId> {
    calls(grammar, rule).map(|(_, category)| category.nonterminal)
}

/// Calls `visit` on each statement of the grammar's own files that are in the language. A grammar
/// does not keep its entries as they were written, so the files are read again.
pub fn read_again(grammar: &Grammar, visit: &mut dyn FnMut(Statement)) {
    for (file, source) in (0..).map(FileId).zip(grammar.sources.iter()) {
        let is_in_language = matches!(Notation::of(source), Notation::Kakari | Notation::Prolog);
        if is_in_language && Some(file) != grammar.library {
            let mut dialect = grammar.dialect.clone();
            let mut emit = |statement, _: &mut _| visit(statement);
            read_statements(source, file, &mut dialect, &mut Vec::new(), &mut emit);
        }
    }
}

/// Calls `visit` on each goal of a statement: those in a rule's braces, or the body of a clause, an
/// entry or a directive.
pub fn visit_goals<'a>(statement: &'a Statement, visit: &mut dyn FnMut(&'a Node)) {
    match statement {
        Statement::Rule { body, .. } => visit_goals_in_body(body, visit),
        Statement::Clause { body: Some(goal), .. }
        | Statement::Entry(Entry { body: Some(goal), .. })
        | Statement::Directive { goal, .. } => visit(goal),
        _ => {}
    }
}

fn visit_goals_in_body<'a>(body: &'a Node, visit: &mut dyn FnMut(&'a Node)) {
    use sym::{CURLY, DEFERRED, IF, NEGATION, OPT, PLUS, SOFT_IF, STAR, WEIGHT};
    match &body.kind {
        Kind::Compound(CURLY, goals) => {
            for goal in goals {
                visit(goal);
            }
        }
        Kind::Chain(_, parts)
        | Kind::Compound(IF | SOFT_IF | NEGATION | DEFERRED | WEIGHT, parts)
        | Kind::Compound(OPT | STAR | PLUS, parts) => {
            for part in parts {
                visit_goals_in_body(part, visit);
            }
        }
        Kind::Compound(name, arguments) if is_any_order(*name, arguments.len()) => {
            let Kind::List(items, _) = &arguments[0].kind else { return };
            for item in items {
                visit_goals_in_body(item, visit);
            }
        }
        _ => {}
    }
}

/// A directed graph over the nonterminals of a grammar.
pub struct CategoryGraph(DiGraph<(), ()>);

impl CategoryGraph {
    /// A graph without edges.
    pub fn new(grammar: &Grammar) -> CategoryGraph {
        let mut graph = DiGraph::new();
        for _ in grammar.nonterminal_ids() {
            graph.add_node(());
        }
        CategoryGraph(graph)
    }

    pub fn add_edge(&mut self, mother: NonterminalId, daughter: NonterminalId) {
        self.0.add_edge(NodeIndex::new(mother.index()), NodeIndex::new(daughter.index()), ());
    }

    /// The strongly connected components that hold a cycle. Each is sorted, and so is the list.
    pub fn cyclic_components(&self) -> Vec<Vec<NonterminalId>> {
        let mut components = Vec::new();
        for nodes in petgraph::algo::kosaraju_scc(&self.0) {
            if nodes.len() > 1 || self.0.contains_edge(nodes[0], nodes[0]) {
                let mut members: Vec<NonterminalId> =
                    nodes.iter().map(|node| NonterminalId(node.index() as u32)).collect();
                members.shared_sort();
                components.push(members);
            }
        }
        components.shared_sort();
        components
    }
}
