//! Compiled rules. Each is a short program, whose steps read a word or a category, or run a goal.
//!
//! The rule `np{num: N} --> opt([the]), n{num: N}` becomes these steps:
//!
//! ```text
//! 0  Fork(3)              go on both at 1 and at 3
//! 1  Word(the)
//! 2  Jump(3)
//! 3  Call(n{num: N})
//! 4  Finish(np{num: N})
//! ```
//!
//! So `opt`, `star` and nested alternatives add no categories. A dotted rule is the address of a
//! step together with the values of the rule's variables, which are kept in numbered *slots*. An
//! entry is a rule too: a `Word` for each of its words, and then an `Entry`.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::{Category, NonterminalId, RegexId};
use crate::disjunction::Description;
use crate::term::{Pattern, Symbol, Term};
use crate::text::Span;

/// The index of a rule or an entry in its grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId(pub u32);

impl RuleId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The address of a step in the grammar's code: the dot of a dotted rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Pc(u32);

impl Pc {
    /// An address after that of every step.
    pub const END: Pc = Pc(u32::MAX);

    #[inline]
    pub fn from_index(index: usize) -> Pc {
        Pc(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The address of the step after this one.
    #[inline]
    pub fn next(self) -> Pc {
        Pc(self.0 + 1)
    }

    /// Moves the dot over one step.
    #[inline]
    pub fn advance(&mut self) {
        *self = self.next();
    }

    /// The addresses from this one up to `end`, without `end` itself.
    #[inline]
    pub fn up_to(self, end: Pc) -> impl ExactSizeIterator<Item = Pc> + Clone + use<> {
        (self.0..end.0).map(Pc)
    }
}

/// In every rule, the slot of the gaps: the extraposition list, which carries what the heads of a
/// type-0 rule share.
pub const GAPS_SLOT: usize = 0;
/// In every rule, the slot in which the chart keeps what it needs of the daughters so far.
pub const DAUGHTERS_SLOT: usize = 1;
/// The relaxed parser keeps no daughters, and has the rule's call in that slot instead.
pub const INPUT_SLOT: usize = DAUGHTERS_SLOT;
/// The number of slots that come before those of a rule's own variables.
pub(super) const RESERVED_SLOTS: usize = 2;

/// One alternative of a rule, or one entry.
#[derive(Debug)]
pub struct Rule {
    pub head: NonterminalId,
    /// The address of its first step.
    pub start: Pc,
    /// The address after its last step.
    pub end: Pc,
    /// The logarithm of the weight that ends the rule, if that is a number, or else 0.
    pub log_weight: f64,
    /// The whole statement.
    pub span: Span,
    /// This alternative; for an entry, the whole statement again.
    pub body_span: Span,
    /// The reserved slots and then the rule's variables. It is empty if there are no variables.
    pub slots: Box<[Slot]>,
    pub is_entry: bool,
    /// Whether it uses a construct that only has a meaning in Prolog's order. Its steps then tell
    /// no more than which categories it may call.
    pub is_procedural: bool,
    /// Whether one of its goals may write, or change the database.
    pub has_side_effects: bool,
}

impl Rule {
    /// The address of each of its steps, in order.
    #[inline]
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Pc> + Clone + use<> {
        self.start.up_to(self.end)
    }

    /// The address of the `Finish` or the `Entry` that ends it.
    #[inline]
    pub fn last_step(&self) -> Pc {
        Pc(self.end.0 - 1)
    }

    /// The number of its steps that come before the one at `pc`.
    #[inline]
    pub fn offset_of(&self, pc: Pc) -> usize {
        pc.index() - self.start.index()
    }

    /// The number of slots that an application of it needs.
    #[inline]
    pub fn slot_count(&self) -> usize {
        self.slots.len().max(RESERVED_SLOTS)
    }
}

/// A variable of a rule.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub name: Symbol,
    /// The last step that needs its value on the chart. Afterwards the value is forgotten, so that
    /// more dotted rules are equal.
    pub last_use: Pc,
}

/// A step, with the rule and the text that it comes from.
#[derive(Debug)]
pub struct Instruction {
    pub step: Step,
    pub rule: RuleId,
    pub span: Span,
}

/// One thing that a rule does.
#[derive(Debug)]
pub enum Step {
    /// Reads a word.
    Word(Pattern),
    /// Reads a character or its code.
    Character(char),
    /// Reads a word that the grammar does not know.
    Unknown(Pattern),
    /// Reads a word that matches the expression of a pattern entry.
    Match(RegexId, Pattern),
    /// Reads a category.
    Call(Box<Category>),
    /// Unifies two terms.
    Unify(Box<[Pattern; 2]>),
    /// Adds disjunctions or exclusions.
    Constrain(Box<Constraint>),
    /// Runs a goal.
    Goal(Box<Goal>),
    /// Multiplies the weight.
    Weight(Pattern),
    /// Runs a goal, but only when a parse is read out.
    Deferred(Pattern),
    /// Unifies a term with the number of words before this point, when a parse is read out.
    Position(Pattern),
    /// Records a term on the tree, when a parse is read out.
    Annotate(Pattern),
    /// Goes on both with the next step and with the one at this address.
    Fork(Pc),
    /// Goes on with the step at this address.
    Jump(Pc),
    /// Begins a round of `star` or `plus`, with new variables in these slots.
    Round(Box<[usize]>),
    /// Goes back to a `Round`, unless nothing has been read since.
    Repeat(Pc),
    /// Stands before and after each item of an `any_order`, and goes on with any that remains.
    Pick(Arc<AnyOrder>),
    /// Ends a rule.
    Finish(Box<Finish>),
    /// Ends an entry.
    Entry {
        /// Describes the category's arguments, and then its feature structure.
        description: Description,
        /// The logarithm of the preference of the disjuncts that the entry's body has decided.
        log_preference: f64,
    },
}

/// Disjunctions or exclusions on some of a rule's variables.
#[derive(Debug)]
pub struct Constraint {
    pub slots: Vec<usize>,
    /// Has one root for each of `slots`.
    pub description: Description,
}

/// The items of one `any_order`, whose steps lie between its picks.
#[derive(Debug, Default)]
pub struct AnyOrder {
    pub items: Vec<AnyOrderItem>,
    pub first_pick: Pc,
    pub last_pick: Pc,
    /// The slot that holds the set of the items that have been taken.
    pub taken_slot: usize,
    /// The slots that only one item uses, and that are forgotten when it ends.
    pub local_slots: Vec<usize>,
}

/// What a pick needs to know of an item.
#[derive(Debug)]
pub struct AnyOrderItem {
    pub start: Pc,
    /// An earlier item that is written alike, and has to be taken first.
    pub twin: Option<usize>,
    pub may_read: bool,
    pub may_be_silent: bool,
}

/// A goal in a rule's body.
#[derive(Debug)]
pub struct Goal {
    pub term: Pattern,
    /// The slots on whose degree of binding its answers may depend. A goal that only unifies has
    /// none.
    pub mode_sensitive_slots: Vec<usize>,
}

/// The heads of a rule.
#[derive(Debug)]
pub struct Finish {
    pub head: Category,
    /// The further heads of a type-0 rule, such as `[not]` in `aux, [not] --> [aint]`.
    pub pushback: Vec<Pushback>,
}

/// A further head, which the rule leaves in front of the input.
#[derive(Debug)]
pub enum Pushback {
    Word(Pattern),
    Category(Category),
}

impl Finish {
    /// The head, and then the categories that are pushed back.
    pub fn categories(&self) -> impl Iterator<Item = &Category> {
        let pushed_back = self.pushback.iter().filter_map(|pushback| match pushback {
            Pushback::Category(category) => Some(category),
            Pushback::Word(_) => None,
        });
        std::iter::once(&self.head).chain(pushed_back)
    }

