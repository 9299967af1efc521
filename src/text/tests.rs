//! Files and streams give the same text however they were saved.

use std::io::{BufReader, Cursor, Read};

use encoding_rs::{EUC_JP, SHIFT_JIS, UTF_8, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use super::decode::{NamedEncoding, decode};
use super::{Diagnostic, Encoding, Lines, Severity};

/// A pipe that delivers these pieces, one a read.
struct Pipe(std::vec::IntoIter<Vec<u8>>);

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let piece = self.0.next().expect("waited for input that has not come");
        buffer[..piece.len()].copy_from_slice(&piece);
        Ok(piece.len())
    }
}

fn pipe<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> Lines {
    let pieces: Vec<_> = pieces.into_iter().map(<[u8]>::to_vec).collect();
    Lines::new("pipe", BufReader::new(Pipe(pieces.into_iter())), Encoding::default())
}

fn file(bytes: &[u8], named: NamedEncoding) -> Result<(String, Vec<String>), Diagnostic> {
    let mut warnings = Vec::new();
    let source = decode("file".into(), bytes.to_vec(), Encoding { named }, &mut warnings)?;
    Ok((source.text, warnings.iter().map(|warning| warning.message.clone()).collect()))
}

fn savings(text: &str) -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    for text in [text.into(), text.replace('\n', "\r\n"), text.replace('\n', "\r")] {
        let encoded = [SHIFT_JIS, EUC_JP, WINDOWS_1252].map(|encoding| encoding.encode(&text));
        all.extend(encoded.into_iter().filter(|saved| !saved.2).map(|saved| saved.0.into_owned()));
        for text in [text.clone(), format!("\u{feff}{text}"), text.nfd().collect()] {
            all.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            all.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            all.push(text.into_bytes());
        }
    }
    all
}

#[test]
fn every_saving_gives_the_same_text() {
    for text in [
        "s --> np, vp.\n\nnp --> [it].",
        "n --> [犬].\n名詞 --> [がっこう].\n",
        "太郎が\u{3000}本を読む\n上で一人\n",
        "図書館\n",
        "Häuser := n.\nfür := p.\ngroß := a.\n",
        "il a été à Noël\n",
    ] {
        for bytes in savings(text) {
            assert_eq!(file(&bytes, None).unwrap().0, text, "{bytes:x?}");
            for size in [1, 3, 1000] {
                let lines: Vec<_> =
                    pipe(bytes.chunks(size).chain([&[][..]])).map(Result::unwrap).collect();
                // Without a mark, UTF-16 shows only once a character of ASCII has come.
                if size == 1000
                    || text.starts_with(|first: char| first.is_ascii())
                    || !bytes.contains(&0)
                {
                    assert_eq!(
                        lines,
                        text.lines().collect::<Vec<_>>(),
                        "{bytes:x?} in pieces of {size}"
                    );
                }
            }
        }
    }
}

#[test]
fn only_doubt_and_damage_give_warnings() {
    let warnings = |bytes: &[u8], encoding| file(bytes, encoding).unwrap().1;
    assert!(warnings(b"# by Ljungl\xf6f\nS -> 'a'\n", None).is_empty());
    assert!(warnings(&SHIFT_JIS.encode("本を読む").0, None).is_empty());
    let russian = encoding_rs::WINDOWS_1251.encode("кошка спит").0;
    assert!(warnings(&russian, None)[0].contains("uncertain"));
    assert_eq!(
        file(&russian, Some(encoding_rs::WINDOWS_1251)).unwrap(),
        ("кошка спит".into(), vec![])
    );
    assert_eq!(warnings(b"caf\xe9", Some(UTF_8)), ["file has bytes that are not valid UTF-8"]);
    let damaged = ["猫が寝る".as_bytes(), b"\xff"].concat();
    assert_eq!(file(&damaged, None).unwrap().0, "猫が寝る\u{fffd}");
}

#[test]
fn binary_files_are_refused() {
    for bytes in [&b"PK\x03\x04\x14\0\0\0\x08\0"[..], &[0; 100], b"\xff\xfe\0\0a\0\0\0"] {
        assert_eq!(file(bytes, None).unwrap_err().message, "file is not a text file");
        assert_eq!(pipe([bytes]).map(|line| line.is_err()).collect::<Vec<_>>(), [true]);
    }
}

#[test]
fn a_line_is_answered_without_waiting_for_the_next() {
    let mut lines = pipe([&b"a\n"[..], b"b\r", b"\nc\r\nd\ne"]);
    for (line, has_more) in [("a", false), ("b", false), ("c", true), ("d", false)] {
        assert_eq!(
            (lines.next().unwrap().unwrap().as_str(), lines.has_buffered()),
            (line, has_more)
        );
    }
}

#[test]
fn joined_files_keep_their_own_encodings() {
    let bytes = ["猫\n".as_bytes(), b"f\xfcr\n", "\u{feff}für\n".as_bytes()].concat();
    let lines = pipe(bytes.split_inclusive(|&byte| byte == b'\n').chain([&[][..]]));
    assert_eq!(lines.map(Result::unwrap).collect::<Vec<_>>(), ["猫", "für", "für"]);
}

#[test]
fn a_line_that_is_too_long_is_refused_alone() {
    let stream = std::io::repeat(b'a').take(40 << 20).chain(Cursor::new("\nb"));
    let mut lines = Lines::new("long", BufReader::new(stream), Encoding::default());
    assert_eq!(lines.next().unwrap().unwrap_err().severity, Severity::Limit);
    assert_eq!((lines.next().unwrap().unwrap().as_str(), lines.number()), ("b", 2));
    assert!(lines.next().is_none());
}

#[test]
fn random_bytes_give_lines_or_an_error() {
    const BYTES: &[u8] = b"\0\n\r a\xff\xfe\xef\xbb\xbf\x82\xa0\xa4\xe3\xd8\xcc\x81";
    for seed in 0..3000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let bytes: Vec<u8> =
            (0..rng.usize(..12)).map(|_| BYTES[rng.usize(..BYTES.len())]).collect();
        assert!(file(&bytes, None).map_or(true, |(text, _)| !text.contains('\r')));
        let lines = pipe(bytes.chunks(rng.usize(1..6)).chain([&[][..]]));
        assert!(lines.flatten().all(|line| !line.contains(['\r', '\n'])), "{bytes:x?}");
    }
}
