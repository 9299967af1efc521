//! How messages name the parts of a near miss: its phrases, its rules and its values.

use std::fmt;

use serde_json::{Value, json};

use crate::chart::relaxed::{Construction, Outcome, TakenStep};
use crate::explain::why::miss::{Clash, Fault, Miss, Origin, PathStep, Side};
use crate::explain::why::names::{described, phrase_name};
use crate::explain::why::places::value_span;
use crate::explain::why::words::{MAX_DAUGHTERS, Vertices, Words, spaced};
use crate::grammar::signs::Instance;
use crate::grammar::{Grammar, Start};
use crate::term::Symbol;
use crate::text::{Place, Span};

/// Where in a category a clash lies. It displays as `agr.num` or as `argument 1`.
#[derive(PartialEq, Eq)]
pub enum Path {
    /// Features, joined by dots.
    Features(String),
    /// An argument, counted from 0.
    Argument(usize),
}

impl Path {
    /// The features that lead to a clash, or else its argument, or else the feature that one of its
    /// values was written at.
    pub fn of(clash: &Clash) -> Option<Path> {
        let mut features = Vec::new();
        for step in &clash.path {
            if let PathStep::Feature(name) = step {
                features.push(name.name());
            }
        }
        let features = features.join(".");
        if !features.is_empty() {
            return Some(Path::Features(features));
        }
        if let Some(&PathStep::Argument(index)) = clash.path.first() {
            return Some(Path::Argument(index));
        }
        let mut origins = clash.sides.iter().flat_map(|side| &side.origins);
        origins.find_map(|origin| origin.feature).map(|name| Path::Features(name.to_string()))
    }

    /// Whether it can be set in backquotes, as one name. Otherwise it reads as a phrase.
    pub fn is_one_name(&self) -> bool {
        matches!(self, Path::Features(features) if !features.contains(' '))
    }

    /// The path as it stands in a sentence.
    pub fn quoted(&self) -> String {
        if self.is_one_name() { format!("`{self}`") } else { self.to_string() }
    }
}

impl fmt::Display for Path {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Path::Features(features) => out.write_str(features),
            Path::Argument(index) => write!(out, "argument {}", index + 1),
        }
    }
}

/// How a value belongs to its origin. It displays as the verb for that.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It is asked for, of a daughter or of the sentence.
    Needs,
    /// It is a word's.
    Has,
    /// A rule that has no word of its own supplies it.
    Gives,
}

impl fmt::Display for Role {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Role::Needs => "needs",
            Role::Has => "has",
            Role::Gives => "gives",
        })
    }
}

/// A value with its feature, as in `num: sg`.
pub fn with_feature(feature: Option<Symbol>, text: &str) -> String {
    feature.map_or(text.into(), |name| format!("{name}: {text}"))
}

/// One miss, with all that is needed to speak of it. A phrase is its index in the derivation.
pub struct Teller<'a> {
    pub grammar: &'a Grammar,
    pub start: &'a Start,
    pub words: &'a Words<'a>,
    pub miss: &'a Miss,
}

