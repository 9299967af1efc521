//! The categories of a tree, as the language writes them.
//!
//! A parse's categories are *packed* if disjunctions that are still open have been written into
//! them. One disjunction may then stand in two positions, and is given a name so that the text
//! still says that both make the same choice.

use crate::disjunction::name_shared_disjunctions;
use crate::forest::{Label, Tree};
use crate::semantics::Writer;
use crate::term::{Heap, Operators, Term, quote_atom};

/// The categories below the root share this many subterms between them. In a deep tree each may
/// hold all that is below it, and the whole text would then be quadratic in the sentence's length.
const MAX_INNER_SUBTERMS: usize = 2 << 20;
/// However large the tree is, each category may show this many subterms.
const MIN_SUBTERMS_EACH: usize = 30;

/// One category, with its variables named afresh and its features sorted by name.
fn write(heap: &mut Heap, category: Term, operators: &Operators) -> String {
    let mut writer = Writer::new(operators).spaced_bars().max_bytes(usize::MAX);
    if !heap.is_ground(category) {
        writer = writer.singletons(heap, &[category]);
    }
    writer.write(heap, category)
}

/// The same for a packed category.
pub fn write_packed(heap: &mut Heap, category: Term, operators: &Operators) -> String {
    let snapshot = heap.snapshot();
    let named = name_shared_disjunctions(heap, category);
    let text = write(heap, named, operators);
    heap.rollback(snapshot);
    text
}

/// The category of a tree's root, in full.
pub fn root(tree: &Tree, operators: &Operators) -> String {
    let mut heap = Heap::default();
    let root = tree.instantiate(&mut heap).nodes.first().copied().unwrap_or(Term::NIL);
    write_of_tree(tree, &mut heap, root, operators)
}

/// For each node of a tree, its category or its word.
pub fn labels(tree: &Tree, operators: &Operators) -> Vec<String> {
    let mut heap = Heap::default();
    let mut labels = Vec::new();
    for (content, node) in contents(tree, &mut heap).into_iter().zip(&tree.nodes) {
        labels.push(match content {
            Content::Word(text) | Content::Name(text) => text,
            Content::Category(term) => {
                unquoted(write_of_tree(tree, &mut heap, term, operators), bare_name(&node.label))
            }
        });
    }
    labels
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

/// What to show at each node of a tree. The categories are built on `heap`.
pub(super) fn contents(tree: &Tree, heap: &mut Heap) -> Vec<Content> {
    let max_subterms = MIN_SUBTERMS_EACH.max(MAX_INNER_SUBTERMS / tree.nodes.len().max(1));
    let terms = tree.instantiate(heap).nodes;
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
    terms.into_iter().enumerate().map(content).collect()
}

fn write_of_tree(tree: &Tree, heap: &mut Heap, category: Term, operators: &Operators) -> String {
    if tree.is_packed {
        write_packed(heap, category, operators)
    } else {
        write(heap, category, operators)
    }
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
