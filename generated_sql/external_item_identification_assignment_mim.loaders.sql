-- Once for each type
INSERT INTO "_type" ("id", "entity", "keywords") VALUES (?, ?, ?);

-- Every instance
INSERT INTO "_instance" ("_id", "type", "line") VALUES (?, ?, ?);

-- ENTITY applied_external_identification_assignment, which also needs rows in identification_assignment, external_identification_assignment
INSERT INTO "applied_external_identification_assignment" ("_id", "items__count") VALUES (?, ?);
INSERT INTO "applied_external_identification_assignment__items" ("_id", "pos", "target", "target_type") VALUES (?, ?, ?, ?);

-- ENTITY applied_external_identification_assignment_relationship, which also needs rows in external_identification_assignment_relationship
INSERT INTO "applied_external_identification_assignment_relationship" ("_id") VALUES (?);

-- ENTITY external_identification_assignment, which also needs rows in identification_assignment
INSERT INTO "external_identification_assignment" ("_id", "source") VALUES (?, ?);

-- ENTITY external_identification_assignment_relationship
INSERT INTO "external_identification_assignment_relationship" ("_id", "id", "description", "relating", "related", "relation_type") VALUES (?, ?, ?, ?, ?, ?);

-- ENTITY external_source
INSERT INTO "external_source" ("_id", "source_id", "source_id__type") VALUES (?, ?, ?);

-- ENTITY identification_assignment
INSERT INTO "identification_assignment" ("_id", "assigned_id", "role") VALUES (?, ?, ?);

-- ENTITY identification_role
INSERT INTO "identification_role" ("_id", "name", "description") VALUES (?, ?, ?);
