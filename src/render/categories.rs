//! The categories of a tree, as the language writes them.
//!
//! A variable has one name throughout a tree, and is `_` only if the whole tree has it once. A
//! structure is written out in each category that has it, and has a tag where one has it twice.
//!
//! A parse's categories are *packed* if disjunctions that are still open have been written into
//! them. One disjunction may then stand in two positions, and is given a name so that the text
//! still says that both make the same choice.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::disjunction::{DisjunctionNames, shorten_disjunctions};
use crate::forest::{Label, Tree};
use crate::semantics::Writer;
use crate::term::{Heap, Operators, Term, quote_atom, repeats};

/// The categories below the root share this many subterms between them. In a deep tree each may
/// hold all that is below it, and the whole text would then be quadratic in the sentence's length.
const MAX_INNER_SUBTERMS: usize = 2 << 20;
/// However large the tree is, each category may show this many subterms.
const MIN_SUBTERMS_EACH: usize = 30;

/// Writes the categories of one tree, one after another.
struct CategoryWriter {
    writer: Writer,
    shared: SharedVariables,
    /// `None` unless the categories are packed.
    disjunctions: Option<DisjunctionNames>,
}

impl CategoryWriter {
    fn new(operators: &Operators, heap: &Heap, categories: &[Term]) -> CategoryWriter {
        let writer = Writer::new(operators).spaced_bars().max_bytes(usize::MAX);
        CategoryWriter { writer, shared: SharedVariables::of(heap, categories), disjunctions: None }
    }

    fn packed(operators: &Operators, heap: &mut Heap, categories: &[Term]) -> CategoryWriter {
        let disjunctions = Some(DisjunctionNames::of(heap, categories));
        CategoryWriter { disjunctions, ..CategoryWriter::new(operators, heap, categories) }
    }

    fn of_tree(
        tree: &Tree,
        operators: &Operators,
        heap: &mut Heap,
        categories: &[Term],
    ) -> CategoryWriter {
        if tree.is_packed {
            CategoryWriter::packed(operators, heap, categories)
        } else {
            CategoryWriter::new(operators, heap, categories)
        }
    }

    /// Writes one of the categories that it was made for.
    fn write(&mut self, heap: &mut Heap, mut category: Term) -> String {
        let snapshot = heap.snapshot();
        if let Some(disjunctions) = &self.disjunctions {
            shorten_disjunctions(heap, category);
            category = disjunctions.apply(heap, category);
        }
        if !heap.is_ground(category) {
            self.writer.begin_text(self.shared.added_to(repeats(heap, &[category])));
        }
        let text = self.writer.write(heap, category);
        heap.rollback(snapshot);
        text
    }
}

/// The variables that occur in more than one category of a tree.
pub(super) struct SharedVariables(FxHashSet<Term>);

impl SharedVariables {
    pub fn of(heap: &Heap, categories: &[Term]) -> SharedVariables {
        let mut seen = FxHashSet::default();
        let mut shared = FxHashSet::default();
        for &category in categories {
            for variable in heap.variables(category) {
                if !seen.insert(variable) {
                    shared.insert(variable);
                }
            }
        }
        SharedVariables(shared)
    }

    /// Marks them as repeated, in a table of what one category repeats by itself.
    pub fn added_to(&self, mut repeats: FxHashMap<Term, bool>) -> FxHashMap<Term, bool> {
        for (part, is_repeated) in &mut repeats {
            *is_repeated |= self.0.contains(part);
        }
        repeats
    }
}

/// A packed category that is no part of a tree.
pub fn write_packed(heap: &mut Heap, category: Term, operators: &Operators) -> String {
    CategoryWriter::packed(operators, heap, &[category]).write(heap, category)
}

/// The category of a tree's root, in full and by itself.
pub fn root(tree: &Tree, operators: &Operators) -> String {
    let mut heap = Heap::default();
    let root = tree.instantiate(&mut heap).nodes.first().copied().unwrap_or(Term::NIL);
    CategoryWriter::of_tree(tree, operators, &mut heap, &[root]).write(&mut heap, root)
}

