//! Reads NLTK's notation for logic, with NLTK's precedence.
//!
//! `\x.` and `-` take the least that they can, a quantifier takes an equation too, and the
//! connectives group to the left:
//!
//! ```text
//! \x.P(x) & Q          is   (\x.P(x)) & Q
//! all x.x = y & Q      is   (all x.(x = y)) & Q
//! a | b & c -> d       is   (a | (b & c)) -> d
//! ```
//!
//! `grammar-dsl/lambda.pest` gives a flat run of tokens, which is read here by precedence climbing.

use std::sync::Arc;

use kakari_dsl::lambda::{Grammar, Rule};
use pest::Parser;

use crate::syntax::ast::{Kind, Node};
use crate::syntax::notation::input::{self, Input, MAX_NESTING, ReadResult, excerpt, start_of};
use crate::syntax::notation::lookalike::lookalike;
use crate::term::lambda::is_variable_name;
use crate::term::{Symbol, sym};
use crate::text::{Diagnostic, FileId, Source, Span};

type Token = input::Token<Rule>;

/// A node with its height, by which the limit on nesting is kept. A leaf has the height 1.
pub struct Subtree {
    pub node: Node,
    pub height: usize,
}

impl Subtree {
    fn leaf(span: Span, kind: Kind) -> Subtree {
        Subtree { node: Node { span, kind }, height: 1 }
    }
}

/// A name in a lambda term that may stand for a variable of the statement round it.
#[derive(Clone, Copy)]
pub enum Name<'a> {
    /// The `x` of `?x`, which always does.
    Marked(&'a str),
    /// A name that no binder of the lambda term binds, or the variable of a binder.
    Bare(&'a str),
}

/// Gives the variable of the statement that a name stands for, if it stands for one.
pub type Resolve<'a> = dyn FnMut(Name) -> Option<Symbol> + 'a;

/// How much an operation takes in. An operand ends before any that takes in as much as its context.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Tightest,
    Application,
    Equation,
    Quantifier,
    And,
    Or,
    Implies,
    Iff,
    Loosest,
}

/// Reads an expression that stands by itself, without angle brackets. It gives the `E` of
/// `'$lambda'(E)`, or `None` if the text is no such expression.
pub fn read_lambda(text: &str) -> Option<Node> {
    let source = Arc::new(Source::new("", format!("<{text}>")));
    let input = Input { source: &source, file: FileId(0) };
    let mut resolve = |name: Name| match name {
        Name::Marked(name) => Some(Symbol::new(name)),
        Name::Bare(_) => None,
    };
    let term = read_enclosed(input, input.span(0..source.text.len()), &mut resolve).ok()?;
    let Kind::Compound(_, mut arguments) = term.node.kind else { return None };
    arguments.pop()
}

/// Reads the `<...>` at `span`.
pub fn read_enclosed(input: Input, span: Span, resolve: &mut Resolve) -> ReadResult<Subtree> {
    read(input, span, resolve, FreeNames::Constants)
}

/// Reads the `<...>` at `span` of an NLTK grammar, in which a free `x` means `@@x`.
pub fn read_as_in_nltk(input: Input, span: Span, resolve: &mut Resolve) -> ReadResult<Subtree> {
    read(input, span, resolve, FreeNames::Variables)
}

/// What a free name such as `x`, `e1` or `P` is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum FreeNames {
    Constants,
    Variables,
}

fn read(
    input: Input,
    span: Span,
    resolve: &mut Resolve,
    free_names: FreeNames,
) -> ReadResult<Subtree> {
    let Some(text) = input.text(span)[1..].strip_suffix('>') else {
        let message = "this lambda term is not closed";
        let opener = start_of(span, 1);
        return Err(input.labelled_error(opener, message, "opened here", "end it with `>`"));
    };
    let pairs = Grammar::parse(Rule::expression, text).map_err(|_| input.too_deep(span))?;
    let mut tokens = Vec::new();
    input.flatten(pairs, span.start_byte as usize + 1, &mut tokens);

    // In messages, the closing `>` stands for the end.
    tokens.pop();
    let end = Token { rule: Rule::EOI, span: Span { start_byte: span.end_byte - 1, ..span } };

    let mut reader = Reader {
        input,
        tokens,
        position: 0,
        end,
        depth: 0,
        bound: Vec::new(),
        resolve,
        free_names,
    };
    let expression = reader.expression(Precedence::Loosest)?;
    reader.expect(Rule::EOI, "the end of the lambda term")?;
    reader.join(sym::LAMBDA, span, [expression])
}

struct Reader<'a, 'r> {
    input: Input<'a>,
    tokens: Vec<Token>,
    /// The index of the next token.
    position: usize,
    /// What comes after the last token.
    end: Token,
    /// How many expressions enclose the next token.
    depth: usize,
    /// The variables of the binders that enclose the next token.
    bound: Vec<&'a str>,
    resolve: &'a mut Resolve<'r>,
    free_names: FreeNames,
}

