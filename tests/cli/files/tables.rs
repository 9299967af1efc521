//! Lexicons as tables: their headers, their cells, and what `check` says of them.

use crate::support::{Folder, Run, case, example};

fn convert(name: &str, text: &str) -> Run {
    Folder::with(&[(name, text)]).run(&["convert", name])
}

/// The entries of a table that must be read without a word of complaint.
fn entries(table: &str) -> String {
    let run = convert("words.csv", table);
    assert_eq!((run.status, run.err.as_str()), (0, ""), "{table}");
    run.out.trim_end().into()
}

/// The value that a cell has under a column's name.
fn value(column: &str, cell: &str) -> String {
    let entry = entries(&format!("word\tcategory\t{column}\nx\tn\t{cell}\n"));
    entry.split_once(": ").unwrap().1.trim_end_matches("}.").into()
}

/// The hints of `check` on a table, with a grammar whose values are `sg`, `pl` and `3`.
fn hints(table: &str) -> Vec<String> {
    let grammar = "s --> n{num: N, per: P}, v{num: N, per: P}.  sleeps := v{num: sg, per: 3}.  sleep := v{num: pl}.";
    let folder = Folder::with(&[("g.dcg", grammar), ("words.tsv", table)]);
    let run = folder.run(&["check", "g.dcg", "--lexicon", "words.tsv"]);
    run.err.lines().filter_map(|line| line.strip_prefix("  hint: ")).map(String::from).collect()
}

#[test]
fn tables_are_read_as_people_have_saved_them() {
    let cafe = "café := n{num: sg}.\nopens := vp{num: sg}.\n";
    for (name, expected) in [
        ("no.csv", "owl := n{'no.': 1}.\n"),
        ("gloss.csv", "bank := n{gloss: 'bank (of a river)'}.\n"),
        ("midashi.csv", "猫 := 名詞.\n"),
        ("excel-unicode.txt", cafe),
        ("lex.xlsx", cafe),
    ] {
        let run = Folder::with(&[]).run(&["convert", &case(&format!("files/{name}"))]);
        assert_eq!((run.out.as_str(), run.err.as_str()), (expected, ""), "{name}");
    }
}

#[test]
fn a_table_is_one_under_any_name() {
    for name in ["words.txt", "words", "words.lex", "words.tab", "words.xlsx", "words.cfg"] {
        assert_eq!(convert(name, "My words.\nword\tpos\nowl\tn\n").out, "owl := n.\n", "{name}");
    }
}

#[test]
fn the_columns_have_their_usual_other_names() {
    for header in [
        "Word form,Part of speech",
        "WORD_FORM,part-of-speech",
        "Headword,P.O.S.",
        "lemma,tag",
        "token,UPOS",
        "Wort,Wortart",
        "表層形,品詞",
    ] {
        assert_eq!(entries(&format!("{header}\nowl,n")), "owl := n.", "{header}");
    }
    assert_eq!(entries("lemma,tag,form,pos\nowl,NNS,owls,n"), "owls := n{lemma: owl, tag: 'NNS'}.");
}

#[test]
fn a_name_with_a_stray_full_stop_is_one_feature() {
    let entry = entries("word,cat,e.g.,'a.b',agr.num\nx,n,1,2,sg");
    assert_eq!(entry, "x := n{'e.g.': 1, 'a.b': 2, agr: {num: sg}}.");
}

#[test]
fn glosses_and_transcriptions_are_text() {
    for column in ["gloss", "English gloss", "IPA", "pronunciation"] {
        for text in ["[kæt]", "owl(s)", "?a", "a @ b", "<pl>", "[a|b", "/a|b/", "(Formal) no"] {
            assert_eq!(value(column, text), format!("'{text}'"), "{column}");
        }
        assert_eq!(value(column, "give|send"), "(give | send)");
        assert_eq!(value(column, "'a|b'"), "'a|b'");
    }
}

#[test]
fn a_cell_that_is_no_term_is_text() {
    for text in ["bank (of a river)", "Paris(France)", "1) one", ":-(", "bob@example.com", "(a) b."]
    {
        assert_eq!(value("sense", text), format!("'{text}'"));
    }
    assert_eq!(value("sense", "f(a)"), "f(a)");
}

#[test]
fn a_slip_in_a_term_does_not_pass_for_text() {
    for cell in ["[np, pp", "np{case: acc", "sg|", "sg @ x", "<\\x.(dog(x)>"] {
        assert_eq!(convert("t.tsv", &format!("word\tcat\tf\nx\tn\t{cell}")).status, 2, "{cell}");
    }
    let run = convert("t.tsv", "word\tcat\tf\nx\tn\t[np pp]\ny\tn\t#N/A");
    assert!(run.err.contains("read as text") && run.err.contains("`#N/A`"), "{}", run.err);
}

