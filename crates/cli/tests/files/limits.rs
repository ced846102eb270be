//! Input past a limit is refused before memory is taken for it.

use crate::common::Desk;

/// With 400 MB of address space, which is far less than any of these would need.
#[cfg(target_os = "linux")]
#[test]
fn what_is_too_large_is_refused_in_little_memory() {
    let desk = Desk::new();
    std::fs::File::create(desk.path("huge.csv")).unwrap().set_len(3 << 30).unwrap();
    desk.write("many.wkt", &format!("POLYGON (({}0 0))", "1 2,".repeat(5_000_000)));
    desk.write(
        "many.geojson",
        &format!("{{\"type\":\"Polygon\",\"coordinates\":[[{}[0,0]]]}}", "[1,2],".repeat(5_000_000)),
    );
    desk.write("deep.wkt", &"GEOMETRYCOLLECTION (".repeat(100_000));
    let group = |keys: &str| {
        format!("geometry.walkable = [0, 0, 9000, 9000]\ngroups = [{{ direction = [1, 0], {keys} }}]")
    };
    for (scenario, cause) in [
        (group("count = 1e12"), "from 0 to 50000000"),
        (group("count = nan"), "found NaN"),
        (group("density = 5"), "the limit is 50000000"),
        (group("count = 4e7, area = [0, 0, 10, 10]"), "do not fit"),
        (group("count = 1, radius = inf"), "found inf"),
        (group("positions = [[1, 2e5]]"), "over 100 km"),
        (group("file = 'huge.csv'"), "larger than the limit of 2 GiB"),
        ("geometry.file = 'many.wkt'".into(), "more than 1000000 corners"),
        ("geometry.file = 'many.geojson'".into(), "more than 1000000 corners"),
        ("geometry.file = 'deep.wkt'".into(), "nest more than 32"),
        (format!("groups = {}{}", "[".repeat(40), "]".repeat(40)), "nest more than 32"),
        (format!("groups = {}", "[".repeat(100_000)), "s.toml:1"),
        (format!("{{\"actors\": {}", "[".repeat(100_000)), "nest more than 32"),
    ] {
        let outcome = desk.write("s.toml", &scenario).limited("-v 400000", "check s.toml");
        assert!(outcome.status == 2 && outcome.stderr.contains(cause), "{cause}: {}", outcome.stderr);
    }
}
