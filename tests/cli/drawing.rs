//! PLCopen XML from a few words, and traces as one line for each variable.

use crate::Folder;

/// A diagram with one element on each line, each below the last: `ID TAG [TEXT] WORD… [| XML]`. The words are
/// `<1,2.Q` for wires in; `IN<1`, `>Q` and `IO<>1` for a block's pins, each with any `:attribute=value`;
/// `?1` for a wired condition; and `attribute=value`, where `x` and `y` move the element.
pub fn draw(language: &str, elements: &str) -> String {
    let lines = elements.lines().map(str::trim).filter(|line| !line.is_empty());
    format!("<{language}>\n{}</{language}>", lines.enumerate().map(element).collect::<String>())
}

fn element((row, line): (usize, &str)) -> String {
    let (words, rest) = line.split_once('|').unwrap_or((line, ""));
    let words: Vec<&str> = words.split_whitespace().collect();
    let (id, tag) = (words[0], words[1]);
    let (mut x, mut y) = ("0".to_string(), (row * 40).to_string());
    let (mut attributes, mut content, mut pins) =
        (String::new(), String::new(), [const { String::new() }; 3]);
    for word in &words[2..] {
        if let Some(sources) = word.strip_prefix('<') {
            content += &wires(sources);
        } else if let Some(sources) = word.strip_prefix('?') {
            content += &format!("<condition>{}</condition>", wires(sources));
        } else if let Some(output) = word.strip_prefix('>') {
            pins[2] += &pin(output, "");
        } else if let Some((name, sources)) = word.split_once("<>") {
            pins[1] += &pin(name, &wires(sources));
        } else if let Some((name, sources)) = word.split_once('<') {
            pins[0] += &pin(name, &wires(sources));
        } else if let Some((name, value)) = word.split_once('=') {
            match name {
                "x" => x = value.into(),
                "y" => y = value.into(),
                _ => attributes += &format!(" {name}='{value}'"),
            }
        } else {
            match tag {
                "contact" | "coil" => content += &format!("<variable>{word}</variable>"),
                "block" => attributes += &format!(" typeName='{word}'"),
                "label" | "jump" => attributes += &format!(" label='{word}'"),
                "jumpStep" => attributes += &format!(" targetName='{word}'"),
                "transition" => {
                    content += &format!("<condition><inline name=''>{}</inline></condition>", st(word))
                }
                _ if tag.ends_with("Variable") => content += &format!("<expression>{word}</expression>"),
                _ => attributes += &format!(" name='{word}'"),
            }
        }
    }
    for (list, pins) in ["input", "inOut", "output"].iter().zip(pins).filter(|_| tag == "block") {
        content += &format!("<{list}Variables>{pins}</{list}Variables>");
    }
    format!("<{tag} localId='{id}'{attributes}><position x='{x}' y='{y}'/>{content}{rest}</{tag}>\n")
}

fn pin(word: &str, wires: &str) -> String {
    let (name, attribute) = word.split_once(':').unwrap_or((word, ""));
    let attribute = attribute.split_once('=').map(|(name, value)| format!(" {name}='{value}'"));
    format!("<variable formalParameter='{name}'{}>{wires}</variable>", attribute.unwrap_or_default())
}

fn wires(sources: &str) -> String {
    let wire = |source: &str| {
        let (id, pin) = source.split_once('.').unwrap_or((source, ""));
        format!("<connection refLocalId='{id}' formalParameter='{pin}'/>")
    };
    let wires: String = sources.split(',').filter(|source| !source.is_empty()).map(wire).collect();
    format!("<connectionPointIn>{wires}</connectionPointIn>")
}

pub fn st(text: &str) -> String {
    format!("<ST><xhtml><![CDATA[{text}]]></xhtml></ST>")
}

pub fn il(text: &str) -> String {
    format!("<IL><xhtml><![CDATA[{text}]]></xhtml></IL>")
}

/// `names` are like `a b n:INT`. A name without a type is a BOOL.
pub fn variables(section: &str, names: &str) -> String {
    let variable = |word: &str| {
        let (name, ty) = word.split_once(':').unwrap_or((word, "BOOL"));
        format!("<variable name='{name}'><type><derived name='{ty}'/></type></variable>")
    };
    format!("<{section}Vars>{}</{section}Vars>", names.split_whitespace().map(variable).collect::<String>())
}

/// `parts` are its actions and transitions.
pub fn pou(kind: &str, name: &str, interface: &str, parts: &str, body: &str) -> String {
    format!(
        "<pou name='{name}' pouType='{kind}'><interface>{interface}</interface>{parts}\n<body>{body}</body></pou>"
    )
}

pub fn project(pous: &str) -> String {
    format!(
        "<project xmlns='http://www.plcopen.org/xml/tc6_0201'><types><pous>{pous}</pous></types></project>\n"
    )
}

impl Folder {
    /// One program, `Main`, in `plc.xml`.
    pub fn drawn(names: &str, body: &str) -> Folder {
        Folder::drawn_with(names, "", body)
    }

    pub fn drawn_with(names: &str, parts: &str, body: &str) -> Folder {
        Folder::new()
            .with("plc.xml", project(&pou("program", "Main", &variables("local", names), parts, body)))
    }

    /// `inputs` and `outputs` are like `a=0110 n=1,2,3,10`, with a value for each cycle.
    #[track_caller]
    pub fn traces(&self, dialect: &str, inputs: &str, outputs: &str) -> &Folder {
        let columns = |text: &str| -> Vec<(String, Vec<String>)> {
            let values = |wave: &str| match wave.contains(',') {
                true => wave.split(',').map(String::from).collect(),
                false => wave.chars().map(String::from).collect(),
            };
            let pairs = text.split_whitespace().map(|word| word.split_once('=').unwrap());
            pairs.map(|(name, wave)| (name.into(), values(wave))).collect()
        };
        let (inputs, expected) = (columns(inputs), columns(outputs));
        let cycles = expected[0].1.len();
        let mut csv = inputs.iter().fold("cycle".to_string(), |header, (name, _)| header + "," + name);
        for cycle in 0..cycles {
            csv = inputs
                .iter()
                .fold(format!("{csv}\n{}", cycle + 1), |row, (_, wave)| row + "," + &wave[cycle]);
        }
        std::fs::write(self.path("in.csv"), csv).unwrap();
        let names: String = expected.iter().map(|(name, _)| format!(" --var {name}")).collect();
        let ran =
            self.run(&format!("run . --dialect {dialect} --input in.csv --cycles {cycles} --trace -{names}"));
        let rows: Vec<Vec<&str>> = ran.exits(0).lines().skip(1).map(|row| row.split(',').collect()).collect();
        for (column, (name, wave)) in expected.iter().enumerate() {
            let seen: Vec<&str> = rows.iter().map(|row| row[column + 2]).collect();
            assert_eq!(seen.join(","), wave.join(","), "{name} in {dialect}");
        }
        self
    }

    #[track_caller]
    pub fn always_traces(&self, inputs: &str, outputs: &str) {
        self.traces("standard", inputs, outputs).traces("openplc", inputs, outputs);
    }
}
