//! Telling of a disjunction that has no disjunct left, and of what refutes each.

use serde_json::{Value, json};

use super::labels::Labels;
use super::teller::{Path, Teller, with_feature};
use crate::explain::why::miss::{Clash, Fault, Origin, Refutation, Side};
use crate::explain::why::words::listed;
use crate::explain::why::{Finding, FindingKind};
use crate::text::{Remedy, SharedSort};

/// The most refuted disjuncts that are pointed at.
pub const MAX_REFUTATIONS: usize = 8;
/// The most opposing words or rules, and the most paths, that the message names.
const MAX_OPPONENTS: usize = 3;
const MAX_PATHS: usize = 4;

/// A disjunction among plain values that one thing refutes is better told as a single clash:
/// `nom | acc` against `dat`.
pub fn as_one_clash(origin: &Origin, refutations: &[Refutation]) -> Option<Clash> {
    let first = refutations.first()?;
    let is_alike = |each: &Refutation| {
        let is_bare = (each.span.end_byte - each.span.start_byte) as usize == each.own().text.len();
        is_bare
            && each.opposing().text == first.opposing().text
            && Path::of(&each.clash) == Path::of(&first.clash)
    };
    if !refutations.iter().all(is_alike) {
        return None;
    }

    let values: Vec<&str> = refutations.iter().map(|each| each.own().text.as_str()).collect();
    let origin = Origin { feature: first.own().origins[0].feature, ..origin.clone() };
    let sides = [Side::described(values.join(" | "), origin), first.opposing().clone()];
    Some(Clash { path: first.clash.path.clone(), sides, is_cycle: false })
}

pub fn tell(
    teller: &Teller,
    fault: &Fault,
    origin: &Origin,
    refutations: &[Refutation],
    labels: &mut Labels,
) -> Finding {
    if let Some(words) = teller.miss.words_of(origin) {
        labels.on_words(words, "no alternative fits".into());
    }
    label_refutations(teller, refutations, labels);
    if fault.at.is_some() {
        labels.on_step(teller.step_span(fault), "the last of them fails here".into());
    }

    let fact = |each: &Refutation| {
        json!({
            "place": teller.grammar.sources.place(each.span).to_string(),
            "path": Path::of(&each.clash).map(|path| path.to_string()),
            "values": [teller.side_fact(each.own()), teller.side_fact(each.opposing())],
        })
    };
    let mut finding = Finding::new(FindingKind::Disjunction, message(teller, origin, refutations))
        .fact("disjuncts", refutations.iter().map(fact).collect::<Value>());
    if refutations.len() > MAX_REFUTATIONS {
        finding.note.advise(Remedy::SeeAllAlternatives(refutations.len() - MAX_REFUTATIONS));
    }
    finding
}

fn message(teller: &Teller, origin: &Origin, refutations: &[Refutation]) -> String {
    let mut opponents = Vec::new();
    let mut paths = Vec::new();
    for each in refutations {
        let opponent = teller.giver(teller.miss.main_origin(each.opposing()));
        if !opponents.contains(&opponent) {
            opponents.push(opponent);
        }
        paths.extend(Path::of(&each.clash).map(|path| format!("`{path}`")));
    }
    paths.shared_sort();
    paths.dedup();

    let opponents = listed(opponents, MAX_OPPONENTS, " and ");
    let mut message = format!("no alternative of {} fits {opponents}", teller.giver(origin));
    if !paths.is_empty() {
        message += &format!(": they fail at {}", listed(paths, MAX_PATHS, " or "));
    }
    message
}

/// Points at each refuted disjunct, and at the words that refute it.
pub fn label_refutations(teller: &Teller, refutations: &[Refutation], labels: &mut Labels) {
    for each in refutations.iter().take(MAX_REFUTATIONS) {
        let opposing = each.opposing();
        let opponent = teller.miss.main_origin(opposing);
        let path = Path::of(&each.clash).map(|path| format!("{path}: ")).unwrap_or_default();
        let remark = format!(
            "not this: it has `{path}{}`, but {} {} `{}`",
            each.own().text,
            teller.giver(opponent),
            teller.role(opponent),
            opposing.text
        );
        labels.on_span(each.span, remark);
        if let Some(words) = teller.miss.words_of(opponent) {
            labels.on_words(words, with_feature(opponent.feature, &opposing.given));
        }
    }
}
