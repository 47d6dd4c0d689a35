//! Refuses text that is nested so deeply that recursing over its tree could overflow the stack.

use scanrig_base::Diagnostic;
use scanrig_base::limits::NESTING;

use super::token::{Token, TokenKind};
use crate::codes;

/// Measures chains such as `a.b().c[i].d`. Later passes treat each member as holding all that comes before it. So the
/// depth of a chain is the number of its members, plus the depth of the deepest chain inside its brackets.
#[derive(Default)]
struct Chains {
    /// The chains around the open brackets, outermost first.
    outer: Vec<Chain>,
    current: Chain,
}

/// One chain, as far as it is read.
#[derive(Clone, Copy, Default)]
struct Chain {
    /// The number of its members and calls.
    links: usize,
    /// The depth of the deepest chain inside this chain's brackets.
    deepest_inside: usize,
    /// The depth of the deepest chain that has already ended within the same brackets.
    deepest_before: usize,
}

impl Chain {
    fn depth(self) -> usize {
        self.links + self.deepest_inside
    }

    fn deepest(self) -> usize {
        self.depth().max(self.deepest_before)
    }
}

impl Chains {
    /// Takes the next token, and returns the depth of the chain that it belongs to.
    fn depth_at(&mut self, kind: TokenKind, previous: TokenKind) -> usize {
        match kind {
            TokenKind::Dot => self.current.links += 1,
            TokenKind::Open | TokenKind::OpenSquare => {
                self.current.links +=
                    usize::from(matches!(previous, TokenKind::Close | TokenKind::CloseSquare));
                self.outer.push(std::mem::take(&mut self.current));
            }
            TokenKind::Close | TokenKind::CloseSquare => {
                let inside = self.current.deepest();
                self.current = self.outer.pop().unwrap_or_default();
                self.current.deepest_inside = self.current.deepest_inside.max(inside);
            }
            TokenKind::Semicolon => {
                self.outer.clear();
                self.current = Chain::default();
            }
            _ if kind == TokenKind::Caret || previous == TokenKind::Dot => {}
            _ => self.current = Chain { deepest_before: self.current.deepest(), ..Chain::default() },
        }
        self.current.depth()
    }
}

/// Refuses `tokens` if anything in them is nested more than [`NESTING`] levels deep. This runs before the parser, so it
/// counts from the tokens alone, and may count too high on broken text.
pub(super) fn check(tokens: &[Token<'_>]) -> Result<(), Diagnostic> {
    // Each open bracket is kept with the prefix operators before it, which stay open as long as it does.
    let mut brackets: Vec<usize> = Vec::new();
    let mut in_brackets = 0;
    // Operators such as NOT that still wait for their operand.
    let mut prefixes = 0;
    // Statements such as IF that are open.
    let mut blocks = 0_usize;
    // What nests without brackets up to the next semicolon: `ARRAY OF`, `POINTER TO`, `^` and chained assignments.
    let mut wrappers = 0;
    let mut namespaces = 0_usize;
    // The `:=` and TO in the header of a FOR loop nest nothing.
    let mut is_in_for_header = false;
    let mut chains = Chains::default();
    let mut previous = TokenKind::Semicolon;
    for token in tokens {
        let chain = chains.depth_at(token.kind, std::mem::replace(&mut previous, token.kind));
        is_in_for_header = token.kind == TokenKind::For || (is_in_for_header && token.kind != TokenKind::Do);
        match token.kind {
            TokenKind::Not | TokenKind::Minus | TokenKind::Plus => prefixes += 1,
            TokenKind::Open | TokenKind::OpenSquare => {
                brackets.push(prefixes.max(1));
                in_brackets += std::mem::take(&mut prefixes).max(1);
            }
            TokenKind::Close | TokenKind::CloseSquare => in_brackets -= brackets.pop().unwrap_or(0),
            TokenKind::Array
            | TokenKind::To
            | TokenKind::Assign
            | TokenKind::SetAssign
            | TokenKind::ResetAssign
            | TokenKind::Caret
                if !is_in_for_header && (in_brackets == 0 || token.kind != TokenKind::Assign) =>
            {
                wrappers += 1
            }
            TokenKind::Name if token.is_word("REF_TO") => wrappers += 1,
            TokenKind::Namespace => namespaces += 1,
            TokenKind::EndNamespace => namespaces = namespaces.saturating_sub(1),
            TokenKind::Semicolon => {
                brackets.clear();
                in_brackets = 0;
                wrappers = 0;
            }
            kind if kind.starts_block() => blocks += 1,
            kind if kind.ends_block() => blocks = blocks.saturating_sub(1),
            kind if kind.starts_item() => blocks = 0,
            _ => prefixes = 0,
        }
        if blocks.max(in_brackets + prefixes).max(wrappers).max(namespaces).max(chain) > NESTING {
            let message = format!("this is nested more deeply than the limit of {NESTING} levels");
            return Err(codes::NESTED_TOO_DEEPLY
                .error(token.span, message)
                .with_hint("split it into smaller parts, or close what is left open"));
        }
    }
    Ok(())
}
