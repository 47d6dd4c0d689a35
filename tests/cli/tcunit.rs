//! TcUnit suites, and the calls of Beckhoff's libraries.

use crate::{Folder, Ran, repository};

const INTEGERS: [&str; 12] =
    ["BYTE", "WORD", "DWORD", "LWORD", "SINT", "INT", "DINT", "LINT", "USINT", "UINT", "UDINT", "ULINT"];

/// Each type with two of its values.
fn samples() -> Vec<(&'static str, &'static str, &'static str)> {
    let others = [
        ("BOOL", "TRUE", "FALSE"),
        ("REAL", "1.5", "1.75"),
        ("LREAL", "1.5", "1.75"),
        ("TIME", "T#1s", "T#2s"),
        ("LTIME", "LTIME#1ns", "LTIME#2ns"),
        ("DATE", "D#2024-02-29", "D#2024-03-01"),
        ("TIME_OF_DAY", "TOD#13:05:09", "TOD#13:05:10"),
        ("DATE_AND_TIME", "DT#2024-02-29-13:05:09", "DT#2024-02-29-13:05:10"),
        ("STRING", "'ab'", "'abc'"),
        ("WSTRING", "\"äb\"", "\"äc\""),
    ];
    INTEGERS.map(|ty| (ty, "7", "100")).into_iter().chain(others).collect()
}

/// A project with a suite for each name, variables and body. Each body starts in a line of its own.
fn project(suites: &[(&str, &str, &str)]) -> Folder {
    let blocks = suites.iter().map(|(name, variables, body)| {
        format!("FUNCTION_BLOCK FB_{name} EXTENDS TcUnit.FB_TestSuite VAR {variables} END_VAR\n{body}\nEND_FUNCTION_BLOCK\n")
    });
    let instances: String = suites.iter().map(|(name, ..)| format!("{name} : FB_{name}; ")).collect();
    let program = format!(
        "PROGRAM P VAR {instances}scans : INT; END_VAR\nTcUnit.RUN(); scans := scans + 1;\nEND_PROGRAM\n"
    );
    Folder::new()
        .with("suites.st", blocks.collect::<String>() + &program)
        .with("project.ron", "(dialect: codesys, suite_time: \"2s\")")
}

fn run(variables: &str, body: &str) -> Ran {
    project(&[("s", variables, body)]).run("test .")
}

fn case(name: &str, body: &str) -> String {
    format!("TEST('{name}'); {body}; TEST_FINISHED();\n")
}

fn delta(ty: &str) -> &'static str {
    if ty.ends_with("REAL") { "0.125, " } else { "" }
}

#[test]
fn every_type_has_asserts_that_pass_and_fail() {
    let (mut variables, mut body) = (String::new(), String::new());
    for (ty, one, other) in samples() {
        variables += &format!("a_{ty}, b_{ty} : {ty} := {one}; c_{ty} : {ty} := {other}; ");
        for (verdict, actual) in [("passes", "b"), ("fails", "c")] {
            let typed = format!("AssertEquals_{ty}(a_{ty}, {actual}_{ty}, {}'typed')", delta(ty));
            body += &case(&format!("{verdict} {ty}"), &typed);
            body +=
                &case(&format!("{verdict} any {ty}"), &format!("AssertEquals(a_{ty}, {actual}_{ty}, 'any')"));
        }
        if ty != "LTIME" {
            let write =
                format!("WRITE_PROTECTED_{ty}(ADR(b_{ty}), {other}); AssertTrue(b_{ty} = c_{ty}, '')");
            body += &case(&format!("writes {ty}"), &write);
        }
    }
    let ran = run(&variables, &body);
    ran.does_as_named(5 * samples().len() - 1);
    for (_, one, other) in samples().into_iter().filter(|(ty, ..)| !ty.contains("WORD") && *ty != "BYTE") {
        ran.says(&[&format!("any: got {other}, expected {one}")]);
    }
    ran.says(&["typed: got 1.75, expected within 0.125 of 1.5", "typed: got 'abc', expected 'ab'"]).exits(1);
}

