//! Grammars of signs, in which a rule or an entry is itself one typed structure, as in DELPH-IN's.
//!
//! They compile to ordinary rules and entries, so the rest of kakari takes them as it takes any.
//!
//! | file | job |
//! |---|---|
//! | `settings` | `:- setting` and `:- resource` |
//! | `instances` | `:- instance`: a named structure with a status |
//! | `spelling` | affixes, letter sets and irregular forms |
//! | `compile` | instances as rules and entries |
//! | `roots`, `labels` | instances as the start, and as the labels of trees |
//! | `repp` | the tokeniser |
//! | `semantics` | reads the MRS out of a sign |
//! | `unhonoured` | warnings of what is left out |

mod compile;
mod instances;
mod labels;
mod repp;
mod roots;
mod semantics;
mod settings;
mod spelling;
mod unhonoured;

use rustc_hash::FxHashMap;

pub use instances::{Instance, Status};
pub use repp::Repp;
pub(super) use roots::choose_roots;
pub use semantics::{has_mrs, mrs_of, no_mrs};
pub use settings::Settings;
pub use spelling::{Spelling, Underlying, folded};

use super::RuleId;
use super::compile::draft::Draft;
use crate::syntax::Node;
use crate::term::{Heap, Symbol, Term};
use crate::text::Diagnostic;
use labels::Label;
use semantics::Mapping;

/// What a grammar declares of its signs.
#[derive(Default)]
pub struct Signs {
    pub settings: Settings,
    /// In the order of their declarations.
    pub instances: Vec<Instance>,
    /// The index of the instance that each rule or entry has been made of.
    by_rule: FxHashMap<RuleId, usize>,
    pub spelling: Spelling,
    pub tokeniser: Option<Repp>,
    labels: Vec<Label>,
    mapping: Option<Mapping>,
}

impl Signs {
    /// Whether the grammar has any rule or entry that is an instance.
    pub fn are_parsed(&self) -> bool {
        !self.by_rule.is_empty()
    }

    /// The instance that a rule or an entry has been made of, if any.
    pub fn instance_of(&self, rule: RuleId) -> Option<&Instance> {
        Some(&self.instances[*self.by_rule.get(&rule)?])
    }

    /// The first label that fits a sign.
    pub fn label_of(&self, heap: &mut Heap, sign: Term) -> Option<Symbol> {
        Some(self.labels.iter().find(|label| label.fits(heap, sign))?.text)
    }
}

/// The word that stands in a lattice for the change of spelling that a rule makes. It is a string,
/// which no word of a text is.
pub fn affix(rule: Symbol) -> Term {
    Term::string(Symbol::new(&format!("+{rule}")))
}

/// The dereferenced value at the end of a path.
pub fn at_path(heap: &Heap, structure: Term, path: &[Symbol]) -> Option<Term> {
    let step = |at, &name| Some(heap.dereference(heap.feature(at, name)?));
    path.iter().try_fold(heap.dereference(structure), step)
}

/// The dereferenced items of a list of `first` and `rest`, as far as they are known. The list may
/// be wrapped in a structure as its `list`, and then ends at that structure's `last`.
pub fn list_items(heap: &Heap, list: Term) -> Vec<Term> {
    let value = |at, name| at_path(heap, at, &[Symbol::new(name)]);
    let end = value(list, "last");
    let mut rest = Some(value(list, "list").unwrap_or(list));
    let mut items = Vec::new();
    while rest != end
        && let Some(cell) = rest
        && let Some(item) = value(cell, "first")
    {
        items.push(item);
        rest = value(cell, "rest");
    }
    items
}

/// Whether a directive declares an instance.
pub(super) fn is_instance(directive: &Node) -> bool {
    directive.callable().is_some_and(|(name, _)| name.name() == "instance")
}

/// Adds what `directives` declare to a grammar, which must have its types already.
pub(super) fn declare_signs(draft: &mut Draft, directives: &[Node]) {
    let Signs { settings, spelling, mapping, .. } = &mut draft.grammar.signs;
    let mut faults = Vec::new();
    for directive in directives {
        faults.extend(settings.add(directive).err());
        faults.extend(spelling.add_set(directive).err());
    }
    faults.extend(directives.iter().filter_map(|directive| spelling.add_changes(directive).err()));
    *mapping = Mapping::read(settings, &mut faults);
    for fault in faults {
        draft.report(fault);
    }

    let instances = instances::read_all(draft, directives);
    let mut heap = draft.grammar.new_heap();
    for (index, instance) in instances.iter().enumerate() {
        heap.clear();
        if let Err(error) = add_instance(draft, index, instance, &mut heap) {
            draft.diagnostics.push(error);
        }
    }

    let Draft { grammar, diagnostics, .. } = draft;
    grammar.signs.instances = instances;
    grammar.signs.tokeniser = repp::read(&grammar.signs.settings, &grammar.sources, diagnostics);
    diagnostics.extend(unhonoured::warnings(&grammar.signs, &grammar.sources));
}

fn add_instance(
    draft: &mut Draft,
    index: usize,
    instance: &Instance,
    heap: &mut Heap,
) -> Result<(), Diagnostic> {
    if matches!(instance.status, Status::Other | Status::Foreign(_)) {
        return Ok(());
    }
    let structure = compile::structure_of(instance, heap, &draft.grammar.sources)?;
    if instance.status == Status::Label {
        let signs = &mut draft.grammar.signs;
        signs.labels.extend(Label::of(heap, structure, &signs.settings));
        return Ok(());
    }

    let id = draft.next_rule();
    compile::add(draft, instance, structure, heap)
        .map_err(|fault| fault.into_diagnostic(&draft.grammar.sources))?;
    draft.grammar.signs.by_rule.insert(id, index);
    Ok(())
}
