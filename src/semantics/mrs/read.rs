//! Reads SimpleMRS, which grammar-dsl/mrs.pest defines.
//!
//! Any occurrence of a variable may give properties, so all of them are gathered first. Links to
//! the sentence and surface strings are no part of the meaning, and are passed over.

use std::sync::Arc;

use kakari_dsl::mrs::{Grammar, Rule};
use pest::Parser;
use pest::error::{Error, ErrorVariant, InputLocation};
use pest::iterators::{Pair, Pairs};
use rustc_hash::FxHashMap;

use super::{Argument, Constraint, Mrs, Predication, Variable};
use crate::text::{Diagnostic, Place};

/// Reads one MRS. `place_of` gives the place of a byte of `text`.
pub fn read(text: &str, place_of: &dyn Fn(usize) -> Place) -> Result<Mrs, Diagnostic> {
    let report = |Fault { at_byte, remark }| {
        Diagnostic::error("this is not an MRS in SimpleMRS").label(place_of(at_byte), remark)
    };
    let pairs = Grammar::parse(Rule::whole, text).map_err(|error| report(Fault::of(&error)))?;
    let variables = Variables::gather(pairs.clone()).map_err(report)?;

    let mut mrs = Mrs::default();
    for pair in pairs {
        match pair.as_rule() {
            Rule::top => mrs.top = variables.under(&pair).next(),
            Rule::index => mrs.index = variables.under(&pair).next(),
            Rule::predication => mrs.predications.extend(variables.predication(&pair)),
            Rule::hcons => mrs.handle_constraints = variables.constraints(&pair),
            Rule::icons => mrs.individual_constraints = variables.constraints(&pair),
            _ => {}
        }
    }
    Ok(mrs)
}

struct Fault {
    at_byte: usize,
    remark: String,
}

impl Fault {
    fn of(error: &Error<Rule>) -> Fault {
        let (InputLocation::Pos(at_byte) | InputLocation::Span((at_byte, _))) = error.location;
        let mut expected = Vec::new();
        if let ErrorVariant::ParsingError { positives, .. } = &error.variant {
            for phrase in positives.iter().filter_map(|&rule| phrase_for(rule)) {
                if !expected.contains(&phrase) {
                    expected.push(phrase);
                }
            }
        }
        let remark = match expected[..] {
            [] => "from here on".into(),
            _ => format!("expected {}", expected.join(" or ")),
        };
        Fault { at_byte, remark }
    }
}

fn phrase_for(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::whole => "`[`",
        Rule::close => "`]`",
        Rule::close_list => "`>`",
        Rule::label => "`LBL:`",
        Rule::predicate => "a predicate",
        Rule::predication => "a predication",
        Rule::feature | Rule::argument | Rule::property => "a name with a colon",
        Rule::variable | Rule::name | Rule::sort | Rule::number | Rule::constraint => "a variable",
        Rule::symbol => "a name",
        Rule::EOI => "the end",
        _ => return None,
    })
}

/// The variables of one text, by their names.
struct Variables<'t>(FxHashMap<&'t str, Arc<Variable>>);

impl<'t> Variables<'t> {
    fn gather(pairs: Pairs<'t, Rule>) -> Result<Variables<'t>, Fault> {
        let mut by_name: FxHashMap<&str, Variable> = FxHashMap::default();
        for occurrence in pairs.flatten().filter(|pair| pair.as_rule() == Rule::variable) {
            let Some(name) = child(&occurrence, Rule::name) else { continue };
            let variable = by_name.entry(name.as_str()).or_insert_with(|| Variable {
                sort: text_of(&name, Rule::sort).to_lowercase(),
                number: text_of(&name, Rule::number).parse().unwrap_or_default(),
                properties: Vec::new(),
            });
            for property in children(&occurrence, Rule::property) {
                add_property(variable, &property)?;
            }
        }
        Ok(Variables(by_name.into_iter().map(|(name, each)| (name, Arc::new(each))).collect()))
    }

    /// The variables that stand straight inside a pair.
    fn under(&self, pair: &Pair<'t, Rule>) -> impl Iterator<Item = Arc<Variable>> {
        children(pair, Rule::variable)
            .filter_map(|variable| self.0.get(text_of(&variable, Rule::name)).cloned())
    }

    fn predication(&self, pair: &Pair<'t, Rule>) -> Option<Predication> {
        let predicate = child(pair, Rule::predicate)?;
        let label = self.under(&child(pair, Rule::label)?).next()?;

        let mut arguments = Vec::new();
        for argument in children(pair, Rule::argument) {
            let value = match self.under(&argument).next() {
                Some(variable) => Argument::Variable(variable),
                None => Argument::Constant(constant_in(&argument)),
            };
            arguments.push((feature_in(&argument), value));
        }
        let is_quoted = child(&predicate, Rule::string).is_some();
        Some(Predication { label, predicate: constant_in(&predicate), arguments, is_quoted })
    }

    fn constraints(&self, list: &Pair<'t, Rule>) -> Vec<Constraint> {
        let mut constraints = Vec::new();
        for pair in children(list, Rule::constraint) {
            let mut sides = self.under(&pair);
            if let Some(left) = sides.next()
                && let Some(right) = sides.next()
            {
                constraints.push(Constraint { left, relation: constant_in(&pair), right });
            }
        }
        constraints
    }
}

fn add_property(variable: &mut Variable, property: &Pair<Rule>) -> Result<(), Fault> {
    let name = feature_in(property);
    let value = constant_in(property);
    match variable.properties.iter().find(|(known, _)| *known == name) {
        None => variable.properties.push((name, value)),
        Some((_, earlier)) if *earlier == value => {}
        Some((_, earlier)) => {
            let remark = format!("{variable} has {name}: {earlier} already");
            return Err(Fault { at_byte: property.as_span().start(), remark });
        }
    }
    Ok(())
}

fn children<'t>(
    pair: &Pair<'t, Rule>,
    rule: Rule,
) -> impl Iterator<Item = Pair<'t, Rule>> + use<'t> {
    pair.clone().into_inner().filter(move |inner| inner.as_rule() == rule)
}

fn child<'t>(pair: &Pair<'t, Rule>, rule: Rule) -> Option<Pair<'t, Rule>> {
    children(pair, rule).next()
}

fn text_of<'t>(pair: &Pair<'t, Rule>, rule: Rule) -> &'t str {
    child(pair, rule).map_or("", |inner| inner.as_str())
}

fn feature_in(pair: &Pair<Rule>) -> String {
    text_of(pair, Rule::feature).trim_end_matches(':').to_uppercase()
}

/// The symbol that stands in a pair, or else the text of its string.
fn constant_in(pair: &Pair<Rule>) -> String {
    let Some(string) = child(pair, Rule::string) else { return text_of(pair, Rule::symbol).into() };
    let with_quotes = string.as_str();
    let mut characters = with_quotes[1..with_quotes.len() - 1].chars();
    let mut text = String::new();
    while let Some(character) = characters.next() {
        text.extend(if character == '\\' { characters.next() } else { Some(character) });
    }
    text
}
