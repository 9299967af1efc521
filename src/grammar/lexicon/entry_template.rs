//! The solutions for one occurrence of a paradigm, made ready to take another's atoms and places.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::disjunction::{Description, Disjunct, Disjunction, DisjunctionId};
use crate::grammar::compile::describe::Describer;
use crate::grammar::load::features::FeatureUse;
use crate::term::{Symbol, Tag, Term};
use crate::text::{Offset, Span};

/// One description for each solution.
pub type Solutions = SmallVec<[Description; 1]>;

/// What tells one occurrence from another.
#[derive(Clone, Default)]
pub struct Filling {
    pub atoms: Vec<Symbol>,
    /// Of its nodes.
    pub spans: Vec<Span>,
    /// The last to be interned of the atoms that were filled in before.
    newest: Option<Symbol>,
}

#[derive(Clone, Copy)]
enum Place {
    Node(usize),
    /// Outside the entry, in a template.
    Foreign(Span),
}

struct Blank {
    description: Description,
    /// The cells that hold the occurrence's atoms, each with the atom's number.
    atoms: Box<[(usize, usize)]>,
}

struct BlankDisjunction {
    place: Place,
    shape: DisjunctionId,
    /// Each with its log preference.
    disjuncts: Box<[(Place, f64, Blank)]>,
}

pub struct Mould {
    /// Of the first occurrence.
    atoms: Vec<Symbol>,
    first_disjunction: usize,
    /// Each comes after those that are nested in it.
    disjunctions: Box<[BlankDisjunction]>,
    solutions: Box<[Blank]>,
    /// The values that a body gives to features, with the number of each that is one of the atoms.
    uses: Box<[(Symbol, Term, Option<usize>)]>,
}

impl Mould {
    /// `disjunctions` were made for the occurrence, and are numbered from `first_disjunction`. `entry` is given if
    /// some may be written outside it.
    pub fn new(
        Filling { atoms, spans, .. }: Filling,
        entry: Option<Span>,
        (first_disjunction, disjunctions): (usize, &[Disjunction]),
        solutions: Solutions,
        uses: &[FeatureUse],
    ) -> Mould {
        let number = |name: Symbol| atoms.iter().position(|&known| known == name);
        let blank = |description: &Description| Blank {
            description: description.clone(),
            atoms: description
                .terms
                .atoms()
                .filter_map(|(at, it)| Some((at, number(it)?)))
                .collect(),
        };
        let nodes: FxHashMap<Span, usize> = spans.iter().copied().zip(0..).collect();
        let place = |span: Span| match nodes.get(&span) {
            Some(&index) => Place::Node(index),
            None if entry.is_some_and(|entry| !entry.contains(span)) => Place::Foreign(span),
            None => Place::Node(spans.iter().rposition(|node| node.contains(span)).unwrap_or(0)),
        };
        let disjunction = |disjunction: &Disjunction| {
            let disjunct = |it: &Disjunct| {
                (place(it.offset.from(disjunction.span)), it.log_preference, blank(&it.description))
            };
            let disjuncts = disjunction.disjuncts.iter().map(disjunct).collect();
            BlankDisjunction { place: place(disjunction.span), shape: disjunction.shape, disjuncts }
        };
        let used = |used: &FeatureUse| {
            let value = used.value()?;
            Some((used.name, value, value.is(Tag::Atom).then(|| number(value.symbol())).flatten()))
        };
        Mould {
            first_disjunction,
            disjunctions: disjunctions.iter().map(disjunction).collect(),
            solutions: solutions.iter().map(blank).collect(),
            uses: uses.iter().filter_map(used).collect(),
            atoms,
        }
    }

    /// The values that the body of the entry at `span` gives to features.
    pub fn uses(&self, filling: &Filling, span: Span) -> impl Iterator<Item = FeatureUse> {
        self.uses.iter().map(move |&(name, value, number)| {
            let value = number.map_or(value, |number| Term::atom(filling.atoms[number]));
            FeatureUse::new(name, span, Some((value, span)))
        })
    }

