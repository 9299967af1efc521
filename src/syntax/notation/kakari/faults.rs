//! Says why some tokens are not a term, in the words of the mistake that was most likely made.
//!
//! The reader only knows where it got stuck, and what it expected there. The tokens on either side
//! usually tell more: `np (X)` has a space too many, and `s -> np` has the wrong arrow. Two
//! mistakes show only some way after they were made, and are looked for last: a quote that was left
//! open, and punctuation that only looks like ASCII.

use super::cursor::{Cursor, closer};
use super::literal::{is_closed, unclosed_quote};
use super::scan::{Rule, Token};
use crate::syntax::notation::input::{MAX_ERRORS, excerpt, start_of};
use crate::syntax::notation::lookalike::lookalike;
use crate::term::{Affix, Operators, Symbol};
use crate::text::{Diagnostic, Span};

/// What to report about a statement that could not be read, and where to go on.
pub struct Diagnosis {
    pub errors: Vec<Diagnostic>,
    pub recovery: Recovery,
}

/// Where reading goes on after an error.
pub enum Recovery {
    /// After the last of the tokens.
    AfterFullStop,
    /// At the token with this index, before which a full stop is missing.
    AtToken(usize),
    /// After the statement in which this quote begins. The tokens from the quote on are wrong.
    AfterOpenQuote(Span),
}

impl Diagnosis {
    /// Errors that cost the rest of the statement.
    pub fn of_statement(errors: Vec<Diagnostic>) -> Diagnosis {
        Diagnosis { errors, recovery: Recovery::AfterFullStop }
    }

    /// An error after which a new statement begins at the token with this index.
    pub fn at_token(error: Diagnostic, index: usize) -> Diagnosis {
        Diagnosis { errors: vec![error], recovery: Recovery::AtToken(index) }
    }
}

/// The errors that can be given where a reader has got stuck, before the cursor's next token.
///
/// Some methods take the `name` of that token, if it could be an operator where it stands.
pub struct Faults<'a> {
    pub cursor: &'a Cursor<'a>,
    pub operators: &'a Operators,
}

