//! `kakari why`, and its short form in `parse`.

use serde_json::{Value, json};

use crate::support::{Folder, Run};

const OWLS: &str = "s --> np{num: N}, vp{num: N}.
np{num: pl} --> [owls].
np{num: sg} --> [it].
vp{num: _} --> [slept].
vp{num: sg} --> [hoots].
";

fn why(grammar: &str, sentence: &str) -> Run {
    Folder::with(&[("g.dcg", grammar)]).run(&["why", "g.dcg", sentence])
}

fn findings_in(name: &str, grammar: &str, sentence: &str) -> Vec<Value> {
    let run = Folder::with(&[(name, grammar)]).run(&["why", name, sentence, "--format", "json"]);
    let answer: Value = serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{run:?}"));
    answer["findings"].as_array().unwrap().clone()
}

fn findings(grammar: &str, sentence: &str) -> Vec<Value> {
    findings_in("g.dcg", grammar, sentence)
}

/// The first finding's message, and the text under each of its labels.
fn told(grammar: &str, sentence: &str) -> String {
    let first = findings(grammar, sentence).remove(0);
    let marked =
        first["labels"].as_array().unwrap().iter().map(|label| label["text"].as_str().unwrap());
    format!("{} <{}>", first["message"].as_str().unwrap(), marked.collect::<Vec<_>>().join("> <"))
}

