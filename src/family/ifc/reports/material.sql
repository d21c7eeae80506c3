SELECT
  link.target AS _id,
  coalesce(
    (SELECT for_layer_set FROM ifc_material_layer_set_usage WHERE _id = relating_material),
    (SELECT for_profile_set FROM ifc_material_profile_set_usage WHERE _id = relating_material),
    relating_material
  ) AS definition
FROM ifc_rel_associates__related_objects AS link
JOIN ifc_rel_associates_material AS relation ON relation._id = link._id
WHERE relating_material NOT NULL
