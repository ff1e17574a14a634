//! Fuzzes the reader of formulas.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ccsp::fuzzing::formula(bytes));
