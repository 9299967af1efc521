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

/// The signatures that have been computed so far.
#[derive(Default)]
pub struct Signatures {
    quick_check: QuickCheck,
    of_items: Arena<ItemId, Signature>,
    of_categories: Arena<CategoryId, Signature>,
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
        let heap = &mut workspace.machine.heap;
        let term = Strict(heap).category(wanted, nonterminal, &mut progress.slots)?;
        Some(self.quick_check.signature(workspace, id, term))
    }
}
