//! `jostle render`, `jostle check --draw`, and `--live` without a display.

use std::fs::File;
use std::io::BufReader;

use serde_json::json;

use crate::assert_refused;
use crate::common::Desk;

/// One person walks at 1 m/s along the middle of a corridor, from x = 2.
const WALK: &str = "simulation.model = 'helbing2000'
    geometry.walkable = [0, 0, 20, 8]
    targets = [{ name = 'exit', area = [18, 0, 20, 8] }]
    groups = [{ file = 'people.csv', speed = 1, radius = 0.3 }]";
const BLUE: [u8; 3] = [0, 114, 178];
const GREEN: [u8; 3] = [199, 235, 212];
const WHITE: [u8; 3] = [255; 3];

struct Image {
    width: usize,
    pixels: Vec<u8>,
}

impl Image {
    fn png(desk: &Desk, line: &str) -> Self {
        let outcome = desk.jostle(line);
        assert_eq!(outcome.status, 0, "{}", outcome.stderr);
        let mut reader =
            png::Decoder::new(BufReader::new(File::open(desk.path("p.png")).unwrap())).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        Self { width: reader.next_frame(&mut pixels).unwrap().width as usize, pixels }
    }

    /// The colour on the corridor's middle line, which fills the width but for 24 pixels at each side.
    fn at(&self, x: f64) -> [u8; 3] {
        let (row, column) =
            (self.pixels.len() / 4 / self.width / 2, 24.0 + x / 20.0 * (self.width - 48) as f64);
        self.pixels[4 * (row * self.width + column as usize)..][..3].try_into().unwrap()
    }
}

#[test]
fn a_sealed_room_is_tinted() {
    let (desk, square) = (Desk::new(), |layer, x0, x1| {
        crate::drawings::polygon(json!({ "layer": layer }), [x0, 0.0, x1, 8.0])
    });
    crate::drawings::write_map(&desk, &[square("walkablearea", 0.0, 20.0), square("sealed", 6.0, 9.0)]);
    desk.write("s.toml", &WALK.replace("walkable = [0, 0, 20, 8]", "file = 'plan.geojson'"));
    desk.write("people.csv", "x,y\n12,4").run("s.toml");
    for line in ["check s.toml --draw p.png", "render out -o p.png"] {
        let image = Image::png(&desk, line);
        assert_eq!([image.at(4.0), image.at(7.5)], [WHITE, [248, 200, 200]], "{line}");
    }
    assert!(desk.read("out/report.html").contains("\"sealed\":[["));
    assert!(!walk("").read("out/trajectories.scene.json").contains("sealed"));
}

fn walk(flags: &str) -> Desk {
    let desk = Desk::new();
    desk.write("s.toml", WALK).write("people.csv", "x,y,vx\n2,4,1").run(&format!("s.toml {flags}"));
    desk
}

#[test]
fn check_draws_targets_and_start_positions() {
    let image = Image::png(&walk(""), "check s.toml --draw p.png");
    assert_eq!([2.0, 3.0, 19.0].map(|x| image.at(x)), [BLUE, WHITE, GREEN]);
}

#[test]
fn check_draws_zones_open_doors_and_measuring_areas() {
    let marks = "--set zones=[{area=[4,0,6,8],factor=0.5}] --set doors=[{line=[10,0,10,8],closes=9,opens=10}] \
        --set measuring_areas=[{name='a',area=[12.01,1,14,7]}]";
    let image = Image::png(&walk(""), &format!("check s.toml --draw p.png {marks}"));
    assert_eq!(
        [5.0, 7.0, 10.0, 12.01, 13.0].map(|x| image.at(x) == WHITE),
        [false, true, false, false, true]
    );
}

#[test]
fn a_moment_shows_people_where_they_are_even_between_frames() {
    let image = Image::png(&walk("--fps 0.5"), "render out -o p.png --time 7");
    assert_eq!([8.6, 8.8, 9.2, 9.4].map(|x| image.at(x)), [WHITE, BLUE, BLUE, WHITE]);
    let image = Image::png(&walk(""), "render out -o p.png --time 7 --area 4,2,14,6");
    assert_eq!([9.2, 9.5, 10.5, 10.8].map(|x| image.at(x)), [WHITE, BLUE, BLUE, WHITE]);
}

#[test]
fn paths_cover_their_span() {
    let image = Image::png(&walk(""), "render out -o p.png --from 4 --until 9");
    assert_eq!([5.0, 7.0, 10.0, 12.0].map(|x| image.at(x) != WHITE), [false, true, true, false]);
}

#[test]
fn speed_is_worked_out_for_a_format_without_it() {
    let fastest = [30, 96, 180];
    for format in ["csv", "txt", "sqlite"] {
        let image =
            Image::png(&walk(&format!("--format {format}")), "render out -o p.png --time 7 --colour speed");
        assert_eq!(image.at(9.0), fastest, "{format}");
    }
    assert_eq!(Image::png(&walk(""), "render out -o p.png --time 7 --colour force").at(9.0), [96, 150, 205]);
}

