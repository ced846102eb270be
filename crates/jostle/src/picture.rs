use std::path::Path;
use std::sync::Arc;

use jostle_picture::{Canvas, Dot, Painter, Scene, Viewpoint};

use crate::{Colouring, Error, Picture};

/// Draws the run in a result folder. The file's ending chooses the form: `.png`, `.gif`, or `.mp4`, which
/// needs ffmpeg. A file of that name is replaced.
pub fn render(folder: impl AsRef<Path>, file: impl AsRef<Path>, picture: &Picture) -> Result<(), Error> {
    jostle_output::render(folder.as_ref(), file.as_ref(), picture).map_err(Error::output)
}

/// The plan and the crowd at one moment. It can be drawn on any thread while the simulation goes on.
#[derive(Clone, Debug)]
pub struct Snapshot {
    pub(crate) scene: Arc<Scene>,
    pub(crate) time: f64,
    pub(crate) dots: Vec<Dot>,
}

/// Red, green, blue and opacity, row by row from the top. Each side is kept from 1 to 8192 pixels.
pub fn pixels(
    snapshot: &Snapshot,
    width: u32,
    height: u32,
    colouring: Colouring,
    viewpoint: Viewpoint,
) -> Vec<[u8; 4]> {
    snapshot.draw(width, Some(height.min(*Painter::WIDTHS.end())), colouring, viewpoint).pixels().to_vec()
}

/// 0 without a building.
pub fn floor_count(snapshot: &Snapshot) -> usize {
    snapshot.scene.building.as_ref().map_or(0, |building| building.floor_names().len())
}

impl Snapshot {
    /// Writes a PNG, coloured by group, with floors as a stack. The name must end in `.png`.
    pub fn save(&self, file: impl AsRef<Path>) -> Result<(), Error> {
        self.save_view(file, None, None)
    }

    /// The same, with the [`floor`](Picture::floor) or the [`turn`](Picture::turn) of a picture.
    pub fn save_view(
        &self,
        file: impl AsRef<Path>,
        floor: Option<&str>,
        turn: Option<f64>,
    ) -> Result<(), Error> {
        let viewpoint = jostle_output::viewpoint(&self.scene, floor, turn).map_err(Error::refusal)?;
        let canvas = self.draw(Picture::default().width, None, Colouring::Group, viewpoint);
        jostle_output::save_png(&canvas, file.as_ref()).map_err(Error::output)
    }

    fn draw(&self, width: u32, height: Option<u32>, colouring: Colouring, viewpoint: Viewpoint) -> Canvas {
        // On an open plane, people may have walked out of the plan.
        let mut bounds = self.scene.bounds;
        self.dots.iter().for_each(|dot| bounds.include(dot.position));
        let caption = jostle_output::caption(self.time, self.dots.len());
        Painter::new(&self.scene, bounds, viewpoint, width, height, colouring).moment(
            self.time,
            self.dots.iter().copied(),
            &caption,
        )
    }
}
