//! A session: its state, the states before it, and the sentence that was parsed last.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::input::Kind;
use super::settings::Settings;
use super::state::{Base, News, State};
use super::{Done, commands, input, inspect};
use crate::batch::{Sink, Terminal};
use crate::check::{counted, size};
use crate::grammar::{GrammarOptions, abridged};
use crate::options::Input;
use crate::outcome;
use crate::outcome::Failure;
use crate::parse::Request;
use crate::parse::answer::Answerer;
use crate::query::Query;
use kakari::chart::Parser;
use kakari::corpus::{InputFormat, Sentence, SentenceReader};
use kakari::syntax::Statement;
use kakari::text::{Diagnostic, Lines, Severity};
use kakari::{chart, learn, text};

/// So many earlier states keep their grammars. Older ones are loaded again when they are needed.
const LOADED_STATES: usize = 8;
const FIRST_READINGS: u64 = 10;

pub struct Session {
    pub state: State,
    /// Each earlier state, with the input that ended it.
    past: im::Vector<(State, String)>,
    pub settings: Settings,
    pub terminal: Terminal,
    /// It holds the forest of `sentence`, and what it has learned of the grammar.
    answerer: Option<Answerer>,
    sentence: Option<String>,
    /// The number of that sentence's trees that have been shown.
    shown: u64,
    pub parse_time: Duration,
    pub has_ended: bool,
}

fn tell(News { warnings, output }: News) {
    outcome::say(&output);
    outcome::report(&abridged(warnings));
}

/// Errors, and what has become of the session because of them.
fn concluded(errors: Vec<Diagnostic>, conclusion: &str) -> Vec<Diagnostic> {
    errors.into_iter().chain([Diagnostic::new(Severity::Note, conclusion)]).collect()
}

impl Session {
    /// A grammar with errors is waited for, but one that cannot be read is a fault in the call.
    pub fn open(
        grammar: Option<PathBuf>,
        input: Input,
        options: GrammarOptions,
    ) -> Result<Session, Failure> {
        for path in
            grammar.iter().chain(&options.lexicon).filter(|path| !path.exists() || path.is_dir())
        {
            text::read_file(&text::Disk, path, None, &mut Vec::new())?;
        }
        grammar.as_deref().map(learn::check_grammar_file).transpose()?;
        let base = grammar.map_or(Base::English, Base::File);
        let mut state = State::new(base, options.lexicon.clone(), options.start.clone());
        match state.load(&options) {
            Ok(news) => tell(news),
            Err(errors) => {
                _ = outcome::report(&concluded(errors, "the grammar is empty until this is mended"))
            }
        }
        Ok(Session {
            state,
            past: im::Vector::new(),
            settings: Settings::new(input, options),
            terminal: Terminal::default(),
            answerer: None,
            sentence: None,
            shown: 0,
            parse_time: Duration::ZERO,
            has_ended: false,
        })
    }

    pub fn greeting(&self) -> String {
        let example = if self.state.base == Base::English {
            " such as `I saw a girl with a telescope`"
        } else {
            ""
        };
        let version = env!("CARGO_PKG_VERSION");
        format!(
            "kakari {version}, with {}\nType a sentence{example}, a rule, or :help.\n",
            self.summary()
        )
    }

    /// The grammar's name and size.
    pub fn summary(&self) -> String {
        format!("{}: {}", self.state.name(), size(&self.state.grammar))
    }

    pub fn print(&mut self, text: &str) -> Done {
        Ok(self.terminal.write(text)?)
    }

    pub fn answer(&mut self, input: &str) -> Done {
        if let Some(path) = self.state.changed_file() {
            let name = path.display().to_string();
            match self.reload() {
                Ok(()) => outcome::say(&format!("reloaded {name}\n")),
                Err(errors) => _ = outcome::report(&errors),
            }
        }
        let input = &*text::normalise(input);
        match input::kind(input) {
            Kind::Nothing => Ok(()),
            Kind::Command => commands::run(self, input),
            Kind::Query => self.query(input),
            Kind::Statement => self.add(input),
            Kind::Sentence => self.parse(input),
        }
    }

    pub fn reload(&mut self) -> Result<(), Vec<Diagnostic>> {
        let had_asserted = self.has_asserted();
        let loaded = self.state.load(&self.settings.options);
        tell(loaded.map_err(|errors| concluded(errors, "keeping the last good grammar"))?);
        self.forget_parse();
        note_lost_assertions(had_asserted);
        Ok(())
    }

