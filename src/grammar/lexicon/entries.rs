//! Lexical entries. Each is solved at load time into words and one description.

use smallvec::{SmallVec, smallvec};

use super::paradigm::Extent;
use super::plain_entry::is_plain;
use crate::disjunction::{Description, OpenDisjunction};
use crate::grammar::compile::describe::Scope;
use crate::grammar::compile::element::{
    Element, Fault, NormalRule, Normaliser, Written, is_constraint, number,
};
use crate::grammar::compile::steps::log_weight;
use crate::grammar::compile::template::Templates;
use crate::grammar::compile::variables::{Occurrences, absorb_paths, hides_choices};
use crate::grammar::load::build::{Builder, Key, category_key, category_name};
use crate::grammar::{Instruction, NonterminalId, Pc, Rule, RuleId, Step};
use crate::syntax::expand::Expander;
use crate::syntax::{Entry, Kind, Node};
use crate::term::{Heap, Pattern, PatternBuilder, Symbol, Tag, Term, View, sym};
use crate::text::{Diagnostic, Span};

/// Terms on the describer's heap, and the disjunctions that are open in them.
type Described = (Vec<Term>, Vec<OpenDisjunction>);

type Words = SmallVec<[Pattern; 2]>;

/// An entry with nothing left to solve.
pub struct Solved {
    pub words: Words,
    pub description: Description,
    pub log_weight: f64,
    pub log_preference: f64,
}

impl Entry {
    /// Whether it can be compiled as soon as it is read: it calls nothing and names its words.
    pub fn is_self_contained(&self) -> bool {
        self.names_words_and_weight() && self.body.as_ref().is_none_or(is_constraint)
    }

    /// Whether its body has no say in these.
    pub fn names_words_and_weight(&self) -> bool {
        let mut has_variable = false;
        self.word.walk(&mut |node| {
            has_variable |= matches!(node.kind, Kind::Variable(_) | Kind::Path(..))
        });
        !has_variable && self.weight.as_ref().is_none_or(|weight| number(weight).is_some())
    }

    pub fn key(&self) -> Option<Key> {
        category_key(&self.category)
    }

    /// For `unknown(Word) := ...` and `_ := ...`, which are applied while parsing: the word.
    pub fn unknown_word(&self) -> Option<&Node> {
        match &self.word.kind {
            Kind::Variable(sym::ANONYMOUS) => Some(&self.word),
            Kind::Compound(name, word) if name.name() == "unknown" && word.len() == 1 => {
                word.first()
            }
            _ => None,
        }
    }

    pub fn normalise(mut self, normaliser: &mut Normaliser) -> Result<(Node, NormalRule), Fault> {
        absorb_paths(
            &mut [&mut self.category].into_iter().chain(&mut self.body).collect::<Vec<_>>(),
            &mut normaliser.expander,
        );
        let mut goals = Vec::new();
        let head = normaliser.category(self.category, &mut goals)?;
        let mut elements: Vec<Element> = goals.into_iter().map(Element::Constraint).collect();
        if let Some(body) = self.body {
            normaliser.goals(body, &mut elements);
        }
        let weight = self.weight.as_ref().and_then(|weight| Some((number(weight)?, weight.span)));
        elements.extend(self.weight.filter(|_| weight.is_none()).map(Element::Weight));
        Ok((
            self.word,
            NormalRule { head, pending: Vec::new(), body: Element::Sequence(elements), weight },
        ))
    }
}

impl Builder {
    pub fn add_self_contained_entry(&mut self, entry: &Entry) -> Result<(), Fault> {
        let Entry { category, body, .. } = entry;
        let nodes: &[&Node] = match body {
            Some(body) => &[category, body],
            None => &[category],
        };
        let description = self.paradigm(nodes, Extent::Entry, |builder| {
            if let (Some((_, arguments)), None) = (category_name(category), body)
                && is_plain(category)
                && let Some(description) = builder.describe_plain(category, arguments)?
            {
                return Ok(Some(description));
            }
            builder.describe_entry(entry.clone())
        })?;
        description.map_or(Ok(()), |description| self.add_described(entry, description))
    }

    /// Adds an entry that names its words and its weight.
    pub fn add_described(&mut self, entry: &Entry, description: Description) -> Result<(), Fault> {
        let Entry { span, word, category, weight, .. } = entry;
        let Some(key) = entry.key() else { return Ok(()) };
        let nonterminal = self.nonterminal_named(key, category.span);
        self.grammar.nonterminals[nonterminal.index()].has_features |=
            matches!(category.kind, Kind::Structure(_));
        let words = match word.kind {
            Kind::Atom(name) => Some(smallvec![Pattern::leaf(Term::atom(name))]),
            _ => {
                self.slots.clear();
                self.plain_heap.clear();
                let written = self.slots.pattern(word).build(&mut self.plain_heap, &mut []);
                words(&self.plain_heap, written)
            }
        };
        let words = words.ok_or_else(|| not_words(word.span, "this is not a word".into()))?;
        let log_weight = weight
            .as_ref()
            .map_or(Ok(0.0), |weight| log_weight(number(weight).unwrap_or(1.0), weight.span))?;
        self.add_solved(
            nonterminal,
            *span,
            Solved { words, description, log_weight, log_preference: 0.0 },
        );
        Ok(())
    }

