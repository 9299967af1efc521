//! `kakari query`, the limits on goals and rules, and the examples that use goals.

use crate::support::{Folder, Run, example};

fn query(program: &str, arguments: &[&str]) -> Run {
    Folder::with(&[("g.dcg", program)]).run(&[&["query", "g.dcg"], arguments].concat())
}

fn answers(program: &str, goal: &str) -> String {
    let run = query(program, &[goal]);
    assert_eq!(run.status, 0, "{run:?}");
    run.out
}

#[test]
fn each_different_answer_is_one_line() {
    let program = "p(1, 'A b'). p(2, (a :- \"s\")). p(1, 'A b').";
    assert_eq!(answers(program, "p(X, Y)"), "X = 1, Y = 'A b'\nX = 2, Y = (a:-\"s\")\n");
    assert_eq!(answers(program, "?- p(_N, _)."), "true\n");
    assert_eq!(answers(program, "X = f(Y, _, _Z, _Z), W = Y"), "X = f(W,_,_A,_A), Y = W\n");
    assert_eq!(answers(program, "S.agr.num = sg"), "S = {agr: {num: sg}}\n");
    let none = query(program, &["p(3, _)"]);
    assert_eq!((none.out.as_str(), none.status), ("false\n", 1));
}

#[test]
fn output_comes_in_order_with_the_answers() {
    assert_eq!(answers("p.", "member(X, [a, b]), write(X)"), "a\nX = a\nb\nX = b\n");
    assert_eq!(answers("p.", "writeln(bye), halt"), "bye\n");
}

#[test]
fn a_left_recursive_grammar_parses_and_generates() {
    let program = "e(A - B) --> e(A), [-], n(B).  e(N) --> n(N).  n(1) --> [one].";
    assert_eq!(answers(program, "phrase(e(T), [one, -, one, -, one])"), "T = 1-1-1\n");
    assert_eq!(answers(program, "phrase(e(1 - 1), Words)"), "Words = [one,-,one]\n");
    assert_eq!(answers(program, "phrase(e(T), [A, B, one])"), "T = 1-1, A = one, B = -\n");
    let first = query(program, &["phrase(e(_), Words)", "--limit", "2"]);
    assert_eq!((first.out.as_str(), first.status), ("Words = [one]\nWords = [one,-,one]\n", 0));
}

#[test]
fn phrase_takes_a_string_and_unification_builds_no_cycle() {
    assert_eq!(answers("g --> \"hi\".", "phrase(g, \"hi\"), \\+ X = f(X)"), "true\n");
}

#[test]
fn an_error_keeps_the_earlier_answers_and_names_its_place() {
    let run = query("colour(red).\np(X) :- X = 1 ; color(X).", &["p(X)"]);
    assert_eq!((run.out.as_str(), run.status), ("X = 1\n", 2));
    for part in ["unknown predicate color/1", "g.dcg:2:17", "did you mean colour/1?"] {
        assert!(run.err.contains(part), "{}", run.err);
    }
    assert_eq!(query("p.", &["p("]).status, 2);
}

#[test]
fn work_without_end_stops_at_a_limit_that_names_the_rule() {
    let spin = "s --> [go], { spin }.\nspin :- spin.";
    let deep = "s --> [go], { deep }.\ndeep :- deep, true, deep.";
    let feeds = ":- start(v(_)).\nv(f(N)) --> v(N), { N \\== stop }.\nv(z) --> [go].";
    let grows = "s --> more, s.\nmore, [go, go] --> [go].";
    for (grammar, option, value, place) in [
        (spin, "--max-inferences", "50000", "g.dcg:"),
        (spin, "--max-seconds", "0.2", "g.dcg:"),
        (deep, "--max-memory", "2", "g.dcg:"),
        (feeds, "--max-categories", "70", "g.dcg:2:"),
        (grows, "--max-edges", "3000", "g.dcg:"),
    ] {
        let folder = Folder::with(&[("g.dcg", grammar)]);
        let goal = if grammar == feeds { "phrase(v(_), [go])" } else { "phrase(s, [go])" };
        for (command, input) in [("parse", "go"), ("query", goal)] {
            // In a goal, a rule that is not left-recursive runs as it does in Prolog.
            let is_prologs = grammar == grows && command == "query";
            let option = if is_prologs { "--max-inferences" } else { option };
            let run = folder.run(&[command, "g.dcg", input, option, value]);
            assert_eq!(run.status, 3, "{command} {grammar}\n{}", run.err);
            for part in [&format!("limit of {value}"), "incomplete", option, place] {
                assert!(run.err.contains(part), "{command} {grammar}\n{}", run.err);
            }
        }
    }
}

fn category(grammar: &str, input: &str, sentence: &str) -> String {
    let arguments =
        ["parse", &example(grammar), "--input", input, "--format", "category", sentence];
    let run = Folder::with(&[]).run(&arguments);
    assert_eq!((run.err.as_str(), run.status), ("", 0));
    run.out
}

#[test]
fn the_examples_pass_their_suites() {
    for (name, input) in
        [("calculator", "words"), ("anbncn", "words"), ("questions", "words"), ("json", "chars")]
    {
        let (grammar, suite) = (example(&format!("{name}.dcg")), example(&format!("{name}.suite")));
        let run = Folder::with(&[]).run(&["test", &grammar, &suite, "--input", input]);
        assert_eq!(run.status, 0, "{run:?}");
    }
}

#[test]
fn the_calculator_groups_as_arithmetic_does() {
    assert_eq!(category("calculator.dcg", "text", "2 * (3 + 4) - 5 - 1"), "sum(8)\n");
    assert_eq!(category("calculator.dcg", "text", "1 * - 2 ^ 3 ^ 2"), "sum(-512)\n");
}

#[test]
fn the_type_0_example_accepts_its_language_and_nothing_else() {
    let goal =
        "between(0, 6, N), length(W, N), maplist([X]>>member(X, [a, b, c]), W), phrase(s, W)";
    let run = Folder::with(&[]).run(&["query", &example("anbncn.dcg"), goal]);
    assert_eq!(run.out, "N = 3, W = [a,b,c]\nN = 6, W = [a,a,b,b,c,c]\n");
}

#[test]
fn questions_are_answered_from_the_database() {
    for (question, answer) in [
        ("which countries border spain", "[france,portugal]"),
        ("which country borders no country", "[iceland]"),
        ("what is the capital of france", "[paris]"),
        ("how many rivers flow through france", "2"),
        ("does every river flow through france", "no"),
    ] {
        let goal = format!("ask('{question}', A)");
        let run = Folder::with(&[]).run(&["query", &example("questions.dcg"), &goal]);
        assert_eq!(run.out, format!("A = {answer}\n"), "{}", run.err);
    }
}

#[test]
fn json_is_read_into_terms() {
    let text = r#"{"a": [1, -2.5e1, null], "b\n": "\u00e9\ud83e\udd89"}"#;
    let expected = "json(object([\"a\"-[1,-25.0,null],\"b\\n\"-\"é🦉\"]))\n";
    assert_eq!(category("json.dcg", "chars", text), expected);
}
