//! The steps that make migrated data valid under a later edition.
