//! Works out the constraint of each type: what it inherits, together with what it declares.
//!
//! One constraint may need others, for the types of its values and for those that these are unified
//! to. Which ones shows only in the unifying. So a type is simply tried, and if unification
//! [awaits](Unfinished::Awaits) another, that is expanded first and the type is tried again. A type
//! that comes to await itself would have values without end.

use std::sync::{Arc, OnceLock};

use super::{Hierarchy, TypeClash, TypeFault, TypeId, Types, Unfinished};
use crate::term::{ConstantMap, Heap, Stored, Symbol, Tag, Term, sym};

/// The name of the type above all strings.
const STRING: &str = "string";

/// What a grammar says of one type.
pub struct Declaration {
    pub name: Symbol,
    /// The indices of its parents among the declarations.
    pub parents: Vec<usize>,
    /// What its values satisfy: one part for the declaration itself, and one for each addition.
    pub parts: Vec<DeclaredPart>,
    /// Whether its values and those of its subtypes are structures, even if they could be atoms.
    pub is_open: bool,
}

/// A description of a type's values, and some equations between further descriptions.
pub struct DeclaredPart {
    /// Its roots are the description, and then the two sides of each equation.
    pub terms: Stored,
    pub equation_count: usize,
}

impl Types {
    /// The types that some declarations give. Their names must be different.
    pub fn new(declarations: &[Declaration]) -> Result<Arc<Types>, Vec<TypeFault>> {
        let names: Vec<Symbol> = declarations.iter().map(|each| each.name).collect();
        let parents: Vec<Vec<usize>> =
            declarations.iter().map(|each| each.parents.clone()).collect();
        let hierarchy = Hierarchy::new(&names, &parents).map_err(|fault| vec![fault])?;
        let types = Arc::new(Types {
            introducers: introducers(&hierarchy, declarations)?,
            constraints: hierarchy.ids().map(|_| OnceLock::new()).collect(),
            string: hierarchy.find(Symbol::new(STRING)),
            families: OnceLock::new(),
            hierarchy,
        });

        let mut heap = Heap::default();
        heap.set_types(Some(types.clone()));
        let has_failed = vec![false; types.constraints.len()];
        let is_open = vec![false; types.constraints.len()];
        let mut expander = Expander { types: &types, declarations, heap, has_failed, is_open };
        let mut faults = Vec::new();
        for id in types.hierarchy.ids() {
            expander.expand(id, &mut faults);
        }
        if faults.is_empty() { Ok(types) } else { Err(faults) }
    }
}

/// For each feature at the top of some declaration, the most general type that has it there.
fn introducers(
    hierarchy: &Hierarchy,
    declarations: &[Declaration],
) -> Result<ConstantMap<TypeId>, Vec<TypeFault>> {
    let mut introducers = ConstantMap::default();
    let mut faults = Vec::new();
    let mut heap = Heap::default();
    for id in hierarchy.ids() {
        let Some(index) = hierarchy.declaration(id) else { continue };
        for part in &declarations[index].parts {
            heap.clear();
            let description = heap.load(&part.terms);
            let features = heap.features(description).iter().map(|[key, _]| key.symbol());
            for feature in features.filter(|&feature| feature != sym::NAME) {
                let first = *introducers.get_or_add(Term::atom(feature), || id);
                let is_told = |fault: &TypeFault| matches!(*fault, TypeFault::IntroducedTwice { feature: told, .. } if told == feature);
                if !hierarchy.subsumes(first, id) && !faults.iter().any(is_told) {
                    let types = [first, id].map(|each| hierarchy.name(each));
                    faults.push(TypeFault::IntroducedTwice { feature, types });
                }
            }
        }
    }
    if faults.is_empty() { Ok(introducers) } else { Err(faults) }
}

struct Expander<'a> {
    types: &'a Types,
    declarations: &'a [Declaration],
    heap: Heap,
    /// For each type, whether it is at fault, or needs one that is.
    has_failed: Vec<bool>,
    /// For each type that has been expanded, whether it or a type above it is declared open.
    is_open: Vec<bool>,
}

