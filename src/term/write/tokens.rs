//! Appending tokens to a text so that they read back as the same tokens.
//!
//! `writeq/1` writes `a+b` and `f(x)` without spaces, and adds one only where the reader would
//! otherwise see something else:
//!
//! | with the space | without it, the reader would see            |
//! |----------------|---------------------------------------------|
//! | `a is b`       | one name                                    |
//! | `a- -b`        | one symbolic name, `--`                     |
//! | `a is (b, c)`  | a compound with the name `is`               |
//! | `0 'a'`        | a character code, or a doubled quote        |
//! | `- (a, b)`     | a compound or a structure with the name `-` |
//! | `- 1`          | a negative number                           |

use super::quote::{is_name_char, is_symbol_char};

/// A text that is being written.
pub(super) struct Tokens<'a> {
    text: &'a mut String,
    keeps_tokens_apart: bool,
    is_after_prefix_operator: bool,
}

impl<'a> Tokens<'a> {
    /// Goes on at the end of `text`.
    pub fn new(text: &'a mut String, keeps_tokens_apart: bool) -> Self {
        Tokens { text, keeps_tokens_apart, is_after_prefix_operator: false }
    }

    #[inline]
    pub fn written(&self) -> &str {
        self.text
    }

    /// Appends punctuation, which never needs a space.
    #[inline]
    pub fn push_verbatim(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Appends a token, after a space if it needs one.
    pub fn push(&mut self, token: &str) {
        if self.needs_space(token) {
            self.text.push(' ');
        }
        self.text.push_str(token);
        self.is_after_prefix_operator = false;
    }

    pub fn push_prefix_operator(&mut self, name: &str) {
        self.push(name);
        self.is_after_prefix_operator = true;
    }

    /// Appends an infix operator. If it needs a space before it, it gets one after it too.
    pub fn push_infix_operator(&mut self, name: &str) {
        let is_spaced = self.needs_space(name);
        self.push(name);
        if is_spaced {
            self.text.push(' ');
        }
    }

    fn needs_space(&self, token: &str) -> bool {
        if !self.keeps_tokens_apart {
            return false;
        }
        let Some(last) = self.text.chars().next_back() else { return false };
        let Some(first) = token.chars().next() else { return false };

        let extends_name = is_name_char(last) && (is_name_char(first) || first == '(');
        let extends_symbols = is_symbol_char(last) && is_symbol_char(first);
        let changes_quote = first == '\'' && (last == '\'' || last.is_ascii_digit());
        let joins_operator = matches!(first, '(' | '{') || (last == '-' && first.is_ascii_digit());
        extends_name
            || extends_symbols
            || changes_quote
            || (self.is_after_prefix_operator && joins_operator)
    }
}
