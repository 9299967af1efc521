//! REPP, the tokeniser of DELPH-IN's grammars (Dridan and Oepen 2012).
//!
//! Rules rewrite the text one after another, each wherever it matches. A numbered group is applied
//! until it changes nothing. The text is then split at the separator. `read` makes all this of the
//! lines of a resource.

mod read;

use std::ops::Range;

use fancy_regex::{Captures, Regex};

pub use read::read;

use crate::text::{Diagnostic, Sources, Span};

/// The most rules that may be applied to one text, however they call each other.
const MAX_APPLICATIONS: usize = 100_000;
/// The most by which the rules may lengthen a text.
const MAX_GROWTH_BYTES: usize = 1 << 20;
/// The most groups that may be called one inside another.
const MAX_DEPTH: usize = 100;

/// A tokeniser.
pub struct Repp {
    /// The first is the main module.
    groups: Vec<Group>,
    separator: Expression,
}

#[derive(Default)]
struct Group {
    rules: Vec<Rule>,
    is_repeated: bool,
}

struct Rule {
    span: Span,
    action: Action,
}

enum Action {
    Rewrite(Expression, Vec<Piece>),
    /// Keeps later rules from changing what matches.
    Mask(Expression),
    /// Applies the group at this index.
    Call(usize),
}

struct Expression {
    regex: Regex,
    span: Span,
}

/// A part of a replacement.
enum Piece {
    Literal(&'static str),
    /// What the group with this number has matched.
    Captured(usize),
}

/// A rule that has not ended, or has taken too long.
pub struct Runaway(Span);

impl Runaway {
    pub fn into_diagnostic(self, sources: &Sources) -> Diagnostic {
        Diagnostic::limit("the tokeniser does not come to an end")
            .label(sources.place(self.0), "at this rule")
            .hint("a rule in a numbered group must not match its own result for ever")
    }
}

impl Repp {
    pub fn tokenise(&self, text: &str) -> Result<Vec<String>, Runaway> {
        let mut run = Run {
            repp: self,
            text: MaskedText { text: text.to_owned(), masks: vec![UNMASKED; text.len()] },
            max_len_byte: text.len().saturating_mul(4).saturating_add(MAX_GROWTH_BYTES),
            applications: 0,
            mask_count: 0,
        };
        run.apply_group(0, 0)?;

        let text = run.text.text;
        let mut tokens = Vec::new();
        for token in self.separator.regex.split(&text) {
            let token = token.map_err(|_| Runaway(self.separator.span))?;
            if !token.is_empty() {
                tokens.push(token.to_owned());
            }
        }
        Ok(tokens)
    }
}

const UNMASKED: u32 = 0;

#[derive(Default)]
struct MaskedText {
    text: String,
    /// For each byte, the number of the masked stretch that it lies in.
    masks: Vec<u32>,
}

impl MaskedText {
    fn push_part(&mut self, source: &MaskedText, bytes: Range<usize>) {
        self.text += &source.text[bytes.clone()];
        self.masks.extend(&source.masks[bytes]);
    }

    fn push_new(&mut self, text: &str) {
        self.text += text;
        self.masks.resize(self.text.len(), UNMASKED);
    }

    /// What a match is to be replaced by.
    fn replacement(&self, captures: &Captures<str>, pieces: &[Piece]) -> MaskedText {
        let mut replacement = MaskedText::default();
        for piece in pieces {
            match *piece {
                Piece::Literal(text) => replacement.push_new(text),
                Piece::Captured(number) => {
                    let bytes = captures.get(number).map_or(0..0, |found| found.range());
                    replacement.push_part(self, bytes);
                }
            }
        }
        replacement
    }

    /// Whether putting `replacement` in the place of `bytes` leaves each masked stretch as it is.
    fn allows(&self, bytes: Range<usize>, replacement: &MaskedText) -> bool {
        // A byte on either side shows whether a stretch that goes on outside is cut.
        let before = bytes.start.saturating_sub(1)..bytes.start;
        let after = bytes.end..self.masks.len().min(bytes.end + 1);
        if self.masks[before.start..after.end].iter().all(|&mask| mask == UNMASKED) {
            return true;
        }
        let part = |bytes: Range<usize>| {
            self.masks[bytes.clone()].iter().copied().zip(self.text.as_bytes()[bytes].to_vec())
        };
        let new = replacement.masks.iter().copied().zip(replacement.text.bytes());
        let old: Vec<_> = part(before.start..after.end).collect();
        let new: Vec<_> = part(before).chain(new).chain(part(after)).collect();
        masked_stretches(&old).eq(masked_stretches(&new))
    }
}

/// The runs of masked bytes, each byte with its mask.
fn masked_stretches(bytes: &[(u32, u8)]) -> impl Iterator<Item = &[(u32, u8)]> {
    bytes.chunk_by(|one, next| one.0 == next.0).filter(|run| run[0].0 != UNMASKED)
}

/// The rewriting of one text.
struct Run<'a> {
    repp: &'a Repp,
    text: MaskedText,
    max_len_byte: usize,
    applications: usize,
    mask_count: u32,
}

impl Run<'_> {
    fn apply_group(&mut self, index: usize, depth: usize) -> Result<(), Runaway> {
        let group = &self.repp.groups[index];
        loop {
            let before = self.text.text.clone();
            for Rule { span, action } in &group.rules {
                self.applications += 1;
                if self.applications > MAX_APPLICATIONS || depth > MAX_DEPTH {
                    return Err(Runaway(*span));
                }
                match action {
                    Action::Rewrite(expression, pieces) => self.rewrite(expression, pieces)?,
                    Action::Mask(expression) => self.mask(expression)?,
                    Action::Call(called) => self.apply_group(*called, depth + 1)?,
                }
            }
            if !group.is_repeated || self.text.text == before {
                return Ok(());
            }
        }
    }

    fn rewrite(&mut self, expression: &Expression, pieces: &[Piece]) -> Result<(), Runaway> {
        let old = &self.text;
        let mut new = MaskedText::default();
        let mut done_byte = 0;
        for captures in expression.regex.captures_iter(old.text.as_str()) {
            let captures = captures.map_err(|_| Runaway(expression.span))?;
            let Some(found) = captures.get(0) else { continue };
            let replacement = old.replacement(&captures, pieces);
            if old.allows(found.range(), &replacement) {
                new.push_part(old, done_byte..found.start());
                new.push_part(&replacement, 0..replacement.text.len());
                done_byte = found.end();
            }
            if new.text.len() > self.max_len_byte {
                return Err(Runaway(expression.span));
            }
        }
        new.push_part(old, done_byte..old.text.len());
        self.text = new;
        Ok(())
    }

    /// Stretches that overlap become one.
    fn mask(&mut self, expression: &Expression) -> Result<(), Runaway> {
        let MaskedText { text, masks } = &mut self.text;
        for found in expression.regex.find_iter(text.as_str()) {
            let bytes = found.map_err(|_| Runaway(expression.span))?.range();
            let mut overlapped = masks[bytes.clone()].to_vec();
            overlapped.retain(|&mask| mask != UNMASKED);
            overlapped.dedup();

            self.mask_count += 1;
            masks[bytes].fill(self.mask_count);
            for old in overlapped {
                for mask in masks.iter_mut().filter(|mask| **mask == old) {
                    *mask = self.mask_count;
                }
            }
        }
        Ok(())
    }
}
