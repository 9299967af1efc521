//! Older encodings, named or guessed.

use crate::support::{Folder, case};

fn file(name: &str) -> String {
    case(&format!("files/{name}"))
}

#[test]
fn utf8_stays_utf8_whatever_encoding_is_named() {
    let folder = Folder::with(&[]);
    let grammar = file("utf8-quoted.dcg");
    let lexicon = file("cp1250.csv");
    let parse = ["parse", &grammar, "--lexicon", &lexicon, "--encoding", "windows-1250", "--count"];
    assert_eq!(folder.pipe(&parse, "żółw řve\n").out, "1\n");
    assert_eq!(folder.pipe(&parse, b"\xbf\xf3\xb3w \xf8ve\n").out, "1\n");

    let grammar = file("euc.dcg");
    let parse = ["parse", &grammar, "--encoding", "euc-jp", "--count"];
    assert_eq!(folder.pipe(&parse, "猫走\n").out, "1\n");
    assert_eq!(folder.pipe(&parse, b"\xc7\xad\xc1\xf6\n").out, "1\n");
    // These two bytes are valid UTF-8 too.
    assert_eq!(folder.pipe(&[&parse[..], &["--start", "n"]].concat(), b"\xc7\xad\n").out, "1\n");

    let folder = Folder::with(&[("g.dcg", "s --> [café].\n")]);
    for encoding in ["utf-16le", "euc-jp", "shift_jis", "iso-2022-jp", "koi8-r"] {
        let run = folder.pipe(&["parse", "g.dcg", "--encoding", encoding, "--count"], "café\n");
        assert_eq!(run.out, "1\n", "{encoding}");
    }
}

#[test]
fn the_signs_of_jis_match_however_they_are_typed() {
    let folder = Folder::with(&[]);
    let run = folder.run(&["parse", &file("wave-euc.dcg"), "東京〜大阪", "--count"]);
    assert_eq!(run.out, "1\n");

    for (euc, standard, windows) in
        [(b"\xa1\xc1", "〜", "～"), (b"\xa1\xdd", "−", "－"), (b"\xa1\xc2", "‖", "∥")]
    {
        let grammar = [b"s --> [a], ['".as_slice(), euc, b"'], [b].\n"].concat();
        std::fs::write(folder.path().join("g.dcg"), grammar).unwrap();
        let parse = ["parse", "g.dcg", "--encoding", "euc-jp", "--count"];
        let lines = format!("a{standard}b\na{windows}b\na {windows} b\n");
        assert_eq!(folder.pipe(&parse, lines).out, "1\n1\n1\n", "{standard}");
        assert!(folder.run(&["convert", "g.dcg", "--encoding", "euc-jp"]).out.contains(standard));
    }
}

#[test]
fn mac_roman_and_iso_2022_jp_are_recognised() {
    let folder = Folder::with(&[]);
    let run = folder.run(&["convert", &file("macroman.csv")]);
    assert_eq!(run.out, "café := n.\n'Grüße' := n.\n");
    assert!(run.err.contains("uncertain"), "{}", run.err);

    assert_eq!(folder.run(&["convert", &file("jis.lex")]).out, "猫 := n.\n");
    let run = folder.pipe(&["parse", &file("jis.lex"), "--count"], b"a\n\x1b$BG-\x1b(B\n");
    assert_eq!(run.out, "0\n1\n");
}
