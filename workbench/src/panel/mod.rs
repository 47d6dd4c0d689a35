//! The monitor's panels and watch lists: those that `project.ron` declares, and the panel that is made by default.

mod color;
#[doc(hidden)]
pub mod mimic;
mod variables;

use scanrig_lang::{Diagnostic, Role, Setup, Span, Variable};

pub use self::color::LampColor;
pub use self::variables::magnitude;
use self::variables::{has_magnitude, problem_with};
use crate::codes::UNSUITABLE_PANEL_ITEM;

/// The most items on the panel that is made by default.
const MOST_DEFAULT_ITEMS: usize = 300;

/// How an item looks and works.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Widget {
    /// A BOOL that the user switches on or off, and that then stays so.
    Switch,
    /// A BOOL that has this value while it is pressed.
    Button(bool),
    /// A BOOL that is shown as on or off, in the colour that its label or its name suggests.
    Lamp,
    /// A BOOL that is shown as on or off, in this colour.
    ColoredLamp(LampColor),
    /// A number between two bounds. Without them, it scales itself.
    Bar(Option<(f64, f64)>),
    /// A bar between the values of these two members of the instance that its variable is in.
    Gauge(&'static str, &'static str),
    /// The 16 bits of a WORD, each as on or off. It is for devices such as `SIM_MOTORS`, which has a motor in each bit.
    Bits,
    /// Any value, as text.
    Value,
}

/// One thing on a panel.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the names say it")]
pub struct Item {
    pub widget: Widget,
    pub variable: String,
    /// The place of the variable's name in `project.ron`. An item that scanrig has made has no place.
    pub span: Span,
    /// The title of the item. Without one, the variable's name is shown.
    pub label: Option<String>,
}

/// A page of switches, buttons, lamps and bars.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the names say it")]
pub struct Panel {
    pub name: String,
    pub items: Vec<Item>,
}

/// Variables that are shown together.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the names say it")]
pub struct WatchList {
    pub name: String,
    /// The name of each variable, and the place of that name in `project.ron`.
    pub variables: Vec<(String, Span)>,
}

fn is_number(variable: &Variable) -> bool {
    variable.ty().elementary().is_some_and(|ty| ty.is_integer() || ty.is_real())
}

impl Item {
    /// The colour of the item, if it is a lamp.
    #[doc(hidden)]
    pub fn lamp_color(&self) -> Option<LampColor> {
        match self.widget {
            Widget::ColoredLamp(color) => Some(color),
            Widget::Lamp => {
                Some(LampColor::suggested_by(&[self.label.as_deref().unwrap_or_default(), &self.variable]))
            }
            _ => None,
        }
    }

    /// Checks that `variable`, which is the item's, suits the widget.
    fn check(&self, variable: &Variable) -> Result<(), Diagnostic> {
        match self.widget {
            Widget::Switch | Widget::Button(_) => variable.check_writable(),
            _ => variable.check_readable(),
        }?;
        let needs = match self.widget {
            Widget::Switch | Widget::Button(_) | Widget::Lamp | Widget::ColoredLamp(_)
                if !variable.ty().is_bool() =>
            {
                "a BOOL"
            }
            Widget::Bar(_) if !has_magnitude(variable) => "a number or a time",
            Widget::Bar(Some((least, most)))
                if least.partial_cmp(&most) != Some(std::cmp::Ordering::Less) =>
            {
                return Err(
                    UNSUITABLE_PANEL_ITEM.error(self.span, "this bar's `min` must be below its `max`")
                );
            }
            _ => return Ok(()),
        };
        Err(UNSUITABLE_PANEL_ITEM
            .error(
                self.span,
                format!("this item needs {needs}, but `{}` is {}", self.variable, variable.ty()),
            )
            .with_hint("`Value` shows any variable"))
    }
}

impl WatchList {
    /// An error for each name in the list that is not a variable of `setup`.
    pub fn check(&self, setup: &Setup) -> Vec<Diagnostic> {
        self.variables
            .iter()
            .filter_map(|(name, span)| problem_with(name, *span, setup, |_| Ok(())))
            .collect()
    }
}

