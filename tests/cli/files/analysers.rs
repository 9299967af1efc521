//! The output of morphological analysers, in each of its layouts.
