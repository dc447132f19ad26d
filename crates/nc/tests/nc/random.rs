//! Seeded programs in the dialect of LinuxCNC.

use std::f64::consts::TAU;

use fastrand::Rng;

/// The code of each plane, with its two axes and the one across it.
const PLANES: [(u32, [usize; 3]); 3] = [(17, [0, 1, 2]), (18, [2, 0, 1]), (19, [1, 2, 0])];

const AXES: [char; 3] = ['X', 'Y', 'Z'];
const CENTERS: [char; 3] = ['I', 'J', 'K'];

/// Several kinds of work, one after the other.
pub fn program(seed: u64) -> String {
    let mut writer = Writer { random: Rng::with_seed(seed), labels: 0, uses_do: seed.is_multiple_of(3) };
    let kinds = [Writer::lines, Writer::arcs, Writer::cycles, Writer::offsets, Writer::contour, Writer::loops];
    let mut text = "T1 M6\nG21 F100 S100 M3\n#1=1.5 #2=-2 #3=3 #<k>=4\nG0 X0 Y0 Z0\n".to_owned();
    for _ in 0..4 {
        let kind = writer.pick(&kinds);
        text += &format!("G21 G17 G90 G0 {}\n{}\nG80\n", writer.words("XYZ", 1.0), kind(&mut writer));
    }
    text + "M2\n"
}

struct Writer {
    random: Rng,
    labels: u32,
    /// LinuxCNC 2.9 ends a `do` at the `break` of another loop, and may never leave a `repeat` that holds one.
    uses_do: bool,
}

