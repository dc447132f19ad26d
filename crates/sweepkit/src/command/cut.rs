//! `sweepkit cut`: a job for an NC program, made of short forms.

use std::path::{Path, PathBuf};

use crate::{Error, InputError, Job};
use toml::{Table, Value};

use crate::command::run::{self, OutputArguments, Verdict};
use crate::command::say;

pub const EXAMPLE: &str = "Tools, in mm and degrees:
  flat:DIAMETER   ball:DIAMETER   bull:DIAMETER:CORNER_RADIUS   v:DIAMETER:DEGREES
  drill:DIAMETER[:DEGREES]   tapered:TIP_DIAMETER:TAPER_DEGREES:DIAMETER   or a file
Each may begin with its number, and end with its length, its holder's diameter and length, and its compensation.

  sweepkit cut part.nc --stock 60x40x20 --tool 1=flat:6 --tool 2=ball:4,length=20,holder=25x40 -o part.html";

/// The length of a tool that is given none, in mm.
const LENGTH: f64 = 100.0;

/// For each short form of a tool, its key in a job and the keys of its numbers.
const TOOLS: [(&str, &str, &[&str]); 7] = [
    ("flat", "flat_cutter", &["diameter"]),
    ("ball", "ball_cutter", &["diameter"]),
    ("bull", "bull_cutter", &["diameter", "corner_radius"]),
    ("v", "v_cutter", &["diameter", "degrees"]),
    ("drill", "drill", &["diameter"]),
    ("drill", "drill", &["diameter", "degrees"]),
    ("tapered", "tapered_ball", &["tip_diameter", "taper_degrees", "diameter"]),
];

#[derive(clap::Args)]
pub struct CutArguments {
    /// The program (G-code)
    program: String,
    /// A tool, such as flat:6 or 2=ball:4. May be given several times. A single one makes all moves
    #[arg(short, long = "tool", value_name = "TOOL", required = true, value_parser = tool)]
    tools: Vec<(Option<u32>, Table)>,
    /// XxYxZ for a box with a top corner at the origin, X,Y,Z:X,Y,Z for two corners, or a file [default: a box round
    /// the cutting moves]
    #[arg(short, long, allow_hyphen_values = true, value_parser = stock)]
    stock: Option<Table>,
    /// The part that the program should make, as STEP or a mesh
    #[arg(short, long, value_name = "FILE")]
    design: Option<String>,
    /// Stop after this line of the file
    #[arg(long, value_name = "LINE", conflicts_with = "after_tool")]
    after_line: Option<u32>,
    /// Stop after the last move of this tool
    #[arg(long, value_name = "NUMBER")]
    after_tool: Option<u32>,
    /// The most that a mesh may lie from the true part [default: 0.01]
    #[arg(long, value_name = "MM")]
    mesh_tolerance: Option<f64>,
    /// Print the same job as a job file, and cut nothing
    #[arg(long, conflicts_with_all = ["outputs", "report", "fail_on_fault"])]
    print_job: bool,
    #[command(flatten)]
    outputs: OutputArguments,
}

pub fn run(arguments: &CutArguments) -> Result<Verdict, Error> {
    let text = job(arguments)?.to_string();
    if arguments.print_job {
        say(text.trim_end());
        return Ok(Verdict::Passed);
    }
    // The job has no file, and its lines mean nothing to the user.
    let unplaced = |error: InputError| match &error.file {
        Some(file) if *file == PathBuf::new() => {
            InputError::new(error.message.split("\nhint: paths").next().unwrap_or_default())
        }
        _ => error,
    };
    let load = || Job::parse(&text, "").map_err(unplaced);
    run::run(load, Path::new(&arguments.program), &arguments.outputs, run::Scope::Whole).map_err(|error| match error {
        Error::Input(error) => unplaced(error).into(),
        other => other,
    })
}

