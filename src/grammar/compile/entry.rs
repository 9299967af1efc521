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
//! | by pattern | `pattern("[0-9]+", W) := num{text: W}.` | while parsing, as a rule |

use super::element::{Element, NormalRule, WrittenCategory};
use super::fault::Fault;
use super::goal::{any_node, is_constraint};
use super::normalise::Normaliser;
use super::paths::absorb_paths;
use super::weight::number;
use crate::grammar::regexes::{RegexId, Regexes, WrittenPattern, WrittenRegex};
use crate::syntax::expand::{equation, structure};
use crate::syntax::{Entry, Kind, Node};
use crate::term::{Symbol, sym};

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
fn unknown_word(entry: &Entry) -> Option<&Node> {
    match &entry.word.kind {
        Kind::Variable(sym::ANONYMOUS) => Some(&entry.word),
        Kind::Compound(name, arguments) if name.name() == "unknown" && arguments.len() == 1 => {
            arguments.first()
        }
        _ => None,
    }
}

/// The arguments of `pattern(Regex, Text, Context) := ...`, of which the later ones may be
/// left out. It is `None` for any other entry.
fn pattern_arguments(entry: &Entry) -> Option<&[Node]> {
    match &entry.word.kind {
        Kind::Compound(name, arguments) if name.name() == "pattern" => Some(arguments),
        _ => None,
    }
}

/// Whether an entry does not list its words, so that it has to be applied while parsing.
pub fn is_unlisted(entry: &Entry) -> bool {
    unknown_word(entry).is_some() || pattern_arguments(entry).is_some()
}

/// Adds the expression of a pattern entry to those of the grammar. Other entries have none.
pub fn add_regex(entry: &Entry, regexes: &mut Regexes) -> Result<Option<RegexId>, Fault> {
    let Some(arguments) = pattern_arguments(entry) else { return Ok(None) };
    let (word, context) = match arguments {
        [word] | [word, _] => (word, &[][..]),
        [word, _, Node { kind: Kind::List(items, None), .. }] => (word, items.as_slice()),
        [word, _, only] => (word, std::slice::from_ref(only)),
        _ => {
            let hint = r#"write pattern("[0-9]+", Text) := number{text: Text}."#;
            return Err(Fault::new(entry.word.span, "a pattern has one to three arguments", hint));
        }
    };
    if let Some(text) = arguments.get(1).filter(|text| text.variable().is_none()) {
        let hint = "write a variable, which gets the text that matches";
        return Err(Fault::new(text.span, "this is not a variable", hint));
    }

    let mut pattern =
        WrittenPattern { word: written_regex(word)?, preceded_by: None, followed_by: None };
    for condition in context {
        let (side, regex) = match condition.callable() {
            Some((name, [regex])) if name.name() == "preceded_by" => {
                (&mut pattern.preceded_by, regex)
            }
            Some((name, [regex])) if name.name() == "followed_by" => {
                (&mut pattern.followed_by, regex)
            }
            _ => return Err(not_a_context(condition)),
        };
        if side.is_some() {
            return Err(not_a_context(condition));
        }
        *side = Some(written_regex(regex)?);
    }
    regexes.add(pattern).map(Some)
}

fn not_a_context(node: &Node) -> Fault {
    let hint = r#"write preceded_by("..."), followed_by("..."), or a list with one of each"#;
    Fault::new(node.span, "this cannot be the context of a pattern", hint)
}

/// An expression is a string or an atom, or the list that a string is under `double_quotes`.
fn written_regex(node: &Node) -> Result<WrittenRegex, Fault> {
    let character = |item: &Node| match item.kind {
        Kind::Integer(code) => char::from_u32(code.try_into().ok()?),
        Kind::Atom(name) => name.name().parse().ok(),
        _ => None,
    };
    let text = match &node.kind {
        Kind::String(text) | Kind::Atom(text) => Some(text.name().to_owned()),
        Kind::List(items, None) => items.iter().map(character).collect(),
        _ => None,
    };
    let Some(text) = text else {
        let hint = r#"write it out in quotes, as in pattern("[0-9]+", Text)"#;
        return Err(Fault::new(node.span, "this is not a regular expression", hint));
    };
    Ok(WrittenRegex { text, span: node.span })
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

/// Normalises an entry that lists no words, as a rule that reads a word and then runs the body.
/// `regex` is the expression of a pattern entry.
pub fn unlisted_as_rule(
    entry: &Entry,
    regex: Option<RegexId>,
    normaliser: &mut Normaliser,
) -> Result<NormalRule, Fault> {
    let mut rule = as_rule(entry, normaliser)?;
    let span = entry.word.span;
    let mut elements = Vec::new();
    if let Some(regex) = regex {
        // What is read may be a number or a token, while the entry is to get an atom.
        let word = normaliser.expander.fresh(span);
        elements.push(Element::Match(regex, word.clone()));
        if let Some(text) = pattern_arguments(entry).and_then(|arguments| arguments.get(1)) {
            let kind = Kind::Compound(Symbol::new("$spelling"), vec![word, text.clone()]);
            elements.push(Element::Goal(Node { span, kind }));
        }
    } else {
        elements.push(Element::Unknown(unknown_word(entry).unwrap_or(&entry.word).clone()));
    }
    elements.push(rule.body);
    rule.body = Element::Sequence(elements);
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
