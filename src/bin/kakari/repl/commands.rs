//! The commands that start with a colon: their table, and finding the one that was typed.

use kakari::Diagnostic;
use kakari::session::nearest_name;

use super::state::{Done, Repl};
use super::{editing, inspect, parsing, save, set, tools};

/// What follows a command's name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Argument {
    /// Nothing may.
    None,
    /// Anything may, and makes no difference.
    Ignored,
    File,
    Sentence,
    Terms,
    Category,
    Type,
    Setting,
}

pub struct Command {
    name: &'static str,
    /// The argument as `:help` shows it. Without brackets, it is required.
    usage: &'static str,
    pub argument: Argument,
    /// The function, which gets the trimmed argument.
    run: fn(&mut Repl, &str) -> Done,
    help: &'static str,
}

/// All commands, in the order in which `:help` lists them.
const COMMANDS: &[Command] = &[
    Command {
        name: "next",
        usage: "",
        argument: Argument::None,
        run: parsing::next,
        help: "the next parse",
    },
    Command {
        name: "why",
        usage: "[SENTENCE]",
        argument: Argument::Sentence,
        run: parsing::why,
        help: "why it has no parse, or where its parses differ",
    },
    Command {
        name: "chart",
        usage: "[SENTENCE]",
        argument: Argument::Sentence,
        run: inspect::chart,
        help: "the table of spans and categories, with back-pointers",
    },
    Command {
        name: "trace",
        usage: "[SENTENCE|on|off]",
        argument: Argument::Sentence,
        run: parsing::trace,
        help: "each step of the parser",
    },
    Command {
        name: "expand",
        usage: "[SENTENCE|on|off]",
        argument: Argument::Sentence,
        run: parsing::expand,
        help: "readings, with every disjunction decided",
    },
    Command {
        name: "parse",
        usage: "SENTENCE",
        argument: Argument::Sentence,
        run: parsing::parse,
        help: "parse a sentence that looks like something else",
    },
    Command {
        name: "lex",
        usage: "WORD",
        argument: Argument::Sentence,
        run: inspect::lex,
        help: "a word's entries",
    },
    Command {
        name: "unify",
        usage: "A B",
        argument: Argument::Terms,
        run: inspect::unify,
        help: "unify two terms, or see where they clash",
    },
    Command {
        name: "type",
        usage: "NAME",
        argument: Argument::Type,
        run: inspect::show_type,
        help: "a type's parents and children, and its whole constraint",
    },
    Command {
        name: "types",
        usage: "[NAME]",
        argument: Argument::Type,
        run: inspect::draw_types,
        help: "the hierarchy, or all that is above and below a type",
    },
    Command {
        name: "depend",
        usage: "[SENTENCE]",
        argument: Argument::Sentence,
        run: tools::depend,
        help: "the cheapest dependency tree, by the grammar's penalties",
    },
    Command {
        name: "test",
        usage: "[SUITE]",
        argument: Argument::File,
        run: tools::test,
        help: "run a suite; by default the one that has the grammar's name",
    },
    Command {
        name: "check",
        usage: "",
        argument: Argument::None,
        run: tools::check,
        help: "errors and lints",
    },
    Command {
        name: "generate",
        usage: "[N] [CATEGORY]",
        argument: Argument::Category,
        run: tools::generate,
        help: "the shortest sentences, or phrases of a category",
    },
    Command {
        name: "load",
        usage: "FILE",
        argument: Argument::File,
        run: editing::load,
        help: "change to a grammar, or add a .lex file or a table as a lexicon",
    },
    Command {
        name: "reload",
        usage: "",
        argument: Argument::None,
        run: editing::reload,
        help: "read the files again, even if they have not changed",
    },
    Command {
        name: "clear",
        usage: "",
        argument: Argument::None,
        run: editing::clear,
        help: "change to an empty grammar",
    },
    Command {
        name: "list",
        usage: "",
        argument: Argument::None,
        run: editing::list,
        help: "the statements that were typed and not yet saved",
    },
    Command {
        name: "undo",
        usage: "",
        argument: Argument::None,
        run: editing::undo,
        help: "take back the last change to the grammar",
    },
    Command {
        name: "save",
        usage: "[FILE]",
        argument: Argument::File,
        run: save::run,
        help: "add what was typed to the grammar's file, or make a new one",
    },
    Command {
        name: "set",
        usage: "[NAME [VALUE]]",
        argument: Argument::Setting,
        run: set::run,
        help: "show or change the settings",
    },
    Command {
        name: "stats",
        usage: "",
        argument: Argument::None,
        run: inspect::stats,
        help: "the size of the grammar and of the last chart",
    },
    Command { name: "help", usage: "", argument: Argument::Ignored, run: help, help: "this list" },
    Command {
        name: "quit",
        usage: "",
        argument: Argument::None,
        run: quit,
        help: "leave, as Ctrl-D does",
    },
];

pub fn names() -> Vec<&'static str> {
    COMMANDS.iter().map(|command| command.name).collect()
}

pub fn starting_with(prefix: &str) -> Vec<&'static Command> {
    COMMANDS.iter().filter(|command| command.name.starts_with(prefix)).collect()
}

/// A command by its name, or by a beginning that no other has.
pub fn find(name: &str) -> Result<&'static Command, Diagnostic> {
    let name = match name {
        "" | "?" => "help",
        "exit" => "quit",
        _ => name,
    };
    if let Some(exact) = COMMANDS.iter().find(|command| command.name == name) {
        return Ok(exact);
    }
    match starting_with(name).as_slice() {
        [only] => Ok(only),
        [] => {
            let error = Diagnostic::error(format!("there is no command :{name}"));
            Err(match nearest_name(name, &names()) {
                Some(near) => error.hint(format!("did you mean :{near}?")),
                None => error.hint(":help lists them"),
            })
        }
        several => {
            let names: Vec<_> = several.iter().map(|command| command.name).collect();
            Err(Diagnostic::error(format!(":{name} could be :{}", names.join(" or :"))))
        }
    }
}

/// Runs the command in a line that starts with a colon.
pub fn run(repl: &mut Repl, line: &str) -> Done {
    let line = line.strip_prefix(':').unwrap_or(line);
    let (name, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let argument = argument.trim();
    // Those who come from Prolog end everything with a full stop.
    let command = find(name.trim_end_matches('.'))?;

    let Command { name, usage, .. } = command;
    if command.argument == Argument::None && !argument.is_empty() {
        return Err(Diagnostic::error(format!(":{name} takes no argument")).into());
    }
    let needs_argument = !usage.is_empty() && !usage.starts_with('[');
    if needs_argument && argument.is_empty() {
        return Err(Diagnostic::error(format!("write :{name} {usage}")).into());
    }
    (command.run)(repl, argument)
}

fn help(repl: &mut Repl, _: &str) -> Done {
    let row = |input: &str, effect: &str| vec![input.to_owned(), effect.to_owned()];
    let mut rows = vec![
        row("the dog barks", "parse a sentence"),
        row("owlet := n{num: sg}.", "add an entry, a rule, a clause or a directive"),
        row("?- Goal.", "solve a goal"),
    ];
    for command in COMMANDS {
        rows.push(row(&format!(":{} {}", command.name, command.usage), command.help));
    }
    repl.print_columns(&rows)?;
    repl.print("\nWithout SENTENCE, the last one is meant. Tab completes; Ctrl-C stops the work.\n")
}

fn quit(repl: &mut Repl, _: &str) -> Done {
    repl.has_ended = true;
    Ok(())
}
