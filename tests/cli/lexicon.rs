//! Lexicons in all their forms, through `kakari parse`.

use crate::support::{Folder, Run};

/// The category of each parse of a sentence, as the first file's start category.
fn categories(files: &[(&str, &str)], sentence: &str) -> Vec<String> {
    let mut arguments = vec!["parse", files[0].0, sentence, "--all", "--format", "category"];
    files[1..].iter().for_each(|file| arguments.extend(["--lexicon", file.0]));
    let run = Folder::with(files).run(&arguments);
    assert!(run.status < 2, "{}", run.err);
    run.out.lines().map(String::from).collect()
}

fn entries(lexicon: &str, sentence: &str) -> Vec<String> {
    categories(&[("words.lex", lexicon)], sentence)
}

fn load(lexicon: &str) -> Run {
    Folder::with(&[("words.lex", lexicon)]).run(&["parse", "words.lex", "x", "--count"])
}

#[test]
fn an_entry_may_have_several_words() {
    let lexicon = "[new, york] := name{id: city}.  \"new york times\" := name{id: paper}.";
    assert_eq!(entries(lexicon, "new york"), ["name{id: city}"]);
    assert_eq!(entries(lexicon, "new york times"), ["name{id: paper}"]);
}

#[test]
fn homographs_come_by_weight() {
    let lexicon = "bank := n{sense: river} @ 1.  bank := n{sense: money} @ 3.";
    assert_eq!(entries(lexicon, "bank"), ["n{sense: money}", "n{sense: river}"]);
}

#[test]
fn templates_stay_packed_whatever_their_order() {
    let templates = "any_number({num: (sg | pl)}).  third({per: 3}).";
    for body in ["any_number(N), third(N)", "third(N), any_number(N)"] {
        let lexicon = format!("sheep := n{{N}} :- {body}.  {templates}");
        assert_eq!(entries(&lexicon, "sheep"), ["n{num: (sg | pl), per: 3}"]);
    }
}

#[test]
fn a_lexical_rule_gives_an_entry_for_each_solution() {
    let lexicon =
        "Word := v{per: 3, subcat: Frame} :- verb(Stem, Frame), atom_concat(Stem, s, Word).
        verb(eat, []).  verb(eat, [np]).  verb(bark, []).";
    assert_eq!(entries(lexicon, "eats"), ["v{per: 3, subcat: []}", "v{per: 3, subcat: [np]}"]);
    assert_eq!(entries(lexicon, "barks"), ["v{per: 3, subcat: []}"]);
}

#[test]
fn entries_for_unknown_words_leave_known_words_alone() {
    let lexicon = "news := n{num: sg}.
        unknown(Word) := n{num: pl, stem: Stem} :- atom_concat(Stem, s, Word).
        _ := n{num: (sg | pl)} @ 0.1.";
    assert_eq!(entries(lexicon, "news"), ["n{num: sg}"]);
    assert_eq!(entries(lexicon, "wugs"), ["n{num: pl, stem: wug}", "n{num: (sg | pl)}"]);
}

#[test]
fn files_in_several_notations_make_one_lexicon() {
    let files = [
        ("g.dcg", "s{num: N} --> det{num: N}, n{agr: {num: N}}, v{num: N}."),
        ("det.lex", "the := det.  this := det{num: sg}."),
        ("nouns.tsv", "word\tcategory\tagr.num\nsheep\tn\tsg|pl\nsea lions\tn\tpl\n"),
        ("verbs.csv", "word,category,num\nslept,v,\ngraze,v,pl\n"),
    ];
    assert_eq!(categories(&files, "the sheep slept"), ["s{num: (sg | pl)}"]);
    assert_eq!(categories(&files, "the sea lions graze"), ["s{num: pl}"]);
    assert_eq!(categories(&files, "this sheep slept"), ["s{num: sg}"]);
}

/// Figure 1 of Takahashi, Tanida and Tashiro, with its brackets balanced.
const FIGURE_1: &str = "(DEFLEX-NAMED に関して-POSTP に関して POSTP-OPTN
  (<!M> == [[SYN [[SUBCAT [[FIRST [[SYN [[SUBCAT (:LIST )]]] [SEM []]]] [REST (:LIST )]]]
                  [HEAD [[POS P] [FORM に関して] [COH [[SYN [[HEAD []]]] [SEM ?X01[]]]]]]]]
            [SEM ?X01]])
  (:OR (((!M SYN HEAD COH SYN HEAD POS) == V)) (((!M SYN HEAD COH SYN HEAD POS) == P)))
  (:OR (((!M SYN SUBCAT FIRST SYN HEAD POS) == N)) (((!M SYN SUBCAT FIRST SYN HEAD POS) == N-ADV))))";

#[test]
fn the_papers_figure_1_is_one_entry_with_four_readings() {
    let [entry] = &entries(FIGURE_1, "に関して")[..] else { panic!("not one entry") };
    assert!(entry.contains("pos: (v | p)") && entry.contains("pos: (n | 'n-adv')"), "{entry}");
    let folder = Folder::with(&[("figure.lex", FIGURE_1)]);
    assert_eq!(folder.run(&["parse", "figure.lex", "に関して", "--count", "--expand"]).out, "4\n");
}

#[test]
fn a_contradiction_is_reported_with_both_places() {
    let run = load("x := n{N} :-\n    N.num = sg,\n    N.per = 3,\n    N.num = pl.\n");
    assert_eq!(run.status, 2);
    for part in ["contradicts itself", "N.num = sg", "N.num = pl", "cannot hold together"] {
        assert!(run.err.contains(part), "{}", run.err);
    }
}

