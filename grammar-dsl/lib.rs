//! The definitions of kakari's notations, as the parsers that pest derives, and the part of its
//! Prolog library that is written in Prolog.
//!
//! This is a part of kakari, and makes no promises of its own. It is a separate crate so that a
//! second core can optimise the derived code while the first checks the rest of kakari.

/// Lexicons of `DEFLEX` forms.
pub mod deflex {
    #[derive(pest_derive::Parser)]
    #[grammar = "deflex.pest"]
    pub struct Grammar;
}

/// kakari's own language, and Prolog.
pub mod kakari {
    #[derive(pest_derive::Parser)]
    #[grammar = "kakari.pest"]
    pub struct Grammar;
}

/// The inside of a lambda term.
pub mod lambda {
    #[derive(pest_derive::Parser)]
    #[grammar = "lambda.pest"]
    pub struct Grammar;
}

/// SimpleMRS.
pub mod mrs {
    #[derive(pest_derive::Parser)]
    #[grammar = "mrs.pest"]
    pub struct Grammar;
}

/// One line of an NLTK grammar.
pub mod nltk {
    #[derive(pest_derive::Parser)]
    #[grammar = "nltk.pest"]
    pub struct Grammar;
}

/// One line of a REPP tokeniser.
pub mod repp {
    #[derive(pest_derive::Parser)]
    #[grammar = "repp.pest"]
    pub struct Grammar;
}

/// Tables of entries. kakari scans these by hand, and a test holds its scanner to this parser.
pub mod table {
    #[derive(pest_derive::Parser)]
    #[grammar = "table.pest"]
    pub struct Grammar;
}

/// DELPH-IN's Type Description Language, and ACE's settings.
pub mod tdl {
    #[derive(pest_derive::Parser)]
    #[grammar = "tdl.pest"]
    pub struct Grammar;
}

/// The schema of an \[incr tsdb()\] profile.
pub mod tsdb {
    #[derive(pest_derive::Parser)]
    #[grammar = "tsdb.pest"]
    pub struct Grammar;
}

/// One line of a variable property mapping.
pub mod vpm {
    #[derive(pest_derive::Parser)]
    #[grammar = "vpm.pest"]
    pub struct Grammar;
}

/// The texts of the Prolog library. Each file says at its top what it holds.
pub mod prolog {
    /// The nonterminals, which a grammar gets only if it calls them.
    pub const BASICS: &str = include_str!("basics.pl");

    /// The predicates, which every program has: the name and the text of each file.
    pub const PRELUDE: &[(&str, &str)] = &[
        ("phrase.pl", include_str!("prelude/phrase.pl")),
        ("core.pl", include_str!("prelude/core.pl")),
        ("text.pl", include_str!("prelude/text.pl")),
        ("lists.pl", include_str!("prelude/lists.pl")),
        ("attempts.pl", include_str!("prelude/attempts.pl")),
        ("closures.pl", include_str!("prelude/closures.pl")),
        ("collections.pl", include_str!("prelude/collections.pl")),
        ("modules.pl", include_str!("prelude/modules.pl")),
        ("sequences.pl", include_str!("prelude/sequences.pl")),
        ("system.pl", include_str!("prelude/system.pl")),
        ("terms.pl", include_str!("prelude/terms.pl")),
        ("unit_tests.pl", include_str!("prelude/unit_tests.pl")),
        ("writing.pl", include_str!("prelude/writing.pl")),
    ];
}
