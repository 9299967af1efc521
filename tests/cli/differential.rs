//! The same programs and goals in kakari and in SWI-Prolog.
//!
//! A program's lines that start with `?- ` are its goals, which run in order in one process.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::io::Write as _;
use std::process::Command;

use crate::support::Folder;

/// Each program takes a fraction of a second. This keeps one that loops from hanging the test.
const MAX_SECONDS: u32 = 10;

/// Whether SWI-Prolog is installed. If it is not, this says so, or fails where CI is set.
pub fn has_swipl(test: &str) -> bool {
    let found = Command::new("swipl").arg("--version").output().is_ok();
    if !found {
        let in_ci = std::env::var("CI").is_ok_and(|value| value == "true");
        assert!(!in_ci, "the differential tests need swipl (Debian's swi-prolog-nox)");
        // The test harness would swallow `eprintln!`.
        let note = format!("skipped {test}: SWI-Prolog (swipl) is not installed\n");
        std::io::stderr().write_all(note.as_bytes()).unwrap();
    }
    found
}

/// A goal that prints a heading, and then the values of `goal`'s variables in each solution.
fn reporter(goal: &str) -> String {
    let words = goal.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
    let names: BTreeSet<_> = words.filter(|word| word.starts_with(char::is_uppercase)).collect();
    let names = Vec::from_iter(names).join(", ");
    format!(
        "\\+ \\+ ( format('~N?-~n'),
                   catch(findall([{names}], ({goal}), All__), error(E__, _), All__ = [error(E__)]),
                   forall(member(A__, All__), ( numbervars(A__, 0, _), writeq(A__), nl )) )"
    )
}

/// How the solutions of a goal are compared.
#[derive(Clone, Copy, PartialEq)]
pub enum Comparison {
    /// Their order and their number count.
    Sequences,
    /// SWI-Prolog gives the answers of a table in no fixed order.
    Sets,
}

/// The lines that each goal printed.
fn sections(out: &str, comparison: Comparison) -> Vec<Vec<&str>> {
    let mut sections: Vec<Vec<&str>> =
        out.split("?-\n").skip(1).map(|part| part.lines().collect()).collect();
    for lines in sections.iter_mut().filter(|_| comparison == Comparison::Sets) {
        lines.sort_unstable();
        lines.dedup();
    }
    sections
}

/// Describes each goal whose answers differ. `preamble` is for SWI-Prolog alone.
pub fn differences(text: &str, preamble: &str, comparison: Comparison) -> String {
    let goals: Vec<&str> =
        text.lines().filter_map(|line| line.strip_prefix("?- ")?.strip_suffix('.')).collect();
    assert!(!goals.is_empty());
    let program: Vec<&str> =
        text.lines().map(|line| if line.starts_with("?- ") { "" } else { line }).collect();
    let (program, all) = (
        program.join("\n"),
        goals.iter().map(|goal| reporter(goal)).collect::<Vec<_>>().join(",\n"),
    );
    let folder = Folder::with(&[
        ("ours.pl", &program),
        ("theirs.pl", &format!("{preamble}{program}\n:- set_prolog_flag(double_quotes, string).")),
        (
            "goals.pl",
            &format!(
                ":- set_prolog_flag(occurs_check, true).\n:- call_with_time_limit({MAX_SECONDS}, ({all})), writeln('?-')."
            ),
        ),
    ]);
    let theirs =
        (Command::new("swipl").args(["-q", "-f", "none", "-g", "halt", "theirs.pl", "goals.pl"]))
            .current_dir(folder.path())
            .env("LC_ALL", "C.UTF-8")
            .output()
            .unwrap();
    let ours = folder.run(&[
        "query",
        "--max-seconds",
        &MAX_SECONDS.to_string(),
        "--max-memory",
        "200",
        "ours.pl",
        &format!("{all}, writeln('?-')"),
    ]);
    let (their_out, their_err) =
        (String::from_utf8_lossy(&theirs.stdout), String::from_utf8_lossy(&theirs.stderr));
    let (expected, found) = (sections(&their_out, comparison), sections(&ours.out, comparison));
    assert_eq!(expected.len(), goals.len() + 1, "SWI-Prolog did not finish:\n{their_err}\n{text}");
    let mut report = String::new();
    for (index, goal) in goals.iter().enumerate() {
        if index + 1 >= found.len() {
            return format!("{report}?- {goal}.\nkakari stopped:\n{}", ours.err);
        }
        if found[index] != expected[index] {
            let (expected, found) = (&expected[index], &found[index]);
            writeln!(report, "?- {goal}.\n  SWI-Prolog: {expected:?}\n  kakari:     {found:?}")
                .unwrap();
        }
    }
    report
}

/// Compares each program of a folder, and gives their number.
fn compare_folder(name: &str) -> usize {
    let folder = format!("{}/tests/cli/differential/{name}", env!("CARGO_MANIFEST_DIR"));
    let paths: BTreeSet<_> =
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    let mut report = String::new();
    for path in &paths {
        let text = std::fs::read_to_string(path).unwrap();
        let tables_rules = text.contains(":- table") && text.contains("-->");
        let comparison = if tables_rules { Comparison::Sets } else { Comparison::Sequences };
        let found = differences(&text, "", comparison);
        if !found.is_empty() {
            writeln!(report, "{}:\n{found}", path.display()).unwrap();
        }
    }
    assert!(report.is_empty(), "{report}");
    paths.len()
}

#[test]
fn built_ins_give_the_same_answers_in_the_same_order() {
    if has_swipl("the comparison of built-ins") {
        assert!(compare_folder("goals") > 0);
    }
}

#[test]
fn grammars_give_the_same_solutions_in_the_same_order() {
    if has_swipl("the comparison of grammars") {
        assert!(compare_folder("grammars") >= 30);
    }
}

#[test]
fn so_do_inputs_with_more_than_ten_thousand_solutions() {
    if has_swipl("the comparison of many solutions") {
        assert!(compare_folder("many") > 0);
    }
}
