//! Writing terms and text. There is one stream, which `with_output_to/2` can divert.

use super::Builtins;
use super::text::character;
use crate::logic::errors::atom;
use crate::logic::solver::{Fallible, Solver};
use crate::logic::{Stop, Writer};
use crate::term::{Term, View, sym};
use crate::text::{Diagnostic, Exhausted};

pub const BUILTINS: Builtins = &[
    ("nl", 0, |solver, _| solver.put("\n")),
    ("write", 1, |solver, args| write(solver, args[0], solver.writer().quoted(false))),
    ("writeq", 1, |solver, args| write(solver, args[0], solver.writer())),
    ("print", 1, |solver, args| write(solver, args[0], solver.writer())),
    ("write_canonical", 1, write_canonical),
    ("write_term", 2, write_term),
    ("put_char", 1, put_char),
    ("$start_capture", 0, start_capture),
    ("$end_capture", 2, end_capture),
];

/// The column at which `text` ends if it starts at `column`.
pub fn advance(column: usize, text: &str) -> usize {
    let (start, line) = text.rsplit_once('\n').map_or((column, text), |(_, line)| (0, line));
    line.chars()
        .fold(start, |column, letter| if letter == '\t' { (column | 7) + 1 } else { column + 1 })
}

impl Solver<'_> {
    pub fn writer(&self) -> Writer {
        let writer = Writer::new(self.operators()).prolog_braces(self.program.dialect.prolog);
        writer.max_bytes(self.machine.free_bytes() / 2)
    }

    pub fn term_text(&mut self, term: Term, writer: &mut Writer) -> Fallible<String> {
        let text = writer.write(&self.machine.heap, term);
        if text.len() > self.machine.free_bytes() / 2 {
            return Err(Exhausted::Memory.into());
        }
        self.spend_on(text.len()).and(Ok(text))
    }

    pub fn column(&self) -> usize {
        match self.machine.captures.last() {
            Some(captured) => advance(0, captured),
            None => self.machine.column,
        }
    }

    pub fn put(&mut self, text: &str) -> Fallible<bool> {
        self.reserve(text.len())?;
        self.machine.write_output(text)?;
        Ok(true)
    }
}

impl crate::logic::Machine {
    /// Writes as a goal does.
    pub fn write_output(&mut self, text: &str) -> Result<(), Stop> {
        if let Some(captured) = self.captures.last_mut() {
            captured.push_str(text);
            return Ok(());
        }
        self.column = advance(self.column, text);
        match &mut self.sink {
            Some(sink) => sink.write_all(text.as_bytes()).map_err(|error| {
                Stop::Reported(Diagnostic::error(format!("cannot write the output: {error}")))
            })?,
            None => self.output.push_str(text),
        }
        Ok(())
    }
}

fn write(solver: &mut Solver<'_>, term: Term, mut writer: Writer) -> Fallible<bool> {
    let text = solver.term_text(term, &mut writer)?;
    solver.put(&text)
}

fn write_canonical(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let mut writer = solver.writer().singletons(&solver.machine.heap, args);
    (writer.ignore_operators, writer.number_variables, writer.variable_prefix) = (true, false, "");
    write(solver, args[0], writer)
}

fn write_term(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let mut writer = solver.writer().quoted(false);
    writer.number_variables = false;
    for option in solver.list(args[1])? {
        let View::Compound(name, &[value]) = solver.machine.heap.view(option) else {
            return Err(solver.domain_error("write_option", option));
        };
        let value = solver.machine.heap.dereference(value);
        let on = value == Term::atom(sym::TRUE);
        match name.name() {
            "quoted" => writer = writer.quoted(on),
            "ignore_ops" => writer.ignore_operators = on,
            "numbervars" => writer.number_variables = on,
            "spacing" => writer.spaced = value == atom("next_argument"),
            "priority" => writer = writer.priority(solver.natural(value)?.min(1200) as u16),
            "variable_names" => {
                for pair in solver.list(value)? {
                    if let Some([name, variable]) = solver.heap().destructure(pair, sym::UNIFY) {
                        let name = solver.atomic_text(name)?;
                        writer.name_variable(solver.heap().dereference(variable), &name);
                    }
                }
            }
            _ => {}
        }
    }
    write(solver, args[0], writer)
}

fn put_char(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let letter = character(args[0]).ok_or_else(|| solver.type_error("character", args[0]))?;
    solver.put(letter.encode_utf8(&mut [0; 4]))
}

fn start_capture(solver: &mut Solver<'_>, _: &[Term]) -> Fallible<bool> {
    solver.machine.captures.push(String::new());
    Ok(true)
}

/// `'$end_capture'(+Form, ?Text)`.
fn end_capture(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let text = solver.machine.captures.pop().unwrap_or_default();
    let form = solver.form(args[0])?;
    solver.unify_text(args[1], &text, form)
}
