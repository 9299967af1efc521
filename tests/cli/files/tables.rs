//! Lexicons as tables and workbooks, packed or not.
