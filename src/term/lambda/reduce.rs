//! Beta reduction to normal form, in normal order, by Krivine's machine carried on under binders
//! (as in Crégut's KN).
//!
//! The machine never substitutes. A value is a *closure*: a term with the scope in which to look
//! its names up. For `(\x.bark(x))(john)` it puts `john` on a stack of arguments, lets `\x` take it
//! into the scope, and goes on with `bark(x)`. When the head can be reduced no further, it is added
//! to the result, and each of its operands is reduced in turn. Nothing recurses.
//!
//! The names in a value from outside are not in the scope of the binders around it. Only a binder
//! of a rule's variable reaches inside: in `\X.?S` with `S = <sleep(X)>`, it captures that `X`.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{NormalForm, Part, Shape, heap_shape, is_variable_name};
use crate::term::{Heap, Tag, Term, View, sym};
use crate::text::Diagnostic;

/// The most moves that the machine may make for one term.
const MAX_MOVES: usize = 10_000_000;
/// The most parts that one result may have.
const MAX_SIZE: usize = 1_000_000;

/// Why a term has not been brought into normal form.
#[derive(Clone, Copy, Debug)]
pub enum Irreducible {
    TooManyMoves,
    TooLarge,
}

impl From<Irreducible> for Diagnostic {
    fn from(reason: Irreducible) -> Diagnostic {
        let message = match reason {
            Irreducible::TooManyMoves => {
                format!("a lambda term is not reduced after {MAX_MOVES} steps")
            }
            Irreducible::TooLarge => format!("a lambda term grows to more than {MAX_SIZE} parts"),
        };
        Diagnostic::limit(message)
            .hint("look for a function that is applied to itself, or that copies its argument")
    }
}

/// The expressions that are known to be in normal form already, each with its size.
pub type NormalSizes = FxHashMap<Term, usize>;

/// Reduces an expression. The result may share those of `normal_sizes`.
pub fn normal_form(
    heap: &Heap,
    expression: Term,
    normal_sizes: &NormalSizes,
) -> Result<NormalForm, Irreducible> {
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

    Ok(NormalForm { parts: machine.parts, shared_size: machine.shared_size })
}

/// What is bound, as two chains of [`Binding`]s, each given by the index of its innermost.
#[derive(Clone, Copy)]
struct Scope {
    /// The names that the binders of the same lambda term bind.
    names: Option<u32>,
    /// The grammar's variables that binders capture, here and inside the values from outside.
    captured: Option<u32>,
}

impl Scope {
    const EMPTY: Scope = Scope { names: None, captured: None };
}

#[derive(Clone, Copy)]
struct Binding {
    /// An atom, or an unbound variable.
    variable: Term,
    value: Value,
    outer: Option<u32>,
}

#[derive(Clone, Copy)]
enum Value {
    Closure(Term, Scope),
    /// The same for a term of the grammar, which is no expression.
    Outside(Term, Scope),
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
    normal_sizes: &'a NormalSizes,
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
    fn normalise_head(&mut self, Task { mut value, depth }: Task) -> Result<(), Irreducible> {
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
            Value::Outside(term, scope) => {
                return self.enter_outside(term, scope, arguments, depth);
            }
            Value::Bound { depth } => return Outcome::leaf(Part::Bound { depth }),
        };
        if let Some([outside]) = self.heap.destructure(term, sym::VALUE) {
            return Outcome::Continue(Value::Outside(outside, scope));
        }

