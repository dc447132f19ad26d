//! Wavefront OBJ.

use std::io::{self, BufWriter, Write};

use crate::Mesh;

impl Mesh {
    /// Writes an OBJ file, with the groups named `group_0` and so on.
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn write_obj(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        writeln!(out, "# From sweepkit, in millimetres")?;
        for point in self.points() {
            writeln!(out, "v {:?} {:?} {:?}", point.x, point.y, point.z)?;
        }
        for (group, triangles) in self.grouped() {
            writeln!(out, "g group_{group}")?;
            for [a, b, c] in triangles {
                writeln!(out, "f {} {} {}", a + 1, b + 1, c + 1)?;
            }
        }
        out.flush()
    }
}
