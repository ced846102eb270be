use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};
use std::thread::sleep;
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::common::Desk;
use crate::{contents, expect};

const EVERY_FORMAT: &str = "--format csv,sqlite,txt,parquet";
const KILLS: u64 = 20;

/// At 25 frames a second it fills two groups of a Parquet file, and many commits of a database.
const HALL: &str = "
    geometry = { walkable = [0, 0, 44, 20], walls = [[38, 0, 38, 4], [38, 8, 38, 12], [38, 16, 38, 20]] }
    targets = [{ name = 'exit', area = [42, 0, 44, 20] }]
    groups = [{ count = 420, area = [0, 0, 30, 20], start = { min = 0, max = 4 } }]
    sources = [{ area = [0, 0, 4, 20], rate = 5, count = 60 }]
    measuring_lines = [{ name = 'south', line = [38, 4, 38, 8] }]
    measuring_areas = [{ name = 'front', area = [34, 0, 38, 20] }]";

/// Everything is the same but for wall times.
#[track_caller]
fn assert_same_results(desk: &Desk, folder: &str, expected: &str) {
    let (mut found, wanted) = (contents(desk, folder), contents(desk, expected));
    assert!(found.remove("checkpoint.bin").is_some());
    assert_eq!(Vec::from_iter(found.keys()), Vec::from_iter(wanted.keys()));
    for (name, bytes) in wanted
        .iter()
        .filter(|(name, _)| !["summary.json", "stats.csv", "report.html"].contains(&name.as_str()))
    {
        assert!(found[name] == *bytes, "{name} differs");
    }
    let untimed = |folder: &str| {
        let (mut summary, mut stats) = (desk.summary(folder), desk.table(&format!("{folder}/stats.csv")));
        (summary["timing"], summary["threads"]) = (summary["timing"]["person_steps"].take(), 0.into());
        stats.iter_mut().for_each(|row| row.truncate(6));
        let report = desk.read(&format!("{folder}/report.html"));
        let between =
            |from: &str, to: &str| report.split_once(from).unwrap().1.split_once(to).unwrap().0.to_owned();
        (summary, stats, between("\"density\":", "\"step_seconds\""), between("\"departures\":", "</html>"))
    };
    assert!(untimed(folder) == untimed(expected));
}

fn size(desk: &Desk, name: &str) -> u64 {
    fs::metadata(desk.path(name)).map_or(0, |file| file.len())
}

fn wait_for(child: &mut Child, condition: impl Fn() -> bool) {
    while !condition() && child.try_wait().unwrap().is_none() {
        sleep(Duration::from_micros(200));
    }
}

/// Whether it was still running.
fn kill(mut child: Child) -> bool {
    child.kill().unwrap();
    let status = child.wait().unwrap();
    assert!(status.success() || status.signal() == Some(9), "{status}");
    !status.success()
}

#[test]
fn twenty_kills_change_no_byte_of_any_format() {
    let desk = Desk::new();
    let run = format!("run hall.toml {EVERY_FORMAT} --fps 25 --quiet");
    expect(desk.write("hall.toml", HALL), 0, &format!("{run} -o whole"));
    assert!(desk.read("whole/trajectories.csv").lines().count() > 2 << 17);
    let (length, mut rng) = (size(&desk, "whole/trajectories.csv"), Pcg64Mcg::seed_from_u64(1));

    // On a busy machine the run may get to its end before the last kill. Then it is done again.
    let all_kills_hit = (0..5).any(|attempt| {
        let (folder, mut hits) = (format!("killed-{attempt}"), 0);
        let resume = format!("resume {folder} --quiet");
        for number in 0..KILLS {
            let line =
                if number == 0 { format!("{run} -o {folder} --checkpoint-every 1") } else { resume.clone() };
            let (mut child, due) =
                (desk.command(&line).spawn().unwrap(), (number as f64 + rng.random::<f64>()) / 22.0);
            wait_for(&mut child, || {
                size(&desk, &format!("{folder}/trajectories.csv")) as f64 > due * length as f64
            });
            sleep(Duration::from_micros(rng.random_range(0..10_000)));
            hits += u64::from(kill(child));
            // And once more, while it is taking the files back.
            let child = desk.command(&resume).spawn().unwrap();
            sleep(Duration::from_micros(rng.random_range(0..60_000)));
            kill(child);
        }
        expect(&desk, 0, &format!("{resume} --threads 3"));
        assert_same_results(&desk, &folder, "whole");
        hits == KILLS
    });
    assert!(all_kills_hit);
}

