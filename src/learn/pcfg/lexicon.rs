//! Estimates the probability of a word given a tag.
//!
//! With smoothing, a word's counts are topped up from three sources: the other annotated forms of
//! its own tags, the tags of the same word in lower case, and the tags of the rare words of its
//! class. So `Walking`, seen once as `VBG^VP`, can also be a `VBG^NP` or an `NN^NP`.
//!
//! Each class becomes a word too, which is as frequent as its members that were seen once.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::corpus::Corpus;
use super::options::PcfgOptions;
use super::word_class::WordClasses;
use crate::term::Symbol;

/// Words that are seen at most this often show what unseen words are like.
const RARE_COUNT: f64 = 3.0;

/// How many occurrences each source of smoothing is worth.
const FROM_FAMILY: f64 = 3.0;
const FROM_CLASS: f64 = 1.0;
const FROM_LOWER_CASE: f64 = 0.5;
const FROM_WIDER_CLASS: f64 = 5.0;

/// An unseen tag with a smaller share gets no entry, which keeps the lexicon short.
const MIN_SHARE_OF_WORD: f64 = 0.012;
const MIN_SHARE_OF_CLASS: f64 = 0.002;

/// The count of a class that none of the rarest words is in.
const EMPTY_CLASS_COUNT: f64 = 0.1;

/// The words of a trained grammar.
pub struct Lexicon {
    /// For each word and each of its tags, the probability of the word given the tag.
    pub entries: BTreeMap<String, BTreeMap<String, f64>>,
    /// The classes of unknown words, if the counts were smoothed.
    pub classes: Option<WordClasses>,
}

/// The lexicon of a corpus whose nodes have these `names`.
pub fn estimate(corpus: &Corpus, names: &[Symbol], options: PcfgOptions) -> Lexicon {
    let mut words = Words::new();
    let mut families = Families::default();
    for (node, name) in corpus.nodes.iter().zip(names) {
        if let Some(word) = node.word {
            words.entry(word.to_string()).or_default().add(name.name(), 1.0);
            families.insert(name.name(), Family { category: node.category, mark: node.mark });
        }
    }

    let mut classes = None;
    if options.smoothing {
        let unknown = UnknownWords::learn(&words);
        smooth_known_words(&mut words, &families, &unknown);
        classes = Some(unknown.add_classes_to(&mut words));
    }

    let mut tag_totals = TagCounts::default();
    for counts in words.values() {
        tag_totals.top_up(counts, counts.total());
    }
    let mut entries = BTreeMap::new();
    for (word, counts) in words {
        let given_tag =
            counts.iter().map(|(tag, count)| (tag.to_owned(), count / tag_totals.0[tag]));
        entries.insert(word, given_tag.collect());
    }
    Lexicon { entries, classes }
}

/// A count for each annotated tag. The map is sorted, so that sums are taken in a fixed order.
#[derive(Clone, Default)]
struct TagCounts(BTreeMap<&'static str, f64>);

impl TagCounts {
    fn iter(&self) -> impl Iterator<Item = (&'static str, f64)> {
        self.0.iter().map(|(&tag, &count)| (tag, count))
    }

    fn total(&self) -> f64 {
        self.0.values().sum()
    }

    fn add(&mut self, tag: &'static str, count: f64) {
        *self.0.entry(tag).or_default() += count;
    }

    /// Adds `amount` in all, shared out in the proportions of `like`.
    fn top_up(&mut self, like: &TagCounts, amount: f64) {
        let scale = amount / like.total();
        for (tag, count) in like.iter() {
            self.add(tag, count * scale);
        }
    }
}

/// The tags of each word, or of each class of words.
type Words = BTreeMap<String, TagCounts>;

/// Annotated tags that differ only in their ancestors are a family.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Family {
    category: Symbol,
    mark: Option<Symbol>,
}

/// The family of each annotated tag.
type Families = FxHashMap<&'static str, Family>;

/// What the rare words tell about words that were never seen.
struct UnknownWords {
    classes: WordClasses,
    /// The tags of each class, to which each of its rare words adds 1 in all.
    tags: Words,
    /// For each class, the number of the very rarest words whose own class it is.
    sizes: BTreeMap<String, f64>,
}

impl UnknownWords {
    fn learn(words: &Words) -> UnknownWords {
        let least = words.values().map(TagCounts::total).fold(f64::INFINITY, f64::min);
        let rare = || words.iter().filter(|(_, counts)| counts.total() <= least.max(RARE_COUNT));
        let classes = WordClasses::learn(rare().map(|(word, _)| word.as_str()));

        let mut all_rare = TagCounts::default();
        let mut tags = Words::new();
        let mut sizes: BTreeMap<String, f64> = BTreeMap::new();
        for (word, counts) in rare() {
            all_rare.top_up(counts, 1.0);
            for class in classes.all_of(word) {
                tags.entry(class).or_default().top_up(counts, 1.0);
            }
            if counts.total() == least {
                *sizes.entry(classes.of(word)).or_default() += 1.0;
            }
        }

        // Each class backs off to the next wider one, and the widest to all rare words.
        for class in classes.widest_first() {
            let wider = class.wider().map_or(&all_rare, |wider| &tags[&wider.name()]).clone();
            tags.entry(class.name()).or_default().top_up(&wider, FROM_WIDER_CLASS);
        }
        for counts in tags.values_mut() {
            let greatest = counts.iter().fold(0.0, |greatest, (_, count)| count.max(greatest));
            counts.0.retain(|_, count| *count >= greatest * MIN_SHARE_OF_CLASS);
        }
        UnknownWords { classes, tags, sizes }
    }

    /// Makes each class a word.
    fn add_classes_to(self, words: &mut Words) -> WordClasses {
        for (class, like) in self.tags {
            let size = self.sizes.get(&class).copied().unwrap_or(EMPTY_CLASS_COUNT);
            words.entry(class).or_default().top_up(&like, size);
        }
        self.classes
    }
}

/// Spreads each word's count over more tags. Its total stays as it was.
fn smooth_known_words(words: &mut Words, families: &Families, unknown: &UnknownWords) {
    let mut family_tags: FxHashMap<Family, TagCounts> = FxHashMap::default();
    for (tag, count) in words.values().flat_map(TagCounts::iter) {
        family_tags.entry(families[tag]).or_default().add(tag, count);
    }

    let seen = words.clone();
    for (word, counts) in words {
        let own = &seen[word];
        let size = own.total();
        for (tag, count) in own.iter() {
            counts.top_up(&family_tags[&families[tag]], FROM_FAMILY * count / size);
        }
        let lower = word.to_lowercase();
        if lower != *word
            && let Some(like) = seen.get(&lower)
        {
            counts.top_up(like, FROM_LOWER_CASE);
        }
        counts.top_up(&unknown.tags[&unknown.classes.of(word)], FROM_CLASS);

        let floor = counts.total() * MIN_SHARE_OF_WORD;
        counts.0.retain(|tag, count| *count >= floor || own.0.contains_key(tag));
        let scale = size / counts.total();
        for count in counts.0.values_mut() {
            *count *= scale;
        }
    }
}
