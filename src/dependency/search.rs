//! Which trees are wanted, and which algorithm finds them.

use num_bigint::BigUint;

use super::costs::{Costs, FORBIDDEN, ties_with};
use super::eisner::{Chart, Item};
use super::eisner_ranked::Ranked;
use super::kato_ehara;
use super::kato_ehara::Keep;
use crate::corpus::Sentence;
use crate::text::{Diagnostic, Severity};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    #[default]
    Eisner,
    KatoEhara,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// So many of the cheapest trees.
    Best(usize),
    /// Every tree of the least cost.
    Ties,
}

#[derive(Clone, Copy, Debug)]
pub struct Search {
    pub algorithm: Algorithm,
    pub wanted: Wanted,
}

type Trees<'a> = Box<dyn Iterator<Item = Vec<usize>> + 'a>;

impl Search {
    pub const BEST: Search = Search { algorithm: Algorithm::Eisner, wanted: Wanted::Best(1) };

    /// The wanted trees, cheapest first. Eisner's are found only as they are asked for.
    pub fn trees(self, costs: &Costs) -> Result<Trees<'_>, Diagnostic> {
        let keep = match (self.algorithm, self.wanted) {
            (_, Wanted::Best(0)) => return Ok(Box::new(std::iter::empty())),
            (Algorithm::Eisner, wanted) => return Ok(eisner(Chart::new(costs), wanted)),
            (Algorithm::KatoEhara, Wanted::Best(k)) => Keep::Cheapest(k),
            (Algorithm::KatoEhara, Wanted::Ties) => Keep::Ties,
        };
        match kato_ehara::trees(costs, keep) {
            Some(trees) => Ok(Box::new(trees.into_iter())),
            None => Err(Diagnostic::limit("Kato and Ehara's table would hold too many structures")
                .remedy(crate::text::Remedy::UseEisner)),
        }
    }

    /// The number of tied trees if those are wanted, and else of all that the costs allow.
    pub fn count(self, costs: &Costs) -> Result<BigUint, Diagnostic> {
        Ok(match (self.algorithm, self.wanted) {
            (Algorithm::KatoEhara, Wanted::Ties) => self.trees(costs)?.count().into(),
            (_, Wanted::Ties) => Chart::new(costs).count(true),
            _ => count_if_free(costs).unwrap_or_else(|| Chart::new(costs).count(false)),
        })
    }

    /// Why [`Search::trees`] found none.
    pub fn why_none(self, sentence: &Sentence, costs: &Costs) -> Diagnostic {
        let units = 0..costs.len();
        let name = |unit: usize| format!("`{}` ({})", sentence.unit_text(unit), unit + 1);
        let has_no_head = |&unit: &usize| costs.of(unit)[1..].iter().all(|&cost| cost == FORBIDDEN);
        let headless: Vec<usize> = units.clone().filter(has_no_head).collect();
        let reason = if units.is_empty() {
            "the sentence has no words".into()
        } else if let Some(&unit) = headless.iter().find(|&&unit| costs.root(unit) == FORBIDDEN) {
            format!("{} may neither modify a word nor be the root", name(unit))
        } else if let [first, second, ..] = headless[..] {
            format!(
                "neither {} nor {} may modify a word, and a tree has one root",
                name(first),
                name(second)
            )
        } else if units.clone().all(|unit| costs.root(unit) == FORBIDDEN) {
            "no word may be the root".into()
        } else if self.algorithm == Algorithm::KatoEhara && Chart::new(costs).best().is_some() {
            "Kato and Ehara's recurrence keeps heads that cannot be joined; --algorithm eisner finds one".into()
        } else {
            "the links that are allowed cross each other or leave the words unconnected".into()
        };
        Diagnostic::new(Severity::Note, format!("no tree: {reason}"))
    }
}

fn eisner(chart: Chart<'_>, wanted: Wanted) -> Trees<'_> {
    match wanted {
        Wanted::Best(1) => Box::new(chart.best().into_iter()),
        Wanted::Best(k) => Box::new(Ranked::new(chart).take(k)),
        Wanted::Ties => {
            let (costs, least) = (chart.costs, chart.least(Item::Tree));
            Box::new(Ranked::new(chart).take_while(move |tree| ties_with(costs.total(tree), least)))
        }
    }
}

/// Where nothing is forbidden, n words have C(3n - 2, n - 1) / n trees.
fn count_if_free(costs: &Costs) -> Option<BigUint> {
    let n = costs.len();
    let is_free = |word| (0..=n).all(|head| head == word + 1 || costs.of(word)[head] < FORBIDDEN);
    (n > 0 && (0..n).all(is_free))
        .then(|| num_integer::binomial(BigUint::from(3 * n - 2), BigUint::from(n - 1)) / n)
}
