//! Reads bracketed sentences: Penn Treebank files and their relatives, and brackets with no labels.
//!
//! The text is cut into items (a tree, or a line that has words outside brackets), the items
//! together decide the file's notation, and then each becomes a [`Tree`] without its traces.

use std::ops::Range;
use std::sync::Arc;

use crate::corpus::treebank::{Leaf, Phrase, Tree, is_root_label};
use crate::term::Symbol;
use crate::text::{Diagnostic, Place, Source};

/// Trees with the places where they stand.
pub struct Treebank {
    pub trees: Vec<Tree>,
    source: Arc<Source>,
    ranges_byte: Vec<Range<usize>>,
}

impl Treebank {
    /// `labelled` says whether the first name in a bracket is its label; `None` finds that out.
    pub fn read(source: Source, labelled: Option<bool>) -> Result<Treebank, Diagnostic> {
        let source = Arc::new(source);
        let notation = Notation::of(&source, labelled)?;
        let (mut trees, mut ranges_byte) = (Vec::new(), Vec::new());
        for_each_item(&source, |tokens, range_byte| {
            let tree = notation.tree(tokens);
            // A tree of remarks or traces alone is no sentence, but `()` holds a sentence's place.
            if !tree.leaves.is_empty() || !tokens.iter().any(|token| token.name().is_some()) {
                trees.push(tree);
                ranges_byte.push(range_byte);
            }
        })?;
        if trees.is_empty() {
            return Err(Diagnostic::error(format!("{} has no sentences", source.name)));
        }
        Ok(Treebank { trees, source, ranges_byte })
    }

    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// The first line of a tree.
    pub fn place(&self, tree: usize) -> Place {
        let range = self.ranges_byte[tree].clone();
        let length = self.source.text[range.clone()].find('\n').unwrap_or(range.len());
        Place { source: self.source.clone(), range_byte: range.start..range.start + length }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token<'a> {
    Open,
    Close,
    Name(&'a str),
}

impl<'a> Token<'a> {
    fn name(&self) -> Option<&'a str> {
        if let Token::Name(name) = self { Some(name) } else { None }
    }
}

/// The tokens of a line, each with its offset.
fn tokens(line: &str) -> impl Iterator<Item = (usize, Token<'_>)> {
    let mut rest = line;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let (token, length) = match rest.as_bytes().first()? {
            b'(' => (Token::Open, 1),
            b')' => (Token::Close, 1),
            _ => {
                let ends = |letter: char| letter == '(' || letter == ')' || letter.is_whitespace();
                let length = rest.find(ends).unwrap_or(rest.len());
                (Token::Name(&rest[..length]), length)
            }
        };
        let offset = line.len() - rest.len();
        rest = &rest[length..];
        Some((offset, token))
    })
}

/// The banner of a Penn Treebank file, or a comment between trees.
fn is_comment(line: &str) -> bool {
    ["*x*", ";;", "%%", "# "].iter().any(|mark| line.starts_with(mark))
}

/// Whether a text is a file of trees rather than a grammar.
pub fn looks_like_trees(text: &str) -> bool {
    let mut lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line));
    lines.next().is_some_and(|line| line.starts_with('(') && !line.ends_with('.'))
}

