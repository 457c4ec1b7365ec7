//! Writes a target's first inputs. Usage: seed TARGET CORPUS [FILE]...

use std::path::{Path, PathBuf};

use audiometa_fuzz::seeds;
// The instrumented product does not link without libFuzzer.
use libfuzzer_sys as _;

/// The inputs made of each seed, with other choices. libFuzzer keeps those that reach new code.
const VARIANTS: u64 = 12;

fn main() -> std::io::Result<()> {
    let mut arguments = std::env::args().skip(1);
    let (Some(target), Some(corpus)) = (arguments.next(), arguments.next().map(PathBuf::from))
    else {
        return Err(std::io::Error::other("usage: seed TARGET CORPUS [FILE]..."));
    };
    let mut seeds = seeds::built_in();
    for file in arguments {
        seeds.extend(seeds::from_file(Path::new(&file))?);
    }
    seeds.retain(|seed| seed.target == target);

    std::fs::create_dir_all(&corpus)?;
    for (index, seed) in (0..).zip(&seeds) {
        for (variant, input) in
            seed.inputs(index * VARIANTS..(index + 1) * VARIANTS).iter().enumerate()
        {
            std::fs::write(corpus.join(format!("seed-{index}-{variant}")), input)?;
        }
    }
    eprintln!("{} seeds for {target}", seeds.len());
    Ok(())
}
