//! Inside a goal, `phrase` has Prolog's solutions, whatever else the grammar holds.

use crate::support::{Folder, Run, case};

/// `words(N, Word, End, List)` makes a list of `N` times `Word`, and then `End`.
const WORDS: &str =
    "words(N, W, End, L) :- length(Ws, N), maplist(=(W), Ws), append(Ws, End, L).\n";

/// Reads `n` times `a` in as many ways as the `n + 1`st Fibonacci number.
const STEPS: &str =
    "steps([]) --> []. steps([1|S]) --> [a], steps(S). steps([2|S]) --> [a, a], steps(S).\n";

const SUMS: &str = "e(A + B) --> e(A), [+], e(B). e(N) --> [N], { integer(N) }.\n";

fn query(program: &str, goal: &str) -> Run {
    let folder = Folder::with(&[("g.dcg", &format!("{program}\n{WORDS}"))]);
    folder.run(&["query", "g.dcg", goal, "--max-inferences", "5000000"])
}

fn answers(program: &str, goal: &str) -> String {
    let run = query(program, goal);
    assert!(run.status < 2, "{goal}\n{run:?}");
    run.out
}

fn answers_of_case(name: &str, goal: &str) -> String {
    Folder::with(&[]).run(&["query", &case(name), goal]).out
}

#[test]
fn solutions_are_counted_at_any_size() {
    assert_eq!(answers_of_case("exact/phrase-count.pl", "count(16, N)"), "N = 1597\n");
    assert_eq!(answers_of_case("exact/phrase-count.pl", "count(17, N)"), "N = 2584\n");
    assert_eq!(answers_of_case("exact/phrase-count.pl", "count(21, N)"), "N = 17711\n");
}

#[test]
fn the_first_solution_is_prologs() {
    let words = ["box"; 9].join(",on,");
    let goal = format!("once(phrase(np(_T), [{words}])), _T = mod(_, _Ps), length(_Ps, N)");
    assert_eq!(answers_of_case("exact/first-solution.pl", &goal), "N = 1\n");
}

#[test]
fn equal_solutions_are_kept() {
    let goal = "aggregate_all(count, phrase(s, [owls, hoot]), N)";
    assert_eq!(answers_of_case("exact/duplicate-solutions.pl", goal), "N = 2\n");

    let left_recursive = "s --> s, w. s --> w. w --> [a]. w --> [a]. s --> s, w.";
    assert_eq!(
        answers(left_recursive, "aggregate_all(count, phrase(s, [a, a, a]), N)"),
        "N = 32\n"
    );
}

#[test]
fn solutions_come_one_at_a_time() {
    assert_eq!(answers_of_case("exact/once.pl", "once(phrase(s(M), [go]))"), "M = done\n");
    let erring = "s(1) --> [go]. s(N) --> [go], { N is foo + 1 }.";
    assert_eq!(answers(erring, "once(phrase(s(N), [go]))"), "N = 1\n");
}

#[test]
fn work_that_must_fail_is_spared() {
    assert_eq!(answers(STEPS, "words(60, a, [b], _L), phrase(steps(_), _L)"), "false\n");

    let late = format!("{STEPS} t(b, S) --> steps(S), [b]. t(c, S) --> steps(S), [c].");
    let goal = "words(60, a, [c], _L), once(phrase(t(X, _S), _L)), length(_S, N)";
    assert_eq!(answers(&late, goal), "X = c, N = 60\n");

    let agreeing = format!(
        "{STEPS} t(N) --> n(N), steps(_), v(N). n(sg) --> [sheep]. n(pl) --> [sheep]. v(pl) --> [graze]."
    );
    let goal = "words(60, a, [graze], _L), findall(N, limit(2, phrase(t(N), [sheep|_L])), Ns)";
    assert_eq!(answers(&agreeing, goal), "Ns = [pl,pl]\n");
}

#[test]
fn a_wrong_disjunct_is_left_before_all_that_follows_it_has_been_tried() {
    let program = "s(T) --> np(T){num: N}, v{num: N}.
        np(n){num: N} --> n{num: N}. np(A-B){num: N} --> np(A){num: N}, [with], np(B).
        sheep := n{num: (sg | pl)}. hat := n{num: sg}. graze := v{num: pl}.
        pps(0, [graze]) :- !. pps(N, [with, hat|Ws]) :- M is N - 1, pps(M, Ws).";
    let goal = "pps(14, _L), once(phrase(s(_T), [sheep|_L])), _T = First - _";
    assert_eq!(answers(program, goal), "First = n\n");
}

