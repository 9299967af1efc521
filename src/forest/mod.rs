//! The packed forest of one sentence, and what can be computed from it without listing its parses.
//!
//! A forest is a hypergraph. A *node* is a phrase or a dotted rule over some words. An *edge* is
//! one way to make a node from at most two others, its *tails*. A *derivation* of a node is a
//! choice of one edge for it and a derivation of each of that edge's tails, and a parse is a
//! derivation of the root. Every node is part of some parse.
//!
//! Dotted nodes keep edges binary, however long the rules are. For `s --> np, vp` over three words:
//!
//! ```text
//! node                      its edges, as tails
//! root                      (s 0-3)
//! s 0-3                     (np vp . 0-3)                  this edge names the rule
//! np vp . 0-3               (np . 0-1, vp 1-3)  or  (np . 0-2, vp 2-3)
//! ```
//!
//! The two edges of the last node are an ambiguity, and all that lies above them is shared.
//!
//! `count` counts the parses, `best` lists them in order of weight, and `inside_outside` sums their
//! weights. A parse that has been read out is a [`Tree`].

mod best;
mod count;
mod graph;
mod inside_outside;
mod tree;
mod tree_builder;

pub use best::{Derivation, Ranking, Subderivation};
pub use count::Count;
pub use graph::{Cycle, Edge, Forest, Node, NodeId, NodeKind};
pub use inside_outside::{Inside, NoSum};
pub use tree::{Label, Tree, TreeNode, Visit, treebank_name};
pub use tree_builder::TreeBuilder;
