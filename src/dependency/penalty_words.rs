//! The feature structures that `penalty/4` is given: what the input and the lexicon say of a word.

use crate::corpus::formats::cabocha;
use crate::corpus::{InputFormat, Lattice, Sentence, Token, plain_number};
use crate::grammar::{Grammar, Nonterminal, Step};
use crate::term::{Heap, Symbol, Tag, Term, sym};
use crate::text::Diagnostic;

/// Cuts a line into tokens as `kakari parse` would. Of several ways, one with fewest words is taken.
pub(super) fn cut(sentence: &mut Sentence, grammar: &Grammar) -> Result<(), Vec<Diagnostic>> {
    if sentence.tokens.is_empty() {
        sentence.tokens = shortest_path(&sentence.lattice(grammar)?);
    }
    Ok(())
}

fn shortest_path(lattice: &Lattice) -> Vec<Token> {
    // For each vertex, the fewest words from it to the end, and the first of them.
    let mut onward = vec![(0, None); lattice.end as usize + 1];
    for word in lattice.words.iter().rev() {
        let (count, here) = (onward[word.to as usize].0 + 1, &mut onward[word.from as usize]);
        if here.1.is_none() || count < here.0 {
            *here = (count, Some(word));
        }
    }
    let path = std::iter::successors(onward[0].1, |word| onward[word.to as usize].1);
    path.map(|word| Token::new(lattice.text(word))).collect()
}

/// The categories that have an entry or a rule for a word.
pub(super) fn categories<'a>(
    grammar: &'a Grammar,
    word: &str,
) -> impl Iterator<Item = &'a Nonterminal> {
    let symbol = grammar.vocabulary.symbol(word);
    let has_word = move |&id: &_| match symbol {
        Some(symbol) => !grammar.rules_starting_with(id, Term::atom(symbol)).is_empty(),
        None => grammar.nonterminal(id).unindexed_rules.iter().any(|&rule| {
            grammar.steps(grammar.rule(rule)).any(|(_, step)| matches!(step, Step::Unknown(_)))
        }),
    };
    grammar.nonterminal_ids().filter(has_word).map(|id| grammar.nonterminal(id))
}

/// The index of the token that speaks for a unit.
pub(super) fn content_word(sentence: &Sentence, unit: usize) -> usize {
    sentence.bunsetsu.as_ref().map_or(unit, |ranges| {
        ranges[unit].start + cabocha::content_and_function(sentence.unit(unit)).0
    })
}

fn features(heap: &Heap, structure: Term) -> Vec<(Symbol, Term)> {
    let structure = heap.dereference(structure);
    let pairs = if structure.is(Tag::Structure) { heap.features(structure) } else { &[] };
    pairs.iter().map(|pair| (pair[0].symbol(), pair[1])).collect()
}

/// A unit's structure, with the name and the features of one of its word's categories, if any.
/// Where they disagree, the input counts before the lexicon.
pub(super) fn structure(
    sentence: &Sentence,
    unit: usize,
    category: Option<(Symbol, Term)>,
    heap: &mut Heap,
) -> Term {
    let atom = |text: &str| Term::atom(Symbol::new(text));
    let mut all = Vec::new();
    if let Some(ranges) = &sentence.bunsetsu {
        let morphemes: Vec<_> =
            ranges[unit].clone().map(|at| sentence.token_structure(at, heap)).collect();
        let function = &sentence.unit(unit)[cabocha::content_and_function(sentence.unit(unit)).1];
        let own = [
            ("word", atom(&sentence.unit_text(unit))),
            ("index", Term::index(unit + 1)),
            ("ending", atom(function.form())),
            ("morphemes", heap.new_list(&morphemes, Term::NIL)),
        ];
        all.extend(own.map(|(name, value)| (Symbol::new(name), value)));
    } else if matches!(sentence.format, InputFormat::Text | InputFormat::Words)
        && let Some(number) = plain_number(sentence.tokens[unit].form())
    {
        all.push((Symbol::new("word"), heap.new_number(&number)));
    }
    let given = sentence.token_structure(content_word(sentence, unit), heap);
    all.extend(features(heap, given));
    if let Some((name, category)) = category {
        all.extend(features(heap, category));
        all.push((Symbol::new("tag"), Term::atom(name)));
    }
    // Structures are open, so a word without a name or a tag would match every pattern that has one.
    all.push((Symbol::new("tag"), atom("unknown")));
    let tag = all.iter().find(|(name, _)| name.name() == "tag").map(|&(_, tag)| (sym::NAME, tag));
    heap.new_structure(all.into_iter().chain(tag))
}
