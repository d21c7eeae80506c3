-- The tables that the reports read, with the columns that they use beside _id. This script is
-- never run: it tells inputs.rs what to supply where a database lacks a table or a column.

-- Products and assemblies
CREATE TABLE application_context_element (name);
CREATE TABLE assembly_component_usage ();
CREATE TABLE make_from_usage_option ();
CREATE TABLE multi_level_reference_designator ();
CREATE TABLE product (id, name, description);
CREATE TABLE product_category (name);
CREATE TABLE product_definition (formation, frame_of_reference);
CREATE TABLE product_definition_formation (id, of_product);
CREATE TABLE product_definition_occurrence (definition, quantity);
CREATE TABLE product_definition_relationship (relating_product_definition, related_product_definition);
CREATE TABLE product_related_product_category__products (target);
CREATE TABLE promissory_usage_occurrence ();
CREATE TABLE quantified_assembly_component_usage (quantity);
CREATE TABLE specified_higher_usage_occurrence ();

-- External references
CREATE TABLE applied_document_reference__items (target);
CREATE TABLE applied_external_identification_assignment__items (target);
CREATE TABLE cc_design_specification_reference__items (target);
CREATE TABLE document (id, name);
CREATE TABLE document_file ();
CREATE TABLE document_product_association (relating_document, related_product);
CREATE TABLE document_reference (assigned_document);
CREATE TABLE external_identification_assignment (source);
CREATE TABLE external_item_identification (external_id);
CREATE TABLE external_source (source_id);
CREATE TABLE external_source_identification (source_id, source_type, item);
CREATE TABLE externally_defined_item (item_id, source);
CREATE TABLE generic_product_definition_reference (source);
CREATE TABLE generic_product_view_definition_reference (source);
CREATE TABLE identification_assignment (assigned_id, role);
CREATE TABLE identification_role (name);
CREATE TABLE product_definition_reference (product_id, product_definition_formation_id);
CREATE TABLE product_definition_with_associated_documents__documentation_ids (target);
CREATE TABLE product_version (of_product);
CREATE TABLE product_view_definition (defined_version);
CREATE TABLE product_view_definition_reference (product_id);
CREATE TABLE same_as_external_item_assignment ();
CREATE TABLE same_as_external_item_assignment__items (target);

-- Analyses
CREATE TABLE analysis_assignment ();
CREATE TABLE analysis_item__items (target, target_type);
CREATE TABLE assigned_analysis__items (target);
CREATE TABLE "group" (name, description);
CREATE TABLE group_assignment (assigned_group);

-- Properties
CREATE TABLE boolean_literal (the_value);
CREATE TABLE cartesian_point (coordinates);
CREATE TABLE compound_representation_item__item_element (target);
CREATE TABLE descriptive_representation_item (description);
CREATE TABLE direction (direction_ratios);
CREATE TABLE general_property (name);
CREATE TABLE general_property_association (base_definition, derived_definition);
CREATE TABLE literal_number (the_value);
CREATE TABLE logical_literal (lit_value);
CREATE TABLE material_designation (name);
CREATE TABLE material_designation__definitions (target);
CREATE TABLE property_definition (name, description, definition);
CREATE TABLE property_definition_representation (definition, used_representation);
CREATE TABLE representation (name, context_of_items);
CREATE TABLE representation__items (target);
CREATE TABLE representation_item (name);
CREATE TABLE shape_representation ();
CREATE TABLE shape_representation_with_parameters ();
CREATE TABLE value_representation_item (value_component);

-- Tolerances and dimensions
CREATE TABLE datum (identification);
CREATE TABLE datum_reference (precedence, referenced_datum);
CREATE TABLE datum_system__constituents (pos, target);
CREATE TABLE dimensional_characteristic_representation (dimension, representation);
CREATE TABLE dimensional_location ();
CREATE TABLE dimensional_size (applies_to, name);
CREATE TABLE general_datum_reference__base (pos, target);
CREATE TABLE geometric_tolerance (name, magnitude, toleranced_shape_aspect);
CREATE TABLE geometric_tolerance_with_datum_reference__datum_system (pos, target);
CREATE TABLE geometric_tolerance_with_modifiers (modifiers);
CREATE TABLE limits_and_fits (form_variance, grade);
CREATE TABLE modified_geometric_tolerance (modifier);
CREATE TABLE plus_minus_tolerance (range, toleranced_dimension);
CREATE TABLE shape_aspect (of_shape);
CREATE TABLE shape_aspect_relationship (name, relating_shape_aspect);
CREATE TABLE tolerance_value (lower_bound, upper_bound);

