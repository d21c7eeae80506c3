SELECT object._id, (
  SELECT json_group_object(property_set, inherited)
  FROM (
    SELECT link.target AS property_set, 1 AS inherited
    FROM ifc_type_object__has_property_sets AS link
    WHERE link._id = (SELECT type FROM _ifc_type WHERE _id = object._id)
    UNION ALL
    SELECT definition.target, 0
    FROM ifc_rel_defines_by_properties__related_objects AS link
    CROSS JOIN ifc_rel_defines_by_properties__relating_property_definition AS definition ON definition._id = link._id
    WHERE link.target = object._id
    UNION ALL
    -- Some exporters write a group of sets as (#1,#2), without the name of its type. No column holds that.
    SELECT (SELECT max(base) FROM _file WHERE base <= object._id) + number.value, 0
    FROM ifc_rel_defines_by_properties__related_objects AS link
    CROSS JOIN _aside ON _aside._id = link._id
    CROSS JOIN json_each(iif(
      _aside.value GLOB '(#*[0-9])' AND _aside.value NOT GLOB '(*[^#0-9,]*)',
      '["' || replace(replace(trim(_aside.value, '()'), '#', ''), ',', '","') || '"]',
      NULL
    )) AS number
    -- The first condition spares the lookups in a database that has set nothing aside.
    WHERE (SELECT 1 FROM _aside) AND link.target = object._id AND reason = 'misfit'
      AND attribute LIKE 'RelatingPropertyDefinition'
      AND NOT EXISTS (
        SELECT 1 FROM ifc_rel_defines_by_properties__relating_property_definition
        WHERE _id = link._id AND target NOT NULL
      )
  )
  WHERE property_set NOT NULL
) AS sets
FROM _instance AS object
