//! A long deterministic run takes bounded memory, and assignment works as in SWI-Prolog.

use crate::support::{Folder, Run, case, example};

/// `repeated(Goal)` calls `Goal` on an ever smaller number. Each round also leaves 5 kB of garbage,
/// so that the rounds together need several times the limit.
const LOOPS: &str = "
    repeated(Goal) :- rounds(1500, Goal).
    rounds(0, _) :- !.
    rounds(N, Goal) :- functor(_, garbage, 300), call(Goal, N), M is N - 1, rounds(M, Goal).

    nothing(_).
    caught(N) :- catch(throw(ball(N)), ball(_), true).
    gathered(N) :- findall(N-X, member(X, [a, b]), _).
    woken(N) :- functor(T, large, 300), freeze(X, nonvar(T)), dif(X, 0), X = N.
    abandoned(_) :- functor(T, large, 300), freeze(_, nonvar(T)).
    assigned(_) :- functor(T, large, 300), b_setval(v, T).
    copied(_) :- functor(T, large, 300), nb_setval(v, T), nb_getval(v, _).
    large(N) :- _ is 7 ** (N + 5000).
    set(State, _) :- functor(T, large, 300), setarg(1, State, T).
    set_for_good(State, _) :- functor(T, large, 300), nb_setarg(1, State, T).
    merged(Structure, _) :- Other = {a: 1}, unify_with_occurs_check(Structure, Other).
    :- dynamic(count/1).
    count(0).
    counted(_) :- retract(count(N)), M is N + 1, assertz(count(M)).
    parsed(_) :- phrase(letters, [a, a]).
    letters --> [a], !, letters.
    letters --> [].
";

fn within_one_megabyte(text: &str, command: &str, argument: &str) -> Run {
    let folder = Folder::with(&[("g.pl", &format!("{text}\n{LOOPS}"))]);
    folder.run(&[command, "g.pl", argument, "--max-memory", "1"])
}

fn assert_finishes(goals: &[&str]) {
    for goal in goals {
        let run = within_one_megabyte("", "query", goal);
        assert_eq!(run.out, "true\n", "{goal}: {}", run.err);
    }
}

#[test]
fn garbage_is_freed_under_every_kind_of_control() {
    assert_finishes(&[
        "repeated(nothing)",
        "catch(repeated(caught), _, fail)",
        "findall(x, repeated(gathered), [x])",
        "forall(member(_, [1]), repeated(large))",
        "\\+ \\+ repeated(parsed)",
        "repeated(counted), count(1500)",
        "assertz((down(0) :- !)), assertz((down(_N) :- functor(_, f, 300), _M is _N - 1, down(_M))), \
         down(1500)",
    ]);
}

#[test]
fn waiting_goals_and_old_values_are_garbage_too() {
    assert_finishes(&[
        "repeated(woken)",
        "repeated(abandoned)",
        "repeated(assigned)",
        "repeated(copied)",
        "repeated(set(state(0)))",
        "repeated(set_for_good(state(0)))",
        "repeated(merged({a: 1}))",
    ]);
}

#[test]
fn garbage_is_freed_in_a_directive_and_in_a_rule() {
    let text = ":- initialization((repeated(nothing), assertz(done))).
                s(f(X, Y)) --> [X], { repeated(nothing), done, Y = g(X, _) }, &{ repeated(nothing) }.";
    let run = within_one_megabyte(text, "parse", "word");
    assert!(run.out.contains("s(f(word,g(word,_)))"), "{}{}", run.out, run.err);
}

#[test]
fn a_term_is_freed_once_its_clause_needs_it_no_more() {
    let text = "deep(0) :- !.
                deep(N) :- functor(T, f, 300), arg(1, T, N), M is N - 1, deep(M), N > 0.";
    assert_eq!(within_one_megabyte(text, "query", "deep(1500)").out, "true\n");
}

#[test]
fn collecting_keeps_the_order_of_variables_and_the_terms_of_the_query() {
    let text =
        "shuffled(Sorted, [A, B, C]) :- length(L, 3), L = [A, B, C], msort([C, A, B], Before),
                    repeated(nothing), msort([B, C, A], Sorted), Sorted == Before.";
    let goal = "X = f(Y), shuffled(_S, _L), _S == _L, Y = g(Z), repeated(nothing), Z = 1.5";
    assert_eq!(
        within_one_megabyte(text, "query", goal).out,
        "X = f(g(1.5)), Y = g(1.5), Z = 1.5\n"
    );
}

#[test]
fn what_stays_in_use_still_reaches_the_limit() {
    let run = within_one_megabyte("grow(L) :- grow([x|L]).", "query", "grow([])");
    assert!(run.err.contains("stopped at the limit of 1 MB"), "{}", run.err);
}

#[test]
fn an_argument_after_the_first_leaves_no_choice_point() {
    let text = "walk(_, Sum, [], Sum).
                walk(Step, Sum, [_|Rest], Total) :- Next is Sum + Step, walk(Step, Next, Rest, Total).
                kind(_, [a|_]).  kind(_, [b|_]).  kind(_, []).
                spin(0) :- !.
                spin(N) :- walk(1, 0, [x], _), kind(_, [a]), M is N - 1, spin(M).";
    assert_eq!(within_one_megabyte(text, "query", "spin(30000)").out, "true\n");
}

