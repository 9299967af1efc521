//! The faults of a near miss, put into words and pointed at in the sentence and in the grammar.
//!
//! Each kind of failure has a file of its own. They share a [`Teller`], which knows how to name the
//! parts of one miss, and add their remarks to one set of [`Labels`].

mod clash;
mod disjunction;
mod goal;
mod labels;
mod signs;
mod teller;

use super::effort::Effort;
use super::miss::{Clash, Failure, Fault, Miss};
use super::words::{Words, listed};
use super::{Finding, FindingKind};
use crate::chart::Parser;
use crate::grammar::Grammar;
use crate::text::{Diagnostic, Severity};
use labels::Labels;
use teller::{Path, Teller};

/// The most further clashes of one group, and the most procedural categories, that are named.
const MAX_NAMED: usize = 3;

/// The faults of the first miss, and a line for each of a few others.
pub fn findings(parser: &Parser, words: &Words, misses: &[Miss], effort: Effort) -> Vec<Finding> {
    let teller = |miss| Teller { grammar: parser.grammar(), start: parser.start(), words, miss };
    let Some((first, others)) = misses.split_first() else { return Vec::new() };

    let groups: Vec<&[Fault]> = first.fault_groups().collect();
    let mut findings: Vec<Finding> =
        groups.iter().take(effort.faults_told).map(|group| tell(&teller(first), group)).collect();
    let Some(last) = findings.last_mut() else {
        return Vec::from_iter(commitments(&teller(first)));
    };
    if groups.len() > effort.faults_told {
        let hint = format!("the nearest analysis has {} faults in all", groups.len());
        last.note = last.note.clone().hint(hint);
    }

    // Another miss is worth a line if it has a single fault, and puts that down to other words.
    let numbers = |miss: &Miss| -> Vec<Vec<usize>> {
        miss.blamed(&miss.faults[0]).iter().map(|vertices| words.numbers(vertices)).collect()
    };
    let mut blamed = vec![numbers(first)];
    for miss in others.iter().filter(|miss| is_single(parser.grammar(), miss)) {
        let words = numbers(miss);
        if blamed.len() <= effort.other_misses_told && !words.is_empty() && !blamed.contains(&words)
        {
            findings.push(tell_briefly(&teller(miss)));
            blamed.push(words);
        }
    }
    findings
}

/// Whether a miss has a single fault. Among signs, a rule that clashes in two ways was not meant.
fn is_single(grammar: &Grammar, miss: &Miss) -> bool {
    let is_repeated = |fault: &Fault| match &fault.failure {
        Failure::Clash(clash) => repeats(clash, &miss.faults[0]),
        _ => false,
    };
    miss.fault_groups().count() == 1
        && (!grammar.signs.are_parsed() || miss.faults[1..].iter().all(is_repeated))
}

/// The first of a group of faults in full, and the features of the others.
fn tell(teller: &Teller, group: &[Fault]) -> Finding {
    let fault = &group[0];
    let mut labels = Labels::default();
    let mut finding = match &fault.failure {
        Failure::Clash(clash) if clash.is_cycle => {
            clash::tell_cycle(teller, fault, clash, &mut labels)
        }
        Failure::Clash(clash) if teller.grammar.signs.are_parsed() => {
            signs::tell(teller, fault, clash, &mut labels)
        }
        Failure::Clash(clash) => clash::tell(teller, fault, clash, &mut labels),
        Failure::Disjunction { origin, refutations } => {
            match disjunction::as_one_clash(origin, refutations) {
                Some(clash) => clash::tell(teller, fault, &clash, &mut labels),
                None => disjunction::tell(teller, fault, origin, refutations, &mut labels),
            }
        }
        Failure::Goal { text, conjunct, bindings } => {
            goal::tell(teller, fault, text, *conjunct, bindings, &mut labels)
        }
    };

    let mut other_paths = Vec::new();
    for other in &group[1..] {
        if let Failure::Clash(clash) = &other.failure
            && !repeats(clash, fault)
            && let Some(path) = Path::of(clash)
        {
            other_paths.push(format!("`{path}`"));
        }
    }
    if !other_paths.is_empty() {
        let paths = listed(other_paths, MAX_NAMED, " and ");
        finding.note.message += &format!("; there is a clash at {paths} too");
    }

    if !labels.has_words() {
        let phrase = fault.at.map_or(0, |at| at.phrase);
        labels.on_words(teller.vertices(phrase), format!("this `{}`", teller.name(phrase)));
    }
    finding = labels.add_to(finding, teller.grammar, teller.words);
    if finding.note.hint.is_none() {
        finding.note.hint = fault.at.and_then(|at| teller.analysis(at.phrase));
    }

    let blamed = teller.miss.blamed(fault);
    let mut numbers: Vec<usize> =
        blamed.iter().flat_map(|words| teller.words.numbers(words)).collect();
    numbers.dedup();
    if let Some(instance) = teller.instance(fault.at.map(|at| at.phrase)) {
        finding = finding.fact("rule_name", instance.name.name());
    }
    finding
        .fact("words", numbers)
        .fact("rule", teller.rule_place(fault).to_string())
        .fact("relaxed", teller.miss.faults.len())
}

/// Whether a clash of types is that of `first` again, at another path that shares its values.
fn repeats(clash: &Clash, first: &Fault) -> bool {
    let Failure::Clash(first) = &first.failure else { return false };
    let mut sides = clash.sides.iter().zip(&first.sides);
    clash.path.last() == first.path.last()
        && sides.all(|(one, other)| one.is_typed && one.text == other.text)
}

/// The one group of faults of a miss that is not the first, on one line and without labels.
fn tell_briefly(teller: &Teller) -> Finding {
    let faults = &teller.miss.faults;
    let mut finding = tell(teller, faults).fact("alternative", true);
    let message = format!("or else {} ({})", finding.note.message, teller.rule_place(&faults[0]));
    finding.note = Diagnostic::new(Severity::Note, message);
    finding
}

/// For a derivation in which nothing fails: the rules that have a meaning only in Prolog's order.
fn commitments(teller: &Teller) -> Option<Finding> {
    let grammar = teller.grammar;
    let message = "the rules fit the words only if `!`, `->` and `\\+` are left aside";
    let mut finding = Finding::new(FindingKind::Commitment, message);
    let mut named = Vec::new();
    for phrase in &teller.miss.derivation.phrases {
        let nonterminal = grammar.nonterminal(phrase.nonterminal);
        let mut rules = nonterminal.rules.iter().map(|&rule| grammar.rule(rule));
        if named.len() < MAX_NAMED
            && !named.contains(&phrase.nonterminal)
            && let Some(rule) = rules.find(|rule| rule.is_procedural)
        {
            named.push(phrase.nonterminal);
            let remark = format!("this would be a `{}`", nonterminal.name);
            finding = finding
                .label(teller.words.place(&phrase.vertices), remark)
                .label(grammar.sources.place(rule.body_span), "this can rule it out");
        }
    }
    if named.is_empty() { None } else { Some(finding) }
}
