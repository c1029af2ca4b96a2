//! Judges converters whose random word is hidden.
