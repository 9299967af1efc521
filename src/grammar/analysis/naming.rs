//! Names for rules, entries and disjuncts that say what they say, and not where they stand.
//!
//! A name is a term of the language. It does not depend on the file's notation, its layout, the
//! names of its variables or the order of anything, so it outlives most edits.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::disjunction::{
    DisjunctionId, OpenDisjunction, chain, drop_blanks, places, write_exclusions,
};
use crate::grammar::{Grammar, NonterminalId, Rule, RuleId, Step};
use crate::logic::Writer;
use crate::term::{Heap, Operators, Symbol, Tag, Term, sym};

/// The most parts that a name may have; this bounds the recursion here.
const MAX_PARTS: usize = 500;

/// What is left of a rule or an entry without its arguments, features and goals.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Outline {
    pub is_entry: bool,
    pub head: Symbol,
    pub body: Vec<Part>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Word(Term),
    Category(Symbol),
}

pub struct NamedDisjunction {
    pub id: DisjunctionId,
    /// `None` for a disjunct that cannot hold here.
    pub disjuncts: Vec<Option<String>>,
}

/// A category on the heap.
type Built = (NonterminalId, Term);

/// Names the parts of one grammar.
pub struct Namer {
    pub heap: Heap,
    operators: Operators,
    /// The rules and entries that have a disjunction.
    by_outline: FxHashMap<Outline, Vec<RuleId>>,
}

impl Grammar {
    fn outline(&self, rule: &Rule) -> Outline {
        let name = |id| self.nonterminal(id).name;
        let body = self.steps(rule).filter_map(|(_, step)| match step {
            Step::Word(word) if word.root().is_constant() => Some(Part::Word(word.root())),
            Step::Call(category) => Some(Part::Category(name(category.nonterminal))),
            _ => None,
        });
        Outline { is_entry: rule.is_entry, head: name(rule.head), body: body.collect() }
    }
}

impl Namer {
    pub fn new(grammar: &Grammar) -> Namer {
        let mut by_outline = FxHashMap::<_, Vec<_>>::default();
        for (id, rule) in (0..).map(RuleId).zip(&grammar.rules) {
            let has_disjunctions =
                |step: &Step| step.description().is_some_and(|it| !it.disjunctions.is_empty());
            if grammar.steps(rule).any(|(_, step)| has_disjunctions(step)) {
                by_outline.entry(grammar.outline(rule)).or_default().push(id);
            }
        }
        Namer { heap: Heap::default(), operators: Operators::default(), by_outline }
    }

    pub fn text(&self, term: Term) -> String {
        let writer = Writer::new(&self.operators).priority(999);
        writer.singletons(&self.heap, &[term]).write(&self.heap, term)
    }

    /// The rule's outline, with the values that tell it from others of the same outline.
    pub fn rule(&mut self, grammar: &Grammar, id: RuleId) -> String {
        self.heap.clear();
        let outline = grammar.outline(grammar.rule(id));
        let alike = self.by_outline.get(&outline).cloned().unwrap_or_default();
        let others: Vec<Vec<Term>> = alike.iter().map(|&id| self.written(grammar, id)).collect();
        let mut categories = Vec::new();
        for (at, (nonterminal, own)) in self.categories(grammar, id).0.into_iter().enumerate() {
            let nonterminal = grammar.nonterminal(nonterminal);
            let own = nonterminal.written(&mut self.heap, own);
            let others: Vec<Option<Term>> = others.iter().map(|it| it.get(at).copied()).collect();
            let name = Term::atom(nonterminal.name);
            let shown = match self.difference(own, &others, &mut { MAX_PARTS }) {
                Some(shown) if shown.is(Tag::Structure) => {
                    let named = self.heap.new_structure([(sym::NAME, name)]);
                    self.heap.unify(shown, named);
                    shown
                }
                shown => shown.unwrap_or(name),
            };
            categories.push(self.text(shown));
        }
        let (head, mut daughters) = (categories.pop().unwrap_or_default(), categories.into_iter());
        let body = outline.body.iter().map(|part| match *part {
            Part::Word(word) if outline.is_entry => self.text(word),
            Part::Word(word) => format!("[{}]", self.text(word)),
            Part::Category(_) => daughters.next().unwrap_or_default(),
        });
        let body = body.collect::<Vec<_>>().join(", ");
        let is_plain = body.chars().all(|it| it.is_alphanumeric() || it == '_');
        match (outline.is_entry, outline.body.len()) {
            (true, 0) => format!("(unknown(_) := {head})"),
            (true, 1) if is_plain && !self.is_operator(&body) => format!("({body} := {head})"),
            (true, _) => format!("([{body}] := {head})"),
            (false, 0) => format!("({head} --> [])"),
            (false, _) => format!("({head} --> {body})"),
        }
    }

