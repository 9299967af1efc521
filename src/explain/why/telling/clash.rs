//! Telling of two values that do not unify.
//!
//! If two words have the values, they *disagree*: "`girls` and `sleeps` disagree in `num`".
//! Otherwise one side is set against the other: "`she` has `case: nom`, but a rule for `vp` needs `acc`".

use super::disjunction::{MAX_REFUTATIONS, label_refutations};
use super::labels::Labels;
use super::teller::{Path, Role, Teller, with_feature};
use crate::explain::why::miss::{Clash, Fault, Origin, Side};
use crate::explain::why::{Finding, FindingKind};

/// The most origins of one value whose words get a label.
const MAX_ORIGINS: usize = 4;

/// One side of a clash, with the origin that is named for it.
struct Party<'a> {
    side: &'a Side,
    origin: &'a Origin,
    role: Role,
    /// The vertex at which the origin's words start; the greatest if it has none.
    first_vertex: u32,
}

impl<'a> Party<'a> {
    fn new(teller: &Teller, side: &'a Side) -> Party<'a> {
        let origin = teller.miss.main_origin(side);
        let first_vertex = teller.miss.words_of(origin).map_or(u32::MAX, |words| words.start);
        Party { side, origin, role: teller.role(origin), first_vertex }
    }
}

pub fn tell(teller: &Teller, fault: &Fault, clash: &Clash, labels: &mut Labels) -> Finding {
    // What is given comes before what is needed, and otherwise the earlier word comes first.
    let mut parties = clash.sides.each_ref().map(|side| Party::new(teller, side));
    let order = |party: &Party| (party.role == Role::Needs, party.first_vertex);
    if order(&parties[1]) < order(&parties[0]) {
        parties.reverse();
    }

    let path = Path::of(clash);
    let mut message = message(teller, fault, path.as_ref(), &parties);
    if fault.at.is_none() {
        message = format!("the sentence is one `{}`, yet {message}", teller.name(0));
    }

    for party in &parties {
        label_party(teller, party, labels);
    }
    // A value may be only what was left of a disjunction. Then it matters what ruled out the rest.
    for party in &parties {
        if let Some(others) =
            party.origin.decision.and_then(|index| teller.miss.decisions.get(index))
        {
            label_refutations(teller, &others[..others.len().min(MAX_REFUTATIONS / 2)], labels);
        }
    }
    labels.on_step(teller.step_span(fault), "the two meet here".into());

    Finding::new(FindingKind::Clash, message)
        .fact("path", path.map(|path| path.to_string()))
        .fact("values", parties.map(|party| teller.side_fact(party.side)).to_vec())
}

fn message(teller: &Teller, fault: &Fault, path: Option<&Path>, parties: &[Party; 2]) -> String {
    let [first, second] = parties;
    let first_giver = teller.giver(first.origin);
    let second_giver = teller.giver(second.origin);
    let first_value = &first.side.text;
    let second_value = &second.side.text;

    let are_two_words = parties.iter().all(|party| party.role == Role::Has)
        && first.first_vertex != second.first_vertex;
    if are_two_words {
        let in_path = path.map(|path| format!(" in {}", path.quoted())).unwrap_or_default();
        let rule = teller.failing_rule(fault);
        return format!(
            "{first_giver} and {second_giver} disagree{in_path}: `{first_value}` against `{second_value}`, in {rule}"
        );
    }

    let value = match path {
        Some(path) if path.is_one_name() => format!("`{path}: {first_value}`"),
        Some(path) => format!("`{first_value}` as {path}"),
        None => format!("`{first_value}`"),
    };
    format!(
        "{first_giver} {} {value}, but {second_giver} {} `{second_value}`",
        first.role, second.role
    )
}

/// Points at the words that have a value, and at where the grammar gives it.
fn label_party(teller: &Teller, party: &Party, labels: &mut Labels) {
    let Party { side, origin, role, .. } = *party;

    // A value that is the word itself would make a label that only repeats the word.
    let origins = [origin].into_iter().chain(&side.origins);
    let telling = origins.filter(|each| each.word.is_none() || each.feature.is_some());
    let with_words = telling.filter_map(|each| Some((each, teller.miss.words_of(each)?)));
    for (each, words) in with_words.take(MAX_ORIGINS) {
        let value = with_feature(each.feature, &side.given);
        let is_needed = teller.role(each) == Role::Needs;
        labels.on_words(words, if is_needed { format!("needs {value}") } else { value });
    }

    if role == Role::Gives
        && let Some(phrase) = origin.phrase
    {
        let value = with_feature(origin.feature, &side.given);
        labels.on_words(teller.vertices(phrase), format!("as `{}`, {value}", teller.name(phrase)));
    }

    let remark = match role {
        Role::Has => format!("{} has `{}` from here", teller.giver(origin), side.given),
        Role::Needs | Role::Gives => format!("this {role} `{}`", side.given),
    };
    labels.on_span(teller.written_at(side), remark);
}

/// Tells of a value that would have to contain itself.
pub fn tell_cycle(teller: &Teller, fault: &Fault, clash: &Clash, labels: &mut Labels) -> Finding {
    let [one, other] = &clash.sides;
    let path = Path::of(clash);
    let value = path.as_ref().map_or("a value".into(), Path::quoted);
    let message = format!(
        "in {}, the unification would build a cycle: {value} would have to contain itself",
        teller.failing_rule(fault)
    );
    labels.on_step(teller.step_span(fault), format!("`{}` meets `{}` here", one.text, other.text));
    Finding::new(FindingKind::Clash, message)
        .fact("path", path.map(|path| path.to_string()))
        .fact("values", vec![teller.side_fact(one), teller.side_fact(other)])
}
