//! How lexical rules change the spelling of a word, and how to take those changes back.
//!
//! `:- spelling(plural, suffix, ["*" - "s", "!ty" - "!ties"])` has pairs of what a stem ends in and
//! what the form ends in instead. `*` is nothing. A letter set such as `!t` is one of its letters,
//! and the same one throughout a pair. A wild card such as `?v` is any of its letters, each time.

use rustc_hash::FxHashMap;

use super::settings::text;
use crate::grammar::compile::fault::Fault;
use crate::syntax::Node;
use crate::term::Symbol;
use crate::text::Span;

/// The spelling changes of one grammar. All its texts are in lower case.
#[derive(Default)]
pub struct Spelling {
    changes: Vec<Change>,
    /// The letters of each letter set and wild card, by its two characters.
    sets: FxHashMap<[char; 2], Vec<char>>,
    irregular: FxHashMap<String, Vec<Underlying>>,
    /// The rules that change a spelling, each with the first place that says so.
    pub rules: FxHashMap<Symbol, Span>,
}

/// A rule, and the form that it has been applied to.
#[derive(Clone)]
pub struct Underlying {
    pub form: String,
    pub rule: Symbol,
    /// Whether the form is the stem of an irregular one, and so has no affix of its own.
    pub is_stem: bool,
}

/// One pair of a rule. Both sides are in the order in which they are met from the word's edge.
struct Change {
    rule: Symbol,
    is_suffix: bool,
    before: Vec<Letter>,
    after: Vec<Letter>,
}

#[derive(Clone, Copy)]
enum Letter {
    Given(char),
    /// A letter set or a wild card.
    Set([char; 2]),
}

/// The letters that the letter sets of a pair stand for.
type Bindings = Vec<([char; 2], char)>;

impl Spelling {
    /// Takes a directive, if it is a letter set or a wild card.
    pub fn add_set(&mut self, directive: &Node) -> Result<(), Fault> {
        let Some((kind, [name, letters])) = directive.callable() else { return Ok(()) };
        let mark = match kind.name() {
            "letter_set" => '!',
            "wild_card" => '?',
            _ => return Ok(()),
        };
        match text(name)?.name().chars().collect::<Vec<_>>()[..] {
            [first, second] if first == mark => {
                self.sets.insert([mark, second], lower_case(letters)?.chars().collect());
                Ok(())
            }
            _ => {
                let hint = "a letter set is named like \"!c\", and a wild card like \"?v\"";
                Err(Fault::new(name.span, "this is not such a name", hint))
            }
        }
    }

    /// Takes a directive, if it gives changes or an irregular form. The sets must all be there.
    pub fn add_changes(&mut self, directive: &Node) -> Result<(), Fault> {
        let Some((kind, [first, second, third])) = directive.callable() else { return Ok(()) };
        let rule = match kind.name() {
            "spelling" => {
                self.add_pairs(text(first)?, second, third)?;
                first
            }
            "irregular" => {
                let underlying =
                    Underlying { form: lower_case(third)?, rule: text(second)?, is_stem: true };
                self.irregular.entry(lower_case(first)?).or_default().push(underlying);
                second
            }
            _ => return Ok(()),
        };
        self.rules.entry(text(rule)?).or_insert(rule.span);
        Ok(())
    }

    fn add_pairs(&mut self, rule: Symbol, side: &Node, pairs: &Node) -> Result<(), Fault> {
        let hint = "write `:- spelling(plural, suffix, [\"*\" - \"s\", \"y\" - \"ies\"]).`";
        let is_suffix = match text(side)?.name() {
            "suffix" => true,
            "prefix" => false,
            _ => return Err(Fault::new(side.span, "expected `prefix` or `suffix`", hint)),
        };
        for pair in pairs.items() {
            let Some((_, [before, after])) = pair.callable().filter(|(it, _)| it.name() == "-")
            else {
                return Err(Fault::new(pair.span, "expected a pair of spellings", hint));
            };
            let before = self.letters(before, is_suffix)?;
            let after = self.letters(after, is_suffix)?;
            self.changes.push(Change { rule, is_suffix, before, after });
        }
        Ok(())
    }

