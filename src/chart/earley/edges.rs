//! Edges, and the links that say how each was made.
//!
//! A chart can have a hundred million links, so both records are packed into 16 bytes. The packing
//! is private to this file: other code sees the enums [`Content`] and [`LinkKind`].

use std::hash::{Hash, Hasher};

use super::vertices::Vertex;
use crate::chart::arena::{Id, define_id};
use crate::chart::automaton::{CategoryId, CompletedId, StateId, TransitionId};
use crate::chart::workspace::TokenId;

define_id! {
    /// An [`Edge`].
    EdgeId
}

define_id! {
    /// A [`Link`].
    LinkId
}

define_id! {
    /// A call at a vertex.
    PredictionId
}

define_id! {
    /// A phrase that the solver has found in Prolog's order.
    SolutionId
}

/// The most links that a chart can have. The ids in a link must leave two bits free.
pub const MAX_LINKS: usize = 1 << Link::PAYLOAD_BITS;

/// What an edge holds.
#[derive(Clone, Copy)]
pub enum Content {
    /// The dotted rules that have read up to the edge's end.
    Dotted(StateId),
    /// A finished phrase.
    Phrase(CategoryId),
}

/// A set of dotted rules or a phrase, from the vertex of its prediction to `end`. Equal edges are
/// stored once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Edge {
    pub prediction: PredictionId,
    pub end: Vertex,
    /// The index of a state, or `PHRASE_BIT` and the index of a category.
    content: u32,
}

/// Each link looks an edge up, so two of the fields are hashed as one word.
impl Hash for Edge {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64((self.prediction.index() as u64) << u32::BITS | u64::from(self.content));
        self.end.hash(hasher);
    }
}

impl Edge {
    const PHRASE_BIT: u32 = 1 << 31;

    #[inline]
    pub fn dotted(prediction: PredictionId, state: StateId, end: Vertex) -> Edge {
        Edge { prediction, end, content: state.index() as u32 }
    }

    #[inline]
    pub fn phrase(prediction: PredictionId, category: CategoryId, end: Vertex) -> Edge {
        Edge { prediction, end, content: Self::PHRASE_BIT | category.index() as u32 }
    }

    #[inline]
    pub fn content(&self) -> Content {
        let index = (self.content & !Self::PHRASE_BIT) as usize;
        if self.content & Self::PHRASE_BIT == 0 {
            Content::Dotted(StateId::from_index(index))
        } else {
            Content::Phrase(CategoryId::from_index(index))
        }
    }
}

/// One way of making an edge. The first four make dotted edges, and the others phrases.
#[derive(Clone, Copy)]
pub enum LinkKind {
    /// A call was predicted, and has read nothing.
    Predicted { transition: TransitionId },
    /// A dotted edge read a phrase.
    ReadPhrase { dotted: EdgeId, phrase: EdgeId, transition: TransitionId },
    /// A dotted edge read the word with this index in the lattice.
    ReadWord { dotted: EdgeId, word: u32, transition: TransitionId },
    /// A dotted edge read a word that had been pushed back.
    ReadPushbackWord { dotted: EdgeId, token: TokenId, transition: TransitionId },

    /// One of the rules of a dotted edge ended.
    Completed { dotted: EdgeId, item: CompletedId },
    /// The phrase had been pushed back, and is found as it is.
    PushedBack,
    /// The solver found the phrase.
    Solved { solution: SolutionId },
    /// The phrase is the top of a chain of completions, which Leo's shortcut jumped over.
    Shortcut { bottom: EdgeId },
}

/// A packed [`LinkKind`], in the list of the links of one edge.
#[derive(Clone, Copy)]
pub struct Link {
    /// The link that was added to the same edge before this one.
    pub previous: Option<LinkId>,
    /// The index of the dotted edge, or of the bottom of a shortcut.
    left: u32,
    /// A tag in the top two bits, and the index of what was read. Where nothing was read, the rest
    /// of the bits tell the kinds apart.
    right: u32,
    /// The index of the transition, the completed item or the solution.
    step: u32,
}

