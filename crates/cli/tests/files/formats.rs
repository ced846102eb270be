//! The trajectory formats and the report as files. `scripts/interop` opens them with other programs.

use crate::common::Desk;

const FORMATS: [&str; 4] = ["csv", "txt", "sqlite", "parquet"];

fn bytes(desk: &Desk, name: &str) -> Vec<u8> {
    std::fs::read(desk.path(name)).unwrap()
}

#[test]
fn txt_has_the_rows_of_the_csv_file_and_the_true_rate() {
    let desk = Desk::new();
    desk.run("room --steps 200 --fps 7 --set simulation.dt=0.02 --format txt,csv");
    let text = desk.read("out/trajectories.txt");
    assert!(text.contains("# framerate: 7.142857143 fps\n"));
    let rows = text
        .lines()
        .skip(3)
        .map(|line| line.split('\t').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>());
    assert!(
        rows.eq(desk
            .table("out/trajectories.csv")
            .iter()
            .map(|row| vec![row[2], row[0], row[3], row[4], 0.0]))
    );
}

#[test]
fn every_format_draws_the_same_pictures() {
    let desk = Desk::new();
    // In map coordinates, with nobody in the first frames, and enough rows for two Parquet row groups.
    desk.write(
        "s.toml",
        "geometry.walkable = [395000, 5268000, 395060, 5268030]
         targets = [{ name = 'exit', area = [395059, 5268000, 395060, 5268030] }]
         sources = [{ area = [395000, 5268000, 395010, 5268030], rate = 40, from = 1, count = 400 }]",
    );
    let pictures = FORMATS.map(|format| {
        desk.run(&format!("s.toml --format {format} --threads 1"));
        ["--time 0.5", "--time 44.05", ""].map(|flags| {
            assert_eq!(desk.jostle(&format!("render out -o p.png --width 400 {flags}")).stderr, "");
            bytes(&desk, "p.png")
        })
    });
    assert!(desk.table("out/stats.csv").iter().map(|row| row[2]).sum::<f64>() > 140_000.0);
    assert!(pictures.iter().all(|three| *three == pictures[0]));
}

#[test]
fn every_format_is_the_same_on_any_number_of_threads() {
    let desk = Desk::new();
    let [one, three] = [1, 3].map(|threads| {
        desk.run(&format!("room --steps 300 --threads {threads} --format {}", FORMATS.join(",")));
        FORMATS.map(|format| bytes(&desk, &format!("out/trajectories.{format}")))
    });
    assert!(one == three);
}

#[cfg(unix)]
#[test]
fn a_full_disk_is_an_error_and_what_was_written_can_be_read() {
    for format in FORMATS {
        let desk = Desk::new();
        // No file may outgrow 12,000 blocks, which are 6 or 12 MB.
        let outcome =
            desk.limited("-f 12000", &format!("run charge -o out --format {format} --fps 100 --threads 1"));
        assert_eq!(outcome.status, 1, "{format}: {}", outcome.stderr);
        assert!(
            outcome.stderr.contains(&format!("trajectories.{format}: cannot be written")),
            "{}",
            outcome.stderr
        );
        assert_eq!(desk.jostle("render out -o kept.png --time 0.05").stderr, "", "{format}");
        desk.run(&format!("charge --steps 8 --format {format} --fps 100"));
        desk.jostle("render out -o whole.png --time 0.05");
        assert!(bytes(&desk, "kept.png") == bytes(&desk, "whole.png"), "{format}");
    }
}

#[test]
fn only_what_is_asked_for_is_written() {
    let desk = Desk::new();
    let present = || {
        ["report.html", "trajectories.scene.json", "trajectories.wkt"]
            .map(|name| desk.path("out").join(name).exists())
    };
    for (flags, expected) in [
        ("--format txt", [true, true, true]),
        ("--format none", [true, false, false]),
        ("--no-report", [false, true, false]),
        ("--format none --no-report", [false, false, false]),
    ] {
        desk.run(&format!("room --steps 5 {flags}"));
        assert_eq!(present(), expected, "{flags}");
    }
}
