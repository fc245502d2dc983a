//! `navtex listen`.

mod settings;
mod signals;
mod source_options;
mod status_lines;
mod watch_options;
mod web_options;

use std::io::Write;

use signal_hook::consts::TERM_SIGNALS;

pub(super) use settings::with_settings;
pub(super) use signals::stop_on;
pub(super) use source_options::DeviceOptions;

use super::Outcome;
use crate::Event;
use crate::live::LiveEvent;
use source_options::SourceOptions;
use status_lines::{StatusLines, StatusOptions};

/// Receive live from a radio, a sound card or a stream
#[derive(clap::Args)]
#[command(after_help = "Examples:
  navtex listen soapy:driver=rtlsdr
  navtex listen rtl_tcp://127.0.0.1:1234 --frequency 4209.5
  navtex listen audio:default --frequency 518
  navtex listen samples/channel.wav")]
pub(super) struct Args {
    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    status: StatusOptions,
}

pub(super) fn run(args: Args) -> anyhow::Result<Outcome> {
    let mut lines = args.status.start();
    let outcome = listen(&args, &mut lines);
    lines.finish();
    outcome
}

fn listen(args: &Args, lines: &mut StatusLines) -> anyhow::Result<Outcome> {
    let listener = args.source.listen()?;
    let stopper = listener.stopper();
    stop_on(TERM_SIGNALS, &stopper)?;
    let mut any_message = false;
    for event in listener {
        let event = event?;
        lines.take(&event);
        if let LiveEvent::Receiver(_, Event::Message(_, message)) = event {
            writeln!(std::io::stdout(), "{message}\n")?;
            any_message = true;
        }
    }
    Ok(match any_message || stopper.is_stopped() {
        true => Outcome::Done,
        false => Outcome::Nothing,
    })
}