    fn is_operator(&self, word: &str) -> bool {
        self.operators.prefix(Symbol::new(word)).is_some()
    }

    /// The rules of an outline whose categories, head last, have all that `wanted` have.
    pub fn find(&mut self, grammar: &Grammar, outline: &Outline, wanted: &[Term]) -> Vec<RuleId> {
        let mut found = self.by_outline.get(outline).cloned().unwrap_or_default();
        found.retain(|&id| {
            let categories = self.written(grammar, id);
            wanted.iter().zip(categories).all(|(&wanted, category)| {
                let name = self.heap.feature(category, sym::NAME).unwrap_or(category);
                wanted.is(Tag::Atom)
                    || self
                        .subsumes(wanted, if wanted.is(Tag::Structure) { category } else { name })
            })
        });
        found
    }

    /// A rule's disjunctions, each before those inside it. A disjunct is named by what it makes of
    /// the categories that it speaks of.
    pub fn disjunctions(&mut self, grammar: &Grammar, id: RuleId) -> Vec<NamedDisjunction> {
        let mut named = Vec::new();
        for (_, step) in grammar.steps(grammar.rule(id)) {
            let Some(description) = step.description() else { continue };
            self.heap.clear();
            let (categories, mut slots, mut open) = self.categories(grammar, id);
            if let Step::Constrain(constraint) = step {
                let mut value = |&slot: &usize| {
                    if slots[slot] == Term::UNSET {
                        slots[slot] = self.heap.new_variable();
                    }
                    slots[slot]
                };
                let terms: Vec<Term> = constraint.slots.iter().map(&mut value).collect();
                let terms = self.heap.new_compound(sym::OPEN, &terms);
                description.apply(&mut self.heap, terms, &mut open);
            }
            for open in open.iter().filter(|open| open.disjunction != DisjunctionId::EXCLUSION) {
                let frame = self.frame(&categories, open);
                self.name_disjunction(grammar, &frame, open, &mut named);
            }
        }
        named
    }

    /// The daughters and then the head, with the slots of a rule or the disjunctions of an entry.
    fn categories(
        &mut self,
        grammar: &Grammar,
        id: RuleId,
    ) -> (Vec<Built>, Vec<Term>, Vec<OpenDisjunction>) {
        let (rule, heap) = (grammar.rule(id), &mut self.heap);
        let (mut slots, mut open) = (vec![Term::UNSET; rule.slot_count()], Vec::new());
        let built = grammar.steps(rule).filter_map(|(_, step)| {
            let category = match step {
                Step::Call(category) => category,
                Step::Finish(finish) => &finish.head,
                Step::Entry { description, .. } => {
                    let head = grammar.nonterminal(rule.head);
                    return Some((rule.head, head.instantiate(description, heap, &mut open)));
                }
                _ => return None,
            };
            let nonterminal = grammar.nonterminal(category.nonterminal);
            let built = category.build(nonterminal, heap, &mut slots);
            Some((category.nonterminal, built.unwrap_or(Term::atom(nonterminal.name))))
        });
        (built.collect(), slots, open)
    }

    fn written(&mut self, grammar: &Grammar, id: RuleId) -> Vec<Term> {
        let categories = self.categories(grammar, id).0.into_iter();
        categories.map(|(id, term)| grammar.nonterminal(id).written(&mut self.heap, term)).collect()
    }

