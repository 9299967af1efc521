//! `--probability` and `--posteriors`: what a sentence's parses say together.

use std::fmt::Write;

use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use super::Request;
use super::answer::weight;
use crate::options::Format;
use kakari::chart::Parser;
use kakari::render::tree::data::json_string;
use kakari::text::Diagnostic;

/// The table for people leaves out phrases that are less likely than this.
const MIN_SHOWN: f64 = 0.001;

pub fn check(request: &Request) -> Result<(), Diagnostic> {
    let has_place = request.format.is_for_terminal() || request.format == Format::Json;
    if (request.probability || request.posteriors) && !has_place {
        return Err(Diagnostic::error("this format has no place for probabilities")
            .hint("use --format tree or --format json"));
    }
    Ok(())
}

/// For the sentence that was parsed last: lines for people, or further members of a JSON object.
pub fn write(parser: &Parser, request: &Request) -> Result<String, Diagnostic> {
    let mut out = String::new();
    if !(request.probability || request.posteriors) {
        return Ok(out);
    }
    let log_probability = parser.log_probability()?;
    let posteriors = if request.posteriors { parser.posteriors()? } else { Vec::new() };
    if request.format == Format::Json {
        let _ = write!(out, r#", "log_probability": {}"#, Value::from(log_probability + 0.0));
        let spans = posteriors.iter().map(|span| {
            let (label, text) = (json_string(span.label), json_string(&span.text));
            let (from, to, posterior) = (span.from, span.to, Value::from(span.expected));
            format!(
                r#"{{"label": {label}, "from": {from}, "to": {to}, "text": {text}, "posterior": {posterior}}}"#
            )
        });
        if request.posteriors {
            let _ = write!(out, r#", "spans": [{}]"#, spans.collect::<Vec<_>>().join(", "));
        }
        return Ok(out);
    }
    let _ = writeln!(out, "probability {}", weight(log_probability));
    let shown = || posteriors.iter().filter(|span| span.expected >= MIN_SHOWN);
    let width = shown().map(|span| span.label.width()).max().unwrap_or(0);
    for span in shown() {
        let (place, padding) = (format!("{}-{}", span.from, span.to), width - span.label.width());
        let (expected, label, text) = (span.expected, span.label, &span.text);
        let _ = writeln!(out, "{expected:.4} {place:>7}  {label}{:padding$}  {text}", "");
    }
    Ok(out)
}
