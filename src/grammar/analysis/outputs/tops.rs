//! The arguments and features of a clause that the analysis still has to look at.
//!
//! A large grammar has dozens of features in each category. Nearly all are constants, which say all
//! that they have to say at once, or soon turn out to stay on the chart. Only the rest are scanned
//! again and again.

use super::clauses::Clause;
use super::flow::Occurrence;
use super::ports::{PortId, Ports, State, Supply, Top};
use crate::grammar::Position;
use crate::term::{Heap, Tag, Term};

/// The terms of one clause from which a scan starts.
#[derive(Default)]
pub(super) struct Tops {
    pub parts: Vec<Occurrence>,
    /// The structures whose features are among `parts`. They stand nowhere else in the rule.
    pub own_structures: Vec<Occurrence>,
}

impl Tops {
    /// Takes the literals of a clause apart, and tells the ports of their constants.
    pub fn of(clause: &Clause, heap: &Heap, ports: &mut Ports) -> Tops {
        let mut tops = Tops::default();
        for (literal, it) in clause.literals.iter().enumerate() {
            if matches!(ports[it.root].state, State::Kept(_)) {
                tops.parts.push(Occurrence { literal, port: it.root, term: it.term });
                continue;
            }

            let constant = Supply { top: Top::Any, origin: it.span, is_looked_at: false };
            let mut add = |ports: &mut Ports, port: PortId, term: Term| {
                if term.is_constant() {
                    ports.add_supply(port, it.side, constant);
                } else {
                    tops.parts.push(Occurrence { literal, port, term });
                }
            };
            for (index, &part) in heap.arguments(it.term).iter().enumerate() {
                let term = heap.dereference(part);
                let port = ports.child(it.root, Position::Argument(index));
                // So far, only the structure of a category is split.
                let is_own = matches!(ports[port].state, State::Split(Top::Structure))
                    && term.is(Tag::Structure)
                    && !clause.names_structure;
                if !is_own {
                    add(ports, port, term);
                    continue;
                }

                tops.own_structures.push(Occurrence { literal, port, term });
                for &[key, value] in heap.features(term) {
                    let feature = ports.child(port, Position::Feature(key.symbol()));
                    add(ports, feature, heap.dereference(value));
                }
            }
        }
        tops
    }
}
