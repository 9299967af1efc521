//! Entries by pattern, and regular expressions in goals.