impl Faults<'_> {
    /// The error for a next token that cannot start a term.
    pub fn term_expected(&self) -> Box<Diagnostic> {
        if let Some(error) = self.never_valid() {
            return error;
        }
        let token = self.cursor.peek();
        let text = self.cursor.text(token);
        let before = self.cursor.previous().map_or("", |previous| self.cursor.text(previous));
        let hint = match (before, text) {
            ("-->" | "|" | ";", "." | "|" | ")") => "write `[]` for a body with no words",
            (",", "." | ")" | "}" | "|" | "]") => "remove the comma before it",
            (_, "," | "|" | ".") => {
                &format!("add the term, or write `'{text}'` if you mean the word")
            }
            (_, ")") if before.starts_with('(') => "a name with no arguments takes no brackets",
            _ => "add the term, or remove what stands before it",
        };

        let input = self.cursor.input;
        if token.rule == Rule::EOI {
            let message = "expected a term, but the text ends";
            return input.labelled_error(self.previous().span, message, "after this", hint);
        }
        input.error(token.span, &format!("expected a term before `{text}`"), hint)
    }

    /// The error for a next token that cannot start a feature.
    pub fn feature_expected(&self) -> Box<Diagnostic> {
        let token = self.cursor.peek();
        let next = self.cursor.ahead(1);
        let text = excerpt(self.cursor.text(token));
        let hint = match (token.rule, self.cursor.text(next)) {
            (Rule::variable, "," | "}") => "only one variable can name the whole structure",
            (Rule::variable | Rule::number, _) if next.rule == Rule::colon => {
                &format!("a feature's name is an atom: write `'{text}'`")
            }
            (Rule::name, "=") => &format!("write `{text}: value`"),
            (Rule::name, "-") => "put a name with a hyphen in single quotes",
            (Rule::name, ".") => &format!("nest the features, as in `{text}: {{name: value}}`"),
            (Rule::symbols, name) if text == "+" || text == "-" => {
                &format!("write `{}: {text}`", excerpt(name))
            }
            (Rule::close, _) => "remove the last comma",
            _ => "braces right after a name hold features; for a goal, put a comma before the `{`",
        };
        self.cursor.input.error(token.span, "expected a feature, as in `name: value`", hint)
    }

    /// After a whole term, outside all brackets: the error for a missing full stop, if the text
    /// ends or the next token seems to begin another statement.
    pub fn missing_full_stop(&self, name: Option<Symbol>) -> Option<Box<Diagnostic>> {
        let input = self.cursor.input;
        let token = self.cursor.peek();
        if token.rule == Rule::close || self.never_valid().is_some() {
            return None;
        }

        let starts_line = input.all()[..token.span.start_byte as usize].ends_with('\n');
        let may_continue = name.is_some_and(|name| name.name() != ":-" && self.is_infix(name));
        let starts_statement = starts_line && !may_continue;
        if token.rule != Rule::EOI && !starts_statement {
            return None;
        }
        let hint = "end the statement with `.`, or continue it with `,`";
        Some(input.labelled_error(
            self.previous().span,
            "a full stop is missing",
            "after this",
            hint,
        ))
    }

    /// The error for a next token that neither continues the term nor closes `bracket`.
    pub fn operator_expected(
        &self,
        bracket: Option<Token>,
        name: Option<Symbol>,
    ) -> Box<Diagnostic> {
        if let Some(error) = self.never_valid() {
            return error;
        }
        let input = self.cursor.input;
        let token = self.cursor.peek();
        let text = excerpt(self.cursor.text(token));

        if let Some(bracket) = bracket
            && matches!(token.rule, Rule::close | Rule::end | Rule::EOI)
        {
            self.unclosed_bracket(bracket)
        } else if token.rule == Rule::close {
            let hint = "remove it, or add the opening bracket";
            input.error(token.span, &format!("this `{text}` closes nothing"), hint)
        } else if name.is_some_and(|name| self.is_infix(name)) {
            let hint = match text.as_str() {
                "-->" | ":-" | ":=" => "is a full stop missing before this statement?",
                _ => "put brackets round one of the two operations",
            };
            input.error(token.span, &format!("`{text}` clashes with an operator before it"), hint)
        } else {
            let message = format!("expected a comma or an operator before `{text}`");
            input.error(token.span, &message, &self.adjacency_hint())
        }
    }

    /// After any error: an earlier mistake that is its likely cause, and is reported in its stead.
    pub fn find_cause(&self) -> Option<Diagnosis> {
        let tokens = self.cursor.tokens();
        let position = self.cursor.position();

        let mut seen = tokens.iter().take(position + 1);
        if let Some(quote) = seen.find(|&&token| self.is_open_quote(token)) {
            let errors = vec![*unclosed_quote(self.cursor.input, quote.span)];
            return Some(Diagnosis { errors, recovery: Recovery::AfterOpenQuote(quote.span) });
        }

        // Whoever has typed one lookalike has probably typed more, so all are reported.
        let mut nearby = position.saturating_sub(1)..=position;
        if nearby.any(|index| self.mistyped(index).is_some()) {
            let errors = (0..tokens.len()).filter_map(|index| self.mistyped(index));
            return Some(Diagnosis::of_statement(errors.take(MAX_ERRORS + 1).collect()));
        }
        None
    }

    /// The token before the next one, or the next itself at the start.
    fn previous(&self) -> Token {
        self.cursor.previous().unwrap_or(self.cursor.peek())
    }

    fn is_infix(&self, name: Symbol) -> bool {
        self.operators.get(name, Affix::Infix).is_some()
    }

    /// The error for a next token that would be wrong wherever it stood.
    fn never_valid(&self) -> Option<Box<Diagnostic>> {
        let input = self.cursor.input;
        let token = self.cursor.peek();
        let first = self.cursor.text(token).chars().next()?;
        if token.rule == Rule::open_comment {
            let opener = start_of(token.span, 2);
            let message = "this comment is never closed";
            Some(input.labelled_error(opener, message, "it starts here", "end it with `*/`"))
        } else if first.is_control() {
            let message = format!("a control character, U+{:04X}", u32::from(first));
            Some(input.error(token.span, &message, "remove it"))
        } else {
            None
        }
    }

    fn unclosed_bracket(&self, bracket: Token) -> Box<Diagnostic> {
        let input = self.cursor.input;
        let opener = start_of(bracket.span, 1);
        let closer = closer(bracket);
        let message = format!("this `{}` is not closed", input.text(opener));
        let hint = format!("add the `{closer}`");
        let error = input.labelled_error(opener, &message, "opened here", &hint);

        let next = self.cursor.peek();
        let last = if next.rule == Rule::EOI { self.previous() } else { next };
        Box::new(error.label(input.place(last.span), format!("expected `{closer}` by here")))
    }

    /// Advice on two terms that stand side by side, one ending and one starting at the cursor.
    fn adjacency_hint(&self) -> String {
        let previous = self.previous();
        let token = self.cursor.peek();
        let before = excerpt(self.cursor.text(previous));
        let text = excerpt(self.cursor.text(token));
        let touches = previous.span.end_byte == token.span.start_byte;

        let hint = match (previous.rule, token.rule) {
            (Rule::name, Rule::group) => &format!("arguments follow `{before}` with no space"),
            (Rule::name, Rule::braces) => {
                &format!("features follow `{before}` with no space; a goal needs a comma")
            }
            (Rule::name | Rule::variable, Rule::list) if touches => {
                "features go in braces, as in `np{num: sg}`"
            }
            (Rule::variable, Rule::group) => {
                &format!("`{before}` is a variable; write `'{before}'` for the name, or use call/N")
            }
            (Rule::number, Rule::name | Rule::variable) if touches => {
                &format!("write `'{before}{text}'` if you mean the word")
            }
            (_, Rule::quoted) if touches => "quote a word with an apostrophe, as in `'o\\'clock'`",
            (_, Rule::separator) => "a list has one tail; put a disjunction in round brackets",
            (_, Rule::symbols) => return stray_symbols_hint(&text),
            (Rule::symbols, _) if before.starts_with('#') || before == "//" => {
                "a comment starts with `%`"
            }
            _ => "the parts of a body, and arguments, are separated by commas",
        };
        hint.to_owned()
    }

    /// Whether a token is a quote that is never closed, or runs over the end of a line that does
    /// not end in a backslash.
    fn is_open_quote(&self, token: Token) -> bool {
        if token.rule != Rule::quoted {
            return false;
        }
        let text = self.cursor.text(token);
        !is_closed(text) || text.match_indices('\n').any(|(at, _)| !text[..at].ends_with('\\'))
    }

    /// The error for the token at `index`, if it was typed in mistake for ASCII punctuation.
    fn mistyped(&self, index: usize) -> Option<Diagnostic> {
        let tokens = self.cursor.tokens();
        let token = *tokens.get(index).filter(|token| token.rule == Rule::solo)?;

        // In `[。]` the character is a word, and a grammar may also have made it an operator.
        let before = tokens[..index].last().map(|token| token.rule);
        let after = tokens.get(index + 1).map(|token| token.rule);
        let is_word = matches!(before, Some(Rule::list | Rule::separator))
            && matches!(after, Some(Rule::close | Rule::separator));
        if is_word || self.operators.contains(Symbol::new(self.cursor.text(token))) {
            return None;
        }
        lookalike(self.cursor.input, token.span.start_byte as usize, "-->")
    }
}

/// Advice on a run of symbols that follows a term and is no operator.
fn stray_symbols_hint(text: &str) -> String {
    if text == "." {
        "a full stop is followed by a space, and a path's features start with a small letter".into()
    } else if text.ends_with('.') {
        "put a space before the full stop".into()
    } else if text.ends_with('>') || text == "::=" {
        "a rule's arrow is `-->`".into()
    } else {
        format!(
            "`{text}` is not an operator: put spaces between operators, or declare it with op/3"
        )
    }
}
