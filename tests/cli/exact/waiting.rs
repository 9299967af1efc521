//! Waiting constraints travel with a category, and unification is linear.

use crate::support::{Folder, Run, case};

fn run(grammar: &str, command: &str, arguments: &[&str]) -> Run {
    Folder::with(&[("g.dcg", grammar)]).run(&[&[command, "g.dcg"], arguments].concat())
}

/// The number of parses of each sentence, with these options.
fn counts_with(grammar: &str, options: &[&str], sentences: &[&str]) -> Vec<usize> {
    let arguments = [&["parse", "g.dcg", "--count"], options].concat();
    let run = Folder::with(&[("g.dcg", grammar)]).pipe(&arguments, sentences.join("\n"));
    let count = |line: &str| line.parse().unwrap_or_else(|_| panic!("{run:?}"));
    assert_eq!(run.out.lines().count(), sentences.len(), "{run:?}");
    run.out.lines().map(count).collect()
}

fn counts(grammar: &str, sentences: &[&str]) -> Vec<usize> {
    counts_with(grammar, &[], sentences)
}

/// The root category of each parse, sorted.
fn categories(grammar: &str, sentence: &str) -> Vec<String> {
    let run = run(grammar, "parse", &[sentence, "--all", "--format", "category"]);
    let mut lines: Vec<String> = run.out.lines().map(String::from).collect();
    lines.retain(|line| !line.is_empty());
    lines.sort();
    lines
}

fn answers(program: &str, goal: &str) -> String {
    run(program, "query", &[goal]).out
}

#[test]
fn a_disequality_survives_left_recursion() {
    let folder = Folder::with(&[]);
    let grammar = case("exact/dif-left-recursion.dcg");
    assert_eq!(folder.run(&["parse", &grammar, "w and", "--count"]).out, "0\n");
    assert_eq!(folder.run(&["parse", &grammar, "w", "--count"]).out, "1\n");
}

#[test]
fn deep_structures_unify() {
    // The work itself is counted in `term::unify::tests`.
    let run =
        Folder::with(&[]).run(&["query", &case("exact/deep-unify.pl"), "structures(20000, 3)"]);
    assert_eq!(run.out, "true\n");
}

#[test]
fn every_kind_of_constraint_survives_left_recursion_entries_and_cuts() {
    let constraints = [
        "dif(X, a)",
        "dif(f(X, c), f(a, c))",
        "freeze(X, X \\== a)",
        "when(ground(X), X \\= a)",
        "when(?=(X, a), X \\== a)",
        "when((nonvar(_) ; nonvar(X)), other(X))",
        "when(atom(X), other(X))",
        "differs(X)",
        "G = dif(X, a), call(G)",
    ];
    let sources = [
        "l(X) --> [w], { GOAL }. l(X) --> l(X), [and].",
        "l(X) --> m(X). l(X) --> l(X), [and]. w := m(X) :- GOAL.",
        "l(X) --> m(X). l(X) --> l(X), [and]. m(X) --> [w], !, { GOAL }.",
        "l(X) --> m(X), !, opt([and]). w := m(X) :- GOAL.",
        "l(X) --> { phrase(m(X), [w]) }, [w], opt([and]). m(X) --> [w], { GOAL }. m(X) --> m(X), [w].",
    ];
    for source in sources {
        for constraint in constraints {
            let rules = source.replace("GOAL", constraint);
            let grammar = format!("s --> l(X), [X].\n{rules}\nother(b). differs(X) :- dif(X, a).");
            let found = counts(&grammar, &["w a", "w b", "w and a", "w and b"]);
            assert_eq!(found, [0, 1, 0, 1], "{grammar}");
        }
    }
}

#[test]
fn a_constraint_goes_through_a_gap() {
    for constraint in ["dif(N, pl)", "freeze(N, N == sg)"] {
        let grammar = format!(
            "s --> marker, clause. clause --> trace(N), [saw], [N].
             marker, trace(N) --> [that], {{ {constraint} }}."
        );
        assert_eq!(counts(&grammar, &["that saw sg", "that saw pl"]), [1, 0], "{constraint}");
    }
}

