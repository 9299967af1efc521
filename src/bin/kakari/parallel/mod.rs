//! Work on several threads. The library starts none of its own.

pub mod batch;
pub mod pool;
pub mod threads;