/// The texts of a tree's nodes.
pub struct Written {
    /// For each node, its category or its word.
    pub labels: Vec<String>,
    /// The root's category with the quotes that its name needs, unless it is only a name.
    pub root: Option<String>,
    /// What the variables and the tagged structures are called.
    pub names: FxHashMap<Term, String>,
}

/// Writes all the nodes of a tree, whose `terms` have been built on `heap`.
pub fn write_all(tree: &Tree, heap: &mut Heap, terms: &[Term], operators: &Operators) -> Written {
    let contents = contents(tree, heap, terms);
    let categories: Vec<Term> = contents.iter().filter_map(Content::category).collect();
    let mut writer = CategoryWriter::of_tree(tree, operators, heap, &categories);

    let mut labels = Vec::new();
    let mut root = None;
    for (content, node) in contents.into_iter().zip(&tree.nodes) {
        let label = match content {
            Content::Word(text) | Content::Name(text) => text,
            Content::Category(term) => {
                let text = writer.write(heap, term);
                if labels.is_empty() {
                    root = Some(text.clone());
                }
                unquoted(text, bare_name(&node.label))
            }
        };
        labels.push(label);
    }
    Written { labels, root, names: writer.writer.into_names() }
}

/// As [`write_all`], on a heap of its own.
pub fn written(tree: &Tree, operators: &Operators) -> Written {
    let mut heap = Heap::default();
    let terms = tree.instantiate(&mut heap).nodes;
    write_all(tree, &mut heap, &terms, operators)
}

/// For each node of a tree, its category or its word.
pub fn labels(tree: &Tree, operators: &Operators) -> Vec<String> {
    written(tree, operators).labels
}

/// A category's text without the quotes round its name, which a drawing does not need.
pub fn unquoted(text: String, name: &str) -> String {
    match text.strip_prefix(&*quote_atom(name)) {
        Some(rest) => format!("{name}{rest}"),
        None => text,
    }
}

/// The name of a phrase's category, or a word.
pub(super) fn bare_name(label: &Label) -> &str {
    match label {
        Label::Phrase(name) => name.name(),
        Label::Word(word) => word,
    }
}

/// What there is to show at a node.
pub(super) enum Content {
    Word(String),
    /// A category that is only a name, or `name(...)` for one that is too large to show.
    Name(String),
    Category(Term),
}

impl Content {
    pub fn category(&self) -> Option<Term> {
        match *self {
            Content::Category(term) => Some(term),
            Content::Word(_) | Content::Name(_) => None,
        }
    }
}

/// What to show at each node of a tree, whose `terms` have been built on `heap`.
pub(super) fn contents(tree: &Tree, heap: &Heap, terms: &[Term]) -> Vec<Content> {
    let max_subterms = MIN_SUBTERMS_EACH.max(MAX_INNER_SUBTERMS / tree.nodes.len().max(1));
    let content = |(index, term): (usize, Term)| {
        let is_root = index == 0;
        match &tree.nodes[index].label {
            Label::Word(word) => Content::Word(word.clone()),
            Label::Phrase(name) if heap.dereference(term).is_constant() => {
                Content::Name(name.to_string())
            }
            Label::Phrase(_) if is_root || is_within(heap, term, max_subterms) => {
                Content::Category(term)
            }
            Label::Phrase(name) => Content::Name(format!("{name}(...)")),
        }
    };
    terms.iter().copied().enumerate().map(content).collect()
}

/// Whether a term has at most `most` subterms. Finding out costs no more than that either.
fn is_within(heap: &Heap, term: Term, most: usize) -> bool {
    let mut unvisited = vec![term];
    let mut count = 1;
    while let Some(term) = unvisited.pop() {
        let term = heap.dereference(term);
        let arguments = heap.arguments(term);
        let features = heap.features(term);
        count += arguments.len() + features.len();
        if count > most {
            return false;
        }
        unvisited.extend(arguments);
        unvisited.extend(features.iter().map(|&[_, value]| value));
    }
    true
}
