//! Panels and watch lists, as a project sets them out.

use scanrig_lang::{Diagnostic, Elementary, Role, Setup, Span, Type, Value, Variable};

/// The most items on the panel that is made by default.
const MOST_DEFAULT_ITEMS: usize = 300;

/// How an item looks and works.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Widget {
    /// A BOOL that stays as it is put.
    Switch,
    /// A BOOL that has this value while it is pressed.
    Button(bool),
    /// A BOOL that is shown.
    Lamp,
    /// A number between two bounds. Without them, it scales itself.
    Bar(Option<(f64, f64)>),
    /// A bar between the values of these two members of the instance that its variable is in.
    Gauge(&'static str, &'static str),
    /// A WORD of a word-wide device, bit by bit.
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
    /// Where the variable is named.
    pub span: Span,
    /// By default, the variable's name.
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
    /// Each with where it is named.
    pub variables: Vec<(String, Span)>,
}

fn is_number(variable: &Variable) -> bool {
    variable.ty().elementary().is_some_and(|ty| ty.is_integer() || ty.is_real())
}

impl Item {
    fn check(&self, setup: &Setup) -> Result<(), Diagnostic> {
        let variable = setup.variable(&self.variable, self.span)?;
        match self.widget {
            Widget::Switch | Widget::Button(_) => variable.check_writable(),
            _ => variable.check_readable(),
        }?;
        let is_plottable =
            Value::decode(&[0; 8], variable.ty()).and_then(|zero| magnitude(&zero, variable.ty())).is_some();
        let needs = match self.widget {
            Widget::Switch | Widget::Button(_) | Widget::Lamp if !variable.ty().is_bool() => "a BOOL",
            Widget::Bar(_) if !is_plottable => "a number or a time",
            Widget::Bar(Some((least, most)))
                if least.partial_cmp(&most) != Some(std::cmp::Ordering::Less) =>
            {
                return Err(Diagnostic::error(self.span, "this bar's `min` must be below its `max`"));
            }
            _ => return Ok(()),
        };
        Err(Diagnostic::error(
            self.span,
            format!("this item needs {needs}, but `{}` is {}", self.variable, variable.ty()),
        )
        .with_hint("`Value` shows any variable"))
    }
}

impl WatchList {
    /// The errors in it.
    pub fn check(&self, setup: &Setup) -> Vec<Diagnostic> {
        self.variables.iter().filter_map(|(name, span)| setup.variable(name, *span).err()).collect()
    }
}

impl Panel {
    /// The errors in it.
    pub fn check(&self, setup: &Setup) -> Vec<Diagnostic> {
        self.items.iter().filter_map(|item| Some(item.check(setup).err()?.at(item.span))).collect()
    }

    /// The inputs, and then the outputs.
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

/// Without its program's name, if that is enough to find it.
fn short_name(setup: &Setup, variable: &Variable) -> String {
    let bare = variable.name().split_once('.').map(|(_, bare)| bare);
    bare.filter(|bare| setup.variable(bare, Span::NOWHERE).is_ok_and(|found| found.is_same(variable)))
        .unwrap_or(variable.name())
        .into()
}

/// Those at `%I` and `%Q` and those that programs declare as such. If a side has none, it gets the globals
/// and the programs' variables that no statement writes, or that one does.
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

/// A value as a number that can be plotted. A time is in milliseconds.
pub fn magnitude(value: &Value, ty: &Type) -> Option<f64> {
    match value {
        Value::Bool(value) => Some(f64::from(u8::from(*value))),
        Value::Integer(value) if ty.elementary().is_some_and(Elementary::is_temporal) => {
            Some(*value as f64 / 1e6)
        }
        Value::Integer(value) => Some(*value as f64),
        Value::Real(value) => Some(*value).filter(|value| value.is_finite()),
        _ => None,
    }
}
