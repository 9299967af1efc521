//! Lets the chart's parser run the CKY kernel in its place.

pub use super::Kernel;
use crate::chart::Parser;
use crate::corpus::Lattice;
use crate::forest::Tree;
use crate::text::Diagnostic;

impl Parser {
    /// The best parse. It leaves no forest behind.
    pub fn best_by_kernel(
        &mut self,
        kernel: &mut Kernel,
        lattice: Lattice,
    ) -> Result<Option<Tree>, Diagnostic> {
        self.lattice = lattice;
        self.forest = Default::default();
        self.ranking = None;
        self.begin();
        self.replace_unknown_words().map_err(|stop| self.explain(&stop))?;
        kernel.best(self.grammar(), &self.lattice, &self.settings().limits)
    }
}
