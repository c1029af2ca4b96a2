//! What a profile rests on.

/// Why a profile can be believed, and how far.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evidence {
    /// One or more of `silicon` (captured results), `spec` (the vendor's text), `code` (the
    /// vendor's emulator or RTL), `model` (someone else's emulator) and `paper`.
    pub grade: String,
    /// Where the facts come from.
    pub sources: Vec<String>,
    /// What the profile has to assume.
    pub unconfirmed: Vec<String>,
}
