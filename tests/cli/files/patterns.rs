//! Pattern entries, words as they were typed, and regular expressions in goals.

use crate::support::{Folder, Run, case};

fn run(grammar: &str, command: &str, arguments: &[&str]) -> Run {
    Folder::with(&[("g.dcg", grammar)]).run(&[&[command, "g.dcg"], arguments].concat())
}

/// The root category of each parse, best first.
fn categories(grammar: &str, sentence: &str) -> Vec<String> {
    let run = run(grammar, "parse", &[sentence, "--all", "--format", "category"]);
    assert!(run.status < 2, "{run:?}");
    run.out.lines().map(str::to_owned).collect()
}

fn tokens_grammar() -> String {
    std::fs::read_to_string(case("files/tokens.dcg")).unwrap()
}

const AT: &str = r#"s(T) --> [at], time{text: T} | ['('], time{text: T}, [')'].
pattern("[0-9]{1,2}:[0-9]{2}( [ap]m)?", Text) := time{text: Text}."#;

#[test]
fn the_entry_that_a_failure_suggests_reads_the_word() {
    for (verb, word) in [("at", "7:00"), ("email", "bob@example.com"), ("open", "README.md")] {
        let sentence = format!("{verb} {word}");
        let failed = run(&tokens_grammar(), "parse", &[&sentence]);
        let (_, entry) = failed.err.split_once("a pattern entry reads it whole: ").expect(word);

        let grammar = format!("cmd(T) --> [{verb}], word{{text: T}}.\n{entry}");
        assert_eq!(categories(&grammar, &sentence), [format!("cmd('{word}')")]);
    }
}

#[test]
fn a_stretch_runs_from_one_boundary_to_another() {
    assert_eq!(categories(AT, "at 7:00"), ["s('7:00')"]);
    assert_eq!(categories(AT, "At 7:00."), ["s('7:00')"]);
    assert_eq!(categories(AT, "(07:05 pm)"), ["s('07:05 pm')"]);
    for sentence in ["at 117:00", "at 7:000", "at x7:00", "at 7: 00"] {
        assert!(categories(AT, sentence).is_empty(), "{sentence}");
    }

    let letters = r#"s --> plus(w). pattern("[a-z]+") := w. '''s' := w."#;
    assert_eq!(run(letters, "parse", &["dog's", "--count"]).out, "1\n");
}

#[test]
fn every_gap_of_an_unspaced_script_is_a_boundary() {
    let grammar = r#"s([A, B]) --> w(A), w(B). pattern("\\p{Han}+", W) := w(W). の := w(の)."#;
    let mut cuts = categories(grammar, "東京都");
    cuts.sort();
    assert_eq!(cuts, ["s([東,京都])", "s([東京,都])"]);
    assert_eq!(categories(grammar, "東京都の"), ["s([東京都,の])"]);

    let failed = run(grammar, "parse", &["東京タワーの"]);
    assert!(failed.err.contains("`タワー`, is unknown"), "{}", failed.err);
}

#[test]
fn an_entry_gets_an_atom_that_is_spelt_as_typed() {
    let grammar = r#"s(T) --> w(T). pattern("[0-9.]+|[A-Z][a-z]+", T) := w(T). bill := other."#;
    for typed in ["42", "007", "3.10", "Bill"] {
        assert_eq!(categories(grammar, typed), [format!("s('{typed}')")]);
        let words = run(grammar, "parse", &[typed, "--input", "words", "--format", "category"]);
        assert_eq!(words.out, format!("s('{typed}')\n"));
        let tagged = [&format!("{typed}/X"), "--input", "tagged", "--format", "category"];
        assert_eq!(run(grammar, "parse", &tagged).out, words.out);
    }
    assert!(categories(grammar, "bill").is_empty());
}

#[test]
fn an_entry_has_a_weight_a_body_and_disjunctions() {
    let grammar = r#"s(N, Num) --> n{value: N, num: Num}, v{num: Num}.
        pattern("[0-9]+", T) := n{value: N, num: (sg | pl)} @ 0.1 :- atom_number(T, N), N > 3.
        pattern("[0-9]+", T) := n{value: T, num: pl} @ W :- atom_length(T, L), W is L / 4.
        go := v{num: pl}.  goes := v{num: sg}."#;
    assert_eq!(categories(grammar, "12 go"), ["s('12',pl)", "s(12,pl)"]);
    assert_eq!(categories(grammar, "12 goes"), ["s(12,sg)"]);
    assert!(run(grammar, "why", &["2 goes"]).out.contains("`num`"));
}

