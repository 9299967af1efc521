//! Loading Prolog files: their names, their directives, their hooks and their syntax. The answers
//! are SWI-Prolog's, except where it would go on after an error.

use super::program::{Program, assert_says};

#[test]
fn files_load_as_people_write_them() {
    for (file, goal, answer) in [
        ("conditional-compilation.pl", "v(X)", "X = 1"),
        ("empty-argument-list.pl", "demo", "true"),
        ("extension-guess.pl", "shade(X)", "X = dark"),
        ("mode-declaration.pl", "phrase(s, [a])", "true"),
        ("plunit-block.pl", "phrase(s, [a])", "true"),
        ("reconsult-load-files.pl", "colour(X)", "X = red"),
        ("shebang.pl", "phrase(s, [a])", "true"),
        ("slash-path.pl", "colour(X)", "X = red"),
        ("term-expansion.pl", "phrase(n, [owl])", "true"),
        ("unknown-directive.pl", "phrase(s, [a]), \\+ seen(_)", "true"),
    ] {
        let run = Program::case(file).run("query", &[goal]);
        assert_eq!((run.out.trim(), &*run.err), (answer, ""), "{file}");
    }
}

#[test]
fn a_second_file_replaces_a_predicate_with_a_warning() {
    let said = Program::case("second-file-redefines.pl").gives(&[("colour(X)", "[blue]")]);
    assert_says(&said, &["replaces the clauses of colour/1", "first.pl", "multifile colour/1"]);

    Program::of(&[
        ("main.pl", ":- multifile all/1. all(main). :- [a, b, a]. :- include(part). own(main)."),
        ("a.pl", "last_read(a). n --> [a]. all(a)."),
        ("b.pl", "last_read(b). n --> [b]. all(b)."),
        ("part.pl", "own(part)."),
    ])
    .gives(&[
        ("last_read(X)", "[a]"),
        ("phrase(n, X)", "[[a]]"),
        ("all(X)", "[main,b,a]"),
        ("own(X)", "[part,main]"),
    ]);
}

#[test]
fn lexicons_and_the_files_of_a_dcg_file_add_to_a_predicate() {
    let words = [("a.pl", "n --> [a]."), ("b.pl", "n --> [b].")];
    Program::of(&[("main.dcg", ":- consult(a). :- consult(b)."), words[0], words[1]])
        .quietly_gives(&[("phrase(n, X)", "[[a],[b]]")]);
    let run = Program::of(&words).run("query", &["--lexicon", "b.pl", "phrase(n, [X])"]);
    assert_eq!((&*run.out, &*run.err), ("X = a\nX = b\n", ""));
}

