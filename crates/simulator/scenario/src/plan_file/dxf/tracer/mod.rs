//! Walks through the entities, and accounts for all that is not drawn.

mod inserts;

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use jostle_geometry::ShapeError;

use super::axes::Axes;
use super::clip::Clip;
use super::entities::{Brush, draw};
use super::groups::{Groups, Reading};
use super::references::{Sheet, SheetLayer};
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
        let work = Cell::new(0);
        let drawn =
            draw(entity, Brush { axes: context.axes, tolerance: self.tolerance, layer: role, work: &work });
        self.spend(4 * work.get())?;
        // These take long to find out, and a block may repeat them.
        if let Err(cause) = &drawn
            && [limits::too_many_vertices(), ShapeError::Tangled.to_string()].contains(cause)
        {
            return Err(place.error(cause));
        }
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
            let cause = format!(
                "its blocks stand for more than {MOST_VISITS} entities, or as much work, which is the limit"
            );
            return Err(self.sheets[0].document.place.error(cause));
        }
        Ok(())
    }
}
