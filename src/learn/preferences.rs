//! Learns which disjuncts are used, from plain sentences (Takahashi, Tanida and Tashiro).
//!
//! If `sheep := n{num: (sg | pl)}` is plural in nine sentences and singular in one, the result is a
//! directive that gives `pl` about nine times the weight of `sg`.
//!
//! The paper counts each disjunct's uses. Here a sentence that stays ambiguous shares its count out
//! among its readings by their scores, and the counting is repeated with the new scores, which
//! makes it expectation maximisation. Each disjunction also gets one imagined use, shared out
//! nearly as the grammar's own weights say, so that no disjunct becomes impossible.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Progress;
use super::model_file::Kind;
use crate::chart::{MAX_WEIGHED_PARSES, Parser, Settings};
use crate::corpus::Sentence;
use crate::disjunction::{Choice, DisjunctionId, Weighed};
use crate::grammar::{Grammar, Namer, RuleId};
use crate::text::Diagnostic;

pub const KIND: Kind = Kind { name: "preferences", version: 1 };

/// The part of the imagined use that is shared out evenly, for disjuncts whose own weight is 0.
const EVEN_PART: f64 = 0.01;

/// Training has converged when no disjunct's count moves by as much as this.
const TOLERANCE: f64 = 0.001;

const INTRODUCTION: &str = "\
% Each directive names an entry or a rule, and one of its disjunctions. A disjunct's weight is how
% often the corpus used it, and a little more.
";

/// A sentence that was of no use.
pub struct Unused {
    /// Its index in the corpus.
    pub sentence: usize,
    /// What stopped its parse. Without a fault, it simply has no reading.
    pub fault: Option<Diagnostic>,
}

/// What one pass over the corpus found.
pub struct Round {
    /// In the order of the corpus.
    pub unused: Vec<Unused>,
    /// The indexes of the sentences that have more parses than are weighed.
    pub cut_short: Vec<usize>,
    pub has_converged: bool,
}

/// The text of some preferences, without the lines that mark a model.
pub struct Written {
    pub text: String,
    /// The number of disjunctions in it.
    pub disjunction_count: usize,
}

/// The preferences of one disjunction, as they are written.
struct Directive {
    /// The name of the entry or the rule.
    owner: String,
    disjuncts: Vec<String>,
    weights: Vec<f64>,
}

/// A grammar whose preferences are being changed, with the latest counts.
pub struct Trainer {
    /// No parser outlives a round, so between rounds this is the only reference.
    grammar: Arc<Grammar>,
    settings: Settings,
    /// The numbers of each rule's disjunctions, which it shares with no other rule.
    disjunctions: Vec<Range<u32>>,
    /// For each of those disjunctions, each disjunct's part of the imagined use.
    priors: FxHashMap<DisjunctionId, Vec<f64>>,
    /// How often the last round expected each choice.
    uses: BTreeMap<Choice, f64>,
}

impl Trainer {
    pub fn new(mut grammar: Grammar, settings: Settings) -> Trainer {
        let mut disjunctions = Vec::with_capacity(grammar.rules.len());
        for rule in (0..grammar.rules.len() as u32).map(RuleId) {
            disjunctions.push(grammar.separate_disjunctions(rule));
        }

        let mut priors = FxHashMap::default();
        for number in disjunctions.iter().cloned().flatten() {
            let disjuncts = grammar.disjunctions[number as usize].disjuncts_mut();
            let even_share = EVEN_PART / disjuncts.len() as f64;
            let mut shares = Vec::new();
            for disjunct in disjuncts {
                let share = (1.0 - EVEN_PART) * disjunct.log_preference.exp() + even_share;
                disjunct.log_preference = share.ln();
                shares.push(share);
            }
            priors.insert(DisjunctionId(number), shares);
        }

        let settings = Settings { expand: true, counts_readings: false, ..settings };
        Trainer {
            grammar: Arc::new(grammar),
            settings,
            disjunctions,
            priors,
            uses: BTreeMap::new(),
        }
    }

