SELECT
  item._id,
  CASE WHEN single._id NOT NULL THEN single.nominal_value ELSE coalesce(
    length.length_value, area.area_value, volume.volume_value, weight.weight_value, time.time_value,
    (SELECT count_value FROM ifc_quantity_count WHERE _id = item._id),
    (SELECT number_value FROM ifc_quantity_number WHERE _id = item._id),
    (
      SELECT iif(count(*) > 1, json_group_array(value), value)
      FROM ifc_property_enumerated_value__enumeration_values WHERE _id = item._id
    ),
    (SELECT nullif(json_group_array(value), '[]') FROM ifc_property_list_value__list_values WHERE _id = item._id),
    (
      SELECT json_patch(
        '{}', json_object('lower', lower_bound_value, 'upper', upper_bound_value, 'set_point', set_point_value))
      FROM ifc_property_bounded_value WHERE _id = item._id
    ),
    (
      SELECT nullif(json_group_array(json_array(defining.value, defined.value)), '[]')
      FROM ifc_property_table_value__defining_values AS defining
      LEFT JOIN ifc_property_table_value__defined_values AS defined
        ON defined._id = defining._id AND defined.pos = defining.pos
      WHERE defining._id = item._id
    ),
    (SELECT property_reference FROM ifc_property_reference_value WHERE _id = item._id)
  ) END AS value,
  CASE
    WHEN single._id NOT NULL THEN single.nominal_value__type
    WHEN length._id NOT NULL THEN 'ifc_length_measure'
    WHEN area._id NOT NULL THEN 'ifc_area_measure'
    WHEN volume._id NOT NULL THEN 'ifc_volume_measure'
    WHEN weight._id NOT NULL THEN 'ifc_mass_measure'
    WHEN time._id NOT NULL THEN 'ifc_time_measure'
    ELSE coalesce(
      (SELECT value__type FROM ifc_property_enumerated_value__enumeration_values WHERE _id = item._id),
      (SELECT value__type FROM ifc_property_list_value__list_values WHERE _id = item._id),
      (
        SELECT coalesce(lower_bound_value__type, upper_bound_value__type)
        FROM ifc_property_bounded_value WHERE _id = item._id
      )
    )
  END AS type,
  CASE WHEN single._id NOT NULL THEN single.unit ELSE coalesce(
    (SELECT unit FROM ifc_physical_simple_quantity WHERE _id = item._id),
    (SELECT unit FROM ifc_property_list_value WHERE _id = item._id),
    (SELECT unit FROM ifc_property_bounded_value WHERE _id = item._id)
  ) END AS unit
FROM _instance AS item
LEFT JOIN ifc_property_single_value AS single ON single._id = item._id
LEFT JOIN ifc_quantity_length AS length ON length._id = item._id
LEFT JOIN ifc_quantity_area AS area ON area._id = item._id
LEFT JOIN ifc_quantity_volume AS volume ON volume._id = item._id
LEFT JOIN ifc_quantity_weight AS weight ON weight._id = item._id
LEFT JOIN ifc_quantity_time AS time ON time._id = item._id
