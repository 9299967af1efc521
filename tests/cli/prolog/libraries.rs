//! The built-ins and libraries that grammar programs use.
