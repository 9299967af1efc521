//! What a model of words needs: the features of links, a tagger for input that lacks tags, and a
//! labeller for the finished tree.

mod labeller;
mod tagger;
mod view;
mod word;

pub(super) use labeller::{Labeller, LabellerTrainer};
pub(super) use tagger::{GivenTags, TagPair, Tagger, TaggerTrainer};
pub(super) use view::WordView;
