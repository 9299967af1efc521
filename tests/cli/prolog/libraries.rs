//! The built-ins and libraries that grammar programs use.
//!
//! Those that SWI-Prolog has too are compared with it in `differential/goals/`.

use crate::support::{Folder, Run, case};

fn query(program: &str, goal: &str) -> Run {
    Folder::with(&[("program.pl", program)]).run(&["query", "program.pl", goal])
}

#[test]
fn a_program_can_time_itself() {
    let run = Folder::with(&[]).run(&["query", &case("prolog/builtins.pl"), "timed(X)"]);
    assert_eq!(run.out, "X = 3\n");
}

#[test]
fn unicode_blanks_are_written_as_escapes_that_read_back() {
    let goal = "atom_codes(A, [0x3000, 0x20, 0xA0]), atom_string(A, S), \
                term_to_atom(A, _Text), term_to_atom(_Read, _Text), _Read == A";
    assert_eq!(query("", goal).out, "A = '\\x3000\\ \\xA0\\', S = \"\\x3000\\ \\xA0\\\"\n");
}

#[test]
fn scryers_nonterminals_read_any_items() {
    let program = "
        between_marks(Inside) --> ..., [<], seq(Inside), [>], ... .
        joined(Lists) --> seqq(Lists).
        greeting(Name) --> format_('hi ~w', [Name]).";
    let answers = |goal| query(program, goal).out;
    assert_eq!(answers("phrase(between_marks(I), [a, <, b, >, c, >])"), "I = [b]\nI = [b,>,c]\n");
    assert_eq!(answers("phrase(joined([[a], [b, c]]), L)"), "L = [a,b,c]\n");
    assert_eq!(answers("phrase(greeting(al), L)"), "L = [h,i,' ',a,l]\n");
}

#[test]
fn closures_and_reified_conditions_of_other_libraries() {
    let answers = |goal| query("", goal).out;
    assert_eq!(answers("maplist(\\_X^_Y^(_Y is _X + 1), [1, 2], L)"), "L = [2,3]\n");
    assert_eq!(answers("maplist('+\\\\'(Y, _X^(_X = Y)), [a, Z])"), "Y = a, Z = a\n");
    assert_eq!(answers("tfilter(=(a), [a, b, a], L)"), "L = [a,a]\n");
    assert_eq!(answers("if_(X = a, R = same, R = other), X = b"), "X = b, R = other\n");
    assert_eq!(answers("memberd_t(b, [a, b], T)"), "T = true\n");
    assert_eq!(
        answers("text_concat(X, cd, abcd), text_concat(\"a\", b, Y)"),
        "X = ab, Y = \"ab\"\n"
    );
}

#[test]
fn a_program_keeps_its_own_predicate_of_a_librarys_name() {
    let program = "option(a, b). limit(speed, 50). go(X) :- assertz(distinct(1)), distinct(X).";
    assert_eq!(
        query(program, "option(a, A), limit(speed, B), go(C)").out,
        "A = b, B = 50, C = 1\n"
    );
}

#[test]
fn a_missing_predicate_names_what_it_needs() {
    for (goal, reason) in [
        ("label([_])", "it needs library(clpfd)"),
        ("put_attr(_, m, 1)", "it needs attributed variables"),
        ("get0(_)", "cannot read input"),
        ("open(notes, read, _)", "cannot read input, open files"),
    ] {
        let run = query("", goal);
        assert!(run.err.contains(reason), "{goal}: {}", run.err);
        assert_eq!(run.status, 2);
    }
}

#[test]
fn records_are_kept_apart_from_the_rules() {
    let goal = "recordz(k, v), phrase(s, [a]), findall(K-V, recorded(K, V), All)";
    let run = Folder::with(&[("g.pl", "s --> [a].")]).run(&["query", "g.pl", goal]);
    assert!(run.out.contains("All = [k-v]"), "{}{}", run.out, run.err);
}
