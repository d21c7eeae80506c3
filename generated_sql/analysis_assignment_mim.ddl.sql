-- SCHEMA Analysis_assignment_mim, as stepdb maps it to SQLite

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

-- ENTITY analysis_assignment
CREATE TABLE "analysis_assignment" (
  "_id" INTEGER PRIMARY KEY REFERENCES "group" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_analysis_assignment" AS
SELECT
  "analysis_assignment"."_id" AS "_id",
  "group"."name" AS "name",
  "group"."description" AS "description"
FROM "analysis_assignment"
JOIN "group" ON "group"."_id" = "analysis_assignment"."_id";

-- ENTITY analysis_item
CREATE TABLE "analysis_item" (
  "_id" INTEGER PRIMARY KEY REFERENCES "group_assignment" DEFERRABLE INITIALLY DEFERRED,
  "items__count" INTEGER -- SET [1:1] OF analysed_item
) STRICT;
CREATE TABLE "analysis_item__items" (
  "_id" INTEGER REFERENCES "analysis_item" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "target" INTEGER REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED, -- SET [1:1] OF analysed_item
  "target_type" TEXT,
  PRIMARY KEY ("_id", "pos")
) STRICT, WITHOUT ROWID;
CREATE INDEX "_index.analysis_item__items.target" ON "analysis_item__items" ("target") WHERE "target" IS NOT NULL;
CREATE VIEW "v_analysis_item" AS
SELECT
  "analysis_item"."_id" AS "_id",
  "group_assignment"."assigned_group" AS "assigned_group",
  "analysis_item"."items__count" AS "items__count"
FROM "analysis_item"
JOIN "group_assignment" ON "group_assignment"."_id" = "analysis_item"."_id";

-- ENTITY application_context
CREATE TABLE "application_context" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "application" TEXT -- label
) STRICT;
CREATE VIEW "v_application_context" AS
SELECT
  "application_context"."_id" AS "_id",
  "application_context"."application" AS "application"
FROM "application_context";

-- ENTITY application_context_element
CREATE TABLE "application_context_element" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "name" TEXT, -- label
  "frame_of_reference" INTEGER REFERENCES "application_context" DEFERRABLE INITIALLY DEFERRED -- application_context
) STRICT;
CREATE INDEX "_index.application_context_element.frame_of_reference" ON "application_context_element" ("frame_of_reference") WHERE "frame_of_reference" IS NOT NULL;
CREATE VIEW "v_application_context_element" AS
SELECT
  "application_context_element"."_id" AS "_id",
  "application_context_element"."name" AS "name",
  "application_context_element"."frame_of_reference" AS "frame_of_reference"
FROM "application_context_element";

-- ENTITY assigned_analysis
CREATE TABLE "assigned_analysis" (
  "_id" INTEGER PRIMARY KEY REFERENCES "group_assignment" DEFERRABLE INITIALLY DEFERRED,
  "items__count" INTEGER -- SET [1:1] OF product_definition_formation
) STRICT;
CREATE TABLE "assigned_analysis__items" (
  "_id" INTEGER REFERENCES "assigned_analysis" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "target" INTEGER REFERENCES "product_definition_formation" DEFERRABLE INITIALLY DEFERRED, -- SET [1:1] OF product_definition_formation
  "target_type" TEXT,
  PRIMARY KEY ("_id", "pos")
) STRICT, WITHOUT ROWID;
CREATE INDEX "_index.assigned_analysis__items.target" ON "assigned_analysis__items" ("target") WHERE "target" IS NOT NULL;
CREATE VIEW "v_assigned_analysis" AS
SELECT
  "assigned_analysis"."_id" AS "_id",
  "group_assignment"."assigned_group" AS "assigned_group",
  "assigned_analysis"."items__count" AS "items__count"
FROM "assigned_analysis"
JOIN "group_assignment" ON "group_assignment"."_id" = "assigned_analysis"."_id";

-- ENTITY group
CREATE TABLE "group" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "name" TEXT, -- label
  "description" TEXT -- OPTIONAL text
) STRICT;
CREATE VIEW "v_group" AS
SELECT
  "group"."_id" AS "_id",
  "group"."name" AS "name",
  "group"."description" AS "description"
