//! Goes through the files of a grammar, and keeps track of the environment.
//!
//! `:begin :type.` and `:begin :instance :status rule.` say what the definitions up to their `:end`
//! are, in this file and in those that it includes.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::scan::{Rule, Scanner, Token, Tokens};
use super::value::ListTypes;
use super::{Host, Reading, definition, directive, string, unescaped};
use crate::syntax::ast::Statement;
use crate::syntax::notation::input::{Errors, Input, ReadResult, unbracketed};
use crate::term::Symbol;
use crate::text::{Diagnostic, Encoding, FileId, Source, Span, read_file};

/// What the definitions at some point are.
#[derive(Clone, Copy, PartialEq)]
pub enum Environment {
    Types,
    /// The status is as `instance/3` names it.
    Instances {
        status: Symbol,
    },
}

impl Environment {
    pub fn instances(status: &str) -> Environment {
        Environment::Instances { status: Symbol::new(status) }
    }

    /// The environment that `:begin` opens with these tokens.
    fn begun_by(input: Input, tokens: &Tokens) -> Environment {
        if tokens.all_of(Rule::types).next().is_some() {
            return Environment::Types;
        }
        let status = tokens.all_of(Rule::name).next().map(|span| input.text(span).to_lowercase());
        Environment::instances(&match status.as_deref() {
            None | Some("instance") => "other".into(),
            Some("lex-entry") => "entry".into(),
            Some("generic-lex-entry") => "generic_entry".into(),
            Some("lex-rule") => "lexical_rule".into(),
            Some(status) => status.replace('-', "_"),
        })
    }
}

/// A file that has been opened.
pub struct Opened {
    pub source: Arc<Source>,
    pub file: FileId,
}

impl Opened {
    pub fn input(&self) -> Input<'_> {
        Input { source: &self.source, file: self.file }
    }
}

/// An environment that has begun and not ended.
pub struct Begun {
    environment: Environment,
    span: Span,
}

/// The reading of one grammar.
pub struct Walk<'a> {
    reading: &'a Reading<'a>,
    host: &'a mut dyn Host,
    errors: Errors<'a>,
    pub list_types: ListTypes,
    /// The file of the labels for trees, until it has been read.
    pub labels: Option<PathBuf>,
    /// The files that are being read, outermost first.
    pub open: Vec<PathBuf>,
}

