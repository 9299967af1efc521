//! Categories that the start does not lead to.
//!
//! The commonest cause has a warning of its own. Without `:- start(...)`, the first rule's head is
//! the start, so in `n --> [owls].  s --> n, [hoot].` the start is `n`, and `s` is *hidden* above
//! it.

use super::reach::{CategorySet, Reach};
use super::survey::{first_head, is_defined, quoted_name};
use super::warnings::Warnings;
use crate::grammar::{Grammar, NonterminalId, Rule};
use crate::term::quote_atom;
use crate::text::{Diagnostic, Place, suggest};

/// Warns if the default start is probably not the one that was meant.
pub fn hidden_start(grammar: &Grammar, warnings: &mut Warnings) {
    let Some(start) = &grammar.start else { return };
    let Some(meant) = meant_start(grammar) else { return };
    let Some(meant_place) = first_head(grammar, meant) else { return };

    let hidden = quoted_name(grammar, meant);
    let default = quoted_name(grammar, start.nonterminal);
    let written = quote_atom(name_of(grammar, meant));
    warnings.add(
        Diagnostic::warning(format!("{hidden} cannot be reached from the default start {default}"))
            .label(meant_place, "no sentence is parsed as this")
            .label(grammar.sources.place(start.span), "the first rule's head is the start")
            .hint(format!("add `:- start({written}).`, or put its rule first")),
    );
}

/// The category that was probably meant as the start: one that leads to the default start and is
/// not reached from it. Of several, it is the first that no other category calls, or else the
/// first.
fn meant_start(grammar: &Grammar) -> Option<NonterminalId> {
    let start = grammar.start.as_ref().filter(|start| !start.is_declared)?.nonterminal;
    let mothers = Mothers::of(grammar);
    if !mothers.has_any(start) {
        return None;
    }

    let mut above_start = CategorySet::empty(grammar);
    let mut todo = vec![start];
    while let Some(id) = todo.pop() {
        for mother in mothers.of_category(id) {
            if above_start.insert(mother) {
                todo.push(mother);
            }
        }
    }

    let reachable = Reach::of_rules(grammar).reachable;
    let hidden = grammar.nonterminal_ids().filter(|&id| {
        above_start.contains(id) && !reachable.contains(id) && first_head(grammar, id).is_some()
    });
    hidden.min_by_key(|&id| (mothers.has_any(id), id))
}

/// For each category, the other categories whose rules call it.
struct Mothers<'a> {
    callers: Vec<Vec<&'a Rule>>,
}

impl<'a> Mothers<'a> {
    fn of(grammar: &'a Grammar) -> Mothers<'a> {
        Mothers { callers: grammar.callers() }
    }

    fn of_category(&self, id: NonterminalId) -> impl Iterator<Item = NonterminalId> {
        self.callers[id.index()].iter().map(|rule| rule.head).filter(move |&head| head != id)
    }

    fn has_any(&self, id: NonterminalId) -> bool {
        self.of_category(id).next().is_some()
    }
}

/// An unreachable category that no earlier one leads to.
struct Top {
    id: NonterminalId,
    place: Place,
}

/// Warns of the tops of what is out of reach, and not of all that lies below them.
pub fn categories(grammar: &Grammar, reach: &Reach, warnings: &mut Warnings) {
    let Some(start) = &grammar.start else { return };
    let start = quoted_name(grammar, start.nonterminal);
    let reachable = grammar.nonterminal_ids().filter(|&id| reach.reachable.contains(id));
    let (defined, undefined): (Vec<_>, Vec<_>) = reachable.partition(|&id| is_defined(grammar, id));

    warnings.add_each(&mut tops(grammar, reach).into_iter().map(|Top { id, place }| {
        // If a call has missed this category, the warning about that call says all.
        let name = name_of(grammar, id);
        let missed = || undefined.iter().map(|&other| name_of(grammar, other));
        if missed().any(|other| other == name) || suggest(name, missed()).is_some() {
            return None;
        }

        let message =
            format!("{} cannot be reached from the start {start}", quoted_name(grammar, id));
        let warning = Diagnostic::warning(message).label(place, "no parse can have this");
        Some(warning.hint(hint(grammar, name, &defined)))
    }));
}

fn tops(grammar: &Grammar, reach: &Reach) -> Vec<Top> {
    // What lies below a hidden start has been warned of already.
    let mut covered = reach.reachable.clone();
    if let Some(meant) = meant_start(grammar) {
        covered.insert_with_descendants(grammar, meant);
    }

    // The categories that nothing calls come first. Those that are left are in or below cycles.
    let mothers = Mothers::of(grammar);
    let (called, uncalled): (Vec<_>, Vec<_>) =
        grammar.nonterminal_ids().partition(|&id| mothers.has_any(id));
    let mut tops = Vec::new();
    for id in uncalled.into_iter().chain(called) {
        if !covered.contains(id)
            && let Some(place) = first_head(grammar, id)
        {
            tops.push(Top { id, place });
            covered.insert_with_descendants(grammar, id);
        }
    }
    tops
}

/// Suggests the one of the categories in use that `name` may have been meant to be.
fn hint(grammar: &Grammar, name: &str, in_use: &[NonterminalId]) -> String {
    if let Some(&namesake) = in_use.iter().find(|&&id| name_of(grammar, id) == name) {
        return format!("did you mean {}, of another arity?", quoted_name(grammar, namesake));
    }
    match suggest(name, in_use.iter().map(|&id| name_of(grammar, id))) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "use it in a rule, or remove it".into(),
    }
}

fn name_of(grammar: &Grammar, id: NonterminalId) -> &'static str {
    grammar.nonterminal(id).name.name()
}
