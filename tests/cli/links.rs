//! Links, bunsetsu and semantic networks that a grammar's rules declare.

use serde_json::{Value, json};

use crate::support::{Folder, Run};

const OWLS: &str = "
    s --> np(N), v(V), opt((np(O), &{ link(O, V, obj) })), &{ link(N, V, nsubj) }.
    np(N) --> opt((det(D), &{ link(D, N, det) })), n(N).
    det(P) --> [the], &{ position(P) }.
    n(P) --> ([owl] | [moon]), &{ position(P) }.
    v(P) --> [sees], &{ position(P) }.
";

fn parse(grammar: &str, arguments: &[&str], input: &str) -> Run {
    Folder::with(&[("g.dcg", grammar)]).pipe(&[&["parse", "g.dcg"], arguments].concat(), input)
}

/// Three words, and whatever `goals` declare of them.
fn declaring(goals: &str) -> Run {
    parse(&format!("s --> [a, b, c], &{{ {goals} }}."), &["--format", "heads"], "a b c\n")
}

fn network(top: &str, facts: &str, format: &str) -> Run {
    parse(&format!("s(semantic_network({top}, {facts})) --> [a]."), &["a", "--format", format], "")
}

#[test]
fn links_are_written_as_heads_and_a_rejected_sentence_keeps_its_line() {
    let run = parse(OWLS, &["--format", "heads"], "the owl sees the moon\nsees owl\nowl sees\n");
    assert_eq!((run.out.as_str(), run.status), ("2 3 0 5 3\n\n2 0\n", 1));
}

#[test]
fn conllu_has_the_labels_and_the_words_categories() {
    let run = parse(OWLS, &["owl sees", "--format", "conllu"], "");
    let rows = "1\towl\t_\tn\t_\t_\t2\tnsubj\t_\t_\n2\tsees\t_\tv\t_\t_\t0\troot\t_\t_\n";
    assert_eq!(run.out, format!("# sent_id = 1\n# text = owl sees\n{rows}\n"));
}

#[test]
fn the_drawing_and_json_show_both_the_tree_and_the_links() {
    let drawing = parse(OWLS, &["owl sees"], "").out;
    assert!(drawing.contains("np(1)") && drawing.contains("nsubj"), "{drawing}");
    let answer: Value =
        serde_json::from_str(&parse(OWLS, &["owl sees", "--format", "json"], "").out).unwrap();
    assert_eq!(answer["parses"][0]["heads"], json!([2, 0]));
    assert_eq!(answer["parses"][0]["labels"], json!(["nsubj", null]));
}

#[test]
fn a_rule_that_runs_in_prologs_order_declares_links_too() {
    let grammar = "s --> [a], &{ position(A) }, !, [b], &{ position(B), link(A, B) }.";
    assert_eq!(parse(grammar, &["a b", "--format", "heads"], "").out, "2 0\n");
}

#[test]
fn links_between_words_become_links_between_bunsetsu() {
    for (goals, heads) in [
        ("link(1, 3)", "3 0 0"),
        ("link(1, 2), link(1, 2), link(2, 0), link(3, 2)", "2 0 2"),
        ("bunsetsu(1, 2), link(2, 3)", "2 0"),
        ("bunsetsu(2, 3), link(1, 3), link(3, 2)", "2 0"),
    ] {
        assert_eq!(declaring(goals).out.trim_end(), heads, "{goals}");
    }
    let given =
        "* 0 -1D\na\t名詞,*,*,*,*,*,*\nb\t助詞,*,*,*,*,*,*\n* 1 0D\nc\t動詞,*,*,*,*,*,*\nEOS\n";
    let grammar = "s --> [a, b, c], &{ link(1, 2), link(2, 3) }.";
    assert_eq!(parse(grammar, &["--input", "mecab", "--format", "heads"], given).out, "2 0\n");
}