    /// The words that are pushed back.
    pub fn pushback_words(&self) -> impl Iterator<Item = &Pattern> {
        self.pushback.iter().filter_map(|pushback| match pushback {
            Pushback::Word(word) => Some(word),
            Pushback::Category(_) => None,
        })
    }
}

impl Step {
    /// Calls `visit` with the slot of each occurrence of a variable that matters on the chart.
    pub fn visit_slots(&self, visit: impl FnMut(usize)) {
        match self {
            Step::Word(pattern)
            | Step::Unknown(pattern)
            | Step::Match(_, pattern)
            | Step::Weight(pattern) => pattern.slots().for_each(visit),
            Step::Call(category) => category.slots().for_each(visit),
            Step::Unify(sides) => sides.iter().flat_map(Pattern::slots).for_each(visit),
            Step::Constrain(constraint) => constraint.slots.iter().copied().for_each(visit),
            Step::Goal(goal) => goal.term.slots().for_each(visit),
            Step::Finish(finish) => {
                let in_words = finish.pushback_words().flat_map(Pattern::slots);
                finish.categories().flat_map(Category::slots).chain(in_words).for_each(visit);
            }
            _ => {}
        }
    }

    /// Whether there is more than one way on from this step.
    #[inline]
    pub fn branches(&self) -> bool {
        matches!(self, Step::Fork(_) | Step::Pick(_))
    }

    /// The steps that can come straight after this one, which is at `pc`, if the items of an
    /// `any_order` are taken as they are written.
    #[inline]
    pub fn successors(&self, pc: Pc) -> impl Iterator<Item = Pc> + use<> {
        let targets = match *self {
            Step::Fork(other) => [Some(pc.next()), Some(other)],
            Step::Jump(target) | Step::Repeat(target) => [Some(target), None],
            Step::Finish(_) | Step::Entry { .. } => [None, None],
            _ => [Some(pc.next()), None],
        };
        targets.into_iter().flatten()
    }

    /// The description that holds this step's disjunctions, if it can have any.
    #[inline]
    pub fn description(&self) -> Option<&Description> {
        match self {
            Step::Entry { description, .. } => Some(description),
            Step::Constrain(constraint) => Some(&constraint.description),
            _ => None,
        }
    }

    pub(super) fn description_mut(&mut self) -> Option<&mut Description> {
        match self {
            Step::Entry { description, .. } => Some(description),
            Step::Constrain(constraint) => Some(&mut constraint.description),
            _ => None,
        }
    }

    #[inline]
    pub fn reads_word(&self) -> bool {
        matches!(self, Step::Word(_) | Step::Character(_) | Step::Unknown(_) | Step::Match(..))
    }

    /// The constants that this step can read: a given word, or a character and its code. It is
    /// empty if the step reads no word, or leaves the word open.
    #[inline]
    pub fn keys(&self) -> SmallVec<[Term; 2]> {
        match self {
            Step::Word(word) if word.root().is_constant() => smallvec![word.root()],
            Step::Character(character) => {
                let atom = Term::atom(Symbol::new(character.encode_utf8(&mut [0; 4])));
                let code = Term::index(*character as usize);
                smallvec![atom, code]
            }
            _ => SmallVec::new(),
        }
    }
}
