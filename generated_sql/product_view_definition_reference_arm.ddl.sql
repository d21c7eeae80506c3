-- SCHEMA Product_view_definition_reference_arm, as stepdb maps it to SQLite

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

-- ENTITY External_item_identification
CREATE TABLE "external_item_identification" (
  "_id" INTEGER PRIMARY KEY REFERENCES "external_source_identification" DEFERRABLE INITIALLY DEFERRED,
  "external_id" TEXT -- STRING
) STRICT;
CREATE VIEW "v_external_item_identification" AS
SELECT
  "external_item_identification"."_id" AS "_id",
  "external_source_identification"."source_id" AS "source_id",
  "external_source_identification"."source_type" AS "source_type",
  "external_source_identification__item"."target" AS "item",
  "external_source_identification"."description" AS "description",
  "external_item_identification"."external_id" AS "external_id"
FROM "external_item_identification"
JOIN "external_source_identification" ON "external_source_identification"."_id" = "external_item_identification"."_id"
LEFT JOIN "external_source_identification__item" ON "external_source_identification__item"."_id" = "external_item_identification"."_id" AND "external_source_identification__item"."pos" = 0;

-- ENTITY External_source_identification
CREATE TABLE "external_source_identification" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "source_id" TEXT, -- STRING
  "source_type" TEXT, -- STRING
  "description" TEXT -- OPTIONAL STRING
) STRICT;
CREATE TABLE "external_source_identification__item" (
  "_id" INTEGER REFERENCES "external_source_identification" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "target" INTEGER REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED, -- external_identification_item
  "target_type" TEXT,
  PRIMARY KEY ("_id", "pos")
) STRICT, WITHOUT ROWID;
CREATE INDEX "_index.external_source_identification__item.target" ON "external_source_identification__item" ("target") WHERE "target" IS NOT NULL;
CREATE VIEW "v_external_source_identification" AS
SELECT
  "external_source_identification"."_id" AS "_id",
  "external_source_identification"."source_id" AS "source_id",
  "external_source_identification"."source_type" AS "source_type",
  "external_source_identification__item"."target" AS "item",
  "external_source_identification"."description" AS "description"
FROM "external_source_identification"
LEFT JOIN "external_source_identification__item" ON "external_source_identification__item"."_id" = "external_source_identification"."_id" AND "external_source_identification__item"."pos" = 0;

-- ENTITY Generic_product_view_definition_reference
CREATE TABLE "generic_product_view_definition_reference" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "source" INTEGER REFERENCES "external_source_identification" DEFERRABLE INITIALLY DEFERRED -- External_source_identification
) STRICT;
CREATE INDEX "_index.generic_product_view_definition_reference.source" ON "generic_product_view_definition_reference" ("source") WHERE "source" IS NOT NULL;
CREATE VIEW "v_generic_product_view_definition_reference" AS
SELECT
  "generic_product_view_definition_reference"."_id" AS "_id",
  "generic_product_view_definition_reference"."source" AS "source"
FROM "generic_product_view_definition_reference";

-- ENTITY Product
CREATE TABLE "product" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "id" TEXT, -- STRING
  "name" TEXT, -- STRING
  "description" TEXT -- OPTIONAL STRING
) STRICT;
CREATE VIEW "v_product" AS
SELECT
  "product"."_id" AS "_id",
  "product"."id" AS "id",
  "product"."name" AS "name",
  "product"."description" AS "description"
FROM "product";

-- ENTITY Product_version
CREATE TABLE "product_version" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "id" TEXT, -- STRING
  "description" TEXT, -- OPTIONAL STRING
  "of_product" INTEGER REFERENCES "product" DEFERRABLE INITIALLY DEFERRED -- Product
) STRICT;
CREATE INDEX "_index.product_version.of_product" ON "product_version" ("of_product") WHERE "of_product" IS NOT NULL;
CREATE VIEW "v_product_version" AS
SELECT
  "product_version"."_id" AS "_id",
  "product_version"."id" AS "id",
  "product_version"."description" AS "description",
  "product_version"."of_product" AS "of_product"
FROM "product_version";

