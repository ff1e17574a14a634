//! Fuzzes the reader of `.aut` files.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ccsp::fuzzing::aut(bytes));
