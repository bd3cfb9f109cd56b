//! The JSON that `list` writes.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    fwacoord_fuzz::read_and_write(bytes);
});
