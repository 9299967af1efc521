//! Chooses the notation of a file, from its name and from how it begins.
//!
//! The name counts as long as the content agrees with it. Otherwise the content decides, so a table
//! that was saved as `words.txt` is a table, and productions in `toy.dcg` are NLTK's. Where the
//! content fits nothing, the name decides after all, so that the errors are in the terms that the
//! author has in mind.
//!
//! A further notation needs a variant of [`Notation`] and a line in [`READERS`].

use super::dialect::{Dialect, Emit};
use super::input::{Errors, Input, source_extension};
use super::kakari::{self, FileKind};
use super::{conllu, deflex, nltk, table, tdl, unimorph, weighted};
use crate::text::Source;

/// A notation for grammars or lexicons.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// kakari's own language.
    Kakari,
    /// The same language, except that bare braces never hold features.
    Prolog,
    /// The Lisp forms of ATR's lexicons.
    Deflex,
    /// NLTK's `.cfg`, `.pcfg` and `.fcfg`.
    Nltk,
    /// A lexicon that is kept in a spreadsheet.
    Table,
    /// Paradigms as rows of a lemma, a form and tags.
    UniMorph,
    /// A treebank, as the lexicon of its words.
    Conllu,
    /// Rules or entries with a weight each, and nothing quoted.
    Weighted,
    /// DELPH-IN's Type Description Language, or a configuration of ACE.
    Tdl,
}

/// How one notation is recognised and read.
pub(super) struct Reader {
    notation: Notation,
    extensions: &'static [&'static str],
    /// Whether a text begins as only this notation would.
    fits: fn(&str) -> bool,
    /// What begins a comment on a line between two statements.
    comment_mark: Option<char>,
    pub read: fn(Input, &mut Dialect, &mut Errors, &mut Emit),
}

/// In the order of the variants of [`Notation`]. Of several that fit a text, the first is taken.
const READERS: &[Reader] = &[
    Reader {
        notation: Notation::Kakari,
        extensions: &["dcg", "lex"],
        fits: kakari::fits,
        comment_mark: Some('%'),
        read: |input, dialect, errors, emit| {
            kakari::read(input, FileKind::Kakari, dialect, errors, emit);
        },
    },
    Reader {
        notation: Notation::Prolog,
        extensions: &["pl", "pro", "prolog", "plt", "plp", "yap", "swi"],
        fits: kakari::fits,
        comment_mark: Some('%'),
        read: |input, dialect, errors, emit| {
            kakari::read(input, FileKind::Prolog, dialect, errors, emit);
        },
    },
    Reader {
        notation: Notation::Deflex,
        extensions: &[],
        fits: deflex::fits,
        comment_mark: Some(';'),
        read: |input, dialect, errors, emit| {
            deflex::read(input, errors, &mut |statement| emit(statement, dialect));
        },
    },
    Reader {
        notation: Notation::Nltk,
        extensions: &["cfg", "pcfg", "fcfg"],
        // To NLTK, the `1` of `S -> NP VP 1` would be a category.
        fits: |text| nltk::fits(text) && !weighted::fits(text),
        comment_mark: Some('#'),
        read: |input, dialect, errors, emit| {
            nltk::read(input, errors, &mut |statement| emit(statement, dialect));
        },
    },
    Reader {
        notation: Notation::Table,
        extensions: &["tsv", "csv", "xlsx", "xlsm", "ods"],
        fits: table::fits,
        comment_mark: None,
        read: table::read,
    },
    Reader {
        notation: Notation::UniMorph,
        extensions: &[],
        fits: unimorph::fits,
        comment_mark: Some('#'),
        read: unimorph::read,
    },
    Reader {
        notation: Notation::Conllu,
        extensions: &["conllu"],
        fits: conllu::fits,
        comment_mark: None,
        read: conllu::read,
    },
    Reader {
        notation: Notation::Weighted,
        extensions: &[],
        fits: weighted::fits,
        comment_mark: Some('#'),
        read: |input, dialect, errors, emit| {
            weighted::read(input, errors, &mut |statement| emit(statement, dialect));
        },
    },
    Reader {
        notation: Notation::Tdl,
        extensions: &["tdl"],
        fits: tdl::fits,
        comment_mark: Some(';'),
        read: |input, dialect, errors, emit| {
            tdl::read_alone(input, errors, &mut |statement| emit(statement, dialect));
        },
    },
];

