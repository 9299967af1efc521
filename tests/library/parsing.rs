//! The library, as a program uses it.

use kakari::{Error, Grammar, Parser};

/// Whether "x" has a first parse, found on a thread with a quarter of the usual stack.
fn parse_on_small_stack(text: &str) -> Result<bool, Error> {
    let grammar = Grammar::from_text("g.dcg", text)?;
    let parse = || Ok(Parser::new(&grammar)?.parse("x")?.next().transpose()?.is_some());
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(512 << 10).spawn_scoped(scope, parse);
        thread.unwrap().join().unwrap()
    })
}

#[test]
fn parses_inside_parses_stop_at_their_limit_on_a_small_stack() {
    let error = parse_on_small_stack("s --> [W], { phrase(s, [W]) }.").unwrap_err();
    assert!(error.is_limit() && error.to_string().contains("inside one another"), "{error}");
}

#[test]
fn a_goal_may_decide_many_disjunctions_on_a_small_stack() {
    let features: Vec<String> = (0..2100).map(|at| format!("f{at}: (a | b)")).collect();
    let grammar = |goal, count| {
        format!("s --> w{{head: H}}, {goal}. x := w{{head: {{{}}}}}.", features[..count].join(", "))
    };
    assert!(parse_on_small_stack(&grammar("&{ H \\== none }", 1500)).unwrap());
    assert!(parse_on_small_stack(&grammar("{ H \\== none }", 2100)).unwrap_err().is_limit());
}
