use std::fs;
use std::path::Path;
use std::process::Command;

const PAGES: [&str; 3] = ["docs/kernel-lab.md", "docs/performance.md", "README.md"];

/// What the runner printed on standard error, as an `Err` if it failed.
fn bench(folder: &Path, arguments: &str) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_jostle-bench"));
    let output = command.current_dir(folder).args(arguments.split(' ')).output().unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    assert!(!messages.contains("panicked"), "{messages}");
    if output.status.success() { Ok(messages) } else { Err(messages) }
}

#[test]
fn a_quick_run_has_a_row_for_each_size_and_spares_the_committed_results() {
    let folder = tempfile::tempdir().unwrap();
    bench(folder.path(), "measure --quick --only straightforward_f64 kernels").unwrap();
    let csv = fs::read_to_string(folder.path().join("target/bench-results/kernels.csv")).unwrap();
    assert!(csv.starts_with("kernel,backend,n,ns_per_pair,flops_per_cycle,bytes,max_error"));
    let rows: Vec<Vec<&str>> = csv.lines().skip(1).map(|line| line.split(',').collect()).collect();
    assert_eq!(rows.iter().map(|row| row[2]).collect::<Vec<_>>(), ["8", "24", "72", "216"]);
    assert!(rows[3][5].parse::<usize>().unwrap() > 216 * 216 * 16, "the matrix is counted");
    assert!(rows[3][6].parse::<f64>().unwrap() < 1e-12);
    assert!(!folder.path().join("bench-results").exists());
}

#[test]
fn the_committed_plots_and_tables_are_those_of_the_committed_csv() {
    let (root, copy) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("../../.."), tempfile::tempdir().unwrap());
    let files = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    for file in files(&root.join("bench-results"))
        .filter(|file| file.is_file())
        .chain(PAGES.map(|page| root.join(page)))
    {
        fs::copy(&file, copy.path().join(file.file_name().unwrap())).unwrap();
    }
    bench(copy.path(), "report --results . kernel-lab.md performance.md README.md").unwrap();

    let committed: Vec<_> = files(&root.join("bench-results/plots")).collect();
    assert_eq!(committed.len(), files(&copy.path().join("plots")).count());
    let plots = committed.into_iter().map(|plot| (Path::new("plots").join(plot.file_name().unwrap()), plot));
    for (made, committed) in
        plots.chain(PAGES.map(|page| (Path::new(page).file_name().unwrap().into(), root.join(page))))
    {
        let same = fs::read(copy.path().join(&made)).unwrap() == fs::read(committed).unwrap();
        assert!(same, "{} is stale; run scripts/report", made.display());
    }
}

#[test]
fn bad_input_is_explained() {
    let folder = tempfile::tempdir().unwrap();
    let refusal = |arguments| bench(folder.path(), arguments).unwrap_err();
    assert!(refusal("measure --only warp_drive").contains("no kernel's name/backend contains `warp_drive`"));
    assert!(refusal("measure --longest-step NaN").contains("must be above 0"));
    assert!(refusal("report").contains("bench-results is not a folder"));
    assert!(refusal("report --results .").contains("cannot read ./kernels.csv"));
    fs::write(folder.path().join("kernels.csv"), "kernel,n\naos,8\n").unwrap();
    assert!(refusal("report --results .").contains("there is no column `backend`"));
}
