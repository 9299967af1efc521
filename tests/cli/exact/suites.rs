//! A line of a suite cannot pass for the wrong reason without a warning.
