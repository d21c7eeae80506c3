SELECT item._id, coalesce(
  (SELECT nominal_value FROM ifc_property_single_value WHERE _id = item._id),
  (SELECT length_value FROM ifc_quantity_length WHERE _id = item._id),
  (SELECT area_value FROM ifc_quantity_area WHERE _id = item._id),
  (SELECT volume_value FROM ifc_quantity_volume WHERE _id = item._id),
  (SELECT weight_value FROM ifc_quantity_weight WHERE _id = item._id),
  (SELECT time_value FROM ifc_quantity_time WHERE _id = item._id),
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
) AS value
FROM _instance AS item
