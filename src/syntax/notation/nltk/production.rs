//! Turns the tokens of one line into rules.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Rule, Token};
use crate::syntax::build::variable_name;
use crate::syntax::input::{Input, MAX_NESTING, Reading};
use crate::syntax::notation::kakari::{integer, unescape};
use crate::syntax::notation::lambda;
use crate::syntax::{Feature, Kind, Node, Statement, print_node};
use crate::term::{Operators, Symbol, is_name_char, sym};
use crate::text::Span;

/// The feature that stands for `/`, and which structures must say that they have none.
#[derive(Clone, Copy)]
pub struct Slashes {
    pub feature: Symbol,
    pub on_categories: bool,
    pub on_values: bool,
}

/// The names that a line's `?x` and `(1)` get: distinct, and unlike any name in its lambda terms.
#[derive(Default)]
struct Variables<'a> {
    named: FxHashMap<String, Symbol>,
    taken: FxHashSet<std::borrow::Cow<'a, str>>,
}

impl Variables<'_> {
    fn fresh(&mut self, stem: &str) -> Symbol {
        let mut name = variable_name(stem);
        while self.taken.contains(name.as_str()) {
            name = format!("{name}_{}", self.taken.len());
        }
        let symbol = Symbol::new(&name);
        self.taken.insert(name.into());
        symbol
    }

    fn get(&mut self, name: &str) -> Symbol {
        self.named.get(name).copied().unwrap_or_else(|| {
            let symbol = self.fresh(name);
            self.named.insert(name.into(), symbol);
            symbol
        })
    }
}

pub struct LineReader<'a> {
    input: Input<'a>,
    tokens: &'a [Token],
    slashes: Option<Slashes>,
    variables: Variables<'a>,
    /// The tags of the current category.
    tags: FxHashMap<&'a str, Symbol>,
}

pub fn start(span: Span, category: Node) -> Statement {
    Statement::Directive { span, goal: Node::compound(span, Symbol::new("start"), vec![category]) }
}

impl<'a> LineReader<'a> {
    pub fn new(input: Input<'a>, tokens: &'a [Token], slashes: Option<Slashes>) -> Self {
        let mut variables = Variables::default();
        for lambda in tokens.iter().filter(|token| token.rule == Rule::lambda) {
            let names =
                input.text(lambda.span).split(|letter| !is_name_char(letter) && letter != '?');
            variables.taken.extend(names.map(Into::into));
        }
        LineReader { input, tokens, slashes, variables, tags: FxHashMap::default() }
    }

    /// Takes the next token, if it starts inside `parent`.
    fn next_in(&mut self, parent: Span) -> Option<Token> {
        let (&token, rest) = self
            .tokens
            .split_first()
            .filter(|(token, _)| token.span.start_byte < parent.end_byte)?;
        self.tokens = rest;
        Some(token)
    }

    fn atom(&self, span: Span) -> Node {
        Node::atom(span, Symbol::new(self.input.text(span)))
    }

    pub fn line(mut self, emit: &mut dyn FnMut(Statement)) -> Reading<()> {
        // The last token is the end of the line, which may follow a comment.
        let inner = &self.tokens[..self.tokens.len() - 1];
        let end_byte = inner.iter().map(|token| token.span.end_byte).max().unwrap_or(0);
        let span = Span { end_byte, ..self.tokens[0].span };
        let Some(first) = self.next_in(span) else { return Ok(()) };
        if first.rule == Rule::directive {
            if let Some(token) = self.next_in(span) {
                emit(start(span, self.category(token)?));
            }
            return Ok(());
        }
        let head = self.category(first)?;
        let mut bodies = Vec::new();
        while let Some(opener) = self.next_in(span) {
            bodies.push(self.alternative(opener.span, span)?);
        }
        for (head, body) in std::iter::repeat_n(head, bodies.len()).zip(bodies) {
            emit(Statement::Rule { span, heads: vec![head], body });
        }
        Ok(())
    }

    /// What follows `opener`, an arrow or a bar, up to the next bar.
    fn alternative(&mut self, opener: Span, line: Span) -> Reading<Node> {
        let (mut items, mut weight) = (Vec::<Node>::new(), None);
        while self.tokens[0].rule != Rule::bar
            && let Some(token) = self.next_in(line)
        {
            let text = self.input.text(token.span);
            match token.rule {
                Rule::terminal => {
                    let word = Node::atom(token.span, Symbol::new(&text[1..text.len() - 1]));
                    if let Some(Node { span, kind: Kind::List(words, _) }) = items.last_mut() {
                        *span = span.to(token.span);
                        words.push(word);
                    } else {
                        items.push(Node::list(token.span, vec![word], None));
                    }
                }
                Rule::weight => {
                    let value = text[1..text.len() - 1]
                        .trim()
                        .parse()
                        .ok()
                        .filter(|value: &f64| value.is_finite());
                    let value = value.ok_or_else(|| {
                        self.input.error(
                            token.span,
                            "this weight is not a number",
                            "here",
                            "write it like `[0.5]` or `[1e-05]`",
                        )
                    })?;
                    weight = Some(Node { span: token.span, kind: Kind::Float(value) });
                }
                _ => items.push(self.category(token)?),
            }
        }
        let span = items
            .first()
            .zip(items.last())
            .map_or(opener, |(first, last)| first.span.to(last.span));
        let body = Node::chain(span, sym::COMMA, items, sym::NIL);
        Ok(match weight {
            Some(weight) => {
                let end_byte = span.end_byte.max(weight.span.end_byte);
                Node::compound(Span { end_byte, ..span }, sym::WEIGHT, vec![body, weight])
            }
            None => body,
        })
    }

