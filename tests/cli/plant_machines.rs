//! The machines of the plant library against their computed motion, at several periods and in several dialects.

use super::Folder;
use super::plant_library::{bit, follows, program_follows};

const SENSORS: &str = "BOOL_TO_LREAL(b.EXTENDED) + 2.0 * BOOL_TO_LREAL(b.RETRACTED)";
/// The dead time is no multiple of two of the periods, so it ends between two scans.
const STROKES: &str = "DEAD_TIME := T#130ms, EXTEND_TIME := T#2s, RETRACT_TIME := T#4s";

#[test]
fn a_cylinder_moves_after_its_dead_time() {
    let call = format!("{STROKES}, EXTEND := t <= 10.0");
    let rod = |t: f64| ((t - 0.13) / 2.0).min(1.0 - (t - 10.13) / 4.0).clamp(0.0, 1.0);
    follows("SIM_CYLINDER", &call, "b.POSITION", rod);
    follows(
        "SIM_CYLINDER",
        &format!("{call}, SENSOR_RANGE := 0.25, BROKEN_WIRE := t > 18.0"),
        SENSORS,
        |t| bit((1.625..11.135).contains(&t)) + 2.0 * bit(t < 0.635 || (13.125..=18.0).contains(&t)),
    );
    // In mid-stroke, the rod goes on for the dead time before it turns round.
    follows("SIM_CYLINDER", &format!("{STROKES}, EXTEND := t <= 1.0"), "b.POSITION", |t| {
        ((t - 0.13) / 2.0).min(0.5 - (t - 1.13) / 4.0).max(0.0)
    });
    follows("SIM_CYLINDER", "DEAD_TIME := T#600ms, EXTEND := t <= 0.5", SENSORS, |_| 2.0);
    follows("SIM_CYLINDER", "DEAD_TIME := T#0s, EXTEND_TIME := T#0s, EXTEND := TRUE", "b.POSITION", |t| {
        bit(t > 0.0)
    });
}

#[test]
fn a_double_solenoid_remembers_and_a_fault_holds_the_rod() {
    let pulses = "EXTEND := t <= 0.5 OR (t > 5.0 AND t <= 6.0), RETRACT := t > 5.0 AND t <= 6.0 OR t > 10.0 AND t <= 10.5";
    follows("SIM_CYLINDER", &format!("{STROKES}, DOUBLE_SOLENOID := TRUE, {pulses}"), "b.POSITION", |t| {
        ((t - 0.13) / 2.0).min(1.0 - (t - 10.13) / 4.0).clamp(0.0, 1.0)
    });
    follows("SIM_CYLINDER", "DOUBLE_SOLENOID := TRUE, START_EXTENDED := TRUE", SENSORS, |_| 1.0);
    follows(
        "SIM_CYLINDER",
        &format!("{STROKES}, EXTEND := TRUE, SLOW := TRUE, STUCK := t > 5.0"),
        "b.POSITION",
        |t| ((t.min(5.0) - 0.52) / 8.0).max(0.0),
    );
    follows(
        "SIM_CYLINDER",
        &format!("{STROKES}, EXTEND := t <= 10.0, BLOCKED := TRUE, BLOCKED_AT := 0.75"),
        "b.POSITION",
        |t| ((t - 0.13) / 2.0).min(0.75 - (t - 10.13) / 4.0).clamp(0.0, 0.75),
    );
}

/// It speeds up by 20 rpm in a second, slows down by 48, and coasts by 10.
const RAMPS: &str =
    "MAX_SPEED := 120.0, SETPOINT := 60.0, ACCEL_TIME := T#6s, DECEL_TIME := T#2500ms, COAST_TIME := T#12s";

#[test]
fn a_drive_ramps_through_zero_and_counts_its_turns() {
    let call = format!("{RAMPS}, RUN := t <= 15.0, REVERSE := t > 5.0");
    // The speed is straight between these corners, so its integral is a sum of trapezoids.
    let corners = [
        (0.0, 0.0),
        (3.0, 60.0),
        (5.0, 60.0),
        (6.25, 0.0),
        (9.25, -60.0),
        (15.0, -60.0),
        (16.25, 0.0),
        (20.0, 0.0),
    ];
    let pieces = |t: f64| {
        corners.windows(2).filter(move |ends| ends[0].0 <= t).map(move |ends| {
            let ((start, first), (end, last)): ((f64, f64), (f64, f64)) = (ends[0], ends[1]);
            let span = t.min(end) - start;
            (span, first, first + (last - first) * span / (end - start))
        })
    };
    let turns = |t: f64| pieces(t).map(|(span, first, last)| span * (first + last) / 120.0).sum();
    follows("SIM_DRIVE", &call, "b.SPEED", |t| pieces(t).next_back().unwrap().2);
    follows("SIM_DRIVE", &call, "b.TURNS", turns);
    follows("SIM_DRIVE", &call, "BOOL_TO_LREAL(b.RUNNING) + 2.0 * BOOL_TO_LREAL(b.AT_SPEED)", |t| {
        bit(t < 16.25) + 2.0 * bit((3.0..=5.0).contains(&t) || (9.25..=15.0).contains(&t))
    });
    let coupled = format!("d({call}); b(RUN := TRUE, SPEED := d.MEAN_SPEED / 60.0);");
    program_follows("d : SIM_DRIVE; b : SIM_BELT;", &coupled, "b.DISTANCE", turns);
}

