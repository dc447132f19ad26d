//! A robot in motion.

use std::sync::Arc;

use sweepkit_geometry::Pose;
use sweepkit_trajectory::Trajectory;

use crate::chain::Chain;
use crate::error::some_of;
use crate::joint::pose;
use crate::log::Log;
use crate::robot::Link;
use crate::{LinkGeometry, LinkShape, Robot, RobotError};

/// A robot with its joint values. Time runs from 0 at the first row to 1 at the last.
#[derive(Clone, Debug)]
pub struct RobotMotion {
    pub(crate) robot: Robot,
    pub(crate) log: Log,
}

/// One shape of one link. At time `t` it lies at `motion.pose(t) * pose`.
#[derive(Clone)]
pub struct LinkPart {
    /// The name of the link.
    pub link: String,
    /// The shape.
    pub shape: LinkShape,
    /// Where the shape lies in the link.
    pub pose: Pose,
    /// The motion of the link. Its corners are the rows at which a joint above it changes its rate.
    pub motion: Arc<dyn Trajectory>,
    /// Whether any joint above the link moves.
    pub is_moving: bool,
}

impl RobotMotion {
    /// The shapes of all links, in the order of the file. There is at least one.
    pub fn parts(&self, geometry: LinkGeometry) -> Result<Vec<LinkPart>, RobotError> {
        let mut parts = Vec::new();
        for link in &self.robot.links {
            let (name, chain) = (&link.urdf.name, Arc::new(self.chain(link)));
            let fault = |cause| RobotError::at(link.line, format!("link `{name}`: {cause}"));
            for (origin, shape) in shapes(link, geometry) {
                let Some(shape) = LinkShape::new(shape, &self.robot.packages).map_err(fault)? else { continue };
                let (pose, is_moving) = (pose(origin).map_err(fault)?, chain.is_moving());
                parts.push(LinkPart { link: name.clone(), shape, pose, motion: chain.clone(), is_moving });
            }
        }
        match geometry {
            _ if !parts.is_empty() => Ok(parts),
            LinkGeometry::Collision => Err(RobotError::new("no link has collision geometry; ask for `visual`")),
            LinkGeometry::Visual => Err(RobotError::new("no link has visual geometry; ask for `collision`")),
        }
    }

    /// The names of the links that have shapes, but none of this kind, so that [`parts`](Self::parts) leaves them out.
    pub fn links_without(&self, geometry: LinkGeometry) -> Vec<&str> {
        let has_any = |link: &Link| !(link.urdf.collision.is_empty() && link.urdf.visual.is_empty());
        let left_out = self.robot.links.iter().filter(|link| has_any(link) && shapes(link, geometry).is_empty());
        left_out.map(|link| link.urdf.name.as_str()).collect()
    }

    /// The motion of the link of this name.
    pub fn link(&self, name: &str) -> Result<Arc<dyn Trajectory>, RobotError> {
        let links = &self.robot.links;
        let link = links.iter().find(|link| link.urdf.name == name).ok_or_else(|| {
            let names = some_of(links.iter().map(|link| &link.urdf.name));
            RobotError::new(format!("there is no link `{name}`; the links are {names}"))
        })?;
        Ok(Arc::new(self.chain(link)))
    }

    /// The time of the CSV at `t` from 0 to 1. If it has no times, its rows count from 0.
    pub fn time(&self, t: f64) -> f64 {
        let [first, last] = self.log.span;
        first + t * (last - first)
    }

    fn chain(&self, link: &Link) -> Chain {
        let above: Vec<usize> = self.robot.joints_above(link).collect();
        let joints = above.iter().rev().map(|&index| (&self.robot.joints[index], &self.log.courses[index]));
        Chain::new(self.log.times.clone(), joints)
    }
}

fn shapes(link: &Link, geometry: LinkGeometry) -> Vec<(&urdf_rs::Pose, &urdf_rs::Geometry)> {
    match geometry {
        LinkGeometry::Collision => link.urdf.collision.iter().map(|part| (&part.origin, &part.geometry)).collect(),
        LinkGeometry::Visual => link.urdf.visual.iter().map(|part| (&part.origin, &part.geometry)).collect(),
    }
}
