//! Lattices whose words are terms, as in Prolog: the items of a list, or the characters of a text.
//!
//! Such a word has no spelling to be looked up. A rule reads it by unification alone.

use std::sync::Arc;

use crate::corpus::lattice::{Lattice, Value};
use crate::grammar::{EntryHost, Grammar};
use crate::semantics::Writer;
use crate::syntax::expand::Slots;
use crate::syntax::{Kind, Node, read_term};
use crate::term::{Heap, Lease, Term, sym};
use crate::text::sentence::Sentence;
use crate::text::{Diagnostic, FileId, Source};

/// A word for each character, which `to_constant` turns into an atom or a code.
pub fn of_characters(text: &str, to_constant: fn(char) -> Term, grammar: &Grammar) -> Lattice {
    let mut lattice = Lattice::default();
    let mut buffer = [0; 4];
    for character in text.chars() {
        let constant = to_constant(character);
        let shown = character.encode_utf8(&mut buffer);
        lattice.push(shown, Value::Constant(constant), may_read(grammar, constant));
    }
    lattice.with_matches(grammar)
}

/// A word for each item of a list on the heap.
pub fn of_list(heap: &mut Heap, mut list: Term, grammar: &Grammar) -> Lattice {
    let mut lattice = Lattice::default();
    let mut writer = Writer::new(&grammar.dialect.operators).quoted(false);
    while let Some([item, rest]) = heap.destructure(list, sym::CONS) {
        let item = heap.dereference(item);
        let value = if item.is_constant() {
            Value::Constant(item)
        } else {
            Value::Term(heap.store(&[item]), None)
        };
        let is_known = may_read(grammar, item) && !EntryHost(grammar).is_unknown(heap, item);
        lattice.push(&writer.write(heap, item), value, is_known);
        list = rest;
    }
    lattice.with_matches(grammar)
}

/// A word for each item of the list that a sentence's text spells, such as `[num(2), +, num(3)]`.
pub fn of_written_list(sentence: &Sentence, grammar: &Grammar) -> Result<Lattice, Vec<Diagnostic>> {
    let source = Arc::new(Source {
        name: sentence.file.to_string(),
        text: sentence.text.clone(),
        first_line: sentence.line,
    });
    let list = Lease::covering_all(|| read_term(&source, FileId(0), &grammar.dialect))?;

    let mut has_path = false;
    list.walk(&mut |node: &Node| has_path |= matches!(node.kind, Kind::Path(..)));
    if has_path || !matches!(list.kind, Kind::List(_, None)) {
        let error = Diagnostic::error("this is not a list of terms")
            .label(sentence.place(), "here")
            .hint("write one list a line, as in [num(2), +, num(3)]");
        return Err(vec![error]);
    }

    let mut slots = Slots::default();
    let pattern = slots.pattern(&list);
    let mut heap = Heap::default();
    let list = pattern.build(&mut heap, &mut vec![Term::UNSET; slots.names.len()]);
    Ok(of_list(&mut heap, list, grammar))
}

/// Whether some terminal of the grammar is this term, or might unify with it.
fn may_read(grammar: &Grammar, word: Term) -> bool {
    grammar.vocabulary.is_open || grammar.first_follow.of_word.get(word).is_some()
}