#[test]
fn a_gif_plays_its_span_at_the_given_speed() {
    let desk = walk("");
    assert_eq!(desk.jostle("render out -o a.gif --from 2 --until 10 --speed 4 --width 448").status, 0);
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(File::open(desk.path("a.gif")).unwrap()).unwrap();
    let (mut screen, mut hundredths) = (Image { width: 448, pixels: Vec::new() }, 0);
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        screen.pixels.resize(frame.buffer.len(), 0);
        for (old, new) in
            screen.pixels.chunks_mut(4).zip(frame.buffer.chunks(4)).filter(|(_, new)| new[3] > 0)
        {
            old.copy_from_slice(new);
        }
        let x = 4.0 + 4.0 * f64::from(hundredths) / 100.0;
        assert_eq!([x - 0.5, x, 19.0].map(|x| screen.at(x)), [WHITE, BLUE, GREEN]);
        hundredths += frame.delay;
    }
    assert_eq!(hundredths, 205);
}

#[test]
fn what_cannot_be_drawn_says_why() {
    let desk = walk("--format txt");
    for (line, words) in [
        ("render out -o p.jpg", ".png, .gif or .mp4"),
        ("render out -o p.png --time 99", "it ends at"),
        ("render out -o p.png --time NaN", "a time must be"),
        ("render out -o p.png --width 99999", "from 320 to 8192"),
        ("render out -o p.png --speed 2", "for an animation"),
        ("render out -o p.gif --time 2", "for a PNG"),
        ("render out -o p.gif --speed 0.001", "over an hour"),
        ("render out -o p.png --area 5,5,1,1", "x_min"),
        ("render out -o p.png --colour force", "has no forces"),
        ("render elsewhere -o p.png", "not the result folder"),
        ("check s.toml --draw s.toml", "must end in .png"),
    ] {
        assert_refused(&desk, line, &[words]);
    }
    desk.write("out/trajectories.txt", "0\t0\t1\t1\t0\n0\t1\tx\t1\t0\n");
    assert_refused(&desk, "render out -o p.png", &["trajectories.txt", "line 2"]);
    desk.write("out/trajectories.scene.json", "{\"format_version\": 2}");
    assert_refused(&desk, "render out -o p.png", &["trajectories.scene.json", "version 2"]);
    assert_refused(&walk("--format none"), "render out -o p.png", &["no trajectories"]);
}

#[test]
fn mp4_without_ffmpeg_says_so_and_keeps_the_old_file() {
    let desk = walk("");
    let output = desk.write("a.mp4", "old").command("render out -o a.mp4").env("PATH", "").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("needs ffmpeg"));
    assert_eq!(desk.read("a.mp4"), "old");
}

#[cfg(target_os = "linux")]
#[test]
fn live_without_a_display_says_so_and_writes_nothing() {
    let desk = Desk::new();
    let output = desk.command("run room --live").env_remove("DISPLAY").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("needs a display"));
    assert!(!desk.path("runs").exists());
}

/// One person stands at x = 2 on the ground, and one at x = 6 above.
const TWO_FLOORS: &str = "floors = [{ name = 'ground', walkable = [0, 0, 20, 8] }, { name = 'first', elevation = 3, walkable = [0, 0, 20, 8] }]
    stairs = [{ bottom = { floor = 'ground', line = [15, 1, 15, 3] }, top = { floor = 'first', line = [10, 1, 10, 3] } }]
    targets = [{ name = 'exit', area = [18, 0, 20, 8] }]
    groups = [{ file = 'people.csv', start = 2, radius = 0.3 }]";

#[test]
fn a_building_is_drawn_by_the_floor_or_as_a_stack() {
    let desk = Desk::new();
    desk.write("s.toml", TWO_FLOORS).write("people.csv", "x,y,floor\n2,4,ground\n6,4,first").run("s.toml");
    for command in ["check s.toml --draw p.png", "render out -o p.png --time 0"] {
        let draw = |flags: &str| Image::png(&desk, &format!("{command} {flags}"));
        assert_eq!([2.0, 6.0, 19.0].map(|x| draw("--floor ground").at(x)), [BLUE, WHITE, GREEN], "{command}");
        assert_eq!([2.0, 6.0, 19.0].map(|x| draw("--floor first").at(x)), [WHITE, BLUE, WHITE], "{command}");
        let stack = draw("").pixels;
        assert!(stack.chunks(4).any(|pixel| pixel[..3] == BLUE) && stack != draw("--turn 120").pixels);
        assert_refused(&desk, &format!("{command} --floor frist"), &["`frist`", "first"]);
    }
    assert_refused(&desk, "check room --draw p.png --floor first", &["floors"]);
}
