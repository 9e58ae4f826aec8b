use std::fs;
use std::io::Write;

use super::*;

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        unreachable!("the app goes by the path")
    }
}

impl Bench {
    fn drop_on_window(&mut self, name: &str) {
        let file = Arc::new(Dropped(self.path(name)));
        self.user.harness.input_mut().dropped_files.push(file);
        self.user.pause();
    }

    fn open_by(&mut self, button: &str, name: &str) {
        *lock(&self.desktop.chosen) = vec![self.path(name)];
        self.user.click(button);
    }

    /// A tiring muscle at 2,000 samples/s, which only a column of times would tell.
    fn write_table(&self, name: &str, has_times: bool) {
        let row = |(index, sample): (usize, &f32)| match has_times {
            true => format!("{:.4},{sample}\n", index as f64 / 2000.0),
            false => format!("{sample}\n"),
        };
        let rows: String = tiring(20.0).iter().enumerate().map(row).collect();
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        let heading = if has_times { "Time (s),EMG\n" } else { "EMG\n" };
        fs::write(self.path(name), heading.to_owned() + &rows).unwrap();
    }

    fn write_workbook(&self, name: &str, sheets: [(&str, Vec<f32>); 2]) {
        let mut archive = zip::ZipWriter::new(fs::File::create(self.path(name)).unwrap());
        let mut add = |name: &str, text: String| {
            archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            archive.write_all(text.as_bytes()).unwrap();
        };
        let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        let link = |id: &str, kind: &str, to: &str| {
            format!(r#"<Relationship Id="{id}" Type="{kinds}/{kind}" Target="{to}"/>"#)
        };
        let (mut links, mut names) = (String::new(), String::new());
        for (name, samples) in sheets {
            links += &link(name, "worksheet", &format!("worksheets/{name}.xml"));
            names += &format!(r#"<sheet name="{name}" r:id="{name}"/>"#);
            let rows = samples.iter().map(|sample| format!("<row><c><v>{sample}</v></c></row>"));
            let rows: String = rows.collect();
            add(
                &format!("xl/worksheets/{name}.xml"),
                format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
            );
        }
        let book = link("book", "officeDocument", "xl/workbook.xml");
        add("_rels/.rels", format!("<Relationships>{book}</Relationships>"));
        add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
        add("xl/workbook.xml", format!("<workbook><sheets>{names}</sheets></workbook>"));
        archive.finish().unwrap();
    }

    fn give_rate(&mut self) {
        self.comes_to_see("Samples per second");
        self.user.fill("Samples per second", "2000");
    }
}

#[test]
fn a_dropped_recording_is_shown_and_opening_it_again_replaces_nothing() {
    let mut bench = Bench::new();
    bench.write_table("hold.csv", true);
    bench.drop_on_window("hold.csv");
    assert_tires(&bench.results("logs", 1)[0]);
    bench.comes_to_see("Fatigue index");
    bench.open_by("Open file", "hold.csv");
    bench.results("logs", 2).iter().for_each(assert_tires);

    let mut other = Bench::new();
    *lock(&other.desktop.chosen) = vec![bench.path("logs/hold-results")];
    other.user.click("Open folder");
    other.comes_to_see("Fatigue index");
    assert!(finished_in(&other.path("logs")).is_empty());
}

#[test]
fn a_workbook_is_asked_for_its_sheet_and_its_rate() {
    let mut bench = Bench::new();
    let steady = myobench_reference::steady(3, 70.0, 5.0, 0.1);
    bench.write_workbook("book.xlsx", [("Warmup", steady), ("Test", tiring(20.0))]);
    bench.drop_on_window("book.xlsx");
    bench.comes_to_see("Which sheet");
    bench.user.click("Test");
    bench.give_rate();
    assert_tires(&bench.results("logs", 1)[0]);
}

#[test]
fn what_is_no_recording_or_is_cancelled_leaves_nothing_behind() {
    let mut bench = Bench::new();
    fs::write(bench.path("notes.txt"), "Buy electrodes.").unwrap();
    bench.drop_on_window("notes.txt");
    bench.comes_to_see("Not opened: notes.txt");
    bench.write_table("bare.csv", false);
    bench.drop_on_window("bare.csv");
    bench.comes_to_see("Samples per second");
    bench.user.click("Cancel");
    bench.wait_for("the job to end", |bench| bench.user.read("Stop").is_none());
    assert_eq!(bench.path("logs").read_dir().into_iter().flatten().count(), 0);
}

#[test]
fn a_folder_is_compared_with_one_answer_for_all_and_past_a_bad_file() {
    let mut bench = Bench::new();
    ["takes/a.csv", "takes/b.csv"].into_iter().for_each(|name| bench.write_table(name, false));
    fs::write(bench.path("takes/c.wav"), "RIFF").unwrap();
    bench.open_by("Open folder", "takes");
    bench.comes_to_see("It holds 3 recordings");
    bench.user.click("Analyze them all");
    bench.comes_to_see("The same for the other files");
    bench.user.click("The same for the other files that do not say");
    bench.give_rate();
    bench.comes_to_see("2 of 3 are compared");
    bench.comes_to_see("c.wav: ");
    bench.results("logs/takes-results", 2).iter().for_each(assert_tires);
    assert_eq!(*lock(&bench.desktop.shown), [bench.path("logs/takes-results/report.html")]);
}

#[test]
fn a_folder_gets_a_studys_table_which_then_runs() {
    let mut bench = Bench::new();
    ["study/a.csv", "study/b.csv"].into_iter().for_each(|name| bench.write_table(name, true));
    bench.drop_on_window("study");
    bench.comes_to_see("It holds 2 recordings");
    bench.user.click("Write a study's table");
    bench.comes_to_see("has 2 rows");
    let table = bench.path("study/study.csv");
    fs::write(&table, "file,participant\na.csv,P01\nb.csv,P02\n").unwrap();
    bench.drop_on_window("study/study.csv");
    bench.comes_to_see("The study's results are in");
    let results = bench.results("study/study-results", 2);
    results.iter().for_each(assert_tires);
    assert_eq!(results[1].setup.trial.participant, "P02");
    let report = bench.path("study/study-results/report.html");
    assert_eq!(*lock(&bench.desktop.shown), [table, report]);
}
