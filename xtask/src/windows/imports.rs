//! Wine has libraries that Windows lacks, so loading under Wine does not show that none is needed.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::build::PLUGIN_NAMES;

const APP: &str = "myobench-app.exe";
/// Part of every Windows 10 and 11.
const SYSTEM_LIBRARIES: &[&str] = &[
    "advapi32",
    "api-ms-win-core-path-l1-1-0",
    "api-ms-win-core-synch-l1-2-0",
    "api-ms-win-core-winrt-error-l1-1-0",
    "api-ms-win-shcore-scaling-l1-1-1",
    "bcryptprimitives",
    "combase",
    "dwmapi",
    "gdi32",
    "imm32",
    "kernel32",
    "mmdevapi",
    "msvcrt",
    "ntdll",
    "ole32",
    "oleaut32",
    "opengl32",
    "propsys",
    "rpcrt4",
    "shell32",
    "user32",
    "userenv",
    "uxtheme",
    "ws2_32",
];

pub fn check(unpacked: &Path) -> Result<()> {
    let clap = PLUGIN_NAMES.map(|name| format!("CLAP/{name}.clap"));
    let vst3 = PLUGIN_NAMES.map(|name| format!("VST3/{name}.vst3/Contents/x86_64-win/{name}.vst3"));
    for file in clap.into_iter().chain(vst3).chain(["myobench.exe".into(), APP.into()]) {
        let mut dump = Command::new("x86_64-w64-mingw32-objdump");
        let headers = dump.arg("-p").arg(unpacked.join(&file)).output()?.stdout;
        let headers = String::from_utf8_lossy(&headers).to_lowercase();
        let mut needed: Vec<_> =
            headers.lines().filter_map(|line| line.trim().strip_prefix("dll name: ")).collect();
        ensure!(needed.contains(&"kernel32.dll"), "{file} is missing, or is not for Windows");
        needed.retain(|name| !SYSTEM_LIBRARIES.contains(&name.trim_end_matches(".dll")));
        ensure!(needed.is_empty(), "{file} needs {needed:?}, which Windows may lack");
        if file == APP {
            ensure!(headers.contains("(windows gui)"), "{APP} would open a console");
            // The table of resources lists their types, and 14 is a group of icons.
            ensure!(headers.contains("entry: id: 0x00000e"), "{APP} has no icon");
        }
    }
    println!("ok: only Windows' own libraries are needed");
    Ok(())
}
