//! Waiting constraints travel with a category.
