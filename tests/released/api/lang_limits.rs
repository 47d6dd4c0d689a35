//! The released items of `scanrig_lang::limits`.

fn functions_and_constants() {
    let _: usize = scanrig_lang::limits::CALL_DEPTH;
    let _: usize = scanrig_lang::limits::DIAGRAM_PATHS;
    let _: usize = scanrig_lang::limits::FILE_SIZE;
    let _: u64 = scanrig_lang::limits::MEMORY;
    let _: usize = scanrig_lang::limits::NESTING;
    let _: usize = scanrig_lang::limits::RETAINED;
    let _: usize = scanrig_lang::limits::SCAN_STACK;
    let _: usize = scanrig_lang::limits::STACK;
    let _: u32 = scanrig_lang::limits::STRING_LENGTH;
    fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
        scanrig_lang::limits::with_deep_stack(work)
    }
}