#[test]
fn files_are_found_by_folder_ending_and_alias() {
    Program::of(&[
        (
            "top/main.pl",
            ":- prolog_load_context(directory, Here), atom_concat(Here, '/lib', Lib),
                asserta(user:file_search_path(mine, Lib)).
             user:file_search_path(deep, mine(sub)).
             :- ensure_loaded(mine(one)), ensure_loaded(deep(two)).
             :- load_files([lib/three, \"lib/four.plp\"], [if(not_loaded)]).
             :- [-five].",
        ),
        ("top/lib/one.pl", "one(1)."),
        ("top/lib/sub/two.pl", "two(2). :- ensure_loaded('../../main')."),
        ("top/lib/three.prolog", "three(3). end_of_file. three(4)."),
        ("top/lib/four.plp", "four({a: b})."),
        ("five.pl", "five(5)."),
    ])
    .quietly_gives(&[("one(X) ; two(X) ; three(X) ; four(X) ; five(X)", "[1,2,3,{a:b},5]")]);
}

#[test]
fn a_directive_sees_what_stands_before_it() {
    Program::of(&[(
        "main.pl",
        ":- dynamic w/1, n//0.
         w(1).  :- assertz(w(2)).  w(3).
         :- findall(W, w(W), Ws), assertz(seen(Ws)).
         :- initialization((findall(W, w(W), Ws), assertz(seen(Ws)))).
         w(4).
         s --> [a].  :- findall(L, phrase(s, L), Ls), assertz(seen(Ls)).
         s --> [b].  :- findall(L, phrase(s, L), Ls), assertz(seen(Ls)).
         n --> [x].  :- assertz(n([y|S], S)).  n --> [z].
         :- Priority = 700, op(Priority, xfx, ===>).
         :- ( true -> set_prolog_flag(double_quotes, codes) ; true ).
         read_so(a ===> \"b\").",
    )])
    .quietly_gives(&[
        ("seen(X)", "[[1,2,3],[[a]],[[a],[b]],[1,2,3,4]]"),
        ("phrase(n, [X])", "[x,y,z]"),
        ("read_so(X)", "[a===>[98]]"),
    ]);
}

#[test]
fn a_directive_that_comes_too_early_runs_at_the_end() {
    let program = Program::of(&[("main.pl", ":- fill. :- got(_). fill :- assertz(got(1)).")]);
    let said = program.gives(&[("got(X)", "[1]")]);
    assert_says(&said, &["calls fill/0, which is defined after it"]);
    assert!(!said.contains("unknown"), "{said}");

    Program::of(&[
        ("main.pl", ":- include('w.lex'). :- phrase(n, [W]), assertz(got(W))."),
        ("w.lex", "owl := n."),
    ])
    .quietly_gives(&[("got(X)", "[owl]")]);
}

#[test]
fn a_goal_of_a_directive_loads_files_and_goes_on_with_them() {
    let said = Program::of(&[
        (
            "main.pl",
            "file(one).
             :- write(a), file(F), consult(F), one(X), write(X), assertz(got(X)).
             :- catch(consult(nowhere), _, assertz(got(none))).
             :- forall(member(F, [two, three]), ensure_loaded(F)).
             :- \\+ current_predicate(four/1), consult(four).",
        ),
        ("one.pl", "one(d). :- initialization(write(c)). :- write(b)."),
        ("two.pl", ":- assertz(got(2))."),
        ("three.pl", ":- assertz(got(3))."),
        ("four.pl", "four(4). :- assertz(got(4))."),
    ])
    .gives(&[("got(X)", "[d,none,2,3,4]")]);
    assert_eq!(said.trim(), "abcd");
}

#[test]
fn an_unknown_directive_is_a_warning_only_in_prolog() {
    let text = ":- frobnicate(s). :- X is foo + 1, write(X). s --> [a].";
    let said = Program::of(&[("main.pl", text)]).gives(&[("phrase(s, X)", "[[a]]")]);
    assert_says(
        &said,
        &["warning: unknown directive frobnicate/1", "warning: foo/0 is not a number"],
    );

    let run = Program::of(&[("main.dcg", text)]).run("query", &["true"]);
    assert_eq!(run.status, 2);
    assert_says(&run.err, &["error: unknown directive frobnicate/1"]);
}

#[test]
fn the_declarations_of_other_prologs_are_taken() {
    Program::of(&[(
        "main.pl",
        ":- use_module(library(dcgs)).
         :- mode s(+, -), t(?).  :- public s/2.  :- require([append/3]).
         :- no_style_check(single_var).  :- volatile v/1.  :- set_module(class(library)).
         :- dynamic a/1, b/2 as incremental.  :- dynamic([c/1], [incremental(true)]).
         :- multifile m/1.  :- discontiguous d/1.  :- initialization(main, main).
         s --> \"a\".  text(\"ab\").",
    )])
    .quietly_gives(&[("a(X) ; b(X, _) ; c(X) ; m(X) ; d(X)", "[]"), ("text(X)", "[[a,b]]")]);
}

#[test]
fn conditions_nest_and_skip_anything() {
    Program::of(&[(
        "main.pl",
        "known.
         :- if(known).
            v(1).
            :- if(fail).  v(2).  this is ( no Prolog.  :- op(200, xfx, foo).
               :- if(true). v(3). :- else. v(4). :- endif.
            :- elif(exists_source(library(lists))).  v(5).
            :- else.  v(6).
            :- endif.
         :- elif(true).  v(7).
         :- endif.
         :- if(exists_source(nowhere)).  :- consult(nowhere).  :- else.  v(8).  :- endif.",
    )])
    .quietly_gives(&[("v(X)", "[1,5,8]"), ("current_op(X, _, foo)", "[]")]);

    for (text, message) in [(":- if(true).", "has no end"), (":- endif.", "has no `:- if`")] {
        let run = Program::of(&[("main.pl", text)]).run("query", &["true"]);
        assert_eq!(run.status, 2);
        assert_says(&run.err, &[message]);
    }
}

#[test]
fn unit_tests_are_apart_from_the_grammar_and_can_be_run() {
    let program = Program::of(&[(
        "main.pl",
        ":- begin_tests(first).
         sample([a]).  twice --> s, s.
         test(plain) :- sample(L), phrase(s, L), phrase(twice, [a, b]).
         test(answers, all(W == [a, b])) :- phrase(s, [W]).
         test(value, [nondet, true(W == a)]) :- phrase(s, [W]).
         test(each, [forall(member(W, [c, d])), fail]) :- phrase(s, [W]).
         test(error, error(type_error(_, _))) :- atom_length(f(x), _).
         :- end_tests(first).
         s --> [a] | [b].  sample(none).
         :- begin_tests(second).
         test(wrong, W == b) :- phrase(s, [W]).
         test(later, blocked(reason)) :- fail.
         :- end_tests(second).",
    )]);
    program.quietly_gives(&[("sample(X)", "[none]")]);
    assert_eq!(program.run("parse", &["--format", "brackets", "a"]).out, "(s a)\n");
    assert_eq!(program.run("query", &["run_tests(first)"]).out, "true\n");
    let failure = "% test wrong of second failed\n% 1 of 7 tests failed\nfalse\n";
    assert_eq!(program.run("query", &["run_tests"]).out, failure);
}

#[test]
fn term_expansion_rewrites_what_follows_it() {
    Program::of(&[(
        "main.pl",
        ":- op(1200, xfx, --->).
         dropped(before).
         term_expansion((A ---> B), Clause) :- expand_term((A --> B), Clause).
         term_expansion(words(C, Ws), Rules) :- phrase(rules(Ws, C), Rules).
         term_expansion(dropped(_), []).
         term_expansion(placed(X), _, declared(X), _).
         term_expansion(declare(P), [(:- dynamic(P)), declared(P)]).
         term_expansion(end_of_file, [the_end(1), end_of_file]).
         rules([], _) --> [].
         rules([W|Ws], C) --> [(C --> [W])], rules(Ws, C).
         s ---> n, [fly].  words(n, [owls, bats]).  dropped(after).  declare(z/1).  placed(4).",
    )])
    .quietly_gives(&[
        ("phrase(s, X)", "[[owls,fly],[bats,fly]]"),
        ("dropped(X) ; z(X) ; declared(X) ; the_end(X)", "[before,z/1,4,1]"),
    ]);
}

#[test]
fn rules_that_a_hook_has_made_have_trees() {
    let text = "term_expansion(word(W), (n --> [W])). s --> n, n. word(owl). word(bat).";
    let run = Program::of(&[("main.pl", text)]).run("parse", &["--format", "brackets", "owl bat"]);
    assert_eq!(run.out, "(s (n owl) (n bat))\n", "{}", run.err);
}

#[test]
fn goal_expansion_goes_on_until_nothing_changes() {
    Program::of(&[(
        "main.pl",
        "goal_expansion(double(X, Y), Y is X * 2).
         goal_expansion(fourfold(X, Z), (double(X, Y), double(Y, Z))).
         goal_expansion(seven(X), true) :- X = 7.
         goal_expansion(checked(X), (nonvar(X), checked(X))).
         checked(_).
         q(X) :- fourfold(3, X).
         q(X) :- findall(Y, double(1, Y), X).
         q(X) :- seven(X), checked(X).
         q(X) :- checked(X).
         u(X) --> { double(2, X) }.",
    )])
    .quietly_gives(&[
        ("q(X)", "[12,[2],7]"),
        ("phrase(u(X), [])", "[4]"),
        ("expand_goal((a, double(1, _)), X)", "[(a,A is 1*2)]"),
    ]);
}

#[test]
fn a_hook_that_never_ends_is_stopped() {
    for (text, message) in [
        ("term_expansion(X, Y) :- term_expansion(f(X), Y).  a.", "limit"),
        ("goal_expansion(f(X), f(g(X))).  a :- f(1).", "still changes this goal"),
    ] {
        let run = Program::of(&[("main.pl", text)]).run("check", &["--max-inferences", "10000"]);
        assert_says(&(run.out + &run.err), &[message]);
    }
}

#[test]
fn rules_with_a_double_arrow_match_without_binding() {
    let text = "size([], N) => N = none.  size([_|T], N), T == [] => N = one.
                size([_|_], N) => N = many.";
    let program = Program::of(&[("main.pl", text)]);
    program.quietly_gives(&[("member(L, [[], [a], [a, b]]), size(L, X)", "[none,one,many]")]);
    assert_says(&program.run("query", &["size(_, _)"]).err, &["no rule with `=>` applies"]);

    Program::of(&[("main.pl", ":- op(700, xfx, =>).  rain => wet.")])
        .quietly_gives(&[("rain => X", "[wet]")]);
}

#[test]
fn terms_are_read_as_swi_prolog_reads_them() {
    for (written, canonical) in [
        ("(x := 1 ; y)", ";(:=(x,1),y)"),
        ("[< - lt, & - and]", "[-(<,lt),-(&,and)]"),
        ("(a ',' b)", "','(a,b)"),
        ("0xFF_FF", "65535"),
        ("'a\\\n   b'", "ab"),
        ("f(/* c */ a)", "f(a)"),
        ("[→→, 0'→]", "['→→',8594]"),
    ] {
        let text = format!("t({written}).\r\n");
        let run = Program::of(&[("main.pl", &text)]).run("query", &["t(_T), write_canonical(_T)"]);
        assert_eq!(run.out.lines().next(), Some(canonical), "{written}\n{}", run.err);
    }
}

#[test]
fn a_library_that_is_lacking_is_named_at_its_goal() {
    let program = Program::case("clpfd-operators.pl");
    let run = program.run("query", &["phrase(len(N), [a, a])"]);
    assert_eq!(run.status, 2);
    assert_says(
        &run.err,
        &["error: unknown predicate #=/2", "library(clpfd)", "operators.pl:6:27"],
    );
    assert_eq!(program.run("query", &["phrase(len(N), [])"]).out, "N = 0\n");

    let text = ":- use_module(library(chr)).  :- chr_constraint leq/2.
                reflexive @ leq(X, X) <=> true.  leq(X, Y) \\ leq(X, Y) <=> true.  s --> [a].";
    let program = Program::of(&[("main.pl", text)]);
    program.quietly_gives(&[("phrase(s, X)", "[[a]]")]);
    assert_says(&program.run("query", &["leq(1, 1)"]).err, &["leq/2", "library(chr)"]);
}

#[test]
fn a_faulty_clause_stops_loading_unless_it_is_to_keep_going() {
    let program = Program::case("one-bad-clause.pl");
    let run = program.run("query", &["phrase(s, [a])"]);
    assert_eq!((&*run.out, run.status), ("", 2));
    let run = program.run("query", &["--keep-going", "phrase(s, [a])"]);
    assert_eq!((&*run.out, run.status), ("true\n", 0));
    assert_says(&run.err, &["error: this is not a rule"]);
}

#[test]
fn keeping_going_leaves_out_just_the_faulty_statements() {
    let program = Program::of(&[(
        "main.dcg",
        ":- features(num: [sg, pl]).
         s --> 1.
         s --> n, ( [unclosed].
         :- include('gone.lex').
         :- nonsense.
         atom(x).
         s --> n, !, [hoot].
         half(X, Y) :- Y is X / 2.
         owls := n{num: pl}.
         bat := n{num: dual}.
         kite := n{size: S} :- half(big, S).
         wren := n{size: S} :- half(4, S).",
    )]);
    let run = program.run("query", &["--keep-going", "phrase(n, [W]), phrase(s, [W, hoot])"]);
    assert_eq!(run.out, "W = owls\nW = wren\n", "{}", run.err);
    assert_eq!(run.err.matches("error: ").count(), 7, "{}", run.err);

    let run = program.run("check", &["--keep-going"]);
    assert_says(&run.out, &["1 rule, 2 entries: 7 errors"]);
    assert_eq!(run.status, 2);
    for option in [["--start", "nothing"], ["--lexicon", "gone.lex"]] {
        let run = program.run("parse", &[&option[..], &["--keep-going", "owls hoot"]].concat());
        assert_eq!((&*run.out, run.status), ("", 2));
    }
}

#[test]
fn a_session_that_keeps_going_still_refuses_a_faulty_typed_statement() {
    let program = Program::of(&[("main.pl", "s --> [a].  t -> [b].")]);
    let typed = "s --> 1.\ns --> [c].\n?- phrase(s, [W]).\n";
    let run = program.folder.pipe(&["repl", "--keep-going", "main.pl"], typed);
    assert_says(&run.err, &["this is not a rule", "this is not a category"]);
    assert_eq!(run.out.matches("added").count(), 1, "{}", run.out);
    assert_says(&run.out, &["W = a\nW = c"]);
}

#[test]
fn an_unknown_predicate_fails_if_the_flag_says_so() {
    for directive in ["set_prolog_flag(unknown, fail)", "unknown(_, fail)"] {
        Program::of(&[("main.pl", &format!("# A remark for a shell\n:- {directive}."))])
            .quietly_gives(&[("missing(X) ; X = next", "[next]")]);
    }
}
