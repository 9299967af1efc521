//! A term in a suite, and whether a term from a parse has all that it says.
//!
//! This is subsumption, with three exceptions that suit the writer of a test:
//!
//! | written | matches | because |
//! |---|---|---|
//! | `np` | `np{num: pl}` | a structure is known by its name |
//! | `<\x.p(x)>` | `<\y.p(y)>` | the names of bound variables do not count |
//! | `f(X, Y)` | `f(A, B)`, but not `f(a, b)` or `f(A, A)` | only `_` stands for anything |
//!
//! The last keeps a capital letter in a meaning from making a test pass by accident.

use rustc_hash::FxHashMap;

use super::nltk_form;
use crate::semantics::same_lambda;
use crate::syntax::expand::Slots;
use crate::syntax::{Kind, Node};
use crate::term::{
    Counterparts, Heap, Operators, Pattern, SubsumptionPolicy, Symbol, Tag, Term, subsumes, sym,
};
use crate::text::with_stack;

/// `{W, num: sg}` is kept as `'$whole'(W, {num: sg})`, since a term cannot name its own structure.
const WHOLE: &str = "$whole";

/// A written term, ready to be held against many parses.
pub struct Template {
    pattern: Pattern,
    /// The name of the variable in each of the pattern's slots.
    variable_names: Vec<Symbol>,
}

impl Template {
    /// Makes the template of a term that was read from `text`. It is `None` if the term can match
    /// nothing, as one with a path such as `X.num` cannot.
    pub fn new(mut written: Node, text: &str) -> Option<Template> {
        let mut can_match = true;
        written.walk_mut(&mut |node| match &mut node.kind {
            Kind::Path(..) => can_match = false,
            // A formula is kept as its text, since that is how NLTK's are compared too.
            Kind::Compound(sym::LAMBDA, arguments) => {
                let range_byte = node.span.start_byte as usize..node.span.end_byte as usize;
                match text.get(range_byte).and_then(nltk_form::without_angle_brackets) {
                    Some(formula) => {
                        let kind = Kind::Atom(Symbol::new(formula.trim()));
                        *arguments = vec![Node { span: node.span, kind }];
                    }
                    None => can_match = false,
                }
            }
            Kind::Structure(structure) => {
                if let Some(whole) = structure.whole.take() {
                    node.kind = Kind::Compound(Symbol::new(WHOLE), vec![whole, node.clone()]);
                }
            }
            _ => {}
        });
        if !can_match {
            return None;
        }

        let mut slots = Slots::default();
        let pattern = slots.pattern(&written);
        Some(Template { pattern, variable_names: slots.names })
    }

    /// Whether `found` has all that the template says. Nothing is bound.
    pub fn matches(&self, heap: &mut Heap, found: Term, operators: &Operators) -> bool {
        let mut variables = vec![Term::UNSET; self.variable_names.len()];
        let written = self.pattern.build(heap, &mut variables);

        let mut policy = Exceptions { operators, partners: FxHashMap::default() };
        for (&name, variable) in self.variable_names.iter().zip(variables) {
            if name != sym::ANONYMOUS {
                policy.partners.insert(variable, None);
            }
        }
        subsumes(heap, written, found, &mut policy)
    }
}

/// The exceptions to subsumption, during one match.
struct Exceptions<'a> {
    operators: &'a Operators,
    /// Each named variable of the template, with what it has been paired with so far.
    partners: FxHashMap<Term, Option<Term>>,
}

impl SubsumptionPolicy for Exceptions<'_> {
    fn decide(&mut self, heap: &mut Heap, parts: Counterparts) -> Option<bool> {
        let Counterparts { general: written, specific: found, .. } = parts;
        if written.is(Tag::Variable) {
            return Some(self.pair(written, found));
        }
        if let Some([whole, structure]) = heap.destructure(written, Symbol::new(WHOLE)) {
            let whole_fits = !found.is(Tag::Structure) || subsumes(heap, whole, found, self);
            return Some(whole_fits && subsumes(heap, structure, found, self));
        }

        // A tree has names of its own for the `|` and the `not` of what is still open.
        let is_choice = heap.destructure::<2>(written, sym::BAR).is_some()
            && heap.destructure::<2>(found, sym::OPEN).is_some();
        let is_exclusion = heap.destructure::<1>(written, sym::NOT).is_some()
            && heap.destructure::<1>(found, sym::EXCLUDE).is_some();
        if is_choice || is_exclusion {
            let pairs: Vec<(Term, Term)> = heap.parts(written).zip(heap.parts(found)).collect();
            return Some(
                pairs
                    .into_iter()
                    .all(|(ours, theirs)| with_stack(|| subsumes(heap, ours, theirs, self))),
            );
        }

        match (written.tag(), found.tag()) {
            (Tag::Structure, Tag::Structure) => None,
            // `np{}` says no more than `np`.
            (Tag::Structure, _) => {
                let has_only_name = heap.features(written).len() == 1;
                let name = heap.feature(written, sym::NAME).filter(|_| has_only_name);
                Some(name.is_some_and(|name| subsumes(heap, name, found, self)))
            }
            (_, Tag::Structure) => {
                let name = heap.feature(found, sym::NAME);
                Some(name.is_some_and(|name| subsumes(heap, written, name, self)))
            }
            _ => {
                let [formula] = heap.destructure(written, sym::LAMBDA)?;
                let found = nltk_form::write(heap, found, self.operators);
                Some(same_lambda(formula.symbol().name(), &found))
            }
        }
    }
}

impl Exceptions<'_> {
    /// Pairs a named variable with an unbound variable or a structure, one to one. Returns whether
    /// that agrees with the pairs so far.
    fn pair(&mut self, variable: Term, found: Term) -> bool {
        match self.partners.get(&variable) {
            None => true, // It is `_`.
            Some(&Some(partner)) => partner == found,
            Some(None) => {
                let is_open = found.is(Tag::Variable) || found.is(Tag::Structure);
                let is_taken = self.partners.values().any(|&partner| partner == Some(found));
                self.partners.insert(variable, Some(found));
                is_open && !is_taken
            }
        }
    }
}
