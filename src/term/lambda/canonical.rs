//! Rewriting the lambda terms inside other terms.
//!
//! The interner gives two terms one number only if they are variants. Whoever wants
//! `n{sem: <\x.owl(x)>}` and `n{sem: <(\P y.P(y))(owl)>}` to count as one therefore interns their
//! *canonical* forms, in which each lambda term is reduced and each binder is named by its depth.

use rustc_hash::FxHashMap;

use super::{Irreducible, NormalSizes, normal_form};
use crate::term::{Heap, Symbol, Tag, Term, sym};

/// Rewrites terms from the inside out, without recursion. Each part is rewritten once, so what is
/// shared stays shared, and a part in which nothing changes is not copied.
///
/// It remembers terms by their addresses, so it must not be used after a binding or a rollback.
#[derive(Default)]
pub struct Rewriter {
    /// The result for each compound and structure that has been rewritten.
    results: FxHashMap<Term, Term>,
}

/// Work that is still to be done on a dereferenced compound or structure.
enum Task {
    RewriteParts(Term),
    /// Its parts have been rewritten.
    Finish(Term),
}

impl Rewriter {
    /// Rewrites `term`. `rewrite_top` is given each compound and structure with its parts rewritten.
    pub fn rewrite<E>(
        &mut self,
        heap: &mut Heap,
        term: Term,
        rewrite_top: &mut dyn FnMut(&mut Heap, Term) -> Result<Term, E>,
    ) -> Result<Term, E> {
        let root = heap.dereference(term);
        if !root.has_parts() {
            return Ok(root);
        }

        let mut todo = vec![Task::RewriteParts(root)];
        while let Some(task) = todo.pop() {
            match task {
                Task::RewriteParts(term) if self.results.contains_key(&term) => {}
                Task::RewriteParts(term) => {
                    todo.push(Task::Finish(term));
                    let parts = heap.parts(term).rev().map(|part| heap.dereference(part));
                    todo.extend(parts.filter(|part| part.has_parts()).map(Task::RewriteParts));
                }
                Task::Finish(term) => {
                    let rebuilt = self.with_rewritten_parts(heap, term);
                    let result = rewrite_top(heap, rebuilt)?;
                    self.results.insert(term, result);
                }
            }
        }
        Ok(self.results[&root])
    }

    /// `term` with each of its parts replaced by that part's result.
    fn with_rewritten_parts(&self, heap: &mut Heap, term: Term) -> Term {
        let result = |part: Term| if part.has_parts() { self.results[&part] } else { part };
        let parts = || heap.parts(term).map(|part| heap.dereference(part));
        if parts().all(|part| result(part) == part) {
            return term;
        }

        let results: Vec<Term> = parts().map(result).collect();
        if term.is(Tag::Compound) {
            return heap.new_compound(heap.functor(term).name(), &results);
        }
        let names: Vec<Symbol> = heap.features(term).iter().map(|[key, _]| key.symbol()).collect();
        heap.new_structure(names.into_iter().zip(results))
    }
}

impl Heap {
    /// Replaces each of `roots` by its canonical form, which shares its variables. A lambda term
    /// that cannot be reduced stays as it is, and is noted in [`Heap::irreducible`].
    pub(in crate::term) fn make_canonical(&mut self, roots: &mut [Term]) {
        let mut rewriter = Rewriter::default();
        for root in roots {
            match rewriter.rewrite(self, *root, &mut canonical_top) {
                Ok(canonical) => *root = canonical,
                Err(reason) => self.irreducible = Some(reason),
            }
        }
    }
}

fn canonical_top(heap: &mut Heap, term: Term) -> Result<Term, Irreducible> {
    let Some([expression]) = heap.destructure(term, sym::LAMBDA) else { return Ok(term) };
    let mut normal = normal_form(heap, expression, &NormalSizes::default())?;
    normal.forget_names();
    let expression = normal.build(heap);
    Ok(heap.new_compound(sym::LAMBDA, &[expression]))
}
