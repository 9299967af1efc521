//! Beta reduction to normal form, in normal order, by Krivine's machine carried on under binders
//! (as in Crégut's KN). Substitution is by environments, so nothing can be captured; binders get
//! their names back afterwards, with a number added where a name is taken.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::notation::lambda::write::{Shape, heap_shape};
use crate::term::{Heap, Symbol, Tag, Term, sym};
use crate::text::Diagnostic;

/// The most steps that one reduction may take.
const MAX_STEPS: usize = 10_000_000;
/// The most parts that one result may have.
pub const MAX_SIZE: usize = 1_000_000;

/// An index into the machine's bindings: the innermost one in scope.
type Scope = Option<u32>;

#[derive(Clone, Copy)]
enum Value {
    Closure(Term, Scope),
    /// The variable of the result's binder at this depth.
    Bound(usize),
}

/// A part of the result, which is listed in prefix order.
#[derive(Clone, Copy)]
enum Part {
    Done(Term),
    Bound(usize),
    Binder { binder: Symbol, variable: Symbol, depth: usize },
    Operation(Symbol, usize),
}

struct Machine<'a> {
    heap: &'a Heap,
    normal: &'a FxHashMap<Term, usize>,
    bindings: Vec<(Symbol, Value, Scope)>,
    /// What is still to be normalised, each with the number of binders above it.
    todo: Vec<(Value, usize)>,
    parts: Vec<Part>,
    steps: usize,
    size: usize,
}

/// A normal form, with the number of its parts and the number of those that are newly built.
pub struct Reduced {
    pub expression: Term,
    pub size: usize,
    pub built: usize,
}

/// `normal` gives the sizes of expressions that are in normal form already.
pub fn reduce(
    heap: &mut Heap,
    expression: Term,
    normal: &FxHashMap<Term, usize>,
) -> Result<Reduced, Diagnostic> {
    let todo = vec![(Value::Closure(expression, None), 0)];
    let mut machine =
        Machine { heap, normal, bindings: Vec::new(), todo, parts: Vec::new(), steps: 0, size: 0 };
    while let Some((value, depth)) = machine.todo.pop() {
        machine.head_normalise(value, depth)?;
    }
    let Machine { mut parts, size, .. } = machine;
    name_binders(&mut parts);
    Ok(Reduced { expression: build(heap, &parts), size: size + parts.len(), built: parts.len() })
}

