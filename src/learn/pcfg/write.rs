//! Prints a trained grammar in the language.

use std::collections::BTreeMap;
use std::fmt::{self, Formatter};

use super::lexicon::Lexicon;
use super::rules::Rules;
use super::word_class::WordClasses;
use crate::learn::spelling::{self, atom, weight};
use crate::text::SharedSort;

const LEGEND: &str = "\
% Trees are shown without the categories that start with @, and with each name cut at its first ^.
%   'NP^S-SBJ+PRP/1'   an NP under an S; a subject; marked by its daughter PRP; over 1 unary rule
%   '@NP|NN'           those daughters of an NP that come before an NN
";

/// Writes the directives, and then a paragraph of rules for each mother.
pub fn rules(out: &mut Formatter, start: &str, rules: &Rules) -> fmt::Result {
    if rules.keys().any(|mother| mother.contains(['@', '^'])) {
        out.write_str(LEGEND)?;
    }
    writeln!(out, "\n:- start({}).\n:- tree_shape(treebank).", atom(start))?;

    // The start comes first, and a category's prefixes stand near it.
    let mut mothers: Vec<&String> = rules.keys().collect();
    mothers.shared_sort_by_key(|&name| (name != start, name.trim_start_matches('@')));
    for mother in mothers {
        writeln!(out)?;
        for (daughters, probability) in likeliest_first(&rules[mother]) {
            let daughters: Vec<String> = daughters.iter().map(|daughter| atom(daughter)).collect();
            let body = daughters.join(", ");
            writeln!(out, "{} --> {body} @ {}.", atom(mother), weight(probability))?;
        }
    }
    Ok(())
}

/// Writes the clauses for unknown words, if there are any, and then the entries.
pub fn lexicon(out: &mut Formatter, lexicon: &Lexicon) -> fmt::Result {
    if let Some(classes) = &lexicon.classes {
        writeln!(out)?;
        for (typed, penn) in [("(", "-LRB-"), (")", "-RRB-")] {
            if lexicon.entries.contains_key(penn) {
                writeln!(out, "unknown_word({}, {}).", atom(typed), atom(penn))?;
            }
        }
        word_classes(out, classes)?;
    }

    writeln!(out)?;
    for (word, tags) in &lexicon.entries {
        let word = spelling::word(word);
        for (tag, probability) in likeliest_first(tags) {
            writeln!(out, "{word} := {} @ {}.", atom(tag), weight(probability))?;
        }
    }
    Ok(())
}

fn word_classes(out: &mut Formatter, classes: &WordClasses) -> fmt::Result {
    writeln!(out, "{}", include_str!("word_class.pl"))?;
    for class in classes.iter() {
        let shape = class.shape.name();
        writeln!(out, "word_class({}, {shape}, {}).", atom(&class.ending), atom(&class.name()))?;
    }
    Ok(())
}

fn likeliest_first<K>(alternatives: &BTreeMap<K, f64>) -> Vec<(&K, f64)> {
    let mut sorted: Vec<_> = alternatives.iter().map(|(key, &share)| (key, share)).collect();
    sorted.shared_sort_by(|(_, one), (_, other)| other.total_cmp(one));
    sorted
}
