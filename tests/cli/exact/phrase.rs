//! Inside a goal, `phrase` has Prolog's solutions, whatever else the grammar holds.
