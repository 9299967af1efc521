//! The first stage of a new transition: each item of a state reads the symbol, and its rule runs
//! on.
//!
//! This is where the chart's unifications happen. An item is put back on the heap and unified with
//! the symbol. The grammar's runner then takes its rule through any equations, goals and forks, and
//! each way to the next step that reads, or to the rule's end, is collected as a successor. The
//! heap is rolled back before the next item is tried.

use super::catalogue::{CallId, Catalogue, CategoryId, FactorId};
use super::cataloguer::Cataloguer;
use super::gaps::pass_gaps;
use super::halt::Halt;
use super::mother::CategoryTerms;
use super::placeholders::Placeholders;
use super::signatures::Signatures;
use super::states::{GotoId, ItemId, StateId, States};
use super::successors::{Collector, Successors};
use super::transitions::{Source, Transitions};
use crate::chart::workspace::{TokenId, Workspace};
use crate::grammar::{Category, ClashPolicy, Progress, RuleId, Runner, Step, Strict};
use crate::term::{Heap, Term};
use crate::text::Budget;

/// Fills `successors` for one transition. The heap must be empty to begin with.
pub struct Advancer<'a> {
    pub workspace: &'a mut Workspace,
    pub catalogue: &'a mut Catalogue,
    pub states: &'a States,
    pub signatures: &'a Signatures,
    pub transitions: &'a mut Transitions,
    pub successors: &'a mut Successors,
    /// The rule that is being advanced.
    pub progress: &'a mut Progress,
}

/// A phrase that the items of a goto entry are about to read.
struct Daughter {
    terms: CategoryTerms,
    /// Whether only the reading item will ever look at the daughter's structure.
    is_unshared: bool,
    /// What stands in for its outputs, if it has any.
    placeholders: Option<Placeholders>,
}

