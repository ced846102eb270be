//! The strips above and below the plan.

use crate::canvas::{Canvas, LETTER_HEIGHT, LETTER_WIDTH, text_width};
use crate::colours::{self, FAINT, FLOOR, FORCE_RAMP, SPEED_RAMP, TOP_FORCE, WALL};
use crate::{Colour, Colouring, Scene};

/// The height of each strip.
pub const STRIP: f32 = 34.0;
const INSET: f32 = 14.0;
const TEXT_TOP: f32 = (STRIP - LETTER_HEIGHT) / 2.0;
const LONGEST_NAME: usize = 18;

pub fn heading(canvas: &mut Canvas, title: &str, caption: &str) {
    let width = canvas.width() as f32;
    canvas.block([0.0, 0.0], [width, STRIP], FLOOR);
    let start = width - INSET - text_width(caption);
    canvas.text([INSET, TEXT_TOP], &shortened(title, ((start - 2.0 * INSET) / LETTER_WIDTH) as usize), WALL);
    canvas.text([start, TEXT_TOP], caption, WALL);
}

/// `scale` is in pixels to the metre.
pub fn footing(canvas: &mut Canvas, scene: &Scene, colouring: Colouring, scale: f64) {
    let (width, top) = (canvas.width() as f32, canvas.height() as f32 - STRIP);
    canvas.block([0.0, top], [width, STRIP], FLOOR);
    let right = scale_bar(canvas, top, scale) - INSET;
    match colouring {
        Colouring::Group => groups(canvas, scene, top, right),
        Colouring::Speed => ramp(canvas, top, "speed 0", &SPEED_RAMP, &format!("{} m/s", top_speed(scene))),
        Colouring::Force => ramp(canvas, top, "force 0", &FORCE_RAMP, &format!("{TOP_FORCE} N")),
    }
}

/// The speed at the end of its ramp.
pub fn top_speed(scene: &Scene) -> f64 {
    (scene.top_speed * 2.0).round().max(1.0) / 2.0
}

/// Returns where it starts.
fn scale_bar(canvas: &mut Canvas, top: f32, scale: f64) -> f32 {
    let longest = f64::from(canvas.width()) / 7.0 / scale;
    let power = longest.log10().floor();
    let unit = 10f64.powf(power);
    let metres = unit * [5.0, 2.0].into_iter().find(|factor| factor * unit <= longest).unwrap_or(1.0);
    let (label, length) =
        (format!("{metres:.*} m", (-power).clamp(0.0, 9.0) as usize), (metres * scale) as f32);
    let left = canvas.width() as f32 - INSET - length;
    canvas.block([left, top + STRIP / 2.0 - 1.0], [length, 3.0], FAINT);
    let start = left - LETTER_WIDTH - text_width(&label);
    canvas.text([start, top + TEXT_TOP], &label, FAINT);
    start
}

fn groups(canvas: &mut Canvas, scene: &Scene, top: f32, right: f32) {
    let mut x = INSET;
    for (number, group) in scene.groups.iter().enumerate() {
        let (name, rest) = (shortened(&group.name, LONGEST_NAME), scene.groups.len() - number);
        let more = format!("+{rest}");
        if x + 16.0 + text_width(&name) + if rest > 1 { INSET + text_width(&more) } else { 0.0 } > right {
            canvas.text([x, top + TEXT_TOP], &more, FAINT);
            return;
        }
        canvas.disc([x + 5.0, top + STRIP / 2.0], 5.0, group.colour);
        x = canvas.text([x + 16.0, top + TEXT_TOP], &name, WALL) + INSET;
    }
}

fn ramp(canvas: &mut Canvas, top: f32, from: &str, ramp: &[Colour; 5], to: &str) {
    let step = (canvas.width() / 300).clamp(1, 4) as f32;
    let mut x = canvas.text([INSET, top + TEXT_TOP], from, WALL) + 6.0;
    for shade in 0..colours::SHADES {
        let colour = colours::shade(ramp, f64::from(shade) / f64::from(colours::SHADES - 1));
        canvas.block([x, top + STRIP / 2.0 - 5.0], [step, 10.0], colour);
        x += step;
    }
    canvas.text([x + 6.0, top + TEXT_TOP], to, WALL);
}

pub fn shortened(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        return text.to_owned();
    }
    text.chars().take(most.saturating_sub(2)).chain("..".chars().take(most)).collect()
}
