//! WASAPI, Core Audio or ALSA, through `cpal`.

use std::time::Instant;

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    ErrorKind, FromSample, InterfaceType, SampleFormat, SizedSample, SupportedStreamConfig,
};
use myobench_app::input::{Device, Driver, Stream, Tap};

/// ALSA's converting devices offer any number, up to thousands.
const MOST_CHANNELS: u16 = 128;

pub struct PortableSound;

/// At the rate that the system has set, with all its channels and its finest samples.
fn config_of(device: &cpal::Device) -> Result<SupportedStreamConfig, cpal::Error> {
    let usual = device.default_input_config()?;
    let offered = device.supported_input_configs()?;
    let usable = offered
        .filter(|range| {
            range.channels() <= MOST_CHANNELS && FORMATS.contains(&range.sample_format())
        })
        .filter_map(|range| range.try_with_sample_rate(usual.sample_rate()));
    let fineness = |format| FORMATS.iter().position(|&own| own == format);
    Ok(usable
        .max_by_key(|config| (config.channels(), fineness(config.sample_format())))
        .unwrap_or(usual))
}

/// The finest last.
const FORMATS: [SampleFormat; 4] =
    [SampleFormat::I16, SampleFormat::I24, SampleFormat::I32, SampleFormat::F32];

fn describe(device: &cpal::Device) -> Option<Device> {
    let (id, description) = (device.id().ok()?.to_string(), device.description().ok()?);
    // ALSA's other names are the same cards again, mixed or resampled.
    if cfg!(target_os = "linux") && !id.contains(":hw:CARD=") {
        return None;
    }
    Some(Device {
        id,
        name: description.name().into(),
        channels: config_of(device).ok()?.channels().into(),
        is_built_in: matches!(
            description.interface_type(),
            InterfaceType::BuiltIn | InterfaceType::Bluetooth
        ),
    })
}

fn record<Sample: SizedSample>(
    device: &cpal::Device,
    config: &SupportedStreamConfig,
    mut tap: Tap,
) -> Result<cpal::Stream, cpal::Error>
where
    f32: FromSample<Sample>,
{
    let (channels, alarm) = (config.channels().into(), tap.alarm());
    let take = move |samples: &[Sample], _: &_| {
        tap.push(samples, channels, Instant::now(), f32::from_sample_)
    };
    let note = move |error: cpal::Error| match error.kind() {
        ErrorKind::Xrun => alarm.overrun(),
        ErrorKind::RealtimeDenied => {}
        _ => alarm.fail(error.to_string()),
    };
    let stream = device.build_input_stream(config.config(), take, note, None)?;
    stream.play()?;
    Ok(stream)
}

impl Driver for PortableSound {
    fn devices(&self) -> Result<Vec<Device>, String> {
        let devices = cpal::default_host().input_devices().map_err(|error| error.to_string())?;
        Ok(devices.filter_map(|device| describe(&device)).collect())
    }

    fn open(&self, id: &str, tap: Tap) -> Result<Stream, String> {
        let device = id.parse().ok().and_then(|id| cpal::default_host().device_by_id(&id));
        let device = device.ok_or("it is not plugged in")?;
        let config = config_of(&device).map_err(|error| error.to_string())?;
        let stream = match config.sample_format() {
            SampleFormat::I16 => record::<i16>(&device, &config, tap),
            SampleFormat::I24 => record::<cpal::I24>(&device, &config, tap),
            SampleFormat::I32 => record::<i32>(&device, &config, tap),
            SampleFormat::F32 => record::<f32>(&device, &config, tap),
            other => return Err(format!("its samples are of the kind {other}, which is not read")),
        };
        Ok(Stream {
            rate_hz: config.sample_rate().into(),
            channels: config.channels().into(),
            handle: Box::new(stream.map_err(|error| error.to_string())?),
        })
    }
}
