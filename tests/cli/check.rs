//! `kakari check`, and the lints that every command shows.

use crate::support::{Folder, Run, example, shared};

const OWLS: &str = "s --> np{num: N}, vp{num: N}.
np{num: pl} --> [owls].     np{num: sg} --> [it].
vp{num: _} --> [slept].     vp{num: sg} --> [hoots].
";

fn run(grammar: &str, arguments: &[&str]) -> Run {
    Folder::with(&[("g.dcg", grammar)])
        .run(&[&arguments[..1], &["g.dcg"], &arguments[1..]].concat())
}

/// Each grammar has one fault, and gets one warning with these words.
#[test]
fn each_lint_speaks_once_and_suggests() {
    let owls = |old: &str, new: &str| OWLS.replacen(old, new, 1);
    for (grammar, message, hint) in [
        ("s --> nuon. noun --> [a].".into(), "`nuon` is not defined", "did you mean `noun`?"),
        (
            "s --> n{N, num: sg}, { N.num = pl | N.per = 1 }. x := n.".into(),
            "can never hold",
            "leave it out",
        ),
        ("s --> the, n. n --> [a].".into(), "`the` is not defined", "write [the]"),
        ("s --> [X], ok(X). ok(a).".into(), "`ok//1` is not defined", "in braces"),
        ("s --> np. np(a) --> [a].".into(), "used with no arguments, but defined with 1", "np(_)"),
        ("s --> [X], { nuon(X) }. noun(a).".into(), "unknown predicate nuon/1", "noun/1"),
        ("s --> [X], &{ p(X) }. p(X) :- q(X, 1). q(_).".into(), "predicate q/2", "q/1"),
        (
            "n --> [owls]. s --> n, [hoot].".into(),
            "`s` cannot be reached from the default start `n`",
            "start(s)",
        ),
        ("s --> [a]. t --> u, t | u. u --> [b].".into(), "`t` cannot be reached", "remove it"),
        ("s --> noun. a := noun. b := nuon.".into(), "`nuon` cannot be reached", "`noun`?"),
        ("s --> n(_). n(a) --> [a]. n --> [b].".into(), "`n` cannot be reached", "`n//1`"),
        (
            "s --> s, s | t. t --> [a], u. u --> t, [b].".into(),
            "`t` can never be completed",
            "ends the recursion",
        ),
        (
            "s --> a(Number), a(Numbre), a(Number). a(_) --> [a].".into(),
            "`Numbre` occurs only once",
            "`Number`?",
        ),
        ("s --> a. x := a{f: Sg}.".into(), "`Sg` occurs only once", "_Sg"),
        (owls("np{num: pl}", "np{nmu: pl}"), "feature `nmu`", "did you mean `num`?"),
        (format!("{OWLS}he := np{{num: gs}}."), "the value `gs`", "did you mean `sg`?"),
        (format!("{OWLS}s --> np{{num: dual}}."), "this rule can never apply", "add a rule"),
        (
            "s --> opt(n{f: c}), n. x := n{f: (a | b)}.".into(),
            "a part of this rule can never",
            "add a rule",
        ),
        ("s --> [a] | { X = 1, X = 2 }.".into(), "this rule can never apply", "(one | other)"),
        ("s --> a(X), b(X). a(1) --> [a]. b(2) --> [b].".into(), "none that agree", "share"),
        (
            "s --> v{takes: []}. a := v{takes: []}. b := v{takes: [np]}.".into(),
            "no parse can use v{takes: [np]}",
            "takes it",
        ),
        (
            "s(X) --> [X] | t. t --> [b]. s(Y) --> [Y].".into(),
            "a rule for `s//1` is given twice",
            "remove one",
        ),
        (
            "s --> n. a := n{f: (x | y)} @ 2. a := n{f: (x | y)}.".into(),
            "an entry for `a` is given twice",
            "weight",
        ),
        ("a --> b. a --> [x]. b --> a.".into(), "the cycle a --> b --> a", "infinitely many"),
        ("a{f: F} --> e, a{f: F} | [x]. e --> [].".into(), "cycle a --> a", "feature"),
        ("a --> opt([y]), a | [x].".into(), "cycle a --> a", "feature"),
        ("s --> n. a := n. W := n :- member(W, []).".to_owned(), "gives no word", "no solution"),
    ] {
        let run = run(&grammar, &["check"]);
        let is_right = run.err.contains(message) && run.err.contains(hint) && run.status == 0;
        assert!(
            is_right && run.out.ends_with(": 1 warning\n"),
            "{grammar}\n{}{}",
            run.err,
            run.out
        );
    }
    let run = run(":- start(s{fin: yes}). s{fin: no} --> [sleeping].", &["check"]);
    assert!(run.err.contains("no sentence can be of the start category"), "{}", run.err);
}

