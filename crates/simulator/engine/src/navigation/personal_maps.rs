//! Shortest-path maps to one person's goal, which cover only the surroundings of their own path.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use jostle_geometry::{Mesh, MeshPoint, PathStart, ShortestPathMap, WallIndex};
use jostle_model::Vec2;

use super::door_states::Shut;

/// The memory that the personal maps of a run have left, in bytes.
pub type Room = Arc<AtomicUsize>;

/// A map, and the room that it takes until it is dropped.
struct Kept(ShortestPathMap, Room);

impl Kept {
    fn if_room(map: ShortestPathMap, room: &Room) -> Option<Self> {
        let taken = room.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(map.bytes()));
        taken.is_ok().then(|| Self(map, room.clone()))
    }
}

impl Drop for Kept {
    fn drop(&mut self) {
        self.1.fetch_add(self.0.bytes(), Relaxed);
    }
}

/// The navmesh that a map is on. Without a phase, every door is open.
#[derive(Clone, Copy, PartialEq)]
pub struct Key {
    pub door_phase: Option<usize>,
    pub shut: Shut,
    pub class: usize,
}

/// All that a map is made from. So whether it is kept or made again changes no result.
pub struct Search {
    pub key: Key,
    pub focus: MeshPoint,
    end: Vec2,
    allowance: usize,
    kept: Option<Kept>,
}

impl Search {
    fn path(&mut self, mesh: &Mesh, from: MeshPoint, room: &Room) -> Option<PathStart> {
        if let Some(Kept(map, _)) = &self.kept {
            return map.path(mesh, from);
        }
        let map = ShortestPathMap::to_point(mesh, self.end, Some(self.focus), self.allowance);
        let path = map.path(mesh, from);
        self.kept = Kept::if_room(map, room);
        path
    }
}

/// What a personal map is asked for.
pub struct Lookup<'a> {
    pub goal: Vec2,
    pub key: Key,
    pub mesh: &'a Mesh,
    pub walls: &'a WallIndex,
    /// The phase that the run is in. The maps of earlier ones are dropped.
    pub door_phase: Option<usize>,
    pub allowance: usize,
    pub room: &'a Room,
}

/// One person's maps.
#[derive(Default)]
pub struct PersonalMaps(Mutex<Vec<Search>>);

impl PersonalMaps {
    pub fn searches(&self) -> MutexGuard<'_, Vec<Search>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Someone who has left the surroundings of their path gets a new map.
    pub fn path(&self, lookup: &Lookup, from: MeshPoint) -> Option<PathStart> {
        let (&Lookup { goal, key, mesh, walls, door_phase, allowance, room }, mut searches) =
            (lookup, self.searches());
        let known = searches.iter_mut().find(|search| search.key == key);
        if let Some(path) = known.and_then(|search| search.path(mesh, from, room)) {
            return Some(path);
        }
        let end = mesh.spots_in_sight(goal, walls).next();
        let end = end.filter(|end| mesh.part(end.cell) == mesh.part(from.cell))?.point;
        searches.retain(|search| search.key != key && [None, door_phase].contains(&search.key.door_phase));
        searches.reserve_exact(1);
        searches.push_mut(Search { key, focus: from, end, allowance, kept: None }).path(mesh, from, room)
    }
}

#[cfg(test)]
mod tests {
    use jostle_geometry::{Area, NavMeshes, Plan};

    use super::*;

    #[test]
    fn a_map_that_finds_no_room_gives_the_same_paths_and_room_is_given_back() {
        let rectangle = |[a, b, c, d]: [f64; 4]| Area::rectangle(Vec2::new(a, b), Vec2::new(c, d));
        let plan =
            Plan::enclosed(&rectangle([0.0, 0.0, 30.0, 30.0]), rectangle([9.0, 2.0, 11.0, 20.0]), Vec::new());
        let navmeshes = &NavMeshes::new(plan, [0.2].into_iter());
        let walk = |bytes: usize| {
            let (maps, room, key) = (
                PersonalMaps::default(),
                &Room::new(bytes.into()),
                Key { door_phase: None, shut: Shut::None, class: 1 },
            );
            let lookup = Lookup {
                goal: Vec2::new(20.0, 5.0),
                key,
                mesh: navmeshes.mesh(1),
                walls: navmeshes.plan().walls(),
                door_phase: None,
                allowance: 1 << 20,
                room,
            };
            let path = |y: i32| {
                let from = navmeshes.mesh(1).follow(Vec2::new(3.0, y.into()), 0).unwrap();
                maps.path(&lookup, from).map(|path| (path.direction, path.remaining)).unwrap()
            };
            let (paths, left): (Vec<_>, _) = ((1..29).map(path).collect(), room.load(Relaxed));
            drop(maps);
            assert_eq!(room.load(Relaxed), bytes);
            (paths, bytes - left)
        };
        let ((kept, taken), (made_anew, none)) = (walk(1 << 20), walk(10));
        assert!(kept == made_anew && taken > 0 && none == 0);
    }
}
