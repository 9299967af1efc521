//! Reads the dependency tree that a parse's rules declare with `link/2,3` and `bunsetsu/2`.
//!
//! ```text
//! s --> [_], &{ position(A) }, [_], &{ position(B), link(A, B, subject) }.
//! ```
//!
//! Rules speak of words, which they count from 1. The tree is over units: the bunsetsu that the
//! parse declares, or else those that the input gave, or else the words. A link between two words
//! becomes one between their units, and a link inside one unit is dropped.

use std::ops::Range;

use super::conventions::BUNSETSU;
use crate::corpus::{DependencyTree, Field, Sentence, Token};
use crate::forest::{Label, Tree};
use crate::grammar::{Grammar, Step};
use crate::semantics::Writer;
use crate::term::{Heap, Tag, Term, sym};
use crate::text::{Diagnostic, SharedSort};

/// A term that is quoted in a message is cut off after so many bytes.
const MAX_QUOTED_BYTES: usize = 200;

/// Whether some rule declares a link or a bunsetsu.
pub fn has_links(grammar: &Grammar) -> bool {
    grammar.code.iter().any(|instruction| matches!(instruction.step, Step::Annotate(_)))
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
    let annotations = parse.instantiate(&mut heap).annotations;
    let mut bunsetsu = Vec::new();
    let mut links = Vec::new();
    for annotation in annotations {
        let Some([term, instruction]) = heap.destructure(annotation, sym::ANNOTATION) else {
            continue;
        };
        let declaration = Declaration {
            term: heap.dereference(term),
            instruction: heap.dereference(instruction).payload(),
        };
        if heap.functor(declaration.term).name().name() == BUNSETSU.name {
            bunsetsu.push(declaration);
        } else {
            links.push(declaration);
        }
    }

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
        // A word that was read and pushed back covers nothing, and stands just after its token.
        if let Label::Phrase(tag) = &node.label
            && let [only] = node.children[..]
            && let Label::Word(word) = &parse.nodes[only].label
            && let Some(token) = node.words.end.checked_sub(1).and_then(|at| tokens.get_mut(at))
            && token.form() == word
        {
            *token = Token::new(word).with(Field::Tag, tag.name());
        }
    }
    tokens
}

/// A `link` or a `bunsetsu` term of a parse.
#[derive(Clone, Copy)]
struct Declaration {
    term: Term,
    /// The index in the grammar's code of the instruction that declared it.
    instruction: usize,
}

/// A declared bunsetsu whose ends have been checked.
struct Bunsetsu {
    words: Range<usize>,
    declaration: Declaration,
}

/// Checks the declarations of one parse, and builds what they declare.
struct Reader<'a> {
    grammar: &'a Grammar,
    heap: Heap,
    word_count: usize,
}