    /// `None`, and an error among the diagnostics, if the entry contradicts itself.
    fn describe_entry(&mut self, entry: Entry) -> Result<Option<Description>, Fault> {
        let templates = Templates::default();
        let (_, rule) = entry.normalise(&mut Normaliser {
            expander: Expander::default(),
            templates: &templates,
            own: None,
            conventions: self.grammar.conventions,
        })?;
        let (occurrences, mut goals) = (rule.occurrences(), Vec::new());
        rule.body.walk(&mut |element| {
            if let Element::Constraint(goal) = element {
                goals.push(goal);
            }
        });
        let Some((terms, open)) = self.describe(&rule.head, &goals, &occurrences)? else {
            let contradiction = self.contradiction(&rule.head, goals, &occurrences);
            self.diagnostics.push(contradiction);
            return Ok(None);
        };
        let mut shown = Occurrences::default();
        rule.head.nodes().for_each(|node| shown.add(node));
        self.grammar.has_hidden_choices |= hides_choices(&shown, &goals, &occurrences);
        Ok(Some(self.describer.capture(&terms, &open)))
    }

    /// The category's arguments and structure under `goals`, unless they contradict each other.
    pub fn describe(
        &mut self,
        head: &Written,
        goals: &[&Node],
        occurrences: &Occurrences,
    ) -> Result<Option<Described>, Fault> {
        let scope = &mut Scope {
            slots: &mut self.slots,
            occurrences,
            disjunctions: &mut self.grammar.disjunctions,
        };
        let (describer, mut values, mut open) = (&mut self.describer, Vec::new(), Vec::new());
        scope.slots.clear();
        describer.heap.clear();
        let parts = head.arguments.iter().chain(&head.features);
        let mut terms: Vec<Term> =
            parts.map(|part| describer.build(part, scope, &mut values)).collect();
        if head.features.is_none() {
            terms.push(describer.heap.new_structure([]));
        }
        if let Some(whole) = &head.whole {
            let whole = describer.build(whole, scope, &mut values);
            if !describer.heap.unify(whole, terms[head.arguments.len()]) {
                return Ok(None);
            }
        }
        for goal in goals {
            if !describer.assume(goal, scope, &mut values, &mut open)? {
                return Ok(None);
            }
        }
        Ok(describer.is_consistent(&open, scope.disjunctions).then_some((terms, open)))
    }

    /// Names the fewest parts of an entry that cannot hold together.
    fn contradiction(
        &mut self,
        head: &Written,
        mut goals: Vec<&Node>,
        occurrences: &Occurrences,
    ) -> Diagnostic {
        let dead = self.describer.dead.len();
        for index in (0..goals.len()).rev() {
            let goal = goals.remove(index);
            if !matches!(self.describe(head, &goals, occurrences), Ok(None)) {
                goals.insert(index, goal);
            }
        }
        self.describer.dead.truncate(dead);
        let is_alias = |goal: &&Node| matches!(goal.callable(), Some((sym::UNIFY, sides)) if sides.iter().all(|side| side.variable().is_some()));
        let mut spans: Vec<Span> =
            goals.iter().copied().filter(|goal| !is_alias(goal)).map(|goal| goal.span).collect();
        let all = spans.clone();
        spans.retain(|&span| !all.iter().any(|&other| other != span && other.contains(span)));
        spans.extend((spans.len() < 2).then_some(head.span));
        spans.sort_unstable();
        spans.dedup();
        let error = Diagnostic::error("this entry contradicts itself")
            .hint("to allow either value, write them as (one | other)");
        self.label_conflict(error, spans)
    }

    /// Points at the parts of an entry that cannot all hold.
    pub fn label_conflict(
        &self,
        report: Diagnostic,
        spans: impl IntoIterator<Item = Span>,
    ) -> Diagnostic {
        spans.into_iter().enumerate().fold(report, |report, (index, span)| {
            let label = if index == 0 { "this" } else { "cannot hold together with this" };
            report.label(self.grammar.sources.place(span), label)
        })
    }

    pub fn add_solved(&mut self, head: NonterminalId, span: Span, solved: Solved) {
        let Solved { words, description, log_weight, log_preference } = solved;
        let (code, rule) = (&mut self.grammar.code, RuleId(self.grammar.rules.len() as u32));
        let start = code.len() as Pc;
        let steps =
            words.into_iter().map(Step::Word).chain([Step::Entry { description, log_preference }]);
        code.extend(steps.map(|step| Instruction { step, rule, span }));
        let (end, slots) = (code.len() as Pc, Box::default());
        self.add_rule(Rule {
            head,
            start,
            end,
            log_weight,
            span,
            body_span: span,
            slots,
            is_entry: true,
            is_procedural: false,
        });
    }
}

pub fn not_words(span: Span, message: String) -> Fault {
    Fault(
        span,
        message,
        "an entry is for a word, a list of words such as [new, york], or unknown(Word)",
    )
}

/// The words of an entry: an atom, a number, a string of words, or a list of these.
pub fn words(heap: &Heap, written: Term) -> Option<Words> {
    let (items, end) = heap.items(written);
    let items = if items.is_empty() { vec![end] } else { (end == Term::NIL).then_some(items)? };
    let mut words = Words::new();
    for item in items {
        match heap.view(item) {
            View::String(text) => words.extend(
                text.name()
                    .split_whitespace()
                    .map(|word| Pattern::leaf(Term::atom(Symbol::new(word)))),
            ),
            View::Atom(name) if name != sym::NIL => words.push(Pattern::leaf(Term::atom(name))),
            View::Number(number) => {
                let mut builder = PatternBuilder::default();
                let root = builder.number(&number);
                words.push(if root.is(Tag::Integer) {
                    Pattern::leaf(root)
                } else {
                    builder.finish(root)
                });
            }
            _ => return None,
        }
    }
    (!words.is_empty()).then_some(words)
}
