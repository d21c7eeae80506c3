SELECT placement._id, coalesce(
  (SELECT placement_rel_to FROM ifc_local_placement WHERE _id = placement._id),
  (SELECT placement_rel_to FROM ifc_linear_placement WHERE _id = placement._id)
) AS parent
FROM ifc_object_placement AS placement
