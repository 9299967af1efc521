//! The choices that Inui and Kotani's paper leaves open. A model's file records them.

/// What chooses among the rules for a sequence of tags that was seen as a phrase.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TagsScore {
    /// The paper's equation 4: a rule's share of all counts. Each sequence takes its own best rule.
    #[default]
    Joint,
    /// Its equation 3: a rule's share of its sequence's count. The best product wins.
    Conditional,
}

/// How a grammar of tag sequences is trained. Start from the default, and set fields.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TagsOptions {
    /// The tags whose words stand for themselves.
    pub lexicalized: Vec<String>,
    /// What chooses among the rules for a sequence that was seen.
    pub score: TagsScore,
    /// The length of the n-grams that divide unseen sequences. With 0 those get no parse. The
    /// default is 5.
    pub order: usize,
    /// Whether all phrases share one set of n-grams, as in the paper's experiments.
    pub pooled: bool,
}

impl TagsOptions {
    /// The greatest [`order`](Self::order).
    pub const MAX_ORDER: usize = 8;
}

impl Default for TagsOptions {
    fn default() -> Self {
        TagsOptions { lexicalized: Vec::new(), score: TagsScore::Joint, order: 5, pooled: false }
    }
}
