//! Reads ACE's `config.tdl`: its settings, and then the files that they name.
//!
//! | in the file | becomes |
//! |---|---|
//! | `orth-path := STEM.` | `:- setting(orth_path, [stem]).` |
//! | `grammar-top := "../top.tdl".` | the statements of that file |
//! | `irregular-forms := ../irregs.tab.` | `:- irregular("went", past_rule, "go").` for each line |
//! | `preprocessor := "../main.rpp".` | `:- resource(preprocessor, 'main.rpp', [Line, ...]).` |
//!
//! A resource holds a file of another notation line by line, so that a converted grammar needs no
//! other file.

use std::path::Path;

use super::scan::{Rule, Scanner};
use super::walk::{Environment, Opened, Walk, path_at};
use super::{atom, directive, lower_case, string, unescaped};
use crate::syntax::ast::Node;
use crate::syntax::notation::foreign::number_or_atom;
use crate::syntax::notation::input::{Input, ReadResult, unbracketed};
use crate::term::Symbol;
use crate::text::Span;

const GRAMMAR_TOP: &str = "grammar_top";
const LABELS: &str = "parse_node_labels";

/// One `key := values.`
struct Setting {
    /// The file that it stands in.
    config: Opened,
    span: Span,
    /// In lower case, and with `_` for `-`.
    key: String,
    values: Vec<Span>,
}

/// Whether a text is a configuration rather than definitions.
pub fn is_config(text: &str) -> bool {
    let begins_config =
        |line: &str| line.starts_with("grammar-top") || line.starts_with("include ");
    text.lines().map(str::trim_start).any(begins_config)
}

/// Reads a configuration and the grammar that it describes.
pub fn read(walk: &mut Walk, input: Input) {
    let mut configs = Vec::new();
    let mut settings = Vec::new();
    gather(walk, input, &mut configs, &mut settings);

    for setting in &settings {
        prepare(walk, setting);
    }
    let (tops, others): (Vec<_>, Vec<_>) = settings.iter().partition(|it| it.key == GRAMMAR_TOP);
    if tops.is_empty() {
        let hint = "name the grammar's main file: `grammar-top := \"../top.tdl\".`";
        walk.report::<()>(Err(input.error(input.span(0..0), "`grammar-top` is not set", hint)));
    }
    let (instance_files, plain): (Vec<_>, Vec<_>) =
        others.into_iter().partition(|setting| status_of_file(&setting.key).is_some());

    for setting in plain.into_iter().chain(tops) {
        obey(walk, setting);
    }
    for config in &configs {
        read_environments(walk, config.input());
    }
    for setting in instance_files {
        obey(walk, setting);
    }
}

/// Adds a file and those that it includes to `configs`, and their settings to `settings`. Of two
/// for one key, the later counts.
fn gather(walk: &mut Walk, input: Input, configs: &mut Vec<Opened>, settings: &mut Vec<Setting>) {
    let opened = || Opened { source: input.source.clone(), file: input.file };
    configs.push(opened());
    let mut scanner = Scanner::new(input, Rule::config_statement);
    while !walk.has_too_many_errors()
        && let Some(statement) = scanner.next()
    {
        let Some((whole, mut tokens)) = walk.report(statement) else { continue };
        let inside = std::iter::from_fn(|| tokens.take_in(whole.span));
        let mut spans = inside.filter(|token| token.rule != Rule::stop).map(|token| token.span);
        match (whole.rule, spans.next()) {
            (Rule::setting, Some(name)) => {
                let key = input.text(name).to_lowercase().replace('-', "_");
                settings.retain(|earlier| earlier.key != key);
                settings.push(Setting {
                    config: opened(),
                    span: whole.span,
                    key,
                    values: spans.collect(),
                });
            }
            (Rule::config_include, Some(name)) => {
                let included = walk.enter(input, name, path_at(input, name));
                if let Some(included) = walk.report(included) {
                    gather(walk, included.input(), configs, settings);
                    walk.open.pop();
                }
            }
            _ => {}
        }
    }
}

/// Tells the walk what it must know before it reads any definition.
fn prepare(walk: &mut Walk, setting: &Setting) {
    let input = setting.config.input();
    let Some(&value) = setting.values.first() else { return };
    let name = || lower_case(input.text(value).trim_matches('"'));
    match setting.key.as_str() {
        "list_type" => walk.list_types.list = name(),
        "cons_type" => walk.list_types.cons = name(),
        "null_type" => walk.list_types.null = name(),
        "diff_list_type" => walk.list_types.difference_list = name(),
        LABELS => walk.labels = Some(path_at(input, value)),
        _ => {}
    }
}

/// The status of the instances in the file that a setting names, if it names such a file.
fn status_of_file(key: &str) -> Option<&'static str> {
    match key {
        LABELS => Some("label"),
        "idiom_rules" => Some("idiom_rule"),
        _ => None,
    }
}

