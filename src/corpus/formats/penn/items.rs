//! Cuts a bracketed file into *items*: the tokens of one sentence, with balanced brackets.
//!
//! An item ends with the first line that leaves no bracket open. So a tree may take many lines, and
//! a line such as `(a girl) saw it`, with words outside its brackets, is one item.

use std::ops::Range;
use std::sync::Arc;

use crate::corpus::treebank::is_root_label;
use crate::text::{Diagnostic, Place, Source};

/// A bracket, or a run of other characters that has no space in it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token<'a> {
    Open,
    Close,
    Name(&'a str),
}

impl<'a> Token<'a> {
    pub fn name(&self) -> Option<&'a str> {
        if let Token::Name(name) = self { Some(name) } else { None }
    }

    fn is_root_label(&self) -> bool {
        self.name().is_some_and(is_root_label)
    }
}

/// Whether a line is the banner of a Penn Treebank file, or a comment between trees.
pub fn is_comment(line: &str) -> bool {
    ["*x*", ";;", "%%", "# "].iter().any(|mark| line.starts_with(mark))
}

/// Whether a line is nothing but SGML, such as `<S ID=1>` or `<DATE>1997-01-01</DATE>`.
pub fn is_mark_up(line: &str) -> bool {
    line.trim().starts_with('<') && line.trim().ends_with('>') && !line.contains("))")
}

/// Whether a file has its trees between SGML tags, as the Chinese and Korean Treebanks have.
fn has_mark_up(text: &str) -> bool {
    text.trim_start().starts_with('<') && text.contains("))")
}

/// Calls `visit` with the tokens and the byte range of each item. It fails at the first bracket
/// that has no partner.
pub fn for_each_item<'a>(
    source: &'a Arc<Source>,
    visit: &mut dyn FnMut(&[Token<'a>], Range<usize>),
) -> Result<(), Diagnostic> {
    let mut item = Vec::new();
    let mut item_start = 0;
    let mut depth: usize = 0;
    // Where the outermost bracket that is still open stands.
    let mut outermost = 0;

    let has_mark_up = has_mark_up(&source.text);
    let mut line_end = 0;
    for line in source.text.split_inclusive('\n') {
        let line_start = line_end;
        line_end += line.len();
        if depth == 0 && (is_comment(line) || has_mark_up && is_mark_up(line)) {
            continue;
        }
        // Without this check, a `)` too many in a later tree would hide one that is missing here.
        if depth > 0 && starts_tree(line) {
            let next_tree = one_byte(source, line_start);
            return Err(unclosed(source, outermost).label(next_tree, "the next tree starts here"));
        }

        for (offset, token) in tokens(line) {
            if has_mark_up && depth == 0 && token.name().is_some() {
                continue;
            }
            let byte = line_start + offset;
            if item.is_empty() {
                item_start = byte;
            }
            if depth == 0 {
                outermost = byte;
            }
            match token {
                Token::Open => depth += 1,
                Token::Close if depth == 0 => return Err(unopened(source, byte)),
                Token::Close => depth -= 1,
                Token::Name(_) => {}
            }
            item.push(token);
        }

        if depth == 0 && !item.is_empty() {
            for tokens in split_rooted_trees(&item).unwrap_or_else(|| vec![&item]) {
                visit(tokens, item_start..line_end);
            }
            item.clear();
        }
    }
    if depth > 0 { Err(unclosed(source, outermost)) } else { Ok(()) }
}

/// The tokens of a line, each after its offset in bytes.
fn tokens(line: &str) -> impl Iterator<Item = (usize, Token<'_>)> {
    let ends_name = |letter: char| letter == '(' || letter == ')' || letter.is_whitespace();
    let mut rest = line;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let token = match rest.as_bytes().first()? {
            b'(' => Token::Open,
            b')' => Token::Close,
            _ => Token::Name(&rest[..rest.find(ends_name).unwrap_or(rest.len())]),
        };
        let offset = line.len() - rest.len();
        rest = &rest[token.name().map_or(1, str::len)..];
        Some((offset, token))
    })
}

/// Whether a line opens a root bracket at the margin.
fn starts_tree(line: &str) -> bool {
    let has_root_label = || tokens(line).nth(1).is_some_and(|(_, token)| token.is_root_label());
    line.starts_with("( (") || (line.starts_with('(') && has_root_label())
}

/// Splits tokens that are a run of trees with root brackets, as in a file with no line ends.
fn split_rooted_trees<'t, 'a>(tokens: &'t [Token<'a>]) -> Option<Vec<&'t [Token<'a>]>> {
    let mut trees = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        match token {
            Token::Open => depth += 1,
            Token::Close => depth -= 1,
            Token::Name(_) => {}
        }
        if depth == 0 {
            trees.push(&tokens[start..=index]);
            start = index + 1;
        }
    }
    trees.iter().all(|tree| has_root_bracket(tree)).then_some(trees)
}

/// Whether a tree starts like `( (S (` or like `(ROOT`.
fn has_root_bracket(tree: &[Token]) -> bool {
    match tree {
        [Token::Open, Token::Open, Token::Name(_), Token::Open, ..] => true,
        [Token::Open, label, ..] => label.is_root_label(),
        _ => false,
    }
}

fn one_byte(source: &Arc<Source>, byte: usize) -> Place {
    Place { source: source.clone(), range_byte: byte..byte + 1 }
}

fn unclosed(source: &Arc<Source>, byte: usize) -> Diagnostic {
    Diagnostic::error("unbalanced tree: a `)` is missing")
        .label(one_byte(source, byte), "this bracket is never closed")
}

fn unopened(source: &Arc<Source>, byte: usize) -> Diagnostic {
    Diagnostic::error("unbalanced tree: a `)` too many")
        .label(one_byte(source, byte), "this closes nothing")
        .hint("a bracket that is a word is written -LRB- or -RRB-")
}
