//! The arguments are columns, density and steps.
#![forbid(unsafe_code)]

use std::time::Instant;

use rustsim_crowd::social_force::{Params, neighbor_cutoff, step_scratch_simd};
use rustsim_crowd::{Pedestrian, Scratch, WallSegment, recommended_cell_size};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments = std::env::args().skip(1).map(|word| word.parse()).collect::<Result<Vec<f64>, _>>()?;
    let [columns, density, steps] = arguments[..] else { return Err("expected three numbers".into()) };
    let (spacing, columns) = (density.sqrt().recip(), columns as usize);
    let side = columns as f64 * spacing;
    let person = |number: usize| {
        let [x, y] = [number % columns, number / columns].map(|place| (place as f64 + 0.5) * spacing);
        Pedestrian::new([x, y], [0.0; 2], 0.25, 1.3, [side + 100.0, y])
    };
    let mut people: Vec<Pedestrian> = (0..columns * columns).map(person).collect();
    // It has no exits, so the right side is open.
    let corners = [[side, 0.0], [0.0, 0.0], [0.0, side], [side, side]];
    let walls: Vec<WallSegment> =
        corners.windows(2).map(|ends| WallSegment { a: ends[0], b: ends[1] }).collect();
    let parameters = Params::default();
    let mut scratch =
        Scratch::with_capacity(people.len(), recommended_cell_size(neighbor_cutoff(&parameters)));

    let started = Instant::now();
    for _ in 0..steps as usize {
        step_scratch_simd(&mut people, &walls, &parameters, 0.01, &mut scratch);
    }
    let (seconds, count) = (started.elapsed().as_secs_f64(), people.len() as f64);
    let speed = people.iter().map(|person| person.vel[0]).sum::<f64>() / count;
    println!("result {seconds} {} {speed}", count * steps);
    Ok(())
}
