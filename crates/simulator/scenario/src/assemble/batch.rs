//! One group's people, with their attributes drawn.

use std::f64::consts::PI;

use jostle_geometry::{Area, Plan, Region};
use jostle_model::{Person, Vec2};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use crate::attributes::{Attribute, PerAttribute, Values};
use crate::draft::{GroupDraft, Listed, Members, NO_ID};
use crate::error::{Place, Result};
use crate::{Course, Distribution, Uses, limits};

pub struct Batch {
    pub place: Place,
    pub group: usize,
    pub uses: Uses,
    pub name: String,
    pub course: Course,
    pub listed: Listed,
    pub attributes: PerAttribute<Values>,
    /// The walkable part of the area that they are to be put in, unless their positions are given.
    pub area: Option<Area>,
    /// For a source, where it releases them.
    pub source: Option<Region>,
    pub rng: Pcg64Mcg,
}

/// Each group and purpose has a stream of its own, so that changing one leaves the others as they were.
/// Purpose 0 is placement, and the attributes follow.
fn stream(seed: u64, group: usize, purpose: u64) -> Pcg64Mcg {
    let mixed = rand::RngCore::next_u64(&mut Pcg64Mcg::seed_from_u64(seed));
    Pcg64Mcg::seed_from_u64(mixed ^ ((group as u64) << 8 | purpose))
}

impl Batch {
    pub fn all(groups: Vec<GroupDraft>, plan: &Plan, seed: u64) -> Result<Vec<Self>> {
        let mut total = 0usize;
        let mut sizes = Vec::new();
        for group in &groups {
            let (count, area) = measure(group, plan)?;
            total = total.saturating_add(count);
            if total > limits::PEOPLE {
                return Err(group
                    .place
                    .error(format!("this makes {total} people, and the limit is {}", limits::PEOPLE)));
            }
            check_room(group, count, area.as_ref())?;
            sizes.push((count, area));
        }
        let each = groups.into_iter().zip(sizes).enumerate();
        Ok(each
            .map(|(number, (group, (count, area)))| {
                Self::new(group, count, area, |purpose| stream(seed, number, purpose))
            })
            .collect())
    }

    fn new(group: GroupDraft, count: usize, area: Option<Area>, stream: impl Fn(u64) -> Pcg64Mcg) -> Self {
        let GroupDraft { place, group, uses, name, members, distributions, course } = group;
        let blank = || Listed {
            place: place.clone(),
            people: vec![Person::at(NO_ID, Vec2::ZERO); count],
            ..Listed::default()
        };
        let source = matches!(members, Members::Released { .. }).then(Region::default);
        let mut listed = match members {
            Members::Listed(listed) => listed,
            Members::Released { from, rate, .. } => {
                let mut listed = blank();
                listed.given[Attribute::Start] = (0..count).map(|k| Some(from + k as f64 / rate)).collect();
                listed
            }
            Members::Counted { .. } | Members::Dense { .. } => blank(),
        };
        let attributes = PerAttribute::from_fn(|attribute| {
            let (given, mut rng) =
                (std::mem::take(&mut listed.given[attribute]), stream(attribute as u64 + 1));
            let value = |(row, person): (usize, &mut Person)| {
                let value = given
                    .get(row)
                    .copied()
                    .flatten()
                    .unwrap_or_else(|| distributions[attribute].draw(&mut rng));
                attribute.apply(value, person);
                value
            };
            listed.people.iter_mut().enumerate().map(value).collect()
        });
        Self { place, group, uses, name, course, listed, attributes, area, source, rng: stream(0) }
    }

    pub fn largest_radius(&self) -> f64 {
        self.listed.people.iter().map(|person| person.radius).fold(0.0, f64::max)
    }

    /// The floor that their bodies cover, in m².
    pub fn footprint(&self) -> f64 {
        self.listed.people.iter().map(|person| PI * person.radius * person.radius).sum()
    }
}

/// Placement would find this too, but only after millions of people had been drawn.
fn check_room(group: &GroupDraft, count: usize, area: Option<&Area>) -> Result<()> {
    const FEW: usize = 100_000;
    let Some(area) = area.filter(|_| count > FEW && !matches!(group.members, Members::Released { .. }))
    else {
        return Ok(());
    };
    let (Distribution::Fixed(least)
    | Distribution::Uniform { min: least, .. }
    | Distribution::Normal { min: least, .. }) = group.distributions[Attribute::Radius];
    // Bodies may reach over the edge of their area.
    let rim: f64 =
        area.edges().iter().map(|edge| least * (edge.start.distance(edge.end) + 2.0 * least)).sum();
    if count as f64 * PI * least * least <= area.size() + rim {
        return Ok(());
    }
    let cause = format!("{count} people do not fit in the {:.1} m² of their area", area.size());
    Err(group.place.error(cause))
}

/// How many people a group has, and the area that they are put in.
fn measure(group: &GroupDraft, plan: &Plan) -> Result<(usize, Option<Area>)> {
    let walkable = |area: &Option<Area>| {
        let part = match area {
            Some(area) => plan.walkable_part(area),
            None if plan.is_enclosed() => plan.floor().clone(),
            None => {
                return Err(group
                    .place
                    .error("without a walkable area, a group needs an `area` to start in"));
            }
        };
        if part.is_empty() {
            Err(group.place.error("its `area` lies outside the walkable area"))
        } else {
            Ok(part)
        }
    };
    Ok(match &group.members {
        Members::Listed(listed) => (listed.people.len(), None),
        Members::Counted { count, area } | Members::Released { count, area, .. } => {
            (*count, Some(walkable(area)?))
        }
        Members::Dense { density, area } => {
            let area = walkable(area)?;
            ((density * area.size()).round() as usize, Some(area))
        }
    })
}
