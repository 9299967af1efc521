//! `kakari train preferences`, and the files that it writes.

use std::fs;

use crate::support::{Folder, Run, example};

const GRAMMAR: &str = "s{num: N} --> opt(det{num: N}), n{num: N}.
:- include('words.lex').
";
const WORDS: &str = "this := det{num: sg}.
these := det{num: pl}.
Word := n{num: (sg | pl)} :- member(Word, [sheep, fish, deer]).
";
const CORPUS: &str = "these sheep\nthese sheep\nthis sheep\nthese sheep\nthis fish\n";
const TRAIN: [&str; 7] =
    ["train", "preferences", "corpus.txt", "--grammar", "g.dcg", "-o", "p.prefs"];

fn trained(grammar: &str, words: &str, corpus: &str) -> Folder {
    let folder = Folder::with(&[("g.dcg", grammar), ("words.lex", words), ("corpus.txt", corpus)]);
    let run = folder.run(&TRAIN);
    assert_eq!((run.status, run.err.as_str()), (0, ""));
    folder
}

fn read(folder: &Folder) -> String {
    fs::read_to_string(folder.path().join("p.prefs")).unwrap()
}

fn write(folder: &Folder, name: &str, text: &str) {
    fs::write(folder.path().join(name), text).unwrap();
}

fn readings(folder: &Folder, sentence: &str) -> Run {
    let options = ["--preferences", "p.prefs", "--expand", "--all", "--format", "category"];
    folder.run(&[&["parse", "g.dcg", sentence], &options[..]].concat())
}

/// The readings in order, where the preferences apply without a warning.
fn order(folder: &Folder, sentence: &str) -> String {
    let run = readings(folder, sentence);
    assert_eq!(run.err, "", "{}", read(folder));
    run.out.lines().collect::<Vec<_>>().join(" ")
}

#[test]
fn each_word_of_a_template_gets_its_own_smoothed_counts() {
    let folder = trained(GRAMMAR, WORDS, CORPUS);
    let text = read(&folder);
    assert!(text.starts_with("% kakari preferences model, format 1\n"));
    let sheep = ":- preferences((sheep := n),\n    ( n{num: sg} @ 1.5\n    | n{num: pl} @ 3.5 )).";
    assert!(text.contains(sheep) && !text.contains("deer"), "{text}");
    assert_eq!(order(&folder, "sheep"), "s{num: pl} s{num: sg}");
    assert_eq!(order(&folder, "fish"), "s{num: sg} s{num: pl}");
    assert_eq!(order(&folder, "deer"), "s{num: sg} s{num: pl}");
}

#[test]
fn an_ambiguous_sentence_is_shared_out_without_listing_its_readings() {
    let features: Vec<String> = (0..30).map(|at| format!("f{at}: (a @ 3 | b @ 1)")).collect();
    let words = format!("x := w{{{}}}.", features.join(", "));
    let folder = trained("s --> plus(w). :- include('words.lex').", &words, &"x ".repeat(20));
    // Nothing decides them, so 20 uses and the imagined one go nearly as 3 to 1.
    assert!(
        read(&folder).contains("( w{f29: a} @ 15.698\n    | w{f29: b} @ 5.30"),
        "{}",
        read(&folder)
    );
}

#[test]
fn parses_share_a_sentence_by_their_weights() {
    let grammar = "s(1) --> n{num: sg} @ 3.  s(2) --> n{num: pl}.  :- include('words.lex').";
    let folder = trained(grammar, WORDS, "sheep\n");
    folder.run(&[&TRAIN[..], &["--rounds", "1"]].concat());
    assert!(
        read(&folder).contains("n{num: sg} @ 1.25\n    | n{num: pl} @ 0.75"),
        "{}",
        read(&folder)
    );
}