#[test]
fn a_bad_link_is_an_error_at_its_rule() {
    for (goals, message) in [
        ("link(1, 4)", "the sentence has no word 4"),
        ("link(0, 1)", "the sentence has no word 0"),
        ("link(a, 1)", "a word is given by its number, not by a"),
        ("link(1, _)", "a word is given by its number"),
        ("link(2, 2)", "a word is linked to itself"),
        ("link(1, 2), link(1, 3)", "`a` has two heads"),
        ("link(1, 2), link(2, 1)", "the links form a cycle"),
        ("bunsetsu(2, 1)", "a bunsetsu ends before it begins"),
        ("bunsetsu(1, 2), bunsetsu(2, 3)", "two bunsetsu overlap"),
    ] {
        let run = declaring(goals);
        assert!(run.err.contains(message) && run.err.contains("g.dcg:1"), "{goals}: {}", run.err);
        assert_eq!((run.out.as_str(), run.status), ("\n", 2), "{goals}");
    }
}

#[test]
fn a_grammar_without_links_cannot_give_heads() {
    let run = parse("s --> [a].", &["a", "--format", "heads"], "");
    assert!(run.status == 2 && run.err.contains("link(Dependent, Head)"), "{run:?}");
}

#[test]
fn eval_scores_declared_links() {
    let gold = "1\towl\t_\t_\t_\t_\t2\tnsubj\t_\t_\n2\tsees\t_\t_\t_\t_\t0\troot\t_\t_\n\
                3\tmoon\t_\t_\t_\t_\t1\tobj\t_\t_\n\n";
    let folder = Folder::with(&[("g.dcg", OWLS), ("gold.conllu", gold)]);
    let run = folder.run(&["eval", "g.dcg", "gold.conllu"]);
    assert!(run.out.contains("unlabelled attachment   66.67%  2/3"), "{run:?}");
}

#[test]
fn a_token_shows_the_next_to_a_grammar_that_asks() {
    let grammar = "s(A, B) --> [{next: {tag: A}}, {next: B}].";
    let run = parse(grammar, &["a/X b/Y", "--input", "tagged", "--format", "category"], "");
    assert_eq!(run.out.replace(' ', ""), "s('Y',none)\n");
}

const LOOP: &str = "[relation(W, want), relation(S, see), thing(O, owl), thing(m, 'moon & <sun>'), \
    relation(P, pale), thing(x, apart), property(W, tense, past), \
    arc(W, agt, O), arc(W, obj, S), arc(S, agt, O), arc(S, obj, m), arc(P, subj, m)]";

#[test]
fn a_networks_outline_shows_every_node_and_arc_once() {
    let outline = "\
(want)  tense: past
├─ agt → [owl]#1
└─ obj → (see)
   ├─ agt → [owl]#1
   └─ obj → [moon & <sun>]
      └← subj ─ (pale)
[apart]
";
    let run = network("W", LOOP, "tree");
    assert!(run.out.contains(outline), "{}", run.out);
}

#[test]
fn a_network_is_written_as_json_dot_and_svg() {
    let facts = "[group(g, [1, 2]), thing(1, owl), thing(2, cat), property(2, colour, grey)]";
    let answer: Value = serde_json::from_str(&network("g", facts, "json").out).unwrap();
    let expected = json!({
        "top": 1,
        "nodes": [
            {"id": 1, "kind": "group", "name": "owl, cat", "properties": {}},
            {"id": 2, "kind": "thing", "name": "owl", "properties": {}},
            {"id": 3, "kind": "thing", "name": "cat", "properties": {"colour": "grey"}},
        ],
        "arcs": [{"from": 1, "role": "member", "to": 2}, {"from": 1, "role": "member", "to": 3}],
    });
    assert_eq!(answer["parses"][0]["network"], expected);
    assert_eq!(network("W", LOOP, "dot").out.matches(" -> ").count(), 5);
    let picture = network("W", LOOP, "svg").out;
    assert_eq!(picture.matches(r#"class="arc""#).count(), 5);
    assert!(picture.contains("moon &amp; &lt;sun&gt;"), "{picture}");
}

#[test]
fn a_faulty_network_is_an_error() {
    for (facts, message) in [
        ("[thing(1, a)|_]", "is not a list"),
        ("[thing(1, a), node(2)]", "node(2) is not a fact"),
        ("[thing(1, a), thing(1, b)]", "1 stands for two nodes"),
        ("[thing(1, a), arc(1, r, 2)]", "2 is no thing, relation or group"),
        ("[]", "1 is no thing, relation or group"),
    ] {
        let run = network("1", facts, "tree");
        assert!(run.status == 2 && run.err.contains(message), "{facts}: {run:?}");
    }
}