#[test]
fn solutions_from_before_the_chart_was_asked_are_not_repeated() {
    let program = format!(
        "{STEPS} t(1) --> all. t(2) --> steps(_), [b]. t(3) --> all. t(3) --> all. all --> star([a])."
    );
    let goal = "words(60, a, [], _L), findall(N, phrase(t(N), _L), Ns)";
    assert_eq!(answers(&program, goal), "Ns = [1,3,3]\n");
}

#[test]
fn sparing_work_hides_no_error_and_no_side_effect() {
    let erring = format!("{STEPS} t --> steps(_), [b]. t --> {{ _ is foo + 1 }}, [c].");
    let goal = "words(19, a, [], _L), catch(phrase(t, _L), error(E, _), true)";
    assert_eq!(answers(&erring, goal), "E = type_error(evaluable,foo/0)\n");

    let writing = format!("{STEPS} t --> {{ G = write(x), call(G) }}, steps(_), [b].");
    assert_eq!(answers(&writing, "words(19, a, [], _L), phrase(t, _L)"), "x\nfalse\n");

    let catching = "t --> [a], { catch(count_down(100000), _, fail) }. count_down(0) :- !. count_down(N) :- M is N - 1, count_down(M).";
    assert_eq!(answers(catching, "aggregate_all(count, phrase(t, [a]), N)"), "N = 1\n");
}

#[test]
fn a_guided_call_sees_what_is_asserted_between_its_solutions() {
    let program =
        "s(X) --> s(X), [a]. s(1) --> [a]. s(2) --> w. w --> [a], { open }. :- dynamic open/0.";
    let goal = "findall(X, (phrase(s(X), [a, a]), assertz(open)), Xs)";
    assert_eq!(answers(program, goal), "Xs = [1,2]\n");
}

#[test]
fn left_recursion_ends_in_prologs_order() {
    let goal = "findall(T, phrase(e(T), [1, +, 2, +, 3]), Ts)";
    assert_eq!(answers(SUMS, goal), "Ts = [1+2+3,1+(2+3)]\n");
    let base_first = "e(N) --> [N], { integer(N) }. e(A + B) --> e(A), [+], e(B).";
    assert_eq!(answers(base_first, goal), "Ts = [1+(2+3),1+2+3]\n");

    let pairs = "x --> x, x. x --> [w].";
    assert_eq!(
        answers(pairs, "words(9, w, [], _L), aggregate_all(count, phrase(x, _L), N)"),
        "N = 1430\n"
    );
    assert_eq!(answers(pairs, "words(30, w, [v], _L), phrase(x, _L)"), "false\n");
}

#[test]
fn left_recursion_ends_however_it_is_called() {
    let program = format!(
        "{SUMS} cut(T) --> e(T), [;], !. loud(T) --> {{ write(x) }}, e(T). in_clause(T, L) :- e(T, L, [])."
    );
    assert_eq!(answers(&program, "phrase(cut(T), [1, +, 2, ;])"), "T = 1+2\n");
    assert_eq!(answers(&program, "phrase(loud(T), [1, +, 2])"), "x\nT = 1+2\n");
    assert_eq!(answers(&program, "in_clause(T, [1, +, 2])"), "T = 1+2\n");
    assert_eq!(answers(&program, "phrase(([go], e(T), [;]), [go, 1, +, 2, ;])"), "T = 1+2\n");

    let writing = "l --> l, [W], { write(W) }. l --> [].";
    assert_eq!(answers(writing, "once(phrase(l, [a, b]))").lines().last(), Some("true"));
    let growing = "a(X) --> a(s(X)), [b]. a(s(s(_))) --> [c].";
    assert_eq!(answers(growing, "phrase(a(z), [c, b, b])"), "true\n");
}

#[test]
fn left_recursion_that_keeps_giving_solutions_is_prologs() {
    let counting = "n(0) --> []. n(N) --> n(M), { N is M + 1 }. big(N) --> n(N), { N > 20 }.";
    let folder = Folder::with(&[("g.pl", counting)]);
    let run = folder.run(&["query", "g.pl", "once(phrase(big(N), []))", "--max-categories", "50"]);
    assert_eq!(run.out, "N = 21\n");

    let pieces = "seq([]) --> []. seq([E|Es]) --> [E], seq(Es).
        seqs([]) --> []. seqs([Es|Ess]) --> seq(Es), seqs(Ess).";
    let goal = "findall(A, limit(4, phrase(seqs(A), [])), As)";
    assert_eq!(answers(pieces, goal), "As = [[],[[]],[[],[]],[[],[],[]]]\n");

    let unfair = "s --> [a]. s --> s, [b]. s --> s, [c].";
    assert_eq!(
        answers(unfair, "findall(L, limit(3, phrase(s, L)), Ls)"),
        "Ls = [[a],[a,b],[a,b,b]]\n"
    );
}

