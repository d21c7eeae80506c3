//! Any text is either a schema that maps to SQL, or an error that can be shown.

#![no_main]

use stepdb::{Schema, Strictness};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Schema::parse("fuzz.exp", &String::from_utf8_lossy(bytes)) {
        Ok(schema) => {
            schema.ddl(Strictness::Strict);
            schema.loaders();
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
