//! A large lexicon says the same few things again and again, of other atoms. Each is solved once,
//! and after that only copied, with the atoms and the places of the new occurrence.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::build::Builder;
use super::describe::Describer;
use super::element::Fault;
use crate::syntax::{Kind, Node};
use crate::term::{Description, Disjunct, Site, SiteId, Symbol, Term, sym};
use crate::text::Span;

/// A lexicon in which everything is different would only fill the table.
const MAX_PARADIGMS: usize = 20_000;
/// Any further atoms of one occurrence are part of what it says.
const MAX_ATOMS: usize = 64;

/// One description for each solution.
pub type Solutions = SmallVec<[Description; 1]>;

struct Paradigm {
    solutions: Solutions,
    /// Of the first occurrence: its atoms, the sites that were made for it, and its nodes' places.
    atoms: Vec<Symbol>,
    sites: Range<usize>,
    spans: FxHashMap<Span, usize>,
    entry: Option<Span>,
}

/// What some nodes say, with their atoms by number.
#[derive(Clone, Default)]
struct Occurrence {
    key: Vec<u64>,
    atoms: Vec<Symbol>,
    spans: Vec<Span>,
}

/// An occurrence that has to be solved, and how far the grammar was before that.
pub struct Unsolved {
    occurrence: Occurrence,
    first_site: usize,
    reports: usize,
}

#[derive(Default)]
pub struct Paradigms {
    known: FxHashMap<Box<[u64]>, Paradigm>,
    /// Kept for its memory.
    latest: Occurrence,
    /// The atoms that a clause could tell from others.
    pub fixed: FxHashSet<Symbol>,
}

fn code(kind: u64, count: usize, name: Symbol) -> u64 {
    kind | (count as u64) << 4 | (Term::atom(name).payload() as u64) << 32
}

/// Adds to `key` all that a node says besides its parts and its places.
pub fn encode(node: &Node, key: &mut Vec<u64>) {
    match &node.kind {
        Kind::Variable(name) => key.push(code(0, 0, *name)),
        Kind::Atom(name) => key.push(code(1, 0, *name)),
        Kind::String(text) => key.push(code(2, 0, *text)),
        Kind::Integer(value) => key.extend([3, *value as u64]),
        Kind::Float(value) => key.extend([4, value.to_bits()]),
        Kind::Big(value) => key.push(code(5, 0, Symbol::new(&value.to_string()))),
        Kind::Compound(name, parts) => key.push(code(6, parts.len(), *name)),
        Kind::Chain(name, parts) => key.push(code(7, parts.len(), *name)),
        Kind::List(items, tail) => {
            key.push(code(8 + u64::from(tail.is_some()), items.len(), sym::NIL))
        }
        Kind::Path(name, path) => {
            key.push(code(10, path.len(), *name));
            key.extend(path.iter().map(|step| code(0, 0, step.0)));
        }
        Kind::Structure(structure) => {
            let kind =
                12 + u64::from(structure.name.is_some()) + 2 * u64::from(structure.whole.is_some());
            key.push(code(kind, structure.features.len(), sym::NIL));
            key.extend(structure.features.iter().map(|feature| code(0, 0, feature.name)));
        }
    }
}

/// What stands in a key for a leaf that is known by a number.
pub fn encode_numbered(number: usize, key: &mut Vec<u64>) {
    key.push(code(11, number, sym::NIL));
}

impl Occurrence {
    fn look_at(&mut self, nodes: &[&Node], fixed: &FxHashSet<Symbol>) {
        let Occurrence { key, atoms, spans } = self;
        key.clear();
        atoms.clear();
        spans.clear();
        let mut visit = |node: &Node| {
            spans.push(node.span);
            let number = match node.kind {
                Kind::Atom(sym::NIL | sym::TRUE | sym::FAIL | sym::FALSE) => None,
                Kind::Atom(name) if !fixed.contains(&name) => {
                    let number = atoms.iter().position(|&known| known == name);
                    let has_room = atoms.len() < MAX_ATOMS;
                    number.or_else(|| has_room.then(|| (atoms.len(), atoms.push(name)).0))
                }
                _ => None,
            };
            match number {
                Some(number) => encode_numbered(number, key),
                None => encode(node, key),
            }
        };
        nodes.iter().for_each(|node| node.walk(&mut visit));
    }
}

