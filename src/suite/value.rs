//! Expected categories and meanings, held against the root of a tree.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::disjunction::without_goals;
use crate::forest::Tree;
use crate::grammar::{Grammar, category_name};
use crate::logic::Writer;
use crate::semantics::same_lambda;
use crate::syntax;
use crate::syntax::expand::Slots;
use crate::syntax::{Kind, Node, write_lambda};
use crate::term::{Heap, Operators, Symbol, Tag, Term, sym};
use crate::text::{FileId, Source};

/// Tuples and sets inside this many others are written as the language writes them.
const MAX_NESTED_TUPLES: usize = 8;
const MAX_VALUE_BYTES: usize = 1 << 20;

pub struct Expected<'a> {
    pub text: &'a str,
    /// The text as a term of the language, if it is one.
    term: Option<Node>,
}

impl Expected<'_> {
    pub fn read<'a>(text: &'a str, grammar: &Grammar) -> Expected<'a> {
        let source = Arc::new(Source::new("", text));
        let term = syntax::read_term(&source, FileId(0), &grammar.dialect).ok();
        // Alone, `Rex` is a name in a formula.
        Expected { text, term: term.filter(|term| term.variable().is_none()) }
    }
}

/// On a mismatch, gives what the tree has instead: its category or its meaning, as was expected.
pub fn compare(expected: &Expected, tree: &Tree, grammar: &Grammar) -> Result<(), String> {
    let (mut heap, operators) = (Heap::default(), &grammar.dialect.operators);
    let root = tree.load(&mut heap).0.first().copied().unwrap_or(Term::NIL);
    let (root, term) = (heap.dereference(root), expected.term.as_ref());
    let fits = |heap: &mut Heap, found: Term| {
        let mut matcher =
            Matcher { heap, operators, text: expected.text, bound: FxHashMap::default() };
        term.is_some_and(|node| matcher.fits(node, found))
    };
    if fits(&mut heap, root) {
        return Ok(());
    }
    let (alone, _) = without_goals(&heap, root);
    let category = heap.feature(alone, sym::NAME).unwrap_or(alone);
    let name = match category.tag() {
        Tag::Atom => Some(category.symbol()),
        Tag::Compound => Some(heap.functor(category).name()),
        _ => None,
    };
    let named = term.and_then(category_name).map(|named| named.0);
    let meaning = ["sem", "SEM"]
        .into_iter()
        .find_map(|feature| heap.feature(alone, Symbol::new(feature)))
        .or_else(|| heap.arguments(category).last().map(|&last| heap.dereference(last)));
    let write = |heap: &Heap, term| {
        Writer::new(operators)
            .max_bytes(MAX_VALUE_BYTES)
            .singletons(heap, &[term])
            .write(heap, term)
    };
    let Some(meaning) = meaning else { return Err(write(&heap, root)) };
    let text = expected.text;
    let text = text.strip_prefix('<').and_then(|text| text.strip_suffix('>')).unwrap_or(text);
    let printed = as_nltk(&heap, meaning, operators, 0);
    if same_value(text, &printed) || fits(&mut heap, meaning) {
        return Ok(());
    }
    let is_tuple = text.starts_with(['(', '{']) && printed.starts_with(['(', '{']);
    Err(match heap.destructure::<1>(meaning, sym::LAMBDA) {
        _ if named.is_some() && named == name => write(&heap, root),
        None if !is_tuple => write(&heap, meaning),
        _ => printed,
    })
}

/// A value as NLTK prints it: a formula without angle brackets, a list as `(a, b)`, no quotes.
fn as_nltk(heap: &Heap, term: Term, operators: &Operators, depth: usize) -> String {
    let mut writer = Writer::new(operators).quoted(false).max_bytes(MAX_VALUE_BYTES);
    let joined = |items: Vec<Term>| {
        let texts: Vec<_> =
            items.into_iter().map(|item| as_nltk(heap, item, operators, depth + 1)).collect();
        texts.join(", ")
    };
    let is_set = heap.feature(term, sym::NAME) == Some(Term::atom(sym::SET));
    let members = heap.feature(term, sym::ITEMS).filter(|_| is_set);
    match heap.items(members.unwrap_or(term)) {
        (items, Term::NIL) if is_set && items.is_empty() => "{/}".into(),
        (items, Term::NIL) if depth < MAX_NESTED_TUPLES && is_set => {
            format!("{{{}}}", joined(items))
        }
        (items, Term::NIL) if depth < MAX_NESTED_TUPLES => format!("({})", joined(items)),
        _ => match heap.destructure(term, sym::LAMBDA) {
            Some([formula]) => write_lambda(heap, formula, &mut |term| writer.write(heap, term)),
            None => writer.write(heap, term),
        },
    }
}

