//! `format/2`, with SWI-Prolog's directives and column stops.
//!
//! A directive is a tilde, an optional count and a letter, as in `~w` and `~2f`. A column stop
//! pads the text since the last stop, at the *fill points* that `~t` has set or else at its end:
//! `format("~w~t~8|~w", [owl, 3])` writes `owl`, five spaces and `3`. Since padding goes into the
//! middle, the whole text is put together before any of it is written.

mod numbers;

use std::mem;
use std::str::Chars;

use num_bigint::BigInt;

use super::Builtin::Arity2;
use super::output::{new_writer, put, term_text};
use super::text::conversion::{atomic_text, character, text_of};
use super::{BuiltinTable, Call, evaluate};
use crate::logic::Stop;
use crate::logic::machine::column_after;
use crate::logic::numbers::as_integer;
use crate::logic::stop::Fallible;
use crate::semantics::Writer;
use crate::term::{Number, Term};

pub const BUILTINS: BuiltinTable = &[("format", Arity2(format))];

/// Floats are written with this many decimals, unless the directive has a count.
const DEFAULT_DECIMALS: usize = 6;
const MAX_DECIMALS: usize = 1100;
/// The width of a column that `~+` ends, unless the directive has a count.
const DEFAULT_COLUMN_WIDTH: usize = 8;

/// `format(+Template, +Arguments)`. Arguments that are not a list count as a list of one. What
/// comes before a faulty directive is still written.
fn format(call: &mut Call<'_>, template: Term, arguments: Term) -> Fallible<bool> {
    let template = text_of(call, template)?;
    let (items, end) = call.heap().items(arguments);
    let arguments = if end == Term::NIL { items } else { vec![arguments] };

    let mut formatter = Formatter {
        text: Columns::starting_at(call.machine.output_column()),
        call,
        arguments: arguments.into_iter(),
        writer: None,
    };
    let result = formatter.run(template.chars());
    let text = formatter.text.text;

    put(call, &text)?;
    result?;
    Ok(true)
}

/// A text that is being laid out in columns.
struct Columns {
    text: String,
    /// The column at which the text starts.
    start: usize,
    /// The column of the last stop on this line.
    last_stop: usize,
    /// The fill points since that stop.
    fill_points: Vec<FillPoint>,
}

struct FillPoint {
    offset_byte: usize,
    fill: char,
}

impl Columns {
    fn starting_at(start: usize) -> Columns {
        Columns { text: String::new(), start, last_stop: 0, fill_points: Vec::new() }
    }

    fn column(&self) -> usize {
        column_after(self.start, &self.text)
    }

    fn push(&mut self, text: &str) {
        if text.contains('\n') {
            self.last_stop = 0;
            self.fill_points.clear();
        }
        self.text.push_str(text);
    }

    fn add_fill_point(&mut self, fill: char) {
        self.fill_points.push(FillPoint { offset_byte: self.text.len(), fill });
    }

    /// Pads the fill points to reach the column `stop`, and gives the padding that is still to
    /// go at the end. The last points get what does not divide evenly.
    fn stop_at(&mut self, stop: usize) -> String {
        let column = self.column();
        let missing = stop.saturating_sub(column);
        self.last_stop = stop.max(column);

        let points = mem::take(&mut self.fill_points);
        if points.is_empty() {
            return " ".repeat(missing);
        }
        for (index, point) in points.iter().rev().enumerate() {
            let width = missing / points.len() + usize::from(index < missing % points.len());
            self.text.insert_str(point.offset_byte, &point.fill.to_string().repeat(width));
        }
        String::new()
    }
}

struct Formatter<'a, 'b> {
    call: &'a mut Call<'b>,
    /// The arguments that no directive has taken yet.
    arguments: std::vec::IntoIter<Term>,
    /// One writer for the whole text, so that a variable keeps its name.
    writer: Option<Writer>,
    text: Columns,
}

impl Formatter<'_, '_> {
    fn run(&mut self, mut template: Chars<'_>) -> Fallible<()> {
        while let Some(letter) = template.next() {
            if letter != '~' {
                self.text.push(letter.encode_utf8(&mut [0; 4]));
                continue;
            }

            let count = self.count(&mut template)?;
            let directive =
                template.next().ok_or_else(|| self.fault("truncated format specification"))?;
            // The count of `~t` is a character, and any other may be a length.
            if directive != 't' {
                self.call.reserve(count.unwrap_or(0).saturating_mul(size_of::<char>()))?;
            }

            let text = self.directive(directive, count)?;
            self.text.push(&text);
            if text.len() > size_of::<char>() {
                self.call.reserve(self.text.text.len())?;
            }
        }
        if self.arguments.len() > 0 { Err(self.fault("too many arguments")) } else { Ok(()) }
    }