    /// The solutions for another occurrence, whose disjunctions are added to `disjunctions`.
    pub fn cast(
        &self,
        filling: &mut Filling,
        describer: &mut Describer,
        disjunctions: &mut Vec<Disjunction>,
    ) -> Solutions {
        let placed = |place| match place {
            Place::Node(index) => filling.spans[index],
            Place::Foreign(span) => span,
        };
        let mut copies = SmallVec::<[DisjunctionId; 16]>::new();
        let mut disjuncts = std::mem::take(&mut describer.spare);
        for (id, old) in (self.first_disjunction..).zip(&self.disjunctions) {
            let blanks = || old.disjuncts.iter().map(|disjunct| &disjunct.2);
            let nested = || blanks().flat_map(|blank| &blank.description.disjunctions);
            let says_the_same = !blanks().any(|blank| self.changes(blank, filling))
                && nested().all(|&disjunction| {
                    disjunction.shape(disjunctions)
                        == self.copy_of(disjunction, &copies).shape(disjunctions)
                });
            // What a template says of every entry is kept once.
            if says_the_same
                && matches!(old.place, Place::Foreign(_))
                && nested().all(|&disjunction| disjunction == self.copy_of(disjunction, &copies))
            {
                copies.push(DisjunctionId(id as u32));
                continue;
            }
            let span = placed(old.place);
            let disjunct = |(place, log_preference, blank): &(Place, f64, Blank)| Disjunct {
                offset: Offset::of(placed(*place), span),
                log_preference: *log_preference,
                description: self.filled(blank, filling, &copies, describer),
                implies: Box::default(),
            };
            disjuncts.extend(old.disjuncts.iter().map(disjunct));
            let shape = says_the_same.then_some(old.shape);
            copies.push(describer.add_disjunction(disjunctions, span, shape, &mut disjuncts));
        }
        describer.spare = disjuncts;
        let mut solutions = Solutions::new();
        for blank in &self.solutions {
            solutions.push(self.filled(blank, filling, &copies, describer));
        }
        filling.newest = filling.newest.max(filling.atoms.iter().copied().max());
        solutions
    }

    fn copy_of(&self, disjunction: DisjunctionId, copies: &[DisjunctionId]) -> DisjunctionId {
        if disjunction == DisjunctionId::EXCLUSION {
            disjunction
        } else {
            copies[disjunction.0 as usize - self.first_disjunction]
        }
    }

    fn changes(&self, blank: &Blank, filling: &Filling) -> bool {
        blank.atoms.iter().any(|&(_, number)| self.atoms[number] != filling.atoms[number])
    }

    #[inline]
    fn filled(
        &self,
        blank: &Blank,
        filling: &Filling,
        copies: &[DisjunctionId],
        describer: &mut Describer,
    ) -> Description {
        let Description { terms, disjunctions } = &blank.description;
        let disjunctions = match disjunctions.is_empty() {
            true => Box::default(),
            false => {
                disjunctions.iter().map(|&disjunction| self.copy_of(disjunction, copies)).collect()
            }
        };
        if !self.changes(blank, filling) {
            return Description { terms: terms.clone(), disjunctions };
        }
        let atoms = || blank.atoms.iter().map(|&(at, number)| (at, filling.atoms[number]));
        let description = Description { terms: terms.with_atoms(atoms()), disjunctions };
        // An atom that is new, as a word's own stem is, will hardly come again.
        match atoms().any(|(_, atom)| Some(atom) > filling.newest) {
            true => description,
            false => describer.share(description),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::disjunction::{Description, DisjunctionId};
    use crate::grammar::{Grammar, Loader, Step};

    fn with_places(grammar: &Grammar, description: &Description) -> String {
        let text = |span| grammar.sources.text(span);
        let mut all = format!("{:?}", description.terms);
        for id in description.disjunctions.iter().filter(|&&id| id != DisjunctionId::EXCLUSION) {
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
        let outlines = [
            "n{f: (# | # @ 2), g: not(#), h: ({i: (# | #)} | {j: #})}",
            "n(#){N, f: #} :- (N.g = # | N.g = #, N.h = (# | #))",
            "n{N, stem: #} :- agr(N), tagged(#, N), (N.sem = # | N.sem = #)",
        ];
        let rng = &mut fastrand::Rng::with_seed(0);
        for outline in outlines {
            let mut lines = vec![format!("w := {outline}.\n"); 40];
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