impl Machine<'_> {
    fn bind(&mut self, variable: Symbol, value: Value, scope: Scope) -> Scope {
        self.bindings.push((variable, value, scope));
        Some(self.bindings.len() as u32 - 1)
    }

    /// A variable is looked up at once, so that no chains of them form.
    fn close(&mut self, term: Term, scope: Scope) -> Value {
        let term = self.heap.dereference(term);
        if !term.is(Tag::Atom) {
            return Value::Closure(term, scope);
        }
        let mut at = scope;
        while let Some(index) = at {
            let (variable, value, outer) = self.bindings[index as usize];
            if variable == term.symbol() {
                return value;
            }
            self.steps += 1;
            at = outer;
        }
        Value::Closure(term, None)
    }

    fn check_limits(&self) -> Result<(), Diagnostic> {
        let message = if self.steps > MAX_STEPS {
            format!("a lambda term is not reduced after {MAX_STEPS} steps")
        } else if self.size + self.parts.len() + self.todo.len() > MAX_SIZE {
            format!("a lambda term grows to more than {MAX_SIZE} parts")
        } else {
            return Ok(());
        };
        Err(Diagnostic::limit(message)
            .hint("look for a function that is applied to itself, or that copies its argument"))
    }

    /// Reduces until the head is no redex, lists it, and leaves its operands to do.
    fn head_normalise(&mut self, mut value: Value, depth: usize) -> Result<(), Diagnostic> {
        let mut arguments = smallvec::SmallVec::<[Value; 8]>::new();
        let (head, operands) = loop {
            self.steps += 1;
            self.check_limits()?;
            let (term, scope) = match value {
                Value::Bound(depth) => break (Part::Bound(depth), [None, None]),
                Value::Closure(term, scope) => (self.heap.dereference(term), scope),
            };
            if let Some([outside]) = self.heap.destructure(term, sym::VALUE) {
                let outside = self.heap.dereference(outside);
                let Some([inner]) = self.heap.destructure(outside, sym::LAMBDA) else {
                    break (
                        Part::Done(if outside.is(Tag::Atom) { outside } else { term }),
                        [None, None],
                    );
                };
                // Under no binder and applied to nothing, a normal form can be shared as it is.
                if let Some(size) =
                    self.normal.get(&inner).filter(|_| depth == 0 && arguments.is_empty())
                {
                    self.size += size;
                    break (Part::Done(inner), [None, None]);
                }
                value = Value::Closure(inner, None);
                continue;
            }
            match heap_shape(self.heap, term) {
                Shape::Leaf => break (Part::Done(term), [None, None]),
                Shape::Apply(function, argument) => {
                    arguments.push(self.close(argument, scope));
                    value = self.close(function, scope);
                }
                Shape::Binder(binder, variable, body) => {
                    let argument = if binder == sym::FUNCTION { arguments.pop() } else { None };
                    let scope = self.bind(variable, argument.unwrap_or(Value::Bound(depth)), scope);
                    value = self.close(body, scope);
                    if argument.is_none() {
                        break (
                            Part::Binder { binder, variable, depth },
                            [Some((value, depth + 1)), None],
                        );
                    }
                }
                Shape::Negated(operand) => {
                    break (
                        Part::Operation(sym::NEGATED, 1),
                        [Some((self.close(operand, scope), depth)), None],
                    );
                }
                Shape::Binary(name, left, right) => {
                    break (
                        Part::Operation(name, 2),
                        [right, left].map(|side| Some((self.close(side, scope), depth))),
                    );
                }
            }
        };
        self.parts.extend(arguments.iter().map(|_| Part::Operation(sym::APPLY, 2)));
        self.parts.push(head);
        self.todo.extend(arguments.into_iter().map(|argument| (argument, depth)));
        self.todo.extend(operands.into_iter().flatten());
        self.check_limits()
    }
}

/// Gives each binder a name that no free name and no binder above it has.
fn name_binders(parts: &mut [Part]) {
    let free = parts.iter().filter_map(|part| match part {
        Part::Done(term) if term.is(Tag::Atom) => Some(term.symbol()),
        _ => None,
    });
    let mut taken: FxHashSet<Symbol> = free.collect();
    let (mut above, mut numbers) = (Vec::new(), FxHashMap::<&str, usize>::default());
    for part in parts {
        match part {
            Part::Binder { variable, depth, .. } => {
                for name in above.drain(*depth..) {
                    taken.remove(&name);
                }
                let stem = variable.name().trim_end_matches(|digit: char| digit.is_ascii_digit());
                while !taken.insert(*variable) {
                    let number = numbers.entry(stem).or_default();
                    *number += 1;
                    *variable = Symbol::new(&format!("{stem}{number}"));
                }
                above.push(*variable);
            }
            Part::Bound(depth) => *part = Part::Done(Term::atom(above[*depth])),
            _ => {}
        }
    }
}

fn build(heap: &mut Heap, parts: &[Part]) -> Term {
    let mut built: Vec<Term> = Vec::new();
    for &part in parts.iter().rev() {
        let (name, arity) = match part {
            Part::Done(term) => {
                built.push(term);
                continue;
            }
            Part::Binder { binder, variable, .. } => {
                built.push(Term::atom(variable));
                (binder, 2)
            }
            Part::Operation(name, arity) => (name, arity),
            Part::Bound(_) => unreachable!("variables have been named"),
        };
        let first = built.len() - arity;
        built[first..].reverse();
        let term = heap.new_compound(name, &built[first..]);
        built.truncate(first);
        built.push(term);
    }
    built[0]
}