impl Advancer<'_> {
    /// Starts the rules of a call, except for those that begin with a given word.
    pub fn start_rules(&mut self, call: CallId) -> Result<(), Halt> {
        let grammar = self.workspace.grammar.clone();
        let snapshot = self.workspace.machine.heap.snapshot();
        for &rule in &grammar.nonterminal(self.catalogue[call].nonterminal).unindexed_rules {
            if self.start(rule, call) {
                self.run(FactorId::UNIT, Source::Start)?;
            }
            self.workspace.machine.heap.rollback(snapshot);
        }
        Ok(())
    }

    /// Offers a category to the items of a goto entry.
    pub fn read_category(&mut self, goto: GotoId, category: CategoryId) -> Result<(), Halt> {
        let grammar = self.workspace.grammar.clone();
        let states = self.states;
        let signatures = self.signatures;
        let entry = &states[goto];
        let state = &states[entry.state];
        let daughter = self.instantiate_daughter(category, state.next_placeholder);

        let signature = signatures.of_category(category);
        let may_read = |&item: &ItemId| {
            signatures.of_item(item).may_unify(&signature) && states[item].call == Some(entry.call)
        };
        // A mother that is known to have no rivals takes a shortcut in `successors`.
        let filters = self.workspace.settings.filters;
        let last_reader = if filters { entry.items.iter().rfind(may_read) } else { None };

        let snapshot = self.workspace.machine.heap.snapshot();
        for id in entry.items.iter().filter(may_read) {
            let item = &states[id];
            let Step::Call(wanted) = grammar.step(item.pc) else { continue };
            item.resume(self.workspace, self.catalogue, self.progress);
            self.progress.is_last = Some(id) == last_reader;
            if self.unify_daughter(wanted, &daughter) {
                self.progress.pc.advance();
                let source = Source::Item { offset: state.items.offset_of(id), pc: item.pc };
                self.run(item.factor, source)?;
            }
            self.workspace.machine.heap.rollback(snapshot);
        }
        Ok(())
    }

    /// Offers a word to the items of a state and, in a root state, to the rules that begin with it.
    pub fn read_word(&mut self, state: StateId, id: TokenId) -> Result<(), Halt> {
        let grammar = self.workspace.grammar.clone();
        let states = self.states;
        let state = &states[state];
        let token = self.workspace.tokens.get(id);
        let word = self.workspace.token_value(id);
        let snapshot = self.workspace.machine.heap.snapshot();

        for id in state.word_items.iter() {
            let item = &states[id];
            if token.fits(grammar.step(item.pc)) {
                item.resume(self.workspace, self.catalogue, self.progress);
                let source = Source::Item { offset: state.items.offset_of(id), pc: item.pc };
                self.run_after_word(word, item.factor, source)?;
                self.workspace.machine.heap.rollback(snapshot);
            }
        }

        let Some(call) = state.root_of else { return Ok(()) };
        for key in token.keys() {
            for &rule in grammar.rules_starting_with(self.catalogue[call].nonterminal, key) {
                let pc = grammar.rule(rule).start;
                if token.fits(grammar.step(pc)) && self.start(rule, call) {
                    self.run_after_word(word, FactorId::UNIT, Source::FirstWord { pc })?;
                }
                self.workspace.machine.heap.rollback(snapshot);
            }
        }
        Ok(())
    }

    /// Puts a rule at its first step. Returns `false` if its head cannot take the call's inputs.
    fn start(&mut self, rule: RuleId, call: CallId) -> bool {
        let rule = self.workspace.grammar.rule(rule);
        self.progress.restart(rule, rule.start);
        self.catalogue[call].pass_down(self.workspace, self.progress)
    }

    fn instantiate_daughter(&mut self, id: CategoryId, placeholder_number: u8) -> Daughter {
        let category = self.catalogue[id];
        let terms = category.instantiate(self.workspace);
        let is_unshared = self.workspace.grammar.nonterminal(category.nonterminal).arity == 0
            && terms.open == Term::NIL
            && terms.gaps == Term::NIL;
        let has_outputs = self.workspace.restrictor.has_outputs(category.nonterminal);
        let placeholders = has_outputs.then(|| Placeholders::new(placeholder_number, &category));
        Daughter { terms, is_unshared, placeholders }
    }

    /// Unifies the category that the rule waits for with a daughter. Returns `false` on a clash.
    #[inline]
    fn unify_daughter(&mut self, wanted: &Category, daughter: &Daughter) -> bool {
        let CategoryTerms { category, open, gaps } = daughter.terms;
        let heap = &mut self.workspace.machine.heap;
        let progress = &mut *self.progress;
        progress.constraints.add_checked(heap, open);
        progress.is_disjunctive |= open != Term::NIL;

        let unifies = if daughter.is_unshared {
            Strict(heap).read_unshared(wanted, category, &mut progress.slots)
        } else {
            Strict(heap).read(wanted, category, &mut progress.slots)
        };
        if !unifies || !pass_gaps(heap, progress, gaps) {
            return false;
        }

        if let Some(placeholders) = &daughter.placeholders {
            placeholders.bind(wanted, &self.workspace.restrictor, heap, &mut progress.slots);
        }
        true
    }

    /// Gives a word to the step at which the rule stands, and runs on if that step can take it.
    fn run_after_word(&mut self, word: Term, factor: FactorId, source: Source) -> Result<(), Halt> {
        let step = self.workspace.grammar.step(self.progress.pc);
        let heap = &mut self.workspace.machine.heap;
        if !Strict(heap).read_word(step, |_| word, &mut self.progress.slots) {
            return Ok(());
        }
        self.progress.pc.advance();
        self.run(factor, source)
    }

    /// Runs the rule on, and collects its successors. `factor` is that of the item it comes from.
    fn run(&mut self, factor: FactorId, source: Source) -> Result<(), Halt> {
        let Workspace { grammar, settings, restrictor, machine, host, budget, interner, .. } =
            &mut *self.workspace;
        let grammar = &**grammar;

        let mut collect = |heap: &mut Heap, budget: &mut Budget, progress: &mut Progress| {
            let factor = self.catalogue[factor].clone();
            let catalogue = &mut *self.catalogue;
            let cataloguer =
                Cataloguer { grammar, settings, restrictor, heap, budget, interner, catalogue };
            let collector = Collector {
                cataloguer,
                transitions: self.transitions,
                successors: self.successors,
                source,
                factor,
            };
            collector.collect(progress).map_err(grammar.exhausted(progress.pc))
        };

        let program = grammar.parsing_program();
        let mut runner = Runner { grammar, program, host: &**host, machine, budget };
        Ok(runner.run(self.progress, &mut collect)?)
    }
}
