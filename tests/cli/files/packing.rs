//! `--pack`: what it writes, and that it keeps every reading and its score.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::support::{Folder, shared};

/// The score of each reading, by its word and its category.
type Readings = BTreeMap<(String, String), f64>;

fn packed(name: &str, text: &str) -> String {
    let run = Folder::with(&[(name, text)]).run(&["convert", name, "--pack"]);
    assert_eq!((run.status, run.err.as_str()), (0, ""));
    run.out.trim_end().into()
}

/// Packs the rows of the word `w`, which are given with spaces between them.
fn packed_rows(header: &str, rows: &str) -> String {
    let rows: String = rows.split(' ').map(|row| format!("w,n,{row}\n")).collect();
    packed("t.csv", &format!("word,cat,{header}\n{rows}")).replace("\n   ", "")
}

/// The readings of some words. One that comes twice has the better score, and a feature without a
/// value says nothing.
fn readings(folder: &Folder, arguments: &[&str], words: &str) -> Readings {
    let arguments =
        [&["parse", "--input", "words", "--all", "--expand", "--format", "json"], arguments];
    let run = folder.pipe(&arguments.concat(), words);
    assert!(run.status < 2, "{}", run.err);

    let blank = regex::Regex::new(r"\w+: _(, |\b)").unwrap();
    let mut readings = Readings::new();
    for line in run.out.lines() {
        let answer: Value = serde_json::from_str(line).unwrap();
        for parse in answer["parses"].as_array().unwrap() {
            let category = blank.replace_all(parse["category"].as_str().unwrap(), "");
            let category = category.replace(", }", "}").replace("{}", "");
            let score = parse["log_weight"].as_f64().map_or(0.0, f64::exp);
            let best = readings.entry((answer["sentence"].to_string(), category)).or_insert(score);
            *best = best.max(score);
        }
    }
    readings
}

fn assert_same(found: &Readings, expected: &Readings) {
    let found_keys: BTreeSet<_> = found.keys().collect();
    let expected_keys: BTreeSet<_> = expected.keys().collect();
    assert_eq!(found_keys.symmetric_difference(&expected_keys).next(), None);
    for (reading, score) in expected {
        assert!((found[reading] - score).abs() <= 1e-9 * score, "{reading:?}: {}", found[reading]);
    }
}

#[test]
fn independent_features_get_disjunctions_of_their_own() {
    for (rows, entry) in [
        ("nom,pl acc,pl", "n{case: (nom | acc), num: pl} @ 2"),
        ("nom,pl nom,pl", "n{case: nom, num: pl}"),
        ("nom,sg acc,pl nom,pl acc,sg", "n{case: (nom | acc), num: (sg | pl)} @ 4"),
        ("nom|acc,sg nom|acc,pl", "n{case: (nom | acc), num: (sg | pl)} @ 2"),
        ("nom,sg ,sg", "n{case: (nom | _), num: sg} @ 2"),
    ] {
        assert_eq!(packed_rows("case,num", rows), format!("w := {entry}."));
    }
}

#[test]
fn features_that_depend_on_each_other_are_chosen_together() {
    assert_eq!(
        packed_rows("case,num,gen", "acc,sg,m dat,sg,m gen,pl,m"),
        "w := n{N, gen: m} @ 3 :- N = {case: (acc | dat), num: sg} @ 2 | N = {case: gen, num: pl}."
    );
    assert_eq!(
        packed_rows("agr.num,agr.per,tense", "sg,1,a pl,3,a sg,1,b pl,3,b"),
        "w := n{agr: ({num: sg, per: 1} | {num: pl, per: 3}), tense: (a | b)} @ 4."
    );
}

#[test]
fn weights_become_preferences() {
    assert_eq!(packed_rows("num,weight", "sg,0.1 pl,0.2"), "w := n{num: (sg | pl @ 2)} @ 0.3.");
    assert_eq!(
        packed_rows("a,b,weight", "x,p,2 x,q,3 y,p,4 y,q,6"),
        "w := n{a: (x | y @ 2), b: (p @ 2 | q @ 3)} @ 15."
    );
}

#[test]
fn other_statements_and_comments_stay_where_they_are() {
    let text = "% Nouns\nx := n{f: a}.\ny := n.\nx := n{f: b}.\nx := v.\n\n\
                x := n{N} :- N.f = c.\n_ := n{f: a}.\n_ := n{f: b}.\ns --> n.";
    let expected = text.replace("x := n{f: b}.\n", "").replacen("a}.", "(a | b)} @ 2.", 1);
    assert_eq!(packed("t.lex", text), expected);
}

