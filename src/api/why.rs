//! Why a sentence has no parse, or where its parses differ.
//!
//! ```
//! use kakari::why::FindingKind;
//! use kakari::{Grammar, Parser};
//!
//! let rules = "s --> np{num: N}, vp{num: N}.
//!              cows := np{num: pl}.
//!              grazes := vp{num: sg}.";
//! let mut parser = Parser::new(&Grammar::from_text("farm.dcg", rules)?)?;
//!
//! let explanation = parser.why("cows grazes")?;
//! let finding = &explanation.findings()[0];
//! assert_eq!(finding.kind(), FindingKind::Clash);
//! assert_eq!(finding.words(), [1, 2]);
//! assert!(explanation.summary().starts_with("`cows` and `grazes` disagree in `num`"));
//! # Ok::<(), kakari::Error>(())
//! ```

use std::fmt;

use super::input::{InputFormat, Sentence};
use super::parsing::LastResult;
use super::{Error, Parser};
use crate::explain::why;
pub use crate::explain::why::{Detail, Explanation, Finding, FindingKind};
use crate::render::diagnostic::DiagnosticWriter;

impl Parser {
    /// Parses ordinary text, and explains in full why it has no parse or where its parses differ.
    /// Its trees can then be had from [`parses`](Self::parses).
    pub fn why(&mut self, text: &str) -> Result<Explanation, Error> {
        let sentence = Sentence::new(text, InputFormat::Text)?;
        self.parse_sentence(&sentence)?;
        Ok(self.explain(&sentence, Detail::Full))
    }

    /// Explains `sentence`, which must be the one that was parsed last, without parsing it again.
    pub fn explain(&self, sentence: &Sentence, detail: Detail) -> Explanation {
        match self.last_result() {
            LastResult::Complete => {
                self.lease().during(|| why::explain(self.inner(), sentence.inner(), detail))
            }
            LastResult::BestOnly => Explanation::brief(
                FindingKind::Parses,
                "the sentence has a parse; only the best one was looked for",
            ),
            LastResult::Nothing => {
                Explanation::brief(FindingKind::GaveUp, "the sentence was not parsed to its end")
            }
        }
    }

    /// Says that `sentence`, which was parsed last and has no parse, would parse as another category.
    /// It looks for one only if the grammar declares no start, and takes far less time than
    /// [`explain`](Self::explain), which says the same first.
    pub fn other_start(&self, sentence: &Sentence) -> Option<Finding> {
        why::other_start(self.inner(), sentence.inner())
    }

    /// The first word of the last sentence that nothing in the grammar can read. Unlike an
    /// explanation, this is cheap enough to ask of every sentence of a corpus.
    pub fn unknown_word(&self) -> Option<&str> {
        why::unknown_word(self.inner())
    }
}

/// Each finding with its source lines, and without colour.
impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut writer = DiagnosticWriter::plain();
        for finding in self.findings() {
            out.write_str(&writer.write(finding.note()))?;
        }
        Ok(())
    }
}
