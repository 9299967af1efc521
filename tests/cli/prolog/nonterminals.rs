//! A nonterminal is a predicate with two more arguments.
