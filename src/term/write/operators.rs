//! The operator table, which the readers and the writer share.
//!
//! It starts as SWI-Prolog's, with `:=`, `@` and `&` added for entries, weights and deferred goals.
//! A grammar changes its own copy with `op/3`. As in Prolog, a *lower* priority binds more tightly:
//! `*` has 400 and `+` has 500, so `a + b * c` is `+(a, *(b, c))`.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use crate::term::Symbol;
use crate::text::SharedSort;

/// Where an operator stands among its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Affix {
    Prefix,
    Infix,
    Postfix,
}

/// An operator's type, in Prolog's spelling. `f` is the operator, `x` is an operand of a lower
/// priority, and `y` is an operand that may also have the same priority. Thus `Yfx` is an infix
/// operator that associates to the left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Xfx,
    Xfy,
    Yfx,
    Fy,
    Fx,
    Xf,
    Yf,
}

impl Fixity {
    /// The type that `op/3` knows by this name.
    pub fn named(name: &str) -> Option<Fixity> {
        use Fixity::{Fx, Fy, Xf, Xfx, Xfy, Yf, Yfx};
        [Xfx, Xfy, Yfx, Fy, Fx, Xf, Yf].into_iter().find(|fixity| fixity.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Fixity::Xfx => "xfx",
            Fixity::Xfy => "xfy",
            Fixity::Yfx => "yfx",
            Fixity::Fy => "fy",
            Fixity::Fx => "fx",
            Fixity::Xf => "xf",
            Fixity::Yf => "yf",
        }
    }

    pub fn affix(self) -> Affix {
        match self {
            Fixity::Fy | Fixity::Fx => Affix::Prefix,
            Fixity::Xfx | Fixity::Xfy | Fixity::Yfx => Affix::Infix,
            Fixity::Xf | Fixity::Yf => Affix::Postfix,
        }
    }
}

/// One definition of a name as an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    /// From 1 to 1200.
    pub priority: u16,
    pub fixity: Fixity,
}

impl Operator {
    /// The highest priority that the left operand may have without brackets.
    #[inline]
    pub fn left_priority(self) -> u16 {
        match self.fixity {
            Fixity::Yfx | Fixity::Yf => self.priority,
            _ => self.priority - 1,
        }
    }

    /// The highest priority that the right operand may have without brackets.
    #[inline]
    pub fn right_priority(self) -> u16 {
        match self.fixity {
            Fixity::Xfy | Fixity::Fy => self.priority,
            _ => self.priority - 1,
        }
    }
}

/// The operators in force. Clones share the table until one of them is changed.
#[derive(Clone, Debug)]
pub struct Operators(Arc<FxHashMap<Symbol, Definitions>>);

/// The definitions of one name, indexed by [`Affix`]. `-` is both a prefix and an infix operator.
type Definitions = [Option<Operator>; 3];

/// Rows of a priority, a type, and the names that have them.
const STANDARD: &[(u16, Fixity, &str)] = &[
    (1200, Fixity::Xfx, ":- --> =>"),
    (1200, Fixity::Fx, ":- ?-"),
    (1150, Fixity::Xfx, ":="),
    (1150, Fixity::Fx, "dynamic discontiguous initialization meta_predicate module_transparent"),
    (1150, Fixity::Fx, "multifile public volatile thread_local thread_initialization table"),
    (1105, Fixity::Xfy, "|"),
    (1100, Fixity::Xfy, ";"),
    (1075, Fixity::Xfx, "@"),
    (1050, Fixity::Xfy, "-> *->"),
    (1000, Fixity::Xfy, ","),
    (900, Fixity::Fy, "\\+"),
    (700, Fixity::Xfx, "< = =.. =@= \\=@= =:= =< == =\\= > >= @< @=< @> @>= \\= \\== as is >:< :<"),
    (600, Fixity::Xfy, ":"),
    (500, Fixity::Yfx, "+ - /\\ \\/"),
    (400, Fixity::Yfx, "* / // mod rdiv << >> rem div xor"),
    (200, Fixity::Xfx, "**"),
    (200, Fixity::Xfy, "^"),
    (200, Fixity::Fy, "- + \\ &"),
    (1, Fixity::Fx, "$"),
];

impl Default for Operators {
    /// The standard table.
    fn default() -> Self {
        static DEFAULT: LazyLock<Operators> = LazyLock::new(|| {
            let mut operators = Operators(Arc::default());
            for &(priority, fixity, names) in STANDARD {
                for name in names.split(' ') {
                    operators.add(priority, fixity, Symbol::new(name));
                }
            }
            operators
        });
        DEFAULT.clone()
    }
}

impl Operators {
    /// Whether this is the standard table itself, which nothing has changed.
    pub fn are_standard(&self) -> bool {
        Arc::ptr_eq(&self.0, &Operators::default().0)
    }

    /// Defines an operator, as `op/3` does. The priority 0 removes it.
    pub fn add(&mut self, priority: u16, fixity: Fixity, name: Symbol) {
        let definitions = Arc::make_mut(&mut self.0).entry(name).or_default();
        let operator = Operator { priority, fixity };
        definitions[fixity.affix() as usize] = (priority > 0).then_some(operator);
    }

    /// The definition of `name` as a prefix, an infix or a postfix operator.
    #[inline]
    pub fn get(&self, name: Symbol, affix: Affix) -> Option<Operator> {
        self.0.get(&name)?[affix as usize]
    }

    /// The operator with which a compound can be written. Prefix comes before postfix.
    pub fn of_compound(&self, name: Symbol, arity: usize) -> Option<Operator> {
        match arity {
            1 => self.get(name, Affix::Prefix).or_else(|| self.get(name, Affix::Postfix)),
            2 => self.get(name, Affix::Infix),
            _ => None,
        }
    }

    /// Whether `name` is an operator of any kind.
    #[inline]
    pub fn contains(&self, name: Symbol) -> bool {
        self.0.get(&name).is_some_and(|definitions| definitions.iter().any(Option::is_some))
    }

    /// Whether `name` is another infix operator than in the standard table.
    pub fn is_redeclared(&self, name: Symbol) -> bool {
        self.get(name, Affix::Infix) != Operators::default().get(name, Affix::Infix)
    }

    /// These operators, and those of `other` for which they have no definition.
    pub fn joined_with(&self, other: &Operators) -> Operators {
        let mut joined = self.clone();
        for (name, Operator { priority, fixity }) in other.all() {
            if self.get(name, fixity.affix()).is_none() {
                joined.add(priority, fixity, name);
            }
        }
        joined
    }

    /// Every operator with its name, in the order of the names.
    pub fn all(&self) -> Vec<(Symbol, Operator)> {
        let mut all = Vec::new();
        for (&name, definitions) in self.0.iter() {
            all.extend(definitions.iter().flatten().map(|&operator| (name, operator)));
        }
        all.shared_sort_by_key(|(name, _)| name.name());
        all
    }
}
