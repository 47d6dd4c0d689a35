//! Finds the keywords of the extensions. They count only by position, so each is still free as a name.

use super::token::{Kind, Token};

const OPENERS: [(&str, Kind); 6] = [
    ("METHOD", Kind::Method),
    ("PROPERTY", Kind::Property),
    ("INTERFACE", Kind::Interface),
    ("CLASS", Kind::Class),
    ("NAMESPACE", Kind::Namespace),
    ("USING", Kind::Using),
];
const ASSIGNMENTS: [(&str, Kind); 3] =
    [("S", Kind::SetAssign), ("R", Kind::ResetAssign), ("REF", Kind::Bind)];

fn is_operand(token: &Token<'_>) -> bool {
    token.kind == Kind::Name && !["AT", "AND_THEN", "OR_ELSE", "WITH"].iter().any(|word| token.is_word(word))
}

/// Two names in a row are no expression, so one of them is a keyword.
pub(super) fn find_keywords(tokens: &mut Vec<Token<'_>>) {
    let mut kept = 0_usize;
    let mut at = 0;
    while at < tokens.len() {
        let mut token = tokens[at];
        at += 1;
        if token.kind == Kind::Name && matches!(tokens[at].kind, Kind::Name | Kind::Equal) {
            let (before, next) = (kept.checked_sub(1).map(|last| tokens[last]), tokens[at]);
            let spelt = |words: &[(&str, Kind)]| {
                words.iter().find(|(word, _)| token.is_word(word)).map(|&(_, kind)| kind)
            };
            let follows_target = before.is_some_and(|before| {
                is_operand(&before)
                    || matches!(
                        before.kind,
                        Kind::Close | Kind::CloseSquare | Kind::Caret | Kind::Integer | Kind::Address
                    )
            });
            let is_named = before.is_some_and(|before| {
                matches!(before.kind, Kind::Dot | Kind::Colon | Kind::Method | Kind::Property | Kind::Comma)
                    || before.kind.starts_item()
                    || before.is_word("EXTENDS")
            });
            if next.kind == Kind::Equal
                && follows_target
                && let Some(kind) = spelt(&ASSIGNMENTS)
            {
                (token.kind, token.span, at) = (kind, token.span.to(next.span), at + 1);
            } else if is_operand(&next)
                && !next.starts_line
                && !is_named
                && tokens[at + 1].kind != Kind::Equal
            {
                token.kind = spelt(&OPENERS).unwrap_or(Kind::Name);
            }
        }
        tokens[kept] = token;
        kept += 1;
    }
    tokens.truncate(kept);
}
