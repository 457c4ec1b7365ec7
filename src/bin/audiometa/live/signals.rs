//! Ctrl-C and SIGTERM.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::output::note;

/// Signals this close together are one request: `timeout` sends its own twice.
const SAME_REQUEST: Duration = Duration::from_secs(1);

/// How long a pipeline may take to finish its files.
const LONGEST_FINISH: Duration = Duration::from_secs(30);

/// Returns a flag that the first signal sets. A later signal ends the process at once, and so does
/// a pipeline that never finishes.
pub fn catch() -> io::Result<Arc<AtomicBool>> {
    let is_asked_to_stop = Arc::new(AtomicBool::new(false));
    let is_next_fatal = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register_conditional_default(signal, is_next_fatal.clone())?;
    }
    let mut signals = Signals::new([SIGINT, SIGTERM])?;
    let flag = is_asked_to_stop.clone();
    thread::spawn(move || {
        signals.forever().next();
        flag.store(true, Ordering::Relaxed);
        thread::sleep(SAME_REQUEST);
        is_next_fatal.store(true, Ordering::SeqCst);
        note("waiting for the pipeline to finish; Ctrl-C again stops it at once");
        thread::sleep(LONGEST_FINISH);
        note(format_args!("the pipeline has not finished in {} s", LONGEST_FINISH.as_secs()));
        std::process::exit(2);
    });
    Ok(is_asked_to_stop)
}
