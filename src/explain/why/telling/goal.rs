//! Telling of a goal that has no solution, and of the words that its variables came from.

use serde_json::Map;

use super::labels::Labels;
use super::teller::Teller;
use crate::explain::why::miss::{Fault, Side};
use crate::explain::why::words::{Vertices, listed};
use crate::explain::why::{Finding, FindingKind, places, unknown};
use crate::term::Symbol;

/// The most bindings that the goal's label lists.
const MAX_BINDINGS: usize = 4;

/// `text` is the goal as it was called, and `conjunct` its index in its conjunction.
pub fn tell(
    teller: &Teller,
    fault: &Fault,
    text: &str,
    conjunct: usize,
    bindings: &[(Symbol, Side)],
    labels: &mut Labels,
) -> Finding {
    let message = format!("the goal `{text}` fails, in {}", teller.failing_rule(fault));
    let mut finding = Finding::new(FindingKind::Goal, message);
    let written = places::conjunct(teller.grammar, teller.step_span(fault), conjunct);

    let mut facts = Map::new();
    let mut equations = Vec::new();
    for (name, value) in bindings.iter().filter(|(name, _)| written.variables.contains(name)) {
        let equation = format!("{name} = {}", value.text);
        if let Some(words) = source_words(teller, value) {
            if finding.note.hint.is_none() {
                finding.note.hint = unknown::hint(teller.grammar, teller.words, &words);
            }
            labels.on_words(words, equation.clone());
        }
        facts.insert(name.to_string(), value.text.clone().into());
        equations.push(equation);
    }

    let remark = if equations.is_empty() {
        "this has no solution".into()
    } else {
        format!("this has no solution for {}", listed(equations, MAX_BINDINGS, ", "))
    };
    labels.on_span(written.span, remark);
    finding.fact("goal", text).fact("bindings", facts)
}

/// The word that a value is, or else all the words of the phrase that gave it.
fn source_words(teller: &Teller, value: &Side) -> Option<Vertices> {
    let origin = teller.miss.main_origin(value);
    let words = origin.word.clone().or_else(|| origin.phrase.map(|phrase| teller.vertices(phrase)));
    words.filter(|words| !words.is_empty())
}
