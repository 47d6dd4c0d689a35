//! Refuses text that is nested so deeply that recursing over its tree could overflow the stack.

use super::token::{Kind, Token};
use crate::codes;
use scanrig_base::diagnostic::Diagnostic;
use scanrig_base::limits::NESTING;

/// Measures chains such as `a.b().c[i].d`. Each member holds all that comes before it, so a chain is as deep as its
/// members are many, plus the deepest chain in its brackets.
#[derive(Default)]
struct Chains {
    /// Those around the open brackets, outermost first.
    outer: Vec<Chain>,
    current: Chain,
}

#[derive(Clone, Copy, Default)]
struct Chain {
    links: usize,
    deepest_inside: usize,
    /// Among the chains that have ended within the same brackets.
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
    fn depth_at(&mut self, kind: Kind, previous: Kind) -> usize {
        match kind {
            Kind::Dot => self.current.links += 1,
            Kind::Open | Kind::OpenSquare => {
                self.current.links += usize::from(matches!(previous, Kind::Close | Kind::CloseSquare));
                self.outer.push(std::mem::take(&mut self.current));
            }
            Kind::Close | Kind::CloseSquare => {
                let inside = self.current.deepest();
                self.current = self.outer.pop().unwrap_or_default();
                self.current.deepest_inside = self.current.deepest_inside.max(inside);
            }
            Kind::Semicolon => {
                self.outer.clear();
                self.current = Chain::default();
            }
            _ if kind == Kind::Caret || previous == Kind::Dot => {}
            _ => self.current = Chain { deepest_before: self.current.deepest(), ..Chain::default() },
        }
        self.current.depth()
    }
}

pub(super) fn check(tokens: &[Token<'_>]) -> Result<(), Diagnostic> {
    // Each open bracket is kept with the prefix operators before it, which stay open as long as it does.
    let mut brackets: Vec<usize> = Vec::new();
    let (mut blocks, mut in_brackets, mut prefixes, mut arrays) = (0_usize, 0, 0, 0);
    let (mut spaces, mut is_counting) = (0_usize, false);
    let mut chains = Chains::default();
    let mut previous = Kind::Semicolon;
    for token in tokens {
        let chain = chains.depth_at(token.kind, std::mem::replace(&mut previous, token.kind));
        is_counting = token.kind == Kind::For || (is_counting && token.kind != Kind::Do);
        match token.kind {
            Kind::Not | Kind::Minus | Kind::Plus => prefixes += 1,
            Kind::Open | Kind::OpenSquare => {
                brackets.push(prefixes.max(1));
                in_brackets += std::mem::take(&mut prefixes).max(1);
            }
            Kind::Close | Kind::CloseSquare => in_brackets -= brackets.pop().unwrap_or(0),
            Kind::Array | Kind::To | Kind::Assign | Kind::SetAssign | Kind::ResetAssign | Kind::Caret
                if !is_counting && (in_brackets == 0 || token.kind != Kind::Assign) =>
            {
                arrays += 1
            }
            Kind::Name if token.is_word("REF_TO") => arrays += 1,
            Kind::Namespace => spaces += 1,
            Kind::EndNamespace => spaces = spaces.saturating_sub(1),
            Kind::Semicolon => {
                brackets.clear();
                (in_brackets, arrays) = (0, 0);
            }
            kind if kind.starts_block() => blocks += 1,
            kind if kind.ends_block() => blocks = blocks.saturating_sub(1),
            kind if kind.starts_item() => blocks = 0,
            _ => prefixes = 0,
        }
        if blocks.max(in_brackets + prefixes).max(arrays).max(spaces).max(chain) > NESTING {
            let message = format!("this is nested more deeply than the limit of {NESTING} levels");
            return Err(codes::NESTED_TOO_DEEPLY
                .error(token.span, message)
                .with_hint("split it into smaller parts, or close what is left open"));
        }
    }
    Ok(())
}
