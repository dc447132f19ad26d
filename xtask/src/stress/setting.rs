//! The size of a job and its place in the world.

use fastrand::Rng;
use toml::{Table, Value};

use super::motions::{direction, pick};
use crate::Outcome;

/// The keys whose numbers are no lengths.
const UNSCALED: [&str; 6] = ["axis", "count", "degrees", "roll_pitch_yaw", "taper_degrees", "time"];

#[derive(Clone, Copy, PartialEq)]
pub struct Setting {
    pub scale: f64,
    /// Where the job's own origin lies.
    pub origin: [f64; 3],
}

impl Setting {
    pub const USUAL: Self = Self { scale: 1.0, origin: [0.0; 3] };

    /// Solids of about 0.1 mm to 10 m, up to some hundred times their size from the origin. Powers of two keep flush
    /// what is flush.
    pub fn draw(random: &mut Rng) -> Self {
        let (scale, reach) = (2.0_f64.powi(random.i32(-8..=8)), pick(random, &[0.0, 300.0, 4000.0]));
        // A program may reach a kilometre.
        let reach = f64::min(reach, 9e5 / scale);
        Self { scale, origin: direction(random).map(|share| (share * reach).round() * scale) }
    }

    /// A point of the job in the world.
    pub fn place(self, point: [f64; 3]) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.origin[axis] + self.scale * point[axis])
    }

    /// The text of a job in this setting. The files that it names are not changed.
    pub fn apply(self, text: &str) -> Outcome<String> {
        if self == Self::USUAL {
            return Ok(text.to_owned());
        }
        let (mut job, origin): (Table, _) = (text.parse()?, self.origin.to_vec());
        job.iter_mut().for_each(|(key, value)| self.resize(key, value));
        let shift = |table: &mut Table, key: &str| {
            let steps = table.entry(key).or_insert(Value::Array(Vec::new())).as_array_mut();
            steps.into_iter().for_each(|steps| steps.push(toml::toml! { translate = (origin.clone()) }.into()));
        };
        if job.contains_key("solid") {
            shift(&mut job, "motion");
        }
        for (key, value) in &mut job {
            match (key.as_str(), value) {
                ("stock" | "robot", Value::Table(table)) => shift(table, "place"),
                ("body", Value::Array(all)) => {
                    all.iter_mut().filter_map(Value::as_table_mut).for_each(|body| shift(body, "motion"));
                }
                ("pattern", Value::Table(table)) if table.contains_key("axis") => {
                    table.insert("center".into(), origin.clone().into());
                }
                _ => {}
            }
        }
        Ok(job.to_string())
    }

    fn resize(self, key: &str, value: &mut Value) {
        match value {
            _ if UNSCALED.contains(&key) => {}
            Value::Integer(number) => *value = (*number as f64 * self.scale).into(),
            Value::Float(number) => *number *= self.scale,
            Value::String(formula) if key == "translate" => *formula = format!("{} * ({formula})", self.scale),
            Value::Array(all) => all.iter_mut().for_each(|value| self.resize(key, value)),
            Value::Table(table) => table.iter_mut().for_each(|(key, value)| self.resize(key, value)),
            _ => {}
        }
    }
}

#[test]
fn a_job_in_another_setting_sweeps_the_same_shape() {
    let text = "solid.sphere = { radius = 2 }\nmotion = [{ translate = ['10 * t', 0, 1] }]";
    let setting = Setting { scale: 4.0, origin: [100.0, 0.0, 0.0] };
    let outcome = sweepkit::Job::parse(&setting.apply(text).unwrap(), "job.toml").unwrap().run().unwrap();
    let distance = outcome.signed_distances(&[setting.place([15.0, 0.0, 1.0]).into()]).unwrap()[0];
    assert!((distance - 12.0).abs() < 1e-3, "{distance}");
}
