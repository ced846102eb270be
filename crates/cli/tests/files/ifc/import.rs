//! `jostle import` on building models.

use super::writer::{Model, PLAIN, Style, WALL, offices};
use super::{House, house};
use crate::common::Desk;
use crate::import::{assert_same_run, files};

#[test]
fn the_scenario_gives_the_same_run() {
    let far = Style { unit: 1e-3, origin: [456_000.3, 5_430_000.7, 112.5], turn: 37.0, ..PLAIN };
    for style in [PLAIN, far] {
        let desk = Desk::new();
        assert_same_run(desk.write("m.ifc", &offices(style, 3).text()), "m.ifc", "");
        assert_eq!(files(&desk, "plan").len(), 3 * 2 + 2);
        let notes = desk.read("plan/notes.txt");
        assert!(
            notes.contains("floor-3.png: Level 2") && notes.contains("`Entrance` on `Level 0`"),
            "{notes}"
        );
    }
}

#[test]
fn names_stay_text() {
    let names = [r"../../up", r#"<script>alert("x")</script>"#, r"=1+1 ''q'' \\ \X2\00E4000A\X0\z", "starts"];
    for name in names {
        let text = offices(PLAIN, 2).text();
        let renamed = ["Level 1", "East", "Entrance", "Office"]
            .iter()
            .fold(text, |text, old| text.replace(&format!("'{old}'"), &format!("'{name}'")));
        let desk = Desk::new();
        assert_same_run(desk.write("m.ifc", &renamed), "m.ifc", "");
        assert_eq!(
            files(&desk, "plan"),
            [
                "floor-1.geojson",
                "floor-1.png",
                "floor-2.geojson",
                "floor-2.png",
                "notes.txt",
                "scenario.toml"
            ]
        );
        let shown = if name.starts_with('=') { r"=1+1 'q' \ ä z" } else { name };
        assert_eq!(desk.run("m.ifc")["floors"][1]["name"], shown);
        assert!(
            !desk.read("out/report.html").contains("<script>alert")
                && !desk.read("out/trajectories.csv").contains(",=1")
        );
    }
}

#[test]
fn the_notes_list_what_was_left_out_and_assumed() {
    let House { mut model, walls, .. } = house(2);
    model.block("IFCFURNISHINGELEMENT", "Desk", [3.0, 3.0, 4.0, 4.0], [0.0, 0.8]);
    model.block("IFCTRANSPORTELEMENT", "Lift", [8.0, 3.0, 9.0, 4.0], [0.0, 2.0]);
    model.door("Balcony", walls[1][1], [12.0, 1.0, 12.0 + WALL, 2.0], 3.0);
    let desk = Desk::new();
    assert_eq!(desk.write("m.ifc", &model.text()).jostle("import m.ifc -o plan").status, 0);
    let notes = desk.read("plan/notes.txt");
    for words in
        ["1 IfcFurnishingElement", "lifts and escalators are not read", "no exits: `Balcony`", "no way out"]
    {
        assert_eq!(notes.matches(words).count(), 1, "{words}: {notes}");
    }
}

#[test]
fn a_model_without_an_exit_is_written_without_people() {
    let mut model = Model::new(PLAIN);
    model.slab([0.0, 0.0, 12.0, 8.0], 0.0);
    model.walls([0.0, 0.0, 12.0, 8.0], 0.0);
    model.space("1", "Vault", [0.0, 0.0, 12.0, 8.0], 0.0);
    let desk = Desk::new();
    let outcome = desk.write("m.ifc", &model.text()).jostle("import m.ifc -o plan");
    assert!(
        outcome.status == 0 && outcome.stderr.contains("no door was found that leads outside"),
        "{}",
        outcome.stderr
    );
    assert!(
        desk.path("plan/floor-1.png").exists() && desk.read("plan/scenario.toml").contains("# [[groups]]")
    );
    crate::assert_refused(&desk, "run m.ifc", &["m.ifc", "nowhere to go"]);
}

#[test]
fn a_checkpoint_needs_the_model_no_more() {
    let desk = Desk::new();
    let whole = desk.write("m.ifc", &offices(PLAIN, 2).text()).run("m.ifc");
    let mut run = desk.command("run m.ifc -o part --checkpoint-every 5");
    assert!(run.output().unwrap().status.success());
    std::fs::remove_file(desk.path("m.ifc")).unwrap();
    std::fs::remove_file(desk.path("part/summary.json")).unwrap();
    assert_eq!(desk.jostle("resume part").status, 0);
    assert_eq!(desk.summary("part")["evacuation_time"], whole["evacuation_time"]);
}
