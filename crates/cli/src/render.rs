//! `jostle render`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use jostle::{Colouring, Error, Picture};

use crate::arguments::ViewChoice;
use crate::terminal::status;

#[derive(Args)]
pub struct Render {
    /// The result folder of a run
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// A .png, a .gif or, if ffmpeg is installed, an .mp4
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// For a PNG, the moment in seconds [default: everyone's path]
    #[arg(long, value_name = "T")]
    time: Option<f64>,
    /// When the animation or the paths begin, in seconds
    #[arg(long, value_name = "T")]
    from: Option<f64>,
    /// When the animation or the paths end, in seconds
    #[arg(long, value_name = "T")]
    until: Option<f64>,
    /// Simulated seconds for each second of animation [default: as many as keep it within 20 s]
    #[arg(long, value_name = "X")]
    speed: Option<f64>,
    /// What people's colours show
    #[arg(long, alias = "color", default_value = "group")]
    colour: ColourName,
    /// In pixels; the height follows the plan
    #[arg(long, value_name = "N", default_value_t = Picture::default().width)]
    width: u32,
    /// The part of the plan to show [default: all of it]
    #[arg(long, value_name = "X_MIN,Y_MIN,X_MAX,Y_MAX", value_parser = area, allow_hyphen_values = true)]
    area: Option<[f64; 4]>,
    #[command(flatten)]
    view: ViewChoice,
}

#[derive(Clone, Copy, ValueEnum)]
enum ColourName {
    Group,
    Speed,
    Force,
}

fn area(text: &str) -> Result<[f64; 4], &'static str> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|number| number.trim().parse().ok()).collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or("expected four numbers, such as 0,0,20,10")
}

pub fn render(arguments: &Render) -> Result<u8, Error> {
    let &Render { time, from, until, speed, colour, width, area, .. } = arguments;
    let mut picture = Picture::default();
    (picture.time, picture.from, picture.until, picture.speed) = (time, from, until, speed);
    (picture.width, picture.area) = (width, area);
    (picture.floor, picture.turn) = (arguments.view.floor.clone(), arguments.view.turn);
    picture.colouring = match colour {
        ColourName::Group => Colouring::Group,
        ColourName::Speed => Colouring::Speed,
        ColourName::Force => Colouring::Force,
    };
    jostle::render(&arguments.folder, &arguments.output, &picture).map(|()| status::RAN)
}
