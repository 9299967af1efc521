//! Turns the tokens of one line into a rule for each of its alternatives, or into a directive.
//!
//! | in NLTK | becomes |
//! |---|---|
//! | `+AUX`, `AUX=True` | `'AUX': +` |
//! | `A=(1)[...], B->(1)` | `'A': {Tag1, ...}, 'B': Tag1` |
//! | `(a, b)`, `[a, b]` | `[a, b]` |
//! | `(?a + ?b)` | `concat{items: [A, B]}` |
//! | `{b, a}`, `{?a + ?b}` | `set{items: [a, b]}`, `union{items: [A, B]}` |
//!
//! Tokens come in pre-order, so each method takes those that start inside the span that it reads.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::{Rule, Token};
use super::slashes::Slashes;
use crate::syntax::ast::{Feature, Kind, Node, Statement};
use crate::syntax::notation::foreign::variable_name;
use crate::syntax::notation::input::{Input, MAX_NESTING, ReadResult, unbracketed};
use crate::syntax::notation::kakari::literal::{integer, unescape};
use crate::syntax::notation::lambda::{self, Name};
use crate::syntax::print::print_node;
use crate::term::{Operators, Symbol, is_name_char, sym};
use crate::text::Span;

/// The directive `:- start(category)`.
pub fn start_directive(span: Span, category: Node) -> Statement {
    Statement::Directive { span, goal: Node::compound(span, Symbol::new("start"), vec![category]) }
}

/// The variables of a line. Their names are distinct, even for `?x` and `?X`, and are unlike any
/// name in the line's lambda terms, which would otherwise be taken for them once it is converted.
#[derive(Default)]
struct Variables<'a> {
    /// The variable for each `?name`.
    by_name: FxHashMap<String, Symbol>,
    taken: FxHashSet<Cow<'a, str>>,
}

impl Variables<'_> {
    /// A new variable, with a name like `stem`.
    fn fresh(&mut self, stem: &str) -> Symbol {
        let mut name = variable_name(stem);
        while self.taken.contains(name.as_str()) {
            name = format!("{name}_{}", self.taken.len());
        }
        let variable = Symbol::new(&name);
        self.taken.insert(name.into());
        variable
    }

    /// The variable for `?name`.
    fn named(&mut self, name: &str) -> Symbol {
        if let Some(&variable) = self.by_name.get(name) {
            return variable;
        }
        let variable = self.fresh(name);
        self.by_name.insert(name.into(), variable);
        variable
    }
}

/// Reads the tokens of one line.
pub struct LineReader<'a> {
    input: Input<'a>,
    /// The tokens that are still to be read. The last is the end of the line, and is never taken.
    tokens: &'a [Token],
    /// It is `None` in a grammar without features.
    slashes: Option<Slashes>,
    variables: Variables<'a>,
    /// The variable for each tag, such as `(1)`, of the current category.
    tags: FxHashMap<&'a str, Symbol>,
}

impl<'a> LineReader<'a> {
    pub fn new(input: Input<'a>, tokens: &'a [Token], slashes: Option<Slashes>) -> Self {
        let mut variables = Variables::default();
        for lambda in tokens.iter().filter(|token| token.rule == Rule::lambda) {
            let ends_name = |letter| !is_name_char(letter) && letter != '?';
            variables.taken.extend(input.text(lambda.span).split(ends_name).map(Cow::Borrowed));
        }
        LineReader { input, tokens, slashes, variables, tags: FxHashMap::default() }
    }

    /// Hands on the line's statements. If the line has an error, it hands on none.
    pub fn read(mut self, emit: &mut dyn FnMut(Statement)) -> ReadResult<()> {
        // The end of the line may follow a comment, which is no part of the statement.
        let content = &self.tokens[..self.tokens.len() - 1];
        let end_byte = content.iter().map(|token| token.span.end_byte).max().unwrap_or(0);
        let span = Span { end_byte, ..self.tokens[0].span };

        let Some(first) = self.take_in(span) else { return Ok(()) };
        if matches!(first.rule, Rule::directive | Rule::heading) {
            if let Some(token) = self.take_in(span) {
                emit(start_directive(span, self.category(token)?));
            }
            return Ok(());
        }

        let head = self.category(first)?;
        let mut bodies = Vec::new();
        while let Some(opener) = self.take_in(span) {
            bodies.push(self.alternative(opener.span, span)?);
        }
        for (head, body) in std::iter::repeat_n(head, bodies.len()).zip(bodies) {
            emit(Statement::Rule { span, heads: vec![head], body });
        }
        Ok(())
    }

