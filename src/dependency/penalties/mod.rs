//! Gets the costs of links from a grammar, by calling its predicates on each pair of words.
//!
//! ```text
//! penalty(det{}, n{}, Offset, Cost) :- Offset < 0, Cost is abs(Offset).
//! penalty(n{}, v{}, _, 1, subject).
//! root_penalty(v{}, 0).
//! ```
//!
//! The first two arguments of `penalty` are the modifier and the head as feature structures, which
//! `words` builds. The offset is the modifier's position minus the head's. A link takes the cost of
//! its cheapest answer, and with `penalty/5` that answer's label too; without an answer it is
//! forbidden. If the grammar has no `root_penalty/2`, any word may be the root for nothing.

mod words;

use std::ops::ControlFlow;
use std::sync::Arc;

use super::conventions::{LABELLED_PENALTY, PENALTY, ROOT_PENALTY};
use super::costs::{Costs, FORBIDDEN, check_length};
use crate::chart::{ChartHost, Settings};
use crate::corpus::Sentence;
use crate::grammar::{Grammar, KnownPredicate, Nonterminal};
use crate::logic::{Machine, Stop};
use crate::semantics::Writer;
use crate::syntax::Statement;
use crate::term::{Heap, HeldNames, Lease, Stored, Symbol, Tag, Term, sym};
use crate::text::{Diagnostic, Exhausted, Remedy};
use words::LexicalCategory;

/// Beyond this cost, the sum over a sentence might overflow.
const MAX_COST: f64 = 1e300;

/// An answer that is quoted in a message is cut off after so many bytes.
const MAX_QUOTED_BYTES: usize = 300;

/// The label of each link's cheapest answer.
#[derive(Default)]
pub struct Labels {
    /// A row for each modifier, indexed by its head as a tree writes it. There are no rows if the
    /// grammar gives no labels.
    rows: Vec<Vec<Option<Symbol>>>,
    names: HeldNames,
}

impl Labels {
    /// The labels of a tree's links, or none at all.
    pub fn of(&self, heads: &[usize]) -> Vec<String> {
        let labels = self.rows.iter().zip(heads).map(|(row, &head)| row[head]);
        labels.map(|label| label.map_or("", |label| self.names.name(label)).to_owned()).collect()
    }
}

/// A predicate that gives a cost.
#[derive(Clone, Copy)]
struct Predicate {
    name: Symbol,
    /// Whether a label follows the cost.
    is_labelled: bool,
}

impl Predicate {
    fn if_defined(
        grammar: &Grammar,
        KnownPredicate { name, arity }: KnownPredicate,
    ) -> Option<Self> {
        let name = grammar.parsing_program().own_predicate(name, arity)?;
        Some(Predicate { name, is_labelled: arity == LABELLED_PENALTY.arity })
    }
}

/// The cheapest answer so far about one link.
struct Cheapest {
    cost: f64,
    label: Option<Symbol>,
}

impl Cheapest {
    const NONE: Cheapest = Cheapest { cost: FORBIDDEN, label: None };
}

/// One thread's means to ask a grammar for costs.
pub struct Penalties {
    grammar: Arc<Grammar>,
    settings: Settings,
    host: ChartHost,
    machine: Machine,
    /// Those of `penalty/4` and `penalty/5` that the grammar defines.
    link_predicates: Vec<Predicate>,
    root_predicate: Option<Predicate>,
    /// Holds the names that words and goals have brought into the host and the machine.
    lease: Lease,
}

impl Penalties {
    /// Fails if the grammar defines neither `penalty/4` nor `penalty/5`.
    pub fn new(grammar: &Arc<Grammar>, settings: Settings) -> Result<Penalties, Diagnostic> {
        let defined = |known| Predicate::if_defined(grammar, known);
        let link_predicates: Vec<Predicate> =
            [PENALTY, LABELLED_PENALTY].into_iter().filter_map(defined).collect();
        if link_predicates.is_empty() {
            let name = grammar.sources.iter().next().map_or("the grammar", |source| &source.name);
            let message = format!("{name} is no dependency model, and does not define penalty/4");
            return Err(Diagnostic::error(message).remedy(Remedy::GivePenalties));
        }

        Ok(Penalties {
            grammar: grammar.clone(),
            host: ChartHost::new(grammar, settings.clone()),
            machine: Machine::new(settings.limits.clone()),
            settings,
            link_predicates,
            root_predicate: defined(ROOT_PENALTY),
            lease: Lease::default(),
        })
    }

