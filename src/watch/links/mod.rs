//! Links to the boat's other equipment: TCP, UDP and serial ports.
//!
//! Each connection has threads of its own, which read requests and write from a queue.

mod address;
mod dialled;
mod peers;
mod requests;
mod tcp_server;
mod udp;

use anyhow::{Context, Result};

pub(crate) use address::Link;
pub(super) use peers::Peers;

use super::Handle;

/// What is spoken on a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// NRX and ALR out; NRM, ACK, queries and fixes in.
    Nmea,
    /// `ZCZC … NNNN` as a printer would get it, and nothing in.
    Zczc,
}

impl Dialect {
    fn name(self) -> &'static str {
        match self {
            Dialect::Nmea => "NMEA",
            Dialect::Zczc => "ZCZC text",
        }
    }
}

/// Starts a link. Fails if its port is taken; a peer or device that is absent is waited for.
pub(super) fn open(link: &Link, dialect: Dialect, handle: &Handle) -> Result<()> {
    let failed = || format!("cannot open {link}");
    let opened = match link {
        Link::Tcp(address) => tcp_server::open(address, dialect, handle).with_context(failed)?,
        Link::Udp(address) => udp::send_to(address, dialect, handle).with_context(failed)?,
        Link::UdpListen(address) => udp::listen(address, handle).with_context(failed)?,
        Link::TcpConnect(address) => {
            let address = address.clone();
            dialled::keep(link, dialect, handle, move || dialled::connect(&address));
            return Ok(());
        }
        Link::Serial { device, baud } => {
            let (device, baud) = (device.clone(), *baud);
            dialled::keep(link, dialect, handle, move || {
                dialled::open_serial(&device, baud)
            });
            return Ok(());
        }
    };
    announce(&opened, dialect, handle);
    Ok(())
}

fn announce(link: &Link, dialect: Dialect, handle: &Handle) {
    handle.remark(format!("{} on {link}", dialect.name()));
}

/// A peer that comes late still hears of the alarms that stand.
fn greet(peer: peers::PeerId, handle: &Handle) {
    handle.report_alarms(&[], |sentences| {
        handle.peers().send_alarms_to(peer, sentences)
    });
}
