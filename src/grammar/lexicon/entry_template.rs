//! A solved entry with holes.
//!
//! `cat := n{stem: cat, num: (sg | pl)}` is solved once. Its template notes which cells of the
//! description hold the entry's atoms, and which of its nodes each disjunction was written at. For
//! `dog := n{stem: dog, num: (sg | pl)}` the cells are filled with that entry's atoms, and the
//! disjunction is copied with that entry's places. The result is what solving would have given.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::occurrence::Filling;
use crate::disjunction::{Description, Disjunct, Disjunction, DisjunctionId};
use crate::grammar::FeatureUse;
use crate::grammar::compile::draft::Draft;
use crate::grammar::compile::pool::Pool;
use crate::term::{Symbol, Tag, Term};
use crate::text::{Offset, Span};

/// One description for each solution.
pub type Solutions = SmallVec<[Description; 1]>;

/// The first occurrence of a paradigm, and all that solving it has made.
pub struct Solved<'a> {
    pub filling: Filling,
    /// The place of the entry, if some of the disjunctions may be written outside it.
    pub entry_span: Option<Span>,
    pub solutions: Solutions,
    pub feature_uses: &'a [FeatureUse],
    /// The number of the first of `disjunctions`. The others follow in order.
    pub first_disjunction: usize,
    pub disjunctions: &'a [Disjunction],
}

/// The solutions of a paradigm, ready to take the atoms and the places of any occurrence.
pub struct EntryTemplate {
    /// The atoms of the first occurrence, which the descriptions still hold.
    atoms: Box<[Symbol]>,
    solutions: Box<[DescriptionTemplate]>,
    first_disjunction: usize,
    /// Each comes after those that are nested in it.
    disjunctions: Box<[DisjunctionTemplate]>,
    supplied_values: Box<[SuppliedValue]>,
}

struct DescriptionTemplate {
    description: Description,
    holes: Box<[Hole]>,
}

/// A cell of a description that holds one of the occurrence's atoms.
struct Hole {
    cell: usize,
    atom_number: usize,
}

struct DisjunctionTemplate {
    place: Place,
    shape: DisjunctionId,
    disjuncts: Box<[DisjunctTemplate]>,
}

struct DisjunctTemplate {
    place: Place,
    log_preference: f64,
    content: DescriptionTemplate,
}

/// Where something is written.
#[derive(Clone, Copy)]
enum Place {
    /// At the occurrence's node with this index.
    Node(usize),
    /// Outside the entry, in a clause that it calls. This is the same for every occurrence.
    Clause(Span),
}

/// A value that the entry's body gives to a feature.
struct SuppliedValue {
    feature: Symbol,
    value: Term,
    /// The number of the value, if it is one of the occurrence's atoms.
    atom_number: Option<usize>,
}

impl EntryTemplate {
    pub fn new(solved: &Solved) -> EntryTemplate {
        let filling = &solved.filling;
        let nodes: FxHashMap<Span, usize> = filling.spans.iter().copied().zip(0..).collect();
        let place = |span: Span| match nodes.get(&span) {
            Some(&index) => Place::Node(index),
            None if solved.entry_span.is_some_and(|own| !own.contains(span)) => Place::Clause(span),
            // The innermost node around it is the last one.
            None => {
                Place::Node(filling.spans.iter().rposition(|node| node.contains(span)).unwrap_or(0))
            }
        };
        let with_holes = |description: &Description| DescriptionTemplate::new(description, filling);

        let disjunctions = solved.disjunctions.iter().map(|disjunction| {
            let disjuncts = disjunction.disjuncts.iter().enumerate();
            let disjuncts = disjuncts.map(|(index, disjunct)| DisjunctTemplate {
                place: place(disjunction.span_of(index)),
                log_preference: disjunct.log_preference,
                content: with_holes(&disjunct.description),
            });
            DisjunctionTemplate {
                place: place(disjunction.span),
                shape: disjunction.shape,
                disjuncts: disjuncts.collect(),
            }
        });
        let supplied_values = solved.feature_uses.iter().filter_map(|used| {
            let value = used.value()?;
            let atom_number =
                if value.is(Tag::Atom) { filling.number_of(value.symbol()) } else { None };
            Some(SuppliedValue { feature: used.name, value, atom_number })
        });

        EntryTemplate {
            atoms: filling.atoms.as_slice().into(),
            solutions: solved.solutions.iter().map(with_holes).collect(),
            first_disjunction: solved.first_disjunction,
            disjunctions: disjunctions.collect(),
            supplied_values: supplied_values.collect(),
        }
    }

