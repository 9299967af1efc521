//! `kakari query`: the answers to a goal, one a line.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use clap::Args;
use rustc_hash::FxHashSet;

use super::grammar::GrammarOptions;
use super::outcome::{Failure, Outcome, Status};
use kakari::chart::{ChartHost, Settings};
use kakari::grammar::Grammar;
use kakari::logic::{Database, Machine, Stop, Writer, expand_goal};
use kakari::semantics::Evaluator;
use kakari::syntax::expand::{Expander, Slots};
use kakari::syntax::{Dialect, Kind, read_term};
use kakari::term::{Heap, Tag, Term, sym};
use kakari::text;
use kakari::text::{Diagnostic, Exhausted, Source};

/// The highest priority that the right side of `=` can have without brackets.
const VALUE_PRIORITY: u16 = 699;
/// About what it takes to remember an answer, besides its text.
const BYTES_PER_ANSWER: usize = 64;

#[derive(Args)]
pub struct Arguments {
    /// A grammar or a Prolog program
    grammar: PathBuf,
    /// The goal, such as "phrase(s(Tree), [owls, hoot])"
    #[arg(allow_hyphen_values = true)]
    goal: String,
    /// Stop after this many answers
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    limit: Option<u64>,
    #[command(flatten)]
    options: GrammarOptions,
}

pub fn run(arguments: Arguments) -> Outcome {
    let grammar = arguments.options.load_for_good(&arguments.grammar)?;
    let query =
        Query { grammar: &grammar, settings: arguments.options.settings(), limit: arguments.limit };
    query.answer(&arguments.goal, &mut grammar.database.clone())
}

pub struct Query<'a> {
    pub grammar: &'a Arc<Grammar>,
    pub settings: Settings,
    /// The most answers to show.
    pub limit: Option<u64>,
}

impl Query<'_> {
    /// Prints each different answer as it is found, or `false`. What the goal asserts stays in
    /// `database`, which starts as a clone of the grammar's.
    pub fn answer(&self, goal: &str, database: &mut Database) -> Outcome {
        Ok(self.count_answers(goal, database)?.0)
    }

    /// As `answer`, and also gives the number of answers that were printed.
    pub fn count_answers(
        &self,
        goal: &str,
        database: &mut Database,
    ) -> Result<(Status, usize), Failure> {
        let (grammar, limits) = (self.grammar, self.settings.limits.clone());
        let (mut dialect, mut sources) = (grammar.dialect.clone(), grammar.sources.clone());
        dialect.operators = database.operators().unwrap_or(&dialect.operators).clone();
        let source = Arc::new(Source::new("goal", text::normalise(goal)));
        let mut node = read_term(&source, sources.add(source.clone()), &dialect)?;
        if let Some((prompt, [inner])) = node.callable()
            && prompt.name() == "?-"
        {
            node = inner.clone();
        }
        let (mut machine, mut slots, out) =
            (Machine::new(limits.clone()), Slots::default(), Output::default());
        node.walk(&mut |part| match part.kind {
            Kind::Variable(name) | Kind::Path(name, _) if name != sym::ANONYMOUS => {
                slots.slot(name);
            }
            _ => {}
        });
        expand_goal(&mut Expander::default(), &mut node);
        let pattern = slots.pattern(&node);
        let mut values = vec![Term::UNSET; slots.names.len()];
        let goal = pattern.build(&mut machine.heap, &mut values);
        let named = slots.names.iter().map(|name| name.name()).zip(values);
        let shown: Vec<_> =
            named.filter(|(name, value)| !name.starts_with('_') && *value != Term::UNSET).collect();

        machine.database = database.clone();
        machine.sink = Some(Box::new(out.clone()));
        let (mut seen, mut seen_bytes, mut fault) = (FxHashSet::default(), 0, None);
        let mut show = |heap: &mut Heap| -> Result<bool, Stop> {
            let line = self.bindings(heap, &dialect, &shown).map_err(Stop::Reported)?;
            if !seen.contains(&line) {
                seen_bytes += line.len() + BYTES_PER_ANSWER;
                if seen_bytes >> 20 >= limits.memory_mb {
                    return Err(Exhausted::Memory.into());
                }
                out.line(&line);
                seen.insert(line);
            }
            Ok(Some(seen.len() as u64) != self.limit && out.state().error.is_none())
        };
        let host = ChartHost::new(grammar, self.settings.clone());
        let result = machine.solve(grammar.program(), &host, goal, &mut |heap| match show(heap) {
            Ok(true) => ControlFlow::Continue(()),
            other => {
                fault = other.err();
                ControlFlow::Break(())
            }
        });
        *database = machine.database;

        let stop = result.err().or(fault);
        let rejected = seen.is_empty() && stop.is_none() && !machine.halted;
        if rejected {
            out.line("false");
        }
        out.finish()?;
        let Some(mut stop) = stop else {
            return Ok((if rejected { Status::Rejected } else { Status::Done }, seen.len()));
        };
        stop.place_at(node.span);
        Err(stop.diagnostic(grammar.program(), &sources, &limits).into())
    }

    /// `X = 1, Y = f(Z)`, or `true` if there is nothing to say.
    fn bindings(
        &self,
        heap: &mut Heap,
        dialect: &Dialect,
        shown: &[(&str, Term)],
    ) -> Result<String, Diagnostic> {
        let mut values: Vec<Term> =
            shown.iter().map(|&(_, value)| heap.dereference(value)).collect();
        if self.grammar.has_semantics {
            let mut evaluator = Evaluator::default();
            for value in &mut values {
                *value = evaluator.evaluate(heap, *value)?;
            }
        }
        let mut writer = (Writer::new(&dialect.operators).priority(VALUE_PRIORITY))
            .prolog_braces(dialect.prolog)
            .singletons(heap, &values);
        let pairs = || shown.iter().map(|&(name, _)| name).zip(values.iter().copied());
        for (name, variable) in pairs().filter(|(_, value)| value.is(Tag::Variable)) {
            writer.name_variable(variable, name);
        }
        let equations: Vec<String> = pairs()
            .filter_map(|(name, value)| {
                let text = writer.write(heap, value);
                (text != name || !value.is(Tag::Variable)).then(|| format!("{name} = {text}"))
            })
            .collect();
        Ok(if equations.is_empty() { "true".into() } else { equations.join(", ") })
    }
}

/// Standard output, shared by what goals write and by the answers, which start lines of their own.
#[derive(Clone, Default)]
struct Output(Arc<Mutex<OutputState>>);

#[derive(Default)]
struct OutputState {
    in_line: bool,
    error: Option<io::Error>,
}

impl Output {
    fn state(&self) -> MutexGuard<'_, OutputState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// An error is kept for `finish`.
    fn line(&self, text: &str) {
        let start = if self.state().in_line { "\n" } else { "" };
        let _ = self.clone().write_all(format!("{start}{text}\n").as_bytes());
    }

    fn finish(mut self) -> io::Result<()> {
        if self.state().in_line {
            let _ = self.write_all(b"\n");
        }
        self.state().error.take().map_or(Ok(()), Err)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut state = self.state();
        state.in_line = bytes.last().map_or(state.in_line, |&last| last != b'\n');
        match io::stdout().write_all(bytes) {
            Ok(()) => Ok(bytes.len()),
            Err(error) => Err(state.error.insert(error).kind().into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
