//! The grammar formats that courses, treebank parsers and Lisp programs hand out.

use crate::support::{Folder, Run, case};

fn run(command: &str, name: &str, arguments: &[&str]) -> Run {
    Folder::with(&[]).run(&[&[command, &case(&format!("files/{name}"))], arguments].concat())
}

fn converted(name: &str, text: &str) -> Run {
    Folder::with(&[(name, text)]).run(&["convert", name])
}

#[test]
fn lisps_other_forms_and_comments_are_skipped() {
    assert_eq!(run("convert", "package.lex", &[]).out, "owl := n{M} :- M.num = sg.\n");

    let text = "#| (DEFLEX old N)\n #| inner |# |#\n(defun less (a b) (< a b))\n(DEFLEX owl N)\n\
                (export '(less))\n(DEFLEX bat N)\n";
    assert_eq!(converted("l.lisp", text).out, "owl := n.\n\nbat := n.\n");
    for slip in ["(DEFLX bat N)", "(progn (DEFLEX bat N))", "(<!M NUM> == SG)"] {
        assert_eq!(converted("l.lisp", &format!("(DEFLEX owl N)\n{slip}")).status, 2, "{slip}");
    }
}

#[test]
fn a_constant_of_nltks_logic_may_have_quotes_and_signs() {
    for (word, meaning) in [("Oslo", "name('Oslo')"), ("#NUM#", "#NUM#"), ("rate", "$/h")] {
        let arguments = [word, "--input", "words", "--format", "category"];
        let printed = run("parse", "quoted-constant.fcfg", &arguments).out;
        assert!(printed.contains(meaning), "{printed}");
    }
    let text = run("convert", "quoted-constant.fcfg", &[]).out;
    assert_eq!(converted("g.dcg", &text).out, text);
}

#[test]
fn features_count_in_a_file_named_cfg() {
    assert_eq!(run("check", "features-in.cfg", &[]).status, 0);
    assert_eq!(run("parse", "features-in.cfg", &["owls hoot", "--count"]).out, "1\n");
}

#[test]
fn an_induced_grammar_is_read_as_nltk_prints_it() {
    let tree = run("parse", "treebank-labels.pcfg", &["my owl hoots .", "--format", "brackets"]);
    assert_eq!(tree.out, "(S (NP (PRP$ my) (NN owl)) (S|<VP-.> (VP hoots) (. .)))\n");

    let text = "Grammar with 5 productions (start state = S)\n    # -> '#' [1.0]\n\
                S -> # ADVP|PRT '' [1.0]\nADVP|PRT -> \"'s\" [0.5] | 'up' [0.5]\n'' -> \"''\" [1.0]";
    let folder = Folder::with(&[("g.txt", text)]);
    assert_eq!(
        folder.run(&["parse", "g.txt", "# 's ''", "--input", "words", "--count"]).out,
        "1\n"
    );
    assert_eq!(converted("g.cfg", "S -> NP, VP\nNP -> 'a'").status, 2);
}

#[test]
fn a_terminal_may_be_a_tag() {
    let arguments =
        ["--input", "tagged", "the/DT cart/NN has/VBZ wheels/NNS", "--format", "brackets"];
    let tree = run("parse", "tag-terminals.cfg", &arguments);
    assert_eq!(tree.out, "(S (NP the cart) (VP has (NP wheels)))\n");

    let folder = Folder::with(&[("g.cfg", "S -> 'has' 'VBN' | 'VBZ' 'NNS'")]);
    let lines = "has/VBZ gone/VBN\nhas/VBZ wheels/NNS\nis/VBZ gone/VBN\n";
    assert_eq!(
        folder.pipe(&["parse", "g.cfg", "--input", "tagged", "--count"], lines).out,
        "1\n1\n0\n"
    );
}

#[test]
fn a_terminal_may_be_several_words() {
    assert_eq!(run("parse", "two-word-terminal.cfg", &["to new york", "--count"]).out, "1\n");

    let conllu = "1\tto\t_\t_\t_\t_\t_\t_\t_\t_\n2\tnew york\t_\t_\t_\t_\t_\t_\t_\t_\n";
    let parse = ["parse", &case("files/two-word-terminal.cfg"), "--input", "conllu", "--count"];
    assert_eq!(Folder::with(&[]).pipe(&parse, conllu).out, "1\n");
}

#[test]
fn weights_may_come_first_or_last() {
    assert_eq!(run("parse", "weight-first.gr", &["owls hoot", "--count"]).out, "1\n");
    let lexicon = case("files/berkeley.lexicon");
    let arguments = ["--lexicon", &lexicon, "owls hoot", "--format", "brackets"];
    assert_eq!(run("parse", "berkeley.rules", &arguments).out, "(ROOT (NP owls) (VP hoot))\n");

    for (text, expected) in [
        (
            "2 N owl # a bird\n1 ROOT N .",
            ":- start('ROOT').\n'N' --> [owl] @ 2.0.\n'ROOT' --> 'N', ['.'] @ 1.0.\n",
        ),
        ("0.5 S --> a S", "'S' --> [a], 'S' @ 0.5.\n"),
        ("S ; 1.0\nS -> owls ; 1e-05", ":- start('S').\n'S' --> [owls] @ 1.0e-5.\n"),
        ("7 S NP VBZ", "'S' --> 'NP', 'VBZ' @ 7.0.\n"),
        ("NN owl [0.5, 0.0, 0.25]", "owl := 'NN_0' @ 0.5.\nowl := 'NN_2' @ 0.25.\n"),
        ("hoot\tNN 1\tVB 3", "hoot := 'NN' @ 1.0.\nhoot := 'VB' @ 3.0.\n"),
    ] {
        assert_eq!(converted("g.txt", text).out, expected, "{text}");
    }
    let faulty = converted("g.gr", "1 S NP VP\n1 NP owls\nVP hoot\n");
    assert!(faulty.err.contains("g.gr:3") && faulty.status == 2, "{}", faulty.err);
}