#[test]
fn a_cycle_of_rules_gives_each_answer() {
    let program = "a(X) --> b(X). a(1) --> [x]. b(X) --> a(X). b(2) --> [x].";
    assert_eq!(answers(program, "setof(X, phrase(a(X), [x]), Xs)"), "Xs = [1,2]\n");

    let building = "a(f(T)) --> a(T). a(x) --> [x].";
    assert_eq!(answers(building, "once(phrase(a(T), [x]))"), "T = x\n");
}

#[test]
fn a_cycle_that_builds_something_keeps_prologs_order_after_a_side_effect() {
    let first_four = |program, body| {
        let solve = format!("limit(4, {body}), flag(seen, _N, _N + 1)");
        answers(program, &format!("findall(_T, ({solve}), Ts)"))
    };
    let lists = ":- use_module(library(dcgs)).";
    assert_eq!(first_four(lists, "phrase(seqq(_T), [])"), "Ts = [[],[[]],[[],[]],[[],[],[]]]\n");

    let nested = "Ts = [x,f(x),f(f(x)),f(f(f(x)))]\n";
    let with_later_rule = "a(x) --> [w]. a(f(T)) --> a(T). a(y) --> [w].";
    assert_eq!(first_four(with_later_rule, "phrase(a(_T), [w])"), nested);
    let with_own_effect = "a(x) --> [w]. a(f(T)) --> a(T), { flag(turns, N, N + 1) }.";
    assert_eq!(first_four(with_own_effect, "phrase(a(_T), [w])"), nested);
}

#[test]
fn a_cycle_that_builds_something_repeats_no_solution_where_prolog_gets_stuck() {
    let cycle = "a(x) --> a(_), [never]. a(x) --> [w]. a(f(T)) --> a(T).";
    let goal = "findall(_T, limit(3, phrase(a(_T), [w])), Ts)";
    assert_eq!(answers(cycle, goal), "Ts = [x,f(x),f(f(x))]\n");

    let after_a_solution = format!("s(first) --> [w]. s(T) --> a(T). {cycle}");
    let goal = "findall(_T, limit(3, phrase(s(_T), [w])), Ts)";
    assert_eq!(answers(&after_a_solution, goal), "Ts = [first,x,f(x)]\n");
}

#[test]
fn a_query_does_not_go_through_parses_that_give_the_same_answer() {
    assert_eq!(answers("x --> x, x. x --> [w].", "words(22, w, [], _L), phrase(x, _L)"), "true\n");
    let two =
        "t(N) --> s, n(N). s --> []. s --> [a], s. s --> [a, a], s. n(pl) --> [b]. n(sg) --> [b].";
    assert_eq!(answers(two, "words(50, a, [b], _L), t(N, _L, [])"), "N = pl\nN = sg\n");
    assert_eq!(answers(two, "phrase(t(sg), [a, a, b]), write(x)"), "x\ntrue\nx\n");
}

#[test]
fn deferred_goals_run_once_the_parse_is_whole() {
    let program = "s(P) --> w, &{ position(P), write(s) }, w, [end]. w --> [W], &{ write(W) }. s(0) --> w, w.";
    assert_eq!(answers(program, "phrase(s(P), [a, b, end])"), "abs\nP = 1\n");
    let left = "l(N) --> l(M), [a], &{ N is M + 1 }. l(0) --> [].";
    assert_eq!(answers(left, "phrase(l(N), [a, a, a])"), "N = 3\n");
}

#[test]
fn a_text_that_can_be_cut_in_many_ways_is_counted_or_names_its_limit() {
    let folder = Folder::with(&[]);
    let grammar = case("exact/wrong-limit.dcg");
    let parse = |count: usize, limit: &[&str]| {
        folder.run(&[&["parse", &grammar, "--count", &"あ".repeat(count)], limit].concat())
    };
    assert_eq!(parse(12, &[]).out, "233\n");
    let stopped = parse(25, &["--max-inferences", "100000"]);
    assert!(stopped.err.contains("--max-inferences"), "{stopped:?}");
}

