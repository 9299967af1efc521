//! How finely a treebank's categories are split, and whether the counts are smoothed.

/// How a probabilistic grammar is read off a treebank. The default gives the most accurate grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PcfgOptions {
    /// How many levels of the tree a category names: 1 for itself, and 2 with its mother.
    pub vertical: usize,
    /// How many sisters to its right a daughter depends on. `None` keeps rules whole.
    pub horizontal: Option<usize>,
    /// Whether categories are split by function tags, by unary rules and by learned marks.
    pub splits: bool,
    /// Whether rare categories are merged, and unseen words and trees get some probability.
    pub smoothing: bool,
    /// The name of the start category. By default it is the treebank's own, or else `ROOT`.
    pub root: Option<RootLabel>,
}

/// A name for the bracket round a whole sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RootLabel {
    /// `ROOT`, as the Stanford and Berkeley parsers write it.
    Root,
    /// `TOP`, which evalb's usual settings do not count as a bracket.
    Top,
    /// `S1`, as Charniak's parser writes it.
    S1,
    /// `VROOT`, as the German treebanks have it.
    VRoot,
}

impl RootLabel {
    pub(super) fn name(self) -> &'static str {
        match self {
            RootLabel::Root => "ROOT",
            RootLabel::Top => "TOP",
            RootLabel::S1 => "S1",
            RootLabel::VRoot => "VROOT",
        }
    }
}

impl PcfgOptions {
    /// The treebank's own rules and words, and nothing else.
    pub const PLAIN: PcfgOptions =
        PcfgOptions { vertical: 1, horizontal: None, splits: false, smoothing: false, root: None };
}

impl Default for PcfgOptions {
    fn default() -> Self {
        PcfgOptions { vertical: 2, horizontal: Some(1), splits: true, smoothing: true, root: None }
    }
}