#[test]
fn a_run_that_is_told_to_stop_takes_a_last_checkpoint_and_keeps_others_out() {
    let desk = Desk::new();
    let mut child = desk
        .command("run walkway --set simulation.duration=1e6 --checkpoint-every 1e5 --format none -q -o out")
        .spawn()
        .unwrap();
    wait_for(&mut child, || size(&desk, "out/stats.csv") > 0);
    for line in ["resume out", "run room -o out --overwrite"] {
        assert!(expect(&desk, 2, line).contains("another run is still writing"));
    }
    Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let summary = desk.summary("out");
    let (time, steps) = (summary["simulated_seconds"].as_f64().unwrap(), summary["steps"].as_u64().unwrap());
    assert!(
        expect(&desk, 0, &format!("resume out --steps {}", steps + 7))
            .contains(&format!("Resuming at {time:.2} s"))
    );
    assert_eq!(desk.summary("out")["steps"], steps + 7);
}

#[test]
fn a_building_resumes_in_every_format() {
    let desk = Desk::new();
    expect(&desk, 0, &format!("run station {EVERY_FORMAT} --steps 900 -o whole"));
    expect(&desk, 0, &format!("run station {EVERY_FORMAT} --steps 450 --checkpoint-every 2 -o out"));
    expect(&desk, 0, "resume out --steps 900 --threads 3");
    assert_same_results(&desk, "out", "whole");
}

#[test]
fn a_complete_run_is_left_alone_and_a_limit_on_steps_can_be_raised() {
    let desk = Desk::new();
    expect(&desk, 0, &format!("run room {EVERY_FORMAT} --steps 400 -o whole"));
    for first in [30, 170, 200] {
        expect(
            &desk,
            0,
            &format!("run room {EVERY_FORMAT} --steps {first} --checkpoint-every 2 -o out --overwrite"),
        );
        let before = contents(&desk, "out");
        assert!(
            expect(&desk, 0, "resume out").contains("A larger --steps") && contents(&desk, "out") == before
        );
        assert!(expect(&desk, 0, "resume out --steps 10").contains("A larger --steps"));
        expect(&desk, 0, "resume out --steps 400");
        assert_same_results(&desk, "out", "whole");
    }
    expect(&desk, 0, "run room --set simulation.duration=1.5 --checkpoint-every 1 -o out --overwrite");
    assert!(expect(&desk, 0, "resume out --steps 400").contains("This run is complete."));
}

#[test]
fn what_is_damaged_is_refused_and_nothing_is_touched() {
    let desk = Desk::new();
    expect(&desk, 0, &format!("run room {EVERY_FORMAT} --steps 700 --checkpoint-every 1 -o out"));
    let intact = contents(&desk, "out");
    let refused = |name: &str, bytes: &[u8], words: &str| {
        fs::write(desk.path("out").join(name), bytes).unwrap();
        let (before, message) = (contents(&desk, "out"), expect(&desk, 2, "resume out --steps 800"));
        assert!(message.contains(&format!("out/{name}: ")) && message.contains(words), "{message}");
        assert!(contents(&desk, "out") == before);
        fs::write(desk.path("out").join(name), &intact[name]).unwrap();
    };
    let flipped = |name: &str, at: usize| {
        let mut bytes = intact[name].clone();
        bytes[at] ^= 4;
        bytes
    };

    let (name, good) = ("checkpoint.bin", &intact["checkpoint.bin"]);
    for at in [0, 3, 18, 25, good.len() / 2, good.len() - 1] {
        refused(name, &flipped(name, at), "the checkpoint is damaged");
        refused(name, &good[..at], "the checkpoint is damaged");
    }
    refused(name, &[good, &b"\n"[..]].concat(), "the checkpoint is damaged");
    let sealed = |bytes: Vec<u8>| [&bytes[..], &crc32fast::hash(&bytes).to_le_bytes()].concat();
    refused(name, &sealed(b"jostle checkpoint 2\n".into()), "format version 2, and this jostle reads 1");
    refused(name, &sealed(good[..good.len() / 2].into()), "the checkpoint is damaged");
    for name in ["trajectories.csv", "trajectories.txt", "trajectories.parquet", "arrivals.csv"] {
        refused(name, &flipped(name, 2), "was changed or cut short");
    }
    refused("trajectories.sqlite", &intact["trajectories.sqlite"][..50_000], "cannot be resumed without it");
    expect(&desk, 0, "resume out --steps 800");

    expect(&desk, 0, "run room --steps 1 -o out --overwrite");
    assert!(expect(&desk, 2, "resume out").contains("only a run with --checkpoint-every"));
    assert!(expect(&desk, 2, "resume nowhere").contains("nowhere: is not a folder"));
}
