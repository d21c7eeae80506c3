-- SCHEMA Same_as_external_item_mim, as stepdb maps it to SQLite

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

-- ENTITY external_source_relationship
CREATE TABLE "external_source_relationship" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "name" TEXT, -- label
  "description" TEXT, -- OPTIONAL text
  "relating_source" INTEGER REFERENCES "external_source" DEFERRABLE INITIALLY DEFERRED, -- external_source
  "related_source" INTEGER REFERENCES "external_source" DEFERRABLE INITIALLY DEFERRED -- external_source
) STRICT;
CREATE INDEX "_index.external_source_relationship.relating_source" ON "external_source_relationship" ("relating_source") WHERE "relating_source" IS NOT NULL;
CREATE INDEX "_index.external_source_relationship.related_source" ON "external_source_relationship" ("related_source") WHERE "related_source" IS NOT NULL;
CREATE VIEW "v_external_source_relationship" AS
SELECT
  "external_source_relationship"."_id" AS "_id",
  "external_source_relationship"."name" AS "name",
  "external_source_relationship"."description" AS "description",
  "external_source_relationship"."relating_source" AS "relating_source",
  "external_source_relationship"."related_source" AS "related_source"
FROM "external_source_relationship";

-- ENTITY externally_defined_item
CREATE TABLE "externally_defined_item" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "item_id" ANY, -- source_item
  "item_id__type" TEXT,
  "source" INTEGER REFERENCES "external_source" DEFERRABLE INITIALLY DEFERRED -- external_source
) STRICT;
CREATE INDEX "_index.externally_defined_item.source" ON "externally_defined_item" ("source") WHERE "source" IS NOT NULL;
CREATE VIEW "v_externally_defined_item" AS
SELECT
  "externally_defined_item"."_id" AS "_id",
  "externally_defined_item"."item_id" AS "item_id",
  "externally_defined_item"."item_id__type" AS "item_id__type",
  "externally_defined_item"."source" AS "source"
FROM "externally_defined_item";

-- ENTITY externally_defined_item_relationship
CREATE TABLE "externally_defined_item_relationship" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "name" TEXT, -- label
  "description" TEXT, -- OPTIONAL text
  "relating_item" INTEGER REFERENCES "externally_defined_item" DEFERRABLE INITIALLY DEFERRED, -- externally_defined_item
  "related_item" INTEGER REFERENCES "externally_defined_item" DEFERRABLE INITIALLY DEFERRED -- externally_defined_item
) STRICT;
CREATE INDEX "_index.externally_defined_item_relationship.relating_item" ON "externally_defined_item_relationship" ("relating_item") WHERE "relating_item" IS NOT NULL;
CREATE INDEX "_index.externally_defined_item_relationship.related_item" ON "externally_defined_item_relationship" ("related_item") WHERE "related_item" IS NOT NULL;
CREATE VIEW "v_externally_defined_item_relationship" AS
SELECT
  "externally_defined_item_relationship"."_id" AS "_id",
  "externally_defined_item_relationship"."name" AS "name",
  "externally_defined_item_relationship"."description" AS "description",
  "externally_defined_item_relationship"."relating_item" AS "relating_item",
  "externally_defined_item_relationship"."related_item" AS "related_item"
FROM "externally_defined_item_relationship";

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

-- ENTITY pre_defined_item
CREATE TABLE "pre_defined_item" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "name" TEXT -- label
) STRICT;
CREATE VIEW "v_pre_defined_item" AS
SELECT
  "pre_defined_item"."_id" AS "_id",
  "pre_defined_item"."name" AS "name"
FROM "pre_defined_item";

-- ENTITY same_as_external_item_assignment
CREATE TABLE "same_as_external_item_assignment" (
  "_id" INTEGER PRIMARY KEY REFERENCES "external_identification_assignment" DEFERRABLE INITIALLY DEFERRED,
  "items__count" INTEGER -- SET [0:?] OF same_as_item
) STRICT;
CREATE TABLE "same_as_external_item_assignment__items" (
  "_id" INTEGER REFERENCES "same_as_external_item_assignment" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "target" INTEGER REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED, -- SET [0:?] OF same_as_item
  "target_type" TEXT,
  PRIMARY KEY ("_id", "pos")
) STRICT, WITHOUT ROWID;
CREATE INDEX "_index.same_as_external_item_assignment__items.target" ON "same_as_external_item_assignment__items" ("target") WHERE "target" IS NOT NULL;
CREATE VIEW "v_same_as_external_item_assignment" AS
SELECT
  "same_as_external_item_assignment"."_id" AS "_id",
  "identification_assignment"."assigned_id" AS "assigned_id",
  "identification_assignment"."role" AS "role",
  "external_identification_assignment"."source" AS "source",
  "same_as_external_item_assignment"."items__count" AS "items__count"