    /// Counts the uses under the current preferences, and makes those counts the new preferences.
    pub fn round(
        &mut self,
        corpus: &[Sentence],
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Round, Diagnostic> {
        let mut parser = Parser::new(&self.grammar, self.settings.clone())?;
        let mut all = Weighed::unit();
        let mut unused = Vec::new();
        let mut cut_short = Vec::new();
        for (index, sentence) in corpus.iter().enumerate() {
            match weigh(&mut parser, sentence) {
                Ok(weighed) if weighed.log_total.is_finite() => {
                    all.and(weighed);
                    let parses = parser.forest().count().to_usize();
                    if parses.is_none_or(|count| count > MAX_WEIGHED_PARSES as usize) {
                        cut_short.push(index);
                    }
                }
                other => unused.push(Unused { sentence: index, fault: other.err() }),
            }
            progress(Progress { done: index + 1, total: corpus.len() });
        }
        drop(parser);

        let mut uses = all.into_uses();
        uses.retain(|choice, _| self.priors.contains_key(&choice.disjunction));
        let has_converged =
            uses.iter().all(|(&choice, count)| (count - self.uses_of(choice)).abs() < TOLERANCE);
        self.uses = uses;
        self.update_preferences();
        Ok(Round { unused, cut_short, has_converged })
    }

    fn update_preferences(&mut self) {
        let mut used: Vec<DisjunctionId> =
            self.uses.keys().map(|choice| choice.disjunction).collect();
        used.dedup();
        for disjunction in used {
            let weights = self.weights(disjunction);
            let total: f64 = weights.iter().sum();
            let grammar = Arc::get_mut(&mut self.grammar).expect("the round's parser is gone");
            let DisjunctionId(number) = disjunction;
            let disjuncts = grammar.disjunctions[number as usize].disjuncts_mut();
            for (disjunct, weight) in disjuncts.iter_mut().zip(weights) {
                disjunct.log_preference = (weight / total).ln();
            }
        }
    }

    fn uses_of(&self, choice: Choice) -> f64 {
        self.uses.get(&choice).copied().unwrap_or(0.0)
    }

    /// The weight of each disjunct: its uses, with its part of the imagined one.
    fn weights(&self, disjunction: DisjunctionId) -> Vec<f64> {
        let priors = (0..).zip(&self.priors[&disjunction]);
        priors
            .map(|(disjunct, prior)| prior + self.uses_of(Choice { disjunction, disjunct }))
            .collect()
    }

    /// Whether the corpus used any of the disjunctions with these numbers.
    fn is_any_used(&self, numbers: Range<u32>) -> bool {
        let first_choice = |number| Choice { disjunction: DisjunctionId(number), disjunct: 0 };
        self.uses.range(first_choice(numbers.start)..first_choice(numbers.end)).next().is_some()
    }

    /// A directive for each disjunction that was used, in the order of the grammar.
    pub fn write(&self) -> Written {
        let directives = self.directives();
        let mut text = String::from(INTRODUCTION);
        for Directive { owner, disjuncts, weights } in &directives {
            let line = |(name, &weight): (&String, &f64)| format!("{name} @ {}", rounded(weight));
            let lines: Vec<String> = disjuncts.iter().zip(weights).map(line).collect();
            let _ =
                writeln!(text, "\n:- preferences({owner},\n    ( {} )).", lines.join("\n    | "));
        }
        text.push('\n');
        Written { text, disjunction_count: directives.len() }
    }

    fn directives(&self) -> Vec<Directive> {
        let mut namer = Namer::new(&self.grammar);
        let mut directives: Vec<Directive> = Vec::new();
        let mut indexes = FxHashMap::default();
        for (rule, numbers) in (0..).map(RuleId).zip(&self.disjunctions) {
            if !self.is_any_used(numbers.clone()) {
                continue;
            }
            for directive in self.directives_of(rule, &mut namer) {
                // Disjunctions that no name tells apart are counted together.
                let names = (directive.owner.clone(), directive.disjuncts.clone());
                let index = *indexes.entry(names).or_insert(directives.len());
                let Some(same) = directives.get_mut(index) else {
                    directives.push(directive);
                    continue;
                };
                for (sum, weight) in same.weights.iter_mut().zip(directive.weights) {
                    *sum += weight;
                }
            }
        }
        directives
    }

    /// A directive for each used disjunction of a rule, if two or more of its disjuncts have names.
    fn directives_of(&self, rule: RuleId, namer: &mut Namer) -> Vec<Directive> {
        let owner = namer.rule(&self.grammar, rule);
        let mut directives = Vec::new();
        for disjunction in namer.disjunctions(&self.grammar, rule) {
            let named = disjunction.disjuncts.into_iter().zip(self.weights(disjunction.id));
            let (disjuncts, weights): (Vec<String>, Vec<f64>) =
                named.filter_map(|(name, weight)| Some((name?, weight))).unzip();
            let DisjunctionId(number) = disjunction.id;
            if disjuncts.len() >= 2 && self.is_any_used(number..number + 1) {
                directives.push(Directive { owner: owner.clone(), disjuncts, weights });
            }
        }
        directives
    }
}

/// Parses a sentence, and sums over its readings.
fn weigh(parser: &mut Parser, sentence: &Sentence) -> Result<Weighed, Diagnostic> {
    let lattice = sentence.lattice(parser.grammar()).map_err(|mut errors| errors.swap_remove(0))?;
    parser.parse(lattice)?;
    parser.take_output();
    parser.weigh_readings()
}

/// A weight with three decimals, or with three digits where that is more, so that none becomes 0.
fn rounded(weight: f64) -> String {
    let decimals = (2.0 - weight.log10().floor()).max(3.0) as usize;
    format!("{weight:.decimals$}").trim_end_matches('0').trim_end_matches('.').into()
}