        match heap_shape(self.heap, term) {
            Shape::Leaf => match self.captured_value(term, scope) {
                Some(value) => Outcome::Continue(value),
                None => Outcome::leaf(Part::Done(term)),
            },
            Shape::Apply(function, argument) => {
                arguments.push(self.close(argument, scope));
                Outcome::Continue(self.close(function, scope))
            }
            Shape::Binder(binder, variable, body) => {
                if binder == sym::FUNCTION
                    && let Some(argument) = arguments.pop()
                {
                    let scope = self.bind(term, argument, scope);
                    return Outcome::Continue(self.close(body, scope));
                }
                let scope = self.bind(term, Value::Bound { depth }, scope);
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

    /// The move for `?X` in a lambda term, where `outside` is what the grammar has bound `X` to.
    fn enter_outside(
        &mut self,
        outside: Term,
        scope: Scope,
        arguments: &mut Arguments,
        depth: usize,
    ) -> Outcome {
        let outside = self.heap.dereference(outside);
        let scope = Scope { names: None, ..scope };
        if let Some(value) = self.captured_value(outside, scope) {
            return Outcome::Continue(value);
        }

        match self.heap.view(outside) {
            View::Compound(sym::LAMBDA, &[expression]) => {
                // Under no binder and applied to nothing, a normal form can be shared as it is.
                let can_share = depth == 0 && arguments.is_empty() && scope.captured.is_none();
                if can_share && let Some(size) = self.normal_sizes.get(&expression) {
                    self.shared_size += size;
                    return Outcome::leaf(Part::Done(expression));
                }
                Outcome::Continue(Value::Closure(expression, scope))
            }
            // To put an argument in, `sleep(X)` has to be taken as an application.
            View::Compound(name, parts) if self.captures_in(outside, scope) => {
                arguments.extend(parts.iter().rev().map(|&part| Value::Outside(part, scope)));
                Outcome::leaf(Part::Done(Term::atom(name)))
            }
            View::Atom(_) => Outcome::leaf(Part::Done(outside)),
            _ => Outcome::leaf(Part::Outside(outside)),
        }
    }

    /// The scope `outer` with the variable of `binder` bound to `value`.
    fn bind(&mut self, binder: Term, value: Value, outer: Scope) -> Scope {
        let written = self.heap.argument(binder, 0);
        let mut scope = outer;
        let mut name = written;
        if let Some([own_name, variable]) = self.heap.destructure(written, sym::BINDS) {
            name = own_name;
            if let Some(variable) = self.capturable(variable) {
                scope.captured = self.add_binding(variable, value, outer.captured);
            }
        }
        scope.names = self.add_binding(self.heap.dereference(name), value, outer.names);
        scope
    }

    fn add_binding(&mut self, variable: Term, value: Value, outer: Option<u32>) -> Option<u32> {
        self.bindings.push(Binding { variable, value, outer });
        Some(self.bindings.len() as u32 - 1)
    }

    /// What a binder of a rule's variable captures, given the variable's value: an unbound
    /// variable, that of a new name, or a name such as `x`. It captures no other value.
    fn capturable(&self, mut term: Term) -> Option<Term> {
        loop {
            match self.heap.view(term) {
                View::Compound(sym::LAMBDA | sym::VALUE | sym::FRESH, &[inner, ..]) => term = inner,
                View::Variable(variable) => return Some(variable),
                View::Atom(name) if is_variable_name(&name.text()) => {
                    return Some(Term::atom(name));
                }
                _ => return None,
            }
        }
    }

    /// The value that a binder has given to a term, if one has captured it.
    fn captured_value(&mut self, term: Term, scope: Scope) -> Option<Value> {
        scope.captured?;
        self.look_up(self.capturable(term)?, scope.captured)
    }

    /// Whether a binder has captured a variable of a term.
    fn captures_in(&mut self, term: Term, scope: Scope) -> bool {
        if scope.captured.is_none() {
            return false;
        }
        for variable in self.heap.variables(term) {
            if self.look_up(variable, scope.captured).is_some() {
                return true;
            }
        }
        false
    }

    fn look_up(&mut self, variable: Term, mut chain: Option<u32>) -> Option<Value> {
        while let Some(index) = chain {
            let binding = self.bindings[index as usize];
            if binding.variable == variable {
                return Some(binding.value);
            }
            self.moves += 1;
            chain = binding.outer;
        }
        None
    }

    /// The value of a term in a scope. A name is looked up at once, so that no chains of names
    /// form.
    fn close(&mut self, term: Term, scope: Scope) -> Value {
        let term = self.heap.dereference(term);
        if !term.is(Tag::Atom) {
            return Value::Closure(term, scope);
        }
        let free = Value::Closure(term, Scope { names: None, ..scope });
        self.look_up(term, scope.names).unwrap_or(free)
    }

    fn check_limits(&self) -> Result<(), Irreducible> {
        if self.moves > MAX_MOVES {
            Err(Irreducible::TooManyMoves)
        } else if self.shared_size + self.parts.len() + self.todo.len() > MAX_SIZE {
            Err(Irreducible::TooLarge)
        } else {
            Ok(())
        }
    }
}
