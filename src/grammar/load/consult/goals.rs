//! Runs a goal while the files are being read: a directive, a condition or a hook.
//!
//! A program cannot change under a running goal. So a goal that loads a file or declares something
//! is stopped there, the reader does what it asks, and the goal is run again on the new program.
//! That repeats nothing that shows: when the goal comes to the same request, its output so far is
//! dropped, and the database is put back as the request had left it.
//!
//! Outside Prolog files a directive runs once the whole grammar is there. So does one that calls a
//! predicate which is not defined yet.

use std::cell::{Cell, RefCell};
use std::mem;
use std::ops::ControlFlow;
use std::path::Path;

use super::definitions::shown;
use super::directives::{CALLABLE, included};
use super::expansion::{GOAL_EXPANSION, TERM_EXPANSION};
use super::files::OpenText;
use super::paths::Named;
use super::stage::{EXISTS_SOURCE, LOAD_CONTEXT, NEEDS_RULES};
use super::{Reader, call, compound, spelt, variable};
use crate::grammar::EntryHost;
use crate::grammar::load::directives::{Directive, as_in_prolog, failed};
use crate::logic::modules::{Linker, plain_name};
use crate::logic::{Answers, Database, Host, Library, Machine, Stop, expand_goal, why_missing};
use crate::syntax::expand::{Expander, Slots, conjunction};
use crate::syntax::{Kind, Node, ReadBack};
use crate::term::{Heap, Stored, Symbol, Term, sym};
use crate::text::{Diagnostic, Exhausted, Span};

/// The most files that one goal may load and things that it may declare. Each runs it again.
const MAX_REQUESTS: usize = 2000;

/// How a goal has ended.
pub enum Ending {
    /// It has a solution, with these values of the variables that were asked for.
    Solved(Vec<Node>),
    Failed,
    Stopped(Stop),
    /// It needs entries, which can be called only once the whole grammar is there.
    TooEarly,
    /// What has been read has an error, which the builder will report.
    NotRun,
}

/// A goal to run when its file has been read.
pub struct Initialization {
    module: Symbol,
    goal: Node,
    /// The text that it stands in.
    text: OpenText,
}

/// What came of a request of a goal.
struct Reply {
    request: Stored,
    outcome: Outcome,
    /// The database as the request has left it.
    database: Database,
}

#[derive(Clone, Copy)]
enum Outcome {
    Succeeds,
    Fails,
    LacksFile,
}

/// Answers the foreign predicates during one run of a goal.
struct LoadingHost<'a> {
    entries: EntryHost<'a>,
    /// The answers of `prolog_load_context/2`.
    context: [(&'static str, &'a str); 4],
    replies: &'a [Reply],
    /// How many of the replies the run has passed.
    passed: Cell<usize>,
    /// The length of the output when the run began.
    output_len: usize,
    /// The request at which the run was stopped.
    request: RefCell<Option<Stored>>,
}

impl Host for LoadingHost<'_> {
    fn call(
        &self,
        name: Symbol,
        arguments: &[Term],
        machine: &mut Machine,
    ) -> Result<Box<dyn Answers>, Stop> {
        let heap = &mut machine.heap;
        if name.name() == LOAD_CONTEXT {
            let atom = |text| Term::atom(Symbol::new(text));
            let answers = self.context.map(|(key, value)| heap.store(&[atom(key), atom(value)]));
            return Ok(Box::new(Vec::from(answers).into_iter()));
        }
        let goal = heap.new_compound(name, arguments);
        if !is_request(name) {
            return self.entries.call(name, arguments, machine);
        }

        let request = heap.store(&[goal]);
        let unpassed = &self.replies[self.passed.get()..];
        let Some(index) = unpassed.iter().position(|reply| reply.request == request) else {
            self.request.replace(Some(request));
            return Err(Stop::Reported(Diagnostic::error("the goal waits for the loader")));
        };
        self.passed.set(self.passed.get() + index + 1);
        machine.database = unpassed[index].database.clone();
        machine.output.truncate(self.output_len);
        match unpassed[index].outcome {
            Outcome::Succeeds => Ok(Box::new(vec![heap.store(arguments)].into_iter())),
            Outcome::Fails => Ok(Box::new(Vec::new().into_iter())),
            Outcome::LacksFile => Err(Stop::missing_file(heap, arguments[0])),
        }
    }
}

