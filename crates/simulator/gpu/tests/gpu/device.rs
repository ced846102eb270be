//! Transfers, statistics, the adapter's limits and a lost device.

use std::ops::ControlFlow;
use std::sync::{Arc, PoisonError};

use jostle::{Backend, ErrorKind, Output, Status};
use jostle_engine::{BackendError, Machine, Options, Simulation};
use jostle_gpu::{Gpu, Traffic};
use jostle_model::Sample;
use jostle_model::Totals;

use crate::{DEVICE, start};

/// Nobody gets anywhere near the target in these runs.
fn hall(people: usize) -> String {
    format!(
        "geometry = {{ walkable = [0, 0, 99, 70], walls = [[80, 0, 80, 60]] }}
        targets = [{{ name = 'out', area = [98, 0, 99, 9] }}]
        groups = [{{ count = {people}, area = [0, 0, 70, 70] }}]"
    )
}

fn on(gpu: Gpu, text: &str) -> Result<Simulation, BackendError> {
    let input = jostle_scenario::Input { label: "hall".into(), text: text.into(), folder: ".".into() };
    Simulation::new(input.load(&[]).unwrap(), Machine::on_device(Options::default(), Arc::new(gpu))?)
}

fn everyone(simulation: &mut Simulation) -> Vec<Sample> {
    let mut people = Vec::new();
    simulation.sample(|person| people.push(person));
    people
}

