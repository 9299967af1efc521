//! What shows and explains typed grammars: `why`, trees, `check` and the REPL.

use serde_json::{Value, json};

use crate::support::{Folder, Run};

const CONFIG: &str = r#"grammar-top := "top.tdl". orth-path := STEM. parsing-roots := root.
deleted-daughters := ARGS. label-path := LABEL-NAME. parse-node-labels := "labels.tdl".
list-type := list. cons-type := cons. null-type := null."#;

const LABELS: &str = r#"s-label := label & [ HEAD verb, SUBJ < >, LABEL-NAME "S" ]."#;

const TOP: &str = r#":begin :type.
string := *top*.
list := *top*.
cons := list & [ FIRST *top*, REST list ].
null := list.
case := *top*.
oblique := case.
direct := case.
acc := oblique & direct.
dat := oblique.
nom := direct.
state := *top*.
stem := state.
whole := state.
head := *top*.
noun := head & [ CASE case ].
verb := head.
sign := *top* & [ STEM list, STATE state, HEAD head, SUBJ list, COMPS list, ARGS list ].
label := sign & [ LABEL-NAME string ].
noun-stem := sign & [ STATE stem, HEAD noun, SUBJ < >, COMPS < > ].
finite := sign & [ STATE whole, HEAD verb, SUBJ < [ HEAD noun & [ CASE nom ] ] > ].
marked := sign & [ STATE whole, HEAD #h, SUBJ < >, COMPS < >, ARGS < [ STATE stem, HEAD #h ] > ].
agreeing := sign & [ HEAD.CASE #c, SUBJ < [ HEAD.CASE #c ] > ].
:end :type.
:begin :instance :status lex-entry.
owl := noun-stem & [ STEM < "owl" > ].
hoots := finite & [ STEM < "hoots" >, COMPS < > ].
sees := finite & [ STEM < "sees" >, COMPS < [ HEAD noun & [ CASE oblique ] ] > ].
:end :instance.
:begin :instance :status lex-rule.
nominative := %suffix (* us) marked & [ HEAD.CASE nom ].
accusative := %suffix (* um) marked & [ HEAD.CASE acc ].
dative := %suffix (* um) marked & [ HEAD.CASE dat ].
:end :instance.
:begin :instance :status rule.
subj-head := sign & [ STATE whole, HEAD #h, SUBJ < >, COMPS < >,
  ARGS < #s & [ STATE whole ], [ HEAD #h, SUBJ < #s >, COMPS < > ] > ].
head-comp := sign & [ STATE whole, HEAD #h, SUBJ #s, COMPS #rest,
  ARGS < [ HEAD #h, SUBJ #s, COMPS < #c . #rest > ], #c & [ STATE whole ] > ].
:end :instance.
:begin :instance.
root := sign & [ HEAD verb, SUBJ < >, COMPS < > ].
:end :instance.
"#;

fn with_top(top: &str) -> Folder {
    Folder::with(&[("config.tdl", CONFIG), ("top.tdl", top), ("labels.tdl", LABELS)])
}

fn run(command: &str, arguments: &[&str]) -> Run {
    with_top(TOP).run(&[&[command, "config.tdl"], arguments].concat())
}

fn repl(lines: &[&str]) -> Run {
    with_top(TOP).pipe(&["repl", "config.tdl"], lines.join("\n"))
}

fn first_finding(run: &Run) -> Value {
    let answer: Value = serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{run:?}"));
    answer["findings"][0].clone()
}

fn why(sentence: &str) -> Value {
    first_finding(&run("why", &[sentence, "--format", "json"]))
}

#[track_caller]
fn assert_has(text: &str, pieces: &[&str]) {
    for piece in pieces {
        assert!(text.contains(piece), "no {piece:?} in\n{text}");
    }
}

#[test]
fn why_names_the_path_both_types_and_the_rule() {
    let finding = why("owlus sees owlus");
    assert_eq!(
        finding["message"],
        "`sees` and `owlus` disagree in `head.case`: `oblique` against `nom`, in the rule `head-comp`"
    );
    assert_eq!(finding["words"], json!([2, 3]));
    assert_eq!(finding["rule_name"], "head-comp");
    assert_eq!(finding["daughter"], 2);
}

#[test]
fn why_points_at_the_lexical_rule_and_at_the_type_that_give_the_values() {
    let run = run("why", &["owlum hoots"]);
    assert_has(&run.out, &["by the lexical rule `", "`hoots` has `case: nom` by this type"]);
    for internal in ["+accusative", "+dative", "$name", "sign("] {
        assert!(!run.out.contains(internal), "{}", run.out);
    }
}

#[test]
fn why_tells_of_a_missing_affix_and_of_a_root_that_does_not_fit() {
    let missing = why("owl hoots");
    assert_eq!(
        missing["message"],
        "`owl` has `stem`, but the rule `subj-head` needs `whole` at `state`"
    );
    let unfit = why("sees owlum");
    assert_eq!(unfit["message"], "`sees` has `cons`, but the root `root` needs `null` at `subj`");
}

#[test]
fn why_names_the_rules_inside_a_word_that_clash() {
    let message = why("owlusus hoots")["message"].to_string();
    assert_has(&message, &["in `owlusus`, the lexical rule `nominative` gives `whole`"]);
}

#[test]
fn why_falls_back_on_whole_words_and_the_names_of_their_rules() {
    let finding = why("hoots hoots owlus owlus owlus");
    assert_eq!(finding["kind"], "fragments");
    assert_eq!(finding["fragments"][4], json!({"category": "nominative", "words": [5]}));
    assert_eq!(why("owlus hoots dative")["suggestion"], Value::Null);
}

#[test]
fn why_tells_parses_apart_by_the_names_of_rules() {
    let run = run("why", &["owlus sees owlum"]);
    assert_has(
        &run.out,
        &["2 parses", "`owlum` is a phrase in 2 ways", "the lexical rule `dative`"],
    );
}

#[test]
fn why_respects_subtypes_in_ordinary_rules() {
    let grammar = ":- type(case). :- type([nom, oblique] < case). :- type([acc, dat] < oblique).
        s --> np{case: nom}, v{num: sg}, np{case: oblique}.
        she := np{case: nom}.  him := np{case: acc}.  sees := v{num: sg}.  see := v{num: pl}.";
    let folder = Folder::with(&[("g.dcg", grammar)]);
    let why =
        |sentence| first_finding(&folder.run(&["why", "g.dcg", sentence, "--format", "json"]));
    assert_eq!(
        why("she sees she")["message"],
        "`she` has `case: nom`, but a rule for `s` needs `oblique`"
    );
    assert_eq!(why("she see him")["relaxed"], 1);
}

#[test]
fn a_drawing_shows_labels_and_names_and_no_structures() {
    for format in ["tree", "svg", "dot", "latex"] {
        let run = run("parse", &["owlus hoots", "--format", format]);
        assert_has(&run.out, &["S subj-head", "nominative"]);
        assert!(!run.out.contains("comps"), "{}", run.out);
    }
}

#[test]
fn the_whole_structures_are_in_the_matrices_the_web_page_and_json() {
    for format in ["avm", "html"] {
        assert_has(&run("parse", &["owlus hoots", "--format", format]).out, &["comps", "nom"]);
    }
    let answer: Value =
        serde_json::from_str(&run("parse", &["owlus hoots", "--format", "json"]).out).unwrap();
    let root = &answer["parses"][0]["tree"];
    assert_eq!([&root["label"], &root["rule"]], ["S", "subj-head"]);
    assert_has(root["category"].as_str().unwrap(), &["head: verb,", "stem: list,"]);
}

#[test]
fn check_counts_each_kind_and_finds_a_copied_entry() {
    assert_eq!(
        run("check", &[]).out,
        "22 types, 2 rules, 3 lexical rules, 3 entries: no warnings\n"
    );
    let top = TOP.replace("hoots :=", "copy := noun-stem & [ STEM < \"owl\" > ].\nhoots :=");
    assert_has(
        &with_top(&top).run(&["check", "config.tdl"]).err,
        &["`owl` and `copy` are the same"],
    );
}

#[test]
fn generation_is_refused() {
    assert_has(&run("generate", &[]).err, &["cannot be generated from a grammar of signs"]);
}

#[test]
fn the_chart_the_trace_and_the_lexicon_go_by_names() {
    let run = repl(&[":chart owlus hoots", ":trace owlus", ":lex owlus"]);
    assert_has(
        &run.out,
        &["subj-head*", "nominative --> sign, • [+nominative]", "owl := noun-stem"],
    );
    assert!(!run.out.contains("sign("), "{}", run.out);
}

#[test]
fn a_type_is_shown_with_its_relatives_and_its_sharing() {
    let run = repl(&[":type Oblique", ":type agreeing", ":type obliqe"]);
    assert_has(&run.out, &["top.tdl:7", "parents   case", "acc", "dat", "case #1 case"]);
    assert_has(&run.err, &["there is no type `obliqe`", "did you mean `oblique`?"]);
}

#[test]
fn the_hierarchy_is_drawn_around_a_type() {
    let run = repl(&[":types acc"]);
    let expected =
        "case\n├─ oblique\n│  └─ acc (also below direct)\n└─ direct\n   └─ acc (see above)\n";
    assert_eq!(run.out, expected);
    let run = repl(&[":set format dot", ":types acc"]);
    assert_eq!(run.out.matches(" -> ").count(), 4, "{}", run.out);
}

#[test]
fn a_grammar_without_types_says_so() {
    assert_has(&Folder::with(&[]).pipe(&["repl"], ":types").err, &["the grammar has no types"]);
}
