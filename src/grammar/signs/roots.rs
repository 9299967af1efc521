//! The start of a grammar of signs: any sign that unifies with one of the *roots*.
//!
//! As in ACE, an entry to which no rule has applied is no sentence. It does count where a root is asked
//! for by name, as one does to try a word or a phrase.

use super::compile::{made_by_rule, sign, structure_of};
use super::{Instance, Status};
use crate::disjunction::{Description, Disjunct, OpenDisjunction};
use crate::grammar::Start;
use crate::grammar::compile::draft::Draft;
use crate::term::{Symbol, sym};
use crate::text::{Diagnostic, Offset, Span, suggest};

const ROOTS: &str = "parsing_roots";

/// Sets the start to the instance that is `asked` for, or to those that the settings name if nothing
/// is. Returns `false` if the start is left to be chosen as in any other grammar.
pub fn choose_roots(draft: &mut Draft, asked: Option<&str>) -> bool {
    let signs = &draft.grammar.signs;
    let allows_entry = asked.is_some();
    let asked = asked.map(|name| root_named(&signs.instances, Symbol::new(name)));
    let (names, span) = match (asked, signs.settings.values(ROOTS), signs.settings.span(ROOTS)) {
        (Some(Some(root)), ..) => (vec![root.name], root.span),
        (None, Some(names @ [_, ..]), Some(span)) => (names.to_vec(), span),
        _ => return false,
    };
    match start_of(draft, &names, span, allows_entry) {
        Ok(start) => draft.grammar.start = Some(start),
        Err(error) => draft.diagnostics.push(error),
    }
    true
}

fn root_named(instances: &[Instance], name: Symbol) -> Option<&Instance> {
    instances.iter().find(|instance| instance.name == name && instance.status == Status::Other)
}

/// Several roots are one disjunction, so a sign that fits two is still one parse.
fn start_of(
    draft: &mut Draft,
    names: &[Symbol],
    span: Span,
    allows_entry: bool,
) -> Result<Start, Diagnostic> {
    let nonterminal = sign(draft, span);
    let Draft { grammar, describer, .. } = draft;
    let mut heap = grammar.new_heap();
    let instances = &grammar.signs.instances;

    let mut roots = Vec::new();
    for &name in names {
        let Some(root) = root_named(instances, name) else {
            let error = Diagnostic::error(format!("there is no root `{name}`"))
                .label(grammar.sources.place(span), "here");
            let others = instances.iter().filter(|instance| instance.status == Status::Other);
            return Err(match suggest(name.name(), others.map(|other| other.name.name())) {
                Some(meant) => error.hint(format!("did you mean `{meant}`?")),
                None => error.hint("a root is an instance without a status"),
            });
        };
        roots.push((structure_of(root, &mut heap, &grammar.sources)?, root.span));
    }

    let level = if allows_entry { heap.new_variable() } else { made_by_rule(&mut heap) };
    if let [(structure, span)] = roots[..] {
        let description = Description::capture(&mut heap, &[level, structure], &[]);
        return Ok(Start { nonterminal, description, span, is_declared: true });
    }

    let log_preference = -(roots.len() as f64).ln();
    let mut disjuncts = Vec::new();
    for (structure, _) in roots {
        let description = Description::capture(&mut heap, &[structure], &[]);
        let offset = Offset::of(span, span);
        disjuncts.push(Disjunct { offset, log_preference, description, implies: Box::default() });
    }
    let id = describer.pool.add_disjunction(&mut grammar.disjunctions, span, None, &mut disjuncts);
    let structure = heap.new_variable();
    let open = OpenDisjunction::new(id, heap.new_compound(sym::BAR, &[structure]));
    let description = Description::capture(&mut heap, &[level, structure], &[open]);
    Ok(Start { nonterminal, description, span, is_declared: true })
}
