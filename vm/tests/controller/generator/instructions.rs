//! Instruction lists, with parentheses, calls, and jumps forwards and backwards.

use super::{Draft, Feature, Generator};

/// A `;` ends a line, and `#` makes a label unique.
const SEQUENCES: [&str; 9] = [
    "«LD|LDN» «a|b|q»; «AND|ANDN|OR|ORN|XOR|XORN» «a|b|x»; «ST|STN|S|R» «q|x»",
    "LD «a|b»; «AND|OR|XORN»( «b|q|x»; «OR|ANDN» «a|x»; ); «ST|S|R» «q|x»",
    "LD «n|m»; «ADD|SUB|MUL|MOD» «n|m|3|1»; ST m",
    "LD «n|m»; «ADD|SUB|MUL»( «n|m»; «ADD|DIV|MOD» «7|-1|3»; ); ST m",
    "LD m; «GT|GE|EQ|NE|LE|LT» «n|0|5000»; «ST|STN|S» «q|x»",
    "LD «a|b|q»; «JMPC|JMPCN» over#; LD m; ADD «1|n»; ST m; over#: LD «x|b»; ST q",
    "LD 0; ST i; again#: LD m; ADD i; ST m; LD i; ADD 1; ST i; LT «~6»; JMPC again#",
    "LD «a|b»; ST delay.IN; LD T#«20ms|45s»; ST delay.PT; LD «a|TRUE»; «CALC|CALCN|CAL» delay; LD delay.Q; ST «q|x»",
    "LD n; «MAX m|MIN 9|ABS|LIMIT m, 100»; ST m; LD «a|b|x»; «RETC|RETCN»",
];

impl Generator {
    pub(super) fn add_instructions(&mut self, draft: &mut Draft) {
        self.features.insert(Feature::Instructions);
        let mut body = String::new();
        for (number, sequence) in self.some_of(&SEQUENCES, 6).into_iter().enumerate() {
            body += &(sequence
                .replace("over#", &format!("over{number}"))
                .replace("again#", &format!("again{number}"))
                + ";");
        }
        draft.declarations += &format!(
            "FUNCTION_BLOCK Listed VAR_INPUT a, b : BOOL; n : INT; END_VAR VAR_OUTPUT q, x : BOOL; m : INT; END_VAR
            VAR i : INT; delay : TON; END_VAR\n{}END_FUNCTION_BLOCK\n",
            body.replace(';', "\n")
        );
        self.add_instance(draft, "Listed");
    }
}