    /// The values that the body of the occurrence at `entry_span` gives to features.
    pub fn feature_uses(
        &self,
        filling: &Filling,
        entry_span: Span,
    ) -> impl Iterator<Item = FeatureUse> {
        self.supplied_values.iter().map(move |supplied| {
            let own_atom = supplied.atom_number.map(|number| Term::atom(filling.atoms[number]));
            FeatureUse::supplied(supplied.feature, own_atom.unwrap_or(supplied.value), entry_span)
        })
    }
}

impl DescriptionTemplate {
    fn new(description: &Description, filling: &Filling) -> DescriptionTemplate {
        let hole = |(cell, atom)| Some(Hole { cell, atom_number: filling.number_of(atom)? });
        let holes = description.terms.atoms().filter_map(hole).collect();
        DescriptionTemplate { description: description.clone(), holes }
    }
}

/// Fills in templates, one after another.
#[derive(Default)]
pub struct Filler {
    /// Of all the atoms that have been filled in, the one that was interned last.
    newest_atom: Option<Symbol>,
    /// Empty between uses, and kept for its memory.
    disjuncts: Vec<Disjunct>,
}

impl Filler {
    /// Makes the solutions of an occurrence, and adds its disjunctions to the draft.
    pub fn fill(
        &mut self,
        template: &EntryTemplate,
        filling: &Filling,
        draft: &mut Draft,
    ) -> Solutions {
        let mut instance = Instance {
            template,
            filling,
            newest_atom: self.newest_atom,
            pool: &mut draft.describer.pool,
            disjunctions: &mut draft.grammar.disjunctions,
            copies: SmallVec::new(),
        };
        for disjunction in &template.disjunctions {
            instance.copy_next_disjunction(disjunction, &mut self.disjuncts);
        }
        let mut solutions = Solutions::new();
        for solution in &template.solutions {
            solutions.push(instance.description(solution));
        }

        self.newest_atom = self.newest_atom.max(filling.atoms.iter().copied().max());
        solutions
    }
}

/// A template that is being filled in for one occurrence.
struct Instance<'a> {
    template: &'a EntryTemplate,
    filling: &'a Filling,
    newest_atom: Option<Symbol>,
    pool: &'a mut Pool,
    disjunctions: &'a mut Vec<Disjunction>,
    /// What stands for each of the template's disjunctions, as far as they have been copied.
    copies: SmallVec<[DisjunctionId; 16]>,
}

