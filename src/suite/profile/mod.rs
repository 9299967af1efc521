//! An \[incr tsdb()\] profile as a suite.
//!
//! A profile is a folder of tables, which `table` reads. Three of them matter here:
//!
//! | table | a row is | and gives |
//! |---|---|---|
//! | `item` | a sentence | a case, which expects a parse or none as `i-wf` says |
//! | `parse` | a parser's work on an item | the exact number of parses |
//! | `result` | one of the parses that it found | an MRS that some parse must have |

mod table;
#[cfg(test)]
mod tests;

use std::path::Path;

use rustc_hash::FxHashMap;

use super::read::{Case, Suite};
use crate::corpus::InputFormat;
use crate::forest::Count;
use crate::semantics::mrs::{self, Mrs};
use crate::text::{Diagnostic, Encoding, Files};
use table::{Database, SCHEMA_FILE, Table};

/// The values of `i-wf` for an ungrammatical item, and for one that is to be ignored.
const UNGRAMMATICAL: u64 = 0;
const IGNORED: u64 = 2;

/// Whether a path is that of a folder with some of the files of a profile.
pub fn is_profile(files: &dyn Files, path: &Path) -> bool {
    [SCHEMA_FILE, "item", "item.gz"].iter().any(|name| files.size(&path.join(name)).is_some())
}

/// Reads a profile. Doubts about the encoding of its files are added to `warnings`.
pub fn read_profile(
    files: &dyn Files,
    folder: &Path,
    encoding: Encoding,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Suite, Diagnostic> {
    let no_items = || Diagnostic::error(format!("the profile {} has no items", folder.display()));
    let mut database = Database::open(files, folder, encoding, warnings)?;
    let item_table = database.table("item")?.ok_or_else(no_items)?;

    let mut profile = Profile::default();
    profile.add_items(&item_table)?;
    if let Some(table) = database.table("parse")? {
        profile.add_parses(&table)?;
    }
    if let Some(table) = database.table("result")? {
        profile.add_results(&table)?;
    }

    let cases: Vec<Case> = profile.items.into_iter().filter_map(Item::into_case).collect();
    if cases.is_empty() {
        return Err(no_items());
    }
    Ok(Suite::of_cases(item_table.name(), cases, InputFormat::Text))
}

#[derive(Default)]
struct Profile {
    items: Vec<Item>,
    /// The index of the item that each `i-id` stands for.
    by_item_id: FxHashMap<u64, usize>,
    /// The index of the item that each `parse-id` is about.
    by_parse_id: FxHashMap<u64, usize>,
}

#[derive(Default)]
struct Item {
    line: usize,
    text: String,
    well_formedness: Option<u64>,
    /// If it was parsed in several runs, the last counts.
    parse_id: Option<u64>,
    readings: Option<u64>,
    meanings: Vec<Mrs>,
}

impl Profile {
    fn add_items(&mut self, table: &Table) -> Result<(), Diagnostic> {
        for row in table.rows()? {
            let id = row.field("i-id")?;
            if self.by_item_id.insert(id.key()?, self.items.len()).is_some() {
                return Err(id.error("an earlier item has this number too"));
            }
            self.items.push(Item {
                line: row.line,
                text: row.field("i-input")?.text().trim().into(),
                well_formedness: row.field("i-wf")?.number()?,
                ..Item::default()
            });
        }
        Ok(())
    }

    fn add_parses(&mut self, table: &Table) -> Result<(), Diagnostic> {
        for row in table.rows()? {
            let item_id = row.field("i-id")?;
            let Some(&index) = self.by_item_id.get(&item_id.key()?) else {
                return Err(item_id.error("no item has this number"));
            };
            let id = row.field("parse-id")?;
            if self.by_parse_id.insert(id.key()?, index).is_some() {
                return Err(id.error("an earlier parse has this number too"));
            }
            self.items[index].parse_id = Some(id.key()?);
            self.items[index].readings = row.field("readings")?.number()?;
        }
        Ok(())
    }

    fn add_results(&mut self, table: &Table) -> Result<(), Diagnostic> {
        for row in table.rows()? {
            let id = row.field("parse-id")?;
            let Some(&index) = self.by_parse_id.get(&id.key()?) else {
                return Err(id.error("no parse has this number"));
            };
            let item = &mut self.items[index];
            let field = row.field("mrs")?;
            let text = field.text();
            if item.parse_id != Some(id.key()?) || text.trim().is_empty() {
                continue;
            }

            if item.readings.unwrap_or(0) == item.meanings.len() as u64 {
                return Err(id.error("this parse has more results than readings"));
            }
            item.meanings.push(mrs::read(&text, &|at_byte| field.place_of(at_byte))?);
        }
        Ok(())
    }
}

impl Item {
    /// The case that the item is, unless it has no text or nothing is expected of it.
    fn into_case(self) -> Option<Case> {
        let count = match (self.readings, self.well_formedness) {
            _ if self.text.is_empty() => return None,
            (Some(readings), _) => Some(readings),
            (None, Some(UNGRAMMATICAL)) => Some(0),
            (None, Some(IGNORED)) => return None,
            (None, _) => None,
        };
        Some(Case {
            line: self.line,
            text: self.text,
            count: count.map(|count| Count::Finite(count.into())),
            is_starred: false,
            values: Vec::new(),
            meanings: self.meanings,
        })
    }
}
