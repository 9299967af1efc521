//! The session itself: its present state, the states before it, and the changes between them.

use std::path::{Path, PathBuf};
use std::{fmt, mem};

use super::recipe::{Base, Recipe, has_extension};
use super::state::{News, State};
use crate::api::query::Solver;
use crate::api::{Error, Grammar, LoadOptions, Loaded, ParseOptions, Parser};
use crate::syntax::{Notation, Statement};
use crate::text::{Diagnostic, Limits, Severity, Source, normalise, read_file};
use crate::{chart, learn};

/// So many earlier states keep their grammars. Older ones are loaded again when they are needed.
const LOADED_STATES: usize = 8;

/// A grammar's files, the statements typed on top of them, and what goals have asserted.
///
/// It always has a grammar to work with: the last one that had no errors.
pub struct Session {
    /// How to load. The lexicons and the start are those of the state's recipe instead.
    options: LoadOptions,
    state: State,
    /// The earlier states, oldest first.
    history: Vec<EarlierState>,
}

struct EarlierState {
    state: State,
    /// The caller's words for the change that ended it.
    description: String,
}

/// A change to a session's grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// Adds a text of rules, entries, clauses or directives after all others.
    Add(String),
    /// Adds a `.lex` file or a table as a lexicon. Any other file takes the place of the
    /// whole grammar, unless it is the grammar's own.
    Load(PathBuf),
    /// Changes to an empty grammar.
    Clear,
    /// Parses as this category, such as `np{num: pl}`, in place of the grammar's own start.
    Start(String),
}

/// What there is to tell of a load that succeeded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// What directives wrote, beyond what they wrote in the load before.
    pub output: String,
    /// The warnings that the load before did not give.
    pub warnings: Vec<Diagnostic>,
    /// Whether goals had asserted or retracted clauses, which loading has undone.
    pub has_lost_assertions: bool,
    /// Whether typed statements went with the grammar that was replaced. Undoing brings them back.
    pub has_dropped_statements: bool,
    /// Whether the added text ends in a `start` directive that has no effect, since the start is
    /// already set. [`Change::Start`] would have one.
    pub has_ignored_start: bool,
}

impl Report {
    fn of(news: News) -> Report {
        Report {
            output: news.output,
            warnings: news.warnings,
            has_lost_assertions: false,
            has_dropped_statements: false,
            has_ignored_start: false,
        }
    }
}

/// A new session, and how its first load went.
#[derive(Debug)]
#[non_exhaustive]
pub struct Opened {
    /// The session. If loading failed, its grammar is empty until the files are mended.
    pub session: Session,
    /// The outcome of loading.
    pub loading: Result<Report, Error>,
}

/// A change that has been taken back.
#[derive(Debug)]
#[non_exhaustive]
pub struct Undone {
    /// The description that the change was made with.
    pub description: String,
    /// The outcome of loading, if the earlier grammar had not been kept and was loaded again.
    pub loading: Option<Result<Report, Error>>,
}

/// What a query has left behind. After any effect, parsers made earlier are out of date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GoalEffect {
    /// Nothing has changed.
    Nothing,
    /// Only global variables or operators have changed. This is not a change to undo.
    Globals,
    /// Clauses have been asserted or retracted. This can be undone.
    Clauses,
}

/// Errors, with a note on what has become of the session because of them.
fn concluded(mut errors: Vec<Diagnostic>, conclusion: &str) -> Error {
    errors.push(Diagnostic::new(Severity::Note, conclusion));
    errors.into()
}

impl Session {
    /// Starts a session, and loads its grammar.
    ///
    /// A grammar with errors still gives a session, which waits for the files to be mended. This
    /// fails only if the grammar or a lexicon is missing, or the grammar is a trained model.
    pub fn open(base: Base, options: LoadOptions) -> Result<Opened, Error> {
        let files = &*options.files;
        let lexicons = options.lexicons.iter().map(PathBuf::as_path);
        for path in base.file().into_iter().chain(lexicons) {
            if files.size(path).is_none() && !files.is_stream(path) {
                // The attempt to read it gives the reason.
                read_file(files, path, options.encoding, &mut Vec::new())?;
            }
        }
        if let Some(path) = base.file() {
            learn::check_grammar(files, path)?;
        }

        let mut state = State::new(Recipe {
            lexicons: options.lexicons.clone(),
            start: options.start.clone(),
            ..Recipe::of(base)
        });
        let loading = match state.load(&options) {
            Ok(news) => Ok(Report::of(news)),
            Err(errors) => Err(concluded(errors, "the grammar is empty until this is mended")),
        };
        Ok(Opened { session: Session { options, state, history: Vec::new() }, loading })
    }

