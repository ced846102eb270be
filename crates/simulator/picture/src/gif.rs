//! Animated GIF.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use gif::{DisposalMethod, Encoder, Frame, Repeat};

use crate::colours::{FLOOR, OUTSIDE, mix};
use crate::{Animation, Canvas, Colour};

/// The palette's last entry lets the picture before show through.
const UNCHANGED: u8 = 255;
/// Most of a picture stays as it was, so it is compared this many pixels at a time.
const BLOCK: usize = 64;

pub struct Gif {
    encoder: Encoder<BufWriter<File>>,
    palette: Vec<Colour>,
    nearest: HashMap<Colour, u8>,
    /// The last picture, or nothing before the first.
    shown: Vec<[u8; 4]>,
    entries: Vec<u8>,
}

impl Gif {
    /// A GIF counts time in hundredths of a second, which this divides.
    pub const RATE: f64 = 20.0;

    /// `inks` are the colours that the pictures are drawn in.
    pub fn create(path: &Path, width: u32, height: u32, inks: &[Colour]) -> io::Result<Self> {
        let (palette, file) = (palette(inks), BufWriter::new(File::create(path)?));
        let mut table = palette.as_flattened().to_vec();
        table.resize(3 * 256, 0);
        let mut encoder =
            Encoder::new(file, width as u16, height as u16, &table).map_err(io::Error::other)?;
        encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
        let entries = vec![UNCHANGED; (width * height) as usize];
        Ok(Self { encoder, palette, nearest: HashMap::new(), shown: Vec::new(), entries })
    }

    fn entry(&mut self, colour: Colour) -> u8 {
        let distance = |other: &Colour| {
            (0..3).map(|part| u32::from(colour[part].abs_diff(other[part])).pow(2)).sum::<u32>()
        };
        let search = || {
            (0..=u8::MAX).zip(&self.palette).min_by_key(|(_, other)| distance(other)).map_or(0, |best| best.0)
        };
        *self.nearest.entry(colour).or_insert_with(search)
    }
}

/// The inks and their soft edges, or an even spread of colours if there are too many.
fn palette(inks: &[Colour]) -> Vec<Colour> {
    const ROOM: usize = UNCHANGED as usize;
    let distinct = |colours: &mut dyn Iterator<Item = Colour>| {
        let mut seen = std::collections::HashSet::new();
        colours.filter(|&colour| seen.insert(colour)).take(ROOM).collect::<Vec<_>>()
    };
    let mut inks = distinct(&mut inks.iter().copied());
    if inks.len() == ROOM {
        inks.truncate(ROOM - 216);
        inks.extend((0..216u8).map(|at| [at / 36, at / 6 % 6, at % 6].map(|level| 51 * level)));
    }
    let edges = [(FLOOR, 0.5), (OUTSIDE, 0.5), (FLOOR, 0.25), (FLOOR, 0.75)];
    let soft =
        edges.into_iter().flat_map(|(ground, share)| inks.iter().map(move |&ink| mix(ground, ink, share)));
    distinct(&mut inks.iter().copied().chain(soft))
}

impl Animation for Gif {
    fn add(&mut self, picture: &Canvas) -> io::Result<()> {
        let mut changes = vec![UNCHANGED; self.entries.len()];
        for (start, block) in (0..).step_by(BLOCK).zip(picture.pixels().chunks(BLOCK)) {
            if self.shown.get(start..start + block.len()) == Some(block) {
                continue;
            }
            for (at, &pixel) in (start..).zip(block) {
                if self.shown.get(at) != Some(&pixel) {
                    let entry = self.entry([pixel[0], pixel[1], pixel[2]]);
                    if std::mem::replace(&mut self.entries[at], entry) != entry {
                        changes[at] = entry;
                    }
                }
            }
        }
        picture.pixels().clone_into(&mut self.shown);
        let frame = Frame {
            width: picture.width() as u16,
            height: picture.height() as u16,
            delay: (100.0 / Self::RATE) as u16,
            dispose: DisposalMethod::Keep,
            transparent: Some(UNCHANGED),
            buffer: changes.into(),
            ..Frame::default()
        };
        self.encoder.write_frame(&frame).map_err(io::Error::other)
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.encoder.into_inner().map_err(io::Error::other)?.flush()
    }
}
