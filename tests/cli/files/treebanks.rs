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