/// Calls `visit` with the balanced tokens of each item. An item ends with a line that leaves no
/// bracket open.
fn for_each_item<'a>(
    source: &'a Arc<Source>,
    mut visit: impl FnMut(&[Token<'a>], Range<usize>),
) -> Result<(), Diagnostic> {
    let at = |byte: usize| Place { source: source.clone(), range_byte: byte..byte + 1 };
    let unclosed = |start| {
        Diagnostic::error("unbalanced tree: a `)` is missing")
            .label(at(start), "this bracket is never closed")
    };
    let mut item = Vec::new();
    let (mut depth, mut item_start, mut outermost, mut line_start) = (0_usize, 0, 0, 0);
    for line in source.text.split_inclusive('\n') {
        let skipped = depth == 0 && is_comment(line);
        // Without this, a `)` too many in a later tree would hide the one that is missing here.
        if depth > 0 && starts_tree(line) {
            return Err(unclosed(outermost).label(at(line_start), "the next tree starts here"));
        }
        for (offset, token) in tokens(line).filter(|_| !skipped) {
            let byte = line_start + offset;
            if item.is_empty() {
                item_start = byte;
            }
            match token {
                Token::Open if depth == 0 => (depth, outermost) = (1, byte),
                Token::Open => depth += 1,
                Token::Close if depth == 0 => {
                    return Err(Diagnostic::error("unbalanced tree: a `)` too many")
                        .label(at(byte), "this closes nothing")
                        .hint("a bracket that is a word is written -LRB- or -RRB-"));
                }
                Token::Close => depth -= 1,
                Token::Name(_) => {}
            }
            item.push(token);
        }
        line_start += line.len();
        if depth == 0 && !item.is_empty() {
            let several = whole_trees(&item);
            for tokens in several.unwrap_or_else(|| vec![&item]) {
                visit(tokens, item_start..line_start);
            }
            item.clear();
        }
    }
    if depth > 0 { Err(unclosed(outermost)) } else { Ok(()) }
}

/// Whether a line opens a root bracket at the margin.
fn starts_tree(line: &str) -> bool {
    line.starts_with("( (")
        || line.starts_with('(') && tokens(line).nth(1).is_some_and(|(_, t)| is_root(t))
}

fn is_root(token: Token) -> bool {
    token.name().is_some_and(is_root_label)
}

/// The trees of an item that is a run of rooted trees, as in a file with no line ends.
fn whole_trees<'t, 'a>(item: &'t [Token<'a>]) -> Option<Vec<&'t [Token<'a>]>> {
    let mut depth = 0;
    let ends = |token: &Token| {
        depth += i64::from(*token == Token::Open) - i64::from(*token == Token::Close);
        depth == 0
    };
    let trees: Vec<_> = item.split_inclusive(ends).collect();
    let is_whole = |tree: &&[Token]| match tree {
        [Token::Open, Token::Open, Token::Name(_), Token::Open, ..] => true,
        [Token::Open, label, ..] => is_root(*label),
        _ => false,
    };
    trees.iter().all(is_whole).then_some(trees)
}

/// `word/TAG` in its parts; `\/` is a slash in the word.
fn word_and_tag(name: &str) -> Option<(&str, &str)> {
    name.rsplit_once('/')
        .filter(|(word, tag)| !word.is_empty() && !word.ends_with('\\') && !tag.is_empty())
}

/// Labels of nodes that hold remarks on a sentence.
fn is_remark(label: &str) -> bool {
    matches!(label, "ID" | "CODE")
}

/// How a file writes its trees.
struct Notation {
    labelled: bool,
    /// Every leaf is `word/TAG`.
    slashed: bool,
    /// Traces are known by their first letter, `*`, and not by the tag `-NONE-`.
    starred: bool,
}

impl Notation {
    fn of(source: &Arc<Source>, labelled: Option<bool>) -> Result<Notation, Diagnostic> {
        let (mut items, mut unlabelled_items) = (0, 0);
        // Whether a name without a tag has been seen: first in a bracket, and elsewhere.
        let (mut plain_first, mut plain_later) = (false, false);
        let (mut has_none, mut has_trace) = (false, false);
        for_each_item(source, |tokens, _| {
            items += usize::from(tokens.len() != 2);
            unlabelled_items += usize::from(lacks_labels(tokens));
            let mut previous = Token::Close;
            for &token in tokens {
                if let Token::Name(name) = token {
                    let first = previous == Token::Open;
                    let is_word = !name.starts_with('*') && !previous.name().is_some_and(is_remark);
                    let plain = is_word && word_and_tag(name).is_none();
                    *(if first { &mut plain_first } else { &mut plain_later }) |= plain;
                    has_none |= name.ends_with("-NONE-");
                    has_trace |= first && is_remark(name) || is_named_trace(name);
                }
                previous = token;
            }
        })?;
        // A few odd trees do not make a treebank unlabelled.
        let labelled = labelled.unwrap_or(plain_first && unlabelled_items * 4 < items);
        let slashed = !plain_later && (labelled || !plain_first);
        Ok(Notation { labelled, slashed, starred: has_trace && !has_none })
    }

