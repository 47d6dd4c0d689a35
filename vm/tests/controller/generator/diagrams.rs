//! LD and FBD, as PLCopen XML.

use super::{Draft, Feature, Generator};

/// A file with these POUs.
pub(super) fn file(pous: &str) -> String {
    format!(
        "<project xmlns='http://www.plcopen.org/xml/tc6_0201'><types><pous>\n{pous}</pous></types></project>\n"
    )
}

fn variables(section: &str, names: &[(&str, &str)]) -> String {
    let variable = |(name, ty): &(&str, &str)| {
        format!("<variable name='{name}'><type><derived name='{ty}'/></type></variable>")
    };
    format!("<{section}Vars>{}</{section}Vars>", names.iter().map(variable).collect::<String>())
}

/// Where a wire starts: at an element, or at one output of a block.
#[derive(Clone, Copy)]
struct Source {
    element: usize,
    pin: &'static str,
}

fn wires(sources: &[Source]) -> String {
    let wire = |Source { element, pin }: &Source| {
        format!("<connection refLocalId='{element}' formalParameter='{pin}'/>")
    };
    format!("<connectionPointIn>{}</connectionPointIn>", sources.iter().map(wire).collect::<String>())
}

/// The elements of a diagram, each below the one before.
#[derive(Default)]
struct Drawing {
    elements: Vec<String>,
    /// The name and type of each instance that the diagram calls.
    instances: Vec<(String, &'static str)>,
}

impl Drawing {
    fn add(&mut self, tag: &str, attributes: &str, content: &str) -> Source {
        let element = self.elements.len() + 1;
        let position = format!("<position x='0' y='{}'/>", 40 * element);
        self.elements.push(format!("<{tag} localId='{element}' {attributes}>{position}{content}</{tag}>\n"));
        Source { element, pin: "" }
    }

    fn read(&mut self, expression: &str) -> Source {
        self.add("inVariable", "", &format!("<expression>{expression}</expression>"))
    }

    fn write(&mut self, variable: &str, source: Source) {
        self.add("outVariable", "", &format!("{}<expression>{variable}</expression>", wires(&[source])));
    }

    /// Adds a function or a block, and returns its `output`. Each input has its name, any attributes, and its wires.
    fn call(&mut self, attributes: &str, inputs: &[(&str, &str, &[Source])], output: &'static str) -> Source {
        let pin = |(name, attributes, sources): &(&str, &str, &[Source])| {
            format!("<variable formalParameter='{name}' {attributes}>{}</variable>", wires(sources))
        };
        let content = format!(
            "<inputVariables>{}</inputVariables><inOutVariables/><outputVariables><variable formalParameter='{output}'/></outputVariables>",
            inputs.iter().map(pin).collect::<String>()
        );
        Source { pin: output, ..self.add("block", attributes, &content) }
    }

    /// The attributes of a block that is a new instance of `ty`.
    fn instance(&mut self, ty: &'static str) -> String {
        let name = format!("block{}", self.instances.len());
        self.instances.push((name.clone(), ty));
        format!("typeName='{ty}' instanceName='{name}'")
    }

    fn pou(&self, name: &str, language: &str) -> String {
        let instances: Vec<(&str, &str)> =
            self.instances.iter().map(|(name, ty)| (name.as_str(), *ty)).collect();
        format!(
            "<pou name='{name}' pouType='functionBlock'><interface>{}{}{}</interface>\n<body><{language}>\n{}</{language}></body></pou>\n",
            variables("input", &[("a", "BOOL"), ("b", "BOOL"), ("n", "INT")]),
            variables("output", &[("q", "BOOL"), ("x", "BOOL"), ("y", "BOOL"), ("m", "INT")]),
            variables("local", &instances),
            self.elements.concat()
        )
    }
}

const MODIFIERS: [&str; 6] = ["", "", "", "negated='true'", "edge='rising'", "edge='falling'"];

impl Generator {
    /// A timer, an edge detector or a latch that `power` feeds.
    fn standard_block(&mut self, drawing: &mut Drawing, power: &[Source]) -> Source {
        match self.pick(&["TON", "TOF", "TP", "R_TRIG", "F_TRIG", "SR"]) {
            ty @ ("R_TRIG" | "F_TRIG") => {
                let block = drawing.instance(ty);
                drawing.call(&block, &[("CLK", "", power)], "Q")
            }
            "SR" => {
                let (block, reset) = (drawing.instance("SR"), drawing.read("b"));
                drawing.call(&block, &[("S1", "", power), ("R", "", &[reset])], "Q1")
            }
            ty => {
                let (block, time) = (drawing.instance(ty), drawing.read(&self.fill("T#«0s|20ms|35s|70s»")));
                drawing.call(&block, &[("IN", "", power), ("PT", "", &[time])], "Q")
            }
        }
    }

