//! Candidates from `phrase/2` over a list of variables, for the grammars that the chart cannot run
//! on many sentences at once: those with side effects, variable bodies, or clauses as categories.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use super::alphabet::{Alphabet, spelling};
use super::language::{Edge, Language, Leaf};
use crate::chart::{ChartHost, Parser};
use crate::forest::NO_NODE;
use crate::grammar::Start;
use crate::logic::Machine;
use crate::term::{Heap, Symbol, Tag, Term};
use crate::text::{Diagnostic, Exhausted};

/// About the memory that one word of one solution comes to take.
const BYTES_EACH: usize = 128;

/// A word that a solution leaves unbound can be any letter.
pub fn language(
    parser: &Parser,
    start: &Start,
    alphabet: &Alphabet,
    length: usize,
    most: usize,
) -> Result<Language, Diagnostic> {
    let (grammar, settings) = (parser.grammar(), parser.settings());
    let (mut machine, nonterminal) =
        (Machine::new(settings.limits.clone()), grammar.nonterminal(start.nonterminal));
    machine.database = grammar.database.clone();
    let heap = &mut machine.heap;
    let category = nonterminal.instantiate(&start.description, heap, &mut Vec::new());
    let words: Vec<Term> = (0..length).map(|_| heap.new_variable()).collect();
    let arguments = [nonterminal.written(heap, category), heap.new_list(&words, Term::NIL)];
    let goal = heap.new_compound(Symbol::new("phrase"), &arguments);
    let room = (settings.limits.memory_mb << 20) / (BYTES_EACH * (length + 1));
    let (mut solutions, mut found) = (BTreeSet::<Vec<Option<u32>>>::new(), 0);
    let mut keep = |heap: &mut Heap| {
        let letter = |&word: &Term| match heap.dereference(word) {
            word if word.is(Tag::Variable) => Some(None),
            word => alphabet.find(&spelling(word, alphabet.format)?).map(Some),
        };
        solutions.extend(words.iter().map(letter).collect::<Option<Vec<_>>>());
        found += 1;
        if found < most && solutions.len() < room {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    let solved = machine.solve(
        grammar.program(),
        &ChartHost::new(grammar, settings.clone()),
        goal,
        &mut keep,
    );
    solved
        .map_err(|stop| stop.diagnostic(grammar.program(), &grammar.sources, &settings.limits))?;
    if solutions.len() >= room {
        return Err(Exhausted::Memory.diagnostic(&settings.limits));
    }
    let mut language = Language::of_length(length);
    if solutions.is_empty() {
        return Ok(language);
    }
    // For each place, the node of its first letter; those of the others follow, and then any letter.
    let size = alphabet.size() as u32;
    let mut add_place = |place: u32| {
        for letter in 0..size {
            language.add(Some(Leaf { place, letter, log_weight: 0.0 }), []);
        }
        let first = place * (size + 1);
        language.add(None, (first..first + size).map(|leaf| Edge::plain([leaf, NO_NODE])));
        first
    };
    let places: Vec<u32> = (0..length as u32).map(&mut add_place).collect();
    let mut ends = Vec::new();
    for solution in solutions {
        let words =
            places.iter().zip(solution).map(|(first, letter)| first + letter.unwrap_or(size));
        let end =
            words.fold(NO_NODE, |before, word| language.add(None, [Edge::plain([before, word])]));
        ends.push(Edge::plain([end, NO_NODE]));
    }
    language.add(None, ends);
    Ok(language)
}
