//! A second outline inside the floor adds nothing to it, so it was probably meant as a hole.

use jostle_geometry::{Area, around, boxed};
use jostle_model::Segment;
use rstar::RTree;

use super::drawing::Layer;
use super::problems::Problems;
use super::repair::area_of;
use super::sketch::Figure;

/// Each outline is held against this many larger ones.
const MOST_NEIGHBOURS: usize = 16;
/// The corners that may be worked through. Past that the warning would take longer than the run.
const MOST_WORK: usize = 3_000_000;

/// `is_unmarked` says that nothing but a lack of layers makes these the floor. Then a large overlap is doubtful too.
pub fn drop_islands(figures: &mut Vec<Figure>, is_unmarked: bool, problems: &mut Problems) {
    let floors = Vec::from_iter(figures.iter().filter(|figure| figure.layer == Layer::Walkable));
    if floors.len() < 2 {
        return;
    }
    let areas = Vec::from_iter(floors.into_iter().map(|floor| area_of([floor])));
    let sizes = Vec::from_iter(areas.iter().map(Area::size));
    let diagonal = |area: &Area| Segment::new(area.bounds().0, area.bounds().1);
    let boxes = RTree::bulk_load((0..).zip(&areas).map(|(at, area)| boxed(&diagonal(area), at)).collect());
    let (mut numbers, mut work) = (0.., 0);
    figures.retain(|floor| {
        if floor.layer != Layer::Walkable {
            return true;
        }
        let at: usize = numbers.next().unwrap_or_default();
        let is_larger = |&other: &usize| (sizes[other], at) > (sizes[at], other);
        let near = boxes.locate_in_envelope_intersecting(&around(&diagonal(&areas[at]), 0.0));
        let near = near.take(64 * MOST_NEIGHBOURS).map(|other| other.data).filter(is_larger);
        let larger = Vec::from_iter(near.take(MOST_NEIGHBOURS).map(|other| &areas[other]));
        work += larger.iter().map(|area| area.edges().len()).sum::<usize>();
        if larger.is_empty() || work > MOST_WORK {
            if work > MOST_WORK {
                problems.count(
                    &floor.place,
                    "outline(s) among very many",
                    "taken as floor, even if inside another",
                );
            }
            return true;
        }
        let own = areas[at].without(&Area::union(&larger)).size();
        let advice = "a hole belongs on `obstacles`";
        if own < 1e-6 {
            problems.count(
                &floor.place,
                "outline(s) inside the walkable area",
                &format!("this changes nothing; {advice}"),
            );
        } else if is_unmarked && own < sizes[at] / 2.0 {
            problems.count(
                &floor.place,
                "polygon(s) mostly inside another",
                &format!("taken as floor; {advice}"),
            );
        }
        own >= 1e-6
    });
}