    fn tree(&self, tokens: &[Token]) -> Tree {
        let mut tree = Tree::default();
        let mut open = Vec::new();
        let mut rest = tokens;
        while let [token, after @ ..] = rest {
            rest = match (token, after) {
                (Token::Open, [Token::Name(tag), Token::Name(word), Token::Close, after @ ..])
                    if self.labelled && (!self.slashed || is_remark(tag)) =>
                {
                    tree.leaves.extend(self.leaf(word, Some(tag)));
                    after
                }
                (Token::Open, _) => {
                    let label = after.first().and_then(Token::name).filter(|_| self.labelled);
                    let start = tree.leaves.len();
                    open.push(tree.phrases.len());
                    tree.phrases
                        .push(Phrase { label: label.map(Symbol::new), leaves: start..start });
                    &after[usize::from(label.is_some())..]
                }
                (Token::Close, _) => {
                    if let Some(index) = open.pop() {
                        let phrase = &mut tree.phrases[index];
                        if phrase.label.is_some_and(|label| is_remark(label.name())) {
                            tree.leaves.truncate(phrase.leaves.start);
                            tree.phrases.truncate(index);
                        } else {
                            phrase.leaves.end = tree.leaves.len();
                        }
                    }
                    after
                }
                (Token::Name(name), _) => {
                    tree.leaves.extend(match word_and_tag(name).filter(|_| self.slashed) {
                        Some((word, tag)) => self.leaf(&word.replace("\\/", "/"), Some(tag)),
                        None => self.leaf(name, None),
                    });
                    after
                }
            };
        }
        tree.phrases.retain(|phrase| !phrase.leaves.is_empty());
        tree
    }

    /// The leaf, unless it is no word.
    fn leaf(&self, word: &str, tag: Option<&str>) -> Option<Leaf> {
        let is_empty = tag.is_some_and(|tag| tag == "-NONE-" || is_remark(tag))
            || self.starred && word.starts_with('*');
        (!is_empty).then(|| Leaf { word: Symbol::new(word), tag: tag.map(Symbol::new) })
    }
}

fn is_named_trace(name: &str) -> bool {
    ["*T*", "*pro*", "*PRO*", "*ICH*"].iter().any(|trace| name.starts_with(trace))
}

/// Whether an item has something that a labelled tree has not.
fn lacks_labels(tokens: &[Token]) -> bool {
    let mut depth = 0;
    let mut under_bare_root = 0;
    for at in 0..tokens.len() {
        match &tokens[at..] {
            [Token::Name(_), ..] if depth == 0 => return true,
            [Token::Name(_), ..] if depth == 1 && tokens[1] == Token::Open => return true,
            [Token::Open, Token::Name(_), Token::Close, ..] => return true,
            [Token::Open, ..] if depth == 0 && at > 0 => return true,
            [Token::Open, Token::Open, ..] if at > 0 => return true,
            [Token::Open, next, ..] => {
                let is_phrase = !next.name().is_some_and(is_remark);
                under_bare_root += usize::from(depth == 1 && tokens[1] == Token::Open && is_phrase);
                depth += 1;
            }
            [Token::Close, ..] => depth -= 1,
            _ => {}
        }
    }
    // `( (S (NP ...) ...) (. .))` has labels; `((a girl) (saw it))` has none.
    let is_capital =
        |name: &str| name.starts_with(char::is_uppercase) && name.to_uppercase() == name;
    under_bare_root > 1 && !tokens[2].name().is_some_and(is_capital)
}

