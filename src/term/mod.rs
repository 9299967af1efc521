//! Symbols, terms, feature structures, unification and disjunction.

mod cell;
mod heap;
mod intern;
mod map;
mod number;
mod pattern;
pub mod repeats;
mod stored;
mod symbol;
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
pub use symbol::{Symbol, spread, sym};
pub use write::operators::{Fixity, Operators};
pub use write::quote::{is_name_char, is_symbol_char, quote_atom, quote_string};
