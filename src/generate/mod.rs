//! Generating a grammar's sentences, by parsing.
//!
//! Take a lattice that has every word at each of n positions. Its forest holds all the sentences of
//! n words: this is the intersection of Bar-Hillel, Perles and Shamir. Since the parser itself
//! builds that forest, features, disjunctions, goals, left recursion and type-0 rules mean just
//! what they mean in parsing.
//!
//! Cuts and negations depend on one definite input, so they are left out while the forest is built.
//! The forest therefore holds *candidates*, and each is parsed with the grammar as it is before it
//! counts as a sentence.
//!
//! | file | job |
//! |---|---|
//! | `terminals` | guesses whether the grammar reads words or characters, and which numbers |
//! | `alphabet` | the words or characters that are tried, called *letters* |
//! | `language` | the packed candidates of one length |
//! | `solver` | the candidates of a grammar that the chart cannot run on a lattice |
//! | `generator` | makes the candidates of a length, and tests one |
//! | `listing`, `shortest` | all sentences, shortest first |
//! | `weights`, `drawing`, `random` | random sentences |

mod alphabet;
mod drawing;
mod generator;
mod language;
mod listing;
mod random;
mod shortest;
mod solver;
mod terminals;
mod weights;

pub use generator::Generator;
pub use random::Sampler;
pub use shortest::ShortestFirst;
pub use terminals::Unit;
