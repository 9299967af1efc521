//! Warns of what a grammar asks for that would change its parses in ACE, and that kakari leaves out.

use rustc_hash::FxHashSet;

use super::{Signs, Status};
use crate::text::{Diagnostic, Sources};

/// The settings, each with what follows from leaving it out.
const SETTINGS: [(&str, &str); 4] = [
    (
        "spanning_only_rules",
        "these rules also apply inside a sentence, so there may be more parses",
    ),
    ("chart_dependencies", "no entry is filtered out, so there may be more parses"),
    ("maxent_model", "the parses are not ranked"),
    ("lex_rule_suffix", "an irregular form must give its rule's whole name"),
];

/// The statuses of instances, likewise.
const STATUSES: [(&str, &str); 4] = [
    ("token_mapping_rule", "tokens stay as the tokeniser gives them"),
    ("generic_entry", "a word that the lexicon lacks has no entry"),
    ("lexical_filtering_rule", "no entry is filtered out, so there may be more parses"),
    ("idiom_rule", "the words of an idiom may stand apart from it, so there may be more parses"),
];

pub fn warnings(signs: &Signs, sources: &Sources) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for (key, effect) in SETTINGS {
        if let (Some([_, ..]), Some(span)) = (signs.settings.values(key), signs.settings.span(key))
        {
            let message = format!("the setting `{}` is not honoured", key.replace('_', "-"));
            warnings.push(Diagnostic::warning(message).label(sources.place(span), effect));
        }
    }
    for (status, effect) in STATUSES {
        let has_it = |found| matches!(found, Status::Foreign(name) if name.name() == status);
        if let Some(first) = signs.instances.iter().find(|instance| has_it(instance.status)) {
            let message = format!("instances of the status `{status}` are not used");
            warnings.push(Diagnostic::warning(message).label(sources.place(first.span), effect));
        }
    }

    let lexical_rules = signs.instances.iter().filter(|it| it.status == Status::LexicalRule);
    let names: FxHashSet<_> = lexical_rules.map(|instance| instance.name).collect();
    let mut strays: Vec<_> =
        signs.spelling.rules.iter().filter(|it| !names.contains(it.0)).collect();
    strays.sort_by_key(|(name, _)| name.name());
    for (name, &span) in strays {
        let warning = Diagnostic::warning(format!("there is no lexical rule `{name}`"));
        warnings.push(warning.label(sources.place(span), "so this spelling is never used"));
    }
    warnings
}
