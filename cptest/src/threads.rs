//! The threads that tests run on. Their stacks are large enough for a scan.

use scanrig_lang::limits;
use scanrig_vm::SourceError;

/// A pool of `jobs` threads, but of no more than there are pieces of `work`. With 0 jobs, it has one for each core.
pub(crate) fn pool(jobs: usize, work: usize) -> Result<rayon::ThreadPool, SourceError> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(jobs.min(work.clamp(1, 256)))
        .stack_size(limits::SCAN_STACK);
    pool.build().map_err(|error| SourceError::Failed(format!("cannot start threads: {error}")))
}
