-- SCHEMA External_representation_item_mim, as stepdb maps it to SQLite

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

-- ENTITY class
CREATE TABLE "class" (
  "_id" INTEGER PRIMARY KEY REFERENCES "group" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_class" AS
SELECT
  "class"."_id" AS "_id",
  "group"."name" AS "name",
  "group"."description" AS "description"
FROM "class"
JOIN "group" ON "group"."_id" = "class"."_id";

-- ENTITY class_by_extension
CREATE TABLE "class_by_extension" (
  "_id" INTEGER PRIMARY KEY REFERENCES "class" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_class_by_extension" AS
SELECT
  "class_by_extension"."_id" AS "_id",
  "group"."name" AS "name",
  "group"."description" AS "description"
FROM "class_by_extension"
JOIN "group" ON "group"."_id" = "class_by_extension"."_id";

-- ENTITY class_by_intension
CREATE TABLE "class_by_intension" (
  "_id" INTEGER PRIMARY KEY REFERENCES "class" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_class_by_intension" AS
SELECT
  "class_by_intension"."_id" AS "_id",
  "group"."name" AS "name",
  "group"."description" AS "description"
FROM "class_by_intension"
JOIN "group" ON "group"."_id" = "class_by_intension"."_id";

-- ENTITY context_dependent_unit
CREATE TABLE "context_dependent_unit" (
  "_id" INTEGER PRIMARY KEY REFERENCES "named_unit" DEFERRABLE INITIALLY DEFERRED,
  "name" TEXT -- label
) STRICT;
CREATE VIEW "v_context_dependent_unit" AS
SELECT
  "context_dependent_unit"."_id" AS "_id",
  "named_unit"."dimensions" AS "dimensions",
  "context_dependent_unit"."name" AS "name"
FROM "context_dependent_unit"
JOIN "named_unit" ON "named_unit"."_id" = "context_dependent_unit"."_id";

-- ENTITY conversion_based_unit
CREATE TABLE "conversion_based_unit" (
  "_id" INTEGER PRIMARY KEY REFERENCES "named_unit" DEFERRABLE INITIALLY DEFERRED,
  "name" TEXT, -- label
  "conversion_factor" INTEGER REFERENCES "measure_with_unit" DEFERRABLE INITIALLY DEFERRED -- measure_with_unit
) STRICT;
CREATE INDEX "_index.conversion_based_unit.conversion_factor" ON "conversion_based_unit" ("conversion_factor") WHERE "conversion_factor" IS NOT NULL;
CREATE VIEW "v_conversion_based_unit" AS
SELECT
  "conversion_based_unit"."_id" AS "_id",
  "named_unit"."dimensions" AS "dimensions",
  "conversion_based_unit"."name" AS "name",
  "conversion_based_unit"."conversion_factor" AS "conversion_factor"
FROM "conversion_based_unit"
JOIN "named_unit" ON "named_unit"."_id" = "conversion_based_unit"."_id";

-- ENTITY derived_unit
CREATE TABLE "derived_unit" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "elements__count" INTEGER -- SET [1:?] OF derived_unit_element
) STRICT;
CREATE TABLE "derived_unit__elements" (
  "_id" INTEGER REFERENCES "derived_unit" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "target" INTEGER REFERENCES "derived_unit_element" DEFERRABLE INITIALLY DEFERRED, -- SET [1:?] OF derived_unit_element
  "target_type" TEXT,
  PRIMARY KEY ("_id", "pos")
) STRICT, WITHOUT ROWID;
CREATE INDEX "_index.derived_unit__elements.target" ON "derived_unit__elements" ("target") WHERE "target" IS NOT NULL;
CREATE VIEW "v_derived_unit" AS
SELECT
  "derived_unit"."_id" AS "_id",
  "derived_unit"."elements__count" AS "elements__count"
FROM "derived_unit";

-- ENTITY derived_unit_element
CREATE TABLE "derived_unit_element" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "unit" INTEGER REFERENCES "named_unit" DEFERRABLE INITIALLY DEFERRED, -- named_unit
  "exponent" REAL -- REAL
) STRICT;
CREATE INDEX "_index.derived_unit_element.unit" ON "derived_unit_element" ("unit") WHERE "unit" IS NOT NULL;
CREATE VIEW "v_derived_unit_element" AS
SELECT
  "derived_unit_element"."_id" AS "_id",
  "derived_unit_element"."unit" AS "unit",
  "derived_unit_element"."exponent" AS "exponent"
FROM "derived_unit_element";

-- ENTITY descriptive_representation_item
CREATE TABLE "descriptive_representation_item" (
  "_id" INTEGER PRIMARY KEY REFERENCES "representation_item" DEFERRABLE INITIALLY DEFERRED,
  "description" TEXT -- text
) STRICT;
CREATE VIEW "v_descriptive_representation_item" AS
SELECT
  "descriptive_representation_item"."_id" AS "_id",
  "representation_item"."name" AS "name",
  "descriptive_representation_item"."description" AS "description"
FROM "descriptive_representation_item"
JOIN "representation_item" ON "representation_item"."_id" = "descriptive_representation_item"."_id";

-- ENTITY dimensional_exponents
CREATE TABLE "dimensional_exponents" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "length_exponent" REAL, -- REAL
  "mass_exponent" REAL, -- REAL
  "time_exponent" REAL, -- REAL
  "electric_current_exponent" REAL, -- REAL
  "thermodynamic_temperature_exponent" REAL, -- REAL
  "amount_of_substance_exponent" REAL, -- REAL
  "luminous_intensity_exponent" REAL -- REAL
) STRICT;
CREATE VIEW "v_dimensional_exponents" AS
SELECT
  "dimensional_exponents"."_id" AS "_id",
  "dimensional_exponents"."length_exponent" AS "length_exponent",
  "dimensional_exponents"."mass_exponent" AS "mass_exponent",
  "dimensional_exponents"."time_exponent" AS "time_exponent",
  "dimensional_exponents"."electric_current_exponent" AS "electric_current_exponent",
  "dimensional_exponents"."thermodynamic_temperature_exponent" AS "thermodynamic_temperature_exponent",
  "dimensional_exponents"."amount_of_substance_exponent" AS "amount_of_substance_exponent",
  "dimensional_exponents"."luminous_intensity_exponent" AS "luminous_intensity_exponent"
