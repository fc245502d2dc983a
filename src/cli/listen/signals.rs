//! Ctrl-C and its kin.

use std::ffi::c_int;
use std::io;
use std::time::Duration;

use crate::cli::Outcome;
use crate::radio::Stopper;

/// How long an orderly stop may take, should a driver or an output hang.
const GRACE: Duration = Duration::from_secs(20);

/// Makes these signals ask for an orderly stop. A second one does no more than the first: some
/// supervisors send two at once, and messages must still be saved and transmitters turned off.
pub(in crate::cli) fn stop_on(signals: &[c_int], stopper: &Stopper) -> io::Result<()> {
    for signal in signals {
        signal_hook::flag::register(*signal, stopper.flag())?;
    }
    let stopper = stopper.clone();
    std::thread::Builder::new().spawn(move || {
        stopper.sleep(Duration::MAX);
        std::thread::sleep(GRACE);
        std::process::exit(Outcome::Failed as i32)
    })?;
    Ok(())
}