#[test]
fn a_clash_names_the_rule_the_path_the_values_and_their_sources() {
    let run = why(OWLS, "owls hoots");
    assert_eq!((run.status, run.err.as_str()), (1, ""));
    insta::assert_snapshot!(run.out, @r"
    note: `owls` and `hoots` disagree in `num`: `pl` against `sg`, in a rule for `s`
       ╭─[ sentence:1:1 ]
       │
     1 │ owls hoots
       │ ──┬─ ──┬──
       │   ╰───────── num: pl
       │        │
       │        ╰──── num: sg
       ├─[ g.dcg:2:4 ]
       │
     1 │ s --> np{num: N}, vp{num: N}.
       │                   ─────┬────
       │                        ╰────── the two meet here
     2 │ np{num: pl} --> [owls].
       │    ───┬───
       │       ╰───── `owls` has `pl` from here
       │
     5 │ vp{num: sg} --> [hoots].
       │    ───┬───
       │       ╰───── `hoots` has `sg` from here
    ───╯
      hint: this reads the words as s --> np[owls] vp[hoots]
    ");
    let first = &findings(OWLS, "owls hoots")[0];
    assert_eq!((&first["path"], &first["rule"]), (&json!("num"), &json!("g.dcg:1:1")));
    let values = json!([
        {"value": "pl", "words": [1], "place": "g.dcg:2:4"},
        {"value": "sg", "words": [2], "place": "g.dcg:5:4"},
    ]);
    assert_eq!(first["values"], values);
}

#[test]
fn an_unknown_word_gets_a_suggestion() {
    assert_eq!(
        told(OWLS, "Owls  hots."),
        "word 2, `hots`, is unknown; did you mean `hoots`? <hots>"
    );
}

#[test]
fn the_root_can_fail() {
    insta::assert_snapshot!(told(":- start(s{fin: yes}).\ns{fin: no} --> [sleeping].", "sleeping"), @r"the sentence is one `s`, yet `sleeping` has `fin: no`, but the start category needs `yes` <sleeping> <fin: no> <fin: yes>");
}

#[test]
fn a_value_is_traced_through_rules_paths_and_arguments() {
    let paths = "s --> np{S}, vp{V}, { S.agr = V.subj.agr }.
        np{N} --> [the], n{N}.
        vp{subj: {agr: A}} --> v{agr: A}.
        owls := n{agr: {num: pl, per: 3}}.
        hoots := v{agr: {num: sg, per: 3}}.";
    insta::assert_snapshot!(told(paths, "the owls hoots"), @r"`owls` and `hoots` disagree in `num`: `pl` against `sg`, in a rule for `s` <owls> <hoots> <num: pl> <num: sg> <S.agr = V.subj.agr>");
    let arguments = "s(s(N, V)) --> np(A, N), vp(A, V).
        np(agr(pl, 3), np(owls)) --> [owls].
        vp(agr(sg, 3), vp(hoots)) --> [hoots].";
    insta::assert_snapshot!(told(arguments, "owls hoots"), @r"`owls` and `hoots` disagree in argument 1: `agr(pl,3)` against `agr(sg,3)`, in a rule for `s` <owls> <hoots> <pl> <sg> <vp(A, V)>");
}

#[test]
fn the_odd_word_out_is_one_fault_and_two_faults_are_both_told() {
    let grammar = "s --> np{num: N, case: nom}, v{num: N}.
        np{num: N, case: C} --> det{num: N}, n{num: N, case: C}.
        this := det{num: sg}. owls := n{num: pl}. them := n{num: pl, case: acc}. hoot := v{num: pl}.";
    let paths = |sentence| {
        let clashes =
            findings(grammar, sentence).into_iter().filter(|each| each["kind"] == "clash");
        clashes.map(|each| each["path"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(paths("this owls hoot"), ["num"]);
    assert_eq!(paths("this them hoot"), ["num", "case"]);
}

#[test]
fn a_goal_is_shown_with_its_bindings() {
    let grammar = "e(V) --> e(A), [over], [N], { number(N), N > 0, V is A / N }.
        e(N) --> [N], { number(N) }.";
    insta::assert_snapshot!(told(grammar, "6 over 0"), @r"the goal `0>0` fails, in a rule for `e` <0> <N > 0>");
    assert_eq!(findings(grammar, "6 over 0")[0]["bindings"], json!({"N": "0"}));
    let facts = "s --> [N, V], { noun(N), verb(V) }. noun(owls). verb(hoot).";
    assert_eq!(
        findings(facts, "owls hot")[0]["hint"],
        "`hot` is nowhere in the grammar; did you mean `hoot`?"
    );
}

const ARTICLES: &str = "s --> np{case: nom}, [schläft].
np{case: C} --> det{case: C, gen: G, num: N}, n{gen: G, num: N}.
die := det{D} :- ( D = {gen: f, num: sg}
                 | D = {num: pl} ).
der := det{D} :- ( D = {case: nom, gen: m}
                 | D = {case: dat, gen: f} ).
hund := n{gen: m, num: sg}.
katze := n{gen: f, num: sg}.
";

#[test]
fn each_disjunct_is_told_why_it_died() {
    insta::assert_snapshot!(why(ARTICLES, "die hund schläft").out, @r"
    note: no alternative of `die` fits `hund`: they fail at `gen` or `num`
       ╭─[ sentence:1:1 ]
       │
     1 │ die hund schläft
       │ ─┬─ ──┬─
       │  ╰──────── no alternative fits
       │       │
       │       ╰─── gen: m, num: sg
       ├─[ g.dcg:3:20 ]
       │
     2 │ np{case: C} --> det{case: C, gen: G, num: N}, n{gen: G, num: N}.
       │                                               ────────┬────────
       │                                                       ╰────────── the last of them fails here
     3 │ die := det{D} :- ( D = {gen: f, num: sg}
       │                    ──────────┬──────────
       │                              ╰──────────── not this: it has `gen: f`, but `hund` has `m`
     4 │                  | D = {num: pl} ).
       │                    ──────┬──────
       │                          ╰──────── not this: it has `num: pl`, but `hund` has `sg`
    ───╯
      hint: this reads the words as np --> det[die] n[hund]
    ");
    insta::assert_snapshot!(why(ARTICLES, "der katze schläft").out, @r"
    note: `der` has `case: dat`, but `schläft` needs `nom`
       ╭─[ sentence:1:1 ]
       │
     1 │ der katze schläft
       │ ─┬─ ──┬── ───┬───
       │  ╰───────────────── case: dat
       │       │      │
       │       ╰──────────── gen: f
       │              │
       │              ╰───── needs case: nom
       ├─[ g.dcg:6:25 ]
       │
     1 │ s --> np{case: nom}, [schläft].
       │          ────┬────
       │              ╰────── this needs `nom`
       │
     5 │ der := det{D} :- ( D = {case: nom, gen: m}
       │                    ───────────┬───────────
       │                               ╰───────────── not this: it has `gen: m`, but `katze` has `f`
     6 │                  | D = {case: dat, gen: f} ).
       │                         ────┬────
       │                             ╰────── `der` has `dat` from here
    ───╯
      hint: this reads the words as s --> np[der katze] schläft
    ");
}

#[test]
fn exclusions_and_choices_of_atoms_are_clashes() {
    let grammar = "s --> n{case: not(acc)}, [ran]. s --> [saw], n{case: acc}.
        him := n{case: acc}. he := n{case: (nom | voc)}.";
    insta::assert_snapshot!(told(grammar, "him ran"), @r"`him` has `case: acc`, but `ran` needs `not(acc)` <him> <ran> <case: acc> <not(acc)>");
    insta::assert_snapshot!(told(grammar, "saw he"), @r"`he` has `case: nom | voc`, but `saw` needs `acc` <he> <saw> <nom | voc> <case: acc>");
}

#[test]
fn disjunctions_that_fail_only_together_are_found() {
    let grammar = "s --> a{x: X, y: Y}, b{x: X, y: Y}.
        a := a{A} :- ( A = {x: 1, y: 1} | A = {x: 2, y: 2} ).
        b := b{B} :- ( B = {x: 1, y: 2} | B = {x: 2, y: 1} ).";
    let first = &findings(grammar, "a b")[0];
    assert_eq!((&first["kind"], &first["words"]), (&json!("disjunction"), &json!([1, 2])));
}

#[test]
fn without_a_near_miss_it_says_how_far_the_parse_got() {
    let grammar = "s --> np, vp. np --> det, n. vp --> v, opt(np).
        the := det. owl := n. saw := v.";
    insta::assert_snapshot!(why(grammar, "the owl saw the saw the owl").out, @r"
    note: the parse stops at word 5, `saw`: after `the owl saw the` the grammar expects `n`
       ╭─[ sentence:1:1 ]
       │
     1 │ the owl saw the saw the owl
       │ ───────┬─────── ─┬─
       │        ╰───────────── this much can begin a sentence
       │                  │
       │                  ╰─── no rule goes on with this
       ├─[ g.dcg:1:27 ]
       │
     1 │ s --> np, vp. np --> det, n. vp --> v, opt(np).
       │                           ┬
       │                           ╰── this could come after `the`
    ───╯
    note: the fewest fragments that cover the sentence are 3: s[the owl saw] det[the] vp[saw the owl]
    ");
    insta::assert_snapshot!(told(grammar, "the owl"), @r"the sentence ends too early: after `the owl` the grammar expects `vp` <the owl> <vp>");
    insta::assert_snapshot!(told(grammar, "owl"), @r"no `s` begins with `owl` <owl>");
    assert_eq!(findings(grammar, "")[0]["message"], "the sentence is empty");
}

#[test]
fn clashes_are_found_in_every_kind_of_grammar() {
    let blamed = |name, grammar, sentence| {
        let first = findings_in(name, grammar, sentence).remove(0);
        format!("{} {} {}", first["kind"], first["path"], first["words"])
    };
    let pushback =
        "s --> np{n: N}, aux{n: N}, neg, [go]. aux{n: sg}, neg --> [doesnt]. np{n: pl} --> [we].";
    assert_eq!(blamed("g.dcg", pushback, "we doesnt go"), r#""clash" "n" [1,2]"#);
    let shared = "s --> a{n: sg}, b{n: pl}. a{n: N}, b{n: N} --> [x].";
    assert_eq!(blamed("g.dcg", shared, "x"), r#""clash" "n" []"#);
    let cut = "s --> np(N), !, v(N). np(pl) --> [we]. v(sg) --> [goes].";
    assert_eq!(blamed("g.dcg", cut, "we goes"), r#""clash" "argument 1" [1,2]"#);
    let clauses = "s --> np(N), v(N). np(pl, [we | Rest], Rest). v(sg) --> [goes].";
    assert_eq!(blamed("g.dcg", clauses, "we goes"), r#""clash" "argument 1" [1,2]"#);
    let unspaced =
        "s --> n{anim: A}, [が], v{anim: A}. 本 := n{anim: no}. 本が := n. いる := v{anim: yes}.";
    assert_eq!(blamed("g.dcg", unspaced, "本がいる"), r#""clash" "anim" [1,2]"#);
    let nltk = "S -> NP VP[+fin]\nVP[fin=?f] -> V[fin=?f]\nVP[fin=?f]/NP -> T[fin=?f]\n\
        NP -> 'we'\nV[-fin] -> 'going'\nT[+fin] -> 'like'";
    assert_eq!(blamed("g.fcfg", nltk, "we going"), r#""clash" "fin" [2]"#);
    assert_eq!(blamed("g.fcfg", nltk, "we like"), r#""clash" "slash" []"#);
}

#[test]
fn a_cut_and_a_deferred_goal_are_named() {
    insta::assert_snapshot!(told("s --> a, [x]. a --> [x], !. a --> [].", "x"), @r"the rules fit the words only if `!`, `->` and `\+` are left aside <> <[x], !>");
    let run = why("s --> [x], &{ fail }.", "x");
    assert!(run.status == 1 && run.out.contains("a &{ } goal has no solution"), "{run:?}");
}

#[test]
fn a_relaxed_goal_that_lets_a_rule_feed_itself_does_no_harm() {
    let grammar = "s --> v(stop). v(f(N)) --> v(N), { N = z ; N = f(z) }. v(z) --> [go].";
    assert_eq!(why(grammar, "go").status, 1);
    let endless =
        "s --> [N], { N = a }, { forever(N) }. forever(a). forever(N) :- N \\== a, forever(N).";
    assert_eq!(why(endless, "b").status, 1);
}

#[test]
fn choices_tell_parses_apart_however_many_there_are() {
    let grammar = "vp --> [saw], np | vp, pp.\nnp --> [it] | np, pp.\npp --> [with], np.";
    let run = why(grammar, "saw it with it");
    assert_eq!(run.status, 0);
    insta::assert_snapshot!(run.out, @r"
    note: the sentence has 2 parses; one choice tells them apart
    note: `saw it with it` is `vp` in 2 ways
       ╭─[ g.dcg:1:8 ]
       │
     1 │ vp --> [saw], np | vp, pp.
       │        ────┬────   ───┬──
       │            ╰─────────────── 1 parse: saw np[it with it]
       │                       │
       │                       ╰──── 1 parse: vp[saw it] pp[with it]
    ───╯
    ");
    // Catalan numbers: the ways of the whole sentence share out all its parses.
    let found = findings("x --> x, x. x --> [w].", &["w"; 40].join(" "));
    let ways = found[1]["ways"].as_array().unwrap().iter();
    let sum: u128 = ways.map(|way| way["parses"].as_str().unwrap().parse::<u128>().unwrap()).sum();
    assert_eq!(sum, 680_425_371_729_975_800_390);
    let solutions = findings("s(X) --> [w], { member(X, [a, b]) }.", "w");
    assert_eq!(solutions[1]["ways"].as_array().unwrap().len(), 2);
    assert_eq!(findings("a --> b. a --> [x]. b --> a.", "x")[0]["kind"], "cycle");
}

#[test]
fn parse_gives_the_short_form_for_a_lone_sentence_only() {
    let folder = Folder::with(&[("g.dcg", OWLS)]);
    assert!(folder.run(&["parse", "g.dcg", "owls hoots"]).err.contains("`pl` against `sg`"));
    assert_eq!(folder.run(&["parse", "g.dcg", "owls hoots", "--count"]).err, "");
    let stream = folder.pipe(&["parse", "g.dcg"], "owls hoots\nowls hots\n");
    assert_eq!(stream.err, "note: <stdin>:2: `hots` is unknown\n");
}

#[test]
fn a_stream_gets_one_object_a_sentence() {
    let folder = Folder::with(&[("g.dcg", OWLS)]);
    let run = folder.pipe(
        &["why", "g.dcg", "--input", "words", "--format", "json"],
        "it hoots\na\"b <script>\n",
    );
    let answers: Vec<Value> =
        run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(
        (&answers[0]["count"], &answers[1]["count"], run.status),
        (&json!("1"), &json!("0"), 1)
    );
    assert_eq!(answers[1]["findings"][0]["labels"][0]["text"], "a\"b");
}

fn message(grammar: &str, sentence: &str) -> String {
    findings(grammar, sentence)[0]["message"].as_str().unwrap().into()
}

#[test]
fn a_word_that_a_rule_reads_and_turns_down_is_not_unexpected() {
    let sums = "e(V) --> e(A), [-], [N], {number(N), V is A-N}. e(N) --> [N], {number(N)}.";
    assert_eq!(
        told(sums, "5 - -3"),
        "the parse stops at word 3, `-`: a rule for `e` reads it, but the goal `number(-)` fails <5 -> <-> <number(N)>"
    );
    assert_eq!(
        message(sums, "* 3"),
        "no `e` begins with `*`: a rule for `e` reads it, but the goal `number(*)` fails"
    );
    assert_eq!(
        message("s --> [X], [X]. t --> [a], [b].", "a b a"),
        "the parse stops at word 2, `b`: a rule for `s` has a place for it, but needs another value"
    );
    assert_eq!(
        message("s --> w(N), {number(N)}, [a], [a]. w(N) --> [N].", "a a"),
        "the parse stops at word 2, `a`: the goal `number(a)` fails, in a rule for `s`"
    );
}

#[test]
fn a_pending_word_is_not_expected_from_the_input() {
    for rules in ["s --> aux, [not], [go].", "s --> aux, vp. vp --> [not], [go]."] {
        let found = findings(&format!("{rules} aux, [not] --> [cannot]."), "cannot not go");
        assert_eq!(
            (&found[0]["expected"], &found[0]["next"]),
            (&json!(["[go]"]), &json!(["[go]"]))
        );
    }
}

#[test]
fn a_pending_symbol_that_nothing_reads_is_named() {
    assert_eq!(
        message("s --> a. a, b --> [x].", "x"),
        "a rule for `a` leaves `b` pending, and nothing reads it"
    );
    assert_eq!(
        message("s --> a, b, [y]. a, b, [z] --> [x].", "x y"),
        "the parse stops at word 2, `y`: a rule for `a` leaves `[z]` pending, and nothing reads it"
    );
}

#[test]
fn a_unification_that_would_build_a_cycle_is_named() {
    for (grammar, value) in [
        ("s --> a(X,f(X)). a(Y,Y) --> [x].", "argument 2"),
        ("s --> a(p(X,f(X))). a(p(Y,Y)) --> [x].", "argument 1"),
        ("s --> a(X), {X = {g: X}}. a(_) --> [x].", "`g`"),
    ] {
        assert_eq!(
            message(grammar, "x"),
            format!(
                "in a rule for `s`, the unification would build a cycle: {value} would have to contain itself"
            )
        );
    }
}

#[test]
fn a_value_from_a_goal_is_not_put_down_to_a_bare_terminal() {
    let found = findings("s --> [i], n{k:K}, {K=full}. n{k:short} --> [x].", "i x");
    assert_eq!(found[0]["message"], "`x` has `k: short`, but a rule for `s` gives `full`");
    assert_eq!(found[0]["words"], json!([2]));
}

#[test]
fn a_word_where_a_string_reads_characters_gets_a_hint() {
    let run = Folder::with(&[("g.dcg", "s --> \"hi\".")]).run(&["parse", "g.dcg", "hi"]);
    assert!(run.err.contains("add --input chars, or write [hi]"), "{run:?}");
    assert!(!run.err.contains("did you mean"), "{run:?}");
}

#[test]
fn a_goal_knows_what_its_values_cannot_be() {
    let grammar = |goal: &str| {
        format!(
            "s --> n{{num: X}}, {{{goal}}}, v{{num: X}}.
             n{{num: not(sg)}} --> [dogs]. v{{num: pl}} --> [bark]."
        )
    };
    for goal in ["memberchk(X, [sg, pl])", "(X = sg -> true ; X = pl)", "X \\= sg"] {
        let found = findings(&grammar(goal), "dogs bark bark");
        assert_eq!(found[0]["words"], json!([3]), "{goal}");
    }
    assert_eq!(
        message(&grammar("memberchk(X, [sg])").replace("num: pl", "num: sg"), "dogs bark"),
        "`dogs` has `not(sg)`, but a rule for `s` gives `sg`"
    );
}

#[test]
fn a_category_knows_what_its_inputs_can_be() {
    let picks = [
        "pick(X) --> {memberchk(X, [sg, pl])}.",
        "pick(X) --> ({X = sg} -> [] ; {X = pl}).",
        "pick(X) --> {X = sg}, !.  pick(pl) --> [].",
    ];
    for value in ["not(sg)", "(pl | du)"] {
        for pick in picks {
            let grammar = format!(
                "s --> n{{num: X}}, pick(X), v{{num: X}}.  {pick}
                 n{{num: {value}}} --> [dogs].  v{{num: pl}} --> [bark]."
            );
            assert_eq!(findings(&grammar, "dogs bark bark")[0]["words"], json!([3]), "{grammar}");
        }
    }
}

#[test]
fn another_start_is_named_first_where_the_start_was_a_guess() {
    let program = "digit(D) --> [D], { number(D) }.
                   term(N) --> digit(N), !.
                   sum(S) --> term(A), ( [+] -> sum(B), { S is A + B } ; { S = A } ).
                   word(W, [W|Rest], Rest).
                   greeting --> [hi], word(_).";
    let folder =
        Folder::with(&[("g.pl", program), ("g.dcg", ":- start(a). a --> b, b. b --> [x].")]);
    for (sentence, start) in [("1 + 2", "sum"), ("hi there", "greeting")] {
        let advice = format!("add --start {start}");
        let told = folder.run(&["why", "g.pl", sentence]).out;
        assert!(
            told.starts_with(&format!("note: the sentence would parse as `{start}`")),
            "{told}"
        );
        assert!(folder.run(&["parse", "g.pl", sentence]).err.contains(&advice));
        assert!(folder.pipe(&["parse", "g.pl"], sentence).err.contains(&advice));
    }
    assert!(!folder.run(&["why", "g.pl", "1 +"]).out.contains("would parse"));
    assert!(!folder.run(&["why", "g.dcg", "x"]).out.contains("would parse"));
}
