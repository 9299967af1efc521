//! Tests of the solver by itself, on programs without grammar rules.

mod random_programs;

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::{Answers, Host, Machine, Program, Stop, expand_goal};
use crate::semantics::Writer;
use crate::syntax::expand::{Expander, Slots};
use crate::syntax::{Dialect, Node, Statement, read_statements, read_term};
use crate::term::{Symbol, Term};
use crate::text::{FileId, Limits, Source, Sources};

/// Answers `digit/1` with 0 and 1.
struct Digits;

impl Host for Digits {
    fn call(&self, _: Symbol, _: &[Term], machine: &mut Machine) -> Result<Box<dyn Answers>, Stop> {
        let answers = [0, 1].map(|digit| machine.heap.store(&[Term::index(digit)]));
        Ok(Box::new(Vec::from(answers).into_iter()))
    }
}

/// A program in which `changing/1` and `fixed/1` are dynamic and `reach/2` is tabled.
fn load(text: &str) -> (Program, Sources) {
    let mut sources = Sources::default();
    let mut program = Program::new();
    let mut faults = Vec::new();
    let source = Arc::new(Source::new("g.dcg", text));
    let file = sources.add(source.clone());
    program.declare_foreign(Symbol::new("digit"), 1);
    program.declare_dynamic(Symbol::new("changing"), 1);
    program.declare_dynamic(Symbol::new("fixed"), 1);
    program.declare_tabled(Symbol::new("reach"), 2);
    read_statements(&source, file, &mut Dialect::default(), &mut faults, &mut |statement, _| {
        if let Statement::Clause { span, head, body } = statement {
            program.add_clause(head, body, span).unwrap();
        }
    });
    assert!(faults.is_empty(), "{}", faults[0]);
    (program, sources)
}

fn node(text: &str) -> Node {
    read_term(&Arc::new(Source::new("goal", text)), FileId(0), &Dialect::default()).unwrap()
}

/// What the goal writes, then the value of `X` in each solution, then any error.
fn run_within(limits: Limits, text: &str, goal: &str) -> String {
    let (program, sources) = load(text);
    let mut goal = node(goal);
    expand_goal(&mut Expander::default(), &mut goal);

    let mut machine = Machine::new(limits.clone());
    let mut slots = Slots::default();
    let patterns = [slots.pattern(&goal), slots.pattern(&node("X"))];
    let mut values = vec![Term::UNSET; slots.names.len()];
    let [goal, shown] = patterns.map(|pattern| pattern.build(&mut machine.heap, &mut values));

    let before = machine.heap.store(&[goal]);
    let mut lines = Vec::new();
    let result = machine.solve(&program, &Digits, goal, &mut |heap| {
        lines.push(Writer::new(program.operators()).write(heap, shown));
        ControlFlow::Continue(())
    });
    assert_eq!(machine.heap.store(&[goal]).size(), before.size(), "the bindings are undone");

    if let Err(stop) = result {
        lines.push(stop.diagnostic(&program, &sources, &limits).to_string());
    }
    machine.output + &lines.join(" | ")
}

fn run(text: &str, goal: &str) -> String {
    run_within(Limits::default(), text, goal)
}

#[test]
fn the_library_calls_only_what_it_defines() {
    /// What each grammar supplies to `phrase`.
    const SUPPLIED: [&str; 12] = [
        "$pushes_categories",
        "$nonterminal",
        "$recorded",
        "$prefers_codes",
        "$has_semantics",
        "$entry",
        "$has_chart",
        "$chart",
        "$descend",
        "$is_new",
        "$without_outputs",
        "$evaluate",
    ];
    for predicate in Program::new().compiled().predicates.iter() {
        let undefined = !predicate.is_defined();
        let is_supplied = SUPPLIED.contains(&predicate.functor.name().name());
        assert_eq!(undefined, is_supplied, "{:?}", predicate.functor);
    }
}

#[test]
fn control_and_the_database() {
    assert_eq!(run("", "append(X, _, [a, b])"), "[] | [a] | [a,b]");
    assert_eq!(run("p(X) :- ( member(X, [1, 2, 3]), X > 1, ! ; X = 0 ). p(9).", "p(X)"), "2");
    assert_eq!(run("", "catch((member(Y, [1, 2]), Y > 1, throw(at(Y))), X, true)"), "at(2)");
    assert_eq!(run("changing(1).", "changing(X), assertz(changing(2))"), "1");
    assert_eq!(
        run("", "setof(K-Vs, setof(V, member(K-V, [b-1, a-2, b-0]), Vs), X)"),
        "[a-[2],b-[0,1]]"
    );
    assert_eq!(run("", "digit(A), digit(B), A \\== B, X = A-B"), "0-1 | 1-0");
    assert_eq!(run("", "member(X, [1, 2]), ( X = 2 -> write(bye), halt ; true ) ; X = 3"), "bye1");
}

