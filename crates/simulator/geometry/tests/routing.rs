//! Shortest-path maps, in both their forms, against Dijkstra's algorithm on the visibility graph.

mod common;

use common::{cluttered_hall, point};
use jostle_geometry::{Area, Mesh, MeshPoint, ShortestPathMap};
use jostle_model::{Segment, Vec2};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

struct VisibilityGraph<'a> {
    free: &'a Area,
    settled: Vec<(Vec2, f64)>,
}

impl<'a> VisibilityGraph<'a> {
    fn new(free: &'a Area, goals: &[Vec2]) -> Self {
        let mut graph = Self { free, settled: Vec::new() };
        let corners = free.edges().iter().map(|edge| (edge.start, f64::INFINITY));
        let mut open: Vec<_> = corners.chain(goals.iter().map(|&goal| (goal, 0.0))).collect();
        while let Some(next) = (0..open.len()).min_by(|&a, &b| open[a].1.total_cmp(&open[b].1)) {
            let (from, remaining) = open.swap_remove(next);
            for (corner, best) in &mut open {
                if remaining + from.distance(*corner) < *best && graph.sees(from, *corner) {
                    *best = remaining + from.distance(*corner);
                }
            }
            graph.settled.push((from, remaining));
        }
        graph
    }

    fn sees(&self, a: Vec2, b: Vec2) -> bool {
        let inside = |p: Vec2| self.free.contains(p) || self.free.nearest(p).distance(p) < 1e-7;
        let path = Segment::new(a, b);
        let mut cuts = vec![a, b];
        for edge in self.free.edges() {
            cuts.extend(path.crossing(edge));
            cuts.extend((path.distance(edge.start) < 1e-7).then_some(edge.start));
        }
        cuts.sort_by(|p, q| p.distance(a).total_cmp(&q.distance(a)));
        cuts.windows(2).all(|piece| inside(piece[0].midpoint(piece[1])))
    }

    fn distance(&self, from: Vec2) -> f64 {
        let mut ways: Vec<_> = self.settled.iter().map(|&(p, left)| (p, left + p.distance(from))).collect();
        ways.sort_by(|a, b| a.1.total_cmp(&b.1));
        ways.iter().find(|way| self.sees(from, way.0)).map_or(f64::INFINITY, |way| way.1)
    }
}

fn spot(mesh: &Mesh, rng: &mut Pcg64Mcg) -> MeshPoint {
    std::iter::repeat_with(|| point(rng))
        .find_map(|point| Some(MeshPoint { cell: mesh.locate(point)?, point }))
        .unwrap()
}

/// Room for all windows, and for none.
const ALLOWANCES: [usize; 2] = [usize::MAX, 0];

fn cases(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (u64, usize)> {
    seeds.flat_map(|seed| ALLOWANCES.map(|allowance| (seed, allowance)))
}

fn remaining(map: &ShortestPathMap, mesh: &Mesh, from: MeshPoint) -> f64 {
    map.path(mesh, from).map_or(f64::INFINITY, |way| way.remaining)
}

#[test]
fn ways_to_a_point_are_the_shortest() {
    for (seed, allowance) in cases(0..12) {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let free = cluttered_hall(rng, seed % 2 == 0).free_space(0.25);
        let mesh = Mesh::new(&free, 0.25);
        let goal = spot(&mesh, rng).point;
        let (map, graph) =
            (ShortestPathMap::to_point(&mesh, goal, None, allowance), VisibilityGraph::new(&free, &[goal]));
        for _ in 0..40 {
            let from = spot(&mesh, rng);
            let expected = graph.distance(from.point);
            for found in [
                remaining(&map, &mesh, from),
                remaining(&ShortestPathMap::to_point(&mesh, goal, Some(from), allowance), &mesh, from),
            ] {
                assert!(
                    found == expected || (found - expected).abs() < 1e-5,
                    "seed {seed}: {found}, {expected}"
                );
            }
        }
    }
}

#[test]
fn ways_to_an_area_are_the_shortest() {
    for (seed, allowance) in cases(20..28) {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let free = cluttered_hall(rng, seed % 2 == 0).free_space(0.2);
        let mesh = Mesh::new(&free, 0.2);
        let corner = spot(&mesh, rng).point.floor();
        let target = Area::rectangle(corner, corner + Vec2::new(3.0, 1.0));
        let part = target.within(&free);
        let along = |edge: &Segment| {
            let (edge, pieces) = (*edge, (edge.start.distance(edge.end) / 0.04).ceil() as u32);
            (0..pieces).map(move |k| edge.start.lerp(edge.end, f64::from(k) / f64::from(pieces)))
        };
        let goals: Vec<Vec2> = part.edges().iter().flat_map(along).collect();
        let (map, graph) =
            (ShortestPathMap::to_areas(&mesh, [&target], allowance), VisibilityGraph::new(&free, &goals));
        for from in (0..40).map(|_| spot(&mesh, rng)).filter(|from| !target.contains(from.point)) {
            let (found, sampled) = (remaining(&map, &mesh, from), graph.distance(from.point));
            assert!(found <= sampled + 1e-5 && sampled <= found + 0.02, "seed {seed}: {found}, {sampled}");
        }
    }
}

#[test]
fn following_a_map_keeps_the_clearance_and_arrives() {
    for (seed, allowance) in cases(40..60) {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let plan = cluttered_hall(rng, seed % 2 == 0);
        let mesh = Mesh::new(&plan.free_space(0.3), 0.3);
        let goal = spot(&mesh, rng).point;
        let map = ShortestPathMap::to_point(&mesh, goal, None, allowance);
        let mut at = spot(&mesh, rng);
        let Some(first) = map.path(&mesh, at) else { continue };
        for _ in 0..(1.03 * first.remaining / 0.01) as usize {
            let way = map.path(&mesh, at).unwrap();
            let next = at.point + way.direction * way.remaining.min(0.01);
            at = mesh
                .follow(next, at.cell)
                .or_else(|| mesh.spots_in_sight(next, plan.walls()).next())
                .unwrap();
            assert!(plan.walls().nearest(next, 0.28).is_none(), "seed {seed}: {next}");
        }
        assert!(at.point.distance(goal) < 0.02, "seed {seed}");
    }
}

/// Also from corners and sides, where those who are pressed towards a wall rejoin the mesh.
#[test]
fn both_forms_give_the_same_first_piece() {
    let mut uncovered = 0;
    for seed in 60..80 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let mesh = Mesh::new(&cluttered_hall(rng, seed % 2 == 0).free_space(0.2), 0.2);
        let (goal, focus) = (spot(&mesh, rng).point, (seed % 3 > 0).then(|| spot(&mesh, rng)));
        let [fast, small] =
            ALLOWANCES.map(|allowance| ShortestPathMap::to_point(&mesh, goal, focus, allowance));
        assert!(small.bytes() < fast.bytes());
        for (cell, [a, b, c]) in (0..).zip(mesh.corners()) {
            for point in [a, a.midpoint(b), (a + b + c) / 3.0] {
                match [&fast, &small].map(|map| map.path(&mesh, MeshPoint { cell, point })) {
                    [Some(one), Some(other)] => assert!(
                        (one.remaining - other.remaining).abs() < 1e-5
                            && one.direction.distance(other.direction) < 1e-2,
                        "seed {seed}, {point}: {one:?} {other:?}"
                    ),
                    [None, None] => uncovered += 1,
                    found => panic!("seed {seed}, {point}: {found:?}"),
                }
            }
        }
    }
    assert!(uncovered > 100, "{uncovered}");
}
