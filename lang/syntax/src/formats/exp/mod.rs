//! Reads the exports of CoDeSys 2.3. They are ST with marks in comments, mixed with settings and drawings.
//!
//! What the parser must not see is overwritten with spaces, so that every span stays right.

mod channels;
mod repeats;

use std::ops::Range;

use scanrig_base::{Diagnostic, Span};

use self::repeats::repeats;
use super::{Format, Reading, TEXT, Target};
use crate::ast::{self, Argument, Body, Configuration, Name, ProgramInstance, StatementKind, Task};
use crate::codes;
use crate::dialect::{Dialect, Rules};
use crate::text::{self, Excerpt, Token, TokenKind};

pub(super) const FORMAT: Format = Format {
    extensions: &["exp"],
    target: |_| Some(Target::of(Dialect::Codesys)),
    read: |input, diagnostics| Reading::of(read(input.text, input.span(), input.rules, diagnostics)),
    repeats,
    finish: channels::give_way,
    ..TEXT
};

/// The dialect that plain text implies. Only text that was copied from an export, with the mark at its start,
/// implies one.
pub(super) fn target_of_text(text: &str) -> Option<Target> {
    text.trim_start().starts_with("(* @NESTEDCOMMENTS").then(|| Target::of(Dialect::Codesys))
}

/// The words that start an object in ST.
const OPENERS: [&str; 8] =
    ["PROGRAM", "FUNCTION", "FUNCTION_BLOCK", "FUNCTIONBLOCK", "ACTION", "TYPE", "VAR_GLOBAL", "VAR_CONFIG"];
const CLOSERS: [&str; 5] = ["END_PROGRAM", "END_FUNCTION", "END_FUNCTION_BLOCK", "END_ACTION", "END_TYPE"];
/// The words that start a section of settings. Any other section whose name starts with `_` is settings too.
const SETTINGS: [&str; 5] = ["LIBRARY", "PLC_CONFIGURATION", "RESOURCE", "VISUALISATION", "WATCH"];
/// The marks that start a drawn body, each with its language.
const DRAWINGS: [(&str, &str); 4] =
    [("_LD_BODY", "LD"), ("_FBD_BODY", "FBD"), ("_CFC_BODY", "CFC"), ("_CFC", "CFC")];
/// The start of the comment that names the list which the following globals are in.
const LIST_MARK: &str = "(* @GLOBAL_VARIABLE_LIST := '";

/// A stretch of the file that is not ST.
struct Aside {
    /// The first word of the stretch, in upper case.
    word: String,
    range: Range<usize>,
}

/// Parses the ST of an export, and then adds what the rest of it says: lists of globals, drawn bodies, tasks,
/// channels and libraries.
fn read(text: &str, whole: Span, rules: &Rules, diagnostics: &mut Vec<Diagnostic>) -> Option<ast::File> {
    let asides = asides(text);
    let mut code = text.to_string();
    for aside in &asides {
        code.replace_range(aside.range.clone(), &" ".repeat(aside.range.len()));
    }
    let mut tokens = tokenize(&code, whole, rules, diagnostics)?;
    // CoDeSys 2 still takes this older spelling.
    for token in tokens.iter_mut().filter(|token| token.starts_line && token.is_word("FUNCTIONBLOCK")) {
        token.kind = TokenKind::FunctionBlock;
    }
    // Every project has a list for VAR_CONFIG, which is nearly always empty.
    while let Some(at) = tokens
        .windows(2)
        .position(|pair| (pair[0].kind, pair[1].kind) == (TokenKind::VarConfig, TokenKind::EndVar))
    {
        tokens.drain(at..at + 2);
    }
    let mut tree = text::file_alone(&tokens, diagnostics)?;
    let lists: Vec<usize> = text.match_indices(LIST_MARK).map(|(at, _)| at + LIST_MARK.len()).collect();
    for global in &mut tree.globals {
        let mark = lists[..lists.partition_point(|&at| at < global.name.span.range().start)].last();
        global.list = mark.and_then(|&at| text[at..].split('\'').next()).map(String::from);
    }
    for Aside { word, range } in asides {
        if let Some((_, language)) = DRAWINGS.iter().find(|(mark, _)| *mark == word) {
            refuse_drawing(&mut tree, whole.part(range.start..range.start + word.len()), language);
        } else if word == "RESOURCE" {
            tree.configurations.extend(tasks(&text[range.clone()], whole.part(range), rules, diagnostics));
        } else if word == "PLC_CONFIGURATION" {
            tree.globals.extend(channels::read(&text[range.clone()], whole.part(range)));
        } else if word == "LIBRARY" {
            let file =
                text[range].lines().nth(1).and_then(|line| line.rsplit('\\').next()?.split('.').next());
            tree.libraries.extend(file.map(|name| name.trim().into()));
        }
    }
    Some(tree)
}

fn tokenize<'a>(
    text: &'a str,
    span: Span,
    rules: &Rules,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Vec<Token<'a>>> {
    let may_have_flat_comments = rules.flat_comments || text.contains("@NESTEDCOMMENTS := 'No'");
    text::tokenize(
        Excerpt { text, locate: &|range| span.part(range), may_have_flat_comments, defines: &rules.defines },
        diagnostics,
    )
}

