//! What counts as one parse, results on both sides of the engine's thresholds, and the names of
//! variables in trees.

use crate::support::{Folder, Run, case, shared};

fn run_case(name: &str, arguments: &[&str]) -> Run {
    let grammar = case(&format!("exact/{name}"));
    Folder::with(&[]).run(&[&["parse", &grammar], arguments].concat())
}

fn run(grammar: &str, arguments: &[&str]) -> Run {
    Folder::with(&[("g.dcg", grammar)]).run(&[&["parse", "g.dcg"], arguments].concat())
}

/// The number of parses, which must be the same at each strength of checking.
fn count(grammar: &str, sentence: &str) -> String {
    let [shallow, full] =
        ["shallow", "full"].map(|check| run(grammar, &[sentence, "--count", "--check", check]));
    assert_eq!(shallow.out, full.out, "{grammar}");
    shallow.out.trim().into()
}

fn readings(grammar: &str, sentence: &str) -> String {
    run(grammar, &[sentence, "--count", "--expand"]).out.trim().into()
}

/// The texts that `text` gives for the numbers below `count`, joined by `separator`.
fn numbered(count: usize, separator: &str, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect::<Vec<_>>().join(separator)
}

#[test]
fn rules_that_instantiate_a_daughter_differently_give_two_parses() {
    let out = run_case("two-daughters.fcfg", &["w", "--all"]).out;
    assert!(out.contains(": x}") && out.contains(": y}") && out.contains("2 parses"), "{out}");
}

#[test]
fn applications_are_one_only_if_their_daughters_are_equal() {
    for (rules, sentence, expected) in [
        ("s --> a(x). s --> a(y).", "any", "2"),
        ("s --> a(x). s --> a(_).", "any", "2"),
        ("s --> a(x). s --> a(_).", "x", "1"),
        ("s --> a(x). s --> a(x).", "any", "1"),
        ("s --> a(X), a(X). s --> a(_), a(_).", "any any", "2"),
        ("s --> a(X), a(X). s --> a(_), a(_).", "x x", "1"),
        ("s --> a(X), a(X). s --> a(x), a(_).", "any x", "1"),
        ("s --> (a(x) ; a(y)), [end].", "any end", "2"),
        ("s --> opt(a(x)), opt(a(y)).", "any", "2"),
        ("s --> opt(a(x)), opt(a(_)).", "x", "1"),
        ("s --> any_order([a(x), a(y)]).", "any any", "2"),
        ("s --> a(X), { member(X, [x, y, x]) }.", "any", "2"),
        ("s --> { member(X, [x, y]) }, a(X), [end].", "any end", "2"),
        ("s --> a(_), { member(_, [x, y]) }.", "any", "1"),
        ("s --> a(f(X)), [end], { member(X, [x, y]) }, [end].", "any end end", "2"),
        ("s --> n{num: sg}. s --> n{num: pl}.", "sheep", "2"),
        ("s --> n{num: (sg | pl)}. s --> n.", "sheep", "1"),
        ("s --> n{num: (sg | du)}. s --> n{num: sg}.", "sheep", "1"),
        ("s --> n{num: not(sg)}. s --> n{num: pl}.", "sheep", "1"),
        ("s --> n{num: N}, { N \\== du }.", "sheep", "2"),
        ("s --> n{case: nom}. s --> n.", "sheep", "2"),
    ] {
        let grammar =
            format!("{rules} a(_) --> [any]. a(x) --> [x]. sheep := n{{num: (sg | pl)}}.");
        assert_eq!(count(&grammar, sentence), expected, "{rules} on {sentence}");
    }
}

#[test]
fn the_different_applications_of_a_loop_stay_packed() {
    let sentence = "w ".repeat(70);
    for rule in [
        "s --> star((a(x, _) ; a(y, _))).",
        "s --> star((a(X, _), { member(X, [x, y]) })).",
        "s(A) --> star((a(x, A) ; a(y, A))).",
        "s --> star((n{num: N}, { N \\== du })).",
    ] {
        let grammar = format!("{rule} a(_, _) --> [w]. w := n{{num: (sg | pl)}}.");
        assert_eq!(count(&grammar, &sentence), (1u128 << 70).to_string(), "{rule}");
    }
}

