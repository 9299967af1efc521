//! The normal form of an entry, and the kinds of entry that the loader tells apart.
//!
//! An entry `Word := Category @ Weight :- Body` is normalised as the rule `Category --> {Body}`,
//! with its word kept aside. What happens to it then depends on its kind:
//!
//! | kind | example | when it is solved |
//! |---|---|---|
//! | self-contained | `cat := n{num: sg}.` | as soon as it is read |
//! | with calls | `W := n :- noun(W).` | once all clauses are known |
//! | for unknown words | `unknown(W) := name{text: W}.` | while parsing, as a rule |

use super::element::{Element, NormalRule, WrittenCategory};
use super::fault::Fault;
use super::goal::{any_node, is_constraint};
use super::normalise::Normaliser;
use super::paths::absorb_paths;
use super::weight::number;
use crate::syntax::expand::{equation, structure};
use crate::syntax::{Entry, Kind, Node};
use crate::term::sym;

/// Whether an entry can be solved as soon as it is read: it calls nothing and names its words.
pub fn is_self_contained(entry: &Entry) -> bool {
    names_words_and_weight(entry) && entry.body.as_ref().is_none_or(is_constraint)
}

/// Whether an entry's words and weight are written out, so that its body has no say in them.
pub fn names_words_and_weight(entry: &Entry) -> bool {
    let is_open = |node: &Node| matches!(node.kind, Kind::Variable(_) | Kind::Path(..));
    !any_node(&entry.word, is_open)
        && entry.weight.as_ref().is_none_or(|weight| number(weight).is_some())
}

/// The term that stands for the word in `unknown(Word) := ...` or `_ := ...`. It is `None` for any
/// other entry.
pub fn unknown_word(entry: &Entry) -> Option<&Node> {
    match &entry.word.kind {
        Kind::Variable(sym::ANONYMOUS) => Some(&entry.word),
        Kind::Compound(name, arguments) if name.name() == "unknown" && arguments.len() == 1 => {
            arguments.first()
        }
        _ => None,
    }
}

/// Normalises all of an entry but its word.
pub fn normalise(entry: &Entry, normaliser: &mut Normaliser) -> Result<NormalRule, Fault> {
    let mut category = entry.category.clone();
    let mut body = entry.body.clone();
    let mut nodes: Vec<&mut Node> = [&mut category].into_iter().chain(&mut body).collect();
    absorb_paths(&mut nodes, &mut normaliser.expander);

    let mut constraints = Vec::new();
    let head = normaliser.category(category, &mut constraints)?;
    let mut elements: Vec<Element> = constraints.into_iter().map(Element::Constraint).collect();
    if let Some(body) = body {
        normaliser.add_goals(body, &mut elements);
    }

    let mut weight = entry.weight.clone();
    if let Some(computed) = weight.take_if(|weight| number(weight).is_none()) {
        elements.push(Element::Weight(computed));
    }
    Ok(NormalRule { head, pushback: Vec::new(), body: Element::Sequence(elements), weight })
}

/// Normalises an entry whose body is to be run, as a rule that reads nothing.
pub fn as_rule(entry: &Entry, normaliser: &mut Normaliser) -> Result<NormalRule, Fault> {
    let mut rule = normalise(entry, normaliser)?;
    let mut elements = Vec::new();
    if let Some(equation) = definite_features(&rule.head) {
        elements.push(Element::Constraint(equation));
    }
    elements.push(confine_cuts(rule.body));
    rule.body = Element::Sequence(elements);
    Ok(rule)
}

/// Normalises an entry for unknown words, as a rule that reads such a word and then runs the body.
pub fn as_rule_for_unknown_words(
    entry: &Entry,
    normaliser: &mut Normaliser,
) -> Result<NormalRule, Fault> {
    let mut rule = as_rule(entry, normaliser)?;
    let word = unknown_word(entry).unwrap_or(&entry.word).clone();
    rule.body = Element::Sequence(vec![Element::Unknown(word), rule.body]);
    Ok(rule)
}

/// For the head `n{N, stem: cat, num: V}`, the equation `N = {stem: cat}`. A goal that is given `N`
/// then sees the features that have no variables. The others might have to be decided for it.
fn definite_features(head: &WrittenCategory) -> Option<Node> {
    let whole = head.whole.as_ref()?;
    let Node { span, kind: Kind::Structure(written) } = head.features.as_ref()? else {
        return None;
    };

    let mut definite = written.features.clone();
    definite.retain(|feature| !any_node(&feature.value, |node| node.variable().is_some()));
    Some(equation(*span, whole.clone(), structure(*span, definite)))
}

/// Wraps each goal that cuts in `call/1`, since a cut in an entry's body reaches no further than
/// that body.
fn confine_cuts(body: Element) -> Element {
    match body {
        Element::Sequence(elements) => {
            Element::Sequence(elements.into_iter().map(confine_cuts).collect())
        }
        Element::Cutting(goal) => {
            Element::Goal(Node { span: goal.span, kind: Kind::Compound(sym::CALL, vec![goal]) })
        }
        other => other,
    }
}
