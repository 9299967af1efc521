//! Says how two MRSs differ, without the names of their variables.
//!
//! Each MRS is put as statements in which a variable is called by a role that it fills:
//!
//! ```text
//! ARG1 of _hoot_v is ARG0 of _owl_n
//! ARG0 of _owl_n has NUM: pl
//! ```
//!
//! The difference is the statements that only one of the two makes.

use rustc_hash::FxHashMap;

use super::{Mrs, Predication, Variable, normal_predicate, quoted};

/// What two MRSs that are not isomorphic do not have in common.
pub struct Difference {
    /// Whether they differ even in their predicates, which are then all that is listed.
    is_in_predicates: bool,
    pub only_expected: Vec<String>,
    pub only_found: Vec<String>,
}

impl Difference {
    pub fn between(expected: &Mrs, found: &Mrs) -> Difference {
        let by = |describe: fn(&Mrs) -> Vec<String>| {
            let of_expected = describe(expected);
            let of_found = describe(found);
            Difference {
                is_in_predicates: false,
                only_expected: without(&of_expected, &of_found),
                only_found: without(&of_found, &of_expected),
            }
        };

        let in_predicates = by(predicates);
        if in_predicates.len() > 0 {
            return Difference { is_in_predicates: true, ..in_predicates };
        }
        let in_statements = by(statements);
        if in_statements.len() > 0 {
            return in_statements;
        }
        // Where a predicate occurs twice, the statements may not tell which of the two is meant.
        by(|mrs| vec![mrs.to_string()])
    }

    /// A measure by which the nearer of two MRSs has the smaller difference.
    pub fn size(&self) -> impl Ord + use<> {
        (self.is_in_predicates, self.len())
    }

    fn len(&self) -> usize {
        self.only_expected.len() + self.only_found.len()
    }
}

/// What is left of a bag when another is taken from it.
fn without(bag: &[String], taken: &[String]) -> Vec<String> {
    let mut left = bag.to_vec();
    for each in taken {
        if let Some(index) = left.iter().position(|kept| kept == each) {
            left.remove(index);
        }
    }
    left
}

fn predicates(mrs: &Mrs) -> Vec<String> {
    mrs.predications.iter().map(|each| format!("the predicate {}", title(each))).collect()
}

/// A predicate with its constants, such as `named("Kim")`.
fn title(predication: &Predication) -> String {
    let predicate = normal_predicate(&predication.predicate);
    let constants: Vec<String> = predication.constants().map(|(_, text)| quoted(text)).collect();
    if constants.is_empty() { predicate } else { format!("{predicate}({})", constants.join(", ")) }
}

/// A place in which a variable stands.
struct Occurrence<'a> {
    variable: &'a Variable,
    /// Whether the variable is the label or the `ARG0` of a predication that is no quantifier.
    is_home: bool,
    /// Such as `ARG1 of _hoot_v`.
    text: String,
}

fn occurrences(mrs: &Mrs) -> Vec<Occurrence<'_>> {
    let mut occurrences = Vec::new();
    for predication in &mrs.predications {
        let title = title(predication);
        let is_quantifier = predication.variables().any(|(role, _)| role == "RSTR");
        for (role, variable) in predication.variables() {
            let is_home = !is_quantifier && matches!(role, "LBL" | "ARG0");
            occurrences.push(Occurrence { variable, is_home, text: format!("{role} of {title}") });
        }
    }
    for (text, variable) in [("the top", &mrs.top), ("the index", &mrs.index)] {
        if let Some(variable) = variable {
            occurrences.push(Occurrence { variable, is_home: false, text: text.into() });
        }
    }
    occurrences
}

fn statements(mrs: &Mrs) -> Vec<String> {
    let occurrences = occurrences(mrs);
    let mut namesakes: FxHashMap<&Variable, &Occurrence> = FxHashMap::default();
    for occurrence in &occurrences {
        let best = namesakes.entry(occurrence.variable).or_insert(occurrence);
        if (!occurrence.is_home, &occurrence.text) < (!best.is_home, &best.text) {
            *best = occurrence;
        }
    }
    let name_of = |variable: &Variable| match namesakes.get(variable) {
        Some(occurrence) => occurrence.text.clone(),
        None => format!("some {}", variable.sort),
    };

    let mut statements = Vec::new();
    for Occurrence { variable, text, .. } in &occurrences {
        let name = name_of(variable);
        if name == *text {
            statements.push(format!("{text} is a variable of the sort {}", variable.sort));
        } else {
            statements.push(format!("{text} is {name}"));
        }
    }
    for variable in mrs.variables() {
        for (property, value) in &variable.properties {
            let value = value.to_lowercase();
            statements.push(format!("{} has {property}: {value}", name_of(variable)));
        }
    }
    for constraint in mrs.constraints() {
        let left = name_of(&constraint.left);
        let right = name_of(&constraint.right);
        statements.push(format!("{left} {} {right}", constraint.relation.to_lowercase()));
    }
    statements
}
