//! The last stage of a new transition: making a state of the successor items.
//!
//! Equal successors are merged, and this is where a parse is defined. Two rules that wait are equal
//! if they stand at the same step with the same bindings. Two that have ended are equal if their
//! mothers are, even if they are different rules. In both cases that includes what they hold of
//! their daughters (see `identity`). So `s --> [a]. s --> [a].` gives one parse, which has the
//! better of the two weights.
//!
//! Nothing about a state may depend on the ids that things happen to have, since those depend on
//! the sentences that came before. So items are ordered by their places in the grammar, and
//! otherwise in the order in which Prolog would have found them.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::calls::join_overlapping;
use super::catalogue::{CallId, Calls, Catalogue, ChartCategory, Factor, FactorId};
use super::gaps::split_off_pushback;
use super::halt::Halt;
use super::identity::identify_equivalent_mothers;
use super::mother::{Mother, has_pushback};
use super::placeholders::{has_inexact_placeholder, require_distinct_mothers};
use super::states::{CompletedItem, Draft, Item, States};
use super::successors::{Successor, Successors};
use super::transitions::{Trace, Transition, TransitionId, Transitions};
use crate::chart::workspace::Workspace;
use crate::grammar::{Grammar, Likeness, Pc};
use crate::term::Interned;
use crate::text::Exhausted;

/// What a new transition and its state have, apart from their items.
#[derive(Clone, Copy, Default)]
pub struct Target {
    pub root_of: Option<CallId>,
    pub next_placeholder: u8,
    pub sibling: Option<TransitionId>,
}

/// The rules that have ended in one application, and the calls with inputs that it answers.
struct Answer<'g> {
    ways: &'g mut [Successor],
    calls: Calls,
}

/// Builds one state, and the transition to it.
pub struct Assembler<'a> {
    workspace: &'a mut Workspace,
    catalogue: &'a mut Catalogue,
    states: &'a mut States,
    transitions: &'a mut Transitions,
    draft: Draft,
    /// Whether successors that differ in their disjuncts have been merged.
    merges_readings: bool,
}

