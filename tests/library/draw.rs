//! Trees and diagnostics in each kind of format.

use kakari::draw::{self, DiagnosticWriter, Document, Format, Section, Style};
use kakari::input::Sentence;
use kakari::{Grammar, Parser};

const RULES: &str = "s --> np{num: N}, vp{num: N}. owls := np{num: pl}. hoot := vp{num: pl}.";

fn parser() -> Parser {
    Parser::new(&Grammar::from_text("g.dcg", RULES).unwrap()).unwrap()
}

fn drawn(format: Format) -> Result<String, kakari::Error> {
    let sentence = Sentence::from_words(["owls", "hoot"]);
    let tree = parser().parse_best(&sentence)?.unwrap();
    draw::tree(&tree, &sentence, &Style::new(format))
}

/// The best parse of each sentence, in one document.
fn document(format: Format, sentences: &[&str]) -> String {
    let mut parser = parser();
    let mut style = Style::new(format);
    style.is_one_of_many = true;
    let mut document = Document::new(format);

    let mut out = document.opening();
    for text in sentences {
        let sentence = Sentence::from_words(text.split(' '));
        let mut parses = parser.parse_sentence(&sentence).unwrap();
        let mut section = Section::new(&sentence, &style);
        out += document.add(&section.heading(&parses.total()));
        if let Some(tree) = parses.next() {
            out += document.add(&section.tree(&tree.unwrap()).unwrap());
        }
        out += document.add(&section.ending("that is all", None));
    }
    out + &document.closing()
}

#[test]
fn one_tree_is_a_whole_document() {
    assert_eq!(drawn(Format::Brackets).unwrap(), "(s (np owls) (vp hoot))\n");
    assert!(drawn(Format::Tree).unwrap().contains("np{num: pl}"));
    assert!(drawn(Format::Latex).unwrap().ends_with("\\end{document}\n"));

    let page = drawn(Format::Html).unwrap();
    assert!(page.starts_with("<!DOCTYPE html>") && page.contains("<h2>owls hoot</h2>"));

    let parse: serde_json::Value = serde_json::from_str(&drawn(Format::Json).unwrap()).unwrap();
    assert_eq!(parse["tree"]["children"][0]["category"], "np{num: pl}");
}

#[test]
fn a_format_for_dependencies_needs_a_grammar_that_declares_them() {
    assert!(drawn(Format::Heads).unwrap_err().to_string().contains("declares none"));
}

#[test]
fn a_sentence_without_a_parse_keeps_its_line() {
    let sentences = ["hoot owls", "owls hoot"];
    assert_eq!(document(Format::Brackets, &sentences), "()\n(s (np owls) (vp hoot))\n");

    let json = document(Format::Json, &sentences);
    let count = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["count"].clone();
    assert_eq!(json.lines().map(count).collect::<Vec<_>>(), ["0", "1"]);
}

#[test]
fn all_sentences_share_one_picture() {
    let picture = document(Format::Svg, &["hoot owls", "owls hoot"]);
    assert_eq!(picture.matches("xmlns").count(), 1);
    assert!(picture.starts_with("<svg xmlns") && picture.contains("that is all"));
}

#[test]
fn colour_is_the_callers_choice() {
    let error = Grammar::from_text("g.dcg", "s --> (.").unwrap_err();
    let fault = &error.diagnostics()[0];
    assert_eq!(DiagnosticWriter::plain().write(fault), error.to_string());
    assert!(DiagnosticWriter::coloured().write(fault).contains('\x1b'));
}

#[test]
fn a_weight_may_be_too_small_for_a_float() {
    assert_eq!(draw::weight(0.25f64.ln()), "0.25");
    assert_eq!(draw::weight(1.5f64.ln() - 400.0 * 10f64.ln()), "1.5e-400");
}
