//! Tells what kind of model a file holds.

use std::path::Path;

use crate::learn::{dependency, model_file, pcfg, preferences, tags, weights};
use crate::text::Files;

/// The kind of model that a file's first line announces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelKind {
    /// A trained grammar, which loads as any other [`Grammar`](crate::Grammar) does.
    Grammar,
    /// A file for [`LoadOptions::preferences`](crate::LoadOptions::preferences).
    Preferences,
    /// A [`TagsModel`](super::TagsModel).
    Tags,
    /// A [dependency model](crate::depend::Model).
    Dependency,
    /// A kind that this release does not know, or a file that ends inside its first line.
    Unknown,
}

impl ModelKind {
    /// It is `None` if the file is no model, cannot be read, or is a stream that could be read only
    /// once.
    pub fn of_file(files: &dyn Files, path: &Path) -> Option<ModelKind> {
        let name = model_file::kind_name(files, path)?;
        let kinds = [
            (pcfg::KIND, ModelKind::Grammar),
            (weights::EM, ModelKind::Grammar),
            (weights::LOGLINEAR, ModelKind::Grammar),
            (weights::PERCEPTRON, ModelKind::Grammar),
            (preferences::KIND, ModelKind::Preferences),
            (tags::file::KIND, ModelKind::Tags),
            (dependency::file::KIND, ModelKind::Dependency),
        ];
        let known = kinds.into_iter().find(|(kind, _)| kind.name == name);
        Some(known.map_or(ModelKind::Unknown, |(_, kind)| kind))
    }
}
