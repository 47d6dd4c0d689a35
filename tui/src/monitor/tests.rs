//! Screens, as they look after some keys. The controller stays paused, so that every run gives the same.
#![allow(clippy::unwrap_used, reason = "a failed unwrap is a failed test")]

mod pictures;

use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use ratatui::crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Rect;
use ratatui::style::Color;
use scanrig_cptest::{Suite, TestFile};
use scanrig_lang::{Cost, Options, Sources, Span, TaskSetting};

use super::{Host, Monitor, MonitorOptions, reload};
use crate::{Item, Panel, Widget, Workspace, text};

const OVEN: &str = "PROGRAM Oven
  VAR Start AT %IX0.0 : BOOL; Door AT %IX0.1 : BOOL; Heater AT %QX0.0 : BOOL; Heat AT %QW0 : INT; END_VAR
  VAR Bake : TP; Parts : INT := 1; Note : STRING := 'a$1Bb'; Shelf : ARRAY[1..300] OF INT; END_VAR
  Bake(IN := Start, PT := T#150ms);
  Heater := Bake.Q AND NOT Door;
  IF Heater THEN Heat := Heat + 6 / Parts;
  ELSIF Heat > 0 THEN Heat := Heat - 2; END_IF;
END_PROGRAM
";
const TESTS: &str = "TEST heats\nSET Start\nWAIT 1 C\nCHECK Heater\nTEST stays hot\nSET Start\nWAIT 1 S\nCHECK GT Heat 50\n\
TEST drill\nAT 20 MS SET Start\nAT 40 MS ASSIGN Heat 5\nWHEN Heat > 60 SET Door\nALARM hot Heat > 60\nWAIT 200 MS\nCHECK LT Heat 70\n";
const LADDER: &str = include_str!("../../../projects/conveyor/plc.xml");

#[derive(Default)]
struct Files {
    source: Mutex<String>,
    saved: Mutex<String>,
}

impl Host for Files {
    fn load(&self) -> Result<Workspace, Vec<String>> {
        let (source, mut sources, mut options) =
            (self.source.lock().unwrap().clone(), Sources::default(), Options::default());
        options.is_steppable = true;
        if source.contains("slow") {
            let mut task = TaskSetting::new("Main".into(), Span::NOWHERE);
            (task.programs, task.interval) = (vec![("Oven".into(), Span::NOWHERE)], Some(10_000_000));
            task.cost = Some(Cost { least: 2_000_000, most: 12_000_000, seed: 0 });
            options.tasks.push(task);
        }
        let file = sources.add(if source.contains("rungs") { "main.ld" } else { "oven.st" }, source.as_str());
        let compilation = scanrig_lang::compile(&mut sources, &[file], &options);
        let program =
            compilation.program.ok_or_else(|| vec![compilation.diagnostics[0].message().to_string()])?;
        let script = sources.add("oven.cptest", TESTS);
        let suite =
            Suite::new(&program, &sources, [&TestFile::script(&sources, script, "oven")], &mut Vec::new());
        let mut workspace = Workspace::new("demo", sources, program);
        workspace.set_compiled_from(&[file], &options);
        (workspace.tests, workspace.fingerprint) = (Ok(suite), source.len() as u64);
        if source.contains("panel") {
            let widgets = [
                (Widget::Button(true), "Start"),
                (Widget::Switch, "Door"),
                (Widget::Lamp, "Heater"),
                (Widget::Bar(Some((0.0, 200.0))), "Heat"),
                (Widget::Value, "Note"),
            ];
            let items = widgets.map(|(widget, name)| Item {
                widget,
                variable: name.into(),
                span: Span::NOWHERE,
                label: None,
            });
            workspace.panels.push(Panel { name: "Oven".into(), items: items.into() });
        }
        Ok(workspace)
    }

    fn watch(&self, _: Box<dyn FnMut() + Send>) -> Result<Box<dyn std::any::Any>, String> {
        Err("these tests reload by themselves".into())
    }

    fn save(&self, _: &Path, bytes: &[u8]) -> Result<(), String> {
        *self.saved.lock().unwrap() = String::from_utf8_lossy(bytes).into();
        Ok(())
    }
}

struct User {
    monitor: Monitor,
    files: Arc<Files>,
    area: Rect,
}

impl User {
    fn new(source: &str) -> User {
        let files = Arc::new(Files { source: Mutex::new(source.into()), ..Files::default() });
        let options = MonitorOptions { is_paused: true, ..MonitorOptions::default() };
        let monitor =
            Monitor::new(files.load().unwrap(), files.clone(), options, super::Outside::default()).unwrap();
        let mut user = User { monitor, files, area: Rect::new(0, 0, 80, 24) };
        user.buffer();
        user
    }

    fn buffer(&mut self) -> Buffer {
        self.monitor.settle(self.area, Duration::from_secs(600));
        let mut terminal = Terminal::new(TestBackend::new(self.area.width, self.area.height)).unwrap();
        terminal.draw(|frame| self.monitor.draw(frame)).unwrap();
        terminal.backend().buffer().clone()
    }

    fn screen(&mut self) -> String {
        text::rows(&self.buffer()).iter().map(|row| format!("{row}\n")).collect()
    }

    fn does(&mut self, event: Event) -> &mut User {
        self.monitor.handle(event);
        self.buffer();
        self
    }

    fn types(&mut self, keys: &str) -> &mut User {
        let code = |key: char| match key {
            '\n' => KeyCode::Enter,
            '\t' => KeyCode::Tab,
            '\x1b' => KeyCode::Esc,
            other => KeyCode::Char(other),
        };
        keys.chars().fold(self, |user, key| user.does(Event::Key(code(key).into())))
    }

    fn mouse(&mut self, kind: MouseEventKind, (column, row): (u16, u16)) -> &mut User {
        self.does(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }))
    }

    fn clicks(&mut self, at: (u16, u16)) -> &mut User {
        self.mouse(MouseEventKind::Down(MouseButton::Left), at)
            .mouse(MouseEventKind::Up(MouseButton::Left), at)
    }

    fn edits(&mut self, source: &str) -> &mut User {
        *self.files.source.lock().unwrap() = source.into();
        let result = reload::load(&*self.files, &mut self.monitor.workspace.fingerprint.clone());
        self.monitor.reload(result);
        self
    }

    #[track_caller]
    fn sees(&mut self, phrase: &str) -> &mut User {
        let screen = self.screen();
        assert!(
            scanrig_report::columns::on_one_line(&screen).contains(phrase),
            "`{phrase}` is not in\n{screen}"
        );
        self
    }

    fn saved(&mut self) -> String {
        self.types("S\n").files.saved.lock().unwrap().clone()
    }
}

