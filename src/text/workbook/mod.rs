//! Decodes a workbook, `.xlsx` or `.ods`, into the text of its tables.
//!
//! Each row becomes a line with tabs between its cells, so a workbook is read by the reader of
//! tables, and a message can show the row that it is about.
//!
//! calamine reads the two formats, but it believes what a file says of its own size. A few hundred
//! bytes can ask it for gigabytes. So `survey` first goes through the archive in constant memory,
//! and refuses it if it is damaged or would take too much. `cells` then asks calamine for the
//! sheets, and `layout` writes them.

mod cells;
mod layout;
mod refusal;
mod survey;

pub use layout::{Sheet, sheets};

use super::Diagnostic;
use layout::Writer;
use refusal::Refusal;
use survey::Format;

/// How a zip archive begins, and so both kinds of workbook.
const ZIP_START: &[u8] = b"PK\x03\x04";

/// The text of the file `name`, if its bytes are a workbook. They are none if it gives `None`.
pub(super) fn decode(
    name: &str,
    bytes: &[u8],
    warnings: &mut Vec<Diagnostic>,
) -> Result<Option<String>, Diagnostic> {
    if !bytes.starts_with(ZIP_START) {
        return Ok(None);
    }
    let mut writer = Writer::default();
    if write_sheets(bytes, &mut writer).map_err(|refusal| refusal.about(name))?.is_none() {
        return Ok(None);
    }

    if let Some(cell) = &writer.first_formula_without_value {
        let message = format!("{name} does not hold the value of its formula in {cell}");
        let hint = "such cells are read as empty; open the workbook and save it, to work them out";
        warnings.push(Diagnostic::warning(message).hint(hint));
    }
    Ok(Some(writer.text))
}

/// Gives the format, or `None` if the archive is no workbook.
fn write_sheets(bytes: &[u8], writer: &mut Writer) -> Result<Option<Format>, Refusal> {
    let Some(survey) = survey::survey(bytes)? else { return Ok(None) };
    match survey.format {
        Format::Xlsx => cells::read_xlsx(bytes, &survey, writer)?,
        Format::Ods => cells::read_ods(bytes, &survey, writer)?,
    }
    Ok(Some(survey.format))
}
