//! Says which trees are wanted and which algorithm finds them, and explains it if there are none.

use num_bigint::BigUint;

use super::costs::{Costs, FORBIDDEN, ties_with};
use super::eisner::{Chart, Counted, Ranked};
use super::kato_ehara::{self, Keep, TooLarge};
use crate::corpus::Sentence;
use crate::text::{Diagnostic, Remedy, Severity};

/// How dependency trees are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Eisner's algorithm, which is exact, and finds each further tree only when it is asked for.
    #[default]
    Eisner,
    /// Kato and Ehara's recurrence, which keeps one head for each span, and can miss the best tree.
    KatoEhara,
}

/// Which dependency trees are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wanted {
    /// At most so many of the cheapest trees.
    Best(usize),
    /// Every tree of the least cost.
    Ties,
}

/// Why a sentence has no dependency tree. Its units count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoTree {
    /// The sentence is empty.
    NoWords,
    /// This unit may neither modify another nor be the root.
    Isolated(usize),
    /// Neither of these units may modify another, and only one can be the root.
    TwoRoots(usize, usize),
    /// No unit may be the root.
    NoRoot,
    /// There is a tree, but Kato and Ehara's recurrence keeps heads that cannot be joined.
    MissedByRecurrence,
    /// The links that are allowed cross each other, or leave the units unconnected.
    Unconnected,
}

impl NoTree {
    /// The reason as a note.
    pub(crate) fn diagnostic(self, sentence: &Sentence) -> Diagnostic {
        let name = |unit: usize| format!("`{}` ({})", sentence.unit_text(unit), unit + 1);
        let reason = match self {
            NoTree::NoWords => "the sentence has no words",
            NoTree::Isolated(unit) => {
                &format!("{} may neither modify a word nor be the root", name(unit))
            }
            NoTree::TwoRoots(first, second) => &format!(
                "neither {} nor {} may modify a word, and a tree has one root",
                name(first),
                name(second)
            ),
            NoTree::NoRoot => "no word may be the root",
            NoTree::MissedByRecurrence => {
                "Kato and Ehara's recurrence keeps heads that cannot be joined"
            }
            NoTree::Unconnected => {
                "the links that are allowed cross each other or leave the words unconnected"
            }
        };
        Diagnostic::new(Severity::Note, format!("no tree: {reason}"))
    }
}

/// Which dependency trees are searched for, and how. Start from the default, which is the exact
/// search for one cheapest tree, and set fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Search {
    /// How the trees are found.
    pub algorithm: Algorithm,
    /// Which of them are wanted.
    pub wanted: Wanted,
}

impl Default for Search {
    fn default() -> Search {
        Search::BEST
    }
}

/// The heads of each tree in turn.
pub type Trees<'a> = Box<dyn Iterator<Item = Vec<usize>> + Send + 'a>;

impl Search {
    /// The exact search for one cheapest tree.
    pub(crate) const BEST: Search =
        Search { algorithm: Algorithm::Eisner, wanted: Wanted::Best(1) };

    /// The wanted trees, cheapest first. Eisner's are found only as they are asked for.
    pub(crate) fn trees(self, costs: &Costs) -> Result<Trees<'_>, Diagnostic> {
        let keep = match (self.algorithm, self.wanted) {
            (_, Wanted::Best(0)) => return Ok(Box::new(std::iter::empty())),
            (Algorithm::Eisner, wanted) => return Ok(eisner_trees(costs, wanted)),
            (Algorithm::KatoEhara, Wanted::Best(k)) => Keep::Cheapest(k),
            (Algorithm::KatoEhara, Wanted::Ties) => Keep::Ties,
        };
        match kato_ehara::trees(costs, keep) {
            Ok(trees) => Ok(Box::new(trees.into_iter())),
            Err(TooLarge) => {
                let message = "Kato and Ehara's table would hold too many structures";
                Err(Diagnostic::limit(message).remedy(Remedy::UseEisner))
            }
        }
    }

    /// The number of tied trees if those are wanted, and else of all that the costs allow.
    pub(crate) fn count(self, costs: &Costs) -> Result<BigUint, Diagnostic> {
        Ok(match (self.algorithm, self.wanted) {
            (Algorithm::KatoEhara, Wanted::Ties) => self.trees(costs)?.count().into(),
            (Algorithm::Eisner, Wanted::Ties) => Chart::new(costs).count(Counted::Cheapest),
            (_, Wanted::Best(_)) if forbids_nothing(costs) => count_all_trees(costs.word_count()),
            (_, Wanted::Best(_)) => Chart::new(costs).count(Counted::All),
        })
    }

    /// Why [`Search::trees`] found none.
    pub(crate) fn why_none(self, costs: &Costs) -> NoTree {
        let mut words = 0..costs.word_count();
        let has_no_head = |&word: &usize| costs.of(word)[1..].iter().all(|&cost| cost == FORBIDDEN);
        let headless: Vec<usize> = words.clone().filter(has_no_head).collect();
        let is_no_root = |word: usize| costs.root(word) == FORBIDDEN;

        if words.is_empty() {
            NoTree::NoWords
        } else if let Some(&word) = headless.iter().find(|&&word| is_no_root(word)) {
            NoTree::Isolated(word)
        } else if let [first, second, ..] = headless[..] {
            NoTree::TwoRoots(first, second)
        } else if words.all(is_no_root) {
            NoTree::NoRoot
        } else if self.algorithm == Algorithm::KatoEhara && Chart::new(costs).best().is_some() {
            NoTree::MissedByRecurrence
        } else {
            NoTree::Unconnected
        }
    }
}

fn eisner_trees(costs: &Costs, wanted: Wanted) -> Trees<'_> {
    let chart = Chart::new(costs);
    match wanted {
        Wanted::Best(1) => Box::new(chart.best().into_iter()),
        Wanted::Best(k) => Box::new(Ranked::new(chart).take(k)),
        Wanted::Ties => {
            let least = chart.least_cost();
            Box::new(Ranked::new(chart).take_while(move |tree| ties_with(costs.total(tree), least)))
        }
    }
}

/// Whether there are words, and each may be the root and may modify every other.
fn forbids_nothing(costs: &Costs) -> bool {
    let n = costs.word_count();
    let is_free = |word| (0..=n).all(|head| head == word + 1 || costs.of(word)[head] < FORBIDDEN);
    n > 0 && (0..n).all(is_free)
}

/// The number of projective trees over n words, which is C(3n - 2, n - 1) / n.
fn count_all_trees(n: usize) -> BigUint {
    num_integer::binomial(BigUint::from(3 * n - 2), BigUint::from(n - 1)) / n
}
