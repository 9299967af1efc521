//! The notation of a suite. It has one case a line, and directives before the first case.
//!
//! ```text
//! :- start(s).
//! owls hoot                       has some parse
//! 2 : I saw a girl with a hat     has exactly two
//! * owls hoots                    has none
//! owls hoot ==> s{num: pl}        has a parse of this category
//! ```

use std::sync::Arc;

use crate::corpus::{InputFormat, Sentence, SentenceReader};
use crate::forest::Count;
use crate::semantics::mrs::Mrs;
use crate::text::{Diagnostic, Lines, Place, Source};

/// Stands between a sentence and an expected value, as a tab may.
const ARROW: &str = " ==> ";
/// The characters that begin a remark.
const REMARK_SIGNS: [char; 2] = ['#', '%'];
/// The formats in which a sentence takes one line, with their names in `:- input(...)`.
const INPUT_FORMATS: [(&str, InputFormat); 6] = [
    ("text", InputFormat::Text),
    ("words", InputFormat::Words),
    ("chars", InputFormat::Chars),
    ("codes", InputFormat::Codes),
    ("tagged", InputFormat::Tagged),
    ("terms", InputFormat::Terms),
];
const FORMATS_HINT: &str = "try text, words, chars, codes, tagged or terms";

/// The cases of one file, and what its directives say.
#[derive(Clone, Debug)]
pub struct Suite {
    /// The name of its file, for messages.
    pub name: Arc<str>,
    pub cases: Vec<Case>,
    /// How the sentences are written. It is always one of `INPUT_FORMATS`.
    format: InputFormat,
    /// The category to parse the sentences as, in place of the grammar's own start.
    pub start: Option<String>,
    /// Whether its counts are of readings rather than of parses.
    pub expand: bool,
}

/// A sentence, and what is expected of it.
#[derive(Clone, Debug)]
pub struct Case {
    /// The number of its line, from 1.
    pub line: usize,
    pub text: String,
    /// The number of parses. `None` stands for any number but 0.
    pub count: Option<Count>,
    /// Whether the line has a star, which says that the rules reject the sentence.
    pub is_starred: bool,
    /// Categories and meanings, each of which some parse must have.
    pub values: Vec<String>,
    /// MRSs, each of which a parse of its own must have. Only a profile gives these.
    pub meanings: Vec<Mrs>,
}

/// What is wrong with a line.
#[derive(Debug)]
struct LineError {
    message: &'static str,
    hint: &'static str,
}

impl Suite {
    /// A suite without directives.
    pub(super) fn of_cases(name: &str, cases: Vec<Case>, format: InputFormat) -> Suite {
        Suite { name: name.into(), cases, format, start: None, expand: false }
    }

    /// Reads a suite, or reports every line that makes no sense.
    pub fn read(source: &Source) -> Result<Suite, Vec<Diagnostic>> {
        let mut suite = Suite::of_cases(&source.name, Vec::new(), InputFormat::Words);
        let mut errors = Vec::new();
        for (number, line) in (1..).zip(source.text.lines()) {
            if let Err(LineError { message, hint }) = suite.read_line(number, line.trim()) {
                let place = Place::line(&source.name, number, line);
                errors.push(Diagnostic::error(message).label(place, "here").hint(hint));
            }
        }

        if errors.is_empty() && suite.cases.is_empty() {
            let error = Diagnostic::error(format!("{} has no sentences", suite.name));
            errors.push(error.hint("write one a line: `2 : sentence`, `* sentence` or `sentence`"));
        }
        if errors.is_empty() { Ok(suite) } else { Err(errors) }
    }

    fn read_line(&mut self, number: usize, line: &str) -> Result<(), LineError> {
        if let Some(directive) = line.strip_prefix(":-") {
            self.read_directive(directive.trim())?;
        } else if !line.is_empty() && !line.starts_with(REMARK_SIGNS) {
            self.cases.push(Case::read(number, line)?);
        }
        Ok(())
    }

    fn read_directive(&mut self, text: &str) -> Result<(), LineError> {
        if !self.cases.is_empty() {
            return Err(LineError {
                message: "a directive after the first sentence",
                hint: "directives hold for the whole suite, so move it to the top",
            });
        }

        let goal = text.strip_suffix('.').unwrap_or(text).trim_end();
        if let Some(name) = argument_of("input", goal) {
            let Some(&(_, format)) = INPUT_FORMATS.iter().find(|(known, _)| *known == name) else {
                let message = "a suite cannot be written in this format";
                return Err(LineError { message, hint: FORMATS_HINT });
            };
            self.format = format;
        } else if let Some(category) = argument_of("start", goal) {
            self.start = Some(category.into());
        } else if goal == "expand" {
            self.expand = true;
        } else {
            return Err(LineError {
                message: "unknown directive",
                hint: "a suite may have `:- input(chars).`, `:- start(np).` and `:- expand.`",
            });
        }
        Ok(())
    }

    pub fn format(&self) -> InputFormat {
        self.format
    }

