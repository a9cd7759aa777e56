//! Records as acquisition software does: round a pre-history ring until a level is crossed.
//!
//! `cargo run --example xmx_recorder [FOLDER]`

use std::path::PathBuf;

use labfmt::xmx::{Address, Builder, Channel, File, Writer};

const RATE: f32 = 4096.0;
const BUFFER: usize = 256;

/// Stands in for the hardware: silence, then a ringing impact a little after two seconds.
fn acquire(buffer: usize) -> Vec<f32> {
    let since_impact = |index: usize| (buffer * BUFFER + index) as f32 / RATE - 2.03;
    (0..BUFFER)
        .map(since_impact)
        .map(|time| if time < 0.0 { 0.0 } else { 9.0 * (-8.0 * time).exp() * (600.0 * time).cos() })
        .collect()
}

fn main() -> labfmt::Result<()> {
    let temporary = tempfile::tempdir()?;
    let path = std::env::args_os().nth(1).map_or_else(|| temporary.path().to_owned(), PathBuf::from).join("impact.xmx");

    let mut channel = Channel::new(Address::new(1, 1, 1), RATE);
    channel.unit.set("m/s^2")?;
    // An early `?` below still leaves a finished file.
    let mut writer = Writer::create(&path, Builder::new().channel(channel))?;
    writer.open_event(10)?;
    let mut has_triggered = false;
    for buffer in 0..48 {
        let samples = acquire(buffer);
        writer.push(0, &samples)?;
        if let Some(index) = samples.iter().position(|sample| sample.abs() > 1.0).filter(|_| !has_triggered) {
            writer.trigger_at(index as f64 / BUFFER as f64)?;
            has_triggered = true;
        }
        // From here on, a crash loses none of this buffer.
        writer.flush()?;
    }
    writer.finish()?;

    let file = File::read(&path)?;
    let order: Vec<i32> = file.events[0].blocks.iter().take(12).map(|block| block.sequence).collect();
    let trace = file.trace("e1.g1.m1.c1")?;
    println!("{}: the buffers on disk start {order:?}", path.display());
    println!("{} points in time order, {} of them before the trigger", trace.len(), trace.pre_trigger.unwrap_or(0));
    Ok(())
}
