//! The headers of a mail, and Authentication-Results.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let envelope = fwacoord_exchange::Envelope::of(bytes);
    let text = String::from_utf8_lossy(bytes).to_lowercase().replace(['"', '\\'], "");
    assert!(
        envelope.verify("mx.example").is_err()
            || (text.contains("pass") && text.contains("mx.example"))
    );
});
