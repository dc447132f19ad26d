//! Random NC programs.

use fastrand::Rng;

use super::case::Draft;
use super::motions::pick;
use super::setting::Setting;

/// One or two cutters, each with three to eight moves in a block. Half of the programs are on a grid.
pub fn draw(random: &mut Rng, setting: Setting) -> Draft {
    let step = pick(random, &[2.0, 1.0 / 64.0]);
    let (mut code, mut tools, mut about) = (String::from("G21 G90 G17 F100\n"), String::new(), String::from("program"));
    let goto = |word: &str, to: [f64; 3]| {
        let [x, y, z] = setting.place(to);
        format!("{word} X{x} Y{y} Z{z}")
    };
    for tool in 1..=random.u8(1..3) {
        let (kind, more) = pick(
            random,
            &[
                ("flat_cutter", ""),
                ("flat_cutter", ""),
                ("ball_cutter", ""),
                ("bull_cutter", ", corner_radius = 1"),
                ("v_cutter", ", degrees = 90"),
            ],
        );
        tools += &format!("{tool}.{kind} = {{ diameter = {}, length = 20{more} }}\n", pick(random, &[4, 6, 8]));
        about += &format!(", {kind}");
        let between =
            |random: &mut Rng, low: f64, high: f64| ((low + (high - low) * random.f64()) / step).round() * step;
        let mut at = [between(random, 0.0, 40.0), between(random, 0.0, 30.0), between(random, -6.0, -2.0)];
        code += &format!("T{tool} M6\n{}\n{}\n", goto("G0", [at[0], at[1], 5.0]), goto("G1", at));
        for _ in 0..random.u8(3..9) {
            let (from, motion) = (at, random.u8(..6));
            if motion < 4 {
                [0, 1].into_iter().filter(|&axis| motion > 1 || axis == motion).for_each(|axis| {
                    at[usize::from(axis)] = between(random, -2.0, 36.0);
                });
                at[2] = if motion == 3 { between(random, -8.0, 0.0) } else { at[2] };
                code += &format!("{}\n", goto("G1", at));
            } else {
                let spoke = [between(random, 2.0, 10.0), between(random, -6.0, 6.0)];
                let [x, y] = pick(random, &[spoke, [-spoke[1], spoke[0]], spoke.map(|x| -x)]);
                at = [from[0] + spoke[0] + x, from[1] + spoke[1] + y, from[2]];
                let [i, j] = spoke.map(|x| x * setting.scale);
                code += &format!("{} I{i} J{j}\n", goto(pick(random, &["G2", "G3"]), at));
            }
        }
        code += &format!("{}\n", goto("G1", [at[0], at[1], 5.0]));
    }
    let stock = "\n[stock]\nbox = { from = [0, 0, -8], to = [40, 30, 0] }\n";
    let text = format!("{stock}\n[program]\nfile = 'part.nc'\n\n[program.tools]\n{tools}");
    Draft { about, text, files: vec![("part.nc", (code + "M30\n").into())], coarser: 1.0 }
}