    /// The parts of `own` that are fixed, and that one of `others` lacks.
    fn difference(&mut self, own: Term, others: &[Option<Term>], left: &mut usize) -> Option<Term> {
        *left = left.checked_sub(1)?;
        let own = self.heap.dereference(own);
        if places(&self.heap, &[own]).is_empty() {
            let own = self.tree(own, left)?;
            let differs = |other: &Option<Term>| other.is_none_or(|it| !self.subsumes(own, it));
            return others.iter().any(differs).then_some(own);
        }
        if own.is(Tag::Structure) {
            let mut kept = Vec::new();
            for [name, value] in self.heap.features(own).to_vec() {
                let part = |other: &Option<Term>| match self.heap.feature((*other)?, name.symbol())
                {
                    None if name.symbol() == sym::NAME => *other,
                    value => value,
                };
                let others: Vec<_> = others.iter().map(part).collect();
                kept.extend(self.difference(value, &others, left).map(|it| (name.symbol(), it)));
            }
            return (!kept.is_empty()).then(|| self.heap.new_structure(kept));
        }
        let (mut parts, mut any) = (self.heap.arguments(own).to_vec(), false);
        for (at, part) in parts.iter_mut().enumerate() {
            let argument = |other: &Option<Term>| {
                let other = self.heap.feature((*other)?, sym::NAME).or(*other)?;
                self.heap.arguments(self.heap.dereference(other)).get(at).copied()
            };
            let others: Vec<_> = others.iter().map(argument).collect();
            let kept = self.difference(*part, &others, left);
            any |= kept.is_some();
            *part = kept.unwrap_or_else(|| self.heap.new_variable());
        }
        any.then(|| self.heap.new_compound(self.heap.functor(own).name(), &parts))
    }

    /// Whether `term` has every value that `general`, a tree, has.
    fn subsumes(&self, general: Term, term: Term) -> bool {
        let (heap, mut todo) = (&self.heap, vec![(general, term)]);
        while let Some((general, term)) = todo.pop() {
            let (general, term) = (heap.dereference(general), heap.dereference(term));
            match general.tag() {
                Tag::Variable => {}
                Tag::Structure => {
                    for &[name, value] in heap.features(general) {
                        let Some(theirs) = heap.feature(term, name.symbol()) else { return false };
                        // A name without arguments stands for one with any.
                        if name.symbol() != sym::NAME || !heap.dereference(value).is(Tag::Atom) {
                            todo.push((value, theirs));
                        }
                    }
                }
                Tag::Compound if term.is(Tag::Compound) => {
                    if heap.functor(general) != heap.functor(term) {
                        return false;
                    }
                    let pairs = heap.arguments(general).iter().zip(heap.arguments(term));
                    todo.extend(pairs.map(|(&general, &term)| (general, term)));
                }
                _ if general == term => {}
                _ => return false,
            }
        }
        true
    }

    /// The categories that a disjunction speaks of, cut down to the first path to each of its
    /// arguments, and then the arguments that no category holds.
    fn frame(
        &mut self,
        categories: &[Built],
        open: &OpenDisjunction,
    ) -> Vec<(Option<NonterminalId>, Term)> {
        let arguments = self.heap.arguments(open.arguments).to_vec();
        let mut missing = places(&self.heap, &arguments);
        let mut cut = Vec::new();
        for &(id, category) in categories {
            let (mut parts, before) = (self.heap.arguments(category).to_vec(), missing.len());
            for part in &mut parts {
                let kept = self.paths_to(*part, &mut missing, &mut { MAX_PARTS });
                *part = kept.unwrap_or_else(|| self.heap.new_variable());
            }
            let category = match category.is(Tag::Compound) {
                true => self.heap.new_compound(self.heap.functor(category).name(), &parts),
                false => category,
            };
            cut.push((id, category, missing.len() < before));
        }
        // Daughters of the same name are all shown, so that they can be told apart.
        let daughters = &cut[..cut.len().saturating_sub(1)];
        let shown = cut.iter().enumerate().filter(|&(at, &(id, _, is_used))| {
            is_used || at < daughters.len() && daughters.iter().any(|it| it.0 == id && it.2)
        });
        let hidden = arguments.iter().filter(|&&it| missing.contains(&self.heap.dereference(it)));
        shown.map(|(_, it)| (Some(it.0), it.1)).chain(hidden.map(|&it| (None, it))).collect()
    }

