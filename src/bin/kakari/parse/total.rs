//! The number of a sentence's parses, or the reason why it is not known.

use std::fmt;

use kakari::Count;

/// It displays as `--count` and JSON show it.
pub enum Total {
    Known(Count),
    /// A limit ended the work, or the count was not wanted.
    Incomplete,
    /// The sentence or the grammar has a fault.
    Error,
}

impl Total {
    /// The line under the first `shown` trees, such as "5 parses; these are the first 2". `noun` is
    /// what a tree is called.
    pub fn summary(&self, noun: &str, shown: u64) -> String {
        let Total::Known(count) = self else { return self.to_string() };
        let counted = match count.to_usize() {
            Some(0) => return format!("no {noun}"),
            Some(1) => return format!("1 {noun}"),
            _ if count.is_infinite() => format!("an infinite number of {noun}s"),
            _ => format!("{count} {noun}s"),
        };

        let are_all_shown = count.to_usize().is_some_and(|count| count as u64 == shown);
        if shown == 0 || are_all_shown {
            counted
        } else if shown == 1 {
            format!("{counted}; this is the first")
        } else {
            format!("{counted}; these are the first {shown}")
        }
    }
}

impl fmt::Display for Total {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Total::Known(count) => count.fmt(out),
            Total::Incomplete => out.write_str("incomplete"),
            Total::Error => out.write_str("error"),
        }
    }
}