impl Panel {
    /// An error for each item whose variable is not in `setup`, or does not suit its widget.
    pub fn check(&self, setup: &Setup) -> Vec<Diagnostic> {
        self.items
            .iter()
            .filter_map(|item| {
                problem_with(&item.variable, item.span, setup, |variable| item.check(&variable))
            })
            .collect()
    }

    /// The panel for a project that declares none. It shows the controller's inputs, and then its outputs.
    #[doc(hidden)]
    pub fn of_inputs_and_outputs(setup: &Setup) -> Panel {
        let (inputs, outputs) = inputs_and_outputs(setup);
        let item = |variable: Variable, is_input: bool| {
            let widget = match (variable.ty().is_bool(), is_input) {
                (true, true) => Widget::Switch,
                (true, false) => Widget::Lamp,
                _ if is_number(&variable) => Widget::Bar(None),
                _ => Widget::Value,
            };
            Item {
                widget,
                variable: variable.name().into(),
                span: Span::NOWHERE,
                label: Some(short_name(setup, &variable)),
            }
        };
        let inputs = inputs.into_iter().take(MOST_DEFAULT_ITEMS / 2).map(|variable| item(variable, true));
        let items =
            inputs.chain(outputs.into_iter().map(|variable| item(variable, false))).take(MOST_DEFAULT_ITEMS);
        Panel { name: "Inputs and outputs".into(), items: items.collect() }
    }
}

/// The variable's name without its program's name, if that is enough to find it. Otherwise it is the full name.
fn short_name(setup: &Setup, variable: &Variable) -> String {
    let bare = variable.name().split_once('.').map(|(_, bare)| bare);
    bare.filter(|bare| setup.variable(bare, Span::NOWHERE).is_ok_and(|found| found.is_same(variable)))
        .unwrap_or(variable.name())
        .into()
}

/// The controller's inputs and its outputs: the variables at `%I` and `%Q`, and those that programs declare as such.
///
/// If there are no inputs, the globals and programs' variables that no statement writes are taken as inputs. If there
/// are no outputs, those that a statement writes are taken as outputs.
#[doc(hidden)]
pub fn inputs_and_outputs(setup: &Setup) -> (Vec<Variable>, Vec<Variable>) {
    let programs: Vec<Variable> = setup.roots().into_iter().skip(setup.globals().len()).collect();
    let mut all = setup.globals();
    all.extend(programs.iter().flat_map(|program| setup.members(program)));
    all.retain(|(variable, declared)| !variable.ty().is_compound() && declared.role != Role::Constant);
    let is_written = setup.written_by_code();
    let side = |area: &str, role: Role| {
        let is_of_side = |declared: &scanrig_lang::Declaration| {
            declared.address.as_ref().map_or(declared.role == role, |address| address.starts_with(area))
        };
        let mut found: Vec<Variable> = all
            .iter()
            .filter(|(_, declared)| is_of_side(declared))
            .map(|(variable, _)| variable.clone())
            .collect();
        let unnamed = setup
            .addresses()
            .into_iter()
            .filter(|address| address.name().contains(area) && !address.ty().is_compound());
        let unnamed: Vec<Variable> = unnamed
            .take(MOST_DEFAULT_ITEMS)
            .filter(|address| !found.iter().any(|known| known.is_same(address)))
            .collect();
        found.extend(unnamed);
        found
    };
    let (mut inputs, mut outputs) = (side("%I", Role::Input), side("%Q", Role::Output));
    let guess = |other: &[Variable], wants_written: bool| -> Vec<Variable> {
        let fitting =
            all.iter().map(|(variable, _)| variable).filter(|variable| is_written(variable) == wants_written);
        fitting
            .take(MOST_DEFAULT_ITEMS)
            .filter(|variable| !other.iter().any(|known| known.is_same(variable)))
            .cloned()
            .collect()
    };
    if inputs.is_empty() {
        inputs = guess(&outputs, false);
    }
    if outputs.is_empty() {
        outputs = guess(&inputs, true);
    }
    (inputs, outputs)
}