    fn letters(&self, side: &Node, is_suffix: bool) -> Result<Vec<Letter>, Fault> {
        let written = text(side)?.name();
        let mut letters = Vec::new();
        let mut characters = written.chars().filter(|_| written != "*").peekable();
        while let Some(mut character) = characters.next() {
            if let Some(next) =
                characters.next_if(|&next| self.sets.contains_key(&[character, next]))
            {
                letters.push(Letter::Set([character, next]));
                continue;
            }
            if character == '!' && characters.peek().is_some_and(|next| next.is_alphabetic()) {
                let hint = "declare it with `letter_set`, or write `\\!` for the mark itself";
                return Err(Fault::new(
                    side.span,
                    "this names a letter set that there is not",
                    hint,
                ));
            }
            if character == '\\' {
                character = characters.next().unwrap_or(character);
            }
            letters.extend(character.to_lowercase().map(Letter::Given));
        }
        if is_suffix {
            letters.reverse();
        }
        Ok(letters)
    }

    /// The different ways in which one rule may have made `form`, in order.
    pub fn underlying(&self, form: &str) -> Vec<Underlying> {
        let mut found = self.irregular.get(form).cloned().unwrap_or_default();
        for change in &self.changes {
            let Some((rest, bindings)) = self.strip(form, change) else { continue };
            for edge in self.spell(&change.before, bindings) {
                let form: String = if change.is_suffix {
                    rest.chars().chain(edge.into_iter().rev()).collect()
                } else {
                    edge.into_iter().chain(rest.chars()).collect()
                };
                if !form.is_empty() {
                    found.push(Underlying { form, rule: change.rule, is_stem: false });
                }
            }
        }
        found.sort_by_cached_key(|way| (way.form.clone(), way.rule.name(), way.is_stem));
        found.dedup_by(|later, first| later.form == first.form && later.rule == first.rule);
        found
    }

    /// What is left of a form without the affix of a change, if it has that.
    fn strip<'f>(&self, form: &'f str, change: &Change) -> Option<(&'f str, Bindings)> {
        let mut rest = form.chars();
        let mut bindings = Bindings::new();
        for letter in &change.after {
            let found = if change.is_suffix { rest.next_back() } else { rest.next() }?;
            if !self.choices(letter, &bindings).contains(&found) {
                return None;
            }
            bind(&mut bindings, *letter, found);
        }
        Some((rest.as_str(), bindings))
    }

    /// Each way of spelling some letters.
    fn spell(&self, letters: &[Letter], bindings: Bindings) -> Vec<Vec<char>> {
        let mut ways = vec![(Vec::new(), bindings)];
        for letter in letters {
            let mut longer = Vec::new();
            for (spelt, bindings) in &ways {
                for &choice in self.choices(letter, bindings) {
                    let mut bindings = bindings.clone();
                    bind(&mut bindings, *letter, choice);
                    longer.push(([&spelt[..], &[choice]].concat(), bindings));
                }
            }
            ways = longer;
        }
        ways.into_iter().map(|(spelt, _)| spelt).collect()
    }

    fn choices<'a>(&'a self, letter: &'a Letter, bindings: &'a Bindings) -> &'a [char] {
        match letter {
            Letter::Given(character) => std::slice::from_ref(character),
            Letter::Set(name) => match bindings.iter().find(|(bound, _)| bound == name) {
                Some((_, character)) => std::slice::from_ref(character),
                None => &self.sets[name],
            },
        }
    }
}

fn bind(bindings: &mut Bindings, letter: Letter, character: char) {
    if let Letter::Set(name @ ['!', _]) = letter {
        bindings.push((name, character));
    }
}

fn lower_case(node: &Node) -> Result<String, Fault> {
    Ok(folded(text(node)?.name()))
}

/// A text in lower case, letter by letter, so that a letter's place in the word does not matter.
pub fn folded(text: &str) -> String {
    text.chars().flat_map(char::to_lowercase).collect()
}