/// Finds the stretches that are not ST. Each object starts on a line of its own. A drawing lasts to the end of its POU,
/// and settings last to the next object.
fn asides(text: &str) -> Vec<Aside> {
    let mut found = Vec::new();
    let mut open: Option<Aside> = None;
    let mut at = 0;
    // A word inside a comment starts nothing, so the open comments are counted.
    let mut comments = 0;
    let mut is_in_code = false;
    // A list of globals ends with END_VAR, which ends no other object.
    let mut is_in_list = false;
    for line in text.split_inclusive('\n') {
        let word = line
            .trim_start()
            .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
            .next()
            .unwrap_or_default();
        let is = |words: &[&str]| comments == 0 && words.iter().any(|known| known.eq_ignore_ascii_case(word));
        let ends_open = if is_in_code { is(&CLOSERS) } else { is(&OPENERS) || is(&SETTINGS) };
        // The tasks are read later, so the settings that follow them must not become a part of them.
        found.extend(open.take_if(|aside| ends_open || (aside.word == "RESOURCE" && word.starts_with('_'))));
        let starts_aside = match is_in_code {
            true => is(&DRAWINGS.map(|(mark, _)| mark)),
            false => is(&SETTINGS) || (comments == 0 && word.starts_with('_')),
        };
        if let Some(aside) = &mut open {
            aside.range.end = at + line.len();
        } else if starts_aside {
            open = Some(Aside { word: word.to_ascii_uppercase(), range: at..at + line.len() });
        } else {
            if !is_in_code && is(&OPENERS) {
                is_in_code = true;
                is_in_list = is(&["VAR_GLOBAL", "VAR_CONFIG"]);
            } else if is(&CLOSERS) || (is_in_list && is(&["END_VAR"])) {
                is_in_code = false;
            }
            comments = comments_open_after(line, comments);
        }
        at += line.len();
    }
    found.extend(open);
    found
}

/// How many nested comments are open after `line`, if `depth` were open before it.
fn comments_open_after(line: &str, mut depth: usize) -> usize {
    let mut rest = line.as_bytes();
    let mut is_quoted = false;
    loop {
        rest = match rest {
            [] => return depth,
            [b'$', _, after @ ..] if is_quoted => after,
            [b'\'', after @ ..] if depth == 0 => {
                is_quoted = !is_quoted;
                after
            }
            [b'(', b'*', after @ ..] if !is_quoted => {
                depth += 1;
                after
            }
            [b'*', b')', after @ ..] if depth > 0 => {
                depth -= 1;
                after
            }
            [_, after @ ..] => after,
        }
    }
}

/// Marks the body that is drawn at `span` as unsupported. It belongs to the last POU or action that is named before it.
fn refuse_drawing(tree: &mut ast::File, span: Span, language: &str) {
    let bodies = tree.pous.iter_mut().flat_map(|pou| {
        let actions = pou.actions.iter_mut().map(|action| (&action.name, &mut action.body));
        actions.chain([(&pou.name, &mut pou.body)])
    });
    if let Some((name, body)) = bodies.filter(|(name, _)| name.span < span).max_by_key(|(name, _)| name.span)
    {
        let message =
            format!("`{name}` is written in {language}, which scanrig cannot read from an .exp file");
        *body = Body::Unsupported(
            codes::UNSUPPORTED_BODY
                .error(span, message)
                .with_hint("open the project in CODESYS 3, and export it as PLCopen XML"),
        );
    }
}

/// Reads the tasks in a RESOURCE section. Without its keywords, such a section parses as a list of calls: each task
/// with its properties, and then its programs.
fn tasks(text: &str, span: Span, rules: &Rules, diagnostics: &mut Vec<Diagnostic>) -> Option<Configuration> {
    // The third quoted text of an event is the call that it makes.
    for (at, _) in text.match_indices("{event_task") {
        let event = text[at..].split('}').next().unwrap_or_default();
        if event.split('\'').nth(5).is_some_and(|call| !call.trim().is_empty()) {
            diagnostics.push(
                codes::UNSUPPORTED_CONSTRUCT
                    .error(span.part(at..at + event.len()), "scanrig cannot call a POU on a system event"),
            );
        }
    }
    let mut tokens = tokenize(text, span, rules, diagnostics)?;
    let task_names: Vec<Span> =
        tokens.windows(2).filter(|pair| pair[0].is_word("TASK")).map(|pair| pair[1].span).collect();
    tokens.retain(|token| {
        token.kind != TokenKind::EndResource
            && !["RESOURCE", "TASK", "END_TASK"].iter().any(|word| token.is_word(word))
    });
    let mut configuration =
        Configuration::new(Name { text: "Resource".into(), span: span.part(0.."RESOURCE".len()) });
    for statement in text::statements_alone(&tokens, diagnostics)? {
        let (callee, arguments) = match statement.kind {
            StatementKind::Call(call) if call.callee.selectors.is_empty() => {
                (Some(call.callee.root), call.arguments)
            }
            StatementKind::Mention(program) if program.selectors.is_empty() => {
                (Some(program.root), Vec::new())
            }
            _ => (None, Vec::new()),
        };
        match (callee, configuration.tasks.last()) {
            (Some(name), _) if task_names.contains(&name.span) => {
                let properties = arguments.into_iter().filter_map(|argument| match argument {
                    Argument::Input(name, value) => Some((name?, value)),
                    Argument::Output { .. } => None,
                });
                configuration.tasks.push(Task {
                    name,
                    resource: 0,
                    properties: properties.collect(),
                    cost: None,
                });
            }
            (Some(program), Some(task)) => configuration
                .programs
                .push(ProgramInstance { connections: arguments, ..ProgramInstance::of(program, &task.name) }),
            _ => diagnostics.push(
                codes::UNEXPECTED_TOKEN
                    .error(statement.span, "expected a TASK, or the call of a program inside a TASK"),
            ),
        }
    }
    (!configuration.tasks.is_empty()).then_some(configuration)
}
