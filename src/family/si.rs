//! The SI units and prefixes, which both families name alike.