-- ENTITY Product_view_definition
CREATE TABLE "product_view_definition" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "id" TEXT, -- OPTIONAL STRING
  "name" TEXT, -- OPTIONAL STRING
  "additional_characterization" TEXT, -- OPTIONAL STRING
  "initial_context" INTEGER REFERENCES "view_definition_context" DEFERRABLE INITIALLY DEFERRED, -- View_definition_context
  "additional_contexts__count" INTEGER, -- SET [0:?] OF View_definition_context
  "defined_version" INTEGER REFERENCES "product_version" DEFERRABLE INITIALLY DEFERRED -- Product_version
) STRICT;
CREATE INDEX "_index.product_view_definition.initial_context" ON "product_view_definition" ("initial_context") WHERE "initial_context" IS NOT NULL;
CREATE INDEX "_index.product_view_definition.defined_version" ON "product_view_definition" ("defined_version") WHERE "defined_version" IS NOT NULL;
CREATE TABLE "product_view_definition__additional_contexts" (
  "_id" INTEGER REFERENCES "product_view_definition" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "target" INTEGER REFERENCES "view_definition_context" DEFERRABLE INITIALLY DEFERRED, -- SET [0:?] OF View_definition_context
  "target_type" TEXT,
  PRIMARY KEY ("_id", "pos")
) STRICT, WITHOUT ROWID;
CREATE INDEX "_index.product_view_definition__additional_contexts.target" ON "product_view_definition__additional_contexts" ("target") WHERE "target" IS NOT NULL;
CREATE VIEW "v_product_view_definition" AS
SELECT
  "product_view_definition"."_id" AS "_id",
  "product_view_definition"."id" AS "id",
  "product_view_definition"."name" AS "name",
  "product_view_definition"."additional_characterization" AS "additional_characterization",
  "product_view_definition"."initial_context" AS "initial_context",
  "product_view_definition"."additional_contexts__count" AS "additional_contexts__count",
  "product_view_definition"."defined_version" AS "defined_version"
FROM "product_view_definition";

-- ENTITY Product_view_definition_reference
CREATE TABLE "product_view_definition_reference" (
  "_id" INTEGER PRIMARY KEY REFERENCES "generic_product_view_definition_reference" DEFERRABLE INITIALLY DEFERRED,
  "product_id" TEXT, -- identifier
  "product_definition_formation_id" TEXT, -- identifier
  "product_definition_id" TEXT, -- identifier
  "id_owning_organization_name" TEXT -- OPTIONAL label
) STRICT;
CREATE VIEW "v_product_view_definition_reference" AS
SELECT
  "product_view_definition_reference"."_id" AS "_id",
  "generic_product_view_definition_reference"."source" AS "source",
  "product_view_definition_reference"."product_id" AS "product_id",
  "product_view_definition_reference"."product_definition_formation_id" AS "product_definition_formation_id",
  "product_view_definition_reference"."product_definition_id" AS "product_definition_id",
  "product_view_definition_reference"."id_owning_organization_name" AS "id_owning_organization_name"
FROM "product_view_definition_reference"
JOIN "generic_product_view_definition_reference" ON "generic_product_view_definition_reference"."_id" = "product_view_definition_reference"."_id";

-- ENTITY Product_view_definition_reference_with_local_representation
CREATE TABLE "product_view_definition_reference_with_local_representation" (
  "_id" INTEGER PRIMARY KEY REFERENCES "generic_product_view_definition_reference" DEFERRABLE INITIALLY DEFERRED REFERENCES "product_view_definition" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_product_view_definition_reference_with_local_representation" AS
SELECT
  "product_view_definition_reference_with_local_representation"."_id" AS "_id",
  "generic_product_view_definition_reference"."source" AS "source",
  "product_view_definition"."id" AS "id",
  "product_view_definition"."name" AS "name",
  "product_view_definition"."additional_characterization" AS "additional_characterization",
  "product_view_definition"."initial_context" AS "initial_context",
  "product_view_definition"."additional_contexts__count" AS "additional_contexts__count",
  "product_view_definition"."defined_version" AS "defined_version"
FROM "product_view_definition_reference_with_local_representation"
JOIN "generic_product_view_definition_reference" ON "generic_product_view_definition_reference"."_id" = "product_view_definition_reference_with_local_representation"."_id"
JOIN "product_view_definition" ON "product_view_definition"."_id" = "product_view_definition_reference_with_local_representation"."_id";

-- ENTITY View_definition_context
CREATE TABLE "view_definition_context" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "application_domain" TEXT, -- STRING
  "life_cycle_stage" TEXT, -- STRING
  "description" TEXT -- OPTIONAL STRING
) STRICT;
CREATE VIEW "v_view_definition_context" AS
SELECT
  "view_definition_context"."_id" AS "_id",
  "view_definition_context"."application_domain" AS "application_domain",
  "view_definition_context"."life_cycle_stage" AS "life_cycle_stage",
  "view_definition_context"."description" AS "description"
FROM "view_definition_context";

