//! Meanings: lambda terms are compared by what they mean, NLTK's variables and booleans are NLTK's,
//! and what is only built stays off the chart.

use crate::support::{Folder, Run, case, example};

/// Runs a command on a grammar that has this file name and this text.
fn run(command: &str, name: &str, grammar: &str, arguments: &[&str]) -> Run {
    Folder::with(&[(name, grammar)]).run(&[&[command, name], arguments].concat())
}

fn output_for_case(name: &str, arguments: &[&str]) -> String {
    let path = case(&format!("exact/{name}"));
    Folder::with(&[]).run(&[&["parse", &path], arguments].concat()).out.trim_end().into()
}

fn count(name: &str, grammar: &str, sentence: &str) -> String {
    run("parse", name, grammar, &[sentence, "--count"]).out.trim_end().into()
}

fn category(name: &str, grammar: &str, sentence: &str) -> String {
    run("parse", name, grammar, &[sentence, "--format", "category"]).out.trim_end().into()
}

fn answers(program: &str, goal: &str) -> String {
    run("query", "g.dcg", program, &[goal]).out.trim_end().into()
}

/// Pairs of lambda terms, and whether they are equal.
const PAIRS: [(&str, &str, bool); 10] = [
    (r"\x.owl(x)", r"\y.owl(y)", true),
    (r"\x y.see(x,y)", r"\y x.see(y,x)", true),
    (r"\x y.see(x,y)", r"\x y.see(y,x)", false),
    (r"all x.exists y.see(x,y)", r"all y.exists x.see(y,x)", true),
    (r"all x.owl(x)", r"exists x.owl(x)", false),
    (r"\x.\x.owl(x)", r"\x.\y.owl(x)", false),
    (r"hoot(kim)", r"(\x.hoot(x))(kim)", true),
    (r"kim", r"(\P.P(kim))(\x.x)", true),
    (r"hoot(kim)", r"(\x.hoot(x))(lee)", false),
    (r"\x.owl(x)", r"owl", false),
];

#[test]
fn the_names_of_bound_variables_do_not_matter() {
    assert_eq!(output_for_case("bound-names.fcfg", &["owl means hibou", "--count"]), "1");
}

#[test]
fn a_lambda_term_is_reduced_before_it_is_compared() {
    assert_eq!(output_for_case("unreduced.fcfg", &["hoots", "--count"]), "1");
}

#[test]
fn every_way_of_unifying_compares_by_meaning() {
    for (one, other, are_equal) in PAIRS {
        let grammar = format!(
            "s --> [shared], a{{sem: S}}, b{{sem: S}}.
             s --> [written], a{{sem: < {other}>}}.
             s --> [nested], c(f([S])), b{{sem: S}}.
             s --> [goal], a{{sem: S}}, {{ fact(S) }}.
             s --> [choice], d{{sem: S}}, b{{sem: S}}.
             s --> [identical], a{{sem: S}}, b{{sem: T}}, {{ S == T }}.
             a := a{{sem: < {one}>}}.
             b := b{{sem: < {other}>}}.
             c := c(f([< {one}>])).
             d := d{{sem: (< {one}> | <nothing(at,once)>)}}.
             fact(<first>). fact(< {other}>). fact(<last(one)>)."
        );
        let lines = "shared a b\nwritten a\nnested c b\ngoal a\nchoice d b\nidentical a b\n";
        let run = Folder::with(&[("g.dcg", &grammar)]).pipe(&["parse", "g.dcg", "--count"], lines);
        let expected = if are_equal { "1\n" } else { "0\n" };
        assert_eq!(run.out, expected.repeat(6), "{one} and {other}: {}", run.err);
    }
}