#[test]
fn arrays_are_compared_whatever_their_lower_bounds() {
    let (mut variables, mut body) = (String::new(), String::new());
    let has_arrays = |ty: &str| INTEGERS.contains(&ty) || ty == "BOOL" || ty.ends_with("REAL");
    for (ty, one, other) in samples().into_iter().filter(|(ty, ..)| has_arrays(ty)) {
        let shapes = [("", "", 2), ("2d", ", 0..1", 4), ("3d", ", 0..1, 1..3", 12)];
        for (family, rest, count) in &shapes[..if ty.ends_with("REAL") { 3 } else { 1 }] {
            let (same, id) = (format!("[{count}({one})]"), format!("{ty}{family}"));
            variables += &format!(
                "a{id} : ARRAY[1..2{rest}] OF {ty} := {same}; b{id} : ARRAY[-1..0{rest}] OF {ty} := {same}; "
            );
            variables += &format!("c{id} : ARRAY[5..6{rest}] OF {ty} := [{}({one}), {other}]; ", count - 1);
            variables += &format!("d{id} : ARRAY[1..3{rest}] OF {ty} := {same}; ");
            for (verdict, actual) in [("passes", "b"), ("fails in value", "c"), ("fails in size", "d")] {
                let assert =
                    format!("AssertArray{family}Equals_{ty}(a{id}, {actual}{id}, {}'{id}')", delta(ty));
                body += &case(&format!("{verdict} {id}"), &assert);
            }
        }
    }
    let ran = run(&variables, &body);
    ran.does_as_named(3 * 19);
    ran.says(&[
        "INT: got 100 at [6], expected 7 at [2]",
        "LREAL3d: got 1.75 at [6,1,3], expected within 0.125 of 1.5 at [2,1,3]",
        "REAL2d: got ARRAY[1..3,0..1], expected ARRAY[1..2,0..1]",
    ]);
}

#[test]
fn the_edges_of_equality() {
    let variables = "i : INT; d : DINT; zero, nan : LREAL; short : STRING(5) := 'ab'; long : STRING(300) := 'abcd'; \
        a, b : ARRAY[1..2] OF INT; c : ARRAY[1..2] OF INT := [0, 9]; e : ARRAY[1..3] OF INT;";
    let body = [
        ("true", "AssertTrue(TRUE, ''); AssertFalse(Condition := FALSE, Message := '')"),
        ("fails true", "AssertTrue(FALSE, '')"),
        ("fails false", "AssertFalse(TRUE, '')"),
        ("the delta is included", "AssertEquals_REAL(1.0, 1.5, 0.5, '')"),
        ("fails on NaN", "nan := SQRT(zero - 1.0); AssertEquals_LREAL(0.0, nan, 1.0, '')"),
        ("NaN is NaN", "AssertEquals_LREAL(nan, nan, 0.0, '')"),
        ("strings end at their zero", "long := 'ab'; AssertEquals(short, long, '')"),
        ("fails on types", "AssertEquals(i, d, '')"),
        ("whole arrays", "AssertEquals(a, b, '')"),
        ("fails on bytes", "AssertEquals(a, c, '')"),
        ("fails on sizes", "AssertEquals(a, e, '')"),
    ];
    let ran = run(variables, &body.map(|(name, body)| case(name, body)).concat());
    ran.says(&["got DINT, expected INT", "in byte 2", "got 6 bytes, expected 4 bytes"])
        .does_as_named(body.len());
}

