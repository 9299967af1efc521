//! The words or characters that generated sentences are made of.
//!
//! As in the theory of formal languages, each is called a *letter*, even where it is a whole word.
//! The alphabet of `s --> [owls], [hoot].` has the two letters `hoot` and `owls`. Where a terminal
//! is a variable, as in `n --> [W], { noun(W) }`, the alphabet also gets the atoms in the grammar's
//! goals and some numbers, or all of printable ASCII if the grammar reads characters. A pattern entry
//! adds a few of the shortest words that match it.

use std::collections::BTreeMap;

use super::terminals::{Unit, numbers_to_try};
use super::weights::WeightTotals;
use crate::corpus::{Lattice, Value};
use crate::grammar::{Grammar, RegexSet, Regexes, Step};
use crate::term::{Symbol, Term};

/// The letters' shares are raised so that they sum to at least this.
const MIN_TOTAL_SHARE: f64 = 0.1;
/// The same where a terminal is a variable. The letters that only such a terminal reads have no
/// share of their own, and would otherwise seldom be in a sample.
const MIN_TOTAL_SHARE_IF_OPEN: f64 = 4.0;

/// A letter of an [`Alphabet`]. Ids are ordered as their letters' texts are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct LetterId(u32);

impl LetterId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

struct Letter {
    text: String,
    /// What the parser sees of it.
    value: Value,
    is_known: bool,
    regexes: Option<RegexSet>,
    /// The sum of the chances that the rules which read it have within their categories. It is
    /// about 1 for a word that a construction needs, and small for one noun of many.
    share: f64,
}

/// A letter at one position of a sentence.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub position: u32,
    pub letter: LetterId,
    /// A weight that makes up for the chance that it had of being left out of the lattice.
    pub log_weight: f64,
}

/// Decides whether a letter stands at one position of a lattice. It is given the letter's share,
/// and answers with the chance that the letter had of being taken, or with `None` to leave it out.
pub type Offer<'a> = dyn FnMut(f64) -> Option<f64> + 'a;

/// A lattice that has many letters at each position.
#[derive(Default)]
pub struct LetterLattice {
    pub lattice: Lattice,
    /// One leaf for each of the lattice's words, in the same order.
    pub leaves: Vec<Leaf>,
}

/// The letters that are tried at each position of a sentence.
pub struct Alphabet {
    unit: Unit,
    /// The letters, sorted by their text.
    letters: Vec<Letter>,
}

impl Alphabet {
    pub fn new(grammar: &Grammar, unit: Unit) -> Alphabet {
        let vocabulary = &grammar.vocabulary;
        let shares = shares(grammar, unit);
        let min_total = if vocabulary.is_open { MIN_TOTAL_SHARE_IF_OPEN } else { MIN_TOTAL_SHARE };
        let min_share = min_total / shares.len() as f64;

        let mut letters = Vec::new();
        for (text, share) in shares {
            if let Some(value) = value_of(&text, unit, &grammar.regexes) {
                let mut matching = grammar.regexes.matching(&text);
                matching.retain(|&mut id| !grammar.regexes.has_context(id));
                let regexes = RegexSet::of(&matching);
                let is_known = unit != Unit::Words || regexes.is_some() || vocabulary.knows(&text);
                letters.push(Letter {
                    text,
                    value,
                    is_known,
                    regexes,
                    share: share.max(min_share),
                });
            }
        }
        Alphabet { unit, letters }
    }

    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// All the letters, in order.
    pub fn ids(&self) -> impl Iterator<Item = LetterId> + use<> {
        (0..self.letters.len() as u32).map(LetterId)
    }

    /// The letter that a constant stands for, if there is one.
    pub fn find(&self, constant: Term) -> Option<LetterId> {
        let text = self.unit.spell(constant)?;
        let index = self.letters.binary_search_by(|letter| letter.text.cmp(&text)).ok()?;
        Some(LetterId(index as u32))
    }

    /// The text of a sentence.
    pub fn spell(&self, sentence: &[LetterId]) -> String {
        let texts: Vec<&str> = sentence.iter().map(|id| &*self.letters[id.index()].text).collect();
        texts.join(if self.unit == Unit::Words { " " } else { "" })
    }

    /// A lattice of `length` positions, with the letters at each that `offer` takes. It is `None`
    /// if some position gets no letter.
    pub fn lattice(&self, length: usize, offer: &mut Offer) -> Option<LetterLattice> {
        let mut all = LetterLattice::default();
        for position in 0..length as u32 {
            let leaves_before = all.leaves.len();
            for (id, letter) in self.ids().zip(&self.letters) {
                let Some(chance) = offer(letter.share) else { continue };
                let vertices = position..position + 1;
                all.lattice.add(vertices, &letter.text, letter.value.clone(), letter.is_known);
                all.lattice.match_last_word(letter.regexes);
                all.leaves.push(Leaf { position, letter: id, log_weight: -chance.ln() });
            }
            if all.leaves.len() == leaves_before {
                return None;
            }
        }
        Some(all)
    }
}

/// Every text that the grammar may read, with its share.
fn shares(grammar: &Grammar, unit: Unit) -> BTreeMap<String, f64> {
    let totals = WeightTotals::new(grammar);
    let mut shares = BTreeMap::new();
    let examples = grammar.regexes.examples();
    for instruction in &grammar.code {
        let texts = match &instruction.step {
            Step::Match(regex, _) => examples[regex.index()].clone(),
            step => Vec::from_iter(step.keys().first().and_then(|&key| unit.spell(key))),
        };
        let rule = grammar.rule(instruction.rule);
        let share = rule.log_weight.exp() / totals.of(rule.head) / texts.len() as f64;
        for text in texts {
            *shares.entry(text).or_default() += share;
        }
    }

    if grammar.vocabulary.is_open {
        let mut texts: Vec<String> = grammar.vocabulary.iter().map(String::from).collect();
        if unit == Unit::Words {
            texts.extend(numbers_to_try(grammar).iter().map(i64::to_string));
        } else {
            texts.extend((' '..='~').map(String::from));
        }
        for text in texts {
            shares.entry(text).or_default();
        }
    }
    shares
}

/// What the parser sees of a text. It is `None` if the text would not be read back as one letter.
fn value_of(text: &str, unit: Unit, regexes: &Regexes) -> Option<Value> {
    let mut characters = text.chars();
    let first = characters.next()?;
    match unit {
        Unit::Words if text.contains(char::is_whitespace) => {
            let is_matched = !text.contains(['\n', '\r']) && !regexes.matching(text).is_empty();
            is_matched.then(|| Value::Matched(Symbol::new(text)))
        }
        Unit::Words => Some(Value::Spelt(Some(Symbol::new(text)))),
        // A sentence is one line.
        _ if matches!(first, '\n' | '\r') => None,
        _ if characters.next().is_some() => None,
        Unit::Chars => Some(Value::Constant(Term::atom(Symbol::new(text)))),
        Unit::Codes => Some(Value::Constant(Term::index(first as usize))),
    }
}
