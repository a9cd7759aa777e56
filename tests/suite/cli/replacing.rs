//! What a replaced file keeps, and outputs that are not files to replace.

use super::{sandbox, set_read_only};

#[test]
fn a_read_only_file_is_not_replaced() {
    let sandbox = sandbox();
    sandbox.write("out.csv", "keep");
    set_read_only(&sandbox, "out.csv");
    assert!(sandbox.expect(2, "convert a.dat -o out.csv --force").err.contains("read-only"));
    assert_eq!(sandbox.read("out.csv"), b"keep");
}

#[test]
fn a_file_that_is_passed_over_need_not_be_writable() {
    let sandbox = sandbox();
    sandbox.expect(0, "set a.dat common.title=Keep -o b.dat");
    set_read_only(&sandbox, "b.dat");
    sandbox.expect(0, "set a.dat b.dat common.serial=X1 --where common.title!=Keep -i");
    assert!(sandbox.expect(2, "set b.dat common.serial=X1 --where common.title=Keep -i").err.contains("read-only"));
    sandbox.write("t.csv", "file,common.title\na.dat,New\nb.dat,Keep\n");
    sandbox.expect(0, "set --from t.csv -i");
    assert!(sandbox.expect(0, "table a.dat --field common.title common.serial --csv").out.contains("a.dat,New,X1"));
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

    use super::sandbox;

    const ACCESS_LIST: &str = "system.posix_acl_access";

    /// As the kernel stores it: the owner and one other user may read and write.
    fn access_list() -> Vec<u8> {
        let entries: [(u16, u16, i32); 5] = [(1, 6, -1), (2, 6, 61002), (4, 0, -1), (16, 6, -1), (32, 0, -1)];
        let entry = |(tag, rights, id): (u16, u16, i32)| {
            [&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat()
        };
        2_u32.to_le_bytes().into_iter().chain(entries.into_iter().flat_map(entry)).collect()
    }

    #[test]
    fn a_replaced_file_keeps_its_owner_group_and_mode() {
        let sandbox = sandbox();
        let path = sandbox.path("a.dat");
        // Only root can give it away, and for anyone else it stays their own.
        let _ = chown(&path, Some(61001), Some(61003));
        fs::set_permissions(&path, fs::Permissions::from_mode(0o662)).unwrap();
        let old = path.metadata().unwrap();
        sandbox.expect(0, "set a.dat common.title=After -o a.dat --force");
        let new = path.metadata().unwrap();
        assert_ne!(new.ino(), old.ino());
        assert_eq!((new.uid(), new.gid(), new.mode()), (old.uid(), old.gid(), old.mode()));
    }

    #[test]
    #[ignore = "needs a temporary folder that has access lists and extended attributes"]
    fn a_replaced_file_keeps_its_access_list_and_attributes_and_gains_none() {
        let sandbox = sandbox();
        sandbox.write("plain.csv", "old");
        xattr::set(sandbox.path("a.dat"), ACCESS_LIST, &access_list()).unwrap();
        xattr::set(sandbox.path("a.dat"), "user.note", b"run 7").unwrap();
        xattr::set(sandbox.path(""), "system.posix_acl_default", &access_list()).unwrap();
        sandbox.expect(0, "set a.dat common.title=After -o a.dat --force");
        sandbox.expect(0, "convert a.dat -o plain.csv --force");
        let get = |name, attribute| xattr::get(sandbox.path(name), attribute).unwrap();
        assert_eq!(get("a.dat", ACCESS_LIST), Some(access_list()));
        assert_eq!(get("a.dat", "user.note"), Some(b"run 7".to_vec()));
        assert_eq!(get("plain.csv", ACCESS_LIST), None);
    }

    #[test]
    fn a_name_for_an_open_file_adds_to_it() {
        for name in ["/dev/stdout", "/dev/fd/1", "/dev/stderr"] {
            let sandbox = sandbox();
            sandbox.write("log", "first\n");
            let log = || fs::File::options().append(true).open(sandbox.path("log")).unwrap();
            let mut command = sandbox.command(&["convert", "a.dat", "--to", "csv", "-o", name]);
            assert!(command.stdout(log()).stderr(log()).status().unwrap().success());
            let text = String::from_utf8(sandbox.read("log")).unwrap();
            let table = sandbox.expect(0, "convert a.dat --to csv -o -").out;
            assert!(text.starts_with("first\n") && text.contains(&table), "{name}: {text}");
        }
    }
}
