//! Writes a dependency model as text, and reads it back.
//!
//! After a line that names the units come the sections, each a line `name count` and then `count`
//! lines. A line of weights is a scale, and then one signed byte for each weight, in Base64.
//!
//! ```text
//! bunsetsu
//! chunker 17
//! 1.5e-3 AAD/AQ…
//! ```

use std::fmt::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use super::bunsetsu::Chunker;
use super::classifier::{Linear, MAX_CLASSES, Network, Quantised};
use super::links::LinkScorer;
use super::model::{DependencyModel, Units};
use super::words::{Labeller, TagPair, Tagger};
use crate::learn::model_file::{self, Kind, ModelText};
use crate::text::Diagnostic;

pub const KIND: Kind = Kind { name: "dependency", version: 1 };

/// No training gives a larger scale, and no sum of weights below it overflows.
const MAX_SCALE: f32 = 1e3;

/// The whole text of a model's file.
pub fn write(model: &DependencyModel) -> String {
    let mut out = String::new();
    match &model.units {
        Units::Bunsetsu { chunker } => {
            out.push_str("bunsetsu\n");
            write_linear(&mut out, "chunker", &chunker.model);
        }
        Units::Words { tagger, labeller } => {
            let _ = writeln!(out, "words\nroot {}", labeller.root_label);
            let pairs = tagger.pairs.iter().map(|pair| format!("{}\t{}", pair.tag, pair.subtag));
            write_section(&mut out, "tags", pairs.collect());
            write_section(&mut out, "labels", labeller.labels.clone());
            write_linear(&mut out, "tagger", &tagger.model);
            write_linear(&mut out, "labeller", &labeller.model);
        }
    }

    let LinkScorer { linear, network } = &model.links;
    write_linear(&mut out, "links", linear);
    let features = network.features().into_iter().map(|feature| format!("{feature:016x}"));
    write_section(&mut out, "features", features.collect());
    let vectors = network.vectors().iter().map(|vector| write_row(&Quantised::new(vector)));
    write_section(&mut out, "vectors", vectors.collect());
    model_file::wrap(KIND, &out)
}

fn write_section(out: &mut String, name: &str, lines: Vec<String>) {
    let _ = writeln!(out, "{name} {}", lines.len());
    for line in lines {
        out.push_str(&line);
        out.push('\n');
    }
}

fn write_linear(out: &mut String, name: &str, model: &Linear) {
    write_section(out, name, model.rows().map(|row| write_row(&row)).collect());
}

fn write_row<const N: usize>(row: &Quantised<N>) -> String {
    format!("{:e} {}", row.scale, STANDARD_NO_PAD.encode(row.multiples.map(i8::cast_unsigned)))
}

/// Reads a model, or says at which line it is damaged.
pub fn read(text: &ModelText) -> Result<DependencyModel, Diagnostic> {
    let mut reader = Reader { text, lines: Box::new(text.lines()), line_number: 1 };
    let links_words = reader.line("`words` or `bunsetsu`", |line| match line {
        "words" => Some(true),
        "bunsetsu" => Some(false),
        _ => None,
    })?;
    let units = if links_words {
        reader.word_units()?
    } else {
        Units::Bunsetsu { chunker: Chunker { model: reader.linear("chunker")? } }
    };

    let linear = reader.linear("links")?;
    let features = reader.section("features", |line| u64::from_str_radix(line, 16).ok(), Some)?;
    let network = reader.section(
        "vectors",
        |line| Some(read_row(line)?.weights()),
        |vectors| Network::new(&features, vectors),
    )?;
    Ok(DependencyModel { links: LinkScorer { linear, network }, units })
}

fn read_row<const N: usize>(line: &str) -> Option<Quantised<N>> {
    let (scale, digits) = line.split_once(' ')?;
    let scale = scale.parse().ok().filter(|scale| (0.0..MAX_SCALE).contains(scale))?;
    let mut bytes = [0; N];
    let len_byte = STANDARD_NO_PAD.decode_slice(digits, &mut bytes).ok()?;
    (len_byte == N).then(|| Quantised { scale, multiples: bytes.map(u8::cast_signed) })
}

/// Goes through the lines of a model in order.
struct Reader<'a> {
    text: &'a ModelText,
    lines: Box<dyn Iterator<Item = (usize, &'a str)> + 'a>,
    /// The number of the last line that was asked for.
    line_number: usize,
}

impl Reader<'_> {
    fn word_units(&mut self) -> Result<Units, Diagnostic> {
        let root_label =
            self.line("the root's label", |line| Some(line.strip_prefix("root ")?.to_owned()))?;
        let pairs = self.classes("tags", |line| {
            let (tag, subtag) = line.split_once('\t')?;
            Some(TagPair { tag: tag.to_owned(), subtag: subtag.to_owned() })
        })?;
        let labels = self.classes("labels", |line| Some(line.to_owned()))?;
        let tagger = Tagger { pairs, model: self.linear("tagger")? };
        let labeller = Labeller { root_label, labels, model: self.linear("labeller")? };
        Ok(Units::Words { tagger, labeller })
    }

    fn linear(&mut self, name: &str) -> Result<Linear, Diagnostic> {
        self.section(name, read_row, Linear::of_rows)
    }

    /// Reads a section that lists the classes of a linear model.
    fn classes<T>(
        &mut self,
        name: &str,
        read: fn(&str) -> Option<T>,
    ) -> Result<Vec<T>, Diagnostic> {
        self.section(name, read, |rows| (rows.len() <= MAX_CLASSES).then_some(rows))
    }

    /// Reads a section, each row by `read`, and has `build` check the rows as a whole.
    fn section<Row, T>(
        &mut self,
        name: &str,
        read: fn(&str) -> Option<Row>,
        build: impl FnOnce(Vec<Row>) -> Option<T>,
    ) -> Result<T, Diagnostic> {
        let count = self.section_header(name)?;
        let header_number = self.line_number;

        let expected = format!("a row of `{name}`");
        let mut rows = Vec::new();
        for _ in 0..count {
            rows.push(self.line(&expected, read)?);
        }
        build(rows).ok_or_else(|| self.text.damaged(header_number, "another number of rows"))
    }

    /// Reads the line that opens a section, and gives the number of its rows.
    fn section_header(&mut self, name: &str) -> Result<usize, Diagnostic> {
        self.line(&format!("the section `{name}`"), |line| {
            line.strip_prefix(name)?.trim().parse().ok()
        })
    }

    fn line<T>(
        &mut self,
        expected: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<T, Diagnostic> {
        self.line_number += 1;
        let value = self.lines.next().and_then(|(_, line)| read(line));
        value.ok_or_else(|| self.text.damaged(self.line_number, expected))
    }
}