#[test]
fn a_failure_has_its_place_values_time_and_log() {
    let body =
        "TEST('late');\nn := n + 1; IF n = 2 THEN ADSLOGDINT(ADSLOG_MSGTYPE_WARN, 'n is %d', n); END_IF
IF n >= 3 THEN\n  AssertEquals_INT(Expected := 2, Actual := n, Message := 'The count');\nEND_IF
IF n = 5 THEN TEST_FINISHED(); END_IF";
    let expected = "FAIL  P.s::late
  suites.st:5:3: The count: got 3, expected 2
          5 | AssertEquals_INT(Expected := 2, Actual := n, Message := 'The count');
   expected   2
     actual   3
       when   at 20ms, in cycle 3
      again   this failed 3 times; the first is shown

        log   10ms: warning: n is 2
      debug   scanrig debug . --test P.s::late

0 passed, 1 failed
";
    assert_eq!(run("n : INT;", body).exits(1), expected);
}

#[test]
fn tests_are_ordered_finished_by_name_and_disabled() {
    let body = "IF TEST_ORDERED('first') THEN timer(IN := TRUE, PT := T#1s); AssertFalse(IS_TEST_FINISHED('first'), '');
            IF timer.Q THEN TEST_FINISHED(); END_IF END_IF
        IF TEST_ORDERED('disabled_between') THEN AssertTrue(FALSE, ''); END_IF
        IF TEST_ORDERED(' second ') THEN AssertTrue(timer.Q AND IS_TEST_FINISHED('first'), ''); TEST_FINISHED(); END_IF
        TEST('named'); AssertFalse(AreAllTestsFinished(), '');
        TEST('over at once'); AssertFalse(timer.Q, ''); TEST_FINISHED();
        TEST('DISABLED_off'); AssertTrue(FALSE, '');
        TEST_FINISHED_NAMED('named');";
    let folder = project(&[("s", "timer : TON;", body)]);
    let ran = folder.run("test . --junit out.xml --html out.html");
    ran.says(&["PASS  P.s::second\n", "SKIP  P.s::between  (disabled)", "SKIP  P.s::off"]);
    assert!(
        ran.exits(0).ends_with("Skipped 2 disabled tests.\n4 passed, 0 failed\n") && ran.stderr.is_empty()
    );
    assert_eq!(folder.read("out.xml").matches("<skipped").count(), 2);
    assert!(folder.read("out.html").contains("This test is disabled."));
}

#[test]
fn nothing_passes_in_silence() {
    let good = case("good", "AssertTrue(TRUE, '')");
    let folder = project(&[
        ("fault", "n : INT;", &format!("{good} TEST('open'); TEST('divides'); n := 1 / n; TEST('unseen');")),
        ("endless", "", "IF TEST_ORDERED('runs') THEN AssertTrue(TRUE, ''); END_IF TEST_ORDERED('waits');"),
        ("twice", "", &good.repeat(2)),
        ("stray", "", &format!("AssertTrue(FALSE, 'early'); {good}")),
        ("empty", "", ";"),
        ("unknown", "", &format!("{good} TEST_FINISHED_NAMED('god');")),
        ("warned", "", &format!("AssertTrue(TRUE, ''); {good} AssertTrue(FALSE, ''); {}", case("idle", ""))),
    ]);
    let ran = folder.run("test .");
    let expected = [
        "PASS  P.fault::good",
        "FAIL  P.fault::open",
        "FAIL  P.fault::divides",
        "FAIL  P.endless::runs",
        "FAIL  P.endless::waits",
        "FAIL  P.twice::good",
        "PASS  P.stray::good",
        "FAIL  P.stray",
        "FAIL  P.empty",
        "PASS  P.unknown::good",
        "FAIL  P.unknown",
        "PASS  P.warned::good",
        "PASS  P.warned::idle  (checks nothing)",
    ];
    assert_eq!(ran.verdicts(), expected);
    ran.says(&[
        "the program faulted: division by zero",
        "did not finish within 2s",
        "did not get its turn within 2s",
        "already has a test called `good`",
        "early: got FALSE, expected TRUE, before the first TEST",
        "this suite has no tests",
        "no test called `god`",
        "it comes before the first TEST",
        "its test has just finished",
    ]);
    folder
        .run("test . P.warned")
        .says(&["not all tests of a suite are known, because `P.fault::divides`"])
        .exits(0);
}

