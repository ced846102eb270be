//! What a plan's numbers mean. Files seldom say, and those that do are often wrong.

use jostle_model::Vec2;

use crate::error::{Place, Result};
use crate::syntax::Item;

/// A plan whose longer side is outside this range, in m, needs its units stated.
const SMALLEST: f64 = 1.0;
const LARGEST: f64 = 10_000.0;
/// A longer side than this, in m, is worth a warning.
const LARGE: f64 = 1000.0;

/// The ellipsoid of WGS 84: its equatorial radius in m, and its eccentricity squared.
const EARTH_RADIUS: f64 = 6_378_137.0;
const EARTH_ECCENTRICITY: f64 = 6.694_379_990_14e-3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Units {
    /// Its name, and its length in m.
    Length(&'static str, f64),
    /// Longitude and latitude.
    Degrees,
}

impl Units {
    pub const METRES: Self = Self::Length("m", 1.0);
    pub const CENTIMETRES: Self = Self::Length("cm", 0.01);
    pub const MILLIMETRES: Self = Self::Length("mm", 0.001);
    pub const INCHES: Self = Self::Length("in", 0.0254);
    pub const FEET: Self = Self::Length("ft", 0.3048);
    pub const SURVEY_FEET: Self = Self::Length("us-ft", 1200.0 / 3937.0);

    /// A name, or the length of one unit in m.
    pub fn read(item: &Item) -> Result<Self> {
        if item.number().is_ok() {
            return Ok(Self::Length("", item.number_in(1e-9..=1e6)?));
        }
        let all = [
            Self::METRES,
            Self::Length("dm", 0.1),
            Self::CENTIMETRES,
            Self::MILLIMETRES,
            Self::Length("km", 1000.0),
            Self::INCHES,
            Self::FEET,
            Self::SURVEY_FEET,
            Self::Length("yd", 0.9144),
            Self::Degrees,
        ];
        let names = all.map(|units| if let Self::Length(name, _) = units { name } else { "degrees" });
        Ok(all[item.choice("unit", &names)?])
    }
}

/// What a file says of its own units.
#[derive(Clone, Copy)]
pub enum Declared {
    /// A drawing's header, which often has what its template had.
    Header(Units),
    /// A coordinate reference system, or another statement that someone made on purpose.
    Firmly(Units),
}

/// From a file's numbers to metres.
pub struct Scale {
    zero: Vec2,
    pub factor: Vec2,
}

impl Scale {
    pub fn apply(&self, point: Vec2) -> Vec2 {
        (point - self.zero) * self.factor
    }

    /// `set` is what the scenario says, and `declared` what the file does.
    pub fn choose(
        set: Option<Units>,
        declared: Option<Declared>,
        (min, max): (Vec2, Vec2),
        place: &Place,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let (size, length) = (max - min, |metres| Self { zero: Vec2::ZERO, factor: Vec2::splat(metres) });
        let on_globe = min.abs().max(max.abs()).cmple(Vec2::new(180.0, 90.0)).all();
        let longest = size.max_element();
        let fits = |metres: f64| (SMALLEST..=LARGEST).contains(&(longest * metres));
        let shown = |metres: f64| format!("{} × {}", rounded(size.x * metres), rounded(size.y * metres));
        let (plain, set_to) = (shown(1.0), |units| format!("set `units = \"{units}\"` under [geometry]"));
        match (set, declared) {
            (Some(Units::Length(_, metres)), _) => return Ok(length(metres)),
            (Some(Units::Degrees), _) if on_globe && longest < 1.0 => return Ok(Self::flat_earth(min, max)),
            (Some(Units::Degrees), _) => {
                let cause = format!("a plan that measures {plain} is not in degrees; change `units`");
                return Err(place.error(cause));
            }
            (None, Some(Declared::Firmly(Units::Length(_, metres)))) if metres != 1.0 => return Ok(length(metres)),
            (None, Some(Declared::Firmly(Units::Degrees))) if on_globe && longest < 1.0 => {
                return Ok(Self::flat_earth(min, max));
            }
            (None, Some(Declared::Firmly(Units::Degrees))) => warnings.push(place.warning(format!(
                "it declares degrees, but measures {plain}, so its numbers are taken as metres; to confirm that, {}",
                set_to("m")
            ))),
            (None, Some(Declared::Header(Units::Length(name, metres)))) if metres != 1.0 && fits(metres) => {
                if longest < LARGE {
                    warnings.push(place.warning(format!(
                        "it declares {name}, and so measures {} m; if its numbers are metres, {}",
                        shown(metres),
                        set_to("m")
                    )));
                }
                return Ok(length(metres));
            }
            (None, Some(Declared::Header(Units::Length(name, metres)))) if metres != 1.0 && fits(1.0) => {
                warnings.push(place.warning(format!(
                    "it declares {name}, but would then measure {} m, so its numbers are taken as metres; to confirm that, {}",
                    shown(metres),
                    set_to("m")
                )));
                return Ok(length(1.0));
            }
            _ => {}
        }
        let too_large = format!(
            "it measures {plain}, which is large for metres; {} if it is {} m, \"cm\" if it is {} m, or \"m\" if it is that large",
            set_to("mm"),
            shown(0.001),
            shown(0.01)
        );
        // What is no size at all gets its error where the corners are checked.
        if !longest.is_finite() || longest == 0.0 {
            return Ok(length(1.0));
        } else if longest < SMALLEST && on_globe {
            return Err(place.error(format!(
                "it measures {plain}, so its numbers look like longitude and latitude; {}, or export it in metres, such as UTM",
                set_to("degrees")
            )));
        } else if longest < SMALLEST {
            let cause =
                format!("it measures {plain}, which is small for metres; if it is so, {}", set_to("m"));
            return Err(place.error(cause));
        } else if longest > LARGEST {
            return Err(place.error(too_large));
        } else if longest > LARGE {
            warnings.push(place.warning(too_large));
        }
        Ok(length(1.0))
    }

    /// Metres east and north of the south-west corner, true to scale at the middle latitude.
    fn flat_earth(min: Vec2, max: Vec2) -> Self {
        let (sine, cosine) = ((min.y + max.y) / 2.0).to_radians().sin_cos();
        let squash = 1.0 - EARTH_ECCENTRICITY * sine * sine;
        let radii = EARTH_RADIUS / squash.sqrt() * Vec2::new(cosine, (1.0 - EARTH_ECCENTRICITY) / squash);
        Self { zero: min, factor: radii * 1f64.to_radians() }
    }
}

/// To three digits, or to a whole number.
fn rounded(value: f64) -> String {
    if value > 1e12 {
        return format!("{value:.2e}");
    }
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 9.0) as usize;
    let text = format!("{value:.decimals$}");
    if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}
