-- Once for each type
INSERT INTO "_type" ("id", "entity", "keywords") VALUES (?, ?, ?);

-- Every instance
INSERT INTO "_instance" ("_id", "type", "line") VALUES (?, ?, ?);

-- ENTITY analysis_assignment, which also needs rows in group
INSERT INTO "analysis_assignment" ("_id") VALUES (?);

-- ENTITY analysis_item, which also needs rows in group_assignment
INSERT INTO "analysis_item" ("_id", "items__count") VALUES (?, ?);
INSERT INTO "analysis_item__items" ("_id", "pos", "target", "target_type") VALUES (?, ?, ?, ?);

-- ENTITY application_context
INSERT INTO "application_context" ("_id", "application") VALUES (?, ?);

-- ENTITY application_context_element
INSERT INTO "application_context_element" ("_id", "name", "frame_of_reference") VALUES (?, ?, ?);

-- ENTITY assigned_analysis, which also needs rows in group_assignment
INSERT INTO "assigned_analysis" ("_id", "items__count") VALUES (?, ?);
INSERT INTO "assigned_analysis__items" ("_id", "pos", "target", "target_type") VALUES (?, ?, ?, ?);

-- ENTITY group
INSERT INTO "group" ("_id", "name", "description") VALUES (?, ?, ?);

-- ENTITY group_assignment
INSERT INTO "group_assignment" ("_id", "assigned_group") VALUES (?, ?);

-- ENTITY product
INSERT INTO "product" ("_id", "id", "name", "description", "frame_of_reference__count") VALUES (?, ?, ?, ?, ?);
INSERT INTO "product__frame_of_reference" ("_id", "pos", "target", "target_type") VALUES (?, ?, ?, ?);

-- ENTITY product_category
INSERT INTO "product_category" ("_id", "name", "description") VALUES (?, ?, ?);

-- ENTITY product_context, which also needs rows in application_context_element
INSERT INTO "product_context" ("_id", "discipline_type") VALUES (?, ?);

-- ENTITY product_definition_formation
INSERT INTO "product_definition_formation" ("_id", "id", "description", "of_product") VALUES (?, ?, ?, ?);

-- ENTITY product_related_product_category, which also needs rows in product_category
INSERT INTO "product_related_product_category" ("_id", "products__count") VALUES (?, ?);
INSERT INTO "product_related_product_category__products" ("_id", "pos", "target", "target_type") VALUES (?, ?, ?, ?);
