//! Any text gives an error, or rows that each have a value for every key and read the same from a plain table.
#![no_main]

use hugoniot::internals::sweep::trajectory;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok((axis, _)) = trajectory::parse(text, &[]) else { return };
    assert!(!axis.rows.is_empty() && axis.rows.iter().all(|row| row.len() == axis.keys.len()));
    let lines = [&axis.keys].into_iter().chain(&axis.rows).map(|cells| cells.join(",") + "\n");
    let (again, unused) = trajectory::parse(&lines.collect::<String>(), &[]).unwrap();
    assert_eq!((again, unused.len()), (axis, 0));
});
