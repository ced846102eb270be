//! Pictures and animations of a result folder. `docs/viewing.md` describes them.

mod source;

use std::io::{self, ErrorKind};
use std::ops::ControlFlow::{Break, Continue};
use std::path::Path;

use jostle_picture::{Animation, Bounds, Canvas, Colouring, Dot, Gif, Mp4, Painter, Scene, Viewpoint};

use jostle_scenario::unknown;

use self::source::{StoredFrame, TrajectoryFile};
use crate::error::{OutputError, Result};
use crate::folder::replace_file;

/// Unless told otherwise, an animation is sped up until it is no longer than this, in s.
const USUAL_LENGTH: f64 = 20.0;
const LONGEST: f64 = 3600.0;
/// Times that are this close, in s, are the same.
const INSTANT: f64 = 1e-6;

/// What a picture or an animation shows. Start from the default and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Picture {
    /// In pixels, from 320 to 8192. The height follows the plan.
    pub width: u32,
    /// What people's colours show.
    pub colouring: Colouring,
    /// The part of the plan, as `[x_min, y_min, x_max, y_max]`. `None` shows all of it.
    pub area: Option<[f64; 4]>,
    /// For a PNG, the moment. `None` draws everyone's path.
    pub time: Option<f64>,
    /// When an animation or the paths begin.
    pub from: Option<f64>,
    /// When an animation or the paths end.
    pub until: Option<f64>,
    /// For an animation, simulated seconds for each second of it. `None` keeps it within 20 s.
    pub speed: Option<f64>,
    /// In a building, the name of the one floor to show. `None` shows them all as a stack.
    pub floor: Option<String>,
    /// How far that stack is turned anticlockwise, in degrees. `None` is 25.
    pub turn: Option<f64>,
}

