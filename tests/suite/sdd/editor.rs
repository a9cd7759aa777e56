use std::io::{self, Cursor, Read, Seek, Write};

use labfmt::ByteOrder;
use labfmt::sdd::{self, Builder, Editor, FileKind, Layout};

use super::{contents, extents, file_of, line, overwritten, scan};
use crate::support::{FailingSink, Sandbox, assert_refused, findings, numbers};

fn open(file: &sdd::File) -> labfmt::Result<Editor<Cursor<Vec<u8>>>> {
    Editor::new(Cursor::new(file.to_bytes().unwrap()))
}

fn edited(file: &sdd::File, edit: impl FnOnce(&mut Editor<Cursor<Vec<u8>>>)) -> sdd::File {
    let mut editor = open(file).unwrap();
    edit(&mut editor);
    let file = sdd::File::parse(editor.finish().unwrap().into_inner()).unwrap();
    assert_eq!(file.check(), []);
    file
}

#[test]
fn appending_and_saving_give_the_bytes_of_the_builder() {
    for (layout, order, kind) in
        [(Layout::New, ByteOrder::Big, FileKind::DATA), (Layout::Old, ByteOrder::Little, FileKind::RECORDS)]
    {
        let builder = Builder::new().layout(layout).byte_order(order).kind(kind).slots(8).scan(scan(1, 4));
        let file = edited(&builder.clone().build().unwrap(), |editor| {
            editor.save(5, &scan(1, 200)).unwrap();
            assert_eq!(editor.append(&scan(1, 4)).unwrap(), 6);
        });
        assert!(file == builder.scan_at(5, scan(1, 200)).scan(scan(1, 4)).build().unwrap());
    }
}

#[test]
fn a_scan_that_fits_stays_in_place_and_a_larger_one_moves() {
    let larger = edited(&file_of(2), |editor| editor.overwrite(1, &scan(7, 69)).unwrap());
    assert_eq!(extents(&larger), [(1, 11, 15), (2, 7, 10)]);
    assert_eq!(larger.to_bytes().unwrap()[1024..3072], [0; 2048]);
    let smaller = edited(&larger, |editor| {
        editor.overwrite(1, &scan(8, 4)).unwrap();
        editor.overwrite(2, &scan(9, 68)).unwrap();
    });
    assert_eq!(
        (extents(&smaller), contents(&smaller).join(" ")),
        (vec![(1, 11, 14), (2, 7, 10)], "slot1=8 slot2=9".into())
    );
    let counts = smaller.bootstrap.widened();
    assert_eq!((counts.data_records, counts.counter), (13, 5));
}

#[test]
fn a_replaced_record_keeps_its_number_unless_its_header_has_one() {
    let file = Builder::new().kind(FileKind::RECORDS).slots(8).scan(scan(1, 4)).scan(scan(1, 4)).build().unwrap();
    let file = edited(&file, |editor| {
        editor.overwrite(1, &line(1, 4).keyword("RECORDID", 2).keyword("PHASEID", 3).build().unwrap()).unwrap();
        editor.overwrite(2, &scan(1, 4)).unwrap();
    });
    assert_eq!(file.index.entries().map(|(_, entry)| entry.record_phase).collect::<Vec<_>>(), [131, 66]);
}

#[test]
fn deleting_leaves_a_hole_and_lowers_the_highest_slot() {
    let file = edited(&file_of(3), |editor| [2, 3].into_iter().for_each(|slot| editor.delete(slot).unwrap()));
    let counts = file.bootstrap.widened();
    assert_eq!((extents(&file), counts.entries_used, counts.data_records, counts.counter), (vec![(1, 3, 6)], 1, 12, 5));
    assert_eq!(file.to_bytes().unwrap()[3072..], [0; 4096]);
}

#[test]
fn the_counter_wraps_and_an_unwritten_index_is_filled_in() {
    let counter = |from: i32| {
        let file = overwritten(&file_of(0), "bootstrap.counter", from.to_be_bytes());
        edited(&file, |editor| editor.save(1, &scan(1, 4)).unwrap()).bootstrap.widened().counter
    };
    assert_eq!([32766, 32767].map(counter), [32767, 0]);
    let bare = sdd::File::parse(file_of(0).to_bytes().unwrap()[..512].to_vec()).unwrap();
    assert!(edited(&bare, |editor| editor.save(1, &scan(1, 4)).unwrap()) == file_of(1));
}

#[test]
fn refusals_write_nothing() {
    let full = file_of(8);
    let unchanged = edited(&full, |editor| {
        assert_refused(editor.append(&scan(9, 4)), "full, at 8 slots");
        assert_refused(editor.save(8, &scan(9, 4)), "in use");
        assert_refused(editor.save(9, &scan(9, 4)), "slots 1 to 8");
    });
    assert!(unchanged == full);
    let old = Builder::new().layout(Layout::Old).slots(8).hole(32762).build().unwrap();
    let unchanged = edited(&old, |editor| {
        assert_refused(editor.append(&scan(1, 4)), "too large for the old layout");
        assert_refused(editor.overwrite(1, &scan(1, 4)), "it is empty");
        assert_refused(editor.delete(1), "it is empty");
    });
    assert!(unchanged == old);
    let damaged = |path, number: i32| open(&overwritten(&full, path, number.to_be_bytes()));
    assert_refused(damaged("bootstrap.data_records", 31), "its bootstrap counts");
    assert_refused(damaged("index[0].last_record", 7), "slots 1 and 2 overlap");
    assert_refused(damaged("index[7].last_record", 35), "slot 8 points outside");
}

