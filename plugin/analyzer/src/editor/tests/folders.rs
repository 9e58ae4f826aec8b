use super::*;

impl Bench {
    fn log_folder(&self) -> PathBuf {
        lock(&self.plugin.parameters.stored).log_folder.clone().unwrap()
    }
}

#[test]
fn the_chooser_makes_a_folder_and_refuses_a_name_that_some_system_would() {
    let mut bench = Bench::new(1, AnalyzerEditor::LEAST_SIZE);
    bench.settle();
    bench.clicks(&["Settings", "Choose folder"]);
    let button = bench.user.place("Use this folder");
    for name in ["../out", "nul", "a:b", ".."] {
        bench.fill("Folder name", name);
        bench.sees("Cannot make that folder");
    }
    assert_eq!(bench.logs.path().read_dir().unwrap().count(), 0);
    assert_eq!(bench.user.place("Use this folder"), button);
    bench.fill("Folder name", "Pilot 2");
    // Without a keyboard it gets a name of its own.
    bench.clicks(&["Make folder", "Use this folder"]);
    assert_eq!(bench.log_folder(), bench.logs.path().join("Pilot 2/New folder"));
    assert!(bench.log_folder().is_dir());
}

#[test]
fn the_chooser_takes_a_typed_path_unless_it_can_be_no_folder() {
    let mut bench = Bench::mono();
    let [file, new] = ["a file", "study/day 1"].map(|name| bench.logs.path().join(name));
    std::fs::write(&file, "").unwrap();
    bench.settle();
    bench.clicks(&["Settings", "Choose folder"]);
    let refused = [("logs".into(), "Type a whole path"), (file.join("a"), "A file is in the way")];
    for (path, remark) in refused {
        bench.fill("Path", &path.display().to_string());
        bench.click("Use this folder");
        bench.sees(remark);
        assert_eq!(bench.log_folder(), bench.logs.path());
    }
    bench.fill("Path", &format!("\"{}\"", new.display()));
    bench.sees("does not exist yet");
    bench.click("Use this folder");
    assert_eq!(bench.log_folder(), new);
}
