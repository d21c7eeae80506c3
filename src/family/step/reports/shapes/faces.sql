SELECT DISTINCT
  file,
  CAST(route ->> 1 AS TEXT) AS product_id,
  _type.entity AS surface,
  round(coalesce(cylinder.radius, sphere.radius, torus.minor_radius) * (route ->> 3), 9) AS radius_mm,
  coalesce(
    CASE WHEN styled._id NOT NULL THEN (SELECT colour FROM _colour WHERE _id = face._id ORDER BY rank, style DESC) END,
    route ->> 4
  ) AS colour,
  coalesce(
    CASE WHEN coalesce(styled._id, layered._id) NOT NULL THEN (
      SELECT group_concat(DISTINCT name) FROM _layer WHERE _id = face._id
    ) END,
    route ->> 5
  ) AS layer,
  nullif(trim(item.name), '') AS name,
  CAST(route ->> 2 AS INTEGER) AS body,
  CAST(route ->> 0 AS INTEGER) AS definition,
  face._id,
  file_id
FROM (
  -- The faces of a shell share its surroundings. Going from a face to its shell is written as a
  -- range, which looks costly, so that SQLite starts from the shells unless it is asked for one face.
  SELECT _file.name AS file, _file.id AS file_id, member.target AS _id, route.value AS route
  FROM connected_face_set AS shell
  JOIN _file ON {in_file shell._id}
  JOIN json_each((SELECT routes FROM _surroundings WHERE _id = shell._id)) AS route
    ON route.value ->> 0 NOT NULL OR json_array_length(route.json) = 1
  JOIN connected_face_set__cfs_faces AS member
    ON member._id = route.value ->> 6 AND shell._id BETWEEN +member._id AND +member._id
  UNION ALL
  SELECT file, file_id, loose._id, route.value
  FROM (
    SELECT _file.name AS file, _file.id AS file_id, face._id, coalesce(member._id, face._id) AS holder
    FROM face_surface AS face
    JOIN _file ON {in_file face._id}
    LEFT JOIN connected_face_set__cfs_faces AS direct ON direct.target = face._id
    LEFT JOIN oriented_face AS turned ON turned.face_element = face._id
    LEFT JOIN connected_face_set__cfs_faces AS member ON member.target = turned._id
    WHERE direct._id IS NULL OR member._id NOT NULL
    UNION ALL
    SELECT _file.name, _file.id, face._id, coalesce(of_solid._id, of_shell._id, face._id)
    FROM _mesh_face AS face
    JOIN _file ON {in_file face._id}
    LEFT JOIN tessellated_solid__items AS of_solid ON of_solid.target = face._id
    LEFT JOIN tessellated_shell__items AS of_shell ON of_shell.target = face._id
  ) AS loose
  CROSS JOIN json_each((SELECT routes FROM _surroundings WHERE _id = holder)) AS route
  WHERE route.value ->> 0 NOT NULL OR json_array_length(route.json) = 1
) AS face
LEFT JOIN face_surface AS exact ON exact._id = face._id
LEFT JOIN tessellated_face AS mesh ON mesh._id = face._id
LEFT JOIN _instance AS surface ON surface._id = coalesce(exact.face_geometry, mesh._id)
LEFT JOIN _type ON _type.id = surface.type
LEFT JOIN cylindrical_surface AS cylinder ON cylinder._id = surface._id
LEFT JOIN spherical_surface AS sphere ON sphere._id = surface._id
LEFT JOIN toroidal_surface AS torus ON torus._id = surface._id
LEFT JOIN representation_item AS item ON item._id = face._id
LEFT JOIN styled_item__item AS styled ON styled.target = face._id
LEFT JOIN presentation_layer_assignment__assigned_items AS layered ON layered.target = face._id
WHERE coalesce(exact._id, mesh._id) NOT NULL
  -- A shell that is in no product's shape may only pick out faces that other shells have.
  AND (route ->> 0 NOT NULL OR (SELECT count(*) < 2 FROM connected_face_set__cfs_faces WHERE target = face._id))
