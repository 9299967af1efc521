//! Lints: what is legal in a grammar, and probably not meant.
//!
//! Each lint errs on the side of silence. Where a goal or a search that was cut short hides the
//! answer, it says nothing.

mod applicable;
mod cycles;
mod duplicates;
mod reach;
mod shapes;
mod singletons;
mod spaces;
mod spelling;
mod undefined;

use crate::grammar::{Category, Grammar, NonterminalId, Pc, Rule, Step};
use crate::syntax::Notation;
use crate::term::quote_atom;
use crate::text::{Diagnostic, Place, Span};

/// A suggestion can take a pass over the grammar, so each lint makes only this many.
const MAX_EACH: usize = 500;
/// On loading only the first few are shown.
const MAX_EACH_ON_LOADING: usize = 6;

struct Linter<'a> {
    grammar: &'a Grammar,
    most: usize,
    warnings: Vec<Diagnostic>,
}

/// Every lint's warnings, those that stop sentences from parsing first.
pub fn all(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut linter = Linter { grammar, most: MAX_EACH, warnings: Vec::new() };
    linter.causes_of_no_parse();
    linter.spaced_words();
    linter.misspelt_values();
    linter.singletons();
    let used = reach::Use::of(grammar);
    linter.unproductive();
    linter.unreachable(&used);
    linter.inapplicable(&used);
    linter.cycles();
    linter.duplicates();
    linter.warnings
}

/// The warnings that explain an otherwise baffling failure, and cost next to nothing. NLTK's
/// grammars, which are mostly someone else's, get none.
pub fn on_loading(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut linter = Linter { grammar, most: MAX_EACH_ON_LOADING, warnings: Vec::new() };
    if grammar.sources.iter().next().is_some_and(|main| Notation::of(main) != Notation::Nltk) {
        linter.causes_of_no_parse();
    }
    linter.warnings
}

impl Linter<'_> {
    fn causes_of_no_parse(&mut self) {
        self.undefined_categories();
        self.undefined_predicates();
        self.hidden_start();
        self.misspelt_features();
    }

    /// Adds a warning for each finding, up to the limit.
    fn warn<T>(&mut self, found: Vec<T>, mut warning: impl FnMut(&Self, T) -> Option<Diagnostic>) {
        let mut found = found.into_iter();
        let warnings: Vec<_> =
            found.by_ref().filter_map(|each| warning(self, each)).take(self.most).collect();
        let is_cut_short = self.most == MAX_EACH && found.len() > 0;
        self.warnings.extend(warnings);
        if is_cut_short {
            let message = format!("stopped after {MAX_EACH} warnings like the last");
            self.warnings.push(Diagnostic::warning(message).hint("mend these, and check again"));
        }
    }

    fn place(&self, span: Span) -> Place {
        self.grammar.sources.place(span)
    }

    fn is_own(&self, span: Span) -> bool {
        Some(span.file) != self.grammar.library
    }

    /// A category for a message, with its number of arguments if it has any.
    fn name(&self, id: NonterminalId) -> String {
        let nonterminal = self.grammar.nonterminal(id);
        match nonterminal.arity {
            0 => format!("`{}`", nonterminal.name),
            arity => format!("`{}//{arity}`", quote_atom(nonterminal.name.name())),
        }
    }

    /// The place of a rule's first head, or of an entry.
    fn head_span(&self, rule: &Rule) -> Span {
        self.grammar.code[rule.end as usize - 1].span
    }
}

/// The categories that a rule reads.
fn calls<'a>(grammar: &'a Grammar, rule: &Rule) -> impl Iterator<Item = (Pc, &'a Category)> {
    grammar.steps(rule).filter_map(|(pc, step)| match step {
        Step::Call(category) => Some((pc, &**category)),
        _ => None,
    })
}

fn is_defined(grammar: &Grammar, id: NonterminalId) -> bool {
    let nonterminal = grammar.nonterminal(id);
    !nonterminal.rules.is_empty() || nonterminal.has_clauses || nonterminal.can_be_pending
}

/// The strongly connected components that hold a cycle, each sorted, in order.
fn cyclic_components(count: usize, edges: &[(u32, u32)]) -> Vec<Vec<NonterminalId>> {
    let mut graph = petgraph::graph::DiGraph::<(), ()>::with_capacity(count, edges.len());
    (0..count).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges);
    let mut components = petgraph::algo::kosaraju_scc(&graph);
    components.retain(|members| members.len() > 1 || graph.contains_edge(members[0], members[0]));
    components.iter_mut().for_each(|members| members.sort_unstable());
    components.sort_unstable();
    let ids = |members: Vec<petgraph::graph::NodeIndex>| {
        members.into_iter().map(|member| NonterminalId(member.index() as u32)).collect()
    };
    components.into_iter().map(ids).collect()
}