#[test]
fn parses_and_readings_that_mean_the_same_count_once() {
    for (one, other, are_equal) in PAIRS {
        let grammar = format!(
            "s{{sem: S}} --> n{{sem: S}}.
             s{{sem: < {one}>}} --> m.      s{{sem: < {other}>}} --> m.
             entry := n{{sem: < {one}>}}.   entry := n{{sem: < {other}>}}.
             choice := n{{sem: (< {one}> | < {other}>)}}.
             rule := m."
        );
        let folder = Folder::with(&[("g.dcg", &grammar)]);
        let run = folder.pipe(&["parse", "g.dcg", "--count", "--expand"], "entry\nrule\nchoice\n");
        let expected = if are_equal { "1\n" } else { "2\n" };
        assert_eq!(run.out, expected.repeat(3), "{one} and {other}: {}", run.err);
    }
}

#[test]
fn two_rules_count_once_where_their_daughters_make_their_meanings_equal() {
    let grammar = r"
        s{sem: <not(?V(kim))>} --> v{sem: V}.
        s{sem: <?V(not(kim))>} --> v{sem: V}.
        is := v{sem: <\x.x>}.
        hoots := v{sem: <\x.hoot(x)>}.";
    assert_eq!(count("g.dcg", grammar, "is"), "1");
    assert_eq!(count("g.dcg", grammar, "hoots"), "2");
}

#[test]
fn a_function_may_come_from_a_later_daughter() {
    let grammar = r"
        s --> c{sem: <?V(kim)>}, v{sem: V}.
        claim := c{sem: <see(kim,kim)>}.
        sees_kim := v{sem: <\x.see(x,kim)>}.
        sees_self := v{sem: <\x.see(x,x)>}.
        hoots := v{sem: <\x.hoot(x)>}.";
    assert_eq!(count("g.dcg", grammar, "claim sees_kim"), "1");
    assert_eq!(count("g.dcg", grammar, "claim sees_self"), "1");
    assert_eq!(count("g.dcg", grammar, "claim hoots"), "0");
}

#[test]
fn a_given_meaning_selects_its_sentences() {
    let grammar = r"
        s{sem: <?N(?V)>} --> np{sem: N}, vp{sem: V}.
        kim := np{sem: <\P.P(kim)>}.      lee := np{sem: <\P.P(lee)>}.
        hoots := vp{sem: <\x.hoot(x)>}.   sleeps := vp{sem: <\x.sleep(x)>}.";
    assert_eq!(answers(grammar, "phrase(s{sem: <hoot(lee)>}, Words)"), "Words = [lee,hoots]");
    let run = run("generate", "g.dcg", grammar, &["--start", "s{sem: <sleep(kim)>}"]);
    assert_eq!(run.out, "kim sleeps\n");
}

#[test]
fn an_unbound_variable_stands_for_a_closed_part() {
    let program = "same(X, X).";
    assert_eq!(answers(program, "same(<see(?X,kim)>, <see(lee,kim)>)"), "X = <lee>");
    assert_eq!(answers(program, r"same(<all x.?P(x)>, <all y.see(y,y)>)"), r"P = <\x.see(x,x)>");
    assert_eq!(answers(program, r"\+ same(<all x.?_P>, <all y.owl(y)>)"), "true");
}

#[test]
fn a_comparison_that_does_not_end_is_a_limit() {
    let grammar = r"s --> a{sem: <hoot>}.  w := a{sem: < (\x.x(x))(\x.x(x))>}.";
    let run = run("parse", "g.dcg", grammar, &["w", "--count"]);
    assert_eq!((run.status, run.out.as_str()), (3, "incomplete\n"));
    assert!(run.err.contains("a lambda term is not reduced"), "{}", run.err);

    let goal = r"\+ f(<hoot>) = f(< (\x.x(x))(\x.x(x))>)";
    let run = Folder::with(&[("g.dcg", grammar)]).run(&["query", "g.dcg", goal]);
    assert_eq!((run.status, run.out.as_str()), (3, ""));
}