    fn category(&mut self, token: Token) -> Reading<Node> {
        if token.rule == Rule::symbol {
            return Ok(self.atom(token.span));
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
        Err(self.input.error(
            token.span,
            message,
            "here",
            "give it a name, and put what varies in a feature: `X[cat=?c]`",
        ))
    }

    fn structure(&mut self, span: Span, depth: usize) -> Reading<Node> {
        let (mut name, mut whole, mut features, mut slash) = (None, None, Vec::new(), None);
        while let Some(token) = self.next_in(span) {
            let text = self.input.text(token.span);
            match token.rule {
                Rule::tag => {
                    let variable =
                        self.variables.fresh(&format!("Tag{}", &text[1..text.len() - 1]));
                    if self.tags.insert(text, variable).is_some() {
                        return Err(self.input.error(
                            token.span,
                            format!("the tag {text} is used twice"),
                            "here",
                            "refer to it with `->`",
                        ));
                    }
                    whole = Some(Node::named_variable(token.span, variable));
                }
                Rule::label | Rule::variable => name = Some(self.value(token, depth + 1)?),
                Rule::flag => {
                    let value =
                        self.atom(Span { end_byte: token.span.start_byte + 1, ..token.span });
                    let value = Node { span: token.span, ..value };
                    features.push(Feature {
                        name: Symbol::new(&text[1..]),
                        name_span: token.span,
                        value,
                    });
                }
                Rule::feature_name | Rule::slash => {
                    let Some(value) = self.next_in(span) else { break };
                    let value = self.value(value, depth + 1)?;
                    match text {
                        "*type*" => name = Some(value),
                        _ if token.rule == Rule::slash || text == "*slash*" => slash = Some(value),
                        _ => features.push(Feature {
                            name: Symbol::new(text),
                            name_span: token.span,
                            value,
                        }),
                    }
                }
                _ => {}
            }
        }
        if let Some(slashes) = self.slashes {
            let is_needed = if depth == 0 { slashes.on_categories } else { slashes.on_values };
            let value = slash.or_else(|| is_needed.then(|| Node::atom(span, Symbol::new("none"))));
            features.extend(value.map(|value| Feature {
                name: slashes.feature,
                name_span: value.span,
                value,
            }));
        }
        Ok(Node::structure(span, name, whole, features))
    }

    fn value(&mut self, token: Token, depth: usize) -> Reading<Node> {
        let (text, span) = (self.input.text(token.span), token.span);
        if depth >= MAX_NESTING {
            return Err(self.input.too_deep(span));
        }
        Ok(match token.rule {
            Rule::category | Rule::structure => self.structure(span, depth)?,
            Rule::variable => Node::named_variable(span, self.variables.get(&text[1..])),
            Rule::integer => {
                integer(text, 10).map_or_else(|| self.atom(span), |kind| Node { span, kind })
            }
            Rule::word if text == "True" => Node::atom(span, Symbol::new("+")),
            Rule::word if text == "False" => Node::atom(span, Symbol::new("-")),
            Rule::string => {
                let (prefix, quoted) = text.split_at(text.find(['\'', '"']).unwrap_or(0));
                let inside = &quoted[1..quoted.len() - 1];
                // Python leaves an unknown escape as it is.
                let plain = unescape(inside, char::from(quoted.as_bytes()[0]))
                    .ok()
                    .filter(|_| !prefix.contains(['r', 'R']));
                Node::atom(span, Symbol::new(plain.as_deref().unwrap_or(inside)))
            }
            Rule::lambda => {
                let mut resolve =
                    |name: &str, is_marked: bool| is_marked.then(|| self.variables.get(name));
                let (node, height) = lambda::read(self.input, span, &mut resolve)?;
                if depth + height > MAX_NESTING {
                    return Err(self.input.too_deep(span));
                }
                node
            }
            Rule::link => {
                let tag = self.next_in(span).map_or("", |tag| self.input.text(tag.span));
                let variable = self.tags.get(tag).ok_or_else(|| {
                    let hint =
                        format!("put {tag} before an earlier structure of the same category");
                    self.input.error(span, format!("nothing is tagged {tag}"), "here", hint)
                })?;
                Node::named_variable(span, *variable)
            }
            Rule::list | Rule::tuple | Rule::set => self.collection(token, depth)?,
            _ => self.atom(span),
        })
    }

    fn collection(&mut self, Token { rule, span }: Token, depth: usize) -> Reading<Node> {
        let (mut items, mut is_joined) = (Vec::new(), false);
        while let Some(token) = self.next_in(span) {
            match token.rule {
                Rule::plus => is_joined = true,
                Rule::close_square | Rule::close_round | Rule::close_curly => {}
                _ => items.push(self.value(token, depth + 2)?),
            }
        }
        let name = match (rule, is_joined) {
            (Rule::set, true) => sym::UNION,
            (Rule::set, false) => {
                // Equal sets must unify, in whatever order they were written.
                let operators = Operators::default();
                items.sort_by_cached_key(|item| print_node(item, &operators));
                items.dedup_by_key(|item| print_node(item, &operators));
                sym::SET
            }
            (_, true) => sym::CONCAT,
            (_, false) => return Ok(Node::list(span, items, None)),
        };
        let items =
            Feature { name: sym::ITEMS, name_span: span, value: Node::list(span, items, None) };
        Ok(Node::structure(span, Some(Node::atom(span, name)), None, vec![items]))
    }
}
