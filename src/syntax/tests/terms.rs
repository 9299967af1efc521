//! Tests of the trees that texts are read as, each written out in prefix notation.

use super::{File, shape, term};
use crate::syntax::is_complete;
use crate::syntax::notation::input::MAX_NESTING;
use crate::text::Severity;

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let read = term(text).map_or_else(|errors| errors[0].to_string(), |node| shape(&node));
        assert_eq!(read, *expected, "{text}");
    }
}

#[track_caller]
fn check_file(name: &str, text: &str, expected: &[&str]) {
    let file = File::read(name, text);
    assert!(file.diagnostics.is_empty(), "{}", file.diagnostics[0]);
    assert_eq!(file.shapes(), expected);
}

#[test]
fn numbers_and_quotes_are_read_as_in_prolog() {
    check(&[
        (
            r"[0'a, 0' , 0''', 0'\n, 0'%, 0xFF, 0o7, 0b101, 16'ff, 1_000]",
            "[97 32 39 10 37 255 7 5 255 1000]",
        ),
        ("[1.0e10, 1e3, -2.5E-1, 1.0Inf]", "[10000000000.0 1000.0 -0.25 inf]"),
        (
            "[-9223372036854775808, 9223372036854775808]",
            "[-9223372036854775808 9223372036854775808n]",
        ),
        (
            r"['o\'clock', 'it''s', '\x41\b\101\', '\u00e9', 'a\c  b']",
            r"['o\'clock' 'it\'s' 'AbA' é ab]",
        ),
        (r#"["a""b", `hi`, '[]', {}]"#, r#"["a\"b" [104 105] [] {}]"#),
        ("a /* b. */ + % c.\n d", "(+ a d)"),
        ("[猫, Ärger, übel, 。, ¿]", "[猫 ?Ärger übel '。' '¿']"),
        ("f(a,\u{3000}b)", "(f a b)"),
    ]);
}

#[test]
fn operators_are_applied_as_in_prolog() {
    check(&[
        ("a- -1", "(- a -1)"),
        ("a -1", "(- a 1)"),
        ("[- 1, -(1), - (1), -a^2, -1^2]", "[(- 1) (- 1) (- 1) (- (^ a 2)) (^ -1 2)]"),
        ("[-(a,b), - (a,b)]", "[(- a b) (- <, a b>)]"),
        ("1-2-3*4**5", "(- (- 1 2) (* 3 (** 4 5)))"),
        ("f(-, [-], - = a, a = \\+, * = *)", "(f - [-] (= - a) (= a \\+) (= * *))"),
        ("\\+ a, b ; c -> d ; e | f", "<| <; <, (\\+ a) b> (-> c d) e> f>"),
        ("f(a :- b, c | d)", "(f (:- a b) <| c d>)"),
        ("dynamic mod/2, b//0", "(dynamic <, (/ mod 2) (// b 0)>)"),
        ("a =(b,c)", "(= a <, b c>)"),
        ("[{}(a), ','(a, b), '[|]'(a, [b|T])]", "[({} a) <, a b> [a b | ?T]]"),
        (
            "{compare(<, A, B), <(A, B), member(O, [<, >])}",
            "({} <, (compare < ?A ?B) (< ?A ?B) (member ?O [< >])>)",
        ),
    ]);
    assert!(term("1 = 2 = 3").is_err() && term("a. b").is_err() && term("").is_err());
}

#[test]
fn structures_paths_and_weights() {
    check(&[
        ("np(T){NP, agr: {num: sg | pl}, e: _{}}", "#(np ?T){?NP agr=#{num=<| sg pl>} e=#{}}"),
        ("X{aux:+, n:-1, 'SEM':S}", "#?X{aux=+ n=-1 SEM=?S}"),
        ("(sg @ 3 | pl @ 1)", "<| (@ sg 3) (@ pl 1)>"),
        ("VP.agr.'NUM' = V.数.", "(= ?VP/agr/NUM ?V/数)"),
        ("&{a: b}", "(& ({} (: a b)))"),
        ("{op: <, sem:<a>}", "#{op=< sem=($lambda a)}"),
    ]);
}

#[test]
fn statements_are_told_apart() {
    check_file(
        "g.dcg",
        "a, [b] --> c, d @ 0.6 | {m:g}. table := n{f: {g: h}} @ 0.5 :- p. p(X) :- X = {a: b}.\n?- q.",
        &[
            "rule a [b] <| (@ <, c d> 0.6) ({} (: m g))>",
            "entry table #n{f=#{g=h}} 0.5 p",
            "clause (p ?X) (= ?X #{a=b})",
            "directive q",
        ],
    );
    check_file("g.pl", "p({a: b}, _{a: b}).", &["clause (p ({} (: a b)) #{a=b}) -"]);
}

#[test]
fn directives_change_what_follows() {
    check_file(
        "g.pl",
        r#"p("a"). :- op(200, xfy, [@, →]), op(9, xf, !). :- set_prolog_flag(double_quotes, codes). p("a" @ b → c!)."#,
        &[
            r#"clause (p "a") -"#,
            "directive <, (op 200 xfy [@ '→']) (op 9 xf !)>",
            "directive (set_prolog_flag double_quotes codes)",
            "clause (p (@ [97] (→ b (! c)))) -",
        ],
    );
}

#[test]
fn a_lambda_term_shares_the_variables_of_its_statement() {
    check_file(
        "g.dcg",
        r"s{sem: <NP(?vp, \NP.NP, John)>} --> np(NP).",
        &[
            "rule #s{sem=($lambda ($apply ($apply ($apply ($value ?NP) ($value ?Vp)) ($function ($binds 'NP' ?NP) 'NP')) 'John'))} (np ?NP)",
        ],
    );
}

#[test]
fn only_a_final_full_stop_completes_a_text() {
    for (text, expected) in [
        ("a.", true),
        ("a. % b", true),
        ("a. b", false),
        ("'a.", false),
        ("X.a", false),
        ("/* a.", false),
        ("", false),
    ] {
        assert_eq!(is_complete(text), expected, "{text}");
    }
}

#[test]
fn length_is_free_and_depth_is_limited() {
    let long = 100_000;
    assert!(term(&format!("[{}a], {}a", "a,".repeat(long), "a;".repeat(long))).is_ok());
    let nest =
        |open: &str, close: &str, depth| format!("{}a{}", open.repeat(depth), close.repeat(depth));
    let check = move || {
        for (name, before, open, close, after) in [
            ("g.dcg", "p :- ", "f(", ")", "."),
            ("g.dcg", "p :- ", "{a: ", "}", "."),
            ("g.dcg", "p :- ", "- ", "", "."),
            ("g.dcg", "p :- ", "", "+a", "."),
            ("g.dcg", "p :- ", "a^", "", "."),
            ("g.dcg", "w := n{s: <", "(", ")", ">}."),
            ("g.dcg", "w := n{s: <", "", " & a", ">}."),
            ("g.fcfg", "S[a=", "[a=", "]", "] -> 'w'"),
            ("g.csv", "word,cat,f\nw,n,", "[", "]", ""),
        ] {
            let errors = |depth| {
                let text = format!("{before}{}{after}", nest(open, close, depth));
                File::read(name, &text).diagnostics
            };
            assert!(errors(MAX_NESTING - 10).is_empty(), "{open}{close}");
            for depth in [MAX_NESTING + 1, long] {
                assert_eq!(errors(depth)[0].severity, Severity::Limit, "{open}{close}");
            }
        }
        let deflex = format!("(deflex w n (<!m a> == {}))", nest("[[a ", "]]", long));
        assert_eq!(File::read("g.lex", &deflex).diagnostics[0].severity, Severity::Limit);
    };
    std::thread::Builder::new().stack_size(16 << 20).spawn(check).unwrap().join().unwrap();
}
