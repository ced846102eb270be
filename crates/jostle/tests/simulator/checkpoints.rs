//! A run that is resumed at every checkpoint ends as an unbroken one without any, whatever it uses.

use std::fs;
use std::ops::ControlFlow;
use std::path::Path;

use jostle::{
    Backend, Checkpoint, Goal, Newcomer, Options, Output, Precision, Scenario, Simulation, Status, Summary,
};

use crate::support::{MODELS, care_home, crowd_case, house, one_thread, people_file};

const TABLES: [&str; 8] =
    ["people", "incapacitated", "trajectories", "final", "arrivals", "pressure", "crossings", "measurements"];

/// Sources, waits, shares, zones, doors, late starts and meters.
fn station() -> Scenario {
    Scenario::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/../cli/tests/version-1/scenario/station.toml"))
        .unwrap()
}

fn assert_resumes_exactly(scenario: &Scenario, options: &Options, what: &str) {
    let desk = tempfile::tempdir().unwrap();
    let [whole, broken] = ["whole", "broken"].map(|name| Output::new(desk.path().join(name)));
    let expected =
        Simulation::new(scenario, options).unwrap().record(&whole, |_| ControlFlow::Continue(())).unwrap();

    let mut options = options.clone();
    options.checkpoint_every = Some(1.0);
    // A run that is stopped goes on to its next checkpoint.
    let stop_soon = || {
        let mut steps = 0..3;
        move |_: &mut Simulation| steps.next().map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()))
    };
    let mut summary = Simulation::new(scenario, &options).unwrap().record(&broken, stop_soon()).unwrap();
    let mut resumes = 0;
    while summary.status == Status::Interrupted {
        let mut checkpoint = Checkpoint::open(&broken.folder).unwrap();
        checkpoint.options.threads = options.threads;
        (summary, resumes) = (checkpoint.resume(stop_soon()).unwrap(), resumes + 1);
    }

    assert!(f64::from(resumes) >= expected.simulated_seconds - 1.0 && resumes > 3, "{what}: {resumes}");
    let untimed = |mut summary: Summary| {
        (summary.timing.setup_seconds, summary.timing.step_seconds, summary.timing.output_seconds) =
            (0.0, 0.0, 0.0);
        summary
    };
    for table in TABLES {
        let read = |folder: &Path| fs::read(folder.join(format!("{table}.csv"))).ok();
        assert!(read(&whole.folder) == read(&broken.folder), "{what}: {table}");
    }
    assert_eq!(untimed(summary), untimed(expected), "{what}");
}

#[test]
fn with_profiles_parties_preferences_turnstiles_and_hazards() {
    let summary = Simulation::new(&care_home(), &one_thread()).unwrap().run();
    assert!(
        summary.people.incapacitated > 0 && summary.targets.iter().all(|exit| exit.arrived > 2),
        "{summary:?}"
    );
    assert_resumes_exactly(&care_home(), &one_thread(), "quickest");
    let other = care_home().set("simulation.routing", "shortest").set("simulation.dt", 0.04).seed(2);
    assert_resumes_exactly(&other.set("hazards.1.co_ppm", 100), &Options::default(), "shortest");
}

#[test]
fn with_parties_or_smoke_and_no_floors() {
    let room = "version = 2
        geometry = { walkable = [0, 0, 20, 10], walls = [[10, 0, 10, 4], [10, 5.2, 10, 10]] }
        targets = [{ name = 'exit', area = [19, 0, 20, 2] }]
        groups = [{ count = 15, area = [0, 0, 6, 10] }]";
    let smoky =
        Scenario::from_text(format!("{room}\nhazards = [{{ area = [0, 0, 20, 10], extinction = 1 }}]"));
    assert_resumes_exactly(
        &Scenario::from_text(room).set("groups.0.party_size", 3),
        &one_thread(),
        "parties",
    );
    assert_resumes_exactly(&smoky, &one_thread(), "smoke");
}

#[test]
fn on_every_model_back_end_and_precision() {
    let backends = [Backend::Reference, Backend::Portable, Backend::Avx2, Backend::Avx512];
    for (model, backend) in MODELS.iter().copied().flat_map(|model| backends.map(|backend| (model, backend)))
    {
        for &precision in Precision::ALL.iter().filter(|_| backend.is_available()) {
            let mut options = one_thread();
            (options.backend, options.precision) = (backend, precision);
            let scenario = station().set("simulation.model", model).set("simulation.duration", 9);
            if backend != Backend::Reference || precision == Precision::F64 {
                assert_resumes_exactly(&scenario, &options, &format!("{model} on {backend} in {precision}"));
            }
        }
    }
}