#[test]
fn why_blames_no_lambda_terms_that_are_equal() {
    let grammar = r"
        s --> a{sem: S, num: N}, a{sem: S, num: N}.
        owl := a{sem: <\x.owl(x)>, num: sg}.
        hiboux := a{sem: <\y.owl(y)>, num: pl}.";
    let run = run("why", "g.dcg", grammar, &["owl hiboux"]);
    let said = run.out + &run.err;
    assert!(said.contains("`num`") && !said.contains("`sem`"), "{said}");
}

#[test]
fn a_binder_binds_a_variable_of_the_rule() {
    let arguments = ["everyone sleeps", "--format", "category"];
    assert_eq!(output_for_case("bind-variable.dcg", &arguments), "s{sem: <all z.sleep(z)>}");

    let grammar = r"
        s{sem: <?Q(\X.?S)>} --> np{sem: Q}, vp{subj: X, sem: S}.
        vp{subj: X, sem: <?Q(\Y.?S)>} --> v{subj: X, obj: Y, sem: S}, np{sem: Q}.
        everyone := np{sem: <\P.all z.P(z)>}.
        someone := np{sem: <\P.exists z.P(z)>}.
        sees := v{subj: X, obj: Y, sem: <see(X,Y)>}.
        snores := vp{subj: X, sem: snore(X)}.
        dreams := vp{subj: x, sem: <dream(x)>}.";
    let meaning = |sentence| category("g.dcg", grammar, sentence);
    assert_eq!(meaning("everyone sees someone"), "s{sem: <all z.exists z1.see(z,z1)>}");
    assert_eq!(meaning("everyone snores"), "s{sem: <all z.snore(z)>}");
    assert_eq!(meaning("someone dreams"), "s{sem: <exists z.dream(z)>}");
}

#[test]
fn a_binder_still_hides_a_variable_that_has_a_meaning_for_its_value() {
    let grammar = r"s{sem: <\P.(P(kim) & ?P(lee))>} --> v{sem: P}.  hoots := v{sem: <\x.hoot(x)>}.";
    assert_eq!(category("g.dcg", grammar, "hoots"), r"s{sem: <\P.(P(kim) & hoot(lee))>}");
}

#[test]
fn a_marked_variable_can_be_bound_in_both_notations() {
    let grammar = "S[SEM=<all ?x.?b>] -> V[VAR=?x, SEM=?b]\nV[VAR=?y, SEM=<hoot(?y)>] -> 'hoots'";
    assert_eq!(category("g.fcfg", grammar, "hoots"), "'S'{'SEM': <all X.hoot(X)>}");
    let converted = run("convert", "g.fcfg", grammar, &[]).out;
    assert_eq!(category("g.dcg", &converted, "hoots"), "'S'{'SEM': <all X.hoot(X)>}");
}

#[test]
fn a_free_variable_of_nltk_is_new_at_each_use() {
    let expected = "'S'{'SEM': <(owl(o1) & owl(o2) & chase(o1,o2))>}";
    let arguments = ["owl chases owl", "--format", "category"];
    assert_eq!(output_for_case("free-variable.fcfg", &arguments), expected);

    let converted = Folder::with(&[]).run(&["convert", &case("exact/free-variable.fcfg")]).out;
    assert_eq!(category("g.dcg", &converted, "owl chases owl"), expected);
}

#[test]
fn free_variables_of_two_uses_never_unify() {
    let grammar = "% start S
        S -> A[SEM=?s] 'means' A[SEM=?s] | 'one' B[P=?s, Q=?s]
        A[SEM=<owl(x)>] -> 'it'
        A[SEM=<owl(kim)>] -> 'kim'
        B[P=<e1>, Q=<e1>] -> 'event'
        B[P=<e1>, Q=<e2>] -> 'events'";
    let lines = "it means it\nkim means kim\none event\none events\n";
    let run = Folder::with(&[("g.fcfg", grammar)]).pipe(&["parse", "g.fcfg", "--count"], lines);
    assert_eq!(run.out, "0\n1\n1\n0\n");
}