impl Link {
    const PAYLOAD_BITS: u32 = 30;
    const PAYLOAD_MASK: u32 = (1 << Self::PAYLOAD_BITS) - 1;

    const READ_PHRASE: u32 = 0;
    const READ_WORD: u32 = 1 << Self::PAYLOAD_BITS;
    const READ_PUSHBACK_WORD: u32 = 2 << Self::PAYLOAD_BITS;
    const PREDICTED: u32 = 3 << Self::PAYLOAD_BITS;
    const COMPLETED: u32 = Self::PREDICTED + 1;
    const PUSHED_BACK: u32 = Self::PREDICTED + 2;
    const SOLVED: u32 = Self::PREDICTED + 3;
    const SHORTCUT: u32 = Self::PREDICTED + 4;

    /// The value of `left` in a link that has no such edge.
    const NO_EDGE: u32 = u32::MAX;

    /// Packs a link that is not in any list yet.
    #[inline(always)]
    pub fn new(kind: LinkKind) -> Link {
        fn pack(id: impl Id) -> u32 {
            id.index() as u32
        }
        let link = |left, right, step| Link { previous: None, left, right, step };
        match kind {
            LinkKind::Predicted { transition } => {
                link(Self::NO_EDGE, Self::PREDICTED, pack(transition))
            }
            LinkKind::ReadPhrase { dotted, phrase, transition } => {
                link(pack(dotted), Self::READ_PHRASE | pack(phrase), pack(transition))
            }
            LinkKind::ReadWord { dotted, word, transition } => {
                link(pack(dotted), Self::READ_WORD | word, pack(transition))
            }
            LinkKind::ReadPushbackWord { dotted, token, transition } => {
                link(pack(dotted), Self::READ_PUSHBACK_WORD | pack(token), pack(transition))
            }
            LinkKind::Completed { dotted, item } => link(pack(dotted), Self::COMPLETED, pack(item)),
            LinkKind::PushedBack => link(Self::NO_EDGE, Self::PUSHED_BACK, 0),
            LinkKind::Solved { solution } => link(Self::NO_EDGE, Self::SOLVED, pack(solution)),
            LinkKind::Shortcut { bottom } => link(pack(bottom), Self::SHORTCUT, 0),
        }
    }

    #[inline(always)]
    pub fn kind(&self) -> LinkKind {
        let dotted = unpack(self.left);
        let transition = unpack(self.step);
        let read = self.right & Self::PAYLOAD_MASK;
        match self.right & !Self::PAYLOAD_MASK {
            Self::READ_PHRASE => LinkKind::ReadPhrase { dotted, phrase: unpack(read), transition },
            Self::READ_WORD => LinkKind::ReadWord { dotted, word: read, transition },
            Self::READ_PUSHBACK_WORD => {
                LinkKind::ReadPushbackWord { dotted, token: unpack(read), transition }
            }
            _ => match self.right {
                Self::PREDICTED => LinkKind::Predicted { transition },
                Self::COMPLETED => LinkKind::Completed { dotted, item: unpack(self.step) },
                Self::PUSHED_BACK => LinkKind::PushedBack,
                Self::SOLVED => LinkKind::Solved { solution: unpack(self.step) },
                _ => LinkKind::Shortcut { bottom: unpack(self.left) },
            },
        }
    }

    /// The edge that the link continues, if any.
    #[inline(always)]
    pub fn left_edge(&self) -> Option<EdgeId> {
        (self.left != Self::NO_EDGE).then(|| unpack(self.left))
    }

    /// The phrase that the link reads, if any.
    #[inline(always)]
    pub fn right_edge(&self) -> Option<EdgeId> {
        (self.right & !Self::PAYLOAD_MASK == Self::READ_PHRASE).then(|| unpack(self.right))
    }
}

#[inline(always)]
fn unpack<I: Id>(index: u32) -> I {
    I::from_index(index as usize)
}
