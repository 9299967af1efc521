//! The lattice for a grammar of signs: each token as a stem, and the affixes that it may have.
//!
//! The vertices inside a token are the forms on the way from a stem to the token. With the stems
//! `walk` and `walker`, the token `walkers` is:
//!
//! ```text
//! 0 --walk--> 1 --+agent--> 2 --+plural--> 3
//! 0 --walker--------------> 2
//! ```
//!
//! A prefix comes after its stem too, since the words stand in the order in which the rules apply.

use rustc_hash::FxHashMap;

use crate::corpus::lattice::{Lattice, Value};
use crate::grammar::Grammar;
use crate::grammar::signs::{Underlying, affix, folded};
use crate::term::Symbol;
use crate::text::Diagnostic;
use crate::text::sentence::{InputFormat, Sentence};

/// The most forms that may be tried for one token.
const MAX_FORMS: usize = 100_000;

pub fn lattice(sentence: &Sentence, grammar: &Grammar) -> Result<Lattice, Diagnostic> {
    let tokens = match &grammar.signs.tokeniser {
        _ if !sentence.tokens.is_empty() => {
            sentence.tokens.iter().map(|token| token.form().to_owned()).collect()
        }
        Some(repp) if sentence.format == InputFormat::Text => repp
            .tokenise(&sentence.text)
            .map_err(|runaway| runaway.into_diagnostic(&grammar.sources))?,
        _ => sentence.text.split_whitespace().map(str::to_owned).collect(),
    };

    let mut lattice = Lattice::default();
    for token in &tokens {
        Forms::of(token, grammar)?.add_to(&mut lattice, token);
    }
    Ok(lattice)
}

/// The vertices of such a lattice that lie between tokens, with the first and the last.
pub fn token_bounds(lattice: &Lattice) -> Vec<u32> {
    let stems = lattice.words.iter().filter(|word| !matches!(word.value, Value::Constant(_)));
    let mut bounds: Vec<u32> = stems.map(|word| word.from).chain([lattice.end]).collect();
    bounds.dedup();
    bounds
}

/// What is left of a token when some of its affixes are taken off.
struct Form {
    text: String,
    affix_count: usize,
    /// Whether no further affix can be taken off it.
    is_bare: bool,
    /// The word of the lexicon that it is.
    stem: Option<Symbol>,
    /// Each rule that can apply to it, and the index of the form that this gives.
    outer: Vec<(Symbol, usize)>,
    /// Whether it is a stem, or can be made of one.
    is_reached: bool,
}

/// The forms of one token, from the token itself inwards.
struct Forms(Vec<Form>);

impl Forms {
    fn of(token: &str, grammar: &Grammar) -> Result<Forms, Diagnostic> {
        let signs = &grammar.signs;
        let max_affixes =
            signs.settings.value("ortho_max_rules").and_then(|it| it.name().parse().ok());
        let new_form = |text: String, affix_count| {
            let stem = grammar.vocabulary.symbol(&text);
            Form {
                text,
                affix_count,
                is_bare: false,
                stem,
                outer: Vec::new(),
                is_reached: stem.is_some(),
            }
        };

        let mut forms = vec![new_form(folded(token), 0)];
        let mut indices: FxHashMap<(String, usize, bool), usize> = FxHashMap::default();
        let mut next = 0;
        while let Some(form) = forms.get(next).filter(|form| Some(form.affix_count) != max_affixes)
        {
            let affix_count = form.affix_count + 1;
            let ways =
                if form.is_bare { Vec::new() } else { signs.spelling.underlying(&form.text) };
            for Underlying { form, rule, is_stem } in ways {
                let key = (form.clone(), affix_count, is_stem);
                let index = *indices.entry(key).or_insert(forms.len());
                if index == forms.len() {
                    forms.push(Form { is_bare: is_stem, ..new_form(form, affix_count) });
                }
                forms[index].outer.push((rule, next));
            }
            if forms.len() > MAX_FORMS {
                let message = format!("`{token}` can be made of more than {MAX_FORMS} forms");
                let hint = "set `ortho-max-rules` to the most affixes that a word has";
                return Err(Diagnostic::limit(message).hint(hint));
            }
            next += 1;
        }

        for index in (0..forms.len()).rev() {
            let (outer_forms, [form, ..]) = forms.split_at_mut(index) else { continue };
            for &(_, outer) in &form.outer {
                outer_forms[outer].is_reached |= form.is_reached;
            }
        }
        Ok(Forms(forms))
    }

    fn add_to(&self, lattice: &mut Lattice, token: &str) {
        let forms = &self.0;
        if !forms[0].is_reached {
            return lattice.push(token, Value::Spelt(None), false);
        }

        let start = lattice.end;
        let reached = || forms.iter().enumerate().rev().filter(|(_, form)| form.is_reached);
        let mut vertices = vec![start; forms.len()];
        for ((index, form), vertex) in reached().zip(start + 1..) {
            vertices[index] = vertex;
            if form.stem.is_some() {
                lattice.add(start..vertex, token, Value::Spelt(form.stem), true);
            }
        }
        for (index, form) in reached() {
            for &(rule, outer) in &form.outer {
                let word = affix(rule);
                let text = word.symbol().name();
                lattice.add(vertices[index]..vertices[outer], text, Value::Constant(word), true);
            }
        }
    }
}
