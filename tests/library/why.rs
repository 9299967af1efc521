//! Why a sentence fails.

use kakari::input::Sentence;
use kakari::why::{Detail, FindingKind};
use kakari::{Grammar, ParseOptions, Parser, Remedy};

const RULES: &str = "s --> np{num: N}, vp{num: N}.
    np{num: N} --> [the], n{num: N}.
    cows := n{num: pl}.
    graze := vp{num: pl}.
    grazes := vp{num: sg}.";

fn parser() -> Parser {
    Parser::new(&Grammar::from_text("farm.dcg", RULES).unwrap()).unwrap()
}

#[test]
fn a_clash_names_its_words_its_path_and_its_places() {
    let explanation = parser().why("the cows grazes").unwrap();
    let finding = &explanation.findings()[0];
    assert_eq!(finding.kind(), FindingKind::Clash);
    assert_eq!(finding.words(), [2, 3]);
    assert!(finding.facts_json().contains(r#""path":"num""#), "{}", finding.facts_json());
    let places = Vec::from_iter(finding.note().labels.iter().map(|label| label.place.to_string()));
    assert!(places.contains(&"farm.dcg:5:18".to_owned()), "{places:?}");
    assert!(explanation.to_string().contains("grazes := vp{num: sg}."));
}

#[test]
fn advice_about_the_call_is_data_and_names_no_option() {
    let explanation = parser().why("the cows").unwrap();
    let last = explanation.findings().last().unwrap();
    assert_eq!(last.kind(), FindingKind::Fragments);
    assert_eq!(last.note().remedy.as_deref(), Some(&Remedy::StartFrom("np".into())));
    assert_eq!(last.note().hint.as_deref(), Some("to parse it as that, start from np"));
}

#[test]
fn a_sentence_that_parses_keeps_its_trees() {
    let mut parser = parser();
    assert_eq!(parser.why("the cows graze").unwrap().summary(), "the sentence has 1 parse");
    assert_eq!(parser.parses().count(), 1);
    assert_eq!(parser.unknown_word(), None);

    assert!(parser.parse("the cows moo").unwrap().is_empty());
    assert_eq!(parser.unknown_word(), Some("moo"));
}

#[test]
fn a_parse_that_reached_a_limit_is_not_explained_as_a_failure() {
    let grammar = Grammar::from_text("loop.dcg", "s --> [a], { loop }. loop :- loop.").unwrap();
    let mut options = ParseOptions::default();
    options.limits.inferences = 1000;
    let mut parser = Parser::with_options(&grammar, &options).unwrap();
    let sentence = Sentence::from_words(["a"]);

    assert!(parser.parse_sentence(&sentence).is_err_and(|error| error.is_limit()));
    let explanation = parser.explain(&sentence, Detail::Full);
    assert_eq!(explanation.summary(), "the sentence was not parsed to its end");
}
