#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| matchgrade::fuzzing::course_format(data));
