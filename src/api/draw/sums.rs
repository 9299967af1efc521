//! What a sentence's parses say together, as a table or in JSON.

use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use crate::api::PhraseProbability;
use crate::render::escape::json_string;
use crate::render::weight;

/// The table for people leaves out phrases that are less likely than this.
const MIN_SHOWN_PROBABILITY: f64 = 0.001;

/// Sums over all the parses of a sentence, for the end of its [`Section`](super::Section).
#[derive(Clone, Debug)]
pub struct Sums {
    log_probability: f64,
    posteriors: Option<Vec<PhraseProbability>>,
}

impl Sums {
    /// The sentence's [`log_probability`](crate::Parses::log_probability) alone.
    pub fn new(log_probability: f64) -> Sums {
        Sums { log_probability, posteriors: None }
    }

    /// Adds the [`posteriors`](crate::Parses::posteriors) of its phrases.
    pub fn with_posteriors(self, posteriors: Vec<PhraseProbability>) -> Sums {
        Sums { posteriors: Some(posteriors), ..self }
    }

    /// A line for the sentence, and one for each likely phrase.
    pub(super) fn table(&self) -> String {
        let phrases = self.posteriors.iter().flatten();
        let shown = phrases.filter(|phrase| phrase.probability >= MIN_SHOWN_PROBABILITY);
        let label_width = shown.clone().map(|phrase| phrase.label.width()).max().unwrap_or(0);

        let mut table = format!("probability {}\n", weight::write(self.log_probability));
        for PhraseProbability { label, span, text, probability } in shown {
            let span = format!("{}-{}", span.start, span.end);
            let padding = " ".repeat(label_width - label.width());
            table += &format!("{probability:.4} {span:>7}  {label}{padding}  {text}\n");
        }
        table
    }

    /// Further members of a sentence's object, each after a comma.
    pub(super) fn json_members(&self) -> String {
        let mut members = format!(r#", "log_probability": {}"#, weight::json(self.log_probability));
        if let Some(posteriors) = &self.posteriors {
            let spans: Vec<String> = posteriors.iter().map(json_object).collect();
            members += &format!(r#", "spans": [{}]"#, spans.join(", "));
        }
        members
    }
}

fn json_object(phrase: &PhraseProbability) -> String {
    format!(
        r#"{{"label": {}, "from": {}, "to": {}, "text": {}, "posterior": {}}}"#,
        json_string(&phrase.label),
        phrase.span.start,
        phrase.span.end,
        json_string(&phrase.text),
        Value::from(phrase.probability),
    )
}