FROM "same_as_external_item_assignment"
JOIN "identification_assignment" ON "identification_assignment"."_id" = "same_as_external_item_assignment"."_id"
JOIN "external_identification_assignment" ON "external_identification_assignment"."_id" = "same_as_external_item_assignment"."_id";

-- The schema, as data
INSERT INTO "_entity" ("entity", "express_name", "module", "is_abstract", "view_name") VALUES
  ('external_identification_assignment', 'external_identification_assignment', 'management_resources_schema', 1, 'v_external_identification_assignment'),
  ('external_source', 'external_source', 'external_reference_schema', 0, 'v_external_source'),
  ('external_source_relationship', 'external_source_relationship', 'external_reference_schema', 0, 'v_external_source_relationship'),
  ('externally_defined_item', 'externally_defined_item', 'external_reference_schema', 0, 'v_externally_defined_item'),
  ('externally_defined_item_relationship', 'externally_defined_item_relationship', 'external_reference_schema', 0, 'v_externally_defined_item_relationship'),
  ('identification_assignment', 'identification_assignment', 'management_resources_schema', 1, 'v_identification_assignment'),
  ('identification_role', 'identification_role', 'management_resources_schema', 0, 'v_identification_role'),
  ('pre_defined_item', 'pre_defined_item', 'external_reference_schema', 0, 'v_pre_defined_item'),
  ('same_as_external_item_assignment', 'same_as_external_item_assignment', 'Same_as_external_item_mim', 0, 'v_same_as_external_item_assignment');
INSERT INTO "_supertype" ("entity", "supertype", "pos") VALUES
  ('external_identification_assignment', 'identification_assignment', 0),
  ('same_as_external_item_assignment', 'external_identification_assignment', 0);
INSERT INTO "_attribute" ("entity", "attribute", "pos", "express_name", "type", "is_optional", "column_name", "link_table") VALUES
  ('external_identification_assignment', 'source', 0, 'source', 'external_source', 0, 'source', NULL),
  ('external_source', 'source_id', 0, 'source_id', 'source_item', 0, 'source_id', NULL),
  ('external_source_relationship', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('external_source_relationship', 'description', 1, 'description', 'text', 1, 'description', NULL),
  ('external_source_relationship', 'relating_source', 2, 'relating_source', 'external_source', 0, 'relating_source', NULL),
  ('external_source_relationship', 'related_source', 3, 'related_source', 'external_source', 0, 'related_source', NULL),
  ('externally_defined_item', 'item_id', 0, 'item_id', 'source_item', 0, 'item_id', NULL),
  ('externally_defined_item', 'source', 1, 'source', 'external_source', 0, 'source', NULL),
  ('externally_defined_item_relationship', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('externally_defined_item_relationship', 'description', 1, 'description', 'text', 1, 'description', NULL),
  ('externally_defined_item_relationship', 'relating_item', 2, 'relating_item', 'externally_defined_item', 0, 'relating_item', NULL),
  ('externally_defined_item_relationship', 'related_item', 3, 'related_item', 'externally_defined_item', 0, 'related_item', NULL),
  ('identification_assignment', 'assigned_id', 0, 'assigned_id', 'identifier', 0, 'assigned_id', NULL),
  ('identification_assignment', 'role', 1, 'role', 'identification_role', 0, 'role', NULL),
  ('identification_role', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('identification_role', 'description', 1, 'description', 'text', 1, 'description', NULL),
  ('pre_defined_item', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('same_as_external_item_assignment', 'items', 0, 'items', 'SET [0:?] OF same_as_item', 0, 'items__count', 'same_as_external_item_assignment__items');
INSERT INTO "_select_member" ("select_type", "member") VALUES
  ('source_item', 'identifier'),
  ('source_item', 'message');
