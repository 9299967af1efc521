//! `kakari::suites`.

use std::io::{self, Cursor, Read};
use std::path::Path;

use kakari::suites::{ChangeKind, Coverage, Judge, JudgeOptions, Problem, Run, Suite, Verdict};
use kakari::{Files, Grammar};

const OWLS: &str = "s{num: N} --> np{num: N}, [slept].
owls := np{num: pl}.
it := np{num: sg}.";

fn owls() -> Grammar {
    Grammar::from_text("owls.dcg", OWLS).unwrap()
}

fn verdicts(grammar: &Grammar, cases: &str) -> Vec<Verdict> {
    let suite = Suite::from_text("owls.suite", cases).unwrap();
    let mut options = JudgeOptions::default();
    options.keep_best_parse = true;
    options.keep_used_rules = true;
    let mut judge = Judge::new(grammar, &suite, &options).unwrap();
    suite.cases().map(|case| judge.judge(&case)).collect()
}

fn run(grammar: &Grammar, cases: &str) -> Run {
    let mut run = Run::default();
    for verdict in verdicts(grammar, cases) {
        run.push(verdict.record());
    }
    run
}

/// A file system in which every path has the same text.
struct OneText(String);

impl Files for OneText {
    fn open(&self, _: &Path) -> io::Result<Box<dyn Read + Send>> {
        Ok(Box::new(Cursor::new(self.0.clone())))
    }

    fn size(&self, _: &Path) -> Option<u64> {
        Some(self.0.len() as u64)
    }
}

#[test]
fn a_verdict_says_what_is_wrong() {
    let verdicts = verdicts(&owls(), "owls slept\n* it slept\nit slept ==> s{num: pl}");
    assert!(verdicts[0].passed());

    assert!(matches!(verdicts[1].problems(), [Problem::WrongCount { .. }]));
    assert_eq!(verdicts[1].case().line(), 2);
    assert_eq!(verdicts[1].best_parse().unwrap().to_string(), "(s (np it) slept)");

    let [Problem::MissingValue { found, .. }] = verdicts[2].problems() else { panic!() };
    assert_eq!(found, &["s{num: sg}"]);
}

#[test]
fn a_named_variable_in_a_value_pairs_with_one_variable_or_structure() {
    let grammar = Grammar::from_text("g.dcg", "s{a: X, b: X, c: {d: 1}} --> [w].").unwrap();
    for (value, passes) in [
        ("s{a: V, b: V}", true),
        ("s{a: V, b: W}", false),
        ("s{a: V, c: V}", false),
        ("s{c: {W, d: 1}}", true),
        ("s{a: W, c: {W, d: 1}}", false),
        ("s{c: {d: V}}", false),
        ("s{c: {d: _}}", true),
        ("s{e: _}", false),
    ] {
        assert_eq!(verdicts(&grammar, &format!("w ==> {value}"))[0].passed(), passes, "{value}");
    }
}

#[test]
fn a_suite_can_name_its_start() {
    let suite = Suite::from_text("np.suite", ":- start(np).\nowls").unwrap();
    let grammar = suite.grammar_for(&owls()).unwrap();
    let mut judge = Judge::new(&grammar, &suite, &JudgeOptions::default()).unwrap();
    assert!(suite.cases().all(|case| judge.judge(&case).passed()));
}

#[test]
fn coverage_lists_what_no_case_uses() {
    let grammar = owls();
    let mut coverage = Coverage::new(&grammar);
    coverage.add(&verdicts(&grammar, "owls slept")[0]);

    assert_eq!((coverage.entries().used, coverage.entries().total), (1, 2));
    let unused = coverage.unused();
    assert_eq!((unused[0].line, unused[0].text.as_str()), (3, "it := np"));
}

#[test]
fn a_run_is_saved_read_back_and_compared() {
    let earlier = run(&owls(), "owls slept\nbats slept");
    let files = OneText(earlier.to_json_lines());
    assert!(Run::is_saved_in(&files, Path::new("run")));
    assert_eq!(Run::read(&files, Path::new("run")).unwrap(), earlier);

    let with_bats = Grammar::from_text("bats.dcg", &format!("{OWLS} bats := np.")).unwrap();
    let comparison = run(&with_bats, "bats slept\nowls slept\nit slept").since(&earlier);
    assert_eq!((comparison.added, comparison.removed), (1, 0));
    let [change] = &comparison.changes[..] else { panic!("{comparison:?}") };
    assert_eq!((change.kind, change.now.sentence.as_str()), (ChangeKind::Gained, "bats slept"));
}
