//! Separates what an entry says from the atoms that it says it of.
//!
//! The category `n{stem: cat, sem: cat, num: sg}` has the *key* `n{stem: #0, sem: #0, num: #1}` and
//! the *filling* `cat, sg`. Equal atoms get the same number and different atoms different ones, so
//! unification cannot tell two occurrences with the same key apart.
//!
//! The key lists the nodes in the order of the text, mostly as one word of 64 bits each. It is made
//! and hashed for every entry of the lexicon, and so has to be cheap.

use rustc_hash::FxHashSet;

use crate::syntax::{Kind, Node, Structure};
use crate::term::{Symbol, Term, sym};
use crate::text::{Span, thresholds};

/// An entry or a part of one, as a key and a filling.
#[derive(Clone, Default)]
pub struct Occurrence {
    pub key: Vec<u64>,
    pub filling: Filling,
}

/// What tells one occurrence from another with the same key.
#[derive(Clone, Default)]
pub struct Filling {
    /// The atoms, by their numbers.
    pub atoms: Vec<Symbol>,
    /// The place of each node, in the order of the text.
    pub spans: Vec<Span>,
}

/// What a word of a key stands for. There must be no more than 16 of these.
#[derive(Clone, Copy)]
enum Label {
    Variable,
    NumberedAtom,
    FixedAtom,
    String,
    /// The next word of the key is the value, for this and for `Float`.
    Integer,
    Float,
    BigInteger,
    Compound,
    Chain,
    List,
    ListWithTail,
    /// The names of the features follow, for this and for the structures.
    Path,
    Structure,
    NamedStructure,
    StructureWithWhole,
    NamedStructureWithWhole,
}

impl Label {
    const COUNT_SHIFT: u32 = 4;
    const NAME_SHIFT: u32 = 32;

    /// Packs the label into one word, with a number of parts and a name.
    #[inline]
    fn with(self, count: usize, name: Symbol) -> u64 {
        self as u64 | ((count as u64) << Label::COUNT_SHIFT) | (code(name) << Label::NAME_SHIFT)
    }

    fn of_structure(structure: &Structure) -> Label {
        match (&structure.name, &structure.whole) {
            (None, None) => Label::Structure,
            (Some(_), None) => Label::NamedStructure,
            (None, Some(_)) => Label::StructureWithWhole,
            (Some(_), Some(_)) => Label::NamedStructureWithWhole,
        }
    }
}

#[inline]
fn code(name: Symbol) -> u64 {
    Term::atom(name).payload() as u64
}

impl Occurrence {
    /// Makes this the occurrence of `roots`, with the memory that it has. The atoms in `fixed` stay
    /// in the key.
    pub fn read(&mut self, roots: &[&Node], fixed: &FxHashSet<Symbol>) {
        self.key.clear();
        self.filling.atoms.clear();
        self.filling.spans.clear();
        for root in roots {
            root.walk(&mut |node| self.add_node(node, fixed));
        }
    }

    #[inline]
    fn add_node(&mut self, node: &Node, fixed: &FxHashSet<Symbol>) {
        self.filling.spans.push(node.span);
        let key = &mut self.key;
        match &node.kind {
            Kind::Atom(name) => key.push(match self.filling.number_atom(*name, fixed) {
                Some(number) => Label::NumberedAtom.with(number, sym::NIL),
                None => Label::FixedAtom.with(0, *name),
            }),
            Kind::Variable(name) => key.push(Label::Variable.with(0, *name)),
            Kind::String(text) => key.push(Label::String.with(0, *text)),
            Kind::Integer(value) => key.extend([Label::Integer as u64, *value as u64]),
            Kind::Float(value) => key.extend([Label::Float as u64, value.to_bits()]),
            Kind::Big(value) => {
                key.push(Label::BigInteger.with(0, Symbol::new(&value.to_string())))
            }
            Kind::Compound(name, parts) => key.push(Label::Compound.with(parts.len(), *name)),
            Kind::Chain(name, parts) => key.push(Label::Chain.with(parts.len(), *name)),
            Kind::List(items, None) => key.push(Label::List.with(items.len(), sym::NIL)),
            Kind::List(items, Some(_)) => key.push(Label::ListWithTail.with(items.len(), sym::NIL)),
            Kind::Path(variable, path) => {
                key.push(Label::Path.with(path.len(), *variable));
                key.extend(path.iter().map(|feature| code(feature.name)));
            }
            Kind::Structure(structure) => {
                key.push(Label::of_structure(structure).with(structure.features.len(), sym::NIL));
                key.extend(structure.features.iter().map(|feature| code(feature.name)));
            }
        }
    }
}

impl Filling {
    /// The number of an atom, if it has one.
    #[inline]
    pub fn number_of(&self, atom: Symbol) -> Option<usize> {
        self.atoms.iter().position(|&known| known == atom)
    }

    /// The number of an atom, which is given one if it has none. Returns `None` if it has to stay
    /// in the key, as those do that mean something in a goal or a list.
    #[inline]
    fn number_atom(&mut self, atom: Symbol, fixed: &FxHashSet<Symbol>) -> Option<usize> {
        if matches!(atom, sym::NIL | sym::TRUE | sym::FAIL | sym::FALSE) || fixed.contains(&atom) {
            return None;
        }
        let known = self.number_of(atom);
        if known.is_some() || self.atoms.len() == thresholds().template_atoms {
            return known;
        }
        self.atoms.push(atom);
        Some(self.atoms.len() - 1)
    }
}
