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

/// One line of an NLTK grammar.
pub mod nltk {
    #[derive(pest_derive::Parser)]
    #[grammar = "nltk.pest"]
    pub struct Grammar;
}

/// Tables of entries. kakari scans these by hand, and a test holds its scanner to this parser.
pub mod table {
    #[derive(pest_derive::Parser)]
    #[grammar = "table.pest"]
    pub struct Grammar;
}

/// The texts of the Prolog library. Each file says at its top what it holds.
pub mod prolog {
    pub const BASICS: &str = include_str!("basics.pl");
    pub const LISTS: &str = include_str!("lists.pl");
    pub const PHRASE: &str = include_str!("phrase.pl");
    pub const PRELUDE: &str = include_str!("prelude.pl");
    pub const TEXT: &str = include_str!("text.pl");

    /// The further parts of the prelude, each with its name.
    pub const PARTS: [(&str, &str); 7] = [
        ("attempts.pl", include_str!("prelude/attempts.pl")),
        ("closures.pl", include_str!("prelude/closures.pl")),
        ("collections.pl", include_str!("prelude/collections.pl")),
        ("sequences.pl", include_str!("prelude/sequences.pl")),
        ("system.pl", include_str!("prelude/system.pl")),
        ("terms.pl", include_str!("prelude/terms.pl")),
        ("writing.pl", include_str!("prelude/writing.pl")),
    ];
}
