//! The ways in which C, Python, Pascal and BASIC write conditions and loops.

use super::context::{closer, heading_end, starts_operand};
use super::reader::{Mend, Reader, is_among};
use crate::ast::Mnemonic;
use crate::text::token::TokenKind;

const FOR_EXAMPLE: &str = "write `FOR i := 0 TO 9 DO … END_FOR;`";

/// The statement that `opener` starts, in outline.
fn outline(opener: TokenKind) -> &'static str {
    match opener {
        TokenKind::While => "WHILE … DO … END_WHILE;",
        TokenKind::For => "FOR … DO … END_FOR;",
        TokenKind::Case => "CASE … OF … END_CASE;",
        TokenKind::Repeat => "REPEAT … UNTIL … END_REPEAT;",
        _ => "IF … THEN … END_IF;",
    }
}

/// `{` and `}` around the statements of a block.
pub(super) fn braces<'a>(reader: &mut Reader<'_, 'a>) -> Option<Mend<'a>> {
    use TokenKind::*;
    let token = reader.token(0);
    if token.kind != Invalid {
        return None;
    }
    let (mend, heading) = (reader.take(1), reader.context.heading);
    let following = [reader.kind(1), reader.kind(2)];
    let else_if = reader.take(3).with(Elsif);
    let block = reader.context.blocks.last_mut()?;
    match token.text {
        "{" => {
            block.has_braces = true;
            let hint = format!("write `{}`", outline(block.opener));
            let mend = if let Some(opener) = heading { mend.with(heading_end(opener)) } else { mend };
            Some(mend.error("braces do not group statements", hint).once("braces"))
        }
        "}" if std::mem::take(&mut block.has_braces) => Some(match following {
            [Else, If] => else_if,
            [next, _] if matches!(next, Else | Elsif | Until) || Some(next) == closer(block.opener) => mend,
            _ => mend.with(closer(block.opener)?),
        }),
        _ => None,
    }
}

/// Whether the next line is plain words, such as a heading that was copied from the exercise.
fn is_sentence(reader: &Reader<'_, '_>) -> bool {
    let words = reader.clause();
    let is_of_chart = is_among(&words[0], &["STEP", "ACTION", "TRANSITION", "JMP"])
        || Mnemonic::named(words[0].text).is_some();
    reader.token(0).starts_line
        && words.len() > 1
        && !is_of_chart
        && reader.token(words.len()).starts_line
        && words.iter().all(|word| matches!(word.kind, TokenKind::Name | TokenKind::Integer))
}

/// `switch`, `do … while`, the FOR loops of C and Python, and a RETURN with a value.
pub(super) fn foreign_statement<'a>(reader: &mut Reader<'_, 'a>) -> Option<Mend<'a>> {
    use TokenKind::*;
    if !reader.starts_statement() {
        return None;
    }
    let is_in_case = reader.context.blocks.last().is_some_and(|block| block.opener == Case);
    let before_body = || reader.find(|token| token.starts_line || token.kind == Do || token.text == "{");
    Some(match reader.kind(0) {
        For if reader.kind(1) == Open => {
            let mend = reader.take(reader.length_to_match("(", ")")?).with(For).skipped();
            // The example already shows that the loop has no braces.
            reader.mark_said("braces");
            mend.error("this is the FOR loop of C", FOR_EXAMPLE).upsetting_blocks()
        }
        For if reader.token(2).is_word("IN") => {
            let count = before_body()?;
            let mend = reader.take(count).with(For).skipped();
            let mend = if reader.kind_on_line(count) == End { mend.with(Do) } else { mend };
            mend.error("FOR has no `IN`: it counts from one number to another", FOR_EXAMPLE)
                .upsetting_blocks()
        }
        Name if reader.token(0).is_word("switch") && reader.is_unknown_name() => {
            let hint = "write `CASE n OF 1: …; 2: …; ELSE …; END_CASE;`, which needs no `break`";
            let is_braced = reader.token(before_body()?).text == "{";
            let mend = match reader.clause().iter().any(|token| token.kind == Of) {
                true => reader.take(1).with(Case),
                false => reader.take(reader.length_to_match("{", "}").filter(|_| is_braced)?),
            };
            mend.error("ST has no `switch`", hint)
        }
        Case if is_in_case && reader.kind_on_line(2) == Colon => reader
            .take(1)
            .error("a branch of a CASE starts with its value alone", "write `1:` in place of `CASE 1:`")
            .once("case"),
        Name if reader.is_unknown_name() && is_sentence(reader) => reader
            .take(reader.line_length())
            .error("this line is not a statement", "if it is a comment, put `//` in front"),
        Do if reader.token(1).text == "{" => {
            let body = reader.length_to_match("{", "}")?;
            let count = (body..body + 40).find(|&at| reader.kind(at) == Semicolon)?;
            reader.take(count).error("ST has no `do … while`", format!("write `{}`", outline(Repeat)))
        }
        Return if starts_operand(reader.kind_on_line(1)) && reader.kind(1) != Open => {
            let (mend, hint) = match reader.function_name() {
                Some(name) => (
                    reader.take(1).with_text(Name, name).with(Assign),
                    format!("give the result by assigning to the function's name: `{name} := …;`"),
                ),
                None => (
                    reader.take(reader.clause().len()).with(Return),
                    "assign the value to an output first".into(),
                ),
            };
            mend.error("RETURN takes no value", hint)
        }
        _ => return None,
    })
}

