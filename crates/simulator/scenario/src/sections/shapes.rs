//! Points, lines and areas, wherever they appear.

use jostle_geometry::{Area, Outline, parse_wkt, split_srid};
use jostle_model::{Segment, Vec2};

use crate::error::Result;
use crate::local_origin::LocalOrigin;
use crate::plan_file::ALL_STARTS;
use crate::syntax::{Item, Table};
use crate::{Named, limits};

#[derive(Default)]
pub struct Shapes {
    pub local_origin: LocalOrigin,
    /// The areas that may be given by name.
    pub named: Vec<Named<Area>>,
    /// Where a group without an `area` starts, on the floors that have a part of it.
    pub default_starts: Option<Area>,
}

impl Shapes {
    pub fn point(&mut self, item: &Item) -> Result<Vec2> {
        self.local_origin.point(item.numbers("[x, y]")?.into()).map_err(|cause| item.error(cause))
    }

    pub fn line(&mut self, item: &Item) -> Result<Segment> {
        let [x1, y1, x2, y2] = item.numbers("[x1, y1, x2, y2]")?;
        let mut end = |x, y| self.local_origin.point(Vec2::new(x, y)).map_err(|cause| item.error(cause));
        let line = Segment::new(end(x1, y1)?, end(x2, y2)?);
        if line.start.distance(line.end) < 1e-4 {
            Err(item.error("the two ends are the same point"))
        } else {
            Ok(line)
        }
    }

    /// The list of lines under `walls`.
    pub fn walls(&mut self, table: &Table) -> Result<Vec<Segment>> {
        let Some(walls) = table.get("walls") else { return Ok(Vec::new()) };
        if 2 * walls.list()?.len() > limits::VERTICES {
            return Err(walls.error(limits::too_many_vertices()));
        }
        walls.list()?.map(|item| self.line(&item)).collect()
    }

    /// Whether a text stands for a named area, and is not WKT.
    pub fn is_name(&self, text: &str) -> bool {
        self.named.iter().any(|area| area.name == text) || !(self.named.is_empty() || text.contains('('))
    }

    pub fn area(&mut self, item: &Item) -> Result<Area> {
        let outlines = match item.text() {
            Ok(text) => {
                if text == ALL_STARTS && self.named.iter().all(|area| area.name != text) {
                    return Err(item.error(
                        "the plan has no start area; name it in a scenario, with `file` under [geometry], and give each group an `area`",
                    ));
                }
                if self.is_name(text) {
                    let names: Vec<&str> = self.named.iter().map(|area| area.name.as_str()).collect();
                    return Ok(self.named[item.choice("area", &names)?].shape.clone());
                }
                if split_srid(text).0.is_some_and(crate::plan_file::is_other_length) {
                    return Err(item.error(
                        "this SRID is not in metres, as a scenario is; put the shape in a plan `file`",
                    ));
                }
                parse_wkt(text).map_err(|cause| item.error(cause))?.concat()
            }
            Err(_) => {
                let [x_min, y_min, x_max, y_max] = item.numbers("[x_min, y_min, x_max, y_max] or WKT")?;
                if x_min >= x_max || y_min >= y_max {
                    return Err(
                        item.error("in [x_min, y_min, x_max, y_max], each minimum must be below its maximum")
                    );
                }
                vec![Outline::rectangle(Vec2::new(x_min, y_min), Vec2::new(x_max, y_max))]
            }
        };
        self.local_origin.area(&outlines).map_err(|cause| item.error(cause))
    }
}

pub fn direction(item: &Item) -> Result<Vec2> {
    Vec2::from(item.numbers("[x, y]")?).try_normalize().ok_or_else(|| item.error("this has no direction"))
}
