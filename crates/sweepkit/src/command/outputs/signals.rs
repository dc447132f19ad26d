//! A last word before a signal ends the process.

use std::ffi::c_int;
use std::{io, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

/// Runs `tidy` on Ctrl-C, a hang-up or a request to end. The signal then ends the process as it would have.
pub fn before_ending(tidy: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal)))?;
    let wait = move || {
        if let Some(signal) = signals.forever().next() {
            tidy();
            emulate_default_handler(signal).ok();
        }
    };
    thread::Builder::new().spawn(wait).map(drop)
}

/// Whether the process was started to outlast a signal, as under `nohup`.
#[allow(unsafe_code)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only writes the present one into it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}
