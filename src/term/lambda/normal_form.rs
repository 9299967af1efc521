//! A lambda term in normal form as reduction lists it, and turning that list into a term.
//!
//! The list is in prefix order, and a bound variable is the depth of its binder, so nothing can be
//! captured. `\x.see(x)` is `Binder(x, depth 0), Operation($apply), Done(see), Bound(0)`. Two terms
//! are equal if their lists are, but for the names in the binders. In a term that is built, the
//! binders get those names back, with a number added where a name is taken.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Heap, Symbol, Tag, Term, sym};

/// One node of a normal form. The nodes of its operands follow it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// A term that is used as it is: a free name, a new name, or a shared normal form.
    Done(Term),
    /// A value from outside that is neither an atom nor a lambda term, or an unbound variable.
    Outside(Term),
    /// The variable of the binder that has this many binders above it.
    Bound { depth: usize },
    /// A lambda or a quantifier, with the name that its variable was written with.
    Binder { binder: Symbol, variable: Symbol, depth: usize },
    /// An application or a connective.
    Operation { name: Symbol, arity: usize },
}

impl Part {
    fn operand_count(self) -> usize {
        match self {
            Part::Binder { .. } => 1,
            Part::Operation { arity, .. } => arity,
            Part::Done(_) | Part::Outside(_) | Part::Bound { .. } => 0,
        }
    }
}

/// The first expression of a list, and the parts after it.
pub(super) fn skip(parts: &[Part]) -> (&[Part], &[Part]) {
    let mut length = 0;
    let mut missing = 1;
    while missing > 0 {
        missing = missing - 1 + parts[length].operand_count();
        length += 1;
    }
    parts.split_at(length)
}

/// The head of the first expression of a list, and the number of arguments that it is applied to.
pub(super) fn head_of(parts: &[Part]) -> (Part, usize) {
    let is_application = |part: &&Part| matches!(part, Part::Operation { name: sym::APPLY, .. });
    let count = parts.iter().take_while(is_application).count();
    (parts[count], count)
}

/// An expression that can be reduced no further.
pub struct NormalForm {
    pub parts: Vec<Part>,
    /// The total size of the earlier normal forms that it shares.
    pub shared_size: usize,
}

impl NormalForm {
    /// The function that gives `body` when it is applied to `arguments`, and that uses an argument
    /// wherever `body` has it as a name. Both are pieces of lists. It is `None` if `body` has a
    /// variable that is bound outside it, and that is no argument.
    pub(super) fn abstraction(arguments: &[&[Part]], body: &[Part]) -> Option<NormalForm> {
        let variable = Symbol::new("x");
        let binder = |depth| Part::Binder { binder: sym::FUNCTION, variable, depth };
        let mut parts: Vec<Part> = (0..arguments.len()).map(binder).collect();

        let depth_of = |part: &Part| match *part {
            Part::Binder { depth, .. } => Some(depth),
            _ => None,
        };
        let outer_binders = body.iter().find_map(depth_of).unwrap_or(usize::MAX);
        let moved = |depth: usize| Some(depth.checked_sub(outer_binders)? + arguments.len());
        for &part in body {
            let argument = arguments.iter().position(|&argument| argument == [part]);
            parts.push(match (part, argument) {
                (_, Some(depth)) => Part::Bound { depth },
                (Part::Bound { depth }, None) => Part::Bound { depth: moved(depth)? },
                (Part::Binder { binder, variable, depth }, None) => {
                    Part::Binder { binder, variable, depth: moved(depth)? }
                }
                _ => part,
            });
        }
        Some(NormalForm { parts, shared_size: 0 })
    }

    /// Gives all binders one name, so that equal normal forms build equal terms.
    pub(super) fn forget_names(&mut self) {
        for part in &mut self.parts {
            if let Part::Binder { variable, .. } = part {
                *variable = sym::BINDS;
            }
        }
    }

    /// Builds the expression.
    pub fn build(mut self, heap: &mut Heap) -> Term {
        name_binders(&mut self.parts);

        // Going backwards, the operands of each node are on the stack, with the first on top.
        let mut stack: Vec<Term> = Vec::new();
        for &part in self.parts.iter().rev() {
            match part {
                Part::Done(term) => stack.push(term),
                Part::Outside(term) => stack.push(heap.new_compound(sym::VALUE, &[term])),
                Part::Binder { binder, variable, .. } => {
                    stack.push(Term::atom(variable));
                    combine(heap, &mut stack, binder, 2);
                }
                Part::Operation { name, arity } => combine(heap, &mut stack, name, arity),
                Part::Bound { .. } => unreachable!("variables have been named"),
            }
        }
        stack[0]
    }
}

/// Replaces the top `arity` terms of the stack by the compound that has them as arguments.
fn combine(heap: &mut Heap, stack: &mut Vec<Term>, name: Symbol, arity: usize) {
    let first = stack.len() - arity;
    stack[first..].reverse();
    let compound = heap.new_compound(name, &stack[first..]);
    stack.truncate(first);
    stack.push(compound);
}

/// Gives each binder a name that no free name and no binder above it has, and replaces each bound
/// variable by the name of its binder.
fn name_binders(parts: &mut [Part]) {
    let mut taken = free_names(parts);
    // The names of the binders above the current part, by depth.
    let mut in_scope: Vec<Symbol> = Vec::new();
    // For each stem, such as `x`, the last number that has been added to it.
    let mut last_numbers = FxHashMap::<&str, usize>::default();

    for part in parts {
        match part {
            Part::Binder { variable, depth, .. } => {
                for name in in_scope.drain(*depth..) {
                    taken.remove(&name);
                }
                if let Some(unmarked) = variable.name().strip_prefix('?') {
                    *variable = Symbol::new(unmarked);
                }
                let stem = variable.name().trim_end_matches(|digit: char| digit.is_ascii_digit());
                while taken.contains(variable) {
                    let number = last_numbers.entry(stem).or_default();
                    *number += 1;
                    *variable = Symbol::new(&format!("{stem}{number}"));
                }
                taken.insert(*variable);
                in_scope.push(*variable);
            }
            Part::Bound { depth } => *part = Part::Done(Term::atom(in_scope[*depth])),
            Part::Done(_) | Part::Outside(_) | Part::Operation { .. } => {}
        }
    }
}

fn free_names(parts: &[Part]) -> FxHashSet<Symbol> {
    let names = parts.iter().filter_map(|part| match part {
        Part::Done(term) if term.is(Tag::Atom) => Some(term.symbol()),
        _ => None,
    });
    names.collect()
}