#[test]
fn rules_nested_disjunctions_homographs_and_unknown_words_are_learned_too() {
    let grammar = "s{k: K} --> n{k: K}, opt(mark{k: K}).
        s{k: K} --> [rule], opt(mark{k: K}), { K = {v: (a | b)} }.
        :- include('words.lex').";
    let words = "Word := mark{k: {v: Word}} :- member(Word, [a, b, c]).
        nested := n{k: ({v: a, w: 1} | {v: (b | c), w: 2})}.
        bank := n{k: {v: (a | b), w: 1}} @ 2.
        bank := n{k: {v: (a | b), w: 2}}.
        one := mark{k: {v: a, w: 1}}.  two := mark{k: {v: b, w: 2}}.
        ['O\\'Hare', 2] := n{k: {v: (not(b) | b)}}.
        _ := n{k: {v: (a | b)}}.";
    let corpus = "rule b\nnested c\nbank one\nbank two\nwug b\n";
    let folder = trained(grammar, words, corpus);
    assert_eq!(order(&folder, "rule"), "s{k: {v: b}} s{k: {v: a}}");
    assert_eq!(order(&folder, "blick"), "s{k: {v: b}} s{k: {v: a}}");
    assert!(order(&folder, "nested").starts_with("s{k: {v: c, w: 2}}"));
    assert!(order(&folder, "bank").starts_with("s{k: {v: a, w: 1}} s{k: {v: b, w: 2}}"));
    write(&folder, "corpus.txt", "O'Hare 2 b\n");
    assert_eq!(folder.run(&[&TRAIN[..], &["--input", "words"]].concat()).status, 0);
    assert!(read(&folder).contains("n{k: {v: not(b)}} @ 0.5"), "{}", read(&folder));
    assert_eq!(order(&folder, "rule"), "s{k: {v: a}} s{k: {v: b}}");
}

#[test]
fn the_file_outlives_edits_and_a_change_of_notation() {
    let folder = trained(GRAMMAR, WORDS, CORPUS);
    let edited = "goat := n{num: sg}.\nfish := n{X, per: 3} :- (X.num = pl | X.num = sg).\n";
    write(&folder, "words.lex", &format!("{edited}:- include('more.csv').\nthe := det.\n"));
    write(&folder, "more.csv", "word,category,num\nsheep,n,du|sg|pl\n");
    assert_eq!(order(&folder, "fish"), "s{num: sg} s{num: pl}");
    // The new disjunct keeps its third, and the others share the rest as 7 to 3.
    assert_eq!(order(&folder, "sheep"), "s{num: pl} s{num: du} s{num: sg}");
}

#[test]
fn what_is_no_longer_there_gets_a_warning() {
    let folder = trained(GRAMMAR, WORDS, CORPUS);
    write(&folder, "words.lex", "sheep := n{num: (du | pl)}.\nthe := det.\n");
    let run = readings(&folder, "sheep");
    assert_eq!(run.status, 0);
    for part in ["no entry `fish := n`", "`sheep := n` has no such disjunct", "p.prefs:"] {
        assert!(run.err.contains(part), "{}", run.err);
    }
}

#[test]
fn an_include_applies_the_file_and_checks_its_format() {
    let folder = trained(GRAMMAR, WORDS, CORPUS);
    write(&folder, "g.dcg", &format!(":- include('p.prefs').\n{GRAMMAR}"));
    let best = || folder.run(&["parse", "g.dcg", "sheep", "--expand", "--format", "category"]);
    assert_eq!(best().out, "s{num: pl}\n");
    write(&folder, "p.prefs", &read(&folder).replace("format 1", "format 2"));
    assert!(best().status == 2 && best().err.contains("format 2"));
}

#[test]
fn bad_input_is_reported_and_loses_nothing() {
    let folder = trained(GRAMMAR, WORDS, CORPUS);
    write(&folder, "corpus.txt", "this sheep\n\nsheep this\n");
    let run = folder.run(&TRAIN);
    assert!(run.status == 0 && run.err.contains("1 of 2 sentences"), "{}", run.err);
    let before = read(&folder);
    write(&folder, "corpus.txt", "sheep this\n");
    assert_eq!((folder.run(&TRAIN).status, read(&folder)), (2, before));
    let run = folder.run(&[&TRAIN[..6], &["words.lex"]].concat());
    assert!(run.status == 2 && run.err.contains("would overwrite"), "{}", run.err);
}

#[test]
fn what_is_learned_for_the_japanese_example_reads_back() {
    let (grammar, folder) = (example("japanese-verbs.dcg"), Folder::with(&[]));
    let corpus = example("japanese-verbs.txt");
    let train =
        ["train", "preferences", &corpus, "--grammar", &grammar, "-o", "p", "--rounds", "1"];
    assert_eq!(folder.run(&train).err, "");
    let options = ["--preferences", "p", "--expand", "--format", "category"];
    let run = folder.run(&[&["parse", &grammar, "用紙を送ってください"], &options[..]].concat());
    assert_eq!(
        (run.out.as_str(), run.err.as_str()),
        ("s{sem: [send,requested,hearer,acc:form]}\n", "")
    );
}

#[test]
fn a_sentence_is_shared_out_by_the_weights_of_the_rules_that_read_it() {
    let words = "sheep := n{num: (sg | pl)}.";
    for rules in [
        "s --> n{num: sg} @ 0.1 | n{num: pl} @ 0.9.",
        "s --> \\+ [no], (n{num: sg} @ 0.1 | n{num: pl} @ 0.9).",
    ] {
        let folder = trained(&format!("{rules}\n:- include('words.lex')."), words, "sheep\n");
        let file = read(&folder);
        assert!(file.contains("n{num: sg} @ 0.5") && file.contains("n{num: pl} @ 1.4"), "{file}");
    }
}

#[test]
fn a_rule_in_prologs_order_is_trained_as_one_on_the_chart() {
    let file =
        |cut| read(&trained(&format!("s --> a{{f: q}}{cut}. a{{f: (p | q)}} --> [x]."), "", "x\n"));
    assert!(file("").contains("a{f: q} @ 1.5"));
    assert_eq!(file(", !"), file(""));
}
