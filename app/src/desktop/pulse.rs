//! PulseAudio, and PipeWire in its place. `cpal`'s own client lets the server mix channels, and move
//! the stream to a laptop's microphone when the interface is unplugged.

use std::error::Error;
use std::ffi::CString;
use std::io::{BufReader, Read};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use myobench_app::input::{Device, Driver, Stream, Tap};
use pulseaudio::protocol::stream::{BufferAttr, StreamFlags};
use pulseaudio::protocol::{
    self, Command, CommandReply, Prop, SampleFormat, SampleSpec, SourceInfo,
};

const PREFIX: &str = "pulse:";
const FRAGMENT_S: f64 = 0.02;
const PATIENCE: Duration = Duration::from_secs(3);
const SAMPLE_BYTES: usize = size_of::<f32>();
/// The channel of a message that holds no samples.
const CONTROL: u32 = u32::MAX;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The sound server where one runs, since it holds the cards. Otherwise that driver.
pub struct PulseOr<D>(pub D);

impl<D: Driver> Driver for PulseOr<D> {
    fn devices(&self) -> Result<Vec<Device>, String> {
        let Ok(mut server) = Server::connect() else { return self.0.devices() };
        let mut sources = server.sources().map_err(|error| error.to_string())?;
        sources.sort_by_key(|source| source.monitor_of_sink_index.is_some());
        Ok(sources.iter().map(describe).collect())
    }

    fn open(&self, id: &str, tap: Tap) -> Result<Stream, String> {
        let Some(name) = id.strip_prefix(PREFIX) else { return self.0.open(id, tap) };
        let server = Server::connect().map_err(|_| "the sound server is not running")?;
        server.record(name, tap).map_err(|error| error.to_string())
    }
}

fn describe(source: &SourceInfo) -> Device {
    let form = source.props.get(Prop::DeviceFormFactor).unwrap_or_default();
    let forms: [&[u8]; 4] = [b"internal", b"webcam", b"headset", b"hands-free"];
    Device {
        id: format!("{PREFIX}{}", source.name.to_string_lossy()),
        name: source.description.as_ref().unwrap_or(&source.name).to_string_lossy().into_owned(),
        channels: source.channel_map.num_channels().into(),
        is_built_in: forms.iter().any(|own| form.starts_with(own)),
    }
}

struct Server {
    socket: BufReader<UnixStream>,
    version: u16,
}

/// Ends the thread that reads the socket.
struct Hangup(UnixStream);

impl Drop for Hangup {
    fn drop(&mut self) {
        _ = self.0.shutdown(Shutdown::Both);
    }
}

impl Server {
    fn connect() -> Outcome<Self> {
        let socket = UnixStream::connect(pulseaudio::socket_path_from_env().ok_or("no socket")?)?;
        socket.set_read_timeout(Some(PATIENCE))?;
        let mut server = Self { socket: BufReader::new(socket), version: protocol::MAX_VERSION };
        let cookie = pulseaudio::cookie_path_from_env().and_then(|path| std::fs::read(path).ok());
        // A server that knows its own user still wants one of the right length.
        let cookie = cookie.unwrap_or(vec![0; 256]);
        let version = server.version;
        let greeting =
            protocol::AuthParams { version, supports_shm: false, supports_memfd: false, cookie };
        server.version =
            version.min(server.ask::<protocol::AuthReply>(Command::Auth(greeting))?.version);
        let mut own = protocol::Props::new();
        own.set(Prop::ApplicationName, c"Myobench");
        server.ask::<protocol::SetClientNameReply>(Command::SetClientName(own))?;
        Ok(server)
    }

    fn ask<Reply: CommandReply>(&mut self, command: Command) -> Outcome<Reply> {
        protocol::write_command_message(self.socket.get_mut(), 0, &command, self.version)?;
        Ok(protocol::read_reply_message(&mut self.socket, self.version)?.1)
    }

    fn sources(&mut self) -> Outcome<Vec<SourceInfo>> {
        self.ask(Command::GetSourceInfoList)
    }

    fn record(mut self, name: &str, mut tap: Tap) -> Outcome<Stream> {
        let name = CString::new(name)?;
        let source = self.sources()?.into_iter().find(|source| source.name == name);
        let source = source.ok_or("it is not plugged in")?;
        let sample_spec = SampleSpec { format: SampleFormat::Float32Le, ..source.sample_spec };
        let (channels, rate_hz) =
            (usize::from(sample_spec.channels), f64::from(sample_spec.sample_rate));
        let fragment_size = ((FRAGMENT_S * rate_hz) as usize * channels * SAMPLE_BYTES) as u32;
        let wanted = protocol::RecordStreamParams {
            sample_spec,
            channel_map: source.channel_map,
            source_index: Some(source.index),
            buffer_attr: BufferAttr { fragment_size, ..BufferAttr::default() },
            flags: StreamFlags {
                no_move: true,
                no_remix_channels: true,
                adjust_latency: true,
                ..StreamFlags::default()
            },
            cvolume: Some(protocol::ChannelVolume::norm(sample_spec.channels)),
            ..Default::default()
        };
        self.ask::<protocol::CreateRecordStreamReply>(Command::CreateRecordStream(wanted))?;
        self.socket.get_ref().set_read_timeout(None)?;
        let handle = Box::new(Hangup(self.socket.get_ref().try_clone()?));
        std::thread::Builder::new().name("myobench-pulse".into()).spawn(move || {
            let cause = self.pass_on(&mut tap, channels).unwrap_or("the sound server has stopped");
            tap.alarm().fail(cause.into());
        })?;
        Ok(Stream { rate_hz, channels, handle })
    }

    /// Until the stream ends. Returns why, or an error if the server has gone.
    fn pass_on(&mut self, tap: &mut Tap, channels: usize) -> Outcome<&'static str> {
        // A message may end inside a frame.
        let mut bytes = Vec::new();
        loop {
            let header = protocol::read_descriptor(&mut self.socket)?;
            let mut body = self.socket.by_ref().take(header.length.into());
            if header.channel == CONTROL {
                let mut message = Vec::new();
                body.read_to_end(&mut message)?;
                let command = Command::read_tag_prefixed(&mut &message[..], self.version);
                if matches!(command, Ok((_, Command::RecordStreamKilled(_)))) {
                    return Ok("it was unplugged");
                }
                continue;
            }
            body.read_to_end(&mut bytes)?;
            let whole = bytes.len() - bytes.len() % (channels * SAMPLE_BYTES);
            tap.push(bytes[..whole].as_chunks().0, channels, Instant::now(), f32::from_le_bytes);
            bytes.drain(..whole);
        }
    }
}