impl Reader<'_, '_> {
    /// Reads an operand, and the operations after it that take in less than `context`.
    fn expression(&mut self, context: Precedence) -> ReadResult<Subtree> {
        let start = self.peek().span;
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(self.input.too_deep(start));
        }

        let mut left = self.operand()?;
        while let Some((name, precedence)) = operation(self.peek().rule)
            && precedence < context
        {
            let operator = self.take();
            if operator.rule == Rule::open {
                left = self.arguments(start, left)?;
                continue;
            }
            let right = self.expression(precedence)?;
            left = self.join(name, self.since(start), [left, right])?;
            if operator.rule == Rule::unequal {
                left = self.join(sym::NEGATED, self.since(start), [left])?;
            }
        }
        self.depth -= 1;
        Ok(left)
    }

    /// Applies `function` to each argument up to `)`. The token before the first has been taken.
    fn arguments(&mut self, start: Span, mut function: Subtree) -> ReadResult<Subtree> {
        loop {
            let argument = self.expression(Precedence::Loosest)?;
            let has_more = self.take_if(Rule::comma);
            if !has_more {
                self.expect(Rule::close, "`)`")?;
            }
            function = self.join(sym::APPLY, self.since(start), [function, argument])?;
            if !has_more {
                return Ok(function);
            }
        }
    }

    fn operand(&mut self) -> ReadResult<Subtree> {
        let token = self.take();
        match token.rule {
            Rule::name | Rule::rule_variable | Rule::fresh_variable => self.predicate(token),
            Rule::function => self.binder(token, sym::FUNCTION, Precedence::Tightest),
            Rule::all => self.binder(token, sym::ALL, Precedence::Quantifier),
            Rule::exists => self.binder(token, sym::EXISTS, Precedence::Quantifier),
            Rule::iota => self.binder(token, sym::IOTA, Precedence::Quantifier),
            Rule::not => {
                let operand = self.expression(Precedence::Tightest)?;
                self.join(sym::NEGATED, self.since(token.span), [operand])
            }
            Rule::open => {
                let inside = self.expression(Precedence::Loosest)?;
                self.expect(Rule::close, "`)`")?;
                Ok(inside)
            }
            _ => Err(self.unexpected(token, "an expression")),
        }
    }

    /// Reads what follows a name: its first brackets of arguments, which bind tighter than
    /// anything.
    fn predicate(&mut self, token: Token) -> ReadResult<Subtree> {
        // `app(?f, x)` is NLTK's older spelling of `?f(x)`.
        let next_rules = self.tokens[self.position..].iter().take(3).map(|token| token.rule);
        if self.input.text(token.span) == "app"
            && next_rules.eq([Rule::open, Rule::rule_variable, Rule::comma])
        {
            self.take();
            let function = self.operand()?;
            self.take();
            return self.arguments(token.span, function);
        }

        let head = self.name(token)?;
        if self.take_if(Rule::open) { self.arguments(token.span, head) } else { Ok(head) }
    }

    /// What a name stands for: a variable of the statement, a fresh name, or itself.
    fn name(&mut self, Token { rule, span }: Token) -> ReadResult<Subtree> {
        let text = self.input.text(span);
        let variable = match rule {
            Rule::rule_variable => (self.resolve)(Name::Marked(&text[1..])),
            Rule::name if !self.bound.contains(&text) => (self.resolve)(Name::Bare(text)),
            _ => None,
        };
        let variable_leaf = |name| Subtree::leaf(span, Kind::Variable(name));
        let atom_leaf = |text| Subtree::leaf(span, Kind::Atom(Symbol::new(text)));
        if let Some(variable) = variable {
            self.join(sym::VALUE, span, [variable_leaf(variable)])
        } else if let Some(own_name) = text.strip_prefix("@@") {
            self.join(sym::FRESH, span, [variable_leaf(Symbol::new(text)), atom_leaf(own_name)])
        } else if rule == Rule::fresh_variable {
            self.join(sym::FRESH, span, [variable_leaf(Symbol::new(text))])
        } else if self.is_free_variable(text) {
            let variable = Symbol::new(&format!("@@{text}"));
            self.join(sym::FRESH, span, [variable_leaf(variable), atom_leaf(text)])
        } else {
            Ok(atom_leaf(text))
        }
    }

    /// Whether a name that has just been taken is one of NLTK's free variables. NLTK does not let
    /// an individual variable be applied, so the `f` of `f(x)` is a constant.
    fn is_free_variable(&self, text: &str) -> bool {
        let is_predicate = self.peek().rule == Rule::open && text.starts_with(char::is_lowercase);
        self.free_names == FreeNames::Variables
            && is_variable_name(text)
            && !is_predicate
            && !self.bound.contains(&text)
    }

    /// The variable of a binder. If it is the statement's too, the binder reaches into its values.
    fn bound_variable(&mut self, Token { rule, span }: Token) -> ReadResult<Subtree> {
        let text = self.input.text(span);
        let is_marked = rule == Rule::rule_variable;
        let asked = if is_marked { Name::Marked(&text[1..]) } else { Name::Bare(text) };
        let atom_leaf = |name| Subtree::leaf(span, Kind::Atom(name));
        let Some(variable) = (self.resolve)(asked) else { return Ok(atom_leaf(Symbol::new(text))) };

        let name = if is_marked { Symbol::new(&format!("?{variable}")) } else { variable };
        self.join(
            sym::BINDS,
            span,
            [atom_leaf(name), Subtree::leaf(span, Kind::Variable(variable))],
        )
    }

    /// Reads the variables and the body after `\` or a quantifier. `\x y.E` is `\x.\y.E`.
    fn binder(&mut self, token: Token, binder: Symbol, context: Precedence) -> ReadResult<Subtree> {
        let outer_count = self.bound.len();
        let first = self.position;
        while self.is_at_bound_variable() {
            let variable = self.take();
            self.bound.push(self.input.text(variable.span));
        }
        let variables = first..self.position;
        if variables.is_empty() {
            return Err(self.expected("a variable"));
        }
        if self.bound.len() > MAX_NESTING {
            return Err(self.input.too_deep(token.span));
        }

        self.take_if(Rule::dot);
        let mut body = self.expression(context)?;
        self.bound.truncate(outer_count);

        for index in variables.rev() {
            let variable = self.bound_variable(self.tokens[index])?;
            body = self.join(binder, self.since(token.span), [variable, body])?;
        }
        Ok(body)
    }

    /// Whether the next token is a variable of the binder that is being read. The dot after them
    /// may be left out, so a `?x` is one only if a dot follows; otherwise it begins the body.
    fn is_at_bound_variable(&self) -> bool {
        let is_variable = |rule: &Rule| matches!(rule, Rule::name | Rule::rule_variable);
        let mut rules = self.tokens.iter().skip(self.position).map(|token| token.rule);
        match rules.next() {
            Some(Rule::rule_variable) => rules.find(|rule| !is_variable(rule)) == Some(Rule::dot),
            next => next == Some(Rule::name),
        }
    }

    /// The compound `name(parts)`, unless it would be too high.
    fn join<const N: usize>(
        &self,
        name: Symbol,
        span: Span,
        parts: [Subtree; N],
    ) -> ReadResult<Subtree> {
        let height = 1 + parts.iter().map(|part| part.height).max().unwrap_or(0);
        if height > MAX_NESTING {
            return Err(self.input.too_deep(span));
        }
        let arguments = parts.into_iter().map(|part| part.node).collect();
        Ok(Subtree { node: Node::compound(span, name, arguments), height })
    }

    fn peek(&self) -> Token {
        self.tokens.get(self.position).copied().unwrap_or(self.end)
    }

    fn take(&mut self) -> Token {
        let token = self.peek();
        self.position += 1;
        token
    }

    /// Takes the next token if it is of this rule, and says whether it was.
    fn take_if(&mut self, rule: Rule) -> bool {
        let is_next = self.peek().rule == rule;
        if is_next {
            self.position += 1;
        }
        is_next
    }

    fn expect(&mut self, rule: Rule, what: &str) -> ReadResult<()> {
        if self.take_if(rule) { Ok(()) } else { Err(self.expected(what)) }
    }

    /// The span from `start` to the token that was taken last.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position - 1].span)
    }

    /// The error for a next token that is not `what`, where no new expression can start.
    fn expected(&self, what: &str) -> Box<Diagnostic> {
        let token = self.peek();
        if !matches!(token.rule, Rule::name | Rule::rule_variable | Rule::function) {
            return self.unexpected(token, what);
        }
        let message = "application by juxtaposition, `(f x)`, is not supported";
        self.error(token, message, "write `f(x)`, or add a connective")
    }

    /// The error for a token that is not `what`.
    fn unexpected(&self, token: Token, what: &str) -> Box<Diagnostic> {
        let text = excerpt(self.input.text(token.span));
        if text == "[" {
            let message =
                "discourse representation structures (`DRS([...],[...])`) are not supported";
            let hint =
                "write the meaning in first-order logic, as in `exists x.(dog(x) & bark(x))`";
            return self.error(token, message, hint);
        }
        let hint = "a lambda term looks like `<\\P x.(P(x) & exists y.see(x,y))>`";
        self.error(token, &format!("expected {what} before `{text}`"), hint)
    }

    /// An error at a token, unless that is a lookalike, which is then the error.
    fn error(&self, token: Token, message: &str, hint: &str) -> Box<Diagnostic> {
        match lookalike(self.input, token.span.start_byte as usize, "->") {
            Some(error) => Box::new(error),
            None => self.input.error(token.span, message, hint),
        }
    }
}

/// The name and the precedence of the operation that a token begins after an operand.
fn operation(rule: Rule) -> Option<(Symbol, Precedence)> {
    Some(match rule {
        Rule::open => (sym::APPLY, Precedence::Application),
        Rule::equal | Rule::unequal => (sym::EQUAL, Precedence::Equation),
        Rule::and => (sym::AND, Precedence::And),
        Rule::or => (sym::EITHER, Precedence::Or),
        Rule::implies => (sym::IMPLIES, Precedence::Implies),
        Rule::iff => (sym::IFF, Precedence::Iff),
        _ => return None,
    })
}
