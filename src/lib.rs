//! Query ISO 10303 (STEP) and IFC product data in SQL.

mod resolve;
