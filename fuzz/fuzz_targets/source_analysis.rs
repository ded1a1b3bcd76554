#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| matchgrade::fuzzing::source_analysis(data));
