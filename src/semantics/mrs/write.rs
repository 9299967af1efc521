//! Writes an MRS as one line of SimpleMRS. A variable has its properties where it first occurs.

use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashSet;

use super::{Argument, Constraint, Mrs, Predication, Variable};

/// Says that it is not known which characters of the sentence a predication stands for.
const NO_LINK: &str = "<-1:-1>";

impl Display for Mrs {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut line = Line { words: vec!["[".into()], seen: FxHashSet::default() };
        for (name, variable) in [("LTOP:", &self.top), ("INDEX:", &self.index)] {
            if let Some(variable) = variable {
                line.add(name);
                line.add_variable(variable);
            }
        }

        line.add("RELS: <");
        for predication in &self.predications {
            line.add_predication(predication);
        }
        line.add(">");

        line.add_constraints("HCONS: <", &self.handle_constraints);
        if !self.individual_constraints.is_empty() {
            line.add_constraints("ICONS: <", &self.individual_constraints);
        }
        line.add("]");
        out.write_str(&line.words.join(" "))
    }
}

impl Display for Variable {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.sort, self.number)
    }
}

impl Display for Argument {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Argument::Variable(variable) => variable.fmt(out),
            Argument::Constant(text) => out.write_str(&quoted(text)),
        }
    }
}

impl Display for Constraint {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{} {} {}", self.left, self.relation, self.right)
    }
}

struct Line<'a> {
    words: Vec<String>,
    /// The variables whose properties have been written.
    seen: FxHashSet<&'a Variable>,
}

impl<'a> Line<'a> {
    fn add(&mut self, word: impl Display) {
        self.words.push(word.to_string());
    }

    fn add_variable(&mut self, variable: &'a Variable) {
        self.add(variable);
        let is_first = self.seen.insert(variable);
        if !is_first || variable.properties.is_empty() {
            return;
        }

        self.add(format!("[ {}", variable.sort));
        for (name, value) in &variable.properties {
            self.add(format!("{name}: {}", symbol(value)));
        }
        self.add("]");
    }

    fn add_predication(&mut self, predication: &'a Predication) {
        let spell = if predication.is_quoted { quoted } else { symbol };
        self.add(format!("[ {}{NO_LINK} LBL:", spell(&predication.predicate)));
        self.add_variable(&predication.label);
        for (role, argument) in &predication.arguments {
            self.add(format!("{role}:"));
            match argument {
                Argument::Variable(variable) => self.add_variable(variable),
                Argument::Constant(_) => self.add(argument),
            }
        }
        self.add("]");
    }

    fn add_constraints(&mut self, opening: &str, constraints: &'a [Constraint]) {
        self.add(opening);
        for Constraint { left, relation, right } in constraints {
            self.add_variable(left);
            self.add(relation);
            self.add_variable(right);
        }
        self.add(">");
    }
}

/// A text as it is, unless it would not be read back as one word.
fn symbol(text: &str) -> String {
    let ends_word = |each: char| each.is_whitespace() || "[]<>:\"".contains(each);
    if text.is_empty() || text.contains(ends_word) { quoted(text) } else { text.into() }
}

/// A text in double quotes, with a backslash before each quote and backslash in it.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
