//! The variable property mapping: from a grammar's own types and features to those of its MRSs.
//!
//! ```text
//! event <> e               the rules before any heading give a variable its sort
//! PNG.PN : PERS NUM        a section maps some properties to others
//!   1sg  <> 1 sg           `1sg` or a subtype of it; `==` would ask for just that type
//!   1per <> 1 !            `!` stands for no value
//!   *    >> * !            `*` matches any value, and copies the one at its position
//! ```
//!
//! In each section the first rule that matches applies. A property that none maps is left out.

use kakari_dsl::vpm::{Grammar, Rule as Syntax};
use pest::Parser;
use pest::iterators::Pair;

use super::{TOP_TYPE, subsumes};
use crate::grammar::compile::fault::Fault;
use crate::grammar::signs::settings::{Line, Settings};
use crate::term::types::Hierarchy;

const ANY: &str = "*";
const ABSENT: &str = "!";

/// The rules that apply from the grammar to the MRS.
#[derive(Default)]
pub struct Mapping {
    sorts: Vec<Rule>,
    sections: Vec<Section>,
}

struct Section {
    /// The paths in a variable's structure, such as `PNG.PN`.
    sources: Vec<String>,
    /// The names of the properties in the MRS.
    targets: Vec<String>,
    rules: Vec<Rule>,
}

struct Rule {
    /// One for each of the section's sources.
    tests: Vec<String>,
    /// Whether a type among the tests also matches its subtypes.
    matches_subtypes: bool,
    /// One for each of the section's targets.
    results: Vec<String>,
}

impl Mapping {
    /// The mapping of the resource `variable_property_mapping`, if there is one.
    pub fn read(settings: &Settings, faults: &mut Vec<Fault>) -> Option<Mapping> {
        let resource = settings.resources("variable_property_mapping").last()?;
        let mut mapping = Mapping::default();
        for line in &resource.lines {
            faults.extend(mapping.read_line(line).err());
        }
        Some(mapping)
    }

    fn read_line(&mut self, line: &Line) -> Result<(), Fault> {
        let Ok(mut pairs) = Grammar::parse(Syntax::line, line.text) else {
            let hint = "write a heading such as `PNG.NUM : NUM`, or a rule such as `plural <> pl`";
            return Err(Fault::new(line.span, "this is not a line of a property mapping", hint));
        };
        let parts: Vec<Pair<Syntax>> =
            pairs.next().into_iter().flat_map(Pair::into_inner).collect();
        match &parts[..] {
            [sources, targets] => self.sections.push(Section {
                sources: words(sources, str::to_uppercase),
                targets: words(targets, str::to_uppercase),
                rules: Vec::new(),
            }),
            [_, operator, _] if operator.as_rule() == Syntax::backward => {}
            [tests, operator, results] => {
                let rule = Rule {
                    tests: words(tests, str::to_lowercase),
                    matches_subtypes: operator.as_rule() == Syntax::subsuming,
                    results: words(results, str::to_owned),
                };
                return self.add_rule(rule, line);
            }
            _ => {}
        }
        Ok(())
    }

    fn add_rule(&mut self, rule: Rule, line: &Line) -> Result<(), Fault> {
        let (rules, shape) = match self.sections.last_mut() {
            Some(Section { sources, targets, rules }) => (rules, [sources.len(), targets.len()]),
            None => (&mut self.sorts, [1, 1]),
        };
        if [rule.tests.len(), rule.results.len()] != shape {
            let [left, right] = shape;
            return Err(Fault {
                span: line.span,
                message: format!("a rule here has {left} on its left and {right} on its right"),
                hint: "give one value for each name in the heading; `!` stands for none",
            });
        }
        if rule.results.iter().skip(rule.tests.len()).any(|result| result == ANY) {
            let hint = "a `*` on the right copies the value at the same position on the left";
            return Err(Fault::new(line.span, "this `*` has nothing to copy", hint));
        }
        rules.push(rule);
        Ok(())
    }

    /// The sort of a variable of some type. It is the type's own name if no rule gives another.
    pub fn sort(&self, hierarchy: &Hierarchy, own_type: &str) -> String {
        let values = [Some(own_type)];
        let rule = self.sorts.iter().find(|rule| rule.matches(hierarchy, own_type, &values));
        rule.and_then(|rule| rule.result(0, &values)).unwrap_or(own_type).into()
    }

    /// The properties in the MRS of a variable that has `own` ones in the grammar.
    pub fn properties(
        &self,
        hierarchy: &Hierarchy,
        own_type: &str,
        own: &[(String, String)],
    ) -> Vec<(String, String)> {
        let value_at = |source: &String| {
            own.iter().find(|(path, _)| path == source).map(|(_, value)| value.as_str())
        };
        let mut mapped: Vec<(String, String)> = Vec::new();
        for Section { sources, targets, rules } in &self.sections {
            let values: Vec<Option<&str>> = sources.iter().map(value_at).collect();
            let Some(rule) = rules.iter().find(|rule| rule.matches(hierarchy, own_type, &values))
            else {
                continue;
            };
            for (position, target) in targets.iter().enumerate() {
                if let Some(value) = rule.result(position, &values) {
                    mapped.retain(|(earlier, _)| earlier != target);
                    mapped.push((target.clone(), value.into()));
                }
            }
        }
        mapped
    }
}

impl Rule {
    /// Whether it applies to a variable of `own_type` that has these values at the sources.
    fn matches(&self, hierarchy: &Hierarchy, own_type: &str, values: &[Option<&str>]) -> bool {
        let fits = |wanted: &str, value: &str| {
            let is_above = || wanted == TOP_TYPE || subsumes(hierarchy, wanted, value);
            wanted == value || (self.matches_subtypes && is_above())
        };
        self.tests.iter().zip(values).all(|(test, value)| match value {
            Some(value) => test == ANY || fits(test, value),
            // `[e]` is as `!`, but only for the variables of one type.
            None => match test.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
                Some(wanted) => fits(wanted, own_type),
                None => test == ABSENT,
            },
        })
    }

    fn result<'a>(&'a self, position: usize, values: &[Option<&'a str>]) -> Option<&'a str> {
        match self.results[position].as_str() {
            ANY => values[position],
            ABSENT => None,
            value => Some(value),
        }
    }
}

fn words(side: &Pair<Syntax>, spell: fn(&str) -> String) -> Vec<String> {
    side.clone().into_inner().map(|word| spell(word.as_str())).collect()
}
