//! The released items of `scanrig_report`.

use std::fmt::Debug;

use scanrig_report::{
    CodeLine, Coverage, Diagram, Document, Entry, Failure, Highlight, Level, Page, Pdf, Picture, Point, Row,
    Table, Tone, Trace, Verdict,
};

fn functions_and_constants() {
    let _: fn(&Document) -> Result<String, String> = scanrig_report::html;
    let _: fn(&Document) -> Result<Pdf, String> = scanrig_report::pdf;
}

fn code_line(value: CodeLine) {
    implements!(CodeLine: Clone + Debug + Default + Send + Sync);
    let CodeLine { number: _, text: _, tone: _, gaps: _ } = value;
    let _: usize = value.number;
    let _: String = value.text;
    let _: Tone = value.tone;
    let _: Vec<String> = value.gaps;
}

fn coverage(value: Coverage) {
    implements!(Coverage: Clone + Debug + Default + Send + Sync);
    let Coverage { totals: _, pages: _ } = value;
    let _: Table = value.totals;
    let _: Vec<Page> = value.pages;
}

fn diagram(value: Diagram) {
    implements!(Diagram: Clone + Debug + Default + Send + Sync);
    let Diagram { start: _, end: _, marks: _, traces: _ } = value;
    let _: i64 = value.start;
    let _: i64 = value.end;
    let _: Vec<(i64, String)> = value.marks;
    let _: Vec<Trace> = value.traces;
}

fn document(value: Document) {
    implements!(Document: Clone + Debug + Default + Send + Sync);
    let Document { title: _, facts: _, entries: _, coverage: _ } = value;
    let _: String = value.title;
    let _: Vec<(String, String)> = value.facts;
    let _: Vec<Entry> = value.entries;
    let _: Option<Coverage> = value.coverage;
}

fn entry(value: Entry) {
    implements!(Entry: Clone + Debug + Default + Send + Sync);
    let Entry { name: _, verdict: _, facts: _, warnings: _, failures: _, steps: _, log: _ } = value;
    let _: String = value.name;
    let _: Verdict = value.verdict;
    let _: Vec<(String, String)> = value.facts;
    let _: Vec<String> = value.warnings;
    let _: Vec<Failure> = value.failures;
    let _: Table = value.steps;
    let _: Table = value.log;
}

fn failure(value: Failure) {
    implements!(Failure: Clone + Debug + Default + Send + Sync);
    let Failure { summary: _, place: _, source_line: _, details: _, diagram: _ } = value;
    let _: String = value.summary;
    let _: String = value.place;
    let _: String = value.source_line;
    let _: Vec<(String, Vec<String>)> = value.details;
    let _: Option<Diagram> = value.diagram;
}

fn highlight(value: Highlight) {
    implements!(Highlight: Clone + Debug + Default + Send + Sync);
    let Highlight { at: _, width: _, tone: _, gaps: _ } = value;
    let _: (u32, u32) = value.at;
    let _: u32 = value.width;
    let _: Tone = value.tone;
    let _: Vec<usize> = value.gaps;
}

fn level(value: Level) {
    implements!(Level: Clone + Copy + Debug + Default + PartialEq + Send + Sync);
    match value {
        Level::Bit(..) => {}
        Level::Number(..) => {}
        Level::Label => {}
    }
    let _: fn(bool) -> Level = Level::Bit;
    let _: fn(f64) -> Level = Level::Number;
}

fn page(value: Page) {
    implements!(Page: Clone + Debug + Default + Send + Sync);
    let Page { title: _, score: _, tone: _, lines: _, picture: _, gaps: _ } = value;
    let _: String = value.title;
    let _: String = value.score;
    let _: Tone = value.tone;
    let _: Vec<CodeLine> = value.lines;
    let _: Option<Picture> = value.picture;
    let _: Vec<String> = value.gaps;
}

fn pdf(value: Pdf) {
    implements!(Pdf: Clone + Debug + Default + Send + Sync);
    let Pdf { bytes: _, missing: _ } = value;
    let _: Vec<u8> = value.bytes;
    let _: Vec<char> = value.missing;
}

fn picture(value: Picture) {
    implements!(Picture: Clone + Debug + Default + Send + Sync);
    let Picture { rows: _, highlights: _ } = value;
    let _: Vec<Vec<String>> = value.rows;
    let _: Vec<Highlight> = value.highlights;
}

fn point(value: Point) {
    implements!(Point: Clone + Debug + Default + Send + Sync);
    let Point { time: _, level: _, text: _ } = value;
    let _: i64 = value.time;
    let _: Level = value.level;
    let _: String = value.text;
}

fn row(value: Row) {
    implements!(Row: Clone + Debug + Default + Send + Sync);
    let Row { cells: _, tone: _ } = value;
    let _: Vec<String> = value.cells;
    let _: Tone = value.tone;
}

fn table(value: Table) {
    implements!(Table: Clone + Debug + Default + Send + Sync);
    let Table { columns: _, rows: _, note: _ } = value;
    let _: Vec<String> = value.columns;
    let _: Vec<Row> = value.rows;
    let _: String = value.note;
}

fn tone(value: Tone) {
    implements!(Tone: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    match value {
        Tone::Plain => {}
        Tone::Good => {}
        Tone::Bad => {}
        Tone::Caution => {}
    }
}

fn trace(value: Trace) {
    implements!(Trace: Clone + Debug + Default + Send + Sync);
    let Trace { name: _, points: _ } = value;
    let _: String = value.name;
    let _: Vec<Point> = value.points;
}

fn verdict(value: Verdict) {
    implements!(Verdict: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync);
    match value {
        Verdict::Passed => {}
        Verdict::Failed => {}
        Verdict::Unjudged => {}
    }
}