-- Units
CREATE TABLE context_dependent_unit (name);
CREATE TABLE conversion_based_unit (name, conversion_factor);
CREATE TABLE derived_unit__elements (pos, target);
CREATE TABLE derived_unit_element (unit, exponent);
CREATE TABLE global_unit_assigned_context__units (target);
CREATE TABLE length_unit ();
CREATE TABLE measure_with_unit (value_component, value_component__type, unit_component);
CREATE TABLE si_unit (prefix, name);

-- IFC elements, as IFC4 declares them
CREATE TABLE ifc_building_storey ();
CREATE TABLE ifc_object_definition ();
CREATE TABLE ifc_product ();
CREATE TABLE ifc_rel_adheres_to_element (relating_element);
CREATE TABLE ifc_rel_adheres_to_element__related_surface_features (target);
CREATE TABLE ifc_rel_aggregates (relating_object);
CREATE TABLE ifc_rel_aggregates__related_objects (target);
CREATE TABLE ifc_rel_contained_in_spatial_structure (relating_structure);
CREATE TABLE ifc_rel_contained_in_spatial_structure__related_elements (target);
CREATE TABLE ifc_rel_defines_by_type (relating_type);
CREATE TABLE ifc_rel_defines_by_type__related_objects (target);
CREATE TABLE ifc_rel_fills_element (relating_opening_element, related_building_element);
CREATE TABLE ifc_rel_nests (relating_object);
CREATE TABLE ifc_rel_nests__related_objects (target);
CREATE TABLE ifc_rel_projects_element (relating_element, related_feature_element);
CREATE TABLE ifc_rel_voids_element (relating_building_element, related_opening_element);
CREATE TABLE ifc_root (global_id, name);

-- IFC properties and quantities
CREATE TABLE ifc_complex_property__has_properties (target);
CREATE TABLE ifc_element_quantity__quantities (pos, target);
CREATE TABLE ifc_physical_complex_quantity__has_quantities (target);
CREATE TABLE ifc_physical_quantity (name);
CREATE TABLE ifc_physical_simple_quantity (unit);
CREATE TABLE ifc_property (name);
CREATE TABLE ifc_property_bounded_value (lower_bound_value, lower_bound_value__type, upper_bound_value, upper_bound_value__type, set_point_value, unit);
CREATE TABLE ifc_property_enumerated_value__enumeration_values (value, value__type);
CREATE TABLE ifc_property_list_value (unit);
CREATE TABLE ifc_property_list_value__list_values (value, value__type);
CREATE TABLE ifc_property_reference_value (property_reference);
CREATE TABLE ifc_property_set__has_properties (pos, target);
CREATE TABLE ifc_property_single_value (nominal_value, nominal_value__type, unit);
CREATE TABLE ifc_property_table_value__defined_values (pos, value);
CREATE TABLE ifc_property_table_value__defining_values (pos, value);
CREATE TABLE ifc_quantity_area (area_value);
CREATE TABLE ifc_quantity_count (count_value);
CREATE TABLE ifc_quantity_length (length_value);
CREATE TABLE ifc_quantity_number (number_value);
CREATE TABLE ifc_quantity_time (time_value);
CREATE TABLE ifc_quantity_volume (volume_value);
CREATE TABLE ifc_quantity_weight (weight_value);
CREATE TABLE ifc_rel_defines_by_properties__related_objects (target);
CREATE TABLE ifc_rel_defines_by_properties__relating_property_definition (target);
CREATE TABLE ifc_type_object__has_property_sets (pos, target);

-- IFC units
CREATE TABLE ifc_context_dependent_unit (name);
CREATE TABLE ifc_conversion_based_unit (name);
CREATE TABLE ifc_derived_unit (unit_type);
CREATE TABLE ifc_derived_unit__elements (pos, target);
CREATE TABLE ifc_derived_unit_element (unit, exponent);
CREATE TABLE ifc_monetary_unit (currency);
CREATE TABLE ifc_named_unit (unit_type);
CREATE TABLE ifc_si_unit (prefix, name);
CREATE TABLE ifc_unit_assignment__units (target);
