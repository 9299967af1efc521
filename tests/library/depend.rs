//! Dependency parsing.

use kakari::depend::{DependencyParser, DependencyTree, Links, NoTree, Search, Wanted, Writer};
use kakari::draw::{Format, Style};
use kakari::input::Sentence;
use kakari::{Grammar, ParseOptions, Parser};

/// A preposition modifies a verb more cheaply than a noun.
const PENALTIES: &str = "
    owls := n.  mice := n.  night := n.  hunt := v.  at := p.
    penalty(n{}, v{}, Offset, 1, argument) :- abs(Offset) =:= 1.
    penalty(n{}, p{}, 1, 1, object).
    penalty(p{}, v{}, _, 1, adjunct).
    penalty(p{}, n{}, 1, 2, modifier).
    root_penalty(v{}, 0).";

fn links(text: &str) -> Links {
    let grammar = Grammar::from_text("penalties.dcg", PENALTIES).unwrap();
    let mut parser = DependencyParser::from_grammar(&grammar, &ParseOptions::default()).unwrap();
    parser.parse(Sentence::from_words(text.split(' '))).unwrap()
}

#[test]
fn trees_come_cheapest_first_with_their_labels() {
    let links = links("owls hunt mice at night");
    let mut search = Search::default();
    search.wanted = Wanted::Best(10);
    let trees: Vec<DependencyTree> = links.trees(search).unwrap().collect();

    assert_eq!(links.count(search).unwrap().to_usize(), Some(2));
    assert_eq!((trees[0].heads(), trees[0].cost()), (&[2, 0, 2, 2, 4][..], Some(4.0)));
    assert_eq!((trees[1].heads(), trees[1].cost()), (&[2, 0, 2, 3, 4][..], Some(5.0)));
    assert_eq!((trees[0].label(3), trees[1].label(3)), (Some("adjunct"), Some("modifier")));
}

#[test]
fn a_sentence_without_a_tree_has_a_reason() {
    let links = links("owls mice hunt");
    assert!(links.best().is_none());
    let (reason, note) = links.why_no_tree(Search::default());
    assert_eq!(reason, NoTree::Isolated(0));
    assert!(note.message.contains("`owls` (1)"), "{note}");
}

#[test]
fn a_grammar_without_penalties_is_refused_without_naming_a_command() {
    let grammar = Grammar::from_text("plain.dcg", "s --> [a].").unwrap();
    let error = DependencyParser::from_grammar(&grammar, &ParseOptions::default()).unwrap_err();
    let text = error.to_string();
    assert!(text.contains("does not define penalty/4") && !text.contains("kakari"), "{text}");
}

#[test]
fn a_parse_declares_its_links() {
    let rules = "s --> [owls], &{ position(A) }, [hoot], &{ position(B), link(A, B, subject) }.";
    let grammar = Grammar::from_text("links.dcg", rules).unwrap();
    let sentence = Sentence::from_words(["owls", "hoot"]);
    let parse = Parser::new(&grammar).unwrap().parse_best(&sentence).unwrap().unwrap();

    let tree = DependencyTree::declared(&parse, &sentence).unwrap();
    assert_eq!((tree.heads(), tree.label(0), tree.cost()), (&[2, 0][..], Some("subject"), None));
    assert_eq!(tree.bracketings().collect::<Vec<_>>(), ["(<owls> <hoot>)"]);
}

#[test]
fn a_writer_keeps_the_place_of_a_sentence_without_a_tree() {
    let links = links("owls hunt");
    let writer = Writer::new(&Style::new(Format::Heads)).unwrap();
    assert_eq!(writer.section(links.sentence(), links.best().as_slice(), None), "2 0\n");
    assert_eq!(writer.section(links.sentence(), &[], None), "\n");
    assert!(Writer::new(&Style::new(Format::Avm)).is_err());
}