#[test]
fn a_free_name_of_the_language_is_a_constant() {
    let grammar = "s{sem: <see(?A,?B)>} --> n{sem: A}, n{sem: B}.  it := n{sem: <x>}.";
    assert_eq!(category("g.dcg", grammar, "it it"), "s{sem: <see(x,x)>}");
}

#[test]
fn the_booleans_of_nltk_are_numbers_and_no_strings() {
    assert_eq!(output_for_case("boolean-values.fcfg", &["one", "--count"]), "1");
    assert_eq!(output_for_case("boolean-values.fcfg", &["plus", "--count"]), "0");

    let grammar = "% start S
        S -> 'no' V[-FIN] | 'same' V[FIN=?f] W[AUX=?f] | 'list' L[OF=(True, 0)]
        V[FIN=0] -> 'zero'
        V[FIN='-'] -> 'minus'
        V[FIN=True] -> 'true'
        W[AUX=1] -> 'one'
        W[AUX='1'] -> 'digit'
        W[AUX='-'] -> 'dash'
        L[OF=(1, False)] -> 'mixed'";
    let lines = "no zero\nno minus\nsame true one\nsame true digit\nsame minus dash\nlist mixed\n";
    let run = Folder::with(&[("g.fcfg", grammar)]).pipe(&["parse", "g.fcfg", "--count"], lines);
    assert_eq!(run.out, "1\n0\n1\n0\n1\n1\n");
}

#[test]
fn a_number_that_meets_no_boolean_stays_a_number() {
    let grammar = "S[PER=1, SIGN='+', +FIN] -> 'i'";
    assert_eq!(category("g.fcfg", grammar, "i"), "'S'{'FIN': +, 'PER': 1, 'SIGN': +}");
}

/// Far too few edges for a chart that has the meanings of thousands of parses on it.
const FEW_EDGES: [&str; 3] = ["--count", "--max-edges", "5000"];

#[test]
fn the_meanings_of_the_textbook_stay_off_the_chart() {
    let sentence = std::fs::read_to_string(case("exact/relatives.txt")).unwrap();
    let grammar = example("questions.dcg");
    let run = Folder::with(&[]).pipe(&[&["parse", &grammar], &FEW_EDGES[..]].concat(), sentence);
    assert_eq!(run.out, "16796\n", "{}", run.err);
}

