//! A CLAP host with X11 windows, for the test of the editors. It answers each line of JSON on
//! standard input with one line.

use std::path::PathBuf;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use anyhow::Result;
use myobench_host::Plugin;
use serde::Deserialize;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ConfigureWindowAux, ConnectionExt, CreateWindowAux, EventMask, PropMode, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

const RATE_HZ: f64 = 48_000.0;
const IDLE_TIME: Duration = Duration::from_millis(15);

/// Plugins are numbered in the order of loading.
#[derive(Deserialize)]
enum Order {
    Load(PathBuf),
    Open(usize),
    Play(usize, Vec<Vec<f32>>),
    Read(usize, String),
    Save(usize, PathBuf),
    Restore(usize, PathBuf),
}

struct Slot {
    plugin: Plugin,
    window: Option<u32>,
    size: [u32; 2],
}

struct Desktop {
    screen: RustConnection,
    root: u32,
    slots: Vec<Slot>,
}

impl Desktop {
    fn obey(&mut self, order: Order) -> Result<String> {
        match order {
            Order::Load(bundle) => {
                let mut plugin = Plugin::load(&bundle)?;
                plugin.activate(RATE_HZ, 2)?;
                self.slots.push(Slot { plugin, window: None, size: [0; 2] });
                return Ok((self.slots.len() - 1).to_string());
            }
            Order::Read(index, name) => return self.slots[index].plugin.text(&name, None),
            Order::Open(index) => self.open(index)?,
            Order::Play(index, mut signals) => {
                _ = self.slots[index].plugin.run(&mut signals, 512)?
            }
            Order::Save(index, path) => std::fs::write(path, self.slots[index].plugin.save()?)?,
            Order::Restore(index, path) => {
                self.slots[index].plugin.restore(&std::fs::read(path)?)?
            }
        }
        Ok(String::new())
    }

    fn open(&mut self, index: usize) -> Result<()> {
        let (screen, window) = (&self.screen, self.screen.generate_id()?);
        let events = CreateWindowAux::new().event_mask(EventMask::STRUCTURE_NOTIFY);
        let class = WindowClass::INPUT_OUTPUT;
        screen.create_window(0, window, self.root, 0, 0, 1, 1, 0, class, 0, &events)?.check()?;
        let atom = |name: &[u8]| anyhow::Ok(screen.intern_atom(false, name)?.reply()?.atom);
        let (protocols, delete) = (atom(b"WM_PROTOCOLS")?, atom(b"WM_DELETE_WINDOW")?);
        screen.change_property32(
            PropMode::REPLACE,
            window,
            protocols,
            AtomEnum::ATOM,
            &[delete],
        )?;
        let slot = &mut self.slots[index];
        slot.window = Some(window);
        // SAFETY: the window is destroyed only after its editor is closed.
        let size = unsafe { slot.plugin.open_editor(window)? };
        slot.resize_window(screen, size)?;
        Ok(screen.map_window(window)?.check()?)
    }

    fn idle(&mut self) -> Result<()> {
        while let Some(event) = self.screen.poll_for_event()? {
            for slot in &mut self.slots {
                slot.hear(&self.screen, &event)?;
            }
        }
        for slot in &mut self.slots {
            if let Some(size) = slot.plugin.idle() {
                slot.resize_window(&self.screen, size)?;
            }
        }
        Ok(())
    }
}

impl Slot {
    fn resize_window(&mut self, screen: &RustConnection, size: [u32; 2]) -> Result<()> {
        let Some(window) = self.window else { return Ok(()) };
        self.size = size;
        let change = ConfigureWindowAux::new().width(size[0]).height(size[1]);
        Ok(screen.configure_window(window, &change)?.check()?)
    }

    fn hear(&mut self, screen: &RustConnection, event: &Event) -> Result<()> {
        match event {
            // The close button is the only message that the window takes.
            Event::ClientMessage(it) if Some(it.window) == self.window => {
                self.plugin.close_editor()?;
                self.window = None;
                screen.destroy_window(it.window)?.check()?;
            }
            Event::ConfigureNotify(it) if Some(it.window) == self.window => {
                // The event may be older than our own last request.
                let now = screen.get_geometry(it.window)?.reply()?;
                let size = [now.width, now.height].map(u32::from);
                if size != self.size {
                    let size = self.plugin.resize_editor(size)?;
                    self.resize_window(screen, size)?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}

pub fn run() -> Result<()> {
    let (screen, number) = x11rb::connect(None)?;
    let root = screen.setup().roots[number].root;
    let mut desktop = Desktop { screen, root, slots: Vec::new() };
    let (sender, lines) = channel();
    std::thread::spawn(move || std::io::stdin().lines().try_for_each(|line| sender.send(line)));
    loop {
        match lines.recv_timeout(IDLE_TIME) {
            Ok(line) => println!("{}", desktop.obey(serde_json::from_str(&line?)?)?),
            Err(RecvTimeoutError::Timeout) => desktop.idle()?,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
    }
}
