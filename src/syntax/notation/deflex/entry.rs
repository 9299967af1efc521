//! Turns `(DEFLEX-NAMED name word CATEGORY description...)` into `word := category{M} :- goals`.
//!
//! | form | becomes |
//! |---|---|
//! | `(<!M SYN POS> == V)` | `M.syn.pos = v` |
//! | `(:OR A B)`, `(:AND A B)`, `(A B)` | `A \| B`, and twice `A, B` |
//! | `[[POS P] [FORM NI]]` | `{pos: p, form: ni}` |
//! | `?X`, `?X[[POS P]]` | `X`, `{X, pos: p}` |
//! | `(:LIST A)` | `{first: a, rest: []}` |
//! | `(:NOT A)` | `not(a)` |

use super::form::Form;
use crate::syntax::ast::{Entry, Feature, Kind, Node, PathFeature, Statement};
use crate::syntax::notation::foreign::{self, variable_name};
use crate::syntax::notation::input::{Input, MAX_NESTING, ReadResult, unbracketed};
use crate::term::{Symbol, sym};
use crate::text::{Diagnostic, Span};

/// The variable for `!M`, the entry's own structure.
const MOTHER: &str = "M";
/// The variable for the tag `?M`, which must not be the mother's.
const TAG_M: &str = "Mtag";

/// The levels of the syntax tree that lie above a value, for the entry and its equation.
const LEVELS_ABOVE_VALUES: usize = 3;
/// The levels that a disjunction of descriptions adds: one for `|`, and one for `,`.
const LEVELS_OF_DISJUNCTION: usize = 2;

/// Reads one entry.
pub fn read(input: Input, form: &Form) -> ReadResult<Statement> {
    let mut reader = Reader { input, depth: 0, tag_equations: None };
    let after_name = form.after("deflex-named").and_then(|parts| parts.get(1..));
    let Some([word, category, descriptions @ ..]) = after_name.or(form.after("deflex")) else {
        let example = "(DEFLEX-NAMED name word CATEGORY (<!M FEATURE> == VALUE) ...)";
        return Err(reader.expected(form, "an entry", example));
    };

    let word = reader.word(word)?;
    let mut category = Node::atom(category.span, reader.name(category)?);
    let mut body = None;
    if !descriptions.is_empty() {
        let mother = Node::named_variable(category.span, Symbol::new(MOTHER));
        category = Node::structure(category.span, Some(category), Some(mother), Vec::new());
        body = Some(reader.conjunction(form.span, descriptions)?);
    }
    Ok(Statement::Entry(Entry { span: form.span, word, category, weight: None, body }))
}

struct Reader<'a> {
    input: Input<'a>,
    /// How deep in the syntax tree the form that is being read will lie.
    depth: usize,
    /// Only a structure can hold its own tag. Any other tagged value, such as `?X SG`, becomes the
    /// variable, and `X = sg` is noted here to follow the current equation. It is `None` inside a
    /// choice of values, since such an equation would hold outside the choice.
    tag_equations: Option<Vec<Node>>,
}

