//! Loading a grammar: reading its files, and putting it together from their statements.
//!
//! A [`Loader`] says what to load. `consult` reads that, with all that it includes, and hands each
//! statement to the builder in `build`, which calls the other modules here in turn.

mod build;
mod clauses;
mod consult;
mod declarations;
mod directives;
mod features;
mod library;
mod preferences;
mod start;
mod typing;

use std::path::PathBuf;
use std::sync::Arc;

pub use consult::included;

use crate::grammar::{Conventions, DeclaredTypes, Extension, Grammar};
use crate::text::{Diagnostic, Disk, Encoding, Files, Limits, Place, SharedSort, Source, Sources};
use build::{Builder, Built};

/// Where a part of a grammar comes from.
#[derive(Clone, Debug)]
pub enum Origin {
    File(PathBuf),
    /// A text whose name tells its notation. It includes files from the working directory.
    Text(Arc<Source>),
}

/// Everything that decides which grammar is loaded.
#[derive(Clone)]
pub struct Loader {
    /// The grammar, and then any lexicons and other additions.
    pub origins: Vec<Origin>,
    /// Opens the files, those that are included too.
    pub files: Arc<dyn Files>,
    pub encoding: Encoding,
    /// Texts that an include in an `Origin::Text` finds by their names, before it looks in `files`.
    pub built_in: Vec<Arc<Source>>,
    /// May refuse a text before it is read, such as a model that was trained in another format.
    pub check_source: Option<SourceCheck>,

    /// A category that replaces the grammar's own start.
    pub start: Option<String>,
    /// What diagnostics call the text of `start`, instead of a file's name.
    pub start_source_name: Option<String>,
    /// Whether each nonterminal's weights are scaled to sum to 1.
    pub normalize: bool,
    /// Whether the entries of one word and category become one disjunctive entry.
    pub packs: bool,
    /// Whether the rules lose their cuts and negations, as generation needs.
    pub relaxes: bool,
    /// Whether faulty statements are left out, so that there is a grammar in spite of them.
    pub keeps_going: bool,

    /// The types of another grammar, for a text that declares none.
    pub types: Option<DeclaredTypes>,

    /// The limits for directives and entries' bodies.
    pub limits: Limits,
    pub conventions: Conventions,
    pub extension: Option<Arc<dyn Extension>>,
}

type SourceCheck = fn(&Source) -> Result<(), Diagnostic>;

/// The result of loading.
pub struct Loaded {
    /// It is `None` if there was an error that the loader could not go past.
    pub grammar: Option<Arc<Grammar>>,
    /// The errors and warnings, in the order of their places.
    pub diagnostics: Vec<Diagnostic>,
    /// Every file that was read or looked for.
    pub files: Vec<PathBuf>,
    /// What directives and entries' bodies wrote.
    pub output: String,
}

/// A loader of nothing, which reads from the disk.
impl Default for Loader {
    fn default() -> Loader {
        Loader {
            origins: Vec::new(),
            files: Arc::new(Disk),
            encoding: Encoding::default(),
            built_in: Vec::new(),
            check_source: None,
            start: None,
            start_source_name: None,
            normalize: false,
            packs: false,
            relaxes: false,
            keeps_going: false,
            types: None,
            limits: Limits::default(),
            conventions: Conventions::default(),
            extension: None,
        }
    }
}

impl Loader {
    pub fn of_text(name: &str, text: &str) -> Loader {
        let source = Arc::new(Source::new(name, text));
        Loader { origins: vec![Origin::Text(source)], ..Loader::default() }
    }

    /// Loads the grammar. This goes on after an error, so as to report all of them.
    ///
    /// A statement that does not compile may have left traces in the grammar. So to keep going past
    /// it, the loader starts again without it. It also starts again if types come after entries.
    pub fn load(&self) -> Loaded {
        let mut left_out: Vec<Place> = Vec::new();
        let mut all_diagnostics = Vec::new();
        let mut expects_types = false;
        loop {
            let mut builder = Builder::new(self);
            builder.expects_types = expects_types;
            let mut read = consult::read_all(self, &mut builder, &left_out);
            if builder.has_compiled_too_early() {
                expects_types = true;
                continue;
            }
            if !self.keeps_going {
                builder.draft.diagnostics.append(&mut read.diagnostics);
            }
            let Built { grammar, diagnostics, output, mut faulty } = builder.finish();
            let has_errors = diagnostics.iter().any(Diagnostic::is_fatal);

            faulty.retain(|place| !left_out.iter().any(|known| is_same_place(known, place)));
            if self.keeps_going && !faulty.is_empty() {
                left_out.append(&mut faulty);
                all_diagnostics.extend(diagnostics.into_iter().filter(Diagnostic::is_fatal));
                continue;
            }

            all_diagnostics.extend(diagnostics.into_iter().chain(read.diagnostics));
            sort_by_place(&mut all_diagnostics, &grammar.sources);
            let grammar = if has_errors { None } else { Some(Arc::new(grammar)) };
            return Loaded { grammar, diagnostics: all_diagnostics, files: read.paths, output };
        }
    }
}

fn is_same_place(one: &Place, other: &Place) -> bool {
    one.source.name == other.source.name && one.range_byte == other.range_byte
}

/// Sorts diagnostics by file and then by byte. Removes the repeats that arise because the heads of
/// a rule are compiled once for each alternative, and a clause once for each call that unfolds it.
fn sort_by_place(diagnostics: &mut Vec<Diagnostic>, sources: &Sources) {
    let file_and_byte = |diagnostic: &Diagnostic| {
        let place = &diagnostic.labels.first()?.place;
        let file = sources.iter().position(|source| source.name == place.source.name);
        Some((file, place.range_byte.start))
    };
    diagnostics.shared_sort_by_key(file_and_byte);
    diagnostics.dedup_by(|one, other| {
        one.message == other.message && file_and_byte(one) == file_and_byte(other)
    });
}