/// Reads the files of a setting, or else hands it on.
fn obey(walk: &mut Walk, setting: &Setting) {
    let Setting { config, span, key, values } = setting;
    let input = config.input();
    let read_file: fn(&mut Walk, &Setting, Span) -> ReadResult<()> = match key.as_str() {
        GRAMMAR_TOP => |walk, it, name| walk.include(it.config.input(), name, Environment::Types),
        // The grammar has included them already.
        LABELS if walk.labels.is_none() => return,
        LABELS | "idiom_rules" => read_instances,
        "irregular_forms" => read_irregular_forms,
        "preprocessor" | "preprocessor_modules" | "variable_property_mapping" => read_resource,
        _ => {
            let values = values.iter().map(|&value| value_node(input, value)).collect();
            let arguments = vec![atom(*span, key), Node::list(*span, values, None)];
            return walk.emit(directive(*span, "setting", arguments));
        }
    };
    for &name in values {
        let result = read_file(walk, setting, name);
        walk.report(result);
    }
}

/// A value in quotes is a string, and so is the name of a file. Any other is a number or an atom.
fn value_node(input: Input, span: Span) -> Node {
    let text = input.text(span);
    if text.starts_with('"') {
        string(span, &unescaped(unbracketed(text)))
    } else if text.contains('/') {
        string(span, text)
    } else {
        number_or_atom(span, &text.to_lowercase(), text)
    }
}

/// Obeys the `:begin`, `:include` and `:end` of a configuration. Its faults have been reported.
fn read_environments(walk: &mut Walk, input: Input) {
    let mut scanner = Scanner::new(input, Rule::config_statement);
    let mut begun = Vec::new();
    while let Some(statement) = scanner.next() {
        if let Ok((whole, tokens)) = statement {
            let result = walk.take(input, whole, tokens, Environment::Types, &mut begun);
            walk.report(result);
        }
    }
    walk.end_file(input, &begun);
}

fn read_instances(walk: &mut Walk, setting: &Setting, name: Span) -> ReadResult<()> {
    let status = status_of_file(&setting.key).unwrap_or("other");
    walk.include(setting.config.input(), name, Environment::instances(status))
}

/// The lines of a file that are neither blank nor comments.
fn content_lines(input: Input) -> Vec<Span> {
    let mut spans = Vec::new();
    let mut start = 0;
    for line in input.all().split('\n') {
        if !line.trim().is_empty() && !line.starts_with(';') {
            spans.push(input.span(start..start + line.len()));
        }
        start += line.len() + 1;
    }
    spans
}

/// Each line has a form, a rule and a stem. For Lisp's sake, they all stand in one pair of quotes.
fn read_irregular_forms(walk: &mut Walk, setting: &Setting, name: Span) -> ReadResult<()> {
    let config = setting.config.input();
    let opened = walk.open_file(config, name, &path_at(config, name))?;
    let input = opened.input();
    for span in content_lines(input) {
        let line = input.text(span).split(';').next().unwrap_or_default();
        match line.trim().trim_matches('"').split_whitespace().collect::<Vec<_>>()[..] {
            [] => {}
            [form, rule, stem] => {
                let arguments = vec![string(span, form), atom(span, rule), string(span, stem)];
                walk.emit(directive(span, "irregular", arguments));
            }
            _ => {
                let hint = "a line has the form, the rule and the stem: `went past_rule go`";
                walk.report::<()>(Err(input.error(span, "this is no irregular form", hint)));
            }
        }
    }
    Ok(())
}

fn read_resource(walk: &mut Walk, setting: &Setting, name: Span) -> ReadResult<()> {
    let config = setting.config.input();
    let mut lines = Vec::new();
    add_lines(walk, config, name, &mut lines)?;

    let path = path_at(config, name);
    let file_name = Path::new(path.file_name().unwrap_or_default()).display().to_string();
    let arguments = vec![
        atom(setting.span, &setting.key),
        Node::atom(name, Symbol::new(&file_name)),
        Node::list(name, lines, None),
    ];
    walk.emit(directive(setting.span, "resource", arguments));
    Ok(())
}

/// Adds the lines of the file that `name` names. In REPP, `<other.rpp` stands for those of another.
fn add_lines(walk: &mut Walk, from: Input, name: Span, lines: &mut Vec<Node>) -> ReadResult<()> {
    let opened = walk.enter(from, name, path_at(from, name))?;
    let input = opened.input();
    for span in content_lines(input) {
        let line = input.text(span);
        if line.starts_with('<') && !line.trim_end().contains(char::is_whitespace) {
            let end_byte = span.start_byte + line.trim_end().len() as u32;
            let other = Span { start_byte: span.start_byte + 1, end_byte, ..span };
            let result = add_lines(walk, input, other, lines);
            walk.report(result);
        } else {
            lines.push(string(span, line));
        }
    }
    walk.open.pop();
    Ok(())
}
