//! Writes a sentence's dependency trees in each `--format`, whatever found them.

use std::sync::{Arc, Mutex, PoisonError};

use serde_json::{Value, json};

use crate::options::Format;
use crate::outcome;
use kakari::corpus::formats::{cabocha, conllu};
use kakari::corpus::{DependencyTree, Sentence};
use kakari::dependency::Bracketings;
use kakari::render::arcs;
use kakari::render::arcs::{markup as arcs_markup, svg as arcs_svg};
use kakari::text::Diagnostic;

/// A tree, and what is known of it.
#[derive(Clone, Debug, Default)]
pub struct Analysis {
    pub tree: DependencyTree,
    pub cost: Option<f64>,
    /// A score for each link, the greater the better; or none at all.
    pub link_scores: Vec<f64>,
}

/// Turns trees into text. The output of a run is [`Style::opening`], [`Style::text`] for each
/// sentence, and [`Style::closing`].
#[derive(Clone)]
pub struct Style {
    pub format: Format,
    width: usize,
    /// For `svg`, which sets all sentences in one picture. Clones share it.
    pictures: Arc<Mutex<Vec<(Sentence, DependencyTree)>>>,
}

impl Style {
    pub fn new(format: Format) -> Result<Style, Diagnostic> {
        if matches!(format, Format::Avm | Format::Brackets | Format::Category) {
            return Err(Diagnostic::error("that format cannot show dependencies").hint(
                "use tree, heads, conllu, cabocha, json, svg, html, dot, latex or kato-ehara",
            ));
        }
        Ok(Style { format, width: outcome::width(), pictures: Arc::default() })
    }

    pub fn opening(&self) -> &'static str {
        if self.format == Format::Html { arcs_svg::HTML_OPENING } else { "" }
    }

    pub fn closing(&self) -> String {
        match self.format {
            Format::Html => arcs_svg::HTML_CLOSING.into(),
            Format::Svg => {
                let mut pictures = self.pictures.lock().unwrap_or_else(PoisonError::into_inner);
                // Threads add their sentences as they finish them.
                pictures.sort_by_key(|(sentence, _)| sentence.line);
                arcs_svg::svg(
                    &pictures.iter().map(|(words, tree)| (words, tree)).collect::<Vec<_>>(),
                )
            }
            _ => String::new(),
        }
    }

    /// The text for a sentence and its analyses, of which there may be none. `count` is the number
    /// of all its trees.
    pub fn text(&self, sentence: &Sentence, analyses: &[Analysis], count: Option<&str>) -> String {
        let mut out = String::new();
        match (self.format, analyses) {
            (Format::Json, _) => out = format!("{}\n", json(sentence, analyses, count)),
            (Format::Html, _) => {
                let captioned = analyses.iter().map(|each| (&each.tree, caption(each)));
                out = arcs_svg::html_section(sentence, &captioned.collect::<Vec<_>>());
            }
            // These keep their place in the output, so that it stays in step with the input.
            (Format::Heads | Format::KatoEhara, []) => out.push('\n'),
            (Format::Conllu, []) if !sentence.tokens.is_empty() => {
                conllu::write(&mut out, sentence, None);
            }
            (Format::Cabocha, []) => cabocha::write(&mut out, sentence, None, &[]),
            _ => analyses.iter().for_each(|each| self.write(&mut out, sentence, each)),
        }
        out
    }

    fn write(&self, out: &mut String, sentence: &Sentence, analysis: &Analysis) {
        let tree = &analysis.tree;
        match self.format {
            Format::Heads => {
                let heads: Vec<_> = tree.heads.iter().map(usize::to_string).collect();
                out.extend([&heads.join(" "), "\n"]);
            }
            Format::Conllu => conllu::write(out, sentence, Some(tree)),
            Format::Cabocha => cabocha::write(out, sentence, Some(tree), &analysis.link_scores),
            Format::Svg => {
                let mut pictures = self.pictures.lock().unwrap_or_else(PoisonError::into_inner);
                pictures.push((sentence.clone(), tree.clone()));
            }
            Format::KatoEhara => {
                let words = (0..tree.heads.len()).map(|unit| sentence.unit_text(unit));
                out.extend(Bracketings::new(words, &tree.heads).next().map(|line| line + "\n"));
            }
            Format::Dot => out.push_str(&arcs_markup::dot(sentence, tree)),
            Format::Latex => out.push_str(&arcs_markup::latex(sentence, tree)),
            Format::Tree => {
                out.push_str(&arcs::draw(sentence, tree, self.width));
                out.extend(analysis.cost.map(|_| caption(analysis) + "\n"));
                out.push('\n');
            }
            _ => {}
        }
    }
}

/// To so many digits, which hides the noise that adding floats leaves.
fn rounded(cost: f64, digits: usize) -> f64 {
    format!("{cost:.*e}", digits - 1).parse().unwrap_or(cost) + 0.0
}

fn caption(analysis: &Analysis) -> String {
    analysis.cost.map(|cost| format!("cost {}", rounded(cost, 6))).unwrap_or_default()
}

fn json(sentence: &Sentence, analyses: &[Analysis], count: Option<&str>) -> Value {
    let parse = |analysis: &Analysis| {
        let tree = &analysis.tree;
        let mut parse = json!({ "heads": tree.heads });
        if !tree.labels.is_empty() {
            parse["labels"] = (0..tree.heads.len()).map(|index| tree.label(index)).collect();
        }
        if let Some(cost) = analysis.cost {
            parse["cost"] = rounded(cost, 12).into();
        }
        parse
    };
    let words: Vec<_> = (0..sentence.unit_count()).map(|index| sentence.unit_text(index)).collect();
    let mut object = json!({ "sentence": sentence.text, "words": words });
    if let Some(count) = count {
        object["count"] = count.into();
    }
    object["parses"] = analyses.iter().map(parse).collect();
    object
}