fn is_request(name: Symbol) -> bool {
    let is_declaration = CALLABLE.iter().any(|(known, _)| *known == name.name());
    is_declaration || matches!(name.name(), NEEDS_RULES | EXISTS_SOURCE)
}

/// How one run of a goal has ended.
enum Run {
    Ended(Ending),
    Requested(Stored),
}

/// Directives.
impl Reader<'_, '_> {
    /// Runs a directive that is a goal, or leaves it for the end.
    pub(super) fn run_directive(&mut self, goal: &Node) {
        let is_prolog = self.dialect.prolog;
        let mut loads_files = false;
        goal.walk(&mut |part| loads_files |= part.callable().is_some() && included(part).is_some());
        if !is_prolog && !loads_files {
            return self.postpone(goal, None);
        }
        // Goals must not run on what a syntax error has left of a program.
        if !self.loader.keeps_going && self.diagnostics.iter().any(Diagnostic::is_fatal) {
            return;
        }

        let database = self.builder.machine.database.clone();
        let output_len = self.builder.machine.output.len();
        let text_count = self.text_modules.len();
        let ending = self.solve_with_flags(goal);

        let missing = match &ending {
            Ending::Stopped(stop) => stop.missing_predicate(),
            _ => None,
        };
        let may_come = missing.is_some_and(|functor| why_missing(functor.name().name()).is_none());
        let needs_earlier =
            matches!(ending, Ending::Failed) && !self.builder.declarations.goals.is_empty();
        let has_loaded = self.text_modules.len() > text_count;
        if (may_come || needs_earlier || matches!(ending, Ending::TooEarly)) && !has_loaded {
            self.builder.machine.database = database;
            self.builder.machine.output.truncate(output_len);
            return self.postpone(goal, missing);
        }

        self.report_ending(ending, goal.span);
        self.may_have_hooks |=
            [TERM_EXPANSION, GOAL_EXPANSION].iter().any(|name| !self.hooks(name).is_empty());
    }

    /// Solves a goal, and takes over what it does to the flag `double_quotes`.
    fn solve_with_flags(&mut self, goal: &Node) -> Ending {
        let span = goal.span;
        let flag = call(span, "double_quotes", Vec::new());
        let setting =
            |value: &Node| call(span, "set_prolog_flag", vec![flag.clone(), value.clone()]);
        let before = call(span, self.dialect.double_quotes.name(), Vec::new());
        let after = variable(span, "Quotes");
        let reading = call(span, "current_prolog_flag", vec![flag.clone(), after.clone()]);

        let goals = vec![setting(&before), call(span, "call", vec![goal.clone()]), reading];
        let ending = self.solve(&conjunction(span, goals), &[after]);
        if let Ending::Solved(values) = &ending
            && let [value] = &values[..]
            && spelt(value).map(|(name, _)| name) != spelt(&before).map(|(name, _)| name)
        {
            self.obey(&setting(value));
        }
        ending
    }

    fn postpone(&mut self, goal: &Node, missing: Option<Term>) {
        let mut goal = goal.clone();
        if self.module != self.text_modules[goal.span.file.0 as usize] {
            let module = Node { span: goal.span, kind: Kind::Atom(self.module) };
            goal = compound(goal.span, sym::MODULE, vec![module, goal]);
        }
        let is_in_prolog = self.dialect.prolog;
        self.builder.declarations.goals.push(Directive { goal, is_in_prolog, missing });
    }

    /// Warns of the directives that were put off for a predicate which has come since.
    pub(super) fn warn_of_late_definitions(&mut self) {
        let mut late = Vec::new();
        for Directive { goal, missing, .. } in &self.builder.declarations.goals {
            let Some(functor) = missing else { continue };
            let plain = Term::functor(plain_name(functor.name()), functor.arity());
            if self.modules.names().any(|module| self.modules.defined(module, plain).is_some()) {
                late.push((goal.span, plain));
            }
        }
        for (span, functor) in late {
            let message =
                format!("this directive calls {}, which is defined after it", shown(functor));
            let hint = "move it down, or write `:- initialization(Goal).`";
            self.warn(span, message, "so it runs when all has been read", hint);
        }
    }

