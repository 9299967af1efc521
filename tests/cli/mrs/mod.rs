//! MRSs, derivations and profiles, on the small TDL grammar in `owls`.

mod matrix;

use std::fs;

use crate::support::{Folder, Run};

const OWLS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/mrs/owls");

const OWLS_HOOT: &str = "[ LTOP: h0 INDEX: e2 [ e TENSE: pres ] RELS: < \
    [ \"udef_q\"<-1:-1> LBL: h3 ARG0: x4 [ x PERS: 3 NUM: pl ] RSTR: h5 BODY: h6 ] \
    [ \"_owl_n\"<-1:-1> LBL: h7 ARG0: x4 ] [ \"_hoot_v\"<-1:-1> LBL: h1 ARG0: e2 ARG1: x4 ] > \
    HCONS: < h0 qeq h1 h5 qeq h7 > ]";

const RELATIONS: &str = "item:\n  i-id :integer :key\n  i-input :string\n  i-wf :integer\n
parse:\n  parse-id :integer :key\n  i-id :integer :key\n  readings :integer\n
result:\n  parse-id :integer :key\n  mrs :string\n";

/// A copy of the grammar, in whose files each first text is replaced by the second.
fn owls_with(changes: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(&[]);
    for entry in fs::read_dir(OWLS).unwrap() {
        let entry = entry.unwrap();
        let mut text = fs::read_to_string(entry.path()).unwrap();
        for (old, new) in changes {
            text = text.replace(old, new);
        }
        fs::write(folder.path().join(entry.file_name()), text).unwrap();
    }
    folder
}

fn parse(folder: &Folder, format: &str, sentences: &str) -> Run {
    folder.pipe(&["parse", "config.tdl", "--all", "--format", format], sentences)
}

/// Runs a profile of one item, which has this many readings and these results.
fn test_item(sentence: &str, readings: usize, results: &[&str]) -> Run {
    let folder = owls_with(&[]);
    let gold = folder.path().join("gold");
    let results: Vec<String> = results.iter().map(|mrs| format!("7@{mrs}\n")).collect();
    fs::create_dir(&gold).unwrap();
    fs::write(gold.join("relations"), RELATIONS).unwrap();
    fs::write(gold.join("item"), format!("1@{sentence}@1\n")).unwrap();
    fs::write(gold.join("parse"), format!("7@1@{readings}\n")).unwrap();
    fs::write(gold.join("result"), results.concat()).unwrap();
    folder.run(&["test", "config.tdl", "gold"])
}

#[test]
fn each_parse_has_a_line_and_so_has_a_sentence_with_none() {
    let run = parse(&owls_with(&[]), "mrs", "owls hoot\nowl hoot\nowls fly\n");
    let lines: Vec<&str> = run.out.lines().collect();
    assert_eq!((lines.len(), &lines[..2]), (4, &[OWLS_HOOT, "()"][..]), "{run:?}");
    assert!(run.out.contains("_fly_v_1") && run.out.contains("_fly_v_flee"));
}

#[test]
fn constants_types_as_predicates_and_individual_constraints_are_read_out() {
    let expected = "[ LTOP: h0 INDEX: e2 [ e TENSE: untensed ] RELS: < \
        [ named<-1:-1> LBL: h3 ARG0: x4 [ x PERS: 3 NUM: sg ] CARG: \"Hedwig \\\"H\\\"\" ] \
        [ \"_screech_v\"<-1:-1> LBL: h1 ARG0: e2 ARG1: x4 ] > \
        HCONS: < h0 qeq h1 > ICONS: < e2 focus x4 > ]\n";
    assert_eq!(parse(&owls_with(&[]), "mrs", "hedwig screech").out, expected);
}

#[test]
fn the_settings_and_the_mapping_decide_what_is_shown() {
    for (old, new, shown) in [
        ("invent-ltop := yes", "invent-ltop := no", "LBL: h0 ARG0: e1 ARG1: x3 ] > HCONS: < >"),
        ("enable-icons := yes.", "", "HCONS: < h0 qeq h1 > ]"),
        ("mrs-deleted-roles := NOTE.", "", "NOTE: u5"),
        ("variable-property-mapping := \"semi.vpm\".", "", "ref-ind4 [ ref-ind PNG.PN: 3sg ]"),
        ("3sg <> 3 sg", "", "x4 [ x PERS: 3 ]"),
        ("3sg <> 3 sg", "3rd == 1 pl", "x4 [ x PERS: 3 ]"),
        ("3sg <> 3 sg", "3sg << 3 sg", "x4 [ x PERS: 3 ]"),
        ("3sg <> 3 sg", "3RD => a b\n * <> * ! ; as it is", "x4 [ x PERS: 3sg ]"),
        ("untensed << [e]", "[ref-ind] >> no", "x4 [ x PERS: 3 NUM: sg TENSE: no ]"),
    ] {
        let run = parse(&owls_with(&[(old, new)]), "mrs", "hedwig screech");
        assert!(run.out.contains(shown), "{old} to {new}: {run:?}");
    }
}

