//! Each block of the plant library against its closed-form response, at several periods and in every dialect.

use super::Folder;

/// The values of `output` after each scan of `period` milliseconds, with their times in seconds.
fn response(block: &str, call: &str, output: &str, period: u32, dialect: &str) -> Vec<(f64, f64)> {
    program_response(&format!("b : {block};"), &format!("b({call});"), output, period, dialect)
}

/// The same as [`response`], for a program with these `variables` and this `body`.
fn program_response(
    variables: &str,
    body: &str,
    output: &str,
    period: u32,
    dialect: &str,
) -> Vec<(f64, f64)> {
    let source = format!(
        "PROGRAM P VAR {variables} n : DINT; t, y : LREAL; opened, closed : WORD := 16#F000; END_VAR
        t := DINT_TO_LREAL(n * {period}) / 1000.0; n := n + 1; {body} y := {output}; END_PROGRAM
        CONFIGURATION C TASK T(INTERVAL := T#{period}ms); PROGRAM main WITH T : P; END_CONFIGURATION"
    );
    let ran = Folder::new()
        .with("p.st", source)
        .run(&format!("run . --for 20s --var t --var y --trace - --dialect {dialect}"));
    let cells = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>();
    ran.exits(0).lines().skip(1).map(cells).map(|row| (row[2], row[3])).collect()
}

/// An input that changes once `t > 10.0` counts as changed from 10 s on.
#[track_caller]
pub fn follows(block: &str, call: &str, output: &str, expected: impl Fn(f64) -> f64) {
    program_follows(&format!("b : {block};"), &format!("b({call});"), output, expected);
}

/// The same as [`follows`], for a program with these `variables` and this `body`.
#[track_caller]
pub fn program_follows(variables: &str, body: &str, output: &str, expected: impl Fn(f64) -> f64) {
    for (period, dialect) in [(10, "standard"), (100, "codesys"), (500, "openplc")] {
        let rows = program_response(variables, body, output, period, dialect);
        assert_eq!(rows.len(), 20_000 / period as usize);
        for (t, y) in rows {
            assert!(
                (y - expected(t)).abs() < 1e-4,
                "{output} is {y} at {t} s, not {}, every {period} ms",
                expected(t)
            );
        }
    }
}

pub fn bit(is_on: bool) -> f64 {
    f64::from(u8::from(is_on))
}

#[test]
fn a_lag_is_exponential() {
    follows("SIM_LAG", "IN := 4.0, GAIN := 2.0, TAU := T#3s, START := 1.0", "b.OUT", |t| {
        8.0 - 7.0 * (-t / 3.0).exp()
    });
    follows("SIM_LAG", "IN := 4.0, TAU := T#0s", "b.OUT", |_| 4.0);
}

#[test]
fn an_integrator_ramps_to_its_limit() {
    let call = "IN := 2.0, GAIN := -0.5, START := 3.0, LOW := -4.0, RESET := t > 15.0";
    follows("SIM_INTEGRATOR", call, "b.OUT", |t| if t > 15.0 { 3.0 } else { (3.0 - t).max(-4.0) });
}

#[test]
fn dead_time_shifts_a_signal() {
    follows("SIM_DEAD_TIME", "IN := LREAL_TO_REAL(SIN(t)), DELAY := T#2s, START := 5.0", "b.OUT", |t| {
        if t < 2.0 { 5.0 } else { (t - 2.0).sin() }
    });
    follows("SIM_DEAD_TIME", "IN := SEL(t >= 1.0, 0.0, 7.0), DELAY := T#15s", "b.OUT", |t| {
        7.0 * bit(t >= 16.0)
    });
    // More changes than it keeps: the output then lags by less than one more 250th of the delay, and a scan.
    let rows = response("SIM_DEAD_TIME", "IN := LREAL_TO_REAL(t), DELAY := T#10s", "b.OUT", 10, "standard");
    assert!(rows.iter().filter(|(t, _)| *t > 10.1).all(|(t, y)| (-1e-4..0.05).contains(&(t - 10.0 - y))));
}

#[test]
fn a_tank_stays_within_its_limits_and_counts_what_spills() {
    let call = "INFLOW := SEL(t > 10.0, 3.0, 0.0), OUTFLOW := 0.5, LEAK := 0.5, START := 2.0, LOW := 4.0, HIGH := 12.0";
    follows("SIM_TANK", call, "b.LEVEL", |t| {
        if t <= 10.0 { (4.0 + 2.0 * t).min(12.0) } else { (22.0 - t).max(4.0) }
    });
    follows("SIM_TANK", call, "b.SPILLED", |t| 2.0 * (t.clamp(4.0, 10.0) - 4.0));
    follows("SIM_TANK", call, "BOOL_TO_LREAL(b.FULL) - BOOL_TO_LREAL(b.EMPTY)", |t| {
        bit((4.0..=10.0).contains(&t)) - bit(t == 0.0 || t >= 18.0)
    });
}

#[test]
fn a_vessel_approaches_the_balance_of_its_valves() {
    let call = "FILL := TRUE, VENT := t > 10.0, SUPPLY := 9.0, AMBIENT := 1.0, START := 1.0, FILL_TIME := T#4s, VENT_TIME := T#12s";
    let filled = |t: f64| 9.0 - 8.0 * (-t / 4.0).exp();
    follows("SIM_VESSEL", call, "b.PRESSURE", |t| {
        if t <= 10.0 { filled(t) } else { 7.0 + (filled(10.0) - 7.0) * (-(t - 10.0) / 3.0).exp() }
    });
    follows("SIM_VESSEL", "START := 6.0, LEAK := t > 10.0", "b.PRESSURE", |t| {
        6.0 * (-(t - 10.0).max(0.0) / 60.0).exp()
    });
}

#[test]
fn a_valve_travels_between_its_switches() {
    let (call, switches) =
        ("OPEN := t <= 10.0, TRAVEL := T#3s", "BOOL_TO_LREAL(b.OPENED) + 2.0 * BOOL_TO_LREAL(b.CLOSED)");
    follows("SIM_VALVE", call, "b.POSITION", |t| (t.min(13.0 - t) / 3.0).clamp(0.0, 1.0));
    follows("SIM_VALVE", call, switches, |t| {
        bit((3.0..=10.0).contains(&t)) + 2.0 * bit(t == 0.0 || t >= 13.0)
    });
    follows("SIM_VALVE", "OPEN := TRUE, SLOW := TRUE, STUCK := t > 6.0", "b.POSITION", |t| t.min(6.0) / 8.0);
    follows("SIM_VALVE", "OPEN := TRUE, START_OPEN := TRUE, BROKEN_WIRE := t > 5.0", switches, |t| {
        bit(t <= 5.0)
    });
    follows("SIM_VALVE", "OPEN := TRUE, TRAVEL := T#0s", "b.POSITION", |t| bit(t > 0.0));
}

#[test]
fn a_motor_picks_up_drops_out_and_trips() {
    let call = "RUN := TRUE, OVERLOAD := t > 10.0, PICKUP := T#1s, DROPOUT := T#500ms, SPIN_UP := T#4s";
    follows("SIM_MOTOR", call, "BOOL_TO_LREAL(b.RUNNING)", |t| bit((1.0..10.5).contains(&t)));
    follows("SIM_MOTOR", call, "b.SPEED", |t| ((t - 1.0).min(14.5 - t) / 4.0).clamp(0.0, 1.0));
    let welded = "RUN := t <= 10.0, PICKUP := T#1s, SLOW := TRUE, STUCK := t > 8.0, BROKEN_WIRE := t > 15.0";
    follows("SIM_MOTOR", welded, "BOOL_TO_LREAL(b.RUNNING) + BOOL_TO_LREAL(b.POWERED)", |t| {
        bit(t >= 4.0) + bit((4.0..=15.0).contains(&t))
    });
}

#[test]
fn words_of_devices_write_only_their_own_bits() {
    let faults = "MASK := 16#1F, STUCK := 2, SLOW := 4, BROKEN_WIRE := 8";
    let valves = format!("OPEN := 16#FF0F, {faults}, OPENED := opened, CLOSED := closed");
    follows("SIM_VALVES", &valves, "WORD_TO_LREAL(opened - 16#F000)", |t| {
        bit(t >= 2.0) + 4.0 * bit(t >= 8.0)
    });
    follows("SIM_VALVES", &valves, "WORD_TO_LREAL(closed - 16#F000)", |t| 18.0 + 5.0 * bit(t == 0.0));
    let motors = format!("RUN := 16#FF1F, {faults}, OVERLOAD := 16, PICKUP := T#1s, RUNNING := opened");
    follows("SIM_MOTORS", &motors, "WORD_TO_LREAL(opened - 16#F000)", |t| {
        bit(t >= 1.0) + 4.0 * bit(t >= 4.0)
    });
    follows("SIM_MOTORS", &motors, "WORD_TO_LREAL(b.POWERED)", |t| 9.0 * bit(t >= 1.0) + 4.0 * bit(t >= 4.0));
}

#[test]
fn a_breaker_latches_and_does_not_pump() {
    let (times, contacts) =
        ("CLOSE_TIME := T#1s, OPEN_TIME := T#500ms", "BOOL_TO_LREAL(b.CLOSED) - BOOL_TO_LREAL(b.OPENED)");
    let state = |is_closed: bool| 2.0 * bit(is_closed) - 1.0;
    follows(
        "SIM_BREAKER",
        &format!("{times}, CLOSE := t > 2.0 AND t <= 2.5, OPEN := t > 10.0 AND t <= 10.5"),
        contacts,
        |t| state((3.0..10.5).contains(&t)),
    );
    follows(
        "SIM_BREAKER",
        &format!("{times}, CLOSE := TRUE, TRIP := t > 10.0 AND t <= 11.0"),
        contacts,
        |t| state((1.0..10.5).contains(&t)),
    );
    follows(
        "SIM_BREAKER",
        "START_CLOSED := TRUE, OPEN := t < 5.0, STUCK := t < 6.0, BROKEN_WIRE := t > 15.0",
        contacts,
        |t| bit(t <= 15.0),
    );
}

#[test]
fn analog_cards_span_twelve_bits() {
    let raw = |share: f64| (share.clamp(0.0, 1.0) * 4095.0).round();
    let call = "VALUE := LREAL_TO_REAL(LREAL_TO_DINT(t * 100.0) / 100) - 3.0, OFFSET := 1.0, LOW := -1.0, HIGH := 15.0";
    follows("SIM_ANALOG_IN", call, "b.RAW", |t| raw((t.floor() - 1.0) / 16.0));
    follows(
        "SIM_ANALOG_IN",
        "VALUE := SEL(t > 5.0, 25.0, 80.0), STUCK := TRUE, BROKEN_WIRE := t > 10.0",
        "b.RAW",
        |t| 1024.0 * bit(t <= 10.0),
    );
    follows("SIM_ANALOG_IN", "VALUE := SEL(t > 0.0, 100.0, 0.0), SLOW := TRUE", "b.RAW", |t| {
        raw((-t / 10.0).exp())
    });
    follows(
        "SIM_ANALOG_OUT",
        "RAW := 1365, LOW := 4.0, HIGH := 19.0, BROKEN_WIRE := t > 10.0",
        "b.VALUE",
        |t| 4.0 + 5.0 * bit(t <= 10.0),
    );
    follows("SIM_ANALOG_OUT", "RAW := 9000, SLOW := TRUE, STUCK := t > 10.0", "b.VALUE", |t| {
        100.0 - 100.0 * (-t.min(10.0) / 10.0).exp()
    });
}

#[test]
fn noise_is_even_uncorrelated_and_fixed_by_its_seed() {
    let noise = |seed: u32| -> Vec<f64> {
        let rows = response(
            "SIM_NOISE",
            &format!("IN := 10.0, AMPLITUDE := 3.0, SEED := {seed}"),
            "b.OUT - 10.0",
            1,
            "standard",
        );
        rows.into_iter().map(|(_, y)| y).collect()
    };
    let (first, other) = (noise(1), noise(2));
    let mean_product = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / 20_000.0;
    assert_eq!(first, noise(1));
    assert!(first.iter().all(|y| y.abs() <= 3.0) && (first.iter().sum::<f64>() / 20_000.0).abs() < 0.05);
    assert!(
        (mean_product(&first, &first) - 3.0).abs() < 0.1,
        "the variance is a third of the amplitude squared"
    );
    assert!(mean_product(&first, &first[1..]).abs() < 0.1 && mean_product(&first, &other).abs() < 0.1);
}
