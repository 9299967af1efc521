//! Prints a trained grammar in the language.

use std::collections::BTreeMap;
use std::fmt;

use super::Pcfg;
use super::word_class::class_name;
use crate::learn::spelling;
use crate::learn::spelling::{atom, weight};

const LEGEND: &str = "\
% Trees are shown without the categories that start with @, and with each name cut at its first ^.
%   'NP^S-SBJ+PRP/1'   an NP under an S; a subject; marked by its daughter PRP; over 1 unary rule
%   '@NP|NN'           those daughters of an NP that come before an NN
";

fn likeliest_first<K>(alternatives: &BTreeMap<K, f64>) -> Vec<(&K, f64)> {
    let mut sorted: Vec<_> = alternatives.iter().map(|(key, &share)| (key, share)).collect();
    sorted.sort_by(|a, b| b.1.total_cmp(&a.1));
    sorted
}

impl fmt::Display for Pcfg {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.rules.keys().any(|mother| mother.contains(['@', '^'])) {
            out.write_str(LEGEND)?;
        }
        writeln!(out, "\n:- start({}).\n:- tree_shape(treebank).", atom(&self.start))?;

        let mut mothers: Vec<_> = self.rules.iter().collect();
        mothers.sort_by_key(|(name, _)| (**name != self.start, name.trim_start_matches('@')));
        for (mother, alternatives) in mothers {
            writeln!(out)?;
            for (daughters, share) in likeliest_first(alternatives) {
                let daughters: Vec<_> = daughters.iter().map(|daughter| atom(daughter)).collect();
                writeln!(
                    out,
                    "{} --> {} @ {}.",
                    atom(mother),
                    daughters.join(", "),
                    weight(share)
                )?;
            }
        }

        if let Some(classes) = &self.classes {
            writeln!(out)?;
            for (typed, penn) in [("(", "-LRB-"), (")", "-RRB-")] {
                if self.entries.contains_key(penn) {
                    writeln!(out, "unknown_word({}, {}).", atom(typed), atom(penn))?;
                }
            }
            writeln!(out, "{}", include_str!("word_class.pl"))?;
            for (shape, ending) in &classes.0 {
                let class = class_name(shape, ending);
                writeln!(out, "word_class({}, {shape}, {}).", atom(ending), atom(&class))?;
            }
        }

        writeln!(out)?;
        for (word, tags) in &self.entries {
            for (tag, share) in likeliest_first(tags) {
                writeln!(out, "{} := {} @ {}.", spelling::word(word), atom(tag), weight(share))?;
            }
        }
        Ok(())
    }
}