impl Writer {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        ((low + (high - low) * self.random.f64()) * 1e3).round() / 1e3
    }

    /// A word for the first letter, and for each other with this chance.
    fn words(&mut self, letters: &str, chance: f64) -> String {
        let mut text = String::new();
        for letter in letters.chars() {
            if text.is_empty() || self.random.f64() < chance {
                text += &format!("{letter}{} ", self.between(-20.0, 20.0));
            }
        }
        text
    }

    fn several(&mut self, mut line: impl FnMut(&mut Self) -> String) -> String {
        (0..self.random.usize(2..7)).map(|_| line(self) + "\n").collect()
    }

    fn lines(&mut self) -> String {
        self.several(|w| {
            let (mode, letters) =
                (w.pick(&["G0", "G1", "", "G20", "G21", "G90", "G91"]), w.pick(&["XYZA", "YZ", "ZA"]));
            format!("{mode} {}", w.words(letters, 0.5))
        })
    }

    fn arcs(&mut self) -> String {
        self.several(|w| {
            let ((plane, [u, v, across]), radius) = (w.pick(&PLANES), w.between(3.0, 20.0));
            let (start, turn) = (w.between(0.0, TAU), w.between(0.3, 2.8));
            let (i, j) = (-radius * start.cos(), -radius * start.sin());
            let (x, y) = (i + radius * (start + turn).cos(), j + radius * (start + turn).sin());
            let (end, center) = (format!("{}{x:.6} {}{y:.6}", AXES[u], AXES[v]), [CENTERS[u], CENTERS[v]]);
            let center = format!("{}{i:.6} {}{j:.6}", center[0], center[1]);
            let shape = match w.random.u8(..5) {
                0 => format!("{end} R{radius}"),
                1 => format!("{end} R-{radius}"),
                2 => center,
                3 => format!("{end} {center} P{}", w.random.u8(1..4)),
                _ => format!("{end} {center} A{}", w.between(-90.0, 90.0)),
            };
            format!("G91 G{plane} G{} {shape} {}{}", w.pick(&[2, 3]), AXES[across], w.pick(&[0.0, -1.5]))
        })
    }

    fn cycles(&mut self) -> String {
        let ((plane, [u, v, across]), is_incremental) = (self.pick(&PLANES), self.random.bool());
        let cycles = ["G73 Q1.3", "G81", "G82 P1", "G83 Q2.1", "G85", "G86 P1", "G87 I1 J.5 K2", "G89 P1", "G84"];
        // In the other planes, LinuxCNC 2.9 mixes up the axes of a tap.
        let cycles = if plane == 17 { &cycles[..] } else { &cycles[..8] };
        let holes = self.several(|w| {
            let (cycle, r, depth) = (w.pick(cycles), w.between(-10.0, 10.0), w.between(3.0, 9.0));
            // Under G98, LinuxCNC feeds a tap or a reamer on past the R plane, where others go at the rapid rate.
            let back = if cycle.starts_with("G84") || cycle.starts_with("G89") { 99 } else { w.pick(&[98, 99]) };
            let (bottom, letters) =
                (if is_incremental { -depth } else { r - depth }, format!("{}{}", AXES[u], AXES[v]));
            let (first, second, count) = (w.words(&letters, 0.5), w.words(&letters, 0.5), w.random.u8(1..3));
            format!("G{back} {cycle} {first} {}{bottom:.3} R{r} L{count}\n{second}", AXES[across])
        });
        format!("G{plane} G{}\n{holes}", if is_incremental { 91 } else { 90 })
    }

    fn offsets(&mut self) -> String {
        self.several(|w| {
            let (words, number) = (w.words("XYZ", 0.5), w.random.u8(..4));
            let change = match w.random.u8(..6) {
                0 => format!("G10 L2 P{number} {words}"),
                1 => format!("G10 L20 P{number} {words}"),
                2 => format!("G92 {words}"),
                3 => w.pick(&["G92.1", "G92.2", "G92.3"]).to_owned(),
                _ => format!("G{}", 54 + number),
            };
            format!("{change}\nG1 {}", w.words("YXZ", 0.5))
        })
    }

    /// Lines and arcs, with corners of both kinds and without, that the tool fits.
    fn contour(&mut self) -> String {
        let mut heading = self.between(0.0, TAU);
        let lead_in = format!("G1 X{:.6} Y{:.6}", 15.0 * heading.cos(), 15.0 * heading.sin());
        let path = self.several(|w| {
            heading += w.pick(&[0.0, 1.0, -1.0]) * w.between(0.2, 1.2);
            let (length, turn) = (w.between(15.0, 30.0), w.pick(&[0.0, 1.0, -1.0]) * w.between(0.3, 1.5));
            let (chord, rise) = (heading + turn / 2.0, w.pick(&["", "", "Z-1", "\nG1 Z-1"]));
            let end = format!("X{:.6} Y{:.6}", length * chord.cos(), length * chord.sin());
            heading += turn;
            match length / 2.0 / (turn / 2.0).sin() {
                _ if turn == 0.0 => format!("G1 {end} {rise}"),
                radius => format!("G{} {end} R{:.6} {rise}", if turn > 0.0 { 3 } else { 2 }, radius.abs()),
            }
        });
        let start = self.pick(&["G41", "G42", "G41.1 D3", "G42.1 D1"]);
        format!("G91 {start} {lead_in}\n{path}G40\nG1 X15 Y15")
    }

    fn loops(&mut self) -> String {
        self.statements(2)
    }

    fn statements(&mut self, depth: u32) -> String {
        let step = format!("#3=[{} MOD 9] G1 X[{} MOD 50] Y#3", self.expression(1), self.expression(2));
        if depth == 0 {
            return step;
        }
        self.labels += 1;
        let (o, count) = (format!("o{}", self.labels), format!("#<_n{}>", self.labels));
        let (body, test) = (self.statements(depth - 1), self.expression(2));
        let ways_out = if self.uses_do { &["continue"][..] } else { &["continue", "break"] };
        let leave = format!("{o}0000 if [{count} EQ 2]\n{o} {}\n{o}0000 endif", self.pick(ways_out));
        let turn = format!("{count}=[{count}+1]\n{leave}\n{body}");
        match self.random.u8(..5) {
            0 => {
                format!("{o} if [{test} GT 3.21]\n{body}\n{o} elseif [#3 LT 4.32]\n{step}\n{o} else\nG0 Z#3\n{o} endif")
            }
            1 => format!("{count}=0\n{o} while [{count} LT 4]\n{turn}\n{o} endwhile"),
            2 if self.uses_do => format!("{count}=0\n{o} do\n{turn}\n{o} while [{count} LT 4]"),
            3 if !self.uses_do => format!("{o} repeat [{}]\n{body}\n{o} endrepeat", self.random.u8(..4)),
            _ if depth < 2 => step,
            _ => format!("{o} sub\n#<k>=#2\n{body}\n{o} endsub\n{o} call [{test}] [2]\n{step}"),
        }
    }

    fn expression(&mut self, depth: u32) -> String {
        if depth == 0 {
            let number = self.between(-5.0, 5.0).to_string();
            return self.pick(&["#1", "-#2", "#3", "#<k>", &number, &number]).to_owned();
        }
        let [a, b, c] = [(); 3].map(|()| self.expression(depth - 1));
        let [first, second] = [(); 2].map(|()| self.pick(&["+", "-", "*", "+", "-", "*", "GT", "LE", "AND", "OR"]));
        match self.random.u8(..5) {
            0 => format!("{}[{a}]", self.pick(&["SIN", "COS", "ABS", "FIX", "FUP", "ROUND"])),
            1 => format!("[ATAN[{a}]/[{b}+0.123]/[1+{c}**2]]"),
            _ => format!("[{a} {first} {b} {second} {c}]"),
        }
    }
}
