//! Working out what a category leaves undone until its parse is read out.
//!
//! | in the category                           | becomes                                  |
//! |-------------------------------------------|------------------------------------------|
//! | `<(\x.bark(x))(john)>`                    | its normal form, `<bark(john)>`          |
//! | `@x` in a lambda term                     | a name of its own: `z1`, `z2` and so on  |
//! | `@@x`, or a free `x` of NLTK              | a name of its own: `x`, `x2` and so on   |
//! | `concat{items: [[a], b]}`                 | the list `[a, b]`                        |
//! | `union{items: [set{items: [b]}, a, b]}`   | `set{items: [a, b]}`                     |
//!
//! A term is evaluated from the inside out, without recursion. The categories of a tree share most
//! of their parts, so each part is evaluated once, and one with nothing to work out is not copied.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::lambda::{NormalSizes, Rewriter, normal_form};
use crate::term::{Heap, Symbol, Tag, Term, View, sym};
use crate::text::Diagnostic;

/// The most parts that may be built for one tree.
const MAX_BUILT: usize = 10_000_000;
/// The name of the first `@x` of a tree.
const FIRST_NEW_NAME: &str = "z1";

/// Evaluates the categories of one tree. It remembers terms by their addresses, so it must not be
/// used after a binding or a rollback on the heap.
#[derive(Default)]
pub struct Evaluator {
    rewriter: Rewriter,
    /// The size of each lambda expression among the results.
    normal_sizes: NormalSizes,
    names: NewNames,
    /// The compounds and structures that have been searched for `@@x`.
    searched: FxHashSet<Term>,
    /// The number of parts that have been built.
    built: usize,
}

/// The names that the variables of `@x` and `@@x` have been given, which all differ.
#[derive(Default)]
struct NewNames {
    by_variable: FxHashMap<Term, Symbol>,
    taken: FxHashSet<Symbol>,
    /// For each stem, such as `z`, the last number that has been added to it.
    last_numbers: FxHashMap<&'static str, usize>,
}

impl NewNames {
    /// The name of a variable. If it has none, it gets `wish`, or that with another number.
    fn give(&mut self, variable: Term, wish: &'static str) -> Symbol {
        if let Some(&name) = self.by_variable.get(&variable) {
            return name;
        }
        let stem = wish.trim_end_matches(|digit: char| digit.is_ascii_digit());
        let mut name = Symbol::new(wish);
        while self.taken.contains(&name) {
            let number = self.last_numbers.entry(stem).or_insert(1);
            *number += 1;
            name = Symbol::new(&format!("{stem}{number}"));
        }
        self.taken.insert(name);
        self.by_variable.insert(variable, name);
        name
    }
}

/// `set{items: [...]}`, `union{items: [...]}` or `concat{items: [...]}`.
struct Collection {
    name: Symbol,
    items: Vec<Term>,
}

impl Collection {
    fn of(heap: &Heap, term: Term) -> Option<Collection> {
        let name = heap.feature(term, sym::NAME).filter(|name| name.is(Tag::Atom))?.symbol();
        let has_other_features = heap.features(heap.dereference(term)).len() != 2;
        if !matches!(name, sym::SET | sym::UNION | sym::CONCAT) || has_other_features {
            return None;
        }
        let items = items_of_list(heap, heap.feature(term, sym::ITEMS)?)?;
        Some(Collection { name, items })
    }

    fn build(&self, heap: &mut Heap) -> Term {
        let items = heap.new_list(&self.items, Term::NIL);
        heap.new_structure([(sym::NAME, Term::atom(self.name)), (sym::ITEMS, items)])
    }
}

/// The items of a term, if it is a proper list.
fn items_of_list(heap: &Heap, term: Term) -> Option<Vec<Term>> {
    let (items, tail) = heap.items(term);
    (tail == Term::NIL).then_some(items)
}

/// The items of a term, if it is a collection with this name.
fn items_of_collection(heap: &Heap, term: Term, name: Symbol) -> Option<Vec<Term>> {
    let collection = Collection::of(heap, term)?;
    (collection.name == name).then_some(collection.items)
}

impl Evaluator {
    /// `term` with everything in it worked out. This is `term` itself if there is nothing to do.
    pub fn evaluate(&mut self, heap: &mut Heap, term: Term) -> Result<Term, Diagnostic> {
        self.name_free_variables(heap, term);
        let mut rewriter = std::mem::take(&mut self.rewriter);
        let result = rewriter.rewrite(heap, term, &mut |heap, term| self.evaluate_top(heap, term));
        self.rewriter = rewriter;
        result
    }

