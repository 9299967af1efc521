//! `any_order`, on the chart, in Prolog's order, and in the tools that look into rules.

use crate::support::{Folder, Run};

const CASES: &str = "s --> any_order([np{case: nom}, np{case: acc}, v]).
    he := np{case: nom}.  him := np{case: acc}.  it := np{case: (nom | acc)}.  saw := v.";

fn run(grammar: &str, command: &str, arguments: &[&str]) -> Run {
    Folder::with(&[("g.dcg", grammar)]).run(&[&[command, "g.dcg"], arguments].concat())
}

/// The number of parses of each sentence.
fn counts(grammar: &str, sentences: &[&str]) -> Vec<usize> {
    let folder = Folder::with(&[("g.dcg", grammar)]);
    let run = folder.pipe(&["parse", "g.dcg", "--count"], sentences.join("\n"));
    assert!(run.status < 2, "{}", run.err);
    run.out.lines().map(|count| count.parse().unwrap()).collect()
}

/// As `counts`, for the body of `s`. They must be the same on the chart and in Prolog's order.
fn counts_both_ways(body: &str, rest: &str, sentences: &[&str]) -> Vec<usize> {
    let on_chart = counts(&format!("s --> {body}.  {rest}"), sentences);
    assert_eq!(counts(&format!("s --> \\+ [no], {body}.  {rest}"), sentences), on_chart, "{body}");
    on_chart
}

#[test]
fn each_item_comes_once_and_adds_no_node() {
    let sentences = ["he saw him", "saw him he", "him he saw", "he saw he", "he saw", "he saw saw"];
    assert_eq!(counts(CASES, &sentences), [1, 1, 1, 0, 0, 0]);
    let tree = run(CASES, "parse", &["him saw he", "--format", "brackets"]).out;
    assert_eq!(tree, "(s (np him) (v saw) (np he))\n");
}

#[test]
fn many_different_items_need_no_search_through_their_orders() {
    for count in [8, 32] {
        let words: Vec<String> = (0..count).map(|index| format!("w{index}")).collect();
        let backwards = words.iter().rev().cloned().collect::<Vec<_>>().join(" ");
        let required = format!("any_order([[{}]])", words.join("], ["));
        let optional = format!("any_order([opt([{}])])", words.join("]), opt(["));
        assert_eq!(counts_both_ways(&required, "", &[&backwards, "w7 w0"]), [1, 0]);
        assert_eq!(counts_both_ways(&optional, "", &[&backwards, "w7 w0", "w7 w7"]), [1, 1, 0]);
    }
}

#[test]
fn equal_and_absent_items_give_no_false_ambiguity() {
    let words = "x := a.  y := b.";
    assert_eq!(counts_both_ways("any_order([a, a, a, b])", words, &["x y x x", "x y x"]), [1, 0]);
    let body = "any_order([opt(a), b, opt(a), star([z]), {true}])";
    assert_eq!(counts_both_ways(body, words, &["y", "x y", "x z z y x", "z y z"]), [1, 1, 1, 0]);
}

#[test]
fn a_goal_that_is_an_item_runs_after_the_others() {
    let body = "any_order([{A < B}, a(A), b(B)])";
    let rest = "a(1) --> [a1].  a(3) --> [a3].  b(2) --> [b2].";
    assert_eq!(counts_both_ways(body, rest, &["a1 b2", "b2 a1", "b2 a3"]), [1, 1, 0]);
}

#[test]
fn groups_nest_and_repeat_with_variables_of_their_own() {
    let rest = "a(1) --> [a1].  a(2) --> [a2].  b(1) --> [b1].  b(2) --> [b2].";
    let sentences = ["a1 b1 b2 a2", "a1 b2", "b1 a1 a2"];
    assert_eq!(counts_both_ways("plus(any_order([a(N), b(N)]))", rest, &sentences), [1, 0, 0]);
    let body = "any_order([[x], any_order([opt(a(N)), opt(b(N))])])";
    let sentences = ["x", "b1 a1 x", "a1 x b1", "x a1 b2"];
    assert_eq!(counts_both_ways(body, rest, &sentences), [1, 1, 0, 0]);
}

/// All the orders of some items, each with commas between them.
fn permutations(items: &[&str]) -> Vec<String> {
    let mut orders = Vec::new();
    for (index, first) in items.iter().enumerate() {
        let others = [&items[..index], &items[index + 1..]].concat();
        orders.extend(permutations(&others).iter().map(|rest| format!("{first}, {rest}")));
    }
    if items.is_empty() { vec!["[]".into()] } else { orders }
}

