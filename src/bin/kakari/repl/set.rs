//! `:set`. A setting has the name and the values of the option that it stands for.

use clap::{Args, FromArgMatches, ValueEnum};
use kakari::input::InputFormat;
use kakari::session::{Change, nearest_name};
use kakari::{Diagnostic, Limits};

use super::editing;
use super::settings::Settings;
use super::state::{Done, Repl};
use crate::grammar::{Check, LimitOptions};
use crate::options::{Format, Input};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    Format,
    Input,
    Start,
    Best,
    Answers,
    Expand,
    Probability,
    Trace,
    Check,
    MaxEdges,
    MaxInferences,
    MaxTermSize,
    MaxCategories,
    MaxMemory,
    MaxSeconds,
}

impl Setting {
    /// All of them, in the order in which `:set` lists them.
    pub const ALL: [Setting; 15] = [
        Setting::Format,
        Setting::Input,
        Setting::Start,
        Setting::Best,
        Setting::Answers,
        Setting::Expand,
        Setting::Probability,
        Setting::Trace,
        Setting::Check,
        Setting::MaxEdges,
        Setting::MaxInferences,
        Setting::MaxTermSize,
        Setting::MaxCategories,
        Setting::MaxMemory,
        Setting::MaxSeconds,
    ];

    pub fn named(name: &str) -> Option<Setting> {
        Setting::ALL.into_iter().find(|setting| setting.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Setting::Format => "format",
            Setting::Input => "input",
            Setting::Start => "start",
            Setting::Best => "best",
            Setting::Answers => "answers",
            Setting::Expand => "expand",
            Setting::Probability => "probability",
            Setting::Trace => "trace",
            Setting::Check => "check",
            Setting::MaxEdges => "max-edges",
            Setting::MaxInferences => "max-inferences",
            Setting::MaxTermSize => "max-term-size",
            Setting::MaxCategories => "max-categories",
            Setting::MaxMemory => "max-memory",
            Setting::MaxSeconds => "max-seconds",
        }
    }

    /// Its values, if they can be listed.
    pub fn values(self) -> Vec<String> {
        match self {
            Setting::Format => Format::value_variants().iter().map(name_of).collect(),
            Setting::Input => {
                let inputs = Input::value_variants().iter();
                inputs.filter(|&&input| fits_on_a_line(input)).map(name_of).collect()
            }
            Setting::Check => Check::value_variants().iter().map(name_of).collect(),
            Setting::Expand | Setting::Probability | Setting::Trace => {
                vec!["on".into(), "off".into()]
            }
            _ => Vec::new(),
        }
    }

    /// Its present value, as it would be typed.
    fn get(self, repl: &Repl) -> String {
        let settings = &repl.settings;
        let limits = Limits::from(settings.options.limits);
        let switch = |is_on: bool| String::from(if is_on { "on" } else { "off" });
        match self {
            Setting::Format => name_of(&settings.request.format),
            Setting::Input => name_of(&settings.input),
            Setting::Start => repl.session.start().unwrap_or_default().into(),
            Setting::Best => settings.request.most_trees().to_string(),
            Setting::Answers => settings.answers.to_string(),
            Setting::Expand => switch(settings.request.expand),
            Setting::Probability => switch(settings.request.probability),
            Setting::Trace => switch(settings.trace),
            Setting::Check => name_of(&settings.options.check),
            Setting::MaxEdges => limits.edges.to_string(),
            Setting::MaxInferences => limits.inferences.to_string(),
            Setting::MaxTermSize => limits.term_size.to_string(),
            Setting::MaxCategories => limits.categories.to_string(),
            Setting::MaxMemory => limits.memory_mb.to_string(),
            Setting::MaxSeconds => match limits.time {
                Some(time) => time.as_secs_f64().to_string(),
                None => "none".into(),
            },
        }
    }