#[test]
fn a_sentence_does_not_depend_on_those_before_it() {
    let same_alone = |folder: &Folder, grammar: &str, lines: &[&str]| {
        let parse = |input: &str, threads| {
            folder.pipe(&["parse", grammar, "--format", "category", "--jobs", threads], input).out
        };
        let alone: String = lines.iter().map(|line| parse(&format!("{line}\n"), "1")).collect();
        assert!(alone.contains("s"), "{alone}");
        for threads in ["1", "3"] {
            assert_eq!(parse(&(lines.join("\n") + "\n"), threads), alone, "{grammar}");
        }
    };
    same_alone(&Folder::with(&[]), &case("exact/unknown-word-effects.dcg"), &["a", "a b", "b"]);

    for goal in
        ["gensym(x, V)", "flag(n, V, V + 1)", "write(hello), nl, V = 1", "V is random(1000)"]
    {
        for rule in [
            format!("unknown(_) := n(V) :- {goal}."),
            format!("n(V) --> [_], {{ G = ({goal}), call(G) }}."),
            format!("n(V) --> [_], {{ late(V) }}. :- assertz((late(V) :- {goal}))."),
            format!("n(V, [_|S], S) :- {goal}."),
        ] {
            let folder = Folder::with(&[("g.dcg", &format!("s(V) --> star(n(_)), n(V). {rule}"))]);
            same_alone(&folder, "g.dcg", &["a", "a b", "b"]);
        }
    }
}

#[test]
fn an_unrelated_fact_does_not_change_how_a_string_is_read() {
    let goal = "phrase(word(W), \"hi\")";
    assert_eq!(answers_of_case("exact/unrelated-fact.dcg", goal), "W = [h,i]\n");

    let word = "word([C|Cs]) --> [C], word(Cs). word([]) --> [].";
    for unrelated in
        ["p(A, L) :- atom_codes(A, L).", "space --> [32].", "d --> [C], { code_type(C, digit) }."]
    {
        assert_eq!(answers(&format!("{word} {unrelated}"), goal), "W = [h,i]\n", "{unrelated}");
    }
    let related =
        "word([C|Cs]) --> [C], { small(C) }, word(Cs). word([]) --> []. small(C) :- C \\== 65.";
    assert_eq!(answers(related, goal), "W = [104,105]\n");
}

#[test]
fn an_unrelated_fact_makes_no_word_known() {
    let closed = "s --> name, [sleeps]. unknown(_) := name.";
    let open = "s --> name, [V], { verb(V) }. verb(sleeps). unknown(_) := name.";
    for grammar in [closed, open] {
        for unrelated in ["", "penalty(bob, a, b, c).", "age(bob, 42).", "likes(X) :- X = bob."] {
            let folder = Folder::with(&[("g.dcg", &format!("{grammar} {unrelated}"))]);
            let run = folder.run(&["parse", "g.dcg", "bob sleeps", "--count"]);
            assert_eq!(run.out, "1\n", "{grammar} {unrelated}");
        }
    }
}

#[test]
fn the_words_of_the_clauses_that_rules_use_are_known() {
    for lexicon in [
        "n --> [W], { noun(W) }. noun(W) :- animal(W). animal(猫).",
        "n --> [W], { G =.. [noun, W], call(G) }. noun(猫).",
        "n --> [W], { noun(W) }. :- dynamic noun/1. animal(猫). :- forall(animal(W), assertz(noun(W))).",
        "n([猫|S], S).",
    ] {
        let folder = Folder::with(&[("g.dcg", &format!("s --> n, n. {lexicon}"))]);
        assert_eq!(folder.run(&["parse", "g.dcg", "猫猫", "--count"]).out, "1\n", "{lexicon}");
    }
}

#[test]
fn goals_that_run_while_loading_know_the_words() {
    let grammar = "s --> n. owl := v. unknown(_) := n. :- dynamic noun/1.
        :- forall(( member(W, [owl, zork]), phrase(n, [W]) ), assertz(noun(W))).";
    assert_eq!(answers(grammar, "noun(W)"), "W = zork\n");
}

#[test]
fn the_kernel_replaces_unknown_words_by_the_asserted_clauses() {
    let mut grammar = String::from(
        "s --> n, v @ 0.5. n --> [owl]. v --> [hoots].
        :- dynamic usual/1. :- assertz(usual(owl)). unknown_word(_, W) :- usual(W).\n",
    );
    // Only a grammar with many weighted rules is given to the kernel.
    for index in 0..500 {
        grammar += &format!("s --> v, c{index} @ 0.001. c{index} --> [owl].\n");
    }
    let run = Folder::with(&[("g.dcg", &grammar)]).run(&["parse", "g.dcg", "zork hoots"]);
    assert!(run.out.contains("the best parse; --count"), "{run:?}");
}
