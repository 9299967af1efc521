//! The words or characters that sentences are made of.

use std::collections::BTreeMap;

use super::language::Leaf;
use crate::corpus::{InputFormat, Lattice, Value};
use crate::grammar::{Grammar, Step};
use crate::syntax::{Kind, Node, Statement};
use crate::term::{Symbol, Tag, Term};

/// Of a `between/3`, this many numbers are taken.
const MAX_RANGE: usize = 100;

struct Letter {
    text: String,
    value: Value,
    is_known: bool,
    /// The sum of the shares that the rules which read it have in their categories. It is about 1
    /// for a word that a construction needs, and small for one noun of many.
    share: f64,
}

pub struct Alphabet {
    pub format: InputFormat,
    /// Sorted by their text.
    letters: Vec<Letter>,
}

/// For each nonterminal, the sum of its rules' weights.
pub fn total_weights(grammar: &Grammar) -> Vec<f64> {
    let mut totals = vec![0.0; grammar.nonterminals.len()];
    grammar.rules.iter().for_each(|rule| totals[rule.head.index()] += rule.log_weight.exp());
    totals.into_iter().map(|total: f64| total.max(f64::MIN_POSITIVE)).collect()
}

/// Visits the terms of the grammar's own rules and clauses, but for weights.
fn visit_terms<'a>(grammar: &'a Grammar, visit: &mut impl FnMut(&'a Node)) {
    for statement in
        grammar.statements.iter().filter(|each| Some(each.span().file) != grammar.library)
    {
        match statement {
            Statement::Rule { body, .. } => match body.callable() {
                Some((crate::term::sym::WEIGHT, [body, _])) => body.walk(visit),
                _ => body.walk(visit),
            },
            Statement::Clause { head, body, .. } => {
                [head].into_iter().chain(body).for_each(|node| node.walk(visit))
            }
            _ => {}
        }
    }
}

/// Characters if the grammar reads strings, and their codes if its goals work on codes.
fn likely_format(grammar: &Grammar) -> InputFormat {
    let (mut wants_codes, mut wants_chars) = (false, false);
    visit_terms(grammar, &mut |node| match &node.kind {
        Kind::Integer(_) => {
            wants_codes |= grammar.sources.text(node.span).starts_with(['"', '`'])
                || grammar.sources.text(node.span).starts_with("0'")
        }
        Kind::Compound(name, _) => {
            wants_codes |= name.name().ends_with("_codes") || name.name() == "code_type";
            wants_chars |= name.name().ends_with("_chars") || name.name() == "char_type";
        }
        _ => {}
    });
    let steps = || grammar.code.iter().map(|instruction| &instruction.step);
    let is_word = |key: &Term| key.is(Tag::Atom) && key.symbol().name().chars().nth(1).is_some();
    let has_strings = steps().any(|step| matches!(step, Step::Character(_)));
    if steps().any(|step| step.keys().iter().any(is_word)) {
        InputFormat::Words
    } else if wants_codes || grammar.library.is_some() && !wants_chars {
        InputFormat::Codes
    } else if has_strings || wants_chars {
        InputFormat::Chars
    } else {
        InputFormat::Words
    }
}

/// Numbers for a variable to read: the smallest, and those about the ones that the grammar names.
fn numbers(grammar: &Grammar) -> Vec<i64> {
    let mut numbers = vec![0, 1, 2];
    visit_terms(grammar, &mut |node| match (&node.kind, node.callable()) {
        (&Kind::Integer(value), _) => numbers.push(value),
        (_, Some((name, [low, high, _]))) if name.name() == "between" => {
            if let (Kind::Integer(low), Kind::Integer(high)) = (&low.kind, &high.kind) {
                numbers.extend((*low..=*high).take(MAX_RANGE));
            }
        }
        (_, Some((name, sides @ [_, _]))) if matches!(name.name(), "<" | ">") => {
            for side in sides {
                if let Kind::Integer(value @ 2..) = side.kind {
                    numbers.extend([value - 1, value.saturating_add(1)]);
                }
            }
        }
        _ => {}
    });
    numbers
}

