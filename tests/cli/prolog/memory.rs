//! A long deterministic run takes bounded memory.
