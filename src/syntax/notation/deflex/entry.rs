//! `(DEFLEX-NAMED name word CATEGORY description...)` becomes `word := category{M} :- goals`.

use super::{Form, closer};
use crate::syntax::build::variable_name;
use crate::syntax::input::{Input, MAX_NESTING, Reading};
use crate::syntax::{Entry, Feature, Kind, Node, Statement};
use crate::term::{Symbol, sym};
use crate::text::{Diagnostic, Span};

/// The variable for `!M`, the entry's own structure.
const MOTHER: &str = "M";

impl Form<'_> {
    fn is(&self, symbol: &str) -> bool {
        self.head.eq_ignore_ascii_case(symbol)
    }

    /// The forms after `keyword`, if this is `(keyword ...)`.
    fn after(&self, keyword: &str) -> Option<&[Self]> {
        self.items
            .split_first()
            .filter(|(first, _)| self.is("(") && first.is(keyword))
            .map(|(_, rest)| rest)
    }

    fn is_path(&self) -> bool {
        (self.is("<") || self.is("("))
            && self.items.first().is_some_and(|root| root.head.starts_with(['!', '?']))
    }
}

struct Reader<'a> {
    input: Input<'a>,
    depth: usize,
    /// What tags in the current equation stand for, where a structure cannot say it. `None` inside
    /// a choice of values, since these equations would hold outside the choice.
    tags: Option<Vec<Node>>,
}

pub fn read(input: Input, form: &Form) -> Reading<Statement> {
    let mut reader = Reader { input, depth: 0, tags: None };
    let parts = form
        .after("deflex-named")
        .and_then(|parts| parts.get(1..))
        .or_else(|| form.after("deflex"));
    let Some([word, category, descriptions @ ..]) = parts else {
        return Err(reader.expected(
            form,
            "an entry",
            "(DEFLEX-NAMED name word CATEGORY (<!M FEATURE> == VALUE) ...)",
        ));
    };
    // A word in mixed case was meant so.
    let is_mixed = word.head.contains(char::is_lowercase) && !word.head.starts_with(['"', '|']);
    let spelling = if is_mixed { word.head } else { reader.name(word)?.name() };
    let word = Node::words(word.span, spelling)
        .ok_or_else(|| reader.expected(word, "a word", "\"new york\""))?;
    let name = Node::atom(category.span, reader.name(category)?);
    let (category, body) = if descriptions.is_empty() {
        (name, None)
    } else {
        let mother = Node::named_variable(name.span, Symbol::new(MOTHER));
        (
            Node::structure(name.span, Some(name), Some(mother), Vec::new()),
            Some(reader.all(form.span, descriptions)?),
        )
    };
    Ok(Statement::Entry(Entry { span: form.span, word, category, weight: None, body }))
}

