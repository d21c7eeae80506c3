SELECT item._id, coalesce(
  -- Nearly every set is flat and has each name once. For those, these two are several times as fast as the recursion.
  (
    SELECT json_group_object(name, target)
    FROM ifc_property_set__has_properties AS link
    CROSS JOIN ifc_property AS property ON property._id = link.target
    WHERE link._id = item._id
    HAVING count(DISTINCT name) FILTER (WHERE target_type IS NOT 'ifc_complex_property') = count(*) AND count(*) > 0
  ),
  (
    SELECT json_group_object(name, target)
    FROM ifc_element_quantity__quantities AS link
    CROSS JOIN ifc_physical_quantity AS quantity ON quantity._id = link.target
    WHERE link._id = item._id
    HAVING count(DISTINCT name) FILTER (WHERE target_type IS NOT 'ifc_physical_complex_quantity') = count(*) AND count(*) > 0
  ),
  nullif((SELECT attributes FROM _ifc_predefined_set WHERE _id = item._id), '{}'),
  (
    -- The members of a complex property are called Outer.Inner. The trail ends a cycle.
    WITH RECURSIVE member (name, _id, is_complex, rank, trail) AS (
      SELECT NULL, item._id, 1, '', '/'
      UNION ALL
      SELECT
        coalesce(member.name || '.', '') || coalesce(property.name, quantity.name),
        coalesce(property._id, quantity._id),
        coalesce(
          properties.target_type, quantities.target_type, inner_properties.target_type, inner_quantities.target_type, ''
        ) GLOB '*_complex_*',
        rank || printf('%9d', coalesce(properties.pos, quantities.pos, inner_properties.pos, inner_quantities.pos)),
        trail || member._id || '/'
      FROM member
      LEFT JOIN ifc_property_set__has_properties AS properties ON properties._id = member._id
      LEFT JOIN ifc_element_quantity__quantities AS quantities ON quantities._id = member._id
      LEFT JOIN ifc_complex_property__has_properties AS inner_properties ON inner_properties._id = member._id
      LEFT JOIN ifc_physical_complex_quantity__has_quantities AS inner_quantities ON inner_quantities._id = member._id
      LEFT JOIN ifc_property AS property ON property._id = coalesce(properties.target, inner_properties.target)
      LEFT JOIN ifc_physical_quantity AS quantity ON quantity._id = coalesce(quantities.target, inner_quantities.target)
      WHERE is_complex AND NOT instr(trail, '/' || member._id || '/') AND coalesce(property.name, quantity.name) NOT NULL
    )
    -- Of the members with one name, the last counts.
    SELECT json_group_object(name, _id) FROM (SELECT name, _id, max(rank) FROM member WHERE NOT is_complex GROUP BY name)
  )
) AS members
FROM _instance AS item