    /// Names each `@@x` in `term` that has no name yet. Those of a mother have the first choice,
    /// and then those of its daughters from left to right, so a tree's root should be given first.
    pub fn name_free_variables(&mut self, heap: &Heap, term: Term) {
        let mut lambda_terms = VecDeque::from([term]);
        while let Some(outermost) = lambda_terms.pop_front() {
            let mut todo = vec![outermost];
            while let Some(term) = todo.pop() {
                let term = heap.dereference(term);
                if !term.has_parts() || self.searched.contains(&term) {
                    continue;
                }
                match heap.view(term) {
                    View::Compound(sym::LAMBDA, _) if term != heap.dereference(outermost) => {
                        lambda_terms.push_back(term);
                        continue;
                    }
                    View::Compound(sym::FRESH, &[variable, name]) => {
                        if let View::Atom(name) = heap.view(name) {
                            self.names.give(heap.dereference(variable), name.name());
                        }
                    }
                    _ => todo.extend(heap.parts(term).rev()),
                }
                self.searched.insert(term);
            }
        }
    }

    /// Evaluates a term whose parts have been evaluated.
    fn evaluate_top(&mut self, heap: &mut Heap, term: Term) -> Result<Term, Diagnostic> {
        if let Some([expression]) = heap.destructure(term, sym::LAMBDA) {
            let normal = normal_form(heap, expression, &self.normal_sizes)?;
            let size = normal.shared_size + normal.parts.len();
            self.spend(normal.parts.len())?;
            let expression = normal.build(heap);
            self.normal_sizes.insert(expression, size);
            Ok(heap.new_compound(sym::LAMBDA, &[expression]))
        } else if let View::Compound(sym::FRESH, &[variable, ..]) = heap.view(term) {
            let name = self.names.give(heap.dereference(variable), FIRST_NEW_NAME);
            Ok(heap.new_compound(sym::VALUE, &[Term::atom(name)]))
        } else if let Some(collection) = Collection::of(heap, term) {
            self.join(heap, collection)
        } else {
            Ok(term)
        }
    }

    /// Carries out a union or a concatenation, and sorts a set. As in NLTK, an operand that is no
    /// collection counts as one item, and while an operand is unbound the others are left apart.
    fn join(&mut self, heap: &mut Heap, collection: Collection) -> Result<Term, Diagnostic> {
        let Collection { name, mut items } = collection;
        if name != sym::SET {
            items = self.splice(items, &|item| items_of_collection(heap, item, name))?;
            if items.iter().any(|&item| heap.dereference(item).is(Tag::Variable)) {
                return Ok(Collection { name, items }.build(heap));
            }
        }

        if name == sym::CONCAT {
            let items = self.splice(items, &|item| items_of_list(heap, item))?;
            return Ok(heap.new_list(&items, Term::NIL));
        }
        if name == sym::UNION {
            items = self.splice(items, &|item| items_of_collection(heap, item, sym::SET))?;
        }

        let mut sorted = BTreeMap::new();
        for item in items {
            sorted.insert(self.sort_key(heap, item)?, item);
        }
        Ok(Collection { name: sym::SET, items: sorted.into_values().collect() }.build(heap))
    }

    /// Replaces each item by its members, if `members_of` gives any.
    fn splice(
        &mut self,
        items: Vec<Term>,
        members_of: &dyn Fn(Term) -> Option<Vec<Term>>,
    ) -> Result<Vec<Term>, Diagnostic> {
        let mut spliced = Vec::new();
        for item in items {
            let members = members_of(item).unwrap_or_else(|| vec![item]);
            self.spend(members.len())?;
            spliced.extend(members);
        }
        Ok(spliced)
    }

    /// A text that only equal terms share, and that orders them the same way on every run. The
    /// addresses of variables come last, so that they decide only between terms that look alike.
    fn sort_key(&mut self, heap: &Heap, term: Term) -> Result<String, Diagnostic> {
        let mut text = String::new();
        let mut addresses = String::new();
        let mut todo = vec![term];
        while let Some(term) = todo.pop() {
            self.spend(1)?;
            match heap.view(term) {
                View::Variable(variable) => {
                    text += "_ ";
                    addresses += &format!("{:012} ", variable.payload());
                }
                View::Atom(name) => text += &format!("{name:?} "),
                View::String(name) => text += &format!("s{name:?} "),
                View::Number(number) => text += &format!("{number:?} "),
                View::Compound(name, arguments) => {
                    text += &format!("{name:?}/{} ", arguments.len());
                    todo.extend(arguments.iter().rev());
                }
                View::Structure(features) => {
                    text += &format!("{{{} ", features.len());
                    todo.extend(features.as_flattened().iter().rev());
                }
            }
        }
        Ok(text + &addresses)
    }

    /// Counts parts against the limit for one tree.
    fn spend(&mut self, parts: usize) -> Result<(), Diagnostic> {
        self.built += parts;
        if self.built > MAX_BUILT {
            let message = format!("the meanings in one tree have more than {MAX_BUILT} parts");
            return Err(Diagnostic::limit(message));
        }
        Ok(())
    }
}
