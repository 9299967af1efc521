//! The features of a gap between morphemes, for deciding whether a bunsetsu starts there.
//!
//! Most gaps are settled by the tags beside them. The doubtful ones lie in compounds and among
//! symbols, so those are also described by the whole compound and by the words beyond the symbols.
//!
//! In the templates, `l` and `r` are the morphemes to the left and the right of the gap, and `l2`,
//! `l3`, `r2` and `r3` are those further out.

use super::morpheme::{Entities, Morpheme, morphemes};
use crate::corpus::Sentence;
use crate::learn::dependency::classifier::{Feature, bucket, conjoin, mix};

/// How many morphemes are seen on each side of a gap.
const REACH: usize = 12;

/// The nominal morphemes next to a gap are counted up to this number.
const MAX_NOMINALS: usize = 5;

/// The three morphemes on each side of a gap, from left to right.
type Window<'a> = [&'a Morpheme; 6];

/// Calls `visit` for each gap, with the index of the token after it and the gap's features.
pub fn for_each_gap(sentence: &Sentence, visit: &mut dyn FnMut(usize, &[Feature])) {
    let style = style(sentence);
    let morphemes = morphemes(sentence);
    let blank = Morpheme::default();

    let mut features = Vec::new();
    for at in 1..morphemes.len() {
        let window = [-3, -2, -1, 0, 1, 2].map(|offset| {
            at.checked_add_signed(offset).and_then(|at| morphemes.get(at)).unwrap_or(&blank)
        });
        let (left, right) = morphemes.split_at(at);

        features.clear();
        describe_neighbours(window, &mut features);
        if !right[0].is_bound {
            let before = Side::new(left.iter().rev(), &blank);
            let after = Side::new(right.iter(), &blank);
            describe_sides(window, &before, &after, style, &mut features);
        }
        visit(right[0].first_token, &features);
    }
}

/// Whether a sentence has a full stop, and whether it has a particle. Titles and glosses, which
/// lack one of these, are cut less.
fn style(sentence: &Sentence) -> Feature {
    let has_full_stop = sentence.tokens.iter().any(|token| token.subtag() == "句点");
    let has_particle = sentence.tokens.iter().any(|token| token.tag() == "助詞");
    2 * Feature::from(has_full_stop) + Feature::from(has_particle)
}

/// What lies on one side of a gap, looking away from it.
struct Side<'a> {
    /// The symbols next to the gap, without spaces.
    symbols: Feature,
    /// The first morpheme beyond those symbols.
    word: &'a Morpheme,
    /// The far end of the compound that `word` belongs to.
    far: &'a Morpheme,

    /// The number of nominal morphemes next to the gap.
    nominals: u8,
    /// Their length.
    letters: usize,
    /// The kind of the morpheme that ends them.
    after_nominals: Feature,

    /// The bucket of the number of morphemes up to the first stop.
    stretch: Feature,
    /// The furthest morpheme of that stretch.
    edge: &'a Morpheme,
    /// The entities in it.
    entities: Entities,
    /// The first symbol in it beyond `word`.
    later_symbol: Feature,
    /// The kind of the stop.
    stop: Feature,

    /// Whether the side is all hiragana and symbols, as a gloss of a word's sound is.
    is_phonetic: bool,
}

impl<'a> Side<'a> {
    fn new(outward: impl Iterator<Item = &'a Morpheme> + Clone, blank: &'a Morpheme) -> Self {
        let all = || outward.clone().take(REACH);
        let words = || all().skip_while(|m| m.is_symbol);
        let nominals = || all().take_while(|m| m.is_nominal);
        let stretch = || all().take_while(|m| !m.is_stop);
        let symbols = all().take_while(|m| m.is_symbol).filter(|m| !m.is_space);
        let word = words().next().unwrap_or(blank);
        let mut beyond = stretch().skip_while(|m| m.is_symbol);

        Side {
            symbols: symbols.fold(0, |hash, m| mix(hash, m.form)),
            word,
            far: words().take_while(|m| m.is_nominal).last().unwrap_or(word),
            nominals: nominals().take(MAX_NOMINALS).count() as u8,
            letters: nominals().map(|m| usize::from(m.len_char)).sum(),
            after_nominals: all().skip(1).find(|m| !m.is_nominal).map_or(0, |m| m.kind),
            stretch: bucket(stretch().count()),
            edge: stretch().last().unwrap_or(blank),
            entities: stretch().map(|m| m.entities).fold(Entities::default(), Entities::union),
            later_symbol: beyond.find(|m| m.is_symbol && !m.is_space).map_or(0, |m| m.form),
            stop: all().find(|m| m.is_stop).map_or(0, |m| m.kind),
            is_phonetic: all().all(|m| m.is_hiragana || m.is_symbol),
        }
    }
}

