//! Waveform headers laid out by hand at the documented offsets, with no help from the builder.

use labfmt::siglent::bin;

use crate::support::Layout;

pub const VOLTS: [u32; 7] = [0, 1, 1, 0, 1, 0, 1];

impl Layout {
    pub(super) fn word(&mut self, offset: usize, word: u32) -> &mut Self {
        self.put(offset, word.to_le_bytes())
    }

    pub(super) fn words(&mut self, offset: usize, words: &[u32]) -> &mut Self {
        self.put(offset, words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>())
    }

    pub(super) fn double(&mut self, offset: usize, number: f64) -> &mut Self {
        self.put(offset, number.to_le_bytes())
    }

    /// A value and its magnitude, which start both kinds of quantity.
    pub(super) fn quantity(&mut self, offset: usize, value: f64, magnitude: u32) -> &mut Self {
        self.double(offset, value).word(offset + 8, magnitude)
    }

    pub(super) fn codes(&mut self, offset: usize, codes: &[u16]) -> &mut Self {
        self.put(offset, codes.iter().flat_map(|code| code.to_le_bytes()).collect::<Vec<u8>>())
    }

    #[track_caller]
    pub(super) fn waveform(&self) -> bin::File {
        let file = bin::File::parse(self.0.clone()).unwrap();
        assert!(file.to_bytes().unwrap() == self.0, "it does not round-trip");
        file
    }
}

/// CH1 at 50 mV/div and 50 ns/div, with 700 points of code 128.
pub fn old() -> Layout {
    let mut bytes = Layout::default();
    bytes.words(0xbc, &[50_f32.to_bits(); 4]).words(0xdc, &[220; 4]).word(0x100, 1).word(0x248, 5).word(0x250, 349);
    bytes.put(0x1470, [128; 700]);
    bytes
}

/// The vendor's worked example: CH1 at 5000 mV/div and -7.7 V, 2 us/div and 1 GSa/s, with codes 194 and 128.
/// The offsets are those of the switch, the scale, the offset, the time base and the samples.
fn worked_example([switch, scale, offset, timebase, data]: [usize; 5], quantity_size: usize) -> Layout {
    let mut bytes = Layout::default();
    let points = timebase + 2 * quantity_size;
    bytes.word(switch, 1).quantity(scale, 5000.0, 7).quantity(offset, -7.7, 8).quantity(timebase, 2.0, 6);
    bytes.word(points, 2).quantity(points + 4, 1.0, 11).put(data, [194, 128]);
    bytes
}

pub fn early_xe() -> Layout {
    worked_example([0x44, 0x90, 0xa0, 0xa84, 0x8a60], 16)
}

pub fn later_xe(data: usize) -> Layout {
    worked_example([0x44, 0xb4, 0xc4, 0xdb8, data], 16)
}

pub fn year_2018() -> Layout {
    worked_example([0, 0x10, 0x50, 0xd4, 0x800], 16)
}

pub fn v2() -> Layout {
    let mut bytes = worked_example([4, 0x14, 0xb4, 0x198, 0x800], 40);
    bytes.word(0, 2).words(0x20, &VOLTS);
    bytes
}

pub fn v3() -> Layout {
    let mut bytes = v2();
    bytes.word(0x268, 10).words(0x26c, &[30; 4]);
    bytes
}

/// A header as an HD model writes it: 16 bits, 10 ms/div, 10 kSa/s and 2 points, with nothing on.
/// The units of the rates are junk, the lines' flags are 3, and what is not in use is zero.
pub fn v4() -> Layout {
    let mut bytes = Layout::default();
    bytes.words(0, &[4, 0x1000]).words(0x15c, &[3; 16]).quantity(0x19c, 0.01, 8).quantity(0x1c4, 0.0, 8).word(0x1ec, 2);
    bytes
        .quantity(0x1f0, 1e4, 8)
        .words(0x1fc, &[0x0123_4568; 7])
        .quantity(0x21c, 1e4, 8)
        .words(0x228, &[0xbeef_0000; 7]);
    bytes.put(0x264, [1]).words(0x268, &[16, 10, 7680, 7680, 7680, 7680]).put(0xfff, [0]);
    bytes
}

/// The same with CH1 on, at 0.5 V/div and offset -0.25 V: one division above and below the centre.
pub fn v4_channel() -> Layout {
    let mut bytes = v4();
    bytes.word(8, 1).quantity(0x18, 0.5, 8).words(0x24, &VOLTS).quantity(0xb8, -0.25, 8).double(0x244, 1.0);
    bytes.codes(0x1000, &[32768 + 7680, 32768 - 7680]);
    bytes
}

/// A save of M2 alone, through a probe of 10 at 1 V/div and offset -0.5 V: two points, 1 ms apart.
pub fn memory_only() -> Layout {
    let mut bytes = v4();
    bytes.word(0x668, 1).quantity(0x6ac, 1.0, 8).words(0x6b8, &VOLTS).quantity(0x74c, -0.5, 8).double(0xacc, 10.0);
    bytes.quantity(0x92c, 2e-4, 8).quantity(0x9cc, 0.5, 8).word(0xa68, 2).double(0xa7c, 1e-3).word(0xa98, 100);
    bytes.codes(0x1000, &[32868, 32668]);
    bytes
}