    /// The settings with a new value for this one, or `None` if it cannot have that value.
    fn changed(self, settings: &Settings, value: &str) -> Option<Settings> {
        let values = self.values();
        if !values.is_empty() && !values.iter().any(|known| known == value) {
            return None;
        }
        let positive = value.parse().ok().filter(|&number: &u64| number > 0);
        let mut settings = settings.clone();
        match self {
            Setting::Format => settings.request.format = value_named(value)?,
            Setting::Input => settings.input = value_named(value)?,
            Setting::Check => settings.options.check = value_named(value)?,
            Setting::Best => settings.request.best = Some(positive?),
            Setting::Answers => settings.answers = positive?,
            Setting::Expand => settings.request.expand = value == "on",
            Setting::Probability => settings.request.probability = value == "on",
            Setting::Trace => settings.trace = value == "on",
            // A limit is read exactly as its option would be.
            limit => {
                let option = format!("--{}={value}", limit.name());
                let command = LimitOptions::augment_args(clap::Command::new("set"));
                let matches = command.try_get_matches_from(["set", &option]).ok()?;
                settings.options.limits.update_from_arg_matches(&matches).ok()?;
            }
        }
        Some(settings)
    }
}

fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
}

fn value_named<T: ValueEnum>(name: &str) -> Option<T> {
    T::value_variants().iter().find(|&value| name_of(value) == name).cloned()
}

/// Whether a sentence in this format is one line, and so can be typed.
fn fits_on_a_line(input: Input) -> bool {
    input == Input::Tagged || !InputFormat::from(input).has_tokens()
}

/// `:set [NAME [VALUE]]` shows all settings or one, or changes one. It also takes `--name=value`.
pub fn run(repl: &mut Repl, argument: &str) -> Done {
    let (name, value) = argument.split_once([' ', '=']).unwrap_or((argument, ""));
    let name = name.trim_start_matches('-');
    let value = value.trim_start_matches([' ', '=']);

    if name.is_empty() {
        if value.is_empty() {
            return show(repl, &Setting::ALL);
        }
        return Err(refusal(name, value, Setting::Format).into());
    }
    let setting = Setting::named(name).ok_or_else(|| unknown(name))?;
    if value.is_empty() {
        return show(repl, &[setting]);
    }

    if setting == Setting::Start {
        editing::apply(repl, Change::Start(value.into()), &format!(":set {argument}"))?;
    } else {
        let changed = setting.changed(&repl.settings, value);
        adopt(repl, changed.ok_or_else(|| refusal(name, value, setting))?)?;
    }
    show(repl, &[setting])
}

/// Goes on with new settings, unless they contradict each other.
fn adopt(repl: &mut Repl, settings: Settings) -> Result<(), Diagnostic> {
    if settings.request.expand && settings.request.probability {
        return Err(Diagnostic::error("`expand` and `probability` cannot both be on"));
    }
    settings.request.check()?;
    repl.session.set_limits(settings.options.limits.into());
    repl.settings = settings;
    repl.last.forget_trees();
    Ok(())
}

fn show(repl: &mut Repl, settings: &[Setting]) -> Done {
    let row = |setting: &Setting| vec![setting.name().into(), setting.get(repl)];
    let rows: Vec<_> = settings.iter().map(row).collect();
    repl.print_columns(&rows)
}

fn unknown(name: &str) -> Diagnostic {
    let error = Diagnostic::error(format!("there is no setting `{name}`"));
    match nearest_name(name, &Setting::ALL.map(Setting::name)) {
        Some(near) => error.hint(format!("did you mean `{near}`?")),
        None => error.hint(":set lists them"),
    }
}

/// The error for a value that a setting cannot have. `name` is the setting as it was typed.
fn refusal(name: &str, value: &str, setting: Setting) -> Diagnostic {
    let error = Diagnostic::error(format!("`{name}` cannot be `{value}`"));
    let values = setting.values();
    if values.is_empty() {
        error.hint("give a positive number")
    } else {
        error.hint(format!("try {}", values.join(", ")))
    }
}