/// Adds the features that every gap has.
fn describe_neighbours([l3, l2, l, r, r2, r3]: Window, out: &mut Vec<Feature>) {
    let gap = mix(l.subtag, r.subtag);
    conjoin!(out, 0;
        [] [l.form] [r.form] [l.fine] [r.fine] [r.lemma] [l.tag, r.tag] [l.fine, r.fine]
        [l.kind, r.kind] [l.form, r.form] [l.form, r.lemma] [l.form, r.tag] [l.form, r.fine]
        [l.fine, r.form] [l.tag, r.lemma] [l2.fine, l.fine, r.fine] [l2.kind, l.kind, r.fine]
        [l2.kind, l.kind, r.lemma] [l2.form, l.form] [l2.form, l.kind, r.tag]
        [l2.tag, l.form, r.tag] [l2.form, l.form, r.form] [l.fine, r.fine, r2.fine]
        [l.fine, r.kind, r2.kind] [l.kind, r.form, r2.kind] [r.form, r2.form]
        [l.tag, r.fine, r2.form] [l.form, r.tag, r2.kind] [l2.kind, l.kind, r.kind, r2.kind]
        [l3.kind, l2.kind, l.kind, r.tag] [l.tag, r.kind, r2.kind, r3.kind]
        [l3.tag, l2.tag, l.tag, r.tag] [l.shape, r.shape, l.tag, r.tag] [l2.shape, l.kind, r.shape]
        [l.last_letter, l.tag, r.fine] [l.fine, r.last_letter, r.tag]
        [l2.last_letter, l.kind, r.last_letter] [l.tag, r.form, r2.form, r3.lemma]
        [l2.form, l.form, r.lemma, r2.kind] [l.tag, r.first_letter] [gap, r.is_bracketed]
        [gap, l.len_char.min(4), r.len_char.min(4)]
    );
    // Coarse views, for gaps whose words were never seen together.
    conjoin!(out, 1;
        [l.tag] [r.tag] [l.subtag] [r.subtag] [l.tag, r.subtag] [l.subtag, r.tag]
        [l.is_nominal, r.subtag] [l.shape, r.shape] [gap, l.shape] [gap, r.shape] [l.shape, r.tag]
        [l.shape, r.form] [l.form, r.shape] [l.shape == r.shape, l.is_nominal, r.is_nominal]
        [l2.shape, l.shape, r.shape] [l.shape, r.shape, r2.shape] [l2.subtag, l.tag, r.subtag]
        [l.tag, r.subtag, r2.subtag] [l.is_nominal, r.subtag, r2.subtag, r3.subtag]
        [l.last_letter, r.subtag] [gap, r2.last_letter] [gap, l2.form] [gap, r3.form] [gap, l3.form]
    );
}

/// Adds the features of a doubtful gap. `a` is the side before it, and `b` the side after it.
fn describe_sides(
    [l3, l2, l, r, r2, r3]: Window,
    a: &Side,
    b: &Side,
    style: Feature,
    out: &mut Vec<Feature>,
) {
    // The two neighbours by their tags, and more coarsely.
    let gap = mix(l.subtag, r.subtag);
    let class = |m: &Morpheme| if m.is_symbol { m.form } else { m.is_nominal.into() };
    let join = mix(class(l), class(r));

    // The symbols in the gap, and the words beyond them.
    let symbols = mix(a.symbols, b.symbols);
    let v = a.word;
    let w = b.word;
    conjoin!(out, 2;
        [join, v.subtag, w.subtag] [join, v.shape, w.shape] [join, v.form] [join, symbols]
        [join, symbols, v.shape, w.shape] [join, symbols, v.form] [join, symbols, w.form]
        [join, symbols, v.subtag] [join, symbols, w.subtag]
        [join, v.form == w.form, v.form == b.far.form, a.far.form == w.form, a.far.first_letter == w.first_letter]
        [join, v.last_letter == b.far.last_letter, a.far.subtag == w.subtag]
    );

    // The compound around the gap.
    let before = bucket(a.letters);
    let after = bucket(b.letters);
    conjoin!(out, 3;
        [gap, a.nominals, b.nominals] [gap, a.after_nominals] [gap, b.after_nominals]
        [gap, a.after_nominals, b.after_nominals] [l.form, a.after_nominals]
        [r.form, b.after_nominals] [join, a.far.form] [join, b.far.form] [join, b.far.last_letter]
        [gap, a.far.subtag] [gap, b.far.subtag] [l.form, b.far.subtag] [l.form, b.far.form]
        [join, v.subtag, b.far.subtag] [join, a.far.subtag, w.subtag]
        [join, a.far.shape, b.far.shape] [join, before] [join, after]
        [join, bucket(a.letters + b.letters)] [gap, before] [gap, after] [join, before, after]
        [gap, a.entities] [l.form, a.nominals] [r.form, b.nominals] [join, l.last_letter, r.shape]
        [join, l.last_letter, r.first_letter]
    );

    // The stretches up to the nearest stops.
    let phonetic = u8::from(a.is_phonetic) + 2 * u8::from(b.is_phonetic);
    conjoin!(out, 4;
        [join, a.stop] [join, b.stop] [join, a.stop, b.stop] [join, a.edge.form] [join, b.edge.form]
        [join, a.edge.subtag, b.edge.subtag] [join, a.later_symbol] [join, b.later_symbol]
        [join, a.stretch, b.stretch] [join, phonetic] [l.tag, r.tag, phonetic] [l.kind, phonetic]
        [gap, style] [l.kind, r.shape, style] [join, style] [join, l.is_bracketed, r.is_bracketed]
    );

    // Each value alone, so that what one sort of gap teaches carries over to the others.
    for (at, m) in (0_u8..).zip([l2, l, r, r2]) {
        conjoin!(out, 5; [at, m.form] [at, m.fine] [at, m.tag] [at, m.shape] [at, m.last_letter]);
    }
    conjoin!(out, 6;
        [l3.kind] [r3.kind] [l3.form] [r3.form] [l.first_letter] [r.first_letter]
        [l.len_char.min(4)] [r.len_char.min(4)] [gap] [join] [symbols] [style] [phonetic]
        [r.is_bracketed] [before] [after]
    );
    for (at, side) in (0_u8..).zip([a, b]) {
        conjoin!(out, 7;
            [at, side.word.form] [at, side.word.subtag] [at, side.word.shape] [at, side.far.form]
            [at, side.far.subtag] [at, side.nominals] [at, side.after_nominals] [at, side.stop]
            [at, side.later_symbol] [at, side.entities]
        );
    }
}
