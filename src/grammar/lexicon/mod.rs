//! Compiling entries.

pub mod entries;
pub mod entry_body;
pub mod entry_host;
pub mod entry_template;
pub mod paradigm;
pub mod plain_entry;
pub mod vocabulary;
pub mod waiting;
