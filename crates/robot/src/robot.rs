//! A robot: a tree of links.

use std::collections::HashMap;
use std::path::Path;

use sweepkit_trajectory::decode_text;

use crate::joint::Joint;
use crate::log::Log;
use crate::packages::Packages;
use crate::{RobotError, RobotMotion, urdf};

/// The links and joints of a URDF file.
#[derive(Clone, Debug)]
pub struct Robot {
    pub(crate) links: Vec<Link>,
    pub(crate) joints: Vec<Joint>,
    pub(crate) packages: Packages,
}

#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub line: usize,
    pub urdf: urdf_rs::Link,
    /// The index of the joint above, which the root lacks.
    pub joint: Option<usize>,
}

impl Robot {
    /// Reads a URDF file.
    pub fn open(urdf: &Path) -> Result<Robot, RobotError> {
        let unreadable = |cause| RobotError::new(format!("cannot read the file: {cause}"));
        let bytes = std::fs::read(urdf).map_err(unreadable)?;
        Robot::read(&bytes, urdf.parent().unwrap_or(urdf))
    }

    /// Reads URDF whose mesh files are looked for from `folder`.
    pub fn read(bytes: &[u8], folder: &Path) -> Result<Robot, RobotError> {
        let elements = urdf::read(&decode_text(bytes))?;
        let link_index = indices(elements.links.iter().map(|(line, link)| (*line, &link.name)), "link")?;
        let joint_index = indices(elements.joints.iter().map(|(line, joint)| (*line, &joint.name)), "joint")?;
        let (mut joints, mut above) = (Vec::new(), vec![None; elements.links.len()]);
        for (line, joint) in &elements.joints {
            let fault = |cause: String| RobotError::at(*line, format!("joint `{}`: {cause}", joint.name));
            let find = |index: &HashMap<&String, usize>, name: &String, kind: &str| {
                index.get(name).copied().ok_or_else(|| fault(format!("there is no {kind} `{name}`")))
            };
            let parent = find(&link_index, &joint.parent.link, "link")?;
            if above[find(&link_index, &joint.child.link, "link")?].replace(joints.len()).is_some() {
                return Err(fault(format!("the link `{}` is the child of another joint too", joint.child.link)));
            }
            let leader = joint.mimic.as_ref().map(|mimic| find(&joint_index, &mimic.joint, "joint")).transpose()?;
            joints.push(Joint::new(joint, parent, leader).map_err(fault)?);
        }
        let links = elements.links.into_iter().zip(above).map(|((line, urdf), joint)| Link { line, urdf, joint });
        let robot = Robot { links: links.collect(), joints, packages: Packages::new(folder) };
        robot.check_tree().map(|()| robot)
    }

    /// Says where `package://name` is.
    #[must_use]
    pub fn with_package(mut self, name: &str, folder: &Path) -> Robot {
        self.packages.given.insert(name.to_owned(), folder.to_owned());
        self
    }

    /// The robot moving through the joint values of a CSV file.
    pub fn play(&self, csv: &[u8]) -> Result<RobotMotion, RobotError> {
        Ok(RobotMotion { log: Log::read(csv, &self.joints)?, robot: self.clone() })
    }

    /// The indices of the joints from a link up to the root.
    pub(crate) fn joints_above(&self, link: &Link) -> impl Iterator<Item = usize> {
        std::iter::successors(link.joint, |&joint| self.links[self.joints[joint].parent].joint)
    }

    fn check_tree(&self) -> Result<(), RobotError> {
        let count = self.joints.len();
        if let Some(link) = self.links.iter().find(|link| self.joints_above(link).nth(count).is_some()) {
            return Err(RobotError::at(
                link.line,
                format!("the joints above the link `{}` form a loop", link.urdf.name),
            ));
        }
        let leaders =
            |joint| std::iter::successors(Some(joint), |joint: &&Joint| Some(&self.joints[joint.mimic?.leader]));
        if let Some(joint) = self.joints.iter().find_map(|joint| leaders(joint).nth(count)) {
            return Err(RobotError::new(format!("the joint `{}` mimics itself, or one that mimics it", joint.name)));
        }
        match self.links.iter().filter(|link| link.joint.is_none()).collect::<Vec<_>>()[..] {
            [] => Err(RobotError::new("the robot has no link")),
            [_] => Ok(()),
            [root, other, ..] => {
                let cause = format!("no joints join the link `{}` to `{}`", other.urdf.name, root.urdf.name);
                Err(RobotError::at(other.line, cause))
            }
        }
    }
}

/// The index of each name.
fn indices<'a>(
    names: impl Iterator<Item = (usize, &'a String)>,
    kind: &str,
) -> Result<HashMap<&'a String, usize>, RobotError> {
    let mut indices = HashMap::new();
    for (index, (line, name)) in names.enumerate() {
        if indices.insert(name, index).is_some() {
            return Err(RobotError::at(line, format!("another {kind} is named `{name}` too")));
        }
    }
    Ok(indices)
}
