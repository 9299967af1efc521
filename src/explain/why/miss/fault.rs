//! A near miss and its faults, and the words that each fault is put down to.

use std::rc::Rc;

use crate::chart::relaxed::{Construction, Derivation, Outcome};
use crate::explain::why::words::Vertices;
use crate::grammar::Pc;
use crate::term::types::TypeId;
use crate::term::{Symbol, Term};
use crate::text::{SharedSort, Span};

/// Where a value came from.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    /// The phrase whose rule or entry has it, by its index in the derivation; `None` for the start
    /// category.
    pub phrase: Option<usize>,
    /// The category, goal or disjunct that it stands in.
    pub span: Span,
    /// The feature that it is the value of.
    pub feature: Option<Symbol>,
    /// If the value is a word itself, the word's vertices.
    pub word: Option<Vertices>,
    /// If it stands in the last disjunct that was left, an index into [`Miss::decisions`].
    pub decision: Option<usize>,
    /// Whether it is the rule's own, and owes nothing to the words that the rule reads.
    pub is_of_rule: bool,
    /// Whether it is an entry's or a lexical rule's, in a grammar of signs.
    pub is_lexical: bool,
    /// Where a typed value stands. This is worked out only for the sides of a clash.
    pub position: Option<Rc<Position>>,
}

/// A path in a value of some type.
#[derive(Debug)]
pub struct Position {
    pub within: TypeId,
    pub path: Vec<Symbol>,
}

/// A value as it is shown, and each origin that gave it.
#[derive(Clone, Debug)]
pub struct Side {
    pub text: String,
    /// The part of it that the origins gave: all of it, unless the clash is inside a compound.
    pub given: String,
    pub constant: Option<Term>,
    /// Whether the text is the name of a type.
    pub is_typed: bool,
    /// The earliest comes first. There is at least one.
    pub origins: Vec<Origin>,
}

impl Side {
    /// A value that no term stands for, such as `sg | pl` or `not(sg)`.
    pub fn described(text: String, origin: Origin) -> Side {
        Side { given: text.clone(), text, constant: None, is_typed: false, origins: vec![origin] }
    }
}

/// One step on the way from a category down to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathStep {
    /// An argument of the category, counted from 0.
    Argument(usize),
    Feature(Symbol),
    /// Into a compound term.
    Inside,
}

/// Two values that do not unify.
#[derive(Clone, Debug)]
pub struct Clash {
    pub path: Vec<PathStep>,
    pub sides: [Side; 2],
    /// Whether the sides fail to unify because one lies inside the other.
    pub is_cycle: bool,
}

/// A disjunct, and why it cannot hold.
#[derive(Clone, Debug)]
pub struct Refutation {
    pub span: Span,
    /// Its first side is the disjunct's own.
    pub clash: Clash,
}

impl Refutation {
    /// The value that the disjunct has.
    pub fn own(&self) -> &Side {
        &self.clash.sides[0]
    }

    /// The value that rules the disjunct out.
    pub fn opposing(&self) -> &Side {
        &self.clash.sides[1]
    }
}

#[derive(Clone, Debug)]
pub enum Failure {
    Clash(Clash),
    /// No disjunct of a disjunction is left.
    Disjunction {
        origin: Origin,
        refutations: Vec<Refutation>,
    },
    /// A goal has no solution.
    Goal {
        /// The goal as it was called.
        text: String,
        /// Its index in its conjunction.
        conjunct: usize,
        /// The bound variables of the conjunction, by name.
        bindings: Vec<(Symbol, Side)>,
    },
}

/// A step of the rule that makes one phrase of a derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StepOfPhrase {
    pub phrase: usize,
    pub pc: Pc,
}

#[derive(Clone, Debug)]
pub struct Fault {
    /// The step that failed; `None` for the start category.
    pub at: Option<StepOfPhrase>,
    pub failure: Failure,
}

/// A derivation, and what is wrong with it.
pub struct Miss {
    pub derivation: Derivation,
    pub faults: Vec<Fault>,
    /// For each disjunction that was left with one disjunct, the refutations of the others.
    pub decisions: Vec<Vec<Refutation>>,
}

impl Miss {
    /// The words that a value came from. There are none if it came from a rule that reads no word,
    /// or from a goal that has nothing to do with them.
    pub fn words_of(&self, origin: &Origin) -> Option<Vertices> {
        let phrase = &self.derivation.phrases[origin.phrase?];
        if origin.word.is_some() {
            return origin.word.clone();
        }
        if origin.is_lexical {
            return Some(phrase.vertices.clone());
        }
        if origin.is_of_rule {
            return None;
        }
        let Construction::Rule { steps, .. } = &phrase.construction else {
            return Some(phrase.vertices.clone()).filter(|vertices| !vertices.is_empty());
        };

        // These are the rule's first word, and the words that come straight after it.
        let mut run: Option<Vertices> = None;
        for step in steps {
            let Outcome::Word { vertices, .. } = &step.outcome else { continue };
            match &mut run {
                None => run = Some(vertices.clone()),
                Some(run) if run.end == vertices.start => run.end = vertices.end,
                Some(_) => {}
            }
        }
        run
    }

    /// The origin to name for a value. A word says more than a rule, and one that has the value
    /// outright says more than one that was left with it.
    pub fn main_origin<'s>(&self, side: &'s Side) -> &'s Origin {
        let rank = |origin: &&Origin| (self.words_of(origin).is_none(), origin.decision.is_some());
        side.origins.iter().min_by_key(rank).unwrap_or(&side.origins[0])
    }

    /// The faults in groups. Those that one step finds with the same words are one group, such as
    /// the clashes of person and of number in `she sleep`.
    pub fn fault_groups(&self) -> impl Iterator<Item = &[Fault]> {
        self.faults
            .chunk_by(|one, other| one.at == other.at && self.blamed(one) == self.blamed(other))
    }

    /// The words that a fault is put down to, from left to right.
    pub fn blamed(&self, fault: &Fault) -> Vec<Vertices> {
        let origins: Vec<&Origin> = match &fault.failure {
            Failure::Clash(clash) => {
                clash.sides.iter().map(|side| self.main_origin(side)).collect()
            }
            Failure::Disjunction { origin, refutations } => {
                let opposing = refutations.iter().map(|each| self.main_origin(each.opposing()));
                opposing.chain([origin]).collect()
            }
            Failure::Goal { bindings, .. } => {
                bindings.iter().map(|(_, value)| self.main_origin(value)).collect()
            }
        };
        let mut words: Vec<Vertices> =
            origins.into_iter().filter_map(|origin| self.words_of(origin)).collect();
        words.shared_sort_by_key(|vertices| (vertices.start, vertices.end));
        words.dedup();
        words
    }
}