#[test]
fn it_has_the_parses_of_its_orders_written_out() {
    let items = [
        "a{f: X}",
        "a{f: Y}",
        "a{f: (1 | 3)}",
        "b(T)",
        "opt(a{f: X})",
        "opt([z])",
        "star(c)",
        "[z]",
        "(c, opt([z]))",
        "(c @ 2 | [z] @ 3)",
        "e",
        "(a{f: Y}, {Y \\== 2})",
    ];
    let rest = "x := a{f: (1 | 2)}.  y := a{f: 2}.  y := c.
        b(one) --> [x].  b(more(T)) --> [z], b(T).  e --> [] | [y].";
    let mut sentences = String::new();
    let mut longest = vec![String::new()];
    for _ in 0..4 {
        let longer = |start: &String| ["x", "y", "z"].map(|word| format!("{start} {word}"));
        longest = longest.iter().flat_map(longer).collect();
        sentences += &(longest.join("\n") + "\n");
    }
    let parses = |body: &str| {
        let folder = Folder::with(&[("g.dcg", &format!("s(T){{x: X}} --> {body}.  {rest}"))]);
        let arguments = ["parse", "g.dcg", "--all", "--expand", "--format", "category"];
        let run = folder.pipe(&arguments, &sentences);
        assert!(run.status < 2, "{}", run.err);
        let sorted = |parses: &str| {
            let mut lines: Vec<&str> = parses.lines().collect();
            lines.sort_unstable();
            lines.join("\n")
        };
        run.out.split("\n\n").map(sorted).collect::<Vec<_>>().join("\n\n")
    };

    let rng = &mut fastrand::Rng::with_seed(0);
    let mut parse_count = 0;
    for _ in 0..16 {
        let chosen: Vec<&str> = (0..3).map(|_| rng.choice(items).unwrap()).collect();
        let found = parses(&format!("any_order([{}])", chosen.join(", ")));
        assert_eq!(found, parses(&permutations(&chosen).join(" | ")), "{chosen:?}");
        parse_count += found.matches("s(").count();
    }
    assert!(parse_count > 300, "too tame: {parse_count}");
}

#[test]
fn why_explains_a_wrong_case_inside_it() {
    let run = run(CASES, "why", &["he saw he"]);
    let text = run.out + &run.err;
    assert!(["case", "nom", "acc", "g.dcg:1:"].iter().all(|part| text.contains(part)), "{text}");
    assert!(!text.contains('$'), "{text}");
}

#[test]
fn phrase_takes_it_as_a_body_and_in_a_rule() {
    let grammar = "s --> any_order([[a], opt([b]), [a]]).";
    for body in ["s", "any_order([[a], opt([b]), [a]])"] {
        let goal = format!("findall(L, phrase({body}, L), _All), msort(_All, Sorted)");
        let out = run(grammar, "query", &[&goal]).out;
        assert!(out.contains("Sorted = [[a,a],[a,a,b],[a,b,a],[b,a,a]]"), "{body}: {out}");
    }
}

#[test]
fn its_list_may_come_from_the_lexicon() {
    let grammar = "s --> v{needs: Items}, any_order(Items).
        gives := v{needs: [np{case: acc}, np{case: dat}]}.
        ihn := np{case: acc}.  ihm := np{case: dat}.";
    assert_eq!(counts(grammar, &["gives ihn ihm", "gives ihm ihn", "gives ihm ihm"]), [1, 1, 0]);
}

#[test]
fn generation_lists_each_order_once_and_ends() {
    let run = run("s --> any_order([[a], opt([b]), c]).  c --> [c].", "generate", &[]);
    let mut sentences: Vec<&str> = run.out.lines().collect();
    sentences.sort_unstable();
    assert_eq!(sentences, ["a b c", "a c", "a c b", "b a c", "b c a", "c a", "c a b", "c b a"]);
}

#[test]
fn check_looks_into_it_and_convert_keeps_it() {
    assert_eq!(run(CASES, "check", &[]).err, "");
    let recursive = "s --> any_order([opt(s), [a]]) | any_order([integer(_), [b]]).";
    assert!(!run(recursive, "check", &[]).err.contains("warning"));
    let warnings = run("s --> any_order([noun, nuon]).  x := noun.", "check", &[]).err;
    assert!(warnings.contains("nuon") && warnings.contains("`noun`"), "{warnings}");
    let warnings = run("s --> any_order([[a], {nuon(1)}]).", "check", &[]).err;
    assert!(warnings.contains("nuon/1"), "{warnings}");

    let converted = run(CASES, "convert", &[]).out;
    assert!(converted.starts_with("s --> any_order([np{case: nom}, np{case: acc}, v]).\n"));
}

#[test]
fn a_grammar_keeps_its_own_definition() {
    let grammar = "s --> any_order([a, b]).  any_order(Words) --> [own], { Words = [_, _] }.";
    assert_eq!(counts(grammar, &["own"]), [1]);
}

#[test]
fn what_is_no_list_is_refused() {
    let too_many = format!("[{}]", ["a"; 33].join(", "));
    for (argument, message) in
        [("a", "not a list of items"), ("[a | b]", "not a list of items"), (&too_many, "32 items")]
    {
        let run = run(&format!("s --> any_order({argument}).  x := a."), "check", &[]);
        assert!(run.status == 2 && run.err.contains(message), "{}", run.err);
    }
}
