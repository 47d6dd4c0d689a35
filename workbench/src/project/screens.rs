//! The panels and watch lists of `project.ron`, as they are written.

use serde::Deserialize;

use super::pictures::{self, RonSymbol};
use crate::Widget;
use crate::panel::LampColor;
use crate::panel::mimic::Mimic;
use crate::places::Places;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Panel")]
pub struct RonPanel {
    name: String,
    #[serde(default)]
    items: Vec<RonItem>,
    #[serde(default)]
    picture: Vec<RonSymbol>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Item")]
enum RonItem {
    Switch {
        var: String,
        label: Option<String>,
    },
    Button {
        var: String,
        label: Option<String>,
        #[serde(default)]
        normally_closed: bool,
    },
    Lamp {
        var: String,
        label: Option<String>,
        #[serde(alias = "colour")]
        color: Option<LampColor>,
    },
    Bar {
        var: String,
        label: Option<String>,
        #[serde(default)]
        min: f64,
        max: f64,
    },
    Value {
        var: String,
        label: Option<String>,
    },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "WatchList")]
pub struct RonWatchList {
    name: String,
    vars: Vec<String>,
}

impl RonPanel {
    /// Converts to the form that the monitor uses, with the place of each variable.
    pub fn placed(self, places: &mut Places) -> (crate::Panel, Mimic) {
        let items = self.items.into_iter().map(|item| {
            let (widget, variable, label) = match item {
                RonItem::Switch { var, label } => (Widget::Switch, var, label),
                RonItem::Button { var, label, normally_closed } => {
                    (Widget::Button(!normally_closed), var, label)
                }
                RonItem::Lamp { var, label, color } => {
                    (color.map_or(Widget::Lamp, Widget::ColoredLamp), var, label)
                }
                RonItem::Bar { var, label, min, max } => (Widget::Bar(Some((min, max))), var, label),
                RonItem::Value { var, label } => (Widget::Value, var, label),
            };
            let (variable, span) = places.next("panels.items.var", variable);
            crate::Item { widget, span, variable, label }
        });
        (crate::Panel { name: self.name, items: items.collect() }, pictures::placed(self.picture, places))
    }
}

impl RonWatchList {
    /// Converts to the form that the monitor uses, with the place of each variable.
    pub fn placed(self, places: &mut Places) -> crate::WatchList {
        crate::WatchList { name: self.name, variables: places.all("watch_lists.vars", self.vars) }
    }
}