impl Instance<'_> {
    fn copy_next_disjunction(
        &mut self,
        original: &DisjunctionTemplate,
        buffer: &mut Vec<Disjunct>,
    ) {
        let contents = || original.disjuncts.iter().map(|disjunct| &disjunct.content);
        let nested = || contents().flat_map(|content| &content.description.disjunctions).copied();
        let shape = |id: DisjunctionId| id.shape(self.disjunctions);
        let says_the_same = !contents().any(|content| self.has_other_atoms(content))
            && nested().all(|id| shape(id) == shape(self.copy_of(id)));

        // What a clause says of every entry is kept only once.
        let is_in_clause = matches!(original.place, Place::Clause(_));
        if says_the_same && is_in_clause && nested().all(|id| id == self.copy_of(id)) {
            let number = self.template.first_disjunction + self.copies.len();
            self.copies.push(DisjunctionId(number as u32));
            return;
        }

        let span = self.span(original.place);
        for disjunct in &original.disjuncts {
            buffer.push(Disjunct {
                offset: Offset::of(self.span(disjunct.place), span),
                log_preference: disjunct.log_preference,
                description: self.description(&disjunct.content),
                implies: Box::default(),
            });
        }
        let known_shape = says_the_same.then_some(original.shape);
        let copy = self.pool.add_disjunction(self.disjunctions, span, known_shape, buffer);
        self.copies.push(copy);
    }

    #[inline]
    fn description(&mut self, original: &DescriptionTemplate) -> Description {
        let Description { terms, disjunctions } = &original.description;
        let disjunctions = disjunctions.iter().map(|&id| self.copy_of(id)).collect();
        if !self.has_other_atoms(original) {
            return Description { terms: terms.clone(), disjunctions };
        }

        let atom = |hole: &Hole| self.filling.atoms[hole.atom_number];
        let terms = terms.with_atoms(original.holes.iter().map(|hole| (hole.cell, atom(hole))));
        let description = Description { terms, disjunctions };

        // An atom that is new, as a word's own stem is, will hardly come again.
        let has_new_atom = original.holes.iter().any(|hole| Some(atom(hole)) > self.newest_atom);
        if has_new_atom { description } else { self.pool.share(description) }
    }

    /// Whether filling in a description changes its terms.
    fn has_other_atoms(&self, original: &DescriptionTemplate) -> bool {
        let mut numbers = original.holes.iter().map(|hole| hole.atom_number);
        numbers.any(|number| self.template.atoms[number] != self.filling.atoms[number])
    }

    fn copy_of(&self, id: DisjunctionId) -> DisjunctionId {
        if id.is_exclusion() {
            return id;
        }
        self.copies[id.0 as usize - self.template.first_disjunction]
    }

    fn span(&self, place: Place) -> Span {
        match place {
            Place::Node(index) => self.filling.spans[index],
            Place::Clause(span) => span,
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::disjunction::Description;
    use crate::grammar::{Grammar, Loader, Step};

    fn with_places(grammar: &Grammar, description: &Description) -> String {
        let text = |span| grammar.sources.text(span);
        let mut all = format!("{:?}", description.terms);
        for id in description.disjunctions.iter().filter(|id| !id.is_exclusion()) {
            let disjunction = &grammar.disjunctions[id.0 as usize];
            all += &format!(" ({}", text(disjunction.span));
            for (index, each) in disjunction.disjuncts.iter().enumerate() {
                let inside = with_places(grammar, &each.description);
                all += &format!(
                    " / {} {} {inside}",
                    text(disjunction.span_of(index)),
                    each.log_preference
                );
            }
            all += ")";
        }
        all
    }

    /// Each entry's description with the text at its places, and the values of its features.
    fn entries(lexicon: &str) -> Vec<String> {
        let clauses = "agr({num: (sg | pl), per: not(1)}).  tagged(X, {tag: (X | none @ 2)}).";
        let grammar =
            Loader::of_text("w.lex", &format!("{lexicon}{clauses}")).load().grammar.unwrap();
        let described = grammar.code.iter().filter_map(|each| {
            let Step::Entry { description, .. } = &each.step else { return None };
            let uses = grammar.feature_uses.iter().filter(|it| each.span.contains(it.name_span));
            let uses: Vec<_> = uses.map(|it| (it.name, it.value())).collect();
            Some(format!("{} {uses:?}", with_places(&grammar, description)))
        });
        described.collect()
    }

    #[test]
    fn a_copy_has_the_terms_and_places_that_solving_gives() {
        let paradigms = [
            "n{f: (# | # @ 2), g: not(#), h: ({i: (# | #)} | {j: #})}",
            "n(#){N, f: #} :- (N.g = # | N.g = #, N.h = (# | #))",
            "n{N, stem: #} :- agr(N), tagged(#, N), (N.sem = # | N.sem = #)",
        ];
        let rng = &mut fastrand::Rng::with_seed(0);
        for paradigm in paradigms {
            let mut lines = vec![format!("w := {paradigm}.\n"); 40];
            for line in &mut lines {
                while line.contains('#') {
                    let atom = rng.choice(["a", "bb", "ccc", "dddd", "f", "n", "sg"]).unwrap();
                    *line = line.replacen('#', atom, 1);
                }
            }
            let alone: Vec<String> = lines.iter().flat_map(|line| entries(line)).collect();
            assert_eq!(alone.len(), lines.len());
            assert_eq!(entries(&lines.concat()), alone);
        }
    }
}
