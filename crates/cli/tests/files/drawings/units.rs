//! Units and coordinate reference systems that a file declares.

use super::*;
use crate::assert_refused;

const SURVEY_FOOT: f64 = 1200.0 / 3937.0;

#[test]
fn a_drawing_is_in_the_units_of_its_header() {
    let desk = Desk::new();
    let write = |units: u8, metres: f64| {
        let (x, y) = (200.0 / metres, 100.0 / metres);
        desk.write(
            "plan.dxf",
            &Dxf { units, ..entities(&closed("walkablearea", &format!("0 0 {x} 0 {x} {y} 0 {y}"))) }.text(),
        )
    };
    for (units, metres) in
        [(21, SURVEY_FOOT), (22, SURVEY_FOOT / 12.0), (3, 1609.344), (9, 2.54e-5), (15, 10.0)]
    {
        assert_eq!(survey(write(units, metres), "plan.dxf", "").0, 20_000.0, "{units}");
    }
    assert_refused(write(99, 4.0), "check s.toml", &["$INSUNITS is 99", "set `units`"]);
    assert_read(&desk, "plan.dxf", "--set geometry.units=4", 20_000.0, &[]);
}

#[test]
fn geojson_is_in_the_units_of_its_reference_system() {
    let desk = Desk::new();
    let write = |name: &str, area: [f64; 4]| {
        let crs = json!({ "type": "name", "properties": { "name": name } });
        let map = json!({ "type": "FeatureCollection", "crs": crs, "features": [polygon(json!({}), area)] });
        desk.write("plan.geojson", &map.to_string())
    };
    for (name, metres) in [
        ("urn:ogc:def:crs:EPSG::2263", SURVEY_FOOT),
        ("urn:ogc:def:crs,crs:EPSG::2263,crs:EPSG::5703", SURVEY_FOOT),
        ("http://www.opengis.net/def/crs/EPSG/0/2222", 0.3048),
        ("EPSG:25832", 1.0),
    ] {
        let area = [989e3, 212e3, 989e3 + 20.0 / metres, 212e3 + 10.0 / metres];
        assert_read(write(name, area), "plan.geojson", "", 200.0, &[]);
    }
    let degrees = write("urn:ogc:def:crs:OGC:1.3:CRS84", [6.4, 49.99995, 6.4001, 50.00005]);
    assert_read(degrees, "plan.geojson", "", 7.1696 * 11.1229, &[]);
    assert_refused(
        write("EPSG:999999", [0.0, 0.0, 20.0, 10.0]),
        "check s.toml",
        &["`EPSG:999999` is unknown"],
    );
    assert_read(&desk, "plan.geojson", "--set geometry.units=m", 200.0, &[]);
}

#[test]
fn wkt_may_have_heights_measures_and_a_reference_system() {
    let desk = Desk::new();
    let ring = |more: &str| format!("((0 0{more},20 0{more},20 10{more},0 10{more},0 0{more}))");
    for text in [
        format!("SRID=25832;POLYGON{}", ring(" 0")),
        format!("srid=0; POLYGONM{}", ring(" 7")),
        format!("POLYGON Z {}", ring(" -1e1")),
        format!("GEOMETRYCOLLECTION ZM (MULTIPOLYGON ZM ({}))", ring(" 1 2")),
        format!("POLYHEDRALSURFACE({})", ring(" 1 2")),
    ] {
        assert_read(desk.write("plan.wkt", &text), "plan.wkt", "", 200.0, &[]);
        let inline = desk.write("i.toml", &format!("geometry.walkable = '{text}'")).jostle("check i.toml");
        assert!(inline.stdout.contains("on 200.0 m²"), "{text}: {}", inline.stderr);
    }
    let in_feet = format!("SRID=2263;POLYGON{}", ring(""));
    assert_read(desk.write("plan.wkt", &in_feet), "plan.wkt", "", 200.0 * SURVEY_FOOT.powi(2), &[]);
    assert_refused(
        desk.write("i.toml", &format!("geometry.walkable = '{in_feet}'")),
        "check i.toml",
        &["not in metres"],
    );
    assert_refused(
        desk.write("plan.wkt", &in_feet.replace("2263", "7")),
        "check s.toml",
        &["`7` is unknown"],
    );
    assert_refused(
        desk.write("plan.wkt", "POLYGON((0 0,20 0 20 10,0 10,0 0))"),
        "check s.toml",
        &["comma missing"],
    );
}
