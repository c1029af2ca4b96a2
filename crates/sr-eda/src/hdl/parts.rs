//! Cuts Verilog into its modules, packages and the like, and what stands between them.

use super::token::Token;

const OPENING: &str = "module macromodule interface program primitive package";
const CLOSING: &str = "endmodule endinterface endprogram endprimitive endpackage";

pub(crate) struct Part<'a> {
    /// Where its name stands among the tokens, if it is a definition.
    pub(crate) name: Option<usize>,
    pub(crate) tokens: &'a [Token],
}

pub(crate) fn parts(mut tokens: &[Token]) -> Vec<Part<'_>> {
    let mut parts = Vec::new();
    loop {
        let opens = |&at: &usize| {
            tokens[at].is_one_of(OPENING)
                && !(at > 0 && tokens[at - 1].is_one_of("extern virtual"))
                && tokens.get(at + 2).is_some()
                && !tokens[at + 1].is("class")
        };
        let (between, rest) =
            tokens.split_at((0..tokens.len()).find(opens).unwrap_or(tokens.len()));
        parts.push(Part { name: None, tokens: between });
        if rest.is_empty() {
            return parts;
        }
        let name = 1 + usize::from(rest[1].is_one_of("automatic static"));
        let end =
            (name + 1..rest.len()).find(|&at| rest[at].is_one_of(CLOSING)).unwrap_or(rest.len());
        let has_label = rest.get(end + 1).is_some_and(|token| token.is(":"));
        let (definition, rest) = rest.split_at(rest.len().min(end + if has_label { 3 } else { 1 }));
        parts.push(Part { name: Some(name), tokens: definition });
        tokens = rest;
    }
}
