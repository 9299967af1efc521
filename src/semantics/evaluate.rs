//! Works out what a category leaves until its parse is read out: lambda terms are reduced, and
//! `concat{items: [...]}` and `union{items: [...]}` become a list and a `set{items: [...]}`.

use rustc_hash::FxHashMap;

use super::reduce::reduce;
use crate::term::{Heap, Symbol, Tag, Term, View, sym};
use crate::text::Diagnostic;

/// The most parts that may be built for one tree.
const MAX_BUILT: usize = 10_000_000;

/// Evaluates the categories of one tree, whose values share their parts. It remembers terms by
/// address, so it must not outlive a binding or an `undo` on the heap.
#[derive(Default)]
pub struct Evaluator {
    results: FxHashMap<Term, Term>,
    /// The sizes of the normal forms among the results.
    normal: FxHashMap<Term, usize>,
    /// The names given to `@x` variables.
    fresh: FxHashMap<Term, Term>,
    built: usize,
}

fn has_parts(term: Term) -> bool {
    term.is(Tag::Compound) || term.is(Tag::Structure)
}

/// The resolved arguments of a compound or values of a structure.
fn parts(heap: &Heap, term: Term) -> impl DoubleEndedIterator<Item = Term> {
    let values = heap.features(term).iter().map(|pair| &pair[1]);
    heap.arguments(term).iter().chain(values).map(|&part| heap.dereference(part))
}

/// The name and the items of `name{items: [...]}`.
fn collection(heap: &Heap, term: Term) -> Option<(Symbol, Vec<Term>)> {
    let name = heap.feature(term, sym::NAME).filter(|name| name.is(Tag::Atom))?.symbol();
    if !matches!(name, sym::SET | sym::UNION | sym::CONCAT)
        || heap.features(heap.dereference(term)).len() != 2
    {
        return None;
    }
    let (items, tail) = heap.items(heap.feature(term, sym::ITEMS)?);
    (tail == Term::NIL).then_some((name, items))
}

impl Evaluator {
    /// `term` with everything in it worked out; `term` itself if there is nothing to do.
    pub fn evaluate(&mut self, heap: &mut Heap, term: Term) -> Result<Term, Diagnostic> {
        let root = heap.dereference(term);
        if !has_parts(root) {
            return Ok(root);
        }
        let mut todo = vec![(root, false)];
        while let Some((term, has_its_parts)) = todo.pop() {
            if has_its_parts {
                let rebuilt = self.rebuild(heap, term);
                let result = self.work_out(heap, rebuilt)?;
                self.results.insert(term, result);
            } else if !self.results.contains_key(&term) {
                todo.push((term, true));
                todo.extend(
                    parts(heap, term)
                        .rev()
                        .filter(|&part| has_parts(part))
                        .map(|part| (part, false)),
                );
            }
        }
        Ok(self.results[&root])
    }

    /// `term` with the results of its parts in their places.
    fn rebuild(&self, heap: &mut Heap, term: Term) -> Term {
        let result = |part| if has_parts(part) { self.results[&part] } else { part };
        if parts(heap, term).all(|part| result(part) == part) {
            return term;
        }
        let results: Vec<Term> = parts(heap, term).map(result).collect();
        if term.is(Tag::Compound) {
            return heap.new_compound(heap.functor(term).name(), &results);
        }
        let names: Vec<Symbol> = heap.features(term).iter().map(|pair| pair[0].symbol()).collect();
        heap.new_structure(names.into_iter().zip(results))
    }

    fn spend(&mut self, parts: usize) -> Result<(), Diagnostic> {
        self.built += parts;
        if self.built > MAX_BUILT {
            return Err(Diagnostic::limit(format!(
                "the meanings in one tree have more than {MAX_BUILT} parts"
            )));
        }
        Ok(())
    }