#[test]
fn to_the_end_of_each_kind_of_run() {
    let example = |name| Scenario::example(name).unwrap();
    let runs = [
        ("station", station()),
        ("floors", house()),
        ("floors by the shortest way", house().set("simulation.routing", "shortest")),
        ("all pairs", station().set("simulation.force_tolerance", 0).set("simulation.duration", 12)),
        ("quickest", example("building").set("simulation.routing", "quickest")),
        ("queues", crowd_case("second-door").set("simulation.duration", 25)),
        ("someone in the way", crowd_case("late-starter").set("simulation.duration", 25)),
        ("timetable", crowd_case("alternating-doors").set("version", 2)),
        ("shared entrance", crowd_case("source-starves").set("simulation.duration", 25)),
        ("periodic", example("walkway").set("simulation.duration", 12.3)),
        (
            "divided steps",
            example("room")
                .set("simulation", "{ model = 'helbing2000', dt = 0.05, duration = 8 }")
                .set("groups.0.speed", 5),
        ),
        (
            "stalled",
            example("room")
                .set("simulation.routing", "straight")
                .set("groups.0", "{ positions = [[12, 2]] }"),
        ),
    ];
    for (what, scenario) in runs {
        assert_resumes_exactly(&scenario, &one_thread(), what);
    }
}

#[test]
fn with_a_goal_for_each_person_and_their_file_gone() {
    let rows = (0..60).map(|n| format!("{},{},{},{}\n", 1 + n % 6, 1 + n / 6, 13 + n % 7, 11 - n / 6));
    let (folder, groups) = people_file(&format!("x,y,goal_x,goal_y\n{}", rows.collect::<String>()));
    let scenario = Scenario::from_text(format!(
        "geometry = {{ walkable = [0, 0, 21, 12], obstacles = [[8, 2, 9, 5], [8, 7, 11, 9]], walls = [[12, 0, 12, 6]] }}
        doors = [{{ line = [8, 5, 8, 7], closes = 3, opens = 7 }}]
        {groups}"
    ));
    assert_resumes_exactly(&scenario, &one_thread(), "goals");

    let (mut options, output) = (one_thread(), Output::new(folder.path().join("out")));
    options.checkpoint_every = Some(5.0);
    let mut simulation = Simulation::new(&scenario, &options).unwrap();
    let refusal = simulation.add(&Newcomer::new([2.5, 2.5], Goal::Point([4.0, 4.0]))).unwrap_err();
    assert!(refusal.to_string().contains("with checkpoints cannot be changed"));
    simulation.record(&output, |_| ControlFlow::Break(())).unwrap();
    fs::remove_file(folder.path().join("people.csv")).unwrap();
    let summary = Checkpoint::open(&output.folder).unwrap().resume(|_| ControlFlow::Continue(())).unwrap();
    assert_eq!(summary.people.arrived, 60);
}

#[test]
fn with_a_lattice_that_is_stepped_on_several_threads() {
    let scenario = Scenario::from_text(
        "simulation.duration = 6
        geometry.walkable = [0, 0, 40, 20]
        targets = [{ name = 'exit', area = [26, 0, 40, 20] }]
        groups = [{ density = 5, area = [0, 0, 25, 20], start = { min = 0, max = 4 } }]",
    );
    let mut options = Options::default();
    options.threads = Some(3);
    assert_resumes_exactly(&scenario, &options, "lattice");
}

#[test]
fn with_detours_round_those_who_block_corridors() {
    let scenario = Scenario::from_text(
        "version = 2
        simulation.duration = 45
        geometry = { walkable = [0, 0, 30, 12], obstacles = [[4, 1.6, 26, 5], [4, 6.6, 26, 10.4]] }
        targets = [{ name = 'exit', area = [29, 0, 30, 12] }]
        groups = [{ count = 120, area = [0, 0, 28, 12], start = { min = 0, max = 60 } }]",
    );
    assert_resumes_exactly(&scenario, &one_thread(), "detours");
}

#[test]
fn with_people_who_sleep_and_wake_on_any_number_of_threads() {
    let scenario = Scenario::from_text(
        "version = 2
        simulation.duration = 15
        geometry = { walkable = [0, 0, 120, 60], walls = [[60, 0, 60, 28], [60, 32, 60, 60]] }
        targets = [{ name = 'exit', area = [119, 0, 120, 60] }]
        groups = [{ count = 1500, start = { min = 0, max = 50 } }]",
    );
    let people = [1, 3].map(|threads| {
        let mut options = Options::default();
        options.threads = Some(threads);
        assert_resumes_exactly(&scenario, &options, "sleepers");
        let mut simulation = Simulation::new(&scenario, &options).unwrap();
        simulation.run();
        simulation.people()
    });
    assert!(people[0] == people[1]);
}