/// What is wanted of a constraint that cannot hold.
#[derive(Clone, Copy, PartialEq)]
enum Effort {
    Decide,
    Explain,
}

impl Expander<'_> {
    /// Expands a type, after those that it awaits.
    fn expand(&mut self, id: TypeId, faults: &mut Vec<TypeFault>) {
        let hierarchy = &self.types.hierarchy;
        let mut waiting = vec![id];
        while let Some(&id) = waiting.last() {
            if self.has_failed[id.index()] || self.types.constraint(id).is_some() {
                waiting.pop();
                continue;
            }
            self.heap.clear();
            if let Ok(value) = self.most_general_value(id, Effort::Decide) {
                self.types.constraints[id.index()].get_or_init(|| self.heap.store(&[value]));
                continue;
            }

            match self.heap.take_unfinished() {
                Some(Unfinished::Awaits(other)) if self.has_failed[other.index()] => {}
                Some(Unfinished::Awaits(other)) if waiting.contains(&other) => {
                    let circle = waiting.iter().skip_while(|&&each| each != other);
                    faults.push(TypeFault::Endless(circle.map(|&at| hierarchy.name(at)).collect()));
                }
                Some(Unfinished::Awaits(other)) => {
                    waiting.push(other);
                    continue;
                }
                Some(Unfinished::Endless(name)) => faults.push(TypeFault::Endless(vec![name])),
                None => faults.push(self.unsatisfiable(id)),
            }
            self.has_failed[id.index()] = true;
        }
    }

    /// Tries a type that has failed once more, to see where it fails.
    fn unsatisfiable(&mut self, id: TypeId) -> TypeFault {
        let hierarchy = &self.types.hierarchy;
        let name = hierarchy.name(id);
        self.heap.clear();
        let clash = self.most_general_value(id, Effort::Explain).err().flatten();
        let clash = clash.unwrap_or(TypeClash { path: Vec::new(), values: [name; 2] });
        let origins = clash.values.map(|value| self.heap.origin_of(id, &clash.path, value));
        self.heap.take_unfinished();
        let origins = origins.map(|origin| origin.map(|origin| hierarchy.name(origin)));
        TypeFault::Unsatisfiable { name, clash, origins }
    }

    fn most_general_value(
        &mut self,
        id: TypeId,
        effort: Effort,
    ) -> Result<Term, Option<TypeClash>> {
        let hierarchy = &self.types.hierarchy;
        let declaration = hierarchy.declaration(id).map(|index| &self.declarations[index]);
        let parents = match declaration {
            Some(Declaration { parents, .. }) => {
                let names = parents.iter().map(|&parent| self.declarations[parent].name);
                names.filter_map(|name| hierarchy.find(name)).collect()
            }
            None => hierarchy.parents(id),
        };

        let name = Term::atom(hierarchy.name(id));
        let value = self.heap.new_structure([(sym::NAME, name)]);
        for parent in parents {
            self.is_open[id.index()] |= self.is_open[parent.index()];
            let inherited = self.heap.new_value(parent).ok_or(None)?;
            if effort == Effort::Explain {
                self.heap.unify_or_clash(value, inherited)?;
            } else if !self.heap.unify(value, inherited) {
                return Err(None);
            }
        }
        for part in declaration.into_iter().flat_map(|declaration| &declaration.parts) {
            if effort == Effort::Explain {
                self.heap.satisfy_or_clash(value, part)?;
            } else if !self.heap.satisfy(value, part) {
                return Err(None);
            }
        }
        self.is_open[id.index()] |= declaration.is_some_and(|declaration| declaration.is_open);

        let value = self.heap.dereference(value);
        let has_features = value.is(Tag::Structure) && self.heap.features(value).len() > 1;
        let has_subtypes = hierarchy.has_subtypes(id) || self.types.string == Some(id);
        Ok(if has_features || has_subtypes || self.is_open[id.index()] { value } else { name })
    }
}