    /// Takes the next token, if it starts inside `parent`.
    fn take_in(&mut self, parent: Span) -> Option<Token> {
        let (&token, rest) = self.tokens.split_first()?;
        if token.span.start_byte >= parent.end_byte {
            return None;
        }
        self.tokens = rest;
        Some(token)
    }

    /// Reads what follows `opener`, an arrow or a bar, up to the next bar, as a rule's body.
    fn alternative(&mut self, opener: Span, line: Span) -> ReadResult<Node> {
        let mut items = Vec::new();
        let mut weight = None;
        while self.tokens[0].rule != Rule::bar {
            let Some(token) = self.take_in(line) else { break };
            let text = self.input.text(token.span);
            match token.rule {
                Rule::terminal => add_words(token.span, unbracketed(text), &mut items),
                Rule::python_word => add_words(token.span, &python_string(text), &mut items),
                Rule::weight => weight = Some(self.weight(token.span)?),
                _ => items.push(self.category(token)?),
            }
        }

        let span = match (items.first(), items.last()) {
            (Some(first), Some(last)) => first.span.to(last.span),
            _ => opener,
        };
        let body = Node::chain(span, sym::COMMA, items, sym::NIL);
        let Some(weight) = weight else { return Ok(body) };
        let end_byte = span.end_byte.max(weight.span.end_byte);
        Ok(Node::compound(Span { end_byte, ..span }, sym::WEIGHT, vec![body, weight]))
    }

