//! `scanrig explain`: every code has one page, and the example on each page does what the page says.

use std::collections::BTreeMap;

use super::{Folder, repository};

/// A fenced block of a page. `words` are those after the fence, such as `iecst wrong p.st`.
struct Block<'a> {
    words: Vec<&'a str>,
    text: &'a str,
}

/// The pages in all `codes` folders of the repository, by their codes.
fn pages() -> BTreeMap<String, String> {
    let entries = walkdir::WalkDir::new(repository("")).into_iter();
    let entries = entries.filter_entry(|entry| entry.file_name() != "target" && entry.file_name() != ".git");
    let mut pages = BTreeMap::new();
    for path in entries.map(|entry| entry.unwrap().into_path()) {
        if path.extension().is_some_and(|extension| extension == "md")
            && path.parent().unwrap().ends_with("codes")
        {
            for page in std::fs::read_to_string(&path).unwrap().split("\n## ").skip(1) {
                let (code, text) = page.split_once('\n').unwrap();
                assert!(
                    pages.insert(code.trim().into(), text.trim().into()).is_none(),
                    "{code} has two pages"
                );
            }
        }
    }
    pages
}

/// Runs the `wrong` or the `fixed` side of a page's example. Returns false if that side is only text.
fn run_example(code: &str, page: &str, side: &str) -> bool {
    let blocks = page.split("```").skip(1).step_by(2).map(|fenced| fenced.split_once('\n').unwrap());
    let blocks: Vec<Block> =
        blocks.map(|(info, text)| Block { words: info.split(' ').collect(), text }).collect();
    assert!(blocks.iter().any(|block| block.words.get(1) == Some(&side)), "{code} has no {side} example");
    let mut folder = Folder::new();
    let mut command = "scanrig check .";
    for Block { words, text } in blocks {
        match words[..] {
            ["text", role] if role == side => return false,
            ["sh"] => command = text,
            ["sh", role] if role == side => command = text,
            [_, role, file] if role == side || role == "given" => folder = folder.with(file, text),
            _ => {}
        }
    }
    let ran = folder.run_with(&shlex::split(command).unwrap()[1..]);
    let output = format!("{}{}", ran.stdout, ran.stderr);
    assert_eq!(output.contains(&format!("code: {code}\n")), side == "wrong", "{code}, {side}:\n{output}");
    assert!(side == "wrong" || ran.status == 0, "{code}, {side}:\n{output}");
    true
}

#[test]
fn each_code_has_one_page() {
    let ran = Folder::new().run("explain");
    let listed: Vec<&str> = ran.exits(0).lines().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(listed, Vec::from_iter(pages().keys()));
}

#[test]
fn each_example_gives_its_code_and_its_fix_does_not() {
    let pages = pages();
    let run = pages
        .iter()
        .filter(|(code, page)| run_example(code, page, "wrong") & run_example(code, page, "fixed"));
    assert!(run.count() > pages.len() * 2 / 3, "too few pages have examples that run");
}

#[test]
fn a_message_leads_to_its_page() {
    let folder = Folder::pump().with("t.cptest", "WAIT UNTIL PUMP");
    let json: serde_json::Value = serde_json::from_str(folder.run("check . --format json").exits(2)).unwrap();
    assert_eq!(json["diagnostics"][0]["code"], "wait-without-limit");
    let page = folder.run("explain wait-without-limit");
    page.says(&["Example, in t.cptest:", "Fixed, in t.cptest:", "    WAIT UNTIL Lamp WITHIN 1 S"]).exits(0);
    folder.run("explain wait-without-limits").refuses(&["did you mean `wait-without-limit`?"]);
}
