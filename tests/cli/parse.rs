//! `kakari parse`: counts, trees, input, limits and exit statuses.

use crate::support::{Folder, Run};

const G: &str = "s --> np{num: N}, vp{num: N}.
np{num: pl} --> [owls].     np{num: sg} --> [it].
vp{num: _} --> [slept].     vp{num: sg} --> [hoots].";

fn parse(grammar: &str, arguments: &[&str]) -> Run {
    Folder::with(&[("g.dcg", grammar)]).run(&[&["parse", "g.dcg"], arguments].concat())
}

fn stream(grammar: &str, arguments: &[&str], input: &str) -> Run {
    Folder::with(&[("g.dcg", grammar)]).pipe(&[&["parse", "g.dcg"], arguments].concat(), input)
}

/// All parses in a format, sorted.
fn all(grammar: &str, sentence: &str, format: &str) -> Vec<String> {
    let run = parse(grammar, &[sentence, "--all", "--format", format]);
    let mut lines: Vec<String> = run.out.lines().map(String::from).collect();
    lines.sort();
    lines
}

fn count(grammar: &str, sentence: &str) -> String {
    parse(grammar, &[sentence, "--count"]).out.trim().into()
}

#[test]
fn daughters_are_shown_fully_instantiated() {
    let run = parse(G, &["owls slept"]);
    assert!(run.out.contains("vp{num: pl}") && run.out.ends_with("1 parse\n"), "{run:?}");
    assert_eq!(run.status, 0);
}

#[test]
fn a_sentence_with_no_parse_gives_status_1_and_keeps_its_line() {
    let run = stream(G, &["--format", "brackets"], "it hoots\nowls hoots\nowls hots\nowls slept\n");
    assert_eq!(run.out, "(s (np it) (vp hoots))\n()\n()\n(s (np owls) (vp slept))\n");
    assert_eq!(run.status, 1);
}

#[test]
fn json_has_the_count_as_text_and_the_weight_as_a_logarithm() {
    let run = parse("s{n: 1} --> [a] @ 0.5.", &["a", "--format", "json"]);
    let json: serde_json::Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!((&json["sentence"], &json["count"]), (&"a".into(), &"1".into()));
    assert_eq!(json["parses"][0]["category"], "s{n: 1}");
    assert_eq!(json["parses"][0]["log_weight"], 0.5f64.ln());
}

#[test]
fn left_recursion_computes_from_the_left() {
    let expr = "expr(V) --> expr(A), [minus], [N], { number(N), V is A - N }.
                expr(N) --> [N], { number(N) }.";
    assert_eq!(all(expr, "2 minus 3 minus 4", "category"), ["expr(-5)"]);
    assert_eq!([count(expr, "2 minus"), count(expr, "007")], ["0", "0"]);
}