    /// The grammar as it is now, without what goals have asserted.
    pub fn grammar(&self) -> Grammar {
        Grammar::from_inner(self.state.grammar.clone(), self.state.recipe.loader(&self.options))
    }

    /// The grammar as it would be with another start. The session does not change.
    pub fn grammar_starting_at(&self, category: &str) -> Result<Grammar, Error> {
        let recipe = Recipe { start: Some(category.into()), ..self.state.recipe.clone() };
        Loaded::by(recipe.loader(&self.options)).into_grammar()
    }

    /// Loads the grammar apart from the session, to get all of its warnings again.
    pub fn load_apart(&self) -> Loaded {
        Loaded::by(self.state.recipe.loader(&self.options))
    }

    /// The grammar that the typed statements are added to.
    pub fn base(&self) -> &Base {
        &self.state.recipe.base
    }

    /// The category that sentences are parsed as: the one that was given, or else the name of the
    /// grammar's own start. A grammar without rules has none.
    pub fn start(&self) -> Option<&str> {
        if let Some(given) = &self.state.recipe.start {
            return Some(given);
        }
        let grammar = &self.state.grammar;
        Some(grammar.nonterminal(grammar.start.as_ref()?.nonterminal).name.name())
    }

    /// How many texts have been added and not yet saved.
    pub fn typed_count(&self) -> usize {
        self.state.recipe.typed.len()
    }

    /// Those texts, each with a line break.
    pub fn typed_text(&self) -> String {
        self.state.recipe.typed_text()
    }

    /// Whether goals have asserted or retracted a clause since the grammar was last loaded.
    pub fn has_asserted(&self) -> bool {
        self.state.has_asserted()
    }

    /// Every file that the last load read or looked for.
    pub fn files(&self) -> Vec<&Path> {
        self.state.files().collect()
    }

    /// A file that has changed since the last load, if there is one.
    /// [`reload`](Self::reload) takes the change in.
    pub fn changed_file(&self) -> Option<&Path> {
        self.state.changed_file(&*self.options.files)
    }

    /// Sets how much work directives and entries' bodies may take in later loads.
    pub fn set_limits(&mut self, limits: Limits) {
        self.options.limits = limits;
    }

    /// Adds a text of statements, as [`Change::Add`] does. The text is its own description.
    pub fn add(&mut self, text: &str) -> Result<Report, Error> {
        self.apply(Change::Add(text.into()), text)
    }

    /// Makes a change and loads the grammar, unless that has errors. `description` is what
    /// [`undo`](Self::undo) will give back.
    pub fn apply(&mut self, change: Change, description: &str) -> Result<Report, Error> {
        let mut state = self.changed_state(&change)?;
        let news = state.load(&self.options);
        let news = news.map_err(|errors| concluded(errors, "the grammar is unchanged"))?;

        let report = Report {
            has_lost_assertions: self.has_asserted(),
            has_dropped_statements: state.recipe.typed.len() < self.typed_count(),
            has_ignored_start: matches!(change, Change::Add(_)) && ends_in_ignored_start(&state),
            ..Report::of(news)
        };
        self.enter(state, description);
        Ok(report)
    }

    /// The state after a change, still to be loaded.
    fn changed_state(&self, change: &Change) -> Result<State, Error> {
        let mut state = self.state.clone();
        let recipe = &mut state.recipe;
        match change {
            Change::Add(text) => recipe.typed.push_back(normalise(text).into()),
            Change::Start(category) => recipe.start = Some(category.clone()),
            Change::Clear => state = State::new(Recipe::of(Base::Empty)),
            Change::Load(path) => {
                learn::check_grammar(&*self.options.files, path)?;
                if self.is_lexicon(path) {
                    recipe.lexicons.retain(|known| known != path);
                    recipe.lexicons.push(path.clone());
                } else if recipe.base.file() != Some(path) {
                    state = State::new(Recipe::of(Base::File(path.clone())));
                }
            }
        }
        Ok(state)
    }

    /// A file that cannot be read, or only once, is judged by its name.
    fn is_lexicon(&self, path: &Path) -> bool {
        let files = &*self.options.files;
        let named = Source::new(path.to_string_lossy(), "");
        if has_extension(path, "lex") || Notation::of(&named).is_table() {
            return true;
        }
        !files.is_stream(path)
            && read_file(files, path, self.options.encoding, &mut Vec::new())
                .is_ok_and(|source| Notation::of(&source).is_table())
    }

