//! An MRS for a terminal: one predication a line, then the constraints and the properties.
//!
//! ```text
//! TOP h0, INDEX e2
//! h3  udef_q   ARG0 x4, RSTR h5, BODY h6
//! h7  _owl_n   ARG0 x4
//! h1  _hoot_v  ARG0 e2, ARG1 x4
//! HCONS  h0 qeq h1, h5 qeq h7
//! e2     TENSE pres
//! x4     PERS 3, NUM pl
//! ```

use std::fmt::Display;

use super::columns;
use crate::semantics::mrs::Mrs;

pub fn draw(mrs: &Mrs, width: usize) -> String {
    let mut hook = Vec::new();
    hook.extend(mrs.top.iter().map(|top| format!("TOP {top}")));
    hook.extend(mrs.index.iter().map(|index| format!("INDEX {index}")));

    let mut predications = Vec::new();
    for each in &mrs.predications {
        let label = each.label.to_string();
        predications.push(vec![label, each.predicate.clone(), pairs(&each.arguments)]);
    }

    let mut notes = Vec::new();
    let lists = [("HCONS", &mrs.handle_constraints), ("ICONS", &mrs.individual_constraints)];
    for (name, constraints) in lists {
        let constraints: Vec<String> = constraints.iter().map(ToString::to_string).collect();
        notes.push(vec![name.into(), constraints.join(", ")]);
    }
    for variable in mrs.variables() {
        notes.push(vec![variable.to_string(), pairs(&variable.properties)]);
    }
    notes.retain(|row| !row[1].is_empty());

    hook.join(", ") + "\n" + &columns::draw(&predications, width) + &columns::draw(&notes, width)
}

/// `ARG0 e2, ARG1 x4`
fn pairs(named: &[(String, impl Display)]) -> String {
    let texts: Vec<String> = named.iter().map(|(name, value)| format!("{name} {value}")).collect();
    texts.join(", ")
}