    /// What the grammar's goals have written since the last call.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.machine.output)
    }

    /// Cuts the sentence into words, if it is not cut yet, and prices every link.
    pub fn costs(&mut self, sentence: &mut Sentence) -> Result<(Costs, Labels), Vec<Diagnostic>> {
        let grammar = self.grammar.clone();
        self.lease.during(|| words::cut(sentence, &grammar))?;
        check_length(sentence).map_err(|fault| vec![fault])?;

        if let Some(sentence_host) = grammar.sentence_host(sentence) {
            let settings = Settings { sentence_host: Some(sentence_host), ..self.settings.clone() };
            self.host = ChartHost::new(&grammar, settings);
        }
        self.machine.heap.clear();
        self.machine.database = grammar.database.clone();
        self.machine.begin();
        self.lease.clone().during(|| self.price(sentence)).map_err(|stop| {
            let fault = stop.diagnostic(grammar.program(), &grammar.sources, &self.machine.limits);
            vec![fault.label(sentence.place(), "in this sentence")]
        })
    }

    fn price(&mut self, sentence: &Sentence) -> Result<(Costs, Labels), Stop> {
        let count = sentence.unit_count();
        let mut structures = Vec::with_capacity(count);
        for unit in 0..count {
            structures.push(self.structures(sentence, unit)?);
        }

        let mut costs = Costs::forbidding(count);
        let mut labels = Labels::default();
        if self.link_predicates.iter().any(|predicate| predicate.is_labelled) {
            labels.rows = vec![vec![None; count + 1]; count];
        }
        for modifier in 0..count {
            let as_root = self.price_root(&structures[modifier])?;
            costs.allow(modifier, 0, as_root);

            for head in (0..count).filter(|&head| head != modifier) {
                let offset = modifier as i64 - head as i64;
                let link = self.price_link(&structures[modifier], &structures[head], offset)?;
                costs.allow(modifier, head + 1, link.cost);
                if let Some(row) = labels.rows.get_mut(modifier) {
                    row[head + 1] = link.label;
                }
            }
        }
        labels.names = HeldNames::of(labels.rows.iter().flatten().flatten().copied());
        Ok((costs, labels))
    }

    /// The least cost of a root that has one of these structures.
    fn price_root(&mut self, structures: &[Term]) -> Result<f64, Stop> {
        let Some(predicate) = self.root_predicate else { return Ok(0.0) };
        let mut cheapest = Cheapest::NONE;
        for &structure in structures {
            self.ask(predicate, &[structure], &mut cheapest)?;
        }
        Ok(cheapest.cost)
    }

    /// The cheapest answer for any structure of the modifier with any structure of the head.
    fn price_link(
        &mut self,
        modifiers: &[Term],
        heads: &[Term],
        offset: i64,
    ) -> Result<Cheapest, Stop> {
        let offset = self.machine.heap.new_integer(offset);
        let mut cheapest = Cheapest::NONE;
        for &modifier in modifiers {
            for &head in heads {
                for index in 0..self.link_predicates.len() {
                    let predicate = self.link_predicates[index];
                    self.ask(predicate, &[modifier, head, offset], &mut cheapest)?;
                }
            }
        }
        Ok(cheapest)
    }

    /// Calls a predicate with the `given` arguments before its cost, and keeps the cheapest answer.
    fn ask(
        &mut self,
        predicate: Predicate,
        given: &[Term],
        cheapest: &mut Cheapest,
    ) -> Result<(), Stop> {
        let program = self.grammar.program();
        let heap = &mut self.machine.heap;
        let snapshot = heap.snapshot();
        let cost = heap.new_variable();
        let label = heap.new_variable();
        let results: &[Term] = if predicate.is_labelled { &[cost, label] } else { &[cost] };
        let goal = heap.new_compound(predicate.name, &[given, results].concat());

        let writer = || Writer::new(program.operators()).quoted(false);
        let mut is_faulty = false;
        self.machine.solve(program, &self.host, goal, &mut |heap| {
            let Some(cost) = as_cost(heap, cost) else {
                is_faulty = true;
                return ControlFlow::Break(());
            };
            if cost < cheapest.cost {
                let label = heap.dereference(label);
                let text = (!label.is(Tag::Variable)).then(|| writer().write(heap, label));
                *cheapest = Cheapest { cost, label: text.as_deref().map(Symbol::transient) };
            }
            ControlFlow::Continue(())
        })?;

        if is_faulty {
            let answer = writer().max_bytes(MAX_QUOTED_BYTES).write(&self.machine.heap, goal);
            return Err(Stop::Reported(self.not_a_cost(predicate.name, &answer)));
        }
        self.machine.heap.rollback(snapshot);
        Ok(())
    }

    fn not_a_cost(&self, predicate: Symbol, answer: &str) -> Diagnostic {
        let error = Diagnostic::error(format!("the cost in this answer is not a number: {answer}"))
            .hint("work it out with `is`, as in Cost is abs(Offset)");
        for statement in &self.grammar.statements {
            if let Statement::Clause { head, .. } = statement
                && head.callable().is_some_and(|(name, _)| name == predicate)
            {
                let place = self.grammar.sources.place(head.span);
                return error.label(place, "from a clause of this predicate");
            }
        }
        error
    }

    /// A structure for each category that the lexicon gives a unit's content word. If there is no
    /// such category, the one structure holds only what the input tells.
    fn structures(&mut self, sentence: &Sentence, unit: usize) -> Result<Vec<Term>, Stop> {
        let grammar = self.grammar.clone();
        let token = &sentence.tokens[words::content_word(sentence, unit)];
        let spelling = words::spelling(&grammar, token);
        let mut found = Vec::new();
        for nonterminal in words::nonterminals(&grammar, &spelling, token.tag()) {
            self.look_up(nonterminal, &spelling, &mut found)?;
        }

        let heap = &mut self.machine.heap;
        if found.is_empty() {
            return Ok(vec![words::structure(sentence, unit, None, heap)]);
        }
        let mut structures = Vec::with_capacity(found.len());
        for (name, stored) in found {
            let category = LexicalCategory { name, features: heap.load(&stored) };
            structures.push(words::structure(sentence, unit, Some(category), heap));
        }
        Ok(structures)
    }

    /// Parses a word as a nonterminal, and adds the name and the features of each solution.
    fn look_up(
        &mut self,
        nonterminal: &Nonterminal,
        word: &str,
        found: &mut Vec<(Symbol, Stored)>,
    ) -> Result<(), Stop> {
        let heap = &mut self.machine.heap;
        let arguments: Vec<Term> = (0..nonterminal.arity).map(|_| heap.new_variable()).collect();
        let name = heap.new_compound(nonterminal.name, &arguments);
        let category = heap.new_structure([(sym::NAME, name)]);
        let input = heap.new_list(&[Term::atom(Symbol::transient(word))], Term::NIL);
        let goal = heap.new_compound(Symbol::new("phrase"), &[category, input]);

        let most = found.len().saturating_add(self.machine.limits.categories);
        self.machine.solve(self.grammar.program(), &self.host, goal, &mut |heap: &mut Heap| {
            found.push((nonterminal.plain_name, heap.store(&[category])));
            if found.len() > most {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        })?;
        if found.len() > most {
            return Err(Exhausted::Categories.into());
        }
        Ok(())
    }
}

/// The value of a term, if it is a number that can serve as a cost.
fn as_cost(heap: &Heap, term: Term) -> Option<f64> {
    let value = heap.number(heap.dereference(term))?.to_f64();
    (value == FORBIDDEN || value.abs() < MAX_COST).then_some(value)
}
