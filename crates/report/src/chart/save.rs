//! A chart's files.

use super::Chart;
use crate::table::latex;
use anyhow::Result;
use std::path::{Path, PathBuf};
use subtraj_formats::file;

impl Chart {
    /// Writes `stem` as SVG, PNG and PDF. A bare chart also gets its caption, as text and in a LaTeX figure.
    pub fn save(&self, stem: &Path) -> Result<Vec<PathBuf>> {
        let scene = &self.scene;
        let mut files =
            vec![("svg", scene.svg()?.into_bytes()), ("png", scene.png()?), ("pdf", scene.pdf()?)];
        if self.is_bare {
            let name = stem.file_name().unwrap_or_default().display();
            let caption = latex::text(&scene.description);
            let figure = format!(
                "\\begin{{figure}}[htbp]\n\\centering\n\\includegraphics{{{name}.pdf}}\n\\caption{{{caption}}}\n\\end{{figure}}\n"
            );
            files.extend([
                ("txt", format!("{}\n", scene.description).into_bytes()),
                ("tex", figure.into_bytes()),
            ]);
        }
        let save = |(extension, content)| {
            let path = stem.with_extension(extension);
            file::replace(&path, content)?;
            Ok(path)
        };
        files.into_iter().map(save).collect()
    }

    pub fn warnings(&self, stem: &Path) -> impl Iterator<Item = String> {
        let stem = stem.display();
        let missing = String::from_iter(self.scene.missing_characters());
        let missing = (!missing.is_empty()).then(|| {
            format!(
                "the embedded font lacks {missing}, which {stem}.png shows as boxes; use the SVG"
            )
        });
        let overflow = self.overflow.map(|[asked, needed]| {
            format!("{stem} is {needed:.1} cm wide, since its bars do not fit into {asked:.1} cm; show fewer with `where`")
        });
        missing.into_iter().chain(overflow)
    }
}
