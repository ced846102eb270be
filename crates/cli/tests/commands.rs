//! The command line and the files that it writes.

mod common;

use common::Desk;

#[test]
fn a_run_writes_a_new_folder_with_the_promised_files() {
    let desk = Desk::new();
    let outcome = desk.jostle("run room");
    assert!(
        outcome.status == 0 && outcome.stdout.contains("All 200 people arrived") && outcome.stderr.is_empty()
    );
    for (file, header) in [
        ("final.csv", "id,x,y,vx,vy\n"),
        ("people.csv", "id,group,profile,party,floor,speed,radius,start\n0,visitors,adult,,,"),
        ("arrivals.csv", "id,group,target,start,time\n"),
        ("trajectories.csv", "frame,time,id,x,y,vx,vy,force\n0,0,0,"),
    ] {
        assert!(desk.read(&format!("runs/room-1/{file}")).starts_with(header), "{file}");
    }
    let summary = desk.summary("runs/room-1");
    assert_eq!(
        summary["people"],
        serde_json::json!({ "total": 200, "arrived": 200, "inside": 0, "waiting": 0 })
    );
    assert!(
        summary["status"] == "finished" && summary["format_version"] == 1 && summary["precision"] == "f32"
    );
    assert!(
        desk.read("runs/room-1/arrivals.csv")
            .ends_with(&format!(",visitors,outside,0,{}\n", summary["evacuation_time"].as_f64().unwrap()))
    );

    assert!(desk.jostle("run room --steps 3 --quiet").stdout.is_empty());
    let summary = desk.summary("runs/room-2");
    assert!(
        summary["status"] == "duration"
            && summary["evacuation_time"].is_null()
            && summary["timing"]["person_steps"] == 600
    );
    assert_eq!(desk.table("runs/room-2/final.csv").len(), 200);
}

#[test]
fn every_example_can_be_printed_checked_and_run() {
    let desk = Desk::new();
    for name in desk.jostle("example").stdout.lines().map(|line| line.split(' ').next().unwrap()) {
        desk.write("copy.toml", &desk.jostle(&format!("example {name}")).stdout);
        let checked = desk.jostle("check copy.toml");
        assert!(checked.status == 0 && checked.stderr.is_empty(), "{name}: {}", checked.stderr);
        assert_eq!(desk.run(&format!("{name} --steps 20 --format none"))["steps"], 20);
        assert!(!desk.path("out/trajectories.csv").exists());
    }
    assert!(
        desk.jostle("info")
            .stdout
            .contains(&format!("auto picks {}", desk.summary("out")["backend"].as_str().unwrap()))
    );
}

#[test]
fn results_are_only_replaced_on_request() {
    let desk = Desk::new();
    desk.run("room --steps 1");
    desk.write("out/notes.txt", "mine");
    let refused = desk.jostle("run room --steps 2 -o out");
    assert!(
        refused.status == 2 && refused.stderr.contains("--overwrite") && desk.summary("out")["steps"] == 1
    );
    assert_eq!(desk.jostle("run room -o out --overwrite --set simulation.dt=0").status, 2);
    assert_eq!(desk.summary("out")["steps"], 1);
    assert!(desk.run("room --steps 2")["steps"] == 2 && desk.read("out/notes.txt") == "mine");
}

#[test]
fn exit_statuses_tell_what_happened() {
    let desk = Desk::new();
    desk.write("typo.toml", "[simulation]\nduraton = 5").write("file", "").write(
        "stuck.toml",
        "targets = [{ name = 'exit', area = [9, 0, 10, 1] }]
        groups = [{ positions = [[1, 2]], speed = 0 }]
        parameters.noise = 0",
    );
    for (line, status, message) in [
        (
            "run typo.toml",
            2,
            "typo.toml:2: simulation.duraton: unknown key `duraton`; did you mean `duration`?",
        ),
        ("check absent.toml", 2, "absent.toml: cannot be read"),
        ("run room --backend abacus", 2, "abacus"),
        ("run room --threads 0", 2, "threads"),
        ("run room --fps 0", 2, "--fps"),
        ("example castle", 2, "room"),
        ("run stuck.toml", 3, "person 0 at (1.00, 2.00)"),
        ("run room -o file/below", 1, "file/below"),
    ] {
        let outcome = desk.jostle(line);
        assert!(
            outcome.status == status && outcome.stderr.contains(message),
            "{line}: {} {}",
            outcome.status,
            outcome.stderr
        );
    }
}

