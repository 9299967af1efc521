//! What the directives declare, kept until the grammar is put together.

use std::mem;

use super::directives::Directive;
use super::features::FeatureDeclarations;
use super::library::Import;
use crate::grammar::compile::fault::Fault;
use crate::grammar::signature::Signature;
use crate::syntax::Node;
use crate::term::Symbol;

/// What the directives of a grammar say. Predicates have their linked names.
#[derive(Default)]
pub struct Declarations {
    /// The first `:- start(...)`.
    pub start: Option<DeclaredStart>,
    pub features: FeatureDeclarations,
    pub has_treebank_shape: bool,
    pub library: Import,
    /// The predicates of `:- dynamic`.
    pub dynamic: Vec<Signature>,
    /// The predicates of `:- table`.
    pub tabled: Vec<Signature>,
    /// The predicates of `:- multifile` and `:- discontiguous`, which exist even without clauses.
    pub without_clauses: Vec<Signature>,
    /// The directives that are to run once the rules are compiled.
    pub goals: Vec<Directive>,
    /// The declarations of types and of signs.
    pub typed: Vec<Node>,
    /// For each of `typed`, the number of `goals` that stand before it.
    typed_positions: Vec<usize>,
}

/// A start category, and the module in which it is named.
pub struct DeclaredStart {
    pub category: Node,
    pub module: Symbol,
}

impl Declarations {
    /// Takes a directive of `module`, if it is one of those about the grammar as a whole.
    /// `preferences/2` is applied from the statements, once all rules and entries are there.
    pub fn add(&mut self, goal: &Node, module: Symbol) -> Result<(), Fault> {
        let Some((name, arguments)) = goal.callable() else { return Ok(()) };
        match (name.name(), arguments) {
            ("start", [category]) => {
                self.start
                    .get_or_insert_with(|| DeclaredStart { category: category.clone(), module });
            }
            ("features", _) => {
                for declaration in arguments {
                    self.features.add(declaration)?;
                }
            }
            ("tree_shape", [shape]) => self.set_tree_shape(shape)?,
            _ => {}
        }
        Ok(())
    }

    pub fn add_typed(&mut self, goal: Node) {
        self.typed.push(goal);
        self.typed_positions.push(self.goals.len());
    }

    /// Makes goals of the typed declarations that the program has a predicate for, in their places.
    pub fn prefer_predicates(&mut self, is_defined: impl Fn(&Node) -> bool) {
        let mut inserted = 0;
        let positions = mem::take(&mut self.typed_positions);
        for (goal, position) in mem::take(&mut self.typed).into_iter().zip(positions) {
            if is_defined(&goal) {
                let directive = Directive { goal, is_in_prolog: false, missing: None };
                self.goals.insert(position + inserted, directive);
                inserted += 1;
            } else {
                self.typed.push(goal);
            }
        }
    }

    /// Only what is declared about predicates.
    pub fn of_predicates(&self) -> Declarations {
        Declarations {
            library: self.library,
            dynamic: self.dynamic.clone(),
            tabled: self.tabled.clone(),
            without_clauses: self.without_clauses.clone(),
            ..Declarations::default()
        }
    }

    fn set_tree_shape(&mut self, shape: &Node) -> Result<(), Fault> {
        if !matches!(shape.callable(), Some((name, [])) if name.name() == "treebank") {
            return Err(Fault::new(
                shape.span,
                "there is no such shape",
                "the only one is treebank",
            ));
        }
        self.has_treebank_shape = true;
        Ok(())
    }
}
