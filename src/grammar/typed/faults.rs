//! Says why some declarations give no types, with the places that are at odds.

use super::declare::{Mention, Table};
use crate::syntax::Kind;
use crate::term::Symbol;
use crate::term::types::{MAX_SUPPLIED_TYPES, TypeClash, TypeFault};
use crate::text::{Diagnostic, Sources, Span, suggest};

/// The error for a name that should be a type's. `declared` has the types and their places.
pub fn unknown_type(
    name: Symbol,
    span: Span,
    mut declared: impl Iterator<Item = (Symbol, Span)> + Clone,
    sources: &Sources,
) -> Diagnostic {
    let error =
        Diagnostic::error(format!("there is no type `{name}`")).label(sources.place(span), "here");
    let meant = suggest(name.name(), declared.clone().map(|(known, _)| known.name()));
    match declared.find(|(known, _)| Some(known.name()) == meant) {
        Some((meant, span)) => error
            .label(sources.place(span), format!("`{meant}` is declared here"))
            .hint(format!("did you mean `{meant}`?")),
        None => error.hint("declare it, or correct the name"),
    }
}

pub fn explain(fault: &TypeFault, table: &Table, sources: &Sources) -> Diagnostic {
    let mentions = |name: &Symbol| table.mentions_of(*name);
    let with_circle = |mut error: Diagnostic, circle: &[Symbol], relation: &str| {
        for (name, next) in circle.iter().zip(circle.iter().cycle().skip(1)) {
            if let Some(mention) = mentions(name).first() {
                let remark = format!("`{name}` {relation} `{next}`");
                error = error.label(sources.place(mention.span), remark);
            }
        }
        error
    };

    match fault {
        TypeFault::Cycle(circle) => {
            let error = Diagnostic::error(format!("the type `{}` lies below itself", circle[0]));
            with_circle(error, circle, "is above").hint("take one of these parents away")
        }
        TypeFault::Endless(circle) => {
            let message = format!("the constraint of the type `{}` expands for ever", circle[0]);
            let hint =
                "let the value have a more general type, as the rest of a `cons` is a `list`";
            with_circle(Diagnostic::limit(message), circle, "holds a value of the type").hint(hint)
        }
        TypeFault::TooManySupplied => {
            let message =
                format!("more than {MAX_SUPPLIED_TYPES} greatest common subtypes are missing");
            Diagnostic::limit(message).hint("give the types fewer parents")
        }
        TypeFault::IntroducedTwice { feature, types } => {
            let mut error =
                Diagnostic::error(format!("the feature `{feature}` is introduced twice"));
            for name in types {
                let span = mentions(name).iter().find_map(|it| place_of_feature(it, *feature));
                if let Some(span) = span {
                    error = error.label(sources.place(span), format!("by `{name}`"));
                }
            }
            error.hint("introduce it in a type above both")
        }
        TypeFault::Unsatisfiable { name, clash, origins } => {
            unsatisfiable(*name, clash, *origins, table, sources)
        }
    }
}

fn place_of_feature(mention: &Mention, feature: Symbol) -> Option<Span> {
    let Kind::Structure(structure) = &mention.written?.description.kind else { return None };
    structure.features.iter().find(|each| each.name == feature).map(|each| each.name_span)
}

/// An error that goes on to name the two values of a clash, and their path.
pub fn with_clash(message: &str, clash: &TypeClash) -> Diagnostic {
    let [old, new] = clash.values;
    let path: Vec<&str> = clash.path.iter().map(|name| name.name()).collect();
    let at = if path.is_empty() { String::new() } else { format!(" at `{}`", path.join(".")) };
    if old == new {
        return Diagnostic::error(format!("{message}: the value{at} would contain itself"));
    }
    Diagnostic::error(format!("{message}: `{new}` against `{old}`{at}"))
}

fn unsatisfiable(
    name: Symbol,
    clash: &TypeClash,
    origins: [Option<Symbol>; 2],
    table: &Table,
    sources: &Sources,
) -> Diagnostic {
    let own = table.mentions_of(name);
    let is_clashing =
        |name: Symbol| !table.indices.contains_key(&name) && clash.values.contains(&name);
    let unknown = own.iter().find_map(|it| it.written?.unknown_name(|name| !is_clashing(name)));
    let is_other_a_type = clash.values.iter().any(|value| table.indices.contains_key(value));
    if let Some((name, span)) = unknown.filter(|_| is_other_a_type) {
        return table.unknown(name, span, sources);
    }

    let subject = if own.is_empty() {
        "the constraints of two types with common subtypes".to_owned()
    } else {
        format!("the constraint of the type `{name}`")
    };
    let mut error = with_clash(&format!("{subject} cannot hold"), clash);
    for mention in own {
        error = error.label(sources.place(mention.span), "it is declared here");
    }
    let own_labels = error.labels.len();
    for (origin, value) in origins.into_iter().zip(clash.values) {
        if let Some(Mention { name, span, .. }) =
            origin.and_then(|it| table.mentions_of(it).first())
        {
            error = error.label(sources.place(*span), format!("`{name}` asks for `{value}`"));
        }
    }
    if error.labels.len() == own_labels {
        for Mention { name, span, .. } in
            clash.values.iter().filter_map(|&it| table.mentions_of(it).first())
        {
            error = error.label(sources.place(*span), format!("`{name}` is declared here"));
        }
    }
    error.hint("make what it says agree with what it inherits")
}