#[test]
fn a_test_names_the_fault_that_a_try_caught_in_it() {
    let body = "__TRY Divides(); __CATCH(code) __ENDTRY
        __TRY TEST('indexes');
          zero := list[zero];
          TEST_FINISHED(); __CATCH(code) __ENDTRY
        TEST('waits');
        METHOD Divides TEST('divides');
          zero := 7 / zero;
          TEST_FINISHED(); END_METHOD";
    let ran = run("zero : INT; list : ARRAY[1..2] OF INT; code : __SYSTEM.ExceptionCode;", body);
    let failures: Vec<&str> = ran.exits(1).split("FAIL  ").skip(1).collect();
    let caught = "the test did not finish, because a __TRY caught a fault in it: ";
    assert!(failures[0].contains(&format!("{caught}division by zero: 7 / 0")), "{}", failures[0]);
    assert!(failures[0].contains("zero := 7 / zero;"), "{}", failures[0]);
    assert!(failures[1].contains(&format!("{caught}index 0 is out of the bounds")), "{}", failures[1]);
    assert!(failures[2].contains("within 2s") && !failures[2].contains("__TRY"), "{}", failures[2]);
}

#[test]
fn a_suite_that_run_does_not_call_fails() {
    let folder = project(&[("s", "", &case("t", "AssertTrue(FALSE, 'direct')"))]);
    let source = folder.read("suites.st");
    let folder = folder.with("suites.st", source.replace("TcUnit.RUN();", ""));
    folder
        .run("test .")
        .says(&["FAIL  P.s\n", "suites.st:5:", "no RUN() called this suite within 2s"])
        .exits(1);
    let folder = folder.with("suites.st", source.replace("TcUnit.RUN();", "s();"));
    folder.run("test .").says(&["direct: this assert failed, and RUN() did not call it"]).exits(1);
    let folder = folder.with("suites.st", source.replace("s : FB_s;", ""));
    folder.run("test .").refuses(&["the suite `FB_s` has no instance", "no test found"]);
}

#[test]
fn no_limit_drops_a_result() {
    let many = |count: u32| {
        let body = format!(
            "FOR i := 1 TO {count} DO TEST(INT_TO_STRING(i)); AssertTrue(i > 900, ''); TEST_FINISHED(); END_FOR"
        );
        run("i : INT;", &body)
    };
    many(1000).says(&["1 of its asserts failed", "100 passed, 900 failed"]);
    many(1001).says(&["a suite can have 1000 tests", "100 passed, 901 failed"]);
    let body = case(
        "t",
        "FOR i := 1 TO 500 DO AssertTrue(FALSE, INT_TO_STRING(i)); ADSLOGDINT(0, '%d', i); END_FOR",
    );
    run("i : INT;", &body).says(&["10: got FALSE", "490 more failures are not shown", "0ms: 500"]);
    let folder = project(&[("s", "", ";")]);
    let source = folder.read("suites.st").replace("s : FB_s", "s : ARRAY[0..1000] OF FB_s");
    folder.with("suites.st", source).run("test .").refuses(&["1001 TcUnit suites"]);
}

