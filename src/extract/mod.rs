//! Works out which instances a selection needs.
