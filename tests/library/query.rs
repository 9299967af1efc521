//! `kakari::query`.

use std::ops::ControlFlow;

use kakari::query::Solver;
use kakari::{Grammar, LoadOptions, ParseOptions};

const PROGRAM: &str = ":- dynamic seen/1. nat(0). nat(s(N)) :- nat(N).";

fn grammar() -> Grammar {
    Grammar::from_text("g.dcg", PROGRAM).unwrap()
}

fn solver() -> Solver {
    Solver::new(&grammar(), &ParseOptions::default())
}

fn lines(solver: &mut Solver, goal: &str) -> Vec<String> {
    solver.answers(goal).unwrap().iter().map(ToString::to_string).collect()
}

#[test]
fn each_answer_comes_once() {
    assert_eq!(lines(&mut solver(), "member(X, [1, 2, 1])"), ["X = 1", "X = 2"]);
    assert_eq!(lines(&mut solver(), "nat(0)"), ["true"]);
    assert!(lines(&mut solver(), "nat(a)").is_empty());
}

#[test]
fn an_answer_has_values_in_the_order_of_the_goal() {
    let answers = solver().answers("Y = {agr: X}, X = {num: pl}, _Z = 1").unwrap();
    let names: Vec<&str> = answers[0].bindings().map(|(name, _)| name).collect();
    assert_eq!(names, ["Y", "X"]);

    let outer = answers[0].get("Y").unwrap();
    assert_eq!(outer.at(&["agr", "num"]).unwrap().as_atom(), Some("pl"));
    assert!(outer.get("agr").unwrap().is_same(answers[0].get("X").unwrap()));
}

#[test]
fn the_caller_can_stop_an_endless_goal() {
    let mut last = String::new();
    let summary = solver().solve("nat(N)", &mut |answer| {
        last = answer.to_string();
        if last.contains("s(s(") { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert_eq!(summary.unwrap().answers, 3);
    assert_eq!(last, "N = s(s(0))");
}

#[test]
fn what_is_asserted_stays_with_its_solver() {
    let grammar = grammar();
    let mut first = Solver::new(&grammar, &ParseOptions::default());
    first.answers("assertz(seen(owl))").unwrap();
    assert_eq!(lines(&mut first, "seen(X)"), ["X = owl"]);

    let mut second = Solver::new(&grammar, &ParseOptions::default());
    assert!(lines(&mut second, "seen(X)").is_empty());
}

#[test]
fn what_a_goal_wrote_outlives_its_error() {
    let mut solver = solver();
    let error = solver.answers("write(hello), throw(oops)").unwrap_err();
    assert!(!error.is_limit());
    assert_eq!(solver.take_output(), "hello");
}

#[test]
fn an_answer_gives_the_goals_that_still_wait() {
    let answers = solver().answers("dif(X, a) ; X = b").unwrap();
    let [(text, goal)] = answers[0].waiting().collect::<Vec<_>>()[..] else { panic!() };
    assert_eq!(text, "dif(X,a)");
    let kakari::View::Compound { name: "dif", arguments } = goal.view() else { panic!("{goal}") };
    assert!(arguments[0].is_same(answers[0].get("X").unwrap()));
    assert_eq!(answers[1].waiting().len(), 0);
}

#[test]
fn a_grammar_that_keeps_going_has_its_errors_and_the_rest() {
    let text = "nat(0).  nat(1) :- 2.  s --> 3.  nat(4).";
    let mut options = LoadOptions::default();
    assert!(options.load_text("g.pl", text).grammar.is_none());

    options.keep_going = true;
    let loaded = options.load_text("g.pl", text);
    assert_eq!(loaded.diagnostics.iter().filter(|diagnostic| diagnostic.is_fatal()).count(), 2);
    let mut solver = Solver::new(&loaded.grammar.unwrap(), &ParseOptions::default());
    assert_eq!(lines(&mut solver, "nat(N)"), ["N = 0", "N = 4"]);
}

#[test]
fn a_goal_that_calls_into_another_module_has_a_warning() {
    let grammar = Grammar::from_text("g.pl", "words:secret(1).").unwrap();
    let mut solver = Solver::new(&grammar, &ParseOptions::default());
    assert_eq!(lines(&mut solver, "secret(X)"), ["X = 1"]);
    assert_eq!(solver.warnings()[0].message, "secret/1 is not imported into `user`");
    assert_eq!(lines(&mut solver, "words:secret(X)"), ["X = 1"]);
    assert!(solver.warnings().is_empty());
}
