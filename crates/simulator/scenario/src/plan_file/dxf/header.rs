//! The units that a drawing declares.

use super::document::Document;
use crate::plan_file::problems::Problems;
use crate::plan_file::units::{Declared, Units};

const SURVEY_FOOT: f64 = 1200.0 / 3937.0;

/// The values of `$INSUNITS` from 1 on, with their lengths in m.
const UNITS: [(&str, f64); 24] = [
    ("in", 0.0254),
    ("ft", 0.3048),
    ("miles", 1609.344),
    ("mm", 0.001),
    ("cm", 0.01),
    ("m", 1.0),
    ("km", 1000.0),
    ("microinches", 2.54e-8),
    ("mils", 2.54e-5),
    ("yd", 0.9144),
    ("ångströms", 1e-10),
    ("nm", 1e-9),
    ("µm", 1e-6),
    ("dm", 0.1),
    ("dam", 10.0),
    ("hm", 100.0),
    ("Gm", 1e9),
    ("astronomical units", 149_597_870_700.0),
    ("light years", 9.460_730_472_580_8e15),
    ("parsecs", 3.085_677_581_491_367e16),
    ("US survey feet", SURVEY_FOOT),
    ("US survey inches", SURVEY_FOOT / 12.0),
    ("US survey yards", SURVEY_FOOT * 3.0),
    ("US survey miles", SURVEY_FOOT * 5280.0),
];
/// No template has these, so someone chose them.
const FIRST_SURVEY_UNIT: i64 = 21;

fn unit(code: i64) -> Option<(&'static str, f64)> {
    UNITS.get(usize::try_from(code).ok()?.checked_sub(1)?).copied()
}

pub fn metres(code: i64) -> Option<f64> {
    unit(code).map(|(_, metres)| metres)
}

/// With `units` set, an unknown one does no harm.
pub fn declared(document: &Document, is_overruled: bool, problems: &mut Problems) -> Option<Declared> {
    let code = document.units;
    if code != 0 && unit(code).is_none() && !is_overruled {
        let cause =
            format!("it declares a unit that is unknown ($INSUNITS is {code}); set `units` under [geometry]");
        problems.refuse(&document.place, cause);
    }
    let units = unit(code).map(|(name, metres)| Units::Length(name, metres))?;
    Some(if code >= FIRST_SURVEY_UNIT { Declared::Firmly(units) } else { Declared::Header(units) })
}
