//! Draws a plan and its crowd as pixels, and puts pictures together as animations.
//!
//! This crate is internal. Only the `jostle` crate promises a stable API.
#![forbid(unsafe_code)]

mod backdrop;
mod camera;
mod canvas;
pub mod colours;
mod gif;
mod legend;
mod mp4;
mod painter;
mod scene;

pub use camera::{TILT, Viewpoint};
pub use canvas::Canvas;
pub use colours::{Colour, Colouring};
pub use painter::{Dot, Painter, Trails};
pub use scene::*;

pub use self::gif::Gif;
pub use self::mp4::Mp4;

/// A file of pictures of one size, shown one after the other.
pub trait Animation {
    fn add(&mut self, picture: &Canvas) -> std::io::Result<()>;

    fn finish(self: Box<Self>) -> std::io::Result<()>;
}
