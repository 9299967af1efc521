//! `format/2`, with SWI-Prolog's directives and column stops.

use std::str::Chars;

use num_traits::Signed;

use super::Builtins;
use super::output::advance;
use super::text::character;
use crate::logic::arithmetic::exact;
use crate::logic::solver::{Fallible, Solver};
use crate::logic::{Stop, Writer};
use crate::term::{Number, Term};

pub const BUILTINS: Builtins = &[("format", 2, format)];

/// Floats are written with at most this many decimals.
const MAX_DECIMALS: usize = 1100;

struct Formatter<'a, 'b> {
    solver: &'a mut Solver<'b>,
    arguments: std::vec::IntoIter<Term>,
    /// One writer for the whole text, so that a variable keeps its name.
    writer: Option<Writer>,
    out: String,
    /// The column at which `out` starts.
    start: usize,
    /// The column of the last stop on this line.
    stop: usize,
    /// The places in `out`, since that stop, that may be padded, and with what.
    fills: Vec<(usize, char)>,
}

fn format(solver: &mut Solver<'_>, args: &[Term]) -> Fallible<bool> {
    let template = solver.text(args[0])?;
    let (items, end) = solver.heap().items(args[1]);
    let arguments = if end == Term::NIL { items } else { vec![args[1]] }.into_iter();
    let (start, out, fills) = (solver.column(), String::new(), Vec::new());
    let mut formatter = Formatter { solver, arguments, writer: None, out, start, stop: 0, fills };
    let result = formatter.run(template.chars());
    let out = formatter.out;
    solver.put(&out).and(result).and(Ok(true))
}

impl Formatter<'_, '_> {
    fn fault(&mut self, message: &str) -> Box<Stop> {
        self.solver.error("format", &[message], None)
    }

    fn argument(&mut self) -> Fallible<Term> {
        let argument = self.arguments.next().ok_or_else(|| self.fault("not enough arguments"))?;
        Ok(self.solver.heap().dereference(argument))
    }

    fn run(&mut self, mut template: Chars<'_>) -> Fallible<()> {
        while let Some(letter) = template.next() {
            if letter != '~' {
                self.push(letter.encode_utf8(&mut [0; 4]))?;
                continue;
            }
            let count = self.count(&mut template)?;
            let directive =
                template.next().ok_or_else(|| self.fault("truncated format specification"))?;
            if directive != 't' {
                self.solver.reserve(count.unwrap_or(0).saturating_mul(size_of::<char>()))?;
            }
            let text = self.directive(directive, count)?;
            self.push(&text)?;
        }
        if self.arguments.len() > 0 { Err(self.fault("too many arguments")) } else { Ok(()) }
    }

    fn push(&mut self, text: &str) -> Fallible<()> {
        if text.contains('\n') {
            self.stop = 0;
            self.fills.clear();
        }
        self.out.push_str(text);
        if text.len() > size_of::<char>() { self.solver.reserve(self.out.len()) } else { Ok(()) }
    }

    /// The number between the tilde and the directive.
    fn count(&mut self, template: &mut Chars<'_>) -> Fallible<Option<usize>> {
        let text = template.as_str();
        if let Some(rest) = text.strip_prefix('*') {
            *template = rest.chars();
            return self.argument().and_then(|count| self.solver.natural(count)).map(Some);
        }
        if text.starts_with('`') {
            return Ok(template.nth(1).map(|letter| letter as usize));
        }
        let rest = text.trim_start_matches(|letter: char| letter.is_ascii_digit());
        *template = rest.chars();
        Ok(text[..text.len() - rest.len()].parse().ok())
    }

