SELECT
  start._id,
  (
    SELECT json_group_array(json_array(
      definition,
      (SELECT product_id FROM _definition WHERE _id = definition),
      body,
      (SELECT factor FROM _millimetres WHERE _id = shape),
      (
        SELECT colour
        FROM json_each(route) AS around
        CROSS JOIN _colour ON _colour._id = around.value
        ORDER BY around.key, rank, style DESC
      ),
      (
        SELECT group_concat(DISTINCT name)
        FROM json_each(route) AS around
        CROSS JOIN _layer ON _layer._id = around.value
        GROUP BY around.key
        ORDER BY around.key
      ),
      start._id
    ))
    FROM (
      SELECT
        owner.value ->> 0 AS definition, holder._id AS shape, holder.target AS body,
        json_array(
          start._id, coalesce(closed._id, open._id), holder.target, holder._id, owner.value ->> 1, owner.value ->> 2
        ) AS route
      FROM (SELECT 1)
      LEFT JOIN oriented_closed_shell AS closed ON closed.closed_shell_element = start._id
      LEFT JOIN oriented_open_shell AS open ON open.open_shell_element = start._id
      LEFT JOIN manifold_solid_brep AS solid ON solid."outer" IN (start._id, closed._id)
      LEFT JOIN brep_with_voids__voids AS void ON void.target IN (start._id, closed._id)
      LEFT JOIN shell_based_surface_model__sbsm_boundary AS sheet ON sheet.target IN (start._id, closed._id, open._id)
      LEFT JOIN face_based_surface_model__fbsm_faces AS patch ON patch.target = start._id
      LEFT JOIN representation__items AS holder ON holder.target IN (solid._id, void._id, sheet._id, patch._id, start._id)
      LEFT JOIN json_each((SELECT owners FROM _shape_owner WHERE _id = holder._id)) AS owner
      GROUP BY 1
    )
  ) AS routes
FROM _instance AS start
