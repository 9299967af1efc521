//! Names for rules, entries and disjuncts that say what they say, and not where they stand.
//!
//! A file of learned preferences has to point at disjunctions of the grammar:
//!
//! ```prolog
//! :- preferences((bank := n{sense: river}), (n{num: sg} @ 3 | n{num: pl} @ 1)).
//! ```
//!
//! A name is a term of the language. It does not depend on the file's notation, its layout, the
//! names of its variables or the order of anything, so it outlives most edits.
//!
//! A rule is named by its context-free backbone, `bank := n`, and by the values that tell it from
//! other rules with that backbone. `disjuncts` names the disjuncts within a rule.

mod backbone;
mod disjuncts;
mod instance;
mod terms;

use rustc_hash::FxHashMap;

pub use backbone::{Backbone, BodySymbol};
pub use disjuncts::NamedDisjunction;

use crate::grammar::{Grammar, RuleId, Step};
use crate::term::{Affix, Heap, Operators, Symbol, Tag, Term, sym};
use instance::RuleInstance;
use terms::{Allowance, difference, has_values_of, write};

/// Names the parts of one grammar, and finds them again by their names.
pub struct Namer {
    heap: Heap,
    /// The standard operators. A name must not depend on those that the grammar declares.
    operators: Operators,
    /// The rules and entries that have a disjunction. No others need a name.
    by_backbone: FxHashMap<Backbone, Vec<RuleId>>,
}

impl Namer {
    pub fn new(grammar: &Grammar) -> Namer {
        let has_disjunctions =
            |step: &Step| step.description().is_some_and(|own| !own.disjunctions.is_empty());

        let mut by_backbone: FxHashMap<Backbone, Vec<RuleId>> = FxHashMap::default();
        for id in grammar.rule_ids() {
            let rule = grammar.rule(id);
            if grammar.has_step(rule, has_disjunctions) {
                by_backbone.entry(Backbone::of(grammar, rule)).or_default().push(id);
            }
        }
        Namer { heap: grammar.new_heap(), operators: Operators::default(), by_backbone }
    }

    /// The heap on which the terms for `text` and `find` are built. Naming anything clears it.
    pub(in crate::grammar) fn heap(&mut self) -> &mut Heap {
        &mut self.heap
    }

    /// Writes a term as names are written, so that two names can be compared as texts.
    pub(in crate::grammar) fn text(&self, term: Term) -> String {
        write(&self.heap, &self.operators, term)
    }

    /// The name of a rule or an entry.
    pub fn rule(&mut self, grammar: &Grammar, id: RuleId) -> String {
        self.heap.clear();
        let backbone = Backbone::of(grammar, grammar.rule(id));
        let mut categories = self.distinctive_categories(grammar, id, &backbone);
        let head = categories.pop().unwrap_or_default();

        let mut daughters = categories.into_iter();
        let mut symbols = Vec::new();
        for &symbol in &backbone.body {
            symbols.push(match symbol {
                BodySymbol::Word(word) if backbone.is_entry => self.text(word),
                BodySymbol::Word(word) => format!("[{}]", self.text(word)),
                BodySymbol::Category(_) => daughters.next().unwrap_or_default(),
            });
        }

        let body = symbols.join(", ");
        match symbols.as_slice() {
            [] if backbone.is_entry => format!("(unknown(_) := {head})"),
            [word] if backbone.is_entry && self.can_stand_bare(word) => {
                format!("({word} := {head})")
            }
            _ if backbone.is_entry => format!("([{body}] := {head})"),
            [] => format!("({head} --> [])"),
            _ => format!("({head} --> {body})"),
        }
    }

    /// Whether a written word can stand before `:=` without brackets.
    fn can_stand_bare(&self, word: &str) -> bool {
        word.chars().all(|character| character.is_alphanumeric() || character == '_')
            && self.operators.get(Symbol::new(word), Affix::Prefix).is_none()
    }

    /// Writes each category of a rule, head last, with only the values that the same category of
    /// some other rule with this backbone lacks.
    fn distinctive_categories(
        &mut self,
        grammar: &Grammar,
        id: RuleId,
        backbone: &Backbone,
    ) -> Vec<String> {
        let heap = &mut self.heap;
        let mut rivals = Vec::new();
        for &rival in self.by_backbone.get(backbone).into_iter().flatten() {
            rivals.push(RuleInstance::new(grammar, rival, heap).written_categories(grammar, heap));
        }

        let mut texts = Vec::new();
        for (index, own) in RuleInstance::new(grammar, id, heap).categories.iter().enumerate() {
            let name = Term::atom(grammar.nonterminal(own.nonterminal).plain_name);
            let own = own.written(grammar, heap);
            let name = heap.type_name(own).map_or(name, Term::atom);
            let theirs: Vec<_> = rivals.iter().map(|rival| rival.get(index).copied()).collect();

            let mut shown = difference(heap, own, &theirs, &mut Allowance::new()).unwrap_or(name);
            if shown.is(Tag::Structure) {
                // The category's name is left out of the difference unless its arguments are in it.
                let features = heap.features(heap.dereference(shown)).iter();
                let mut features: Vec<_> = features.map(|&[key, it]| (key.symbol(), it)).collect();
                features.push((sym::NAME, name));
                shown = heap.new_structure(features);
            }
            texts.push(write(heap, &self.operators, shown));
        }
        texts
    }

    /// The rules with a backbone whose categories, head last, have all the values of `wanted`.
    pub(in crate::grammar) fn find(
        &mut self,
        grammar: &Grammar,
        backbone: &Backbone,
        wanted: &[Term],
    ) -> Vec<RuleId> {
        let heap = &mut self.heap;
        let mut found = Vec::new();
        for &id in self.by_backbone.get(backbone).into_iter().flatten() {
            let categories = RuleInstance::new(grammar, id, heap).written_categories(grammar, heap);
            if wanted.iter().zip(categories).all(|(&wanted, category)| fits(heap, wanted, category))
            {
                found.push(id);
            }
        }
        found
    }

    /// The disjunctions of a rule with the names of their disjuncts, each before those inside it.
    pub fn disjunctions(&mut self, grammar: &Grammar, id: RuleId) -> Vec<NamedDisjunction> {
        disjuncts::name_all(grammar, id, &mut self.heap, &self.operators)
    }
}

/// Whether a written category has all that a name says of it. The name may be `np`, which says
/// nothing more, `np(a)`, or `np(a){num: sg}`.
fn fits(heap: &mut Heap, wanted: Term, category: Term) -> bool {
    match wanted.tag() {
        Tag::Atom => true,
        Tag::Structure => has_values_of(heap, category, wanted),
        _ => {
            let without_features = heap.feature(category, sym::NAME).unwrap_or(category);
            has_values_of(heap, without_features, wanted)
        }
    }
}
