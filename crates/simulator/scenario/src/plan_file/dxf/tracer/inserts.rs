//! Puts blocks and external references in place.

use glam::DVec3;

use super::{Context, DRAWING, Tracer};
use crate::error::{Place, Result, excerpt};
use crate::limits;
use crate::plan_file::drawing::Layer;
use crate::plan_file::dxf::axes::Array;
use crate::plan_file::dxf::clip::Clip;
use crate::plan_file::dxf::document::Entity;
use crate::plan_file::dxf::groups::Groups;
use crate::plan_file::dxf::references::{Link, Sheet, conversion};

impl<'a> Tracer<'a> {
    pub(super) fn insert(&mut self, sheet: usize, entity: &Entity, context: Context<'a>) -> Result<()> {
        let document = &self.sheets[sheet].document;
        let (groups, place) =
            (document.groups(&entity.span), || document.place_of(entity, &context.layer.name));
        if context.depth == limits::NESTING {
            return Err(place().error(format!("blocks nest more than {} deep", limits::NESTING)));
        }
        self.census.add(&context.layer.name, usize::from(context.role.is_some()));
        let Some((source, base)) = self.source(sheet, entity, context) else { return self.spend(DRAWING) };
        if context.role.is_none() && self.barren.contains(&source) {
            return Ok(());
        }
        let (finds, inner) = (self.finds, &self.sheets[source[0]]);
        let entities = &inner.document.blocks[source[1]].entities;
        self.spend(DRAWING + groups.groups.len() / 8 + entities.len() / 8)?;
        // A whole plan may have been inserted while a layer for exits was the current one.
        let has_roles =
            || entities.iter().any(|entity| entity.layer != 0 && inner.layers[entity.layer].role.is_some());
        let passes_on = context.role.is_some_and(|role| role == Layer::Obstacles || !has_roles());
        if context.role.is_some() && entities.is_empty() {
            self.problems.count(&place(), "empty block(s)", "left out");
        }
        let factor = if source[0] == sheet { 1.0 } else { self.factor(sheet, source[0], groups, &place()) };
        let placed = Array::read(groups, context.axes, base, factor);
        let placed =
            placed.and_then(|array| Ok((Clip::of(groups, document, array.first, &mut self.visits)?, array)));
        let Some((clip, array)) = placed.map_err(|cause| self.problems.refuse(&place(), cause)).ok() else {
            return Ok(());
        };
        let outer_clips = self.clips.len();
        self.spend(clip.as_ref().map_or(0, |clip| 100 + 10 * clip.corners()))?;
        self.clips.extend(clip);
        for axes in array.copies() {
            self.spend(1)?;
            self.block(source, Context { axes, passes_on, depth: context.depth + 1, ..context })?;
            if context.role.is_none() && self.finds == finds {
                self.barren.insert(source);
                break;
            }
        }
        self.clips.truncate(outer_clips);
        Ok(())
    }

    /// The sheet and the block that an `INSERT` shows, with its base point.
    fn source(&mut self, sheet: usize, entity: &Entity, context: Context) -> Option<([usize; 2], DVec3)> {
        let Sheet { document, layers, links } = &self.sheets[sheet];
        let place = || document.place_of(entity, &context.layer.name);
        let Some(block) = document.block_of(entity) else {
            if context.role.is_some() {
                let name = excerpt(document.groups(&entity.span).get(2).unwrap_or_default());
                self.problems.refuse(&place(), format!("the block `{name}` is not in the file"));
            }
            return None;
        };
        match links.get(&block) {
            None => return Some(([sheet, block], document.blocks[block].base)),
            Some(&Link::Sheet(other)) => return Some(([other, 0], self.sheets[other].document.base)),
            Some(Link::NestedOverlay) => {
                self.problems.count(
                    &place(),
                    "overlay(s) within an external reference",
                    "left out, as in CAD programs",
                );
            }
            Some(Link::Broken(cause)) => {
                // The host lists the layers of a reference, so it may tell that none of them would be read.
                let prefix = format!("{}|", document.blocks[block].name);
                self.visits += layers.len() / 8;
                let mut own = layers.iter().filter(|layer| layer.name.contains(&prefix)).peekable();
                let is_idle =
                    own.peek().is_some() && context.role.is_none() && own.all(|layer| layer.role.is_none());
                if is_idle || context.is_hidden {
                    self.problems.count(
                        &place(),
                        "unreadable reference(s) with no layer that is read",
                        &format!("left out; {cause}"),
                    );
                } else {
                    self.problems.refuse(&place(), cause);
                }
            }
        }
        None
    }

    /// What the reference `other` is scaled by, besides what its `INSERT` says.
    fn factor(&mut self, sheet: usize, other: usize, insert: Groups, place: &Place) -> f64 {
        let [host, reference] = [sheet, other].map(|at| &self.sheets[at].document);
        if host.units == reference.units
            || host.units == 0
            || reference.units == 0
            || insert.number_or(41, 1.0).map(f64::abs) != Ok(1.0)
        {
            return 1.0;
        }
        let factor = *self.conversions.entry(other).or_insert_with(|| conversion(host, reference));
        let fate = factor
            .map_or("taken in this drawing's units, as its own give an absurd size".into(), |factor| {
                format!("scaled by {factor} to this drawing's units")
            });
        self.problems.count(place, "unscaled reference(s) in other units", &fate);
        factor.unwrap_or(1.0)
    }
}
