//! Builds the feature structures that `penalty` is given: what the input and the lexicon say of a
//! unit.
//!
//! With the entry `girl := n{num: sg}`, the fourth word of `I saw a girl` becomes
//! `n{word: girl, index: 4, num: sg, tag: n}`. A bunsetsu has the features of its content word,
//! except that `word` and `index` are its own, and it also has an `ending` and its `morphemes`.

use crate::corpus::{HeadWords, InputFormat, Lattice, Sentence, Token, Word, plain_number};
use crate::grammar::{Grammar, Nonterminal, NonterminalId, Step};
use crate::term::{Heap, Symbol, Tag, Term, sym};
use crate::text::Diagnostic;

/// Cuts a line into tokens as the chart would. Of several ways, one with the fewest words is taken.
pub(super) fn cut(sentence: &mut Sentence, grammar: &Grammar) -> Result<(), Vec<Diagnostic>> {
    if sentence.tokens.is_empty() {
        sentence.tokens =
            shortest_path(&sentence.lattice_with(grammar, grammar.vocabulary.for_application())?);
    }
    Ok(())
}

fn shortest_path(lattice: &Lattice) -> Vec<Token> {
    /// The shortest path from a vertex to the end.
    #[derive(Clone, Copy, Default)]
    struct Onward<'a> {
        length: usize,
        first: Option<&'a Word>,
    }

    let mut onward = vec![Onward::default(); lattice.end as usize + 1];
    for word in lattice.words.iter().rev() {
        let length = onward[word.to as usize].length + 1;
        let best = &mut onward[word.from as usize];
        if best.first.is_none() || length < best.length {
            *best = Onward { length, first: Some(word) };
        }
    }
    let path = std::iter::successors(onward[0].first, |word| onward[word.to as usize].first);
    path.map(|word| Token::new(lattice.text(word))).collect()
}

/// The index of the token that speaks for a unit.
pub(super) fn content_word(sentence: &Sentence, unit: usize) -> usize {
    let Some(ranges) = &sentence.bunsetsu else { return unit };
    ranges[unit].start + HeadWords::of(sentence.unit(unit)).content
}

/// The spelling under which a token is looked up: the first that the grammar knows of its form, its
/// form in lower case and its lemma.
pub(super) fn spelling(grammar: &Grammar, token: &Token) -> String {
    let spellings = [token.form(), &token.form().to_lowercase(), token.lemma()];
    let known = spellings.into_iter().find(|word| grammar.vocabulary.for_application().knows(word));
    known.unwrap_or(token.form()).to_owned()
}

/// The nonterminals that have an entry or a rule for a word. If the word's `tag` names some of
/// them, it chooses those.
pub(super) fn nonterminals<'a>(
    grammar: &'a Grammar,
    word: &str,
    tag: &str,
) -> Vec<&'a Nonterminal> {
    let symbol = grammar.vocabulary.symbol(word);
    let matching = grammar.regexes.matching(word);
    let reads_word = |step: &Step| match step {
        Step::Match(regex, _) => matching.contains(regex),
        Step::Unknown(_) => symbol.is_none() && matching.is_empty(),
        _ => false,
    };
    let is_listed = |id| {
        symbol.is_some_and(|symbol| !grammar.rules_starting_with(id, Term::atom(symbol)).is_empty())
    };
    let has_word = |&id: &NonterminalId| {
        let mut unindexed = grammar.nonterminal(id).unindexed_rules.iter();
        is_listed(id) || unindexed.any(|&rule| reads_word(grammar.step(grammar.rule(rule).start)))
    };
    let mut found: Vec<&Nonterminal> =
        grammar.nonterminal_ids().filter(has_word).map(|id| grammar.nonterminal(id)).collect();

    let is_named = |nonterminal: &&Nonterminal| nonterminal.name.name().eq_ignore_ascii_case(tag);
    if found.iter().any(is_named) {
        found.retain(is_named);
    }
    found
}

/// One of the categories that the lexicon gives a word.
pub(super) struct LexicalCategory {
    pub name: Symbol,
    pub features: Term,
}

/// A unit's structure, with the name and the features of one of its word's categories, if any.
pub(super) fn structure(
    sentence: &Sentence,
    unit: usize,
    category: Option<LexicalCategory>,
    heap: &mut Heap,
) -> Term {
    // Where a feature is listed twice, the first value counts. So the input outranks the lexicon.
    let mut features = own_features(sentence, unit, heap);
    let from_input = sentence.token_structure(content_word(sentence, unit), heap);
    add_features(heap, from_input, &mut features);

    let tag = Symbol::new("tag");
    if let Some(category) = category {
        add_features(heap, category.features, &mut features);
        features.push((tag, Term::atom(category.name)));
    }

    // Structures are open, so a word without a name or a tag would match every pattern that has
    // one.
    let known_tag = features.iter().find(|&&(name, _)| name == tag);
    let tag_value = known_tag.map_or(atom("unknown"), |&(_, value)| value);
    features.push((tag, tag_value));
    features.push((sym::NAME, tag_value));
    heap.new_structure(features)
}

/// The features in which a unit differs from its content word's token.
fn own_features(sentence: &Sentence, unit: usize, heap: &mut Heap) -> Vec<(Symbol, Term)> {
    if let Some(ranges) = &sentence.bunsetsu {
        let morphemes: Vec<Term> =
            ranges[unit].clone().map(|token| sentence.token_structure(token, heap)).collect();
        let tokens = sentence.unit(unit);
        let function = HeadWords::of(tokens).function;
        let features = [
            ("word", atom(&sentence.unit_text(unit))),
            ("index", Term::index(unit + 1)),
            ("ending", atom(tokens[function].form())),
            ("morphemes", heap.new_list(&morphemes, Term::NIL)),
        ];
        return features.map(|(name, value)| (Symbol::new(name), value)).into();
    }

    if matches!(sentence.format, InputFormat::Text | InputFormat::Words)
        && let Some(number) = plain_number(sentence.tokens[unit].form())
    {
        return vec![(Symbol::new("word"), heap.new_number(&number))];
    }
    Vec::new()
}

/// Adds the features of a term, if it is a structure.
fn add_features(heap: &Heap, term: Term, features: &mut Vec<(Symbol, Term)>) {
    let term = heap.dereference(term);
    if term.is(Tag::Structure) {
        features.extend(heap.features(term).iter().map(|&[name, value]| (name.symbol(), value)));
    }
}

fn atom(text: &str) -> Term {
    Term::atom(Symbol::transient(text))
}