#[test]
fn the_tree_is_searched_watched_written_and_forced() {
    let mut user = User::new(OVEN);
    insta::assert_snapshot!("tree", user.types("jj\ncjfTRUE\nwjjjlw").screen());
    insta::assert_snapshot!("search", user.types("/hea\n").screen());
    user.types("j=7\n")
        .sees("Oven.Heat 7")
        .types("=x\n")
        .sees("`x` is not")
        .sees("Oven.Heat 7")
        .types("\x1b");
    user.types("/door\n\n").sees("is forced").types("u\n").sees("Oven.Door FALSE");
    user.types("/shelf\nl")
        .does(Event::Key(KeyCode::End.into()))
        .sees("[200] 0")
        .types("\n")
        .does(Event::Key(KeyCode::End.into()))
        .sees("[300] 0");
}

#[test]
fn the_panel_works_by_keys_and_by_mouse() {
    insta::assert_snapshot!("default_panel", User::new(OVEN).types("2\n:cycle 5\n").screen());
    let mut user = User::new(&format!("{OVEN} // panel"));
    insta::assert_snapshot!("panel", user.clicks((16, 1)).clicks((10, 4)).screen());
    user.types("c").sees("[ press ]").sees("● ON").clicks((36, 4)).types("c").sees("○ off");
    user.clicks((50, 17)).types(":print Heat\n").sees("Heat = 200");
}

const CROSSING: &str = include_str!("../../../projects/exercise-2-crossing/solution.st");
const WASHER: &str = include_str!("../../../projects/washer/plc.xml");

#[test]
fn a_panel_grows_with_the_window_and_its_lamps_have_colours() {
    let mut user = User::new(CROSSING);
    let lit = |user: &mut User| {
        let buffer = user.buffer();
        let sign = buffer.content.iter().find(|cell| cell.symbol() == "●").unwrap();
        let alike = buffer.content.iter().filter(|cell| cell.style() == sign.style());
        (sign.fg, alike.count())
    };
    assert_eq!(lit(user.types("2\n:cycle 1\n")), (Color::Green, 18 * 3));
    assert_eq!(lit(user.types(":cycle 3100\n")).0, Color::Indexed(220));
    user.area = Rect::new(0, 0, 120, 40);
    assert_eq!(lit(user.types(":cycle 300\n")), (Color::Red, 58 * 9));
    insta::assert_snapshot!("large_panel", user.screen());
    user.monitor.has_color = false;
    assert!(user.buffer().content.iter().all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset)));
}

