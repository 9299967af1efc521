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

/// The text of the file `name`, if its bytes are a workbook.
pub(super) fn decode(
    name: &str,
    bytes: &[u8],
    warnings: &mut Vec<Diagnostic>,
) -> Result<Option<String>, Diagnostic> {
    if !bytes.starts_with(ZIP_START) {
        return Ok(None);
    }
    let refused = |refusal: Refusal| refusal.about(name);
    let Some(survey) = survey::survey(bytes).map_err(refused)? else { return Ok(None) };
    let mut writer = Writer::default();
    let read = match survey.format {
        Format::Xlsx => cells::read_xlsx,
        Format::Ods => cells::read_ods,
    };
    read(bytes, &survey, &mut writer).map_err(refused)?;

    if let Some(cell) = &writer.first_formula_without_value {
        let message = format!("{name} does not hold the value of its formula in {cell}");
        let hint = "such cells are read as empty; open the workbook and save it, to work them out";
        warnings.push(Diagnostic::warning(message).hint(hint));
    }
    Ok(Some(writer.text))
}
