//! Writes CaboCha's lattice format: MeCab's lines, with a `*` line before each bunsetsu.
//!
//! The line `* 0 2D 1/2 0.500000` opens bunsetsu 0. It depends on bunsetsu 2 by a plain link (`D`),
//! its [`HeadWords`] are its morphemes 1 and 2, and the link has the score 0.5.

use std::fmt::Write;

use super::mecab;
use crate::text::sentence::{DependencyTree, InputFormat, Sentence, TagSet, Token};

fn is_symbol(token: &Token) -> bool {
    matches!(token.tag(), "特殊" | "記号" | "補助記号" | "空白")
}

fn is_function_word(token: &Token) -> bool {
    match token.tag() {
        "助詞" | "助動詞" | "判定詞" => true,
        "接尾辞" => !token.subtag().starts_with("名詞"),
        "動詞" | "形容詞" => matches!(token.subtag(), "非自立" | "接尾"),
        _ => false,
    }
}

fn is_juman_noun_suffix(token: &Token) -> bool {
    token.tag() == "接尾辞" && token.subtag().starts_with("名詞性")
}

/// The positions in a bunsetsu of the two words that stand for it.
#[derive(Clone, Copy)]
pub struct HeadWords {
    /// The last content word (主辞), or the first word if there is none.
    pub content: usize,
    /// The last function word (語形), or the content word if none follows that.
    pub function: usize,
}

impl HeadWords {
    /// Tells them by their parts of speech, in any of the Japanese tag sets. The content word of
    /// 学生たちは is 学生.
    pub fn of(bunsetsu: &[Token]) -> HeadWords {
        let is_function = |token: &Token| is_function_word(token) || is_juman_noun_suffix(token);
        let is_content = |token: &Token| !is_symbol(token) && !is_function(token);
        HeadWords::by(bunsetsu, &is_content, &is_function)
    }

    /// As [`HeadWords::of`], but a noun's suffix is a content word. It tells a trained model more
    /// than the noun does, as 県 does in 滋賀県.
    pub fn with_suffixes(bunsetsu: &[Token]) -> HeadWords {
        let is_content = |token: &Token| !is_symbol(token) && !is_function_word(token);
        HeadWords::by(bunsetsu, &is_content, &is_function_word)
    }

    /// CaboCha's own rule for JUMAN's tags, by which the copula of 友人だ is both.
    fn as_cabocha_for_juman(bunsetsu: &[Token]) -> HeadWords {
        let is_content = |token: &Token| !matches!(token.tag(), "特殊" | "助詞" | "接尾辞");
        HeadWords::by(bunsetsu, &is_content, &|token| !is_symbol(token))
    }

    fn by(
        bunsetsu: &[Token],
        is_content: &dyn Fn(&Token) -> bool,
        is_function: &dyn Fn(&Token) -> bool,
    ) -> HeadWords {
        let content = bunsetsu.iter().rposition(is_content).unwrap_or(0);
        let function = bunsetsu.iter().rposition(is_function).unwrap_or(0).max(content);
        HeadWords { content, function }
    }
}

/// Writes a sentence. `scores` has one for each unit's link, or is empty. Without a tree, only the
/// morphemes are written.
pub fn write(out: &mut String, sentence: &Sentence, tree: Option<&DependencyTree>, scores: &[f64]) {
    for index in 0..sentence.unit_count() {
        let unit = sentence.unit(index);
        if let Some(tree) = tree {
            // CaboCha counts from 0, and the root's head is -1.
            let head = tree.heads[index] as i64 - 1;
            let kind = link_kind(tree.label(index));
            let HeadWords { content, function } = match sentence.tag_set {
                Some(TagSet::Juman) => HeadWords::as_cabocha_for_juman(unit),
                _ => HeadWords::of(unit),
            };
            let score = scores.get(index).unwrap_or(&0.0);
            let _ = writeln!(out, "* {index} {head}{kind} {content}/{function} {score:.6}");
        }
        for token in unit {
            if sentence.format == InputFormat::Mecab && !token.line().is_empty() {
                out.push_str(token.line());
            } else {
                write_morpheme(out, token, sentence.tag_set);
            }
            out.push('\n');
        }
    }
    out.push_str("EOS\n");
}

/// The letter for a label: coordination, apposition, incomplete coordination, or a plain link.
fn link_kind(label: Option<&str>) -> char {
    match label {
        Some("P" | "conj") => 'P',
        Some("A" | "appos") => 'A',
        Some("I") => 'I',
        _ => 'D',
    }
}

/// Writes a token as MeCab does with the dictionary of its tags, or else with JUMAN's.
fn write_morpheme(out: &mut String, token: &Token, tag_set: Option<TagSet>) {
    out.extend([&token.form().replace(['\t', '\n'], " "), "\t"]);
    for field in mecab::features(tag_set) {
        match field.map_or("", |field| token.get(field)) {
            "" => out.push('*'),
            value if value.contains([',', '"']) => {
                out.extend(["\"", &value.replace('"', "\"\""), "\""]);
            }
            value => out.push_str(value),
        }
        out.push(',');
    }
    out.push('*');
}
