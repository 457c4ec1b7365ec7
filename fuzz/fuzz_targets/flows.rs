#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| audiometa_fuzz::flows(bytes));
