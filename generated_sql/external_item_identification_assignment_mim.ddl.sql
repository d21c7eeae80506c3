-- SCHEMA External_item_identification_assignment_mim, as stepdb maps it to SQLite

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

-- ENTITY applied_external_identification_assignment
CREATE TABLE "applied_external_identification_assignment" (
  "_id" INTEGER PRIMARY KEY REFERENCES "external_identification_assignment" DEFERRABLE INITIALLY DEFERRED,
  "items__count" INTEGER -- SET [1:?] OF external_identification_item
) STRICT;
CREATE TABLE "applied_external_identification_assignment__items" (
  "_id" INTEGER REFERENCES "applied_external_identification_assignment" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "target" INTEGER REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED, -- SET [1:?] OF external_identification_item
  "target_type" TEXT,
  PRIMARY KEY ("_id", "pos")
) STRICT, WITHOUT ROWID;
CREATE INDEX "_index.applied_external_identification_assignment__items.target" ON "applied_external_identification_assignment__items" ("target") WHERE "target" IS NOT NULL;
CREATE VIEW "v_applied_external_identification_assignment" AS
SELECT
  "applied_external_identification_assignment"."_id" AS "_id",
  "identification_assignment"."assigned_id" AS "assigned_id",
  "identification_assignment"."role" AS "role",
  "external_identification_assignment"."source" AS "source",
  "applied_external_identification_assignment"."items__count" AS "items__count"
FROM "applied_external_identification_assignment"
JOIN "identification_assignment" ON "identification_assignment"."_id" = "applied_external_identification_assignment"."_id"
JOIN "external_identification_assignment" ON "external_identification_assignment"."_id" = "applied_external_identification_assignment"."_id";

-- ENTITY applied_external_identification_assignment_relationship
CREATE TABLE "applied_external_identification_assignment_relationship" (
  "_id" INTEGER PRIMARY KEY REFERENCES "external_identification_assignment_relationship" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_applied_external_identification_assignment_relationship" AS
SELECT
  "applied_external_identification_assignment_relationship"."_id" AS "_id",
  "external_identification_assignment_relationship"."id" AS "id",
  "external_identification_assignment_relationship"."description" AS "description",
  "external_identification_assignment_relationship"."relating" AS "relating",
  "external_identification_assignment_relationship"."related" AS "related",
  "external_identification_assignment_relationship"."relation_type" AS "relation_type"
FROM "applied_external_identification_assignment_relationship"
JOIN "external_identification_assignment_relationship" ON "external_identification_assignment_relationship"."_id" = "applied_external_identification_assignment_relationship"."_id";

-- ENTITY external_identification_assignment
CREATE TABLE "external_identification_assignment" (
  "_id" INTEGER PRIMARY KEY REFERENCES "identification_assignment" DEFERRABLE INITIALLY DEFERRED,
  "source" INTEGER REFERENCES "external_source" DEFERRABLE INITIALLY DEFERRED -- external_source
) STRICT;
CREATE INDEX "_index.external_identification_assignment.source" ON "external_identification_assignment" ("source") WHERE "source" IS NOT NULL;
CREATE VIEW "v_external_identification_assignment" AS
SELECT
  "external_identification_assignment"."_id" AS "_id",
  "identification_assignment"."assigned_id" AS "assigned_id",
  "identification_assignment"."role" AS "role",
  "external_identification_assignment"."source" AS "source"
FROM "external_identification_assignment"
JOIN "identification_assignment" ON "identification_assignment"."_id" = "external_identification_assignment"."_id";

-- ENTITY external_identification_assignment_relationship
CREATE TABLE "external_identification_assignment_relationship" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "id" TEXT, -- OPTIONAL identifier
  "description" TEXT, -- OPTIONAL text
  "relating" INTEGER REFERENCES "external_identification_assignment" DEFERRABLE INITIALLY DEFERRED, -- external_identification_assignment
  "related" INTEGER REFERENCES "external_identification_assignment" DEFERRABLE INITIALLY DEFERRED, -- external_identification_assignment
  "relation_type" TEXT -- STRING
) STRICT;
CREATE INDEX "_index.external_identification_assignment_relationship.relating" ON "external_identification_assignment_relationship" ("relating") WHERE "relating" IS NOT NULL;
CREATE INDEX "_index.external_identification_assignment_relationship.related" ON "external_identification_assignment_relationship" ("related") WHERE "related" IS NOT NULL;
CREATE VIEW "v_external_identification_assignment_relationship" AS
SELECT
  "external_identification_assignment_relationship"."_id" AS "_id",
  "external_identification_assignment_relationship"."id" AS "id",
  "external_identification_assignment_relationship"."description" AS "description",
  "external_identification_assignment_relationship"."relating" AS "relating",
  "external_identification_assignment_relationship"."related" AS "related",
  "external_identification_assignment_relationship"."relation_type" AS "relation_type"