#[test]
fn a_tripped_drive_coasts_until_a_new_reset() {
    // The first reset begins while the cause is still there, so it does not count.
    let call = format!(
        "{RAMPS}, RUN := TRUE, TRIP := t > 5.0 AND t <= 7.0, RESET := t > 6.0 AND t <= 8.0 OR t > 12.0"
    );
    follows("SIM_DRIVE", &call, "b.SPEED", |t| {
        (20.0 * t).min(110.0 - 10.0 * t).max(20.0 * (t - 12.0)).clamp(0.0, 60.0)
    });
    let contacts = "BOOL_TO_LREAL(b.READY) + 2.0 * BOOL_TO_LREAL(b.RUNNING) + 4.0 * BOOL_TO_LREAL(b.TRIPPED)";
    follows("SIM_DRIVE", &call, contacts, |t| 3.0 + bit(t > 5.0 && t <= 12.0));
    follows("SIM_DRIVE", "RUN := TRUE, ENABLE := t > 5.0, BROKEN_WIRE := t > 10.0", contacts, |t| {
        3.0 * bit(t > 5.0 && t <= 10.0)
    });
    follows("SIM_DRIVE", &format!("{RAMPS}, RUN := TRUE, SLOW := TRUE, STUCK := t > 4.0"), "b.SPEED", |t| {
        5.0 * t.min(4.0)
    });
    follows("SIM_DRIVE", "RUN := TRUE, SETPOINT := -9000.0, ACCEL_TIME := T#0s", "b.SPEED", |t| {
        -1500.0 * bit(t > 0.0)
    });
}

#[test]
fn an_encoder_counts_four_edges_for_each_pulse() {
    // It goes forward for 6 s and then back, by 4 edges in a second. One turn has 12 edges.
    let call = "POSITION := 2.0 * MIN(t, 12.0 - t), PER_TURN := 6.0, PULSES := 3";
    let edges = |t: f64| (4.0 * t.min(12.0 - t) + 1e-6).floor();
    follows("SIM_ENCODER", call, "b.COUNT", edges);
    follows("SIM_ENCODER", &format!("{call}, WRAP := 10"), "b.COUNT", |t| edges(t).rem_euclid(10.0));
    follows(
        "SIM_ENCODER",
        call,
        "BOOL_TO_LREAL(b.A) + 2.0 * BOOL_TO_LREAL(b.B) + 4.0 * BOOL_TO_LREAL(b.Z)",
        |t| {
            [0.0, 1.0, 3.0, 2.0][edges(t).rem_euclid(4.0) as usize]
                + 4.0 * bit(edges(t).rem_euclid(12.0) == 0.0)
        },
    );
    follows(
        "SIM_ENCODER",
        "POSITION := SEL(t > 5.0, 0.0, 2147483650.0), PER_TURN := 4.0, PULSES := 1",
        "b.COUNT",
        |t| -2147483646.0 * bit(t > 5.0),
    );
}

#[test]
fn a_faulty_encoder_loses_counts_for_good() {
    let call = "POSITION := 7.0 + t, PULSES := 1";
    let counts = |way: f64| (4.0 * way + 1e-6).floor();
    for fault in ["STUCK", "BROKEN_WIRE"] {
        follows("SIM_ENCODER", &format!("{call}, {fault} := t > 5.0 AND t <= 8.0"), "b.COUNT", |t| {
            counts(t.min(5.0).max(t - 3.0))
        });
    }
    follows("SIM_ENCODER", &format!("{call}, SLIP := 0.25"), "b.COUNT", |t| counts(0.75 * t));
    follows("SIM_ENCODER", &format!("{call}, RESET := t <= 3.0"), "b.COUNT", |t| counts((t - 3.0).max(0.0)));
}

const LINE: &str = "b : SIM_BELT; eye : SIM_PHOTO_EYE; hand : SIM_DIVERTER;";
const BELT: &str = "RUN := TRUE, SPEED := 100.0, LENGTH := 1000.0, PART_LENGTH := 80.0, FEED := TRUE";

