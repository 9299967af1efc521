//! Unifying lambda terms, up to reduction and the names of bound variables.
//!
//! Both terms are reduced, and their normal forms are walked side by side. A variable of the
//! grammar that is still unbound stands for a whole subexpression, so `<see(?X,kim)>` unifies with
//! `<see(lee,kim)>` and `X` becomes `<lee>`. Each such binding can make new redexes, so the terms
//! are then reduced again.
//!
//! Where an unbound variable is applied, as in `<?V(kim)>` against `<see(kim,kim)>`, the equation
//! can have several solutions, and in general they cannot be listed (Huet, 1973). Such a place is
//! left until nothing else can bind the variable. It then gets the function that abstracts over
//! each occurrence of its arguments, here `<\x.see(x,x)>`. If the arguments are distinct bound
//! variables, that is the only solution (Miller, 1991).

use super::normal_form::{head_of, skip};
use super::{Irreducible, NormalForm, NormalSizes, Part, normal_form};
use crate::term::{Heap, Tag, Term, sym};
use crate::text::with_stack;

/// Terms that take more steps than this to match as they are written are reduced instead. Shared
/// parts can make them look exponentially large.
const MAX_LITERAL_STEPS: usize = 1_000_000;

/// Whether unification can identify two names that are new at each use of their rules.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum FreshNames {
    /// It can, since one term may be a copy of the other.
    #[default]
    MayBeCopies,
    /// It cannot, since the terms come from different uses of rules.
    Distinct,
}

/// An unbound variable with its arguments, at some position of a normal form.
struct Flexible<'a> {
    variable: Term,
    arguments: Vec<&'a [Part]>,
}

/// What a walk over two normal forms has found.
enum Comparison {
    Equal,
    Different,
    /// They agree if this variable is bound to this expression, and perhaps others too.
    Needs {
        variable: Term,
        value: NormalForm,
    },
}

impl Heap {
    /// Unifies two dereferenced lambda terms, in neither of which there is a cycle.
    #[cold]
    pub(in crate::term) fn unify_lambdas(&mut self, left: Term, right: Term) -> bool {
        if self.irreducible.is_some() {
            return false;
        }
        let result = with_stack(|| {
            let snapshot = self.snapshot();
            if self.unify_as_written(left, right) {
                return Ok(true);
            }
            self.rollback(snapshot);
            self.unify_reduced(self.argument(left, 0), self.argument(right, 0))
        });
        result.unwrap_or_else(|reason| {
            self.irreducible = Some(reason);
            false
        })
    }

    /// Unifies two terms as if they were ordinary compounds. This is what binds the variables of a
    /// term to the values that a copy of it has been given.
    fn unify_as_written(&mut self, left: Term, right: Term) -> bool {
        let mut pairs = vec![(left, right)];
        for _ in 0..MAX_LITERAL_STEPS {
            let Some((left, right)) = pairs.pop() else { return true };
            let left = self.dereference(left);
            let right = self.dereference(right);
            if left == right {
                continue;
            }

            let holds = if !left.is(Tag::Compound) || !right.is(Tag::Compound) {
                self.unify(left, right)
            } else if self.functor(left).name() == sym::FRESH {
                self.unify_fresh_names(left, right)
            } else {
                let ours = self.arguments(left).iter().copied();
                pairs.extend(ours.zip(self.arguments(right).iter().copied()));
                self.functor(left) == self.functor(right)
            };
            if !holds {
                return false;
            }
        }
        false
    }

    /// Unifies a `'$fresh'` term with another dereferenced term.
    fn unify_fresh_names(&mut self, fresh: Term, other: Term) -> bool {
        if self.fresh_names == FreshNames::MayBeCopies {
            return self.unify(fresh, other);
        }
        let variable_of = |name| self.dereference(self.argument(name, 0));
        other.is(Tag::Compound)
            && self.functor(fresh) == self.functor(other)
            && variable_of(fresh) == variable_of(other)
    }

    fn unify_reduced(&mut self, left: Term, right: Term) -> Result<bool, Irreducible> {
        let nothing_shared = NormalSizes::default();
        loop {
            let ours = normal_form(self, left, &nothing_shared)?;
            let theirs = normal_form(self, right, &nothing_shared)?;
            let (variable, value) = match self.compare_forms(&ours.parts, &theirs.parts) {
                Comparison::Equal => return Ok(true),
                Comparison::Different => return Ok(false),
                Comparison::Needs { variable, value } => (variable, value),
            };

            let value = match value.parts[..] {
                [Part::Outside(term)] => term,
                _ => {
                    let expression = value.build(self);
                    self.new_compound(sym::LAMBDA, &[expression])
                }
            };
            if !self.unify(variable, value) {
                return Ok(false);
            }
        }
    }

    /// Walks two normal forms side by side, and unifies the ordinary terms in them.
    fn compare_forms(&mut self, mut ours: &[Part], mut theirs: &[Part]) -> Comparison {
        let mut guess = Comparison::Equal;
        while let ([one, our_rest @ ..], [other, their_rest @ ..]) = (ours, theirs) {
            let sides = match (self.flexible(ours), self.flexible(theirs)) {
                (Some(one), Some(other)) if one.variable == other.variable => None,
                (Some(one), Some(other)) if other.arguments.len() < one.arguments.len() => {
                    Some((other, ours))
                }
                (Some(one), _) => Some((one, theirs)),
                (None, other) => other.map(|other| (other, ours)),
            };
            let Some((Flexible { variable, arguments }, rigid)) = sides else {
                if !self.unify_parts(*one, *other) {
                    return Comparison::Different;
                }
                (ours, theirs) = (our_rest, their_rest);
                continue;
            };

            let solution = match NormalForm::abstraction(&arguments, skip(rigid).0) {
                Some(value) => Comparison::Needs { variable, value },
                None => Comparison::Different,
            };
            if arguments.is_empty() {
                return solution;
            }
            if !matches!(guess, Comparison::Needs { .. }) {
                guess = solution;
            }
            (ours, theirs) = (skip(ours).1, skip(theirs).1);
        }
        guess
    }

    /// The expression that `parts` begin with, if its head is an unbound variable.
    fn flexible<'a>(&self, parts: &'a [Part]) -> Option<Flexible<'a>> {
        let (Part::Outside(head), count) = head_of(parts) else { return None };
        let variable = self.dereference(head);
        if !variable.is(Tag::Variable) {
            return None;
        }

        let mut arguments = Vec::new();
        let mut rest = &parts[count + 1..];
        for _ in 0..count {
            let (argument, after) = skip(rest);
            arguments.push(argument);
            rest = after;
        }
        Some(Flexible { variable, arguments })
    }

    fn unify_parts(&mut self, one: Part, other: Part) -> bool {
        match (one, other) {
            (Part::Binder { binder, .. }, Part::Binder { binder: other, .. }) => binder == other,
            (Part::Done(one), Part::Done(other))
                if one.is(Tag::Compound) && self.functor(one).name() == sym::FRESH =>
            {
                self.unify_fresh_names(one, other)
            }
            (Part::Done(one) | Part::Outside(one), Part::Done(other) | Part::Outside(other)) => {
                self.unify(one, other)
            }
            _ => one == other,
        }
    }
}
