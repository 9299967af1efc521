//! Questions about the variables of one statement, which are answered by counting them.
//!
//! A part of a statement *shares* a variable with the rest if the whole statement has more
//! occurrences of it than the part. The other variables are local to the part.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::{Kind, Node};
use crate::term::{Symbol, sym};

/// How often each named variable occurs in some nodes. The start of a path does not count.
#[derive(Default)]
pub struct Occurrences {
    counts: FxHashMap<Symbol, usize>,
    names: Vec<Symbol>,
}

impl Occurrences {
    pub fn of(node: &Node) -> Occurrences {
        let mut occurrences = Occurrences::default();
        occurrences.add(node);
        occurrences
    }

    pub fn add(&mut self, root: &Node) {
        root.walk(&mut |node| {
            let Some(name) = node.variable() else { return };
            let count = self.counts.entry(name).or_insert(0);
            if *count == 0 {
                self.names.push(name);
            }
            *count += 1;
        });
    }

    pub fn count(&self, name: Symbol) -> usize {
        self.counts.get(&name).copied().unwrap_or(0)
    }

    /// The variables, in the order of their first occurrences.
    pub fn names(&self) -> &[Symbol] {
        &self.names
    }

    /// The variables of this part that occur in the rest of `whole` too.
    pub fn shared_with_rest(&self, whole: &Occurrences) -> Vec<Symbol> {
        self.names.iter().copied().filter(|&name| whole.count(name) != self.count(name)).collect()
    }
}

/// Whether a disjunction among `constraints` may make a choice that the `shown` variables do not
/// show. Two of its choices might then be one reading. `whole` has the variables of the statement.
///
/// In `n{num: N} :- (N = sg | N = pl)` the choice shows in `N`. In
/// `n :- (X = a | X = b), (X = a | X = c)` it shows nowhere.
pub fn hides_choices(shown: &[Symbol], constraints: &[&Node], whole: &Occurrences) -> bool {
    let mut equations = Vec::new();
    let mut disjunctions = Vec::new();
    let mut todo = constraints.to_vec();
    while let Some(goal) = todo.pop() {
        match &goal.kind {
            Kind::Chain(sym::BAR, _) => disjunctions.push(goal),
            Kind::Chain(_, parts) => todo.extend(parts),
            Kind::Compound(sym::WEIGHT, parts) => todo.extend(parts.first()),
            Kind::Compound(sym::UNIFY, sides) if sides.len() == 2 => {
                equations.push([&sides[0], &sides[1]]);
            }
            _ => {}
        }
    }
    if disjunctions.is_empty() {
        return false;
    }

    let shown = shown_through(shown, &equations);
    disjunctions.into_iter().any(|disjunction| {
        let shared = Occurrences::of(disjunction).shared_with_rest(whole);
        // An equation inside a disjunct shows a value only to the disjunctions in that disjunct.
        let hides_inside = |disjunct| hides_choices(&shared, &[disjunct], whole);
        shared.iter().any(|name| !shown.contains(name))
            || disjunction.operands(sym::BAR).iter().any(hides_inside)
    })
}

/// Closes `shown` under equations: if all variables on one side show, so do those on the other.
fn shown_through(shown: &[Symbol], equations: &[[&Node; 2]]) -> FxHashSet<Symbol> {
    let equations: Vec<_> = equations.iter().map(|sides| sides.map(Occurrences::of)).collect();
    let mut shown: FxHashSet<Symbol> = shown.iter().copied().collect();
    loop {
        let count_before = shown.len();
        for [left, right] in &equations {
            for (from, to) in [(left, right), (right, left)] {
                if !from.names.is_empty() && from.names.iter().all(|name| shown.contains(name)) {
                    shown.extend(&to.names);
                }
            }
        }
        if shown.len() == count_before {
            return shown;
        }
    }
}