impl Notation {
    /// The notation in which a source is read.
    pub fn of(source: &Source) -> Notation {
        let extension = source_extension(source);
        let named = READERS.iter().find(|reader| reader.extensions.contains(&extension.as_str()));
        let fitting = named.into_iter().chain(READERS).find(|reader| (reader.fits)(&source.text));
        match fitting.or(named) {
            Some(reader) => reader.notation,
            None if nltk::has_first_arrow(&source.text) => Notation::Nltk,
            None => Notation::Kakari,
        }
    }

    /// Whether it has rows of cells, rather than statements.
    pub fn is_table(self) -> bool {
        matches!(self, Notation::Table | Notation::UniMorph | Notation::Conllu)
    }

    /// What begins a comment, if the notation has comments between its statements.
    pub fn comment_mark(self) -> Option<char> {
        self.reader().comment_mark
    }

    pub(super) fn reader(self) -> &'static Reader {
        &READERS[self as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::{Notation, READERS};
    use crate::text::Source;

    #[test]
    fn each_notation_has_its_reader() {
        assert!(READERS.iter().all(|reader| reader.notation.reader().notation == reader.notation));
    }

    #[test]
    fn the_content_decides_where_the_name_misleads() {
        for (name, text, expected) in [
            ("g.txt", "# toy\nS -> NP VP", Notation::Nltk),
            ("g.txt", "S -> NP [VP", Notation::Nltk),
            ("g.dcg", "% start S\nS -> NP[NUM=?n] 'sleeps'", Notation::Nltk),
            ("g.txt", "s --> np, vp.", Notation::Kakari),
            ("g.cfg", "s --> np, vp.", Notation::Kakari),
            ("g.csv", "owl := n.", Notation::Kakari),
            ("g.lex", ";; verbs\n(deflex-named a b c)", Notation::Deflex),
            ("g.txt", "Nouns\nword\tcategory\nowl\tn", Notation::Table),
            ("g.lex", "word,category\nowl,n", Notation::Table),
            ("g.tsv", "lemma\tform\tpos\nowl\towls\tN", Notation::Table),
            ("g.tsv", "owl\towls\tN;PL", Notation::UniMorph),
            ("g.tsv", "lemma\tform\ttag\nowl\towls\tN;PL", Notation::UniMorph),
            ("g.txt", "# text = a\n1\ta\ta\tX\t_\t_\t0\troot\t_\t_", Notation::Conllu),
        ] {
            assert_eq!(Notation::of(&Source::new(name, text)), expected, "{name}: {text}");
        }
    }

    #[test]
    fn the_name_decides_where_the_content_does_not() {
        for (name, text, expected) in [
            ("G.CSV", "", Notation::Table),
            ("g.csv", "owl,n", Notation::Table),
            ("g.pl", "s --> np, vp.", Notation::Prolog),
            ("g.dcg", "s -> np, vp.", Notation::Kakari),
            ("g.dcg", "S -> NP VP.", Notation::Kakari),
            ("g.dcg", "% the columns: lemma, word, category\ns --> n.", Notation::Kakari),
            ("g.dcg", "s --> np vp.\nf(a, word, cat, b).", Notation::Kakari),
            ("g.dcg", "word, cat\n  --> [a].", Notation::Kakari),
            ("g.dcg", "cat := n{num sg}.", Notation::Kakari),
            ("g.cfg", "S --> NP VP", Notation::Nltk),
        ] {
            assert_eq!(Notation::of(&Source::new(name, text)), expected, "{name}: {text}");
        }
    }
}