#[test]
fn a_goal_in_a_daughter_knows_what_waits_in_its_mother() {
    for constraint in ["dif(X, 1)", "freeze(X, X > 1)"] {
        for first in ["{ memberchk(X, [1, 2, 3]) }", "{ member(X, [1, 2, 3]) }, !"] {
            let grammar = format!(
                "s(X) --> {{ {constraint} }}, n(X). s(X) --> s(X), [and]. n(X) --> [w], {first}."
            );
            assert_eq!(categories(&grammar, "w"), ["s(2)"], "{grammar}");
        }
    }
}

#[test]
fn a_woken_goal_binds_values_and_may_have_several_solutions() {
    let grammar = "s(Y) --> v(X, Y), [X].
        w := v(X, Y) :- freeze(X, next(X, Y)).
        next(a, 1). next(a, 2). next(b, 3).";
    assert_eq!(categories(grammar, "w a"), ["s(1)", "s(2)"]);
    assert_eq!(categories(grammar, "w b"), ["s(3)"]);
    assert_eq!(counts(grammar, &["w c"]), [0]);
    assert_eq!(
        run(grammar, "parse", &["w", "--start", "v(b, _)", "--format", "category"]).out,
        "v(b,3)\n"
    );
    assert_eq!(counts_with(grammar, &["--start", "v(c, _)"], &["w"]), [0]);
}

#[test]
fn a_tree_shows_what_a_woken_goal_binds_deep_inside_it() {
    let grammar = "s --> np(X), [X]. np(X) --> n(X, _).
        w := n(X, Y) :- freeze(X, atom_concat(X, s, Y)).";
    let tree = run(grammar, "parse", &["w cat"]).out;
    assert!(tree.contains("n(cat,cats)"), "{tree}");
}

#[test]
fn suspensions_are_woken_in_the_order_in_which_they_were_made() {
    let grammar = "s(Z) --> l(X, Z), [X]. l(X, Z) --> l(X, Z), [and].
        l(X, Z) --> [w], { freeze(X, atom_length(X, Y)), freeze(X, Z is Y + 1) }.";
    assert_eq!(categories(grammar, "w and four"), ["s(5)"]);
}

#[test]
fn constraints_decide_among_disjuncts() {
    let entries = "sheep := n{num: (sg | du | pl)}.";
    let readings =
        |rule: &str| counts_with(&format!("{rule} {entries}"), &["--expand"], &["sheep sheep"]);
    assert_eq!(readings("s --> n{num: A}, n{num: B}, { dif(A, B) }."), [6]);
    assert_eq!(readings("s --> { freeze(A, A \\== du) }, n{num: A}, n."), [6]);
    assert_eq!(readings("s --> { when(?=(A, B), A == B) }, n{num: A}, n{num: B}."), [3]);

    let packed =
        format!("s{{a: A, b: B}} --> n{{num: A}}, n{{num: B}}, {{ dif(A, B) }}. {entries}");
    assert_eq!(counts(&packed, &["sheep sheep"]), [1]);
    let all_differ = "s --> p(A), p(B), p(C), { dif(A, B), dif(B, C), dif(A, C) }.
        w := p(X) :- (X = a | X = b).";
    assert_eq!(counts(all_differ, &["w w w"]), [0]);
}

#[test]
fn categories_that_differ_in_what_waits_are_different() {
    let count = |one: &str, other: &str| {
        let grammar =
            format!("s(X, Y) --> [w], {{ {one} }}. s(X, Y) --> [w], {{ {other} }}. p(_).");
        counts(&grammar, &["w"])[0]
    };
    assert_eq!(count("dif(X, a)", "dif(X, b)"), 2);
    assert_eq!(count("dif(X, a)", "dif(Y, a)"), 2);
    assert_eq!(count("dif(X, Y)", "true"), 2);
    assert_eq!(count("freeze(X, p(1))", "freeze(X, p(2))"), 2);

    assert_eq!(count("dif(X, Y)", "dif(Y, X)"), 1);
    assert_eq!(count("dif(X, a), dif(X, b)", "dif(b, X), dif(X, a), dif(X, b)"), 1);
    assert_eq!(count("dif(f(X, c), f(a, c))", "dif(X, a)"), 1);
    assert_eq!(count("freeze(X, p(Y))", "when(nonvar(X), p(Y))"), 1);
    assert_eq!(count("dif(X, _), freeze(_, fail)", "true"), 1);
}

