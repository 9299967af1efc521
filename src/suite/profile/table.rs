//! The tables of a profile. The file `relations` names each table's columns, and a table's own file
//! has one row a line, with `@` between the fields. A table may be compressed by gzip.

use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use flate2::read::MultiGzDecoder;
use kakari_dsl::tsdb::{Grammar, Rule};
use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;
use rustc_hash::FxHashMap;

use crate::text::{Diagnostic, Encoding, Files, Place, Source, read_file};

pub const SCHEMA_FILE: &str = "relations";

/// A folder of tables.
pub struct Database<'a> {
    files: &'a dyn Files,
    folder: &'a Path,
    encoding: Encoding,
    warnings: &'a mut Vec<Diagnostic>,
    /// The names of each table's columns.
    schema: FxHashMap<String, Vec<String>>,
}

impl<'a> Database<'a> {
    pub fn open(
        files: &'a dyn Files,
        folder: &'a Path,
        encoding: Encoding,
        warnings: &'a mut Vec<Diagnostic>,
    ) -> Result<Database<'a>, Diagnostic> {
        let source = read_file(files, &folder.join(SCHEMA_FILE), encoding, warnings)?;
        let schema = read_schema(&Arc::new(source))?;
        Ok(Database { files, folder, encoding, warnings, schema })
    }

    /// Reads a table, if it has a file. Of a plain and a compressed file, the newer counts.
    pub fn table(&mut self, name: &str) -> Result<Option<Table>, Diagnostic> {
        let files = self.files;
        let plain = self.folder.join(name);
        let compressed = plain.with_extension("gz");
        let age = |path: &Path| files.size(path).map(|_| files.modified(path));
        let path = if age(&compressed) > age(&plain) { compressed } else { plain };
        if age(&path).is_none() {
            return Ok(None);
        }
        let source = read_file(&TableFiles(files), &path, self.encoding, self.warnings)?;

        let Some(columns) = self.schema.get(name).cloned() else {
            let message = format!("{} is not described in `{SCHEMA_FILE}`", source.name);
            return Err(Diagnostic::error(message));
        };
        Ok(Some(Table { source: Arc::new(source), columns }))
    }
}

fn read_schema(source: &Arc<Source>) -> Result<FxHashMap<String, Vec<String>>, Diagnostic> {
    let tables = Grammar::parse(Rule::schema, &source.text).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        Diagnostic::error("this does not describe the tables of a profile")
            .label(Place { source: source.clone(), range_byte: at..at }, "here")
            .hint("a table is a line such as `item:`, and then lines such as `i-id :integer :key`")
    })?;

    let mut schema = FxHashMap::default();
    for table in tables {
        let name_in = |line: Pair<Rule>| Some(line.into_inner().next()?.as_str().to_owned());
        let mut names = table.into_inner().filter_map(name_in);
        if let Some(heading) = names.next() {
            schema.insert(heading, names.collect());
        }
    }
    Ok(schema)
}

/// The files of tables, decompressed and without carriage returns.
struct TableFiles<'a>(&'a dyn Files);

impl Files for TableFiles<'_> {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + Send>> {
        let mut bytes = self.0.open(path)?;
        if path.extension().is_some_and(|extension| extension == "gz") {
            bytes = Box::new(MultiGzDecoder::new(bytes));
        }
        Ok(Box::new(WithoutReturns { bytes, is_utf16: false }))
    }

    fn size(&self, _path: &Path) -> Option<u64> {
        None
    }
}

/// Reads each carriage return as a space. Items that were imported from a Windows file have one
/// at the end of their sentence, in the middle of the row, where it must not end the line.
struct WithoutReturns {
    bytes: Box<dyn Read + Send>,
    /// In UTF-16, which has zero bytes, the same byte is also a half of other characters.
    is_utf16: bool,
}

impl Read for WithoutReturns {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        self.is_utf16 |= buffer[..count].contains(&0);
        for byte in &mut buffer[..count] {
            if *byte == b'\r' && !self.is_utf16 {
                *byte = b' ';
            }
        }
        Ok(count)
    }
}

