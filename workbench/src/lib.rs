//! What every front end of scanrig needs between a project's files and a screen.
//!
//! It opens a [`Project`] through a [`FileSystem`](file_system::FileSystem). It [checks](check) the project,
//! [runs its tests](testing), [runs its program](run), [tries mutants](mutate), [generates tests](generate) and
//! [debugs](debug) it. Each operation takes a struct of options, tells a [`Listener`] what happens meanwhile, and returns a
//! result or an [`Error`]. The crate prints nothing, knows no screen, and keeps no global state.
//!
//! The compiler recurses as deeply as a source is nested. So call all of this inside
//! [`with_deep_stack`](scanrig_lang::limits::with_deep_stack), as the crate `scanrig` does for its users.
#![forbid(unsafe_code)]

mod accepted;
mod catalogue;
pub mod check;
pub mod codes;
pub mod debug;
#[doc(hidden)]
pub mod decode;
#[doc(hidden)]
pub mod device_panels;
mod devices;
mod error;
pub mod file_system;
pub mod generate;
#[doc(hidden)]
pub mod grade;
mod input_file;
mod log;
#[doc(hidden)]
pub mod message;
pub mod mutate;
mod notice;
#[doc(hidden)]
pub mod output;
mod page_lookup;
#[doc(hidden)]
pub mod pages;
#[doc(hidden)]
pub mod panel;
mod places;
pub mod profile;
mod project;
pub mod report_facts;
mod retain;
pub mod run;
#[doc(hidden)]
pub mod stand_ins;
pub mod task_timing;
pub mod testing;
#[cfg(test)]
mod tests;
mod watch;
mod workspace;
#[doc(hidden)]
pub mod xref;

pub use catalogue::{CATALOGUES, find_code};
pub use devices::SourceOptions;
pub use error::{Error, Problems};
pub use notice::{Listener, Notice};
pub use panel::{Item, Panel, WatchList, Widget};
pub use project::{LoadOptions, Loaded, Project, Strictness};
pub use watch::{Watch, watch};
pub use workspace::Workspace;
