//! A trained dependency model, as callers hold it.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::api::Error;
use crate::grammar::Extension;
use crate::learn::dependency::{DependencyModel, LinkScores, file};
use crate::learn::model_file;
use crate::text::{Files, Source};

/// A trained model of the links between words, or between bunsetsu. It never changes, cloning it is
/// cheap, and threads can share it.
///
/// [`DependencyTreebank::train`](crate::train::DependencyTreebank::train) makes one.
#[derive(Clone)]
pub struct Model(Arc<DependencyModel>);

impl Model {
    /// Reads a model's file. Any other file is refused, and so is a model that is damaged.
    pub fn load(files: &dyn Files, path: &Path) -> Result<Model, Error> {
        let text = model_file::load(files, path, file::KIND)?;
        Ok(Model::from_inner(file::read(&text)?))
    }

    /// Reads the text of a model's file. `name` stands for the file in errors.
    pub fn from_text(name: &str, text: &str) -> Result<Model, Error> {
        let text = model_file::check(Source::new(name, text), file::KIND)?;
        Ok(Model::from_inner(file::read(&text)?))
    }

    /// The text of its file. Some weights are rounded there, so the model that is read back can
    /// give slightly different costs.
    pub fn file_text(&self) -> String {
        file::write(&self.0)
    }

    /// Whether it links bunsetsu rather than words.
    pub fn links_bunsetsu(&self) -> bool {
        self.0.links_bunsetsu()
    }

    pub(crate) fn from_inner(model: DependencyModel) -> Model {
        Model(Arc::new(model))
    }

    pub(super) fn inner(&self) -> &DependencyModel {
        &self.0
    }

    /// The predicates by which a grammar's goals ask this model.
    pub(crate) fn extension(&self) -> Arc<dyn Extension> {
        Arc::new(LinkScores::new(self.0.clone()))
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Model")
            .field("links_bunsetsu", &self.links_bunsetsu())
            .finish_non_exhaustive()
    }
}