/// A wrong word or sign inside or at the end of a heading, as in `IF a:`, `WHILE a THEN` or `FOR … STEP 2`.
pub(super) fn in_heading<'a>(reader: &mut Reader<'_, 'a>) -> Option<Mend<'a>> {
    use TokenKind::*;
    let opener = reader.context.heading.filter(|&opener| opener != Until)?;
    let (token, wanted) = (reader.token(0), heading_end(opener));
    let (first, last) = (opener.spelling(), wanted.spelling());
    let wrong_end = |mend: Mend<'a>| {
        let message = format!("{first} goes with `{last}`, and not with `{}`", token.text);
        mend.with(wanted).error(message, format!("write `{}`", outline(opener)))
    };
    let is_counting = opener == For && reader.follows_operand() && reader.context.brackets.is_empty();
    Some(match token.kind {
        Then | Do | Of if token.kind != wanted => wrong_end(reader.take(1)),
        Colon
            if reader.kind_on_line(1) == End
                || (opener != Case && !reader.touches(1) && reader.kind(1) == Name) =>
        {
            wrong_end(reader.take(1)).upsetting_blocks()
        }
        Semicolon | Comma if reader.kind(1) == wanted => {
            reader.take(1).error(format!("`{}` cannot stand before `{last}`", token.text), "remove it")
        }
        Name if is_counting && is_among(token, &["STEP"]) => {
            reader.take(1).with(By).error("FOR has no `STEP`", "write `BY`")
        }
        Name if is_counting && is_among(token, &["DOWNTO"]) => {
            reader.take(1).with(To).error("FOR has no `DOWNTO`", "count down with `FOR i := 9 TO 0 BY -1 DO`")
        }
        Dots if is_counting => reader.take(1).with(To).error("FOR has no `..`", "write `TO`"),
        _ => return None,
    })
}

/// What other languages put after a keyword, as in `ELSE:`, `ELSE THEN` or `ELSE a > b THEN`.
pub(super) fn after_keyword<'a>(reader: &mut Reader<'_, 'a>) -> Option<Mend<'a>> {
    use TokenKind::*;
    let keyword = reader.kind(0);
    let is_in_if = reader.context.blocks.last().is_some_and(|block| block.opener == If);
    let takes_none =
        matches!(keyword, Then | Do | Repeat) || keyword.starts_section() || (keyword == Else && is_in_if);
    let next = reader.kind_on_line(1);
    if takes_none && ((next == Colon && reader.kind_on_line(2) == End) || (keyword == Else && next == Then)) {
        let message = format!("`{}` cannot follow {}", next.spelling(), keyword.spelling());
        return Some(
            reader.take(2).with(keyword).error(message, format!("remove the `{}`", next.spelling())),
        );
    }
    if keyword != Else || !is_in_if {
        return None;
    }
    let first_keyword =
        reader.clause()[1..].iter().find(|token| token.kind == Then || token.kind.starts_block())?;
    (first_keyword.kind == Then).then(|| {
        reader
            .take(1)
            .with(Elsif)
            .error("ELSE takes no condition", "write `ELSIF`, or remove the condition and its THEN")
    })
}
