//! Styles. The terminal's own background stays, and only colours that read on both light and dark are used.
//! Whatever a colour says, a glyph or an attribute says too.

use ratatui::style::{Color, Modifier, Style};
pub use scanrig_report::drawing::{FORCED_MARK, HERE_MARK, breakpoint_mark};

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = Style::new().add_modifier(Modifier::BOLD);
pub const FAINT: Style = Style::new().add_modifier(Modifier::DIM);
pub const SELECTED: Style = Style::new().add_modifier(Modifier::REVERSED);
/// A selection that must not hide whether its element is lit.
pub const MARKED: Style = Style::new().add_modifier(Modifier::UNDERLINED.union(Modifier::BOLD));
pub const ON: Style = STRONG.fg(Color::Green);
pub const LIT: Style = ON.add_modifier(Modifier::REVERSED);
pub const VALUE: Style = Style::new().fg(Color::Cyan);
pub const BAD: Style = STRONG.fg(Color::Red);
pub const ALERT: Style = BAD.add_modifier(Modifier::REVERSED);
pub const FORCED: Style = STRONG.fg(Color::Magenta).add_modifier(Modifier::REVERSED);
pub const HERE: Style = STRONG.fg(Color::Magenta);

/// Beside the last value of a device that no longer answers.
pub const STALE_MARK: &str = "?";
