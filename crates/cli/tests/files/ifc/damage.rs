//! Files that are damaged, or too large.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use super::house;
use super::writer::{Model, PLAIN, corners};
use crate::assert_refused;
use crate::common::Desk;

fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[track_caller]
fn assert_bytes_refused(name: &str, bytes: &[u8], words: &[&str]) {
    let desk = Desk::new();
    std::fs::write(desk.path(name), bytes).unwrap();
    assert_refused(&desk, &format!("run {name} -o out"), &[&[name], words].concat());
    assert_refused(&desk, &format!("import {name} -o out"), words);
    assert!(!desk.path("out").exists());
}

#[test]
fn damage_is_refused_with_its_line() {
    let text = house(1).model.text();
    let without =
        |start: &str| String::from_iter(text.split_inclusive('\n').filter(|line| !line.starts_with(start)));
    for (damaged, words) in [
        (text[..text.len() / 2].to_owned(), &["cut short"][..]),
        (without("#3="), &["m.ifc:10:", "#4 refers to #3, which is missing"]),
        (text.replacen("#3=", "#2=", 1), &["m.ifc:10:", "#2 is defined twice", "; on line 11, #4 refers"]),
        (text.replacen("IFCPOLYLINE((", "IFCPOLYLINE(((", 1), &["damaged", "not a valid record"]),
        (text.replacen("'Wall'", "'Wall", 1), &["damaged"]),
        (text.replace("IFCLOCALPLACEMENT($,", "IFCLOCALPLACEMENT(#13,"), &["#13 is part of itself"]),
        (text.replace("IFC4", "AP214"), &["its schema is AP214"]),
        (text.replace("IFCPROJECT", "IFCACTOR"), &["no IFCPROJECT"]),
        ("<?xml version='1.0'?><ifcXML/>".into(), &["ifcXML"]),
        ("x = 1".into(), &["is not an IFC file"]),
        (String::new(), &["is empty"]),
        (Model::new(PLAIN).text(), &["it has no floor"]),
    ] {
        assert_bytes_refused("m.ifc", damaged.as_bytes(), words);
    }
}

#[test]
fn an_archive_is_read_in_memory_whatever_its_names() {
    let (desk, text) = (Desk::new(), house(1).model.text());
    let plain = desk.write("m.ifc", &text).run("m.ifc");
    std::fs::create_dir(desk.path("sub")).unwrap();
    let entries = [("../Escaped.IFC", text.as_bytes()), ("__MACOSX/._m.ifc", b"x"), ("texture.png", b"x")];
    std::fs::write(desk.path("sub/m.IFCZIP"), zipped(&entries)).unwrap();
    assert_eq!(desk.run("sub/m.IFCZIP")["evacuation_time"], plain["evacuation_time"]);
    assert!(!desk.path("Escaped.IFC").exists());
}

#[test]
fn a_bad_archive_is_refused() {
    let text = house(1).model.text();
    let whole = zipped(&[("m.ifc", text.as_bytes())]);
    let changed = |at: usize, bytes: &[u8]| [&whole[..at], bytes, &whole[at + bytes.len()..]].concat();
    // The size is 24 bytes into the entry of the central directory.
    let size = whole.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap() + 24;
    for (bytes, cause) in [
        (whole[..whole.len() / 2].to_vec(), "damaged"),
        (changed(200, b"garbage"), "damaged"),
        (changed(size, &100u32.to_le_bytes()), "damaged"),
        (changed(size, &(600u32 << 20).to_le_bytes()), "over 512 MiB"),
        (zipped(&[("m.ifc", &vec![b' '; 1 << 20])]), "over 200 times its size"),
        (zipped(&[("a.ifc", b"x"), ("b.ifc", b"x")]), "one .ifc file, but has 2"),
        (zipped(&[("a.txt", b"x")]), "one .ifc file, but has 0"),
    ] {
        assert_bytes_refused("m.ifczip", &bytes, &[cause]);
    }
}

#[test]
fn copies_of_copies_are_refused_before_they_are_meshed() {
    for (levels, copies, cause) in [(12, 10, "over 4 GiB"), (400, 1, "nest more than 1000 deep")] {
        let mut model = house(1).model;
        let (axes, origin) = (model.axes([0.0; 3], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]), model.point(&[0.0; 3]));
        let moved = model.add(&format!("IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#{origin},$,$)"));
        let mut item = model.prism(&corners([4.0, 4.0, 5.0, 5.0]), [0.0, 2.0]);
        for _ in 0..levels {
            let body = model.body(&vec![item; copies]);
            let map = model.add(&format!("IFCREPRESENTATIONMAP(#{axes},#{body})"));
            item = model.add(&format!("IFCMAPPEDITEM(#{map},#{moved})"));
        }
        model.product("IFCCOLUMN", "Bomb", &[item], "$,$");
        assert_bytes_refused("m.ifc", model.text().as_bytes(), &[cause]);
    }
}

#[test]
fn any_number_may_be_wrong_without_a_crash() {
    use rand::{Rng, SeedableRng};
    let (desk, text) = (Desk::new(), super::writer::offices(PLAIN, 2).text());
    let mut rng = rand_pcg::Pcg32::seed_from_u64(1);
    let places = Vec::from_iter(text.match_indices("POINT((").map(|(at, _)| at + 7));
    for wrong in ["1.E300", "-1.E7", "0.", "3.3", "1.E-300", "9000."].repeat(4) {
        let at = places[rng.random_range(0..places.len())];
        let damaged = [&text[..at], wrong, &text[at + text[at..].find(',').unwrap()..]].concat();
        let outcome = desk.write("m.ifc", &damaged).jostle("check m.ifc");
        assert!(
            [0, 2].contains(&outcome.status) && !outcome.stderr.contains("panicked"),
            "{}",
            outcome.stderr
        );
    }
}
