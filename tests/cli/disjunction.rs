//! Packed disjunction and its readings, through `kakari parse`.

use crate::support::{Folder, Run, example};

fn parse(grammar: &str, arguments: &[&str]) -> Run {
    Folder::with(&[("g.dcg", grammar)]).run(&[&["parse", "g.dcg"], arguments].concat())
}

fn category(grammar: &str, sentence: &str) -> String {
    parse(grammar, &[sentence, "--format", "category"]).out.trim_end().into()
}

fn readings(grammar: &str, sentence: &str) -> Vec<String> {
    let run = parse(grammar, &[sentence, "--format", "category", "--expand", "--all"]);
    run.out.lines().map(String::from).collect()
}

#[test]
fn one_feature_depends_on_another() {
    let grammar = "s{agr: A} --> n{agr: A}, v{agr: A}.
        word := n{agr: ({case: nom, num: sg} | {case: gen, num: pl})}.
        plural := v{agr: {num: pl}}.
        both := v{agr: {case: nom, num: pl}}.";
    assert_eq!(category(grammar, "word plural"), "s{agr: {case: gen, num: pl}}");
    assert_eq!(parse(grammar, &["word both", "--count"]).out, "0\n");
}

#[test]
fn not_excludes_an_atom() {
    let grammar = "s{case: C} --> n{case: C}, opt(v{case: C}).
        me := n{case: not(nom)}.  sleeps := v{case: nom}.  seen := v{case: acc}.";
    assert_eq!(category(grammar, "me"), "s{case: not(nom)}");
    assert_eq!(category(grammar, "me seen"), "s{case: acc}");
    assert_eq!(parse(grammar, &["me sleeps"]).status, 1);
}

#[test]
fn readings_come_in_order_of_preference() {
    let grammar = "x := n{a: (1 @ 1 | 2 @ 3), b: (1 @ 3 | 2 @ 2)}.";
    let expected = ["n{a: 2, b: 1}", "n{a: 2, b: 2}", "n{a: 1, b: 1}", "n{a: 1, b: 2}"];
    assert_eq!(readings(grammar, "x"), expected);
    assert_eq!(category(grammar, "x"), "n{a: (1 | 2), b: (1 | 2)}");
}

#[test]
fn no_strength_lets_through_what_is_consistent_only_in_pairs() {
    let grammar = "s --> differ{a: X, b: Y}, differ{a: Y, b: Z}, differ{a: Z, b: X}.
        d := differ{D} :- D = ({a: 0, b: 1} | {a: 1, b: 0}).";
    for strength in ["shallow", "kasper", "full"] {
        assert_eq!(parse(grammar, &["d d d", "--count", "--check", strength]).out, "0\n");
    }
}

#[test]
fn independent_disjunctions_are_not_multiplied() {
    let features = |value: &str| (10..40).map(|at| format!("f{at}: {value}")).collect::<Vec<_>>();
    let grammar =
        format!("s{{W}} --> w{{W}}, star(w). x := w{{{}}}.", features("(a | b @ 2)").join(", "));
    assert_eq!(parse(&grammar, &["x", "--count", "--expand"]).out, "1073741824\n");
    let best = parse(&grammar, &[&"x ".repeat(20), "--expand", "--format", "category"]);
    assert_eq!(best.out, format!("s{{{}}}\n", features("b").join(", ")));
}

/// An entry whose `head` has 30 independent disjunctions.
fn wide_entry() -> String {
    let features: Vec<_> = (0..30).map(|at| format!("f{at}: (a @ 2 | b)")).collect();
    format!("x := w{{head: {{{}}}}}.", features.join(", "))
}

/// The count of readings and the weights of the first two, on a budget too small for listing.
fn count_and_weights(grammar: &str, sentence: &str) -> (String, Vec<f64>) {
    let options = ["--expand", "--best", "2", "--format", "json", "--max-inferences", "1000000"];
    let run = parse(grammar, &[&[sentence], &options[..]].concat());
    assert_eq!(run.status, 0, "{}", run.err);
    let answer: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    let readings = answer["parses"].as_array().unwrap().iter();
    let weights = readings.map(|each| each["log_weight"].as_f64().unwrap().exp());
    (answer["count"].as_str().unwrap().into(), weights.collect())
}