FROM "group";

-- ENTITY group_assignment
CREATE TABLE "group_assignment" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "assigned_group" INTEGER REFERENCES "group" DEFERRABLE INITIALLY DEFERRED -- group
) STRICT;
CREATE INDEX "_index.group_assignment.assigned_group" ON "group_assignment" ("assigned_group") WHERE "assigned_group" IS NOT NULL;
CREATE VIEW "v_group_assignment" AS
SELECT
  "group_assignment"."_id" AS "_id",
  "group_assignment"."assigned_group" AS "assigned_group"
FROM "group_assignment";

-- ENTITY product
CREATE TABLE "product" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "id" TEXT, -- identifier
  "name" TEXT, -- label
  "description" TEXT, -- OPTIONAL text
  "frame_of_reference__count" INTEGER -- SET [1:?] OF product_context
) STRICT;
CREATE TABLE "product__frame_of_reference" (
  "_id" INTEGER REFERENCES "product" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "target" INTEGER REFERENCES "product_context" DEFERRABLE INITIALLY DEFERRED, -- SET [1:?] OF product_context
  "target_type" TEXT,
  PRIMARY KEY ("_id", "pos")
) STRICT, WITHOUT ROWID;
CREATE INDEX "_index.product__frame_of_reference.target" ON "product__frame_of_reference" ("target") WHERE "target" IS NOT NULL;
CREATE VIEW "v_product" AS
SELECT
  "product"."_id" AS "_id",
  "product"."id" AS "id",
  "product"."name" AS "name",
  "product"."description" AS "description",
  "product"."frame_of_reference__count" AS "frame_of_reference__count"
FROM "product";

-- ENTITY product_category
CREATE TABLE "product_category" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "name" TEXT, -- label
  "description" TEXT -- OPTIONAL text
) STRICT;
CREATE VIEW "v_product_category" AS
SELECT
  "product_category"."_id" AS "_id",
  "product_category"."name" AS "name",
  "product_category"."description" AS "description"
FROM "product_category";

-- ENTITY product_context
CREATE TABLE "product_context" (
  "_id" INTEGER PRIMARY KEY REFERENCES "application_context_element" DEFERRABLE INITIALLY DEFERRED,
  "discipline_type" TEXT -- label
) STRICT;
CREATE VIEW "v_product_context" AS
SELECT
  "product_context"."_id" AS "_id",
  "application_context_element"."name" AS "name",
  "application_context_element"."frame_of_reference" AS "frame_of_reference",
  "product_context"."discipline_type" AS "discipline_type"
FROM "product_context"
JOIN "application_context_element" ON "application_context_element"."_id" = "product_context"."_id";

-- ENTITY product_definition_formation
CREATE TABLE "product_definition_formation" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "id" TEXT, -- identifier
  "description" TEXT, -- OPTIONAL text
  "of_product" INTEGER REFERENCES "product" DEFERRABLE INITIALLY DEFERRED -- product
) STRICT;
CREATE INDEX "_index.product_definition_formation.of_product" ON "product_definition_formation" ("of_product") WHERE "of_product" IS NOT NULL;
CREATE VIEW "v_product_definition_formation" AS
SELECT
  "product_definition_formation"."_id" AS "_id",
  "product_definition_formation"."id" AS "id",
  "product_definition_formation"."description" AS "description",
  "product_definition_formation"."of_product" AS "of_product"
FROM "product_definition_formation";

-- ENTITY product_related_product_category
CREATE TABLE "product_related_product_category" (
  "_id" INTEGER PRIMARY KEY REFERENCES "product_category" DEFERRABLE INITIALLY DEFERRED,
  "products__count" INTEGER -- SET [1:?] OF product
) STRICT;
CREATE TABLE "product_related_product_category__products" (
  "_id" INTEGER REFERENCES "product_related_product_category" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "target" INTEGER REFERENCES "product" DEFERRABLE INITIALLY DEFERRED, -- SET [1:?] OF product
  "target_type" TEXT,
  PRIMARY KEY ("_id", "pos")
) STRICT, WITHOUT ROWID;
CREATE INDEX "_index.product_related_product_category__products.target" ON "product_related_product_category__products" ("target") WHERE "target" IS NOT NULL;
CREATE VIEW "v_product_related_product_category" AS
SELECT
  "product_related_product_category"."_id" AS "_id",
  "product_category"."name" AS "name",
  "product_category"."description" AS "description",
  "product_related_product_category"."products__count" AS "products__count"
