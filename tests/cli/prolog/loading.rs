//! Files are loaded as SWI-Prolog loads them.