    pub fn has_asserted(&self) -> bool {
        !self.state.database.has_same_clauses(&self.state.grammar.database)
    }

    /// The last sentence must be parsed again, since the grammar or a setting has changed.
    pub fn forget_parse(&mut self) {
        (self.answerer, self.shown) = (None, 0);
    }

    /// Loads a state and makes it the present one, unless it has errors.
    pub fn change(&mut self, mut state: State, input: &str) -> Done {
        let loaded = state.load(&self.settings.options);
        tell(loaded.map_err(|errors| concluded(errors, "the grammar is unchanged"))?);
        note_lost_assertions(self.has_asserted());
        self.enter(state, input);
        Ok(())
    }

    fn enter(&mut self, state: State, input: &str) {
        self.past.push_back((std::mem::replace(&mut self.state, state), input.into()));
        if let Some(old) = self.past.len().checked_sub(LOADED_STATES + 1) {
            self.past[old].0 = self.past[old].0.unloaded();
        }
        self.forget_parse();
    }

    /// What has been written to a file can no longer be taken back.
    pub fn forget_past(&mut self) {
        self.past.clear();
    }

    pub fn undo(&mut self) -> Done {
        let (state, input) =
            self.past.pop_back().ok_or(Diagnostic::error("there is nothing to undo"))?;
        let last_good = std::mem::replace(&mut self.state, state).grammar;
        self.forget_parse();
        self.print(&format!("undone: {input}\n"))?;
        if self.state.grammar.sources.iter().next().is_none() {
            self.state.database = last_good.database.clone();
            self.state.grammar = last_good;
            self.reload()?;
        }
        Ok(())
    }

    fn add(&mut self, text: &str) -> Done {
        let mut state = self.state.clone();
        state.typed.push_back(text.into());
        self.change(state, text)?;
        let grammar = &self.state.grammar;
        if let Some(Statement::Directive { goal, span }) = grammar.statements.last()
            && text.contains(grammar.sources.text(*span))
            && goal.callable().is_some_and(|(name, _)| name.name() == "start")
            && grammar.start.as_ref().is_some_and(|start| !span.contains(start.span))
        {
            let warning = Diagnostic::warning("this has no effect, since the start is already set");
            outcome::report(&[warning.hint("use :set start CATEGORY")]);
        }
        self.print("added\n")
    }

    /// A lexicon is added to the grammar, and anything else takes its place.
    pub fn load(&mut self, path: &Path, input: &str) -> Done {
        learn::check_grammar_file(path)?;
        let mut state = self.state.clone();
        let is_lexicon =
            ["lex", "tsv", "csv"].iter().any(|kind| super::save::has_extension(path, kind));
        if is_lexicon {
            state.lexicons.retain(|known| known != path);
            state.lexicons.push(path.into());
        } else if state.base != Base::File(path.into()) {
            state = State::new(Base::File(path.into()), Vec::new(), None);
        }
        self.replace(state, input)
    }

    pub fn replace(&mut self, state: State, input: &str) -> Done {
        let dropped = self.state.typed.len() - state.typed.len();
        self.change(state, input)?;
        if dropped > 0 {
            outcome::say("what was typed has been set aside; :undo brings it back\n");
        }
        self.print(&format!("loaded {}\n", self.summary()))
    }

    pub fn note_unsaved(&self) {
        if !self.state.typed.is_empty() {
            let typed =
                counted(self.state.typed.len(), "typed statement was", "typed statements were");
            outcome::say(&format!("{typed} not saved\n"));
        }
    }

    /// A goal that ends in an error or is interrupted changes nothing.
    fn query(&mut self, goal: &str) -> Done {
        if goal.trim_start_matches("?-").trim_end_matches('.').trim() == "halt" {
            self.has_ended = true;
            return Ok(());
        }
        let (mut state, answers) = (self.state.clone(), self.settings.answers);
        let query = Query {
            grammar: &state.grammar,
            settings: self.settings.options.settings(),
            limit: Some(answers),
        };
        if query.count_answers(goal, &mut state.database)?.1 as u64 == answers {
            outcome::say("there may be more; :set answers N shows N of them\n");
        }
        if !state.database.has_same_clauses(&self.state.database) {
            self.enter(state, goal);
        } else if !state.database.same_as(&self.state.database) {
            (self.state, self.answerer) = (state, None);
        }
        Ok(())
    }

