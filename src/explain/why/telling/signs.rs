//! Telling of a clash in a grammar of signs.
//!
//! A rule or an entry there is mostly just the name of a type, so the labels point at its name, and
//! at the type from which it has the value. The path starts at the daughter that the rule reads.

use super::labels::Labels;
use super::teller::{Path, Teller, with_feature};
use crate::explain::why::miss::{Clash, Fault, Origin, Side};
use crate::explain::why::names::described;
use crate::explain::why::words::Vertices;
use crate::explain::why::{Finding, FindingKind};
use crate::grammar::Step;

/// One side of a clash, with the origin that is named for it.
struct Party<'a> {
    side: &'a Side,
    origin: &'a Origin,
    /// The word that it comes from, by its entry or by a lexical rule.
    words: Option<Vertices>,
    /// Whether it comes from the rule or the root in which the clash lies.
    is_needed: bool,
}

pub fn tell(teller: &Teller, fault: &Fault, clash: &Clash, labels: &mut Labels) -> Finding {
    let mut parties = clash.sides.each_ref().map(|side| {
        let origin = teller.miss.main_origin(side);
        let is_needed = origin.phrase == fault.at.map(|at| at.phrase);
        let words = teller.miss.words_of(origin).filter(|_| !is_needed);
        Party { side, origin, words, is_needed }
    });
    let order =
        |it: &Party| (it.is_needed, it.words.as_ref().map_or(u32::MAX, |words| words.start));
    if order(&parties[1]) < order(&parties[0]) {
        parties.reverse();
    }

    for party in &parties {
        label_party(teller, party, labels);
    }
    let daughter = daughter_number(teller, fault);
    if let Some(instance) = teller.instance(fault.at.map(|at| at.phrase)) {
        let remark = match daughter {
            Some(number) => format!("the path starts at daughter {number} of this"),
            None => "the two meet here".into(),
        };
        labels.on_span(instance.name_span, remark);
    }

    let path = Path::of(clash);
    Finding::new(FindingKind::Clash, message(teller, fault, path.as_ref(), &parties))
        .fact("path", path.map(|path| path.to_string()))
        .fact("values", parties.map(|party| teller.side_fact(party.side)).to_vec())
        .fact("daughter", daughter)
}

/// Which of its daughters the rule was reading, counted from 1.
fn daughter_number(teller: &Teller, fault: &Fault) -> Option<usize> {
    let grammar = teller.grammar;
    let is_call = |&pc: &_| matches!(grammar.step(pc), Step::Call(_));
    let at = fault.at.map(|at| at.pc).filter(is_call)?;
    Some(grammar.rule_at(at).start.up_to(at.next()).filter(is_call).count())
}

fn message(teller: &Teller, fault: &Fault, path: Option<&Path>, parties: &[Party; 2]) -> String {
    let [first, second] = parties;
    let rule = teller.failing_rule(fault);
    if let (Some(one), Some(other)) = (&first.words, &second.words)
        && one.start != other.start
    {
        let in_path = path.map(|path| format!(" in {}", path.quoted())).unwrap_or_default();
        return format!(
            "`{}` and `{}` disagree{in_path}: `{}` against `{}`, in {rule}",
            teller.words.text(one),
            teller.words.text(other),
            first.side.text,
            second.side.text
        );
    }

    // Inside one word, it is the rules that tell the two sides apart.
    let is_inside_word = parties.iter().all(|party| party.origin.is_lexical);
    let clause = |party: &Party| {
        let value = &party.side.text;
        match &party.words {
            _ if party.is_needed => format!("{rule} needs `{value}`"),
            Some(words) if !is_inside_word => {
                format!("`{}` has `{value}`", teller.words.text(words))
            }
            _ => format!("{} gives `{value}`", teller.rule_of(party.origin.phrase)),
        }
    };
    let at_path = path.map(|path| format!(" at {}", path.quoted())).unwrap_or_default();
    let in_rule = if second.is_needed { String::new() } else { format!(", in {rule}") };
    let word = first.words.as_ref().filter(|_| is_inside_word);
    let in_word =
        word.map(|word| format!("in `{}`, ", teller.words.text(word))).unwrap_or_default();
    format!("{in_word}{}, but {}{at_path}{in_rule}", clause(first), clause(second))
}

/// Points at the words that have a value, and at where the grammar gives it.
fn label_party(teller: &Teller, party: &Party, labels: &mut Labels) {
    let Party { side, origin, is_needed, .. } = *party;
    let value = with_feature(origin.feature, &side.given);
    let instance = teller.instance(origin.phrase);

    if let (Some(phrase), Some(instance)) = (origin.phrase.filter(|_| !is_needed), instance) {
        labels.on_words(teller.vertices(phrase), format!("{value}, by {}", described(instance)));
    }
    let verb = if is_needed { "needs" } else { "has" };
    match (teller.giving_type(side), instance) {
        (Some(span), Some(instance)) => {
            labels.on_span(span, format!("`{}` {verb} `{value}` by this type", instance.name));
        }
        (None, Some(instance)) => {
            labels.on_span(instance.name_span, format!("this {verb} `{value}`"));
        }
        (_, None) => labels.on_span(origin.span, format!("this {verb} `{value}`")),
    }
}