impl<'a> Walk<'a> {
    pub fn new(
        reading: &'a Reading<'a>,
        host: &'a mut dyn Host,
        diagnostics: &'a mut Vec<Diagnostic>,
        list_types: ListTypes,
    ) -> Walk<'a> {
        let errors = Errors::new(diagnostics);
        Walk { reading, host, errors, list_types, labels: None, open: Vec::new() }
    }

    pub fn emit(&mut self, statement: Statement) {
        self.host.add_statement(statement);
    }

    /// Notes the error, if there is one.
    pub fn report<T>(&mut self, result: ReadResult<T>) -> Option<T> {
        result.map_err(|error| self.errors.push(*error)).ok()
    }

    pub fn has_too_many_errors(&self) -> bool {
        self.errors.is_full()
    }

    /// Reads a text whose definitions are of the `outer` environment, until it begins another.
    pub fn read_definitions(&mut self, input: Input, outer: Environment) {
        let mut scanner = Scanner::new(input, Rule::tdl_statement);
        let mut begun = Vec::new();
        while !self.has_too_many_errors()
            && let Some(statement) = scanner.next()
        {
            let result = statement
                .and_then(|(whole, tokens)| self.take(input, whole, tokens, outer, &mut begun));
            self.report(result);
        }
        self.end_file(input, &begun);
    }

    /// Takes a statement that is not a setting. `begun` has the environments of its own file.
    pub fn take(
        &mut self,
        input: Input,
        Token { rule, span }: Token,
        tokens: Tokens,
        outer: Environment,
        begun: &mut Vec<Begun>,
    ) -> ReadResult<()> {
        let environment = begun.last().map_or(outer, |begun| begun.environment);
        match rule {
            Rule::definition => {
                for statement in
                    definition::read(input, span, tokens, environment, self.list_types)?
                {
                    self.emit(statement);
                }
            }
            Rule::begin => {
                begun.push(Begun { environment: Environment::begun_by(input, &tokens), span })
            }
            Rule::end => {
                let ends_types = tokens.all_of(Rule::types).next().is_some();
                if begun.pop().is_none() || ends_types != (environment == Environment::Types) {
                    let hint = "`:end :type.` ends `:begin :type.`, and so with `:instance`";
                    return Err(input.error(span, "this ends what has not begun", hint));
                }
            }
            Rule::include => {
                for name in tokens.all_of(Rule::string) {
                    self.include(input, name, environment)?;
                }
            }
            Rule::letter_set | Rule::wild_card => {
                let name = tokens.all_of(Rule::class_name).map(|at| string(at, input.text(at)));
                let members =
                    tokens.all_of(Rule::members).map(|at| string(at, &unescaped(input.text(at))));
                let functor = if rule == Rule::letter_set { "letter_set" } else { "wild_card" };
                self.emit(directive(span, functor, name.chain(members).collect()));
            }
            _ => {}
        }
        Ok(())
    }

    /// Reports the environments that a file has left open.
    pub fn end_file(&mut self, input: Input, begun: &[Begun]) {
        for Begun { span, .. } in begun {
            let hint = "add `:end :type.` or `:end :instance.`";
            self.errors.push(*input.error(*span, "this environment is not ended", hint));
        }
    }

    /// Reads the file of definitions that the text at `name` names. It may lack the ending `.tdl`.
    pub fn include(
        &mut self,
        input: Input,
        name: Span,
        mut environment: Environment,
    ) -> ReadResult<()> {
        let mut path = path_at(input, name);
        let mut with_ending = path.clone().into_os_string();
        with_ending.push(".tdl");
        let exists = |path: &Path| self.reading.files.size(path).is_some();
        if !exists(&path) && (exists(with_ending.as_ref()) || path.extension().is_none()) {
            path = with_ending.into();
        }
        if self.labels.take_if(|labels| *labels == path).is_some() {
            environment = Environment::instances("label");
        }

        let opened = self.enter(input, name, path)?;
        self.read_definitions(opened.input(), environment);
        self.open.pop();
        Ok(())
    }

    /// Opens a file that may include others. Whoever calls this takes it off `open` again.
    pub fn enter(&mut self, input: Input, name: Span, path: PathBuf) -> ReadResult<Opened> {
        let identity = self.reading.files.identity(&path);
        if self.open.contains(&identity) {
            let message = format!("a cycle of includes: {} includes itself", path.display());
            return Err(input.error(name, &message, "remove one of the includes"));
        }
        let opened = self.open_file(input, name, &path)?;
        self.open.push(identity);
        Ok(opened)
    }

    /// Opens the file at `path`, which the text at `name` names.
    pub fn open_file(&mut self, input: Input, name: Span, path: &Path) -> ReadResult<Opened> {
        let Reading { files, encoding, .. } = *self.reading;
        let named_here = |error: Diagnostic| Box::new(error.label(input.place(name), "named here"));
        let mut warnings = Vec::new();
        let mut source = read_file(files, path, encoding, &mut warnings).map_err(named_here)?;
        if encoding == Encoding::default()
            && let Some(declared) = declared_encoding(&source.text)
            && declared != Encoding::UTF_8
        {
            warnings.clear();
            source = read_file(files, path, declared, &mut warnings).map_err(named_here)?;
        }
        for warning in warnings {
            self.errors.push(warning);
        }

        let source = Arc::new(source);
        let file = self.host.add_source(path, source.clone());
        Ok(Opened { source, file })
    }
}

/// The path that the text at `name` spells, with quotes or without, from the folder of its file.
pub fn path_at(input: Input, name: Span) -> PathBuf {
    let text = input.text(name);
    let relative = if text.starts_with('"') { unbracketed(text) } else { text };
    let mut path = Path::new(&input.source.name).parent().unwrap_or(Path::new("")).to_owned();
    for component in Path::new(relative).components() {
        let is_in_folder = matches!(path.components().next_back(), Some(Component::Normal(_)));
        match component {
            Component::ParentDir if is_in_folder => {
                path.pop();
            }
            Component::CurDir => {}
            _ => path.push(component),
        }
    }
    path
}

/// The encoding that a first line such as `; -*- coding: euc-jp -*-` declares.
fn declared_encoding(text: &str) -> Option<Encoding> {
    let comment = text.lines().next()?.strip_prefix(';')?.to_lowercase();
    let (_, rest) = comment.split_once("coding:")?;
    Encoding::for_label(rest.split([';', ' ']).find(|word| !word.is_empty())?)
}
