//! The cells that people are counted in.

use jostle_geometry::{Area, Grid, Plan};
use jostle_model::{Segment, Vec2};

/// A hall of 12 × 8 m with a round pillar, a thick wall, a passage of 0.45 m, and a thin wall with a door.
/// `place` turns and moves it.
fn hall(place: impl Fn(f64, f64) -> Vec2) -> (Plan, Segment) {
    let block = |[a, b, c, d]: [f64; 4]| Area::convex(&[place(a, b), place(c, b), place(c, d), place(a, d)]);
    let round = (0..40).map(|k| Vec2::from_angle(f64::from(k) * std::f64::consts::TAU / 40.0) * 0.4);
    let pillar = Area::convex(&Vec::from_iter(round.map(|at| place(2.3 + at.x, 4.4 + at.y))));
    let obstacles = Area::union(&[&pillar, &block([11.35, 1.0, 11.55, 7.0])]);
    let wall = |from, to| Segment::new(place(5.5, from), place(5.5, to));
    (
        Plan::enclosed(&block([0.0, 0.0, 12.0, 8.0]), obstacles, vec![wall(0.0, 3.9), wall(4.8, 8.0)]),
        wall(3.9, 4.8),
    )
}

fn lattice() -> impl DoubleEndedIterator<Item = [f64; 2]> {
    (0..120 * 80).map(|at| [at % 120, at / 120].map(|step| 0.1 * f64::from(step) + 0.037))
}

#[test]
fn at_any_angle_the_cells_cover_the_floor_and_keep_to_one_side_of_a_wall() {
    for degrees in [0.0, 0.01, 1.0, 17.0, 30.0, 45.0, 63.0, 90.0, 133.0f64] {
        for shift in [0.0, 0.5, 0.0007, -0.31] {
            let place = |x, y| Vec2::from_angle(degrees.to_radians()).rotate(Vec2::new(x, y)) + shift;
            let (plan, door) = hall(place);
            let (mut grid, mut rooms) = (Grid::new(&plan, &[door], 1.0), Vec::new());
            for [x, y] in lattice().filter(|&[x, y]| plan.is_walkable(place(x, y))) {
                let cell = grid.cell_at(place(x, y), &plan).unwrap() as usize;
                rooms.resize(rooms.len().max(cell + 1), x < 5.5);
                assert_eq!(rooms[cell], x < 5.5, "{degrees}°, {shift} m: ({x}, {y})");
            }
            let areas = Vec::from_iter((0..rooms.len() as u32).map(|cell| grid.shape(cell).area));
            let lost = plan.floor().size() - areas.iter().sum::<f64>();
            assert!(lost.abs() < 0.1, "{degrees}°, {shift} m: {lost}");
            assert!(areas.iter().all(|area| (0.4..2.9).contains(area)), "{degrees}°, {shift} m: {areas:?}");
            let same_room =
                |cell| grid.neighbours(cell).all(|other| rooms[other as usize] == rooms[cell as usize]);
            assert!((0..rooms.len() as u32).all(same_room), "{degrees}°, {shift} m");
        }
    }
}

#[test]
fn a_wall_that_ends_in_a_square_still_parts_it() {
    let (plan, _) = hall(Vec2::new);
    let mut grid = Grid::new(&plan, &[], 1.0);
    let [west, east] = [5.3, 5.7].map(|x| grid.cell_at(Vec2::new(x, 3.3), &plan).unwrap());
    assert_ne!(west, east);
    assert!(grid.neighbours(west).eq([east]), "they meet in the doorway");
    assert_eq!(grid.cell_at(Vec2::new(11.45, 3.3), &plan), None);
}

#[test]
fn the_order_of_asking_changes_no_cell() {
    let place = |x, y| Vec2::from_angle(0.4).rotate(Vec2::new(x, y));
    let (plan, door) = hall(place);
    let middles = |points: &mut dyn Iterator<Item = [f64; 2]>| {
        let mut grid = Grid::new(&plan, &[door], 1.0);
        Vec::from_iter(points.map(|[x, y]| {
            grid.cell_at(place(x, y), &plan).map(|cell| (grid.middle(cell), grid.shape(cell).area))
        }))
    };
    assert!(middles(&mut lattice()).into_iter().eq(middles(&mut lattice().rev()).into_iter().rev()));
}

#[test]
fn a_guess_is_never_wrong_and_seldom_missing() {
    for (degrees, side) in [(0.0, 1.0), (0.01, 1.0), (17.0, 0.25), (45.0, 1.0), (133.0f64, 1.0)] {
        let place = |x, y| Vec2::from_angle(degrees.to_radians()).rotate(Vec2::new(x, y));
        let (plan, door) = hall(place);
        let (mut grid, mut guesses) = (Grid::new(&plan, &[door], side), Vec::new());
        // The eighths lie on the borders of what is guessed from.
        let eighths = (0..96 * 64).map(|at| [at % 96, at / 96].map(|step| f64::from(step) / 8.0));
        let points = Vec::from_iter(lattice().chain(eighths).map(|[x, y]| place(x, y)));
        let cells = Vec::from_iter(points.iter().map(|&point| grid.cell_at(point, &plan)));
        grid.guess_cells(&points, &mut guesses);
        assert!(
            guesses.iter().zip(&cells).all(|(guess, cell)| guess.is_none() || guess == cell),
            "{degrees}°"
        );
        assert!(guesses.iter().flatten().count() > points.len() * 8 / 10, "{degrees}°");
    }
}
