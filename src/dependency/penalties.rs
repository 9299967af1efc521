//! Costs from a grammar: its `penalty/4`, `penalty/5` and `root_penalty/2` are asked about each link.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::costs::{Costs, FORBIDDEN, check_length};
use super::penalty_words;
use crate::chart::{ChartHost, Settings};
use crate::corpus::Sentence;
use crate::grammar::Grammar;
use crate::logic::{Machine, Program, Stop, Writer};
use crate::syntax::Statement;
use crate::term::{Heap, Stored, Symbol, Tag, Term, sym};
use crate::text::{Diagnostic, Exhausted};

/// The most readings of one word. Each pair of readings is a call of `penalty`.
const MAX_READINGS: usize = 1000;

/// Beyond this, the sum over a sentence might overflow.
const MAX_COST: f64 = 1e300;

/// The label of each link's cheapest answer; empty if the grammar gives none.
#[derive(Default)]
pub struct Labels(Vec<Vec<Option<Symbol>>>);

impl Labels {
    pub fn of(&self, heads: &[usize]) -> Vec<String> {
        let label = |(row, &head): (&Vec<Option<Symbol>>, &usize)| {
            row[head].map_or("", Symbol::name).into()
        };
        self.0.iter().zip(heads).map(label).collect()
    }
}

/// One thread's means to ask a grammar.
pub struct Penalties {
    grammar: Arc<Grammar>,
    host: ChartHost,
    machine: Machine,
    /// Those of 4 and 5 with which `penalty` is defined.
    arities: Vec<usize>,
    has_root_penalty: bool,
}

impl Penalties {
    pub fn new(grammar: &Arc<Grammar>, settings: Settings) -> Result<Penalties, Diagnostic> {
        let defines =
            |name, arity| grammar.parsing_program().user_defines(Symbol::new(name), arity);
        let arities: Vec<_> =
            [4, 5].into_iter().filter(|&arity| defines("penalty", arity)).collect();
        if arities.is_empty() {
            let name = grammar.sources.iter().next().map_or("the grammar", |source| &source.name);
            return Err(Diagnostic::error(format!(
                "{name} is no dependency model, and does not define penalty/4"
            ))
            .remedy(crate::text::Remedy::GivePenalties));
        }
        Ok(Penalties {
            grammar: grammar.clone(),
            host: ChartHost::new(grammar, settings.clone()),
            machine: Machine::new(settings.limits),
            arities,
            has_root_penalty: defines("root_penalty", 2),
        })
    }

