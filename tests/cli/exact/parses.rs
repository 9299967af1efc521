//! What counts as one parse, and the limits that name themselves.
