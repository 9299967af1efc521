//! Tests of reading each style of bracketed file.

use super::{Treebank, treebank};
use crate::corpus::treebank::Tree;
use crate::text::Source;

fn read(text: &str) -> Vec<String> {
    treebank(text).trees.iter().map(Tree::to_string).collect()
}

fn fault(text: &str) -> String {
    Treebank::read(Source::new("test", text), None).err().unwrap().to_string()
}

#[test]
fn penn_files_lose_their_banner_and_traces() {
    let text = "*x* Copyright (C *x*\n( (S\n  (NP-SBJ (-NONE- *-1))\n  (VP (VB Go) (SYM *))) )\n";
    assert_eq!(read(text), ["(X (S (VP (VB Go) (SYM *))))"]);
}

#[test]
fn keyaki_loses_its_remarks_and_starred_leaves() {
    let text = "( (IP-MAT (NP-SBJ *pro*) (CODE <a b>) (NP-OB2\u{3000} *と*) (VB 読む))\n (ID 1;JP))\n\
                ( (CODE x) (ID 2))";
    assert_eq!(read(text), ["(X (IP-MAT (VB 読む)))"]);
}

#[test]
fn leaves_may_carry_their_tags() {
    assert_eq!(
        read("(S (NP dogs/NNS) (VP eat/VBP 1\\/2/CD) ./.)"),
        ["(S (NP (NNS dogs)) (VP (VBP eat) (CD 1/2)) (. .))"]
    );
    assert_eq!(read("(S (NN a/b) (VB go))"), ["(S (NN a/b) (VB go))"]);
}

#[test]
fn brackets_may_be_unlabelled_partial_or_absent() {
    assert_eq!(read("((a girl) (saw it))"), ["(X (X a girl) (X saw it))"]);
    assert_eq!(read("(a girl) saw it\nshe ran"), ["(X a girl) saw it", "she ran"]);
    assert_eq!(read("(a girl) (saw it)"), ["(X a girl) (X saw it)"]);
    assert_eq!(read("(a/D (big/A girl/N))"), ["(X (D a) (X (A big) (N girl)))"]);
    assert_eq!(read("(((名詞)(助詞))(動詞))"), ["(X (X (X 名詞) (X 助詞)) (X 動詞))"]);
    let told = Treebank::read(Source::new("test", "(she ran)"), Some(false)).unwrap();
    assert_eq!(told.trees[0].to_string(), "(X she ran)");
}

#[test]
fn empty_brackets_keep_their_place_and_trees_may_share_a_line() {
    assert_eq!(read("()\n(TOP (N a)) (TOP (N b))"), ["()", "(TOP (N a))", "(TOP (N b))"]);
}

#[test]
fn unbalanced_trees_are_placed() {
    assert!(fault("(S (N a))\n(S (N b)\n(S (N c))\n").starts_with("test:2:1: unbalanced"));
    assert!(fault("(S (N a))\n(S (N b)))\n").starts_with("test:2:10: unbalanced"));
    assert!(fault("(ROOT (N a)\n(ROOT (N b)))\n").starts_with("test:1:1: unbalanced"));
    assert_eq!(fault("\n"), "test has no sentences");
}

#[test]
fn depth_costs_no_stack() {
    let text = format!("{}(N a){}", "(S ".repeat(200_000), ")".repeat(200_000));
    assert_eq!(read(&text), [text]);
}

#[test]
fn any_text_gives_well_formed_trees_or_an_error() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces = ["(", "(", ")", ")", "a ", "a/B ", "ID ", "*T* ", "\n", "ROOT ", "/ "];
    for _ in 0..20_000 {
        let text: String = (0..random.usize(..12)).flat_map(|_| random.choice(pieces)).collect();
        let trees = Treebank::read(Source::new("test", text), None).map(|bank| bank.trees);
        for tree in trees.unwrap_or_default() {
            for (phrase, daughters) in tree.phrases.iter().zip(tree.daughters()) {
                let covered = daughters.iter().flat_map(|&daughter| tree.span(daughter));
                assert!(covered.eq(phrase.leaves.clone()));
            }
        }
    }
}
