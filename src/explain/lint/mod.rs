//! Lints: what is legal in a grammar, and probably not meant.
//!
//! Each lint is a function that looks at the compiled grammar and adds to a list of [`Warnings`].
//! Each errs on the side of silence: where a goal, or a search that was cut short, hides the
//! answer, it says nothing. The rules of the library get no warnings.
//!
//! | file | warns of |
//! |---|---|
//! | `undefined` | a category or a predicate that is called and never defined |
//! | `unreachable` | a category that the start does not lead to |
//! | `unproductive` | a category that leads to no words |
//! | `spelling` | a misspelt feature or value |
//! | `cells` | a cell or a column of a table that can never agree with the grammar |
//! | `contexts` | a pattern whose context cannot be checked |
//! | `spaces` | a word with a space in it |
//! | `singletons` | a variable that occurs once |
//! | `applicable` | a rule that can never apply, and a phrase that nothing can use |
//! | `cycles` | a cycle of rules that reads no word |
//! | `duplicates` | a rule or an entry that is given twice |
//!
//! The other files hold what several lints need. The warning of a value that grows on the chart
//! comes from the grammar's own analysis of outputs.

mod applicable;
mod cells;
mod contexts;
mod cycles;
mod duplicates;
mod reach;
mod shapes;
mod singletons;
mod spaces;
mod spelling;
mod survey;
mod undefined;
mod unproductive;
mod unreachable;
mod warnings;

use crate::grammar::Grammar;
use crate::syntax::Notation;
use crate::text::Diagnostic;
pub(super) use reach::CategorySet;
use reach::Reach;
use warnings::{Extent, Warnings};

/// The warnings of every lint. Those that keep sentences from parsing come first.
pub fn all(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut warnings = Warnings::new(Extent::Full);
    if grammar.signs.are_parsed() {
        // Its types have been checked, and the other lints know phrases only by their categories.
        duplicates::rules(grammar, &mut warnings);
        return warnings.into_vec();
    }
    causes_of_no_parse(grammar, &mut warnings);
    spaces::words(grammar, &mut warnings);
    let explained = cells::tables(grammar, &mut warnings);
    spelling::values(grammar, &explained, &mut warnings);
    singletons::variables(grammar, &mut warnings);
    unproductive::categories(grammar, &mut warnings);

    let reach = Reach::of(grammar);
    unreachable::categories(grammar, &reach, &mut warnings);
    applicable::rules(grammar, &reach, &mut warnings);
    cycles::rules(grammar, &mut warnings);
    duplicates::rules(grammar, &mut warnings);
    warnings.add_each(&mut grammar.burdens().iter().map(|burden| burden.warning(grammar)));
    warnings.into_vec()
}

/// The warnings that explain an otherwise baffling failure, and cost next to nothing. Grammars in
/// NLTK's notation get none, since they are mostly someone else's.
pub fn on_loading(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut warnings = Warnings::new(Extent::FirstFew);
    let main_source = grammar.sources.iter().next();
    if main_source.is_some_and(|source| Notation::of(source) != Notation::Nltk) {
        causes_of_no_parse(grammar, &mut warnings);
    }
    warnings.into_vec()
}

fn causes_of_no_parse(grammar: &Grammar, warnings: &mut Warnings) {
    undefined::categories(grammar, warnings);
    undefined::predicates(grammar, warnings);
    unreachable::hidden_start(grammar, warnings);
    spelling::features(grammar, warnings);
    contexts::patterns(grammar, warnings);
}
