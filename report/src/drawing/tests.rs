//! Tests that draw small programs, and compare the characters and their meanings.

use scanrig_lang::{Elementary, Options, Program, Sources, Value, compile};

use super::{Drawing, Emphasis, Grid, Marks, Meaning, NoValues, Sample, Scene, Spot, Values};

/// The variables that have a value. No wire has a recorded one.
struct Variables(Vec<(&'static str, Sample)>);

impl Variables {
    fn booleans(values: &[(&'static str, bool)]) -> Variables {
        Variables(values.iter().map(|&(name, value)| (name, Sample::boolean(value))).collect())
    }
}

impl Values for Variables {
    fn variable(&mut self, name: &str) -> Option<Sample> {
        self.0.iter().find(|(known, _)| *known == name).map(|(_, sample)| sample.clone())
    }

    fn expression(&mut self, text: &str) -> Option<Sample> {
        self.variable(text)
    }

    fn wire(&mut self, _: usize) -> Option<Sample> {
        None
    }
}

/// A program with one diagram, which is laid out for 30 columns.
struct Example {
    program: Program,
    drawing: Drawing,
}

impl Example {
    fn new(file_name: &str, source: &str) -> Example {
        let mut sources = Sources::default();
        let file = sources.add(file_name, source);
        // Only a steppable program keeps its written charts as diagrams, and knows the types of its wires.
        let mut options = Options::default();
        options.is_steppable = true;
        let compilation = compile(&mut sources, &[file], &options);
        let program = compilation.program.unwrap_or_else(|| panic!("{:?}", compilation.diagnostics));
        let setup = program.controller();
        let drawing = Drawing::new(&program.diagrams()[0], setup, setup.pou("Main").unwrap(), 30);
        Example { program, drawing }
    }

    /// A PLCopen program with this body, the BOOLs `Start`, `Stop` and `Motor`, and the INTs `Level` and `Total`.
    fn drawn(body: &str) -> Example {
        let variables =
            [("Start", "BOOL"), ("Stop", "BOOL"), ("Motor", "BOOL"), ("Level", "INT"), ("Total", "INT")]
                .map(|(name, ty)| format!("<variable name='{name}'><type><{ty}/></type></variable>"))
                .concat();
        let source = format!(
            "<project xmlns='http://www.plcopen.org/xml/tc6_0201'><types><pous><pou name='Main' pouType='program'>\
             <interface><localVars>{variables}</localVars></interface><body>{body}</body></pou></pous></types></project>"
        );
        Example::new("main.xml", &source)
    }

    /// The whole drawing, with nothing selected.
    fn scene<'a>(&'a self, marks: &'a Marks) -> Scene<'a> {
        let diagram = &self.program.diagrams()[0];
        Scene { diagram, marks, selected: None, columns: 0..self.drawing.width, rows: 0..self.drawing.height }
    }

    fn paint(&self, values: &mut dyn Values) -> Grid {
        self.drawing.paint(&self.scene(&Marks::default()), values)
    }
}

/// One element of PLCopen XML, which is wired to the elements `sources`. Elements stand in the order of their ids.
fn element(tag: &str, id: u32, attributes: &str, sources: &[u32], content: &str) -> String {
    let position = format!("<position x='0' y='{}'/>", 40 * id);
    format!("<{tag} localId='{id}' {attributes}>{position}{}{content}</{tag}>", wires(sources))
}

fn wires(sources: &[u32]) -> String {
    let wires: String = sources.iter().map(|id| format!("<connection refLocalId='{id}'/>")).collect();
    if sources.is_empty() { wires } else { format!("<connectionPointIn>{wires}</connectionPointIn>") }
}

/// The rung `Motor := (Start OR Motor) AND NOT Stop`.
fn seal_in() -> Example {
    let elements = [
        element("leftPowerRail", 1, "", &[], ""),
        element("contact", 2, "", &[1], "<variable>Start</variable>"),
        element("contact", 3, "", &[1], "<variable>Motor</variable>"),
        element("contact", 4, "negated='true'", &[2, 3], "<variable>Stop</variable>"),
        element("coil", 5, "", &[4], "<variable>Motor</variable>"),
    ];
    Example::drawn(&format!("<LD>{}</LD>", elements.concat()))
}

fn lines(grid: &Grid) -> Vec<String> {
    grid.symbols().map(|row| row.concat().trim_end().into()).collect()
}

/// The characters that have this meaning, in reading order.
fn meaning(grid: &Grid, wanted: Meaning) -> String {
    grid.rows().flatten().filter(|cell| cell.meaning == wanted).map(|cell| cell.symbol.as_str()).collect()
}

#[test]
fn parallel_contacts_join_and_the_coil_stands_at_the_right_rail() {
    #[rustfmt::skip]
    let expected = [
        "  ┃  Start   Stop  Motor  ┃",
        "1 ┣━━━┤ ├───┬┤/├────( )───┫",
        "  ┃  Motor  │             ┃",
        "  ┣━━━┤ ├───┘             ┃",
        "  ┃                       ┃",
    ];
    assert_eq!(lines(&seal_in().paint(&mut NoValues)), expected);
}

#[test]
fn rungs_that_share_a_rail_are_numbered_from_the_top_and_not_in_the_order_of_the_file() {
    let elements = [
        element("leftPowerRail", 1, "", &[], ""),
        element("contact", 4, "", &[1], "<variable>Stop</variable>"),
        element("coil", 5, "storage='reset'", &[4], "<variable>Motor</variable>"),
        element("contact", 2, "", &[1], "<variable>Start</variable>"),
        element("coil", 3, "storage='set'", &[2], "<variable>Motor</variable>"),
    ];
    let example = Example::drawn(&format!("<LD>{}</LD>", elements.concat()));
    let diagram = &example.program.diagrams()[0];
    let number =
        |element: &scanrig_lang::diagram::Element| diagram.rung_at(element.span).map(|rung| rung.number);
    assert_eq!(
        diagram.elements.iter().map(number).collect::<Vec<_>>(),
        [None, Some(2), Some(2), Some(1), Some(1)]
    );
    let lines = lines(&example.paint(&mut NoValues));
    assert_eq!(example.drawing.rung_rows(2), Some(3..6));
    assert!(lines[3].contains("Stop") && lines[4].starts_with("2 ┣"), "{lines:#?}");
}

#[test]
fn power_flows_up_to_the_open_contact() {
    let grid =
        seal_in().paint(&mut Variables::booleans(&[("Start", true), ("Stop", true), ("Motor", false)]));
    #[rustfmt::skip]
    let expected = [
        "  ┃  Start   Stop  Motor  ┃",
        "1 ┣━━━┫ ┣━━━┳┤/├╌╌╌╌( )╌╌╌┫",
        "  ┃  Motor  ╎             ┃",
        "  ┣━━━┤ ├╌╌╌┘             ┃",
        "  ┃                       ┃",
    ];
    assert_eq!(lines(&grid), expected);
    assert_eq!(meaning(&grid, Meaning::Active), "┫ ┣");
    assert_eq!(meaning(&grid, Meaning::Powered), "━━━━━━┳━━━");
}

#[test]
fn a_forced_variable_is_marked_once_at_each_of_its_elements() {
    let grid =
        seal_in().paint(&mut Variables(vec![("Motor", Sample { is_forced: true, ..Sample::boolean(true) })]));
    assert_eq!(meaning(&grid, Meaning::Forced), "FF");
    assert_eq!(lines(&grid).concat().matches("MotorF").count(), 2);
}

#[test]
fn the_debuggers_marks_stand_before_the_label_of_their_element() {
    let example = seal_in();
    let stop =
        example.program.diagrams()[0].elements.iter().find(|element| element.text == "Stop").unwrap().span;
    let marks = Marks { here: Some(stop), breakpoints: vec![(stop, true)] };
    let grid = example.drawing.paint(&Scene { selected: Some(0), ..example.scene(&marks) }, &mut NoValues);
    let emphasised = |wanted| -> String {
        grid.rows().flatten().filter(|cell| cell.emphasis == Some(wanted)).map(|cell| &*cell.symbol).collect()
    };
    assert!(lines(&grid)[0].contains("▶●Stop"));
    assert_eq!([meaning(&grid, Meaning::Next), meaning(&grid, Meaning::Breakpoint)], ["▶", "●"]);
    assert_eq!([emphasised(Emphasis::Next), emphasised(Emphasis::Selected)], ["Stop", "Start"]);
}

#[test]
fn any_part_of_a_drawing_looks_as_it_does_in_the_whole() {
    let example = seal_in();
    let mut values = Variables::booleans(&[("Start", true), ("Stop", false), ("Motor", true)]);
    let whole = example.paint(&mut values);
    let marks = Marks::default();
    for left in 0..example.drawing.width - 5 {
        for top in 0..example.drawing.height - 1 {
            let scene = Scene { columns: left..left + 6, rows: top..top + 2, ..example.scene(&marks) };
            let part = example.drawing.paint(&scene, &mut values);
            let expected = whole.rows().skip(top as usize).take(2).map(|row| &row[left as usize..][..6]);
            assert!(part.rows().eq(expected), "at column {left}, row {top}");
        }
    }
}

#[test]
fn a_block_shows_the_values_of_its_operands() {
    let pin =
        |name: &str, source| format!("<variable formalParameter='{name}'>{}</variable>", wires(&[source]));
    let pins = format!(
        "<inputVariables>{}{}</inputVariables><outputVariables><variable formalParameter='OUT'/></outputVariables>",
        pin("IN1", 1),
        pin("IN2", 2)
    );
    let elements = [
        element("inVariable", 1, "", &[], "<expression>Level</expression>"),
        element("inVariable", 2, "", &[], "<expression>1</expression>"),
        element("block", 3, "typeName='ADD'", &[], &pins),
        element("outVariable", 4, "", &[3], "<expression>Total</expression>"),
    ];
    let level = Sample { value: Value::Integer(41), ty: Elementary::Int.into(), is_forced: false };
    let grid = Example::drawn(&format!("<FBD>{}</FBD>", elements.concat()))
        .paint(&mut Variables(vec![("Level", level)]));
    #[rustfmt::skip]
    let expected = [
        "  41      ┌──ADD───┐",
        "  Level ──┤IN1  OUT├─────────▸ Total",
        "          │        │",
        "      1 ──┤IN2     │",
        "          └────────┘",
        "",
    ];
    assert_eq!(lines(&grid), expected);
    assert_eq!(meaning(&grid, Meaning::Value), "41");
}

#[test]
fn a_chart_marks_its_active_step_and_draws_a_loop_as_a_jump() {
    let source = "PROGRAM Main VAR Start, Stop, Motor : BOOL; END_VAR
        INITIAL_STEP Idle: END_STEP
        TRANSITION FROM Idle TO Run := Start; END_TRANSITION
        STEP Run: Motor(N); END_STEP
        TRANSITION FROM Run TO Idle := Stop; END_TRANSITION
        END_PROGRAM";
    let grid =
        Example::new("main.st", source).paint(&mut Variables::booleans(&[("Run.X", true), ("Stop", true)]));
    #[rustfmt::skip]
    let expected = [
        "  ╔═════════╗",
        "  ║   Idle  ║",
        "  ╚════╤════╝",
        "      ─┼─ Start",
        "   ┌───┴───┐  ┌─┬───────┐",
        "   │ ● Run ├──┤N│ Motor │",
        "   └───┬───┘  └─┴───────┘",
        "      ━┿━ Stop",
        "       └▷ Idle",
        "",
    ];
    assert_eq!(lines(&grid), expected);
    assert_eq!(meaning(&grid, Meaning::Active), " ● Run ━┿━");
}

#[test]
fn a_picture_has_each_label_where_its_item_says() {
    let example = seal_in();
    let picture = example.drawing.picture(&example.program.diagrams()[0], &mut NoValues);
    let label = |item: &super::Item| {
        picture.rows[item.at.y as usize][item.at.x as usize..][..item.width as usize].concat()
    };
    assert_eq!(
        example.drawing.items.iter().map(label).collect::<Vec<_>>(),
        ["Start", "Stop", "Motor", "Motor"]
    );
}

#[test]
fn a_wide_character_takes_two_cells_and_is_never_cut_in_half() {
    let mut grid = Grid::new(1..7, 0..1);
    grid.put(Spot::new(0, 0), "冷却e\u{301}\u{7}x泵", Meaning::Plain);
    assert_eq!(grid.symbols().collect::<Vec<_>>(), [[" ", "却", "", "e\u{301}", "x", " "]]);
}
