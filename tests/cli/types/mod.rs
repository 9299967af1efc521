//! Types in rules, entries, starts and goals, and the errors in their use.

use crate::support::{Folder, Run};

const TYPES: &str = "\
:- type(case).
:- type([nom, oblique] < case).
:- type([acc, dat] < oblique).
:- type(sign{case: case, comps: _}).
:- type([noun, verb, particle] < sign).
:- type(gerund < [noun, verb]).
:- type(headed{case: C, dtr: sign{case: C}} < sign).
";

const CLAUSES: &str = "\
clause --> noun{case: nom}, particle, noun{case: oblique}.
he := noun{case: nom}.
him := noun{case: (acc | dat)}.
you := noun.
to := particle.
running := gerund.
governs(to, dat).
governs(with, oblique).
";

/// Runs a command on the types and some more statements.
fn run(statements: &str, command: &str, arguments: &[&str]) -> Run {
    let folder = Folder::with(&[("g.dcg", &format!("{TYPES}{statements}\n"))]);
    folder.run(&[&[command, "g.dcg"], arguments].concat())
}

fn shown(statements: &str, sentence: &str, options: &[&str]) -> String {
    let run = run(statements, "parse", &[&[sentence], options].concat());
    assert!(run.status < 2, "{run:?}");
    run.out.trim_end().into()
}

fn count(statements: &str, sentence: &str) -> String {
    shown(statements, sentence, &["--count"])
}

fn category(statements: &str, sentence: &str, start: &str) -> String {
    shown(statements, sentence, &["--format", "category", "--start", start])
}

fn answers(goal: &str) -> String {
    run(CLAUSES, "query", &[goal]).out.trim_end().replace('\n', " ; ")
}

#[test]
fn a_category_matches_its_subtypes_and_the_tree_shows_them() {
    for (sentence, expected) in [
        ("he to him", "1"),
        ("you to you", "1"),
        ("him to him", "0"),
        ("he to he", "0"),
        ("to to him", "0"),
    ] {
        assert_eq!(count(CLAUSES, sentence), expected, "{sentence}");
    }
    let tree = shown(CLAUSES, "running to him", &["--format", "brackets"]);
    assert_eq!(tree, "(clause (gerund running) (particle to) (noun him))");
}

#[test]
fn a_start_is_typed_and_a_value_is_shown_by_its_name() {
    assert_eq!(category(CLAUSES, "you", "sign{case: oblique}"), "noun{case: oblique, comps: _}");
    assert_eq!(category(CLAUSES, "him", "noun"), "noun{case: (acc | dat), comps: _}");
    assert_eq!(category(CLAUSES, "him", "verb{case: not(acc)}"), "gerund{case: dat, comps: _}");
    let excluded = category(CLAUSES, "you", "noun{case: not(oblique)}");
    assert_eq!(excluded, "noun{case: case{_A}, comps: _},{_A=not(oblique)}");
    // The first head is the start, and the rest of its family is not.
    let rules = "headed{dtr: D} --> particle, sign{D}. to := particle. he := noun{case: nom}.";
    assert_eq!(count(rules, "to he"), "1");
    assert_eq!(count(rules, "he"), "0");
    assert_eq!(shown(rules, "to to he", &["--count", "--start", "sign{case: acc}"]), "0");
}

#[test]
fn types_may_be_declared_after_the_entries() {
    let folder = Folder::with(&[("g.dcg", &format!("{CLAUSES}{TYPES}"))]);
    for (sentence, expected) in [("running to him", "1\n"), ("him to him", "0\n")] {
        assert_eq!(folder.run(&["parse", "g.dcg", sentence, "--count"]).out, expected);
    }
}

#[test]
fn types_combine_with_arguments_free_features_goals_and_cuts() {
    let entries = "a := noun{case: nom}. b := gerund{case: dat}.";
    for rules in [
        "s --> sign{case: C}, { wanted(C) }. wanted(oblique).",
        "s --> sign{case: C}, { memberchk(C, [acc, oblique]) }.",
        "s --> sign{S}, { S.case = oblique }.",
        "s --> sign{case: not(nom)}.",
        "s --> verb{case: oblique}, !.",
        "s --> \\+ noun{case: nom}, sign.",
        "s --> plus(sign{case: (acc | dat)}) @ 0.5.",
        "s --> any_order([noun{case: oblique}, opt(particle)]).",
        "s --> np(oblique). np(C) --> noun{case: C}.",
        "s --> one(verb{case: oblique}). one(Category) --> Category.",
        "s --> [W], { C = noun, C.case = oblique, phrase((C, []), [W]) }.",
        "s --> [W], { phrase(verb{case: oblique}, [W]) }.",
    ] {
        let grammar = format!("{rules} {entries}");
        assert_eq!([count(&grammar, "a"), count(&grammar, "b")], ["0", "1"], "{rules}");
    }

    let meanings = "sign(f(X)){case: dat} --> [f], verb(X). b := gerund(run).";
    assert_eq!(category(meanings, "f b", "noun(_)"), "noun(f(run)){case: dat, comps: _}");
    let free = ":- type(det). s --> det{num: N}, noun{num: N}.
        a := det{num: sg}. the := det. W := noun{num: pl} :- member(W, [signs, case]).";
    assert_eq!(["a signs", "the signs", "the case"].map(|it| count(free, it)), ["0", "1", "1"]);
}

