//! The grammars of the Grammar Matrix's regression tests, against the profiles that ACE made.

use std::fs;
use std::process::Command;

use crate::support::{Folder, Run, shared};

const GRAMMAR_COUNT: usize = 401;
const ITEM_COUNT: usize = 15_510;
/// A sample has one in so many of the grammars.
const SAMPLE_STEP: usize = 10;

/// A folder with the grammars, and the path of each in it, in alphabetical order.
fn unpacked() -> (Folder, Vec<String>) {
    let folder = Folder::with(&[]);
    let mut tar = Command::new("tar");
    tar.args(["-xJf", &shared("delphin/matrix.tar.xz")]).current_dir(folder.path());
    assert!(tar.status().unwrap().success());

    let entries = fs::read_dir(folder.path().join("matrix")).unwrap();
    let mut grammars: Vec<String> =
        entries.map(|entry| format!("matrix/{}", entry.unwrap().file_name().display())).collect();
    grammars.sort();
    assert_eq!(grammars.len(), GRAMMAR_COUNT);
    (folder, grammars)
}

/// The number of items, if all have passed.
fn passed(run: &Run) -> Option<usize> {
    run.out.strip_suffix(" passed, 0 failed\n")?.parse().ok().filter(|_| run.status == 0)
}

#[test]
#[ignore = "needs ../shared"]
fn every_count_and_every_mrs_is_that_of_the_profile() {
    let (folder, grammars) = unpacked();
    let mut item_count = 0;
    let mut failures = String::new();
    for grammar in grammars {
        let config = format!("{grammar}/ace/config.tdl");
        let run = folder.run(&["test", &config, &format!("{grammar}/gold")]);
        match passed(&run) {
            Some(count) => item_count += count,
            None => failures += &format!("{grammar}\n{}{}", run.out, run.err),
        }
    }
    assert!(failures.is_empty(), "{failures}");
    assert_eq!(item_count, ITEM_COUNT);
}

#[test]
#[ignore = "needs ../shared"]
fn a_sample_gives_the_same_after_convert() {
    let (folder, grammars) = unpacked();
    for grammar in grammars.iter().step_by(SAMPLE_STEP) {
        let converted = folder.run(&["convert", &format!("{grammar}/ace/config.tdl")]);
        assert_eq!(converted.status, 0, "{grammar}: {}", converted.err);
        fs::write(folder.path().join("converted.dcg"), converted.out).unwrap();

        let run = folder.run(&["test", "converted.dcg", &format!("{grammar}/gold")]);
        assert!(passed(&run).is_some(), "{grammar}\n{}{}", run.out, run.err);
    }
}

#[test]
#[ignore = "needs ../shared, and PyDelphin in python3"]
fn pydelphin_finds_a_sample_of_our_output_equal_to_the_profiles() {
    let (folder, grammars) = unpacked();
    let mut python = Command::new("python3");
    python.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/mrs/client.py"));
    python.arg(env!("CARGO_BIN_EXE_kakari")).args(grammars.iter().step_by(SAMPLE_STEP));
    let output = python.current_dir(folder.path()).output().unwrap();

    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{said}");
    let compared: usize = String::from_utf8(output.stdout).unwrap().trim().parse().unwrap();
    assert!(compared > 300, "only {compared} readings were compared");
}