#[test]
fn suites_are_listed_filtered_and_sharded_beside_scripts() {
    let counts = case("one", "P.scans := P.scans + 100; AssertEquals_INT(100, P.scans, '')");
    let folder = project(&[
        ("a", "", &(counts.clone() + &case("two", "AssertTrue(FALSE, 'no')"))),
        ("b", "", &counts),
    ])
    .with("script.cptest", "WAIT 2 C\nCHECK EQ P.scans 2");
    assert_eq!(folder.run("test . --list").exits(0), "script\nP.a::one\nP.a::two\nP.b::one\n");
    assert_eq!(folder.run("test . ::ONE").verdicts(), ["PASS  P.a::one", "PASS  P.b::one"]);
    assert_eq!(folder.run("test . --shard 1/2").verdicts(), ["PASS  script", "FAIL  P.a::two"]);
    folder.run("test . twoo").refuses(&["did you mean `two`"]);
    folder.run("test . --accept --log log.csv --junit out.xml").says(&["Accepted 1 log."]).exits(1);
    assert!(folder.read("log.csv").contains("0,P.a::two,,check,\"no: got FALSE, expected TRUE\",0"));
    assert!(folder.read("out.xml").contains("<failure message=\"no: got FALSE, expected TRUE\""));
    folder.run("check .").says(&["no problems"]).exits(0);
    assert_eq!(folder.run("run . --cycles 3 --var P.scans").exits(0), "P.scans = 203\n");
    let source = folder.read("suites.st").replace("RUN()", "RUN_IN_SEQUENCE()");
    assert_eq!(
        folder.with("suites.st", source).run("run . --cycles 1 --var P.scans").exits(0),
        "P.scans = 101\n"
    );
}

#[test]
fn a_missing_library_fails_only_the_suite_that_needs_it() {
    let folder = project(&[
        ("files", "open : FB_SocketConnect;", &case("t", "open(bExecute := TRUE)")),
        ("sums", "", &case("t", "AssertEquals_INT(2, 1 + 1, '')")),
    ]);
    folder
        .run("test .")
        .says(&["FAIL  P.files", "FB_SocketConnect", "PASS  P.sums::t", "1 passed, 1 failed"])
        .exits(1);
    let machine = "PROGRAM Machine VAR power : MC_CamIn; END_VAR power(); END_PROGRAM FUNCTION One : INT One := 1; END_FUNCTION";
    let folder = folder.with("machine.st", machine).with("one.cptest", "UNIT One\nWAIT 1 C\nCHECK EQ One 1");
    folder.run("test .").says(&["PASS  one", "PASS  P.sums::t", "2 passed, 1 failed"]).exits(1);
    let source = folder.read("suites.st").replace("TcUnit.RUN();", "TcUnit.RUN(); Machine();");
    let folder = folder.with("suites.st", source);
    folder.run("test .").refuses(&["MC_CamIn"]);
    folder.run("test . one").says(&["TcUnit suites are left out", "1 passed, 0 failed"]).exits(0);
}

#[test]
fn the_debugger_stops_before_the_call_that_fails() {
    let body = "TEST('t'); n := n + 1;\nFOR i := 1 TO 5 DO\n  AssertTrue(n < 3 OR i <> 4, 'i');\nEND_FOR\nIF n = 3 THEN TEST_FINISHED(); END_IF";
    project(&[("other", "", ";"), ("s", "i, n : INT;", body)])
        .pipe(["debug", ".", "--test", "s::t"], "print i\nbreakpoints\n")
        .says(&["FAIL  P.s::t", "at FB_s:7 of suites.st in P.s (FB_s), cycle 3", "i = 4"])
        .exits(0);
}

#[test]
fn a_failure_in_twincat_files_has_the_editors_line() {
    let mut folder = Folder::new();
    let example = repository("projects/sorter");
    for path in walkdir::WalkDir::new(&example).into_iter().map(|entry| entry.unwrap().into_path()) {
        if let Ok(text) = std::fs::read_to_string(&path) {
            let name = path.strip_prefix(&example).unwrap().to_str().unwrap();
            folder = folder.with(name, text.replace("CAPACITY : INT := 4", "CAPACITY : INT := 5"));
        }
    }
    let ran = folder.run("test Sorter.plcproj");
    ran.says(&["FAIL  PRG_TEST.Queue::refuses a fifth parcel", "method `RefusesAFifthParcel`, line 6"])
        .exits(1);
}

