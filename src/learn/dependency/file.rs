//! A dependency model as text: named sections, each a line `name count` and then `count` lines.
//!
//! Weights are stored in rows, as a scale and then one signed byte each in Base64.

use std::fmt::Write;
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

use super::labeller::Labeller;
use super::linear::{Linear, MAX_CLASSES, quantise};
use super::links::LinkScorer;
use super::network::{Network, Vector};
use super::tagger::Tagger;
use super::{DependencyModel, Units};
use crate::learn::model_file;
use crate::learn::model_file::{Kind, ModelText};
use crate::text::Diagnostic;

const KIND: Kind = Kind { name: "dependency", version: 1 };

/// No training gives a larger scale, and no sum of weights below it overflows.
const MAX_SCALE: f32 = 1e3;

fn write_section<T>(
    out: &mut String,
    name: &str,
    rows: impl ExactSizeIterator<Item = T>,
    write: impl Fn(&mut String, T),
) {
    let _ = writeln!(out, "{name} {}", rows.len());
    for row in rows {
        write(out, row);
        out.push('\n');
    }
}

fn write_row<const N: usize>(out: &mut String, (scale, multiples): (f32, [i8; N])) {
    let _ = write!(out, "{scale:e} {}", STANDARD_NO_PAD.encode(multiples.map(i8::cast_unsigned)));
}

fn read_row<const N: usize>(line: &str) -> Option<(f32, [i8; N])> {
    let (scale, digits) = line.split_once(' ')?;
    let scale = scale.parse().ok().filter(|scale| (0.0..MAX_SCALE).contains(scale))?;
    let mut bytes = [0; N];
    STANDARD_NO_PAD.decode_slice(digits, &mut bytes).ok().filter(|&len| len == N)?;
    Some((scale, bytes.map(u8::cast_signed)))
}

fn read_vector(line: &str) -> Option<Vector> {
    read_row(line).map(|(scale, multiples)| multiples.map(|each| scale * f32::from(each)))
}

struct Sections<'a, Lines> {
    text: &'a ModelText,
    lines: Lines,
    /// The number of the last line that was read.
    number: usize,
}

impl<'a, Lines: Iterator<Item = (usize, &'a str)>> Sections<'a, Lines> {
    fn line<T>(
        &mut self,
        expected: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<T, Diagnostic> {
        self.number += 1;
        let value = self.lines.next().and_then(|(_, line)| read(line));
        value.ok_or_else(|| self.text.damaged(self.number, expected))
    }

    /// Reads a section, each row by `read`, and has `build` check them as a whole.
    fn section<Row, T>(
        &mut self,
        name: &str,
        read: impl Fn(&str) -> Option<Row>,
        build: impl FnOnce(Vec<Row>) -> Option<T>,
    ) -> Result<T, Diagnostic> {
        let count = |line: &str| line.strip_prefix(name)?.trim().parse::<usize>().ok();
        let count = self.line(&format!("the section `{name}`"), count)?;
        let (opening, expected) = (self.number, format!("a row of `{name}`"));
        let rows = (0..count).map(|_| self.line(&expected, &read)).collect::<Result<_, _>>()?;
        build(rows).ok_or_else(|| self.text.damaged(opening, "another number of rows"))
    }

    fn linear(&mut self, name: &str) -> Result<Linear, Diagnostic> {
        self.section(name, read_row, Linear::of_rows)
    }

    fn classes<T>(
        &mut self,
        name: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Result<Vec<T>, Diagnostic> {
        self.section(name, read, |rows| (rows.len() <= MAX_CLASSES).then_some(rows))
    }
}

impl DependencyModel {
    pub fn save(&self, path: &Path) -> Result<(), Diagnostic> {
        let out = &mut String::new();
        let linear = |out: &mut String, name, model: &Linear| {
            write_section(out, name, model.rows(), write_row);
        };
        match &self.units {
            Units::Bunsetsu { chunker } => {
                out.push_str("bunsetsu\n");
                linear(out, "chunker", chunker);
            }
            Units::Words { tagger, labeller } => {
                let _ = writeln!(out, "words\nroot {}", labeller.root);
                write_section(out, "tags", tagger.pairs.iter(), |out, pair| {
                    *out += &pair.join("\t")
                });
                write_section(out, "labels", labeller.labels.iter(), |out, label| *out += label);
                linear(out, "tagger", &tagger.model);
                linear(out, "labeller", &labeller.model);
            }
        }
        let LinkScorer { linear: links, network } = &self.links;
        linear(out, "links", links);
        write_section(out, "features", network.features().iter(), |out, feature| {
            let _ = write!(out, "{feature:016x}");
        });
        write_section(out, "vectors", network.vectors().iter().map(quantise), write_row);
        model_file::write(path, KIND, out)
    }

    pub fn load(path: &Path) -> Result<DependencyModel, Diagnostic> {
        let text = model_file::read(path, KIND)?;
        let mut file = Sections { text: &text, lines: text.lines(), number: 1 };
        let has_words = |line: &str| ["bunsetsu", "words"].iter().position(|&units| units == line);
        let units = if file.line("`words` or `bunsetsu`", has_words)? == 0 {
            Units::Bunsetsu { chunker: file.linear("chunker")? }
        } else {
            let root =
                file.line("the root's label", |line| Some(line.strip_prefix("root ")?.into()))?;
            let pair = |line: &str| line.split_once('\t').map(|(a, b)| [a.into(), b.into()]);
            let pairs = file.classes("tags", pair)?;
            let labels = file.classes("labels", |line| Some(line.into()))?;
            Units::Words {
                tagger: Tagger { pairs, model: file.linear("tagger")? },
                labeller: Labeller { root, labels, model: file.linear("labeller")? },
            }
        };
        let linear = file.linear("links")?;
        let features = file.section("features", |line| u64::from_str_radix(line, 16).ok(), Some)?;
        let network = file.section("vectors", read_vector, |rows| Network::new(&features, rows))?;
        Ok(DependencyModel { links: LinkScorer { linear, network }, units })
    }
}