    /// What the grammar's goals have written since the last call.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.machine.output)
    }

    /// Cuts the sentence into words, if it is not yet, and prices every link.
    pub fn costs(&mut self, sentence: &mut Sentence) -> Result<(Costs, Labels), Vec<Diagnostic>> {
        let grammar = self.grammar.clone();
        penalty_words::cut(sentence, &grammar)?;
        check_length(sentence).map_err(|fault| vec![fault])?;
        grammar.extension.iter().for_each(|extension| extension.begin_sentence(sentence));
        self.machine.heap.clear();
        self.machine.database = grammar.database.clone();
        self.machine.begin();
        let program = grammar.program();
        self.price(program, sentence).map_err(|stop| {
            let fault = stop.diagnostic(program, &grammar.sources, &self.machine.limits);
            vec![fault.label(sentence.place(), "in this sentence")]
        })
    }

    fn price(&mut self, program: &Program, sentence: &Sentence) -> Result<(Costs, Labels), Stop> {
        let n = sentence.unit_count();
        let words = (0..n).map(|unit| self.readings(program, sentence, unit));
        let words = words.collect::<Result<Vec<_>, _>>()?;
        let (arities, mut costs) = (self.arities.clone(), Costs::forbidding(n));
        let mut labels = vec![vec![None; n + 1]; if arities.contains(&5) { n } else { 0 }];
        let [penalty, root_penalty] = ["penalty", "root_penalty"].map(Symbol::new);
        for modifier in 0..n {
            let mut best = (if self.has_root_penalty { FORBIDDEN } else { 0.0 }, None);
            if self.has_root_penalty {
                for &word in &words[modifier] {
                    self.ask(program, root_penalty, &[word], false, &mut best)?;
                }
            }
            costs.allow(modifier, 0, best.0);
            for head in (0..n).filter(|&head| head != modifier) {
                let offset = self.machine.heap.new_integer(modifier as i64 - head as i64);
                let mut best = (FORBIDDEN, None);
                for (&m, &h) in
                    words[modifier].iter().flat_map(|m| words[head].iter().map(move |h| (m, h)))
                {
                    for &arity in &arities {
                        self.ask(program, penalty, &[m, h, offset], arity == 5, &mut best)?;
                    }
                }
                costs.allow(modifier, head + 1, best.0);
                labels.get_mut(modifier).into_iter().for_each(|row| row[head + 1] = best.1);
            }
        }
        Ok((costs, Labels(labels)))
    }

    /// Calls `name(Given..., Cost)`, perhaps with a label after that, and keeps the cheapest answer.
    fn ask(
        &mut self,
        program: &Program,
        name: Symbol,
        given: &[Term],
        is_labelled: bool,
        best: &mut (f64, Option<Symbol>),
    ) -> Result<(), Stop> {
        let heap = &mut self.machine.heap;
        let (mark, cost, label) = (heap.snapshot(), heap.new_variable(), heap.new_variable());
        let goal = heap
            .new_compound(name, &[given, &[cost, label][..1 + usize::from(is_labelled)]].concat());
        let writer = || Writer::new(program.operators()).quoted(false);
        let mut is_faulty = false;
        self.machine.solve(program, &self.host, goal, &mut |heap| {
            let value = heap.number(heap.dereference(cost)).map(|number| number.to_f64());
            let Some(value) = value.filter(|&value| value == FORBIDDEN || value.abs() < MAX_COST)
            else {
                is_faulty = true;
                return ControlFlow::Break(());
            };
            if value < best.0 {
                let label = heap.dereference(label);
                let text = (!label.is(Tag::Variable)).then(|| writer().write(heap, label));
                *best = (value, text.map(|text| Symbol::new(&text)));
            }
            ControlFlow::Continue(())
        })?;
        if is_faulty {
            let answer = writer().max_bytes(300).write(&self.machine.heap, goal);
            return Err(Stop::Reported(self.not_a_cost(name, &answer)));
        }
        self.machine.heap.rollback(mark);
        Ok(())
    }

    fn not_a_cost(&self, name: Symbol, answer: &str) -> Diagnostic {
        let error = Diagnostic::error(format!("the cost in this answer is not a number: {answer}"))
            .hint("work it out with `is`, as in Cost is abs(Offset)");
        let first_clause = self.grammar.statements.iter().find_map(|statement| match statement {
            Statement::Clause { head, .. } if head.callable()?.0 == name => Some(head.span),
            _ => None,
        });
        let place = first_clause.map(|span| self.grammar.sources.place(span));
        place
            .into_iter()
            .fold(error, |error, place| error.label(place, "from a clause of this predicate"))
    }

    /// A structure for each way in which the lexicon can read a unit, or the one that the input gives.
    fn readings(
        &mut self,
        program: &Program,
        sentence: &Sentence,
        unit: usize,
    ) -> Result<Vec<Term>, Stop> {
        let token = &sentence.tokens[penalty_words::content_word(sentence, unit)];
        let spellings =
            [token.form().to_owned(), token.form().to_lowercase(), token.lemma().to_owned()];
        let spelling = spellings.iter().find(|word| self.grammar.vocabulary.knows(word));
        let spelling = spelling.unwrap_or(&spellings[0]);
        let mut categories: Vec<_> = penalty_words::categories(&self.grammar, spelling).collect();
        // A tag that names one of the word's categories chooses it.
        let is_named = |name: Symbol| name.name().eq_ignore_ascii_case(token.tag());
        if categories.iter().any(|category| is_named(category.name)) {
            categories.retain(|category| is_named(category.name));
        }
        let mut found: Vec<(Symbol, Stored)> = Vec::new();
        for category in categories {
            let heap = &mut self.machine.heap;
            let arguments: Vec<_> = (0..category.arity).map(|_| heap.new_variable()).collect();
            let name = heap.new_compound(category.name, &arguments);
            let wanted = heap.new_structure([(sym::NAME, name)]);
            let input = heap.new_list(&[Term::atom(Symbol::new(spelling))], Term::NIL);
            let goal = heap.new_compound(Symbol::new("phrase"), &[wanted, input]);
            self.machine.solve(program, &self.host, goal, &mut |heap: &mut Heap| {
                found.push((category.name, heap.store(&[wanted])));
                if found.len() > MAX_READINGS {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            })?;
            if found.len() > MAX_READINGS {
                return Err(Exhausted::Readings.into());
            }
        }
        let heap = &mut self.machine.heap;
        if found.is_empty() {
            return Ok(vec![penalty_words::structure(sentence, unit, None, heap)]);
        }
        let reading = |(name, category): &(Symbol, Stored)| {
            let category = heap.load(category);
            penalty_words::structure(sentence, unit, Some((*name, category)), heap)
        };
        Ok(found.iter().map(reading).collect())
    }
}
