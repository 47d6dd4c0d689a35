//! The sheets of an Excel workbook as CSV, with each row on the line of its number.

use std::collections::BTreeMap;
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;

use calamine::{DataRef, Dimensions, ExcelDateTime, Reader, SheetType, Xlsx};
use scanrig_lang::{Diagnostic, limits};

use crate::codes;
use crate::file_system::FileSystem;
use crate::message::{Unplaced, unreadable};

pub const EXTENSIONS: [&str; 2] = ["xlsx", "xlsm"];
/// The hint for a workbook that has too many or too few sheets.
pub const LEAVING_OUT: &str = "a sheet whose name starts with `#` is left out";
/// The most bytes that a workbook may have once it is unpacked.
const LARGEST: u64 = 256 << 20;

pub struct Sheet {
    pub name: String,
    pub csv: String,
}

/// The text of the cells that are not empty, by row and column. Both count from 0.
type Cells = BTreeMap<(u32, u32), String>;

pub fn is_workbook(path: &Path) -> bool {
    path.extension()
        .is_some_and(|found| EXTENSIONS.iter().any(|extension| found.eq_ignore_ascii_case(extension)))
}

/// The sheets of a workbook that have any cells. It is an error if there is none.
pub fn read(file_system: &dyn FileSystem, path: &Path) -> Result<Vec<Sheet>, Diagnostic> {
    let refusal = |cause: &str| {
        codes::UNREADABLE_WORKBOOK.unplaced_error(format!("cannot read {}: {cause}", path.display()))
    };
    let damaged = |cause: &dyn ToString| {
        refusal(&format!("it is damaged, has a password, or is no .xlsx workbook ({})", cause.to_string()))
    };
    let open = || file_system.open(path).map(BufReader::new).map_err(|cause| unreadable(path, &cause));
    if unpacked_size(open()?).map_err(|cause| damaged(&cause))? > LARGEST {
        return Err(refusal(&format!("unpacked, it is larger than the limit of {} MiB", LARGEST >> 20)));
    }
    let mut book = Xlsx::new(open()?).map_err(|cause| damaged(&cause))?;
    let mut sheets = Vec::new();
    for calamine::Sheet { name, typ, .. } in book.sheets_metadata().to_vec() {
        if typ != SheetType::WorkSheet || name.starts_with('#') {
            continue;
        }
        let at = |cell: (u32, u32), cause: &str| {
            codes::UNUSABLE_CELL.unplaced_error(format!(
                "{}, sheet `{name}`, cell {}: {cause}",
                path.display(),
                cell_name(cell)
            ))
        };
        let too_large =
            || refusal(&format!("`{name}` is larger than the limit of {} MiB", limits::FILE_SIZE >> 20));
        let merged = book.merge_cells_by_sheet_name(&name).map_err(|cause| damaged(&cause))?;
        let mut reader = book.worksheet_cells_reader(&name).map_err(|cause| damaged(&cause))?;
        let mut cells = Cells::new();
        let mut size = 0;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(|cause| damaged(&cause))? {
            if matches!(cell.value, DataRef::Empty) && cell.formula.is_some() {
                return Err(at(
                    cell.pos,
                    "its formula has no stored result; open the workbook in a spreadsheet, and save it",
                ));
            }
            let text = text_of(&cell.value).map_err(|cause| at(cell.pos, &cause))?;
            size += text.len();
            if size > limits::FILE_SIZE {
                return Err(too_large());
            }
            cells.extend((!text.is_empty()).then_some((cell.pos, text)));
        }
        if let Some(area) = merged.iter().find(|area| hides_cells(area, &cells)) {
            return Err(at(area.start, "only the first of merged cells has their value")
                .with_hint("unmerge the cells, and fill in each cell"));
        }
        if !cells.is_empty() {
            sheets.push(Sheet { csv: csv(&cells).ok_or_else(too_large)?, name });
        }
    }
    if sheets.is_empty() {
        Err(refusal("it has no sheet with cells").with_hint(LEAVING_OUT))
    } else {
        Ok(sheets)
    }
}