#[test]
fn library_calls_give_what_their_manuals_say() {
    let numbers = [
        ("FLOOR(2.8)", 2.0),
        ("FLOOR(-2.8)", -3.0),
        ("FLOOR(-1.0)", -1.0),
        ("FLOOR(1.0E30)", 1e30),
        ("CEIL(0.4)", 1.0),
        ("CEIL(-1.78)", -1.0),
        ("LTRUNC(-1.5)", -1.0),
        ("FRAC(-2.8)", -0.8),
        ("LMOD(400.56, 360)", 40.56),
        ("LMOD(-400.56, 360)", -40.56),
        ("LMOD(1.0E22, 7)", 1e22 % 7.0),
        ("MODABS(-400.56, 360)", 319.44),
        ("MODABS(-720, 360)", 0.0),
        ("MODTURNS(800.56, 360)", 2.0),
        ("MODTURNS(-400.56, 360)", -2.0),
    ];
    let truths = [
        "F_ToUCase('az {1} äöüß÷') = 'AZ {1} ÄÖÜß÷' AND F_ToLCase('AZ [1] ÄÖÜß×') = 'az [1] äöüß×'",
        "F_LTrim('  a ') = 'a ' AND F_RTrim(' a  ') = ' a' AND F_RTrim('  ') = ''",
        "BYTE_TO_HEXSTR(10, 2, FALSE) = '0A' AND LWORD_TO_HEXSTR(16#ABC, 1, TRUE) = 'abc' AND WORD_TO_HEXSTR(0, 0, TRUE) = ''",
        "LEN2(ADR(text)) = 5",
        "NOT STRNCPY(ADR(short), ADR(text), SIZEOF(short)) AND_THEN short = 'abcd'",
        "STRNCPY(pDst := ADR(text), pSrc := ADR(short), nDstSize := 5, nDstLen => n) AND_THEN (text = 'abcd' AND n = 4)",
        "CONCAT2(ADR(text), ADR(short), ADR(text), SIZEOF(text)) AND_THEN text = 'abcdabcd'",
        "NOT CONCAT2(ADR(short), ADR(short), ADR(text), 7) AND_THEN text = 'abcdab'",
        "SUCCEEDED(0) AND FAILED(-1) AND F_GetTaskTime() = 116444736000000000",
        "pool.Alloc(16#FFFFFFF0, TRUE) = 0 AND pool.Alloc(0, TRUE) = 0",
    ];
    let memory = "p := pool.Alloc(nSize := 16, bReset := TRUE); p[1] := 2.5;
        AssertTrue(p[0] = 0.0 AND pool.nAllocatedSize = 16 AND pool.nBufferCount = 1, 'taken');
        pool.Free2(p); pool.Free2(p); AssertTrue(p = 0 AND pool.nAllocatedSize = 0 AND pool.nBufferCount = 0, 'freed')";
    let numbers =
        numbers.map(|(call, value): (_, f64)| format!("AssertEquals_LREAL({value:.6E}, {call}, 1.0E-9, '')"));
    let asserts = numbers.into_iter().chain(truths.map(|truth| format!("AssertTrue({truth}, '')")));
    let body = case("calls", &asserts.collect::<Vec<_>>().join(";\n")) + &case("memory", memory);
    let variables = "text : T_MaxString := 'abcde'; short : STRING(4); n : UDINT; pool : FB_DynMem_Manager2; p : POINTER TO LREAL;";
    run(variables, &body).does_as_named(2);
}

#[test]
fn a_script_has_the_programs_messages_in_its_log() {
    let source = "PROGRAM P VAR n : INT; END_VAR n := n + 1;
        IF n = 2 THEN ADSLOGSTR(ADSLOG_MSGTYPE_ERROR, 'a %s c', 'b'); ADSLOGLREAL(0, '%f', 1.5); END_IF END_PROGRAM";
    let folder = Folder::new().with("p.st", source).with("t.cptest", "WAIT 1 S\nCHECK EQ n 0");
    folder.run("test . --dialect codesys").says(&["10ms: error: a b c", "10ms: 1.5"]).exits(1);
}
