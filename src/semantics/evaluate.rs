//! Working out what a category leaves undone until its parse is read out.
//!
//! | in the category                           | becomes                                  |
//! |-------------------------------------------|------------------------------------------|
//! | `<(\x.bark(x))(john)>`                    | its normal form, `<bark(john)>`          |
//! | `@x` in a lambda term                     | a name of its own: `z1`, `z2` and so on  |
//! | `concat{items: [[a], b]}`                 | the list `[a, b]`                        |
//! | `union{items: [set{items: [b]}, a, b]}`   | `set{items: [a, b]}`                     |
//!
//! A term is evaluated from the inside out, without recursion. The categories of a tree share most
//! of their parts, so each part is evaluated once, and one with nothing to work out is not copied.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::reduce::reduce;
use crate::term::{Heap, Symbol, Tag, Term, View, sym};
use crate::text::Diagnostic;

/// The most parts that may be built for one tree.
const MAX_BUILT: usize = 10_000_000;

/// Evaluates the categories of one tree. It remembers terms by their addresses, so it must not be
/// used after a binding or a rollback on the heap.
#[derive(Default)]
pub struct Evaluator {
    /// The result for each compound and structure that has been evaluated.
    results: FxHashMap<Term, Term>,
    /// The size of each lambda expression among the results.
    normal_sizes: FxHashMap<Term, usize>,
    /// The name that each `@x` variable has been given.
    fresh_names: FxHashMap<Term, Term>,
    /// The number of parts that have been built.
    built: usize,
}

/// Work that is still to be done on a dereferenced compound or structure.
enum Task {
    EvaluateParts(Term),
    /// Its parts have been evaluated.
    Finish(Term),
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
        let root = heap.dereference(term);
        if !root.has_parts() {
            return Ok(root);
        }

        let mut todo = vec![Task::EvaluateParts(root)];
        while let Some(task) = todo.pop() {
            match task {
                Task::EvaluateParts(term) if self.results.contains_key(&term) => {}
                Task::EvaluateParts(term) => {
                    todo.push(Task::Finish(term));
                    let parts = heap.parts(term).rev().map(|part| heap.dereference(part));
                    todo.extend(parts.filter(|part| part.has_parts()).map(Task::EvaluateParts));
                }
                Task::Finish(term) => {
                    let rebuilt = self.with_evaluated_parts(heap, term);
                    let result = self.evaluate_top(heap, rebuilt)?;
                    self.results.insert(term, result);
                }
            }
        }
        Ok(self.results[&root])
    }

    /// `term` with each of its parts replaced by that part's result.
    fn with_evaluated_parts(&self, heap: &mut Heap, term: Term) -> Term {
        let result = |part: Term| if part.has_parts() { self.results[&part] } else { part };
        let parts = || heap.parts(term).map(|part| heap.dereference(part));
        if parts().all(|part| result(part) == part) {
            return term;
        }

        let results: Vec<Term> = parts().map(result).collect();
        if term.is(Tag::Compound) {
            return heap.new_compound(heap.functor(term).name(), &results);
        }
        let names: Vec<Symbol> =
            heap.features(term).iter().map(|[name, _]| name.symbol()).collect();
        heap.new_structure(names.into_iter().zip(results))
    }

    /// Evaluates a term whose parts have been evaluated.
    fn evaluate_top(&mut self, heap: &mut Heap, term: Term) -> Result<Term, Diagnostic> {
        if let Some([expression]) = heap.destructure(term, sym::LAMBDA) {
            let reduced = reduce(heap, expression, &self.normal_sizes)?;
            self.spend(reduced.built)?;
            self.normal_sizes.insert(reduced.expression, reduced.size);
            Ok(heap.new_compound(sym::LAMBDA, &[reduced.expression]))
        } else if let Some([variable]) = heap.destructure(term, sym::FRESH) {
            let name = self.fresh_name(heap.dereference(variable));
            Ok(heap.new_compound(sym::VALUE, &[name]))
        } else if let Some(collection) = Collection::of(heap, term) {
            self.join(heap, collection)
        } else {
            Ok(term)
        }
    }

    fn fresh_name(&mut self, variable: Term) -> Term {
        let number = self.fresh_names.len() + 1;
        let new_name = || Term::atom(Symbol::new(&format!("z{number}")));
        *self.fresh_names.entry(variable).or_insert_with(new_name)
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
