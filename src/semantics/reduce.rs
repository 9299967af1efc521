//! Beta reduction to normal form, in normal order, by Krivine's machine carried on under binders
//! (as in Crégut's KN).
//!
//! The machine never substitutes. A value is a *closure*: a term with the scope in which to look
//! its names up. For `(\x.bark(x))(john)` it puts `john` on a stack of arguments, lets `\x` take it
//! into the scope, and goes on with `bark(x)`. When the head can be reduced no further, it is added
//! to the result, and each of its operands is reduced in turn. Nothing recurses.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::normal_form::{self, Part};
use crate::syntax::notation::lambda::{Shape, heap_shape};
use crate::term::{Heap, Symbol, Tag, Term, sym};
use crate::text::Diagnostic;

/// The most moves that the machine may make for one term.
const MAX_MOVES: usize = 10_000_000;
/// The most parts that one result may have.
const MAX_SIZE: usize = 1_000_000;

/// The result of a reduction.
pub(super) struct Reduced {
    pub expression: Term,
    /// The number of its parts.
    pub size: usize,
    /// How many of those are newly built, and not shared with an earlier normal form.
    pub built: usize,
}

/// Reduces an expression. `normal_sizes` has the expressions that are known to be in normal form
/// already, each with its size.
pub(super) fn reduce(
    heap: &mut Heap,
    expression: Term,
    normal_sizes: &FxHashMap<Term, usize>,
) -> Result<Reduced, Diagnostic> {
    let whole = Task { value: Value::Closure(expression, Scope::EMPTY), depth: 0 };
    let mut machine = Machine {
        heap,
        normal_sizes,
        bindings: Vec::new(),
        todo: vec![whole],
        parts: Vec::new(),
        shared_size: 0,
        moves: 0,
    };
    while let Some(task) = machine.todo.pop() {
        machine.normalise_head(task)?;
    }

    let Machine { parts, shared_size, .. } = machine;
    let built = parts.len();
    Ok(Reduced { expression: normal_form::build(heap, parts), size: shared_size + built, built })
}

/// The names that are bound, as the index of the innermost [`Binding`].
#[derive(Clone, Copy)]
struct Scope(Option<u32>);

impl Scope {
    const EMPTY: Scope = Scope(None);
}

#[derive(Clone, Copy)]
struct Binding {
    variable: Symbol,
    value: Value,
    outer: Scope,
}

#[derive(Clone, Copy)]
enum Value {
    Closure(Term, Scope),
    /// The variable of a binder that stays in the result, under this many others.
    Bound {
        depth: usize,
    },
}

/// A value that is still to be normalised.
#[derive(Clone, Copy)]
struct Task {
    value: Value,
    /// The number of binders above it in the result.
    depth: usize,
}

/// The arguments that a value is applied to, with the first on top.
type Arguments = SmallVec<[Value; 8]>;

/// What one move of the machine leads to.
enum Outcome {
    /// The head is now this value.
    Continue(Value),
    /// The head can be reduced no further. It has up to two operands of its own.
    Stuck { head: Part, first: Option<Task>, second: Option<Task> },
}

impl Outcome {
    fn leaf(head: Part) -> Outcome {
        Outcome::Stuck { head, first: None, second: None }
    }
}

struct Machine<'a> {
    heap: &'a Heap,
    normal_sizes: &'a FxHashMap<Term, usize>,
    bindings: Vec<Binding>,
    /// What is still to be normalised, with the next part of the result on top.
    todo: Vec<Task>,
    /// The result so far.
    parts: Vec<Part>,
    /// The total size of the normal forms that the result shares.
    shared_size: usize,
    moves: usize,
}