    /// Obeys `initialization(Goal)` or `initialization(Goal, When)`.
    pub(super) fn initialize(&mut self, goal: &Node, when: Option<&Node>) {
        self.note_assertions(goal);
        match when.and_then(spelt) {
            Some(("now", _)) => self.run_directive(goal),
            None | Some(("after_load", _)) if !self.text().is_prolog => self.postpone(goal, None),
            None | Some(("after_load", _)) => {
                self.initializations.push(Initialization {
                    module: self.module,
                    goal: goal.clone(),
                    text: self.text().clone(),
                });
            }
            // The others are for a program that runs by itself.
            Some(_) => {}
        }
    }

    /// Runs the initializations from the `first` on, and those that they add.
    pub(super) fn run_initializations(&mut self, first: usize) {
        while self.initializations.len() > first {
            let Initialization { module, goal, text } = self.initializations.remove(first);
            let was_prolog = mem::replace(&mut self.dialect.prolog, text.is_prolog);
            self.open.push(text);
            self.within(module, |reader| reader.run_directive(&goal));
            self.open.pop();
            self.dialect.prolog = was_prolog;
        }
    }

    /// Says what is wrong with how the goal at `span` has ended, if anything is.
    pub(super) fn report_ending(&mut self, ending: Ending, span: Span) {
        let place = self.sources().place(span);
        let diagnostic = match (ending, &self.stage.compiled) {
            (Ending::Failed, _) => failed(place),
            (Ending::Stopped(mut stop), Some(compiled)) => {
                stop.place_at(span);
                let mut diagnostic =
                    stop.diagnostic(&compiled.program, self.sources(), &self.loader.limits);
                if matches!(stop, Stop::Thrown { span: Some(inner), .. } if !span.contains(inner)) {
                    diagnostic = diagnostic.label(place, "while this was being read");
                }
                if self.dialect.prolog { as_in_prolog(diagnostic, &stop) } else { diagnostic }
            }
            (Ending::TooEarly, _) => {
                Diagnostic::error("entries cannot be called while the files are read")
                    .label(place, "this needs them")
                    .hint("write the words that it needs as rules")
            }
            _ => return,
        };
        self.diagnostics.push(diagnostic);
    }
}

/// Solving.
impl Reader<'_, '_> {
    /// Finds the first solution of a goal of the module that is being read.
    pub(super) fn solve(&mut self, goal: &Node, wanted: &[Node]) -> Ending {
        self.solve_as(wanted, &|reader| {
            let mut goal = goal.clone();
            if reader.modules.is_used() {
                Linker::provisional(&reader.modules).goal(reader.module, &mut goal);
            }
            expand_goal(&mut Expander::default(), &mut goal);
            goal
        })
    }

    /// As `solve`, for a goal that is linked, and whose terms are to be taken as they are.
    pub(super) fn solve_linked(&mut self, goal: &Node, wanted: &[Node]) -> Ending {
        self.solve_as(wanted, &|_| goal.clone())
    }

    /// The goal is made anew for each run, since a file that it loads may change what it means.
    fn solve_as(&mut self, wanted: &[Node], make_goal: &dyn Fn(&Self) -> Node) -> Ending {
        let database = self.builder.machine.database.clone();
        let mut replies: Vec<Reply> = Vec::new();
        loop {
            let goal = make_goal(self);
            let output_len = self.builder.machine.output.len();
            self.update_stage();
            self.builder.machine.database = database.clone();
            let request = match self.run(&goal, wanted, &replies) {
                Run::Ended(ending) => {
                    self.take_operators();
                    return ending;
                }
                Run::Requested(request) => request,
            };

            let mut heap = Heap::default();
            let term = heap.load(&request);
            let node = ReadBack::new(&heap, goal.span, self.loader.limits.term_size).node(term);
            let Some(node) = node.filter(|_| replies.len() < MAX_REQUESTS) else {
                let message = format!("a goal loads or declares more than {MAX_REQUESTS} things");
                let error =
                    Diagnostic::limit(message).label(self.sources().place(goal.span), "this one");
                return Ending::Stopped(Stop::Reported(error));
            };
            if let Some((NEEDS_RULES, [Node { kind: Kind::Atom(name), .. }])) = spelt(&node) {
                self.builder.machine.output.truncate(output_len);
                if !self.want_rules(&goal, *name) {
                    return Ending::TooEarly;
                }
            } else {
                self.take_operators();
                let outcome = self.grant(&node);
                replies.push(Reply {
                    request,
                    outcome,
                    database: self.builder.machine.database.clone(),
                });
            }
        }
    }