#[test]
fn a_definition_hides_the_librarys_from_the_user_alone() {
    let text = "member(mine, _). append(_, _, mine). p(X) :- member(X, [a]).";
    assert_eq!(
        run(text, "p(X) ; union([a], [b], X) ; bagof(Y, digit(Y), X)"),
        "mine | [a,b] | [0,1]"
    );
    let refusal = Program::new().add_clause(node("atom(a)"), None, node("a").span);
    assert_eq!(refusal.unwrap_err(), "atom/1 is built in and cannot be redefined");
}

#[test]
fn feature_structures_in_clauses() {
    let text = "agree(A, B) :- A.num = B.num.  word({num: (sg | pl), case: not(gen)}).";
    assert_eq!(run(text, "agree({num: sg}, X)"), "{num: sg}");
    assert_eq!(
        run(text, "word(W), member(C, [gen, nom]), W.case = C, X = W.num-C"),
        "sg-nom | pl-nom"
    );
    assert_eq!(run("", "findall(N, (member(W, [{n: 1}, {n: 2}]), N = W.n), X)"), "[1,2]");
    assert_eq!(
        run("", "S = {b: 1}, X = np(t){z: S, a: S, e: _{}}"),
        "np(t){a: {_A, b: 1}, e: _{}, z: _A}"
    );
    assert_eq!(run("", "S = _{}, assert(s(S, S)), s(A, X), A.k = 1"), "{k: 1}");
}

#[test]
fn subsumption_binds_nothing_and_heeds_waiting_goals() {
    let holds = |goal: &str| run("", &format!("( {goal} -> X = yes ; X = no )")) == "yes";
    assert!(holds("subsumes_term(f(A, b), f(a, b)), var(A)"));
    assert!(holds("subsumes_term({num: _}, {num: sg, per: 3})"));
    assert!(!holds("subsumes_term(f(a), f(_))"));
    assert!(!holds("subsumes_term(f(A, A), f(_, _))"));
    assert!(!holds("dif(A, a), subsumes_term(A, a)"));
}

#[test]
fn errors_name_their_place_and_cause() {
    let text = "colour(red).\na :- color(_).\nb :- colour(_, _).\nc(X) :- X > 1.\n\
                d :- sum_list([one], _).\ne :- atom_length(f(x), _).\nf :- open(a, read, _).";
    for (goal, message) in [
        ("a", "g.dcg:2:6: unknown predicate color/1 (did you mean colour/1?)"),
        (
            "b",
            "g.dcg:3:6: unknown predicate colour/2 (with another number of arguments there is colour/1)",
        ),
        ("c(_)", "g.dcg:4:9: >/2 needs a value where it found an unbound variable"),
        ("d", "g.dcg:5:6: one/0 is not a number or an arithmetic function"),
        ("e", "g.dcg:6:6: atom_length/2 expected a text but found f(x)"),
        (
            "f",
            "g.dcg:7:6: unknown predicate open/3 (a grammar cannot read input, open files or start programs)",
        ),
        ("throw(up(1))", "nothing caught the term up(1)"),
    ] {
        assert_eq!(run(text, goal), message);
    }
}

#[test]
fn limits_stop_every_kind_of_growth_and_cannot_be_caught() {
    let limits = Limits { inferences: 2_000_000, memory_mb: 4, ..Limits::default() };
    let text = "spin :- spin.  deep :- deep, spin.  twice(A) :- atom_concat(A, A, B), twice(B).
                dag(0, x) :- !.  dag(N, f(T, T)) :- M is N - 1, dag(M, T).";
    for (goal, limit) in [
        ("catch(spin, _, true)", "2000000 inferences"),
        ("catch(deep, _, true)", "4 MB"),
        ("twice(a)", "4 MB"),
        ("length(_, 1000000000000)", "4 MB"),
        ("_ is 7 ** (10 ** 12)", "4 MB"),
        ("findall(x, repeat, _)", "4 MB"),
        ("repeat, assert(changing(1)), fail", "4 MB"),
        ("dag(99, T), with_output_to(atom(_), write(T))", "4 MB"),
    ] {
        let result = run_within(limits.clone(), text, goal);
        assert!(result.contains(&format!("stopped at the limit of {limit}")), "{goal}: {result}");
    }
}