/// Grammars for `every owl` with relative clauses `that sees an owl`, and then `hoots`. Each has
/// the meaning that follows it for one clause.
const STYLES: [(&str, &str); 5] = [
    // Noun phrases are functions of properties, and the lexicon is in clauses.
    (
        "s(S) --> np(VP^S), vp(VP).
         np(NP) --> det(N^NP), n(N).
         n(LF) --> [W], { noun(W, LF) }.
         n(N2) --> n(N1), rel(N1^N2).
         rel((X^S1)^(X^and(S1, S2))) --> [that], vp(X^S2).
         vp(X^S) --> tv(X^VP), np(VP^S).
         vp(X^S) --> [W], { verb(W), S =.. [W, X] }.
         tv(X^Y^sees(X, Y)) --> [sees].
         det(LF) --> [W], { det(W, LF) }.
         det(every, (X^P)^(X^Q)^all(X, P, Q)).  det(an, (X^P)^(X^Q)^some(X, P, Q)).
         noun(owl, X^owl(X)).  verb(hoots).",
        "s(all(_A,and(owl(_A),some(_B,owl(_B),sees(_A,_B))),hoots(_A)))",
    ),
    // Each slot is an argument of its own.
    (
        "s(S) --> np(X, VP, S), vp(X, VP).
         np(X, Scope, S) --> det(X, R, Scope, S), n(X, R).
         n(X, owl(X)) --> [owl].
         n(X, and(R, S)) --> n(X, R), [that], vp(X, S).
         vp(X, S) --> tv(X, Y, R), np(Y, R, S).
         vp(X, hoots(X)) --> [hoots].
         tv(X, Y, sees(X, Y)) --> [sees].
         det(X, R, S, all(X, R, S)) --> [every].
         det(X, R, S, some(X, R, S)) --> [an].",
        "s(all(_A,and(owl(_A),some(_B,owl(_B),sees(_A,_B))),hoots(_A)))",
    ),
    // The relative clause has a gap, which is on the chart with its variable.
    (
        "top(S) --> s(S, nogap).
         s(S, Gap) --> np(VP^S, Gap), vp(VP).
         np((X^S)^S, gap(X)) --> [].
         np(NP, nogap) --> det(N^NP), n(N).
         n(X^owl(X)) --> [owl].
         n(X^and(R, S)) --> n(X^R), [that], s(S, gap(X)).
         vp(X^S) --> [sees], np((Y^sees(X, Y))^S, nogap).
         vp(X^hoots(X)) --> [hoots].
         det((X^P)^(X^Q)^all(X, P, Q)) --> [every].
         det((X^P)^(X^Q)^some(X, P, Q)) --> [an].",
        "top(all(_A,and(owl(_A),some(_B,owl(_B),sees(_A,_B))),hoots(_A)))",
    ),
    // The meaning is in a list of features, and a predicate combines meanings.
    (
        "s([sem:S]) --> np([num:N, sem:NP]), vp([num:N, sem:VP]), { combine(s:S, [np:NP, vp:VP]) }.
         np([num:N, sem:S]) --> det([sem:D]), n([num:N, sem:R]), { combine(np:S, [det:D, n:R]) }.
         n([num:sg, sem:owl]) --> [owl].
         n([num:N, sem:S]) --> n([num:N, sem:R]), [that], vp([num:N, sem:V]),
             { combine(n:S, [n:R, rc:V]) }.
         vp([num:sg, sem:S]) --> [sees], np([num:_, sem:NP]), { combine(vp:S, [tv:see, np:NP]) }.
         vp([num:sg, sem:hoot]) --> [hoots].
         det([sem:S]) --> [W], { det(W, S) }.
         det(every, all).  det(an, some).
         combine(s:app(A, B), [np:A, vp:B]).     combine(np:app(A, B), [det:A, n:B]).
         combine(vp:app(A, B), [tv:A, np:B]).    combine(n:S, [n:A, rc:B]) :- S = and(A, B).",
        "s([sem:app(app(all,and(owl,app(see,app(some,owl)))),hoot)])",
    ),
    // The meaning lies in a structure that is passed up whole, beside a feature that is tested.
    (
        "s{sem: S} --> np{head: {num: N, var: X, scope: V, sem: S}}, vp{num: N, var: X, sem: V}.
         np{head: H} --> det{head: H, of: R}, n{sem: R}.
         n{sem: X^and(R, S)} --> n{sem: X^R}, [that], vp{var: X, sem: S}.
         vp{num: sg, var: X, sem: S} --> [sees], np{head: {var: Y, scope: sees(X, Y), sem: S}}.
         hoots := vp{num: sg, var: X, sem: hoots(X)}.
         owl := n{sem: X^owl(X)}.
         every := det{head: {num: sg, var: X, scope: S, sem: all(X, R, S)}, of: X^R}.
         an := det{head: {num: sg, var: X, scope: S, sem: some(X, R, S)}, of: X^R}.",
        "s{sem: all(_A,and(owl(_A),some(_B,owl(_B),sees(_A,_B))),hoots(_A))}",
    ),
];

fn with_clauses(count: usize) -> String {
    format!("every owl {}hoots", "that sees an owl ".repeat(count))
}

#[test]
fn so_do_meanings_in_other_styles() {
    for (grammar, meaning) in STYLES {
        assert_eq!(category("g.dcg", grammar, &with_clauses(1)), meaning);
        let run =
            run("parse", "g.dcg", grammar, &[&[&with_clauses(10)[..]], &FEW_EDGES[..]].concat());
        assert_eq!(run.out, "16796\n", "{grammar}\n{}", run.err);
    }
}

