//! Makes two panels for the monitor: "Plant" shows the simulated devices, and "Faults" lets the user break them.
//!
//! A *device* here is an instance of a block of the plant library, such as `SIM_VALVE`, or an `AXIS_REF`. It is not a real controller.

use std::collections::HashMap;

use scanrig_lang::{Elementary, Role, Setup, Span, Variable};

use crate::{Item, Panel, Widget};

/// How many variables are looked through for devices.
const MOST_VISITED: usize = 100_000;
/// The names of the inputs with which the blocks of the plant library simulate a failure.
const FAULTS: [&str; 11] =
    ["STUCK", "SLOW", "BROKEN_WIRE", "OVERLOAD", "TRIP", "LEAK", "OFFSET", "BLOCKED", "JAM", "DIRTY", "SLIP"];
/// The members of `Sim` with which an axis simulates a failure, each with its label.
const AXIS_FAULTS: [(&str, &str); 9] = [
    ("DriveFault", "drive"),
    ("EncoderFault", "encoder"),
    ("BusFault", "bus"),
    ("NotReady", "not ready"),
    ("Blocked", "blocked"),
    ("LimitPositive", "limit +"),
    ("LimitNegative", "limit -"),
    ("Lag", "lag"),
    ("ErrorCode", "error"),
];
const AXIS: &str = "AXIS_REF";
/// For each kind of device: the name of its block, the variable that holds its state, and the widget that shows it.
const STATES: [(&str, &str, Widget); 16] = [
    (AXIS, "NcToPlc.ActPos", Widget::Bar(None)),
    (AXIS, "Status.MotionState", Widget::Value),
    ("SIM_VALVE", "POSITION", Widget::Bar(Some((0.0, 1.0)))),
    ("SIM_MOTOR", "POWERED", Widget::Lamp),
    ("SIM_MOTORS", "POWERED", Widget::Bits),
    ("SIM_VALVES", "OPENED", Widget::Bits),
    ("SIM_BREAKER", "CONDUCTS", Widget::Lamp),
    ("SIM_TANK", "LEVEL", Widget::Gauge("LOW", "HIGH")),
    ("SIM_VESSEL", "PRESSURE", Widget::Gauge("AMBIENT", "SUPPLY")),
    ("SIM_ANALOG_OUT", "VALUE", Widget::Gauge("LOW", "HIGH")),
    ("SIM_CYLINDER", "POSITION", Widget::Bar(Some((0.0, 1.0)))),
    ("SIM_DRIVE", "SPEED", Widget::Bar(None)),
    ("SIM_ENCODER", "COUNT", Widget::Value),
    ("SIM_BELT", "COUNT", Widget::Value),
    ("SIM_PHOTO_EYE", "DETECTS", Widget::Lamp),
    ("SIM_DIVERTER", "TAKEN", Widget::Value),
];

/// The instances of the plant library, in the order of their declaration.
fn devices(setup: &Setup) -> Vec<Variable> {
    let (mut open, mut found, mut budget) = (setup.roots(), Vec::new(), MOST_VISITED);
    open.reverse();
    while let Some(variable) = open.pop() {
        match variable.viewpoint().filter(|own| setup.is_bundled(own.pou)) {
            Some(_) => {
                let kind = variable.ty().to_string();
                found.extend((kind.starts_with("SIM_") || kind == AXIS).then_some(variable))
            }
            None => {
                let members =
                    setup.members(&variable).take(budget.min(MOST_VISITED / 100)).inspect(|_| budget -= 1);
                let inner: Vec<Variable> = members
                    .filter(|(own, declared)| own.ty().is_compound() && declared.role != Role::InOut)
                    .map(|(own, _)| own)
                    .collect();
                open.extend(inner.into_iter().rev());
            }
        }
    }
    found
}

/// The first part of a device's name, and the rest.
fn split(device: &Variable) -> (&str, &str) {
    device.name().split_once('.').unwrap_or(("", device.name()))
}

fn item(widget: Widget, variable: String, label: String) -> Item {
    Item { widget, variable, span: Span::NOWHERE, label: Some(label) }
}

/// The panels "Plant" and "Faults" for the devices and links of `setup`. A panel without items is left out.
#[doc(hidden)]
pub fn panels(setup: &Setup) -> impl Iterator<Item = Panel> {
    let (mut states, mut faults) = (Vec::new(), Vec::new());
    for link in setup.links().iter().map(Variable::name) {
        states.push(item(Widget::Lamp, format!("{link}.up"), format!("{link} up")));
        faults.push(item(Widget::Switch, format!("{link}.cut"), format!("{link} cut")));
    }
    let (devices, mut uses) = (devices(setup), HashMap::<String, usize>::new());
    devices.iter().for_each(|device| *uses.entry(split(device).1.to_uppercase()).or_default() += 1);
    for device in &devices {
        let (name, (owner, short)) = (device.name(), split(device));
        // The owner comes last, where a narrow card cuts the label.
        let owner = if uses[&short.to_uppercase()] > 1 { format!(", {owner}") } else { String::new() };
        let state = STATES.iter().filter(|(kind, ..)| *kind == device.ty().to_string());
        states.extend(
            state.map(|(_, member, widget)| {
                item(*widget, format!("{name}.{member}"), format!("{short}{owner}"))
            }),
        );
        let of_axis = AXIS_FAULTS.map(|(member, label)| (format!("Sim.{member}"), label.into()));
        let of_plant = FAULTS.map(|fault| (fault.into(), fault.to_lowercase().replace("broken_", "")));
        let all: &[(String, String)] = if device.ty().to_string() == AXIS { &of_axis } else { &of_plant };
        for (fault, label) in all {
            if let Ok(input) = setup.variable(&format!("{name}.{fault}"), Span::NOWHERE) {
                let widget = match input.ty().elementary() {
                    Some(Elementary::Bool) => Widget::Switch,
                    Some(Elementary::Word) => Widget::Bits,
                    _ => Widget::Value,
                };
                faults.push(item(widget, input.name().into(), format!("{short} {label}{owner}")));
            }
        }
    }
    [("Plant", states), ("Faults", faults)]
        .into_iter()
        .filter(|(_, items)| !items.is_empty())
        .map(|(name, items)| Panel { name: name.into(), items })
}