impl Builder {
    /// The description that `solve` gives for `nodes`, or a copy of what it gave for similar ones.
    pub fn paradigm(
        &mut self,
        nodes: &[&Node],
        solve: impl FnOnce(&mut Self) -> Result<Option<Description>, Fault>,
    ) -> Result<Option<Description>, Fault> {
        let unsolved = match self.recall(nodes) {
            Ok(mut solutions) => return Ok(solutions.pop()),
            Err(unsolved) => unsolved,
        };
        let solved = solve(self)?;
        self.remember(unsolved, solved.iter().cloned().collect(), None);
        Ok(solved)
    }

    /// Copies of the solutions for nodes that differ from these only in their atoms and places.
    pub fn recall(&mut self, nodes: &[&Node]) -> Result<Solutions, Unsolved> {
        let reports = self.reports();
        let (Paradigms { known, latest, fixed }, sites) =
            (&mut self.paradigms, &mut self.grammar.sites);
        latest.look_at(nodes, fixed);
        let Some(paradigm) = known.get(latest.key.as_slice()) else {
            return Err(Unsolved { occurrence: latest.clone(), first_site: sites.len(), reports });
        };
        let rename = |name| {
            let number = paradigm.atoms.iter().position(|&known| known == name);
            number.map_or(name, |number| latest.atoms[number])
        };
        let is_foreign = |span| paradigm.entry.is_some_and(|entry| !entry.contains(span));
        let placed = |span| match paradigm.spans.get(&span) {
            Some(&index) => latest.spans[index],
            None if is_foreign(span) => span,
            None => latest.spans[0],
        };
        let (describer, mut copies) = (&mut self.describer, SmallVec::<[SiteId; 16]>::new());
        let copied = |describer: &mut Describer, copies: &[SiteId], old: &Description| {
            let copy_of = |&site: &SiteId| match site {
                SiteId::EXCLUSION => site,
                _ => copies[site.0 as usize - paradigm.sites.start],
            };
            let sites = old.sites.iter().map(copy_of).collect();
            match (paradigm.atoms != latest.atoms).then(|| old.terms.renamed(rename)).flatten() {
                Some(terms) => describer.share(Description { terms: Arc::new(terms), sites }),
                None => Description { terms: old.terms.clone(), sites },
            }
        };
        for index in paradigm.sites.clone() {
            let old = &sites[index];
            let copy = |old: &Disjunct| Disjunct {
                span: placed(old.span),
                log_preference: old.log_preference,
                description: copied(describer, &copies, &old.description),
                implies: Box::default(),
            };
            let (disjuncts, span): (Box<[_]>, _) =
                (old.disjuncts.iter().map(copy).collect(), placed(old.span));
            let pairs = || {
                disjuncts
                    .iter()
                    .zip(&old.disjuncts)
                    .map(|(new, old)| (&new.description, &old.description))
            };
            let shape_of = |site: &SiteId| sites.get(site.0 as usize).map(|site| site.shape);
            let says_the_same = pairs().all(|(new, old)| {
                Arc::ptr_eq(&new.terms, &old.terms)
                    && new.sites.iter().map(shape_of).eq(old.sites.iter().map(shape_of))
            });
            copies.push(if !says_the_same {
                describer.add_site(sites, span, disjuncts)
            } else if is_foreign(old.span) && pairs().all(|(new, old)| new.sites == old.sites) {
                // What a template says of every entry is kept once.
                SiteId(index as u32)
            } else {
                sites.push(Site { span, shape: old.shape, disjuncts });
                SiteId(sites.len() as u32 - 1)
            });
        }
        Ok(paradigm.solutions.iter().map(|old| copied(describer, &copies, old)).collect())
    }

    /// `entry` is given if the solutions may have parts that are written outside it.
    pub fn remember(&mut self, unsolved: Unsolved, solutions: Solutions, entry: Option<Span>) {
        let Unsolved { occurrence: Occurrence { key, atoms, spans }, first_site, reports } =
            unsolved;
        // What has a warning is solved again each time, so that each place gets its own.
        if !solutions.is_empty()
            && self.reports() == reports
            && self.paradigms.known.len() < MAX_PARADIGMS
        {
            let (sites, spans) =
                (first_site..self.grammar.sites.len(), spans.into_iter().zip(0..).collect());
            self.paradigms
                .known
                .insert(key.into(), Paradigm { solutions, atoms, sites, spans, entry });
        }
    }

    fn reports(&self) -> usize {
        self.diagnostics.len() + self.describer.dead.len()
    }
}