#[test]
fn a_meaning_that_can_fail_to_unify_still_fails() {
    let words =
        "a(X, X) --> [same].  a(X, f(X)) --> [wraps].  b(g(Y)) --> b(Y), [more].  b(z) --> [z].";
    let counts = |rule: &str, lines: &str| {
        let grammar = format!("{rule} {words}");
        Folder::with(&[("g.dcg", &grammar)]).pipe(&["parse", "g.dcg", "--count"], lines).out
    };
    assert_eq!(counts("s(X) --> a(h(X), X).", "same\nwraps\n"), "0\n0\n");
    assert_eq!(counts("s(X) --> a(Y, X), a(X, Y).", "same same\nsame wraps\n"), "1\n0\n");
    assert_eq!(counts("s(X) --> b(Y), a(Y, X), b(X).", "z same z\nz more same z\n"), "1\n0\n");
}

#[test]
fn rules_that_pass_different_values_down_are_two_parses() {
    let grammar = "
        s(S) --> n(N), op(not(N), S).
        s(S) --> n(N), op(maybe(N), S).
        n(n(N)) --> n(N), [more].   n(owl) --> [owl].
        op(X, said(X)) --> [says].";
    assert_eq!(count("g.dcg", grammar, "owl more says"), "2");
}

const EXAMINED: &str = "s --> np(sg, T), [hoots], { T \\= none }.
np(N, with(A, B)) --> np(N, A), [with], np(_, B).
np(sg, owl) --> [owl].";

#[test]
fn check_names_what_grows_on_the_chart_and_the_rule_that_looks_at_it() {
    let run = run("check", "g.dcg", EXAMINED, &[]);
    assert!(run.err.contains("argument 2 of `np//2` grows with the tree"), "{}", run.err);
    assert!(run.err.contains("g.dcg:1:") && run.err.contains("this looks at it"), "{}", run.err);
}

#[test]
fn a_limit_names_them_too() {
    let sentence = format!("owl {}hoots", "with owl ".repeat(12));
    let run = run("parse", "g.dcg", EXAMINED, &[&[&sentence[..]], &FEW_EDGES[..]].concat());
    assert_eq!(run.out, "incomplete\n");
    assert!(run.err.contains("this looks at argument 2 of `np//2`"), "{}", run.err);
    assert!(run.err.contains("T \\= none"), "{}", run.err);
}

#[test]
fn a_limit_names_the_rules_that_only_their_outputs_tell_apart() {
    let grammar = "s(f(A, B)) --> s(A), s(B).  s(f(B, A)) --> s(A), s(B).  s(W) --> [W].";
    let run = run("parse", "g.dcg", grammar, &[&["a b c d e f g h i"], &FEW_EDGES[..]].concat());
    assert!(run.err.contains("only argument 1 of `s//1` can tell this from"), "{}", run.err);
}

#[test]
fn check_is_silent_about_counters_and_about_what_stays_off_the_chart() {
    let counter = "s --> as(N), bs(N).  as(z) --> [].  as(s(N)) --> [a], as(N).
                   bs(z) --> [].  bs(s(N)) --> [b], bs(N).";
    let deferred = EXAMINED.replace("{ T", "&{ T");
    let list =
        "s --> ws(L), { look(L) }.  ws([a]) --> [a].  ws([W|Ws]) --> ws(Ws), w(W).  b := w(b).
                look([W|Ws]) :- ( W == a -> look(Ws) ; true ).";
    for grammar in [counter, list, &deferred].into_iter().chain(STYLES.map(|(grammar, _)| grammar))
    {
        let run = run("check", "g.dcg", grammar, &[]);
        assert!(!run.err.contains("grows"), "{}", run.err);
    }
}
