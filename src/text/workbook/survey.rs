//! Goes through a workbook once, in constant memory, before calamine is let at it.
//!
//! Every part is unpacked to its end, which checks its checksum and finds its true size. On the way
//! the survey adds up what calamine would keep:
//!
//! - Of `.xlsx`, it keeps all but the cells, which it hands over one by one. Each cell format gets
//!   its own copy of the name of a font and of a number format.
//! - Of `.ods`, it keeps each sheet as a full rectangle, with all repeated rows, columns and spaces
//!   written out.

use std::io::{self, BufReader, Cursor, Read};

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;
use zip::result::ZipError;

use super::layout::{Merge, Position};
use super::refusal::{MAX_KEPT_BYTES, MAX_TOKEN_BYTES, MAX_UNPACKED_BYTES, Refusal, limit};

/// What keeping an element takes, beyond its text.
const ELEMENT_BYTES: u64 = 32;
/// The same for a style, a font or a border.
const STYLE_BYTES: u64 = 512;
/// The same for a cell of an `.ods` sheet, with its formula and the copies that are made of both.
const ODS_CELL_BYTES: u64 = 160;
/// How many copies of the text of an `.ods` cell are made, and of a shared string.
const ODS_COPIES: u64 = 3;
const SHARED_STRING_COPIES: u64 = 2;

/// How deeply elements may nest. The parser keeps the name of each that is open.
const MAX_DEPTH: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Xlsx,
    Ods,
}

/// What is known of a workbook that is safe to read.
pub struct Survey {
    pub format: Format,
    pub has_merged_cells: bool,
    /// The merged cells of each sheet of an `.ods` file, of which calamine tells nothing.
    pub ods_merges: Vec<Vec<Merge>>,
    kept_bytes: u64,
}

/// Surveys an archive. It gives `None` if that is no workbook.
pub fn survey(bytes: &[u8]) -> Result<Option<Survey>, Refusal> {
    let mut archive = ZipArchive::new(Cursor::new(bytes))
        .map_err(|_| Refusal::damaged("its list of parts is cut off or cannot be read"))?;
    let Some(format) = format_of(&mut archive) else { return Ok(None) };
    let declared = archive.decompressed_size().unwrap_or(0);
    limit(u64::try_from(declared).unwrap_or(u64::MAX), MAX_UNPACKED_BYTES, Refusal::Unpacked)?;

    let mut survey =
        Survey { format, has_merged_cells: false, ods_merges: Vec::new(), kept_bytes: 0 };
    let mut bytes_left = MAX_UNPACKED_BYTES + 1;
    for index in 0..archive.len() {
        let file = archive.by_index(index).map_err(|error| match error {
            ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => Refusal::Encrypted,
            error => Refusal::damaged(error),
        })?;
        let mut part = file.take(bytes_left);
        survey.keep(STYLE_BYTES)?;
        survey.scan(&mut part)?;
        io::copy(&mut part, &mut io::sink()).map_err(Refusal::damaged)?;

        bytes_left = part.limit();
        if bytes_left == 0 {
            return Err(Refusal::Unpacked);
        }
    }
    Ok(Some(survey))
}