/// From the first frame to the second, in a run that writes a result folder.
fn traffic_of_a_frame(people: usize, steps_per_frame: u64, trajectories: bool) -> Traffic {
    let (gpu, folder) = (Gpu::shared().unwrap(), tempfile::tempdir().unwrap());
    let mut simulation = start(&format!("simulation.dt = 0.01\n{}", hall(people)), Backend::Gpu);
    let mut output = Output::new(folder.path());
    (output.fps, output.report) = (100.0 / steps_per_frame as f64, false);
    output.formats.retain(|_| trajectories);
    let mut seen = Vec::new();
    let watch = |simulation: &mut jostle::Simulation| {
        seen.push(gpu.traffic());
        if simulation.steps() < steps_per_frame { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    simulation.record(&output, watch).unwrap();
    let [before, after] = seen[..] else { panic!("{seen:?}") };
    Traffic {
        bytes_written: after.bytes_written - before.bytes_written,
        bytes_read: after.bytes_read - before.bytes_read,
        submissions: after.submissions - before.submissions,
    }
}

#[test]
fn nothing_per_person_passes_between_frames() {
    let _alone = DEVICE.write().unwrap_or_else(PoisonError::into_inner);
    let bare = traffic_of_a_frame(20, 5, false);
    println!("{bare:?}");
    // One submission for the steps, and one for the statistics.
    assert!(bare.submissions == 2 && bare.bytes_written + bare.bytes_read <= 128, "{bare:?}");
    assert_eq!(traffic_of_a_frame(2000, 60, false), bare);

    // With trajectories, the crowd comes back once for the frame, however many steps led to it.
    let full = traffic_of_a_frame(2000, 5, true);
    println!("{full:?}");
    assert_eq!(full, Traffic { bytes_read: bare.bytes_read + 2000 * 104, ..bare });
    assert_eq!(traffic_of_a_frame(2000, 60, true), full);
}

#[test]
fn the_reductions_equal_the_sums_over_everyone() {
    let gpu = Gpu::open(|_| {}).unwrap();
    for people in [1, 64, 65, 5000] {
        let mut simulation = on(gpu.clone(), &hall(people)).unwrap();
        simulation.stride(3);
        let (found, mut expected) = (simulation.totals(), Totals::default());
        simulation.sample(|person| expected.add(&person));
        let close = |a: f64, b: f64| (a - b).abs() <= 1e-6 * b;
        assert!(
            close(found.speeds, expected.speeds) && close(found.forces, expected.forces),
            "{found:?} {expected:?}"
        );
        assert!(found.speeds > 0.0 && found.max_force == expected.max_force);
    }
}

#[test]
fn a_limit_on_workgroups_changes_no_result() {
    let [wide, narrow] = [u32::MAX, 9].map(|most| {
        let gpu = Gpu::open(|limits| {
            limits.max_compute_workgroups_per_dimension =
                limits.max_compute_workgroups_per_dimension.min(most);
        });
        let mut simulation = on(gpu.unwrap(), &hall(4200)).unwrap();
        simulation.stride(5);
        (everyone(&mut simulation), simulation.totals())
    });
    assert!(wide.0.len() == 4200 && wide == narrow);
}

#[test]
fn a_submission_is_bounded_by_its_pairs_which_changes_no_result() {
    let run = |text: &str, most_pairs: u64, steps: u64| {
        let mut gpu = Gpu::open(|_| {}).unwrap();
        gpu.most_pairs = most_pairs;
        let mut simulation = on(gpu.clone(), text).unwrap();
        let before = gpu.traffic().submissions;
        while simulation.steps() < steps {
            simulation.stride(steps - simulation.steps());
        }
        (gpu.traffic().submissions - before, everyone(&mut simulation))
    };
    // Without a cutoff, each step has 90,000 pairs.
    let all_pairs = format!("simulation = {{ force_tolerance = 0, dt = 0.02 }}\n{}", hall(300));
    let (submissions, expected) = run(&all_pairs, u64::MAX, 10);
    assert_eq!(submissions, 1);
    for most_pairs in [2_000_000, 200_000, 20_000] {
        let (submissions, people) = run(&all_pairs, most_pairs, 10);
        assert!(submissions as u64 > (900_000 / most_pairs).max(1) && people == expected, "{submissions}");
    }

    // Six who each start in a cell of their own are allowed 100 steps, until they gather.
    let gathering = "geometry.walls = [[4, 0, -2, 6], [4, 0, -2, -6]]
        simulation.dt = 0.05
        groups = [{ positions = [[-1, -3], [-1, 0], [-1, 3], [1, -1.5], [1, 1.5], [-3, 0]], direction = [1, 0] }]";
    let (submissions, people) = run(gathering, 6 * 100 * (9 + 8), 100);
    assert!(submissions > 1 && people == run(gathering, u64::MAX, 100).1, "{submissions}");
}

#[test]
fn what_does_not_fit_is_refused() {
    let refusal = |lower: fn(&mut wgpu::Limits), people| {
        Gpu::open(lower).and_then(|gpu| on(gpu, &hall(people))).err().map(|error| error.to_string())
    };
    let small: fn(&mut wgpu::Limits) = |limits| limits.max_storage_buffer_binding_size = 160_000;
    assert_eq!(refusal(small, 5000), None);
    for (lower, people, words) in [
        (small, 5001, "whose limits allow 5000 people"),
        (|limits| limits.max_compute_workgroups_per_dimension = 2, 257, "whose limits allow 256 people"),
        (|limits| limits.max_storage_buffer_binding_size = 1000, 1, "the plan and its routes take"),
        (|limits| limits.max_storage_buffers_per_shader_stage = 8, 1, "binds 8 storage buffers"),
    ] {
        let message = refusal(lower, people);
        assert!(message.as_ref().is_some_and(|message| message.contains(words)), "{message:?}");
    }
}

#[test]
fn a_lost_device_ends_the_run_with_an_error() {
    let _alone = DEVICE.write().unwrap_or_else(PoisonError::into_inner);
    let (folder, mut simulation) = (tempfile::tempdir().unwrap(), start(&hall(10), Backend::Gpu));
    let pull_the_plug = |simulation: &mut jostle::Simulation| {
        if simulation.steps() > 0 {
            Gpu::shared().unwrap().destroy();
        }
        ControlFlow::Continue(())
    };
    let error = simulation.record(&Output::new(folder.path()), pull_the_plug).unwrap_err();
    assert!(
        error.kind() == ErrorKind::System && error.to_string().contains("the device was lost"),
        "{error}"
    );
    assert!(
        std::fs::read_to_string(folder.path().join("summary.json")).unwrap().contains("the device was lost")
    );
    simulation.step();
    assert!(simulation.has_ended() && simulation.run().status == Status::Interrupted);

    let mut next = start(&hall(10), Backend::Gpu);
    next.step();
    assert!(next.fault().is_none() && next.people().len() == 10);
}

/// Mesa's software driver gives each thread 65,535 rounds of loops, which 150 people among 4,000 faces use up.
#[test]
fn a_driver_that_cuts_loops_short_gives_no_wrong_forces() {
    let _shared = crate::share_device();
    let fences: Vec<String> =
        (0..2000).map(|k| format!("[{0}, {1}, {0}.1, {1}]", 20 + k % 50, k / 50)).collect();
    let text = format!(
        "simulation = {{ force_tolerance = 0, routing = 'straight' }}
        geometry.walls = [{}]
        groups = [{{ count = 150, area = [0, 0, 15, 15], direction = [1, 0] }}]",
        fences.join(", ")
    );
    let mut gpu = start(&text, Backend::Gpu);
    gpu.step();
    if let Some(fault) = gpu.fault() {
        return assert!(fault.to_string().contains("cut a loop short"), "{fault}");
    }
    let mut cpu = start(&text, Backend::Reference);
    cpu.step();
    for (a, b) in gpu.people().iter().zip(cpu.people()) {
        assert!((a.force - b.force).abs() < 0.01, "{a:?} {b:?}");
    }
}
