//! Messages as text, JSON, CSV, GeoJSON and NMEA, and the running characters of `--raw`.

mod printer;
mod record;
mod remark;
mod table;
mod turns;

pub(crate) use printer::{Printer, Stream};
pub(crate) use record::{Record, rounded, whole_if_possible};

/// The forms in which messages are printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    Json,
    Nmea,
    Geojson,
    Csv,
}

/// How messages are printed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    pub format: Format,
    /// Print the running characters in place of messages.
    pub raw: bool,
    /// Expand abbreviations.
    pub plain: bool,
}