pub struct Table {
    source: Arc<Source>,
    columns: Vec<String>,
}

/// One line of a table.
pub struct Row<'a> {
    table: &'a Table,
    /// The number of its line, from 1.
    pub line: usize,
    /// For each column, the bytes of the table's text.
    fields: Vec<Range<usize>>,
}

/// One field of a row.
pub struct Field<'a> {
    source: &'a Arc<Source>,
    range_byte: Range<usize>,
}

impl Table {
    /// The name of its file.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    pub fn rows(&self) -> Result<Vec<Row<'_>>, Diagnostic> {
        let mut rows = Vec::new();
        let mut start_byte = 0;
        for (line, text) in (1..).zip(self.source.text.split('\n')) {
            let mut fields = Vec::new();
            for field in text.split('@') {
                fields.push(start_byte..start_byte + field.len());
                start_byte += field.len() + 1;
            }

            if text.trim().is_empty() {
                continue;
            }
            if fields.len() != self.columns.len() {
                let message = format!(
                    "`{SCHEMA_FILE}` gives this table {} fields, and this row has {}",
                    self.columns.len(),
                    fields.len()
                );
                let error = Diagnostic::error(message).hint("an `@` in a field is written `\\s`");
                return Err(error.label(Place::line(self.name(), line, text), "here"));
            }
            rows.push(Row { table: self, line, fields });
        }
        Ok(rows)
    }
}

impl<'a> Row<'a> {
    /// The field in a column, which the table must have.
    pub fn field(&self, column: &str) -> Result<Field<'a>, Diagnostic> {
        let Table { source, columns } = self.table;
        let Some(index) = columns.iter().position(|name| name == column) else {
            let message = format!("`{SCHEMA_FILE}` gives {} no field `{column}`", source.name);
            return Err(Diagnostic::error(message));
        };
        Ok(Field { source, range_byte: self.fields[index].clone() })
    }
}

impl Field<'_> {
    pub fn text(&self) -> String {
        self.characters().map(|(_, character)| character).collect()
    }

    /// The number in it, unless it is empty or negative, as one that is not known is.
    pub fn number(&self) -> Result<Option<u64>, Diagnostic> {
        let text = self.text();
        if text.trim().is_empty() {
            return Ok(None);
        }
        let number: i64 = text.trim().parse().map_err(|_| self.error("expected a whole number"))?;
        Ok(u64::try_from(number).ok())
    }

    /// The number in a field that identifies a row.
    pub fn key(&self) -> Result<u64, Diagnostic> {
        self.number()?.ok_or_else(|| self.error("expected a number that identifies a row"))
    }

    pub fn error(&self, message: &str) -> Diagnostic {
        let place = Place { source: self.source.clone(), range_byte: self.range_byte.clone() };
        Diagnostic::error(message).label(place, "here")
    }

    /// The place in the file of a byte of the field's [`text`](Self::text).
    pub fn place_of(&self, at_byte: usize) -> Place {
        let mut passed = 0;
        let mut start_byte = self.range_byte.end;
        for (offset, character) in self.characters() {
            if passed >= at_byte {
                start_byte = self.range_byte.start + offset;
                break;
            }
            passed += character.len_utf8();
        }
        Place { source: self.source.clone(), range_byte: start_byte..start_byte }
    }

    /// The characters that the field stands for, each with the offset at which it is written.
    fn characters(&self) -> impl Iterator<Item = (usize, char)> {
        let mut written = self.source.text[self.range_byte.clone()].char_indices().peekable();
        std::iter::from_fn(move || {
            let (offset, character) = written.next()?;
            let meant = match (character, written.peek()) {
                ('\\', Some((_, 's'))) => '@',
                ('\\', Some((_, 'n'))) => '\n',
                ('\\', Some((_, '\\'))) => '\\',
                _ => return Some((offset, character)),
            };
            written.next();
            Some((offset, meant))
        })
    }
}