#[test]
fn ambiguity_stays_packed_under_constraints() {
    let grammar = "x(A) --> x(A), x(B), { dif(A, B), dif(A, z), freeze(A, true) }. x(_) --> [w].";
    assert_eq!(counts(grammar, &[&["w"; 16].join(" ")]), [9_694_845]);
}

#[test]
fn a_structure_can_be_excluded() {
    let run =
        Folder::with(&[]).run(&["parse", &case("exact/not-structure.dcg"), "walk", "--count"]);
    assert_eq!(run.out, "1\n");

    let values = [
        "{num: sg, per: 3}",
        "{num: sg, per: 3, gen: f}",
        "{num: sg, per: 1}",
        "{num: pl, per: 3}",
        "{num: sg}",
        "none",
        "({num: sg, per: 3} | {num: du, per: 3})",
    ];
    let accepted = |exclusion: &str, cut: &str| {
        let mut grammar =
            format!("s --> v{{agr: A}}, {cut} n{{agr: A}}. w := v{{agr: {exclusion}}}.");
        let mut sentences = Vec::new();
        for (index, value) in values.iter().enumerate() {
            grammar += &format!(" n{index} := n{{agr: {value}}}.");
            sentences.push(format!("w n{index}"));
        }
        let found = counts(&grammar, &sentences.iter().map(String::as_str).collect::<Vec<_>>());
        found.iter().map(|&count| if count > 0 { '+' } else { '-' }).collect::<String>()
    };
    for cut in ["", "!,"] {
        assert_eq!(accepted("not({num: sg, per: 3})", cut), "--+++++");
        assert_eq!(accepted("not({num: (sg | du), per: 3})", cut), "--++++-");
        assert_eq!(accepted("not(none | {per: 3})", cut), "--+-+--");
    }
    assert_eq!(accepted("not({num: sg, per: not(3)})", ""), "++-++++");
}

#[test]
fn an_excluded_structure_may_have_variables() {
    let shared = "s --> [N], v{agr: not({num: N})}. w := v{agr: {num: sg}}.";
    assert_eq!(counts(shared, &["sg w", "pl w"]), [0, 1]);
    let own = "s --> v{args: not({subj: X, obj: X})}. s --> [list], v{args: not({obj: [_|_]})}.
        same := v{args: {subj: A, obj: A}}. other := v{args: {subj: _, obj: [a]}}.";
    assert_eq!(counts(own, &["same", "other", "list same", "list other"]), [0, 1, 1, 0]);
}

#[test]
fn not_of_a_compound_stays_a_term() {
    assert_eq!(categories("s{sem: not(bark(fido))} --> [w].", "w"), ["s{sem: not(bark(fido))}"]);
}

#[test]
fn a_category_shows_what_waits_on_it() {
    let shown = |rule: &str| categories(&format!("{rule} p(_)."), "w").concat();
    assert_eq!(shown("s{f: X} --> [w], { dif(a, X) }."), "s{f: not(a)}");
    assert_eq!(shown("s(X, Y) --> [w], { dif(X, Y) }."), "s(_A,_B),{dif(_A,_B)}");
    assert_eq!(shown("s(X) --> [w], { freeze(X, p(X)) }."), "s(_A),{freeze(_A,p(_A))}");
    assert_eq!(shown("s{agr: not({num: sg, per: 3})} --> [w]."), "s{agr: not({num: sg, per: 3})}");
}