#[test]
fn goals_unify_by_types() {
    for (goal, expected) in [
        ("X = oblique", "X = oblique"),
        ("X = oblique, X = acc", "X = acc"),
        ("X = oblique, X = nom", "false"),
        ("X = noun, X = verb", "X = gerund{case: case, comps: _}"),
        ("X.case = oblique", "X = sign{case: oblique, comps: _}"),
        ("_X = {dtr: {case: dat}}, C = _X.case", "C = dat"),
        ("governs(P, acc)", "P = with"),
        ("governs(P, oblique)", "P = to ; P = with"),
        ("assertz(p(oblique)), assertz(p(nom)), findall(x, p(acc), L)", "L = [x]"),
        ("assertz(p(acc)), assertz(p(nom)), findall(x, p(oblique), L)", "L = [x]"),
        ("phrase(noun{case: C}, [him])", "C = acc ; C = dat"),
        ("X = oblique, dif(X, acc), (X = acc ; X = dat)", "X = dat"),
        ("_X = {case: not(oblique)}, _X.case = C, (C = acc ; C = oblique ; C = nom)", "C = nom"),
        // A bare type takes no free feature, whichever comes first.
        ("X = oblique, X = {free: 1}, X = acc", "false"),
        ("X = oblique, X = acc, X = {free: 1}", "false"),
    ] {
        assert_eq!(answers(goal), expected, "{goal}");
    }
}

#[test]
fn the_repl_unifies_by_types() {
    let folder = Folder::with(&[("g.dcg", &format!("{TYPES}{CLAUSES}"))]);
    let input = ":unify noun{case: oblique} verb{case: (nom | dat)}\n\
                 :unify noun{case: nom} noun{case: oblique}\n";
    let run = folder.pipe(&["repl", "g.dcg"], input);
    assert!(run.out.contains("gerund{case: dat, comps: _}\n"), "{run:?}");
    assert!(run.out.contains("nom against oblique at case\n"), "{run:?}");
}

#[test]
fn preferences_are_learnt_for_typed_entries() {
    let rules = "s --> [to], noun{case: dat}. him := noun{case: (acc | dat)}.";
    let folder = Folder::with(&[("g.dcg", &format!("{TYPES}{rules}")), ("corpus", "to him\n")]);
    folder.run(&["train", "preferences", "corpus", "--grammar", "g.dcg", "-o", "g.prefs"]);
    let options = ["--preferences", "g.prefs", "--expand", "--best", "1", "--start", "noun"];
    let run =
        folder.run(&[&["parse", "g.dcg", "him", "--format", "category"], &options[..]].concat());
    assert!(run.out.contains("case: dat") && !run.err.contains("warning"), "{run:?}");
}

#[test]
fn errors_show_both_places() {
    for (statements, message, places) in [
        (":- type(x < y).\n:- type(y < x).", "lies below itself", [" 8 │", " 9 │"]),
        (":- type(z{case: _}).", "`case` is introduced twice", [" 4 │", " 8 │"]),
        (
            ":- type(x{case: nom} < noun).\n:- type(y < x).\n:- type(z{case: acc} < y).",
            "`z` cannot hold: `acc` against `nom` at `case`",
            [" 8 │", " 10 │"],
        ),
        (
            ":- type(x{case: nom, dtr: {case: dat}} < headed).",
            "`x` cannot hold: `dat` against `nom` at `dtr.case`",
            [" 2 │", " 8 │"],
        ),
        ("a := noun{case: verb}.", "`verb` against `case` at `case`", [" 4 │", " 8 │"]),
        ("a := nuon{case: nom}.", "did you mean `noun`?", [" 5 │", " 8 │"]),
        ("a := noun{case: (dat | acx)}.", "did you mean `acc`?", [" 3 │", " 8 │"]),
        ("s --> noun{case: not(nomm)}. a := noun.", "did you mean `nom`?", [" 2 │", " 8 │"]),
        ("s --> nuon. a := noun.", "did you mean `noun`?", [" 5 │", " 8 │"]),
        ("s --> noun. b := noun. a := gerudn.", "did you mean `gerund`?", [" 6 │", " 8 │"]),
        ("s --> np{case: nom}. a := np.", "`sign` introduces `case`", [" 4 │", " 8 │"]),
        (":- type(x{case: nomm} < noun).", "did you mean `nom`?", [" 2 │", " 8 │"]),
    ] {
        let run = run(statements, "parse", &["a"]);
        let has_all = places.iter().chain([&message]).all(|part| run.err.contains(part));
        assert!(run.status == 2 && has_all, "{statements}\n{}", run.err);
    }
}

#[test]
fn a_constraint_that_expands_for_ever_is_a_limit() {
    let run = self::run(":- type(loop{next: loop}).", "parse", &["a"]);
    assert!(run.err.contains("`loop` expands for ever"), "{run:?}");

    // A `step` copies its cell to `into`. If that is its own rest, the copy is copied in turn.
    let copying = "\
        :- type(cell{rest: _}). :- type(full < cell). :- type(copier{into: _} < cell).
        :- type(step{rest: copier{into: I}, into: full{rest: I}} < [full, copier]).
        s --> copier{into: Y, rest: Y}. a := full.";
    for (command, arguments) in [
        ("parse", &["a"][..]),
        ("parse", &["a", "--count"]),
        ("query", &["\\+ (_X = copier{into: _Y, rest: _Y}, _X = full)"]),
    ] {
        let run = self::run(copying, command, arguments);
        assert!(run.err.contains("`step` expands for ever") && run.status > 1, "{run:?}");
    }
}
