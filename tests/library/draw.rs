//! Drawing trees, arcs, charts and diagnostics.
