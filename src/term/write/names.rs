//! Names for the variables and the shared structures of terms on a heap.
//!
//! A variable has only an address, so it is given a name when it is first written: `_A`, `_B` and
//! so on. A structure that occurs twice gets a name too, its *tag*. Its features are written the
//! first time, and the tag alone stands for it after that:
//!
//! ```text
//! s{agr: {_A, num: sg}, subj: np{agr: _A}}
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::Term;

const ALPHABET_LENGTH: u64 = 26;

/// The tag of something that is shared.
pub struct SharedTag {
    pub text: String,
    /// Whether this is its first occurrence, where its contents should be written too.
    pub is_first: bool,
}

/// The names that have been given so far. All terms here are dereferenced.
#[derive(Default)]
pub(super) struct Names {
    names: FxHashMap<Term, String>,
    /// The names that the caller has chosen, which must not be generated again.
    reserved: FxHashSet<String>,
    generated_count: usize,
    /// For the parts of the terms that were announced, whether each occurs more than once.
    repeats: FxHashMap<Term, bool>,
    /// The shared terms whose contents have been written.
    introduced: FxHashSet<Term>,
    /// Whether names are generated as `#1`, `#2` and so on.
    are_numbered: bool,
}

impl Names {
    /// Tells which parts of the terms to come are repeated.
    pub fn announce(&mut self, repeats: FxHashMap<Term, bool>) {
        self.repeats = repeats;
    }

    /// Begins a further text, in which each shared term has its contents written again. The names
    /// that have been given still hold.
    pub fn begin_text(&mut self, repeats: FxHashMap<Term, bool>) {
        self.repeats = repeats;
        self.introduced.clear();
    }

    pub fn into_names(self) -> FxHashMap<Term, String> {
        self.names
    }

    /// Generates numbers from now on, in place of letters.
    pub fn use_numbers(&mut self) {
        self.are_numbered = true;
    }

    /// Gives a variable or a structure a name of the caller's choice.
    pub fn assign(&mut self, term: Term, name: &str) {
        self.names.insert(term, name.into());
        self.reserved.insert(name.into());
    }

    /// Whether a term occurs more than once, or `None` if it was not announced.
    pub fn is_repeated(&self, term: Term) -> Option<bool> {
        self.repeats.get(&term).copied()
    }

    /// Notes that a shared term is being written. Gives `true` the first time.
    pub fn introduce(&mut self, shared: Term) -> bool {
        self.introduced.insert(shared)
    }

    /// The name of a term. One that has none yet is `_` if it is known to occur only once, and
    /// otherwise gets the next free name, with `prefix` before its letter.
    pub fn name(&mut self, term: Term, prefix: &str) -> String {
        if let Some(name) = self.names.get(&term) {
            return name.clone();
        }
        if self.is_repeated(term) == Some(false) {
            return "_".into();
        }

        let mut name = self.generate(prefix);
        while self.reserved.contains(&name) {
            name = self.generate(prefix);
        }
        self.names.insert(term, name.clone());
        name
    }

    fn generate(&mut self, prefix: &str) -> String {
        let index = self.generated_count;
        self.generated_count += 1;
        if self.are_numbered {
            format!("#{}", index + 1)
        } else {
            format!("{prefix}{}", letter_name(index as u64))
        }
    }
}

/// `A` to `Z` for the first 26 indices, then `A1` to `Z1`, and so on.
pub(super) fn letter_name(index: u64) -> String {
    let letter = char::from(b'A' + (index % ALPHABET_LENGTH) as u8);
    match index / ALPHABET_LENGTH {
        0 => letter.into(),
        round => format!("{letter}{round}"),
    }
}