#[test]
fn a_loop_over_an_empty_category_is_a_cycle() {
    let grammar = "s{agr: A} --> star(e{agr: A}), [w]. e{agr: {num: (sg | pl)}} --> [].";
    assert_eq!(count(grammar, "w"), "infinite");
}

#[test]
fn a_loop_whose_branches_are_equal_is_read_out_at_any_length() {
    let grammar = "s --> star((n ; n{num: _})). w := n{num: (sg | pl)}.";
    let run = run(grammar, &[&"w ".repeat(40)]);
    assert!(run.status == 0 && run.out.ends_with("1 parse\n"), "{run:?}");
}

#[test]
fn each_application_has_its_own_weight() {
    let grammar = "s --> a(x) @ 0.2. s --> a(y) @ 0.5. s --> a(y) @ 0.1. a(_) --> [w].";
    let out = run(grammar, &["w", "--all"]).out;
    let shown = |line: &&str| line.starts_with("a(") || line.starts_with("weight");
    let lines: Vec<&str> = out.lines().map(str::trim).filter(shown).collect();
    assert_eq!(lines, ["a(y)", "weight 0.5", "a(x)", "weight 0.2"]);
}

#[test]
fn why_tells_apart_the_applications_of_one_rule() {
    for rule in ["s --> (a(x) ; a(y)), [end].", "s --> a(X), { member(X, [x, y]) }, [end]."] {
        let grammar = format!("{rule} a(_) --> [w].");
        let run = Folder::with(&[("g.dcg", &grammar)]).run(&["why", "g.dcg", "w end"]);
        assert!(run.out.contains("2 parses; one choice tells them apart"), "{run:?}");
        assert!(run.out.contains("is `s` in 2 ways"), "{run:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn alveys_rules_that_differ_only_in_a_daughter_are_counted() {
    let sentence = "he can hear the abbot who is appearing to promise that he will not accept \
                    any of the several messages";
    let grammar = shared("grammars/large/alvey.fcfg");
    assert_eq!(Folder::with(&[]).run(&["parse", &grammar, sentence, "--count"]).out, "52\n");
}

#[test]
fn overlapping_calls_give_one_parse() {
    assert_eq!(run_case("double-count.dcg", &["cats sleep", "--count"]).out, "1\n");
    for rules in [
        "s --> np(_). s --> np(pl).",
        "s --> (np(_) ; np(pl)).",
        "s --> { member(N, [_, pl, sg]) }, np(N).",
        "s --> x(_). s --> x(pl). x(N) --> np(N).",
        "s --> opt([the]), np(_). s --> np(pl).",
    ] {
        for cut in ["", ", !"] {
            let grammar = format!("{rules} np(N) --> [cats], {{ member(N, [pl]) }}{cut}.");
            assert_eq!(count(&grammar, "cats"), "1", "{grammar}");
        }
    }
}

#[test]
fn a_phrase_goes_only_to_the_calls_that_it_answers() {
    let unbound = "n(N) --> [w], { var(N) }.";
    assert_eq!(count(&format!("s --> n(pl). {unbound}"), "w"), "0");
    assert_eq!(count(&format!("s --> n(_). s --> n(pl). {unbound}"), "w"), "1");

    let first = "n(sg) --> [w], !. n(pl) --> [w].";
    assert_eq!(count(&format!("s --> n(_). s --> n(pl). {first}"), "w"), "2");
    assert_eq!(count(&format!("s --> n(_), [a]. s --> n(pl), [b]. {first}"), "w a"), "1");

    let cases = "s{F} --> p{F}, n{F}. n{case: C} --> [w], { C \\== acc }.
        v := p{F} :- (F.case = acc, F.num = sg | F.num = pl).";
    assert_eq!(readings(cases, "v w"), "1");
    assert_eq!(run(cases, &["v w", "--format", "category"]).out, "s{case: _, num: pl}\n");
}

#[test]
fn a_disjunction_stays_packed_where_a_category_is_called_with_inputs() {
    for (sentence, parses, readings) in [("na tetradi", 1, 2), ("na tetradi i tetradi", 1, 2)] {
        let count = run_case("goal-unpacks.dcg", &[sentence, "--count"]);
        assert_eq!(count.out, format!("{parses}\n"));
        let count = run_case("goal-unpacks.dcg", &[sentence, "--count", "--expand"]);
        assert_eq!(count.out, format!("{readings}\n"));
    }
}

#[test]
fn an_unused_rule_changes_no_count() {
    for (grammar, sentence, expected) in [
        ("s --> n{num: pl}. w := n. w := n{num: pl}.", "w", "2"),
        ("s --> n{num: (sg | pl)}. w := n.", "w", "1"),
        ("s --> n{num: X, g: X}. w := n. w := n{num: Y, g: Y}.", "w", "2"),
        ("s{num: N} --> d{num: N}, n{num: N}. w := d{num: (sg | pl)}. w := n.", "w w", "1"),
        ("s --> n{num: pl}. n{num: N} --> [W], { f(W, N) }. f(w, _). f(w, pl).", "w", "2"),
    ] {
        let expected_readings = readings(grammar, sentence);
        for unused in [
            "",
            "n{num: N} --> [unused], { N \\== du }.",
            "n{num: N} --> n{num: M}, [unused], { N is M + 1 }.",
            "n{num: N} --> m(N). m(N) --> { nonvar(N) }, [unused].",
        ] {
            let grammar = format!("{grammar} {unused}");
            assert_eq!(count(&grammar, sentence), expected, "{grammar}");
            assert_eq!(readings(&grammar, sentence), expected_readings, "{grammar}");
        }
    }
}

#[test]
fn a_goal_sees_a_disjunction_that_its_call_ties_to_its_variable() {
    let grammar = "s --> p(X, X). p(A, B) --> n{num: B}, { A == sg }. w := n{num: (sg | pl)}.";
    assert_eq!(count(grammar, "w"), "1");
    assert!(run(grammar, &["w"]).out.contains("n{num: sg}"));
}

#[test]
fn equivalent_mothers_are_one_at_any_size() {
    assert_eq!(run_case("equal-mothers.dcg", &["w", "--count"]).out, "1\n");

    let many = |values: &str| numbered(40, ", ", |index| format!("f{index}: ({values})"));
    let forwards = many("x | y");
    let backwards = many("y | x");
    let joint = "h: ({a: p, b: p} | {a: q, b: q} | {a: p, b: q} | {a: q, b: p})";
    let crossed = "h: ({a: p, b: q} | {a: q, b: p})";
    for (one, other, expected) in [
        ("h: z", "h: z", "1"),
        ("h: (z | z)", "h: z", "1"),
        (joint, "h: {a: (p | q), b: (q | p)}", "1"),
        (crossed, "h: {a: (p | q), b: (q | p)}", "2"),
        (crossed, "h: ({a: p, b: p} | {a: q, b: q})", "2"),
        ("h: (p | q)", "h: (p | r)", "2"),
        ("h: A, i: A", "h: _, i: _", "2"),
        ("h: {A, a: p}, i: A", "h: {a: p}, i: {a: p}", "2"),
    ] {
        let grammar =
            format!("s --> n. w := n{{{forwards}, {one}}}. w := n{{{backwards}, {other}}}.");
        assert_eq!(count(&grammar, "w"), expected, "{one} against {other}");
    }
}

#[test]
fn parses_come_best_first_however_little_they_weigh() {
    let grammar = "top --> worse. top --> better. top --> zero.
        worse --> many(1.0e-12). better --> many(1.0e-6). zero --> star([w]) @ 0.
        many(W) --> [w], !, one(W), many(W).
        many(_) --> [].
        one(W) --> [] @ W.";
    let sentence = "w ".repeat(1000);
    for expand in [&[][..], &["--expand"]] {
        let run = run(grammar, &[&[&sentence, "--all", "--format", "brackets"], expand].concat());
        let order: Vec<_> = run.out.lines().map(|line| line.split(' ').nth(1).unwrap()).collect();
        assert_eq!(order, ["(better", "(worse", "(zero"], "{}", run.err);
    }
}

#[test]
fn a_variable_has_one_name_throughout_a_tree() {
    let drawn = |format| run_case("tree-variables.dcg", &["loves", "--format", format]).out;
    for format in ["tree", "json", "dot"] {
        let out = drawn(format);
        assert!(out.contains("love(_A,_B)") && !out.contains("love(_B,_A)"), "{out}");
        assert!(out.contains("obj: _B") && out.contains("subj: _A"), "{out}");
    }
    for format in ["avm", "svg", "html"] {
        let out = drawn(format);
        assert!(out.contains("love(#1,#2)") && !out.contains("love(#2,#1)"), "{out}");
    }
}

/// The categories of the best parse, in pre-order.
fn categories(grammar: &str, sentence: &str) -> Vec<String> {
    let out = run(grammar, &[sentence, "--format", "json"]).out;
    let answer: serde_json::Value = serde_json::from_str(&out).unwrap();
    let parse = &answer["parses"][0];
    assert_eq!(parse["category"], parse["tree"]["category"]);

    let mut found = Vec::new();
    let mut todo = vec![&parse["tree"]];
    while let Some(node) = todo.pop() {
        found.extend(node["category"].as_str().map(String::from));
        todo.extend(node["children"].as_array().into_iter().flatten().rev());
    }
    found
}

#[test]
fn different_variables_have_different_names() {
    let grammar = "s --> a(X, X, _), a(Y, Y, X). a(_, _, _) --> [w].";
    assert_eq!(categories(grammar, "w w"), ["s", "a(_A,_A,_)", "a(_B,_B,_A)"]);
}

#[test]
fn variables_keep_their_names_beside_open_disjunctions() {
    let grammar = "s{a: X, b: Y, n: N} --> v{a: Y, b: X, n: N}. w := v{n: (sg | pl)}.";
    let expected = ["s{a: _A, b: _B, n: (sg | pl)}", "v{a: _B, b: _A, n: (sg | pl)}"];
    assert_eq!(categories(grammar, "w"), expected);

    let grammar = "s(X) --> v{h: {x: X}}. w := v{h: ({a: p, b: q} | {a: q, b: p})}.";
    let expected = ["s(_A)", "v{h: ({a: p, b: q, x: _A} | {a: q, b: p, x: _A})}"];
    assert_eq!(categories(grammar, "w"), expected);

    let grammar = "s{a: N, b: N} --> v{a: N, b: N}. w := v{a: (sg | pl)}.";
    let expected = ["s{a: _A, b: _A},{_A=sg | _A=pl}", "v{a: _A, b: _A},{_A=sg | _A=pl}"];
    assert_eq!(categories(grammar, "w"), expected);
}

#[test]
fn a_long_chain_of_templates_stays_packed_or_says_that_it_does_not() {
    for (depth, expected) in [(60, "1\n"), (150, "2\n")] {
        let chain = numbered(depth, "\n", |index| format!("t{index}(X) :- t{}(X).", index + 1));
        let grammar = format!("s{{F}} --> [w], {{ t0(F) }}.\n{chain}\nt{depth}({{n: (sg | pl)}}).");
        let run = run(&grammar, &["w", "--count"]);
        assert_eq!(run.out, expected);
        assert_eq!(run.err.contains("do not stay packed"), expected == "2\n", "{run:?}");
    }
}

#[test]
fn a_word_of_any_number_of_digits_is_a_number() {
    let grammar = "s --> [N], { integer(N), abs(N) =:= 10 ** 12000 + 7 }.";
    let digits = format!("1{}7", "0".repeat(11_999));
    for word in [digits.clone(), format!("-{digits}")] {
        assert_eq!(run(grammar, &["--input", "words", "--count", "--", &word]).out, "1\n");
    }
}

#[test]
fn each_fixed_limit_names_itself() {
    let sentence = "w ".repeat(15);
    let twice = "w := x{n: (a | b)}. w := x{n: (b | a)}.";
    for (grammar, arguments, limit) in [
        (
            &*format!("x --> x, x. {twice}"),
            &["--count", "--expand"][..],
            "100000 parses whose readings are counted one by one",
        ),
        (
            "s --> star((x{n: (a | b)} ; x{n: (b | a)})). w := x.",
            &[],
            "10000 ways of applying one rule",
        ),
        (
            "s --> a(0). a(N) --> { M is N + 1 }, a(M). a(_) --> [w].",
            &["--max-categories", "5"],
            "50 different calls at one place",
        ),
    ] {
        let run = run(grammar, &[&[sentence.as_str()], arguments].concat());
        assert!(run.status == 3 && run.err.contains(limit), "{run:?}");
    }
}

#[test]
fn a_long_disjunction_is_cut_short_only_in_print() {
    let values = numbered(40, " | ", |index| format!("v{index}"));
    let grammar = format!("w := s{{f: ({values})}}.");
    assert!(run(&grammar, &["w", "--format", "category"]).out.ends_with("v31 | ...)}\n"));

    let grammar = kakari::Grammar::from_text("g.dcg", &grammar).unwrap();
    let mut parser = kakari::Parser::new(&grammar).unwrap();
    let tree = parser.parse("w").unwrap().next().unwrap().unwrap();
    let value = tree.root().value().get("f").unwrap();
    let kakari::View::Disjunction { alternatives, is_complete, .. } = value.view() else {
        panic!("{value} is no disjunction");
    };
    assert_eq!((alternatives.len(), is_complete), (40, true));
}

#[test]
fn the_library_names_variables_as_the_tree_does() {
    let grammar = kakari::Grammar::load(case("exact/tree-variables.dcg")).unwrap();
    let mut parser = kakari::Parser::new(&grammar).unwrap();
    let tree = parser.parse("loves").unwrap().next().unwrap().unwrap();
    let verb = tree.root().children().next().unwrap();
    assert_eq!(verb.category().unwrap(), "vp{obj: _B, sem: love(_A,_B), subj: _A}");
    assert_eq!(verb.feature(&["obj"]).unwrap(), "_B");
}

#[test]
fn generation_says_when_it_has_not_tried_a_whole_range() {
    for (last, status) in [(100, 0), (101, 3)] {
        let grammar = format!("s --> [N], {{ between(1, {last}, N) }}.");
        let run =
            Folder::with(&[("g.dcg", &grammar)]).run(&["generate", "g.dcg", "--limit", "999"]);
        assert_eq!(run.status, status, "{run:?}");
        assert_eq!(run.err.contains("only 100 numbers of a range"), status == 3);
    }
}

#[test]
fn training_says_when_it_has_not_weighed_every_parse() {
    let grammar = "x --> x, x. w := x{n: (a | b)}.";
    for (length, has_warning) in [(8, false), (9, true)] {
        let folder = Folder::with(&[("g.dcg", grammar), ("corpus", &"w ".repeat(length))]);
        let arguments = "train preferences corpus --grammar g.dcg --rounds 1 -o g.prefs";
        let run = folder.run(&arguments.split(' ').collect::<Vec<_>>());
        assert_eq!(run.status, 0, "{run:?}");
        assert_eq!(run.err.contains("only the 1000 best parses"), has_warning, "{run:?}");
    }
}

#[test]
fn a_word_may_have_as_many_categories_under_penalty_as_the_limit_allows() {
    let entries = numbered(1100, "\n", |index| format!("a := n{{sense: {index}}}."));
    let grammar = format!("{entries}\nb := v.\npenalty({{sense: 1099}}, {{tag: v}}, _, 0).");
    let folder = Folder::with(&[("g.dcg", &grammar)]);
    assert_eq!(folder.pipe(&["depend", "g.dcg", "--format", "heads"], "a b").out, "2 0\n");

    let run = folder.pipe(&["depend", "g.dcg", "--max-categories", "1000"], "a b");
    assert!(run.status == 3 && run.err.contains("1000 categories of one name"), "{run:?}");
}
