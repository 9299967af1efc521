//! Decides exactly whether two MRSs differ in more than the names of their variables.
//!
//! An MRS is taken as a bag of *facts*, each a text and a row of variables. Every variable gets a
//! *colour*: a hash of the facts that it is in, and of the colours of the others there, worked out
//! over and over until no more variables are told apart. A renaming can only pair variables of one
//! colour. Where several have the same, each pairing is tried in turn, as in McKay's
//! individualisation and refinement. The renaming that results is checked against the facts, so no
//! answer rests on a hash.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Mrs, Predication, Variable, normal_predicate};
use crate::text::{SharedSort, with_stack};

type Colour = u64;

/// An MRS in the form in which it is compared.
#[derive(Clone, Debug)]
pub struct Graph {
    /// In sorted order.
    facts: Vec<Fact>,
    /// For each variable, its refined colour.
    colours: Vec<Colour>,
    /// The colours in sorted order, which isomorphic graphs have in common.
    palette: Vec<Colour>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Fact {
    /// All that it says but for which variables it is about.
    text: String,
    variables: Vec<usize>,
}

impl Graph {
    pub fn of(mrs: &Mrs) -> Graph {
        let variables = mrs.variables();
        let indices: FxHashMap<&Variable, usize> = variables.iter().copied().zip(0..).collect();
        let mut facts = Vec::new();
        let mut add = |text: String, about: &[&Variable]| {
            facts.push(Fact { text, variables: about.iter().map(|each| indices[each]).collect() });
        };

        for &variable in &variables {
            add(variable_text(variable), &[variable]);
        }
        for (name, variable) in [("top", &mrs.top), ("index", &mrs.index)] {
            if let Some(variable) = variable {
                add(name.into(), &[variable]);
            }
        }
        for predication in &mrs.predications {
            let (text, about) = predication_fact(predication);
            add(text, &about);
        }
        let lists = [("hcons", &mrs.handle_constraints), ("icons", &mrs.individual_constraints)];
        for (list, constraints) in lists {
            for each in constraints {
                add(format!("{list} {}", each.relation.to_lowercase()), &[&each.left, &each.right]);
            }
        }

        facts.shared_sort();
        let colours = refined(&facts, vec![0; variables.len()]);
        Graph { facts, palette: sorted(&colours), colours }
    }

    pub fn is_isomorphic_to(&self, other: &Graph) -> bool {
        self.palette == other.palette && self.can_pair(&self.colours, other, &other.colours)
    }

    /// Whether some renaming that keeps these colours turns this graph into the other.
    fn can_pair(&self, own_colours: &[Colour], other: &Graph, other_colours: &[Colour]) -> bool {
        let palette = sorted(own_colours);
        if palette != sorted(other_colours) {
            return false;
        }
        let Some(&[shared, _]) = palette.windows(2).find(|pair| pair[0] == pair[1]) else {
            return self.renamed(own_colours, other_colours) == other.facts;
        };

        let Some(own) = with_colour(own_colours, shared).next() else { return false };
        let own_colours = self.singling_out(own, own_colours);
        with_colour(other_colours, shared).any(|partner| {
            let other_colours = other.singling_out(partner, other_colours);
            with_stack(|| self.can_pair(&own_colours, other, &other_colours))
        })
    }

    /// The colours that result if one variable is given a colour of its own.
    fn singling_out(&self, variable: usize, colours: &[Colour]) -> Vec<Colour> {
        let mut colours = colours.to_vec();
        colours[variable] = hash(colours[variable]);
        refined(&self.facts, colours)
    }

    /// The facts, with each variable replaced by the other graph's only one of the same colour.
    fn renamed(&self, own_colours: &[Colour], other_colours: &[Colour]) -> Vec<Fact> {
        let partners: FxHashMap<Colour, usize> = other_colours.iter().copied().zip(0..).collect();
        let mut facts = self.facts.clone();
        for variable in facts.iter_mut().flat_map(|fact| &mut fact.variables) {
            *variable = partners[&own_colours[*variable]];
        }
        facts.shared_sort();
        facts
    }
}

fn variable_text(variable: &Variable) -> String {
    let mut properties = variable.properties.clone();
    for (_, value) in &mut properties {
        *value = value.to_lowercase();
    }
    properties.shared_sort();
    format!("variable {:?} {properties:?}", variable.sort.to_lowercase())
}

/// The text of a predication's fact, and its variables in the order of their roles' names.
fn predication_fact(predication: &Predication) -> (String, Vec<&Variable>) {
    let mut filled: Vec<(&str, &Variable)> = predication.variables().collect();
    filled.shared_sort_by_key(|&(role, _)| role);
    let (roles, variables): (Vec<&str>, Vec<&Variable>) = filled.into_iter().unzip();
    let mut constants: Vec<(&str, &str)> = predication.constants().collect();
    constants.shared_sort();

    let predicate = normal_predicate(&predication.predicate);
    (format!("predication {predicate:?} {roles:?} {constants:?}"), variables)
}

/// Mixes into each colour those of the variable's neighbours, for as long as that makes more colours.
fn refined(facts: &[Fact], mut colours: Vec<Colour>) -> Vec<Colour> {
    let count = |colours: &[Colour]| colours.iter().collect::<FxHashSet<_>>().len();
    loop {
        let mut next: Vec<Colour> = colours.iter().map(|&colour| hash((colour, "own"))).collect();
        for Fact { text, variables } in facts {
            let neighbours: Vec<Colour> = variables.iter().map(|&each| colours[each]).collect();
            let of_fact = hash((text, neighbours));
            // A sum does not depend on the order of the facts.
            for (position, &variable) in variables.iter().enumerate() {
                next[variable] = next[variable].wrapping_add(hash((of_fact, position)));
            }
        }
        if count(&next) <= count(&colours) {
            return next;
        }
        colours = next;
    }
}

fn with_colour(colours: &[Colour], wanted: Colour) -> impl Iterator<Item = usize> {
    (0..colours.len()).filter(move |&variable| colours[variable] == wanted)
}

fn sorted(colours: &[Colour]) -> Vec<Colour> {
    let mut colours = colours.to_vec();
    colours.shared_sort();
    colours
}

fn hash(value: impl Hash) -> Colour {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}
