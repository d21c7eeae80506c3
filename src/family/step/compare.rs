//! What counts as an object, and as each of its aspects, when two revisions are compared.
