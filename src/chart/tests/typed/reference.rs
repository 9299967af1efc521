//! Typed unification as the textbook defines it, sharing no code with the engine.
//!
//! A node's type is the set of the declared types that it may still become, so no greatest common
//! subtype is ever supplied. Constraints are applied until nothing changes.

use std::collections::BTreeMap;

/// A set of declared types, as bits.
pub type Types = u32;

/// A type is its number. It may introduce one feature, which has the same number.
pub struct Declared {
    pub parents: Vec<usize>,
    /// The type itself and all below it.
    pub below: Types,
    pub constraint: Vec<(usize, Written)>,
}

#[derive(Clone)]
pub enum Written {
    Variable(usize),
    Value { name: Option<usize>, features: Vec<(usize, Written)> },
    Either(Box<[Written; 2]>),
}

impl Written {
    /// Each way of deciding its disjunctions.
    pub fn variants(&self) -> Vec<Written> {
        match self {
            Written::Variable(_) => vec![self.clone()],
            Written::Either(both) => both.iter().flat_map(Written::variants).collect(),
            Written::Value { name, features } => {
                let choices = combinations(features.iter().map(|(_, value)| value.variants()));
                let with_values = |values: Vec<Written>| Written::Value {
                    name: *name,
                    features: features.iter().map(|&(feature, _)| feature).zip(values).collect(),
                };
                choices.into_iter().map(with_values).collect()
            }
        }
    }
}

/// Each way of taking one item from every list.
pub fn combinations<T: Clone>(lists: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    let mut all = vec![Vec::new()];
    for list in lists {
        let longer = |start: &Vec<T>, item: &T| [&start[..], std::slice::from_ref(item)].concat();
        all =
            all.iter().flat_map(|start| list.iter().map(move |item| longer(start, item))).collect();
    }
    all
}

struct Node {
    merged_into: Option<usize>,
    types: Types,
    /// The types whose constraints have been applied to it.
    applied: Types,
    features: BTreeMap<usize, usize>,
}

/// The node of each variable of one statement.
pub type Variables = BTreeMap<usize, usize>;

pub struct Graph<'a> {
    declared: &'a [Declared],
    nodes: Vec<Node>,
}

impl<'a> Graph<'a> {
    pub fn new(declared: &'a [Declared]) -> Self {
        Graph { declared, nodes: Vec::new() }
    }

    pub fn add(&mut self, types: Types) -> usize {
        self.nodes.push(Node { merged_into: None, types, applied: 0, features: BTreeMap::new() });
        self.nodes.len() - 1
    }

    /// Makes a node satisfy a description without disjunctions.
    pub fn describe(&mut self, node: usize, written: &Written, variables: &mut Variables) {
        match written {
            Written::Variable(number) => {
                let first = *variables.entry(*number).or_insert(node);
                self.merge(first, node);
            }
            Written::Value { name, features } => {
                for id in name.iter().chain(features.iter().map(|(feature, _)| feature)) {
                    let typed = self.add(self.declared[*id].below);
                    self.merge(node, typed);
                }
                for (feature, value) in features {
                    let inner = self.add(Types::MAX);
                    let outer = self.add(Types::MAX);
                    self.nodes[outer].features.insert(*feature, inner);
                    self.merge(node, outer);
                    self.describe(inner, value, variables);
                }
            }
            Written::Either(_) => unreachable!("only variants are applied"),
        }
    }

    /// Applies all constraints, and says whether every node still has a type.
    pub fn is_consistent(&mut self) -> bool {
        while self.nodes.iter().all(|node| node.types != 0) {
            let Some((node, id)) = self.next_constraint() else { return true };
            self.nodes[node].applied |= 1 << id;
            let features = self.declared[id].constraint.clone();
            self.describe(node, &Written::Value { name: None, features }, &mut Variables::new());
        }
        false
    }

    /// The types at each path below a node, as text.
    pub fn outline(&self, node: usize) -> String {
        let node = &self.nodes[self.find(node)];
        let inner = |(feature, &value): (&usize, &usize)| (*feature, self.outline(value));
        outline(node.types, node.features.iter().map(inner).collect())
    }

    fn next_constraint(&self) -> Option<(usize, usize)> {
        let mut live = self.nodes.iter().enumerate().filter(|(_, node)| node.merged_into.is_none());
        live.find_map(|(index, node)| {
            let is_due = |&id: &usize| {
                node.types & !self.declared[id].below == 0 && node.applied & 1 << id == 0
            };
            Some((index, (0..self.declared.len()).find(is_due)?))
        })
    }

    fn find(&self, node: usize) -> usize {
        self.nodes[node].merged_into.map_or(node, |other| self.find(other))
    }

    fn merge(&mut self, kept: usize, other: usize) {
        let kept = self.find(kept);
        let other = self.find(other);
        if kept == other {
            return;
        }
        self.nodes[other].merged_into = Some(kept);
        self.nodes[kept].types &= self.nodes[other].types;
        self.nodes[kept].applied |= self.nodes[other].applied;
        for (feature, value) in self.nodes[other].features.clone() {
            let kept = self.find(kept);
            let own = *self.nodes[kept].features.entry(feature).or_insert(value);
            self.merge(own, value);
        }
    }
}

/// The text by which a value of the reference and one of the engine are compared.
pub fn outline(types: Types, features: BTreeMap<usize, String>) -> String {
    let features: Vec<_> = features.iter().map(|(id, value)| format!("f{id}: {value}")).collect();
    format!("{types:x}{{{}}}", features.join(", "))
}
