//! The quick check's signature of each item and each category.
//!
//! An item's signature is that of the category which it waits for. The signatures are brought up to
//! date after each new transition. A category that has none yet passes every check.

use super::catalogue::{Catalogue, CategoryId};
use super::quick_check::{QuickCheck, Signature};
use super::states::{Item, ItemId, StateId, States};
use crate::chart::arena::{Arena, IdRange};
use crate::chart::workspace::Workspace;
use crate::grammar::{Progress, Step, Strict};
use crate::term::Term;
use crate::text::thresholds;

/// The signatures that have been computed so far.
#[derive(Default)]
pub struct Signatures {
    quick_check: QuickCheck,
    of_items: Arena<ItemId, Signature>,
    of_categories: Arena<CategoryId, Signature>,
    /// The pairs of an item and a category that have been searched for a clash.
    searched_pairs: usize,
    learnt_tests: usize,
    /// The number of tests that all signatures know of.
    applied_tests: usize,
}

impl Signatures {
    #[inline]
    pub fn of_item(&self, item: ItemId) -> &Signature {
        &self.of_items[item]
    }

    #[inline]
    pub fn of_category(&self, category: CategoryId) -> Signature {
        self.of_categories.get(category).copied().unwrap_or_default()
    }

    /// Whether a category is sure not to unify with one that has the signature `wanted`.
    #[inline]
    pub fn rules_out(&self, wanted: &Signature, category: CategoryId) -> bool {
        self.of_categories.get(category).is_some_and(|signature| !wanted.may_unify(signature))
    }

    /// Whether a category passes the quick check for any of some items.
    #[inline]
    pub fn any_may_read(&self, items: IdRange<ItemId>, category: CategoryId) -> bool {
        let signature = self.of_category(category);
        self.of_items[items].iter().any(|wanted| wanted.may_unify(&signature))
    }

    /// Computes the signatures of the items that have none, and then those that the goto entries of
    /// `new_state` have in common. `scratch` is lent for its memory.
    pub fn add_new_items(
        &mut self,
        workspace: &mut Workspace,
        catalogue: &Catalogue,
        states: &mut States,
        new_state: StateId,
        scratch: &mut Progress,
    ) {
        if self.of_items.len() == states.item_count() {
            return;
        }
        while self.of_items.len() < states.item_count() {
            let item = &states[self.of_items.next_id()];
            let signature = self.compute_for_item(workspace, catalogue, item, scratch);
            self.of_items.push(signature.unwrap_or_default());
        }

        for goto in states[new_state].gotos.iter() {
            let of_items = self.of_items[states[goto].items].iter().copied();
            let common = of_items.reduce(Signature::common).unwrap_or_default();
            states.set_common_signature(goto, common);
        }
    }

    /// Whether the pairs that pass are still searched for clashes.
    #[inline]
    pub fn is_learning(&self) -> bool {
        self.searched_pairs < thresholds().pairs_searched_for_clashes
    }

    /// Learns from the clashes of a category with those of `items` that pass the quick check.
    pub fn learn(
        &mut self,
        workspace: &mut Workspace,
        catalogue: &Catalogue,
        states: &States,
        (items, category): (IdRange<ItemId>, CategoryId),
        scratch: &mut Progress,
    ) {
        let id = catalogue[category].nonterminal;
        if !self.quick_check.has_room(id) {
            return;
        }
        for item in items.iter() {
            if !self.of_items[item].may_unify(&self.of_category(category)) {
                continue;
            }
            let Some(wanted) = wanted_by(workspace, catalogue, &states[item], scratch) else {
                return;
            };
            self.searched_pairs += 1;
            let found = catalogue[category].instantiate(workspace).category;

            // The pair may fail a test that its own signatures are too old to have.
            let signatures =
                [wanted, found].map(|it| self.quick_check.signature(workspace, id, it));
            self.of_items[item] = signatures[0];
            if signatures[0].may_unify(&signatures[1]) {
                let is_new = self.quick_check.learn(&workspace.machine.heap, id, wanted, found);
                self.learnt_tests += usize::from(is_new);
            }
        }

        let is_complete = !self.is_learning() || !self.quick_check.has_room(id);
        if self.learnt_tests > self.applied_tests * if is_complete { 1 } else { 2 } {
            self.applied_tests = self.learnt_tests;
            for item in self.of_items.ids().iter() {
                let signature = self.compute_for_item(workspace, catalogue, &states[item], scratch);
                self.of_items[item] = signature.unwrap_or_default();
            }
            self.of_categories.clear();
            self.add_new_categories(workspace, catalogue);
        }
    }

    /// Computes the signatures of the categories that have none.
    pub fn add_new_categories(&mut self, workspace: &mut Workspace, catalogue: &Catalogue) {
        while self.of_categories.len() < catalogue.category_count() {
            let category = catalogue[self.of_categories.next_id()];
            workspace.reset_heap();
            let term = category.instantiate(workspace).category;
            let signature = self.quick_check.signature(workspace, category.nonterminal, term);
            self.of_categories.push(signature);
        }
    }

    /// The signature of the category that an item waits for, if there is anything to check.
    fn compute_for_item(
        &mut self,
        workspace: &mut Workspace,
        catalogue: &Catalogue,
        item: &Item,
        progress: &mut Progress,
    ) -> Option<Signature> {
        let wanted = wanted_by(workspace, catalogue, item, progress)?;
        Some(self.quick_check.signature(workspace, catalogue[item.call?].nonterminal, wanted))
    }
}

/// Empties the heap and builds the category that an item waits for, if there is anything to check.
fn wanted_by(
    workspace: &mut Workspace,
    catalogue: &Catalogue,
    item: &Item,
    progress: &mut Progress,
) -> Option<Term> {
    let id = catalogue[item.call?].nonterminal;
    if !workspace.grammar.has_parts(id) || !workspace.settings.filters {
        return None;
    }

    workspace.reset_heap();
    item.resume(workspace, catalogue, progress);
    if !progress.take_input(&workspace.grammar, &mut workspace.machine.heap) {
        return None;
    }
    let Step::Call(wanted) = workspace.grammar.step(item.pc) else { return None };
    let nonterminal = workspace.grammar.nonterminal(id);
    Strict(&mut workspace.machine.heap).category(wanted, nonterminal, &mut progress.slots)
}
