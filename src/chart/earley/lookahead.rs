//! For what comes next in the input: which categories can start there, and which can end there.
//!
//! These are the left-corner and follow filters. Each is a closure over the grammar's `Flow`,
//! worked out when a word of its class is first met, so that a large grammar pays only for the
//! words that it sees.

use rustc_hash::FxHashMap;

use crate::chart::automaton::number;
use crate::grammar::{Flow, Neighbours, NonterminalId};

pub type LookaheadId = u32;

#[derive(Clone, Default)]
pub struct Bits(Box<[u64]>);

impl Bits {
    fn new(count: usize, word: u64) -> Bits {
        Bits(vec![word; count.div_ceil(64)].into())
    }

    #[inline]
    pub fn has(&self, id: NonterminalId) -> bool {
        self.0[id.index() / 64] >> (id.index() % 64) & 1 == 1
    }

    /// Tells whether it is new.
    #[inline]
    fn add(&mut self, id: NonterminalId) -> bool {
        let was_there = self.has(id);
        self.0[id.index() / 64] |= 1 << (id.index() % 64);
        !was_there
    }
}

pub struct Lookahead {
    /// The categories worth predicting.
    pub starts: Bits,
    pub ends: Bits,
}

/// The nonterminals that start with what comes next, and those that may end before it.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Seeds {
    pub starts: Vec<NonterminalId>,
    pub ends: Vec<NonterminalId>,
}

impl Seeds {
    pub fn add(&mut self, neighbours: &Neighbours) {
        self.starts.extend(&neighbours.mothers);
        self.ends.extend(&neighbours.before);
    }
}

pub struct Lookaheads {
    pub table: Vec<Lookahead>,
    ids: FxHashMap<Seeds, LookaheadId>,
    nullable: Bits,
}

impl Lookaheads {
    /// The look-ahead that filters nothing.
    pub const ANYTHING: LookaheadId = 0;

    pub fn new(flow: &Flow) -> Lookaheads {
        let count = flow.nullable.len();
        let (all, mut nullable) = (Bits::new(count, u64::MAX), Bits::new(count, 0));
        (0..count)
            .filter(|&index| flow.nullable[index])
            .for_each(|index| _ = nullable.add(NonterminalId(index as u32)));
        Lookaheads {
            table: vec![Lookahead { starts: all.clone(), ends: all }],
            ids: FxHashMap::default(),
            nullable,
        }
    }

    pub fn size_bytes(&self) -> usize {
        self.table.len() * (16 * self.nullable.0.len() + 200)
    }

    pub fn of(&mut self, flow: &Flow, mut seeds: Seeds) -> LookaheadId {
        seeds.add(&flow.of_anything);
        number(&mut self.ids, &mut self.table, seeds.clone(), || {
            let (mut starts, mut ends) =
                (Bits::new(flow.nullable.len(), 0), Bits::new(flow.nullable.len(), 0));
            let (mut starting, mut ending) = (seeds.starts, seeds.ends);
            starting.retain(|&id| starts.add(id));
            ending.retain(|&id| ends.add(id));
            while let Some(id) = starting.pop() {
                let neighbours = &flow.of_nonterminal[id.index()];
                starting.extend(neighbours.mothers.iter().filter(|&&mother| starts.add(mother)));
                ending.extend(neighbours.before.iter().filter(|&&before| ends.add(before)));
            }
            while let Some(id) = ending.pop() {
                ending
                    .extend(flow.last_daughters[id.index()].iter().filter(|&&last| ends.add(last)));
            }
            // An empty category is worth predicting where it may end.
            for ((starts, ends), nullable) in starts.0.iter_mut().zip(&ends.0).zip(&self.nullable.0)
            {
                *starts |= ends & nullable;
            }
            Lookahead { starts, ends }
        })
    }
}