#[cfg(test)]
pub fn treebank(text: &str) -> Treebank {
    Treebank::read(Source::new("test", text), None).unwrap()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Vec<String> {
        treebank(text).trees.iter().map(Tree::to_string).collect()
    }

    fn fault(text: &str) -> String {
        Treebank::read(Source::new("test", text), None).err().unwrap().to_string()
    }

    #[test]
    fn penn_files_lose_their_banner_and_traces() {
        let text =
            "*x* Copyright (C *x*\n( (S\n  (NP-SBJ (-NONE- *-1))\n  (VP (VB Go) (SYM *))) )\n";
        assert_eq!(read(text), ["(X (S (VP (VB Go) (SYM *))))"]);
    }

    #[test]
    fn keyaki_loses_its_remarks_and_starred_leaves() {
        let text = "( (IP-MAT (NP-SBJ *pro*) (CODE <a b>) (NP-OB2\u{3000} *と*) (VB 読む))\n (ID 1;JP))\n\
                    ( (CODE x) (ID 2))";
        assert_eq!(read(text), ["(X (IP-MAT (VB 読む)))"]);
    }

    #[test]
    fn leaves_may_carry_their_tags() {
        assert_eq!(
            read("(S (NP dogs/NNS) (VP eat/VBP 1\\/2/CD) ./.)"),
            ["(S (NP (NNS dogs)) (VP (VBP eat) (CD 1/2)) (. .))"]
        );
        assert_eq!(read("(S (NN a/b) (VB go))"), ["(S (NN a/b) (VB go))"]);
    }

    #[test]
    fn brackets_may_be_unlabelled_partial_or_absent() {
        assert_eq!(read("((a girl) (saw it))"), ["(X (X a girl) (X saw it))"]);
        assert_eq!(read("(a girl) saw it\nshe ran"), ["(X a girl) saw it", "she ran"]);
        assert_eq!(read("(a girl) (saw it)"), ["(X a girl) (X saw it)"]);
        assert_eq!(read("(a/D (big/A girl/N))"), ["(X (D a) (X (A big) (N girl)))"]);
        assert_eq!(read("(((名詞)(助詞))(動詞))"), ["(X (X (X 名詞) (X 助詞)) (X 動詞))"]);
        let told = Treebank::read(Source::new("test", "(she ran)"), Some(false)).unwrap();
        assert_eq!(told.trees[0].to_string(), "(X she ran)");
    }

    #[test]
    fn empty_brackets_keep_their_place_and_trees_may_share_a_line() {
        assert_eq!(read("()\n(TOP (N a)) (TOP (N b))"), ["()", "(TOP (N a))", "(TOP (N b))"]);
    }

    #[test]
    fn unbalanced_trees_are_placed() {
        assert!(fault("(S (N a))\n(S (N b)\n(S (N c))\n").starts_with("test:2:1: unbalanced"));
        assert!(fault("(S (N a))\n(S (N b)))\n").starts_with("test:2:10: unbalanced"));
        assert!(fault("(ROOT (N a)\n(ROOT (N b)))\n").starts_with("test:1:1: unbalanced"));
        assert_eq!(fault("\n"), "test has no sentences");
    }

    #[test]
    fn depth_costs_no_stack() {
        let text = format!("{}(N a){}", "(S ".repeat(200_000), ")".repeat(200_000));
        assert_eq!(read(&text), [text]);
    }

    #[test]
    fn any_text_gives_well_formed_trees_or_an_error() {
        let mut random = fastrand::Rng::with_seed(1);
        let pieces = ["(", "(", ")", ")", "a ", "a/B ", "ID ", "*T* ", "\n", "ROOT ", "/ "];
        for _ in 0..20_000 {
            let text: String =
                (0..random.usize(..12)).flat_map(|_| random.choice(pieces)).collect();
            let trees = Treebank::read(Source::new("test", text), None).map(|bank| bank.trees);
            for tree in trees.unwrap_or_default() {
                for (phrase, daughters) in tree.phrases.iter().zip(tree.daughters()) {
                    let covered = daughters.iter().flat_map(|&daughter| tree.span(daughter));
                    assert!(covered.eq(phrase.leaves.clone()));
                }
            }
        }
    }
}
