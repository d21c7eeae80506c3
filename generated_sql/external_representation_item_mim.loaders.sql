-- Once for each type
INSERT INTO "_type" ("id", "entity", "keywords") VALUES (?, ?, ?);

-- Every instance
INSERT INTO "_instance" ("_id", "type", "line") VALUES (?, ?, ?);

-- ENTITY applied_external_identification_assignment, which also needs rows in identification_assignment, external_identification_assignment
INSERT INTO "applied_external_identification_assignment" ("_id", "items__count") VALUES (?, ?);
INSERT INTO "applied_external_identification_assignment__items" ("_id", "pos", "target", "target_type") VALUES (?, ?, ?, ?);

-- ENTITY applied_external_identification_assignment_relationship, which also needs rows in external_identification_assignment_relationship
INSERT INTO "applied_external_identification_assignment_relationship" ("_id") VALUES (?);

-- ENTITY class, which also needs rows in group
INSERT INTO "class" ("_id") VALUES (?);

-- ENTITY class_by_extension, which also needs rows in group, class
INSERT INTO "class_by_extension" ("_id") VALUES (?);

-- ENTITY class_by_intension, which also needs rows in group, class
INSERT INTO "class_by_intension" ("_id") VALUES (?);

-- ENTITY context_dependent_unit, which also needs rows in named_unit
INSERT INTO "context_dependent_unit" ("_id", "name") VALUES (?, ?);

-- ENTITY conversion_based_unit, which also needs rows in named_unit
INSERT INTO "conversion_based_unit" ("_id", "name", "conversion_factor") VALUES (?, ?, ?);

-- ENTITY derived_unit
INSERT INTO "derived_unit" ("_id", "elements__count") VALUES (?, ?);
INSERT INTO "derived_unit__elements" ("_id", "pos", "target", "target_type") VALUES (?, ?, ?, ?);

-- ENTITY derived_unit_element
INSERT INTO "derived_unit_element" ("_id", "unit", "exponent") VALUES (?, ?, ?);

-- ENTITY descriptive_representation_item, which also needs rows in representation_item
INSERT INTO "descriptive_representation_item" ("_id", "description") VALUES (?, ?);

-- ENTITY dimensional_exponents
INSERT INTO "dimensional_exponents" ("_id", "length_exponent", "mass_exponent", "time_exponent", "electric_current_exponent", "thermodynamic_temperature_exponent", "amount_of_substance_exponent", "luminous_intensity_exponent") VALUES (?, ?, ?, ?, ?, ?, ?, ?);

-- ENTITY external_class_library, which also needs rows in external_source
INSERT INTO "external_class_library" ("_id") VALUES (?);

-- ENTITY external_identification_assignment, which also needs rows in identification_assignment
INSERT INTO "external_identification_assignment" ("_id", "source") VALUES (?, ?);

-- ENTITY external_identification_assignment_relationship
INSERT INTO "external_identification_assignment_relationship" ("_id", "id", "description", "relating", "related", "relation_type") VALUES (?, ?, ?, ?, ?, ?);

-- ENTITY external_source
INSERT INTO "external_source" ("_id", "source_id", "source_id__type") VALUES (?, ?, ?);

-- ENTITY external_source_relationship
INSERT INTO "external_source_relationship" ("_id", "name", "description", "relating_source", "related_source") VALUES (?, ?, ?, ?, ?);

-- ENTITY externally_defined_class, which also needs rows in group, class, externally_defined_item
INSERT INTO "externally_defined_class" ("_id") VALUES (?);

-- ENTITY externally_defined_item
INSERT INTO "externally_defined_item" ("_id", "item_id", "item_id__type", "source") VALUES (?, ?, ?, ?);

-- ENTITY externally_defined_item_relationship
INSERT INTO "externally_defined_item_relationship" ("_id", "name", "description", "relating_item", "related_item") VALUES (?, ?, ?, ?, ?);