impl Machine<'_> {
    /// Reduces until the head is no redex, adds it to the result, and leaves its operands to do.
    fn normalise_head(&mut self, Task { mut value, depth }: Task) -> Result<(), Diagnostic> {
        let mut arguments = Arguments::new();
        loop {
            self.moves += 1;
            self.check_limits()?;
            match self.make_move(value, &mut arguments, depth) {
                Outcome::Continue(next) => value = next,
                Outcome::Stuck { head, first, second } => {
                    for value in arguments {
                        self.parts.push(Part::Operation { name: sym::APPLY, arity: 2 });
                        self.todo.push(Task { value, depth });
                    }
                    self.parts.push(head);
                    self.todo.extend(second);
                    self.todo.extend(first);
                    return self.check_limits();
                }
            }
        }
    }

    fn make_move(&mut self, head: Value, arguments: &mut Arguments, depth: usize) -> Outcome {
        let (term, scope) = match head {
            Value::Closure(term, scope) => (self.heap.dereference(term), scope),
            Value::Bound { depth } => return Outcome::leaf(Part::Bound { depth }),
        };
        if let Some([outside]) = self.heap.destructure(term, sym::VALUE) {
            return self.enter_outside_value(term, outside, arguments, depth);
        }

        match heap_shape(self.heap, term) {
            Shape::Leaf => Outcome::leaf(Part::Done(term)),
            Shape::Apply(function, argument) => {
                arguments.push(self.close(argument, scope));
                Outcome::Continue(self.close(function, scope))
            }
            Shape::Binder(binder, variable, body) => {
                if binder == sym::FUNCTION
                    && let Some(argument) = arguments.pop()
                {
                    let scope = self.bind(variable, argument, scope);
                    return Outcome::Continue(self.close(body, scope));
                }
                let scope = self.bind(variable, Value::Bound { depth }, scope);
                let body = Task { value: self.close(body, scope), depth: depth + 1 };
                let head = Part::Binder { binder, variable, depth };
                Outcome::Stuck { head, first: Some(body), second: None }
            }
            Shape::Negated(operand) => {
                let operand = Task { value: self.close(operand, scope), depth };
                let head = Part::Operation { name: sym::NEGATED, arity: 1 };
                Outcome::Stuck { head, first: Some(operand), second: None }
            }
            Shape::Binary(name, left, right) => {
                let left = Task { value: self.close(left, scope), depth };
                let right = Task { value: self.close(right, scope), depth };
                let head = Part::Operation { name, arity: 2 };
                Outcome::Stuck { head, first: Some(left), second: Some(right) }
            }
        }
    }

    /// The move for `?X` in a lambda term. `wrapper` is `'$value'(X)`, and `outside` is what the
    /// grammar has bound `X` to. The names in it are not in the scope of the binders around it.
    fn enter_outside_value(
        &mut self,
        wrapper: Term,
        outside: Term,
        arguments: &Arguments,
        depth: usize,
    ) -> Outcome {
        let outside = self.heap.dereference(outside);
        let Some([expression]) = self.heap.destructure(outside, sym::LAMBDA) else {
            return Outcome::leaf(Part::Done(if outside.is(Tag::Atom) {
                outside
            } else {
                wrapper
            }));
        };

        // Under no binder and applied to nothing, a normal form can be shared as it is.
        if depth == 0
            && arguments.is_empty()
            && let Some(size) = self.normal_sizes.get(&expression)
        {
            self.shared_size += size;
            return Outcome::leaf(Part::Done(expression));
        }
        Outcome::Continue(Value::Closure(expression, Scope::EMPTY))
    }

    /// The scope `outer` with one more binding.
    fn bind(&mut self, variable: Symbol, value: Value, outer: Scope) -> Scope {
        let index = self.bindings.len() as u32;
        self.bindings.push(Binding { variable, value, outer });
        Scope(Some(index))
    }

    /// The value of a term in a scope. A name is looked up at once, so that no chains of names
    /// form.
    fn close(&mut self, term: Term, mut scope: Scope) -> Value {
        let term = self.heap.dereference(term);
        if !term.is(Tag::Atom) {
            return Value::Closure(term, scope);
        }
        while let Scope(Some(index)) = scope {
            let binding = self.bindings[index as usize];
            if binding.variable == term.symbol() {
                return binding.value;
            }
            self.moves += 1;
            scope = binding.outer;
        }
        Value::Closure(term, Scope::EMPTY)
    }

    fn check_limits(&self) -> Result<(), Diagnostic> {
        let message = if self.moves > MAX_MOVES {
            format!("a lambda term is not reduced after {MAX_MOVES} steps")
        } else if self.shared_size + self.parts.len() + self.todo.len() > MAX_SIZE {
            format!("a lambda term grows to more than {MAX_SIZE} parts")
        } else {
            return Ok(());
        };
        Err(Diagnostic::limit(message)
            .hint("look for a function that is applied to itself, or that copies its argument"))
    }
}
