//! The categories of a tree as the language writes them.

use crate::disjunction::name_shared_disjunctions;
use crate::forest::{Label, Tree};
use crate::logic::Writer;
use crate::term::{Heap, Operators, Term, quote_atom};

/// All the categories below the root share this many subterms, since in a deep tree each may hold
/// all that is below it.
const INNER_PARTS: usize = 2 << 20;
const MIN_PARTS_EACH: usize = 30;

/// One category, with its variables named afresh and its features sorted by name.
pub fn write(heap: &mut Heap, category: Term, operators: &Operators, max_bytes: usize) -> String {
    let writer = Writer::new(operators).spaced_bars().max_bytes(max_bytes);
    let mut writer =
        if heap.is_ground(category) { writer } else { writer.singletons(heap, &[category]) };
    writer.write(heap, category)
}

/// The same for a category into which open disjunctions have been written.
pub fn write_packed(heap: &mut Heap, category: Term, operators: &Operators) -> String {
    let mark = heap.snapshot();
    let named = name_shared_disjunctions(heap, category);
    let text = write(heap, named, operators, usize::MAX);
    heap.rollback(mark);
    text
}

fn write_in(tree: &Tree, heap: &mut Heap, category: Term, operators: &Operators) -> String {
    match tree.is_packed {
        true => write_packed(heap, category, operators),
        false => write(heap, category, operators, usize::MAX),
    }
}

pub fn root(tree: &Tree, operators: &Operators) -> String {
    let mut heap = Heap::default();
    let root = tree.load(&mut heap).0.first().copied().unwrap_or(Term::NIL);
    write_in(tree, &mut heap, root, operators)
}

/// Whether a term has at most `most` subterms. The cost is at most that too.
fn is_within(heap: &Heap, term: Term, most: usize) -> bool {
    let (mut todo, mut count) = (vec![term], 1);
    while let Some(term) = todo.pop() {
        let term = heap.dereference(term);
        let (arguments, features) = (heap.arguments(term), heap.features(term));
        count += arguments.len() + features.len();
        if count > most {
            return false;
        }
        todo.extend(arguments.iter().copied().chain(features.iter().map(|pair| pair[1])));
    }
    true
}

/// For each node its category or, where there is no more to show, its text: a word, a name without
/// quotes, or `name(...)` for an inner category that is too large.
pub(super) fn shown(tree: &Tree, heap: &mut Heap) -> Vec<Result<Term, String>> {
    let share = MIN_PARTS_EACH.max(INNER_PARTS / tree.nodes.len().max(1));
    let terms = tree.load(heap).0.into_iter().enumerate();
    let each = terms.map(|(index, term)| match &tree.nodes[index].label {
        Label::Word(word) => Err(word.clone()),
        Label::Phrase(name) if heap.dereference(term).is_constant() => Err(name.to_string()),
        Label::Phrase(name) if index > 0 && !is_within(heap, term, share) => {
            Err(format!("{name}(...)"))
        }
        Label::Phrase(_) => Ok(term),
    });
    each.collect()
}

/// A category's text without the quotes round its name, which a picture does not need.
pub fn unquoted(text: String, name: &str) -> String {
    match text.strip_prefix(&*quote_atom(name)) {
        Some(rest) => format!("{name}{rest}"),
        None => text,
    }
}

/// For each node its category or its word.
pub fn labels(tree: &Tree, operators: &Operators) -> Vec<String> {
    let mut heap = Heap::default();
    let shown = shown(tree, &mut heap).into_iter().zip(&tree.nodes);
    let each = shown.map(|(shown, node)| match shown {
        Ok(term) => unquoted(write_in(tree, &mut heap, term, operators), name(&node.label)),
        Err(text) => text,
    });
    each.collect()
}

/// A phrase's bare name, or a word.
pub(super) fn name(label: &Label) -> &str {
    match label {
        Label::Phrase(name) => name.name(),
        Label::Word(word) => word,
    }
}
