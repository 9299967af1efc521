//! Keeping transient symbols alive.
//!
//! A symbol is a number that is copied freely, so it cannot count its own references. Whatever owns
//! terms with transient symbols in them therefore owns one of these as well:
//!
//! - A [`Lease`] collects the symbols that are made while it is in force on a thread. A parser has
//!   one, and works only [`during`](Lease::during) it. When the lease is full, the parser drops it
//!   between two sentences, together with all that it has remembered.
//! - [`HeldNames`] are the symbols of some finished terms, such as those of a tree that outlives
//!   its parser, or of a clause that outlives the query that asserted it.
//!
//! Where no lease is in force, every symbol that is made is permanent. Code that knows nothing of
//! leases is therefore right, and merely never frees a name.

use std::cell::{Cell, RefCell};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::Symbol;
use super::table::{TABLE, Text, transient_bytes};
use crate::text::thresholds;

thread_local! {
    static IN_FORCE: RefCell<Option<Lease>> = const { RefCell::new(None) };
    /// Whether [`Symbol::new`] acts as [`Symbol::transient`].
    static COVERS_ALL: Cell<bool> = const { Cell::new(false) };
}

/// Some transient symbols, which stay valid for as long as this exists.
#[derive(Clone, Default)]
pub struct HeldNames {
    texts: FxHashMap<Symbol, Arc<str>>,
}

impl HeldNames {
    /// Holds those of `symbols` that are transient. Something else must hold them until then.
    pub fn of(symbols: impl Iterator<Item = Symbol>) -> HeldNames {
        let mut held = HeldNames::default();
        for symbol in symbols.filter(|symbol| symbol.is_transient()) {
            held.add(symbol);
        }
        held
    }

    /// Holds one more symbol, if it is transient.
    pub fn add(&mut self, symbol: Symbol) {
        if symbol.is_transient()
            && !self.texts.contains_key(&symbol)
            && let Some(Text::Leased(text)) = TABLE.transient_text(symbol)
        {
            self.texts.insert(symbol, text);
        }
    }

    /// The name of a symbol. Unlike [`Symbol::name`], this leaves one that is held here transient.
    pub fn name(&self, symbol: Symbol) -> &str {
        self.texts.get(&symbol).map_or_else(|| symbol.name(), |text| &**text)
    }
}

/// Holds the transient symbols that have been made during it. Its clones are the same lease.
#[derive(Clone, Default)]
pub struct Lease(Arc<Mutex<Leased>>);

#[derive(Default)]
struct Leased {
    names: HeldNames,
    bytes: usize,
}

/// Puts the earlier lease back in force when it is dropped, even by a panic.
struct Scope {
    earlier: Option<Lease>,
}

impl Scope {
    fn enter(lease: Option<Lease>) -> Scope {
        Scope { earlier: IN_FORCE.replace(lease) }
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        IN_FORCE.set(self.earlier.take());
    }
}

/// The same for [`Lease::covering_all`].
struct Covering {
    earlier: bool,
}

impl Drop for Covering {
    fn drop(&mut self) {
        COVERS_ALL.set(self.earlier);
    }
}

impl Lease {
    /// Does some work with this lease in force. No term that the work makes may outlive the lease,
    /// unless [`HeldNames`] go with it.
    #[inline]
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        let _scope = Scope::enter(Some(self.clone()));
        work()
    }

    /// Does some work with no lease in force, because it may keep what it makes.
    #[inline]
    pub fn suspended<T>(work: impl FnOnce() -> T) -> T {
        let _scope = Scope::enter(None);
        work()
    }

    /// Does some work in which [`Symbol::new`] makes transient symbols too, if a lease is in force.
    /// This lets a reader that serves grammars read input. The work must fill no lasting cache.
    #[inline]
    pub fn covering_all<T>(work: impl FnOnce() -> T) -> T {
        let _covering = Covering { earlier: COVERS_ALL.replace(true) };
        work()
    }

    /// Whether it holds so much that its owner should start afresh with a new one.
    pub fn is_full(&self) -> bool {
        self.lock().bytes > thresholds().leased_name_bytes
    }

    pub(super) fn in_force() -> Option<Lease> {
        IN_FORCE.with_borrow(Clone::clone)
    }

    #[inline]
    pub(super) fn covers_all() -> bool {
        COVERS_ALL.get()
    }

    pub(super) fn hold(&self, symbol: Symbol, text: Arc<str>) {
        let bytes = transient_bytes(&text);
        let mut leased = self.lock();
        if leased.names.texts.insert(symbol, text).is_none() {
            leased.bytes += bytes;
        }
    }

    fn lock(&self) -> MutexGuard<'_, Leased> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::{HeldNames, Lease, Symbol};
    use crate::text::Thresholds;

    /// Makes transient symbols until the table has been swept, whatever other tests hold.
    fn sweep(stem: &str) {
        let probe = format!("{stem} probe");
        Lease::default().during(|| Symbol::transient(&probe));
        let mut number = 0;
        while Symbol::existing(&probe).is_some() {
            number += 1;
            let make = || Symbol::transient(&format!("{stem} filler {number}"));
            Thresholds::LOWEST_SWITCHES.during(|| Lease::default().during(make));
        }
    }

    #[test]
    fn a_name_lasts_for_as_long_as_something_holds_it() {
        let lease = Lease::default();
        let names = ["a held name", "a promoted name", "a passing name"];
        let [held, promoted, passing] = lease.during(|| names.map(Symbol::transient));
        sweep("while leased");
        assert_eq!(passing.text(), "a passing name");

        let holder = HeldNames::of([held].into_iter());
        assert_eq!(Symbol::new("a promoted name"), promoted);
        drop(lease);
        sweep("after the lease");

        assert_eq!(holder.name(held), "a held name");
        assert_eq!(Symbol::existing("a held name"), Some(held));
        assert_eq!(promoted.name(), "a promoted name");
        assert_eq!(Symbol::existing("a passing name"), None);
    }

    #[test]
    fn without_a_lease_a_name_is_permanent() {
        let make = || Symbol::transient("a name without a lease");
        assert!(!Lease::default().during(|| Lease::suspended(make)).is_transient());
    }
}