impl<'a> Assembler<'a> {
    pub fn new(
        workspace: &'a mut Workspace,
        catalogue: &'a mut Catalogue,
        states: &'a mut States,
        transitions: &'a mut Transitions,
    ) -> Assembler<'a> {
        let draft = states.begin();
        Assembler { workspace, catalogue, states, transitions, draft, merges_readings: false }
    }

    /// Adds the transition to the state that has these successors.
    pub fn assemble(
        mut self,
        successors: &mut Successors,
        Target { root_of, next_placeholder, sibling }: Target,
    ) -> Result<TransitionId, Halt> {
        let first_trace = self.transitions.next_trace();
        self.sort(&mut successors.waiting);
        let knows_inputs = self.catalogue.call_count() > self.workspace.grammar.nonterminals.len();
        if knows_inputs {
            self.join_calls(&mut successors.waiting)?;
        }
        self.add_items(&mut successors.waiting)?;
        self.add_completed_items(&mut successors.ended)?;

        let mut factor = FactorId::UNIT;
        let state = if let Some(call) = root_of {
            self.states.add_root(self.draft, call, &self.workspace.grammar, self.catalogue)
        } else {
            factor = self.states.take_common_factor(self.draft);
            self.states.intern(self.draft, next_placeholder, self.catalogue)
        };
        let traces = self.transitions.traces_from(first_trace);
        let merges_readings = self.merges_readings;
        Ok(self.transitions.push(Transition { state, factor, traces, merges_readings, sibling }))
    }

    /// Adds an item for each different rule that waits. They must have been sorted.
    fn add_items(&mut self, waiting: &mut [Successor]) -> Result<(), Halt> {
        for same_step in waiting.chunk_by_mut(|one, other| one.pc == other.pc) {
            let key = |it: &Successor| Key { interned: it.interned, input: it.input, rule: None };
            for group in group_equal(same_step, key) {
                let merged = self.merge(group)?;
                self.states.push_item(Item {
                    pc: merged.pc,
                    bindings: merged.interned,
                    call: merged.call,
                    input: merged.input,
                    factor: self.catalogue.intern_factor(&merged.factor),
                    is_disjunctive: merged.is_disjunctive,
                });
            }
        }
        Ok(())
    }

    /// Joins the calls that overlap, among rules that have been sorted.
    fn join_calls(&mut self, waiting: &mut [Successor]) -> Result<(), Halt> {
        let mut rest = waiting;
        while let Some(&Successor { call: Some(call), pc, .. }) = rest.first() {
            let nonterminal = self.catalogue[call].nonterminal;
            let waits_alike = |it: &&Successor| {
                it.call.is_some_and(|call| self.catalogue[call].nonterminal == nonterminal)
            };
            let count = rest.iter().take_while(waits_alike).count();
            let (alike, later) = rest.split_at_mut(count);
            if alike.iter().any(|successor| successor.call != Some(call)) {
                join_overlapping(self.workspace, self.catalogue, alike)
                    .map_err(self.workspace.grammar.exhausted(pc))?;
            }
            rest = later;
        }
        Ok(())
    }

    /// Adds a completed item for each different application.
    fn add_completed_items(&mut self, ended: &mut [Successor]) -> Result<(), Halt> {
        if ended.is_empty() {
            return Ok(());
        }
        self.sort(ended);
        let grammar = self.workspace.grammar.clone();
        let is_unique = |it: &Successor| grammar.likeness_at(it.pc) == Likeness::Unique;

        let may_have_rivals = |it: &&mut Successor| !is_unique(it) || it.holds_daughters;
        let mut rivals: SmallVec<[_; 8]> = ended.iter_mut().filter(may_have_rivals).collect();
        if rivals.iter().any(|successor| successor.interned != rivals[0].interned) {
            identify_equivalent_mothers(self.workspace, &mut rivals)
                .map_err(grammar.exhausted(rivals[0].pc))?;
            require_distinct_mothers(self.workspace, &rivals)?;
        }
        drop(rivals);

        let key = |it: &Successor| Key {
            interned: it.interned,
            input: None,
            rule: is_unique(it).then_some(it.pc),
        };
        for group in group_equal(ended, key) {
            if group.iter().all(|successor| successor.input == group[0].input) {
                let calls = group[0].input.into_iter().collect();
                self.add_completed_item(Answer { ways: group, calls })?;
                continue;
            }
            for answer in self.answers(group) {
                self.add_completed_item(answer)?;
            }
        }
        Ok(())
    }

    /// Sorts the equal applications that answer several members of a joint call. Nearly always the
    /// same work has been done for each, and gives one answer. But a goal that looks at its input
    /// may have let a better rule or disjunct through for some of them, which is then their own.
    fn answers<'g>(&self, group: &'g mut [Successor]) -> Vec<Answer<'g>> {
        let Workspace { grammar, settings, .. } = &*self.workspace;
        let scores = |ways: &[Successor]| -> Vec<[f64; 2]> {
            let scored = if settings.expand { ways } else { &ways[..1] };
            scored.iter().map(|way| [log_weight(grammar, way), way.factor.log_preference]).collect()
        };

        sort_best_first(grammar, group);
        let mut answers: Vec<Answer> = Vec::new();
        for ways in group_equal(group, |it| Key { interned: None, input: it.input, rule: None }) {
            let call = ways[0].input;
            let own_scores = scores(ways);
            let alike = answers.iter_mut().find(|answer| scores(answer.ways) == own_scores);
            match alike.filter(|_| !settings.traces_every_way) {
                Some(answer) => answer.calls.extend(call),
                None => answers.push(Answer { ways, calls: call.into_iter().collect() }),
            }
        }
        answers
    }

    fn add_completed_item(&mut self, Answer { ways, calls }: Answer) -> Result<(), Halt> {
        let first_trace = self.transitions.next_trace();
        let merged_readings_before = self.merges_readings;
        let merged = self.merge(ways)?;
        let item = self.completed_item(merged);
        if let Some(mut item) = item.map_err(self.workspace.grammar.exhausted(merged.pc))? {
            item.category = self.catalogue.answering(item.category, calls);
            self.states.push_completed(item);
        } else {
            // The mother has no reading after all, so its merging is taken back.
            self.transitions.remove_traces_from(first_trace);
            self.merges_readings = merged_readings_before;
        }
        Ok(())
    }

    /// Orders successors by the nonterminal that they wait for, with those that wait for none last,
    /// and then by their steps.
    fn sort(&self, successors: &mut [Successor]) {
        successors.sort_by_key(|successor| {
            let waits_for = successor.call.map(|call| self.catalogue[call].nonterminal.index());
            (waits_for.unwrap_or(usize::MAX), successor.pc)
        });
    }

    /// Makes one successor of a group of equal ones, at the best weight, and adds the traces of the
    /// next item of the draft. Those of the losers are kept only if their readings may differ.
    fn merge<'g>(&mut self, group: &'g mut [Successor]) -> Result<&'g Successor, Halt> {
        if group.len() == 1 {
            self.add_trace(&group[0], FactorId::UNIT);
            return Ok(&group[0]);
        }
        if has_inexact_placeholder(self.workspace, &group[0]) {
            return Err(Halt::NeedsOutputs(group[0].pc));
        }

        let grammar = self.workspace.grammar.clone();
        sort_best_first(&grammar, group);
        let best = log_weight(&grammar, &group[0]);
        let is_disjunctive = group.iter().any(|successor| successor.is_disjunctive);
        let traces_all = is_disjunctive || self.workspace.settings.traces_every_way;
        let traced = if traces_all { &group[..] } else { &group[..1] };

        let mut best_preference = f64::NEG_INFINITY;
        for successor in traced {
            let own = log_weight(&grammar, successor);
            let loss = if own < best { own - best } else { 0.0 };
            best_preference = best_preference.max(successor.factor.log_preference + loss);
            let loss =
                self.catalogue.intern_factor(&Factor { log_preference: loss, ..Factor::UNIT });
            self.add_trace(successor, loss);
        }

        self.merges_readings |= is_disjunctive;
        group[0].is_disjunctive = is_disjunctive;
        group[0].factor.log_preference = best_preference;
        Ok(&group[0])
    }

    #[inline]
    fn add_trace(&mut self, successor: &Successor, loss: FactorId) {
        self.transitions.push_trace(Trace {
            target: self.states.draft_len(self.draft),
            source: successor.source,
            events: successor.events,
            loss,
        });
    }

    /// The completed item for a rule that has ended. Gives `None` if the disjunctions that only the
    /// mother's outputs could reach have no solution.
    fn completed_item(&mut self, ended: &Successor) -> Result<Option<CompletedItem>, Exhausted> {
        let grammar = &self.workspace.grammar;
        let rule = grammar.instruction(ended.pc).rule;
        let nonterminal = grammar.rule(rule).head;
        let has_more_than_category = ended.holds_daughters
            || has_pushback(grammar, ended.pc)
            || self.workspace.restrictor.has_outputs(nonterminal);

        let mut factor = ended.factor.clone();
        let mut pushback = None;
        let category = match (ended.category, ended.interned) {
            (Some(category), _) => category,
            (None, Some(_)) if has_more_than_category => {
                self.workspace.reset_heap();
                let (mother, constraints) = Mother::instantiate(self.workspace, ended);
                let split = split_off_pushback(
                    self.workspace,
                    self.catalogue,
                    nonterminal,
                    mother,
                    constraints,
                    &mut factor,
                )?;
                let Some(split) = split else { return Ok(None) };
                pushback = split.pushback;
                split.category
            }
            // Groundness matters only to a category that has outputs.
            (None, interned) => self.catalogue.intern_category(ChartCategory {
                nonterminal,
                interned,
                is_ground: false,
                answers: None,
            }),
        };
        let factor = self.catalogue.intern_factor(&factor);
        Ok(Some(CompletedItem { rule, category, pushback, factor }))
    }
}

/// The weight of a successor's rule so far, including the weight that ends the rule.
fn log_weight(grammar: &Grammar, successor: &Successor) -> f64 {
    grammar.rule_at(successor.pc).log_weight + successor.factor.log_weight
}

fn sort_best_first(grammar: &Grammar, group: &mut [Successor]) {
    group.sort_by(|one, other| log_weight(grammar, other).total_cmp(&log_weight(grammar, one)));
}

/// What successors must have in common to be merged.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    interned: Option<Interned>,
    input: Option<CallId>,
    /// The last step of a rule whose applications are equal to no others.
    rule: Option<Pc>,
}

/// Splits successors into groups with equal keys, in the order of the groups' first members.
fn group_equal(
    successors: &mut [Successor],
    key: impl Fn(&Successor) -> Key,
) -> impl Iterator<Item = &mut [Successor]> {
    if successors.len() > 2 {
        let mut first_index = FxHashMap::default();
        for (index, successor) in successors.iter().enumerate() {
            first_index.entry(key(successor)).or_insert(index);
        }
        if first_index.len() < successors.len() {
            successors.sort_by_cached_key(|successor| first_index[&key(successor)]);
        }
    }
    successors.chunk_by_mut(move |one, other| key(one) == key(other))
}
