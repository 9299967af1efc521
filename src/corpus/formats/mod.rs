//! The file formats of corpora.

pub mod cabocha;
pub mod conllu;
pub mod knp;
pub mod mecab;
pub mod penn;
pub mod tagged;
