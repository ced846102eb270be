//! External references.

use super::*;
use crate::assert_refused;

fn reference(path: &str, flags: u8) -> String {
    format!("0 BLOCK 2 linked 70 {flags} 1 {path} 0 ENDBLK")
}

const INSERT: &str = "0 INSERT 8 obstacles 2 linked";

/// The plan is in the folder `cad`, with `linked.dxf` beside it and another one outside.
fn host(path: &str, insert: &str) -> Desk {
    let desk = Dxf { blocks: &reference(path, 4), ..entities(insert) }.on_floor();
    std::fs::create_dir_all(desk.path("cad/parts")).unwrap();
    let wall = entities(&closed("0", WALL)).text();
    desk.write("cad/plan.dxf", &desk.read("plan.dxf")).write("s.toml", "geometry.file = 'cad/plan.dxf'");
    desk.write("cad/linked.dxf", &wall).write("cad/parts/wall.dxf", &wall).write("secret.dxf", &wall);
    desk
}

#[test]
fn a_reference_is_found_in_the_drawings_folder() {
    for path in
        ["linked.dxf", r".\parts\wall.dxf", r"C:\Projects\linked.dwg", "/old/linked.dxf", "../linked.dxf"]
    {
        assert_read(&host(path, INSERT), "cad/plan.dxf", "", 191.0, &[]);
    }
}

#[test]
fn nothing_outside_that_folder_is_read() {
    let desk = host("link.dxf", INSERT);
    let outside = desk.path("secret.dxf");
    #[cfg(unix)]
    std::os::unix::fs::symlink(&outside, desk.path("cad/link.dxf")).unwrap();
    assert_refused(&desk, "check s.toml", &["`link.dxf` is not in the drawing's folder"]);
    for path in ["absent.dxf", "../secret.dxf", "parts/../../secret.dxf", outside.to_str().unwrap()] {
        assert_refused(
            &host(path, "0 INSERT 8 0 2 linked"),
            "check s.toml",
            &["is not in the drawing's folder"],
        );
    }
}

#[test]
fn references_nest_but_overlays_do_not_and_a_cycle_is_refused() {
    let desk = host("linked.dxf", INSERT);
    let nest = |path, flags| {
        desk.write(
            "cad/linked.dxf",
            &Dxf { blocks: &reference(path, flags), ..entities("0 INSERT 8 0 2 linked") }.text(),
        )
    };
    assert_read(nest("parts/wall.dxf", 4), "cad/plan.dxf", "", 191.0, &[]);
    assert_read(nest("parts/wall.dxf", 12), "cad/plan.dxf", "", 200.0, &["1 overlay"]);
    assert_refused(nest("plan.dxf", 4), "check s.toml", &["refers back"]);
}

#[test]
fn a_reference_keeps_its_layers_and_its_units() {
    let in_millimetres =
        Dxf { units: 4, ..entities(&closed("A-WALL", "8000 0  9000 0  9000 9000  8000 9000")) }.text();
    for (scale, words) in [("41 0.001 42 0.001", &[][..]), ("", &["scaled by 0.001"])] {
        let desk = host("linked.dxf", &format!("0 INSERT 8 0 2 linked {scale}"));
        desk.write("cad/linked.dxf", &in_millimetres);
        assert_read(&desk, "cad/plan.dxf", "--set geometry.layers.obstacles=A-WALL", 191.0, words);
    }
}

#[test]
fn a_checkpoint_holds_the_references() {
    let desk = host("parts/wall.dxf", INSERT);
    let scenario =
        "geometry.file = 'cad/plan.dxf'\ngroups = [{ count = 9, area = [0, 0, 7, 9], direction = [1, 0] }]";
    desk.write("s.toml", scenario)
        .run("s.toml --steps 45 --set simulation.dt=0.05 --checkpoint-every 1 --no-report");
    std::fs::remove_dir_all(desk.path("cad")).unwrap();
    let outcome = desk.jostle("resume out --steps 60");
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
}
