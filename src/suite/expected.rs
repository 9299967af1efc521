//! An expected category or meaning, and whether the root of a parse has it.
//!
//! A suite does not say which of the two a value is, or in which notation. So the value is held
//! first against the root category, and then against the root's *meaning*: its feature `sem` or
//! `SEM`, or else its last argument. A parse whose root is `s{sem: <bark(rex)>}` has each of these:
//!
//! ```text
//! s      s{sem: <bark(rex)>}      <bark(rex)>      bark(rex)
//! ```

use std::sync::Arc;

use super::nltk_form::{self, MAX_VALUE_BYTES};
use super::template::Template;
use crate::disjunction::without_goals;
use crate::forest::Tree;
use crate::grammar::{Grammar, category_name};
use crate::semantics::Writer;
use crate::syntax::read_term;
use crate::term::{Heap, Operators, Symbol, Tag, Term, sym};
use crate::text::{FileId, Source};

/// The features that hold a meaning, in kakari's language and in NLTK's.
const MEANING_FEATURES: [&str; 2] = ["sem", "SEM"];

/// A value that some parse of a sentence must have.
pub struct Expected<'a> {
    text: &'a str,
    /// The text as a term of the language, if it is one.
    template: Option<Template>,
    /// The name of that term, if it can be a category.
    category_name: Option<Symbol>,
}

impl<'a> Expected<'a> {
    pub fn read(text: &'a str, grammar: &Grammar) -> Expected<'a> {
        let source = Arc::new(Source::new("", text));
        let term = read_term(&source, FileId(0), &grammar.dialect).ok();
        // `Rex` by itself is a name in a formula, and not a variable.
        let term = term.filter(|term| term.variable().is_none());
        let category_name = term.as_ref().and_then(category_name).map(|(name, _)| name);
        let template = term.and_then(|term| Template::new(term, text));
        Expected { text, template, category_name }
    }

    /// The value as the suite writes it.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// What `tree` has in place of this value, or `None` if it has the value. The answer is the
    /// root category or its meaning, whichever seems to have been expected, in the same notation.
    pub fn mismatch(&self, tree: &Tree, grammar: &Grammar) -> Option<String> {
        let operators = &grammar.dialect.operators;
        let heap = &mut Heap::default();
        let root = tree.instantiate(heap).nodes.first().copied().unwrap_or(Term::NIL);
        let root = heap.dereference(root);
        if self.matches(heap, root, operators) {
            return None;
        }

        let (category, _) = without_goals(heap, root);
        let Some(meaning) = meaning_of(heap, category) else {
            return Some(write(heap, root, operators));
        };
        let expected = nltk_form::without_angle_brackets(self.text).unwrap_or(self.text);
        let found = nltk_form::write(heap, meaning, operators);
        if nltk_form::are_equal(expected, &found) || self.matches(heap, meaning, operators) {
            return None;
        }

        let is_formula = heap.destructure::<1>(meaning, sym::LAMBDA).is_some();
        let are_collections =
            nltk_form::is_collection(expected) && nltk_form::is_collection(&found);
        if self.has_name_of(heap, category) {
            Some(write(heap, root, operators))
        } else if is_formula || are_collections {
            Some(found)
        } else {
            Some(write(heap, meaning, operators))
        }
    }

    /// Whether this value is a term, and `found` has all that it says.
    fn matches(&self, heap: &mut Heap, found: Term, operators: &Operators) -> bool {
        self.template.as_ref().is_some_and(|template| template.matches(heap, found, operators))
    }

    /// Whether this value is a category with the same name as `category`.
    fn has_name_of(&self, heap: &Heap, category: Term) -> bool {
        let Some(own_name) = self.category_name else { return false };
        let bare = without_features(heap, category);
        match bare.tag() {
            Tag::Atom => bare.symbol() == own_name,
            Tag::Compound => heap.functor(bare).name() == own_name,
            _ => false,
        }
    }
}

/// The name and the arguments of a category: `np(T)` for `np(T){num: pl}`.
fn without_features(heap: &Heap, category: Term) -> Term {
    heap.feature(category, sym::NAME).unwrap_or(category)
}

fn meaning_of(heap: &Heap, category: Term) -> Option<Term> {
    for name in MEANING_FEATURES {
        if let Some(meaning) = heap.feature(category, Symbol::new(name)) {
            return Some(meaning);
        }
    }
    let &last_argument = heap.arguments(without_features(heap, category)).last()?;
    Some(heap.dereference(last_argument))
}

/// A term as the language writes it.
fn write(heap: &Heap, term: Term, operators: &Operators) -> String {
    Writer::new(operators).max_bytes(MAX_VALUE_BYTES).singletons(heap, &[term]).write(heap, term)
}