impl Reader<'_> {
    fn expected(&self, form: &Form, what: &str, example: &str) -> Box<Diagnostic> {
        self.input.error(
            form.span,
            format!("expected {what}"),
            "here",
            format!("it looks like `{example}`"),
        )
    }

    /// Lisp ignores case, except between quotes or bars.
    fn name(&self, form: &Form) -> Reading<Symbol> {
        match form.head {
            head if closer(head).is_some() || head == "==" => {
                Err(self.expected(form, "a name", "NOUN"))
            }
            head if head.starts_with(['"', '|']) => Ok(Symbol::new(&head[1..head.len() - 1])),
            head => Ok(Symbol::new(&head.to_lowercase())),
        }
    }

    fn variable(&self, form: &Form) -> Reading<Symbol> {
        match form.head.strip_prefix('?').map(|tag| variable_name(&tag.to_uppercase())) {
            Some(name) if name == MOTHER => Ok(Symbol::new("Mtag")),
            Some(name) => Ok(Symbol::new(&name)),
            None if form.is("!m") => Ok(Symbol::new(MOTHER)),
            None => {
                Err(self.expected(form, "a path that starts at `!M` or at a tag", "<!M SYN HEAD>"))
            }
        }
    }

    fn all(&mut self, span: Span, descriptions: &[Form]) -> Reading<Node> {
        let mut goals = Vec::new();
        descriptions.iter().try_for_each(|form| self.description(form, &mut goals))?;
        Ok(Node::chain(span, sym::COMMA, goals, sym::TRUE))
    }

    fn description(&mut self, form: &Form, goals: &mut Vec<Node>) -> Reading<()> {
        if let Some(disjuncts @ [_, ..]) = form.after(":or") {
            self.depth += 2;
            let disjuncts =
                disjuncts.iter().map(|form| self.all(form.span, std::slice::from_ref(form)));
            goals.push(Node::chain(
                form.span,
                sym::BAR,
                disjuncts.collect::<Reading<_>>()?,
                sym::FAIL,
            ));
            self.depth -= 2;
        } else if let [left, equals, right @ ..] = &form.items[..]
            && (equals.is("==") || equals.is("="))
        {
            self.tags = Some(Vec::new());
            let sides = vec![self.one(form, std::slice::from_ref(left))?, self.one(form, right)?];
            goals.push(Node::compound(form.span, sym::UNIFY, sides));
            goals.extend(self.tags.take().into_iter().flatten());
        } else if form.is("(") {
            let all = form.after(":and").unwrap_or(&form.items);
            all.iter().try_for_each(|form| self.description(form, goals))?;
        } else {
            return Err(self.expected(
                form,
                "an equation or (:OR ...)",
                "(<!M SYN HEAD POS> == V)",
            ));
        }
        Ok(())
    }

    /// The single value that `forms`, which are in `parent`, spell.
    fn one(&mut self, parent: &Form, forms: &[Form]) -> Reading<Node> {
        match forms {
            [form] => self.value(form),
            [tag, form] if tag.head.starts_with('?') => self.tagged(tag, form),
            _ => Err(self.expected(parent, "one value", "[FEATURE VALUE]")),
        }
    }

    /// A run of values. A tag belongs to the value that it touches.
    fn several(&mut self, parent: &Form, forms: &[Form]) -> Reading<Vec<Node>> {
        let values = forms.chunk_by(|tag, form| {
            tag.head.starts_with('?') && tag.span.end_byte == form.span.start_byte
        });
        values.map(|forms| self.one(parent, forms)).collect()
    }

    fn tagged(&mut self, tag: &Form, form: &Form) -> Reading<Node> {
        let (variable, mut value) =
            (Node::named_variable(tag.span, self.variable(tag)?), self.value(form)?);
        match (&mut value.kind, &mut self.tags) {
            (Kind::Variable(sym::ANONYMOUS), _) => {}
            (Kind::Structure(structure), _) => {
                structure.whole = Some(variable);
                return Ok(value);
            }
            (_, Some(tags)) => tags.push(Node::compound(
                tag.span.to(form.span),
                sym::UNIFY,
                vec![variable.clone(), value],
            )),
            (_, None) => {
                let message = "inside a choice of values, only a structure can have a tag";
                return Err(self.input.error(
                    tag.span,
                    message,
                    "here",
                    "write the choice as (:OR ...) of equations",
                ));
            }
        }
        Ok(variable)
    }

    fn value(&mut self, form: &Form) -> Reading<Node> {
        // A list nests once for each item.
        let levels = form.after(":list").map_or(1, |items| items.len() + 1);
        self.depth += levels;
        if self.depth + 3 > MAX_NESTING {
            return Err(self.input.too_deep(form.span));
        }
        let value = self.value_within_limit(form);
        self.depth -= levels;
        value
    }

    fn value_within_limit(&mut self, form: &Form) -> Reading<Node> {
        let span = form.span;
        if form.is("[") {
            self.structure(form)
        } else if form.is_path() {
            let root = self.variable(&form.items[0])?;
            let steps = form.items[1..].iter().map(|step| Ok((self.name(step)?, step.span)));
            let steps: Vec<_> = steps.collect::<Reading<_>>()?;
            if steps.len() > MAX_NESTING {
                return Err(self.input.too_deep(span));
            }
            Ok(Node {
                span,
                kind: if steps.is_empty() { Kind::Variable(root) } else { Kind::Path(root, steps) },
            })
        } else if let Some(items) = form.after(":list") {
            // The notation reaches into a list by the features FIRST and REST.
            let link = |rest, first: Node| {
                let feature =
                    |name, value| Feature { name: Symbol::new(name), name_span: span, value };
                Node::structure(
                    span,
                    None,
                    None,
                    vec![feature("first", first), feature("rest", rest)],
                )
            };
            Ok(self.several(form, items)?.into_iter().rfold(Node::atom(span, sym::NIL), link))
        } else if let Some(choices @ [_, ..]) = form.after(":or") {
            let tags = self.tags.take();
            let choices = self.several(form, choices)?;
            self.tags = tags;
            Ok(Node::chain(span, sym::BAR, choices, sym::FAIL))
        } else if let Some([excluded]) = form.after(":not") {
            Ok(Node::compound(span, sym::NOT, vec![self.value(excluded)?]))
        } else if closer(form.head).is_some() {
            Err(self.expected(
                form,
                "a value",
                "NAME, ?TAG, [[FEATURE VALUE] ...], (:LIST ...), (:OR ...) or (:NOT NAME)",
            ))
        } else if form.head.starts_with('?') || form.is("!m") {
            Ok(Node::named_variable(span, self.variable(form)?))
        } else {
            Ok(Node::number_or_atom(span, self.name(form)?.name(), form.head))
        }
    }

    /// `[]` says nothing at all, so it unifies with an atom too.
    fn structure(&mut self, form: &Form) -> Reading<Node> {
        if form.items.is_empty() {
            return Ok(Node::named_variable(form.span, sym::ANONYMOUS));
        }
        let features = form.items.iter().map(|pair| match &pair.items[..] {
            [name, value @ ..] if pair.is("[") => Ok(Feature {
                name: self.name(name)?,
                name_span: name.span,
                value: self.one(pair, value)?,
            }),
            _ => Err(self.expected(pair, "a feature with its value", "[[POS P] [FORM NI]]")),
        });
        Ok(Node::structure(form.span, None, None, features.collect::<Reading<_>>()?))
    }
}
