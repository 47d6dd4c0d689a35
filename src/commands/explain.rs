//! `scanrig explain`: prints the page of one diagnostic's code, or lists all codes.

use scanrig_lang::{Catalogue, Code, Span};
use scanrig_workbench::find_code;

use crate::console::{Console, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    /// The code from the last line of an error or a warning, such as unknown-variable [default: list all codes]
    code: Option<String>,
}

/// Every code with its page, in the order of the alphabet.
fn pages() -> Vec<(Code, &'static str)> {
    let of_catalogue = |catalogue: &'static Catalogue| {
        catalogue.codes().iter().map(|&code| (code, catalogue.page(code).unwrap_or_default()))
    };
    let mut pages: Vec<_> = scanrig_workbench::CATALOGUES.iter().flat_map(of_catalogue).collect();
    pages.sort_unstable();
    pages
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    let pages = pages();
    let Some(wanted) = &arguments.code else {
        let width = pages.iter().map(|(code, _)| code.name().len()).max().unwrap_or(0);
        let summary = |page: &'static str| page.lines().next().unwrap_or_default();
        return pages
            .iter()
            .try_for_each(|(code, page)| console.say(&format!("{:width$}  {}", code.name(), summary(page))));
    };
    let wanted = find_code(wanted, Span::NOWHERE)?;
    let page = pages.iter().find(|(code, _)| *code == wanted).map_or("", |(_, page)| page);
    console.say(&format!("{wanted}\n\n{}", as_plain_text(page)))
}

/// A page for the terminal: each block of code gets a caption in place of its fences, and is indented.
fn as_plain_text(page: &str) -> String {
    let mut lines = Vec::new();
    let mut is_in_block = false;
    for line in page.lines() {
        let Some(info) = line.strip_prefix("```") else {
            lines.push(if is_in_block && !line.is_empty() { format!("    {line}") } else { line.into() });
            continue;
        };
        is_in_block = !is_in_block;
        lines.extend(match info.split(' ').collect::<Vec<_>>()[..] {
            [_, "given", file] => Some(format!("Given {file}:")),
            [_, "wrong", file] => Some(format!("Example, in {file}:")),
            [_, "fixed", file] => Some(format!("Fixed, in {file}:")),
            [_, "wrong"] => Some("Example:".into()),
            [_, "fixed"] => Some("Fixed:".into()),
            ["sh"] => Some("With the command:".into()),
            _ => None,
        });
    }
    lines.join("\n")
}
