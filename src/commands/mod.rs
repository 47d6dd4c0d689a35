//! A module for each subcommand. Each has the command's `Arguments`, and a function `run`.

pub mod check;
#[cfg(feature = "monitor")]
pub mod debug;
pub mod explain;
pub mod generate;
pub mod grade;
#[cfg(feature = "fieldbus")]
pub mod map;
#[cfg(feature = "monitor")]
pub mod monitor;
pub mod mutate;
pub mod new;
pub mod run;
#[cfg(feature = "fieldbus")]
pub mod sources;
pub mod test;
pub mod xref;

/// Defines the module of a subcommand for a build that lacks the command's Cargo feature. The command takes any
/// arguments, and says which feature is missing.
macro_rules! unless_built_with {
    ($feature:literal, $command:ident) => {
        #[cfg(not(feature = $feature))]
        pub mod $command {
            use crate::console::{Console, Outcome};

            #[derive(clap::Args)]
            pub struct Arguments {
                #[arg(hide = true, trailing_var_arg = true, allow_hyphen_values = true)]
                ignored: Vec<std::ffi::OsString>,
            }

            pub fn run(_arguments: &Arguments, _console: &mut Console) -> Outcome {
                let command = concat!("`scanrig ", stringify!($command), "`");
                Err(scanrig_workbench::message::missing_feature(command, $feature).into())
            }
        }
    };
}

unless_built_with!("monitor", debug);
unless_built_with!("monitor", monitor);
unless_built_with!("fieldbus", map);
unless_built_with!("fieldbus", sources);
