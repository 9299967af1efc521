//! The file formats of corpora, one in each module, and how they are told apart.

pub mod cabocha;
pub(super) mod columns;
pub mod conllu;
pub(super) mod draft;
pub(super) mod knp;
pub(super) mod mecab;
pub mod penn;
pub(super) mod tagged;

use std::path::Path;

use crate::text::sentence::InputFormat;

/// The format that a file's extension shows, if it shows one.
pub(super) fn by_extension(path: &Path) -> Option<InputFormat> {
    match path.extension()?.to_str()? {
        "conllu" => Some(InputFormat::Conllu),
        "knp" => Some(InputFormat::Knp),
        _ => None,
    }
}

/// The format that a line shows. It is `plain` for a line without mark-up, and `None` for a line
/// that several formats have, such as a comment.
pub(super) fn detect(line: &str, plain: InputFormat) -> Option<InputFormat> {
    // A morpheme in columns may be a number, as the first column of CoNLL-U is.
    if conllu::is_word_line(line) && !mecab::is_line_of_columns(line) {
        Some(InputFormat::Conllu)
    } else if mecab::is_morpheme_line(line) {
        Some(InputFormat::Mecab)
    } else if knp::is_morpheme_line(line) {
        Some(InputFormat::Knp)
    } else if tagged::is_tagged_line(line) {
        Some(InputFormat::Tagged)
    } else if is_shared_mark_up(line) {
        None
    } else {
        Some(plain)
    }
}

/// The name of the format that a line is in, if that is a format of blocks other than `expected`.
pub(super) fn other_format(line: &str, expected: InputFormat) -> Option<&'static str> {
    match detect(line, expected).filter(|&format| format != expected)? {
        InputFormat::Conllu => Some("CoNLL-U"),
        InputFormat::Mecab => Some("MeCab's output"),
        InputFormat::Knp => Some("KNP's or JUMAN's output"),
        _ => None,
    }
}

fn is_shared_mark_up(line: &str) -> bool {
    line.starts_with('#')
        || knp::is_bunsetsu_line(line)
        || knp::is_basic_phrase_line(line)
        || matches!(line.trim(), "" | "EOS" | "*" | "+")
}
