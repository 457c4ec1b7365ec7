//! Plays a playlist through one chain of elements as fast as it goes. It fails on a lost frame, on
//! drift, on a frame with another item's metadata, and on growing memory.
//!
//! Usage: soak CHAIN [STREAM_TIME [CPU_TIME]], with times such as 90s, 20m, 12h or 30d.

mod chains;
mod dolby_e;
mod ledger;
mod media;
mod playlist;
mod process;
mod rig;
mod run;

use std::process::ExitCode;
use std::time::Duration;

use chains::Kind;
use run::Goal;

const DEFAULT_STREAM_TIME: &str = "30d";
const DEFAULT_CPU_TIME: &str = "20m";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let Some((kind, goal)) = read_arguments(&arguments) else {
        let names = chains::ALL.map(|kind| kind.name).join("|");
        eprintln!("Usage: soak {names} [STREAM_TIME [CPU_TIME]]");
        eprintln!("The times are {DEFAULT_STREAM_TIME} and {DEFAULT_CPU_TIME} unless given.");
        return ExitCode::from(2);
    };
    exit_on_any_panic();
    gst::init().unwrap();
    gstaudiometa::plugin_register_static().unwrap();
    println!("{}: {}", kind.name, run::soak(kind, goal));
    ExitCode::SUCCESS
}

fn read_arguments(arguments: &[String]) -> Option<(Kind, Goal)> {
    let (name, stream_time, cpu_time) = match arguments {
        [name] => (name, DEFAULT_STREAM_TIME, DEFAULT_CPU_TIME),
        [name, stream_time] => (name, stream_time.as_str(), DEFAULT_CPU_TIME),
        [name, stream_time, cpu_time] => (name, stream_time.as_str(), cpu_time.as_str()),
        _ => return None,
    };
    let kind = chains::ALL.into_iter().find(|kind| kind.name == name)?;
    Some((kind, Goal { stream_time: read_time(stream_time)?, cpu_time: read_time(cpu_time)? }))
}

fn read_time(text: &str) -> Option<Duration> {
    for (unit, seconds) in [('s', 1), ('m', 60), ('h', 3600), ('d', 86_400)] {
        if let Some(number) = text.strip_suffix(unit) {
            let count: u32 = number.parse().ok().filter(|&count| count > 0)?;
            return Some(Duration::from_secs(seconds) * count);
        }
    }
    None
}

/// A check can fail in any thread, and the others would then wait for that one.
fn exit_on_any_panic() {
    let print = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        print(panic);
        std::process::exit(1);
    }));
}
