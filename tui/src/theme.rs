//! The styles of the prompt and the monitor.
//!
//! The terminal keeps its own background, so only colours that can be read on both light and dark are used. Colour is never
//! the only sign of a state: a mark or an attribute such as bold shows the state too.

use ratatui::style::{Color, Modifier, Style};
pub use scanrig_report::drawing::{FORCED_MARK, HERE_MARK, breakpoint_mark};

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().add_modifier(Modifier::BOLD);
pub const FAINT: Style = Style::new().add_modifier(Modifier::DIM);
pub const SELECTED: Style = Style::new().add_modifier(Modifier::REVERSED);
/// A selection that must not hide whether its element is lit.
pub const MARKED: Style = Style::new().add_modifier(Modifier::UNDERLINED.union(Modifier::BOLD));
/// A BOOL that is TRUE, or a wire that has power.
pub const ON: Style = STRONG.fg(Color::Green);
/// An element that is active, such as a closed contact.
pub const LIT: Style = ON.add_modifier(Modifier::REVERSED);
/// A value that is not a BOOL.
pub const VALUE: Style = Style::new().fg(Color::Cyan);
pub const BAD: Style = STRONG.fg(Color::Red);
pub const ALERT: Style = BAD.add_modifier(Modifier::REVERSED);
pub const FORCED: Style = STRONG.fg(Color::Magenta).add_modifier(Modifier::REVERSED);
/// The statement or element that runs next.
pub const HERE: Style = STRONG.fg(Color::Magenta);

/// The mark beside the last value of a device that no longer answers.
pub const STALE_MARK: &str = "?";