#[test]
fn entries_are_packed_across_files_and_their_faults_are_still_reported() {
    let files = [("g.dcg", "s --> n.  x := n{f: a}."), ("t.csv", "word,cat,f\nx,n,b")];
    let run = Folder::with(&files).run(&["parse", "g.dcg", "--lexicon", "t.csv", "--pack", "x"]);
    assert!(run.out.contains("a | b"), "{}", run.out);

    for faulty in ["n{f: b} @ -1", "n{f: b, f: c}", "n{f: b @ 2}", "n{f: (b @ x | c)}"] {
        let folder = Folder::with(&[("t.lex", &format!("x := n{{f: a}}.  x := {faulty}."))]);
        let [plain, packed] = [&[][..], &["--pack"]]
            .map(|packing| folder.run(&[&["parse", "t.lex", "x", "--count"], packing].concat()));
        assert_eq!(packed.err, plain.err, "{faulty}");
    }
}

/// A table in which words have a few rows, or many, with much in common.
fn random_table(rng: &mut fastrand::Rng, word_count: usize) -> String {
    let cells: [&[&str]; 5] = [
        &["nom", "acc", "dat", "nom|acc", "acc @ 3|dat", ""],
        &["sg", "pl", "sg|pl", ""],
        &["1", "2", "not(1)"],
        &["[np]", "[]", "?x", "<\\x.dog(x)>", "[np{case: (a | b)}]"],
        &["", "2", "0.1", "0"],
    ];
    let mut table = String::from("word\tcat\tcase\tagr.num\tagr.per\tsub\tweight\n");
    for word in 0..word_count {
        let varieties = cells.map(|choices| rng.usize(1..=choices.len()).min(rng.usize(1..8)));
        for _ in 0..rng.choice([2, 3, 4, 6, 10, 24]).unwrap() {
            let row = cells.iter().zip(varieties).map(|(choices, most)| choices[rng.usize(..most)]);
            table += &format!("w{word}\tn\t{}\n", row.collect::<Vec<_>>().join("\t"));
        }
    }
    table
}

#[test]
fn random_tables_keep_their_readings_and_scores() {
    const WORDS: usize = 120;
    let table = random_table(&mut fastrand::Rng::with_seed(0), WORDS);
    let lexicon = packed("t.tsv", &table);
    assert_eq!(lexicon.matches(" := ").count(), WORDS);
    assert!(lexicon.matches(":-").count() > WORDS / 4, "too tame: {lexicon}");

    let folder = Folder::with(&[("t.tsv", &table), ("t.lex", &lexicon)]);
    let words: String = (0..WORDS).map(|word| format!("w{word}\n")).collect();
    let expected = readings(&folder, &["t.tsv"], &words);
    assert!(expected.len() > 4 * WORDS, "too tame: {}", expected.len());
    assert_same(&readings(&folder, &["t.tsv", "--pack"], &words), &expected);
    assert_same(&readings(&folder, &["t.lex"], &words), &expected);
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_icelandic_form_keeps_the_readings_of_its_rows() {
    let path = shared("lexicons/isl");
    let table = std::fs::read_to_string(&path).unwrap();
    let rows: BTreeSet<Vec<&str>> =
        table.lines().filter(|row| !row.is_empty()).map(|row| row.split('\t').collect()).collect();
    let folder = Folder::with(&[("isl.lex", &packed("isl", &table))]);

    for (tag, start) in [("N", "n"), ("V", "v"), ("V.PTCP", "'v.ptcp'"), ("V.CVB", "'v.cvb'")] {
        let own = || rows.iter().filter(|row| row[2].split(';').next() == Some(tag));
        let words: BTreeSet<String> = own().map(|row| format!("{}\n", row[1])).collect();
        let words: String = words.into_iter().collect();
        let expected = readings(&folder, &[&path, "--start", start], &words);
        assert_eq!(expected.len(), own().count());
        assert_same(&readings(&folder, &[&path, "--start", start, "--pack"], &words), &expected);
        assert_same(&readings(&folder, &["isl.lex", "--start", start], &words), &expected);
    }
}

#[test]
fn entries_with_many_disjunctions_are_not_multiplied_out() {
    let header: Vec<String> = (0..40).map(|index| format!("f{index}")).collect();
    let row = ["a|b"; 39].join(",");
    let entry = packed_rows(&header.join(","), &format!("{row},c {row},d"));
    assert_eq!(entry.matches("(a | b)").count(), 39, "{entry}");
    assert!(entry.ends_with("f39: (c | d)} @ 2."), "{entry}");
}