#[test]
fn trajectories_are_the_same_on_any_number_of_threads() {
    let desk = Desk::new();
    desk.write(
        "hall.toml",
        "simulation.duration = 6
        geometry = { walkable = [0, 0, 70, 50], walls = [[30, 0, 30, 20], [30, 23, 30, 50]] }
        targets = [{ name = 'west', area = [0, 0, 2, 50] }, { name = 'east', area = [68, 0, 70, 50] }]
        groups = [{ count = 3000, route = ['east'] }, { count = 2000, route = ['west'], start = { min = 0, max = 2 } }]
        sources = [{ area = [40, 0, 50, 50], rate = 20, until = 5 }]",
    );
    for &model in jostle_model::Model::NAMES {
        let [one, two, seven] = [1, 2, 7].map(|threads| {
            desk.run(&format!("hall.toml --threads {threads} --fps 2 --set simulation.model={model}"));
            ["trajectories.csv", "final.csv", "arrivals.csv"].map(|file| desk.read(&format!("out/{file}")))
        });
        assert!(one == two && one == seven && one[2].lines().count() > 100, "{model}");
    }
}

#[test]
fn the_true_frame_rate_is_reported() {
    let desk = Desk::new();
    let summary = desk.run("room --steps 100 --fps 7 --set simulation.dt=0.03");
    let rate = summary["frame_rate"].as_f64().unwrap();
    assert!((rate - 1.0 / 0.15).abs() < 1e-6);
    assert!(desk.table("out/trajectories.csv").iter().all(|row| (row[0] / rate - row[1]).abs() < 1e-6));
}

#[test]
fn a_run_may_start_or_stay_empty() {
    let desk = Desk::new();
    let exit = "targets = [{ name = 'exit', area = [5, 0, 6, 1] }]\n";
    desk.write(
        "late.toml",
        &format!("{exit}sources = [{{ area = [0, 0, 1, 1], rate = 1, from = 2, count = 1 }}]"),
    );
    assert_eq!(desk.run("late.toml")["status"], "finished");
    assert_eq!(desk.table("out/trajectories.csv")[0][..2], [20.0, 2.0]);
    desk.write("nobody.toml", &format!("{exit}groups = [{{ area = [0, 0, 1, 1], count = 0 }}]"));
    assert_eq!(desk.run("nobody.toml")["evacuation_time"], 0.0);
    assert!(desk.table("out/trajectories.csv").is_empty() && desk.table("out/final.csv").is_empty());
}

#[test]
fn rounding_puts_nobody_in_a_wall() {
    let desk = Desk::new();
    desk.write(
        "pressed.toml",
        "simulation = { model = 'helbing1995', duration = 10 }
        parameters.wall_strength = 0
        geometry.walkable = [500000, 5000000, 500003.00004, 5000003.00004]
        groups = [{ count = 10, direction = [1, 1] }]",
    );
    desk.run("pressed.toml");
    let furthest = desk
        .table("out/trajectories.csv")
        .iter()
        .map(|row| (row[3] - 5e5).max(row[4] - 5e6))
        .fold(0.0, f64::max);
    assert!((2.99..3.0).contains(&furthest), "{furthest}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_valid_files() {
    let desk = Desk::new();
    let mut child = desk.command("run walkway -o out --quiet --set simulation.duration=1e7").spawn().unwrap();
    while std::fs::metadata(desk.path("out/trajectories.csv")).map_or(true, |file| file.len() < 100_000) {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let (summary, rows) = (desk.summary("out"), desk.table("out/trajectories.csv"));
    assert!(
        summary["status"] == "interrupted"
            && rows.len() % 120 == 0
            && desk.table("out/final.csv").len() == 120
    );
    assert!(summary["simulated_seconds"].as_f64().unwrap() - rows[rows.len() - 1][1] < 0.1);
}

#[test]
fn trajectories_that_may_pass_two_gigabytes_are_announced_before_they_are_written() {
    let desk = Desk::new();
    // They walk for ever, so this takes 2,000 × 3,600 s × 10 rows of some 55 bytes.
    desk.write(
        "ring.toml",
        "simulation.duration = 3600
        geometry = { walkable = [0, 0, 200, 20], periodic_x = true }
        groups = [{ count = 2000, direction = [1, 0] }]",
    );
    // The limit on the size of a file ends each run early.
    let said = |flags: &str| desk.limited("-f 2000", &format!("run {flags} -o out --overwrite -q")).stderr;
    let warning = said("ring.toml");
    assert!(
        warning.starts_with("warning: the trajectories may pass 2 GB, and take up to about 4."),
        "{warning}"
    );
    assert!(["--fps", "--format parquet", "--format none"].iter().all(|flag| warning.contains(flag)));
    for smaller in ["ring.toml --fps 2", "ring.toml --steps 20000", "room --set simulation.duration=100000"] {
        assert!(!said(smaller).contains("GB"), "{smaller}");
    }
}
