//! The attributes by which people name an instance.