impl Teller<'_> {
    pub fn name(&self, phrase: usize) -> Symbol {
        let phrase = &self.miss.derivation.phrases[phrase];
        match phrase.construction {
            Construction::Rule { rule, .. } => phrase_name(self.grammar, rule),
            _ => self.grammar.nonterminal(phrase.nonterminal).name,
        }
    }

    /// The instance that has made a phrase. For no phrase it is the root, if there is just one.
    pub fn instance(&self, phrase: Option<usize>) -> Option<&Instance> {
        let signs = &self.grammar.signs;
        let Some(phrase) = phrase else {
            return signs.instances.iter().find(|instance| instance.span == self.start.span);
        };
        match self.miss.derivation.phrases[phrase].construction {
            Construction::Rule { rule, .. } => signs.instance_of(rule),
            _ => None,
        }
    }

    pub fn vertices(&self, phrase: usize) -> Vertices {
        self.miss.derivation.phrases[phrase].vertices.clone()
    }

    /// The rule of a phrase in words, or the start for no phrase.
    pub fn rule_of(&self, phrase: Option<usize>) -> String {
        if let Some(instance) = self.instance(phrase) {
            return described(instance);
        }
        match phrase {
            Some(phrase) => format!("a rule for `{}`", self.name(phrase)),
            None => "the start category".into(),
        }
    }

    /// The rule in which a fault lies, in words.
    pub fn failing_rule(&self, fault: &Fault) -> String {
        self.rule_of(fault.at.map(|at| at.phrase))
    }

    /// The place of the rule in which a fault lies.
    pub fn rule_place(&self, fault: &Fault) -> Place {
        let span = fault.at.map_or(self.start.span, |at| self.grammar.rule_at(at.pc).span);
        self.grammar.sources.place(span)
    }

    /// The span of the step at which a fault lies.
    pub fn step_span(&self, fault: &Fault) -> Span {
        fault.at.map_or(self.start.span, |at| self.grammar.instruction(at.pc).span)
    }

    /// The words that a value came from, or else the rule.
    pub fn giver(&self, origin: &Origin) -> String {
        match self.miss.words_of(origin) {
            Some(words) => format!("`{}`", self.words.text(&words)),
            None => self.rule_of(origin.phrase),
        }
    }

    pub fn role(&self, origin: &Origin) -> Role {
        let Some(phrase) = origin.phrase else { return Role::Needs };
        let calls_with_it = |step: &TakenStep| {
            matches!(step.outcome, Outcome::Phrase(_))
                && self.grammar.instruction(step.pc).span.contains(origin.span)
        };
        if self.miss.derivation.phrases[phrase].steps().iter().any(calls_with_it) {
            Role::Needs
        } else if self.miss.words_of(origin).is_some() {
            Role::Has
        } else {
            Role::Gives
        }
    }

    /// How the words were divided among a phrase's daughters. `None` if it has only words.
    pub fn analysis(&self, phrase: usize) -> Option<String> {
        let steps = self.miss.derivation.phrases[phrase].steps();
        if !steps.iter().any(|step| matches!(step.outcome, Outcome::Phrase(_))) {
            return None;
        }
        let has_affixes = self.instance(Some(phrase)).is_some();
        let mut daughters = Vec::new();
        for step in steps {
            match step.outcome {
                Outcome::Word { .. } if has_affixes => {}
                Outcome::Word { ref vertices, .. } => daughters.push(self.words.text(vertices)),
                Outcome::Phrase(daughter) => {
                    let name = self.name(daughter).to_string();
                    daughters.push(self.words.bracketed(Some(&name), &self.vertices(daughter)));
                }
                _ => {}
            }
        }
        let daughters = spaced(daughters, MAX_DAUGHTERS);
        Some(format!("this reads the words as {} --> {daughters}", self.name(phrase)))
    }

    /// Where one side of a clash is written.
    pub fn written_at(&self, side: &Side) -> Span {
        let origin = self.miss.main_origin(side);
        let inherited = self.giving_type(side);
        let named = self.instance(origin.phrase).map(|instance| instance.name_span);
        let written = || value_span(self.grammar, origin.span, origin.feature, &side.given);
        inherited.or(named).unwrap_or_else(written)
    }

    /// The declaration of the most general type whose constraint gives one side its value, if the
    /// value is inherited.
    pub fn giving_type(&self, side: &Side) -> Option<Span> {
        let position = self.miss.main_origin(side).position.as_ref()?;
        if position.path.is_empty() {
            return None;
        }
        let value = Symbol::new(&side.given);
        let id = self.grammar.new_heap().origin_of(position.within, &position.path, value)?;
        self.grammar.types.as_ref()?.spans(id).first().copied()
    }

    /// One side of a clash, for programs.
    pub fn side_fact(&self, side: &Side) -> Value {
        let words = self.miss.words_of(self.miss.main_origin(side));
        json!({
            "value": side.text,
            "words": words.map(|words| self.words.numbers(&words)).unwrap_or_default(),
            "place": self.grammar.sources.place(self.written_at(side)).to_string(),
        })
    }
}