impl Reader<'_> {
    /// The goal that says all of `descriptions`.
    fn conjunction(&mut self, span: Span, descriptions: &[Form]) -> ReadResult<Node> {
        let mut goals = Vec::new();
        for form in descriptions {
            self.description(form, &mut goals)?;
        }
        Ok(Node::chain(span, sym::COMMA, goals, sym::TRUE))
    }

    /// Adds the goals of a disjunction, an equation or a conjunction.
    fn description(&mut self, form: &Form, goals: &mut Vec<Node>) -> ReadResult<()> {
        if let Some(forms @ [_, ..]) = form.after(":or") {
            self.depth += LEVELS_OF_DISJUNCTION;
            let mut disjuncts = Vec::new();
            for form in forms {
                disjuncts.push(self.conjunction(form.span, std::slice::from_ref(form))?);
            }
            self.depth -= LEVELS_OF_DISJUNCTION;
            goals.push(Node::chain(form.span, sym::BAR, disjuncts, sym::FAIL));
        } else if let [left, equals, right @ ..] = &form.items[..]
            && (equals.is("==") || equals.is("="))
        {
            self.tag_equations = Some(Vec::new());
            let sides = vec![self.value(left)?, self.one_value(form, right)?];
            goals.push(Node::compound(form.span, sym::UNIFY, sides));
            goals.extend(self.tag_equations.take().unwrap_or_default());
        } else if form.is("(") {
            for conjunct in form.after(":and").unwrap_or(&form.items) {
                self.description(conjunct, goals)?;
            }
        } else {
            return Err(self.expected(
                form,
                "an equation or (:OR ...)",
                "(<!M SYN HEAD POS> == V)",
            ));
        }
        Ok(())
    }

    /// The single value, perhaps with a tag, that `forms` spell. They stand in `parent`.
    fn one_value(&mut self, parent: &Form, forms: &[Form]) -> ReadResult<Node> {
        match forms {
            [form] => self.value(form),
            [tag, form] if tag.is_tag() => self.tagged_value(tag, form),
            _ => Err(self.expected(parent, "one value", "[FEATURE VALUE]")),
        }
    }

    /// A run of values. Here a tag belongs to the next value only if it touches it.
    fn values(&mut self, parent: &Form, forms: &[Form]) -> ReadResult<Vec<Node>> {
        let belongs_to =
            |tag: &Form, form: &Form| tag.is_tag() && tag.span.end_byte == form.span.start_byte;
        let mut values = Vec::new();
        for group in forms.chunk_by(belongs_to) {
            values.push(self.one_value(parent, group)?);
        }
        Ok(values)
    }

    fn tagged_value(&mut self, tag: &Form, form: &Form) -> ReadResult<Node> {
        let variable = Node::named_variable(tag.span, self.variable(tag)?);
        let mut value = self.value(form)?;
        match &mut value.kind {
            Kind::Variable(sym::ANONYMOUS) => return Ok(variable),
            Kind::Structure(structure) => {
                structure.whole = Some(variable);
                return Ok(value);
            }
            _ => {}
        }

        let Some(equations) = &mut self.tag_equations else {
            let message = "inside a choice of values, only a structure can have a tag";
            let hint = "write the choice as (:OR ...) of equations";
            return Err(self.input.error(tag.span, message, hint));
        };
        let sides = vec![variable.clone(), value];
        equations.push(Node::compound(tag.span.to(form.span), sym::UNIFY, sides));
        Ok(variable)
    }

    fn value(&mut self, form: &Form) -> ReadResult<Node> {
        // A list nests once for each item.
        let levels = form.after(":list").map_or(1, |items| items.len() + 1);
        self.depth += levels;
        if self.depth + LEVELS_ABOVE_VALUES > MAX_NESTING {
            return Err(self.input.too_deep(form.span));
        }
        let value = self.value_within_limit(form);
        self.depth -= levels;
        value
    }

    fn value_within_limit(&mut self, form: &Form) -> ReadResult<Node> {
        let span = form.span;
        if form.is("[") {
            self.structure(form)
        } else if form.is_path() {
            self.path(form)
        } else if let Some(items) = form.after(":list") {
            Ok(linked_list(span, self.values(form, items)?))
        } else if let Some(choices @ [_, ..]) = form.after(":or") {
            let outer_equations = self.tag_equations.take();
            let choices = self.values(form, choices)?;
            self.tag_equations = outer_equations;
            Ok(Node::chain(span, sym::BAR, choices, sym::FAIL))
        } else if let Some([excluded]) = form.after(":not") {
            Ok(Node::compound(span, sym::NOT, vec![self.value(excluded)?]))
        } else if form.is_bracketed() {
            let example =
                "NAME, ?TAG, [[FEATURE VALUE] ...], (:LIST ...), (:OR ...) or (:NOT NAME)";
            Err(self.expected(form, "a value", example))
        } else if form.is_tag() || form.is("!m") {
            Ok(Node::named_variable(span, self.variable(form)?))
        } else {
            Ok(foreign::number_or_atom(span, self.name(form)?.name(), form.head))
        }
    }

    /// Reads `[[FEATURE VALUE] ...]`. `[]` says nothing at all, so it unifies with an atom too.
    fn structure(&mut self, form: &Form) -> ReadResult<Node> {
        if form.items.is_empty() {
            return Ok(Node::named_variable(form.span, sym::ANONYMOUS));
        }
        let mut features = Vec::new();
        for pair in &form.items {
            match &pair.items[..] {
                [name, value @ ..] if pair.is("[") => features.push(Feature {
                    name: self.name(name)?,
                    name_span: name.span,
                    value: self.one_value(pair, value)?,
                }),
                _ => {
                    let example = "[[POS P] [FORM NI]]";
                    return Err(self.expected(pair, "a feature with its value", example));
                }
            }
        }
        Ok(Node::structure(form.span, None, None, features))
    }

    /// Reads `<ROOT FEATURE ...>`.
    fn path(&self, form: &Form) -> ReadResult<Node> {
        let root = self.variable(&form.items[0])?;
        let mut path = Vec::new();
        for feature in &form.items[1..] {
            path.push(PathFeature { name: self.name(feature)?, name_span: feature.span });
        }
        if path.len() > MAX_NESTING {
            return Err(self.input.too_deep(form.span));
        }
        let kind = if path.is_empty() { Kind::Variable(root) } else { Kind::Path(root, path) };
        Ok(Node { span: form.span, kind })
    }

    /// The word of an entry. It is spelt like a name, except that mixed case is taken to be meant.
    fn word(&self, form: &Form) -> ReadResult<Node> {
        let keeps_case = form.head.contains(char::is_lowercase) && !form.is_quoted();
        let spelling = if keeps_case { form.head } else { self.name(form)?.name() };
        foreign::words(form.span, spelling)
            .ok_or_else(|| self.expected(form, "a word", "\"new york\""))
    }

    /// The atom for a symbol. Lisp ignores case, except between quotes or bars.
    fn name(&self, form: &Form) -> ReadResult<Symbol> {
        if form.is_bracketed() || form.is("==") {
            Err(self.expected(form, "a name", "NOUN"))
        } else if form.is_quoted() {
            Ok(Symbol::new(unbracketed(form.head)))
        } else {
            Ok(Symbol::new(&form.head.to_lowercase()))
        }
    }

    /// The variable for a tag, or for `!M`.
    fn variable(&self, form: &Form) -> ReadResult<Symbol> {
        if let Some(tag) = form.head.strip_prefix('?') {
            let name = variable_name(&tag.to_uppercase());
            Ok(Symbol::new(if name == MOTHER { TAG_M } else { &name }))
        } else if form.is("!m") {
            Ok(Symbol::new(MOTHER))
        } else {
            Err(self.expected(form, "a path that starts at `!M` or at a tag", "<!M SYN HEAD>"))
        }
    }

    fn expected(&self, form: &Form, what: &str, example: &str) -> Box<Diagnostic> {
        let hint = format!("it looks like `{example}`");
        self.input.error(form.span, &format!("expected {what}"), &hint)
    }
}

/// A list as nested structures, because the notation reaches into one by the features FIRST and
/// REST.
fn linked_list(span: Span, items: Vec<Node>) -> Node {
    let feature = |name, value| Feature { name: Symbol::new(name), name_span: span, value };
    let mut list = Node::atom(span, sym::NIL);
    for item in items.into_iter().rev() {
        list =
            Node::structure(span, None, None, vec![feature("first", item), feature("rest", list)]);
    }
    list
}
