//! Reads NLTK's notation for logic, with NLTK's precedence: `\x.` and `-` take the least that they
//! can, a quantifier takes an equation too, and the connectives group to the left.

use std::sync::Arc;

use pest::Parser;

use crate::syntax::input::{Input, MAX_NESTING, Reading, excerpt};
use crate::syntax::lookalike::lookalike;
use crate::syntax::{Kind, Node};
use crate::term::{Symbol, sym};
use crate::text::{Diagnostic, FileId, Source, Span};
use grammar::{Grammar, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar-dsl/lambda.pest"]
    pub struct Grammar;
}

type Token = crate::syntax::input::Token<Rule>;

/// A node and its height.
type Tree = (Node, usize);

/// Gives the rule's variable for a name: always if it was written with `?`, which the flag tells.
pub type Resolve<'a> = dyn FnMut(&str, bool) -> Option<Symbol> + 'a;

// An operation applies in a context whose number is greater than its own.
const TIGHTEST: u8 = 0;
const APPLICATION: u8 = 1;
const EQUATION: u8 = 2;
const QUANTIFIER: u8 = 3;
const LOOSEST: u8 = 8;

struct Reader<'a, 'r> {
    input: Input<'a>,
    tokens: Vec<Token>,
    at: usize,
    end: Span,
    depth: usize,
    bound: Vec<&'a str>,
    resolve: &'a mut Resolve<'r>,
}

/// Reads an expression that stands by itself, without angle brackets. It gives the `E` of
/// `'$lambda'(E)`, or `None` if the text is no such expression.
pub fn read_lambda(text: &str) -> Option<Node> {
    let source = Arc::new(Source::new("", format!("<{text}>")));
    let input = Input { source: &source, file: FileId(0) };
    let mut resolve = |name: &str, is_marked: bool| is_marked.then(|| Symbol::new(name));
    let (node, _) = read(input, input.span(0..source.text.len()), &mut resolve).ok()?;
    node.callable()?.1.first().cloned()
}

/// Reads `<...>` at `span`, and gives the node and its height.
pub fn read(input: Input, span: Span, resolve: &mut Resolve) -> Reading<Tree> {
    let Some(text) = input.text(span)[1..].strip_suffix('>') else {
        let span = Span { end_byte: span.start_byte + 1, ..span };
        return Err(input.error(
            span,
            "this lambda term is not closed",
            "opened here",
            "end it with `>`",
        ));
    };
    let pairs = Grammar::parse(Rule::expression, text).map_err(|_| input.too_deep(span))?;
    let mut tokens = Vec::new();
    input.tokens(pairs, span.start_byte as usize + 1, &mut tokens);
    // In messages the closing `>` stands for the end.
    tokens.pop();
    let end = Span { start_byte: span.end_byte - 1, ..span };
    let mut reader = Reader { input, tokens, at: 0, end, depth: 0, bound: Vec::new(), resolve };
    let expression = reader.expression(LOOSEST)?;
    reader.expect(Rule::EOI, "the end of the lambda term")?;
    reader.join(sym::LAMBDA, span, [expression])
}

impl Reader<'_, '_> {
    fn peek(&self) -> Token {
        self.tokens.get(self.at).copied().unwrap_or(Token { rule: Rule::EOI, span: self.end })
    }

