//! Learning which disjuncts are used, from plain sentences (Takahashi, Tanida and Tashiro).
//!
//! They count each disjunct's uses. Here a sentence that stays ambiguous shares its count out among
//! its readings by their scores, and the counting is repeated with the new scores, which makes it
//! expectation maximisation. Each disjunction also gets one imagined use, shared out nearly as the
//! grammar's own weights say, so that no disjunct becomes impossible.

use std::fmt::Write;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::model_file::Kind;
use crate::chart::{Parser, Settings};
use crate::corpus::Sentence;
use crate::disjunction::{DisjunctionId, Uses, Weighed};
use crate::grammar::{Grammar, Namer, RuleId};
use crate::text::Diagnostic;

pub const KIND: Kind = Kind { name: "preferences", version: 1 };

/// The part of the imagined use that is shared out evenly, for disjuncts whose own weight is 0.
const EVEN_PART: f64 = 0.01;
/// Training ends when no disjunct's count moves by more than this.
const TOLERANCE: f64 = 0.001;

const INTRODUCTION: &str = "\
% Each directive names an entry or a rule, and one of its disjunctions. A disjunct's weight is how
% often the corpus used it, and a little more.
";

#[deprecated = "use learn::check_preferences(files, path)"]
pub fn check_file(path: &Path) -> Result<(), Diagnostic> {
    super::check_preferences(&crate::text::Disk, path)
}

pub use super::check_source;

pub struct Trainer {
    /// No parser outlives a round, so between rounds this is the only reference.
    grammar: Arc<Grammar>,
    settings: Settings,
    /// The disjunctions of each rule, which are its own.
    disjunctions: Vec<Range<u32>>,
    /// Each disjunct's part of the imagined use, by disjunction.
    priors: FxHashMap<DisjunctionId, Vec<f64>>,
    uses: Uses,
}

/// What one pass over the corpus found.
pub struct Round {
    /// The sentences that were of no use, each by its index and with the fault, if there was one.
    pub unused: Vec<(usize, Option<Diagnostic>)>,
    pub has_converged: bool,
}

impl Trainer {
    pub fn new(mut grammar: Grammar, settings: Settings) -> Trainer {
        let rules = (0..grammar.rules.len() as u32).map(RuleId);
        let disjunctions: Vec<Range<u32>> =
            rules.map(|rule| grammar.separate_disjunctions(rule)).collect();
        let mut priors = FxHashMap::default();
        for id in disjunctions.iter().cloned().flatten() {
            let disjuncts = grammar.disjunctions[id as usize].disjuncts_mut();
            let even = EVEN_PART / disjuncts.len() as f64;
            let mut prior = Vec::new();
            for disjunct in disjuncts {
                let share = (1.0 - EVEN_PART) * disjunct.log_preference.exp() + even;
                disjunct.log_preference = share.ln();
                prior.push(share);
            }
            priors.insert(DisjunctionId(id), prior);
        }
        let settings = Settings { expand: true, counts_readings: false, ..settings };
        Trainer { grammar: Arc::new(grammar), settings, disjunctions, priors, uses: Uses::new() }
    }

