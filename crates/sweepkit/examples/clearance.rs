//! Asks whether a swinging arm hits some points, without building its sweep.

use std::sync::Arc;

use sweepkit::geometry::Point;
use sweepkit::trim::{Location, PointQuery};
use sweepkit::{Motion, shapes};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arm = shapes::rounded_box([200.0, 30.0, 20.0], 5.0)?;
    let swing = Motion::new().translate([100.0, 0.0, 0.0])?.rotate([0.0, 0.0, 1.0], [0.0; 3], "120 * t")?;
    let query = PointQuery::new(&arm, Arc::new(swing), 1e-3)?;

    let points = [Point::new(0.0, 150.0, 0.0), Point::new(0.0, 150.0, 10.0), Point::new(0.0, 150.0, 35.0)];
    for (point, location) in points.iter().zip(query.locate_all(&points)?) {
        match location {
            Location::Inside { first, last } => println!("{point} is hit from t = {first:.3} to {last:.3}"),
            Location::Boundary { first, last } => println!("{point} is grazed from t = {first:.3} to {last:.3}"),
            Location::Outside { distance, time } => println!("{point} is clear by {distance:.3} mm at t = {time:.3}"),
        }
    }
    Ok(())
}
