//! Trainers, model files and scores.

pub mod attachment;
pub mod bracket_scores;
pub mod dependency;
pub mod model_file;
pub mod pcfg;
pub mod preferences;
mod spelling;
pub mod tags;
pub mod weights;

use std::path::Path;

use crate::text::Diagnostic;

/// Refuses a model that is no grammar, and a trained grammar that is cut short or in another format.
pub fn check_grammar_file(path: &Path) -> Result<(), Diagnostic> {
    let Some(name) = model_file::kind_of(path) else { return Ok(()) };
    let grammars = [pcfg::KIND, weights::EM, weights::LOGLINEAR, weights::PERCEPTRON];
    match grammars.into_iter().find(|kind| kind.name == name) {
        Some(kind) => model_file::read(path, kind).map(drop),
        None if name == preferences::KIND.name => {
            Err(Diagnostic::error(format!("{} holds preferences, not a grammar", path.display()))
                .remedy(crate::text::Remedy::LoadAsPreferences))
        }
        None => {
            Err(Diagnostic::error(format!("{} is a {name} model, not a grammar", path.display()))
                .remedy(crate::text::Remedy::LoadAsModel(name)))
        }
    }
}
