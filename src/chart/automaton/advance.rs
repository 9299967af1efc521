//! The first stage of a new transition: each item of a state reads the symbol, and its rule runs
//! on.
//!
//! This is where the chart's unifications happen. An item is put back on the heap and unified with
//! the symbol. The grammar's runner then takes its rule through any equations, goals and forks, and
//! each way to the next step that reads, or to the rule's end, is collected as a successor. The
//! heap is rolled back before the next item is tried.

use super::calls::{makes_any_of, refused_members};
use super::catalogue::{CallId, Catalogue, CategoryId, FactorId};
use super::cataloguer::Cataloguer;
use super::gaps::pass_gaps;
use super::halt::Halt;
use super::identity::remember_daughter;
use super::mother::CategoryTerms;
use super::placeholders::Placeholders;
use super::signatures::Signatures;
use super::states::{GotoId, ItemId, StateId, States};
use super::successors::{Collector, Successors};
use super::transitions::{Source, Transitions};
use crate::chart::workspace::{TokenId, Workspace};
use crate::disjunction::OpenDisjunction;
use crate::grammar::{
    Category, ClashPolicy, Likeness, Mode, Progress, RuleId, Runner, Step, Strict,
};
use crate::term::lambda::FreshNames;
use crate::term::{Heap, Term};
use crate::text::{Budget, Exhausted};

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
    /// Whether it is ground, so that no two rules can instantiate it differently.
    is_ground: bool,
}

/// A word that the items of a state are about to read.
struct Word {
    term: Term,
    /// The disjunctions among its features.
    choices: Vec<OpenDisjunction>,
}

/// Where a rule that is being advanced comes from.
#[derive(Clone, Copy)]
struct Origin {
    source: Source,
    /// The factor of the item that it was, if it was one.
    factor: FactorId,
    /// The call that it answers, if that has inputs.
    input: Option<CallId>,
}

