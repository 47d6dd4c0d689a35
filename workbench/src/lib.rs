//! What every front end of scanrig needs between a project's files and a screen.
//!
//! It opens a project, runs its tests and debugs it. It prints nothing, and knows no screen.
#![forbid(unsafe_code)]

mod catalogue;
pub mod debug;
#[doc(hidden)]
pub mod device_panels;
#[doc(hidden)]
pub mod pages;
#[doc(hidden)]
pub mod panel;
mod workspace;

pub use catalogue::CATALOGUES;
pub use panel::{Item, Panel, WatchList, Widget};
pub use workspace::Workspace;
