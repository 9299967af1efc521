//! Grammars of signs, written in TDL: rules, spelling, roots and the tokeniser.

use crate::support::{Folder, Run, example};

const FILES: [&str; 6] =
    ["config.tdl", "top.tdl", "types.tdl", "labels.tdl", "irregs.tab", "tokens.rpp"];

/// The example grammar, with some of its text replaced.
fn grammar(changes: &[(&str, &str)]) -> Folder {
    let mut texts =
        FILES.map(|name| std::fs::read_to_string(example(&format!("tdl/{name}"))).unwrap());
    for (old, new) in changes {
        let text = texts.iter_mut().find(|text| text.contains(old)).expect(old);
        *text = text.replacen(old, new, 1);
    }
    let files: Vec<_> = FILES.into_iter().zip(texts.iter().map(String::as_str)).collect();
    Folder::with(&files)
}

fn count(folder: &Folder, file: &str, sentences: &[&str]) -> Run {
    folder.pipe(&["parse", file, "--count"], sentences.join("\n"))
}

fn assert_counts(folder: &Folder, file: &str, expected: &[(&str, usize)]) {
    let sentences: Vec<&str> = expected.iter().map(|(sentence, _)| *sentence).collect();
    let run = count(folder, file, &sentences);
    let counts =
        run.out.lines().map(|line| line.split_whitespace().next().unwrap().parse().unwrap());
    let found: Vec<(&str, usize)> = sentences.into_iter().zip(counts).collect();
    assert_eq!(found, expected, "{}", run.err);
}

fn error_of(changes: &[(&str, &str)]) -> String {
    let run = count(&grammar(changes), "config.tdl", &["the cat sleeps"]);
    assert!(run.status >= 2, "{}{}", run.out, run.err);
    run.err
}

const COUNTS: [(&str, usize); 9] = [
    ("The cat sleeps.", 1),
    ("the cats sleep", 1),
    ("the cats sleeps", 0),
    ("a cats sleep", 0),
    ("the flies slept", 1),
    ("the fruit flies chased a cat", 1),
    ("the fruits fly sleeps", 0),
    ("the catses sleep", 0),
    ("the cat", 0),
];

#[test]
fn rules_spelling_and_entries_of_several_words() {
    assert_counts(&grammar(&[]), "config.tdl", &COUNTS);
}

#[test]
fn a_converted_grammar_needs_no_other_file() {
    let converted = grammar(&[]).run(&["convert", "config.tdl"]).out;
    assert!(converted.lines().all(|line| line.chars().count() <= 104), "{converted}");
    assert_counts(&Folder::with(&[("g.dcg", &converted)]), "g.dcg", &COUNTS);
}

#[test]
fn rules_and_entries_of_different_names_are_different_parses() {
    let twins = [
        ("cat := ", "cat2 := noun-stem & [ STEM < \"cat\" > ].\ncat := "),
        ("singular := ", "one := inflection & [ HEAD noun & [ NUM sg ] ].\nsingular := "),
    ];
    assert_counts(&grammar(&twins), "config.tdl", &[("the cat sleeps", 4), ("the cats sleep", 2)]);
}

#[test]
fn the_restrictor_hides_no_clash() {
    let folder = grammar(&[("restrictor := STEM", "restrictor := STEM NUM")]);
    assert_counts(&folder, "config.tdl", &COUNTS);
}

#[test]
fn a_sign_that_fits_two_roots_is_one_parse() {
    let folder = grammar(&[
        (":= root.", ":= root noun-phrase singular-root."),
        (
            "root := sign",
            "singular-root := sign & [ HEAD verb & [ NUM sg ], SPR < > ].\nroot := sign",
        ),
    ]);
    let expected = [("the cat sleeps", 1), ("the cats sleep", 1), ("the cat", 1), ("sleeps", 0)];
    assert_counts(&folder, "config.tdl", &expected);
}

#[test]
fn the_start_can_name_a_root() {
    let run =
        grammar(&[]).run(&["parse", "config.tdl", "--start", "noun-phrase", "--count", "a cat"]);
    assert_eq!((run.status, run.out.split_whitespace().next()), (0, Some("1")), "{}", run.err);
}

#[test]
fn an_entry_alone_is_no_sentence() {
    let folder =
        grammar(&[(":= root.", ":= any."), ("root := sign", "any := sign.\nroot := sign")]);
    assert_counts(&folder, "config.tdl", &[("the", 0), ("cats", 1)]);
}

#[test]
fn a_tag_is_shared_wherever_it_comes_first() {
    let entry =
        "an := determiner & [ STEM < \"an\" >, ARGS < [ HEAD.NUM #n & sg ] >, HEAD.NUM #n ].";
    let folder = grammar(&[("cat := ", &format!("{entry}\ncat := "))]);
    assert_counts(&folder, "config.tdl", &[("an cat sleeps", 1), ("an cats sleep", 0)]);
}

