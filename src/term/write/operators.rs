//! The operator table: SWI-Prolog's, with `:=`, `@` and `&` for entries, weights and deferred goals.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use crate::term::Symbol;

/// Where an operator stands (`f`), and whether an operand may have its priority (`y`) or not (`x`).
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

const PREFIX: usize = 0;
const INFIX: usize = 1;
const POSTFIX: usize = 2;

impl Fixity {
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

    /// The highest priority of the left operand of an operator of this `priority`.
    pub fn left(self, priority: u16) -> u16 {
        priority - u16::from(!matches!(self, Fixity::Yfx | Fixity::Yf))
    }

    /// The highest priority of the right operand of an operator of this `priority`.
    pub fn right(self, priority: u16) -> u16 {
        priority - u16::from(!matches!(self, Fixity::Xfy | Fixity::Fy))
    }

    fn position(self) -> usize {
        match self {
            Fixity::Fy | Fixity::Fx => PREFIX,
            Fixity::Xfx | Fixity::Xfy | Fixity::Yfx => INFIX,
            Fixity::Xf | Fixity::Yf => POSTFIX,
        }
    }
}

/// The operators in force. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Operators(Arc<FxHashMap<Symbol, Definitions>>);

/// One name as a prefix, an infix and a postfix operator.
type Definitions = [Option<(u16, Fixity)>; 3];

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
    /// Defines an operator, as `op/3` does; the priority 0 removes it.
    pub fn add(&mut self, priority: u16, fixity: Fixity, name: Symbol) {
        Arc::make_mut(&mut self.0).entry(name).or_default()[fixity.position()] =
            (priority > 0).then_some((priority, fixity));
    }

    pub fn prefix(&self, name: Symbol) -> Option<(u16, Fixity)> {
        self.0.get(&name)?[PREFIX]
    }

    pub fn infix(&self, name: Symbol) -> Option<(u16, Fixity)> {
        self.0.get(&name)?[INFIX]
    }

    pub fn postfix(&self, name: Symbol) -> Option<(u16, Fixity)> {
        self.0.get(&name)?[POSTFIX]
    }

    /// Whether `name` is an operator of any kind.
    pub fn contains(&self, name: Symbol) -> bool {
        self.0.get(&name).is_some_and(|definitions| definitions.iter().any(Option::is_some))
    }

    /// Every operator, in the order of the names.
    pub fn iter(&self) -> impl Iterator<Item = (u16, Fixity, Symbol)> + use<> {
        let mut all: Vec<_> = self.0.iter().map(|(&name, &all)| (name, all)).collect();
        all.sort_by_key(|(name, _)| name.name());
        all.into_iter().flat_map(|(name, definitions)| {
            definitions
                .into_iter()
                .flatten()
                .map(move |(priority, fixity)| (priority, fixity, name))
        })
    }
}
