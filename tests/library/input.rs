//! Sentences, and reading them from streams.

use std::io::Cursor;

use kakari::input::{InputFormat, Lines, Reader, Sentence};
use kakari::{Encoding, Grammar, Parser};

const CONLLU: &str = "1\towls\towl\tNOUN\t_\t_\t2\tnsubj\t_\t_\n\
                      2\thoot\thoot\tVERB\t_\t_\t0\troot\t_\t_\n\n";

#[test]
fn the_format_says_how_a_text_is_cut() {
    let grammar = Grammar::from_text("g.dcg", "s --> [a], [b].").unwrap();
    let mut parser = Parser::new(&grammar).unwrap();
    let mut parses = |text, format| {
        !parser.parse_sentence(&Sentence::new(text, format).unwrap()).unwrap().is_empty()
    };
    assert!(parses("A b.", InputFormat::Text));
    assert!(!parses("A b.", InputFormat::Words));
    assert!(parses("ab", InputFormat::Chars));
    assert!(parses("a/X b/Y", InputFormat::Tagged));
}

#[test]
fn a_reader_detects_the_format_and_goes_on_after_a_fault() {
    let text = format!("{CONLLU}not a line of CoNLL-U\n\n{CONLLU}");
    let mut reader = Reader::detecting(Lines::of_text("owls", &text), InputFormat::Words);
    assert_eq!(reader.format(), InputFormat::Conllu);

    assert_eq!(reader.next().unwrap().unwrap().tokens()[0].lemma(), "owl");
    let error = reader.next().unwrap().unwrap_err();
    assert_eq!(error.diagnostics()[0].labels[0].place.to_string(), "owls:4:1");
    assert_eq!(reader.next().unwrap().unwrap().line(), 6);
    assert!(reader.next().is_none());
}

#[test]
fn a_stream_is_decoded_and_normalised() {
    let utf16: Vec<u8> =
        "\u{feff}cafe\u{301}\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let lines = Lines::new("menu", Cursor::new(utf16), Encoding::default());
    let sentence = Reader::new(lines, InputFormat::Text).next().unwrap().unwrap();
    assert_eq!((sentence.file(), sentence.text()), ("menu", "caf\u{e9}"));
}
