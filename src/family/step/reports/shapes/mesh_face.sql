SELECT _id
FROM tessellated_face AS mesh
WHERE NOT EXISTS (SELECT 1 FROM face_surface WHERE _id = mesh.geometric_link)
  AND NOT EXISTS (
    SELECT 1
    FROM tessellated_solid__items AS member
    CROSS JOIN tessellated_solid AS solid ON solid._id = member._id
    WHERE member.target = mesh._id AND solid.geometric_link NOT NULL
  )
  AND NOT EXISTS (
    SELECT 1
    FROM tessellated_shell__items AS member
    CROSS JOIN tessellated_shell AS shell ON shell._id = member._id
    WHERE member.target = mesh._id AND shell.topological_link NOT NULL
  )
