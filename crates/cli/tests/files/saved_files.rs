//! Scenarios and people files as editors and spreadsheets save them.

use crate::assert_refused;
use crate::common::Desk;

const TOML: &str =
    "[[groups]]\nname = \"Büro\"\nfile = \"people.csv\"\n[[targets]]\nname = \"Tür\"\narea = [4, 0, 5, 5]\n";
const JSON: &str = "{\n\"groups\": [{\"name\": \"Büro\", \"file\": \"people.csv\"}],\n\"targets\": [{\"name\": \"Tür\", \"area\": [4, 0, 5, 5]}]\n}\n";
const PEOPLE: &str = "id,x,y,speed\n4,0.5,1.25,1.5\n9,-1.5,3,1.125\n";

fn result(scenario: &[u8], people: &[u8]) -> String {
    let desk = Desk::new();
    std::fs::write(desk.path("s"), scenario).unwrap();
    std::fs::write(desk.path("people.csv"), people).unwrap();
    desk.run("s --threads 1");
    desk.read("out/arrivals.csv") + &desk.read("out/trajectories.csv")
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let (windows, marked) = (text.replace('\n', "\r\n"), format!("\u{feff}{text}"));
    vec![
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.chars().map(|letter| letter as u8).collect(),
        text.replace('\n', "\r").into_bytes(),
    ]
}

#[test]
fn every_encoding_gives_the_same_run() {
    let clean = result(TOML.as_bytes(), PEOPLE.as_bytes());
    assert!(clean.contains("4,Büro,Tür,") && clean.contains("0,0,9,-1.5000,3.0000"));
    for scenario in [TOML, JSON] {
        for (number, (scenario, people)) in encodings(scenario).iter().zip(encodings(PEOPLE)).enumerate() {
            assert!(result(scenario, &people) == clean, "encoding {number}");
        }
    }
}

#[test]
fn a_name_matches_however_its_accents_are_stored() {
    let desk = Desk::new();
    desk.write("s.toml", TOML).write("people.csv", PEOPLE);
    assert_eq!(desk.run("s.toml --set groups.0.route=Tu\u{308}r")["targets"][0]["arrived"], 2);
}

#[test]
fn every_layout_of_a_table_gives_the_same_run() {
    let clean = result(TOML.as_bytes(), PEOPLE.as_bytes());
    for people in [
        "id;x;y;speed\n4;0,5;1,25;1,5\n9;-1,5;3;1,125\n",
        "sep=;\nid;x;y;speed\n4;0.5;1.25;1.5\n9;-1.5;3;1.125",
        "ID\tX\tY\tSpeed\n4\t0.5\t1.25\t1.5\n9\t-1.5\t3\t1.125\n",
        "Staff by x and y,,,\n\nid,x (m),y [m],speed (m/s)\n,,,\n4,0.5,1.25,1.5\n\n9,-1.5,3,1.125\n,,,\n",
        "\"id\", \"x\", \"y\", \"speed\"\n\"4\", \"0.5\", 1.25, 1.5\n9, −1.5, 3, 1.125\n",
        "id,x,y,speed\n4,\"0,5\",\"1,25\",\"1,5\"\n9,\"-1,5\",3,\"1,125\"\n",
        "id,x,y,speed\n-,m,[m],m/s\n4,0.5,1.25,1.5\n# 5,1,1,1\n9,-1.5,3,1.125\n",
        "# id x y speed\n4.0e+00  5e-1 1.25 1.5\n9 -1.5   3 1.125\n",
        ",speed,y,x,id,note\n0,1.125,3,-1.5,9,\"late, again\"\n1,1.5,1.25,0.5,4,\n",
    ] {
        assert!(result(TOML.as_bytes(), people.as_bytes()) == clean, "{people}");
    }
}

#[test]
fn an_ambiguous_table_names_the_cause() {
    for (people, words) in [
        ("x,y\n0,5,1,25\n", ["people.csv:2", "decimal commas"]),
        ("x;y\n0,5;1\n1.250;2\n", ["people.csv:3", "ambiguous"]),
        ("x,y\n\"1,250\",2\n", ["people.csv:2", "thousands"]),
        ("x;y\n1.2.3,5;2\n", ["people.csv:2", "not a number"]),
        ("x (cm),y (cm)\n50,100\n", ["people.csv:1", "must be in m"]),
        ("x,y,sped\n1,1,1\n", ["people.csv:1", "did you mean `speed`"]),
        ("x,y\n1,1\n-,2\n", ["people.csv:3", "`-` is not a number"]),
        ("x,y\n#N/A,2\n", ["people.csv:2", "`#N/A` is not a number"]),
        ("x,y\ncm,cm\n1,1\n", ["people.csv:2", "`cm`"]),
        ("\n", ["people.csv", "is empty"]),
        ("x,y\n1,NaN\n", ["people.csv:2", "column `y`"]),
        ("1,2\n3,4\n", ["people.csv", "no header"]),
        ("PK\x03\x04", ["people.csv", "workbook"]),
    ] {
        assert_refused(Desk::new().write("s.toml", TOML).write("people.csv", people), "check s.toml", &words);
    }
}
