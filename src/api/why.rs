//! Why a sentence fails.
