//! What a caller keeps stays right, although parsers and solvers free the names that they make.

use kakari::query::Solver;
use kakari::{Grammar, ParseOptions, Parser, Tree, View};

const GRAMMAR: &str = "s(Tag, T) --> [W], { atom_concat(W, '!', Tag), T =.. [W, x] }.";

/// Makes enough names for every parser to start afresh, and for all unheld names to be freed.
fn churn(parser: &mut Parser, stem: &str) {
    for number in 0..60 {
        let word = format!("{stem}{number}{}", "x".repeat(20_000));
        assert!(!parser.parse_words([word]).unwrap().is_empty());
    }
}

fn tree_of(parser: &mut Parser, word: &str) -> Tree {
    parser.parse_words([word]).unwrap().next().unwrap().unwrap()
}

#[test]
fn trees_and_values_outlive_the_sentences_and_the_parser_that_made_them() {
    let grammar = Grammar::from_text("g.dcg", GRAMMAR).unwrap();
    let mut parser = Parser::new(&grammar).unwrap();
    let tree = tree_of(&mut parser, "kept_tree");
    let value = tree_of(&mut parser, "kept_value").root().value();
    churn(&mut parser, "first");
    let again = tree_of(&mut parser, "kept_value").root().value();
    drop(parser);
    churn(&mut Parser::new(&grammar).unwrap(), "second");

    assert_eq!(tree.root().category().unwrap(), "s('kept_tree!',kept_tree(x))");
    let (View::Compound { arguments, .. }, View::Compound { arguments: later, .. }) =
        (value.view(), again.view())
    else {
        panic!("{value} and {again} should be compounds");
    };
    assert_eq!(arguments[0].as_atom(), Some("kept_value!"));
    assert!(arguments[0].is_same(&later[0]));
}

#[test]
fn answers_and_asserted_facts_outlive_their_queries() {
    let grammar = Grammar::from_text("g.dcg", &format!("{GRAMMAR} :- dynamic seen/1.")).unwrap();
    let mut solver = Solver::new(&grammar, &ParseOptions::default());
    let answers = solver.answers("atom_concat(kept_, answer, X)").unwrap();
    solver.answers("atom_concat(kept_, fact, X), assertz(seen(X))").unwrap();
    churn(&mut Parser::new(&grammar).unwrap(), "third");

    assert_eq!(answers[0].get("X").unwrap().as_atom(), Some("kept_answer"));
    assert_eq!(solver.answers("seen(X)").unwrap()[0].to_string(), "X = kept_fact");
}

#[test]
fn a_grammar_may_name_a_word_that_another_thread_has_only_read() {
    let open = Grammar::from_text("g.dcg", GRAMMAR).unwrap();
    let mut reader = Parser::new(&open).unwrap();
    tree_of(&mut reader, "borrowed_word");
    let closed = Grammar::from_text("h.dcg", "s --> [borrowed_word].").unwrap();
    std::thread::spawn(move || churn(&mut reader, "fourth")).join().unwrap();

    assert!(!Parser::new(&closed).unwrap().parse("borrowed_word").unwrap().is_empty());
}