    /// Counts once more, and calls `advance` after each sentence.
    pub fn round(&mut self, corpus: &[Sentence], advance: impl Fn()) -> Result<Round, Diagnostic> {
        let mut parser = Parser::new(&self.grammar, self.settings.clone())?;
        let (mut all, mut unused) = (Weighed { log_total: 0.0, uses: Uses::new() }, Vec::new());
        for (index, sentence) in corpus.iter().enumerate() {
            match weigh(&mut parser, sentence) {
                Ok(weighed) if weighed.log_total.is_finite() => all.and(weighed),
                other => unused.push((index, other.err().flatten())),
            }
            advance();
        }
        drop(parser);
        all.uses.retain(|(disjunction, _), _| self.priors.contains_key(disjunction));
        let before = std::mem::replace(&mut self.uses, all.uses);
        let is_still = |(key, uses): (_, &f64)| {
            (uses - before.get(key).copied().unwrap_or(0.0)).abs() < TOLERANCE
        };
        let has_converged = self.uses.iter().all(is_still);
        let mut used: Vec<DisjunctionId> =
            self.uses.keys().map(|&(disjunction, _)| disjunction).collect();
        used.dedup();
        for disjunction in used {
            let weights: Vec<f64> = self.weights(disjunction).collect();
            let grammar = Arc::get_mut(&mut self.grammar).expect("the round's parser is gone");
            let (disjuncts, total) = (
                grammar.disjunctions[disjunction.0 as usize].disjuncts_mut(),
                weights.iter().sum::<f64>(),
            );
            for (disjunct, weight) in disjuncts.iter_mut().zip(weights) {
                disjunct.log_preference = (weight / total).ln();
            }
        }
        Ok(Round { unused, has_converged })
    }

    fn weights(&self, disjunction: DisjunctionId) -> impl Iterator<Item = f64> {
        let priors = self.priors[&disjunction].iter().enumerate();
        priors
            .map(move |(index, prior)| prior + self.uses.get(&(disjunction, index)).unwrap_or(&0.0))
    }

    fn is_used(&self, disjunctions: Range<u32>) -> bool {
        self.uses
            .range((DisjunctionId(disjunctions.start), 0)..(DisjunctionId(disjunctions.end), 0))
            .next()
            .is_some()
    }

    /// The file's text, in the order of the grammar, and the number of disjunctions in it.
    pub fn write(&self) -> (String, usize) {
        let (mut namer, mut directives) =
            (Namer::new(&self.grammar), Vec::<(_, _, Vec<f64>)>::new());
        let mut places = FxHashMap::default();
        for (rule, disjunctions) in (0..).map(RuleId).zip(&self.disjunctions) {
            if !self.is_used(disjunctions.clone()) {
                continue;
            }
            let owner = namer.rule(&self.grammar, rule);
            for disjunction in namer.disjunctions(&self.grammar, rule) {
                let named = disjunction.disjuncts.into_iter().zip(self.weights(disjunction.id));
                let (names, weights): (Vec<String>, Vec<f64>) =
                    named.filter_map(|(name, weight)| Some((name?, weight))).unzip();
                if names.len() < 2 || !self.is_used(disjunction.id.0..disjunction.id.0 + 1) {
                    continue;
                }
                // Disjunctions that no name tells apart are counted together.
                let at = *places.entry((owner.clone(), names.clone())).or_insert(directives.len());
                match directives.get_mut(at) {
                    Some(same) => same.2.iter_mut().zip(weights).for_each(|(sum, it)| *sum += it),
                    None => directives.push((owner.clone(), names, weights)),
                }
            }
        }
        let mut text = String::from(INTRODUCTION);
        for (owner, names, weights) in &directives {
            let line = |(name, &weight): (&String, _)| format!("{name} @ {}", rounded(weight));
            let lines: Vec<String> = names.iter().zip(weights).map(line).collect();
            _ = writeln!(text, "\n:- preferences({owner},\n    ( {} )).", lines.join("\n    | "));
        }
        (text + "\n", directives.len())
    }
}

/// An error of `None` says no more than that the sentence has no parse.
fn weigh(parser: &mut Parser, sentence: &Sentence) -> Result<Weighed, Option<Diagnostic>> {
    let lattice = sentence.lattice(parser.grammar()).map_err(|all| all.into_iter().next())?;
    parser.parse(lattice)?;
    parser.take_output();
    Ok(parser.weigh_readings()?)
}

/// With three decimals, or three digits where that is more, so that no weight becomes 0.
fn rounded(weight: f64) -> String {
    let decimals = (2.0 - weight.log10().floor()).max(3.0) as usize;
    format!("{weight:.decimals$}").trim_end_matches('0').trim_end_matches('.').into()
}