#[test]
fn what_keeps_an_mrs_from_being_read_is_an_error() {
    for (old, new, said) in [
        ("3sg <> 3 sg", "3sg <> 3", "a rule here has 1 on its left and 2 on its right"),
        ("3sg <> 3 sg", "3sg <> 3 *", "this `*` has nothing to copy"),
        ("3sg <> 3 sg", "3sg 3 sg", "semi.vpm:8"),
        ("semantics-path := CONT.", "", "does not say where its signs have their MRS"),
        ("semantics-path := CONT.", "semantics-path := KEY.", "a `relation` in it has no HOOK"),
        ("semarg-type := semarg.", "semarg-type := event.", "a `handle`, which is no `event`"),
        (" & [ INSTLOC string ]", "", "one `handle` cannot be told from another"),
    ] {
        let run = parse(&owls_with(&[(old, new)]), "mrs", "owls hoot");
        assert!(run.status == 2 && run.err.contains(said), "{old} to {new}: {run:?}");
    }
}

#[test]
fn a_derivation_names_rules_and_entries() {
    let expected = "(1 subj-head 0 0 3 (2 plural 0 0 2 (3 barn-owl 0 0 2 (\"barn owls\"))) \
        (4 hoot 0 2 3 (\"hoot\")))\n()\n";
    assert_eq!(parse(&owls_with(&[]), "derivation", "barn owls hoot\nhoot\n").out, expected);

    let plain = Folder::with(&[("g.dcg", "s --> [a].")]);
    let run = plain.run(&["parse", "g.dcg", "a", "--format", "derivation"]);
    assert!(run.status == 2 && run.err.contains("these have no names"), "{run:?}");
}

#[test]
fn the_mrs_is_drawn_below_the_tree() {
    let drawing = "
TOP h0, INDEX e2
h3  udef_q   ARG0 x4, RSTR h5, BODY h6
h7  _owl_n   ARG0 x4
h1  _hoot_v  ARG0 e2, ARG1 x4
HCONS  h0 qeq h1, h5 qeq h7
e2     TENSE pres
x4     PERS 3, NUM pl
";
    let run = parse(&owls_with(&[]), "tree", "owls hoot");
    assert!(run.out.contains(drawing), "{}", run.out);
}

#[test]
fn a_profile_passes_whatever_its_variables_are_called() {
    let renamed = OWLS_HOOT.replace("x4", "x1").replace("h1", "h12");
    assert_eq!(test_item("owls hoot", 1, &[&renamed]).out, "1 passed, 0 failed\n");
    assert_eq!(test_item("owl hoot", 0, &[]).status, 0);
    assert!(test_item("owls hoot", 2, &[]).out.contains("expected 2 parses, found 1"));
}

#[test]
fn a_failure_says_how_the_mrs_differs() {
    let run = test_item("owls hoot", 1, &[&OWLS_HOOT.replace("NUM: pl", "NUM: sg")]);
    let expected = "item:1: owls hoot
  an MRS of the profile is missing; the nearest parse differs:
  expected ARG0 of _owl_n has NUM: sg
  found    ARG0 of _owl_n has NUM: pl

0 passed, 1 failed
";
    assert!(run.status == 1 && run.out.ends_with(expected), "{run:?}");
}

#[test]
fn each_result_needs_a_parse_of_its_own() {
    let moves = OWLS_HOOT.replace("_hoot_v", "_fly_v_1").replace("pres", "untensed");
    let flees = moves.replace("_fly_v_1", "_fly_v_flee");
    assert_eq!(test_item("owls fly", 2, &[&moves, &flees]).status, 0);
    assert_eq!(test_item("owls fly", 2, &[&flees, &moves]).status, 0);
    assert_eq!(test_item("owls fly", 2, &[&flees]).status, 0);

    let run = test_item("owls fly", 2, &[&moves, &moves]);
    assert!(run.out.contains("found    the predicate _fly_v_flee"), "{run:?}");
}

#[test]
fn a_converted_grammar_keeps_its_mapping() {
    let converted = owls_with(&[]).run(&["convert", "config.tdl"]).out;
    let folder = Folder::with(&[("owls.dcg", &converted)]);
    let run = folder.run(&["parse", "owls.dcg", "owls hoot", "--format", "mrs"]);
    assert_eq!(run.out.trim_end(), OWLS_HOOT, "{run:?}");
}
