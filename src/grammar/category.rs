//! A category as it stands in a compiled rule.
//!
//! In `vp --> v(T){V, num: N}` the daughter has one argument, `T`, the features `{num: N}`, and the
//! variable `V`, which names the whole structure. Each part is a pattern over the rule's slots. The
//! category can be built from the slots, or unified with a phrase without being built.

use smallvec::SmallVec;

use super::{Nonterminal, NonterminalId};
use crate::term::{Heap, Pattern, Symbol, Tag, Term};

/// A head or a daughter of a rule.
#[derive(Debug)]
pub struct Category {
    pub nonterminal: NonterminalId,
    pub arguments: Box<[Pattern]>,
    /// The feature structure, if the rule writes one.
    pub features: Option<Pattern>,
    /// The slot that names the whole structure, if the rule names it.
    pub whole: Option<usize>,
}

/// A top-level part of a category.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Position {
    /// An argument, counted from 0.
    Argument(usize),
    Feature(Symbol),
}

impl Category {
    /// Whether it says nothing but its name.
    #[inline]
    pub fn is_bare(&self) -> bool {
        self.arguments.is_empty() && self.features.is_none() && self.whole.is_none()
    }

    /// The slot of each occurrence of a variable.
    pub fn slots(&self) -> impl Iterator<Item = usize> + '_ {
        self.arguments.iter().chain(&self.features).flat_map(Pattern::slots).chain(self.whole)
    }

    /// Each position that it says something of, with the pattern that holds the value, and the part
    /// of that pattern that is the value.
    pub fn positions(&self) -> impl Iterator<Item = (Position, &Pattern, Term)> {
        let arguments = self.arguments.iter().enumerate();
        let arguments =
            arguments.map(|(index, pattern)| (Position::Argument(index), pattern, pattern.root()));
        let features = self.features.iter().flat_map(|pattern| {
            let pairs = pattern.features(pattern.root()).iter();
            pairs.map(move |&[name, value]| (Position::Feature(name.symbol()), pattern, value))
        });
        arguments.chain(features)
    }

    /// Builds the category on the heap. Returns `None` if its structure clashes with the value that
    /// the slot `whole` already has.
    #[deprecated = "use runner::Strict(heap).category(category, nonterminal, slots)"]
    pub fn build(
        &self,
        nonterminal: &Nonterminal,
        heap: &mut Heap,
        slots: &mut [Term],
    ) -> Option<Term> {
        let mut parts = SmallVec::<[Term; 8]>::new();
        for argument in &self.arguments {
            parts.push(argument.build(heap, slots));
        }

        if nonterminal.has_features {
            let structure = match &self.features {
                Some(features) => features.build(heap, slots),
                None => heap.new_structure([]),
            };
            if !self.unify_whole(structure, heap, slots) {
                return None;
            }
            parts.push(structure);
        }
        Some(heap.new_compound(nonterminal.name, &parts))
    }

    /// Unifies with `category`, which is dereferenced and of the same nonterminal.
    ///
    /// A caller says `is_private` if nothing else will look at that category's structure. The
    /// features that the structure lacks are then not added to it, which saves a copy.
    #[deprecated = "use runner::Strict(heap).read or .read_unshared"]
    pub fn unify(
        &self,
        category: Term,
        is_private: bool,
        heap: &mut Heap,
        slots: &mut [Term],
    ) -> bool {
        for (index, argument) in self.arguments.iter().enumerate() {
            if !argument.unify(heap.argument(category, index), heap, slots) {
                return false;
            }
        }

        let Some(&structure) = heap.arguments(category).get(self.arguments.len()) else {
            return true;
        };
        match &self.features {
            Some(features) if is_private && self.whole.is_none() => {
                features.unify_common(features.root(), heap.dereference(structure), heap, slots)
            }
            Some(features) if !features.unify(structure, heap, slots) => false,
            _ => self.unify_whole(structure, heap, slots),
        }
    }

    /// Unifies `structure` with the variable that names it, if there is one.
    #[inline]
    fn unify_whole(&self, structure: Term, heap: &mut Heap, slots: &mut [Term]) -> bool {
        let Some(slot) = self.whole else { return true };
        Pattern::leaf(Term::new(Tag::Slot, slot)).unify(structure, heap, slots)
    }
}
