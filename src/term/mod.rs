//! Symbols, terms, feature structures, unification and disjunction.

mod cell;
mod heap;
mod intern;
mod map;
mod number;
mod pattern;
pub mod repeats;
mod stored;
mod subsume;
mod symbol;
#[cfg(test)]
mod tests;
mod unify;
pub mod write;

pub use cell::{Tag, Term};
pub use heap::{Heap, Snapshot, View};
pub use intern::{Interned, Interner};
pub use map::ConstantMap;
pub use number::Number;
pub use pattern::{Pattern, PatternBuilder};
pub use repeats::{repeats, repeats_naming_disjunctions};
pub use stored::{Copier, Stored, TooLarge};
pub use subsume::{Counterparts, SubsumptionPolicy, subsumes, unify_one_way};
pub use symbol::{Symbol, spread, sym};
pub use write::operators::{Affix, Fixity, Operator, Operators};
pub use write::quote::{is_name_char, is_symbol_char, quote_atom, quote_string};
