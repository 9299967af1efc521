//! A nonterminal is a predicate with two more arguments.

use crate::support::{Folder, Run, case};

fn answers_of_case(name: &str, goal: &str) -> String {
    let run = Folder::with(&[]).run(&["query", &case(&format!("prolog/{name}.pl")), goal]);
    assert_eq!(run.err, "", "{name}");
    run.out
}

fn run(program: &str, command: &str, arguments: &[&str]) -> Run {
    Folder::with(&[("g.pl", program)]).run(&[&[command, "g.pl"], arguments].concat())
}

fn answers(program: &str, goal: &str) -> String {
    let run = run(program, "query", &[goal]);
    assert!(run.status < 2, "{goal}\n{run:?}");
    run.out
}

/// The trees of a sentence, in brackets.
fn trees(program: &str, sentence: &str) -> String {
    let run = run(program, "parse", &[sentence, "--all", "--format", "brackets"]);
    assert!(run.status < 2, "{sentence}\n{run:?}");
    run.out
}

#[test]
fn rules_and_clauses_keep_their_order_and_their_cuts() {
    let goal = "phrase(guard(true), [oops], Rest)";
    assert_eq!(answers_of_case("cut-in-clause-beside-rules", goal), "Rest = [oops]\n");

    let mixed = "w(1) --> [a]. w(2, [a|S], S). w(3) --> [a], !. w(4, [a|S], S).";
    assert_eq!(answers(mixed, "findall(N, phrase(w(N), [a]), Ns)"), "Ns = [1,2,3]\n");
    assert_eq!(run(&format!("s --> w(_). {mixed}"), "parse", &["a", "--count"]).out, "3\n");
}

#[test]
fn a_clause_sees_the_rest_that_prolog_would_give_it() {
    let program = "s --> [go], guard. guard(S, S) :- !. guard --> o. o --> [oops].";
    assert_eq!(answers(program, "phrase(s, [go, oops])"), "true\n");
    assert_eq!(trees(program, "go oops"), "(s go (guard (o oops)))\n");
}

#[test]
fn a_clause_may_leave_the_rest_unbound() {
    let program = "s --> [hello], anything. anything(_, _).";
    assert_eq!(answers(program, "phrase(s, [hello, you, there])"), "true\n");
    assert_eq!(trees(program, "hello you there"), "(s hello (anything you there))\n");

    let left_recursive = "s --> s, [and], [so]. s --> [hello], anything. anything(_, _).";
    assert_eq!(run(left_recursive, "parse", &["hello you and so", "--count"]).out, "2\n");
}

#[test]
fn a_library_predicate_is_a_nonterminal() {
    let goal = "biggest([2, 9, 4], N)";
    assert_eq!(answers_of_case("library-predicate-as-nonterminal", goal), "N = 9\n");
    assert_eq!(trees("s --> reverse, [b], [a].", "a b").lines().count(), 1);
    assert_eq!(answers("last --> [z].", "last(L, [])"), "L = [z]\n");
}

#[test]
fn outside_prolog_files_a_category_leaves_the_library_alone() {
    let folder = Folder::with(&[("g.dcg", "s(X) --> last, { last([1, 2], X) }. last --> [z].")]);
    assert_eq!(folder.run(&["query", "g.dcg", "phrase(s(X), [z])"]).out, "X = 2\n");
}

#[test]
fn a_list_of_words_may_have_a_tail() {
    assert_eq!(answers_of_case("partial-list-terminal", "phrase(run([x, y]), L)"), "L = [x,y]\n");
    assert_eq!(trees("s --> [a|T], { T = [_, _] }.", "a b c"), "(s a b c)\n");
}

#[test]
fn pushback_may_be_a_variable_or_a_nonterminal() {
    let goal = "phrase(peek2(P), [a, b, c], Rest)";
    assert_eq!(answers_of_case("variable-pushback", goal), "P = [a,b], Rest = [a,b,c]\n");
    let goal = "phrase(p, [x], Rest)";
    assert_eq!(answers_of_case("pushback-nonterminal-leaks", goal), "Rest = [y]\n");

    let program = "s --> twice, [a], [a], [b]. twice, Both --> [W], { Both = [W, W] }.";
    assert_eq!(run(program, "parse", &["a b", "--count"]).out, "1\n");
}

#[test]
fn a_category_that_is_left_in_the_rest_can_be_read_from_it() {
    let folder = Folder::with(&[("g.dcg", "p, gap{num: sg} --> [x]. q(N) --> gap{num: N}, [y].")]);
    let run = folder.run(&["query", "g.dcg", "p([x, y], R), phrase(q(N), R)"]);
    assert_eq!(run.out, "R = [pushback(gap{num: sg}),y], N = sg\n");
}

#[test]
fn gaps_cost_what_they_cost_in_prolog() {
    let goal = "numlist(1, 200, _L), once((phrase(two(A, B), _L), A + B =:= 5))";
    assert_eq!(answers_of_case("two-picks-from-a-list", goal), "A = 1, B = 4\n");
}

#[test]
fn clauses_and_rules_can_be_asserted_and_retracted() {
    let program = ":- dynamic noun//0. s --> [the], noun. noun --> owl. owl --> [owl].";
    let goal = "assertz(noun([cat|S], S)), findall(L, phrase(s, L), Ls)";
    assert_eq!(answers(program, goal), "Ls = [[the,owl],[the,cat]]\n");
    assert_eq!(answers(program, "retract((noun(_, _) :- _)), \\+ phrase(s, [the, owl])"), "true\n");
    assert_eq!(trees(program, "the owl"), "(s the (noun (owl owl)))\n");

    let undeclared =
        "s --> [the], noun. :- dcg_translate_rule((noun --> [big], [cat]), C), assertz(C).";
    assert_eq!(trees(undeclared, "the big cat"), "(s the (noun big cat))\n");
    let expanded = "s --> [the], noun. learn(W) :- expand_term((noun --> [W]), C), assertz(C).";
    assert_eq!(answers(expanded, "learn(dog), phrase(s, L)"), "L = [the,dog]\n");
}

#[test]
fn clause_shows_the_usual_translation() {
    let program = "np(N) --> [the, old], n(N), { N \\== x }. n(sg) --> [owl].";
    assert_eq!(answers(program, "clause(n(N, L, R), B)"), "N = sg, L = [owl|R], B = true\n");
    let goal = "clause(np(N, [the, old|A], C), (n(N, A, B), Test, _))";
    assert_eq!(answers(program, goal), "Test = (N\\==x)\n");

    let left_recursive = "e --> e, [+], t. e --> t. t --> [n].";
    let bodies = "Body = (e(S0,_A),_A=[+|_B],t(_B,S))\nBody = t(S0,S)\n";
    assert_eq!(answers(left_recursive, "clause(e(S0, S), Body)"), bodies);
    assert_eq!(answers(left_recursive, "findall(P, current_predicate(P), Ps)"), "Ps = [e/2,t/2]\n");
}

#[test]
fn call_takes_further_arguments() {
    let program = "pair(G, A-B) --> call(G, A), call(G, B). n(N, [N|S], S). twice(G) --> phrase(G), phrase(G).";
    assert_eq!(answers(program, "phrase(pair(n, P), [1, f(2)])"), "P = 1-f(2)\n");
    assert_eq!(answers(program, "phrase(pair(n), P, [1, 2], [])"), "P = 1-2\n");
    assert_eq!(answers(program, "phrase(twice([a]), L)"), "L = [a,a]\n");
    assert_eq!(answers("up --> succ, succ.", "call_dcg(up, 1, N)"), "N = 3\n");
}
