//! Looks for the cause of mismatches.
