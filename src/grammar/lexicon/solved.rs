//! An entry with nothing left to solve, and the ways in which its words may be written.
//!
//! `cat`, `42`, `[new, york]` and `"new york"` are all words of an entry. The last two are the
//! same.

use smallvec::{SmallVec, smallvec};

use crate::disjunction::Description;
use crate::grammar::compile::draft::Draft;
use crate::grammar::compile::fault::Fault;
use crate::grammar::{NonterminalId, Rule, Step};
use crate::syntax::expand::Slots;
use crate::syntax::{Kind, Node};
use crate::term::{Heap, Number, Pattern, PatternBuilder, Symbol, Tag, Term, View, sym};
use crate::text::Span;

/// The words of an entry. There is at least one, and none has a variable.
pub type Words = SmallVec<[Pattern; 2]>;

/// One solution of an entry.
pub struct SolvedEntry {
    pub words: Words,
    /// Describes the category's arguments, and then its feature structure.
    pub description: Description,
    pub log_weight: f64,
    /// The logarithm of the preference of the disjuncts that the entry's body has decided.
    pub log_preference: f64,
}

impl SolvedEntry {
    /// Adds it as a rule for `head`, which reads each word and then ends. `span` is the statement.
    pub fn add_to(self, draft: &mut Draft, head: NonterminalId, span: Span) {
        let SolvedEntry { words, description, log_weight, log_preference } = self;
        let start = draft.next_pc();
        for word in words {
            draft.emit(Step::Word(word), span);
        }
        draft.emit(Step::Entry { description, log_preference }, span);

        draft.add_rule(Rule {
            head,
            start,
            end: draft.next_pc(),
            log_weight,
            span,
            body_span: span,
            slots: Box::default(),
            is_entry: true,
            is_procedural: false,
            has_side_effects: false,
        });
    }
}

/// Reads the words from the left side of an entry, which has no variables. May clear `heap`.
pub fn written_words(node: &Node, heap: &mut Heap) -> Result<Words, Fault> {
    if let Kind::Atom(name) = node.kind {
        return Ok(smallvec![atom_pattern(name)]);
    }
    heap.clear();
    let term = Slots::default().pattern(node).build(heap, &mut []);
    words_of(heap, term).ok_or_else(|| not_words(node.span, "this is not a word"))
}

/// Reads the words from a term: an atom, a number, a string of words, or a list of these.
pub fn words_of(heap: &Heap, term: Term) -> Option<Words> {
    let (mut items, end) = heap.items(term);
    if items.is_empty() {
        items.push(end);
    } else if end != Term::NIL {
        return None;
    }

    let mut words = Words::new();
    for item in items {
        match heap.view(item) {
            View::Atom(name) if name != sym::NIL => words.push(atom_pattern(name)),
            View::Number(number) => words.push(number_pattern(&number)),
            View::String(text) => {
                words.extend(text.name().split_whitespace().map(Symbol::new).map(atom_pattern));
            }
            // A word may happen to be the name of a type.
            _ => words.push(atom_pattern(heap.type_name(item)?)),
        }
    }
    (!words.is_empty()).then_some(words)
}

fn atom_pattern(name: Symbol) -> Pattern {
    Pattern::leaf(Term::atom(name))
}

fn number_pattern(number: &Number) -> Pattern {
    let mut builder = PatternBuilder::default();
    let root = builder.number(number);
    if root.is(Tag::Integer) { Pattern::leaf(root) } else { builder.finish(root) }
}

/// The fault of an entry whose left side, at `span`, gives no words.
pub fn not_words(span: Span, message: &str) -> Fault {
    let hint = "an entry is for a word, a list of words such as [new, york], or unknown(Word)";
    Fault::new(span, message, hint)
}
