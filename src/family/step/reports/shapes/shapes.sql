SELECT
  file, product_id, solids, faces,
  -- Facets and meshes have faces, but no edges to count.
  iif(faces > 0, nullif(edges, 0), 0) AS edges,
  colours, layers,
  stated ->> 'material' AS material,
  {volume_mm3} AS volume_mm3,
  {area_mm2} AS area_mm2,
  {mass_kg} AS mass_kg,
  {density_si} AS density_si,
  _id, file_id
FROM (
  -- What is stated for single solids is the part's only if it is stated for them all.
  SELECT
    *,
    coalesce(stated ->> 'volume', iif(stated ->> 'volumes' = solids, stated ->> 'total_volume', NULL)) AS volume,
    coalesce(stated ->> 'area', iif(stated ->> 'areas' = solids, stated ->> 'total_area', NULL)) AS area,
    coalesce(stated ->> 'mass', iif(stated ->> 'masses' = solids, stated ->> 'total_mass', NULL)) AS mass,
    coalesce(stated ->> 'density', iif(stated ->> 'densities' = solids, stated ->> 'common_density', NULL)) AS density
  FROM (
    SELECT DISTINCT
      _file.name AS file,
      (SELECT product_id FROM _definition WHERE _id = design._id) AS product_id,
      (
        SELECT count(*)
        FROM (SELECT DISTINCT value ->> 3 AS body FROM json_each(content.value))
        WHERE EXISTS (SELECT 1 FROM solid_model WHERE _id = body) OR EXISTS (SELECT 1 FROM tessellated_solid WHERE _id = body)
      ) AS solids,
      (SELECT count(DISTINCT value ->> 0) FROM json_each(content.value)) AS faces,
      (
        SELECT count(DISTINCT edge.edge_element)
        FROM json_each(content.value) AS piece
        CROSS JOIN face__bounds AS member ON member._id = piece.value ->> 0
        CROSS JOIN face_bound AS bound ON bound._id = member.target
        CROSS JOIN path__edge_list AS loop ON loop._id = bound.bound
        CROSS JOIN oriented_edge AS edge ON edge._id = loop.target
      ) AS edges,
      (
        SELECT group_concat(colour)
        FROM (
          SELECT DISTINCT (
            SELECT colour
            FROM json_each(route) AS around
            CROSS JOIN _colour ON _colour._id = around.value
            ORDER BY around.key, rank, style DESC
          ) AS colour
          FROM (
            SELECT DISTINCT json_set(piece.value, '$[0]', own.target) AS route
            FROM json_each(content.value) AS piece
            LEFT JOIN styled_item__item AS own ON own.target = piece.value ->> 0
            -- A solid's colour shows only on those of its faces that have none of their own.
            WHERE piece.value ->> 0 NOT NULL
              OR NOT EXISTS (SELECT 1 FROM manifold_solid_brep WHERE _id = piece.value ->> 3)
          )
          ORDER BY 1
        )
      ) AS colours,
      (
        SELECT group_concat(name)
        FROM (
          SELECT DISTINCT name
          FROM (SELECT DISTINCT atom FROM json_tree(content.value))
          CROSS JOIN _layer ON _layer._id = atom
          ORDER BY 1
        )
      ) AS layers,
      (SELECT stated FROM _bulk_properties WHERE _id = design._id) AS stated,
      design._id,
      _file.id AS file_id
    FROM product_definition AS design
    JOIN _file ON {in_file design._id}
    CROSS JOIN json_each(json_array((SELECT content FROM _shape_content WHERE _id = design._id))) AS content
    WHERE content.value NOT NULL OR (SELECT is_product FROM _definition_role WHERE _id = design._id)
  )
)