impl Reader<'_> {
    /// Ranges that cover the words. A word outside every declared bunsetsu is one by itself.
    fn bunsetsu(&self, declarations: &[Declaration]) -> Result<Vec<Range<usize>>, Diagnostic> {
        let mut declared = Vec::new();
        for &declaration in declarations {
            let first = self.word_number(declaration, 0)?;
            let last = self.word_number(declaration, 1)?;
            if last < first {
                return Err(self.fault("a bunsetsu ends before it begins", &[declaration]));
            }
            declared.push(Bunsetsu { words: first - 1..last, declaration });
        }

        declared.shared_sort_by_key(|bunsetsu| (bunsetsu.words.start, bunsetsu.words.end));
        declared.dedup_by(|one, other| one.words == other.words);
        for (earlier, later) in declared.iter().zip(declared.iter().skip(1)) {
            if later.words.start < earlier.words.end {
                let culprits = [earlier.declaration, later.declaration];
                return Err(self.fault("two bunsetsu overlap", &culprits));
            }
        }

        let mut ranges = Vec::new();
        let mut covered = 0;
        for Bunsetsu { words, .. } in declared {
            ranges.extend((covered..words.start).map(|word| word..word + 1));
            covered = words.end;
            ranges.push(words);
        }
        ranges.extend((covered..self.word_count).map(|word| word..word + 1));
        Ok(ranges)
    }

    fn tree(
        &self,
        links: &[Declaration],
        sentence: &Sentence,
    ) -> Result<DependencyTree, Diagnostic> {
        let count = sentence.unit_count();
        let mut tree = DependencyTree { heads: vec![0; count], labels: vec![String::new(); count] };
        // The declaration that gave each unit its head.
        let mut origins: Vec<Option<Declaration>> = vec![None; count];

        for &link in links {
            let modifier_word = self.word_number(link, 0)?;
            let head_word = self.head_number(link, 1)?;
            if modifier_word == head_word {
                return Err(self.fault("a word is linked to itself", &[link]));
            }
            let modifier = unit_number(sentence, modifier_word);
            let head = unit_number(sentence, head_word);
            if modifier == head {
                continue;
            }

            let index = modifier - 1;
            if let Some(earlier) = origins[index]
                && tree.heads[index] != head
            {
                let message = format!("`{}` has two heads", sentence.unit_text(index));
                return Err(self.fault(message, &[earlier, link]));
            }
            tree.heads[index] = head;
            origins[index] = Some(link);
            if let Some(label) = self.label(link) {
                tree.labels[index] = label;
            }
        }

        if let Some(index) = tree.unrooted_unit() {
            let message = format!("the links form a cycle through `{}`", sentence.unit_text(index));
            return Err(self.fault(message, origins[index].as_slice()));
        }
        if tree.labels.iter().all(String::is_empty) {
            tree.labels.clear();
        }
        Ok(tree)
    }

    /// The third argument of a link, if it has one that is bound.
    fn label(&self, link: Declaration) -> Option<String> {
        let label = self.heap.dereference(*self.heap.arguments(link.term).get(2)?);
        (!label.is(Tag::Variable)).then(|| self.text(label))
    }

    /// An argument that must be the number of a word.
    fn word_number(&self, declaration: Declaration, argument: usize) -> Result<usize, Diagnostic> {
        match self.head_number(declaration, argument)? {
            0 => Err(self.no_such_word(0, declaration)),
            number => Ok(number),
        }
    }

    /// An argument that must be the number of a word, or 0 for the root.
    fn head_number(&self, declaration: Declaration, argument: usize) -> Result<usize, Diagnostic> {
        let term = self.heap.dereference(self.heap.argument(declaration.term, argument));
        if !term.is(Tag::Integer) {
            let message = format!("a word is given by its number, not by {}", self.text(term));
            let hint = "just after a word, &{ position(P) } gives its number";
            return Err(self.fault(message, &[declaration]).hint(hint));
        }
        match usize::try_from(term.value()) {
            Ok(number) if number <= self.word_count => Ok(number),
            _ => Err(self.no_such_word(term.value(), declaration)),
        }
    }

    fn no_such_word(&self, number: i64, declaration: Declaration) -> Diagnostic {
        self.fault(format!("the sentence has no word {number}"), &[declaration])
            .hint(format!("words count from 1 to {}; a root's head is 0", self.word_count))
    }

    /// An error that points at the steps which made the guilty declarations.
    fn fault(&self, message: impl Into<String>, culprits: &[Declaration]) -> Diagnostic {
        let mut error = Diagnostic::error(message);
        for culprit in culprits {
            let place = self.grammar.sources.place(self.grammar.code[culprit.instruction].span);
            error = error.label(place, format!("declares {}", self.text(culprit.term)));
        }
        error
    }

    fn text(&self, term: Term) -> String {
        let writer = Writer::new(&self.grammar.dialect.operators);
        writer.quoted(false).max_bytes(MAX_QUOTED_BYTES).write(&self.heap, term)
    }
}

/// The number of the unit that holds a word. Both count from 1, and the root's 0 stays 0.
pub fn unit_number(sentence: &Sentence, word_number: usize) -> usize {
    match &sentence.bunsetsu {
        Some(ranges) => ranges.partition_point(|range| range.start < word_number),
        None => word_number,
    }
}
