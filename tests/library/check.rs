//! `kakari::check`.

use kakari::{Grammar, Severity, check};

#[test]
fn a_sound_grammar_has_no_warnings() {
    let grammar = Grammar::from_text("g.dcg", "s --> n, [hoot] | n. owls := n.").unwrap();
    assert!(check::warnings(&grammar).is_empty());

    let size = check::size(&grammar);
    assert_eq!((size.rules, size.entries), (2, 1));
}

#[test]
fn a_warning_has_its_place_and_a_hint() {
    let grammar = Grammar::from_text("g.dcg", "owls := noun.\ns --> nuon, [hoot].").unwrap();
    let warnings = check::warnings(&grammar);

    let first = &warnings[0];
    assert_eq!(first.severity, Severity::Warning);
    assert_eq!(first.message, "the category `nuon` is not defined");
    assert_eq!(first.labels[0].place.to_string(), "g.dcg:2:7");
    assert_eq!(first.hint.as_deref(), Some("did you mean `noun`?"));
}
