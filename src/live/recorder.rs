//! Saves a channel's narrow IQ in WAV files that `decode` reads with no options.

use std::fs::File;
use std::io::{BufWriter, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use hound::{SampleFormat, WavSpec, WavWriter};
use jiff::Timestamp;
use num_complex::Complex32;

/// A file is ended after this long, as soon as the channel is quiet.
const FILE_S: f64 = 3600.0;
/// And after this long whether it is or not, which keeps the widest channel within WAV's 4 GB.
const LONGEST_FILE_S: f64 = 1.5 * FILE_S;
/// How often the header is brought up to date.
const FLUSH_S: f64 = 5.0;
/// How long to wait after a failure, such as a full disk.
const RETRY_S: f64 = 600.0;

pub(super) struct Recorder {
    folder: PathBuf,
    frequency_hz: Option<f64>,
    rate_hz: f64,
    file: Option<WavWriter<BufWriter<File>>>,
    unflushed_s: f64,
    resting_s: f64,
}

impl Recorder {
    pub(super) fn new(folder: &Path, frequency_hz: Option<f64>, rate_hz: f64) -> Self {
        Self {
            folder: folder.to_owned(),
            frequency_hz,
            rate_hz,
            file: None,
            unflushed_s: 0.0,
            resting_s: 0.0,
        }
    }

    /// Saves samples, of which the first was taken at `time`. After an error it rests a while.
    pub(super) fn push(&mut self, samples: &[Complex32], time: Timestamp) -> Result<()> {
        let seconds = samples.len() as f64 / self.rate_hz;
        if self.resting_s > 0.0 || samples.is_empty() {
            self.resting_s -= seconds;
            return Ok(());
        }
        self.unflushed_s += seconds;
        let result = self.write(samples, time);
        if result.is_err() {
            (self.file, self.resting_s) = (None, RETRY_S);
        }
        result.with_context(|| format!("cannot record in {}", self.folder.display()))
    }

    /// Ends the file if it is long enough. The next samples begin a new one.
    pub(super) fn turn_over(&mut self, quiet: bool) {
        let longest_s = if quiet { FILE_S } else { LONGEST_FILE_S };
        let samples = longest_s * self.rate_hz;
        (self.file).take_if(|file| f64::from(file.duration()) >= samples);
    }

    fn write(&mut self, samples: &[Complex32], time: Timestamp) -> Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            None => self.file.insert(self.create(time)?),
        };
        for sample in samples {
            file.write_sample(sample.re)?;
            file.write_sample(sample.im)?;
        }
        if self.unflushed_s >= FLUSH_S {
            self.unflushed_s = 0.0;
            file.flush()?;
        }
        Ok(())
    }

    /// Floats, because a quiet channel of a good radio lies below the last bit of sixteen.
    fn create(&self, time: Timestamp) -> Result<WavWriter<BufWriter<File>>> {
        let spec = WavSpec {
            channels: 2,
            sample_rate: self.rate_hz.round() as u32,
            bits_per_sample: 32,
            sample_format: SampleFormat::Float,
        };
        let time = time.strftime("%Y%m%dT%H%M%SZ");
        let frequency_hz = self.frequency_hz.unwrap_or(0.0);
        let mut copy = String::new();
        for number in 2.. {
            let name = format!("{time}_{frequency_hz:.0}_navtex{copy}_iq.wav");
            match File::create_new(self.folder.join(name)) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    copy = format!("-{number}")
                }
                file => return Ok(WavWriter::new(BufWriter::new(file?), spec)?),
            }
        }
        anyhow::bail!("every name is taken")
    }
}
