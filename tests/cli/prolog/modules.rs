//! Modules: what a name means in each, and the tools on a grammar that is made of them. The answers
//! are SWI-Prolog's, except where a name is taken from a module that does not export it.

use super::program::{Program, assert_says};

#[test]
fn modules_keep_their_own() {
    for (file, goal, answer) in [
        ("module-operators-leak.pl", "pair(X)", "X = ~~(1,m)"),
        ("module-qualified-nonterminal.pl", "phrase(s, [owl])", "true"),
        ("modules-import-each-other.pl", "tick(2)", "true"),
        ("private-predicates-merge.pl", "bird(X)", "X = owl"),
    ] {
        let run = Program::case(file).run("query", &[goal]);
        assert_eq!((run.out.trim(), &*run.err), (answer, ""), "{file}");
    }
}

/// Two modules with the same names, and a third that passes on those of others.
fn rivals(main: &str) -> Program {
    Program::of(&[
        ("main.pl", main),
        (
            "a.pl",
            ":- module(a, [p/1, q/1, n//0]).  :- set_prolog_flag(double_quotes, atom).
             p(X) :- h(X).  h(a).  q(\"a\").  n --> [a], w.  w --> [].",
        ),
        (
            "b.pl",
            ":- module(b, [p/1, q/1, r/1, op(700, xfx, likes)]).
             p(X) :- h(X).  h(b).  q(\"b\").  r(x likes y).  n --> [b], w.  w --> [w].",
        ),
        ("c.pl", ":- module(c, []).  :- reexport(a, [p/1 as cp]).  :- reexport(b, except([q/1]))."),
    ])
}

#[test]
fn imports_are_listed_renamed_and_excepted() {
    rivals(
        ":- use_module(a, [p/1 as ap, n//0]).  :- use_module(b, except([q/1, p/1 as bp])).
         :- use_module(library(lists), [append/3 as join]).
         q(\"main\").  t(a likes b).",
    )
    .quietly_gives(&[
        ("ap(X) ; bp(X) ; q(X) ; a:q(X) ; b:q(X)", "[a,b,\"main\",a,\"b\"]"),
        ("r(X) ; t(X)", "[x likes y,a likes b]"),
        ("phrase(n, X)", "[[a]]"),
        ("join([1], [2], X)", "[[1,2]]"),
    ]);
}

#[test]
fn what_is_reexported_is_imported() {
    rivals(":- use_module(c).  t(a likes b).")
        .quietly_gives(&[("cp(X) ; p(X) ; t(X)", "[a,b,a likes b]")]);
}

#[test]
fn a_clash_of_imports_keeps_the_first_and_a_definition_wins() {
    let said = rivals(":- use_module(a).  :- use_module(b).  q(main).")
        .gives(&[("p(X) ; q(X)", "[a,main]")]);
    assert_says(
        &said,
        &["p/1 of the module `b` is not imported", "hides the q/1 of the module `a`"],
    );
}

#[test]
fn a_module_may_be_named_in_any_call() {
    rivals(":- use_module(a, []).  :- use_module(b, []).  s --> a:n, b:(n, w).  any(M) --> M:n.")
        .quietly_gives(&[
            ("member(M, [a, b]), M:h(X)", "[a,b]"),
            ("G = h(X), b:G", "[b]"),
            ("b:(h(X) ; q(X), ! ; X = 1)", "[b,\"b\"]"),
            ("maplist(b:h, [X]) ; G = maplist(h), call(a:G, [X])", "[b,a]"),
            ("phrase(s, X)", "[[a,b,w,w]]"),
            ("member(M, [a, b]), phrase(any(M), X)", "[[a],[b,w]]"),
            ("B = n, phrase(b:(B, w, {h(H)}, [H]), X)", "[[b,w,w,b]]"),
            ("b:n(X, []) ; phrase(call(a:n), X)", "[[b,w],[a]]"),
            ("G = nothing, catch(a:G, error(existence_error(_, X), _), true)", "[a:nothing/0]"),
        ]);
}

#[test]
fn a_program_can_ask_about_its_modules() {
    rivals(":- use_module(a, [p/1]).  :- use_module(b, []).").quietly_gives(&[
        ("current_predicate(h/X)", "[]"),
        ("current_predicate(a:h/X) ; current_predicate(p/X)", "[1,1]"),
        ("current_predicate(X:h/1)", "[a,b]"),
        ("predicate_property(p(_), imported_from(X))", "[a]"),
        ("clause(a:p(_), X)", "[h(A)]"),
        ("nth_clause(b:h(_), 1, R), clause(b:h(X), true, R)", "[b]"),
        ("catch(assertz(a:h(1)), error(permission_error(_, _, a:h/X), _), true)", "[1]"),
        ("context_module(X) ; b:context_module(X)", "[user,b]"),
        ("member(X, [a, z]), current_module(X)", "[a]"),
    ]);
}

#[test]
fn a_name_that_one_module_has_is_taken_from_it_with_a_warning() {
    let program = Program::of(&[
        ("main.pl", ":- use_module(lex).  s --> noun.  t(X) :- secret(X).  u(1 ~~ 2)."),
        (
            "lex.pl",
            ":- module(lex, []).  :- op(200, xfx, ~~).  noun --> [owl].  secret(1).  more(2).",
        ),
    ]);
    let said = program.gives(&[("phrase(s, X) ; t(X) ; u(X) ; more(X)", "[[owl],1,~~(1,2),2]")]);
    assert_says(
        &said,
        &["noun//0 is not imported", "secret/1 is not", "more/1 is not", "an operator"],
    );

    let run = rivals(":- use_module(a, []).  :- use_module(b, []).").run("query", &["h(X)"]);
    assert_eq!(run.status, 2);
    assert_says(&run.err, &["unknown predicate h/1", "`a:` or `b:`"]);
}

#[test]
fn meta_predicates_call_in_the_module_of_their_caller() {
    Program::of(&[
        (
            "main.pl",
            ":- use_module(m).  :- use_module(n).
             h(user).  w --> [user].  append(_, _, mine).",
        ),
        (
            "m.pl",
            ":- module(m, [twice/2, shown/2, set/3, plain/1, two//1, own/1]).
             :- use_module(library(lists)).
             :- meta_predicate twice(1, -), shown(0, -), set(?, ^, -), two(//, ?, ?).
             h(m).  w --> [m].
             twice(G, A-B) :- call(G, A), call(G, B).
             shown(G, G).
             set(T, G, L) :- setof(T, G, L).
             plain(G) :- G.
             two(B) --> B, B.
             own(X) :- append([1], [2], X) ; G = append([3], [4], X), G.
             own(X) :- maplist([A]>>h(A), [X]) ; G = [A]>>h(A), call(G, X).
             own(X) :- freeze(A, h(X)), A = 1.",
        ),
        (
            "n.pl",
            ":- module(n, [from_n/1]).
             :- use_module(m).  :- use_module(library(dcg/high_order)).
             h(n).  p(1, a).  p(2, b).  w --> [n].  item(X) --> [X].
             from_n(X) :- twice(h, X).
             from_n(X) :- set(A, B^p(A, B), X) ; G = B^p(A, B), bagof(A, G, X).
             from_n(X) :- phrase(two(w), X).
             from_n(X) :- phrase(sequence(item, w, X), [a, n, b]).",
        ),
    ])
    .quietly_gives(&[
        ("twice(h, X) ; plain(h(X)) ; phrase(two(w), X)", "[user-user,m,[user,user]]"),
        ("shown(h(1), X) ; G = n:h(1), shown(G, X)", "[user:h(1),n:h(1)]"),
        ("own(X)", "[[1,2],[3,4],m,m,m]"),
        ("from_n(X)", "[n-n,[1,2],[1,2],[n,n],[a,b]]"),
        ("append(1, 2, X) ; lists:append([1], [2], X)", "[mine,[1,2]]"),
    ]);
}

#[test]
fn each_module_has_its_own_database() {
    Program::of(&[
        ("main.pl", ":- use_module(a).  :- use_module(b).  :- dynamic seen/1.  seen(user)."),
        (
            "a.pl",
            ":- module(a, [add_a/1, shared/1, put/1, solve/1, rules/1]).
             :- dynamic seen/1, shared/1, rule/1.
             add_a(X) :- assertz(seen(X)).
             put(Clause) :- assertz(Clause).
             solve((A, B)) :- !, solve(A), solve(B).
             solve(base(X)) :- !, X = intercepted.
             solve(Head) :- clause(Head, Body), solve(Body).
             top(X) :- base(X), base(_).  base(real).
             rules(X) :- assertz((rule(Y) :- base(Y), !)), put((rule(Z) :- base(Z))),
                 ( clause(rule(_), X) ; retract((rule(_) :- base(_))), rule(X) ).",
        ),
        (
            "b.pl",
            ":- module(b, [add_b/1]).  :- use_module(a, [shared/1]).
             add_b(X) :- assertz(seen(X)), assertz(shared(X)).",
        ),
    ])
    .quietly_gives(&[
        ("add_a(1), add_b(2), ( a:seen(X) ; b:seen(X) ; seen(X) ; shared(X) )", "[1,2,user,2]"),
        ("put(new(1)), put(user:new(2)), member(M, [a, user]), M:new(X)", "[1,2]"),
        ("M = cache, assertz(M:k(1)), assertz(other:k(2)), M:k(X)", "[1]"),
        ("solve(top(X))", "[intercepted]"),
        ("rules(X)", "[(base(A),!),base(B),real]"),
        ("retract(b:seen(X)) ; a:retractall(seen(_)), ( a:seen(X) ; seen(X) )", "[2,user]"),
    ]);
}

#[test]
fn the_main_file_may_be_a_module() {
    Program::of(&[
        (
            "main.pl",
            ":- module(main, [go/1]).  :- use_module(lib).  :- op(200, xfy, ^^).
             last(mine, mine).  hook(main).  user:hook(X) :- hook(X).
             go(X) :- from_lib(X) ; X = a^^b ; context_module(X).",
        ),
        ("lib.pl", ":- module(lib, [from_lib/1]).  from_lib(X) :- last([1, 2], X) ; hook(X)."),
    ])
    .quietly_gives(&[("go(X)", "[2,main,^^(a,b),main]"), ("last(X, _)", "[mine]")]);
}

#[test]
fn a_hook_of_a_module_rewrites_only_that_module() {
    Program::of(&[
        ("main.pl", "term_expansion(w(X), w(user(X))).  :- use_module(m).  w(1)."),
        ("m.pl", ":- module(m, []).  term_expansion(w(X), w(m(X))).  w(2)."),
    ])
    .quietly_gives(&[("w(X) ; m:w(X)", "[user(1),user(m(2))]")]);
}

/// Each of the two modules has an `n` of its own.
fn grammar() -> Program {
    Program::of(&[
        (
            "main.dcg",
            ":- use_module(nouns).  :- use_module(verbs).
             s --> np{num: N}, vp{num: N}.",
        ),
        (
            "nouns.dcg",
            ":- module(nouns, [np//0]).
             np{num: N} --> [the], n{num: N}.
             owl := n{num: sg}.  sheep := n{num: (sg | pl)}.",
        ),
        (
            "verbs.dcg",
            ":- module(verbs, [vp//0]).
             vp{num: N} --> n{num: N}.  vp --> vp, [often].
             hoots := n{num: sg}.  graze := n{num: pl}.",
        ),
        ("more.lex", "it := np{num: sg}."),
    ])
}

#[test]
fn trees_of_a_grammar_in_modules_have_plain_names() {
    let grammar = grammar();
    let bracket = |arguments: &[&str]| {
        grammar.run("parse", &[&["--format", "brackets"], arguments].concat()).out
    };
    assert_eq!(bracket(&["the owl hoots"]), "(s (np the (n owl)) (vp (n hoots)))\n");
    assert_eq!(grammar.run("parse", &["the hoots owl"]).status, 1);
    assert_eq!(bracket(&["--start", "np", "the owl"]), "(np the (n owl))\n");
    assert_eq!(bracket(&["--start", "verbs:n{num: pl}", "graze"]), "(n graze)\n");
    assert_eq!(bracket(&["--lexicon", "more.lex", "it hoots"]), "(s (np it) (vp (n hoots)))\n");
    assert_says(&grammar.run("parse", &["--start", "n", "owl"]).err, &["as in `nouns:n`"]);
}

#[test]
fn the_tools_work_on_a_grammar_in_modules() {
    let grammar = grammar();
    assert_eq!(grammar.run("check", &[]).out, "4 rules, 4 entries: no warnings\n");
    assert_says(&grammar.run("why", &["the owl graze"]).out, &["num", "sg", "pl", "verbs.dcg"]);
    let sentences = grammar.run("generate", &["--limit", "3"]).out;
    assert_says(&sentences, &["the owl hoots", "the sheep graze"]);

    let typed =
        "it := np{num: sg}.\n:set format brackets\nit hoots often\n?- phrase(nouns:n, [W]).\n";
    let run = grammar.folder.pipe(&["repl", "main.dcg"], typed);
    assert_says(&run.out, &["(s (np it) (vp (vp (n hoots)) often))", "W = owl", "W = sheep"]);
}

#[test]
fn a_module_that_is_added_later_keeps_its_own() {
    let run = rivals(":- use_module(a, []).").run("query", &["--lexicon", "b.pl", "a:h(X) ; p(X)"]);
    assert_eq!((&*run.out, &*run.err), ("X = a\nX = b\n", ""));
}

#[test]
fn suites_and_training_take_a_grammar_in_modules() {
    let grammar = grammar();
    let write = |name, text| std::fs::write(grammar.folder.path().join(name), text).unwrap();
    write("np.suite", "the owl ==> np{num: sg}\n");
    let run = grammar.run("test", &["np.suite", "--start", "np"]);
    assert_eq!(run.status, 0, "{}{}", run.out, run.err);

    write("more.lex", ":- preferences((sheep := n), (n{num: sg} @ 1 | n{num: pl} @ 3)).");
    let options = ["--lexicon", "more.lex", "--start", "np", "--format", "category", "--expand"];
    let run = grammar.run("parse", &[&options[..], &["the sheep"]].concat());
    assert!(run.out.starts_with("np{num: pl}") && run.err.is_empty(), "{}{}", run.out, run.err);

    write("corpus.txt", "the owl hoots\n");
    let run =
        grammar.folder.run(&["train", "em", "--grammar", "main.dcg", "corpus.txt", "-o", "o.dcg"]);
    assert_says(&run.err, &["cannot be written as one file"]);
}

#[test]
fn a_hook_can_ask_the_modules_that_import_it() {
    Program::of(&[
        ("main.pl", "word(early).  :- use_module(macros).  word(owl).  macros:plural(ox, oxen).  word(ox)."),
        (
            "macros.pl",
            ":- module(macros, [marker/0]).  marker.
             user:term_expansion(word(W), word(P)) :-
                 prolog_load_context(module, M), predicate_property(M:marker, imported_from(macros)),
                 plural(W, P).
             :- multifile plural/2.",
        ),
    ])
    .quietly_gives(&[("word(X)", "[early,owl,oxen]")]);
}
