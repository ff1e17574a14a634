//! Fuzzes the reader of `.proof` files.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ccsp::fuzzing::proof(bytes));
