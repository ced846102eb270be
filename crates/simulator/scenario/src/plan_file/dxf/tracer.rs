//! Walks through the entities, puts blocks and external references in place, and accounts for all that is not drawn.

use std::collections::{HashMap, HashSet};

use glam::DVec3;

use super::axes::{Array, Axes};
use super::clip::Clip;
use super::document::Entity;
use super::entities::{Brush, draw};
use super::groups::{Groups, Reading};
use super::references::{Link, Sheet, SheetLayer, conversion};
use crate::error::{Place, Result, excerpt};
use crate::limits;
use crate::plan_file::census::Census;
use crate::plan_file::drawing::Layer;
use crate::plan_file::problems::Problems;
use crate::plan_file::sketch::Figure;

/// Entities that may be visited, counting each copy of a block. A few nested blocks can stand for billions.
const MOST_VISITS: usize = 20 * limits::VERTICES;
/// One that is drawn or reported takes about as long as this many visits.
const DRAWING: usize = 12;

/// What the entities of a block take from its `INSERT`.
#[derive(Clone, Copy)]
struct Context<'a> {
    axes: Axes,
    /// What layer 0 stands for.
    layer: &'a SheetLayer,
    role: Option<Layer>,
    /// Whether entities on layers that are not read take that role too.
    passes_on: bool,
    is_hidden: bool,
    depth: usize,
}

#[derive(Default)]
pub struct Tracer<'a> {
    pub figures: Vec<Figure>,
    pub census: Census,
    pub problems: Problems,
    /// Whether something on a layer for the floor is hidden.
    pub has_hidden_floor: bool,
    sheets: &'a [Sheet],
    tolerance: f64,
    clips: Vec<Clip>,
    /// The sheets and blocks that turned out to hold nothing on a layer that is read.
    barren: HashSet<[usize; 2]>,
    conversions: HashMap<usize, Option<f64>>,
    /// The entities met on layers that are read.
    finds: usize,
    corners: usize,
    visits: usize,
}

impl<'a> Tracer<'a> {
    pub fn trace(sheets: &'a [Sheet], tolerance: f64) -> Result<Self> {
        let (mut tracer, layer) = (Self { sheets, tolerance, ..Self::default() }, &sheets[0].layers[0]);
        let context = Context {
            axes: Axes::WORLD,
            layer,
            role: layer.role,
            passes_on: false,
            is_hidden: false,
            depth: 0,
        };
        tracer.block([0, 0], context)?;
        Ok(tracer)
    }

    fn block(&mut self, [sheet, block]: [usize; 2], context: Context<'a>) -> Result<()> {
        let own = &self.sheets[sheet];
        for entity in &own.document.blocks[block].entities {
            self.spend(1)?;
            let layer = if entity.layer == 0 { context.layer } else { &own.layers[entity.layer] };
            // CAD programs keep the points of dimensions there.
            let inherits =
                entity.layer == 0 || (context.passes_on && !layer.name.eq_ignore_ascii_case("defpoints"));
            let role = layer.role.or(context.role.filter(|_| inherits));
            let is_hidden = context.is_hidden || entity.is_invisible || layer.is_frozen;
            let inner = Context { layer, role, is_hidden, ..context };
            if entity.block.is_some() {
                self.insert(sheet, entity, inner)?;
                continue;
            }
            self.census.add(&layer.name, 1);
            let place = || own.document.place_of(entity, &layer.name);
            if let Some(role) = role {
                self.entity(own.document.groups(&entity.span), role, inner, place())?;
            } else if context.role.is_some() && context.depth > 0 && !inherits && !context.passes_on {
                self.spend(DRAWING)?;
                let noun = format!("item(s) in blocks on the layer `{}`", excerpt(&context.layer.name));
                self.problems.count(
                    &place(),
                    &noun,
                    "left out, since others in their block are on layers that are read",
                );
            }
        }
        Ok(())
    }

    fn entity(&mut self, entity: Groups, role: Layer, context: Context, place: Place) -> Result<()> {
        self.finds += 1;
        self.spend(DRAWING + entity.groups.len() / 8)?;
        let on_layer = |noun: &str| format!("{noun}(s) on the layer `{}`", excerpt(&context.layer.name));
        if context.is_hidden || context.layer.is_off {
            self.has_hidden_floor |= role == Layer::Walkable;
            self.problems.count(
                &place,
                &on_layer("item"),
                "left out, for being frozen, switched off or invisible",
            );
            return Ok(());
        }
        let drawn = draw(entity, Brush { axes: context.axes, tolerance: self.tolerance, layer: role });
        let Some((mut forms, loss)) = self.checked(drawn, &place) else { return self.spend(100 * DRAWING) };
        if let Some(fate) = loss {
            self.problems.count(&place, &on_layer(&format!("{} item", excerpt(entity.head()))), fate);
        }
        let corners: usize = forms.iter().map(|form| form.points().count()).sum();
        self.spend(self.clips.iter().map(|clip| DRAWING + corners + corners * clip.corners() / 8).sum())?;
        for at in 0..self.clips.len() {
            let seen = forms.into_iter().map(|form| self.clips[at].apply(form)).collect::<Reading<Vec<_>>>();
            forms = self.checked(seen, &place).unwrap_or_default().concat();
        }
        self.corners += forms.iter().map(|form| form.points().count()).sum::<usize>();
        if self.corners > limits::VERTICES {
            return Err(self.sheets[0].document.place.error(limits::too_many_vertices()));
        }
        self.figures.extend(forms.into_iter().map(|form| Figure::new(role, form, &place)));
        Ok(())
    }

    fn checked<T>(&mut self, reading: Reading<T>, place: &Place) -> Option<T> {
        reading.map_err(|cause| self.problems.refuse(place, cause)).ok()
    }

    fn spend(&mut self, visits: usize) -> Result<()> {
        self.visits += visits;
        if self.visits > MOST_VISITS {
            let cause =
                format!("its blocks stand for more than {} entities, which is the limit", MOST_VISITS / 20);
            return Err(self.sheets[0].document.place.error(cause));
        }
        Ok(())
    }

    fn insert(&mut self, sheet: usize, entity: &Entity, context: Context<'a>) -> Result<()> {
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
        let placed = placed.and_then(|array| Ok((Clip::of(groups, document, array.first)?, array)));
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