fn are_close(found: &[f64], expected: [f64; 2]) -> bool {
    found.len() == 2 && found.iter().zip(expected).all(|(a, b)| (a / b - 1.0).abs() < 1e-6)
}

#[test]
fn one_disjunction_over_a_whole_structure_does_not_multiply_those_inside_it() {
    let grammar = format!(
        "s --> w{{head: H}}, {{ C = one, H.f7 = b @ 9 | C = two }}, t{{c: C}}.
         t{{c: (one | two)}} --> [].  {}",
        wide_entry()
    );
    let (count, weights) = count_and_weights(&grammar, "x");
    assert_eq!(count, "1610612736");
    let best = 0.9 * 0.5 * (2.0f64 / 3.0).powi(29) / 3.0;
    assert!(are_close(&weights, [best, best / 2.0]), "{weights:?}");
}

#[test]
fn a_chain_of_dependent_disjunctions_is_cut_in_the_middle() {
    let link = |at: usize| {
        let (this, next) = (format!("X{at}"), format!("X{}", at + 1));
        let case = |[own, one, other]: [char; 3]| {
            format!("{this} = {own}, ({next} = {one} | {next} = {other})")
        };
        format!("({})", [['a', 'b', 'c'], ['b', 'a', 'c'], ['c', 'a', 'b']].map(case).join(" | "))
    };
    let links: Vec<_> = (0..24).map(link).collect();
    let values: Vec<_> = (0..25).map(|at| format!("f{at}: X{at}")).collect();
    let grammar = format!("s --> w. x := w{{{}}} :- {}.", values.join(", "), links.join(", "));
    let (count, weights) = count_and_weights(&grammar, "x");
    assert_eq!(count, (3u64 << 24).to_string());
    assert!(are_close(&weights, [6f64.powi(-24); 2]), "{weights:?}");
}

#[test]
fn a_goal_that_would_split_too_much_stops_at_the_limit_of_memory() {
    let grammar = format!("s --> w{{head: H}}, {{ H \\== none }}. {}", wide_entry());
    let run = parse(&grammar, &["x", "--count", "--max-memory", "4"]);
    assert_eq!((run.status, run.out.as_str()), (3, "incomplete\n"));
    assert!(run.err.contains("--max-memory"), "{}", run.err);
}

#[test]
fn a_goal_splits_only_what_it_has_to_look_at() {
    let grammar = "s{N} --> n{N}, { third(N) }.  s{N} --> [the], n{N}, { N.num \\== du }.
        third({per: 3}).  sheep := n{num: (sg | pl)}.";
    assert_eq!(category(grammar, "sheep"), "s{num: (sg | pl), per: 3}");
    assert_eq!(parse(grammar, &["the sheep", "--count"]).out, "2\n");
}

#[test]
fn dependent_values_are_shown_as_briefly_as_they_can_be_written() {
    let der = "({case: nom, gen: m, num: sg} | {case: (dat | gen), gen: f, num: sg} | {case: gen, num: pl})";
    assert_eq!(category(&format!("der := d{{agr: {der}}}."), "der"), format!("d{{agr: {der}}}"));
    let product = "x := n{N} :- N = ({a: 1, b: (1 | 2)} | {a: 2, b: 1} | {a: 2, b: 2}).";
    assert_eq!(category(product, "x"), "n{a: (1 | 2), b: (1 | 2)}");
}

#[test]
fn a_value_inside_an_undecided_structure_is_shown_wherever_it_is_shared() {
    let grammar = "s{all: H, one: A} --> n{head: {H, a: A}}.
        x := n{head: H} :- (H = {a: 1} | H = {a: 2} | H = none).";
    assert_eq!(category(grammar, "x"), "s{all: {a: _A}, one: _A},{_A=1 | _A=2}");
}

#[test]
fn the_japanese_verb_has_the_preferences_of_table_4() {
    let arguments = ["送ってください", "--start", "v{head: {act: send}}", "--format", "category"];
    let grammar = example("japanese-verbs.dcg");
    let run = Folder::with(&[])
        .run(&[&["parse", &grammar, "--expand", "--all"], &arguments[..]].concat());
    let orders: Vec<&str> =
        run.out.lines().filter_map(|line| line.split("subcat: ").nth(1)).collect();
    assert_eq!(orders.len(), 16);
    assert_eq!(orders[..5], ["[acc]}", "[]}", "[dat]}", "[acc,dat]}", "[dat,acc]}"]);
}

