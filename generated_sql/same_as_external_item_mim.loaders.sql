-- Once for each type
INSERT INTO "_type" ("id", "entity", "keywords") VALUES (?, ?, ?);

-- Every instance
INSERT INTO "_instance" ("_id", "type", "line") VALUES (?, ?, ?);

-- ENTITY external_identification_assignment, which also needs rows in identification_assignment
INSERT INTO "external_identification_assignment" ("_id", "source") VALUES (?, ?);

-- ENTITY external_source
INSERT INTO "external_source" ("_id", "source_id", "source_id__type") VALUES (?, ?, ?);

-- ENTITY external_source_relationship
INSERT INTO "external_source_relationship" ("_id", "name", "description", "relating_source", "related_source") VALUES (?, ?, ?, ?, ?);

-- ENTITY externally_defined_item
INSERT INTO "externally_defined_item" ("_id", "item_id", "item_id__type", "source") VALUES (?, ?, ?, ?);

-- ENTITY externally_defined_item_relationship
INSERT INTO "externally_defined_item_relationship" ("_id", "name", "description", "relating_item", "related_item") VALUES (?, ?, ?, ?, ?);

-- ENTITY identification_assignment
INSERT INTO "identification_assignment" ("_id", "assigned_id", "role") VALUES (?, ?, ?);

-- ENTITY identification_role
INSERT INTO "identification_role" ("_id", "name", "description") VALUES (?, ?, ?);

-- ENTITY pre_defined_item
INSERT INTO "pre_defined_item" ("_id", "name") VALUES (?, ?);

-- ENTITY same_as_external_item_assignment, which also needs rows in identification_assignment, external_identification_assignment
INSERT INTO "same_as_external_item_assignment" ("_id", "items__count") VALUES (?, ?);
INSERT INTO "same_as_external_item_assignment__items" ("_id", "pos", "target", "target_type") VALUES (?, ?, ?, ?);
