//! A line of a suite cannot pass for the wrong reason without a warning.

use crate::support::{Folder, Run, case, example};

fn test(grammar: &str, suite: &str) -> Run {
    Folder::with(&[("g.dcg", grammar), ("g.suite", suite)]).run(&["test", "g.dcg", "g.suite"])
}

#[test]
fn a_starred_line_with_an_unknown_word_gets_a_warning() {
    let suite = case("exact/vacuous-star.suite");
    let run = Folder::with(&[]).run(&["test", &example("english.dcg"), &suite]);
    assert_eq!((run.out.as_str(), run.status), ("2 passed, 0 failed\n", 0));

    let warnings: Vec<&str> = run.err.split("warning").skip(1).collect();
    assert_eq!(warnings.len(), 2, "{}", run.err);
    assert!(warnings[0].contains("`The` is unknown"), "{}", run.err);
    assert!(warnings[0].contains("`kakari parse` would accept it"), "{}", run.err);
    assert!(warnings[1].contains("`dgo` is unknown") && !warnings[1].contains("would accept"));
}

#[test]
fn so_does_one_whose_word_is_in_no_fact() {
    let grammar = "s --> n, [sleep]. s --> [call], [_]. n --> [W], { noun(W) }. noun(owls).";
    assert!(test(grammar, "* olws sleep").err.contains("`olws` is unknown"));
    for line in ["* sleep owls", "* call kim sleep", "0 : olws sleep"] {
        let run = test(grammar, line);
        assert_eq!((run.err.as_str(), run.status), ("", 0), "{line}");
    }
}

#[test]
fn a_sentence_whose_only_parse_is_dropped_has_none() {
    let grammar = case("exact/dropped.dcg");
    let run = Folder::with(&[]).run(&["test", &grammar, &case("exact/dropped.suite")]);
    assert_eq!((run.out.as_str(), run.err.as_str()), ("1 passed, 0 failed\n", ""));

    let folder = Folder::with(&[("g.suite", "kim likes\n1 : kim likes\nkim likes kim\n")]);
    let run = folder.run(&["test", &grammar, "g.suite"]);
    assert_eq!(run.out.matches("every parse was dropped").count(), 2, "{}", run.out);
    assert!(run.out.ends_with("1 passed, 2 failed\n"));
}

#[test]
fn a_count_is_of_all_parses_or_of_those_that_are_left() {
    let grammar = "s(X) --> w(X), &{ X > 1 }. w(1) --> [a]. w(2) --> [a]. w(3) --> [a].";
    for (line, status) in [("3 : a", 0), ("2 : a ==> s(3)", 0), ("1 : a", 1), ("* a", 1)] {
        assert_eq!(test(grammar, line).status, status, "{line}");
    }
}