    fn eat(&mut self, rule: Rule) -> bool {
        let found = self.peek().rule == rule;
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, rule: Rule, what: &str) -> Reading<()> {
        if self.eat(rule) { Ok(()) } else { Err(self.unexpected(what)) }
    }

    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at - 1].span)
    }

    fn unexpected(&self, what: &str) -> Box<Diagnostic> {
        let token = self.peek();
        let text = excerpt(self.input.text(token.span));
        if let Some(error) = lookalike(self.input, token.span.start_byte as usize, "->") {
            return Box::new(error);
        }
        let follows_term = what != "an expression";
        let (message, hint) = match token.rule {
            Rule::stray if text == "[" => (
                "discourse representation structures (`DRS([...],[...])`) are not supported".into(),
                "write the meaning in first-order logic, as in `exists x.(dog(x) & bark(x))`",
            ),
            Rule::name | Rule::rule_variable | Rule::function if follows_term => (
                "application by juxtaposition, `(f x)`, is not supported".into(),
                "write `f(x)`, or add a connective",
            ),
            _ => (
                format!("expected {what} before `{text}`"),
                "a lambda term looks like `<\\P x.(P(x) & exists y.see(x,y))>`",
            ),
        };
        self.input.error(token.span, message, "here", hint)
    }

    fn join<const N: usize>(&self, name: Symbol, span: Span, parts: [Tree; N]) -> Reading<Tree> {
        let height = 1 + parts.iter().map(|part| part.1).max().unwrap_or(0);
        if height > MAX_NESTING {
            return Err(self.input.too_deep(span));
        }
        Ok((Node::compound(span, name, parts.into_iter().map(|part| part.0).collect()), height))
    }

    fn expression(&mut self, context: u8) -> Reading<Tree> {
        let start = self.peek().span;
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(self.input.too_deep(start));
        }
        let mut left = self.operand()?;
        loop {
            let rule = self.peek().rule;
            let (name, precedence) = match rule {
                Rule::open => (sym::APPLY, APPLICATION),
                Rule::equal | Rule::unequal => (sym::EQUAL, EQUATION),
                Rule::and => (sym::AND, 4),
                Rule::or => (sym::EITHER, 5),
                Rule::implies => (sym::IMPLIES, 6),
                Rule::iff => (sym::IFF, 7),
                _ => break,
            };
            if precedence >= context {
                break;
            }
            if rule == Rule::open {
                left = self.arguments(start, left)?;
                continue;
            }
            self.at += 1;
            let right = self.expression(precedence)?;
            left = self.join(name, self.since(start), [left, right])?;
            if rule == Rule::unequal {
                left = self.join(sym::NEGATED, self.since(start), [left])?;
            }
        }
        self.depth -= 1;
        Ok(left)
    }

    fn arguments(&mut self, start: Span, mut function: Tree) -> Reading<Tree> {
        self.at += 1;
        loop {
            let argument = self.expression(LOOSEST)?;
            let is_last = !self.eat(Rule::comma);
            if is_last {
                self.expect(Rule::close, "`)`")?;
            }
            function = self.join(sym::APPLY, self.since(start), [function, argument])?;
            if is_last {
                return Ok(function);
            }
        }
    }

    fn operand(&mut self) -> Reading<Tree> {
        let token = self.peek();
        self.at += 1;
        match token.rule {
            Rule::name | Rule::rule_variable | Rule::fresh_variable => self.predicate(token),
            Rule::function => self.binder(token, sym::FUNCTION, TIGHTEST),
            Rule::all => self.binder(token, sym::ALL, QUANTIFIER),
            Rule::exists => self.binder(token, sym::EXISTS, QUANTIFIER),
            Rule::iota => self.binder(token, sym::IOTA, QUANTIFIER),
            Rule::not => {
                let operand = self.expression(TIGHTEST)?;
                self.join(sym::NEGATED, self.since(token.span), [operand])
            }
            Rule::open => {
                let inside = self.expression(LOOSEST)?;
                self.expect(Rule::close, "`)`")?;
                Ok(inside)
            }
            _ => {
                self.at -= 1;
                Err(self.unexpected("an expression"))
            }
        }
    }

    /// A name, with its first brackets of arguments.
    fn predicate(&mut self, token: Token) -> Reading<Tree> {
        let (text, span) = (self.input.text(token.span), token.span);
        let rules = self.tokens[self.at..].iter().map(|token| token.rule).take(3);
        if text == "app" && rules.eq([Rule::open, Rule::rule_variable, Rule::comma]) {
            // NLTK's older spelling of `?f(x)`.
            self.at += 1;
            let function = self.operand()?;
            return self.arguments(span, function);
        }
        let variable = match token.rule {
            Rule::rule_variable => (self.resolve)(&text[1..], true),
            Rule::name if !self.bound.contains(&text) => (self.resolve)(text, false),
            _ => None,
        };
        let leaf = |kind| (Node { span, kind }, 1);
        let name = Symbol::new(text);
        let head = match variable {
            Some(variable) => self.join(sym::VALUE, span, [leaf(Kind::Variable(variable))])?,
            None if token.rule == Rule::fresh_variable => {
                self.join(sym::FRESH, span, [leaf(Kind::Variable(name))])?
            }
            None => leaf(Kind::Atom(name)),
        };
        if self.peek().rule == Rule::open { self.arguments(span, head) } else { Ok(head) }
    }

    fn binder(&mut self, token: Token, binder: Symbol, context: u8) -> Reading<Tree> {
        let (first, outer) = (self.at, self.bound.len());
        while self.eat(Rule::name) {
            self.bound.push(self.input.text(self.tokens[self.at - 1].span));
        }
        let variables = first..self.at;
        if variables.is_empty() {
            return Err(self.unexpected("a variable"));
        } else if self.bound.len() > MAX_NESTING {
            return Err(self.input.too_deep(token.span));
        }
        self.eat(Rule::dot);
        let mut body = self.expression(context)?;
        self.bound.truncate(outer);
        for index in variables.rev() {
            let span = self.tokens[index].span;
            let variable = (Node::atom(span, Symbol::new(self.input.text(span))), 1);
            body = self.join(binder, self.since(token.span), [variable, body])?;
        }
        Ok(body)
    }
}
