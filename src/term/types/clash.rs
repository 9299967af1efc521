//! Finds out why a description cannot hold, for messages.
//!
//! Unification says only that it has failed. So the work is done again, one feature at a time, and
//! the first feature that fails is followed down until two values have no common subtype.

use super::{DeclaredPart, TypeId};
use crate::term::{Heap, Symbol, Tag, Term, View, sym};
use crate::text::with_stack;

/// A clash is not followed deeper than this.
const MAX_PATH: usize = 100;

/// Two values that do not unify, and where they meet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeClash {
    pub path: Vec<Symbol>,
    /// The value that was there, and the one that came to it: the name of its type, if it has one.
    pub values: [Symbol; 2],
}

impl Heap {
    /// Unifies two well-typed terms, or says where they clash. After a clash, bindings may stand.
    pub fn unify_or_clash(&mut self, old: Term, new: Term) -> Result<(), TypeClash> {
        self.unify_at(old, new, &mut Vec::new())
    }

    /// Does what [`Heap::satisfy`] does, or says where that fails.
    pub fn satisfy_or_clash(&mut self, term: Term, part: &DeclaredPart) -> Result<(), TypeClash> {
        let roots = self.load_roots(&part.terms, 1 + 2 * part.equation_count).to_vec();
        self.constrain_at(term, roots[0], &mut Vec::new())?;
        for &[left, right] in roots[1..].as_chunks().0 {
            let both = self.new_variable();
            self.constrain_at(both, left, &mut Vec::new())?;
            let mut path = self.path_to(term, both).unwrap_or_default();
            self.constrain_at(both, right, &mut path)?;
        }
        Ok(())
    }

    /// The most general type whose constraint has `value` at the end of `path`, in a value of `id`.
    pub fn origin_of(&mut self, id: TypeId, path: &[Symbol], value: Symbol) -> Option<TypeId> {
        let types = self.types.clone()?;
        let above = types.hierarchy.ids().filter(|&other| types.hierarchy.subsumes(other, id));
        let mut candidates: Vec<_> = above.map(|other| (other, path)).collect();
        for start in 1..path.len() {
            candidates.extend(types.introducer(path[start]).map(|other| (other, &path[start..])));
        }

        for (candidate, path) in candidates {
            let Some(constraint) = types.constraint(candidate) else { continue };
            let whole = self.load(constraint);
            let found = path.iter().try_fold(whole, |at, &name| self.feature(at, name));
            if found.is_some_and(|found| self.name_of_value(found) == value) {
                return Some(candidate);
            }
        }
        None
    }

    fn constrain_at(
        &mut self,
        term: Term,
        description: Term,
        path: &mut Vec<Symbol>,
    ) -> Result<(), TypeClash> {
        let Some(types) = self.types.clone() else { return Ok(()) };
        if !description.is(Tag::Structure) {
            let value = self.well_typed(description).unwrap_or(description);
            return self.unify_at(term, value, path);
        }

        let features = self.features(description).to_vec();
        let named = self.type_of(description);
        let implied = features.iter().filter_map(|[key, _]| types.introducer(key.symbol()));
        for id in named.into_iter().chain(implied) {
            if let Some(value) = self.new_value(id) {
                self.unify_at(term, value, path)?;
            }
        }

        for [key, value] in features {
            if key.symbol() == sym::NAME {
                continue;
            }
            let own_value = self.new_variable();
            let with_feature = self.new_structure([(key.symbol(), own_value)]);
            self.unify_at(term, with_feature, path)?;
            path.push(key.symbol());
            with_stack(|| self.constrain_at(own_value, value, path))?;
            path.pop();
        }
        Ok(())
    }

    fn unify_at(&mut self, old: Term, new: Term, path: &mut Vec<Symbol>) -> Result<(), TypeClash> {
        if self.unify(old, new) {
            return Ok(());
        }
        let values = [old, new].map(|value| self.name_of_value(value));
        if path.len() < MAX_PATH
            && let Some(both) = self.most_general_common_value(old, new)
        {
            for side in [old, new] {
                for [key, value] in self.features(self.dereference(side)).to_vec() {
                    let name = key.symbol();
                    if let Some(own_value) = self.feature(both, name).filter(|_| name != sym::NAME)
                    {
                        path.push(name);
                        self.unify_at(own_value, value, path)?;
                        path.pop();
                    }
                }
            }
        }
        Err(TypeClash { path: path.clone(), values })
    }

    /// A value of the greatest common subtype. The constraint of `old`'s own type may not be
    /// finished, so if that is the one, `old` serves.
    fn most_general_common_value(&mut self, old: Term, new: Term) -> Option<Term> {
        let old_type = self.type_of(old)?;
        let common = self.types.as_ref()?.hierarchy.meet(old_type, self.type_of(new)?)?;
        if common == old_type { Some(old) } else { self.new_value(common) }
    }

    fn name_of_value(&self, value: Term) -> Symbol {
        match self.view(self.feature(value, sym::NAME).unwrap_or(value)) {
            View::Atom(name) | View::Compound(name, _) => name,
            View::String(text) => Symbol::new(&format!("\"{text}\"")),
            View::Number(number) => Symbol::new(&number.to_string()),
            View::Structure(_) => Symbol::new("{...}"),
            View::Variable(_) => sym::ANONYMOUS,
        }
    }

    /// A shortest path from a structure to a part of it.
    fn path_to(&self, whole: Term, part: Term) -> Option<Vec<Symbol>> {
        let part = self.dereference(part);
        let mut reached = vec![(self.dereference(whole), Vec::new())];
        let mut next = 0;
        while let Some((term, path)) = reached.get(next).cloned() {
            if term == part {
                return Some(path);
            }
            for &[key, value] in self.features(term) {
                let value = self.dereference(value);
                if key.symbol() != sym::NAME && reached.iter().all(|(known, _)| *known != value) {
                    reached.push((value, [&path[..], &[key.symbol()]].concat()));
                }
            }
            next += 1;
        }
        None
    }
}
