//! What can be known of a compiled grammar without a sentence.
//!
//! | module | question |
//! |---|---|
//! | `nullable` | Which nonterminals can be empty, and what can a rule read next? |
//! | `first_follow` | What can begin a nonterminal, and what can follow it? |
//! | `left_recursion` | Which calls are left-recursive, and can their arguments grow? |
//! | `inputs` | Can a rule look at what its caller passes in? |
//! | `modes` | How is the chart to find each nonterminal? |
//! | `likeness` | What does it take to tell the applications of a rule from others? |
//! | `outputs` | Which arguments and features can stay off the chart? |
//! | `lengths` | How short and how long can a phrase be? |
//! | `uses` | Which clauses can the rules reach? |
//! | `codes` | Which nonterminals read character codes? |
//! | `vocabulary` | Which words does the grammar know? |
//! | `naming` | What is a rule or a disjunct called in a file of preferences? |

mod codes;
pub(super) mod first_follow;
pub(super) mod inputs;
mod left_recursion;
pub mod lengths;
pub(super) mod likeness;
pub(super) mod modes;
pub(super) mod naming;
mod nullable;
pub mod outputs;
mod uses;
pub(super) mod vocabulary;