impl Default for Picture {
    fn default() -> Self {
        let colouring = Colouring::Group;
        Self {
            width: 1000,
            colouring,
            area: None,
            time: None,
            from: None,
            until: None,
            speed: None,
            floor: None,
            turn: None,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Png,
    Gif,
    Mp4,
}

impl Kind {
    fn of(file: &Path) -> Option<Self> {
        let known = [("png", Self::Png), ("gif", Self::Gif), ("mp4", Self::Mp4)];
        let ending = file.extension()?;
        known.into_iter().find(|(name, _)| ending.eq_ignore_ascii_case(name)).map(|(_, kind)| kind)
    }
}

impl Picture {
    /// What is wrong with it for this kind of file.
    fn fault(&self, kind: Kind) -> Option<&'static str> {
        let is_box = |[left, low, right, high]: [f64; 4]| {
            (0.1..1e9).contains(&(right - left)) && (0.1..1e9).contains(&(high - low))
        };
        let mut times = [self.time, self.from, self.until].into_iter().flatten();
        let faults = [
            (!Painter::WIDTHS.contains(&self.width), "the width must be from 320 to 8192 pixels"),
            (
                !self.area.is_none_or(is_box),
                "the area must be x_min,y_min,x_max,y_max, and 0.1 m or more each way",
            ),
            (times.any(|time| !(0.0..f64::INFINITY).contains(&time)), "a time must be a number from 0 up"),
            (
                self.from.zip(self.until).is_some_and(|(from, until)| from >= until),
                "`from` must be before `until`",
            ),
            (
                self.speed.is_some_and(|speed| !(1e-3..=1e6).contains(&speed)),
                "the speed must be from 0.001 to 1000000",
            ),
            (self.time.is_some() && self.from.or(self.until).is_some(), "give `time` or a span, not both"),
            (
                self.time.is_some() && kind != Kind::Png,
                "`time` is for a PNG; an animation takes `from` and `until`",
            ),
            (self.speed.is_some() && kind == Kind::Png, "`speed` is for an animation"),
        ];
        faults.into_iter().find(|(applies, _)| *applies).map(|(_, cause)| cause)
    }
}

pub fn render(folder: &Path, file: &Path, picture: &Picture) -> Result<()> {
    let kind = Kind::of(file)
        .ok_or_else(|| OutputError::refusal(file, "the name must end in .png, .gif or .mp4"))?;
    if let Some(cause) = picture.fault(kind) {
        return Err(OutputError::refusal(file, cause));
    }
    let source = TrajectoryFile::open(folder)?;
    if picture.colouring == Colouring::Force && !source.has_forces() {
        return Err(OutputError::refusal(
            &source.path,
            "this format has no forces; run with `--format csv` or `parquet`",
        ));
    }
    let viewpoint = viewpoint(&source.scene, picture.floor.as_deref(), picture.turn)
        .map_err(|cause| OutputError::refusal(folder, cause))?;
    let Extremes { mut bounds, from, until } = survey(&source, picture)?;
    if let Some([left, low, right, high]) = picture.area {
        let [x, y] = source.scene.origin;
        bounds = Bounds { min: [left - x, low - y], max: [right - x, high - y] };
    }
    let painter = Painter::new(&source.scene, bounds, viewpoint, picture.width, None, picture.colouring);
    match (kind, picture.time) {
        (Kind::Png, Some(time)) => {
            let mut still = painter.moment(time, std::iter::empty(), &caption(time, 0));
            play(&source, &painter, std::iter::once(time), |canvas| {
                still = canvas;
                Ok(())
            })?;
            save_png(&still, file)
        }
        (Kind::Png, None) => save_png(&paths(&source, &painter, from, until)?, file),
        _ => animate(&source, &painter, kind, file, (from, until), picture.speed),
    }
}

pub fn viewpoint(scene: &Scene, floor: Option<&str>, turn: Option<f64>) -> Result<Viewpoint, String> {
    let names = scene.building.as_ref().map_or(&[][..], |building| building.floor_names());
    match (floor, turn) {
        (None, None) => Ok(Viewpoint::default()),
        _ if names.is_empty() => Err("`floor` and `turn` are for a scenario with floors".into()),
        (None, Some(turn)) if turn.is_finite() => Ok(Viewpoint { floor: None, turn }),
        (None, Some(_)) => Err("the turn must be a number of degrees".into()),
        (Some(_), Some(_)) => {
            Err("`turn` is for the stack of all floors; one floor is seen from above".into())
        }
        (Some(name), None) => match names.iter().position(|known| known == name) {
            None => Err(unknown("floor", name, &Vec::from_iter(names.iter().map(String::as_str)))),
            floor => Ok(Viewpoint { floor, ..Viewpoint::default() }),
        },
    }
}

pub fn save_png(canvas: &Canvas, file: &Path) -> Result<()> {
    if Kind::of(file) != Some(Kind::Png) {
        return Err(OutputError::refusal(file, "the name must end in .png"));
    }
    replace_file(file, |partial| {
        canvas.png().and_then(|png| std::fs::write(partial, png)).map_err(OutputError::at(file))
    })
}

pub fn caption(time: f64, inside: usize) -> String {
    format!("{inside} inside {time:6.1} s")
}

/// The time that is to be shown, and the ground that people cover in it.
struct Extremes {
    bounds: Bounds,
    from: f64,
    until: f64,
}

fn survey(source: &TrajectoryFile, picture: &Picture) -> Result<Extremes> {
    let (from, until) =
        (picture.time.or(picture.from).unwrap_or(0.0), picture.time.or(picture.until).unwrap_or(f64::MAX));
    let (mut bounds, mut last, interval) = (source.scene.bounds, 0.0, source.scene.frame_rate.recip());
    source.read(|_, crowd| {
        last = crowd.time;
        if last >= from - interval {
            crowd.dots.iter().for_each(|dot| bounds.include(dot.position));
        }
        if last >= until { Break(()) } else { Continue(()) }
    })?;
    // The frame after the last with somebody in it shows the empty plan.
    if from > last + interval + INSTANT {
        return Err(OutputError::refusal(&source.path, format!("it ends at {last:.1} s, before {from} s")));
    }
    Ok(Extremes { bounds, from, until: until.min(last).max(from) })
}

fn paths(source: &TrajectoryFile, painter: &Painter, from: f64, until: f64) -> Result<Canvas> {
    let mut trails = painter.trails();
    source.read(|_, crowd| {
        if (from - INSTANT..=until + INSTANT).contains(&crowd.time) {
            trails.add(crowd.dots.iter().copied());
        }
        if crowd.time > until { Break(()) } else { Continue(()) }
    })?;
    let caption = format!("{} paths, {from:.1} to {until:.1} s", trails.count());
    Ok(trails.finish(&caption))
}

fn animate(
    source: &TrajectoryFile,
    painter: &Painter,
    kind: Kind,
    file: &Path,
    (from, until): (f64, f64),
    speed: Option<f64>,
) -> Result<()> {
    let speed = speed.unwrap_or(((until - from) / USUAL_LENGTH).ceil().max(1.0));
    if (until - from) / speed > LONGEST {
        return Err(OutputError::refusal(
            file,
            "it would last over an hour; raise the speed, or shorten the span",
        ));
    }
    let step = speed / if kind == Kind::Gif { Gif::RATE } else { Mp4::RATE };
    let times = (0..=((until - from + INSTANT) / step) as u32).map(|number| from + f64::from(number) * step);
    let (width, height) = painter.size();
    replace_file(file, |partial| {
        let mut animation: Box<dyn Animation> = if kind == Kind::Gif {
            Box::new(Gif::create(partial, width, height, &painter.inks()).map_err(OutputError::at(file))?)
        } else {
            Box::new(Mp4::create(partial, width, height).map_err(|cause| without_ffmpeg(file, cause))?)
        };
        play(source, painter, times, |canvas| animation.add(&canvas).map_err(OutputError::at(file)))?;
        animation.finish().map_err(OutputError::at(file))
    })
}

fn without_ffmpeg(file: &Path, cause: io::Error) -> OutputError {
    if cause.kind() == ErrorKind::NotFound {
        return OutputError::refusal(
            file,
            "MP4 needs ffmpeg, which was not found; install it, or write a .gif",
        );
    }
    OutputError::at(file)(cause)
}

/// Shows a picture of each of the rising `times`, up to the last frame.
fn play(
    source: &TrajectoryFile,
    painter: &Painter,
    times: impl Iterator<Item = f64>,
    mut show: impl FnMut(Canvas) -> Result<()>,
) -> Result<()> {
    let (mut times, mut outcome) = (times.peekable(), Ok(()));
    source.read(|before, crowd| {
        while let Some(time) = times.next_if(|&time| outcome.is_ok() && time <= crowd.time + INSTANT) {
            let dots = between(source, before, crowd, time);
            outcome = show(painter.moment(time, dots.iter().copied(), &caption(time, dots.len())));
        }
        if outcome.is_ok() && times.peek().is_some() { Continue(()) } else { Break(()) }
    })?;
    outcome
}

/// The crowd at a time after one frame and up to the next.
fn between(source: &TrajectoryFile, before: &StoredFrame, after: &StoredFrame, time: f64) -> Vec<Dot> {
    let share = (time - before.time) * source.scene.frame_rate;
    if time >= after.time - INSTANT {
        return after.dots.clone();
    } else if share >= 1.0 {
        // Frames with nobody in them have no rows.
        return Vec::new();
    }
    let moved = |dot: &Dot| {
        let later = after.find(dot.id).unwrap_or(dot);
        let (stride, nearer) = (source.stride(dot, later), if share < 0.5 { dot } else { later });
        let position = [0, 1].map(|axis| dot.position[axis] + share * stride[axis]);
        Dot { position, z: dot.z + share * (later.z - dot.z), floor: nearer.floor, ..*dot }
    };
    before.dots.iter().map(moved).collect()
}
