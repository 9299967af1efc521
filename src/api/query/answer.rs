//! One answer to a query, as data and as text.

use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::api::{Terms, Value};
use crate::term::{Heap, HeldNames, Operators, Stored};

/// What the answers to one query have in common.
pub(super) struct Variables {
    /// The names of the variables that are shown, in the order of their first occurrences.
    pub names: Vec<&'static str>,
    /// The operators by which their values are written.
    pub operators: Operators,
}

/// An answer as it is written. Two answers are the same if they are written alike.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Written {
    pub line: String,
    /// Each goal that still waits.
    pub waiting: Vec<String>,
}

/// The values that one solution gives to the variables of a goal. Variables whose names begin with
/// `_` are left out.
///
/// It displays as one line, such as `X = 1, Y = f(Z)`, or as `true` if it has nothing to say.
#[derive(Clone)]
pub struct Answer {
    text: Written,
    variables: Arc<Variables>,
    /// One root for each variable, and then one for each goal that still waits.
    stored: Stored,
    /// Keeps the symbols of `stored` valid.
    _names: HeldNames,
    /// The roots of `stored`, built when they are first asked for.
    values: OnceLock<Vec<Value>>,
}

impl Answer {
    pub(super) fn new(text: Written, variables: Arc<Variables>, stored: Stored) -> Answer {
        let _names = HeldNames::of(stored.symbols());
        Answer { text, variables, stored, _names, values: OnceLock::new() }
    }

    /// Each variable's name with its value, in the order in which the goal first names them. A
    /// variable that stays unbound has a variable as its value.
    pub fn bindings(&self) -> impl ExactSizeIterator<Item = (&str, &Value)> {
        self.variables.names.iter().copied().zip(self.values())
    }

    /// The value of a variable, if the goal has one of this name.
    pub fn get(&self, name: &str) -> Option<&Value> {
        let index = self.variables.names.iter().position(|&known| known == name)?;
        self.values().get(index)
    }

    /// The goals that still wait, such as `dif(X,a)`: each as a text that names variables as the
    /// answer's own does, and as a value. The answer holds only on the condition that they do.
    pub fn waiting(&self) -> impl ExactSizeIterator<Item = (&str, &Value)> {
        // Most answers have none, and their values then need not be built.
        let is_plain = self.text.waiting.is_empty();
        let goals = if is_plain { &[] } else { &self.values()[self.variables.names.len()..] };
        self.text.waiting.iter().map(String::as_str).zip(goals)
    }

    fn values(&self) -> &[Value] {
        self.values.get_or_init(|| {
            let mut heap = Heap::default();
            let count = self.variables.names.len() + self.text.waiting.len();
            let roots = heap.load_roots(&self.stored, count).to_vec();
            let operators = self.variables.operators.clone();
            let terms = Arc::new(Terms::new(heap, operators));
            roots.into_iter().map(|root| Value::new(&terms, root)).collect()
        })
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text.line)
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Answer({self})")
    }
}
