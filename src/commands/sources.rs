//! `scanrig sources`: lists the kinds of data source that `--source` takes, with their settings.

use scanrig_link::{KINDS, Kind};

use crate::console::{Console, Outcome};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: &Arguments, console: &mut Console) -> Outcome {
    console.say("sim\n  The simulator, which is the default")?;
    for kind in &KINDS {
        console.say(&format!("\n{}{}\n  {}", kind.prefix, kind.place, kind.summary))?;
        for [name, default, meaning] in kind.settings.iter().chain(&Kind::COMMON_SETTINGS) {
            console.say(&format!("    {name:<11} {meaning} [default: {default}]"))?;
        }
    }
    console.say(
        "\nSettings follow the address: --source \"modbus://127.0.0.1:5020?unit=3&timeout=2s\"\nA device of project.ron is chosen by its name.",
    )
}
