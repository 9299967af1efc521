//! Terms and feature structures, and the operations on them that know nothing of rules.
//!
//! A term is Prolog's (a variable, an atom, a number, a string or a compound), or else an *open*
//! feature structure: `{num: sg}` unifies with `{case: nom}`, and both then have both features. The
//! category `np{num: sg}` is a structure whose feature `$name` is `np`.
//!
//! All work is done on a [`Heap`]. The other representations are ways of keeping a term off it:
//!
//! | type         | holds                    | because                                        |
//! |--------------|--------------------------|------------------------------------------------|
//! | [`Term`]     | a cell of a heap         | binding and undoing are cheap there            |
//! | [`Pattern`]  | a term of a rule         | it is unified with a term without being built  |
//! | [`Stored`]   | a copy of some terms     | it outlives a rollback, and fits any heap      |
//! | [`Interned`] | the number of a variant  | the chart compares and hashes it as an integer |
//!
//! Read `cell` and `heap` first, and then `unify`.

mod assign;
mod bits;
mod cell;
mod collect;
mod copy;
mod feature_order;
mod fit;
mod groups;
mod hash;
mod heap;
mod intern;
pub mod lambda;
mod map;
mod number;
mod occurrences;
mod pattern;
mod stored;
mod subsume;
mod symbol;
#[cfg(test)]
mod tests;
pub mod types;
mod unify;
pub mod write;

pub use assign::Mutable;
pub use bits::Bits;
pub use cell::{Tag, Term};
pub use collect::{Collection, Moves};
pub use copy::{Copier, TooLarge};
pub use fit::{Fit, FlatArguments, fit, unify_flat};
pub use groups::Groups;
pub use hash::spread;
pub use heap::{Heap, Snapshot, View};
pub use intern::{Interned, Interner};
pub use map::ConstantMap;
pub use number::Number;
pub use occurrences::{reference_counts, repeats, repeats_naming_disjunctions};
pub use pattern::{Pattern, PatternBuilder};
pub use stored::{Stored, is_as_loaded};
pub use subsume::{Counterparts, SubsumptionPolicy, subsumes, unify_one_way};
pub use symbol::{HeldNames, Lease, Symbol, sym};
pub use unify::{Clash, Mismatch};
pub use write::quote::{is_name_char, is_symbol_char, quote_atom, quote_string};
pub use write::{Affix, Fixity, Operator, Operators};