#[test]
fn a_pattern_takes_no_parse_away() {
    let plain = "s --> plus(w). 'e.g.' := w. e := w. g := w. '.' := w. do := w. 'n''t' := w.";
    let with_pattern = format!(r#"{plain} pattern("[0-9]+") := w."#);
    for sentence in ["e.g. don't", "g.e do"] {
        let count = |grammar| run(grammar, "parse", &[sentence, "--count"]).out;
        assert_eq!((count(plain), count(&with_pattern)), ("1\n".into(), "1\n".into()));
    }
}

#[test]
fn final_punctuation_may_be_matched_or_dropped() {
    let grammar = r#"s(T) --> [see], w(T). pattern("\\S+", T) := w(T)."#;
    let mut found = categories(grammar, "see a.b.");
    found.sort();
    assert_eq!(found, ["s('a.b')", "s('a.b.')"]);
}

#[test]
fn an_entry_may_say_what_stands_around_its_word() {
    let grammar = r#"s([]) --> []. s([W | Ws]) --> w(W), s(Ws).
        pattern("\\p{Han}+", W, [preceded_by("^|\\P{Han}"), followed_by("$|\\P{Han}")]) := w(W).
        pattern("の", W, followed_by(".")) := w(W)."#;
    assert_eq!(categories(grammar, "東京都の地図"), ["s([東京都,の,地図])"]);
    assert!(categories(grammar, "東京の").is_empty());

    let with_cut = run(&format!("cut --> w(_), !.\n{grammar}"), "parse", &["東京"]);
    assert!(with_cut.err.contains("a pattern has no context"), "{}", with_cut.err);
}

#[test]
fn a_word_boundary_in_a_pattern_holds_beside_any_letter() {
    let grammar = r#"s(T) --> w(T). pattern("\\bé\\w+\\b", T) := w(T)."#;
    assert_eq!(categories(grammar, "été"), ["s(été)"]);
}

#[test]
fn rules_with_cuts_and_phrase_read_patterns_too() {
    let grammar = format!("cut(T) --> [by], !, time{{text: T}}.\n{AT}");
    assert_eq!(categories(&grammar, "by 7:00"), ["cut('7:00')"]);
    let goal = "phrase(s(T), [at, '7:00']), \\+ phrase(s(_), [at, noon])";
    assert_eq!(run(&grammar, "query", &[goal]).out, "T = '7:00'\n");
}

#[test]
fn the_tools_know_pattern_entries() {
    let checked = run(AT, "check", &[]);
    assert!(checked.status == 0 && checked.err.is_empty(), "{checked:?}");
    let twice = format!("{AT}\n{}", AT.lines().last().unwrap());
    let checked = run(&twice, "check", &[]);
    assert!(format!("{}{}", checked.out, checked.err).contains("given twice"), "{checked:?}");

    let converted = run(AT, "convert", &[]).out;
    assert_eq!(categories(&converted, "at 7:00 am"), ["s('7:00 am')"]);
    let generated = run(AT, "generate", &[]).out;
    assert!(generated.contains("at 1:11\n") && generated.contains("( 1:11 am )\n"), "{generated}");
}

#[test]
fn a_pattern_that_cannot_be_compiled_is_an_error_with_its_place() {
    let cases = [
        (r#""[0-9", T"#, "2:9", "unclosed character class"),
        (r#""(a)\\1", T"#, "2:9", "backreferences are not supported"),
        (r#""a(?=b)", T"#, "2:9", "look-around"),
        (r#""a)(b", T"#, "2:9", "unopened group"),
        ("R, T", "2:9", "not a regular expression"),
        (r#""a", b"#, "2:14", "not a variable"),
        (r#""a", T, followed_by("(")"#, "2:29", "unclosed group"),
        (r#""a", T, before("b")"#, "2:17", "context of a pattern"),
    ];
    for (arguments, place, complaint) in cases {
        let run = run(&format!("s --> w(_).\npattern({arguments}) := w(T)."), "parse", &["a"]);
        let names_both = run.err.contains(&format!("g.dcg:{place}")) && run.err.contains(complaint);
        assert!(run.status == 2 && names_both, "{arguments}: {}", run.err);
    }
}

#[test]
fn no_pattern_backtracks() {
    let grammar = r#"s --> w. pattern("(a*)*b") := w."#;
    assert_eq!(run(grammar, "parse", &[&"a".repeat(5000), "--count"]).out, "0\n");
}

#[test]
fn a_grammar_keeps_its_own_pattern() {
    let grammar = "s(X) --> pattern(X, _), pattern. pattern(a, b) --> [x]. y := pattern.";
    assert_eq!(categories(grammar, "x y"), ["s(a)"]);
}

#[test]
fn a_variable_gets_the_word_as_typed() {
    let grammar = tokens_grammar();
    assert_eq!(categories(&grammar, "open Kitchen"), ["cmd('Kitchen')"]);
    assert_eq!(categories(&grammar, "Open KITCHEN."), ["cmd('KITCHEN')"]);
    assert_eq!(categories(&grammar, "email Open"), ["cmd('Open')"]);
    let with_cut = "cmd(A) --> [open], !, [A]. kitchen := room.";
    assert_eq!(categories(with_cut, "Open Kitchen"), ["cmd('Kitchen')"]);
}

#[test]
fn a_variable_that_goals_look_up_gets_the_grammars_spelling() {
    let facts = "s(N, A) --> [N], { noun(N) }, [opens], [A]. noun(dog). kitchen := room.";
    assert_eq!(categories(facts, "Dog opens Kitchen"), ["s(dog,'Kitchen')"]);
    let peeking = "s --> peek, [dogs]. peek, [W] --> [W].";
    assert_eq!(categories(peeking, "Dogs"), ["s"]);
}

#[test]
fn lexical_rules_change_spellings() {
    let grammar = r#"Word := n(Stem) :- member(Stem, [fly, day, box]), plural(Stem, Word).
        plural(Stem, Word) :- re_match("[^aeiou]y$", Stem), !, re_replace("y$"/a, ies, Stem, Word).
        plural(Stem, Word) :- re_replace("(x|sh)$"/a, "${1}e", Stem, Longer), atom_concat(Longer, s, Word).
        s(Stem) --> n(Stem)."#;
    for (word, stem) in [("flies", "fly"), ("days", "day"), ("boxes", "box")] {
        assert_eq!(categories(grammar, word), [format!("s({stem})")]);
    }
}

#[test]
fn regular_expressions_in_goals_answer_as_in_swi_prolog() {
    let cases = [
        (r#"re_replace("a"/gi, "[$0]", "bAna", X)"#, r#"X = "b[A]n[a]""#),
        (r#"re_replace("(?<v>a)(n)", "$2${v}$$", bana, X)"#, r#"X = "bna$a""#),
        (r#"re_replace("(a)", "\\1x $", "a", X)"#, r#"X = "ax $""#),
        (r#"re_replace(a, b, "A", X, [caseless(true)])"#, r#"X = "b""#),
        (r#"re_replace("z"/a, y, abc, X)"#, "X = abc"),
        (
            r#"re_matchsub("(?<n_I>\\d+)(?<w>[a-z]+)", "é12ab", _S, []), X = _S.n-_S.w"#,
            r#"X = 12-"ab""#,
        ),
        (r#"re_matchsub("(?<b>b+)"/r, "ébb", _S), X = _S.b"#, "X = 1-2"),
        (r#"re_match("^b$"/m, "a\nb"), \+ re_match("^b$", "a\nb"), X = yes"#, "X = yes"),
        (
            r#"\+ re_match(b, ab, [anchored(true)]), \+ re_match(a, ab, [start(1)]), X = no"#,
            "X = no",
        ),
        (r#"catch(re_match("(", a), error(syntax_error(_), _), X = caught)"#, "X = caught"),
    ];
    for (goal, answer) in cases {
        assert_eq!(run("", "query", &[goal]).out.trim_end(), answer, "{goal}");
    }
}
