//! Says why some declarations give no types, with the places that are at odds.

use super::declare::{Mention, Table};
use crate::syntax::Kind;
use crate::term::Symbol;
use crate::term::types::{MAX_SUPPLIED_TYPES, TypeFault};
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
    let mentions =
        |name: &Symbol| table.indices.get(name).map_or(&[][..], |&at| &table.mentions[at]);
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
        TypeFault::Unsatisfiable(name) => unsatisfiable(*name, mentions(name), table, sources),
    }
}

fn place_of_feature(mention: &Mention, feature: Symbol) -> Option<Span> {
    let Kind::Structure(structure) = &mention.written?.description.kind else { return None };
    structure.features.iter().find(|each| each.name == feature).map(|each| each.name_span)
}

fn unsatisfiable(name: Symbol, own: &[&Mention], table: &Table, sources: &Sources) -> Diagnostic {
    let is_type = |name| table.indices.contains_key(&name);
    let unknown = own.iter().find_map(|mention| mention.written?.unknown_name(is_type));
    if let Some((name, span)) = unknown {
        return table.unknown(name, span, sources);
    }

    let mut error = Diagnostic::error(format!("the constraint of the type `{name}` cannot hold"));
    for mention in own {
        error = error.label(sources.place(mention.span), "it is declared here");
    }
    let parents = table.indices.get(&name).map_or(&[][..], |&at| &table.declarations[at].parents);
    for &parent in parents {
        let Mention { name, span, .. } = table.mentions[parent][0];
        error = error.label(sources.place(*span), format!("and inherits from `{name}`"));
    }
    error.hint("make what it says agree with what it inherits")
}
