//! Treebanks as they are distributed, and output that other people's tools accept.

use crate::support::{Folder, case};

fn file(name: &str) -> String {
    case(&format!("files/{name}"))
}

fn text(name: &str) -> String {
    std::fs::read_to_string(file(name)).unwrap()
}

#[test]
fn trees_may_stand_between_sgml_tags() {
    let folder = Folder::with(&[("inline.fid", "<S ID=1>( (IP (NN 猫) (VV 跑)) )</S>\n")]);
    let run =
        folder.run(&["train", "pcfg", &file("ctb.fid"), "inline.fid", "--plain", "-o", "g.dcg"]);
    assert!(run.err.starts_with("trees: 3,"), "{}", run.err);
    assert_eq!(folder.run(&["parse", "g.dcg", "狗 吃 鱼 。", "--count"]).out, "1\n");
}

#[test]
fn a_treebank_may_be_a_folder() {
    let folder = Folder::with(&[]);
    let section = folder.path().join("wsj/00");
    std::fs::create_dir_all(&section).unwrap();
    std::fs::write(section.join("a.mrg"), text("gold.mrg")).unwrap();
    std::fs::write(section.join("b.mrg"), text("two.gold")).unwrap();
    std::fs::write(folder.path().join("wsj/README"), "These are trees.\n").unwrap();

    let run = folder.run(&["train", "pcfg", "wsj", "--plain", "-o", "g.dcg"]);
    assert!(run.err.contains("README is left out") && run.err.contains("trees: 3,"), "{}", run.err);
    assert!(folder.run(&["eval", "g.dcg", "wsj"]).out.contains("100.0"));
    assert_eq!(folder.run(&["train", "pcfg", "wsj", "-o", "wsj/00/a.mrg"]).status, 2);
}

#[test]
fn the_root_can_be_named_for_evalb() {
    let folder = Folder::with(&[]);
    folder.run(&["train", "pcfg", &file("gold.mrg"), "--plain", "--root", "TOP", "-o", "g.dcg"]);
    let run = folder.run(&["parse", "g.dcg", "Owls hoot .", "--format", "brackets"]);
    assert_eq!(run.out, text("gold.top"));
}

#[test]
fn a_blank_line_is_a_sentence_with_no_parse() {
    let gold = file("two.gold");
    let with_brackets = format!("(){}", text("two-blank.tst"));
    let trailing = format!("{}\n\n", text("two.gold").lines().next().unwrap());
    let folder = Folder::with(&[("a.tst", &with_brackets), ("b.tst", &trailing)]);
    let expected = folder.run(&["eval", "a.tst", &gold]);
    assert_eq!(expected.status, 0);
    assert_eq!(folder.run(&["eval", &file("two-blank.tst"), &gold]).out, expected.out);
    assert_eq!(folder.run(&["eval", "b.tst", &gold]).out, expected.out);
}

#[test]
fn a_date_or_an_address_is_no_tagged_word() {
    let depend = ["depend", &file("any.dcg"), "--format", "conllu"];
    for line in [&text("date.txt"), "1/2\n", "https://example.org/owls\n"] {
        let out = Folder::with(&[]).pipe(&depend, line).out;
        assert!(out.contains(&format!("# text = {line}")), "{out}");
    }
}

#[test]
fn conllu_has_an_id_the_spacing_and_the_words_as_typed() {
    let grammar = text("any.dcg") + "she := n. ',' := p.";
    let folder = Folder::with(&[("g.dcg", &grammar)]);
    let out = folder.pipe(&["depend", "g.dcg", "--format", "conllu"], "a\nShe, too\n").out;
    let second: Vec<&str> = out.split("\n\n").nth(1).unwrap().lines().collect();
    assert_eq!(second[..2], ["# sent_id = 2", "# text = She, too"]);
    assert!(second[2].starts_with("1\tShe\t") && second[2].ends_with("\tSpaceAfter=No"), "{out}");
    assert!(second[3].ends_with("\t_") && second[4].ends_with("\t_"), "{out}");
}

#[test]
fn graphviz_gets_one_graph_for_all_trees() {
    let run =
        Folder::with(&[]).pipe(&["depend", &file("any.dcg"), "--format", "dot"], text("two.txt"));
    assert_eq!(run.out.matches("digraph").count(), 1);
    assert_eq!(run.out.matches("subgraph cluster_").count(), 2);
    assert!(run.out.contains("t1_1 [label=\"owls\"]") && run.out.contains("t2_1 [label=\"cats\"]"));
}

#[test]
fn a_tokens_features_can_be_read_in_each_of_their_spellings() {
    for start in ["acc", "third", "control"] {
        let arguments =
            ["parse", &file("feats.dcg"), "--start", start, "--input", "conllu", "--count"];
        assert_eq!(Folder::with(&[]).pipe(&arguments, text("feats.conllu")).out, "1\n", "{start}");
    }
}

/// Parses a sentence of two tokens, with these features.
fn parse_tokens(grammar: &str, features: [&str; 2], options: &[&str]) -> String {
    let [first, second] = features;
    let input = format!(
        "1\ta\ta\tDET\t_\t{first}\t2\tdet\t_\t_\n2\tb\tb\tNOUN\t_\t{second}\t0\troot\t_\t_\n\n"
    );
    let arguments = [&["parse", "g.dcg", "--input", "conllu"], options].concat();
    Folder::with(&[("g.dcg", grammar)]).pipe(&arguments, input).out.trim().into()
}

#[test]
fn two_tokens_agree_only_on_a_value_that_both_have() {
    for tail in ["", ", \\+ [_]", ", { C \\== gen }"] {
        let grammar = format!("s --> [{{case: C}}], [{{case: C}}]{tail}.");
        let count = |features| parse_tokens(&grammar, features, &["--count"]);
        assert_eq!(count(["Case=Acc,Nom", "Case=Dat,Nom"]), "1", "{grammar}");
        assert_eq!(count(["Case=Acc,Nom", "Case=Acc,Nom"]), "1", "{grammar}");
        assert_eq!(count(["Case=Acc,Nom", "Case=Acc"]), "1", "{grammar}");
        assert_eq!(count(["Case=Acc,Nom", "Case=Dat,Gen"]), "0", "{grammar}");
    }
}

#[test]
fn a_tokens_disjunction_stays_packed() {
    let grammar = "s{case: C} --> [{case: C}], n{case: C}. n{case: C} --> [{case: C}].";
    let features = ["Case=Acc,Gen,Nom", "Case=Acc,Dat,Nom"];
    assert_eq!(
        parse_tokens(grammar, features, &["--all", "--format", "category"]),
        "s{case: (acc | nom)}"
    );
    assert_eq!(parse_tokens(grammar, features, &["--count", "--expand"]), "2");
    let readings = parse_tokens(grammar, features, &["--all", "--expand", "--format", "category"]);
    assert_eq!(readings, "s{case: acc}\ns{case: nom}");
}

#[test]
fn a_goal_that_expects_an_atom_still_gets_one() {
    let grammar =
        "s(N) --> [{person: P}], { atom_number(P, N) }, v{person: N}. v{person: 3} --> [_].";
    assert_eq!(
        parse_tokens(grammar, ["Person=3", "_"], &["--all", "--format", "category"]),
        "s(3)"
    );
}