/// Equality up to the names of bound variables, also for each item of a tuple or a set.
fn same_value(first: &str, second: &str) -> bool {
    same_lambda(first, second)
        || items(first).zip(items(second)).is_some_and(|(ones, others)| {
            first[..1] == second[..1]
                && ones.len() == others.len()
                && ones.iter().zip(others).all(|(one, other)| same_lambda(one, other))
        })
}

fn items(text: &str) -> Option<Vec<&str>> {
    let inner = text.strip_prefix(['(', '{'])?.strip_suffix([')', '}'])?;
    let mut depth = 0;
    let separates = |character| {
        depth += i32::from(matches!(character, '(' | '{'));
        depth -= i32::from(matches!(character, ')' | '}'));
        character == ',' && depth == 0
    };
    Some(inner.split(separates).map(str::trim).collect())
}

/// Tells whether a term has all that a written one says, without binding anything.
struct Matcher<'a> {
    heap: &'a mut Heap,
    operators: &'a Operators,
    /// What the written term was read from.
    text: &'a str,
    bound: FxHashMap<Symbol, Term>,
}

impl Matcher<'_> {
    fn fits(&mut self, node: &Node, term: Term) -> bool {
        let term = self.heap.dereference(term);
        match &node.kind {
            Kind::Variable(sym::ANONYMOUS) => true,
            // A capital in a meaning must not turn a constant into something that fits anything.
            &Kind::Variable(name) => {
                (term.is(Tag::Variable) || term.is(Tag::Structure)) && self.names(name, term)
            }
            Kind::Structure(structure) if !term.is(Tag::Structure) => {
                structure.features.is_empty()
                    && structure.name.as_ref().is_some_and(|name| self.fits(name, term))
            }
            Kind::Structure(structure) => {
                let features = structure.features.iter().map(|each| (each.name, &each.value));
                let mut parts = structure.name.iter().map(|name| (sym::NAME, name)).chain(features);
                structure.whole.as_ref().is_none_or(|whole| self.fits(whole, term))
                    && parts.all(|(name, value)| {
                        self.heap.feature(term, name).is_some_and(|found| self.fits(value, found))
                    })
            }
            _ if term.is(Tag::Structure) => {
                self.heap.feature(term, sym::NAME).is_some_and(|name| self.fits(node, name))
            }
            Kind::Compound(sym::LAMBDA, _) => {
                let text =
                    self.text.get(node.span.start_byte as usize..node.span.end_byte as usize);
                let text = text.and_then(|text| text.strip_prefix('<')?.strip_suffix('>'));
                let found = as_nltk(self.heap, term, self.operators, 0);
                text.is_some_and(|text| same_lambda(text.trim(), &found))
            }
            Kind::Compound(name, arguments) => {
                term.is(Tag::Compound)
                    && self.heap.functor(term) == Term::functor(*name, arguments.len())
                    && (arguments.iter().enumerate())
                        .all(|(index, each)| self.fits(each, self.heap.argument(term, index)))
            }
            Kind::Chain(operator, operands) => {
                operands.split_last().is_some_and(|(last, first)| {
                    self.run(*operator, first, term).is_some_and(|rest| self.fits(last, rest))
                })
            }
            Kind::List(items, tail) => self.run(sym::CONS, items, term).is_some_and(|rest| {
                tail.as_ref().map_or(rest == Term::NIL, |tail| self.fits(tail, rest))
            }),
            Kind::Path(..) => false,
            _ => {
                let constant = Slots::default().pattern(node).build(self.heap, &mut []);
                !term.is(Tag::Variable) && self.heap.unifiable(constant, term)
            }
        }
    }

    /// Matches the left operands of a term nested to the right, and gives what remains.
    fn run(&mut self, operator: Symbol, nodes: &[Node], term: Term) -> Option<Term> {
        nodes.iter().try_fold(term, |rest, node| {
            let [first, rest] = self.heap.destructure(rest, operator)?;
            self.fits(node, first).then(|| self.heap.dereference(rest))
        })
    }

    /// Names and variables pair off one to one.
    fn names(&mut self, name: Symbol, term: Term) -> bool {
        match self.bound.get(&name) {
            Some(&named) => named == term,
            None if self.bound.values().any(|&named| named == term) => false,
            None => self.bound.insert(name, term).is_none(),
        }
    }
}
