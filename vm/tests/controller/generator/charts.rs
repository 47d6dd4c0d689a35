//! Sequential function charts, in text: a ring of steps with selections, simultaneous branches and every qualifier.

use super::{Draft, Feature, Generator};

const ASSOCIATION: &str =
    "«q|x|Count|Mix»(«N|N|S|R|P|P1|P0|L, T#20ms|D, T#20ms|SD, T#30s|DS, T#20ms|SL, T#45s»); ";
const CONDITION: &str = "«a|b|NOT a|a AND NOT b|TRUE|n > m|OWN.T >= T#20ms|OWN.T > T#35s|OWN.T > T#50s OR b»";

impl Generator {
    pub(super) fn add_chart(&mut self, draft: &mut Draft) {
        self.features.insert(Feature::Chart);
        let count = 2 + self.below(3);
        let mut steps: Vec<String> = (0..count).map(|number| format!("S{number}")).collect();
        let mut transitions: Vec<[String; 2]> =
            (0..count).map(|number| [steps[number].clone(), steps[(number + 1) % count].clone()]).collect();
        if self.one_in(2) {
            transitions.push([0; 2].map(|_| steps[self.below(count)].clone()));
        }
        if self.one_in(2) {
            steps.push("Side".into());
            transitions[0][1] = "(S1, Side)".into();
            transitions[count - 1][0] = format!("(S{}, Side)", count - 1);
        }
        let mut chart = String::new();
        for (number, step) in steps.iter().enumerate() {
            let keyword = if number == 0 { "INITIAL_STEP" } else { "STEP" };
            chart += &format!("{keyword} {step}: {}END_STEP\n", self.some_of(&[ASSOCIATION], 2).concat());
        }
        for [from, to] in transitions {
            let timed = from.trim_start_matches('(').split(',').next().unwrap();
            let condition = self.fill(CONDITION).replace("OWN", timed);
            chart += &format!("TRANSITION FROM {from} TO {to} := {condition}; END_TRANSITION\n");
        }
        draft.declarations += &self.fill(&format!(
            "FUNCTION_BLOCK Sequence VAR_INPUT a, b : BOOL; n : INT; END_VAR VAR_OUTPUT q, x : BOOL; m : INT; END_VAR
            {chart}ACTION Count: m := m + 1; END_ACTION ACTION Mix: m := «n|m - n|BOOL_TO_INT(S1.X)»; END_ACTION
            END_FUNCTION_BLOCK\n"
        ));
        self.add_instance(draft, "Sequence");
    }
}
