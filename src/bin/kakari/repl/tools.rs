//! `:depend`, `:test`, `:check` and `:generate`, which run the commands of those names on the
//! session's grammar.

use kakari::Diagnostic;

use super::editing::typed_path;
use super::example;
use super::state::{Done, Repl};
use crate::depend::answer::answer_one;
use crate::{check, generate, test};

/// The sentences that `:generate` shows, unless it is given a number.
const DEFAULT_SENTENCES: u64 = 10;

pub fn depend(repl: &mut Repl, given: &str) -> Done {
    let sentence = repl.sentence(given)?;
    let grammar = repl.session.grammar();
    let format = repl.settings.request.format;
    answer_one(&grammar, &repl.parse_options(), sentence, format, &mut repl.terminal)?;
    Ok(())
}

/// Runs the suite that is named, or else the one that goes with the grammar.
pub fn test(repl: &mut Repl, name: &str) -> Done {
    let own_suite = repl.session.base().file().map(|grammar| grammar.with_extension("suite"));
    let suite = match typed_path(name).or(own_suite) {
        Some(path) => {
            let encoding = repl.settings.options.decoding.encoding();
            test::read_suite(&path, encoding, &mut repl.terminal)?
        }
        None if example::is_loaded(&repl.session) => example::suite()?,
        None => return Err(Diagnostic::error("write :test SUITE").into()),
    };
    test::show(&repl.session.grammar(), &repl.parse_options(), &suite, &mut repl.terminal)?;
    Ok(())
}

/// The session tells each warning only once, and `:check` shows them all, so it loads the grammar
/// again.
pub fn check(repl: &mut Repl, _: &str) -> Done {
    let loaded = repl.session.load_apart();
    let Some(grammar) = loaded.grammar else { return Err(loaded.diagnostics.into()) };
    Ok(check::show(&grammar, loaded.diagnostics, check::Floods::SummedUp, &mut repl.terminal)?)
}

/// `:generate [N] [CATEGORY]`.
pub fn generate(repl: &mut Repl, argument: &str) -> Done {
    let (first, rest) = argument.split_once(' ').unwrap_or((argument, ""));
    let (limit, category) = match first.parse::<u64>() {
        Ok(limit) => (limit.max(1), rest),
        Err(_) => (DEFAULT_SENTENCES, argument),
    };
    let grammar = if category.is_empty() {
        repl.session.grammar()
    } else {
        repl.session.grammar_starting_at(category)?
    };
    let request = generate::Request { limit: Some(limit), ..Default::default() };
    generate::show(&grammar, &repl.parse_options(), request, &mut repl.terminal)?;
    Ok(())
}
