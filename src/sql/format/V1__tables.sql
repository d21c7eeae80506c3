-- Each distinct type of instance: an entity, or the parts of a complex instance.
CREATE TABLE _type (
  id INTEGER PRIMARY KEY,
  entity TEXT NOT NULL, -- table names, sorted and joined by +
  keywords TEXT, -- as Part 21 writes them: POINT, or (CURVE RATIONAL_CURVE)
  former_keywords TEXT, -- what a migration changed them from
  former_schema TEXT -- the fingerprint of the schema under which they were so
) STRICT;

CREATE TABLE _instance (
  _id INTEGER PRIMARY KEY, -- the file's base plus the instance's number
  type INTEGER REFERENCES _type DEFERRABLE INITIALLY DEFERRED,
  line INTEGER
) STRICT;

CREATE VIEW _instance_part AS
SELECT _id, part.value AS entity
FROM _instance
JOIN _type ON _type.id = _instance.type
JOIN json_each('["' || replace(_type.entity, '+', '","') || '"]') AS part;

-- A file owns the ids from its base to its last_id. Together the files leave no gap.
CREATE TABLE _file (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  path TEXT NOT NULL UNIQUE,
  base INTEGER NOT NULL UNIQUE,
  last_id INTEGER NOT NULL,
  highest_number INTEGER NOT NULL, -- that it defines or refers to
  instances INTEGER NOT NULL,
  size INTEGER NOT NULL,
  sha256 TEXT NOT NULL, -- of the content, unpacked
  encoding TEXT NOT NULL,
  encoding_guessed INTEGER NOT NULL,
  imported_under INTEGER NOT NULL, -- a version of _schema
  schema_name TEXT,
  description TEXT, -- JSON array
  implementation_level TEXT,
  original_name TEXT,
  time_stamp TEXT,
  author TEXT, -- JSON array
  organization TEXT, -- JSON array
  preprocessor_version TEXT,
  originating_system TEXT,
  authorization TEXT,
  schemas TEXT, -- JSON array
  header TEXT NOT NULL -- every header entity, in Part 21 syntax
) STRICT;
CREATE INDEX "_index._file.name" ON _file (name COLLATE NOCASE);
CREATE INDEX "_index._file.path" ON _file (lower(replace(path, '\', '/')));

CREATE TABLE _problem (
  file INTEGER NOT NULL REFERENCES _file DEFERRABLE INITIALLY DEFERRED,
  line INTEGER,
  step_id INTEGER,
  kind TEXT NOT NULL,
  message TEXT NOT NULL
) STRICT;
CREATE INDEX "_index._problem.file" ON _problem (file, step_id);

-- Values that no column holds as they were written.
CREATE TABLE _aside (
  _id INTEGER NOT NULL,
  reason TEXT NOT NULL, -- misfit, omitted, extra, unknown or retired
  part TEXT, -- with pos, where an extra or unknown value stood
  pos INTEGER,
  entity TEXT, -- with attribute, what the value was declared as
  attribute TEXT,
  value TEXT -- in Part 21 syntax
) STRICT;
CREATE INDEX "_index._aside._id" ON _aside (_id);

-- Statements that are not instances.
CREATE TABLE _fragment (
  file INTEGER NOT NULL REFERENCES _file DEFERRABLE INITIALLY DEFERRED,
  line INTEGER,
  kind TEXT NOT NULL, -- anchor, reference, data, duplicate, unreadable, header or outside
  number INTEGER, -- that a reference defines
  text TEXT NOT NULL
) STRICT;
CREATE INDEX "_index._fragment.file" ON _fragment (file);

-- The instances that are not in their file's first DATA section, which is 0.
CREATE TABLE _section (
  _id INTEGER PRIMARY KEY,
  section INTEGER NOT NULL
) STRICT;

-- Every schema that the database has had. The highest version is the current one.
CREATE TABLE _schema (
  version INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  is_strict INTEGER NOT NULL,
  is_complete INTEGER NOT NULL, -- whether every table exists, needed or not
  fingerprint TEXT NOT NULL,
  applied_on TEXT NOT NULL,
  renames TEXT,
  sql TEXT -- that led here from the version before
) STRICT;

CREATE TABLE _schema_source (
  version INTEGER NOT NULL REFERENCES _schema DEFERRABLE INITIALLY DEFERRED,
  pos INTEGER NOT NULL,
  name TEXT NOT NULL,
  text TEXT NOT NULL,
  PRIMARY KEY (version, pos)
) STRICT;

CREATE TABLE _entity (
  entity TEXT PRIMARY KEY, -- the name of its table
  express_name TEXT NOT NULL,
  module TEXT NOT NULL,
  is_abstract INTEGER NOT NULL,
  view_name TEXT NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE _supertype (
  entity TEXT,
  supertype TEXT,
  pos INTEGER NOT NULL,
  PRIMARY KEY (entity, supertype)
) STRICT, WITHOUT ROWID;

CREATE TABLE _attribute (
  entity TEXT,
  attribute TEXT,
  pos INTEGER NOT NULL,
  express_name TEXT NOT NULL,
  type TEXT NOT NULL,
  is_optional INTEGER NOT NULL,
  column_name TEXT,
  link_table TEXT,
  PRIMARY KEY (entity, attribute)
) STRICT, WITHOUT ROWID;

CREATE TABLE _select_member (
  select_type TEXT,
  member TEXT,
  PRIMARY KEY (select_type, member)
) STRICT, WITHOUT ROWID;

CREATE TABLE _enumeration_item (
  enumeration TEXT,
  item TEXT,
  PRIMARY KEY (enumeration, item)
) STRICT, WITHOUT ROWID;

CREATE VIEW report_files AS
SELECT
  name AS file,
  schema_name,
  originating_system,
  instances,
  (SELECT count(*) FROM _problem WHERE file = _file.id) AS problems,
  encoding,
  path,
  id AS file_id
FROM _file;

-- The join is stated twice so that it can start from a file or from an instance.
CREATE VIEW report_instances AS
SELECT _id, _file.name AS file, _id - base AS step_id, entity, line, _file.id AS file_id
FROM _instance
JOIN _file
  ON _id BETWEEN base AND last_id
  AND base = (SELECT max(below.base) FROM _file AS below WHERE below.base <= _id)
LEFT JOIN _type ON _type.id = _instance.type;

CREATE VIEW report_problems AS
SELECT _file.name AS file, line, step_id, kind, message, base + step_id AS _id
FROM _problem
JOIN _file ON _file.id = _problem.file;

CREATE VIEW report_migrations AS
SELECT version, name AS schema_name, applied_on, renames, sql
FROM _schema;