#[test]
fn sound_grammars_get_no_warning() {
    for grammar in [
        OWLS,
        "s --> [X], { phrase(inner, [X]) }. inner --> [a].",
        "n --> [a]. s --> n, n. main :- s([a, a], []).",
        "s --> twice(w). twice(G) --> G, call(G). w --> [a].",
        "s --> t, rest. t, rest --> [a].",
        "s --> blanks, integer(_), sequence(digit, _).",
        "s --> [X], { assertz(seen(X)), seen(_) }.",
        "s --> [_Word], &{ position(P), link(P, 0) }.",
        "s --> t. t([a | Rest], Rest).",
        "x{bar: 2} --> x{bar: 1}. x{bar: 1} --> x{bar: 0}. x{bar: 0} --> [a].",
        "x(N) --> { N > 0, M is N - 1 }, x(M). x(0) --> [a].",
        "v --> v, p{gap: no} | [a] | [b], p. p{gap: yes} --> []. p{gap: no} --> [p].",
        "s --> a{arg1: X, agr: X}, a{arg1: 1, agr: 1, arg: 2}, a{arg2: 1}. a --> [a].",
        "s --> n. a := n{f: pres}. b := n{f: (pres | pret)}. c := n{g: sg1}. d := n{g: sg3}. e := n{g: sg3}.",
        ":- features(f: [pres, pret]). s --> n. a := n{f: pres}. b := n{f: pres}. c := n{f: pret}.",
        "s --> ( a{X, f: 1} | a{X, f: 2} ), { X = _ }. a --> [a].",
        "s{sem: <@x>} --> [a].",
        "a := n. b := v.",
        "p(1).",
    ] {
        let run = run(grammar, &["check"]);
        assert!(run.out.ends_with("no warnings\n") && run.err.is_empty(), "{grammar}\n{}", run.err);
    }
    let nltk = Folder::with(&[("g.fcfg", "S -> N[NUM=?n]\nN -> 'a'\n")]).run(&["check", "g.fcfg"]);
    assert_eq!((nltk.out.as_str(), nltk.err.as_str()), ("2 rules, no entries: no warnings\n", ""));
}

#[test]
fn no_example_raises_a_false_alarm() {
    let paths = std::fs::read_dir(example("")).unwrap().map(|entry| entry.unwrap().path());
    let grammars: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|end| end == "dcg" || end == "pl"))
        .collect();
    assert!(!grammars.is_empty());
    let texts: String =
        grammars.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect();
    // A part of a grammar is checked with the grammar that includes it.
    let is_part = |name: &str| {
        texts.lines().any(|line| line.starts_with(":- include(") && line.contains(name))
    };
    for grammar in
        grammars.iter().filter(|path| !is_part(path.file_name().unwrap().to_str().unwrap()))
    {
        let run = Folder::with(&[]).run(&["check", grammar.to_str().unwrap()]);
        assert!(run.status == 0 && run.err.is_empty(), "{}", run.err);
    }
}

#[test]
fn errors_give_status_2() {
    let run = run("s --> [a.\nt --> (b.\n", &["check"]);
    assert!(
        run.status == 2 && run.err.contains("g.dcg:1:") && run.err.contains("g.dcg:2:"),
        "{run:?}"
    );
}

