//! Compiled arithmetic, for the usual case in which every value is a small integer.
//!
//! `N is M + 1` is evaluated straight from the slot of `M`, and builds no term. If `M` turns out
//! to be a float, or the sum overflows, or anything else is unusual, the solver builds the term
//! `M + 1` after all and gives it to the general evaluator in `builtins/arithmetic.rs`.

use num_integer::Integer;

use super::{Operand, Slot};
use crate::syntax::{Kind, Node};
use crate::term::{Heap, Tag, Term, sym};

/// An arithmetic expression of a clause, in both of its forms.
#[derive(Clone)]
pub struct Formula {
    /// The compiled form, if the expression has only integers and simple functions.
    pub quick: Option<Expression>,
    pub term: Operand,
}

impl Formula {
    /// The value, unless it takes the general evaluator to find it.
    #[inline(always)]
    pub fn quick_value(&self, heap: &Heap, slots: &[Term]) -> Option<i64> {
        self.quick.as_ref()?.value(heap, slots)
    }
}

/// A function of small integers. `None` leaves the case to the general evaluator.
type SmallIntegerFunction = fn(i64, i64) -> Option<i64>;

/// The function of two arguments that has this name, if it can be compiled.
pub fn small_integer_function(name: &str) -> Option<SmallIntegerFunction> {
    Some(match name {
        "+" => i64::checked_add,
        "-" => i64::checked_sub,
        "*" => i64::checked_mul,
        "//" => i64::checked_div,
        "rem" => i64::checked_rem,
        "mod" => |left, right| left.checked_rem(right).map(|_| left.mod_floor(&right)),
        "div" => |left, right| left.checked_div(right).map(|_| Integer::div_floor(&left, &right)),
        "min" => |left, right| Some(left.min(right)),
        "max" => |left, right| Some(left.max(right)),
        "/\\" => |left, right| Some(left & right),
        "\\/" => |left, right| Some(left | right),
        "xor" => |left, right| Some(left ^ right),
        ">>" => |left, right| left.checked_shr(right.try_into().ok()?),
        _ => return None,
    })
}

/// An expression over small integers.
#[derive(Clone)]
pub enum Expression {
    Slot(Slot),
    Constant(i64),
    /// A function of one argument gets 0 as its left operand.
    Apply {
        function: SmallIntegerFunction,
        operands: Box<[Expression; 2]>,
    },
}

impl Expression {
    /// Compiles an expression if it can. `slot_of` gives the slot of a node that is a variable
    /// with a value.
    pub fn compile(
        node: &Node,
        slot_of: &mut dyn FnMut(&Node) -> Option<Slot>,
    ) -> Option<Expression> {
        if let Kind::Integer(value) = node.kind {
            return Some(Expression::Constant(value));
        }
        match node.callable() {
            Some((name, [left, right])) => {
                let function = small_integer_function(name.name())?;
                let left = Expression::compile(left, slot_of)?;
                let right = Expression::compile(right, slot_of)?;
                Some(Expression::Apply { function, operands: Box::new([left, right]) })
            }
            Some((name, [only])) if name == sym::MINUS || name.name() == "abs" => {
                let function: SmallIntegerFunction = if name == sym::MINUS {
                    i64::checked_sub
                } else {
                    |_, value| value.checked_abs()
                };
                let operands = [Expression::Constant(0), Expression::compile(only, slot_of)?];
                Some(Expression::Apply { function, operands: Box::new(operands) })
            }
            _ => slot_of(node).map(Expression::Slot),
        }
    }

    #[inline(always)]
    fn value(&self, heap: &Heap, slots: &[Term]) -> Option<i64> {
        match self {
            Expression::Slot(slot) => {
                let term = heap.dereference(slots[slot.index()]);
                term.is(Tag::Integer).then_some(term.value())
            }
            Expression::Constant(value) => Some(*value),
            Expression::Apply { function, operands } => apply(*function, operands, heap, slots),
        }
    }
}

/// The recursion goes through here, so that [`Expression::value`] can be inlined.
fn apply(
    function: SmallIntegerFunction,
    [left, right]: &[Expression; 2],
    heap: &Heap,
    slots: &[Term],
) -> Option<i64> {
    function(left.value(heap, slots)?, right.value(heap, slots)?)
}
