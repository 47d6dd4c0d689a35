//! Pointer arithmetic: within the variables, past both ends of the memory, and into the frames of calls that have ended.

use super::{Draft, Feature, Generator, MEMORY_END};

/// `wide` points to a random integer type, for which `WIDE` stands.
const USES: [&str; 12] = [
    "wide := ADR(arena) + «~16»; wide^ := «WIDE»;",
    "wide := ADR(arena[i1 AND 7]); WIDE_0 := wide[«0|1|2|i2 AND 1»];",
    "bytes := ADR(«INT_0|INT_1|row[2]|DINT_0|LINT_1») + «0|1»; bytes^ := «BYTE»;",
    "DINT_0 := DINT_1 + 1; bytes := ADR(DINT_0); bytes[«~4»] := «BYTE»; DINT_1 := DINT_0;",
    "bytes := ADR(row); FOR i1 := 0 TO «~9» DO bytes^ := bytes^ + INT_TO_BYTE(row[0]); bytes := bytes + 2; END_FOR;",
    "window := ADR(arena) + «~9»; window^.cells[«0|3|i1 AND 3»] := «INT»; BYTE_0 := window^.head;",
    "window := ADR(arena) + «~9»; saved := window^; window := window + «~9»; window^ := saved;",
    "MEMCPY(ADR(arena) + «~9», ADR(row) + «~9», «~12»);",
    "MEMMOVE(ADR(arena) + «~9», ADR(arena) + «~9», «~20»);",
    "MEMSET(ADR(row) + «~9», «BYTE», «~9»); INT_0 := row[2];",
    "alias REF= «INT_0|INT_1|row[i1 AND 7]»; alias := alias + «INT»;",
    "DINT_1 := Total(arena) + Halves(«DINT»);",
];

const STEADY_USES: [&str; 3] = [
    "wide := ADR(arena) + «~16»; wide^ := DINT_TO_WIDE(ticks);",
    "bytes := ADR(ticks) + «0|2|3»; arena[31] := bytes^;",
    "IF noted = 0 AND Halves(ticks) > «~9»000 THEN noted := ticks; END_IF;",
];

/// Some lie just inside the memory, and some just outside.
const DOUBTFUL_ADDRESSES: &str = "«END - 1|END - 2|END - 4|END - 7|END - 8|END - 9|END - 10|END|END + 8|END + 17|END + 4000|0|8|-1|-8|16#7FFFFFFFFFFFFFFC|16#100000000»";

const STRAY_USES: [&str; 7] = [
    "wide := ADDRESS; WIDE_1 := wide^;",
    "wide := ADDRESS; wide^ := WIDE_0;",
    "wide := ADDRESS; IF wide[«0|1|-1»] > 0 THEN INT_0 := 1; END_IF;",
    "window := ADDRESS; INT_1 := window^.cells[«0|3|i1 AND 3»];",
    "window := ADDRESS; «saved := window^|window^ := saved»;",
    "bytes := ADDRESS; MEMCPY(«ADR(arena), bytes|bytes, ADR(arena)», «~10»);",
    "text := ADDRESS; «INT_0 := LEN(text^)|text^ := 'abcdefgh'»;",
];

const DECLARATIONS: &str = "TYPE Window : STRUCT head : BYTE; cells : ARRAY[0..3] OF INT; END_STRUCT END_TYPE
FUNCTION Total : DINT VAR_IN_OUT values : ARRAY[*] OF BYTE; END_VAR VAR i : DINT; END_VAR
    FOR i := LOWER_BOUND(values, 1) TO UPPER_BOUND(values, 1) DO Total := Total + values[i]; END_FOR;
END_FUNCTION
FUNCTION Halves : DINT VAR_INPUT n : DINT; END_VAR VAR own : DINT; part : POINTER TO «BYTE|INT|DINT»; END_VAR
    own := n; part := ADR(own); part^ := «0|part^ + 1»; Halves := own;
END_FUNCTION\n";

const DANGLING: &str = "VAR_GLOBAL kept : POINTER TO DINT; END_VAR
FUNCTION Keep : BOOL VAR_INPUT n : DINT; END_VAR VAR room : ARRAY[0..«7|40»] OF DINT; own : DINT; END_VAR
    own := n; kept := ADR(own);
END_FUNCTION\n";

impl Generator {
    pub(super) fn add_pointers(&mut self, draft: &mut Draft) {
        self.features.insert(Feature::PointerArithmetic);
        let wide = self.integer_type();
        let some_of = |generator: &mut Generator, templates: &[&str], most| {
            let address = DOUBTFUL_ADDRESSES.replace("END", MEMORY_END);
            let typed = |template: &&str| template.replace("WIDE", wide).replace("ADDRESS", &address);
            let templates: Vec<String> = templates.iter().map(typed).collect();
            generator.some_of(&templates.iter().map(String::as_str).collect::<Vec<_>>(), most)
        };
        draft.declarations += &self.fill(DECLARATIONS);
        draft.variables += &format!(
            "arena : ARRAY[0..31] OF BYTE; bytes : POINTER TO BYTE; wide : POINTER TO {wide}; window : POINTER TO Window;
            text : POINTER TO STRING[7]; saved : Window; alias : REFERENCE TO INT; noted : DINT;\n"
        );
        draft.busy.extend(some_of(self, &USES, 6));
        if self.one_in(3) {
            draft.steady.extend(some_of(self, &STEADY_USES, 2));
        }
        match self.below(5) {
            0 | 1 => {
                self.features.insert(Feature::StrayPointers);
                draft.declarations += &format!("VAR_GLOBAL {MEMORY_END} : POINTER TO BYTE; END_VAR\n");
                draft.busy.extend(some_of(self, &STRAY_USES, 1));
            }
            2 => {
                self.features.insert(Feature::DanglingPointers);
                draft.declarations += &self.fill(DANGLING);
                let look =
                    "IF ticks > 9 AND noted = 0 THEN IF kept^ > «~9»500 THEN noted := ticks; END_IF; END_IF;";
                draft.preparation += &self.fill(look);
                draft.steady.push("Keep(ticks);".into());
            }
            _ => {}
        }
    }
}
