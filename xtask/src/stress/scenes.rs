//! Random jobs of moving solids: plain sweeps, cuts, meshes, robots and clearances.

use std::fmt::Write;

use fastrand::Rng;
use sweepkit::{Job, Mesh};

use super::case::Draft;
use super::motions::{Family, direction, pick};
use super::setting::Setting;
use super::solids::RandomShape;
use crate::Outcome;

fn moving(solid: &str, steps: &[String]) -> String {
    steps.iter().fold(format!("\n[solid]\n{solid}\n"), |text, step| format!("{text}\n[[motion]]\n{step}\n"))
}

pub fn sweep(random: &mut Rng, family: Family, is_part: bool) -> Draft {
    let (shape, steps) = family.draw(random, is_part);
    let about = format!("{}{}, {family}", shape.kind(), if is_part { " of many faces" } else { "" });
    Draft { about, text: moving(&shape.entry, &steps), coarser: 1.0, ..Draft::default() }
}

pub fn clearance(random: &mut Rng, family: Family) -> Draft {
    let (plain, room) = (sweep(random, family, false), pick(random, &[0.25, 1.0, 3.0]));
    let text = format!("clearance = {room}\n{}", plain.text);
    Draft { about: format!("{}, with clearance", plain.about), text, coarser: 5.0, ..plain }
}

pub fn mesh(random: &mut Rng, family: Family, setting: Setting) -> Outcome<Draft> {
    let ((shape, steps), mut stl) = (family.draw(random, false), Vec::new());
    let solid = Job::parse(&moving(&shape.entry, &steps), "job.toml")?.solid().clone();
    Mesh::of(&solid, pick(random, &[0.05, 0.3]))?.scaled(setting.scale)?.write_stl(&mut stl)?;
    let (about, text) = (format!("{} as a mesh, {family}", shape.kind()), moving("file = 'solid.stl'", &steps));
    Ok(Draft { about, text, files: vec![("solid.stl", stl)], coarser: 5.0 })
}

/// Each body starts on a face, an edge or a corner of the box round the stock, so that it cuts some and seldom all.
pub fn cut(random: &mut Rng, on_a_grid: bool) -> Draft {
    let stock = match random.u8(..4) {
        0 => RandomShape::draw(random, on_a_grid),
        kind => {
            let [x, y, z] = [(); 3].map(|()| f64::from(random.u8(12..24)));
            let (block, rod) = (format!("size = {:?}", [x, y, z].map(|x| 2.0 * x)), format!("height = {}", 2.0 * z));
            match kind {
                1 => RandomShape { entry: format!("cylinder = {{ radius = {x}, {rod} }}"), half: [x, x, z] },
                _ => RandomShape { entry: format!("box = {{ {block} }}"), half: [x, y, z] },
            }
        }
    };
    let (mut about, mut text) = (format!("{} less", stock.kind()), String::new());
    if random.u8(..8) == 0 {
        text = format!("pattern = {{ count = {}, axis = [0, 0, 1] }}\n", random.u8(2..5));
    }
    text += &format!("\n[stock]\n{}\n", stock.entry);
    for _ in 0..pick(random, &[1, 1, 1, 2]) {
        let family = if on_a_grid { pick(random, &[Family::Round, Family::Polyline]) } else { Family::General };
        let (shape, mut steps) = family.draw(random, false);
        steps.truncate(if random.u8(..6) == 0 { 0 } else { steps.len() });
        let (main, side) = (random.usize(..3), pick(random, &[-1.0, 1.0]));
        let start = [0, 1, 2].map(|axis| {
            let (outer, own) = (stock.half[axis], shape.half[axis]);
            let flush = pick(random, &[0.0, outer, outer - own, own - outer]);
            if axis == main {
                side * outer
            } else if on_a_grid {
                flush
            } else {
                outer * (random.f64() - 0.5)
            }
        });
        about += &if steps.is_empty() { format!(" {},", shape.kind()) } else { format!(" {} {family},", shape.kind()) };
        steps.push(format!("translate = {start:.3?}"));
        text += &format!("\n[[body]]\nsolid.{}\nmotion = [{{ {} }}]\n", shape.entry, steps.join(" }, { "));
    }
    about.pop();
    Draft { about, text, coarser: 1.0, ..Draft::default() }
}

/// Links of 20 to 40 mm, and two to five waypoints.
pub fn robot(random: &mut Rng, setting: Setting) -> Draft {
    let (links, metre) = (random.usize(2..5), 1e-3 * setting.scale);
    let (mut urdf, mut csv, mut reach) = (String::from("<robot name='arm'>"), String::from("time"), 0.0);
    let mut strokes = Vec::new();
    for link in 0..links {
        let [length, width] = [20..40, 3..8].map(|range| metre * f64::from(random.u8(range)));
        let shape = match random.u8(..3) {
            0 => format!("box size='{0} {0} {length}'", 2.0 * width),
            1 => format!("cylinder radius='{width}' length='{length}'"),
            _ => format!("sphere radius='{}'", length / 2.0),
        };
        let body = format!("<origin xyz='0 0 {}'/><geometry><{shape}/></geometry>", length / 2.0);
        _ = write!(urdf, "<link name='link{link}'><collision>{body}</collision></link>");
        if link > 0 {
            let (kind, stroke) = pick(random, &[("revolute", 1.2), ("revolute", 0.4), ("prismatic", 15.0 * metre)]);
            let skew = direction(random);
            let [x, y, z] = pick(random, &[[0.0, 0.0, 1.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0], skew]);
            _ = write!(
                urdf,
                "<joint name='joint{link}' type='{kind}'><parent link='link{}'/><child link='link{link}'/>\
                 <origin xyz='0 0 {reach}'/><axis xyz='{x} {y} {z}'/>\
                 <limit lower='-{stroke}' upper='{stroke}' effort='1' velocity='1'/></joint>",
                link - 1
            );
            csv += &format!(",joint{link}");
            strokes.push(stroke);
        }
        reach = length;
    }
    for row in 0..random.u8(2..6) {
        csv += &format!("\n{row}");
        strokes.iter().for_each(|stroke| csv += &format!(",{}", stroke * (2.0 * random.f64() - 1.0)));
    }
    Draft {
        about: format!("robot of {links} links"),
        text: "\n[robot]\nfile = 'arm.urdf'\njoints = 'arm.csv'\n".into(),
        files: vec![("arm.urdf", (urdf + "</robot>").into()), ("arm.csv", csv.into())],
        coarser: 20.0,
    }
}
