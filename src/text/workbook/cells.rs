//! Asks calamine for the cells of a workbook that has been surveyed.
//!
//! Sheets that are hidden, or whose names begin with `#`, are left out. A value is written as it
//! would be typed, whatever its format: the number 3 is `3`, and not `3.0`.

use std::borrow::Cow;
use std::io::Cursor;

use calamine::{Data, DataRef, Ods, Reader, Sheet, SheetType, SheetVisible, Xlsx};

use super::layout::{Merge, Position, Writer};
use super::refusal::{MAX_SHEETS, MAX_UNPACKED_BYTES, Refusal, limit};
use super::survey::Survey;

/// The first number that a spreadsheet does not take for a date: that of the year 10000.
const END_OF_DATES: f64 = 2_958_466.0;

pub fn read_xlsx(bytes: &[u8], survey: &Survey, writer: &mut Writer) -> Result<(), Refusal> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(Refusal::damaged)?;
    // Many sheets may name the same part, so the size of the archive does not bound their cells.
    let mut cell_count = 0;
    for name in wanted_sheets(workbook.sheets_metadata())? {
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(Refusal::damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(Refusal::damaged)? {
            cell_count += 1;
            limit(cell_count * "<c/>".len() as u64, MAX_UNPACKED_BYTES, Refusal::Unpacked)?;

            let position = position(cell.pos);
            if cell.formula.is_some() && cell.value == DataRef::Empty {
                writer.first_formula_without_value.get_or_insert_with(|| position.address(&name));
            }
            match cell.value {
                DataRef::SharedString(text) => writer.add_cell(&name, position, text)?,
                value => writer.add_cell(&name, position, &as_typed(&value.into()))?,
            }
        }
        drop(cells);

        let mut merges = Vec::new();
        if survey.has_merged_cells {
            for area in workbook.merge_cells_by_sheet_name(&name).map_err(Refusal::damaged)? {
                merges.push(Merge { top: position(area.start), last_row: position(area.end).row });
            }
        }
        writer.end_sheet(&name, &merges)?;
    }
    Ok(())
}

pub fn read_ods(bytes: &[u8], survey: &Survey, writer: &mut Writer) -> Result<(), Refusal> {
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(Refusal::damaged)?;
    let all = workbook.sheets_metadata().to_vec();
    for name in wanted_sheets(&all)? {
        let range = workbook.worksheet_range(&name).map_err(Refusal::damaged)?;
        let corner = position(range.start().unwrap_or_default());
        for (row, column, value) in range.used_cells() {
            let position =
                Position { row: corner.row + row as u64, column: corner.column + column as u64 };
            writer.add_cell(&name, position, &as_typed(value))?;
        }

        let index = all.iter().position(|sheet| sheet.name == name);
        let merges = index.and_then(|index| survey.ods_merges.get(index));
        writer.end_sheet(&name, merges.map_or(&[], Vec::as_slice))?;
    }
    Ok(())
}

fn wanted_sheets(sheets: &[Sheet]) -> Result<Vec<String>, Refusal> {
    limit(sheets.len() as u64, MAX_SHEETS, Refusal::Sheets)?;
    let is_wanted = |sheet: &&Sheet| {
        sheet.typ == SheetType::WorkSheet
            && sheet.visible == SheetVisible::Visible
            && !sheet.name.starts_with('#')
    };
    Ok(sheets.iter().filter(is_wanted).map(|sheet| sheet.name.clone()).collect())
}

fn position((row, column): (u32, u32)) -> Position {
    Position { row: row.into(), column: column.into() }
}

fn as_typed(value: &Data) -> Cow<'_, str> {
    match value {
        Data::String(text) => text.into(),
        Data::DateTime(date)
            if date.is_datetime() && (1.0..END_OF_DATES).contains(&date.as_f64()) =>
        {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}").into()
        }
        other => other.to_string().into(),
    }
}