    /// Makes a state the present one, and the present one the newest of the history.
    fn enter(&mut self, state: State, description: &str) {
        let earlier = mem::replace(&mut self.state, state);
        self.history.push(EarlierState { state: earlier, description: description.into() });
        if let Some(too_old) = self.history.len().checked_sub(LOADED_STATES + 1) {
            self.history[too_old].state.unload();
        }
    }

    /// Reads the files again, with the typed statements on top. If they have errors now, the last
    /// good grammar stays.
    pub fn reload(&mut self) -> Result<Report, Error> {
        let has_lost_assertions = self.has_asserted();
        match self.state.load(&self.options) {
            Ok(news) => Ok(Report { has_lost_assertions, ..Report::of(news) }),
            Err(errors) => Err(concluded(errors, "keeping the last good grammar")),
        }
    }

    /// Takes back the last change, or gives `None` if there has been none since the last save.
    pub fn undo(&mut self) -> Option<Undone> {
        let EarlierState { state, description } = self.history.pop()?;
        let later = mem::replace(&mut self.state, state);
        if self.state.is_loaded() {
            return Some(Undone { description, loading: None });
        }
        // If loading fails, the grammar that was in use is the last good one.
        self.state.use_grammar(later.grammar);
        Some(Undone { description, loading: Some(self.reload()) })
    }

    /// A parser whose goals see what queries have asserted so far. It does not follow later
    /// changes.
    pub fn parser(&self, options: &ParseOptions) -> Result<Parser, Error> {
        let mut parser = Parser::with_options(&self.grammar(), options).map_err(no_rules_yet)?;
        parser.inner_mut().use_database(self.state.database.clone());
        Ok(parser)
    }

    /// As [`parser`](Self::parser), with settings that the public options do not have.
    pub(super) fn chart_parser(&self, settings: chart::Settings) -> Result<chart::Parser, Error> {
        let parser = chart::Parser::new(&self.state.grammar, settings);
        let mut parser = parser.map_err(|error| no_rules_yet(error.into()))?;
        parser.use_database(self.state.database.clone());
        Ok(parser)
    }

    /// A solver that sees what earlier queries have asserted. What its own queries assert lasts
    /// only if it is given to [`keep_effects`](Self::keep_effects).
    pub fn solver(&self, options: &ParseOptions) -> Solver {
        let mut solver = Solver::new(&self.grammar(), options);
        solver.use_database(self.state.database.clone());
        solver
    }

    /// Takes over what a solver's queries have asserted and set. The solver must come from
    /// [`solver`](Self::solver), with no change to the session since.
    pub fn keep_effects(&mut self, solver: &Solver, description: &str) -> GoalEffect {
        let database = solver.database();
        if !database.has_same_clauses(&self.state.database) {
            let mut state = self.state.clone();
            state.database = database.clone();
            self.enter(state, description);
            GoalEffect::Clauses
        } else if !database.same_as(&self.state.database) {
            self.state.database = database.clone();
            GoalEffect::Globals
        } else {
            GoalEffect::Nothing
        }
    }

    pub(super) fn recipe(&self) -> &Recipe {
        &self.state.recipe
    }

    pub(super) fn options(&self) -> &LoadOptions {
        &self.options
    }

    /// Goes on from a recipe that has been written to a file, which can no longer be taken back.
    pub(super) fn restart_from(&mut self, recipe: Recipe) {
        self.state.recipe = recipe;
        self.history.clear();
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Session")
            .field("file", &self.base().file())
            .field("typed", &self.typed_text())
            .finish_non_exhaustive()
    }
}

/// Rewords the error of a parser for a grammar without rules, which is no fault in a session.
fn no_rules_yet(error: Error) -> Error {
    let mut diagnostics = error.into_diagnostics();
    for diagnostic in &mut diagnostics {
        diagnostic.message = "the grammar has no rules yet".into();
    }
    diagnostics.into()
}

/// Whether the newest typed text ends in a `start` directive that the grammar does not follow.
fn ends_in_ignored_start(state: &State) -> bool {
    let grammar = &state.grammar;
    let Some(Statement::Directive { goal, span }) = grammar.statements.last() else { return false };
    let is_typed =
        state.recipe.typed.last().is_some_and(|text| text.contains(grammar.sources.text(*span)));
    let is_start = goal.callable().is_some_and(|(name, _)| name.name() == "start");
    let is_overruled = grammar.start.as_ref().is_some_and(|start| !span.contains(start.span));
    is_typed && is_start && is_overruled
}
