//! `:set`. A setting has the name and the values of the option that it stands for.

use clap::{Args, FromArgMatches, ValueEnum};

use super::Done;
use super::session::Session;
use crate::grammar::{Check, GrammarOptions, LimitOptions};
use crate::options::{Format, Input};
use crate::outcome;
use crate::parse::{Request, sums as parse_sums};
use kakari::chart;
use kakari::corpus::InputFormat;
use kakari::render::chart::columns;
use kakari::text::{Diagnostic, Limits, suggest};

#[derive(Clone)]
pub struct Settings {
    pub request: Request,
    pub input: Input,
    pub options: GrammarOptions,
    pub trace: bool,
    /// The most answers that a goal shows.
    pub answers: u64,
}

pub struct Setting {
    pub name: &'static str,
    /// Its values, if they can be listed.
    pub values: fn() -> Vec<String>,
    get: fn(&Session) -> String,
}

fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
}

fn names<T: ValueEnum>(is_allowed: fn(&T) -> bool) -> Vec<String> {
    T::value_variants().iter().filter(|value| is_allowed(value)).map(name_of).collect()
}

fn switch(is_on: bool) -> String {
    if is_on { "on" } else { "off" }.into()
}

fn switches() -> Vec<String> {
    vec![switch(true), switch(false)]
}

fn limits(session: &Session) -> Limits {
    session.settings.options.limits.into()
}

fn start(session: &Session) -> String {
    let grammar = &session.state.grammar;
    let own =
        grammar.start.as_ref().map(|start| grammar.nonterminal(start.nonterminal).name.to_string());
    session.state.start.clone().or(own).unwrap_or_default()
}

#[rustfmt::skip]
pub const SETTINGS: &[Setting] = &[
    Setting { name: "format", get: |of| name_of(&of.settings.request.format),
        values: || names(|_: &Format| true) },
    Setting { name: "input", get: |of| name_of(&of.settings.input),
        values: || names(|&input: &Input| !InputFormat::from(input).has_tokens() || input == Input::Tagged) },
    Setting { name: "start", get: start, values: Vec::new },
    Setting { name: "best", get: |of| of.settings.request.most_trees().to_string(), values: Vec::new },
    Setting { name: "answers", get: |of| of.settings.answers.to_string(), values: Vec::new },
    Setting { name: "expand", get: |of| switch(of.settings.request.expand), values: switches },
    Setting { name: "probability", get: |of| switch(of.settings.request.probability), values: switches },
    Setting { name: "trace", get: |of| switch(of.settings.trace), values: switches },
    Setting { name: "check", get: |of| name_of(&of.settings.options.check),
        values: || names(|_: &Check| true) },
    Setting { name: "max-edges", get: |of| limits(of).edges.to_string(), values: Vec::new },
    Setting { name: "max-inferences", get: |of| limits(of).inferences.to_string(), values: Vec::new },
    Setting { name: "max-term-size", get: |of| limits(of).term_size.to_string(), values: Vec::new },
    Setting { name: "max-categories", get: |of| limits(of).categories.to_string(), values: Vec::new },
    Setting { name: "max-memory", get: |of| limits(of).memory_mb.to_string(), values: Vec::new },
    Setting { name: "max-seconds", values: Vec::new,
        get: |of| limits(of).time.map_or("none".into(), |time| time.as_secs_f64().to_string()) },
];

impl Settings {
    pub fn new(input: Input, options: GrammarOptions) -> Settings {
        Settings { request: Request::default(), input, options, trace: false, answers: 20 }
    }

    pub fn of_parser(&self) -> chart::Settings {
        self.request.settings(self.options.settings())
    }

    /// `None` if the value is not one for this setting.
    fn set(&mut self, name: &str, value: &str) -> Option<()> {
        let number = || value.parse().ok().filter(|&number: &u64| number > 0);
        match name {
            "format" => self.request.format = Format::from_str(value, false).ok()?,
            "input" => self.input = Input::from_str(value, false).ok()?,
            "check" => self.options.check = Check::from_str(value, false).ok()?,
            "best" => self.request.best = Some(number()?),
            "answers" => self.answers = number()?,
            "expand" => self.request.expand = value == "on",
            "probability" => self.request.probability = value == "on",
            "trace" => self.trace = value == "on",
            limit => {
                let command = LimitOptions::augment_args(clap::Command::new("set"));
                let matches = command.try_get_matches_from(["set", &format!("--{limit}={value}")]);
                self.options.limits.update_from_arg_matches(&matches.ok()?).ok()?;
            }
        }
        Some(())
    }
}

/// Shows all settings or one, or changes one.
pub fn run(session: &mut Session, argument: &str) -> Done {
    let (name, value) = argument.split_once([' ', '=']).unwrap_or((argument, ""));
    let (name, value) = (name.trim_start_matches('-'), value.trim_start_matches([' ', '=']));
    let named = || SETTINGS.iter().filter(|setting| name.is_empty() || setting.name == name);
    let setting = named().next().ok_or_else(|| {
        let near = suggest(name, SETTINGS.iter().map(|setting| setting.name));
        let hint = near.map_or(":set lists them".into(), |near| format!("did you mean `{near}`?"));
        Diagnostic::error(format!("there is no setting `{name}`")).hint(hint)
    })?;
    if name == "start" && !value.is_empty() {
        let mut state = session.state.clone();
        state.start = Some(value.into());
        session.change(state, &format!(":set {argument}"))?;
    } else if !value.is_empty() {
        let (values, mut settings) = ((setting.values)(), session.settings.clone());
        let is_listed = values.is_empty() || values.iter().any(|known| known == value);
        is_listed.then(|| settings.set(name, value)).flatten().ok_or_else(|| {
            let hint = if values.is_empty() {
                "give a positive number".into()
            } else {
                format!("try {}", values.join(", "))
            };
            Diagnostic::error(format!("`{name}` cannot be `{value}`")).hint(hint)
        })?;
        if settings.request.expand && settings.request.probability {
            return Err(Diagnostic::error("`expand` and `probability` cannot both be on").into());
        }
        parse_sums::check(&settings.request)?;
        session.settings = settings;
        session.forget_parse();
    }
    let rows: Vec<_> =
        named().map(|setting| vec![setting.name.into(), (setting.get)(session)]).collect();
    session.print(&columns(&rows, outcome::width()))
}