fn job(arguments: &CutArguments) -> Result<Table, InputError> {
    let mut tools = Table::new();
    for (number, tool) in &arguments.tools {
        let number = number.or((arguments.tools.len() == 1).then_some(arguments.after_tool.unwrap_or(1)));
        let number =
            number.ok_or_else(|| InputError::new("with several tools, give each its number: --tool 2=ball:4"))?;
        if tools.insert(number.to_string(), tool.clone().into()).is_some() {
            return Err(InputError::new(format!("tool {number} is given twice")));
        }
    }
    let mut program = table([("file", arguments.program.as_str())]);
    program.extend(table([("tools", tools)]));
    program.extend(table(arguments.after_line.map(|line| ("after_line", line))));
    program.extend(table(arguments.after_tool.map(|tool| ("after_tool", tool))));
    let mut job = table([("program", program)]);
    job.extend(table(arguments.mesh_tolerance.map(|mm| ("mesh_tolerance", mm))));
    job.extend(table(arguments.stock.clone().map(|stock| ("stock", stock))));
    job.extend(table(arguments.design.as_deref().map(|file| ("design", table([("file", file)])))));
    Ok(job)
}

fn table<'a, T: Into<Value>>(entries: impl IntoIterator<Item = (&'a str, T)>) -> Table {
    entries.into_iter().map(|(key, value)| (key.to_owned(), value.into())).collect()
}

fn numbers(text: &str, between: &[char]) -> Option<Vec<f64>> {
    text.split(between).map(|number| number.trim().parse().ok()).collect()
}

fn stock(text: &str) -> Result<Table, String> {
    let corners: Option<Vec<_>> = text.split(':').map(|corner| numbers(corner, &[','])).collect();
    let [from, to] = match (numbers(text, &['x', 'X', '×']).as_deref(), corners.as_deref()) {
        (Some(&[x, y, z]), _) => [vec![0.0, 0.0, -z], vec![x, y, 0.0]],
        (_, Some([from, to])) if from.len() == 3 && to.len() == 3 => [from.clone(), to.clone()],
        _ if Path::new(text).is_file() => return Ok(table([("file", text)])),
        _ => return Err("it is no file, no size such as 60x40x20, and no two corners such as 0,0,-20:60,40,0".into()),
    };
    Ok(table([("box", table([("from", from), ("to", to)]))]))
}

fn tool(text: &str) -> Result<(Option<u32>, Table), String> {
    let numbered = text
        .split_once('=')
        .and_then(|(number, rest)| Some((number.trim_start_matches(['T', 't']).parse().ok()?, rest)));
    let mut parts = numbered.map_or(text, |(_, rest)| rest).split(',');
    let (shape, mut length, mut tool) = (parts.next().unwrap_or_default(), None, Table::new());
    for part in parts {
        let (key, value) = part.split_once('=').unwrap_or_default();
        match (key.trim(), numbers(value, &['x', 'X', '×']).as_deref()) {
            ("length", Some(&[given])) => length = Some(given),
            ("compensation", Some(&[given])) => tool.extend(table([("compensation", given)])),
            ("holder", Some(&[diameter, length])) => {
                tool.extend(table([("holder", table([("diameter", diameter), ("length", length)]))]));
            }
            _ => {
                return Err(format!(
                    "{part:?} is not length=30, holder=20x40 or compensation=0; decimals take a point"
                ));
            }
        }
    }
    let (kind, sizes) = shape.split_once(':').unwrap_or_default();
    let sizes = numbers(sizes, &[':']).unwrap_or_default();
    match TOOLS.iter().find(|(short, _, keys)| short.eq_ignore_ascii_case(kind) && keys.len() == sizes.len()) {
        Some(&(_, key, keys)) => {
            let sizes = keys.iter().copied().zip(sizes).chain([("length", length.unwrap_or(LENGTH))]);
            tool.extend(table([(key, table(sizes))]));
        }
        None if Path::new(shape).is_file() && length.is_none() => tool.extend(table([("file", shape)])),
        None => return Err(format!("it is none of these\n\n{EXAMPLE}")),
    }
    Ok((numbered.map(|(number, _)| number), tool))
}