    fn paths_to(
        &mut self,
        term: Term,
        missing: &mut FxHashSet<Term>,
        left: &mut usize,
    ) -> Option<Term> {
        *left = left.checked_sub(1)?;
        let term = self.heap.dereference(term);
        if term.is(Tag::Structure) && !missing.contains(&term) {
            let features = self.heap.features(term).to_vec().into_iter();
            let mut features: Vec<_> = features.map(|[name, it]| (name.symbol(), it)).collect();
            features.sort_by_key(|(name, _)| name.name());
            let path = |(name, value)| Some((name, self.paths_to(value, missing, left)?));
            let kept: Vec<_> = features.into_iter().filter_map(path).collect();
            return (!kept.is_empty()).then(|| self.heap.new_structure(kept));
        }
        let before = missing.len();
        self.heap.visit_open(&[term], &mut FxHashSet::default(), |it| _ = missing.remove(&it));
        (missing.len() < before).then_some(term)
    }

    /// Recurses once for each level of nesting in the grammar's text.
    fn name_disjunction(
        &mut self,
        grammar: &Grammar,
        frame: &[(Option<NonterminalId>, Term)],
        open: &OpenDisjunction,
        named: &mut Vec<NamedDisjunction>,
    ) {
        let at = named.len();
        named.push(NamedDisjunction { id: open.disjunction, disjuncts: Vec::new() });
        for disjunct in &*grammar.disjunctions[open.disjunction.0 as usize].disjuncts {
            let (mark, mut nested) = (self.heap.snapshot(), Vec::new());
            let holds = disjunct.description.apply(&mut self.heap, open.arguments, &mut nested);
            let name = holds.then(|| self.state(grammar, frame, &nested)).flatten();
            named[at].disjuncts.push(name);
            for inner in
                nested.iter().filter(|inner| holds && inner.disjunction != DisjunctionId::EXCLUSION)
            {
                self.name_disjunction(grammar, frame, inner, named);
            }
            self.heap.rollback(mark);
        }
    }

    /// What a frame is now. `None` if that is too much for a name.
    fn state(
        &mut self,
        grammar: &Grammar,
        frame: &[(Option<NonterminalId>, Term)],
        open: &[OpenDisjunction],
    ) -> Option<String> {
        let (mark, mut left) = (self.heap.snapshot(), MAX_PARTS);
        write_exclusions(&mut self.heap, open);
        let terms: Option<Vec<Term>> = frame.iter().map(|it| self.tree(it.1, &mut left)).collect();
        let text = terms.map(|mut terms| {
            drop_blanks(&mut self.heap, &terms);
            for (term, &(id, _)) in terms.iter_mut().zip(frame) {
                let Some(id) = id else { continue };
                *term = grammar.nonterminal(id).written(&mut self.heap, *term);
            }
            let all = chain(&mut self.heap, sym::COMMA, &terms);
            self.text(all)
        });
        self.heap.rollback(mark);
        text
    }

    /// A copy that shares nothing but variables, so that it reads back as it is written.
    fn tree(&mut self, term: Term, left: &mut usize) -> Option<Term> {
        *left = left.checked_sub(1)?;
        let term = self.heap.dereference(term);
        if term.is(Tag::Structure) {
            let features = self.heap.features(term).to_vec().into_iter();
            let copy = |[name, value]: [Term; 2]| Some((name.symbol(), self.tree(value, left)?));
            let features: Vec<_> = features.map(copy).collect::<Option<_>>()?;
            Some(self.heap.new_structure(features))
        } else if term.is(Tag::Compound) && self.heap.number(term).is_none() {
            let parts = self.heap.arguments(term).to_vec().into_iter();
            let parts: Vec<_> = parts.map(|part| self.tree(part, left)).collect::<Option<_>>()?;
            Some(self.heap.new_compound(self.heap.functor(term).name(), &parts))
        } else {
            Some(term)
        }
    }
}