#[test]
fn the_examples_pass_their_suites() {
    for name in ["german", "japanese-verbs"] {
        let (grammar, suite) = (example(&format!("{name}.dcg")), example(&format!("{name}.suite")));
        let run = Folder::with(&[]).run(&["test", &grammar, &suite]);
        assert_eq!(run.status, 0, "{}{}", run.out, run.err);
    }
}

/// Each reading's root category and its score to three places.
fn scores(grammar: &str, sentence: &str) -> Vec<String> {
    let run = parse(grammar, &[sentence, "--expand", "--all", "--format", "json"]);
    let answer: serde_json::Value = serde_json::from_str(&run.out).expect(&run.err);
    let readings = answer["parses"].as_array().unwrap();
    assert_eq!(answer["count"], readings.len().to_string());
    let scored = |each: &serde_json::Value| {
        let score = each["log_weight"].as_f64().unwrap().exp();
        format!("{} {score:.3}", each["category"].as_str().unwrap())
    };
    readings.iter().map(scored).collect()
}

fn count(grammar: &str, sentence: &str) -> String {
    parse(grammar, &[sentence, "--count"]).out.trim_end().into()
}

#[test]
fn applications_that_count_as_one_give_each_reading_its_own_weight() {
    let entry = "sheep := n{num: (sg @ 1 | pl @ 2)}. w(sg, 0.9). w(pl, 0.1).";
    for rules in [
        "s --> n{num: sg} @ 0.9 | n{num: pl} @ 0.1.",
        "s --> n{num: N}, { w(N, W) } @ W.",
        "s --> (n{num: sg} @ 0.9 | n{num: pl} @ 0.1), end. end --> [].",
    ] {
        assert_eq!(scores(&format!("{rules} {entry}"), "sheep"), ["s 0.300", "s 0.067"], "{rules}");
    }
}

#[test]
fn a_path_is_equated_with_a_disjunction_however_its_structure_is_named() {
    assert_eq!(readings("x := n{N} :- N.num = (sg | pl).", "x"), ["n{num: sg}", "n{num: pl}"]);
    assert_eq!(count("s --> n{num: sg}. x := n{N} :- not(pl) = N.num.", "x"), "1");
    assert_eq!(count("s --> n{N}, { N.num = (sg | du) }. x := n{num: sg}.", "x"), "1");
}

#[test]
fn goals_know_what_a_value_cannot_be() {
    for (rules, expected) in [
        ("s{f: X} --> n{f: X}, { memberchk(X, [a, b]) }.", "s{f: b}"),
        ("s{f: X} --> n{f: X}, { X \\= a }.", "s{f: not(a)}"),
        ("s{f: X} --> n{f: X}, { X = a -> true ; X = b }.", "s{f: b}"),
        ("s{f: X} --> n{f: X}, &{ memberchk(X, [a, b]) }.", "s{f: b}"),
        ("s{f: X} --> n{f: X}, t(X). t(X) --> { memberchk(X, [a, b]) }.", "s{f: b}"),
        ("s{f: X} --> n{f: X}, t(X). t(a) --> !. t(b) --> [].", "s{f: b}"),
        ("s{f: X} --> \\+ n{f: a}, n{f: X}.", "s{f: not(a)}"),
        ("s --> m{f: X}, { X = a }. m{f: X} --> \\+ [no], n{f: X}.", ""),
        ("s --> m{f: X}, { X = b }. m{f: X} --> \\+ [no], n, { _{f: X} = _{f: not(b)} }.", ""),
    ] {
        assert_eq!(category(&format!("{rules} x := n{{f: not(a)}}."), "x"), expected, "{rules}");
    }
}

#[test]
fn preferences_hold_in_prologs_order_too() {
    let expected = ["s{f: b} 0.750", "s{f: a} 0.250"];
    for grammar in [
        "s{f: X} --> \\+ [no], n{f: X}. x := n{f: (a | b @ 3)}.",
        "s{f: X} --> \\+ [no], [x], { X = a | X = b @ 3 }.",
        "s{F} --> \\+ [no], [x], { t(F) }. t({f: (a | b @ 3)}).",
        "s{f: X} --> \\+ [no], l{f: X}. l{F} --> l{F}, [y] | n{F}. x := n{f: (a | b @ 3)}.",
    ] {
        assert_eq!(scores(grammar, "x"), expected, "{grammar}");
    }
}