    fn directive(&mut self, directive: char, count: Option<usize>) -> Fallible<String> {
        let column = || advance(self.start, &self.out);
        Ok(match directive {
            '~' => "~".into(),
            'n' => "\n".repeat(count.unwrap_or(1)),
            'N' => "\n".repeat(usize::from(column() > 0)),
            't' => {
                let fill = count.and_then(|code| char::from_u32(code.try_into().ok()?));
                self.fills.push((self.out.len(), fill.unwrap_or(' ')));
                String::new()
            }
            '|' => self.pad(column(), count.unwrap_or_else(column)),
            '+' => self.pad(column(), self.stop + count.unwrap_or(8)),
            'i' => self.argument().map(|_| String::new())?,
            'w' | 'p' | 'q' | 'k' => {
                let term = self.argument()?;
                let writer = self.writer.take().unwrap_or_else(|| self.solver.writer());
                let writer = self.writer.insert(writer.quoted(directive != 'w'));
                writer.ignore_operators = directive == 'k';
                self.solver.term_text(term, writer)?
            }
            'a' => self.argument().and_then(|text| self.solver.atomic_text(text))?.into(),
            's' => self.argument().and_then(|text| self.solver.text(text))?.into(),
            'c' => {
                let code = self.argument()?;
                let letter =
                    character(code).ok_or_else(|| self.solver.type_error("integer", code))?;
                letter.to_string().repeat(count.unwrap_or(1))
            }
            'd' | 'D' | 'r' | 'R' => self.integer(directive, count)?,
            'e' | 'f' | 'g' => {
                let number = self.argument().and_then(|term| self.solver.evaluate(term))?;
                float(&number, directive, count.unwrap_or(6).min(MAX_DECIMALS))
            }
            _ => {
                let words = ["format_character", &directive.to_string()];
                return Err(self.solver.error("existence_error", &words, None));
            }
        })
    }

    /// Moves from `column` to a stop, and gives the padding that goes at the end.
    fn pad(&mut self, column: usize, stop: usize) -> String {
        let (missing, fills) = (stop.saturating_sub(column), std::mem::take(&mut self.fills));
        self.stop = stop.max(column);
        for (index, &(at, fill)) in fills.iter().rev().enumerate() {
            let width = missing / fills.len() + usize::from(index < missing % fills.len());
            self.out.insert_str(at, &fill.to_string().repeat(width));
        }
        " ".repeat(if fills.is_empty() { missing } else { 0 })
    }

    fn integer(&mut self, directive: char, count: Option<usize>) -> Fallible<String> {
        let term = self.argument()?;
        let Some(value) = exact(&self.solver.evaluate(term)?) else {
            return Err(self.solver.error(
                "format_argument_type",
                &[&directive.to_string()],
                Some(term),
            ));
        };
        match (directive, count) {
            ('r', Some(radix @ 2..=36)) => return Ok(value.to_str_radix(radix as u32)),
            ('R', Some(radix @ 2..=36)) => {
                return Ok(value.to_str_radix(radix as u32).to_uppercase());
            }
            ('r' | 'R', _) => return Err(self.fault("~r needs a radix from 2 to 36")),
            _ => {}
        }
        let (decimals, digits) = (count.unwrap_or(0), value.magnitude().to_string());
        let digits = "0".repeat((decimals + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        let mut text = String::from(if value.is_negative() { "-" } else { "" });
        for (index, digit) in whole.chars().enumerate() {
            let starts_group = index > 0 && (whole.len() - index) % 3 == 0;
            text.extend(
                (directive == 'D' && starts_group).then_some(',').into_iter().chain([digit]),
            );
        }
        Ok(if decimals > 0 { format!("{text}.{fraction}") } else { text })
    }
}

/// A number as C's `%e`, `%f` or `%g` writes it.
fn float(number: &Number, directive: char, decimals: usize) -> String {
    let value = number.to_f64();
    let scientific = |decimals: usize| {
        let text = format!("{value:.decimals$e}");
        let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        (digits.to_owned(), exponent.parse::<i32>().unwrap_or(0))
    };
    let trimmed = |digits: String| match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => digits,
    };
    match (directive, exact(number)) {
        ('f', Some(whole)) if decimals > 0 => format!("{whole}.{}", "0".repeat(decimals)),
        ('f', Some(whole)) => whole.to_string(),
        _ if !value.is_finite() => value.to_string().to_lowercase(),
        ('f', None) => format!("{value:.decimals$}"),
        ('e', _) => {
            let (digits, exponent) = scientific(decimals);
            format!("{digits}e{exponent:+03}")
        }
        _ => match scientific(decimals.max(1) - 1) {
            (digits, exponent) if exponent < -4 || exponent >= decimals.max(1) as i32 => {
                format!("{}e{exponent:+03}", trimmed(digits))
            }
            (_, exponent) => {
                trimmed(format!("{value:.*}", (decimals.max(1) as i32 - 1 - exponent) as usize))
            }
        },
    }
}
