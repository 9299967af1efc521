//! The limits on a workbook, and the reasons for which one is refused.
//!
//! A text file is as large as it looks, but a workbook is not. The limits keep what any workbook
//! can take, until it is a text, to a few seconds and a few hundred megabytes.

use std::fmt::Display;

use crate::text::Diagnostic;

const MIB: u64 = 1 << 20;

/// The size of all its parts once they are unpacked.
pub const MAX_UNPACKED_BYTES: u64 = 128 * MIB;
/// What calamine keeps in memory, by an estimate.
pub const MAX_KEPT_BYTES: u64 = 128 * MIB;
/// One tag, or the text between two. A spreadsheet allows a cell 32,767 characters.
pub const MAX_TOKEN_BYTES: u64 = MIB;
/// The text of its tables.
pub const MAX_TEXT_BYTES: u64 = 16 * MIB;
pub const MAX_CELLS: u64 = 2_000_000;
/// The rows of all sheets together.
pub const MAX_ROWS: u64 = 500_000;
pub const MAX_COLUMNS: u64 = 1000;
pub const MAX_SHEETS: u64 = 1000;

/// The most characters of another library's account of the damage that a message quotes.
const MAX_DETAIL_CHARS: usize = 100;

/// Why a workbook is not read.
#[derive(Debug)]
pub enum Refusal {
    /// It has what is wrong, in the words of whoever found it.
    Damaged(String),
    Encrypted,
    Unpacked,
    Memory,
    LongCell,
    Text,
    Cells,
    Rows,
    Sheets,
    /// It has the address of a cell beyond the last row or column that is allowed.
    FarCell(String),
}

impl Refusal {
    pub fn damaged(detail: impl Display) -> Refusal {
        let detail = detail.to_string();
        let visible = detail.chars().filter(|letter| !letter.is_control());
        Refusal::Damaged(visible.take(MAX_DETAIL_CHARS).collect())
    }

    /// The diagnostic for the file `name`.
    pub fn about(self, name: &str) -> Diagnostic {
        let excess = match self {
            Refusal::Damaged(detail) => {
                let hint = "open it in a spreadsheet and save it again, or get a whole copy";
                return Diagnostic::error(format!("{name} is damaged: {detail}")).hint(hint);
            }
            Refusal::Encrypted => {
                let message = format!("{name} is protected by a password");
                return Diagnostic::error(message).hint("save a copy without one");
            }
            Refusal::FarCell(cell) => {
                let message = format!(
                    "{name} is too large: its cell {cell} lies beyond {MAX_ROWS} rows \
                     or {MAX_COLUMNS} columns"
                );
                let hint = "delete the cell if it is a stray one, or save the sheet as .tsv";
                return Diagnostic::limit(message).hint(hint);
            }
            Refusal::Unpacked => {
                format!("it unpacks to more than {} MiB", MAX_UNPACKED_BYTES / MIB)
            }
            Refusal::Memory => format!("it needs more than {} MiB of memory", MAX_KEPT_BYTES / MIB),
            Refusal::LongCell => {
                format!("it has a text of more than {} MiB", MAX_TOKEN_BYTES / MIB)
            }
            Refusal::Text => format!("its cells hold more than {} MiB", MAX_TEXT_BYTES / MIB),
            Refusal::Cells => format!("it has more than {MAX_CELLS} cells"),
            Refusal::Rows => format!("it has more than {MAX_ROWS} rows"),
            Refusal::Sheets => format!("it has more than {MAX_SHEETS} sheets"),
        };
        Diagnostic::limit(format!("{name} is too large: {excess}"))
            .hint("save the sheet as .tsv or .csv, which may be larger")
    }
}

/// Refuses for `reason` if an amount is beyond its limit.
pub fn limit(amount: u64, most: u64, reason: Refusal) -> Result<(), Refusal> {
    if amount > most { Err(reason) } else { Ok(()) }
}
