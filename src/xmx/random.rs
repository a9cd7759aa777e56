//! Random XMX recordings.

use super::{Address, Builder, Channel, Direction, EventIdentifier, File, Take};
use crate::error::Result;
use crate::model::random::{Damage, Dice, Draft, Expected, Generated, Harm, steps};

impl Generated for File {
    #[cfg(feature = "generate")]
    const TEMPLATE: &str = include_str!("template.toml");

    const FEATURES: &[&str] =
        &["untriggered", "unwrapped-ring", "wrapped-ring", "several-events", "mixed-rates", "voice", "16-bit-mode"];

    const DAMAGE: &[Damage] = Damage::EACH;

    fn draft(dice: &mut Dice<'_>, variant: &str) -> Result<Draft<Self>> {
        let identifier = if variant == "event-id-1" { EventIdentifier::One } else { EventIdentifier::Two };
        let events = dice.within(1..=3);
        let has_voice = dice.one_in(4);
        let is_narrow = dice.one_in(3);
        let mut builder =
            Builder::new().identifier(identifier).date(dice.date()).bit_mode(if is_narrow { 16 } else { 32 });
        if has_voice {
            builder =
                builder.microphone(if dice.is_varied { dice.pick(&[8000.0, 11_025.0, 16_000.0]) } else { 8000.0 });
        }
        let slowest = dice.pick(&[1024.0, 12_000.0, 0.5]);
        let mut channels = Vec::new();
        let most_channels = if dice.is_varied && dice.one_in(4) { 16 } else { 4 };
        for address in
            Address::all().skip(dice.within(0..=150)).step_by(dice.within(1..=13)).take(dice.within(1..=most_channels))
        {
            let speed = dice.pick(&[1, 1, 1, 4]);
            let mut channel = Channel::new(address, slowest * speed as f32);
            channel.title = dice.label(32).parse()?;
            channel.unit = dice.pick(&["V", "m/s²", "Pa", ""]).parse()?;
            channel.direction = Direction(dice.within(1..=3) as i32);
            channel.position = dice.within(1..=99) as i32;
            if dice.is_varied {
                channel.range_index = dice.within(11..=18) as i16;
            }
            builder = builder.channel(channel);
            channels.push((address, speed));
        }
        let is_mixed = channels.iter().any(|&(_, speed)| speed != channels[0].1);
        let chosen = [
            (events > 1, "several-events"),
            (has_voice, "voice"),
            (is_narrow, "16-bit-mode"),
            (is_mixed, "mixed-rates"),
        ];
        let mut features: Vec<&str> =
            chosen.into_iter().filter_map(|(is_on, feature)| is_on.then_some(feature)).collect();
        let mut traces = Vec::new();
        for event in 1..=events {
            let buffers = dice.within(1..=8);
            let len = dice.length(24);
            let ring = dice.within(0..=buffers);
            let overwritten = if ring == 0 { 0 } else { dice.within(0..=14) };
            features.push(if ring == 0 {
                "untriggered"
            } else if overwritten % ring == 0 {
                "unwrapped-ring"
            } else {
                "wrapped-ring"
            });
            let mut take = Take::new()
                .buffers(buffers)
                .pre_history(ring)
                .overwritten(overwritten)
                .trigger_at(dice.between(0.0, 1.0));
            for (index, &(address, speed)) in channels.iter().enumerate() {
                let amplitude = dice.pick(&[1.0, 9.81, 1e-6, 3e38]);
                let values: Vec<f64> =
                    dice.waveform(buffers * len * speed).iter().map(|value| value * amplitude).collect();
                take = take.samples(index, &values);
                let x = steps(0.0, 1.0 / (f64::from(slowest) * speed as f64), values.len());
                traces.push(Expected::new(format!("e{event}.{address}"), x, 1, values));
            }
            let voice = if dice.is_varied { dice.length(200) } else { 50 };
            builder = builder.event(take.voice(dice.junk(if has_voice { voice } else { 0 })));
        }
        features.sort_unstable();
        features.dedup();
        Ok(Draft { file: builder.build()?, features, traces })
    }

    fn harm(&self, dice: &mut Dice<'_>, kind: Damage) -> Option<Harm> {
        let header = &self.header;
        let event = &self.events[0].header;
        Some(match kind {
            // The terminator, and at most the last block.
            Damage::Truncated => Harm::Cut(128 + self.events.last()?.blocks.iter().next_back()?.samples.len()),
            Damage::BadOffset => {
                let link = dice.pick(&[header.event_offset.into(), event.next_offset + 4, 0, 1 << 40]);
                Harm::overwrite("events[0].header.next_offset", link.to_le_bytes())
            }
            Damage::BadCount => {
                let (path, count) = dice.pick(&[
                    ("header.event_count", header.event_count),
                    ("header.channel_count", header.channel_count),
                ]);
                Harm::overwrite(path, dice.pick(&[count + 1, count - 1, i32::MAX]).to_le_bytes())
            }
            Damage::StaleDerived => {
                Harm::overwrite("events[0].header.total_buffers", (event.total_buffers + 100).to_le_bytes())
            }
            Damage::UnknownCode => {
                Harm::overwrite(dice.pick(&["channels[0].direction", "header.triggered"]), 77_i32.to_le_bytes())
            }
            Damage::JunkPadding => Harm::after_nul("channels[0].title", &self.channels[0].title)?,
            Damage::TrailingBytes => Harm::Append,
            Damage::Any => return None,
        })
    }

    fn empty(_: &str) -> Option<Self> {
        Builder::new().channel(Channel::new(Address::all().next()?, 1024.0)).build().ok()
    }
}
