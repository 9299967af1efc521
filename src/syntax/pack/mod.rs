//! Packs the entries of one word and category into one disjunctive entry.
//!
//! ```prolog
//! börn := n{case: nom, number: pl}.
//! börn := n{case: acc, number: pl}.
//!
//! börn := n{case: (nom | acc), number: pl} @ 2.
//! ```
//!
//! The packed entry has the readings of the others, each with the score that it had. A score is an
//! entry's weight times the shares of its disjuncts, so the weights are added up, and each disjunct
//! gets the weight of the readings under it as its preference. A reading that several entries have
//! is kept once, with the best of its scores.
//!
//! `table` lists the readings as the rows of a `relation`, `factor` looks for the shortest formula
//! with just those rows, and `write` makes an entry of that.

mod factor;
mod relation;
mod table;
mod write;

use rustc_hash::FxHashMap;

use super::ast::{Entry, Feature, Kind, Node};
use super::print::print_node;
use crate::term::{Operators, Symbol, sym};
use factor::Factoriser;
use table::{Table, features_of, plain_weight};

/// Collects entries, and then packs them.
#[derive(Default)]
pub struct Packer {
    /// What will stand in the place of each entry. All but the first of a group leave theirs empty.
    places: Vec<Vec<Entry>>,
    first_places: FxHashMap<Key, usize>,
    operators: Operators,
}

/// What becomes of an entry.
pub enum Packed {
    /// It stays as it is.
    Alone(Entry),
    /// It is the first of several, and this stands for them all.
    Group(Entry),
    /// It is a part of an earlier entry.
    Absorbed,
}

impl Packed {
    pub fn into_entry(self) -> Option<Entry> {
        match self {
            Packed::Alone(entry) | Packed::Group(entry) => Some(entry),
            Packed::Absorbed => None,
        }
    }
}

/// What the entries that are packed together have in common.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    word: Spelling,
    category: Symbol,
    arguments: Vec<Spelling>,
}

/// A term without its places, by which it is compared with others.
#[derive(PartialEq, Eq, Hash)]
enum Spelling {
    Atom(Symbol),
    Other(Box<str>),
}

impl Spelling {
    fn of(node: &Node, operators: &Operators) -> Spelling {
        match node.kind {
            Kind::Atom(name) => Spelling::Atom(name),
            _ => Spelling::Other(print_node(node, operators).into()),
        }
    }
}

impl Packer {
    pub fn add(&mut self, entry: Entry) {
        let own_place = self.places.len();
        self.places.push(Vec::new());
        let place = match self.key(&entry) {
            Some(key) => *self.first_places.entry(key).or_insert(own_place),
            None => own_place,
        };
        // Most groups stay this small, and a lexicon has very many of them.
        self.places[place].reserve_exact(usize::from(place == own_place));
        self.places[place].push(entry);
    }

    /// What becomes of each entry that was added, in order.
    pub fn finish(self) -> impl Iterator<Item = Packed> {
        let Packer { places, operators, .. } = self;
        let mut factoriser = Factoriser::default();
        places.into_iter().map(move |mut group| {
            if group.len() < 2 {
                return group.pop().map_or(Packed::Absorbed, Packed::Alone);
            }
            let table = Table::of(&group, &operators);
            let formula = factoriser.factor(&table.readings);
            Packed::Group(write::entry(&group, &table, &formula))
        })
    }

    /// It is `None` for an entry that has to stay as it is: one that is computed, or faulty.
    fn key(&self, entry: &Entry) -> Option<Key> {
        let is_plain = entry.body.is_none()
            && is_written_out(&entry.word)
            && entry.weight.as_ref().is_none_or(|weight| plain_weight(weight).is_some())
            && has_plain_values(&entry.category);
        if !is_plain {
            return None;
        }

        let (category, arguments) = name_of(&entry.category)?.callable()?;
        let spelling = |node| Spelling::of(node, &self.operators);
        let arguments = arguments.iter().map(spelling).collect();
        Some(Key { word: spelling(&entry.word), category, arguments })
    }
}

/// A category without its features.
fn name_of(category: &Node) -> Option<&Node> {
    match &category.kind {
        Kind::Structure(structure) if structure.whole.is_some() => None,
        Kind::Structure(structure) => structure.name.as_ref(),
        _ => Some(category),
    }
}

/// Whether the left side of an entry is words, rather than a variable or a pattern.
fn is_written_out(word: &Node) -> bool {
    match &word.kind {
        Kind::List(words, None) => words.iter().all(is_written_out),
        Kind::Atom(_) | Kind::String(_) | Kind::Integer(_) | Kind::Big(_) | Kind::Float(_) => true,
        _ => false,
    }
}

/// Whether each feature of a category has one value, which would mean the same as a disjunct.
fn has_plain_values(category: &Node) -> bool {
    let is_plain = |features: &[Feature], index: usize| {
        let Feature { name, value, .. } = &features[index];
        let is_weighted = matches!(value.kind, Kind::Compound(sym::WEIGHT, _));
        !is_weighted && features[..index].iter().all(|earlier| earlier.name != *name)
    };
    let mut are_plain = true;
    category.walk(&mut |node| {
        let features = features_of(node);
        are_plain &= (0..features.len()).all(|index| is_plain(features, index));
        are_plain &= !matches!(node.kind, Kind::Path(..));
    });
    are_plain
}