/// Counts the unpacked bytes, because the sizes that an archive states may be false. It stops just past the limit.
fn unpacked_size(file: impl Read + Seek) -> io::Result<u64> {
    let mut archive = zip::ZipArchive::new(file)?;
    (0..archive.len()).try_fold(0, |size, entry| {
        Ok(size + io::copy(&mut archive.by_index(entry)?.take(LARGEST + 1 - size), &mut io::sink())?)
    })
}

/// Whether the merged `area` leaves cells of a table without a value. A title that is alone in its rows does not.
fn hides_cells(area: &Dimensions, cells: &Cells) -> bool {
    let rows = (area.start.0, 0)..=(area.end.0.max(area.start.0), u32::MAX);
    cells.contains_key(&area.start) && cells.range(rows).nth(1).is_some()
}

/// A cell's name in a spreadsheet, such as `B7`.
fn cell_name((row, column): (u32, u32)) -> String {
    let digits = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = digits.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
    format!("{}{}", letters.iter().rev().collect::<String>(), u64::from(row) + 1)
}

/// A cell's value as a field of CSV, or why it has none.
fn text_of(value: &DataRef<'_>) -> Result<String, String> {
    Ok(match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        // A spreadsheet shows 15 digits, and so hides that 0.1 + 0.2 is not 0.3.
        DataRef::Float(number) if number.fract() != 0.0 => {
            format!("{number:.14e}").parse().unwrap_or(*number).to_string()
        }
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(value) => value.to_string().to_uppercase(),
        DataRef::DateTime(time) => time_text(time),
        DataRef::SharedString(text) => quoted(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => quoted(text),
        DataRef::Error(kind) => return Err(format!("it holds the error {kind}")),
    })
}

/// `text` as a field of CSV. It gets quotes if it holds a quote, a line break, or anything that may be a separator.
fn quoted(text: &str) -> String {
    match text.contains([',', ';', '|', '\t', '"', '\n', '\r']) {
        true => format!("\"{}\"", text.replace('"', "\"\"").replace("\r\n", "\n")),
        false => text.into(),
    }
}

/// A cell's date, time of day or duration as text. A spreadsheet keeps times to the millisecond. Less than a day is
/// written as a clock, whatever its format is, because that form suits both a TIME and a TOD.
fn time_text(time: &ExcelDateTime) -> String {
    const DAY: f64 = 86_400_000.0;
    let milliseconds = (time.as_f64() * DAY).round();
    let is_within_day = (0.0..DAY).contains(&milliseconds);
    // Three million days lie beyond the year 9999, so such a number is not a date.
    if !is_within_day && (time.is_duration() || !(0.0..3e6 * DAY).contains(&milliseconds)) {
        return format!("T#{milliseconds}ms");
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    let date = format!("{year}-{month:02}-{day:02}");
    let clock = format!("{hour:02}:{minute:02}:{second:02}.{milli:03}");
    match () {
        () if is_within_day => clock,
        () if milliseconds % DAY == 0.0 => date,
        () => format!("{date}T{clock}"),
    }
}

/// The cells as CSV, without the empty columns at the left. The result is `None` if the text would be too large.
fn csv(cells: &Cells) -> Option<String> {
    let columns = || cells.keys().map(|&(_, column)| column);
    let (first, last) = (columns().min()?, columns().max()?);
    let mut text = String::new();
    let mut line = 0;
    let mut rows: Vec<u32> = cells.keys().map(|&(row, _)| row).collect();
    rows.dedup();
    if u64::from(*rows.last()?) + rows.len() as u64 * u64::from(last - first) > limits::FILE_SIZE as u64 {
        return None;
    }
    for row in rows {
        text.extend(std::iter::repeat_n('\n', (row - std::mem::replace(&mut line, row)) as usize));
        let texts = (first..=last).map(|column| cells.get(&(row, column)).map_or("", String::as_str));
        text += &texts.collect::<Vec<_>>().join(",");
    }
    Some(text + "\n")
}
