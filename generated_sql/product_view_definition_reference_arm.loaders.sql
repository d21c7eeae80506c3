-- Once for each type
INSERT INTO "_type" ("id", "entity", "keywords") VALUES (?, ?, ?);

-- Every instance
INSERT INTO "_instance" ("_id", "type", "line") VALUES (?, ?, ?);

-- ENTITY External_item_identification, which also needs rows in external_source_identification
INSERT INTO "external_item_identification" ("_id", "external_id") VALUES (?, ?);

-- ENTITY External_source_identification
INSERT INTO "external_source_identification" ("_id", "source_id", "source_type", "description") VALUES (?, ?, ?, ?);
INSERT INTO "external_source_identification__item" ("_id", "pos", "target", "target_type") VALUES (?, ?, ?, ?);

-- ENTITY Generic_product_view_definition_reference
INSERT INTO "generic_product_view_definition_reference" ("_id", "source") VALUES (?, ?);

-- ENTITY Product
INSERT INTO "product" ("_id", "id", "name", "description") VALUES (?, ?, ?, ?);

-- ENTITY Product_version
INSERT INTO "product_version" ("_id", "id", "description", "of_product") VALUES (?, ?, ?, ?);

-- ENTITY Product_view_definition
INSERT INTO "product_view_definition" ("_id", "id", "name", "additional_characterization", "initial_context", "additional_contexts__count", "defined_version") VALUES (?, ?, ?, ?, ?, ?, ?);
INSERT INTO "product_view_definition__additional_contexts" ("_id", "pos", "target", "target_type") VALUES (?, ?, ?, ?);

-- ENTITY Product_view_definition_reference, which also needs rows in generic_product_view_definition_reference
INSERT INTO "product_view_definition_reference" ("_id", "product_id", "product_definition_formation_id", "product_definition_id", "id_owning_organization_name") VALUES (?, ?, ?, ?, ?);

-- ENTITY Product_view_definition_reference_with_local_representation, which also needs rows in generic_product_view_definition_reference, product_view_definition
INSERT INTO "product_view_definition_reference_with_local_representation" ("_id") VALUES (?);

-- ENTITY View_definition_context
INSERT INTO "view_definition_context" ("_id", "application_domain", "life_cycle_stage", "description") VALUES (?, ?, ?, ?);
