//! Tables and input files in .xlsx.

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};

use super::Folder;

const PROGRAM: &str = "PROGRAM P VAR on : BOOL; r : LREAL; s : STRING; d : DT; t : TIME; n : INT; END_VAR
VAR day : DATE; clock : TOD; long : LTIME; END_VAR n := n + 1; END_PROGRAM";

/// A sheet with a merged title, and its header from cell B3 on.
fn sheet(name: &str, header: &[&str]) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet.set_name(name).unwrap().merge_range(0, 1, 0, 2, "Acceptance; part 1", &Format::new()).unwrap();
    sheet.write_row(2, 1, header.iter().copied()).unwrap();
    sheet
}

fn folder(name: &str, sheets: impl IntoIterator<Item = Worksheet>) -> Folder {
    let mut book = Workbook::new();
    sheets.into_iter().for_each(|sheet| book.push_worksheet(sheet));
    Folder::new().with("p.st", PROGRAM).with(name, book.save_to_buffer().unwrap())
}

#[test]
fn cells_of_each_kind_are_read() {
    let mut rows = sheet("In", &["cycle", "on", "r", "s", "d", "t", "n"]);
    let (date, dated) = (
        ExcelDateTime::parse_from_str("2024-02-29 13:05:09").unwrap(),
        Format::new().set_num_format("dd/mm/yy hh:mm"),
    );
    rows.write(3, 1, 1).unwrap().write(3, 2, true).unwrap().write(3, 3, 0.1 + 0.2).unwrap();
    rows.write(3, 4, "a,\"é\"").unwrap().write_datetime_with_format(3, 5, date, &dated).unwrap();
    rows.write_number_with_format(3, 6, 1.25, &Format::new().set_num_format("[h]:mm")).unwrap();
    rows.write(3, 7, Formula::new("=2*3").set_result("6")).unwrap();
    assert_eq!(
        folder("in.XLSX", [rows]).run("run . --input in.XLSX --trace -").exits(0).lines().nth(1),
        Some("1,0,1,0.3,\"a,\"\"é\"\"\",2024-02-29T13:05:09,108000000,7,1970-01-01,00:00:00,0")
    );
}

#[test]
fn each_sheet_is_a_test_and_a_failure_has_its_row() {
    let [mut right, mut wrong] = ["right", "wrong"].map(|name| sheet(name, &["n", "CHECK n"]));
    right.write_row(3, 1, [1, 2]).unwrap();
    wrong.write_row(6, 1, [1, 3]).unwrap();
    let folder = folder("tests/t.xlsx", [right, wrong, sheet("#notes", &["free", "text"]), Worksheet::new()]);
    let ran = folder.with("tests/~$t.xlsx", "a lock").run("test .");
    assert_eq!(ran.says(&["tests/t.xlsx[wrong]:7:"]).verdicts(), ["PASS  t::right", "FAIL  t::wrong"]);
}

#[test]
fn what_could_hide_a_check_is_refused() {
    let [mut merged, mut faulty] = [(); 2].map(|()| sheet("S", &["n", "CHECK n"]));
    merged.write_column(3, 1, [1, 5]).unwrap().merge_range(3, 2, 4, 2, "2", &Format::new()).unwrap();
    folder("tests/t.xlsx", [merged]).run("test .").refuses(&["sheet `S`, cell C4", "merged"]);
    faulty.write(3, 27, Formula::new("=1/0").set_result("#DIV/0!")).unwrap();
    folder("tests/t.xlsx", [faulty]).run("test .").refuses(&["cell AB4", "#DIV/0!"]);
    Folder::pump().with("tests/t.xlsx", "START,CHECK PUMP").run("test .").refuses(&["no .xlsx workbook"]);
    Folder::pump().with("tests/t.ods", "").run("test .").refuses(&["save it as .xlsx"]);
}

/// Runs one cycle after writing a number of days, in a `format`, to `variable`.
fn with_time(variable: &str, days: f64, format: &str) -> super::Ran {
    let mut rows = sheet("In", &["cycle", variable]);
    rows.write(3, 1, 1).unwrap();
    rows.write_number_with_format(3, 2, days, &Format::new().set_num_format(format)).unwrap();
    folder("in.xlsx", [rows]).run(&format!("run . --input in.xlsx --var {variable}"))
}

const SECOND: f64 = 1.0 / 86_400.0;
const LEAP_DAY: f64 = 45_351.0;

#[test]
fn the_column_decides_what_a_date_or_time_means() {
    for (variable, days, format, value) in [
        ("d", LEAP_DAY, "yyyy-mm-dd hh:mm:ss", "#2024-02-29-00:00:00"),
        ("d", LEAP_DAY, "yyyy-mm-dd", "#2024-02-29-00:00:00"),
        ("day", LEAP_DAY, "yyyy-mm-dd hh:mm", "#2024-02-29"),
        ("day", LEAP_DAY - 1e-10, "yyyy-mm-dd", "#2024-02-29"),
        ("t", 3723.0 * SECOND, "h:mm:ss", "#1h2m3s"),
        ("t", 0.0, "h:mm:ss", "#0ms"),
        ("t", 5400.0 * SECOND, "h:mm", "#1h30m"),
        ("t", 90.0 * SECOND, "mm:ss", "#1m30s"),
        ("t", 1.25 * SECOND, "mm:ss.00", "#1s250ms"),
        ("t", 90.0 * SECOND, "[mm]:ss", "#1m30s"),
        ("t", -90.0 * SECOND, "[mm]:ss", "#-1m30s"),
        ("long", 3723.0 * SECOND, "h:mm:ss", "#1h2m3s"),
        ("clock", 0.75, "h:mm AM/PM", "#18:00:00"),
        ("clock", 0.75, "[h]:mm:ss", "#18:00:00"),
        ("clock", 0.0, "h:mm", "#00:00:00"),
    ] {
        let ran = with_time(variable, days, format);
        assert!(ran.exits(0).trim_end().ends_with(value), "{days} as {format}: {}", ran.stdout);
    }
}

#[test]
fn a_date_or_time_that_would_lose_a_part_is_refused() {
    with_time("t", 1.25, "h:mm:ss").refuses(&["format the cell as [h]:mm:ss"]);
    for (variable, days, format) in [
        ("t", LEAP_DAY, "yyyy-mm-dd"),
        ("day", LEAP_DAY + 0.5, "yyyy-mm-dd"),
        ("clock", LEAP_DAY + 0.5, "h:mm"),
        ("clock", 1.25, "[h]:mm"),
        ("d", 0.5, "h:mm"),
        ("r", 0.5, "h:mm"),
    ] {
        with_time(variable, days, format).refuses(&["is not a value of type"]);
    }
    // It could be hours or minutes.
    let folder = Folder::new().with("p.st", PROGRAM).with("in.csv", "cycle,t\n1,1:30");
    folder.run("run . --input in.csv").refuses(&["`1:30` is not a value"]);
}

#[test]
fn waits_and_the_times_of_rows_may_be_formatted_as_times() {
    let format = Format::new().set_num_format("mm:ss");
    let mut table = sheet("T", &["WAIT", "CHECK n"]);
    table.write_number_with_format(3, 1, 2.0 * SECOND, &format).unwrap().write(3, 2, 200).unwrap();
    folder("tests/t.xlsx", [table]).run("test .").does_as_named(1);
    let mut rows = sheet("In", &["time_ms", "on"]);
    rows.write_number_with_format(3, 1, 2.0 * SECOND, &format).unwrap().write(3, 2, true).unwrap();
    folder("in.xlsx", [rows]).run("run . --input in.xlsx --var n").says(&["n = 201"]);
}
