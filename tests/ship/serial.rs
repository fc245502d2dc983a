//! Serial links, through pseudo-terminals.

#![allow(
    unsafe_code,
    reason = "the standard library cannot open a pseudo-terminal"
)]

use std::fs::File;
use std::io::Write;
use std::os::fd::AsRawFd;
use std::os::unix::fs::{OpenOptionsExt, symlink};
use std::path::Path;

use tempfile::tempdir;

use crate::rig::{Lines, Rig, sentence};

/// Makes a serial port appear at `name`, and gives the equipment's end of its cable.
fn plug_in(name: &Path) -> File {
    let mut options = File::options();
    let cable = options
        .read(true)
        .write(true)
        .custom_flags(libc::O_NOCTTY)
        .open("/dev/ptmx")
        .unwrap();
    let mut number: libc::c_uint = 0;
    // SAFETY: the descriptor is open, and the request writes one unsigned int.
    unsafe {
        assert_eq!(libc::unlockpt(cable.as_raw_fd()), 0);
        assert_eq!(
            libc::ioctl(cable.as_raw_fd(), libc::TIOCGPTN, &mut number),
            0
        );
    }
    symlink(format!("/dev/pts/{number}"), name).unwrap();
    cable
}

#[test]
fn nmea_and_plain_text_run_on_serial_ports() {
    let home = tempdir().unwrap();
    let (mut plotter, signal_k) = (
        plug_in(&home.path().join("a")),
        plug_in(&home.path().join("b")),
    );
    let mut rig = Rig::start(
        home.path(),
        &["--nmea", "serial:a:38400", "--zczc", "serial:b"],
    );
    rig.remarks.expect(" on serial:");
    rig.remarks.expect(" on serial:");
    let (mut sentences, mut text) = (Lines::of(plotter.try_clone().unwrap()), Lines::of(signal_k));
    rig.send(&[("ED01", "MAN OVERBOARD")]);
    sentences.expect(",003,A,V,");
    sentences.expect(",ED01,2,");
    text.expect("NNNN");
    assert_eq!(text.seen, "ZCZC ED01\r\nMAN OVERBOARD\r\nNNNN\r\n");
    plotter.write_all(sentence("INACK,003").as_bytes()).unwrap();
    sentences.expect(",003,V,A,");
}

#[test]
fn messages_wait_for_a_port_that_is_absent_or_unplugged() {
    let home = tempdir().unwrap();
    let port = home.path().join("port");
    let mut rig = Rig::start(home.path(), &["--nmea", "serial:port"]);
    rig.remarks.expect("cannot open serial:port:4800");
    let cable = plug_in(&port);
    rig.remarks.expect("NMEA on serial:port");
    std::fs::remove_file(&port).unwrap();
    drop(cable);
    rig.remarks.expect("lost serial:port");

    rig.send(&[("EA01", "BUOY")]);
    rig.out.expect("NNNN");
    let cable = plug_in(&port);
    rig.remarks.expect("NMEA on serial:port");
    Lines::of(cable).expect(",EA01,");
}
