//! The released items of `scanrig_tui`.

use std::any::Any;
use std::fmt::Debug;
use std::io::{BufRead, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use scanrig_cptest::Suite;
use scanrig_lang::{Diagnostic, Program, Setup, Sources, Span, Variable};
use scanrig_tui::{
    Console, Host, Input, Item, Monitor, MonitorOptions, Outside, Panel, Prompt, WatchList, Widget, Workspace,
};
use scanrig_vm::debugger::Proxy;
use scanrig_vm::exchange::Peer;
use scanrig_vm::{Speed, TaskStatistics};

fn functions_and_constants() {
    let _: fn(&[char]) -> Option<String> = scanrig_tui::missing_characters;
    let _: fn() -> String = scanrig_tui::now;
    let _: fn(&scanrig_cptest::Coverage, &Program, &Sources) -> scanrig_report::Coverage =
        scanrig_tui::painted;
    let _: fn(&Setup, &[TaskStatistics]) -> Vec<String> = scanrig_tui::task_table;
}

fn console() {
    implements!(Console: Send);
    let _: fn(Arc<Workspace>, Arc<AtomicBool>) -> Result<Console, Diagnostic> = Console::new;
}

fn host() {
    struct Own;
    impl Host for Own {
        fn load(&self) -> Result<Workspace, Vec<String>> {
            unreachable!()
        }
        fn watch(&self, _: Box<dyn FnMut() + Send>) -> Result<Box<dyn Any>, String> {
            unreachable!()
        }
        fn save(&self, _: &Path, _: &[u8]) -> Result<(), String> {
            unreachable!()
        }
    }
    let _: &dyn Host = &Own;
}

fn input<'a>(value: Input<'a>) {
    match value {
        Input::Terminal { history } => {
            let _: Option<PathBuf> = history;
        }
        Input::Pipe(..) => {}
    }
    let _: fn(&'a mut dyn BufRead) -> Input<'a> = Input::Pipe;
}

fn item(value: Item) {
    implements!(Item: Clone + Debug + Send + Sync);
    let Item { widget: _, variable: _, span: _, label: _ } = value;
    let _: Widget = value.widget;
    let _: String = value.variable;
    let _: Span = value.span;
    let _: Option<String> = value.label;
}

fn monitor() {
    implements!(Monitor: Send + Sync);
    let _: fn(Monitor) -> std::io::Result<Vec<String>> = Monitor::run;
    let _: fn(Workspace, Arc<dyn Host>, MonitorOptions, Outside) -> Result<Monitor, Diagnostic> =
        Monitor::new;
}

fn monitor_options(value: MonitorOptions) {
    implements!(MonitorOptions: Clone + Debug + Default + Send + Sync);
    let _: Speed = value.speed;
    let _: Vec<Variable> = value.variables;
    let _: Option<usize> = value.scenario;
    let _: bool = value.is_paused;
    let _: bool = value.has_color;
}

fn outside(value: Outside) {
    implements!(Outside: Default + Send);
    let _: Vec<Box<dyn Peer>> = value.peers;
    let _: Option<(String, Box<dyn Proxy>)> = value.device;
}

fn panel(value: Panel) {
    implements!(Panel: Clone + Debug + Send + Sync);
    let Panel { name: _, items: _ } = value;
    let _: String = value.name;
    let _: Vec<Item> = value.items;
    let _: fn(&Panel, &Setup) -> Vec<Diagnostic> = Panel::check;
}

fn prompt<'a>(value: Prompt<'a>) {
    let Prompt { console: _, output: _, errors: _ } = value;
    let _: Console = value.console;
    let _: &'a mut dyn Write = value.output;
    let _: &'a mut dyn Write = value.errors;
    let _: fn(&mut Prompt<'a>, Option<usize>, Input<'_>) -> std::io::Result<()> = Prompt::run;
}

fn watch_list(value: WatchList) {
    implements!(WatchList: Clone + Debug + Send + Sync);
    let WatchList { name: _, variables: _ } = value;
    let _: String = value.name;
    let _: Vec<(String, Span)> = value.variables;
    let _: fn(&WatchList, &Setup) -> Vec<Diagnostic> = WatchList::check;
}

fn widget(value: Widget) {
    implements!(Widget: Clone + Copy + Debug + PartialEq + Send + Sync);
    match value {
        Widget::Switch => {}
        Widget::Button(..) => {}
        Widget::Lamp => {}
        Widget::Bar(..) => {}
        Widget::Gauge(..) => {}
        Widget::Bits => {}
        Widget::Value => {}
        _ => {}
    }
    let _: fn(bool) -> Widget = Widget::Button;
    let _: fn(Option<(f64, f64)>) -> Widget = Widget::Bar;
    let _: fn(&'static str, &'static str) -> Widget = Widget::Gauge;
}

fn workspace(value: Workspace) {
    implements!(Workspace: Send + Sync);
    let _: String = value.name;
    let _: String = value.folder;
    let _: Sources = value.sources;
    let _: Program = value.program;
    let _: u64 = value.watchdog;
    let _: usize = value.history;
    let _: Vec<Panel> = value.panels;
    let _: Vec<WatchList> = value.watch_lists;
    let _: Result<Suite, Vec<Diagnostic>> = value.tests;
    let _: Vec<(String, String)> = value.facts;
    let _: u64 = value.fingerprint;
    let _: fn(&str, Sources, Program) -> Workspace = Workspace::new;
}
