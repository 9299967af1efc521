//! Sentences, and the formats that they come in.