    /// Makes the operators that a goal has declared those of the text.
    fn take_operators(&mut self) {
        if let Some(operators) = self.builder.machine.database.take_operators() {
            self.dialect.operators = operators;
        }
    }

    fn grant(&mut self, request: &Node) -> Outcome {
        if let Some((EXISTS_SOURCE, [name])) = spelt(request) {
            return match self.find(name) {
                Named::File(_) => Outcome::Succeeds,
                Named::Library(name) if Library::named(&name).is_provided => Outcome::Succeeds,
                _ => Outcome::Fails,
            };
        }
        for name in included(request).unwrap_or_default() {
            if let Named::Missing(path) = self.find(name.unqualified()) {
                self.paths.push(path);
                return Outcome::LacksFile;
            }
        }
        let is_prolog = self.dialect.prolog;
        self.declare(request);
        self.dialect.prolog = is_prolog;
        Outcome::Succeeds
    }

    fn run(&mut self, goal: &Node, wanted: &[Node], replies: &[Reply]) -> Run {
        let path = self.text().path.as_ref().map(|path| self.loader.files.identity(path));
        let file = path.as_deref().and_then(Path::to_str).unwrap_or("");
        let folder = path.as_deref().and_then(Path::parent).and_then(Path::to_str).unwrap_or(".");
        let Some(compiled) = &self.stage.compiled else { return Run::Ended(Ending::NotRun) };
        let machine = &mut self.builder.machine;
        let host = LoadingHost {
            entries: EntryHost(&compiled.grammar),
            context: [
                ("module", self.module.name()),
                ("source", file),
                ("file", file),
                ("directory", folder),
            ],
            replies,
            passed: Cell::new(0),
            output_len: machine.output.len(),
            request: RefCell::new(None),
        };

        let mut slots = Slots::default();
        let pattern = slots.pattern(goal);
        let mut values = vec![Term::UNSET; slots.names.len()];
        machine.begin();
        machine.heap.clear();
        let term = pattern.build(&mut machine.heap, &mut values);
        let mut has_succeeded = false;
        let result = machine.solve(&compiled.program, &host, term, &mut |_| {
            has_succeeded = true;
            ControlFlow::Break(())
        });

        // Having loaded a file, a goal may no longer come to the point of loading it.
        let has_turned_off = host.passed.get() < replies.len();
        if let Some(last) = replies.last().filter(|_| has_turned_off) {
            machine.database = last.database.clone();
            machine.output.truncate(host.output_len);
        }
        if let Some(request) = host.request.take() {
            return Run::Requested(request);
        }
        Run::Ended(match result {
            _ if has_turned_off && !has_succeeded => Ending::Solved(Vec::new()),
            Err(stop) => Ending::Stopped(stop),
            Ok(()) if has_succeeded => self.solution(goal.span, &slots.names, &values, wanted),
            Ok(()) if machine.halted => Ending::Solved(Vec::new()),
            Ok(()) => Ending::Failed,
        })
    }

    /// Reads back the `wanted` variables, from among those with these names and values.
    fn solution(
        &mut self,
        span: Span,
        names: &[Symbol],
        values: &[Term],
        wanted: &[Node],
    ) -> Ending {
        let mut reader =
            ReadBack::new(&self.builder.machine.heap, span, self.loader.limits.term_size);
        reader.next_variable = self.stage.next_variable;
        let value_of = |variable: &Node| {
            let index = names.iter().position(|&name| Some(name) == variable.variable())?;
            Some(values[index])
        };
        // The first is the result, and the others keep their names in it.
        for variable in wanted.iter().skip(1) {
            if let (Some(name), Some(value)) = (variable.variable(), value_of(variable)) {
                reader.name_variable(value, name);
            }
        }

        let nodes: Option<Vec<Node>> =
            wanted.iter().map(|variable| reader.node(value_of(variable)?)).collect();
        self.stage.next_variable = reader.next_variable;
        nodes.map_or_else(|| Ending::Stopped(Exhausted::TermSize.into()), Ending::Solved)
    }
}
