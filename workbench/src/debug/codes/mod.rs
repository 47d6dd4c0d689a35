//! The codes of the diagnostics of the debugger and of its front ends. The Markdown files beside this one explain them.
scanrig_lang::codes! {
    chapters: ["debugger.md", "monitor.md"];
    UNKNOWN_COMMAND = "unknown-command";
    COMMAND_USAGE = "command-usage";
    UNKNOWN_PLACE = "unknown-place";
    AMBIGUOUS_PLACE = "ambiguous-place";
    PLACE_WITHOUT_CODE = "place-without-code";
    UNKNOWN_BREAKPOINT = "unknown-breakpoint";
    UNKNOWN_DISPLAY = "unknown-display";
    INPUT_TOO_LARGE = "input-too-large";
    TOO_LARGE_TO_WATCH = "too-large-to-watch";
    NO_RUNNING_CALL = "no-running-call";
    NO_PROGRAM_TO_DEBUG = "no-program-to-debug";
    RUN_AFTER_FAULT = "run-after-fault";
    CONTROLLER_REFUSED = "controller-refused";
    TEST_UNAVAILABLE = "test-unavailable";
    NOT_A_SCENARIO = "not-a-scenario";
    NO_RUNNING_SCENARIO = "no-running-scenario";
    NEEDS_THE_SIMULATOR = "needs-the-simulator";
    PROMPT_ONLY_INSTRUCTION = "prompt-only-instruction";
    UNSUITABLE_SELECTION = "unsuitable-selection";
    MONITOR_CANNOT_SAVE = "monitor-cannot-save";
    MONITOR_THREAD_FAILED = "monitor-thread-failed";
}
