//! The counted rules, which are all that a model's file holds.

use rustc_hash::FxHashMap;

use super::options::TagsOptions;
use crate::corpus::treebank::{Daughter, Leaf, Tree};
use crate::learn::Progress;
use crate::term::Symbol;

/// A word of a sentence. Its tag is empty if it has none.
#[derive(Clone, Copy)]
pub struct TaggedWord<'a> {
    pub word: &'a str,
    pub tag: &'a str,
}

impl<'a> TaggedWord<'a> {
    pub fn of_leaf(leaf: &Leaf) -> TaggedWord<'static> {
        TaggedWord { word: leaf.word.name(), tag: leaf.tag.map_or("", Symbol::name) }
    }

    /// The name of its terminal, unless it stands for itself. A word without a tag is taken to be
    /// a tag.
    fn plain_name(self) -> &'a str {
        if self.tag.is_empty() { self.word } else { self.tag }
    }
}

/// What sequences are made of: a tag, or a word that stands for itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Terminal(pub u32);

impl Terminal {
    /// Any tag that training did not see.
    pub const UNSEEN: Terminal = Terminal(u32::MAX);
    /// In n-grams, the split mark that stands between two parts.
    pub const SPLIT: Terminal = Terminal(u32::MAX - 1);
    /// In n-grams, what stands before a sequence and after it.
    pub const BOUNDARY: Terminal = Terminal(u32::MAX - 2);
}

/// A way to divide a sequence, and how often it was seen.
pub(super) struct Division {
    /// The position at which each part but the first starts.
    pub cuts: Vec<u32>,
    pub count: u64,
}

/// A trained grammar.
pub struct TagGrammar {
    options: TagsOptions,
    terminals: FxHashMap<String, Terminal>,
    rules: FxHashMap<Vec<Terminal>, Vec<Division>>,
}

impl TagGrammar {
    pub(super) fn empty(options: TagsOptions) -> TagGrammar {
        TagGrammar { options, terminals: FxHashMap::default(), rules: FxHashMap::default() }
    }

    /// Counts the rules of some trees. The order must not be above [`TagsOptions::MAX_ORDER`].
    pub fn train(
        trees: &[Tree],
        options: TagsOptions,
        progress: &mut dyn FnMut(Progress),
    ) -> TagGrammar {
        let mut word_counts: FxHashMap<_, usize> = FxHashMap::default();
        for leaf in trees.iter().flat_map(|tree| &tree.leaves) {
            *word_counts.entry((leaf.word, leaf.tag)).or_default() += 1;
        }

        let mut grammar = TagGrammar::empty(options);
        for (index, tree) in trees.iter().enumerate() {
            let mut terminals = Vec::with_capacity(tree.leaves.len());
            for leaf in &tree.leaves {
                // A word that is seen once is left as its tag, which so learns what unseen words
                // do.
                let word = TaggedWord::of_leaf(leaf);
                let is_repeated = word_counts[&(leaf.word, leaf.tag)] > 1;
                let own_name = if is_repeated { grammar.lexicalized_name(word) } else { None };
                terminals.push(grammar.intern(own_name.as_deref().unwrap_or(word.plain_name())));
            }
            for daughters in tree.daughters().iter().chain([&tree.tops()]) {
                grammar.add_phrase(tree, daughters, &terminals);
            }
            progress(Progress { done: index + 1, total: trees.len() });
        }
        grammar
    }

    /// Counts the rule of a phrase, if it has two daughters or more.
    fn add_phrase(&mut self, tree: &Tree, daughters: &[Daughter], terminals: &[Terminal]) {
        let &[first, .., last] = daughters else { return };
        let span = tree.span(first).start..tree.span(last).end;
        let cut = |&daughter: &Daughter| (tree.span(daughter).start - span.start) as u32;
        let cuts = daughters[1..].iter().map(cut).collect();
        self.add_rule(&terminals[span], Division { cuts, count: 1 });
    }

    pub(super) fn add_rule(&mut self, sequence: &[Terminal], division: Division) {
        let divisions = self.rules.entry(sequence.to_vec()).or_default();
        match divisions.iter_mut().find(|known| known.cuts == division.cuts) {
            Some(known) => known.count = known.count.saturating_add(division.count),
            None => divisions.push(division),
        }
    }

    pub(super) fn intern(&mut self, name: &str) -> Terminal {
        if let Some(&terminal) = self.terminals.get(name) {
            return terminal;
        }
        let terminal = Terminal(self.terminals.len() as u32);
        self.terminals.insert(name.to_owned(), terminal);
        terminal
    }

    /// The terminal as which a word of the input is read.
    pub(super) fn terminal(&self, word: TaggedWord) -> Terminal {
        let own = self.lexicalized_name(word).and_then(|name| self.terminals.get(&name));
        own.or_else(|| self.terminals.get(word.plain_name())).copied().unwrap_or(Terminal::UNSEEN)
    }

    /// Whether training saw a word's tag.
    pub fn knows_tag(&self, word: TaggedWord) -> bool {
        self.terminals.contains_key(word.plain_name()) || self.is_lexicalized(word.tag)
    }

    fn is_lexicalized(&self, tag: &str) -> bool {
        self.options.lexicalized.iter().any(|lexicalized| lexicalized == tag)
    }

    /// The name of a word's own terminal, if the words of its tag stand for themselves.
    fn lexicalized_name(&self, TaggedWord { word, tag }: TaggedWord) -> Option<String> {
        self.is_lexicalized(tag).then(|| format!("{word}/{tag}"))
    }

    pub(super) fn options(&self) -> &TagsOptions {
        &self.options
    }

    /// The name of each terminal, by its number.
    pub(super) fn terminal_names(&self) -> Vec<&str> {
        let mut names = vec![""; self.terminals.len()];
        for (name, &Terminal(number)) in &self.terminals {
            names[number as usize] = name;
        }
        names
    }

    /// Each sequence with its divisions, in no fixed order.
    pub(super) fn rules(&self) -> impl Iterator<Item = (&[Terminal], &[Division])> {
        self.rules.iter().map(|(sequence, divisions)| (&sequence[..], &divisions[..]))
    }

    pub fn sequence_count(&self) -> usize {
        self.rules.len()
    }

    pub fn rule_count(&self) -> usize {
        self.rules.values().map(Vec::len).sum()
    }
}
