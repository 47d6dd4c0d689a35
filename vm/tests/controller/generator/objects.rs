//! Blocks that extend each other, with methods, properties and interfaces.

use super::{Draft, Feature, Generator};

const INTERFACES: &str = "INTERFACE IMeter EXTENDS __SYSTEM.IQueryInterface
    METHOD Feed : DINT VAR_INPUT n : DINT; END_VAR END_METHOD
END_INTERFACE
INTERFACE IReset EXTENDS __SYSTEM.IQueryInterface METHOD Clear : BOOL END_METHOD END_INTERFACE
FUNCTION FeedTwice : DINT VAR_IN_OUT target : Meter0; END_VAR FeedTwice := target.Feed(1) - target.Feed(2); END_FUNCTION\n";

const BASE: &str = "FUNCTION_BLOCK Meter0 IMPLEMENTS IMeter
    VAR_OUTPUT total : DINT := «~9»; END_VAR
    METHOD Feed : DINT VAR_INPUT n : DINT; END_VAR total := «total + n|n|total XOR n»; Feed := «total|Amount|Weight()»; END_METHOD
    METHOD Weight : DINT Weight := total «+|-|*» «~5»; END_METHOD
    METHOD Sum : DINT VAR_INPUT n : DINT; END_VAR IF n > 0 THEN Sum := Sum(n - 1) + THIS^.Weight(); END_IF; END_METHOD
    PROPERTY Amount : DINT GET Amount := total «+|-» «~9»; END_GET SET total := «Amount|MAX(Amount, 0)»; END_SET END_PROPERTY
    total := total + «1|2|Weight()»;
END_FUNCTION_BLOCK\n";

/// What a derived block may override. `own` stands for its own output.
const OVERRIDES: [&str; 3] = [
    "METHOD Feed : DINT VAR_INPUT n : DINT; END_VAR VAR_INST calls : DINT; END_VAR
    calls := calls + 1; own := «calls|n|own + 1»; Feed := «SUPER^.Feed(n)|SUPER^.Feed(own) + total|calls»; END_METHOD\n",
    "METHOD Weight : DINT Weight := «own|SUPER^.Weight() + 1|total - own»; END_METHOD\n",
    "PROPERTY Amount : DINT GET Amount := own; END_GET SET own := Amount «+|*» 2; END_SET END_PROPERTY\n",
];

const USES: [&str; 12] = [
    "meter := «m0|m1|m2»;",
    "base := ADR(«m0|m1|m2»);",
    "DINT_0 := meter.Feed(«DINT»);",
    "DINT_1 := «m0|m1|m2|base^».Feed(«DINT») + «m0|m1|m2».total;",
    "DINT_1 := «m0|m1|m2|base^».Sum(«~6»);",
    "«m0|m1|m2|base^».Amount := «DINT»;",
    "DINT_0 := «m0|m1|m2|base^».Amount + DINT_0;",
    "«m0|m1|m2|base^»();",
    "DINT_1 := FeedTwice(«m0|m1|m2|base^»);",
    "IF __QUERYINTERFACE(meter, resettable) THEN BOOL_0 := resettable.Clear(); END_IF;",
    "FOR i1 := 0 TO 2 DO row[i1] := DINT_TO_INT(meters[i1].Feed(row[i1])); END_FOR;",
    "IF «BOOL» AND «BOOL» THEN meter := «m1|m2|0»; END_IF;",
];

const STEADY_USES: [&str; 4] = [
    "fed := «meter|m0|m1|m2|base^».Feed(«1|3|ticks»);",
    "«m0|m1|m2|base^».Amount := ticks;",
    "«m0|m1|m2|base^»();",
    "IF fed = 0 AND «m1|m2|base^».Amount > «~9»000 THEN fed := ticks; END_IF;",
];

impl Generator {
    pub(super) fn add_objects(&mut self, draft: &mut Draft) {
        self.features.insert(Feature::Objects);
        draft.declarations += &(self.fill(BASE) + INTERFACES);
        for number in 1..=2 {
            let mut members = String::new();
            for template in OVERRIDES {
                if self.one_in(2) {
                    members += &self.fill(template).replace("calls", &format!("calls{number}"));
                }
            }
            let mut header = format!("Meter{number} EXTENDS Meter{}", self.below(number));
            if number == 2 {
                header += " IMPLEMENTS IReset";
                members += "METHOD Clear : BOOL Clear := total > own; total := 0; END_METHOD\n";
            }
            let block = format!(
                "FUNCTION_BLOCK {header} VAR_OUTPUT own : DINT; END_VAR\n{members}«SUPER^();|» own := own + 1; END_FUNCTION_BLOCK\n"
            );
            draft.declarations += &self.fill(&block).replace("own", &format!("own{number}"));
        }
        draft.variables +=
            "m0 : Meter0; m1 : Meter1; m2 : Meter2; meters : ARRAY[0..2] OF IMeter := [m2, m0, m1];
            meter : IMeter; resettable : IReset; base : POINTER TO Meter0; fed : DINT;\n";
        draft.preparation +=
            &self.fill("IF ticks = 1 THEN meter := «m0|m1|m2»; base := ADR(«m0|m1|m2»); END_IF;");
        draft.busy.extend(self.some_of(&USES, 7));
        if self.one_in(2) {
            draft.steady.extend(self.some_of(&STEADY_USES, 2));
        }
    }
}
