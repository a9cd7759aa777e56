//! Each piece of advice that an importer gives, followed as the command words it.

use crate::support::Sandbox;

/// Asserts that converting `input` advises `flag`, and returns the rows that `followed` then gives in that `output`.
#[track_caller]
fn follow(input: impl AsRef<[u8]>, output: &str, flag: &str, followed: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("in.dat", input);
    let first = sandbox.run(&["convert", "in.dat", "-o", output]);
    assert!(first.err.contains(flag), "expected {flag} in {first:#?}");
    sandbox.expect(0, &format!("convert in.dat -f -o {output} {followed}"));
    let text = sandbox.expect(0, &format!("convert {output} --to csv -o -")).out;
    text.split_once('\n').unwrap().1.trim_end().replace('\n', " ")
}

#[test]
fn the_decimal_mark() {
    let flag = "--decimal point or --decimal comma";
    assert_eq!(follow("t\tv\n0\t1,234\n1\t2,500\n", "o.npz", flag, "--decimal comma"), "0,1.234 1,2.5");
    assert_eq!(follow("t\tv\n0\t1,234\n1\t2,500\n", "o.npz", flag, "--decimal point"), "0,1234 1,2500");
    assert_eq!(follow("Spannung\n1,5\n2,25\n3,5\n", "o.npz", flag, "--decimal comma"), "0,1.5 1,2.25 2,3.5");
    assert_eq!(follow("Run\n1,5\n2,25\n3,5\n", "o.npz", flag, "--decimal point"), "1,5 2,25 3,5");
    assert_eq!(follow("1,5\n0,25\n1,75\n", "o.npz", flag, "--decimal comma"), "0,1.5 1,0.25 2,1.75");
}

#[test]
fn a_first_column_that_is_no_x() {
    assert_eq!(follow("0.5,1\n0.25,2\n0.75,3\n", "o.npz", "--no-x", "--no-x"), "0,0.5,1 1,0.25,2 2,0.75,3");
    assert_eq!(
        follow("0.5,1\n0.25,2\n0.75,3\n", "o.npz", "named as the column of x", "--x-column 1"),
        "0.5,1 0.25,2 0.75,3"
    );
}

#[test]
fn an_x_that_is_missing_or_unnamed() {
    assert_eq!(follow("5\n6\n", "o.npz", "--rate", "--rate 4"), "0,5 0.25,6");
    assert_eq!(follow("1,5.5\n2,6\n", "o.npz", "--domain", "--domain frequency"), "1,5.5 2,6");
}

#[test]
fn an_uneven_x() {
    assert_eq!(
        follow("time (s),v\n0,0\n1,2\n3,6\n", "o.wav", "--resample", "--resample linear --rate 1"),
        "0,0 1,2 2,4 3,6"
    );
    let dump = "$timescale 1 s $end $var wire 1 ! a $end #0 0! #1 1! #3\n";
    assert_eq!(follow(dump, "o.sr", "--resample hold", "--resample hold --rate 1"), "0,0 1,1 2,1 3,1");
}

#[test]
fn an_x_that_repeats_keeps_every_value() {
    assert_eq!(
        follow("time (s),v\n0,0\n0,1\n1,2\n1,3\n", "o.wav", "--rate or --x-step", "--rate 2"),
        "0,0 0.5,1 1,2 1.5,3"
    );
}

#[test]
fn an_x_that_falls_is_not_sent_to_be_resampled() {
    let sandbox = Sandbox::new();
    sandbox.write("in.csv", "time (s),v\n3,0\n1,2\n0,6\n");
    assert!(!sandbox.expect(2, "convert in.csv -o o.bin").err.contains("--resample"));
}

#[test]
fn the_rows_of_a_matrix() {
    let square = super::arrays_in::npy("|u1", false, "2, 2", &[9, 2, 3, 4]);
    assert_eq!(follow(square, "o.npz", "--rows", "--rows points"), "0,9,2 1,3,4");
}

#[test]
fn words_in_hexadecimal_and_in_decimal() {
    let sandbox = Sandbox::new();
    sandbox.write("hex.csv", "Time[s], Data[Hex]\n0, 10\n1, 11\n");
    assert!(sandbox.expect(2, "convert hex.csv -o o.npz").err.contains("export it in decimal"));
    sandbox.write("decimal.csv", "Time[s], Data[Dec]\n0, 16\n1, 17\n");
    assert!(sandbox.expect(0, "convert decimal.csv --to csv -o -").out.ends_with("\n0,16\n1,17\n"));
}

#[test]
fn dates_that_read_two_ways() {
    let sandbox = Sandbox::new();
    sandbox.write("open.csv", "when,v\n03/04/2024,1\n03/05/2024,2\n");
    assert!(sandbox.expect(2, "convert open.csv -o o.npz").err.contains("write them as in 2024-03-09"));
    sandbox.write("plain.csv", "when,v\n2024-03-04,1\n2024-03-05,2\n");
    assert!(sandbox.expect(0, "convert plain.csv --to csv -o -").out.ends_with("\n0,1\n86400,2\n"));
}
