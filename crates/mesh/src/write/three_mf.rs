//! The 3D Manufacturing Format.

use std::io::{self, BufWriter, Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use crate::Mesh;

const CONTENT_TYPES: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
"#;

const RELATIONSHIPS: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Target="/3D/3dmodel.model" Id="rel0" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
"#;

const MODEL_START: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<model unit="millimeter" xml:lang="en-US" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">
<metadata name="Application">sweepkit</metadata>
<resources>"#;

impl Mesh {
    /// Writes a 3MF file of one object, with a base material for each group.
    ///
    /// # Errors
    ///
    /// If writing fails, the mesh has no triangles, or the file would pass 4 GB.
    pub fn write_3mf(&self, mut out: impl Write) -> io::Result<()> {
        if self.triangles().is_empty() {
            return Err(io::Error::other("a 3MF file cannot hold a mesh without triangles"));
        }
        // The date is fixed, so that equal meshes give equal bytes.
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Deflated)
            .last_modified_time(DateTime::default());
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, text) in [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS)] {
            archive.start_file(name, options)?;
            archive.write_all(text.as_bytes())?;
        }
        archive.start_file("3D/3dmodel.model", options)?;
        self.write_model(&mut archive)?;
        out.write_all(archive.finish()?.get_ref())?;
        out.flush()
    }

    fn write_model(&self, out: impl Write) -> io::Result<()> {
        let (mut xml, grouped) = (BufWriter::new(out), self.grouped());
        writeln!(xml, r#"{MODEL_START}<basematerials id="1">"#)?;
        for &group in grouped.keys() {
            let [red, green, blue] = self.color(group);
            writeln!(xml, r##"<base name="group_{group}" displaycolor="#{red:02X}{green:02X}{blue:02X}"/>"##)?;
        }
        writeln!(xml, r#"</basematerials><object id="2" type="model" pid="1" pindex="0"><mesh><vertices>"#)?;
        for point in self.points() {
            writeln!(xml, r#"<vertex x="{:?}" y="{:?}" z="{:?}"/>"#, point.x, point.y, point.z)?;
        }
        writeln!(xml, "</vertices><triangles>")?;
        for (material, triangles) in grouped.values().enumerate() {
            for [a, b, c] in triangles {
                writeln!(xml, r#"<triangle v1="{a}" v2="{b}" v3="{c}" pid="1" p1="{material}"/>"#)?;
            }
        }
        writeln!(xml, r#"</triangles></mesh></object></resources><build><item objectid="2"/></build></model>"#)?;
        xml.flush()
    }
}
