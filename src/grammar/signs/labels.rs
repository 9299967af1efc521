//! The labels by which a tree shows its signs, such as `NP`.

use super::Settings;
use crate::term::{Heap, Stored, Symbol, Tag, Term, sym};

/// A label, and what a sign must unify with to have it.
pub struct Label {
    pub text: Symbol,
    /// A structure without a type, since that of a label is not one of those that signs have.
    template: Stored,
}

impl Label {
    /// The label that a structure gives, if it has a text at the path that `label_path` sets.
    pub fn of(heap: &mut Heap, structure: Term, settings: &Settings) -> Option<Label> {
        let usual = [Symbol::new("label-name")];
        let path = settings.values("label_path").unwrap_or(&usual);
        let text = super::at_path(heap, structure, path).filter(|text| text.is(Tag::String))?;
        let template =
            heap.with_features(structure, |it| it != sym::NAME && Some(&it) != path.first());
        Some(Label { text: text.symbol(), template: heap.store(&[template]) })
    }

    /// Whether a sign has this label. The heap is left as it was.
    pub fn fits(&self, heap: &mut Heap, sign: Term) -> bool {
        let snapshot = heap.snapshot();
        let template = heap.load(&self.template);
        let fits = heap.features(template).to_vec().into_iter().all(|[key, wanted]| {
            let own = heap.feature(heap.dereference(sign), key.symbol());
            own.is_none_or(|own| heap.unify(own, wanted))
        });
        heap.rollback(snapshot);
        fits
    }
}
