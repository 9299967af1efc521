//! Lexicons in the `(DEFLEX-NAMED ...)` notation of Takahashi, Tanida and Tashiro: Kasper's
//! disjunctive descriptions as Lisp forms. This file pairs the brackets; `entry` reads the forms.

mod entry;

use pest::Parser;

use crate::syntax::Statement;
use crate::syntax::input::{Errors, Input, MAX_NESTING, Reading, Token};
use crate::syntax::lookalike::lookalike;
use crate::text::Span;
use grammar::{Grammar, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar-dsl/deflex.pest"]
    pub struct Grammar;
}

/// A symbol, or brackets with the forms in them.
struct Form<'a> {
    span: Span,
    /// The symbol, or the opening bracket.
    head: &'a str,
    items: Vec<Form<'a>>,
}

fn closer(opener: &str) -> Option<&'static str> {
    [("(", ")"), ("[", "]"), ("<", ">")]
        .into_iter()
        .find(|pair| pair.0 == opener)
        .map(|pair| pair.1)
}

fn forms<'a>(input: Input<'a>, tokens: &[Token<Rule>]) -> Reading<Vec<Form<'a>>> {
    let (mut outermost, mut open) = (Vec::new(), Vec::<Form>::new());
    let unclosed = |form: &Form| {
        let hint = format!("add the `{}`", closer(form.head).unwrap_or(""));
        input.error(form.span, format!("this `{}` is not closed", form.head), "opened here", hint)
    };
    for &Token { rule, span } in tokens {
        let mut form = Form { span, head: input.text(span), items: Vec::new() };
        match rule {
            // One bracket can become two levels of the syntax tree.
            Rule::open if 2 * open.len() >= MAX_NESTING => return Err(input.too_deep(span)),
            Rule::open => {
                open.push(form);
                continue;
            }
            Rule::close => {
                let Some(inner) = open.pop() else {
                    let message = format!("this `{}` closes nothing", form.head);
                    return Err(input.error(
                        span,
                        message,
                        "here",
                        "remove it, or add the opening bracket",
                    ));
                };
                if closer(inner.head) != Some(form.head) {
                    return Err(Box::new(
                        unclosed(&inner).label(input.place(span), "this closes something else"),
                    ));
                }
                form = Form { span: inner.span.to(span), ..inner };
            }
            Rule::stray => {
                return Err(input.error(
                    span,
                    "this quote is not closed on its line",
                    "opened here",
                    "close it",
                ));
            }
            _ => {}
        }
        open.last_mut().map_or(&mut outermost, |parent| &mut parent.items).push(form);
    }
    open.last().map_or(Ok(outermost), |form| Err(unclosed(form)))
}

pub fn read(input: Input, errors: &mut Errors, emit: &mut dyn FnMut(Statement)) {
    let (mut at_byte, mut tokens) = (0, Vec::new());
    while !errors.is_full()
        && let Ok(pairs) = Grammar::parse(Rule::entry, &input.source.text[at_byte..])
    {
        input.tokens(pairs, at_byte, &mut tokens);
        let Some(last) = tokens.last() else { break };
        at_byte = last.span.end_byte as usize;
        let read = forms(input, &tokens).and_then(|forms| {
            forms.iter().try_for_each(|form| entry::read(input, form).map(&mut *emit))
        });
        if let Err(error) = read {
            let symbols = tokens.iter().filter(|token| token.rule == Rule::symbol);
            let mut brackets = symbols.filter_map(|token| {
                let at = input
                    .text(token.span)
                    .find(['（', '）', '［', '］', '＜', '＞', '＝', '：', '！', '“', '”'])?;
                lookalike(input, token.span.start_byte as usize + at, "==")
            });
            errors.push(brackets.next().unwrap_or(*error));
        }
    }
}
