-- The reports and helper views that stepdb has made. A view of any other name is the user's.
CREATE TABLE _view (
  name TEXT PRIMARY KEY
) STRICT, WITHOUT ROWID;

-- One row, which identifies the definitions that stepdb's views were last made from.
CREATE TABLE _view_digest (
  digest TEXT NOT NULL
) STRICT;

-- The derived attributes that `derive` stored. Each has a table of (_id, value).
CREATE TABLE _derived (
  table_name TEXT PRIMARY KEY,
  entity TEXT NOT NULL, -- with attribute, as EXPRESS names them
  attribute TEXT NOT NULL
) STRICT, WITHOUT ROWID;

-- What the last `check --rules --save` found.
CREATE TABLE _violation (
  file INTEGER NOT NULL REFERENCES _file DEFERRABLE INITIALLY DEFERRED,
  step_id INTEGER,
  kind TEXT NOT NULL,
  rule TEXT NOT NULL,
  message TEXT NOT NULL
) STRICT;
CREATE INDEX "_index._violation.file" ON _violation (file, step_id);

-- The files that it covered. A file that is not here has not been checked.
CREATE TABLE _rule_check (
  file INTEGER PRIMARY KEY REFERENCES _file DEFERRABLE INITIALLY DEFERRED,
  schema_name TEXT NOT NULL, -- whose rules were evaluated
  checked_on TEXT NOT NULL
) STRICT;

-- The steps of a renames file that a migration applied to at least one instance.
CREATE TABLE _step (
  id INTEGER PRIMARY KEY,
  version INTEGER NOT NULL REFERENCES _schema DEFERRABLE INITIALLY DEFERRED, -- that the migration led to
  source TEXT NOT NULL, -- the name of the renames file
  line INTEGER NOT NULL,
  text TEXT NOT NULL
) STRICT;

-- What those steps replaced or removed.
CREATE TABLE _replaced (
  _id INTEGER NOT NULL,
  step INTEGER NOT NULL REFERENCES _step DEFERRABLE INITIALLY DEFERRED,
  entity TEXT NOT NULL, -- what the instance was, as _type.entity had it
  attribute TEXT, -- NULL if the step replaced the whole instance
  value TEXT -- in Part 21 syntax; NULL for an instance that the step created
) STRICT;
CREATE INDEX "_index._replaced._id" ON _replaced (_id);

-- The names under which other files can refer to a file, once for each folder above it.
-- All text is folded: in lower case, with letters decomposed, and a / after each folder.
CREATE TABLE _file_key (
  name TEXT NOT NULL, -- such as bolt.stp, or with the last folder, parts/bolt.stp
  folder TEXT NOT NULL, -- the file's own, or one above it; the topmost is ''
  distance INTEGER NOT NULL, -- the length of `below`
  below TEXT NOT NULL, -- the folders that lead from `folder` to the file
  file INTEGER NOT NULL REFERENCES _file DEFERRABLE INITIALLY DEFERRED,
  PRIMARY KEY (name, folder, distance, below, file)
) STRICT, WITHOUT ROWID;
CREATE INDEX "_index._file_key.file" ON _file_key (file, folder);

-- How to fold the letters beyond ASCII that occur in the files' paths, which SQLite cannot do.
CREATE TABLE _path_letter (
  written TEXT PRIMARY KEY, -- the letter in either case, or its URI escape in lower case
  folded TEXT NOT NULL
) STRICT, WITHOUT ROWID;

DROP VIEW IF EXISTS report_problems;
CREATE VIEW report_problems AS
SELECT _file.name AS file, line, step_id, kind, message, base + step_id AS _id, _file.id AS file_id
FROM _problem
JOIN _file ON _file.id = _problem.file;
