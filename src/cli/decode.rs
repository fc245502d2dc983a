//! `navtex decode`.

use std::path::PathBuf;

use navtex_dsp::Samples;

use super::Outcome;
use super::input_options::InputOptions;
use super::output_options::{StreamOptions, printer};
use crate::recording::{Recording, SingleStream};
use crate::{Event, Receiver, ReceiverOptions};

/// Turn recordings into messages
#[derive(clap::Args)]
pub(super) struct Args {
    /// A recording, or - for standard input
    file: PathBuf,

    #[command(flatten)]
    input: InputOptions,

    #[command(flatten)]
    output: StreamOptions,
}

pub(super) fn run(args: Args) -> anyhow::Result<Outcome> {
    let mut stream = SingleStream::new(Recording::open(&args.file, args.input.get())?)?;
    let rate_hz = stream.info().rate_hz;
    let mut printer = printer(args.output.style());
    let mut outcome = Outcome::Nothing;
    let mut print = |events: Vec<Event>| {
        events.into_iter().try_for_each(|event| {
            printer.event(0, &event)?;
            let Event::Message(_, message) = event else {
                return Ok(());
            };
            outcome = Outcome::Done;
            printer.record(&message.into())
        })
    };
    if stream.info().layout == crate::recording::Layout::Iq {
        let mut receiver = Receiver::iq(rate_hz, ReceiverOptions::default())?;
        while let Some(Samples::Iq(samples)) = stream.read()? {
            print(receiver.push(samples))?;
        }
        print(receiver.finish())?;
    } else {
        let mut receiver = Receiver::audio(rate_hz, ReceiverOptions::default())?;
        while let Some(Samples::Audio(samples)) = stream.read()? {
            print(receiver.push(samples))?;
        }
        print(receiver.finish())?;
    }
    printer.finish()?;
    Ok(outcome)
}
