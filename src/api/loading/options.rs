//! Loading with options, and all that loading has to say.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Grammar;
use crate::api::Error;
use crate::api::depend::Model;
use crate::explain::lint;
use crate::grammar::{Loader, Origin};
use crate::text::{Diagnostic, Disk, Encoding, Files, Limits, Source, normalise};
use crate::{dependency, learn};

/// How a grammar is loaded, and what is added to it. Start from the default, and set fields.
///
/// The parts are read in this order: the grammar, the lexicons, the preferences, the texts.
#[derive(Clone)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Files of entries, or of any other statements, that are added to the grammar.
    pub lexicons: Vec<PathBuf>,
    /// A file of trained preferences, by which readings are ordered.
    pub preferences: Option<PathBuf>,
    /// Texts that are added last. The extension of each name tells its notation.
    pub texts: Vec<Arc<Source>>,
    /// A category that replaces the grammar's own start, such as `np{num: pl}`.
    pub start: Option<String>,
    /// What diagnostics call the text of `start`, in place of a file's name. By default, `start`.
    pub start_name: Option<String>,
    /// Whether the weights of each category's rules and entries are scaled to sum to 1.
    pub normalize: bool,
    /// Whether the entries of one word and category become one disjunctive entry, which has the
    /// same readings with the same scores.
    pub pack: bool,
    /// Whether a faulty statement, or an included file that is missing, is left out. Its error is
    /// still among the diagnostics, but there is a grammar of the rest.
    pub keep_going: bool,
    /// The encoding of the files. By default it is detected.
    pub encoding: Encoding,
    /// How much work each directive and each entry's body may take.
    pub limits: Limits,
    /// Where files come from. By default it is the [`Disk`].
    pub files: Arc<dyn Files>,
    /// A trained dependency model, which the grammar's goals can ask through `link_score/3`.
    pub link_model: Option<Model>,
}

impl Default for LoadOptions {
    fn default() -> LoadOptions {
        LoadOptions {
            lexicons: Vec::new(),
            preferences: None,
            texts: Vec::new(),
            start: None,
            start_name: None,
            normalize: false,
            pack: false,
            keep_going: false,
            encoding: Encoding::default(),
            limits: Limits::default(),
            files: Arc::new(Disk),
            link_model: None,
        }
    }
}

impl LoadOptions {
    /// Loads a grammar with all that it includes. The extension tells the notation.
    ///
    /// A trained model that is no grammar is refused, and so is one that has been cut short.
    pub fn load(&self, path: &Path) -> Loaded {
        match self.check_model_files(path) {
            Ok(()) => Loaded::by(self.loader(Origin::File(path.into()))),
            Err(error) => Loaded {
                grammar: None,
                diagnostics: vec![error],
                files: [path.to_owned()].into_iter().chain(self.preferences.clone()).collect(),
                output: String::new(),
            },
        }
    }

    /// Compiles a text. `name` stands for its file in errors, and its extension tells the notation.
    /// The text includes files from the working directory.
    pub fn load_text(&self, name: &str, text: &str) -> Loaded {
        Loaded::by(self.loader(text_origin(name, text)))
    }

    fn check_model_files(&self, grammar: &Path) -> Result<(), Diagnostic> {
        learn::check_grammar(&*self.files, grammar)?;
        match &self.preferences {
            Some(preferences) => learn::check_preferences(&*self.files, preferences),
            None => Ok(()),
        }
    }

    /// What loads `grammar` with these options.
    pub(crate) fn loader(&self, grammar: Origin) -> Loader {
        let mut origins = vec![grammar];
        origins.extend(self.lexicons.iter().chain(&self.preferences).cloned().map(Origin::File));
        origins.extend(self.texts.iter().map(|source| text_origin(&source.name, &source.text)));

        Loader {
            origins,
            start: self.start.as_deref().map(|start| normalise(start).into_owned()),
            start_source_name: self.start_name.clone(),
            files: self.files.clone(),
            normalize: self.normalize,
            packs: self.pack,
            keeps_going: self.keep_going,
            encoding: self.encoding,
            limits: self.limits.clone(),
            extension: self.link_model.as_ref().map(Model::extension),
            conventions: dependency::CONVENTIONS,
            check_source: Some(learn::check_source),
            ..Loader::default()
        }
    }
}

fn text_origin(name: &str, text: &str) -> Origin {
    Origin::Text(Arc::new(Source::new(name, normalise(text))))
}

impl fmt::Debug for LoadOptions {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("LoadOptions")
            .field("lexicons", &self.lexicons)
            .field("preferences", &self.preferences)
            .field("texts", &self.texts)
            .field("start", &self.start)
            .field("normalize", &self.normalize)
            .field("pack", &self.pack)
            .field("keep_going", &self.keep_going)
            .field("encoding", &self.encoding)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}

/// All that came of loading, whether or not it gave a grammar.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The grammar, or `None` if there was an error that loading could not
    /// [keep going](LoadOptions::keep_going) past.
    pub grammar: Option<Grammar>,
    /// The errors and the warnings, in the order of their places.
    pub diagnostics: Vec<Diagnostic>,
    /// Every file that was read or looked for: those to watch for changes.
    pub files: Vec<PathBuf>,
    /// What directives and entries' bodies wrote.
    pub output: String,
}

impl Loaded {
    /// Runs a loader, which the grammar then keeps.
    pub(crate) fn by(loader: Loader) -> Loaded {
        let loaded = loader.load();
        Loaded {
            grammar: loaded.grammar.map(|compiled| Grammar::from_inner(compiled, loader)),
            diagnostics: loaded.diagnostics,
            files: loaded.files,
            output: loaded.output,
        }
    }

    /// Further warnings that are cheap enough for every load: the mistakes, such as a category
    /// without rules, that leave sentences without a parse. [`check`](crate::check) finds more.
    pub fn lints(&self) -> Vec<Diagnostic> {
        self.grammar.as_ref().map_or_else(Vec::new, |grammar| lint::on_loading(grammar.inner()))
    }

    /// The grammar, or else the errors without the warnings.
    pub fn into_grammar(self) -> Result<Grammar, Error> {
        let mut errors = self.diagnostics;
        errors.retain(Diagnostic::is_fatal);
        self.grammar.ok_or_else(|| errors.into())
    }
}
