//! What a model of Japanese bunsetsu needs: the features of links, and a chunker for input that
//! comes as bare morphemes. Both see JUMAN's tags, whichever dictionary cut the input.

mod chunker;
mod description;
mod gap;
mod juman;
mod morpheme;
mod view;

pub(super) use chunker::{Chunker, ChunkerTrainer};
pub(super) use view::BunsetsuView;
