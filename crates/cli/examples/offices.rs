//! Prints an office block with the given number of storeys as IFC, for measuring how loading scales.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/files/ifc/writer.rs"]
mod writer;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let storeys = std::env::args().nth(1).ok_or("usage: offices STOREYS")?.parse()?;
    print!("{}", writer::offices(writer::PLAIN, storeys).text());
    Ok(())
}
