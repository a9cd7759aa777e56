mod damage;
mod edits;
mod reading;
mod records;
mod reshape;
mod writing;

use labfmt::xmx::{Builder, Channel, File, Take};

fn channels(count: i32) -> Builder {
    (1..=count).fold(Builder::new(), |builder, number| {
        builder.channel(Channel::new(labfmt::xmx::Address::new(1, 1, number), 4.0))
    })
}

fn ramp(len: usize) -> Vec<f64> {
    (0..len).map(|index| index as f64).collect()
}

/// Two events of two channels. Each has four buffers of two samples, the first three in a wrapped ring.
fn sound() -> File {
    let take =
        Take::new().buffers(4).pre_history(3).overwritten(2).trigger_at(0.5).samples(0, &ramp(8)).samples(1, &ramp(8));
    File::parse(channels(2).event(take.clone()).event(take).build().unwrap().to_bytes().unwrap()).unwrap()
}

fn patched(path: &str, new: impl AsRef<[u8]>) -> File {
    let offset = labfmt::File::from(sound()).get(path).unwrap().offset as usize;
    let mut bytes = sound().to_bytes().unwrap();
    bytes[offset..][..new.as_ref().len()].copy_from_slice(new.as_ref());
    File::parse(bytes).unwrap()
}

fn assert_repairs_to_sound(mut file: File) {
    assert_ne!(file.repair().unwrap(), [""; 0]);
    assert_eq!(file.to_bytes().unwrap(), sound().to_bytes().unwrap());
}

#[test]
#[ignore = "needs LABFMT_CORPUS"]
fn corpus_files_give_their_values() {
    crate::corpus::assert_cases("xmx/");
}
