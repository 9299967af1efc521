//! The engines that calls of `phrase` have finished with.
//!
//! An engine is worth keeping for what its automaton has learnt. But a call needs its engine for as
//! long as it has solutions left, and several calls can be open at once. So a call borrows an
//! engine from a pool, and the engine goes back when the call is dropped.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::chart::engine::Engine;
use crate::grammar::{Grammar, NonterminalId, Outputs, Position};

/// What calls must have in common to use the same engine.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct CallPattern {
    pub nonterminal: NonterminalId,
    /// The arguments and features that the call says something about. They cannot be outputs.
    pub constrained: Vec<Position>,
}

/// What the pool has for one pattern.
struct Shelf {
    outputs: Arc<Outputs>,
    idle: Vec<Engine>,
}

/// A pool of idle engines. Its clones share it.
#[derive(Clone, Default)]
pub struct Pool {
    shelves: Arc<Mutex<FxHashMap<CallPattern, Shelf>>>,
}

impl Pool {
    /// Lends an engine for a pattern. If none is idle, `new_engine` is called with the outputs that
    /// the grammar has under that pattern.
    pub fn lend(
        &self,
        grammar: &Grammar,
        pattern: CallPattern,
        new_engine: impl FnOnce(Arc<Outputs>) -> Engine,
    ) -> Loan {
        let mut shelves = self.lock();
        let shelf = shelves.entry(pattern.clone()).or_insert_with(|| {
            let outputs = Outputs::find(grammar, pattern.nonterminal, &pattern.constrained);
            Shelf { outputs: Arc::new(outputs), idle: Vec::new() }
        });
        let engine = shelf.idle.pop().unwrap_or_else(|| new_engine(shelf.outputs.clone()));
        Loan { engine: Some(engine), home: Some((self.clone(), pattern)) }
    }

    fn lock(&self) -> MutexGuard<'_, FxHashMap<CallPattern, Shelf>> {
        self.shelves.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// An engine that goes back to its pool when this is dropped.
pub struct Loan {
    /// This is `None` only while the loan is being dropped.
    engine: Option<Engine>,
    home: Option<(Pool, CallPattern)>,
}

impl Loan {
    /// An engine with settings of its own, which goes back to no pool.
    pub fn unpooled(engine: Engine) -> Loan {
        Loan { engine: Some(engine), home: None }
    }

    pub fn engine(&self) -> &Engine {
        self.engine.as_ref().expect("a loan has its engine until it is dropped")
    }

    pub fn engine_mut(&mut self) -> &mut Engine {
        self.engine.as_mut().expect("a loan has its engine until it is dropped")
    }

    /// Drops the engine instead of giving it back, as after an error in the middle of a parse.
    pub fn discard(mut self) {
        self.engine = None;
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        if let Some((pool, pattern)) = &self.home
            && let Some(shelf) = pool.lock().get_mut(pattern)
        {
            shelf.idle.extend(self.engine.take());
        }
    }
}