#[test]
fn a_deterministic_loop_runs_in_constant_memory() {
    let text = "down(0) :- !.  down(N) :- step(a), previous(N, M), down(M).
                step(a). step(b).  previous(N, M) :- M is N - 1.
                up(N) :- ( N < 400000 -> M is N + 1, up(M) ; true ).";
    let limits = Limits { memory_mb: 1, ..Limits::default() };
    assert_eq!(run_within(limits, text, "up(0), down(50000), X = done"), "done");
}

#[test]
fn deep_terms_need_no_native_stack() {
    let text = "nest(0, 0) :- !.  nest(N, T + 1) :- M is N - 1, nest(M, T).";
    let goal = "nest(100000, T), assert(changing(T)), changing(U), T == U, T =@= U, V is U,
                format(atom(A), '~q', [U]), atom_length(A, L), X = V-L";
    assert_eq!(run(text, goal), "100000-200001");
}

#[test]
fn effects_follow_the_call_graph() {
    let (program, _) = load(
        "noun(dog). fixed(a). entry(X) :- noun(X) ; fixed(X), X = a.  loop :- loop.  once_only :- !.
         learn(X) :- forall(noun(X), assert(changing(X))).  known(X) :- changing(X).
         shout(Xs) :- maplist([X]>>write(X), Xs).  spell(X, A) :- format(atom(A), '~w', [X]).",
    );
    let analysis = program.analyse();
    for (goal, logical, side_effects) in [
        ("entry(X), X = Y", true, false),
        ("loop", false, false),
        ("once_only", false, false),
        ("\\+ noun(X)", false, false),
        ("known(X)", false, false),
        ("spell(a, X)", false, false),
        ("learn(X)", false, true),
        ("shout([])", false, true),
        ("X is random(6)", false, true),
    ] {
        let effects = analysis.effects(&node(goal));
        assert_eq!((effects.logical, effects.side_effects), (logical, side_effects), "{goal}");
    }
}

#[test]
fn indexes_select_what_a_scan_would() {
    let mut random = fastrand::Rng::with_seed(1);
    let terms =
        ["a", "b", "1", "2.5", "\"a\"", "_", "[a|_]", "[b]", "[_]", "[]", "f(a)", "f(_)", "{n: 1}"];
    for _ in 0..60 {
        let count = random.usize(1..130);
        let mut pair = || [0, 1].map(|_| terms[random.usize(..terms.len())]).join(", ");
        let facts: Vec<String> =
            (0..count).map(|number| format!("p({}, {number})", pair())).collect();
        let text = facts.join(". ") + ".";
        let list = facts.join(", ");
        let call = format!("p({}, X)", pair());
        let scanned = run("", &format!("member({call}, [{list}])"));
        assert_eq!(run(&text, &call), scanned, "{text} {call}");
        assert_eq!(
            run("", &format!("maplist(assertz, [{list}]), {call}")),
            scanned,
            "{text} {call}"
        );
    }
}

#[test]
fn tabling_finds_the_transitive_closure() {
    let mut random = fastrand::Rng::with_seed(2);
    let bodies = ["reach(X, Y), edge(Y, Z)", "edge(X, Y), reach(Y, Z)", "reach(X, Y), reach(Y, Z)"];
    for round in 0..90 {
        let edges: Vec<[usize; 2]> =
            (0..9).map(|_| [random.usize(..7), random.usize(..7)]).collect();
        let mut text = format!("reach(X, Z) :- {}. reach(X, Z) :- edge(X, Z).", bodies[round % 3]);
        text.extend(edges.iter().map(|[from, to]| format!(" edge({from}, {to}).")));
        let mut closure: BTreeSet<[usize; 2]> = edges.iter().copied().collect();
        for _ in 0..7 {
            for [from, middle] in closure.clone() {
                closure.extend(
                    edges.iter().filter(|edge| edge[0] == middle).map(|edge| [from, edge[1]]),
                );
            }
        }
        let pairs: Vec<String> = closure.iter().map(|[from, to]| format!("{from}-{to}")).collect();
        let goal = "findall(A-B, (between(0, 6, A), reach(A, B)), L), msort(L, X)";
        assert_eq!(run(&text, goal), format!("[{}]", pairs.join(",")), "{text}");
    }
}