fn step<F: Read + Write + Seek>(editor: &mut Editor<F>, step: usize) -> labfmt::Result<()> {
    match step {
        0 => editor.append(&scan(3, 300)).map(drop),
        1 => editor.save(7, &scan(4, 4)),
        2 => editor.overwrite(1, &scan(5, 300)),
        3 => editor.overwrite(3, &scan(6, 4)),
        _ => editor.delete(2),
    }
}

#[test]
fn a_failure_at_any_write_leaves_the_state_before_or_after_and_can_be_repaired() {
    let mut states = vec![file_of(2)];
    (0..5).for_each(|next| states.push(edited(&states[next], |editor| step(editor, next).unwrap())));
    for tear in [false, true] {
        let mut interrupted = Vec::new();
        for budget in 0.. {
            let mut sink = FailingSink::new(states[0].to_bytes().unwrap(), budget, tear);
            let mut editor = Editor::new(&mut sink).unwrap();
            let Some(failed) = (0..5).find(|&next| step(&mut editor, next).is_err()) else { break };
            assert_refused(editor.save(8, &scan(9, 4)), "an earlier write failed");
            assert_refused(editor.finish(), "an earlier write failed");
            interrupted.push(failed);

            let mut file = sdd::File::parse(sink.disk.into_inner()).unwrap();
            let found = contents(&file);
            assert!(states[failed..=failed + 1].iter().any(|state| contents(state) == found), "{budget}: {found:?}");
            file.repair().unwrap();
            assert_eq!(findings(file.clone()), [""; 0], "{budget}");
            assert!(found.iter().all(|scan| contents(&file).contains(scan)), "{budget}");
            edited(&file, |editor| editor.save(8, &scan(9, 4)).unwrap());
        }
        assert_eq!(interrupted, [0, 0, 0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4]);
    }
}

/// A disk that takes `budget` sectors, wherever they go, as under a kill.
struct Killed {
    disk: Cursor<Vec<u8>>,
    budget: usize,
}

impl Read for Killed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.disk.read(buffer)
    }
}

impl Seek for Killed {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.disk.seek(to)
    }
}

impl Write for Killed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // It stops only between sectors.
        let len = bytes.len().min(512 - self.disk.position() as usize % 512);
        self.budget = self.budget.checked_sub(1).ok_or(io::ErrorKind::BrokenPipe)?;
        self.disk.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_kill_while_a_long_scan_is_overwritten_leaves_no_mixture() {
    let fresh = Builder::new().slots(8).scan(scan(1, 1000)).scan(scan(2, 4)).build().unwrap();
    let with_room = edited(&fresh, |editor| editor.overwrite(1, &scan(1, 1000)).unwrap());
    let again = edited(&with_room, |editor| editor.overwrite(1, &scan(7, 1000)).unwrap());
    assert_eq!((extents(&again), again.bootstrap.widened().data_records), (extents(&fresh), 12 + 4 + 12));
    for file in [fresh, with_room] {
        for budget in 0.. {
            let mut sink = Killed { disk: Cursor::new(file.to_bytes().unwrap()), budget };
            let is_done = Editor::new(&mut sink).unwrap().overwrite(1, &scan(7, 1000)).is_ok();
            let mut file = sdd::File::parse(sink.disk.into_inner()).unwrap();
            for _ in ["as it was left", "repaired"] {
                assert!(["slot1=1", "slot1=7"].contains(&contents(&file)[0].as_str()), "{budget}");
                for trace in file.traces() {
                    let number: f64 = trace.label[1..].parse().unwrap();
                    assert!(numbers(&trace).iter().all(|&value| value == number), "{budget}: {}", trace.id);
                }
                file.repair().unwrap();
            }
            if is_done {
                assert!(budget > 30);
                break;
            }
        }
    }
}

#[test]
fn editors_of_one_path_take_turns() {
    let sandbox = Sandbox::new();
    let path = sandbox.path("shared.sdd");
    file_of(0).save(&path).unwrap();
    std::thread::scope(|scope| {
        for number in 1..=8 {
            let path = &path;
            scope.spawn(move || Editor::open(path).unwrap().append(&scan(number, 1000)).unwrap());
        }
    });
    let mut editor = Editor::open(&path).unwrap();
    let before = sandbox.path("shared.sdd").metadata().unwrap().len();
    editor.overwrite(1, &scan(9, 1000)).unwrap();
    editor.delete(2).unwrap();
    let handle = editor.finish().unwrap();
    Editor::open(&path).unwrap().finish().unwrap();
    let file = sdd::File::read(&path).unwrap();
    assert_eq!((file.check(), file.traces().count(), handle.metadata().unwrap().len()), (vec![], 7, before));
    assert_eq!(contents(&file)[0], "slot1=9");
    assert_refused(Editor::open(sandbox.path("absent.sdd")), "absent.sdd");
}