impl Advancer<'_> {
    /// Starts the rules of a call, except for those that begin with a given word.
    pub fn start_rules(&mut self, call: CallId) -> Result<(), Halt> {
        let grammar = self.workspace.grammar.clone();
        let snapshot = self.workspace.machine.heap.snapshot();
        let members = self.catalogue.members(call);
        for &rule in &grammar.nonterminal(self.catalogue[call].nonterminal).unindexed_rules {
            for &member in &members {
                if let Some(origin) = self.start(rule, member, Source::Start) {
                    self.run(origin)?;
                }
                self.workspace.machine.heap.rollback(snapshot);
            }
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
        let refused = refused_members(self.workspace, self.catalogue, entry.call, category)?;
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
            let source = Source::Item { offset: state.items.offset_of(id), pc: item.pc };
            let origin = Origin { source, factor: item.factor, input: item.input };
            if self.is_refused(&refused)? {
                self.read_case_by_case(wanted, &daughter, &refused, origin)?;
            } else {
                self.read_daughter(wanted, &daughter, origin)?;
            }
            self.workspace.machine.heap.rollback(snapshot);
        }
        Ok(())
    }

    /// Whether the rule makes any of the calls that a phrase has refused to answer.
    #[inline]
    fn is_refused(&mut self, refused: &[CallId]) -> Result<bool, Exhausted> {
        if refused.is_empty() {
            return Ok(false);
        }
        makes_any_of(self.workspace, self.catalogue, self.progress, refused)
    }

    /// Lets a rule read a phrase that answers only some of its calls. The disjunctions that those
    /// calls can see have to be split after all.
    #[cold]
    fn read_case_by_case(
        &mut self,
        wanted: &Category,
        daughter: &Daughter,
        refused: &[CallId],
        origin: Origin,
    ) -> Result<(), Halt> {
        let Workspace { grammar, machine, host, budget, .. } = &mut *self.workspace;
        let mut whole = self.progress.clone();
        whole.is_last = false;
        if !whole.take_input(grammar, &mut machine.heap) {
            return Ok(());
        }
        let program = grammar.parsing_program();
        let mut runner = Runner { grammar, program, host: &**host, machine, budget };
        let cases = runner.cases(&mut whole).map_err(grammar.exhausted(whole.pc))?;

        let snapshot = self.workspace.machine.heap.snapshot();
        for case in cases {
            *self.progress = case.enter(&mut self.workspace.machine.heap, &whole);
            if !self.is_refused(refused)? {
                self.read_daughter(wanted, daughter, origin)?;
            }
            self.workspace.machine.heap.rollback(snapshot);
        }
        Ok(())
    }

    #[inline]
    fn read_daughter(
        &mut self,
        wanted: &Category,
        daughter: &Daughter,
        origin: Origin,
    ) -> Result<(), Halt> {
        if !self.unify_daughter(wanted, daughter) {
            return Ok(());
        }
        self.progress.pc.advance();
        self.run(origin)
    }

    /// Offers a word to the items of a state and, in a root state, to the rules that begin with it.
    pub fn read_word(&mut self, state: StateId, id: TokenId) -> Result<(), Halt> {
        let grammar = self.workspace.grammar.clone();
        let states = self.states;
        let state = &states[state];
        let token = self.workspace.tokens.get(id);
        let mut choices = Vec::new();
        let term = self.workspace.token_with_choices(id, &mut choices);
        let word = &Word { term, choices };
        let snapshot = self.workspace.machine.heap.snapshot();

        for id in state.word_items.iter() {
            let item = &states[id];
            if token.fits(grammar.step(item.pc)) {
                item.resume(self.workspace, self.catalogue, self.progress);
                let source = Source::Item { offset: state.items.offset_of(id), pc: item.pc };
                self.run_after_word(
                    word,
                    Origin { source, factor: item.factor, input: item.input },
                )?;
                self.workspace.machine.heap.rollback(snapshot);
            }
        }

        let Some(call) = state.root_of else { return Ok(()) };
        let members = self.catalogue.members(call);
        for key in token.keys() {
            for &rule in grammar.rules_starting_with(self.catalogue[call].nonterminal, key) {
                let pc = grammar.rule(rule).start;
                if !token.fits(grammar.step(pc)) {
                    continue;
                }
                for &member in &members {
                    if let Some(origin) = self.start(rule, member, Source::FirstWord { pc }) {
                        self.run_after_word(word, origin)?;
                    }
                    self.workspace.machine.heap.rollback(snapshot);
                }
            }
        }
        Ok(())
    }

    /// Puts a rule at its first step. Gives `None` if its head cannot take the call's inputs.
    fn start(&mut self, rule: RuleId, call: CallId, source: Source) -> Option<Origin> {
        let rule = self.workspace.grammar.rule(rule);
        self.progress.restart(rule, rule.start);
        self.progress.input = self.catalogue[call].input(self.workspace);

        let input = self.progress.input.map(|_| call);
        let Workspace { grammar, machine, .. } = &mut *self.workspace;
        let fits = self.progress.fits_input(grammar, &mut machine.heap);
        fits.then_some(Origin { source, factor: FactorId::UNIT, input })
    }

    fn instantiate_daughter(&mut self, id: CategoryId, placeholder_number: u8) -> Daughter {
        let category = self.catalogue[id];
        let terms = category.instantiate(self.workspace);
        let is_unshared = self.workspace.grammar.nonterminal(category.nonterminal).arity == 0
            && terms.open == Term::NIL
            && terms.gaps == Term::NIL;
        let Workspace { restrictor, machine, .. } = &mut *self.workspace;
        let heap = &mut machine.heap;
        let is_ground = category.interned.is_none()
            || restrictor.is_ground_but_for_outputs(heap, category.nonterminal, terms.category);
        if restrictor.has_outputs(category.nonterminal) {
            let cuts = restrictor.outputs().of(category.nonterminal);
            Placeholders::new(placeholder_number, &category).insert(heap, terms.category, cuts);
        }
        Daughter { terms, is_unshared, is_ground }
    }

    /// Unifies the category that the rule waits for with a daughter. Returns `false` on a clash.
    #[inline]
    fn unify_daughter(&mut self, wanted: &Category, daughter: &Daughter) -> bool {
        let CategoryTerms { category, open, gaps } = daughter.terms;
        let heap = &mut self.workspace.machine.heap;
        let progress = &mut *self.progress;
        progress.constraints.add_checked(heap, open);

        let is_kept = match self.workspace.grammar.likeness_at(progress.pc) {
            Likeness::ByMother => false,
            Likeness::ByDaughters => !daughter.is_ground,
            // A suspended goal may have several solutions, as a goal of the rule's own may.
            Likeness::Unique => open != Term::NIL && progress.constraints.has_suspension(heap),
        };
        // A phrase that was called with inputs may hold copies of the rule's own new names.
        let is_by_name =
            self.workspace.grammar.nonterminal(wanted.nonterminal).mode == Mode::ByName;
        heap.fresh_names = if is_by_name { FreshNames::Distinct } else { FreshNames::MayBeCopies };
        let unifies = if daughter.is_unshared && !is_kept {
            Strict(heap).read_unshared(wanted, category, &mut progress.slots)
        } else {
            Strict(heap).read(wanted, category, &mut progress.slots)
        };
        heap.fresh_names = FreshNames::MayBeCopies;
        if !unifies || !pass_gaps(heap, progress, gaps) {
            return false;
        }

        if is_kept {
            remember_daughter(self.workspace, wanted.nonterminal, category, progress);
        }
        true
    }

    /// Gives a word to the step at which the rule stands, and runs on if that step can take it.
    fn run_after_word(&mut self, word: &Word, origin: Origin) -> Result<(), Halt> {
        let step = self.workspace.grammar.step(self.progress.pc);
        let heap = &mut self.workspace.machine.heap;
        if !Strict(heap).read_word(step, |_| word.term, &mut self.progress.slots) {
            return Ok(());
        }
        if !word.choices.is_empty() {
            self.progress.constraints.open.extend_from_slice(&word.choices);
            self.progress.is_disjunctive = true;
        }
        self.progress.pc.advance();
        self.run(origin)
    }

    /// Runs the rule on, and collects its successors.
    fn run(&mut self, Origin { source, factor, input }: Origin) -> Result<(), Halt> {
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
                input,
                factor,
            };
            collector.collect(progress).map_err(grammar.exhausted(progress.pc))
        };

        let program = grammar.parsing_program();
        let mut runner = Runner { grammar, program, host: &**host, machine, budget };
        Ok(runner.run(self.progress, &mut collect)?)
    }
}
