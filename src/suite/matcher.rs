//! Whether a term from a parse has all that a term in a suite says.
//!
//! This is close to subsumption, but it is made for the writer of a test, and differs in three ways:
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
use crate::syntax::{Kind, Node, Structure};
use crate::term::{Heap, Operators, Symbol, Tag, Term, sym};

/// One comparison of a written term with a term on the heap. It binds nothing.
pub struct Matcher<'a> {
    heap: &'a mut Heap,
    operators: &'a Operators,
    /// The text that the written term was read from.
    text: &'a str,
    /// What each named variable of the written term has been paired with.
    pairs: FxHashMap<Symbol, Term>,
}

impl<'a> Matcher<'a> {
    pub fn new(heap: &'a mut Heap, operators: &'a Operators, text: &'a str) -> Matcher<'a> {
        Matcher { heap, operators, text, pairs: FxHashMap::default() }
    }

    pub fn matches(&mut self, written: &Node, term: Term) -> bool {
        let term = self.heap.dereference(term);
        match &written.kind {
            Kind::Variable(sym::ANONYMOUS) => true,
            Kind::Variable(name) => self.pair(*name, term),
            Kind::Structure(structure) => self.matches_structure(structure, term),
            _ if term.is(Tag::Structure) => self.matches_feature(written, term, sym::NAME),
            Kind::Compound(sym::LAMBDA, _) => self.matches_formula(written, term),
            Kind::Compound(name, arguments) => self.matches_compound(*name, arguments, term),
            Kind::Chain(operator, operands) => {
                let Some((last, others)) = operands.split_last() else { return false };
                let Some(rest) = self.match_operands(*operator, others, term) else { return false };
                self.matches(last, rest)
            }
            Kind::List(items, tail) => {
                let Some(rest) = self.match_operands(sym::CONS, items, term) else { return false };
                match tail {
                    Some(tail) => self.matches(tail, rest),
                    None => rest == Term::NIL,
                }
            }
            Kind::Path(..) => false,
            _ => {
                let constant = Slots::default().pattern(written).build(self.heap, &mut []);
                !term.is(Tag::Variable) && self.heap.unifiable(constant, term)
            }
        }
    }

    /// Pairs a named variable with an unbound variable or a structure, one to one. Returns whether
    /// that agrees with the pairs so far.
    fn pair(&mut self, name: Symbol, term: Term) -> bool {
        if !term.is(Tag::Variable) && !term.is(Tag::Structure) {
            return false;
        }
        if let Some(&paired) = self.pairs.get(&name) {
            return paired == term;
        }
        if self.pairs.values().any(|&paired| paired == term) {
            return false;
        }
        self.pairs.insert(name, term);
        true
    }

    fn matches_structure(&mut self, written: &Structure, term: Term) -> bool {
        if !term.is(Tag::Structure) {
            // `np{}` says no more than `np`.
            let Some(name) = &written.name else { return false };
            return written.features.is_empty() && self.matches(name, term);
        }

        if let Some(whole) = &written.whole
            && !self.matches(whole, term)
        {
            return false;
        }
        if let Some(name) = &written.name
            && !self.matches_feature(name, term, sym::NAME)
        {
            return false;
        }
        written.features.iter().all(|each| self.matches_feature(&each.value, term, each.name))
    }

    /// Whether `structure` has `feature`, with a value that matches.
    fn matches_feature(&mut self, written: &Node, structure: Term, feature: Symbol) -> bool {
        match self.heap.feature(structure, feature) {
            Some(value) => self.matches(written, value),
            None => false,
        }
    }

    /// Formulas are compared as texts, which is how NLTK's are compared too.
    fn matches_formula(&self, written: &Node, term: Term) -> bool {
        let range_byte = written.span.start_byte as usize..written.span.end_byte as usize;
        let formula = self.text.get(range_byte).and_then(nltk_form::without_angle_brackets);
        let Some(formula) = formula else { return false };
        same_lambda(formula.trim(), &nltk_form::write(self.heap, term, self.operators))
    }

    fn matches_compound(&mut self, name: Symbol, arguments: &[Node], term: Term) -> bool {
        let functor = Term::functor(name, arguments.len());
        if !term.is(Tag::Compound) || self.heap.functor(term) != functor {
            return false;
        }
        let mut arguments = arguments.iter().enumerate();
        arguments.all(|(index, argument)| self.matches(argument, self.heap.argument(term, index)))
    }

    /// Matches the first operands of a term that is nested to the right, such as `a | (b | c)` or a
    /// list, and gives what remains of it.
    fn match_operands(&mut self, operator: Symbol, written: &[Node], term: Term) -> Option<Term> {
        let mut rest = term;
        for node in written {
            let [operand, next] = self.heap.destructure(rest, operator)?;
            if !self.matches(node, operand) {
                return None;
            }
            rest = self.heap.dereference(next);
        }
        Some(rest)
    }
}
