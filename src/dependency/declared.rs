//! The dependency tree that a parse's rules declare with `link/2,3` and `bunsetsu/2`.
//!
//! Rules speak of words, counted from 1. The tree is over units: the bunsetsu that the parse
//! declares, or else those that the input gave, or else the words.

use std::ops::Range;

use crate::corpus::{DependencyTree, Field, Sentence, Token};
use crate::forest::{Label, Tree};
use crate::grammar::{Grammar, Step};
use crate::logic::Writer;
use crate::term::{Heap, Symbol, Tag, Term, sym};
use crate::text::Diagnostic;

/// Whether some rule declares a link or a bunsetsu.
pub fn has_links(grammar: &Grammar) -> bool {
    grammar.code.iter().any(|instruction| matches!(instruction.step, Step::Annotate(_)))
}

/// A `link` or a `bunsetsu`, and the index of the instruction that declared it.
#[derive(Clone, Copy)]
struct Declaration {
    term: Term,
    step: usize,
}

struct Reader<'a> {
    grammar: &'a Grammar,
    heap: Heap,
    word_count: usize,
}

/// The sentence as the parse cuts it, and its dependencies. A unit that no link leaves is a root.
pub fn dependencies(
    grammar: &Grammar,
    sentence: &Sentence,
    parse: &Tree,
) -> Result<(Sentence, DependencyTree), Diagnostic> {
    let mut sentence = sentence.without_gold();
    if sentence.tokens.is_empty() {
        sentence.tokens = tokens(parse);
    }
    let mut heap = Heap::default();
    let annotations = parse.load(&mut heap).1;
    let (bunsetsu, links): (Vec<_>, Vec<_>) = annotations
        .into_iter()
        .filter_map(|annotation| heap.destructure(annotation, sym::ANNOTATION))
        .map(|[term, step]| Declaration {
            term: heap.dereference(term),
            step: heap.dereference(step).payload(),
        })
        .partition(|each| heap.functor(each.term).name() == Symbol::new("bunsetsu"));
    let reader = Reader { grammar, heap, word_count: sentence.tokens.len() };
    if !bunsetsu.is_empty() {
        sentence.bunsetsu = Some(reader.bunsetsu(&bunsetsu)?);
    }
    let tree = reader.tree(&links, &sentence)?;
    Ok((sentence, tree))
}

/// The words of a parse. The innermost category that has only a word below it is that word's tag.
fn tokens(parse: &Tree) -> Vec<Token> {
    let mut tokens: Vec<Token> = parse.words().map(Token::new).collect();
    for node in &parse.nodes {
        // A word that was read and pushed back covers nothing, and stands just after its place.
        if let (Label::Phrase(tag), &[only]) = (&node.label, node.children.as_slice())
            && let Label::Word(word) = &parse.nodes[only].label
            && let Some(token) = node.words.end.checked_sub(1).and_then(|at| tokens.get_mut(at))
            && token.form() == word
        {
            *token = Token::new(word).with(Field::Tag, tag.name());
        }
    }
    tokens
}

impl Reader<'_> {
    fn text(&self, term: Term) -> String {
        let writer = Writer::new(&self.grammar.dialect.operators);
        writer.quoted(false).max_bytes(200).write(&self.heap, term)
    }

    fn fault(&self, message: impl Into<String>, culprits: &[Declaration]) -> Diagnostic {
        culprits.iter().fold(Diagnostic::error(message), |error, culprit| {
            let place = self.grammar.sources.place(self.grammar.code[culprit.step].span);
            error.label(place, format!("declares {}", self.text(culprit.term)))
        })
    }

    /// An argument that must be the number of a word, or as low as `least`.
    fn position(&self, of: Declaration, argument: usize, least: i64) -> Result<usize, Diagnostic> {
        let term = self.heap.dereference(self.heap.argument(of.term, argument));
        let (message, hint) = if !term.is(Tag::Integer) {
            let message = format!("a word is given by its number, not by {}", self.text(term));
            (message, "just after a word, &{ position(P) } gives its number".into())
        } else if !(least..=self.word_count as i64).contains(&term.value()) {
            let hint = format!("words count from 1 to {}; a root's head is 0", self.word_count);
            (format!("the sentence has no word {}", term.value()), hint)
        } else {
            return Ok(term.value() as usize);
        };
        Err(self.fault(message, &[of]).hint(hint))
    }

    /// Ranges that cover the words. A word outside every declared bunsetsu is one by itself.
    fn bunsetsu(&self, declared: &[Declaration]) -> Result<Vec<Range<usize>>, Diagnostic> {
        let mut spans = Vec::new();
        for &each in declared {
            let (first, last) = (self.position(each, 0, 1)?, self.position(each, 1, 1)?);
            if last < first {
                return Err(self.fault("a bunsetsu ends before it begins", &[each]));
            }
            spans.push((first - 1..last, each));
        }
        spans.sort_by_key(|(words, _)| (words.start, words.end));
        spans.dedup_by(|one, other| one.0 == other.0);
        if let Some(pair) = spans.windows(2).find(|pair| pair[1].0.start < pair[0].0.end) {
            return Err(self.fault("two bunsetsu overlap", &[pair[0].1, pair[1].1]));
        }
        let (mut ranges, mut end) = (Vec::new(), 0);
        for (words, _) in spans {
            ranges.extend((end..words.start).map(|word| word..word + 1));
            end = words.end;
            ranges.push(words);
        }
        ranges.extend((end..self.word_count).map(|word| word..word + 1));
        Ok(ranges)
    }

    fn tree(
        &self,
        links: &[Declaration],
        sentence: &Sentence,
    ) -> Result<DependencyTree, Diagnostic> {
        let unit_of = |word: usize| match &sentence.bunsetsu {
            Some(ranges) => ranges.partition_point(|range| range.start < word),
            None => word,
        };
        let count = sentence.unit_count();
        let mut tree = DependencyTree { heads: vec![0; count], labels: vec![String::new(); count] };
        let mut sources: Vec<Option<Declaration>> = vec![None; count];
        for &link in links {
            let (dependent, head) = (self.position(link, 0, 1)?, self.position(link, 1, 0)?);
            if dependent == head {
                return Err(self.fault("a word is linked to itself", &[link]));
            }
            let (index, head) = (unit_of(dependent) - 1, unit_of(head));
            if index + 1 == head {
                continue;
            }
            if let Some(earlier) = sources[index].filter(|_| tree.heads[index] != head) {
                let message = format!("`{}` has two heads", sentence.unit_text(index));
                return Err(self.fault(message, &[earlier, link]));
            }
            (tree.heads[index], sources[index]) = (head, Some(link));
            let label =
                self.heap.arguments(link.term).get(2).map(|&each| self.heap.dereference(each));
            if let Some(label) = label.filter(|label| !label.is(Tag::Variable)) {
                tree.labels[index] = self.text(label);
            }
        }
        if let Some((index, _)) = tree.flaw() {
            let message = format!("the links form a cycle through `{}`", sentence.unit_text(index));
            return Err(self.fault(message, sources[index].as_slice()));
        }
        if tree.labels.iter().all(String::is_empty) {
            tree.labels.clear();
        }
        Ok(tree)
    }
}