FROM "product_related_product_category"
JOIN "product_category" ON "product_category"."_id" = "product_related_product_category"."_id";

-- The schema, as data
INSERT INTO "_entity" ("entity", "express_name", "module", "is_abstract", "view_name") VALUES
  ('analysis_assignment', 'analysis_assignment', 'Analysis_assignment_mim', 0, 'v_analysis_assignment'),
  ('analysis_item', 'analysis_item', 'Analysis_assignment_mim', 0, 'v_analysis_item'),
  ('application_context', 'application_context', 'application_context_schema', 0, 'v_application_context'),
  ('application_context_element', 'application_context_element', 'application_context_schema', 0, 'v_application_context_element'),
  ('assigned_analysis', 'assigned_analysis', 'Analysis_assignment_mim', 0, 'v_assigned_analysis'),
  ('group', 'group', 'group_schema', 0, 'v_group'),
  ('group_assignment', 'group_assignment', 'management_resources_schema', 1, 'v_group_assignment'),
  ('product', 'product', 'product_definition_schema', 0, 'v_product'),
  ('product_category', 'product_category', 'product_definition_schema', 0, 'v_product_category'),
  ('product_context', 'product_context', 'application_context_schema', 0, 'v_product_context'),
  ('product_definition_formation', 'product_definition_formation', 'product_definition_schema', 0, 'v_product_definition_formation'),
  ('product_related_product_category', 'product_related_product_category', 'product_definition_schema', 0, 'v_product_related_product_category');
INSERT INTO "_supertype" ("entity", "supertype", "pos") VALUES
  ('analysis_assignment', 'group', 0),
  ('analysis_item', 'group_assignment', 0),
  ('assigned_analysis', 'group_assignment', 0),
  ('product_context', 'application_context_element', 0),
  ('product_related_product_category', 'product_category', 0);
INSERT INTO "_attribute" ("entity", "attribute", "pos", "express_name", "type", "is_optional", "column_name", "link_table") VALUES
  ('analysis_item', 'items', 0, 'items', 'SET [1:1] OF analysed_item', 0, 'items__count', 'analysis_item__items'),
  ('application_context', 'application', 0, 'application', 'label', 0, 'application', NULL),
  ('application_context_element', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('application_context_element', 'frame_of_reference', 1, 'frame_of_reference', 'application_context', 0, 'frame_of_reference', NULL),
  ('assigned_analysis', 'items', 0, 'items', 'SET [1:1] OF product_definition_formation', 0, 'items__count', 'assigned_analysis__items'),
  ('group', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('group', 'description', 1, 'description', 'text', 1, 'description', NULL),
  ('group_assignment', 'assigned_group', 0, 'assigned_group', 'group', 0, 'assigned_group', NULL),
  ('product', 'id', 0, 'id', 'identifier', 0, 'id', NULL),
  ('product', 'name', 1, 'name', 'label', 0, 'name', NULL),
  ('product', 'description', 2, 'description', 'text', 1, 'description', NULL),
  ('product', 'frame_of_reference', 3, 'frame_of_reference', 'SET [1:?] OF product_context', 0, 'frame_of_reference__count', 'product__frame_of_reference'),
  ('product_category', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('product_category', 'description', 1, 'description', 'text', 1, 'description', NULL),
  ('product_context', 'discipline_type', 0, 'discipline_type', 'label', 0, 'discipline_type', NULL),
  ('product_definition_formation', 'id', 0, 'id', 'identifier', 0, 'id', NULL),
  ('product_definition_formation', 'description', 1, 'description', 'text', 1, 'description', NULL),
  ('product_definition_formation', 'of_product', 2, 'of_product', 'product', 0, 'of_product', NULL),
  ('product_related_product_category', 'products', 0, 'products', 'SET [1:?] OF product', 0, 'products__count', 'product_related_product_category__products');
