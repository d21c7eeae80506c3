//! SHA-256 digests, in hexadecimal.

use ring::digest::{Context, SHA256};

pub(crate) struct Sha256(Context);

impl Sha256 {
    pub fn new() -> Self {
        Self(Context::new(&SHA256))
    }

    pub fn of(bytes: impl AsRef<[u8]>) -> String {
        let mut hasher = Self::new();
        hasher.update(bytes);
        hasher.finish()
    }

    pub fn update(&mut self, bytes: impl AsRef<[u8]>) {
        self.0.update(bytes.as_ref());
    }

    pub fn finish(self) -> String {
        let digest = self.0.finish();
        let bytes = digest.as_ref().iter();
        bytes.map(|byte| format!("{byte:02x}")).collect()
    }
}