#[test]
fn the_panel_stands_beside_a_ladder() {
    let mut user = User::new(LADDER);
    insta::assert_snapshot!("beside", user.types("P\ncc").screen());
    user.clicks((8, 3)).sees("x break").clicks((70, 4)).sees("Enter operate");
    assert!(!user.types("P").screen().contains("(●)"));
}

#[test]
fn the_view_follows_the_active_step_until_the_user_moves() {
    let mut user = User::new(WASHER);
    user.area = Rect::new(0, 0, 80, 16);
    user.types("5:SET Start\n:SET DoorClosed\n:SET Full\n:cycle 40\n").sees("● Washing");
    assert!(!user.screen().contains("Idle"));
    user.does(Event::Key(KeyCode::Home.into()))
        .types(":SET Cancel\n:cycle 3\n")
        .sees("Idle")
        .sees("F follows");
    user.types("F").sees("following").sees("● Draining");
}

#[test]
fn trends_name_the_values_of_an_enumeration() {
    let mut user = User::new(CROSSING);
    insta::assert_snapshot!("states", user.types("2\n3[[:cycle 5500\n").screen());
}

#[test]
fn trends_show_pulses_and_curves_and_are_saved() {
    let mut user = User::new(OVEN);
    user.types("3]]]]:cycle 5\np:cycle 45\n");
    insta::assert_snapshot!("trends", user.types("zjjL").types("HH").screen());
    user.types(":back cycle 43\n");
    assert_eq!(
        user.saved(),
        "time_ms,Oven.Start,Oven.Door,Oven.Heater,Oven.Heat\n0,0,0,0,0\n50,1,0,1,6\n60,0,0,1,12\n"
    );
}

#[test]
fn overruns_and_faults_raise_alerts_over_every_view() {
    let mut user = User::new(&format!("{OVEN} // slow"));
    insta::assert_snapshot!("tasks", user.types("4:cycle 200\n").screen());
    assert!(!user.types("a").screen().contains("OVERRUN"));
    insta::assert_snapshot!("fault", user.types(":SET Start\n:ASSIGN Parts 0\n:cycle 5\n").screen());
    user.types("2").sees("FAULT: division by zero").types(" ").sees("has faulted");
    assert!(!user.types("b").screen().contains("FAULT"));
}

#[test]
fn bit_strings_are_hexadecimal_until_a_key_changes_that() {
    let mut user = User::new(&OVEN.replace("Parts : INT := 1;", "Parts : INT := 1; Flags : BYTE := 192;"));
    user.types("/Flags\n").sees("16#C0").types("#").sees("2#1100_0000").types("#").sees(" 192 ");
}

#[test]
fn source_has_values_and_breakpoints() {
    let mut user = User::new(OVEN);
    insta::assert_snapshot!("source", user.types("5jjjjXStart\n:SET Start\ncn").screen());
    user.types("b").sees("oven.st:5").types("c").types("c").types("i").sees("ignores all further hits");
    insta::assert_snapshot!("why", user.types("y").screen());
}

#[test]
fn a_ladder_is_live_and_takes_breakpoints() {
    let mut user = User::new(LADDER);
    user.types("5pcc").sees("(●)").types("lfFALSE\n");
    insta::assert_snapshot!("ladder", user.types("lllxc").screen());
    user.area = Rect::new(0, 0, 44, 12);
    insta::assert_snapshot!("ladder_scrolled", user.types("nnnn").screen());
}

#[test]
fn tests_run_and_explain_themselves() {
    let mut user = User::new(OVEN);
    user.types("6rj");
    for _ in 0..3 {
        let verdict = user.monitor.verdicts.recv().unwrap();
        user.monitor.take_verdict(verdict);
    }
    insta::assert_snapshot!("tests", user.screen());
}

#[test]
fn the_log_becomes_a_script_without_what_was_undone() {
    let mut user = User::new(OVEN);
    user.types("2cpcc:FORCE Parts 2\nc:SET Door\ncBB:ASSIGN Heat 40\nc7");
    insta::assert_snapshot!("log", user.screen());
    insta::assert_snapshot!("script", user.saved());
}

