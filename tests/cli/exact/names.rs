//! No answer depends on the order in which names were met, or on earlier sentences' names.
