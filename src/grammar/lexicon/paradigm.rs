//! Solves alike entries only once.
//!
//! Entries that differ only in their atoms form a *paradigm*: `cat := n{stem: cat}` and
//! `dog := n{stem: dog}` do. The first is solved, and its solutions are kept as an entry template.
//! The others fill their own atoms and places into that.
//!
//! This is sound because unification treats all atoms alike. A clause does not, so an atom that
//! some clause names is *fixed*: entries that differ in it are of different paradigms. An entry
//! whose body does more than unify is never remembered.

use rustc_hash::{FxHashMap, FxHashSet};

use super::entry_template::{EntryTemplate, Filler, Solutions, Solved};
use super::occurrence::Occurrence;
use crate::disjunction::Description;
use crate::grammar::FeatureUse;
use crate::grammar::compile::draft::Draft;
use crate::grammar::compile::fault::Fault;
use crate::syntax::{Kind, Node};
use crate::term::Symbol;
use crate::text::{Span, thresholds};

/// How much of an entry is being solved.
#[derive(Clone, Copy)]
pub enum Extent {
    /// One argument of a category.
    Argument,
    /// The value of one feature. `a | b` is a disjunction here, and only a term as an argument.
    FeatureValue,
    /// A self-contained entry.
    Entry,
    /// The entry at this place, whose body calls predicates. Its solutions may have disjunctions
    /// that are written in their clauses.
    EntryWithCalls(Span),
}

/// The paradigms that have been met so far.
#[derive(Default)]
pub struct Paradigms {
    of_entries: Templates,
    /// Parts have a table of their own, so that a full table of entries leaves room for them.
    of_parts: Templates,
    fixed_atoms: FxHashSet<Symbol>,
    filler: Filler,
    /// The occurrence that was looked up last, which is kept for its memory.
    latest: Occurrence,
}

/// The template for each key.
type Templates = FxHashMap<Box<[u64]>, EntryTemplate>;

/// The result of looking an occurrence up.
pub enum Recalled {
    /// Its paradigm is known, and these are its solutions.
    Copies(Solutions),
    /// The caller has to solve it, and may then have it remembered.
    New(Unsolved),
}

/// An occurrence of a new paradigm, and how far the draft had got before it was solved.
pub struct Unsolved {
    /// It is `None` if there is no room to remember it.
    occurrence: Option<Occurrence>,
    extent: Extent,
    disjunction_count: usize,
    report_count: usize,
}

impl Paradigms {
    /// Fixes the atoms in a part of a clause.
    pub fn fix_atoms(&mut self, root: &Node) {
        root.walk(&mut |node| {
            if let Kind::Atom(name) = node.kind {
                self.fixed_atoms.insert(name);
            }
        });
    }

    /// Describes `nodes`, which have at most one solution: by a copy if their paradigm is known,
    /// and otherwise by calling `solve`.
    pub fn describe(
        &mut self,
        draft: &mut Draft,
        nodes: &[&Node],
        extent: Extent,
        solve: impl FnOnce(&mut Paradigms, &mut Draft) -> Result<Option<Description>, Fault>,
    ) -> Result<Option<Description>, Fault> {
        match self.recall(draft, nodes, extent) {
            Recalled::Copies(mut solutions) => Ok(solutions.pop()),
            Recalled::New(unsolved) => {
                let description = solve(self, draft)?;
                self.remember(draft, unsolved, description.iter().cloned().collect(), &[]);
                Ok(description)
            }
        }
    }

    /// Looks up the paradigm of `nodes`. If it is known, the disjunctions and the feature values of
    /// the copies are added to the draft.
    pub fn recall(&mut self, draft: &mut Draft, nodes: &[&Node], extent: Extent) -> Recalled {
        self.latest.read(nodes, &self.fixed_atoms);
        let templates = match extent {
            Extent::Entry | Extent::EntryWithCalls(_) => &self.of_entries,
            Extent::Argument | Extent::FeatureValue => {
                // The two kinds of part share a table, so the key says which this is.
                self.latest.key.push(u64::from(matches!(extent, Extent::FeatureValue)));
                &self.of_parts
            }
        };

        let Some(template) = templates.get(self.latest.key.as_slice()) else {
            let has_room = templates.len() < thresholds().paradigms;
            return Recalled::New(Unsolved {
                occurrence: has_room.then(|| self.latest.clone()),
                extent,
                disjunction_count: draft.grammar.disjunctions.len(),
                report_count: draft.report_count(),
            });
        };

        let filling = &self.latest.filling;
        if let Extent::EntryWithCalls(entry_span) = extent {
            draft.grammar.feature_uses.extend(template.feature_uses(filling, entry_span));
        }
        Recalled::Copies(self.filler.fill(template, filling, draft))
    }

    /// Keeps the solutions of an occurrence for the others of its paradigm. `feature_uses` are the
    /// values that its body has given to features.
    pub fn remember(
        &mut self,
        draft: &Draft,
        unsolved: Unsolved,
        solutions: Solutions,
        feature_uses: &[FeatureUse],
    ) {
        let Some(Occurrence { key, filling }) = unsolved.occurrence else { return };
        // What has an error or a warning is solved again each time, so that each place gets its
        // own.
        if solutions.is_empty() || draft.report_count() != unsolved.report_count {
            return;
        }

        let (templates, entry_span) = match unsolved.extent {
            Extent::Argument | Extent::FeatureValue => (&mut self.of_parts, None),
            Extent::Entry => (&mut self.of_entries, None),
            Extent::EntryWithCalls(span) => (&mut self.of_entries, Some(span)),
        };
        let solved = Solved {
            filling,
            entry_span,
            solutions,
            feature_uses,
            first_disjunction: unsolved.disjunction_count,
            disjunctions: &draft.grammar.disjunctions[unsolved.disjunction_count..],
        };
        templates.insert(key.into(), EntryTemplate::new(&solved));
    }
}
