//! Symbols, terms, feature structures, unification and disjunction.

mod cell;
mod check;
mod count;
mod description;
mod factor;
mod fit;
mod freeze;
mod groups;
mod heap;
mod number;
mod packed;
mod pattern;
mod readings;
mod settle;
mod shared;
mod stored;
mod symbol;
mod table;
mod unify;
mod weigh;

pub use cell::{Tag, Term};
pub use check::{Checker, Strength};
pub use description::{Constraints, Description, Disjunct, Open, Site, SiteId};
pub use factor::{Case, Factored, factor};
pub use freeze::{Freezer, Frozen};
pub use groups::{components, places, touches};
pub use heap::{Heap, Mark, View};
pub use number::Number;
pub use packed::{Packing, chain, drop_blanks, write_exclusions};
pub use pattern::{Pattern, PatternBuilder};
pub use readings::{Rank, Readings, rank};
pub use shared::{name_shared_disjunctions, with_goals};
pub use stored::{Copier, Stored, TooLarge};
pub use symbol::{Symbol, sym};
pub use weigh::{Uses, Weighed};
