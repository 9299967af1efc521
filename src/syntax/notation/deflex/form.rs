//! Lisp forms, and how they are made from tokens by pairing the brackets `()`, `[]` and `<>`.

pub use kakari_dsl::deflex::{Grammar, Rule};

use crate::syntax::notation::input::{self, Input, MAX_NESTING, ReadResult};
use crate::text::{Diagnostic, Span};

pub type Token = input::Token<Rule>;

/// How deeply brackets may nest. One bracket can become two levels of the syntax tree.
const MAX_OPEN_BRACKETS: usize = MAX_NESTING / 2;

/// A symbol, or brackets with the forms in them.
pub struct Form<'a> {
    pub span: Span,
    /// The symbol, or the opening bracket.
    pub head: &'a str,
    pub items: Vec<Form<'a>>,
}

impl Form<'_> {
    /// Whether this is the given symbol in any case, or is opened by the given bracket.
    pub fn is(&self, head: &str) -> bool {
        self.head.eq_ignore_ascii_case(head)
    }

    pub fn is_bracketed(&self) -> bool {
        self.closer().is_some()
    }

    /// Whether this is a symbol between double quotes or bars.
    pub fn is_quoted(&self) -> bool {
        self.head.starts_with(['"', '|'])
    }

    /// Whether this is a tag such as `?X`, which names a value so that it can be shared.
    pub fn is_tag(&self) -> bool {
        self.head.starts_with('?')
    }

    /// Whether this is a path such as `<!M SYN HEAD>`, which starts at the mother or at a tag.
    pub fn is_path(&self) -> bool {
        (self.is("<") || self.is("("))
            && self.items.first().is_some_and(|root| root.head.starts_with(['!', '?']))
    }

    /// The forms after `keyword`, if this is `(keyword ...)`.
    pub fn after(&self, keyword: &str) -> Option<&[Self]> {
        let (first, rest) = self.items.split_first()?;
        (self.is("(") && first.is(keyword)).then_some(rest)
    }

    fn closer(&self) -> Option<&'static str> {
        match self.head {
            "(" => Some(")"),
            "[" => Some("]"),
            "<" => Some(">"),
            _ => None,
        }
    }
}

/// The outermost forms that `tokens` spell.
pub fn pair_brackets<'a>(input: Input<'a>, tokens: &[Token]) -> ReadResult<Vec<Form<'a>>> {
    let mut outermost = Vec::new();
    let mut open: Vec<Form> = Vec::new();
    for &Token { rule, span } in tokens {
        let single = Form { span, head: input.text(span), items: Vec::new() };
        let complete = match rule {
            Rule::open if open.len() >= MAX_OPEN_BRACKETS => return Err(input.too_deep(span)),
            Rule::open => {
                open.push(single);
                continue;
            }
            Rule::close => close(input, open.pop(), span)?,
            Rule::stray => {
                let message = "this quote is not closed on its line";
                return Err(input.labelled_error(span, message, "opened here", "close it"));
            }
            _ => single,
        };
        match open.last_mut() {
            Some(parent) => parent.items.push(complete),
            None => outermost.push(complete),
        }
    }

    match open.last() {
        Some(form) => Err(unclosed(input, form)),
        None => Ok(outermost),
    }
}

/// Completes the innermost open form, if there is one, with the bracket at `closer`.
fn close<'a>(input: Input, innermost: Option<Form<'a>>, closer: Span) -> ReadResult<Form<'a>> {
    let text = input.text(closer);
    let Some(form) = innermost else {
        let hint = "remove it, or add the opening bracket";
        return Err(input.error(closer, &format!("this `{text}` closes nothing"), hint));
    };
    if form.closer() != Some(text) {
        let error = unclosed(input, &form).label(input.place(closer), "this closes something else");
        return Err(Box::new(error));
    }
    Ok(Form { span: form.span.to(closer), ..form })
}

fn unclosed(input: Input, form: &Form) -> Box<Diagnostic> {
    let message = format!("this `{}` is not closed", form.head);
    let hint = format!("add the `{}`", form.closer().unwrap_or(""));
    input.labelled_error(form.span, &message, "opened here", &hint)
}