FROM "dimensional_exponents";

-- ENTITY external_class_library
CREATE TABLE "external_class_library" (
  "_id" INTEGER PRIMARY KEY REFERENCES "external_source" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_external_class_library" AS
SELECT
  "external_class_library"."_id" AS "_id",
  "external_source"."source_id" AS "source_id",
  "external_source"."source_id__type" AS "source_id__type"
FROM "external_class_library"
JOIN "external_source" ON "external_source"."_id" = "external_class_library"."_id";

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

-- ENTITY externally_defined_class
CREATE TABLE "externally_defined_class" (
  "_id" INTEGER PRIMARY KEY REFERENCES "class" DEFERRABLE INITIALLY DEFERRED REFERENCES "externally_defined_item" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_externally_defined_class" AS
SELECT
  "externally_defined_class"."_id" AS "_id",
  "group"."name" AS "name",
  "group"."description" AS "description",
  "externally_defined_item"."item_id" AS "item_id",
  "externally_defined_item"."item_id__type" AS "item_id__type",
  "externally_defined_item"."source" AS "source"
FROM "externally_defined_class"
JOIN "group" ON "group"."_id" = "externally_defined_class"."_id"
JOIN "externally_defined_item" ON "externally_defined_item"."_id" = "externally_defined_class"."_id";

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

-- ENTITY externally_defined_representation
CREATE TABLE "externally_defined_representation" (
  "_id" INTEGER PRIMARY KEY REFERENCES "representation" DEFERRABLE INITIALLY DEFERRED REFERENCES "externally_defined_item" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_externally_defined_representation" AS
SELECT
  "externally_defined_representation"."_id" AS "_id",
  "representation"."name" AS "name",
  "representation"."items__count" AS "items__count",
  "representation"."context_of_items" AS "context_of_items",
  "externally_defined_item"."item_id" AS "item_id",
  "externally_defined_item"."item_id__type" AS "item_id__type",
  "externally_defined_item"."source" AS "source"
FROM "externally_defined_representation"
JOIN "representation" ON "representation"."_id" = "externally_defined_representation"."_id"
JOIN "externally_defined_item" ON "externally_defined_item"."_id" = "externally_defined_representation"."_id";

-- ENTITY externally_defined_representation_item
CREATE TABLE "externally_defined_representation_item" (
  "_id" INTEGER PRIMARY KEY REFERENCES "representation_item" DEFERRABLE INITIALLY DEFERRED REFERENCES "externally_defined_item" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_externally_defined_representation_item" AS
SELECT
  "externally_defined_representation_item"."_id" AS "_id",
  "representation_item"."name" AS "name",
  "externally_defined_item"."item_id" AS "item_id",
  "externally_defined_item"."item_id__type" AS "item_id__type",
  "externally_defined_item"."source" AS "source"
FROM "externally_defined_representation_item"
JOIN "representation_item" ON "representation_item"."_id" = "externally_defined_representation_item"."_id"
JOIN "externally_defined_item" ON "externally_defined_item"."_id" = "externally_defined_representation_item"."_id";

-- ENTITY externally_defined_string
CREATE TABLE "externally_defined_string" (
  "_id" INTEGER PRIMARY KEY REFERENCES "externally_defined_representation_item" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_externally_defined_string" AS
SELECT
  "externally_defined_string"."_id" AS "_id",
  "representation_item"."name" AS "name",
  "externally_defined_item"."item_id" AS "item_id",
  "externally_defined_item"."item_id__type" AS "item_id__type",
  "externally_defined_item"."source" AS "source"
FROM "externally_defined_string"
JOIN "representation_item" ON "representation_item"."_id" = "externally_defined_string"."_id"
JOIN "externally_defined_item" ON "externally_defined_item"."_id" = "externally_defined_string"."_id";

-- ENTITY global_uncertainty_assigned_context
CREATE TABLE "global_uncertainty_assigned_context" (
  "_id" INTEGER PRIMARY KEY REFERENCES "representation_context" DEFERRABLE INITIALLY DEFERRED,
  "uncertainty__count" INTEGER -- SET [1:?] OF uncertainty_measure_with_unit
) STRICT;
CREATE TABLE "global_uncertainty_assigned_context__uncertainty" (
  "_id" INTEGER REFERENCES "global_uncertainty_assigned_context" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "target" INTEGER REFERENCES "uncertainty_measure_with_unit" DEFERRABLE INITIALLY DEFERRED, -- SET [1:?] OF uncertainty_measure_with_unit
  "target_type" TEXT,
  PRIMARY KEY ("_id", "pos")
) STRICT, WITHOUT ROWID;
CREATE INDEX "_index.global_uncertainty_assigned_context__uncertainty.target" ON "global_uncertainty_assigned_context__uncertainty" ("target") WHERE "target" IS NOT NULL;
CREATE VIEW "v_global_uncertainty_assigned_context" AS
SELECT
  "global_uncertainty_assigned_context"."_id" AS "_id",
  "representation_context"."context_identifier" AS "context_identifier",
  "representation_context"."context_type" AS "context_type",
  "global_uncertainty_assigned_context"."uncertainty__count" AS "uncertainty__count"
FROM "global_uncertainty_assigned_context"
JOIN "representation_context" ON "representation_context"."_id" = "global_uncertainty_assigned_context"."_id";

-- ENTITY global_unit_assigned_context
CREATE TABLE "global_unit_assigned_context" (
  "_id" INTEGER PRIMARY KEY REFERENCES "representation_context" DEFERRABLE INITIALLY DEFERRED,
  "units__count" INTEGER -- SET [1:?] OF unit
) STRICT;
CREATE TABLE "global_unit_assigned_context__units" (
  "_id" INTEGER REFERENCES "global_unit_assigned_context" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "target" INTEGER REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED, -- SET [1:?] OF unit
  "target_type" TEXT,
  PRIMARY KEY ("_id", "pos")
) STRICT, WITHOUT ROWID;
CREATE INDEX "_index.global_unit_assigned_context__units.target" ON "global_unit_assigned_context__units" ("target") WHERE "target" IS NOT NULL;
CREATE VIEW "v_global_unit_assigned_context" AS
SELECT
  "global_unit_assigned_context"."_id" AS "_id",
  "representation_context"."context_identifier" AS "context_identifier",
  "representation_context"."context_type" AS "context_type",
  "global_unit_assigned_context"."units__count" AS "units__count"
FROM "global_unit_assigned_context"
JOIN "representation_context" ON "representation_context"."_id" = "global_unit_assigned_context"."_id";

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

-- ENTITY known_source
CREATE TABLE "known_source" (
  "_id" INTEGER PRIMARY KEY REFERENCES "external_source" DEFERRABLE INITIALLY DEFERRED REFERENCES "pre_defined_item" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_known_source" AS
SELECT
  "known_source"."_id" AS "_id",
  "external_source"."source_id" AS "source_id",
  "external_source"."source_id__type" AS "source_id__type",
  "pre_defined_item"."name" AS "name"
FROM "known_source"
JOIN "external_source" ON "external_source"."_id" = "known_source"."_id"
JOIN "pre_defined_item" ON "pre_defined_item"."_id" = "known_source"."_id";

-- ENTITY length_measure_with_unit
CREATE TABLE "length_measure_with_unit" (
  "_id" INTEGER PRIMARY KEY REFERENCES "measure_with_unit" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_length_measure_with_unit" AS
SELECT
  "length_measure_with_unit"."_id" AS "_id",
  "measure_with_unit"."value_component" AS "value_component",
  "measure_with_unit"."unit_component" AS "unit_component"
FROM "length_measure_with_unit"
JOIN "measure_with_unit" ON "measure_with_unit"."_id" = "length_measure_with_unit"."_id";

-- ENTITY length_unit
CREATE TABLE "length_unit" (
  "_id" INTEGER PRIMARY KEY REFERENCES "named_unit" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_length_unit" AS
SELECT
  "length_unit"."_id" AS "_id",
  "named_unit"."dimensions" AS "dimensions"
FROM "length_unit"
JOIN "named_unit" ON "named_unit"."_id" = "length_unit"."_id";

-- ENTITY measure_with_unit
CREATE TABLE "measure_with_unit" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "value_component" INTEGER REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED, -- measure_value
  "unit_component" INTEGER REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED -- unit
) STRICT;
CREATE INDEX "_index.measure_with_unit.value_component" ON "measure_with_unit" ("value_component") WHERE "value_component" IS NOT NULL;
CREATE INDEX "_index.measure_with_unit.unit_component" ON "measure_with_unit" ("unit_component") WHERE "unit_component" IS NOT NULL;
CREATE VIEW "v_measure_with_unit" AS
SELECT
  "measure_with_unit"."_id" AS "_id",
  "measure_with_unit"."value_component" AS "value_component",
  "measure_with_unit"."unit_component" AS "unit_component"
FROM "measure_with_unit";

-- ENTITY named_unit
CREATE TABLE "named_unit" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "dimensions" INTEGER REFERENCES "dimensional_exponents" DEFERRABLE INITIALLY DEFERRED -- dimensional_exponents
) STRICT;
CREATE INDEX "_index.named_unit.dimensions" ON "named_unit" ("dimensions") WHERE "dimensions" IS NOT NULL;
CREATE VIEW "v_named_unit" AS
SELECT
  "named_unit"."_id" AS "_id",
  "named_unit"."dimensions" AS "dimensions"
FROM "named_unit";

-- ENTITY plane_angle_measure_with_unit
CREATE TABLE "plane_angle_measure_with_unit" (
  "_id" INTEGER PRIMARY KEY REFERENCES "measure_with_unit" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_plane_angle_measure_with_unit" AS
SELECT
  "plane_angle_measure_with_unit"."_id" AS "_id",
  "measure_with_unit"."value_component" AS "value_component",
  "measure_with_unit"."unit_component" AS "unit_component"
FROM "plane_angle_measure_with_unit"
JOIN "measure_with_unit" ON "measure_with_unit"."_id" = "plane_angle_measure_with_unit"."_id";

-- ENTITY plane_angle_unit
CREATE TABLE "plane_angle_unit" (
  "_id" INTEGER PRIMARY KEY REFERENCES "named_unit" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_plane_angle_unit" AS
SELECT
  "plane_angle_unit"."_id" AS "_id",
  "named_unit"."dimensions" AS "dimensions"
FROM "plane_angle_unit"
JOIN "named_unit" ON "named_unit"."_id" = "plane_angle_unit"."_id";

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

-- ENTITY representation
CREATE TABLE "representation" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "name" TEXT, -- label
  "items__count" INTEGER, -- SET [1:?] OF representation_item
  "context_of_items" INTEGER REFERENCES "representation_context" DEFERRABLE INITIALLY DEFERRED -- representation_context
) STRICT;
CREATE INDEX "_index.representation.context_of_items" ON "representation" ("context_of_items") WHERE "context_of_items" IS NOT NULL;
CREATE TABLE "representation__items" (
  "_id" INTEGER REFERENCES "representation" DEFERRABLE INITIALLY DEFERRED,
  "pos" INTEGER,
  "target" INTEGER REFERENCES "representation_item" DEFERRABLE INITIALLY DEFERRED, -- SET [1:?] OF representation_item
  "target_type" TEXT,
  PRIMARY KEY ("_id", "pos")
) STRICT, WITHOUT ROWID;
CREATE INDEX "_index.representation__items.target" ON "representation__items" ("target") WHERE "target" IS NOT NULL;
CREATE VIEW "v_representation" AS
SELECT
  "representation"."_id" AS "_id",
  "representation"."name" AS "name",
  "representation"."items__count" AS "items__count",
  "representation"."context_of_items" AS "context_of_items"
FROM "representation";

-- ENTITY representation_context
CREATE TABLE "representation_context" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "context_identifier" TEXT, -- identifier
  "context_type" TEXT -- text
) STRICT;
CREATE VIEW "v_representation_context" AS
SELECT
  "representation_context"."_id" AS "_id",
  "representation_context"."context_identifier" AS "context_identifier",
  "representation_context"."context_type" AS "context_type"
FROM "representation_context";

-- ENTITY representation_item
CREATE TABLE "representation_item" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "name" TEXT -- label
) STRICT;
CREATE VIEW "v_representation_item" AS
SELECT
  "representation_item"."_id" AS "_id",
  "representation_item"."name" AS "name"
FROM "representation_item";

-- ENTITY representation_relationship
CREATE TABLE "representation_relationship" (
  "_id" INTEGER PRIMARY KEY REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED,
  "name" TEXT, -- label
  "description" TEXT, -- OPTIONAL text
  "rep_1" INTEGER REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED, -- representation_or_representation_reference
  "rep_2" INTEGER REFERENCES "_instance" DEFERRABLE INITIALLY DEFERRED -- representation_or_representation_reference
) STRICT;
CREATE INDEX "_index.representation_relationship.rep_1" ON "representation_relationship" ("rep_1") WHERE "rep_1" IS NOT NULL;
CREATE INDEX "_index.representation_relationship.rep_2" ON "representation_relationship" ("rep_2") WHERE "rep_2" IS NOT NULL;
CREATE VIEW "v_representation_relationship" AS
SELECT
  "representation_relationship"."_id" AS "_id",
  "representation_relationship"."name" AS "name",
  "representation_relationship"."description" AS "description",
  "representation_relationship"."rep_1" AS "rep_1",
  "representation_relationship"."rep_2" AS "rep_2"
FROM "representation_relationship";

-- ENTITY si_unit
CREATE TABLE "si_unit" (
  "_id" INTEGER PRIMARY KEY REFERENCES "named_unit" DEFERRABLE INITIALLY DEFERRED,
  "prefix" TEXT, -- OPTIONAL si_prefix
  "name" TEXT -- si_unit_name
) STRICT;
CREATE VIEW "v_si_unit" AS
SELECT
  "si_unit"."_id" AS "_id",
  "named_unit"."dimensions" AS "dimensions",
  "si_unit"."prefix" AS "prefix",
  "si_unit"."name" AS "name"
FROM "si_unit"
JOIN "named_unit" ON "named_unit"."_id" = "si_unit"."_id";

-- ENTITY solid_angle_unit
CREATE TABLE "solid_angle_unit" (
  "_id" INTEGER PRIMARY KEY REFERENCES "named_unit" DEFERRABLE INITIALLY DEFERRED
) STRICT;
CREATE VIEW "v_solid_angle_unit" AS
SELECT
  "solid_angle_unit"."_id" AS "_id",
  "named_unit"."dimensions" AS "dimensions"
FROM "solid_angle_unit"
JOIN "named_unit" ON "named_unit"."_id" = "solid_angle_unit"."_id";

-- ENTITY uncertainty_measure_with_unit
CREATE TABLE "uncertainty_measure_with_unit" (
  "_id" INTEGER PRIMARY KEY REFERENCES "measure_with_unit" DEFERRABLE INITIALLY DEFERRED,
  "name" TEXT, -- label
  "description" TEXT -- OPTIONAL text
) STRICT;
CREATE VIEW "v_uncertainty_measure_with_unit" AS
SELECT
  "uncertainty_measure_with_unit"."_id" AS "_id",
  "measure_with_unit"."value_component" AS "value_component",
  "measure_with_unit"."unit_component" AS "unit_component",
  "uncertainty_measure_with_unit"."name" AS "name",
  "uncertainty_measure_with_unit"."description" AS "description"
FROM "uncertainty_measure_with_unit"
JOIN "measure_with_unit" ON "measure_with_unit"."_id" = "uncertainty_measure_with_unit"."_id";

-- The schema, as data
INSERT INTO "_entity" ("entity", "express_name", "module", "is_abstract", "view_name") VALUES
  ('applied_external_identification_assignment', 'applied_external_identification_assignment', 'External_item_identification_assignment_mim', 0, 'v_applied_external_identification_assignment'),
  ('applied_external_identification_assignment_relationship', 'applied_external_identification_assignment_relationship', 'External_item_identification_assignment_mim', 0, 'v_applied_external_identification_assignment_relationship'),
  ('class', 'class', 'classification_schema', 0, 'v_class'),
  ('class_by_extension', 'class_by_extension', 'classification_schema', 0, 'v_class_by_extension'),
  ('class_by_intension', 'class_by_intension', 'classification_schema', 0, 'v_class_by_intension'),
  ('context_dependent_unit', 'context_dependent_unit', 'measure_schema', 0, 'v_context_dependent_unit'),
  ('conversion_based_unit', 'conversion_based_unit', 'measure_schema', 0, 'v_conversion_based_unit'),
  ('derived_unit', 'derived_unit', 'measure_schema', 0, 'v_derived_unit'),
  ('derived_unit_element', 'derived_unit_element', 'measure_schema', 0, 'v_derived_unit_element'),
  ('descriptive_representation_item', 'descriptive_representation_item', 'qualified_measure_schema', 0, 'v_descriptive_representation_item'),
  ('dimensional_exponents', 'dimensional_exponents', 'measure_schema', 0, 'v_dimensional_exponents'),
  ('external_class_library', 'external_class_library', 'External_class_mim', 0, 'v_external_class_library'),
  ('external_identification_assignment', 'external_identification_assignment', 'management_resources_schema', 1, 'v_external_identification_assignment'),
  ('external_identification_assignment_relationship', 'external_identification_assignment_relationship', 'management_resources_schema', 0, 'v_external_identification_assignment_relationship'),
  ('external_source', 'external_source', 'external_reference_schema', 0, 'v_external_source'),
  ('external_source_relationship', 'external_source_relationship', 'external_reference_schema', 0, 'v_external_source_relationship'),
  ('externally_defined_class', 'externally_defined_class', 'External_class_mim', 0, 'v_externally_defined_class'),
  ('externally_defined_item', 'externally_defined_item', 'external_reference_schema', 0, 'v_externally_defined_item'),
  ('externally_defined_item_relationship', 'externally_defined_item_relationship', 'external_reference_schema', 0, 'v_externally_defined_item_relationship'),
  ('externally_defined_representation', 'externally_defined_representation', 'External_representation_item_mim', 0, 'v_externally_defined_representation'),
  ('externally_defined_representation_item', 'externally_defined_representation_item', 'External_representation_item_mim', 0, 'v_externally_defined_representation_item'),
  ('externally_defined_string', 'externally_defined_string', 'External_representation_item_mim', 0, 'v_externally_defined_string'),
  ('global_uncertainty_assigned_context', 'global_uncertainty_assigned_context', 'representation_schema', 0, 'v_global_uncertainty_assigned_context'),
  ('global_unit_assigned_context', 'global_unit_assigned_context', 'measure_schema', 0, 'v_global_unit_assigned_context'),
  ('group', 'group', 'group_schema', 0, 'v_group'),
  ('identification_assignment', 'identification_assignment', 'management_resources_schema', 1, 'v_identification_assignment'),
  ('identification_role', 'identification_role', 'management_resources_schema', 0, 'v_identification_role'),
  ('known_source', 'known_source', 'Plib_class_reference_mim', 0, 'v_known_source'),
  ('length_measure_with_unit', 'length_measure_with_unit', 'measure_schema', 0, 'v_length_measure_with_unit'),
  ('length_unit', 'length_unit', 'measure_schema', 0, 'v_length_unit'),
  ('measure_with_unit', 'measure_with_unit', 'measure_schema', 0, 'v_measure_with_unit'),
  ('named_unit', 'named_unit', 'measure_schema', 0, 'v_named_unit'),
  ('plane_angle_measure_with_unit', 'plane_angle_measure_with_unit', 'measure_schema', 0, 'v_plane_angle_measure_with_unit'),
  ('plane_angle_unit', 'plane_angle_unit', 'measure_schema', 0, 'v_plane_angle_unit'),
  ('pre_defined_item', 'pre_defined_item', 'external_reference_schema', 0, 'v_pre_defined_item'),
  ('representation', 'representation', 'representation_schema', 0, 'v_representation'),
  ('representation_context', 'representation_context', 'representation_schema', 0, 'v_representation_context'),
  ('representation_item', 'representation_item', 'representation_schema', 0, 'v_representation_item'),
  ('representation_relationship', 'representation_relationship', 'representation_schema', 0, 'v_representation_relationship'),
  ('si_unit', 'si_unit', 'measure_schema', 0, 'v_si_unit'),
  ('solid_angle_unit', 'solid_angle_unit', 'measure_schema', 0, 'v_solid_angle_unit'),
  ('uncertainty_measure_with_unit', 'uncertainty_measure_with_unit', 'representation_schema', 0, 'v_uncertainty_measure_with_unit');
INSERT INTO "_supertype" ("entity", "supertype", "pos") VALUES
  ('applied_external_identification_assignment', 'external_identification_assignment', 0),
  ('applied_external_identification_assignment_relationship', 'external_identification_assignment_relationship', 0),
  ('class', 'group', 0),
  ('class_by_extension', 'class', 0),
  ('class_by_intension', 'class', 0),
  ('context_dependent_unit', 'named_unit', 0),
  ('conversion_based_unit', 'named_unit', 0),
  ('descriptive_representation_item', 'representation_item', 0),
  ('external_class_library', 'external_source', 0),
  ('external_identification_assignment', 'identification_assignment', 0),
  ('externally_defined_class', 'class', 0),
  ('externally_defined_class', 'externally_defined_item', 1),
  ('externally_defined_representation', 'representation', 0),
  ('externally_defined_representation', 'externally_defined_item', 1),
  ('externally_defined_representation_item', 'representation_item', 0),
  ('externally_defined_representation_item', 'externally_defined_item', 1),
  ('externally_defined_string', 'externally_defined_representation_item', 0),
  ('global_uncertainty_assigned_context', 'representation_context', 0),
  ('global_unit_assigned_context', 'representation_context', 0),
  ('known_source', 'external_source', 0),
  ('known_source', 'pre_defined_item', 1),
  ('length_measure_with_unit', 'measure_with_unit', 0),
  ('length_unit', 'named_unit', 0),
  ('plane_angle_measure_with_unit', 'measure_with_unit', 0),
  ('plane_angle_unit', 'named_unit', 0),
  ('si_unit', 'named_unit', 0),
  ('solid_angle_unit', 'named_unit', 0),
  ('uncertainty_measure_with_unit', 'measure_with_unit', 0);
INSERT INTO "_attribute" ("entity", "attribute", "pos", "express_name", "type", "is_optional", "column_name", "link_table") VALUES
  ('applied_external_identification_assignment', 'items', 0, 'items', 'SET [1:?] OF external_identification_item', 0, 'items__count', 'applied_external_identification_assignment__items'),
  ('context_dependent_unit', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('conversion_based_unit', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('conversion_based_unit', 'conversion_factor', 1, 'conversion_factor', 'measure_with_unit', 0, 'conversion_factor', NULL),
  ('derived_unit', 'elements', 0, 'elements', 'SET [1:?] OF derived_unit_element', 0, 'elements__count', 'derived_unit__elements'),
  ('derived_unit_element', 'unit', 0, 'unit', 'named_unit', 0, 'unit', NULL),
  ('derived_unit_element', 'exponent', 1, 'exponent', 'REAL', 0, 'exponent', NULL),
  ('descriptive_representation_item', 'description', 0, 'description', 'text', 0, 'description', NULL),
  ('dimensional_exponents', 'length_exponent', 0, 'length_exponent', 'REAL', 0, 'length_exponent', NULL),
  ('dimensional_exponents', 'mass_exponent', 1, 'mass_exponent', 'REAL', 0, 'mass_exponent', NULL),
  ('dimensional_exponents', 'time_exponent', 2, 'time_exponent', 'REAL', 0, 'time_exponent', NULL),
  ('dimensional_exponents', 'electric_current_exponent', 3, 'electric_current_exponent', 'REAL', 0, 'electric_current_exponent', NULL),
  ('dimensional_exponents', 'thermodynamic_temperature_exponent', 4, 'thermodynamic_temperature_exponent', 'REAL', 0, 'thermodynamic_temperature_exponent', NULL),
  ('dimensional_exponents', 'amount_of_substance_exponent', 5, 'amount_of_substance_exponent', 'REAL', 0, 'amount_of_substance_exponent', NULL),
  ('dimensional_exponents', 'luminous_intensity_exponent', 6, 'luminous_intensity_exponent', 'REAL', 0, 'luminous_intensity_exponent', NULL),
  ('external_identification_assignment', 'source', 0, 'source', 'external_source', 0, 'source', NULL),
  ('external_identification_assignment_relationship', 'id', 0, 'id', 'identifier', 1, 'id', NULL),
  ('external_identification_assignment_relationship', 'description', 1, 'description', 'text', 1, 'description', NULL),
  ('external_identification_assignment_relationship', 'relating', 2, 'relating', 'external_identification_assignment', 0, 'relating', NULL),
  ('external_identification_assignment_relationship', 'related', 3, 'related', 'external_identification_assignment', 0, 'related', NULL),
  ('external_identification_assignment_relationship', 'relation_type', 4, 'relation_type', 'STRING', 0, 'relation_type', NULL),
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
  ('global_uncertainty_assigned_context', 'uncertainty', 0, 'uncertainty', 'SET [1:?] OF uncertainty_measure_with_unit', 0, 'uncertainty__count', 'global_uncertainty_assigned_context__uncertainty'),
  ('global_unit_assigned_context', 'units', 0, 'units', 'SET [1:?] OF unit', 0, 'units__count', 'global_unit_assigned_context__units'),
  ('group', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('group', 'description', 1, 'description', 'text', 1, 'description', NULL),
  ('identification_assignment', 'assigned_id', 0, 'assigned_id', 'identifier', 0, 'assigned_id', NULL),
  ('identification_assignment', 'role', 1, 'role', 'identification_role', 0, 'role', NULL),
  ('identification_role', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('identification_role', 'description', 1, 'description', 'text', 1, 'description', NULL),
  ('measure_with_unit', 'value_component', 0, 'value_component', 'measure_value', 0, 'value_component', NULL),
  ('measure_with_unit', 'unit_component', 1, 'unit_component', 'unit', 0, 'unit_component', NULL),
  ('named_unit', 'dimensions', 0, 'dimensions', 'dimensional_exponents', 0, 'dimensions', NULL),
  ('pre_defined_item', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('representation', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('representation', 'items', 1, 'items', 'SET [1:?] OF representation_item', 0, 'items__count', 'representation__items'),
  ('representation', 'context_of_items', 2, 'context_of_items', 'representation_context', 0, 'context_of_items', NULL),
  ('representation_context', 'context_identifier', 0, 'context_identifier', 'identifier', 0, 'context_identifier', NULL),
  ('representation_context', 'context_type', 1, 'context_type', 'text', 0, 'context_type', NULL),
  ('representation_item', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('representation_relationship', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('representation_relationship', 'description', 1, 'description', 'text', 1, 'description', NULL),
  ('representation_relationship', 'rep_1', 2, 'rep_1', 'representation_or_representation_reference', 0, 'rep_1', NULL),
  ('representation_relationship', 'rep_2', 3, 'rep_2', 'representation_or_representation_reference', 0, 'rep_2', NULL),
  ('si_unit', 'prefix', 0, 'prefix', 'si_prefix', 1, 'prefix', NULL),
  ('si_unit', 'name', 1, 'name', 'si_unit_name', 0, 'name', NULL),
  ('uncertainty_measure_with_unit', 'name', 0, 'name', 'label', 0, 'name', NULL),
  ('uncertainty_measure_with_unit', 'description', 1, 'description', 'text', 1, 'description', NULL);
INSERT INTO "_select_member" ("select_type", "member") VALUES
  ('el_external_identification_item', 'applied_external_identification_assignment'),
  ('el_external_identification_item', 'external_source'),
  ('eri_external_identification', 'applied_external_identification_assignment'),
  ('eri_external_identification', 'externally_defined_representation_item'),
  ('external_identification_item', 'applied_external_identification_assignment'),
  ('external_identification_item', 'external_source'),
  ('external_identification_item', 'externally_defined_class'),
  ('external_identification_item', 'externally_defined_representation_item'),
  ('plib_class_identification_item', 'applied_external_identification_assignment'),
  ('plib_class_identification_item', 'externally_defined_class'),
  ('representation_or_representation_reference', 'representation'),
  ('source_item', 'identifier'),
  ('source_item', 'message'),
  ('unit', 'derived_unit'),
  ('unit', 'named_unit');
INSERT INTO "_enumeration_item" ("enumeration", "item") VALUES
  ('si_prefix', 'exa'),
  ('si_prefix', 'peta'),
  ('si_prefix', 'tera'),
  ('si_prefix', 'giga'),
  ('si_prefix', 'mega'),
  ('si_prefix', 'kilo'),
  ('si_prefix', 'hecto'),
  ('si_prefix', 'deca'),
  ('si_prefix', 'deci'),
  ('si_prefix', 'centi'),
  ('si_prefix', 'milli'),
  ('si_prefix', 'micro'),
  ('si_prefix', 'nano'),
  ('si_prefix', 'pico'),
  ('si_prefix', 'femto'),
  ('si_prefix', 'atto'),
  ('si_unit_name', 'metre'),
  ('si_unit_name', 'gram'),
  ('si_unit_name', 'second'),
  ('si_unit_name', 'ampere'),
  ('si_unit_name', 'kelvin'),
  ('si_unit_name', 'mole'),
  ('si_unit_name', 'candela'),
  ('si_unit_name', 'radian'),
  ('si_unit_name', 'steradian'),
  ('si_unit_name', 'hertz'),
  ('si_unit_name', 'newton'),
  ('si_unit_name', 'pascal'),
  ('si_unit_name', 'joule'),
  ('si_unit_name', 'watt'),
  ('si_unit_name', 'coulomb'),
  ('si_unit_name', 'volt'),
  ('si_unit_name', 'farad'),
  ('si_unit_name', 'ohm'),
  ('si_unit_name', 'siemens'),
  ('si_unit_name', 'weber'),
  ('si_unit_name', 'tesla'),
  ('si_unit_name', 'henry'),
  ('si_unit_name', 'degree_celsius'),
  ('si_unit_name', 'lumen'),
  ('si_unit_name', 'lux'),
  ('si_unit_name', 'becquerel'),
  ('si_unit_name', 'gray'),
  ('si_unit_name', 'sievert');