fn format_of(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Option<Format> {
    const ODS_TYPE: &str = "application/vnd.oasis.opendocument.spreadsheet";
    if ["xl/workbook.xml", "xl\\workbook.xml"].iter().any(|name| archive.by_name(name).is_ok()) {
        return Some(Format::Xlsx);
    }
    let mut start = [0; ODS_TYPE.len()];
    archive.by_name("mimetype").ok()?.read_exact(&mut start).ok()?;
    (start == ODS_TYPE.as_bytes()).then_some(Format::Ods)
}

/// How far the survey of one part has got.
#[derive(Default)]
struct Part {
    /// The number of elements that are open.
    depth: usize,
    /// Whether this is among the cells of an `.xlsx` sheet.
    is_in_cells: bool,
    /// The size of the text since the last cell or shared string began.
    text_bytes: u64,
    longest_tag_bytes: u64,
    sheet: OdsSheet,
}

/// How far the survey of an `.ods` sheet has got. All repeats are counted.
#[derive(Default)]
struct OdsSheet {
    name: String,
    /// Where the present row and the present cell begin, and how often they are repeated.
    rows: Run,
    columns: Run,
    /// The number of rows and of columns up to the last that has a value.
    height: u64,
    width: u64,
    /// How many cells the present one stands for, or 0 if it has no value.
    repeats: u64,
}

#[derive(Clone, Copy, Default)]
struct Run {
    start: u64,
    count: u64,
}

impl Run {
    fn end(self) -> u64 {
        self.start.saturating_add(self.count)
    }

    fn next(self, count: u64) -> Run {
        Run { start: self.end(), count }
    }
}

impl Survey {
    fn keep(&mut self, bytes: u64) -> Result<(), Refusal> {
        self.kept_bytes = self.kept_bytes.saturating_add(bytes);
        limit(self.kept_bytes, MAX_KEPT_BYTES, Refusal::Memory)
    }

    /// Reads a part for as long as it is XML. calamine, which has the same parser, gets no further.
    fn scan(&mut self, bytes: &mut dyn Read) -> Result<(), Refusal> {
        let mut reader = Reader::from_reader(BufReader::new(bytes.take(0)));
        reader.config_mut().check_end_names = false;
        reader.config_mut().allow_unmatched_ends = true;

        let mut part = Part::default();
        let mut buffer = Vec::new();
        loop {
            buffer.clear();
            reader.get_mut().get_mut().set_limit(MAX_TOKEN_BYTES);
            let event = reader.read_event_into(&mut buffer);
            if reader.get_ref().get_ref().limit() == 0 {
                return Err(Refusal::LongCell);
            }
            match event {
                Ok(Event::Start(_)) if part.depth == MAX_DEPTH => {
                    return Err(Refusal::damaged("its elements are not closed"));
                }
                Ok(Event::Start(tag)) => {
                    part.depth += 1;
                    self.element(&tag, &mut part)?;
                }
                Ok(Event::Empty(tag)) => self.element(&tag, &mut part)?,
                Ok(Event::End(tag)) => {
                    part.depth = part.depth.saturating_sub(1);
                    part.is_in_cells &= tag.local_name().as_ref() != "sheetData";
                }
                Ok(Event::Eof) => return Ok(()),
                Ok(text) => self.text(text.len() as u64, &mut part)?,
                Err(quick_xml::Error::Io(error)) => return Err(Refusal::damaged(error)),
                Err(_) => return Ok(()),
            }
        }
    }

    fn element(&mut self, tag: &BytesStart, part: &mut Part) -> Result<(), Refusal> {
        let size = tag.len() as u64;
        if self.format == Format::Ods {
            return self.ods_element(tag, part);
        }
        part.longest_tag_bytes = part.longest_tag_bytes.max(size);
        match tag.local_name().as_ref() {
            "c" => part.text_bytes = 0,
            "row" | "v" | "is" | "t" | "r" => {}
            "sheetData" => part.is_in_cells = true,
            "si" => {
                part.is_in_cells = false;
                part.text_bytes = 0;
                self.keep(2 * ELEMENT_BYTES)?;
            }
            "xf" | "font" | "fill" | "border" => {
                self.keep(STYLE_BYTES + 2 * part.longest_tag_bytes)?;
            }
            name => {
                self.has_merged_cells |= name == "mergeCell";
                self.keep(ELEMENT_BYTES + size)?;
            }
        }
        Ok(())
    }

    fn text(&mut self, size: u64, part: &mut Part) -> Result<(), Refusal> {
        part.text_bytes = part.text_bytes.saturating_add(size);
        if self.format == Format::Ods {
            return self.keep_repeated(size, &part.sheet);
        }
        limit(part.text_bytes, MAX_TOKEN_BYTES, Refusal::LongCell)?;
        if part.is_in_cells { Ok(()) } else { self.keep(SHARED_STRING_COPIES * size) }
    }

    fn ods_element(&mut self, tag: &BytesStart, part: &mut Part) -> Result<(), Refusal> {
        let sheet = &mut part.sheet;
        match tag.name().as_ref() {
            "table:table" => {
                let name = attribute(tag, "table:name").unwrap_or_default();
                *sheet = OdsSheet { name, ..OdsSheet::default() };
                self.ods_merges.push(Vec::new());
                self.keep(STYLE_BYTES + ODS_COPIES * tag.len() as u64)
            }
            "table:table-row" => {
                sheet.rows = sheet.rows.next(count(tag, "table:number-rows-repeated"));
                sheet.columns = Run::default();
                self.keep(ELEMENT_BYTES)
            }
            "table:table-cell" | "table:covered-table-cell" => self.ods_cell(tag, sheet),
            "text:s" => self.keep_repeated(count(tag, "text:c"), sheet),
            "text:p" | "text:tab" | "text:line-break" => self.keep_repeated(1, sheet),
            "manifest:encryption-data" => Err(Refusal::Encrypted),
            _ => self.keep(ELEMENT_BYTES + tag.len() as u64),
        }
    }

    fn ods_cell(&mut self, tag: &BytesStart, sheet: &mut OdsSheet) -> Result<(), Refusal> {
        // Empty cells are written out too, unless they end their row.
        let is_in_area = sheet.rows.end() <= sheet.height && sheet.columns.end() <= sheet.width;
        if sheet.repeats == 0 && !is_in_area {
            self.keep(sheet.columns.count.saturating_mul(ODS_CELL_BYTES))?;
        }
        sheet.columns = sheet.columns.next(count(tag, "table:number-columns-repeated"));
        let is_value = |name: &str| name.ends_with("value") || name == "table:formula";
        let mut value_bytes = None;
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(Refusal::damaged)?;
            let name = attribute.key.as_ref();
            if is_value(name) {
                *value_bytes.get_or_insert(0) += attribute.value.len() as u64;
            } else if name.ends_with("value-type") {
                value_bytes.get_or_insert(0);
            }
        }
        sheet.repeats = 0;
        let Some(value_bytes) = value_bytes else { return Ok(()) };
        sheet.repeats = sheet.rows.count.max(1).saturating_mul(sheet.columns.count);

        let area_before = sheet.height * sheet.width;
        sheet.height = sheet.rows.end().max(1);
        sheet.width = sheet.width.max(sheet.columns.end()).max(1);
        Position { row: sheet.height - 1, column: sheet.width - 1 }.check(&sheet.name)?;
        self.keep((sheet.height * sheet.width - area_before) * ODS_CELL_BYTES)?;
        self.keep_repeated(value_bytes, sheet)?;

        let row_span = count(tag, "table:number-rows-spanned");
        if let Some(merges) = self.ods_merges.last_mut().filter(|_| row_span > 1) {
            let top = Position { row: sheet.rows.start, column: sheet.columns.start };
            merges.push(Merge { top, last_row: top.row.saturating_add(row_span - 1) });
        }
        Ok(())
    }

    /// Counts some text of the present `.ods` cell, once for each of its repeats.
    fn keep_repeated(&mut self, size: u64, sheet: &OdsSheet) -> Result<(), Refusal> {
        self.keep(size.saturating_mul(sheet.repeats).saturating_mul(ODS_COPIES))
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    let found = attributes.with_checks(false).flatten().find(|each| each.key.as_ref() == name)?;
    Some(found.value.into_owned())
}

/// The value of an attribute that counts something, and is 1 unless given. One that is no plain
/// number is taken at its worst.
fn count(tag: &BytesStart, name: &str) -> u64 {
    attribute(tag, name).map_or(1, |digits| digits.parse().unwrap_or(u64::MAX)).max(1)
}
