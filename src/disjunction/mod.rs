//! Disjunctive descriptions: checking, counting, weighing and listing their readings.

#![allow(deprecated)]
mod check;
pub(crate) mod components;
mod count;
mod deprecated;
mod description;
mod factor;
mod fit;
mod readings;
mod settle;
mod show;
mod weigh;

pub use check::{Checker, Strength};
pub use components::components;
#[allow(deprecated)]
pub use deprecated::{places, touches};
pub use description::Choice;
pub use description::{
    Constraints, Description, Disjunct, Disjunction, DisjunctionId, OpenDisjunction,
};
pub use factor::{Case, Factored, factor};
pub use readings::{Rank, Readings, rank};
pub use settle::Weights;
pub use show::exclusions::write_exclusions;
pub use show::packed::{Packing, chain, drop_blanks};
pub use show::shared::{name_shared_disjunctions, with_goals, without_goals};
pub use weigh::{Uses, Weighed};