#[test]
fn a_capital_in_brackets_is_reported_as_a_variable() {
    let [grammar, table] = ["files/subcat.dcg", "files/subcat.csv"].map(case);
    let run = Folder::with(&[]).run(&["parse", &grammar, "--lexicon", &table, "sees", "--count"]);
    assert_eq!(run.err.matches("`NP` is a variable").count(), 1, "{}", run.err);

    for cell in ["[N, N]", "[np{case: Acc}]", "f(X)"] {
        let run = convert("t.tsv", &format!("word\tcat\tf\nx\tn\t{cell}"));
        assert!(run.err.contains("is a variable"), "{cell}");
    }
    for cells in ["[_NP, _]", "[np{num: N}, vp{num: N}]", "[Subj]\t?subj", "['NP']", "<\\P.P(x)>"] {
        entries(&format!("word\tcat\tf\tg\nx\tn\t{cells}"));
    }
}

#[test]
fn check_gives_the_spelling_of_a_cell_that_can_never_agree() {
    let [grammar, table] = ["files/num.dcg", "files/values.csv"].map(case);
    let run = Folder::with(&[]).run(&["check", &grammar, "--lexicon", &table]);
    for value in ["sg/pl", "sg, pl", "-"] {
        assert!(run.err.contains(&format!("`{value}` can never agree")), "{}", run.err);
    }
    assert_eq!(run.err.matches("write `sg|pl`").count(), 2, "{}", run.err);

    let either = "write `sg|pl` for any one of them";
    let empty = "leave the cell empty if any value will do";
    for (cells, hint) in [
        ("sg or pl", either),
        ("SG;PL", either),
        ("sing./plur.", either),
        ("N/A", empty),
        ("—", empty),
        ("Sg", "write `sg`"),
        ("sg.", "write `sg`"),
        ("plural", "write `pl`"),
        ("sg\t3rd", "write `3`"),
    ] {
        let table = format!("word\tcat\tnum\tper\nowl\tn\tsg\t3\nfish\tn\t{cells}\n");
        assert_eq!(hints(&table), [hint], "{cells}");
    }
}

#[test]
fn check_leaves_further_values_and_features_alone() {
    let table = "word\tcat\tnum\tper\tgloss\tcount\n\
                 owl\tn\tsg\t1\the/she\t+\nowls\tn\tdu\t3\the\t-\nhen\tn\tpl\t3\tshe\t-\n";
    assert_eq!(hints(table), [""; 0]);
}

#[test]
fn check_names_the_feature_that_a_column_was_meant_to_be() {
    let hints = hints("word\tcat\tNumber\tper\nowl\tn\tsg\t3\n");
    assert_eq!(hints, ["if they are the same, call the column `num`, or rename the feature"]);
}

#[test]
fn a_treebank_is_the_lexicon_of_its_words() {
    let run = Folder::with(&[]).run(&["convert", &case("files/feats.conllu")]);
    assert_eq!(run.out, "es := pron{lemma: es, case: (acc | nom), person: 3}.\n");

    let line = |start: &str| format!("{}\t0\troot\t_\t_\n", start.replace(' ', "\t"));
    let words = ["1-2 im _ _ _ _", "1 in in ADP APPR _", "2 dem _ _ ART _", "2.1 x x X _ _"];
    let sentence = format!("# text = im\n{}\n", words.map(line).concat());
    let run = convert("train.txt", &sentence.repeat(2));
    assert_eq!(run.out, "in := adp{lemma: in} @ 2.\ndem := art @ 2.\n");

    let run =
        convert("train.conllu", &(line("1 a a X _ Foreign") + "2\tb\n" + &line("3 c c _ _ _")));
    for message in ["not a feature with a value", "10 columns, not 2", "has no tag"] {
        assert!(run.status == 2 && run.err.contains(message), "{}", run.err);
    }
}

#[test]
fn a_table_of_stems_feeds_a_lexical_rule() {
    let grammar = ":- start(n).  :- include('stems.csv').
        Word := n{num: pl, sense: Sense} :-
            phrase(stem{sense: Sense}, [Stem]), re_replace(\"y$\", \"ies\", Stem, Word).";
    let folder = Folder::with(&[
        ("g.dcg", grammar),
        ("stems.csv", "stem,pos,sense\nfly,stem,a\nfly,stem,b"),
    ]);
    for packing in [&[][..], &["--pack"]] {
        let arguments = ["parse", "g.dcg", "flies", "--all", "--expand", "--format", "category"];
        let run = folder.run(&[&arguments, packing].concat());
        assert_eq!(run.out, "n{num: pl, sense: a}\nn{num: pl, sense: b}\n", "{}", run.err);
    }
    assert!(!folder.run(&["check", "g.dcg"]).err.contains("warning"));
}

#[test]
fn the_icelandic_example_passes_its_suite_packed_or_not() {
    let [grammar, suite] = ["icelandic.dcg", "icelandic.suite"].map(example);
    for packing in [&[][..], &["--pack"]] {
        let run = Folder::with(&[]).run(&[&["test", &grammar, &suite], packing].concat());
        assert_eq!((run.status, run.err.as_str()), (0, ""), "{}", run.out);
    }
}

#[test]
fn the_repl_adds_a_table_to_its_grammar_whatever_its_name() {
    let folder = Folder::with(&[("g.dcg", "s --> n, n."), ("xyz", "a\tx\tN;SG\na\tx\tN;PL\n")]);
    let run = folder.pipe(&["repl", "g.dcg", "--pack"], ":load xyz\nx x\n");
    assert!(run.out.contains("sg | pl") && run.out.contains("1 parse"), "{}", run.out);
}