#[test]
fn a_dead_disjunct_gets_a_warning() {
    let run = load("x := n{N, num: sg} :- (N.num = pl | N.per = 1 | N.per = 2).\n");
    assert_eq!((run.status, run.out.as_str()), (0, "1\n"));
    assert!(
        run.err.contains("can never hold") && run.err.contains("words.lex:1:24"),
        "{}",
        run.err
    );
}

#[test]
fn templates_that_contradict_each_other_are_both_named() {
    let run = load(
        "x := n{N} :- sg(N), third(N), pl(N).\nsg({num: sg}). pl({num: pl}). third({per: 3}).",
    );
    let labels = ["this entry gives no word", "─ this", "cannot hold together with this"];
    assert!(labels.iter().all(|label| run.err.contains(label)), "{}", run.err);
    assert_eq!(run.err.matches("cannot hold").count(), 1, "{}", run.err);
}

#[test]
fn a_deflex_equation_may_have_a_disjunction_or_a_negation() {
    for value in ["(:OR SG PL)", "(:NOT PL)"] {
        let entry = format!("(DEFLEX x N (<!M NUM> == {value}))");
        assert_eq!(categories(&[("g.dcg", "s --> n{num: sg}."), ("w.lisp", &entry)], "x"), ["s"]);
    }
}

/// Entries that differ only in their atoms are solved once and copied. One that is alone is solved.
#[test]
fn an_entry_means_the_same_among_similar_ones_as_alone() {
    let clauses =
        "agr({num: (sg | pl), per: not(1)}).  kind(a, {k: 1}).  kind(b, {k: 2}).  kind(_, {k: 3}).
        same(X, X).  tagged(X, {tag: (X | none @ 2)}).";
    let outlines = [
        "n{f: (A | B @ 2), g: not(C), a: f(A, [C])}",
        "n{N, f: A} :- (N.g = B | N.g = C, N.f = B | N.h = not(A))",
        "n{N, stem: A} @ 0.5 :- agr(N), (N.sem = B | N.sem = C)",
        "n{N} :- kind(A, N), tagged(B, N)",
        "n{N, f: A} :- (same(A, B) ; same(B, C) ; true), agr(N)",
        "n{f: X} :- (A @< B -> X = C ; X = A)",
    ];
    let rng = &mut fastrand::Rng::with_seed(0);
    let mut entries = Vec::new();
    for outline in outlines.iter().cycle().take(48) {
        let filled = ["A", "B", "C"].iter().fold(outline.to_string(), |text, name| {
            text.replace(name, rng.choice(["a", "b", "c", "f", "n", "sg"]).unwrap())
        });
        entries.push(format!("w{} := {filled}.\n", entries.len()));
    }
    let readings = |entries: &[String], words: &str| {
        let folder = Folder::with(&[("words.lex", &(entries.concat() + clauses))]);
        folder.pipe(&["parse", "words.lex", "--expand", "--all", "--format", "json"], words).out
    };
    let words: Vec<String> = (0..entries.len()).map(|index| format!("w{index}\n")).collect();
    let alone: String =
        entries.chunks(1).zip(&words).map(|(entry, word)| readings(entry, word)).collect();
    assert_eq!(readings(&entries, &words.concat()), alone);
    assert!(alone.matches("log_weight").count() > 100, "{alone}");
}

#[test]
fn a_goal_that_fails_by_itself_is_named_alone() {
    let run = load("x := n{num: sg} :- known(b).\nknown(a).");
    assert!(
        run.err.contains("this has no solution") && !run.err.contains("cannot hold"),
        "{}",
        run.err
    );
    let run = load("x := n{N, num: sg} :- pl(N).\npl({num: pl}).");
    assert!(run.err.contains("cannot hold together"), "{}", run.err);
}

#[test]
fn a_template_sees_the_definite_features_of_its_entry() {
    let lexicon =
        "x := n{N, k: g, num: (sg | pl)} :- t(N).  t(N) :- (N.k = h -> N.l = yes ; N.l = no).";
    assert_eq!(entries(lexicon, "x"), ["n{k: g, l: no, num: (sg | pl)}"]);
}

#[test]
fn entries_for_unknown_words_apply_in_prologs_order_too() {
    let grammar = "s{N} --> \\+ [no], n{N}.  owls := n{stem: bird}.
        unknown(W) := n{stem: S} :- atom_concat(S, s, W), !.  _ := n{stem: none}.";
    let parses = |word| categories(&[("g.dcg", grammar)], word);
    assert_eq!(parses("owls"), ["s{stem: bird}"]);
    let mut unknown = parses("cats");
    unknown.sort();
    assert_eq!(unknown, ["s{stem: cat}", "s{stem: none}"]);
}

/// Enough rows for a second thread to compile some, and the text of one more.
fn large_table(last: &str) -> Folder {
    let rows = (0..20_000).map(|row| format!("w{row}\tn\ta{row}|b{row}\n"));
    let table = format!("word\tcategory\tsem\n{}{last}", rows.collect::<String>());
    Folder::with(&[("words.tsv", &table)])
}

#[test]
fn a_large_table_is_read_to_its_last_row() {
    let arguments = ["parse", "words.tsv", "w7", "--all", "--format", "category"];
    let run = large_table("w7\tn\tlast\n").run(&arguments);
    assert_eq!(run.out, "n{sem: (a7 | b7)}\nn{sem: last}\n");
    let run = large_table("w7\tn{sem: one}\tother\n").run(&arguments);
    assert!(run.err.contains("contradicts itself") && run.err.contains(":20002:"), "{}", run.err);
}

#[cfg(target_os = "linux")]
#[test]
fn a_large_table_loads_in_a_limited_address_space() {
    let folder = large_table("");
    for kilobytes in [600_000, 650_000, 700_000] {
        assert_eq!(folder.run_within(kilobytes, "parse words.tsv w7 --count").out, "1\n");
    }
}
