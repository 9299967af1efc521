//! The checks that keep the wrong kind of model, or a damaged one, out of a grammar.
//!
//! The two lines that mark a model are comments, so the loader alone would accept a trained grammar
//! that was cut short, and would report a dependency model as thousands of syntax errors.

use std::path::Path;

use super::{model_file, pcfg, preferences, weights};
use crate::text::{Diagnostic, Files, Remedy, Source};

/// Refuses a model that is no grammar, and a trained grammar that is cut short or in another
/// format.
pub fn check_grammar(files: &dyn Files, path: &Path) -> Result<(), Diagnostic> {
    let Some(name) = model_file::kind_name(files, path) else { return Ok(()) };

    let grammars = [pcfg::KIND, weights::EM, weights::LOGLINEAR, weights::PERCEPTRON];
    if let Some(kind) = grammars.into_iter().find(|kind| kind.name == name) {
        model_file::load(files, path, kind)?;
        return Ok(());
    }

    let file = path.display();
    if name == preferences::KIND.name {
        let message = format!("{file} holds preferences, not a grammar");
        return Err(Diagnostic::error(message).remedy(Remedy::LoadAsPreferences));
    }
    let message = format!("{file} is a {name} model, not a grammar");
    Err(Diagnostic::error(message).remedy(Remedy::LoadAsModel(name)))
}

/// Refuses a file that is not a whole file of preferences in this release's format.
pub fn check_preferences(files: &dyn Files, path: &Path) -> Result<(), Diagnostic> {
    // A pipe can be read only once, so it is left to the loader and to `check_source`.
    if !files.is_stream(path) {
        model_file::load(files, path, preferences::KIND)?;
    }
    Ok(())
}

/// Checks a part of a grammar, if that part says that it holds preferences.
pub fn check_source(source: &Source) -> Result<(), Diagnostic> {
    if model_file::kind_name_in(&source.text) == Some(preferences::KIND.name) {
        model_file::check(Source::new(&source.name, &source.text), preferences::KIND)?;
    }
    Ok(())
}
