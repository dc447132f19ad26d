//! Prints the moves of a program for one tool of radius 3: `cargo run --example moves -- part.nc`.

use std::error::Error;
use std::io::{BufWriter, Write, stdout};

use sweepkit_nc::{Program, Setup};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("name a file of G-code")?;
    let program = Program::read(&std::fs::read(path)?, &Setup::new([(1, 3.0)], 200.0))?;
    program.notes.iter().for_each(|note| eprintln!("{note}"));
    let mut out = BufWriter::new(stdout());
    for step in &program.moves {
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|share| step.pose(share).translation.vector);
        let kind = if step.is_rapid { "rapid" } else { "feed" };
        writeln!(out, "{} {kind} from {start:.6?} by {middle:.6?} to {end:.6?}", step.line)?;
    }
    Ok(out.flush()?)
}