#[test]
fn a_choice_that_another_can_hide_makes_no_reading_of_its_own() {
    let grammar = "y := b{f: ({a: X} | none)} :- (X = r | X = p).";
    let expected = ["b{f: {a: r}} 0.250", "b{f: {a: p}} 0.250", "b{f: none} 0.250"];
    assert_eq!(scores(grammar, "y"), expected);
}

#[test]
fn a_split_is_read_out_as_it_was_made_where_two_disjunctions_look_alike() {
    let grammar = "q{g: G} --> [a], { (H = x | G = V), (V = x | H = G) }, { V \\== w }.";
    assert_eq!(scores(grammar, "a"), ["q{g: _} 0.250", "q{g: x} 0.250"]);
}

#[test]
fn a_disjunction_that_two_places_share_is_shown_once() {
    let grammar = "s{g: Y, h: Y} --> a{f: Y}. x := a{f: (p | q)}.";
    assert_eq!(category(grammar, "x"), "s{g: _A, h: _A},{_A=p | _A=q}");
}

#[test]
fn a_disjunction_with_many_inside_it_is_shown_as_it_is_nested() {
    let inner = ["a", "b", "c", "d", "e", "g"].map(|name| format!("{name}: (p | q)")).join(", ");
    let written = format!("n{{f: ({{{inner}}} | none)}}");
    assert_eq!(category(&format!("x := {written}."), "x"), written);
}

#[test]
fn preferences_too_large_to_add_up_still_have_their_shares() {
    let first = |grammar: &str| parse(grammar, &["x", "--expand", "--format", "json"]).out;
    let expected = first("x := n{f: (a @ 1 | b @ 3)}.");
    assert!(expected.contains("n{f: b}") && expected.contains("-0.28768"), "{expected}");
    assert_eq!(first("x := n{f: (a @ 0.5e308 | b @ 1.5e308)}."), expected);
    let preferred = ":- preferences((x := n), (n{f: a} @ 0.5e308 | n{f: b} @ 1.5e308)).";
    assert_eq!(first(&format!("x := n{{f: (a | b)}}. {preferred}")), expected);
}

#[test]
fn an_exclusion_that_two_places_share_is_named() {
    let grammar = "s{g: X, h: Y, sem: ok} --> n{f: X}, n{f: Y}, {X = Y | true}.
        w := n{f: not(p)}.  v := n{f: not(p | q)}.";
    let expected = [
        "s{g: _A, h: _A, sem: ok},{dif(_A,p),dif(_A,q)}",
        "s{g: not(p), h: not((p | q)), sem: ok}",
    ];
    assert_eq!(readings(grammar, "w v"), expected);
    let shared = grammar.replace(" | true", "");
    assert_eq!(category(&shared, "w v"), expected[0]);
    let folder = Folder::with(&[("g.dcg", &shared), ("g.suite", "w v ==> ok\n")]);
    assert_eq!(folder.run(&["test", "g.dcg", "g.suite"]).status, 0);
}

#[test]
fn what_only_one_alternative_shares_is_shown() {
    let cases = [
        ("X = {f: p}, (X = Y | Y = q)", "s{a: {_A, f: p}, b: _A} | s{a: {f: p}, b: q}"),
        (
            "(X = Y, _{f: X} = _{f: not(p)} | X = p, Y = q)",
            "(s{a: _A, b: _A} | s{a: p, b: q}),{dif(_A,p)}",
        ),
        ("X = k(Z), Y = X, (Z = p | Z = q)", "s{a: k(_A), b: k(_A)},{_A=p | _A=q}"),
        ("X = k(Z), Y = X, _{f: Z} = _{f: not(p)}", "s{a: k(_A), b: k(_A)},{dif(_A,p)}"),
    ];
    for (body, expected) in cases {
        assert_eq!(category(&format!("w := s{{a: X, b: Y}} :- {body}."), "w"), expected);
    }
}
