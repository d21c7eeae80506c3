SELECT
  design._id,
  (
    -- A definition's own representations lead on to others, which hold bodies, shells and at last faces.
    -- Another definition's representation is a component, and so is one that a usage places.
    WITH RECURSIVE shape (_id, styled, top) AS (
      SELECT _id, NULL, _id FROM _shape_of WHERE definition = design._id
      UNION
      SELECT iif(rep_1 = shape._id, rep_2, rep_1), styled, top
      FROM shape
      CROSS JOIN representation_relationship AS pair ON rep_1 = shape._id OR rep_2 = shape._id
      CROSS JOIN shape_representation_relationship AS shapes ON shapes._id = pair._id
      WHERE NOT EXISTS (SELECT 1 FROM context_dependent_shape_representation WHERE representation_relation = pair._id)
        AND NOT EXISTS (SELECT 1 FROM _shape_of WHERE _id = iif(rep_1 = shape._id, rep_2, rep_1))
      UNION
      SELECT mapped_representation, coalesce((SELECT target FROM styled_item__item WHERE target = item._id), styled), top
      FROM shape
      CROSS JOIN representation__items AS member ON member._id = shape._id
      CROSS JOIN mapped_item AS item ON item._id = member.target
      CROSS JOIN representation_map AS map ON map._id = item.mapping_source
      WHERE NOT EXISTS (SELECT 1 FROM _shape_of WHERE _id = mapped_representation)
    ),
    piece (body, shell, shape, styled, top) AS (
      SELECT member.target, member.target, shape._id, styled, top
      FROM shape
      CROSS JOIN representation__items AS member ON member._id = shape._id
      UNION
      SELECT body, coalesce(sheet.target, patch.target, solid."outer"), shape, styled, top
      FROM piece
      LEFT JOIN manifold_solid_brep AS solid ON solid._id = shell
      LEFT JOIN shell_based_surface_model__sbsm_boundary AS sheet ON sheet._id = shell
      LEFT JOIN face_based_surface_model__fbsm_faces AS patch ON patch._id = shell
      WHERE coalesce(sheet.target, patch.target, solid."outer") NOT NULL
      UNION
      SELECT body, void.target, shape, styled, top
      FROM piece
      CROSS JOIN brep_with_voids__voids AS void ON void._id = shell
    )
    SELECT json_group_array(json_array(coalesce(face._id, mesh._id), member._id, shell, body, shape, styled, top))
    FROM piece
    LEFT JOIN oriented_closed_shell AS closed ON closed._id = shell
    LEFT JOIN oriented_open_shell AS open ON open._id = shell
    LEFT JOIN connected_face_set__cfs_faces AS member
      ON member._id = coalesce(closed.closed_shell_element, open.open_shell_element, shell)
    LEFT JOIN oriented_face AS turned ON turned._id = member.target
    LEFT JOIN face_surface AS face ON face._id = coalesce(turned.face_element, member.target, shell)
    LEFT JOIN tessellated_solid__items AS of_solid ON of_solid._id = shell
    LEFT JOIN tessellated_shell__items AS of_shell ON of_shell._id = shell
    LEFT JOIN _mesh_face AS mesh ON mesh._id = coalesce(of_solid.target, of_shell.target, shell)
    WHERE coalesce(face._id, mesh._id) NOT NULL OR EXISTS (SELECT 1 FROM solid_model WHERE _id = shell)
    -- A mesh beside exact geometry shows the same thing again.
    GROUP BY mesh._id NOT NULL
    ORDER BY mesh._id NOT NULL
  ) AS content
FROM product_definition AS design
