SELECT item._id, coalesce(
  (
    SELECT iif(
      unit NOT NULL OR nominal_value__type GLOB '*_measure',
      json_object('value', json_array(nominal_value__type, unit)),
      '{}'
    )
    FROM ifc_property_single_value WHERE _id = item._id
  ),
  (
    -- An ifc_quantity_area holds an ifc_area_measure.
    SELECT json_object('value', json_array(replace(replace(entity, '_quantity', ''), 'weight', 'mass') || '_measure', unit))
    FROM ifc_physical_simple_quantity AS quantity
    CROSS JOIN _type ON _type.id = item.type
    WHERE quantity._id = item._id
  ),
  (
    SELECT json_object('value', json_array(
      (SELECT value__type FROM ifc_property_enumerated_value__enumeration_values WHERE _id = item._id),
      (SELECT unit FROM ifc_property_enumeration WHERE _id = enumeration_reference)
    ))
    FROM ifc_property_enumerated_value WHERE _id = item._id
  ),
  (
    SELECT json_object('value', json_array(
      (SELECT value__type FROM ifc_property_list_value__list_values WHERE _id = item._id), unit
    ))
    FROM ifc_property_list_value WHERE _id = item._id
  ),
  (
    SELECT json_object('value', json_array(
      coalesce(lower_bound_value__type, upper_bound_value__type, set_point_value__type), unit
    ))
    FROM ifc_property_bounded_value WHERE _id = item._id
  ),
  (
    SELECT json_object(
      'defining',
      json_array((SELECT value__type FROM ifc_property_table_value__defining_values WHERE _id = item._id), defining_unit),
      'defined',
      json_array((SELECT value__type FROM ifc_property_table_value__defined_values WHERE _id = item._id), defined_unit)
    )
    FROM ifc_property_table_value WHERE _id = item._id
  )
) AS measures
FROM _instance AS item
