//! Test suites: sentences with what is expected of them, one a line.

mod coverage;
mod judge;
mod saved;
mod value;

use std::sync::Arc;

pub use coverage::Coverage;
pub use judge::{Problem, Verdict, Wanted, judge};
pub use saved::{Change, Record, Run};

use crate::corpus::{InputFormat, Sentence, SentenceReader};
use crate::forest::Count;
use crate::text::{Diagnostic, Lines, Place, Source};

/// Between a sentence and an expected value, as a tab is.
const ARROW: &str = " ==> ";
const INPUT_FORMATS: [(&str, InputFormat); 6] = [
    ("text", InputFormat::Text),
    ("words", InputFormat::Words),
    ("chars", InputFormat::Chars),
    ("codes", InputFormat::Codes),
    ("tagged", InputFormat::Tagged),
    ("terms", InputFormat::Terms),
];

#[derive(Debug, Default)]
pub struct Suite {
    pub name: Arc<str>,
    pub cases: Vec<Case>,
    pub input: Option<InputFormat>,
    pub start: Option<String>,
    pub expand: bool,
}

#[derive(Debug, PartialEq)]
pub struct Case {
    pub line: usize,
    pub text: String,
    /// `None` stands for any count but 0.
    pub count: Option<Count>,
    /// Categories and meanings, each of which some parse must have.
    pub values: Vec<String>,
}

/// What is wrong with a line, and a hint.
type Fault = (&'static str, &'static str);

impl Suite {
    /// Reports every line that makes no sense.
    pub fn read(source: &Source) -> Result<Suite, Vec<Diagnostic>> {
        let mut suite = Suite { name: source.name.as_str().into(), ..Suite::default() };
        let mut errors = Vec::new();
        for (number, line) in (1..).zip(source.text.lines()) {
            let result = match line.trim() {
                line if line.is_empty() || line.starts_with(['#', '%']) => Ok(()),
                line if line.starts_with(":-") => suite.directive(line[2..].trim()),
                line => Case::read(number, line).map(|case| suite.cases.push(case)),
            };
            errors.extend(result.err().map(|(message, hint)| {
                let place = Place::line(&source.name, number, line);
                Diagnostic::error(message).label(place, "here").hint(hint)
            }));
        }
        if errors.is_empty() && suite.cases.is_empty() {
            let error = Diagnostic::error(format!("{} has no sentences", suite.name));
            errors.push(error.hint("write one a line: `2 : sentence`, `* sentence` or `sentence`"));
        }
        if errors.is_empty() { Ok(suite) } else { Err(errors) }
    }

    fn directive(&mut self, text: &str) -> Result<(), Fault> {
        if !self.cases.is_empty() {
            return Err((
                "a directive after the first sentence",
                "directives hold for the whole suite, so move it to the top",
            ));
        }
        let goal = text.strip_suffix('.').unwrap_or(text).trim_end();
        let argument = |name: &str| {
            goal.strip_prefix(name)?.strip_prefix('(')?.strip_suffix(')').map(str::trim)
        };
        if let Some(name) = argument("input") {
            let format = INPUT_FORMATS.iter().find(|each| each.0 == name).ok_or((
                "a suite cannot be written in this format",
                "try text, words, chars, codes, tagged or terms",
            ))?;
            self.input = Some(format.1);
        } else if let Some(category) = argument("start") {
            self.start = Some(category.into());
        } else if goal == "expand" {
            self.expand = true;
        } else {
            return Err((
                "unknown directive",
                "a suite may have `:- input(chars).`, `:- start(np).` and `:- expand.`",
            ));
        }
        Ok(())
    }

    pub fn format(&self) -> InputFormat {
        self.input.unwrap_or(InputFormat::Words)
    }

    /// Fails for the formats whose sentences take several lines.
    pub fn set_format(&mut self, format: InputFormat) -> Result<(), Diagnostic> {
        self.input = Some(format);
        if INPUT_FORMATS.iter().any(|each| each.1 == format) {
            return Ok(());
        }
        Err(Diagnostic::error("a suite has one sentence a line, which this input format has not")
            .hint("try text, words, chars, codes, tagged or terms"))
    }

    pub fn sentence(&self, case: &Case) -> Result<Sentence, Diagnostic> {
        let mut sentence = Sentence::of_line(&case.text, self.format());
        if self.format().has_tokens() {
            let lines = Lines::of_text(&self.name, &case.text);
            let read = SentenceReader::new(lines, self.format()).next().transpose();
            sentence = read.map_err(|error| self.on_its_line(case, error))?.unwrap_or(sentence);
        }
        (sentence.file, sentence.line) = (self.name.clone(), case.line);
        Ok(sentence)
    }

    /// Renumbers the places of an error in a case's text, which was read as line 1.
    fn on_its_line(&self, case: &Case, mut error: Diagnostic) -> Diagnostic {
        for label in &mut error.labels {
            label.place.source = Place::line(&self.name, case.line, &case.text).source;
        }
        error
    }
}

impl Case {
    fn read(line: usize, text: &str) -> Result<Case, Fault> {
        let (count, rest) = match text.strip_prefix('*') {
            Some(rest) => (Some(Count::Finite(0u8.into())), rest),
            None => counted(text).map_or((None, text), |(count, rest)| (Some(count), rest)),
        };
        let mut fields =
            rest.trim_start().split('\t').flat_map(|field| field.split(ARROW)).map(str::trim);
        let text = fields.next().unwrap_or_default().to_owned();
        let values: Vec<String> = fields
            .filter(|field| !field.is_empty())
            .take_while(|field| !field.starts_with(['#', '%']))
            .map(String::from)
            .collect();
        if !values.is_empty() && count.as_ref().is_some_and(Count::is_zero) {
            return Err((
                "a sentence without a parse cannot have a category or a meaning",
                "a tab or ==> ends the sentence; begin a remark after it with #",
            ));
        }
        Ok(Case { line, text, count, values })
    }
}

/// The count that a line begins with, and the rest. `10:30 is late` has none.
fn counted(text: &str) -> Option<(Count, &str)> {
    let (number, rest) = text.split_once(':')?;
    let is_time = number.ends_with(|each: char| each.is_ascii_digit())
        && rest.starts_with(|each: char| each.is_ascii_digit());
    match number.trim_end() {
        "infinite" => Some((Count::Infinite, rest)),
        digits if !is_time && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            Some((Count::Finite(digits.parse().ok()?), rest))
        }
        _ => None,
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
