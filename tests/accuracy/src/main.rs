//! Measures the built command on signals that share no code with it. It prints the tables and writes
//! them into `docs/accuracy.md`. Given the names of some, it only prints those.

mod hold;
mod page;
mod people;
mod recordings;
mod table;
mod tables;
mod trial;

use anyhow::{Context, Result, bail};

use page::Page;
use tables::TABLES;

fn main() -> Result<()> {
    let wanted: Vec<_> = std::env::args().skip(1).collect();
    let names = TABLES.map(|(name, _)| name);
    if let Some(unknown) = wanted.iter().find(|it| !names.contains(&it.as_str())) {
        bail!("there is no table {unknown}; there are {}", names.join(", "));
    }
    let path = myobench_tests::root().join("docs/accuracy.md");
    let mut page = Page(std::fs::read_to_string(&path).context("cannot read docs/accuracy.md")?);
    let mut headlines = String::new();
    for (name, measure) in TABLES {
        if !wanted.is_empty() && !wanted.iter().any(|it| it == name) {
            continue;
        }
        let Some(table) = measure() else {
            println!("{name}: not measured, since it needs the recordings that the page names\n");
            continue;
        };
        println!("{name}\n\n{table}");
        page.replace(name, &table.to_string())?;
        headlines.extend(table.headline.map(|sentence| format!("- {sentence}\n")));
    }
    if wanted.is_empty() {
        println!("{headlines}");
        page.replace("headlines", &headlines)?;
        std::fs::write(&path, page.0).context("cannot write docs/accuracy.md")?;
        println!("Wrote docs/accuracy.md. `git diff` shows what has changed.");
    }
    Ok(())
}