#[test]
fn alternatives_that_could_only_fail_take_no_memory() {
    let text = "by_tests(N) :- N > 0, M is N - 1, by_tests(M).
                by_tests(N) :- N =< 0.
                by_branches(N) :- ( N > 0, M is N - 1, by_branches(M) ; N =:= 0 ).
                changed(0) :- State = s(0), ( nb_setarg(1, State, 1), fail ; State = s(1) ).
                changed(N) :- N > 0, ( true ; true ), M is N - 1, changed(M).";
    let (plain, _) = text.split_once("changed").unwrap();
    let folder = Folder::with(&[("plain.pl", plain), ("changing.pl", text)]);
    for (file, goal) in [
        ("plain.pl", "by_tests(30000)"),
        ("plain.pl", "by_branches(30000)"),
        ("changing.pl", "once(changed(1500))"),
    ] {
        let run = folder.run(&["query", file, goal, "--max-memory", "1"]);
        assert_eq!(run.out, "true\n", "{goal}: {}", run.err);
    }
}

fn assert_answers(cases: &[(&str, &str)]) {
    for (goal, answer) in cases {
        let run = Folder::with(&[]).run(&["query", &case("prolog/b-setval-copies.pl"), goal]);
        assert_eq!(run.out.trim_end(), *answer, "{goal}: {}", run.err);
    }
}

#[test]
fn global_variables() {
    assert_answers(&[
        ("b_setval(slot,f(X)), b_getval(slot,f(1))", "X = 1"),
        ("b_setval(v, _Y), _Y = 1, nb_getval(v, X)", "X = 1"),
        ("b_setval(v, 1), ( b_setval(v, 2), fail ; b_getval(v, X) )", "X = 1"),
        ("nb_setval(v, 1), ( b_setval(v, 2), fail ; b_getval(v, X) )", "X = 1"),
        ("b_setval(v, 1), catch((b_setval(v, 2), throw(up)), _, b_getval(v, X))", "X = 1"),
        ("b_setval(v, 1), ( nb_setval(v, 2), fail ; b_getval(v, X) )", "X = 2"),
        ("nb_setval(v, f(_Y)), _Y = 1, nb_getval(v, f(_Z)), var(_Z)", "true"),
        ("nb_setval(v, f(_)), nb_getval(v, _A), nb_getval(v, _B), _A == _B", "true"),
        ("nb_setval(v, f(_)), ( nb_getval(v, f(1)), fail ; nb_getval(v, f(2)) )", "true"),
    ]);
}

#[test]
fn setting_arguments() {
    assert_answers(&[
        ("T = f(a), setarg(1, T, g(b))", "T = f(g(b))"),
        ("T = f(a), ( setarg(1, T, b), fail ; true )", "T = f(a)"),
        ("T = f(X), setarg(1, T, b)", "T = f(b), X = b"),
        ("T = f(_X), _X = 1, setarg(1, T, g(_X))", "T = f(g(1))"),
        ("T = f(a), setarg(2, T, b)", "false"),
        ("T = f(a), setarg(1, T, g(T))", "false"),
        ("_T = f(a), _U = g(_T), ground(_U), setarg(1, _T, _X), \\+ ground(_U), _X \\= _U", "true"),
        ("T = f(a), ( nb_setarg(1, T, g(1.5)), fail ; numlist(1, 9, _) )", "T = f(g(1.5))"),
        (
            "S = s([]), forall(member(_X, [a, b]), (arg(1, S, _L), nb_setarg(1, S, [_X|_L])))",
            "S = s([b,a])",
        ),
        (
            "nb_setval(c, c(0)), \
             forall(between(1, 3, _I), (nb_getval(c, _C), arg(1, _C, _N), _M is _N + _I, \
             nb_setarg(1, _C, _M))), nb_getval(c, X)",
            "X = c(6)",
        ),
    ]);
}

#[test]
fn an_error_in_clause_or_retract_names_it() {
    let folder = Folder::with(&[("g.pl", "p(1).")]);
    for (goal, message) in [
        ("atom_length(a, _), clause(_, _)", "clause/2 needs a value"),
        ("atom_length(a, _), retract(3)", "retract/1 expected"),
        ("atom_length(a, _), retract(p(1))", "retract/1 may not modify the static procedure p/1"),
    ] {
        let run = folder.run(&["query", "g.pl", goal]);
        assert!(run.err.contains(message), "{goal}: {}", run.err);
    }
}

#[test]
fn a_long_text_with_one_parse_needs_no_chart() {
    let record = r#"{"a": [1, 2.5e3, "x\u00e9\n"], "b": null}"#;
    let text = format!("[{}]", [record; 60].join(", "));
    let json = example("json.dcg");
    let parse = |options: &[&str]| {
        let arguments = ["parse", &json, "--input", "chars", "--format", "category", &text];
        Folder::with(&[]).run(&[&arguments, options].concat())
    };
    let by_chart = parse(&["--all"]).out;
    assert!(
        by_chart.starts_with(r#"json([object(["a"-[1,2500.0,"xé\n"],"b"-null]),"#),
        "{by_chart}"
    );
    assert_eq!(parse(&["--max-edges", "1"]).out, by_chart);
}

#[test]
fn a_long_text_is_left_to_the_chart_where_that_is_needed() {
    let text = "a ".repeat(1200);
    for (rules, result) in [
        ("s(x) --> star([a]).  s(y) --> plus([a]).", "s(x)"),
        ("s(x) --> s(_), [a].  s(y) --> [a].", "s(x)"),
        ("s(x) --> star(w).  w --> [a], !.", "s(x)"),
        ("s(x) --> star([a]), &{ fail }.", "every parse was dropped"),
        ("s(x) --> star([a]), &{ write(once), nl }.", "s(x)\nonce\n"),
    ] {
        let run = Folder::with(&[("g.dcg", rules)])
            .run(&["parse", "g.dcg", "--format", "category", &text]);
        let said = run.out + &run.err;
        assert!(said.contains(result), "{rules}: {said}");
    }
}
