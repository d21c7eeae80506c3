//! What an exported selection brings with it.