#[test]
fn a_unary_cycle_is_named_and_the_simplest_tree_shown() {
    let run = parse("a --> b. a --> [x]. b --> a.", &["x", "--format", "json"]);
    assert!(run.out.contains(r#""count": "infinite""#) && !run.out.contains(r#""b""#), "{run:?}");
    assert!(run.err.contains("a --> b --> a"), "{run:?}");
}

#[test]
fn a_cycle_that_gains_weight_is_an_error() {
    let run = parse("a --> b @ 2. a --> [x]. b --> a.", &["x"]);
    assert!(run.err.contains("no parse is best") && run.status == 2, "{run:?}");
    assert_eq!(parse("a --> b @ 2. a --> [x]. b --> a @ 0.5.", &["x"]).status, 0);
}

#[test]
fn opt_and_star_add_no_ambiguity_and_no_nodes() {
    assert_eq!(all("s --> star(opt(w)). w --> [x].", "x", "brackets"), ["(s (w x))"]);
    assert_eq!(count("s --> star(w), opt(w), plus(w). w --> [x].", "x x x x"), "1");
    assert_eq!(count("s --> star(([D], { number(D) })).", "1 2 3"), "1");
}

#[test]
fn equal_applications_count_once_at_their_best_weight() {
    let grammar = "s --> [a] @ 0.2. s --> [W], { member(W, [a, a]) } @ 0.4.";
    assert_eq!(count(grammar, "a"), "1");
    assert!(parse(grammar, &["a"]).out.contains("weight 0.4"));
    assert_eq!(
        count("s(f(X)) --> n(X). s(g(X)) --> n(X). n(h(W)) --> w(W). w(a) --> [a].", "a"),
        "2"
    );
}

#[test]
fn a_rule_that_feeds_itself_stops_and_is_named() {
    let run = parse("v(f(N)) --> v(N), { N \\== stop }.\nv(z) --> [go].", &["go", "--count"]);
    assert_eq!((run.out.as_str(), run.status), ("incomplete\n", 3), "{run:?}");
    assert!(run.err.contains("g.dcg:1:1") && run.err.contains("--max-"), "{run:?}");
    let run = parse("s --> a, s.\ns --> [stop].\na, [x, x] --> [x].", &["x", "--count"]);
    assert!(run.err.contains("g.dcg:3:1") && run.status == 3, "{run:?}");
}

#[test]
fn catalan_numbers_are_exact() {
    let words = |count| vec!["w"; count].join(" ");
    assert_eq!(count("x --> x, x. x --> [w].", &words(20)), "1767263190");
    let run = parse("x --> x, x. x --> [w].", &[&words(100)]);
    assert!(run.out.contains("227508830794229349661819540395688853956041682601541047340 parses"));
    assert_eq!(run.out.matches('w').count(), 100);
}

/// The limit on edges stands in for a clock: quadratic work would pass it.
#[test]
fn long_lists_take_a_linear_number_of_edges_and_no_stack() {
    let lists = [
        "l --> l, [w] | [w].",
        "l --> [w], l | [].",
        "s --> l, [w]. l --> [w], l | [w].",
        "l([X|T]) --> [X], l(T). l([]) --> [].",
        "l --> star(a). a --> [w].",
    ];
    for grammar in lists {
        let run = stream(
            grammar,
            &["--format", "brackets", "--max-edges", "5000000"],
            &"w ".repeat(100_000),
        );
        assert_eq!(
            (run.out.matches('w').count(), run.status),
            (100_000, 0),
            "{grammar}: {}",
            run.err
        );
    }
}

/// Each can end after every word, and a tree for each of those would pass the limit on memory.
#[test]
fn long_lists_in_prologs_order_take_linear_memory() {
    let lists = [
        "l --> [w], l. l --> [w], !.",
        "l --> l(0, _). l(A, N) --> [_], { B is A + 1 }, l(B, N). l(N, N) --> \\+ [c].",
        "l --> [w], ( l ; \\+ [c] ).",
        "l --> star([w]), \\+ [c].",
    ];
    for list in lists {
        for (last, word) in [("[]", ""), ("[end]", "end")] {
            let grammar = format!("s --> l, {last}. {list}");
            let sentence = "w ".repeat(20_000) + word;
            let run = stream(&grammar, &["--count", "--max-memory", "200"], &sentence);
            assert_eq!(run.out, "1\n", "{grammar}: {}", run.err);
        }
    }
}

#[test]
fn equal_solutions_in_prologs_order_count_once_at_each_end() {
    let grammar = "s --> x, star([w]). x --> \\+ [c], ( [w] ; [w, w] ; [w] ; [w, w, w] ).";
    assert_eq!(count(grammar, "w w w"), "3");
}

#[test]
fn a_last_call_is_told_where_its_rule_ends() {
    let clauses = "x([a|Rest], Rest) :- !. x([a, b|Rest], Rest).";
    for body in ["x", "( [c] ; x )", "( [c] -> [] ; x )"] {
        assert_eq!(count(&format!("s --> !, {body}. {clauses}"), "a b"), "1", "{body}");
    }
    assert_eq!(count(&format!("s --> x, !. {clauses}"), "a b"), "0");
}

#[test]
fn built_trees_stay_off_the_chart() {
    let grammar =
        "np(np(N, P)) --> np(N), pp(P). np(n(W)) --> [W], { W == a }. pp(pp(N)) --> [in], np(N).";
    let run =
        parse(grammar, &[&format!("a{}", " in a".repeat(30)), "--count", "--max-edges", "30000"]);
    assert_eq!(run.out, "3814986502092304\n");
}

#[test]
fn text_is_cut_by_the_grammar() {
    assert_eq!(count(G, "Owls slept!"), "1");
    assert_eq!(parse(G, &["Owls slept", "--input", "words", "--count"]).out, "0\n");
    let clock = r"s --> [ten, 'o\'clock', ',', sharp, '.'].";
    assert_eq!(all(clock, "Ten o'clock, sharp.", "brackets"), ["(s ten o'clock , sharp .)"]);
    let clitic = r"s --> [did, 'n\'t'] | [didn, '\'', t]. s --> [W], { W == 'Fox' }. _ := s.";
    assert_eq!(all(clitic, "didn't", "brackets"), ["(s did n't)"]);
    assert_eq!(all(clitic, "fox", "brackets"), ["(s fox)"]);
    let japanese = "s --> plus(w). 東京 := w. 京都 := w. 東 := w. 都 := w. に := w.";
    assert_eq!(
        all(japanese, "東京都に。", "brackets"),
        ["(s (w 東) (w 京都) (w に))", "(s (w 東京) (w 都) (w に))"]
    );
}

#[test]
fn a_type_0_rule_leaves_its_other_heads_pending() {
    assert_eq!(count("s --> aux, [not], [go]. aux, [not] --> [cannot].", "cannot go"), "1");
    // The heads share N, so the verb, which sees only the gap, must agree with the noun.
    let relative = "np --> n(N), rel(N), s. rel(N), gap(N) --> [who]. s --> gap(N), v(N).
                    n(sg) --> [owl]. v(sg) --> [hoots]. v(pl) --> [hoot].";
    assert_eq!([count(relative, "owl who hoots"), count(relative, "owl who hoot")], ["1", "0"]);
}

#[test]
fn a_deferred_goal_drops_a_parse_without_changing_the_count() {
    let grammar = "s(Y) --> n(X), &{ X > 1, Y is 10 * X }. n(1) --> [a]. n(2) --> [a].";
    assert_eq!(
        (count(grammar, "a"), all(grammar, "a", "category")),
        ("2".into(), vec!["s(20)".into()])
    );
}

#[test]
fn what_a_sentence_asserts_lasts_for_that_sentence() {
    let grammar = ":- dynamic seen/1. s --> [] | [W], { \\+ seen(W), assertz(seen(W)) }, s.";
    assert_eq!(stream(grammar, &["--count"], "a b\na b\na a\n").out, "1\n1\n0\n");
}

#[test]
fn start_and_lexicon_options() {
    let folder = Folder::with(&[("g.dcg", G), ("more.lex", "bats := np{num: pl}.")]);
    let count =
        |arguments: &[&str]| folder.run(&[&["parse", "g.dcg", "--count"], arguments].concat()).out;
    assert_eq!(count(&["bats slept", "--lexicon", "more.lex"]), "1\n");
    assert_eq!(
        [count(&["it", "--start", "np"]), count(&["it", "--start", "np{num: pl}"])],
        ["1\n", "0\n"]
    );
}

#[test]
fn any_number_of_jobs_gives_the_same_output() {
    let input: String = (1..400)
        .map(|index| "w ".repeat(1 + index % 6) + if index % 7 == 0 { "x\n" } else { "\n" })
        .collect();
    let run = |jobs| {
        stream(
            "x --> x, x. x --> [w].",
            &["--best", "3", "--format", "json", "--jobs", jobs],
            &input,
        )
    };
    let (one, three) = (run("1"), run("3"));
    assert_eq!(one.out.lines().count(), 399);
    assert_eq!((one.out, one.err, one.status), (three.out, three.err, three.status));
}

#[test]
fn one_bad_sentence_does_not_end_a_batch() {
    let run = stream("s(X) --> [W], { X is 1 / W }.", &["--count"], "2\n0\n4\n");
    assert_eq!((run.out.as_str(), run.status), ("1\nerror\n1\n", 2));
    assert!(run.err.contains("g.dcg:1:") && run.err.contains("<stdin>:2"), "{run:?}");
}

#[test]
fn faults_in_a_grammar_give_status_2_and_their_places() {
    let folder = Folder::with(&[
        ("broken.dcg", "s --> [a.\nt --> [b].\n名詞 --> [猫.\nu --> 3.\n"),
        ("one.dcg", ":- include('two.dcg').\ns --> [a]."),
        ("two.dcg", ":- include('one.dcg')."),
        ("lacking.dcg", "s --> [a].\n:- include('gone.lex')."),
        ("values.dcg", "s{num: plu} --> [a].\n:- features(num: [sg, pl])."),
        ("start.dcg", ":- start(sentense).\nsentence --> [a]."),
        ("empty.dcg", ""),
    ]);
    let expected: [(&str, &[&str]); 7] = [
        ("broken.dcg", &["broken.dcg:1:", "broken.dcg:3:", "broken.dcg:4:7"]),
        ("one.dcg", &["cycle of includes", "two.dcg:1:12"]),
        ("lacking.dcg", &["gone.lex", "lacking.dcg:2:12"]),
        ("values.dcg", &["values.dcg:1:8", "`pl`"]),
        ("start.dcg", &["start.dcg:1:10", "`sentence`"]),
        ("empty.dcg", &["no rules"]),
        ("missing.dcg", &["missing.dcg"]),
    ];
    for (file, parts) in expected {
        let run = folder.run(&["parse", file, "a"]);
        assert!(
            run.status == 2
                && run.out.is_empty()
                && parts.iter().all(|part| run.err.contains(part)),
            "{run:?}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    use std::process::{Command, Stdio};
    let folder = Folder::with(&[("g.dcg", "x --> x, x. x --> [w].")]);
    let mut child = Command::new(env!("CARGO_BIN_EXE_kakari"))
        .args(["parse", "g.dcg", &"w ".repeat(30), "--all", "--format", "brackets"])
        .current_dir(folder.path())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &b""[..]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_chart_that_outgrows_the_memory_is_refused() {
    let folder = Folder::with(&[("g.dcg", "x --> x, x. x --> [w]."), ("long", &"w ".repeat(3000))]);
    let run = folder.run_within(700_000, "parse g.dcg --count < long");
    assert_eq!((run.status, run.out.as_str()), (3, "incomplete\n"));
    assert!(run.err.contains("out of memory"));
}