#[test]
fn a_reload_keeps_values_or_else_the_old_program() {
    let mut user = User::new(OVEN);
    user.types(":SET Start\n:break 5\n:disable 1\nccc")
        .edits(&OVEN.replace("NOT Door", "NOT Dor"))
        .sees("NOT RELOADED")
        .types("c")
        .sees("Heat 24");
    user.edits(&OVEN.replace("+ 6", "+ 100")).sees("Reloaded").types("c").sees("Heat 124").sees("cycle 5");
    user.types(":breakpoints\n").sees("oven.st:5: 0 hits, disabled");
}

#[test]
fn a_reload_at_a_breakpoint_runs_the_whole_scan_anew() {
    let source = "PROGRAM P VAR Start, Heater, Door : BOOL; Heat, a, b : INT; END_VAR\na := a + 1;\nb := b + 1;\nEND_PROGRAM";
    let mut user = User::new(source);
    user.types("c:break 3\nc")
        .edits(&format!("// More\n{source}"))
        .sees("is undone")
        .types("\x1bc")
        .sees("oven.st:4 in P, cycle 2");
    user.types(":ASSIGN b 10\n:delete 1\nc:print a * 100 + b\n")
        .sees("= 211")
        .types("S\n")
        .sees("but the test fails: P.b is 10, expected 11");
}