    /// Overrides `:- input(...)`. It fails for the formats whose sentences take several lines.
    pub fn set_format(&mut self, format: InputFormat) -> Result<(), Diagnostic> {
        if !INPUT_FORMATS.iter().any(|&(_, known)| known == format) {
            let message = "a suite has one sentence a line, which this input format has not";
            return Err(Diagnostic::error(message).hint(FORMATS_HINT));
        }
        self.format = format;
        Ok(())
    }

    /// The sentence of one of its cases, read in the suite's format.
    pub fn sentence(&self, case: &Case) -> Result<Sentence, Diagnostic> {
        let mut sentence = Sentence::of_line(&case.text, self.format);
        if self.format.has_tokens() {
            let lines = Lines::of_text(&self.name, &case.text);
            if let Some(read) = SentenceReader::new(lines, self.format).next() {
                sentence = read.map_err(|error| self.on_line_of(case, error))?;
            }
        }
        sentence.file = self.name.clone();
        sentence.line = case.line;
        Ok(sentence)
    }

    /// Renumbers the places of an error in a case's text, which was read as line 1.
    fn on_line_of(&self, case: &Case, mut error: Diagnostic) -> Diagnostic {
        for label in &mut error.labels {
            label.place.source = Place::line(&self.name, case.line, &case.text).source;
        }
        error
    }
}

/// The text between the brackets, if `goal` is `name(...)`.
fn argument_of<'a>(name: &str, goal: &'a str) -> Option<&'a str> {
    let argument = goal.strip_prefix(name)?.strip_prefix('(')?.strip_suffix(')')?;
    Some(argument.trim())
}

impl Case {
    fn read(line: usize, text: &str) -> Result<Case, LineError> {
        let is_starred = text.starts_with('*');
        let (count, rest) = split_count(text);
        let mut fields =
            rest.trim_start().split('\t').flat_map(|field| field.split(ARROW)).map(str::trim);
        let text = fields.next().unwrap_or_default().to_owned();
        let values = fields
            .filter(|field| !field.is_empty())
            .take_while(|field| !field.starts_with(REMARK_SIGNS))
            .map(String::from)
            .collect();

        let case = Case { line, text, count, is_starred, values, meanings: Vec::new() };
        if case.must_fail() && !case.values.is_empty() {
            return Err(LineError {
                message: "a sentence without a parse cannot have a category or a meaning",
                hint: "a tab or ==> ends the sentence; begin a remark after it with #",
            });
        }
        Ok(case)
    }

    /// Whether the sentence is expected to have no parse.
    pub fn must_fail(&self) -> bool {
        self.count.as_ref().is_some_and(Count::is_zero)
    }

    /// Whether the sentence may have this number of parses.
    pub fn allows(&self, count: &Count) -> bool {
        match &self.count {
            Some(expected) => expected == count,
            None => !count.is_zero(),
        }
    }
}

/// Splits a line into the count that it begins with, if any, and the rest.
fn split_count(line: &str) -> (Option<Count>, &str) {
    if let Some(rest) = line.strip_prefix('*') {
        return (Some(Count::Finite(0u8.into())), rest);
    }
    let Some((number, rest)) = line.split_once(':') else { return (None, line) };

    // `10:30 is late` begins with a time, and not with a count.
    let is_digit = |character: char| character.is_ascii_digit();
    let is_time = number.ends_with(is_digit) && rest.starts_with(is_digit);
    match read_count(number.trim_end()) {
        Some(count) if !is_time => (Some(count), rest),
        _ => (None, line),
    }
}

/// Reads a count as it is displayed: as digits, or as `infinite`.
pub fn read_count(text: &str) -> Option<Count> {
    if text == "infinite" {
        Some(Count::Infinite)
    } else if text.bytes().all(|byte| byte.is_ascii_digit()) {
        text.parse().ok().map(Count::Finite)
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::{Case, Suite};
    use crate::text::Source;

    #[test]
    fn reads_every_kind_of_line() {
        for (line, count, text, values) in [
            ("3 : a b", Some("3"), "a b", ""),
            ("3:\ta : b", Some("3"), "a : b", ""),
            ("infinite : a", Some("infinite"), "a", ""),
            ("100000000000000000000000:a", Some("100000000000000000000000"), "a", ""),
            ("1 :", Some("1"), "", ""),
            ("*a b", Some("0"), "a b", ""),
            ("* a\t# why", Some("0"), "a", ""),
            ("1 : * #", Some("1"), "* #", ""),
            ("10:30 is late", None, "10:30 is late", ""),
            (": a", None, ": a", ""),
            ("a b\t\tp(x) ==> s{f: g}", None, "a b", "p(x);s{f: g}"),
        ] {
            let case = Case::read(1, line).unwrap();
            assert_eq!(case.count.map(|count| count.to_string()).as_deref(), count, "{line}");
            assert_eq!((case.text.as_str(), case.values.join(";").as_str()), (text, values));
        }
    }

    #[test]
    fn reports_every_bad_line() {
        let text = ":- input(knp).\n:- strat(np).\n% note\na\n:- expand.\n* a ==> s\n";
        let errors = Suite::read(&Source::new("t", text)).unwrap_err();
        let lines: Vec<_> =
            errors.iter().map(|error| error.labels[0].place.line_and_column().0).collect();
        assert_eq!(lines, [1, 2, 5, 6]);
    }
}
