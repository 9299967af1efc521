//! What all model files share: a first line that names the kind and the format's version, and an
//! end line that shows the file to be whole. Both are comments, since some models are grammars.
//!
//! ```text
//! % kakari dependency model, format 1
//! ...
//! % end of model
//! ```

use std::io::{BufReader, Read};
use std::path::Path;

use crate::text::{self, Diagnostic, Encoding, Files, Lines, Place, Remedy, Source};

const OPENING: &str = "% kakari ";
const END: &str = "% end of model";

/// No first line of a model is longer than this.
const MAX_HEADER_BYTES: u64 = 256;

/// A kind of model, and the version of its format that this release reads and writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind {
    pub name: &'static str,
    pub version: u32,
}

/// What the first line of a model says.
struct Header<'a> {
    kind: &'a str,
    version: u32,
}

impl Header<'_> {
    fn of_line(line: &str) -> Option<Header<'_>> {
        let (kind, version) = line.strip_prefix(OPENING)?.split_once(" model, format ")?;
        Some(Header { kind, version: version.trim_end().parse().ok()? })
    }

    fn of_text(text: &str) -> Option<Header<'_>> {
        Header::of_line(text.lines().next()?)
    }
}

/// Whether a text ends inside the first line of a model.
fn is_cut_header(text: &str) -> bool {
    text.starts_with(OPENING) && !text.contains('\n')
}

/// The name of the kind of model in a file. It is `None` if the file is no model or cannot be read,
/// and empty if the file ends inside its first line.
pub fn kind_name(files: &dyn Files, path: &Path) -> Option<String> {
    // A pipe has no size. Reading from it would take its first lines away from whoever loads it.
    let len_byte = files.size(path)?;
    let start = BufReader::new(files.open(path).ok()?.take(MAX_HEADER_BYTES));
    let line = Lines::new("", start, Encoding::default()).next()?.ok()?;

    if let Some(header) = Header::of_line(&line) {
        return Some(header.kind.to_owned());
    }
    let is_whole_file = len_byte == line.len() as u64;
    (is_whole_file && is_cut_header(&line)).then(String::new)
}

/// The name of the kind of model that a text says it is.
pub fn kind_name_in(text: &str) -> Option<&str> {
    Header::of_text(text).map(|header| header.kind)
}

/// The text of a model's file: its `body` between the first line and the end line.
pub fn wrap(kind: Kind, body: &str) -> String {
    let Kind { name, version } = kind;
    let line_end = if body.is_empty() || body.ends_with('\n') { "" } else { "\n" };
    format!("{OPENING}{name} model, format {version}\n{body}{line_end}{END}\n")
}

/// A text without the two lines that mark a model, if it has them.
pub fn body(text: &str) -> String {
    let is_marker = |line: &str| line.trim_end() == END || Header::of_line(line).is_some();
    text.split_inclusive('\n').filter(|line| !is_marker(line)).collect()
}

/// Reads a file, and checks it as [`check`] does.
pub fn load(files: &dyn Files, path: &Path, kind: Kind) -> Result<ModelText, Diagnostic> {
    check(text::read_file(files, path, Encoding::default(), &mut Vec::new())?, kind)
}

/// Refuses a text that is no model, is another kind of model, is in another format, or is cut
/// short.
pub fn check(source: Source, kind: Kind) -> Result<ModelText, Diagnostic> {
    let file = &source.name;
    let wanted = kind.name;
    let untrained =
        |message: String| Diagnostic::error(message).remedy(Remedy::TrainModel(wanted.into()));

    let Some(header) = Header::of_text(&source.text) else {
        return Err(untrained(if is_cut_header(&source.text) {
            format!("the model {file} is truncated")
        } else {
            format!("{file} is not a {wanted} model")
        }));
    };
    if header.kind != wanted {
        return Err(untrained(format!("{file} is a {} model, not a {wanted} model", header.kind)));
    }
    if header.version != kind.version {
        let message = format!(
            "{file} is in format {}, and this kakari reads format {}",
            header.version, kind.version
        );
        let hint = if header.version > kind.version { "update kakari" } else { "train it again" };
        return Err(Diagnostic::error(message).hint(hint));
    }

    let Some(end_byte) = source.text.rfind(&format!("\n{END}")) else {
        let message = format!("the model {file} is truncated: its last line, `{END}`, is missing");
        return Err(Diagnostic::error(message).hint("copy it or train it again"));
    };
    Ok(ModelText { source, end_byte })
}

/// The text of a whole model of the expected kind.
pub struct ModelText {
    source: Source,
    /// Where the last line before the end line stops.
    end_byte: usize,
}

impl ModelText {
    /// The lines between the first line and the end line, each after its number.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.source.text[..self.end_byte].lines()).skip(1)
    }

    /// The error for a line that makes no sense. `expected` says what should be there.
    pub fn damaged(&self, line_number: usize, expected: &str) -> Diagnostic {
        let Source { name, text, .. } = &self.source;
        let line = text.lines().nth(line_number.saturating_sub(1)).unwrap_or_default();
        Diagnostic::error(format!("the model {name} is damaged"))
            .label(Place::line(name, line_number, line), format!("expected {expected}"))
            .hint("train it again")
    }
}

#[cfg(test)]
mod tests {
    use super::{Kind, check, kind_name_in, wrap};
    use crate::text::Source;

    const TOY: Kind = Kind { name: "toy", version: 2 };

    #[test]
    fn a_model_reads_back() {
        let text = wrap(TOY, "a\nb");
        assert_eq!(kind_name_in(&text), Some("toy"));
        let model = check(Source::new("m", text), TOY).unwrap();
        assert_eq!(model.lines().collect::<Vec<_>>(), [(2, "a"), (3, "b")]);
    }

    #[test]
    fn other_files_are_refused_with_the_reason() {
        for (text, reason) in [
            ("", "not a toy model"),
            ("s --> [a].\n", "not a toy model"),
            ("% kakari tags model, format 2\n% end of model\n", "is a tags model"),
            ("% kakari toy model, format 3\n% end of model\n", "update kakari"),
            ("% kakari toy model, format 1\n% end of model\n", "train it again"),
            ("% kakari toy model, format 2\na\n% end of mo", "truncated"),
        ] {
            let error = check(Source::new("m", text), TOY).err().unwrap().to_string();
            assert!(error.contains(reason), "{error}");
        }
    }
}
