SELECT
  _id,
  file,
  global_id,
  pos,
  (SELECT name FROM ifc_material WHERE _id = layered.material) AS material,
  (SELECT category FROM ifc_material WHERE _id = layered.material) AS category,
  coalesce(
    (SELECT name FROM ifc_material_layer WHERE _id = layered.part),
    (SELECT name FROM ifc_material_profile WHERE _id = layered.part),
    (SELECT name FROM ifc_material_constituent WHERE _id = layered.part)
  ) AS part,
  (
    SELECT {rounded_metres}
    FROM (
      SELECT layer_thickness * (
        SELECT metres FROM _ifc_length_unit WHERE assignment = (
          SELECT coalesce(iif(inherited, of_type, NULL), of_object) FROM _ifc_assignment WHERE _id = layered._id
        )
      ) AS metres
      FROM ifc_material_layer
      WHERE _id = layered.part
      -- The limit keeps SQLite from working it out again at each mention.
      LIMIT 1
    )
  ) AS thickness_m,
  inherited,
  file_id
FROM (
  SELECT
    object._id, object.file, object.global_id, object.file_id,
    part.key AS pos,
    part.value AS part,
    coalesce(
      (SELECT material FROM ifc_material_layer WHERE _id = part.value),
      (SELECT material FROM ifc_material_profile WHERE _id = part.value),
      (SELECT material FROM ifc_material_constituent WHERE _id = part.value),
      part.value
    ) AS material,
    holder._id <> object._id AS inherited
  FROM _ifc_object AS object
  JOIN _instance AS holder ON holder._id = CASE
    WHEN EXISTS (SELECT 1 FROM ifc_type_object WHERE _id = object._id) THEN NULL
    WHEN EXISTS (SELECT 1 FROM _ifc_material WHERE _id = object._id) THEN object._id
    ELSE (SELECT type FROM _ifc_type WHERE _id = object._id)
  END
  JOIN json_each((
    SELECT json_group_array(coalesce(layers.target, profiles.target, constituents.target, listed.target, definition))
    FROM (SELECT DISTINCT definition FROM _ifc_material WHERE _id = holder._id)
    LEFT JOIN ifc_material_layer_set__material_layers AS layers ON layers._id = definition
    LEFT JOIN ifc_material_profile_set__material_profiles AS profiles ON profiles._id = definition
    LEFT JOIN ifc_material_constituent_set__material_constituents AS constituents ON constituents._id = definition
    LEFT JOIN ifc_material_list__materials AS listed ON listed._id = definition
    -- This is the one kind of set that may be empty.
    WHERE constituents._id NOT NULL OR NOT EXISTS (SELECT 1 FROM ifc_material_constituent_set WHERE _id = definition)
  )) AS part
) AS layered
