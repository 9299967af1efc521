//! Interned terms: variants get one number, so comparing and remembering them costs nothing.
//!
//! Ground compounds are hash-consed into the bottom of the heap and only referred to, so a long
//! list is never copied again. A feature that says nothing (`num: _`) is left out.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::stored::Sharing;
use super::symbol::spread;
use super::{Copier, Heap, Tag, Term, TooLarge};

/// Terms interned by a [`Interner`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interned(pub u32);

/// The interned terms of one heap.
pub struct Interner {
    copier: Copier,
    cells: Vec<Term>,
    /// Where each interned term starts in `cells`, and where the last ends.
    starts: Vec<usize>,
    table: HashTable<(u32, Interned)>,
    /// The addresses of interned ground compounds.
    ground: HashTable<usize>,
    /// Ground compounds that will lie just above the floor after the next `reset`.
    arriving: Vec<Term>,
    /// Scratch: the new address of each cell of a copy.
    moved: Vec<u32>,
}

const KEPT: u32 = 0;
const REPEATED: u32 = 1;
const DROPPED: u32 = u32::MAX;

impl Default for Interner {
    fn default() -> Self {
        Interner {
            copier: Copier::default(),
            cells: Vec::new(),
            starts: vec![0],
            table: HashTable::new(),
            ground: HashTable::new(),
            arriving: Vec::new(),
            moved: Vec::new(),
        }
    }
}

impl Interner {
    pub fn size_bytes(&self) -> usize {
        8 * self.cells.len() + 24 * self.starts.len() + 48 * self.ground.len()
    }

    /// Empties the heap above its floor. What was interned before may be instance after this.
    #[inline]
    pub fn reset(&mut self, heap: &mut Heap) {
        heap.clear();
        heap.cells.append(&mut self.arriving);
        heap.floor = heap.cells.len();
    }

    /// Builds the terms anew and gives the first `count` roots. A root that was a variable
    /// occurring nowhere else comes back as `Term::UNSET`.
    #[inline]
    pub fn instantiate<'h>(
        &self,
        heap: &'h mut Heap,
        interned: Interned,
        count: usize,
    ) -> &'h [Term] {
        let base = heap.load_cells(self.cells_of(interned));
        &heap.cells[base..base + count]
    }

    #[inline]
    fn cells_of(&self, interned: Interned) -> &[Term] {
        &self.cells[self.starts[interned.0 as usize]..self.starts[interned.0 as usize + 1]]
    }

    pub fn intern(
        &mut self,
        heap: &mut Heap,
        roots: &[Term],
        max_cells: usize,
    ) -> Result<Interned, TooLarge> {
        self.copier.copy(heap, roots, Sharing::UnfoldAboveFloor, max_cells)?;
        if self.simplify(heap, roots.len()) {
            self.compact();
        }
        let copy = self.copier.cells.as_slice();
        let hash = FxBuildHasher.hash_one(copy) as u32;
        let same =
            |&(other, interned): &(u32, Interned)| other == hash && self.cells_of(interned) == copy;
        if let Some(&(_, interned)) = self.table.find(spread(hash), same) {
            return Ok(interned);
        }
        let interned = Interned(self.starts.len() as u32 - 1);
        self.cells.extend_from_slice(copy);
        self.starts.push(self.cells.len());
        self.table.insert_unique(spread(hash), (hash, interned), |entry| spread(entry.0));
        Ok(interned)
    }

    /// Interns the copy's ground compounds and marks the cells to drop. Tells if there are any.
    fn simplify(&mut self, heap: &Heap, roots: usize) -> bool {
        let Interner {
            copier: Copier { cells, repeated, headers }, moved, ground, arriving, ..
        } = self;
        moved.clear();
        moved.resize(cells.len(), KEPT);
        repeated.iter().for_each(|&at| moved[at] = REPEATED);
        let interned = |cells: &[Term], cell: Term| {
            let replaced = cell.is(Tag::Compound) && cells[cell.payload()].is(Tag::Shared);
            if replaced { cells[cell.payload()] } else { cell }
        };
        let lone = |cells: &[Term], moved: &[u32], at| {
            cells[at] == Term::new(Tag::Variable, at) && moved[at] == KEPT
        };
        let mut dropping = false;
        // A compound is copied after the cell that points to it, so this meets children first.
        for &header in headers.iter().rev() {
            if cells[header].is(Tag::Features) {
                let mut count = cells[header].payload();
                for at in (header + 2..=header + 2 * count).step_by(2) {
                    if cells[at].is_constant() {
                        continue;
                    } else if lone(cells, moved, at) {
                        moved[at - 1..=at].fill(DROPPED);
                        (count, dropping) = (count - 1, true);
                    } else {
                        cells[at] = interned(cells, cells[at]);
                    }
                }
                cells[header] = Term::new(Tag::Features, count);
                continue;
            }
            let end = header + 1 + cells[header].arity();
            (header + 1..end).for_each(|at| cells[at] = interned(cells, cells[at]));
            if cells[header + 1..end].iter().all(|cell| cell.is_constant() || cell.is(Tag::Shared))
            {
                cells[header] = intern_ground(&mut cells[header..end], heap, ground, arriving);
                moved[header..end].fill(DROPPED);
                dropping = true;
            }
        }
        for at in 0..roots {
            cells[at] =
                if lone(cells, moved, at) { Term::UNSET } else { interned(cells, cells[at]) };
        }
        dropping
    }

    fn compact(&mut self) {
        let (cells, mut next) = (&mut self.copier.cells, 0);
        for (at, moved) in self.moved.iter_mut().enumerate() {
            if *moved != DROPPED {
                cells[next] = cells[at];
                *moved = next as u32;
                next += 1;
            }
        }
        cells.truncate(next);
        for cell in cells.iter_mut().filter(|cell| cell.is_pointer()) {
            *cell = Term::new(cell.tag(), self.moved[cell.payload()] as usize);
        }
    }
}

/// The `Shared` cell for a compound whose arguments are constants or shared themselves.
fn intern_ground(
    compound: &mut [Term],
    heap: &Heap,
    table: &mut HashTable<usize>,
    arriving: &mut Vec<Term>,
) -> Term {
    compound[0] = compound[0].with_ground(true);
    for cell in compound.iter_mut().filter(|cell| cell.is(Tag::Shared)) {
        *cell = Term::new(Tag::Compound, cell.payload());
    }
    let at = |address: usize| {
        let cells = if address < heap.floor {
            &heap.cells[address..]
        } else {
            &arriving[address - heap.floor..]
        };
        &cells[..=cells[0].arity()]
    };
    let hash = FxBuildHasher.hash_one(&*compound);
    if let Some(&address) = table.find(hash, |&address| at(address) == compound) {
        return Term::new(Tag::Shared, address);
    }
    let address = heap.floor + arriving.len();
    table.insert_unique(hash, address, |&address| FxBuildHasher.hash_one(at(address)));
    arriving.extend_from_slice(compound);
    Term::new(Tag::Shared, address)
}