#[test]
fn copies_take_waiting_goals_along() {
    let program = ":- table t/1. t(X) :- dif(X, a). t(X) :- t(X), dif(X, a).
        :- table n/1. n(1). n(2).";
    for copy in [
        "dif(X, a), copy_term(X, Y)",
        "findall(X, freeze(X, X \\== a), [Y])",
        "t(Y)",
        "bagof(X, dif(X, a), [Y])",
    ] {
        assert_eq!(
            answers(program, &format!("\\+ ({copy}, Y = a), \\+ \\+ ({copy}, Y = b)")),
            "true\n"
        );
    }
    assert_eq!(answers(program, "dif(_X, a), copy_term_nat(_X, Y), Y = a"), "Y = a\n");
    assert_eq!(answers(program, "dif(_X, a), copy_term(_X, Y, G)"), "G = [dif(Y,a)]\n");
    // The first caller's constraint must not keep an answer out of the table.
    assert_eq!(answers(program, "dif(X, 1), n(X), findall(_Y, n(_Y), L)"), "X = 2, L = [1,2]\n");
}

#[test]
fn a_query_notes_the_goals_that_still_wait() {
    let query = |goal| {
        let run = run("w := v{case: not(nom)}.", "query", &[goal]);
        (run.out, run.err)
    };
    let note = |goals: &str| format!("note: still waiting: {goals}\n");
    assert_eq!(
        query("dif(X, a), freeze(Y, X = Y)"),
        ("true\n".into(), note("dif(X,a), freeze(Y,X=Y)"))
    );
    assert_eq!(query("phrase(v{case: C}, [w])"), ("true\n".into(), note("dif(C,nom)")));
    assert_eq!(query("X = f(_Y), dif(X, f(b))"), ("X = f(_A)\n".into(), note("dif(_A,b)")));
    assert_eq!(query("dif(X, a), X = b"), ("X = b\n".into(), String::new()));
}

#[test]
fn generation_respects_constraints() {
    let grammar = "s --> n(A), v(B), n(C), { dif(A, C), A = B }.
        it := n(sg). they := n(pl). hit := v(N) :- freeze(N, N == pl).";
    assert_eq!(run(grammar, "generate", &[]).out, "they hit it\n");
}

#[test]
fn why_names_the_constraint_that_fails() {
    let grammar = "s --> n{agr: A}, v{agr: A}. it := n{agr: {num: sg, per: 3}}.
        walk := v{agr: not({num: sg, per: 3})}.
        run := v{agr: {num: N}} :- dif(N, sg).
        go := v{agr: {num: N}} :- freeze(N, plural(N)).
        plural(pl).";
    let why = |sentence| run(grammar, "why", &[sentence]).out;
    for (sentence, expected) in [
        ("it walk", "not({num: sg, per: 3})"),
        ("it run", "not(sg)"),
        ("it go", "the goal `plural(sg)` fails"),
    ] {
        let text = why(sentence);
        assert!(text.contains(expected) && !text.contains('$'), "{text}");
    }
}

#[test]
fn a_goal_sees_a_pushback_symbol_as_the_rules_above_have_left_it() {
    let gap = "marker(N), trace(N) --> [that]. clause --> trace(N), { N == sg }, [sleeps].";
    let count = |rule: &str| counts(&format!("{rule} {gap}"), &["that sleeps"])[0];
    assert_eq!(count("s --> marker(sg), clause."), 1);
    assert_eq!(count("s --> marker(pl), clause."), 0);
    assert_eq!(count("s --> marker(N), { N = sg | N = pl }, clause."), 1);
}

#[test]
fn a_suite_can_expect_what_is_still_open() {
    let suite = "w ==> s{num: (sg | pl), case: not(gen)}\n";
    let grammar = "s{num: (sg | pl), case: not(gen)} --> [w].";
    let run =
        Folder::with(&[("g.dcg", grammar), ("g.suite", suite)]).run(&["test", "g.dcg", "g.suite"]);
    assert_eq!(run.status, 0, "{run:?}");
}

#[test]
fn a_woken_goal_is_not_taken_for_one_that_still_waits_in_a_daughter() {
    let grammar = "p(z, x) --> { freeze(B, next(B, C)) }, p(A, B), [b], { dif(A-C, x-x) }.
        p(_, B) --> q(C, C), { member(B, [x, y]) }.
        a := q(A, B) :- freeze(A, next(A, B)).
        next(x, x). next(x, y). next(y, z).";
    assert_eq!(categories(grammar, "a b"), ["p(z,x)"; 3]);
}