    /// A parser of its own, for a closer look at a sentence.
    pub fn parser(&self, settings: chart::Settings) -> Result<Parser, Diagnostic> {
        let mut parser = Parser::new(&self.state.grammar, settings).map_err(|error| {
            Diagnostic { message: "the grammar has no rules yet".into(), ..error }
        })?;
        parser.use_database(self.state.database.clone());
        Ok(parser)
    }

    /// The sentence that was given, which becomes the last one; or else the last one.
    pub fn sentence(&mut self, given: &str) -> Result<Sentence, Diagnostic> {
        if !given.is_empty() && self.sentence.as_deref() != Some(given) {
            (self.sentence, self.shown) = (Some(given.into()), 0);
        }
        let text = self
            .sentence
            .as_ref()
            .ok_or_else(|| Diagnostic::error("there is no sentence yet").hint("type one first"))?;
        let format = InputFormat::from(self.settings.input);
        let mut reader = SentenceReader::new(Lines::of_text("sentence", text), format);
        let with_tokens = format.has_tokens().then(|| reader.next()).flatten();
        with_tokens.unwrap_or_else(|| Ok(Sentence::of_line(text, format)))
    }

    pub fn parse(&mut self, text: &str) -> Done {
        self.parse_for(text, self.settings.request)
    }

    /// The first few readings. `:next` then goes on with them.
    pub fn expand(&mut self, text: &str) -> Done {
        let best = self.settings.request.best.or(Some(FIRST_READINGS));
        self.parse_for(
            text,
            Request { expand: true, probability: false, best, ..self.settings.request },
        )
    }

    fn parse_for(&mut self, text: &str, request: Request) -> Done {
        let (sentence, settings) =
            (self.sentence(text)?, request.settings(self.settings.options.settings()));
        if self.settings.trace {
            inspect::trace(self, &sentence)?;
        }
        let mut answerer =
            match self.answerer.take().filter(|kept| kept.parser.settings() == settings) {
                Some(answerer) => answerer,
                None => Answerer::new(self.parser(settings)?, request, true).with_kernel(),
            };
        (answerer.request, answerer.width) = (request, outcome::width());
        let started = Instant::now();
        self.terminal.open(request.format)?;
        answerer.answer(Ok(sentence), &mut self.terminal)?;
        (self.parse_time, self.shown, self.answerer) =
            (started.elapsed(), request.most_trees(), Some(answerer));
        Ok(self.terminal.close()?)
    }

    /// A parser with the forest of `sentence`, which has given the trees that were shown.
    pub fn parsed(&mut self, sentence: &Sentence) -> Result<&mut Answerer, Failure> {
        // The dense kernel leaves no forest.
        let is_parsed =
            |answerer: &Answerer| self.shown > 0 && answerer.parser.forest().root().is_some();
        let answerer = match self.answerer.take().filter(is_parsed) {
            Some(answerer) => answerer,
            None => {
                let mut parser = self.parser(self.settings.of_parser())?;
                parser.parse(sentence.lattice(&self.state.grammar)?)?;
                let mut skipped = 0;
                while skipped < self.shown && parser.next_tree()?.is_some() {
                    skipped += 1;
                }
                Answerer::new(parser, self.settings.request, true)
            }
        };
        Ok(self.answerer.insert(answerer))
    }

    pub fn next(&mut self) -> Done {
        let (sentence, index, request) = (self.sentence("")?, self.shown, self.settings.request);
        let answerer = self.parsed(&sentence)?;
        let noun = if answerer.request.expand { "reading" } else { "parse" };
        let Some(tree) = answerer.parser.next_tree()? else {
            return self.print(&format!("no more {noun}s\n"));
        };
        let count = answerer.parser.count().map_or("many".into(), |count| count.to_string());
        let style = answerer.style(&sentence);
        let summary =
            || format!("{noun} {} of {}", index + 1, count.replace("infinite", "infinitely many"));
        let drawn = answerer.tree(&sentence, &tree, 0)?;
        let text = style.heading(&count) + &drawn + &style.ending(1, summary, "");
        self.shown = index + 1;
        self.terminal.open(request.format)?;
        self.print(&text)?;
        Ok(self.terminal.close()?)
    }
}

fn note_lost_assertions(had_asserted: bool) {
    if had_asserted {
        outcome::say("what goals had asserted is gone, since the grammar was loaded again\n");
    }
}
