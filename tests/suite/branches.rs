//! Browsing fields by level and by byte, judged by the plain list of them.

use labfmt::generate::Generator;
use labfmt::{File, Format};

fn files() -> impl Iterator<Item = File> {
    Format::ALL.iter().flat_map(|&format| (0..3).map(move |n| Generator::new(format, 5).generate(n).unwrap().file))
}

fn leaves(file: &File, path: &str, found: &mut Vec<(String, u64, u64)>) {
    for branch in file.branches(path, 0..usize::MAX).unwrap() {
        if let Some(items @ 2..) = branch.items {
            let [all, last] = [0, items - 1].map(|first| file.branches(&branch.path, first..items + 5).unwrap());
            assert_eq!((last.len(), &last[0].path, last[0].offset), (1, &all[items - 1].path, all[items - 1].offset));
        }
        match branch.value {
            Some(_) => found.push((branch.path, branch.offset, branch.size)),
            None => leaves(file, &branch.path, found),
        }
    }
}

#[test]
fn the_branches_end_in_every_field() {
    for file in files() {
        let mut found = Vec::new();
        leaves(&file, "", &mut found);
        let fields: Vec<_> = file.fields("").unwrap().into_iter().map(|f| (f.path, f.offset, f.size)).collect();
        assert_eq!(found, fields);
    }
}

#[test]
fn any_bytes_lead_to_their_fields() {
    for file in files() {
        let fields = file.fields("").unwrap();
        for start in fields.iter().step_by(fields.len() / 25 + 1).flat_map(|field| [field.offset, field.offset + 1]) {
            let within = fields.iter().filter(|f| f.size > 0 && f.offset < start + 40 && f.offset + f.size > start);
            let found = file.fields_at(start..start + 40).unwrap();
            assert!(found.iter().map(|field| &field.path).eq(within.map(|field| &field.path)), "at {start}");
        }
        assert!(file.fields_at(u64::MAX - 1..u64::MAX).unwrap().is_empty());
    }
}
