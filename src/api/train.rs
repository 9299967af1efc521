//! Training grammars and models.
