//! Lattices of tokens, which a tagger or a treebank has cut already.
//!
//! If all the terminals of a grammar are given words, a token is its form or its tag: `barks/VBZ`
//! matches `[barks]` and `['VBZ']`. To any other grammar it is a feature structure, so that a rule
//! can read all its fields. As the third token it matches `[barks]` and `[{tag: 'VBZ'}]`, since it
//! is:
//!
//! ```text
//! {word: barks, tag: 'VBZ', index: 3}
//! ```

use super::lookup::Lookup;
use crate::corpus::formats::conllu;
use crate::corpus::lattice::{Lattice, Value};
use crate::grammar::Vocabulary;
use crate::term::{Heap, Symbol, Term};
use crate::text::sentence::{Field, Sentence, Token};

/// The name under which rules see each field of a token.
const FEATURES: [(&str, Field); 8] = [
    ("word", Field::Form),
    ("lemma", Field::Lemma),
    ("tag", Field::Tag),
    ("subtag", Field::Subtag),
    ("detail", Field::Detail),
    ("conjugation", Field::ConjugationType),
    ("form", Field::ConjugationForm),
    ("reading", Field::Reading),
];

/// The feature that holds the following token. It is there only if the grammar names it.
const NEXT: &str = "next";

/// A word for each token of the sentence.
pub fn lattice(sentence: &Sentence, vocabulary: &Vocabulary) -> Lattice {
    if !vocabulary.is_open || !sentence.format.has_tokens() {
        return of_forms_and_tags(&sentence.tokens, vocabulary);
    }

    let looks_ahead = Symbol::existing(NEXT).is_some_and(|next| vocabulary.names_feature(next));
    let mut lattice = Lattice::default();
    for (index, token) in sentence.tokens.iter().enumerate() {
        let mut heap = Heap::default();
        let mut term = structure(sentence, index, &mut heap);
        if looks_ahead {
            term = with_next(term, sentence, index, &mut heap);
        }
        let value = Value::Term(heap.store(&[term]), Some(Symbol::transient(token.form())));
        lattice.push(token.form(), value, vocabulary.knows(token.form()));
    }
    lattice
}

/// Offers each token as its form, and as each of its tags that is a terminal of the grammar.
fn of_forms_and_tags(tokens: &[Token], vocabulary: &Vocabulary) -> Lattice {
    let mut lattice = Lattice::default();
    for token in tokens {
        let mut tags = vec![token.get(Field::Tag), token.get(Field::Subtag)];
        tags.retain(|&tag| !tag.is_empty() && tag != token.form() && vocabulary.knows(tag));
        tags.dedup();
        if tags.is_empty() || vocabulary.classifies_unknown_words() {
            Lookup::new(vocabulary).push_token(&mut lattice, token.form());
            continue;
        }

        let vertices = lattice.end..lattice.end + 1;
        for symbol in [token.form()].into_iter().chain(tags).filter_map(|at| vocabulary.symbol(at))
        {
            lattice.add(vertices.clone(), token.form(), Value::Spelt(Some(symbol)), true);
        }
    }
    lattice
}

/// Builds the token at `index` as a feature structure. It has the fields that the input gives, its
/// `index` and `bunsetsu` counted from 1, and CoNLL-U's features in lower case.
pub fn structure(sentence: &Sentence, index: usize, heap: &mut Heap) -> Term {
    let token = &sentence.tokens[index];
    let mut features = Vec::new();
    for (name, field) in FEATURES {
        let value = token.get(field);
        if !value.is_empty() {
            features.push((Symbol::new(name), atom(value)));
        }
    }

    features.push((Symbol::new("index"), Term::index(index + 1)));
    if let Some(bunsetsu) = &sentence.bunsetsu {
        let bunsetsu_before = bunsetsu.partition_point(|tokens| tokens.end <= index);
        features.push((Symbol::new("bunsetsu"), Term::index(bunsetsu_before + 1)));
    } else if let Some(number) = conllu::marked_bunsetsu(sentence, index) {
        features.push((Symbol::new("bunsetsu"), Term::index(number)));
    }
    for (name, value) in token.features() {
        features.push((Symbol::transient(&name.to_lowercase()), atom(&value.to_lowercase())));
    }
    heap.new_structure(features)
}

/// A copy of `own`, the structure of the token at `index`, with the feature [`NEXT`]. After the
/// last token its value is `none`.
fn with_next(own: Term, sentence: &Sentence, index: usize, heap: &mut Heap) -> Term {
    let is_last = index + 1 == sentence.tokens.len();
    let following = if is_last { atom("none") } else { structure(sentence, index + 1, heap) };

    let next = Symbol::new(NEXT);
    let mut features: Vec<(Symbol, Term)> =
        heap.features(own).iter().map(|&[name, value]| (name.symbol(), value)).collect();
    features.retain(|&(name, _)| name != next);
    features.push((next, following));
    heap.new_structure(features)
}

fn atom(name: &str) -> Term {
    Term::atom(Symbol::transient(name))
}
