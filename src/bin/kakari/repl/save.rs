//! `:save`. It appends to the grammar's own file or makes a new one, and never replaces anything.

use std::fs::{File, OpenOptions};
use std::io::Write;
use std::path::Path;

use kakari::session::{Save, Session};
use kakari::{Diagnostic, Error};

use super::editing::{self, typed_path};
use super::state::{Done, Repl};
use crate::check::counted;
use crate::output::outcome;

pub fn run(repl: &mut Repl, name: &str) -> Done {
    let session = &repl.session;
    let own_file = session.base().file();
    let save = match typed_path(name) {
        Some(path) if !own_file.is_some_and(|own| is_same_file(own, &path)) => {
            create(session, &path)?
        }
        _ if own_file.is_some() && session.typed_count() == 0 => {
            return repl.print("there is nothing to save\n");
        }
        _ => append(session).map_err(suggest_new_file)?,
    };

    if session.has_asserted() {
        outcome::say("what goals have asserted is not saved; type it as a clause to keep it\n");
    }
    let statements = counted(session.typed_count(), "typed statement", "typed statements");
    repl.print(&format!("saved {statements} in {}\n", save.path().display()))?;

    let report = save.finish(&mut repl.session)?;
    editing::accept(repl, report);
    Ok(())
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    match (one.canonicalize(), other.canonicalize()) {
        (Ok(one), Ok(other)) => one == other,
        _ => false,
    }
}

fn append(session: &Session) -> Result<Save, Error> {
    let save = Save::appending(session)?;
    write(&save, File::options().append(true))?;
    Ok(save)
}

fn create(session: &Session, path: &Path) -> Result<Save, Error> {
    if path.symlink_metadata().is_ok() {
        let error = Diagnostic::error(format!("{} exists already", path.display()));
        return Err(error.hint("choose another name").into());
    }
    let save = Save::creating(session, path)?;
    write(&save, File::options().write(true).create_new(true))?;
    Ok(save)
}

fn write(save: &Save, options: &OpenOptions) -> Result<(), Diagnostic> {
    let path = save.path();
    let written = options.open(path).and_then(|mut file| file.write_all(save.text().as_bytes()));
    written.map_err(|error| Diagnostic::error(format!("cannot write {}: {error}", path.display())))
}

fn suggest_new_file(error: Error) -> Vec<Diagnostic> {
    let faults = error.into_diagnostics().into_iter();
    faults.map(|fault| fault.hint("save to a new file: :save NAME.dcg")).collect()
}