-- The schema, as data
INSERT INTO "_entity" ("entity", "express_name", "module", "is_abstract", "view_name") VALUES
  ('external_item_identification', 'External_item_identification', 'External_item_identification_assignment_arm', 0, 'v_external_item_identification'),
  ('external_source_identification', 'External_source_identification', 'External_item_identification_assignment_arm', 0, 'v_external_source_identification'),
  ('generic_product_view_definition_reference', 'Generic_product_view_definition_reference', 'Product_view_definition_reference_arm', 1, 'v_generic_product_view_definition_reference'),
  ('product', 'Product', 'Product_identification_arm', 0, 'v_product'),
  ('product_version', 'Product_version', 'Product_version_arm', 0, 'v_product_version'),
  ('product_view_definition', 'Product_view_definition', 'Product_view_definition_arm', 0, 'v_product_view_definition'),
  ('product_view_definition_reference', 'Product_view_definition_reference', 'Product_view_definition_reference_arm', 0, 'v_product_view_definition_reference'),
  ('product_view_definition_reference_with_local_representation', 'Product_view_definition_reference_with_local_representation', 'Product_view_definition_reference_arm', 0, 'v_product_view_definition_reference_with_local_representation'),
  ('view_definition_context', 'View_definition_context', 'Product_view_definition_arm', 0, 'v_view_definition_context');
INSERT INTO "_supertype" ("entity", "supertype", "pos") VALUES
  ('external_item_identification', 'external_source_identification', 0),
  ('product_view_definition_reference', 'generic_product_view_definition_reference', 0),
  ('product_view_definition_reference_with_local_representation', 'generic_product_view_definition_reference', 0),
  ('product_view_definition_reference_with_local_representation', 'product_view_definition', 1);
INSERT INTO "_attribute" ("entity", "attribute", "pos", "express_name", "type", "is_optional", "column_name", "link_table") VALUES
  ('external_item_identification', 'external_id', 0, 'external_id', 'STRING', 0, 'external_id', NULL),
  ('external_source_identification', 'source_id', 0, 'source_id', 'STRING', 0, 'source_id', NULL),
  ('external_source_identification', 'source_type', 1, 'source_type', 'STRING', 0, 'source_type', NULL),
  ('external_source_identification', 'item', 2, 'item', 'external_identification_item', 0, NULL, 'external_source_identification__item'),
  ('external_source_identification', 'description', 3, 'description', 'STRING', 1, 'description', NULL),
  ('generic_product_view_definition_reference', 'source', 0, 'source', 'External_source_identification', 0, 'source', NULL),
  ('product', 'id', 0, 'id', 'STRING', 0, 'id', NULL),
  ('product', 'name', 1, 'name', 'STRING', 0, 'name', NULL),
  ('product', 'description', 2, 'description', 'STRING', 1, 'description', NULL),
  ('product_version', 'id', 0, 'id', 'STRING', 0, 'id', NULL),
  ('product_version', 'description', 1, 'description', 'STRING', 1, 'description', NULL),
  ('product_version', 'of_product', 2, 'of_product', 'Product', 0, 'of_product', NULL),
  ('product_view_definition', 'id', 0, 'id', 'STRING', 1, 'id', NULL),
  ('product_view_definition', 'name', 1, 'name', 'STRING', 1, 'name', NULL),
  ('product_view_definition', 'additional_characterization', 2, 'additional_characterization', 'STRING', 1, 'additional_characterization', NULL),
  ('product_view_definition', 'initial_context', 3, 'initial_context', 'View_definition_context', 0, 'initial_context', NULL),
  ('product_view_definition', 'additional_contexts', 4, 'additional_contexts', 'SET [0:?] OF View_definition_context', 0, 'additional_contexts__count', 'product_view_definition__additional_contexts'),
  ('product_view_definition', 'defined_version', 5, 'defined_version', 'Product_version', 0, 'defined_version', NULL),
  ('product_view_definition_reference', 'product_id', 0, 'product_id', 'identifier', 0, 'product_id', NULL),
  ('product_view_definition_reference', 'product_definition_formation_id', 1, 'product_definition_formation_id', 'identifier', 0, 'product_definition_formation_id', NULL),
  ('product_view_definition_reference', 'product_definition_id', 2, 'product_definition_id', 'identifier', 0, 'product_definition_id', NULL),
  ('product_view_definition_reference', 'id_owning_organization_name', 3, 'id_owning_organization_name', 'label', 1, 'id_owning_organization_name', NULL),
  ('view_definition_context', 'application_domain', 0, 'application_domain', 'STRING', 0, 'application_domain', NULL),
  ('view_definition_context', 'life_cycle_stage', 1, 'life_cycle_stage', 'STRING', 0, 'life_cycle_stage', NULL),
  ('view_definition_context', 'description', 2, 'description', 'STRING', 1, 'description', NULL);
INSERT INTO "_select_member" ("select_type", "member") VALUES
  ('external_identification_item', 'generic_product_view_definition_reference'),
  ('pie_external_identification_item', 'generic_product_view_definition_reference');
