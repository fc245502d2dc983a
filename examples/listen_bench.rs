//! Measures the processor time and memory of the whole `navtex listen` process, on Linux.
//!
//! It plays an rtl_tcp server on loopback, with noisy stations on 518 and 490 kHz all the time.

use std::io::Write;
use std::net::TcpListener;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use navtex::{Emission, EmissionOptions};

const TEXT: &str = "GALE WARNING\nSOUTHWEST 8 EXPECTED SOON IN 50-02.6N 004-22.5W\n\
    DECREASING 6 LATER, SEA ROUGH, RAIN, VISIBILITY MODERATE";
/// What rtl_tcp sends at a time.
const TRANSFER_BYTES: usize = 1 << 18;
const REPORTS: u64 = 8;

#[derive(Parser)]
struct Args {
    /// The program to measure
    #[arg(default_value = "target/release/navtex")]
    navtex: PathBuf,
    /// Samples a second
    #[arg(long, default_value_t = 2_400_000)]
    rate: u32,
    /// How much signal to send
    #[arg(long, default_value_t = 120)]
    seconds: u32,
    /// Send flat out, not in real time
    #[arg(long)]
    fast: bool,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let air = air(args.rate.into())?;
    let (server, folder) = (TcpListener::bind("127.0.0.1:0")?, tempfile::tempdir()?);
    let printed = folder.path().join("printed");
    let mut navtex = Command::new(&args.navtex)
        .args(["listen", &format!("rtl_tcp://{}", server.local_addr()?)])
        .args([
            "--rate",
            &args.rate.to_string(),
            "--quiet",
            "--raw",
            "--log",
        ])
        .arg(folder.path().join("log"))
        .stdout(Stdio::from(std::fs::File::create(&printed)?))
        .spawn()
        .with_context(|| format!("cannot run {}", args.navtex.display()))?;
    let served = serve(&server, &air, &args, navtex.id());
    navtex.kill()?;
    navtex.wait()?;
    served?;
    let headers = std::fs::read_to_string(printed)?.matches("B01\n").count();
    let sent = 4.0 * f64::from(args.rate) * f64::from(args.seconds) / air.len() as f64;
    writeln!(
        std::io::stdout(),
        "{headers} of about {sent:.0} messages were read"
    )?;
    ensure!(headers as f64 >= 0.99 * sent - 4.0, "too few");
    Ok(())
}

fn air(rate_hz: f64) -> Result<Vec<u8>> {
    let emission = |id: &str| {
        let mut options = EmissionOptions::default();
        (options.id, options.centre_hz) = (Some(id.to_owned()), Some(18e3));
        (options.ebn0_db, options.margin_s) = (Some(10.0), 1.0);
        Emission::new(TEXT, &options)
    };
    let both = emission("EB01")?.beside(&emission("IB01")?, -10e3, 0.0)?;
    let byte = |level: f32| (128.0 + 127.5 * level) as u8;
    let pairs = both.iq(rate_hz)?.flat_map(|z| [byte(z.re), byte(z.im)]);
    Ok(pairs.collect())
}

fn serve(server: &TcpListener, air: &[u8], args: &Args, process: u32) -> Result<()> {
    let (mut client, _) = server.accept()?;
    client.write_all(b"RTL0\0\0\0\x05\0\0\0\x1d")?;
    let (start, mut sent_s, mut reports) = (Instant::now(), 0.0, 0);
    for transfer in air.chunks(TRANSFER_BYTES).cycle() {
        client.write_all(transfer)?;
        sent_s += transfer.len() as f64 / 2.0 / f64::from(args.rate);
        if !args.fast {
            std::thread::sleep(Duration::from_secs_f64(sent_s).saturating_sub(start.elapsed()));
        }
        if sent_s * REPORTS as f64 >= f64::from(args.seconds) * (reports + 1) as f64 {
            report(process, sent_s)?;
            reports += 1;
        }
        if reports == REPORTS {
            break;
        }
    }
    Ok(())
}

fn report(process: u32, sent_s: f64) -> Result<()> {
    let mut busy_ns = 0.0;
    for thread in std::fs::read_dir(format!("/proc/{process}/task"))? {
        let times = std::fs::read_to_string(thread?.path().join("schedstat"))?;
        busy_ns += times.split(' ').next().unwrap_or("").parse::<f64>()?;
    }
    let status = std::fs::read_to_string(format!("/proc/{process}/status"))?;
    let megabytes = |name: &str| {
        let value = status.lines().find_map(|line| line.strip_prefix(name))?;
        Some(value.trim_end_matches("kB").trim().parse::<f64>().ok()? / 1024.0)
    };
    let (now_mb, peak_mb) = (megabytes("VmRSS:").zip(megabytes("VmHWM:"))).context("no memory")?;
    let percent = busy_ns / 1e7 / sent_s;
    writeln!(
        std::io::stdout(),
        "{sent_s:7.0} s of signal: {percent:.2} % of a core, {now_mb:.1} MB, at most {peak_mb:.1} MB"
    )?;
    Ok(())
}