#[test]
fn what_explains_a_failure_is_shown_on_loading() {
    for (grammar, warning) in [
        (
            "n --> [owls]. s --> n, [hoot].".into(),
            "`s` cannot be reached from the default start `n`",
        ),
        (OWLS.replace("np{num: pl}", "np{nmu: pl}"), "did you mean `num`?"),
        (OWLS.replacen("vp{", "vp(_){", 1), "defined with no arguments"),
    ] {
        let run = run(&grammar, &["parse", "owls hoot", "--count"]);
        assert!(run.err.contains(warning), "{}", run.err);
    }
    assert_eq!(run("s --> [X] | [Y]. t --> t.", &["parse", "a", "--count"]).err, "");
    assert_eq!(run("n --> [a]. s --> n, n.", &["parse", "a", "--count", "--start", "n"]).err, "");
}

#[test]
#[ignore = "needs ../shared"]
fn no_rule_that_a_large_grammars_sentences_use_is_called_useless() {
    for (name, extension) in [("atis", "cfg"), ("commandtalk", "cfg"), ("alvey", "fcfg")] {
        let (folder, grammar) =
            (Folder::with(&[]), shared(&format!("grammars/large/{name}.{extension}")));
        let suite = shared(&format!("grammars/large/{name}_sentences.txt"));
        let (check, unused) = (
            folder.run(&["check", &grammar, "--all"]),
            folder.run(&["test", &grammar, &suite, "--unused"]),
        );
        assert_eq!(check.status, 0);
        let mut lines = check.err.lines();
        let claims =
            ["this rule can never", "no parse can use", "cannot be reached", "never be completed"];
        while lines.any(|line| claims.iter().any(|claim| line.contains(claim))) {
            let place = lines.next().unwrap().split(&grammar).nth(1).unwrap();
            let line = place.split(':').nth(1).unwrap();
            assert!(unused.out.contains(&format!(":{line}: unused")), "{name}:{line}");
        }
    }
}

#[test]
fn a_word_with_a_space_in_it_gets_a_warning() {
    let said = |grammar| {
        let Run { out, err, .. } = run(grammar, &["check"]);
        out + &err
    };
    assert!(said("s --> np. 'new york' := np.").contains("write [new, york]"));
    assert!(said("s --> ['New york'].").contains("write ['New', york]"));
    assert!(!said("s --> [' '], \"a b\", np. \"new york\" := np.").contains("has a space"));
}

#[test]
fn a_misplaced_weight_and_a_capitalised_word_are_told_as_such() {
    for (grammar, message) in [
        ("s --> a @ 0.5, b. a --> [x]. b --> [y].", "`@` ends the alternative"),
        ("John := np.", "`John` is a variable; for the word, write 'John'"),
        ("[new, York] := np.", "`York` is a variable; for the word, write 'York'"),
    ] {
        let run = run(grammar, &["parse", "x"]);
        assert!(run.status == 2 && run.err.contains(message), "{run:?}");
    }
}

#[test]
fn a_rule_with_a_faulty_weight_after_a_category_is_an_error() {
    for (rule, message) in [
        ("s --> n @ 0.5, n.", "`@` ends the alternative"),
        ("s --> n @ heavy.", "a weight must be a number"),
        ("s --> n, n @ -1.", "a weight must be a number"),
        ("unknown(W) := n{f: W} @ heavy.", "a weight must be a number"),
    ] {
        let run = run(&format!("x := n. {rule}"), &["check"]);
        assert!(run.status == 2 && run.err.contains(message), "{rule}: {}", run.err);
    }
}

#[test]
fn a_flood_of_one_kind_of_warning_is_summed_up() {
    let calls: Vec<String> = (0..12).map(|number| format!("s --> {{ goal{number} }}.")).collect();
    let folder = Folder::with(&[("g.dcg", &(calls.join("\n") + "\ns --> nuon."))]);
    let run = folder.run(&["check", "g.dcg"]);
    assert_eq!(run.err.matches("warning: unknown predicate").count(), 3, "{}", run.err);
    assert!(run.err.contains("9 more like") && run.err.contains("goal11/0 (line 12)"));
    assert!(run.err.contains("`nuon` is not defined") && run.out.ends_with("13 warnings\n"));

    let all = folder.run(&["check", "g.dcg", "--all"]);
    assert_eq!(all.err.matches("warning: unknown predicate").count(), 12);
}
