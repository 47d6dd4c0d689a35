//! The pictures of panels: how they look, move and scroll, and how their symbols are operated.

use std::path::Path;
use std::sync::Arc;

use ratatui::crossterm::event::{MouseButton, MouseEventKind};
use ratatui::layout::Rect;
use scanrig_workbench::file_system::{Disk, FileSystem, Memory};
use scanrig_workbench::{LoadOptions, Project};

use super::{Files, User};
use crate::monitor::{Monitor, MonitorOptions, Outside};

const PROGRAM: &str = "PROGRAM main
    VAR On : BOOL := TRUE; Off : BOOL; Half : REAL := 0.5; Back : INT := -3; Level : REAL := 42.0; Never : REAL; belt : SIM_BELT; END_VAR
    belt(RUN := On, LENGTH := 1000.0, FEED := TRUE, PITCH := 250.0, PART_KIND := belt.COUNT, STOP := TRUE, STOP_AT := 800.0);
    Never := SQRT(-Half);
    END_PROGRAM";

/// A user who looks at the Panel view of a project.
fn user_of(files: Arc<dyn FileSystem>, path: &Path, load: &LoadOptions) -> User {
    let workspace = Project::open(files, path, load).unwrap().workspace(None).unwrap().workspace;
    let (files, options) =
        (Arc::new(Files::default()), MonitorOptions { is_paused: true, ..MonitorOptions::default() });
    let monitor = Monitor::new(workspace, files.clone(), options, Outside::default()).unwrap();
    let mut user = User { monitor, files, area: Rect::new(0, 0, 80, 24) };
    user.types("2");
    user
}

fn example(name: &str, load: &LoadOptions) -> User {
    user_of(
        Arc::new(Disk::default()),
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("../projects").join(name),
        load,
    )
}

/// A user who looks at a panel with these fields.
fn panel(fields: &str) -> User {
    let settings = format!(r#"(panels: [(name: "P", {fields})])"#);
    let files: Memory = [("p/main.st", PROGRAM), ("p/project.ron", &settings)].into_iter().collect();
    user_of(Arc::new(files), Path::new("p"), &LoadOptions::default())
}

const SYMBOLS: &str = r#"picture: [
    Valve(at: (2, 0), var: "On", label: "V1"), Valve(at: (10, 0), var: "Off"), Valve(at: (18, 0), var: "Half"),
    Valve(at: (26, 0), direction: down, var: "On", fault: "On", label: "V4"),
    Pump(at: (36, 0), var: "Off", fault: "On"), Motor(at: (44, 0), var: "Back", label: "M\u{1b}水"),
    Gauge(at: (53, 0), var: "Level", min: -50, max: 50, unit: "°C", label: "A label that is too long"),
    Tank(at: (70, 0), size: (7, 4), var: "Never", max: 1),
    Cylinder(at: (0, 4), var: "On"), Cylinder(at: (11, 4), direction: left, var: "Half"),
    Cylinder(at: (22, 4), direction: up, var: "Half"), Cylinder(at: (27, 4), direction: down, var: "On"),
    Sensor(at: (33, 5), direction: right, var: "On"), Sensor(at: (35, 5), direction: down, var: "Off"),
    Pipe(path: [(40, 7), (70, 7)], flow: ["On"]), Pipe(path: [(46, 5), (46, 9)], flow: ["On", "Off"]),
    Pipe(path: [(52, 7), (52, 10), (64, 10), (64, 7)], flow: ["Back"]), Pipe(path: [(58, 3), (58, 7), (58, 10)]),
    Belt(at: (0, 12), length: 40, var: "belt"),
    Belt(at: (44, 12), length: 23, direction: left, var: "Off", parts: ["Level", "Back"], max: 168),
]"#;

#[test]
fn every_symbol_shows_its_state_without_colour() {
    insta::assert_snapshot!("symbols", panel(SYMBOLS).types(":cycle 520\n").screen());
}

#[test]
fn the_examples_fit_a_small_window() {
    let mut tank = example("pump-tank", &LoadOptions::default());
    insta::assert_snapshot!("pump_tank", tank.types(":ASSIGN Level 12.7\n:SET Running\n:cycle 2\n").screen());
    let mut cell = example("assembly-cell", &LoadOptions::default());
    insta::assert_snapshot!(
        "assembly_cell",
        cell.types(":SET Supply\nc:SET StartButton\n:cycle 650\n").screen()
    );
    let mut without_plant = LoadOptions::default();
    without_plant.leaves_out_plant = true;
    example("assembly-cell", &without_plant).sees("(?─────").sees("6.0 bar");
}

#[test]
fn the_picture_moves_only_with_the_controller() {
    let mut user =
        panel(r#"picture: [Pipe(path: [(0, 1), (19, 1)], flow: ["On"]), Pump(at: (20, 0), var: "On")]"#);
    user.sees("►═══►═══►═══►═══►═══│◐ ON").types("c").sees("►═══►═══►═══►═══►═══│◐ ON");
    user.types(":cycle 20\n").sees("═►═══►═══►═══►═══►══│◓ ON");
    user.types(":RESET On\n").sees("════════════════════│○ off");
}

#[test]
fn no_arrow_touches_a_valve() {
    panel(r#"picture: [Pipe(path: [(0, 0), (12, 0)], flow: ["On"]), Valve(at: (5, 0), var: "On")]"#)
        .sees("►════▶═◀════►");
}

#[test]
fn symbols_are_selected_and_operated_by_keys_and_by_mouse() {
    let mut user = panel(
        r#"items: [Switch(var: "Off")], picture: [
            Tank(at: (0, 0), size: (12, 6), var: "Level", max: 100), Lamp(at: (20, 4), var: "On", label: "Lit"), Label(at: (70, 0), text: "The end..")]"#,
    );
    user.sees("● Lit").types("k\n").sees("○ Lit").types("fTRUE\n").sees("●FLit").types("u");
    user.types("h=7\n");
    user.types("jj\n").sees("██ ON");
    // The first click selects the tank, and the second fills it up to the row that is clicked.
    user.clicks((5, 5)).types(":print Level\n").sees("Level = 7.0");
    user.clicks((5, 5)).types(":print Level\n").sees("Level = 75.0");
    user.mouse(MouseEventKind::Drag(MouseButton::Left), (5, 8)).types(":print Level\n").sees("Level = 0.0");
}

#[test]
fn a_large_picture_scrolls_above_its_cards() {
    let mut user = panel(
        r#"items: [Switch(var: "Off")], picture: [
            Lamp(at: (0, 0), var: "On", label: "First"), Label(at: (79, 1), text: "水槽"), Lamp(at: (390, 199), var: "On", label: "Last")]"#,
    );
    user.sees("Shift+↓→ shows more").sees("● First").sees("OFF");
    assert!(!user.screen().contains('水'));
    user.types("L").sees("水").sees("Shift+←↓→");
    user.types("k").sees("● Last").sees("Shift+←↑ shows").sees("OFF").types("k").sees("● First");
}

#[test]
fn no_key_or_size_breaks_a_picture() {
    for fields in [SYMBOLS.into(), format!(r#"{SYMBOLS}, items: [Switch(var: "Off"), Value(var: "Level")]"#)]
    {
        let mut user = panel(&fields);
        for (width, height) in [(1, 1), (20, 6), (30, 8), (61, 12), (80, 24), (200, 60)] {
            user.area = Rect::new(0, 0, width, height);
            user.types("kkhJJLLjjjlPkKH][P").clicks((width / 2, height / 2));
        }
        user.types("2").sees("FAULT");
    }
}