FROM "external_identification_assignment_relationship";

-- ENTITY external_source
CREATE TABLE "external_source" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "source_id" ANY, -- source_item
  "source_id__type" TEXT
) STRICT;
CREATE VIEW "v_external_source" AS
SELECT
  "external_source"."_id" AS "_id",
  "external_source"."source_id" AS "source_id",
  "external_source"."source_id__type" AS "source_id__type"
FROM "external_source";

-- ENTITY identification_assignment
CREATE TABLE "identification_assignment" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "assigned_id" TEXT, -- identifier
  "role" INTEGER REFERENCES "identification_role" DEFERRABLE INITIALLY DEFERRED -- identification_role
) STRICT;
CREATE INDEX "_index.identification_assignment.role" ON "identification_assignment" ("role") WHERE "role" IS NOT NULL;
CREATE VIEW "v_identification_assignment" AS
SELECT
  "identification_assignment"."_id" AS "_id",
  "identification_assignment"."assigned_id" AS "assigned_id",
  "identification_assignment"."role" AS "role"
FROM "identification_assignment";

-- ENTITY identification_role
CREATE TABLE "identification_role" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "name" TEXT, -- label
  "description" TEXT -- OPTIONAL text
) STRICT;
CREATE VIEW "v_identification_role" AS
SELECT
  "identification_role"."_id" AS "_id",
  "identification_role"."name" AS "name",
  "identification_role"."description" AS "description"
FROM "identification_role";

-- The schema, as data
INSERT INTO "_entity" ("entity", "express_name", "module", "is_abstract", "view_name") VALUES
  ('applied_external_identification_assignment', 'applied_external_identification_assignment', 'External_item_identification_assignment_mim', 0, 'v_applied_external_identification_assignment'),
  ('applied_external_identification_assignment_relationship', 'applied_external_identification_assignment_relationship', 'External_item_identification_assignment_mim', 0, 'v_applied_external_identification_assignment_relationship'),
  ('external_identification_assignment', 'external_identification_assignment', 'management_resources_schema', 1, 'v_external_identification_assignment'),
  ('external_identification_assignment_relationship', 'external_identification_assignment_relationship', 'management_resources_schema', 0, 'v_external_identification_assignment_relationship'),
  ('external_source', 'external_source', 'external_reference_schema', 0, 'v_external_source'),
  ('identification_assignment', 'identification_assignment', 'management_resources_schema', 1, 'v_identification_assignment'),
  ('identification_role', 'identification_role', 'management_resources_schema', 0, 'v_identification_role');
INSERT INTO "_supertype" ("entity", "supertype", "pos") VALUES
  ('applied_external_identification_assignment', 'external_identification_assignment', 0),
  ('applied_external_identification_assignment_relationship', 'external_identification_assignment_relationship', 0),
  ('external_identification_assignment', 'identification_assignment', 0);
INSERT INTO "_attribute" ("entity", "attribute", "pos", "express_name", "type", "is_optional", "column_name", "link_table") VALUES
  ('applied_external_identification_assignment', 'items', 0, 'items', 'SET [1:?] OF external_identification_item', 0, 'items__count', 'applied_external_identification_assignment__items'),
  ('external_identification_assignment', 'source', 0, 'source', 'external_source', 0, 'source', NULL),
  ('external_identification_assignment_relationship', 'id', 0, 'id', 'identifier', 1, 'id', NULL),
  ('external_identification_assignment_relationship', 'description', 1, 'description', 'text', 1, 'description', NULL),
  ('external_identification_assignment_relationship', 'relating', 2, 'relating', 'external_identification_assignment', 0, 'relating', NULL),
  ('external_identification_assignment_relationship', 'related', 3, 'related', 'external_identification_assignment', 0, 'related', NULL),
  ('external_identification_assignment_relationship', 'relation_type', 4, 'relation_type', 'STRING', 0, 'relation_type', NULL),
  ('external_source', 'source_id', 0, 'source_id', 'source_item', 0, 'source_id', NULL),
  ('identification_assignment', 'assigned_id', 0, 'assigned_id', 'identifier', 0, 'assigned_id', NULL),
  ('identification_assignment', 'role', 1, 'role', 'identification_role', 0, 'role', NULL),
  ('identification_role', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('identification_role', 'description', 1, 'description', 'text', 1, 'description', NULL);
INSERT INTO "_select_member" ("select_type", "member") VALUES
  ('external_identification_item', 'applied_external_identification_assignment'),
  ('source_item', 'identifier');