-- ENTITY externally_defined_representation, which also needs rows in representation, externally_defined_item
INSERT INTO "externally_defined_representation" ("_id") VALUES (?);

-- ENTITY externally_defined_representation_item, which also needs rows in representation_item, externally_defined_item
INSERT INTO "externally_defined_representation_item" ("_id") VALUES (?);

-- ENTITY externally_defined_string, which also needs rows in representation_item, externally_defined_item, externally_defined_representation_item
INSERT INTO "externally_defined_string" ("_id") VALUES (?);

-- ENTITY global_uncertainty_assigned_context, which also needs rows in representation_context
INSERT INTO "global_uncertainty_assigned_context" ("_id", "uncertainty__count") VALUES (?, ?);
INSERT INTO "global_uncertainty_assigned_context__uncertainty" ("_id", "pos", "target", "target_type") VALUES (?, ?, ?, ?);

-- ENTITY global_unit_assigned_context, which also needs rows in representation_context
INSERT INTO "global_unit_assigned_context" ("_id", "units__count") VALUES (?, ?);
INSERT INTO "global_unit_assigned_context__units" ("_id", "pos", "target", "target_type") VALUES (?, ?, ?, ?);

-- ENTITY group
INSERT INTO "group" ("_id", "name", "description") VALUES (?, ?, ?);

-- ENTITY identification_assignment
INSERT INTO "identification_assignment" ("_id", "assigned_id", "role") VALUES (?, ?, ?);

-- ENTITY identification_role
INSERT INTO "identification_role" ("_id", "name", "description") VALUES (?, ?, ?);

-- ENTITY known_source, which also needs rows in external_source, pre_defined_item
INSERT INTO "known_source" ("_id") VALUES (?);

-- ENTITY length_measure_with_unit, which also needs rows in measure_with_unit
INSERT INTO "length_measure_with_unit" ("_id") VALUES (?);

-- ENTITY length_unit, which also needs rows in named_unit
INSERT INTO "length_unit" ("_id") VALUES (?);

-- ENTITY measure_with_unit
INSERT INTO "measure_with_unit" ("_id", "value_component", "unit_component") VALUES (?, ?, ?);

-- ENTITY named_unit
INSERT INTO "named_unit" ("_id", "dimensions") VALUES (?, ?);

-- ENTITY plane_angle_measure_with_unit, which also needs rows in measure_with_unit
INSERT INTO "plane_angle_measure_with_unit" ("_id") VALUES (?);

-- ENTITY plane_angle_unit, which also needs rows in named_unit
INSERT INTO "plane_angle_unit" ("_id") VALUES (?);

-- ENTITY pre_defined_item
INSERT INTO "pre_defined_item" ("_id", "name") VALUES (?, ?);

-- ENTITY representation
INSERT INTO "representation" ("_id", "name", "items__count", "context_of_items") VALUES (?, ?, ?, ?);
INSERT INTO "representation__items" ("_id", "pos", "target", "target_type") VALUES (?, ?, ?, ?);

-- ENTITY representation_context
INSERT INTO "representation_context" ("_id", "context_identifier", "context_type") VALUES (?, ?, ?);

-- ENTITY representation_item
INSERT INTO "representation_item" ("_id", "name") VALUES (?, ?);

-- ENTITY representation_relationship
INSERT INTO "representation_relationship" ("_id", "name", "description", "rep_1", "rep_2") VALUES (?, ?, ?, ?, ?);

-- ENTITY si_unit, which also needs rows in named_unit
INSERT INTO "si_unit" ("_id", "prefix", "name") VALUES (?, ?, ?);

-- ENTITY solid_angle_unit, which also needs rows in named_unit
INSERT INTO "solid_angle_unit" ("_id") VALUES (?);

-- ENTITY uncertainty_measure_with_unit, which also needs rows in measure_with_unit
INSERT INTO "uncertainty_measure_with_unit" ("_id", "name", "description") VALUES (?, ?, ?);
