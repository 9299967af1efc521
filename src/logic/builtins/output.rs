//! Writing terms and text. There is one stream, which `with_output_to/2` can divert.

use super::Builtin::{Arity0, Arity1, Arity2};
use super::dynamic::MAX_PRIORITY;
use super::text::conversion::{Form, atomic_text, character, unify_text};
use super::{BuiltinTable, Call, atom};
use crate::logic::stop::Fallible;
use crate::semantics::Writer;
use crate::term::{Term, View, sym};
use crate::text::Exhausted;

pub const BUILTINS: BuiltinTable = &[
    ("nl", Arity0(|call| put(call, "\n"))),
    ("write", Arity1(|call, term| write(call, term, new_writer(call).quoted(false)))),
    ("writeq", Arity1(|call, term| write(call, term, new_writer(call)))),
    ("print", Arity1(|call, term| write(call, term, new_writer(call)))),
    ("write_canonical", Arity1(write_canonical)),
    ("write_term", Arity2(write_term)),
    ("put_char", Arity1(put_char)),
    ("$start_capture", Arity0(start_capture)),
    ("$end_capture", Arity2(end_capture)),
];

/// The longest text that a term may have. It must fit in memory twice: as it is written, and in
/// the output.
fn max_text_bytes(call: &Call<'_>) -> usize {
    call.machine.free_bytes() / 2
}

/// A writer that writes as `writeq/1` does.
pub fn new_writer(call: &Call<'_>) -> Writer {
    Writer::new(call.operators())
        .prolog_braces(call.program.dialect.prolog)
        .max_bytes(max_text_bytes(call))
}

/// The text of a term, which is charged for.
pub fn term_text(call: &mut Call<'_>, term: Term, writer: &mut Writer) -> Fallible<String> {
    let text = writer.write(&call.machine.heap, term);
    if text.len() > max_text_bytes(call) {
        return Err(Exhausted::Memory.into());
    }
    call.spend_on(text.len())?;
    Ok(text)
}

/// Writes a text to the output, and succeeds.
pub fn put(call: &mut Call<'_>, text: &str) -> Fallible<bool> {
    call.reserve(text.len())?;
    call.machine.write_output(text)?;
    Ok(true)
}

fn write(call: &mut Call<'_>, term: Term, mut writer: Writer) -> Fallible<bool> {
    let text = term_text(call, term, &mut writer)?;
    put(call, &text)
}

fn write_canonical(call: &mut Call<'_>, term: Term) -> Fallible<bool> {
    let mut writer = new_writer(call).singletons(&call.machine.heap, &[term]);
    writer.ignore_operators = true;
    writer.number_variables = false;
    writer.variable_prefix = "";
    write(call, term, writer)
}

/// `write_term(+Term, +Options)` ignores the options that it does not know.
fn write_term(call: &mut Call<'_>, term: Term, options: Term) -> Fallible<bool> {
    let mut writer = new_writer(call).quoted(false);
    writer.number_variables = false;
    for option in call.list(options)? {
        let View::Compound(name, &[value]) = call.machine.heap.view(option) else {
            return Err(call.domain_error("write_option", option));
        };
        let value = call.machine.heap.dereference(value);
        let is_on = value == Term::atom(sym::TRUE);
        match name.name() {
            "quoted" => writer = writer.quoted(is_on),
            "ignore_ops" => writer.ignore_operators = is_on,
            "numbervars" => writer.number_variables = is_on,
            "spacing" => writer.spaced = value == atom("next_argument"),
            "priority" => {
                let priority = call.natural(value)?.min(MAX_PRIORITY.into());
                writer = writer.priority(priority as u16);
            }
            "variable_names" => name_variables(call, value, &mut writer)?,
            _ => {}
        }
    }
    write(call, term, writer)
}

/// Gives a writer the names in a list of `Name = Variable`.
fn name_variables(call: &mut Call<'_>, equations: Term, writer: &mut Writer) -> Fallible<()> {
    for equation in call.list(equations)? {
        if let Some([name, variable]) = call.heap().destructure(equation, sym::UNIFY) {
            let name = atomic_text(call, name)?;
            writer.name_variable(call.heap().dereference(variable), &name);
        }
    }
    Ok(())
}

fn put_char(call: &mut Call<'_>, term: Term) -> Fallible<bool> {
    let letter = character(term).ok_or_else(|| call.type_error("character", term))?;
    put(call, letter.encode_utf8(&mut [0; 4]))
}

/// `'$start_capture'` diverts the output until `'$end_capture'/2`.
fn start_capture(call: &mut Call<'_>) -> Fallible<bool> {
    call.machine.start_capture();
    Ok(true)
}

/// `'$end_capture'(+Form, ?Text)` gives what was written since `'$start_capture'`.
fn end_capture(call: &mut Call<'_>, form: Term, text: Term) -> Fallible<bool> {
    let captured = call.machine.end_capture();
    let form = Form::named(call, form)?;
    unify_text(call, text, &captured, form)
}