#[test]
fn a_breakpoint_stays_on_its_element_when_a_rung_is_put_before_it() {
    let ladder = include_str!("../../../fuzz/seeds/openplc/main.ld");
    let mut user = User::new(ladder);
    user.types(":break main:2\n").sees("main#202 (TON Delay)");
    user.edits(&ladder.replace(r#""rungs":["#, r#""rungs":[{"nodes":[],"edges":[]},"#));
    user.types(":breakpoints\n").sees("main#302 (TON Delay)");
}

#[test]
fn one_key_leads_from_a_variable_to_the_contact_that_holds_it_back() {
    let mut user = User::new(LADDER);
    user.types(":force Start TRUE\n:force Stop TRUE\nc/belt\nY").sees("contact Stop: Stop = TRUE");
    insta::assert_snapshot!("why_not", user.screen());
    user.types("\x1b/stop\nu:reset Stop\ncc/belt\nC")
        .sees("coil Belt: Belt = TRUE")
        .types("Y")
        .sees("Why Belt stays TRUE");
    assert!(!user.edits(&format!("{LADDER} ")).screen().contains("Why"));
}

#[test]
fn a_question_about_a_number_is_completed_by_the_user_and_marks_a_line() {
    let mut user = User::new(OVEN);
    user.types("c/heat\njY").sees("why not: Oven.Heat =").types("6\n");
    insta::assert_snapshot!("why_not_in_text", user.screen());
}

#[test]
fn a_variable_leads_to_each_of_its_coils_and_to_its_other_uses() {
    let mut user = User::new(LADDER);
    user.types("/jammed\nC").sees("rung 2 of").types("C").sees("rung 3 of").types("C").sees("rung 2 of");
    insta::assert_snapshot!("uses", user.types("*..").sees("contact Jammed: Jammed").screen());
    user.clicks((10, 19)).sees("rung 3 of");
    user.types("/start\nC").sees("no code writes `main.Start`").types("4.").sees("Matches of `start`");
}

#[test]
fn a_search_goes_through_its_matches_and_escape_returns_to_its_start() {
    let mut user = User::new(LADDER);
    user.types("5.").sees("there is no list of places yet").types("/BARR").sees("rung 2 of");
    user.types("\x1b").sees("rung 1 of").types("/barrier\n");
    insta::assert_snapshot!("code_search", user.types("..").screen());
    user.types(",,,").sees("contact Barrier").types("/nowhere\n").sees("Nothing in the code has `nowhere`");
    user.types("\x1bg3\n").sees("rung 3 of").types("g99\n").sees("`Conveyor` has no rung 99");
    User::new(OVEN).types("5/parts\n.").sees("line 6 of 8").types("=").sees("write Parts :=");
}

#[test]
fn help_fits_the_smallest_screen() {
    insta::assert_snapshot!("help", User::new(OVEN).types("?").screen());
}

#[test]
fn without_colour_no_cell_has_any() {
    let mut user = User::new(LADDER);
    let has_color = |user: &mut User| {
        user.buffer().content.iter().any(|cell| (cell.fg, cell.bg) != (Color::Reset, Color::Reset))
    };
    assert!(has_color(user.types("5pc")));
    user.monitor.has_color = false;
    assert!(!has_color(&mut user));
}

#[test]
fn no_keys_at_any_size_cause_a_panic() {
    let keys: Vec<char> =
        "12345678T\t\n\x1bcBsnob+-Riae:?=pfuUwWtyxXv[]/gdzShjklHJKLPFYC*.,".chars().collect();
    let mut state = 1_u64;
    let mut next = |count: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % count
    };
    for source in [OVEN, LADDER, WASHER] {
        let mut user = User::new(source);
        for _ in 0..600 {
            match next(12) {
                0 => user.area = Rect::new(0, 0, 36 + next(90) as u16, 8 + next(20) as u16),
                1 => _ = user.clicks((next(90) as u16, next(26) as u16)),
                2 => _ = user.types("\x1b"),
                _ => _ = user.types(&keys[next(keys.len())].to_string()),
            }
        }
        user.area = Rect::new(0, 0, 80, 24);
        user.types("\x1b\x1b").sees("1 Variables");
    }
}

#[test]
fn a_scenario_is_changed_while_it_runs() {
    let mut user = User::new(OVEN);
    user.types("8").sees("No scenario").types("6jjT").sees("oven::drill");
    insta::assert_snapshot!("scenario", user.types("j=50\nj\n:cycle 8\n").screen());
    user.types(":cycle 12\n").sees("Its steps have ended").sees("FAILED: 1 check").sees("Heat is");
    user.types(":back cycle 18\n").sees("Waits at oven.cptest:14").sees("No alarm").sees("[off]");
    user.types("\n:cycle 18\n").sees("1 check, 0 failed").types("p:print Door\n").sees("Door = TRUE");
    user.types("k=high\n").sees("`high` is not").types("R").sees("0× at 40ms: Heat := 50");
    let report = user.types("7Sx.html\n").files.saved.lock().unwrap().clone();
    assert!(
        report.contains("switch off the trigger when Heat") && report.contains("alarm hot: on"),
        "{report}"
    );
    user.types("8d").sees("No scenario");
}

#[test]
fn simulated_devices_get_panels_for_their_state_and_their_faults() {
    let source =
        "PROGRAM P VAR Start, Heater, Door : BOOL; Heat : INT; inlet : SIM_VALVE; tank : SIM_TANK; END_VAR
        inlet(OPEN := TRUE); tank(INFLOW := 40.0 * inlet.POSITION); END_PROGRAM";
    let mut user = User::new(source);
    insta::assert_snapshot!("faults", user.types("2:cycle 101\n]]\n:cycle 100\n").screen());
    insta::assert_snapshot!("plant", user.types("[").screen());
}

#[test]
fn devices_show_their_own_range_their_bits_and_their_owner() {
    let source = "PROGRAM A VAR Start, Heater, Door : BOOL; Heat : INT; tank : SIM_TANK; pumps : SIM_MOTORS; w : WORD; END_VAR
        tank(START := 400.0, HIGH := 800.0); pumps(RUN := 5, MASK := 16#3F, RUNNING := w); END_PROGRAM
        PROGRAM B VAR tank : SIM_TANK; gas : SIM_VESSEL; END_VAR gas(START := 6.0, SUPPLY := 6.0); END_PROGRAM";
    let mut user = User::new(source);
    user.types("2:cycle 30\n]").sees("tank, A").sees("tank, B").sees("┗━┫ ┃ ┃ ┃ ┃ ┃ ┃");
    user.sees(&format!("┃{}{}┃", "█".repeat(19), "·".repeat(19)));
    user.sees(&"█".repeat(38)).sees("···· ···· ··○○ ○●○●");
}

#[test]
fn an_axis_shows_its_state_and_can_be_broken() {
    let source =
        "PROGRAM P VAR Start, Heater, Door : BOOL; Heat : INT; x : AXIS_REF; power : MC_Power; END_VAR
        power(Axis := x, Enable := TRUE); END_PROGRAM";
    let mut user = User::new(source);
    user.types("2cc]").sees("MC_AXISSTATE_STANDSTILL").types("]").sees("x blocked");
    user.types("\nc[").sees("MC_AXISSTATE_ERRORSTOP");
}

#[test]
fn rows_that_are_out_of_view_are_counted() {
    let mut user = User::new(&OVEN.replace("Bake : TP;", "Bake : TP; v : ARRAY[1..10] OF SIM_VALVE;"));
    user.types("2[").sees("↓ 6 more items").types("jjjjjj").sees("↑ 4 more items ↓ 2 more items");
    user.types("6jjT");
    (0..5).for_each(|_| _ = user.types(":AT 1 H SET Door\n"));
    user.sees("↓ 2 more triggers");
}
