//! Dependency trees in the line formats that other programs read.

use crate::corpus::formats::{cabocha, conllu};
use crate::corpus::{DependencyTree, Sentence};
use crate::dependency::Bracketings;

/// A format that shows nothing but dependencies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineFormat {
    /// One line with each unit's head, and 0 for a root.
    Heads,
    Conllu,
    /// CaboCha's lattice format.
    Cabocha,
    /// One line with Kato and Ehara's bracketing.
    KatoEhara,
}

/// One tree. `link_scores` has a score for each link, which CaboCha's format shows, or is empty.
pub fn write(
    format: LineFormat,
    sentence: &Sentence,
    tree: &DependencyTree,
    link_scores: &[f64],
) -> String {
    let mut out = String::new();
    match format {
        LineFormat::Heads => {
            let heads: Vec<String> = tree.heads.iter().map(usize::to_string).collect();
            out = heads.join(" ") + "\n";
        }
        LineFormat::Conllu => conllu::write(&mut out, sentence, Some(tree)),
        LineFormat::Cabocha => cabocha::write(&mut out, sentence, Some(tree), link_scores),
        LineFormat::KatoEhara => {
            let words = (0..tree.heads.len()).map(|unit| sentence.unit_text(unit));
            if let Some(bracketing) = Bracketings::new(words, &tree.heads).next() {
                out = bracketing + "\n";
            }
        }
    }
    out
}

/// What stands for a sentence that has no tree, so that the output stays in step with the input.
pub fn placeholder(format: LineFormat, sentence: &Sentence) -> String {
    let mut out = String::new();
    match format {
        LineFormat::Heads | LineFormat::KatoEhara => out.push('\n'),
        LineFormat::Conllu if sentence.tokens.is_empty() => {}
        LineFormat::Conllu => conllu::write(&mut out, sentence, None),
        LineFormat::Cabocha => cabocha::write(&mut out, sentence, None, &[]),
    }
    out
}