/// How a constant is written in a sentence.
pub fn spelling(constant: Term, format: InputFormat) -> Option<String> {
    match constant.tag() {
        Tag::Integer if format == InputFormat::Words => Some(constant.value().to_string()),
        Tag::Integer => char::from_u32(constant.value().try_into().ok()?).map(String::from),
        Tag::Atom => Some(constant.symbol().name().into()),
        _ => None,
    }
}

impl Alphabet {
    pub fn of(grammar: &Grammar, format: Option<InputFormat>) -> Alphabet {
        let (format, totals) =
            (format.unwrap_or_else(|| likely_format(grammar)), total_weights(grammar));
        let (mut shares, vocabulary) = (BTreeMap::<String, f64>::new(), &grammar.vocabulary);
        for instruction in &grammar.code {
            if let Some(text) =
                instruction.step.keys().first().and_then(|&key| spelling(key, format))
            {
                let rule = grammar.rule(instruction.rule);
                *shares.entry(text).or_default() +=
                    rule.log_weight.exp() / totals[rule.head.index()];
            }
        }
        if vocabulary.is_open {
            let more: Vec<String> = match format {
                InputFormat::Words => numbers(grammar).iter().map(i64::to_string).collect(),
                _ => (' '..='~').map(String::from).collect(),
            };
            vocabulary
                .iter()
                .map(String::from)
                .chain(more)
                .for_each(|text| _ = shares.entry(text).or_default());
        }
        let least = if vocabulary.is_open { 4.0 } else { 0.1 } / shares.len() as f64;
        let letter = |(text, share): (String, f64)| {
            let mut characters = text.chars();
            let value = match (characters.next()?, characters.next()) {
                _ if format == InputFormat::Words && text.contains(char::is_whitespace) => {
                    return None;
                }
                _ if format == InputFormat::Words => Value::Spelt(Some(Symbol::new(&text))),
                // A sentence is one line.
                ('\n' | '\r', _) | (_, Some(_)) => return None,
                (only, _) if format == InputFormat::Codes => {
                    Value::Constant(Term::index(only as usize))
                }
                _ => Value::Constant(Term::atom(Symbol::new(&text))),
            };
            let is_known = format != InputFormat::Words || vocabulary.knows(&text);
            Some(Letter { text, value, is_known, share: share.max(least) })
        };
        Alphabet { format, letters: shares.into_iter().filter_map(letter).collect() }
    }

    pub fn size(&self) -> usize {
        self.letters.len()
    }

    pub fn find(&self, text: &str) -> Option<u32> {
        let index = self.letters.binary_search_by(|letter| letter.text.as_str().cmp(text));
        index.ok().map(|index| index as u32)
    }

    pub fn unit(&self) -> &'static str {
        if self.format == InputFormat::Words { "words" } else { "characters" }
    }

    pub fn spell(&self, letters: &[u32]) -> String {
        let texts: Vec<&str> =
            letters.iter().map(|&index| &*self.letters[index as usize].text).collect();
        texts.join(if self.format == InputFormat::Words { " " } else { "" })
    }

    /// At each place the letters to which `offer`, given their share, gives a chance; and a leaf for
    /// each word of that lattice. `None` if some place has no letter.
    pub fn lattice(
        &self,
        length: usize,
        offer: &mut dyn FnMut(f64) -> Option<f64>,
    ) -> Option<(Lattice, Vec<Leaf>)> {
        let (mut lattice, mut leaves) = (Lattice::default(), Vec::new());
        for place in 0..length as u32 {
            for (letter, each) in (0..).zip(&self.letters) {
                if let Some(chance) = offer(each.share) {
                    lattice.add(place..place + 1, &each.text, each.value.clone(), each.is_known);
                    leaves.push(Leaf { place, letter, log_weight: -chance.ln() });
                }
            }
            if lattice.end == place {
                return None;
            }
        }
        Some((lattice, leaves))
    }
}
