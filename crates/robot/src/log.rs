//! The values of all joints over time.

use std::f64::consts::TAU;
use std::sync::Arc;

use sweepkit_trajectory::{MotionError, NumberTable};

use crate::columns::{self, Quantity};
use crate::joint::{Freedom, Joint};
use crate::{LARGEST, RobotError};

const MOST_ROWS: usize = 1_000_000;

/// The most whole turns of all joints together.
const MOST_TURNS: f64 = 100_000.0;

/// The least share of the whole time between two rows.
const SHORTEST_STEP: f64 = 1e-11;

/// A row's line, and its cells.
type Row = (usize, Vec<f64>);

#[derive(Clone, Debug)]
pub(crate) struct Log {
    /// The first and the last time, as the file has them.
    pub span: [f64; 2],
    /// Two or more, rising from 0 to 1.
    pub times: Arc<[f64]>,
    /// For each joint.
    pub courses: Vec<Course>,
}

#[derive(Clone, Debug)]
pub(crate) enum Course {
    Still(f64),
    /// A value for each time.
    Moving(Arc<[f64]>),
}

impl Log {
    pub fn read(csv: &[u8], joints: &[Joint]) -> Result<Log, RobotError> {
        let missing = format!("there is no header with `time` and the names of joints; {}", columns::list(joints));
        let table = NumberTable::read(csv, MOST_ROWS, &missing, |cells| columns::header(cells, joints));
        let NumberTable { header, mut rows } = table.map_err(|error| match error {
            MotionError::Table { line, cause } => RobotError::at(line, cause),
            other => RobotError::new(other.to_string()),
        })?;
        if !(1..=MOST_ROWS).contains(&rows.len()) {
            return Err(RobotError::new(format!("there must be from 1 to {MOST_ROWS} rows below the header")));
        }
        rows.dedup_by(|later, earlier| header.meaning.contains(&Quantity::Time) && later.1 == earlier.1);
        let column = |quantity| header.meaning.iter().position(|other| *other == quantity);
        let (span, times) = times(&rows, column(Quantity::Time))?;
        let mut courses = Vec::new();
        for (index, joint) in joints.iter().enumerate() {
            courses.push(column(Quantity::Joint(index)).map(|column| course(joint, &rows, column)).transpose()?);
        }
        let courses = (0..joints.len()).map(|index| follow(index, joints, &courses)).collect::<Result<Vec<_>, _>>()?;
        if joints.iter().zip(&courses).map(|(joint, course)| course.radians(joint)).sum::<f64>() > MOST_TURNS * TAU {
            return Err(RobotError::new(format!("the joints make more than the limit of {MOST_TURNS} turns in all")));
        }
        Ok(Log { span, times, courses })
    }
}

impl Course {
    fn radians(&self, joint: &Joint) -> f64 {
        match (self, joint.freedom) {
            (Course::Moving(values), Some(Freedom::Turn(_))) => values.windows(2).map(|v| (v[1] - v[0]).abs()).sum(),
            _ => 0.0,
        }
    }
}

fn times(rows: &[Row], column: Option<usize>) -> Result<([f64; 2], Arc<[f64]>), RobotError> {
    let time = |row: usize| column.map_or(row as f64, |column| rows[row].1[column]);
    let [first, last] = [time(0), time(rows.len() - 1)];
    if rows.len() == 1 {
        return Ok(([first, last], Arc::new([0.0, 1.0])));
    }
    let times: Arc<[f64]> = (0..rows.len()).map(|row| (time(row) - first) / (last - first)).collect();
    let fault = |row: usize, cause: &str| {
        RobotError::at(rows[row].0, format!("the time {} is {cause} the {} before it", time(row), time(row - 1)))
    };
    if let Some(row) = (1..rows.len()).find(|&row| time(row) <= time(row - 1)) {
        return Err(fault(row, "not later than"));
    }
    match (1..rows.len()).find(|&row| !(SHORTEST_STEP..=1.0).contains(&(times[row] - times[row - 1]))) {
        Some(row) => Err(fault(row, "for so long a motion too close to")),
        None => Ok(([first, last], times)),
    }
}

fn course(joint: &Joint, rows: &[Row], column: usize) -> Result<Course, RobotError> {
    for (line, cells) in rows {
        let (name, value) = (&joint.name, cells[column]);
        if joint.freedom.is_none() && value != 0.0 {
            let cause = format!("`{name}` is not a revolute, continuous or prismatic joint, so it cannot be {value}");
            return Err(RobotError::at(*line, cause));
        }
        joint.check(value).map_err(|cause| RobotError::at(*line, cause))?;
        if value.abs() > LARGEST {
            return Err(RobotError::at(*line, format!("`{name}` is past the limit of {LARGEST}")));
        }
    }
    let values: Arc<[f64]> = rows.iter().map(|(_, cells)| cells[column]).collect();
    Ok(if values.iter().all(|&value| value == values[0]) { Course::Still(values[0]) } else { Course::Moving(values) })
}

/// The course of a joint: its own column, or else that of the joint it mimics, or else zero.
fn follow(index: usize, joints: &[Joint], given: &[Option<Course>]) -> Result<Course, RobotError> {
    let (mut leader, mut multiplier, mut offset) = (index, 1.0, 0.0);
    while let (None, Some(mimic)) = (&given[leader], joints[leader].mimic) {
        (leader, multiplier, offset) =
            (mimic.leader, multiplier * mimic.multiplier, offset + multiplier * mimic.offset);
    }
    if !(multiplier.abs() <= LARGEST && offset.abs() <= LARGEST) {
        let name = &joints[index].name;
        return Err(RobotError::new(format!("the multiplier and the offset of `{name}` must be at most {LARGEST}")));
    }
    Ok(match &given[leader] {
        Some(course) if leader == index => course.clone(),
        Some(Course::Moving(values)) if multiplier != 0.0 => {
            Course::Moving(values.iter().map(|value| multiplier * value + offset).collect())
        }
        Some(Course::Still(value)) => Course::Still(multiplier * value + offset),
        _ => Course::Still(offset),
    })
}
