//! `kakari eval`: scores a parser against a treebank, by the measures that suit the gold file.

mod arguments;
mod attachment;
mod bracket_table;
mod brackets;

use kakari::Disk;
use kakari::input::Reader;

use crate::output::outcome::Outcome;
pub use arguments::Arguments;

pub fn run(arguments: Arguments) -> Outcome {
    if arguments.gold.is_dir() {
        return brackets::run(&arguments);
    }
    let gold = Reader::open(&Disk, &arguments.gold, None, arguments.options.decoding.encoding())?;
    if attachment::can_hold_heads(&gold) {
        attachment::run(&arguments, gold)
    } else {
        brackets::run(&arguments)
    }
}