    fn fault(&mut self, message: &str) -> Box<Stop> {
        self.call.error("format", &[message], None)
    }

    /// Takes the next argument.
    fn argument(&mut self) -> Fallible<Term> {
        let argument = self.arguments.next().ok_or_else(|| self.fault("not enough arguments"))?;
        Ok(self.call.heap().dereference(argument))
    }

    /// Reads what stands between a tilde and its letter: digits, a star for the next argument, or
    /// a backquote and a character for that character's code.
    fn count(&mut self, template: &mut Chars<'_>) -> Fallible<Option<usize>> {
        let text = template.as_str();
        if let Some(rest) = text.strip_prefix('*') {
            *template = rest.chars();
            let count = self.argument()?;
            return self.call.natural(count).map(Some);
        }
        if let Some(rest) = text.strip_prefix('`') {
            *template = rest.chars();
            return Ok(template.next().map(|letter| letter as usize));
        }
        let rest = text.trim_start_matches(|letter: char| letter.is_ascii_digit());
        *template = rest.chars();
        let digits = &text[..text.len() - rest.len()];
        Ok(digits.parse().ok())
    }

    /// Carries out a directive, and gives the text that it adds.
    fn directive(&mut self, directive: char, count: Option<usize>) -> Fallible<String> {
        let decimals = count.unwrap_or(DEFAULT_DECIMALS).min(MAX_DECIMALS);
        Ok(match directive {
            '~' => "~".into(),
            'n' => "\n".repeat(count.unwrap_or(1)),
            'N' if self.text.column() > 0 => "\n".into(),
            'N' => String::new(),
            't' => {
                let fill = count.and_then(|code| char::from_u32(code.try_into().ok()?));
                self.text.add_fill_point(fill.unwrap_or(' '));
                String::new()
            }
            '|' => self.text.stop_at(count.unwrap_or_else(|| self.text.column())),
            '+' => self.text.stop_at(self.text.last_stop + count.unwrap_or(DEFAULT_COLUMN_WIDTH)),
            'i' => {
                self.argument()?;
                String::new()
            }
            'w' | 'p' | 'q' | 'k' => self.term(directive)?,
            'a' => {
                let atom = self.argument()?;
                atomic_text(self.call, atom)?.into()
            }
            's' => {
                let text = self.argument()?;
                text_of(self.call, text)?.into()
            }
            'c' => {
                let code = self.argument()?;
                let letter =
                    character(code).ok_or_else(|| self.call.type_error("integer", code))?;
                letter.to_string().repeat(count.unwrap_or(1))
            }
            'd' => numbers::with_point(&self.integer(directive)?, count.unwrap_or(0), None),
            'D' => numbers::with_point(&self.integer(directive)?, count.unwrap_or(0), Some(',')),
            'r' => self.in_radix(directive, count)?,
            'R' => self.in_radix(directive, count)?.to_uppercase(),
            'e' => numbers::scientific(&self.number()?, decimals),
            'f' => numbers::fixed(&self.number()?, decimals),
            'g' => numbers::general(&self.number()?, decimals),
            _ => {
                let words = ["format_character", &directive.to_string()];
                return Err(self.call.error("existence_error", &words, None));
            }
        })
    }

    /// Writes the next argument as `write/1` does for `~w`, without operators for `~k`, and
    /// otherwise as `writeq/1` does.
    fn term(&mut self, directive: char) -> Fallible<String> {
        let term = self.argument()?;
        let writer = self.writer.take().unwrap_or_else(|| new_writer(self.call));
        let writer = self.writer.insert(writer.quoted(directive != 'w'));
        writer.ignore_operators = directive == 'k';
        term_text(self.call, term, writer)
    }

    /// Evaluates the next argument.
    fn number(&mut self) -> Fallible<Number> {
        let expression = self.argument()?;
        evaluate(self.call, expression)
    }

    /// Evaluates the next argument, for a directive that takes only integers.
    fn integer(&mut self, directive: char) -> Fallible<BigInt> {
        let expression = self.argument()?;
        let value = evaluate(self.call, expression)?;
        as_integer(&value).ok_or_else(|| {
            self.call.error("format_argument_type", &[&directive.to_string()], Some(expression))
        })
    }

    fn in_radix(&mut self, directive: char, radix: Option<usize>) -> Fallible<String> {
        let value = self.integer(directive)?;
        match radix {
            Some(radix @ 2..=36) => Ok(value.to_str_radix(radix as u32)),
            _ => Err(self.fault("~r needs a radix from 2 to 36")),
        }
    }
}
