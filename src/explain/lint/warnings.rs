//! The warnings that the lints have given, and the limit on how many each may give.
//!
//! Finding a suspect is cheap, but wording its warning can take a pass over the grammar, to suggest
//! a spelling for example. So a lint hands over its suspects as a lazy iterator, and only as many
//! are looked into as can be shown.

use crate::text::Diagnostic;

const MAX_PER_LINT: usize = 500;
/// One more than is shown on loading, so that whoever shows them can tell that there are more.
const MAX_PER_LINT_ON_LOADING: usize = 6;

/// How many warnings are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// All that anyone would read, and a note if there are still more.
    Full,
    FirstFew,
}

/// One item for each suspect: its warning, or `None` if a closer look has cleared it.
pub type Suspects<'a> = dyn ExactSizeIterator<Item = Option<Diagnostic>> + 'a;

/// The warnings so far.
pub struct Warnings {
    extent: Extent,
    list: Vec<Diagnostic>,
}

impl Warnings {
    pub fn new(extent: Extent) -> Warnings {
        Warnings { extent, list: Vec::new() }
    }

    pub fn add(&mut self, warning: Diagnostic) {
        self.list.push(warning);
    }

    /// Adds the warnings of one lint, up to the limit.
    pub fn add_each(&mut self, suspects: &mut Suspects) {
        let max_count = match self.extent {
            Extent::Full => MAX_PER_LINT,
            Extent::FirstFew => MAX_PER_LINT_ON_LOADING,
        };
        self.list.extend((&mut *suspects).flatten().take(max_count));

        if self.extent == Extent::Full && suspects.len() > 0 {
            let message = format!("stopped after {MAX_PER_LINT} warnings like the last");
            self.add(Diagnostic::warning(message).hint("mend these, and check again"));
        }
    }

    pub fn into_vec(self) -> Vec<Diagnostic> {
        self.list
    }
}