#[test]
fn prefixes_and_wild_cards() {
    let rule = "%(wild-card (?v aeiou))\nagain := %prefix (* ?v!c-) sign & \
        [ INFLECTED no, HEAD #h & verb, SPR #s, COMPS #c, \
          ARGS < [ INFLECTED no, HEAD #h, SPR #s, COMPS #c ] > ].\nsingular := ";
    let expected = [
        ("the cat ab-sleeps", 1),
        ("the cat ab-ot-slept", 0),
        ("the cat ba-sleeps", 0),
        ("the cat ab-ot-sleeps", 1),
    ];
    assert_counts(&grammar(&[("singular := ", rule)]), "config.tdl", &expected);
}

#[test]
fn the_tokeniser_has_groups_and_masks() {
    let rules = "=x-x\n#1\n!([^ ])-([^ ])\t\\1 \\2\t\n#\n>1\n>absent\n!(?<=x-)x\tcat\n:[ \\t]+";
    let folder = grammar(&[
        (":[ \\t]+", rules),
        ("cat := ", "x := noun-stem & [ STEM < \"x-x\" > ].\ncat := "),
    ]);
    assert_counts(&folder, "config.tdl", &[("a-cat-sleeps", 1), ("the x-x sleeps", 1)]);
}

#[test]
fn a_tokeniser_that_does_not_end_is_stopped() {
    for rules in ["#1\n!a\taa\n#\n>1\n:[ ]", "#1\n>1\n#\n>1\n:[ ]"] {
        assert!(error_of(&[(":[ \\t]+", rules)]).contains("the tokeniser does not come to an end"));
    }
}

#[test]
fn faults_are_told_with_their_places() {
    for (old, new, message, file) in [
        ("HEAD.NUM sg ]", "HEAD.NUM sgg ]", "did you mean `sg`?", "top.tdl"),
        ("HEAD.NUM sg ]", "HEAD verb ]", "`a` cannot hold", "top.tdl"),
        ("STEM < \"a\" >, ", "", "`a` has no spelling", "top.tdl"),
        (":= root.", ":= rot.", "did you mean `root`?", "config.tdl"),
        ("(!cy !cies)", "(!dy !dies)", "letter set", "top.tdl"),
        (":[ \\t]+", "!(a\tb\n:[ ]", "not a regular expression", "tokens.rpp"),
        (":[ \\t]+", "#1\n:[ ]", "not closed", "tokens.rpp"),
        ("null := list.", "null := list.\nloop := *top* & [ MORE loop ].", "`loop`", "types.tdl"),
    ] {
        let error = error_of(&[(old, new)]);
        assert!(error.contains(message) && error.contains(file), "{error}");
    }
}

#[test]
fn what_is_left_out_gets_a_warning() {
    let folder = grammar(&[("orth-path ", "spanning-only-rules := spec-head.\north-path ")]);
    let run = count(&folder, "config.tdl", &["the cat sleeps"]);
    assert!(run.err.contains("`spanning-only-rules` is not honoured"), "{}", run.err);
}

#[test]
fn a_predicate_of_the_grammar_comes_before_a_declaration() {
    let text = ":- write(a).\n:- type(b).\n:- write(c).\ntype(X) :- write(X).\ns --> [w].";
    let run = Folder::with(&[("g.dcg", text)]).run(&["parse", "g.dcg", "--count", "w"]);
    assert!((run.out + &run.err).contains("abc"));
}

#[test]
fn no_damage_to_the_files_ends_in_a_panic() {
    const MARKS: [&str; 16] =
        ["", "#", "!", "\t", "\\", "(", "]", "<", "&", ".", "\"", "%", "\n>1\n", "*", "猫", ":+"];
    let texts = FILES.map(|name| std::fs::read_to_string(example(&format!("tdl/{name}"))).unwrap());
    let rng = &mut fastrand::Rng::with_seed(19);
    let mut refused = 0;
    for _ in 0..60 {
        let mut texts = texts.clone();
        let text = &mut texts[rng.usize(..FILES.len())];
        let start = rng.usize(..text.len());
        let end = text.len().min(start + rng.usize(..4));
        text.replace_range(start..end, MARKS[rng.usize(..MARKS.len())]);

        let files: Vec<_> = FILES.into_iter().zip(texts.iter().map(String::as_str)).collect();
        let run = count(&Folder::with(&files), "config.tdl", &["The flies slept."]);
        assert!(run.status <= 3 && !run.err.contains("panicked"), "{}", run.err);
        refused += usize::from(run.status >= 2);
    }
    assert!(refused > 10);
}

#[test]
fn an_irregular_form_may_be_its_own_stem() {
    let folder = grammar(&[("slept past sleep", "sleep past sleep\nchased past chase")]);
    let expected = [("the cat sleep", 1), ("the cats sleep", 2), ("a cat chased a cat", 1)];
    assert_counts(&folder, "config.tdl", &expected);
}

#[test]
fn a_type_that_is_declared_anew_replaces_the_first() {
    let first = "determiner := sign & [ HEAD verb ].\ndeterminer :+ [ INFLECTED no ].\nlabel := ";
    let folder = grammar(&[("label := ", first)]);
    assert_counts(&folder, "config.tdl", &COUNTS);
    assert!(count(&folder, "config.tdl", &["a cat"]).err.contains("`determiner` is declared anew"));
}
