//! From a sentence in any input format to the lattice that the chart reads.

use std::sync::Arc;

use crate::corpus::cut::Cutter;
use crate::corpus::{Field, InputFormat, Lattice, Sentence, Value};
use crate::grammar::Grammar;
use crate::logic::Writer;
use crate::syntax;
use crate::syntax::expand::Slots;
use crate::syntax::{Kind, Node};
use crate::term::{Heap, Symbol, Term, sym};
use crate::text::{Diagnostic, FileId, Source};

/// The most words or characters in one sentence.
pub const MAX_WORDS: usize = 10_000_000;

impl Sentence {
    /// One line of text, still to be cut as `format` says.
    pub fn of_line(text: &str, format: InputFormat) -> Sentence {
        Sentence {
            text: text.into(),
            format,
            file: "sentence".into(),
            line: 1,
            ..Sentence::default()
        }
    }

    pub fn lattice(&self, grammar: &Grammar) -> Result<Lattice, Vec<Diagnostic>> {
        grammar.extension.iter().for_each(|extension| extension.begin_sentence(self));
        let mut lattice = self.words(grammar)?;
        lattice.sentence_host = grammar.sentence_host(self);
        Ok(lattice)
    }

    fn words(&self, grammar: &Grammar) -> Result<Lattice, Vec<Diagnostic>> {
        let mut cutter = Cutter::new(&grammar.vocabulary);
        if self.text.len() > MAX_WORDS && self.text.chars().count() > MAX_WORDS {
            let message =
                format!("line {} of {} has more than {MAX_WORDS} characters", self.line, self.file);
            return Err(vec![Diagnostic::limit(message).hint("give one sentence a line")]);
        }
        match self.format {
            _ if !self.tokens.is_empty() => {
                (0..self.tokens.len()).for_each(|index| self.add_token(index, &mut cutter))
            }
            InputFormat::Text => cutter.text(&self.text),
            InputFormat::Chars | InputFormat::Codes => {
                for character in self.text.chars() {
                    let text = &*character.encode_utf8(&mut [0; 4]).to_owned();
                    let value = match self.format {
                        InputFormat::Chars => Term::atom(Symbol::new(text)),
                        _ => Term::index(character as usize),
                    };
                    let is_known =
                        grammar.vocabulary.is_open || grammar.flow.of_word.get(value).is_some();
                    cutter.lattice.push(text, Value::Constant(value), is_known);
                }
            }
            InputFormat::Terms => return self.terms(grammar),
            _ => self.text.split_whitespace().for_each(|word| cutter.word(word)),
        }
        Ok(cutter.lattice)
    }

    /// To a grammar whose terminals are not all given words, a token is a feature structure.
    fn add_token(&self, index: usize, cutter: &mut Cutter) {
        let token = &self.tokens[index];
        if !cutter.vocabulary.is_open || !self.format.has_tokens() {
            return cutter.word(token.form());
        }
        let mut heap = Heap::default();
        let mut structure = self.token_structure(index, &mut heap);
        if cutter.vocabulary.looks_ahead {
            let next = match index + 1 < self.tokens.len() {
                true => self.token_structure(index + 1, &mut heap),
                false => Term::atom(Symbol::new("none")),
            };
            let own = heap.features(structure).iter().map(|pair| (pair[0].symbol(), pair[1]));
            let own: Vec<_> = own.filter(|pair| pair.0.name() != "next").collect();
            structure = heap.new_structure(own.into_iter().chain([(Symbol::new("next"), next)]));
        }
        let value = Value::Term(heap.store(&[structure]), Some(Symbol::new(token.form())));
        cutter.lattice.push(token.form(), value, cutter.vocabulary.knows(token.form()));
    }

    /// A token as a feature structure: `word`, `index` (from 1), and what the input tells of it.
    pub fn token_structure(&self, index: usize, heap: &mut Heap) -> Term {
        let (token, atom) = (&self.tokens[index], |text: &str| Term::atom(Symbol::new(text)));
        let fields = [
            ("word", Field::Form),
            ("lemma", Field::Lemma),
            ("tag", Field::Tag),
            ("subtag", Field::Subtag),
            ("detail", Field::Detail),
            ("conjugation", Field::ConjugationType),
            ("form", Field::ConjugationForm),
            ("reading", Field::Reading),
        ];
        let given = fields
            .into_iter()
            .map(|(name, field)| (name, token.get(field)))
            .filter(|each| !each.1.is_empty());
        let mut features: Vec<(Symbol, Term)> =
            given.map(|(name, text)| (Symbol::new(name), atom(text))).collect();
        features.push((Symbol::new("index"), Term::index(index + 1)));
        if let Some(bunsetsu) = &self.bunsetsu {
            features.push((
                Symbol::new("bunsetsu"),
                Term::index(bunsetsu.partition_point(|range| range.end <= index) + 1),
            ));
        }
        features.extend(
            token.features().map(|(name, value)| {
                (Symbol::new(&name.to_lowercase()), atom(&value.to_lowercase()))
            }),
        );
        heap.new_structure(features)
    }

    fn terms(&self, grammar: &Grammar) -> Result<Lattice, Vec<Diagnostic>> {
        let source = Arc::new(Source {
            name: self.file.to_string(),
            text: self.text.clone(),
            first_line: self.line,
        });
        let list = syntax::read_term(&source, FileId(0), &grammar.dialect)?;
        let mut is_plain = true;
        list.walk(&mut |node: &Node| is_plain &= !matches!(node.kind, Kind::Path(..)));
        if !is_plain || !matches!(list.kind, Kind::List(_, None)) {
            let error =
                Diagnostic::error("this is not a list of terms").label(self.place(), "here");
            return Err(vec![error.hint("write one list a line, as in [num(2), +, num(3)]")]);
        }
        let (mut slots, mut heap) = (Slots::default(), Heap::default());
        let list = slots.pattern(&list).build(&mut heap, &mut vec![Term::UNSET; slots.names.len()]);
        Ok(Lattice::of_list(&mut heap, list, grammar))
    }
}

impl Lattice {
    /// The items of a list, each a word.
    pub fn of_list(heap: &mut Heap, mut list: Term, grammar: &Grammar) -> Lattice {
        let (mut lattice, mut writer) =
            (Lattice::default(), Writer::new(&grammar.dialect.operators).quoted(false));
        while let Some([item, rest]) = heap.destructure(list, sym::CONS) {
            let item = heap.dereference(item);
            let value = if item.is_constant() {
                Value::Constant(item)
            } else {
                Value::Term(heap.store(&[item]), None)
            };
            lattice.push(
                &writer.write(heap, item),
                value,
                grammar.vocabulary.is_open || grammar.flow.of_word.get(item).is_some(),
            );
            list = rest;
        }
        lattice
    }
}