    fn work_out(&mut self, heap: &mut Heap, term: Term) -> Result<Term, Diagnostic> {
        if let Some([expression]) = heap.destructure(term, sym::LAMBDA) {
            let reduced = reduce(heap, expression, &self.normal)?;
            self.spend(reduced.built)?;
            self.normal.insert(reduced.expression, reduced.size);
            Ok(heap.new_compound(sym::LAMBDA, &[reduced.expression]))
        } else if let Some([variable]) = heap.destructure(term, sym::FRESH) {
            let number = self.fresh.len() + 1;
            let name = self.fresh.entry(heap.dereference(variable));
            let name = *name.or_insert_with(|| Term::atom(Symbol::new(&format!("z{number}"))));
            Ok(heap.new_compound(sym::VALUE, &[name]))
        } else if let Some((name, items)) = collection(heap, term) {
            self.join(heap, name, items)
        } else {
            Ok(term)
        }
    }

    /// As in NLTK, an operand that is no collection counts as one item, and while an operand is
    /// unknown the others are left apart.
    fn join(
        &mut self,
        heap: &mut Heap,
        mut name: Symbol,
        mut items: Vec<Term>,
    ) -> Result<Term, Diagnostic> {
        if name != sym::SET {
            items = self.splice(items, |item| {
                collection(heap, item).filter(|inner| inner.0 == name).map(|inner| inner.1)
            })?;
        }
        if !items.iter().any(|&item| heap.dereference(item).is(Tag::Variable)) {
            if name == sym::CONCAT {
                let items = self.splice(items, |item| {
                    Some(heap.items(item)).filter(|list| list.1 == Term::NIL).map(|list| list.0)
                })?;
                return Ok(heap.new_list(&items, Term::NIL));
            } else if name == sym::UNION {
                name = sym::SET;
                items = self.splice(items, |item| {
                    collection(heap, item).filter(|inner| inner.0 == name).map(|inner| inner.1)
                })?;
            }
        }
        if name == sym::SET {
            let keyed = items.into_iter().map(|item| Ok((self.spelling(heap, item)?, item)));
            items = keyed
                .collect::<Result<std::collections::BTreeMap<_, _>, Diagnostic>>()?
                .into_values()
                .collect();
        }
        let items = heap.new_list(&items, Term::NIL);
        Ok(heap.new_structure([(sym::NAME, Term::atom(name)), (sym::ITEMS, items)]))
    }

    /// Puts in the place of each item its `members`, if it has any.
    fn splice(
        &mut self,
        items: Vec<Term>,
        members: impl Fn(Term) -> Option<Vec<Term>>,
    ) -> Result<Vec<Term>, Diagnostic> {
        let mut spliced = Vec::new();
        for item in items {
            let members = members(item).unwrap_or_else(|| vec![item]);
            self.spend(members.len())?;
            spliced.extend(members);
        }
        Ok(spliced)
    }

    /// A text that only equal terms share, and that orders them the same way on every run.
    fn spelling(&mut self, heap: &Heap, term: Term) -> Result<String, Diagnostic> {
        let (mut text, mut todo, mut variables) = (String::new(), vec![term], String::new());
        while let Some(term) = todo.pop() {
            self.spend(1)?;
            text += &match heap.view(term) {
                View::Variable(variable) => {
                    variables += &format!("{:012} ", variable.payload());
                    "_ ".into()
                }
                View::Atom(name) => format!("{name:?} "),
                View::String(name) => format!("s{name:?} "),
                View::Number(number) => format!("{number:?} "),
                View::Compound(name, arguments) => {
                    todo.extend(arguments.iter().rev());
                    format!("{name:?}/{} ", arguments.len())
                }
                View::Structure(features) => {
                    let mut features = features.to_vec();
                    features.sort_by_key(|pair| pair[0].symbol().name());
                    todo.extend(features.as_flattened().iter().rev());
                    format!("{{{} ", features.len())
                }
            };
        }
        Ok(text + &variables)
    }
}