    /// Reads `[0.5]`.
    fn weight(&self, span: Span) -> ReadResult<Node> {
        match unbracketed(self.input.text(span)).trim().parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(Node { span, kind: Kind::Float(value) }),
            _ => {
                let hint = "write it like `[0.5]` or `[1e-05]`";
                Err(self.input.error(span, "this weight is not a number", hint))
            }
        }
    }

    /// Reads a category of a production. It is an atom if it has no features.
    fn category(&mut self, token: Token) -> ReadResult<Node> {
        if matches!(token.rule, Rule::symbol | Rule::any_symbol | Rule::start_state) {
            return Ok(atom(token.span, self.input.text(token.span)));
        }
        self.tags.clear();
        let node = self.structure(token.span, 0)?;
        if let Kind::Structure(structure) = &node.kind
            && let Some(name @ Node { kind: Kind::Atom(_), .. }) = &structure.name
        {
            let is_bare = structure.features.is_empty() && structure.whole.is_none();
            return Ok(if is_bare { name.clone() } else { node });
        }
        let message = "a category whose name is missing or a variable is not supported";
        let hint = "give it a name, and put what varies in a feature: `X[cat=?c]`";
        Err(self.input.error(token.span, message, hint))
    }

    /// Reads `(1)Name[features]/Slash`, of which any part may be missing. `depth` is 0 for a
    /// category.
    fn structure(&mut self, span: Span, depth: usize) -> ReadResult<Node> {
        let mut name = None;
        let mut whole = None;
        let mut features = Vec::new();
        let mut slash = None;
        while let Some(token) = self.take_in(span) {
            let text = self.input.text(token.span);
            let feature = |name, value| Feature { name, name_span: token.span, value };
            match token.rule {
                Rule::tag => whole = Some(self.declare_tag(token.span)?),
                Rule::label | Rule::variable => name = Some(self.value(token, depth + 1)?),
                Rule::flag => {
                    let (sign, name) = text.split_at(1);
                    features.push(feature(Symbol::new(name), atom(token.span, sign)));
                }
                Rule::feature_name | Rule::slash => {
                    let Some(value) = self.take_in(span) else { break };
                    let value = self.value(value, depth + 1)?;
                    // NLTK has these two names for what stands before and after the brackets.
                    if text == "*type*" {
                        name = Some(value);
                    } else if text == "*slash*" || token.rule == Rule::slash {
                        slash = Some(value);
                    } else {
                        features.push(feature(Symbol::new(text), value));
                    }
                }
                _ => {}
            }
        }

        if let Some(slashes) = self.slashes {
            let must_say_none = if depth == 0 { slashes.on_categories } else { slashes.on_values };
            if slash.is_none() && must_say_none {
                slash = Some(atom(span, "none"));
            }
            if let Some(value) = slash {
                features.push(Feature { name: slashes.feature, name_span: value.span, value });
            }
        }
        Ok(Node::structure(span, name, whole, features))
    }

    /// Makes a variable for the tag at `span`, which names the structure after it.
    fn declare_tag(&mut self, span: Span) -> ReadResult<Node> {
        let tag = self.input.text(span);
        let variable = self.variables.fresh(&format!("Tag{}", unbracketed(tag)));
        let earlier = self.tags.insert(tag, variable);
        if earlier.is_some() {
            let message = format!("the tag {tag} is used twice");
            return Err(self.input.error(span, &message, "refer to it with `->`"));
        }
        Ok(Node::named_variable(span, variable))
    }

    /// Reads `->(1)`.
    fn link(&mut self, span: Span) -> ReadResult<Node> {
        let tag = self.take_in(span).map_or("", |tag| self.input.text(tag.span));
        let Some(&variable) = self.tags.get(tag) else {
            let hint = format!("put {tag} before an earlier structure of the same category");
            return Err(self.input.error(span, &format!("nothing is tagged {tag}"), &hint));
        };
        Ok(Node::named_variable(span, variable))
    }

    /// Reads the value that starts with `token`, and will lie `depth` levels deep.
    fn value(&mut self, token: Token, depth: usize) -> ReadResult<Node> {
        let span = token.span;
        let text = self.input.text(span);
        if depth >= MAX_NESTING {
            return Err(self.input.too_deep(span));
        }
        Ok(match token.rule {
            Rule::category | Rule::structure => self.structure(span, depth)?,
            Rule::list | Rule::tuple | Rule::set => self.collection(token, depth)?,
            Rule::lambda => self.lambda(span, depth)?,
            Rule::link => self.link(span)?,
            Rule::variable => Node::named_variable(span, self.variables.named(&text[1..])),
            Rule::string => atom(span, &python_string(text)),
            Rule::integer => match integer(text, 10) {
                Some(kind) => Node { span, kind },
                None => atom(span, text),
            },
            Rule::word if text == "True" => atom(span, "+"),
            Rule::word if text == "False" => atom(span, "-"),
            _ => atom(span, text),
        })
    }

    fn lambda(&mut self, span: Span, depth: usize) -> ReadResult<Node> {
        let mut resolve = |name: Name| match name {
            Name::Marked(name) => Some(self.variables.named(name)),
            Name::Bare(_) => None,
        };
        let term = lambda::read_as_in_nltk(self.input, span, &mut resolve)?;
        if depth + term.height > MAX_NESTING {
            return Err(self.input.too_deep(span));
        }
        Ok(term.node)
    }

    /// Reads a list, a tuple or a set. With `+` between its items, it is their concatenation or
    /// union.
    fn collection(&mut self, Token { rule, span }: Token, depth: usize) -> ReadResult<Node> {
        let mut items = Vec::new();
        let mut has_plus = false;
        while let Some(token) = self.take_in(span) {
            match token.rule {
                Rule::plus => has_plus = true,
                Rule::close_square | Rule::close_round | Rule::close_curly => {}
                // An item may come to lie in a list in a structure, which is two levels.
                _ => items.push(self.value(token, depth + 2)?),
            }
        }

        let name = match rule {
            Rule::set if has_plus => sym::UNION,
            Rule::set => {
                // Equal sets must unify, in whatever order they were written.
                let operators = Operators::default();
                items.sort_by_cached_key(|item| print_node(item, &operators));
                items.dedup_by_key(|item| print_node(item, &operators));
                sym::SET
            }
            _ if has_plus => sym::CONCAT,
            _ => return Ok(Node::list(span, items, None)),
        };
        let items =
            Feature { name: sym::ITEMS, name_span: span, value: Node::list(span, items, None) };
        Ok(Node::structure(span, Some(Node::atom(span, name)), None, vec![items]))
    }
}

/// Adds a terminal to a body, as several words if it has spaces between them. Words in a row go
/// into one list.
fn add_words(span: Span, terminal: &str, items: &mut Vec<Node>) {
    let mut words: Vec<Node> = terminal.split_whitespace().map(|word| atom(span, word)).collect();
    if words.len() < 2 {
        words = vec![atom(span, terminal)];
    }
    if let Some(Node { span: list_span, kind: Kind::List(earlier, _) }) = items.last_mut() {
        *list_span = list_span.to(span);
        earlier.extend(words);
    } else {
        items.push(Node::list(span, words, None));
    }
}

fn atom(span: Span, name: &str) -> Node {
    Node::atom(span, Symbol::new(name))
}

/// The text of a string literal of Python. One that is raw, or has an unknown escape, stays as it
/// is.
fn python_string(literal: &str) -> Cow<'_, str> {
    let (prefix, quoted) = literal.split_at(literal.find(['\'', '"']).unwrap_or(0));
    let inside = unbracketed(quoted);
    if prefix.contains(['r', 'R']) {
        return Cow::Borrowed(inside);
    }
    unescape(inside, char::from(quoted.as_bytes()[0])).unwrap_or(Cow::Borrowed(inside))
}
