//! The term writer, which lays out the shapes that a [`TermView`] gives it.
//!
//! A term can be nested as deeply as memory allows, so the writer does not recurse. It keeps a
//! stack of what is still to be written. To write `f(a, b)`, it writes `f(` at once, and pushes
//! `)`, `b`, `,` and `a`. The stack is popped from the end, so each method here pushes its tasks
//! in the *reverse* of the order of the text.

use super::tokens::Tokens;
use super::view::{Joint, ListRest, Position, Shape, StructureStart, Style, TermView, Text};
use crate::term::{Affix, Operator};

/// Appends the text of `root` to `out`.
pub fn write_term<V: TermView>(view: &mut V, root: V::Part, position: Position, out: &mut String) {
    let style = view.style();
    let mut writer =
        Writer { style, out: Tokens::new(out, style.keeps_tokens_apart), tasks: Vec::new() };

    let mut next = Some(Task::Part(root, position));
    while let Some(task) = next {
        if writer.out.written().len() > style.max_bytes {
            writer.out.push_verbatim("...");
            return;
        }
        match task {
            Task::Part(part, position) => {
                let shape = view.shape(part, position, writer.out.written());
                writer.write_shape(shape, position);
            }
            Task::ListRest(rest) => writer.write_list_rest(view.list_rest(rest)),
            Task::Punctuation(text) => writer.out.push_verbatim(text),
            Task::Token(token) => writer.out.push(&token),
            Task::Joint(Joint::Verbatim(text)) => writer.out.push_verbatim(&text),
            Task::Joint(Joint::Token(name)) => writer.out.push_infix_operator(&name),
        }
        next = writer.tasks.pop();
    }
}

/// Something that is still to be written.
enum Task<P> {
    Part(P, Position),
    ListRest(P),
    Punctuation(&'static str),
    Token(Text),
    Joint(Joint),
}

struct Writer<'a, P> {
    style: Style,
    out: Tokens<'a>,
    tasks: Vec<Task<P>>,
}

impl<P: Copy> Writer<'_, P> {
    /// Writes the beginning of a shape, and leaves tasks for the rest.
    fn write_shape(&mut self, shape: Shape<P>, position: Position) {
        match shape {
            Shape::Token(token) => self.out.push(&token),
            Shape::Canonical { name, arguments } => self.write_canonical(&name, &arguments),
            Shape::Unary { operator, name, operand } => {
                self.bracket_if_needed(operator, position);
                self.write_unary(operator, name, operand);
            }
            Shape::Infix { operator, joint, operands } => {
                self.bracket_if_needed(operator, position);
                self.write_infix(operator, &joint, &operands);
            }
            Shape::List { first, rest } => {
                self.out.push("[");
                self.tasks.push(Task::ListRest(rest));
                self.tasks.push(Task::Part(first, Position::ARGUMENT));
            }
            Shape::Structure { start, tag, features } => self.write_structure(start, tag, features),
            Shape::Enclosed { open, inside, position, close } => {
                self.out.push(open);
                self.tasks.push(Task::Punctuation(close));
                self.tasks.push(Task::Part(inside, position));
            }
        }
    }

    /// Puts what is written next in brackets, if its operator binds too loosely for its position.
    fn bracket_if_needed(&mut self, operator: Operator, position: Position) {
        if operator.priority > position.max_priority {
            self.out.push("(");
            self.tasks.push(Task::Punctuation(")"));
        }
    }

    fn write_canonical(&mut self, name: &str, arguments: &[P]) {
        self.out.push(name);
        self.out.push_verbatim("(");
        self.tasks.push(Task::Punctuation(")"));
        for (index, &argument) in arguments.iter().enumerate().rev() {
            self.tasks.push(Task::Part(argument, Position::ARGUMENT));
            if index > 0 {
                self.tasks.push(Task::Punctuation(self.style.comma));
            }
        }
    }

    fn write_unary(&mut self, operator: Operator, name: Text, operand: P) {
        if operator.fixity.affix() == Affix::Prefix {
            self.out.push_prefix_operator(&name);
            self.tasks.push(Task::Part(operand, Position::operand(operator.right_priority())));
        } else {
            self.tasks.push(Task::Token(name));
            self.tasks.push(Task::Part(operand, Position::operand(operator.left_priority())));
        }
    }

    fn write_infix(&mut self, operator: Operator, joint: &Joint, operands: &[P]) {
        let Some((&first, others)) = operands.split_first() else { return };
        for &operand in others.iter().rev() {
            self.tasks.push(Task::Part(operand, Position::operand(operator.right_priority())));
            self.tasks.push(Task::Joint(joint.clone()));
        }
        self.tasks.push(Task::Part(first, Position::operand(operator.left_priority())));
    }

    fn write_list_rest(&mut self, rest: ListRest<P>) {
        match rest {
            ListRest::End => self.out.push_verbatim("]"),
            ListRest::Item { item, rest } => {
                self.out.push_verbatim(self.style.comma);
                self.tasks.push(Task::ListRest(rest));
                self.tasks.push(Task::Part(item, Position::ARGUMENT));
            }
            ListRest::Tail(tail) => {
                self.out.push_verbatim(self.style.list_bar);
                self.tasks.push(Task::Punctuation("]"));
                self.tasks.push(Task::Part(tail, Position::ARGUMENT));
            }
        }
    }

    fn write_structure(
        &mut self,
        start: StructureStart<P>,
        tag: Option<P>,
        features: Vec<(Text, P)>,
    ) {
        self.tasks.push(Task::Punctuation("}"));
        for (index, (name, value)) in features.into_iter().enumerate().rev() {
            self.tasks.push(Task::Part(value, Position::ARGUMENT));
            self.tasks.push(Task::Punctuation(": "));
            self.tasks.push(Task::Token(name));
            if index > 0 || tag.is_some() {
                self.tasks.push(Task::Punctuation(", "));
            }
        }
        if let Some(tag) = tag {
            self.tasks.push(Task::Part(tag, Position::alone(0)));
        }

        match start {
            StructureStart::Name(name) => {
                self.tasks.push(Task::Punctuation("{"));
                self.tasks.push(Task::Part(name, Position::alone(0)));
            }
            StructureStart::Brace => self.out.push("{"),
            StructureStart::Underscore => self.out.push("_{"),
        }
    }
}