#[test]
fn a_part_passes_an_eye_and_leaves_at_either_end() {
    let body = format!("b({BELT}, PART_KIND := 7); eye(BELT := b, POSITION := 300.0);");
    program_follows(LINE, &body, "BOOL_TO_LREAL(eye.DETECTS) + eye.KIND - BOOL_TO_LREAL(eye.CLEAR)", |t| {
        if (2.2..=3.0).contains(&t) { 8.0 } else { -1.0 }
    });
    program_follows(LINE, &body, "b.FRONT[1]", |t| (80.0 + 100.0 * t) * bit(t < 10.0));
    program_follows(LINE, &body, "b.DELIVERED + b.DELIVERED_KIND - b.COUNT", |t| {
        if t < 10.0 { -1.0 } else { 8.0 }
    });
    let back = format!("{BELT}, FEED_AT := 200.0, REVERSE := t > 3.0");
    follows("SIM_BELT", &back, "b.REAR[1] + 1000 * b.RETURNED", |t| {
        if t < 8.8 { 200.0 + 100.0 * t.min(6.0 - t) } else { 1000.0 }
    });
    follows("SIM_BELT", &format!("{BELT}, SLOW := TRUE, STUCK := t > 8.0"), "b.REAR[1]", |t| {
        25.0 * t.min(8.0)
    });
    let faults = format!(
        "b({BELT}); eye(BELT := b, POSITION := 300.0, STUCK := t > 2.5 AND t <= 5.0, DIRTY := t > 8.0, BROKEN_WIRE := t > 9.0);"
    );
    program_follows(LINE, &faults, "BOOL_TO_LREAL(eye.DETECTS)", |t| {
        bit((2.2..=5.0).contains(&t) || t > 8.0 && t <= 9.0)
    });
}

#[test]
fn parts_keep_their_pitch_and_queue_behind_a_stop_or_a_jam() {
    let call = format!("{BELT}, PITCH := 130.0, STOP := t <= 15.0, STOP_AT := 500.0");
    // The third part is laid after 2.6 s, and waits behind two others.
    follows("SIM_BELT", &call, "b.FRONT[3]", |t| {
        bit(t >= 2.6) * ((100.0 * t - 180.0).min(340.0) + 100.0 * (t - 15.0).max(0.0))
    });
    // Six parts fill the belt up to the stop. Those that are due at 7.8 s and later are refused until the stop opens.
    let due = |t: f64| (t / 1.3 + 1e-9).floor() + 1.0;
    follows("SIM_BELT", &call, "b.REFUSED", |t| (due(t) - 6.0).clamp(0.0, 6.0));
    follows("SIM_BELT", &format!("{BELT}, PITCH := 130.0, JAM := t > 4.0"), "b.FRONT[2]", |t| {
        bit(t >= 1.3) * (100.0 * t - 50.0).min(400.0)
    });
    let backward =
        format!("{BELT}, FEED_AT := 900.0, REVERSE := TRUE, PITCH := 130.0, STOP := TRUE, STOP_AT := 300.0");
    follows("SIM_BELT", &backward, "b.REAR[MAX(b.COUNT - 1, 1)]", |t| {
        if t < 1.3 { 900.0 - 100.0 * t } else { (1030.0 - 100.0 * t).max(380.0) }
    });
    follows(
        "SIM_BELT",
        "RUN := TRUE, SPEED := 10.0, FEED := TRUE, PART_LENGTH := 1.0, PITCH := 2.0",
        "b.COUNT",
        |t| ((5.0 * t + 1e-9).floor() + 1.0).min(32.0),
    );
}

#[test]
fn a_diverter_takes_also_a_part_that_passes_between_two_scans() {
    let body =
        "b(RUN := TRUE, SPEED := 100.0, LENGTH := 1000.0, PART_LENGTH := 10.0, FEED := TRUE, PITCH := 200.0);
        hand(BELT := b, POSITION := 330.0, TAKE := t <= 10.0);";
    program_follows(LINE, body, "hand.TAKEN", |t| (((t - 1.2) / 2.0 + 1e-9).floor()).clamp(0.0, 4.0));
    program_follows(LINE, body, "b.DELIVERED", |t| bit(t >= 18.0));
}

#[test]
fn a_project_may_have_its_own_blocks_of_these_names() {
    for name in ["SIM_CYLINDER", "SIM_DRIVE", "SIM_ENCODER", "SIM_BELT", "SIM_PHOTO_EYE", "SIM_DIVERTER"] {
        // The comment brings the library's other blocks, two of which need the library's belt.
        let source = format!(
            "(* SIM_PHOTO_EYE SIM_DIVERTER *) FUNCTION_BLOCK {name} VAR_OUTPUT Mine : INT; END_VAR Mine := 5; END_FUNCTION_BLOCK
            PROGRAM P VAR b : {name}; END_VAR b(); END_PROGRAM"
        );
        Folder::new()
            .with("p.st", source)
            .with("t.cptest", "WAIT 1 C\nCHECK b.Mine = 5")
            .run("test .")
            .exits(0);
    }
}