    fn contact(&mut self, drawing: &mut Drawing, power: &[Source]) -> Source {
        let variable = self.fill("<variable>«a|b|q|x|y»</variable>");
        drawing.add("contact", self.pick(&MODIFIERS), &(wires(power) + &variable))
    }

    fn rung(&mut self, drawing: &mut Drawing, rail: Source) -> Vec<Source> {
        let mut power = vec![self.contact(drawing, &[rail])];
        for _ in 0..self.below(3) {
            power = match self.below(4) {
                0 => vec![self.standard_block(drawing, &power)],
                1 => vec![self.contact(drawing, &power), self.contact(drawing, &[rail])],
                _ => vec![self.contact(drawing, &power)],
            };
        }
        power
    }

    pub(super) fn add_ladder(&mut self, draft: &mut Draft) {
        self.features.insert(Feature::Ladder);
        let mut drawing = Drawing::default();
        let rail = drawing.add("leftPowerRail", "", "");
        let has_jump = self.one_in(3);
        if has_jump {
            let power = self.contact(&mut drawing, &[rail]);
            drawing.add("jump", "label='over'", &wires(&[power]));
        }
        for number in 0..2 + self.below(2) {
            let power = self.rung(&mut drawing, rail);
            for _ in 0..=self.below(2) {
                let kind = self.fill("«||negated='true'|storage='set'|storage='reset'|edge='rising'»");
                drawing.add("coil", &kind, &(wires(&power) + &self.fill("<variable>«q|x|y»</variable>")));
            }
            if self.one_in(3) {
                let (sum, step) = (drawing.read("m"), drawing.read(self.pick(&["1", "n"])));
                let inputs = [("EN", "", &power[..]), ("IN1", "", &[sum]), ("IN2", "", &[step])];
                let sum = drawing.call("typeName='ADD'", &inputs, "OUT");
                drawing.write("m", sum);
            }
            if has_jump && number == 0 {
                drawing.add("label", "label='over'", "");
            }
        }
        draft.drawn += &drawing.pou("Rungs", "LD");
        self.add_instance(draft, "Rungs");
    }

    pub(super) fn add_block_diagram(&mut self, draft: &mut Draft) {
        self.features.insert(Feature::BlockDiagram);
        let mut drawing = Drawing::default();
        let mut flags = ["a", "b", "q"].map(|name| drawing.read(name)).to_vec();
        let mut numbers = ["n", "m", "INT#3"].map(|name| drawing.read(name)).to_vec();
        for _ in 0..3 + self.below(5) {
            let [flag, other_flag] = [0; 2].map(|_| [self.pick(&flags)]);
            let [number, other_number] = [0; 2].map(|_| [self.pick(&numbers)]);
            let pair = [("IN1", "", &number[..]), ("IN2", "", &other_number)];
            match self.below(6) {
                0 => flags.push(self.standard_block(&mut drawing, &flag)),
                1 => {
                    // The wire from the block's own output carries the value of the last scan.
                    let own = [Source { element: drawing.elements.len() + 1, pin: "OUT" }];
                    let second = if self.one_in(3) { &own } else { &other_flag };
                    let inputs = [("IN1", self.pick(&MODIFIERS), &flag[..]), ("IN2", "", second)];
                    flags.push(drawing.call(&self.fill("typeName='«AND|OR|XOR»'"), &inputs, "OUT"));
                }
                2 => flags.push(drawing.call(&self.fill("typeName='«GT|EQ|LE|NE»'"), &pair, "OUT")),
                3 => {
                    let inputs = [("G", "", &flag[..]), ("IN0", "", &number), ("IN1", "", &other_number)];
                    numbers.push(drawing.call("typeName='SEL'", &inputs, "OUT"));
                }
                _ => numbers.push(drawing.call(&self.fill("typeName='«ADD|SUB|MUL|MOD|MAX»'"), &pair, "OUT")),
            }
        }
        for (variable, flag) in ["q", "x", "y"].into_iter().zip(flags.into_iter().rev()) {
            drawing.write(variable, flag);
        }
        drawing.write("m", numbers[numbers.len() - 1]);
        draft.drawn += &drawing.pou("Network", "FBD");
        self.add_instance(draft, "Network");
    }
}
