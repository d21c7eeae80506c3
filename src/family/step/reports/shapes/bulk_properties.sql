SELECT
  design._id,
  (
    -- A property may be on the part or its shape, on what the part is made from, or on one of its features.
    WITH RECURSIVE holder (_id, role, stock) AS (
      SELECT design._id, 'part', NULL
      UNION
      SELECT shape._id, role, NULL
      FROM holder
      CROSS JOIN property_definition AS shape ON shape.definition = holder._id
      CROSS JOIN product_definition_shape ON product_definition_shape._id = shape._id
      UNION
      SELECT feature._id, 'feature', NULL
      FROM holder
      CROSS JOIN shape_aspect AS feature ON feature.of_shape = holder._id
      WHERE role = 'part'
      UNION
      SELECT related_product_definition, 'stock', (SELECT label FROM _definition WHERE _id = related_product_definition)
      FROM holder
      CROSS JOIN product_definition_relationship AS usage ON relating_product_definition = holder._id
      CROSS JOIN make_from_usage_option AS option ON option._id = usage._id
    ),
    fact AS (
      SELECT
        holder._id, role, stock,
        coalesce(designation.name, CASE
          WHEN representation.name LIKE 'material name' OR property.description LIKE 'material name' THEN
            iif(text._id NOT NULL, coalesce(nullif(trim(item.name), ''), nullif(trim(text.description), '')), NULL)
          WHEN 'material' IN (lower(item.name), lower(property.name)) THEN nullif(trim(text.description), '')
        END) AS material,
        ',' || replace(lower(printf(
          '%s,%s,%s,%s,', item.name, representation.name, property.name, property.description
        )), ' measure', '') AS names,
        item._id AS item
      FROM holder
      LEFT JOIN material_designation__definitions AS designated ON designated.target = holder._id
      LEFT JOIN material_designation AS designation ON designation._id = designated._id
      LEFT JOIN property_definition AS property
        ON property.definition = holder._id AND NOT EXISTS (SELECT 1 FROM product_definition_shape WHERE _id = property._id)
      LEFT JOIN property_definition_representation AS link ON link.definition = property._id
      LEFT JOIN representation ON representation._id = link.used_representation
      LEFT JOIN representation__items AS member ON member._id = representation._id
      LEFT JOIN representation_item AS item ON item._id = member.target
      LEFT JOIN descriptive_representation_item AS text ON text._id = item._id
    ),
    -- Both the name and the unit must fit, so that a capacity or a load is not taken for the part's own.
    by_holder AS (
      SELECT
        role, max(stock) AS stock, max(material) AS material,
        max(amount) FILTER (WHERE si_symbol = 'm^3' AND instr(names, ',volume,')) AS volume,
        max(amount) FILTER (
          WHERE si_symbol = 'm^2' AND (instr(names, ',surface area,') OR instr(names, ',wetted area,'))
            AND NOT instr(names, 'independent')
        ) AS area,
        max(amount) FILTER (WHERE si_symbol = 'kg' AND (instr(names, ',mass,') OR instr(names, ',weight,'))) AS mass,
        max(amount) FILTER (WHERE si_symbol = 'kg/m^3' AND instr(names, 'density') AND amount > 0) AS density
      FROM (
        SELECT fact.*, size.key AS si_symbol, value_component * size.value AS amount
        FROM fact
        LEFT JOIN measure_with_unit AS measure ON measure._id = item AND typeof(value_component) IN ('real', 'integer')
        LEFT JOIN json_each((SELECT size FROM _si_size WHERE _id = measure.unit_component)) AS size
      )
      GROUP BY _id, role
    )
    SELECT json_object(
      'material', coalesce(
        group_concat(DISTINCT material) FILTER (WHERE role = 'part'),
        group_concat(DISTINCT material) FILTER (WHERE role = 'stock'),
        group_concat(DISTINCT stock),
        group_concat(DISTINCT material)),
      'volume', max(volume) FILTER (WHERE role = 'part'),
      'area', max(area) FILTER (WHERE role = 'part'),
      'mass', max(mass) FILTER (WHERE role = 'part'),
      'density', coalesce(
        max(density) FILTER (WHERE role = 'part'),
        iif(count(DISTINCT density) FILTER (WHERE role = 'stock') = 1, max(density) FILTER (WHERE role = 'stock'), NULL)),
      'volumes', count(volume) FILTER (WHERE role = 'feature'),
      'total_volume', sum(volume) FILTER (WHERE role = 'feature'),
      'areas', count(area + volume) FILTER (WHERE role = 'feature'),
      'total_area', sum(area) FILTER (WHERE role = 'feature' AND volume NOT NULL),
      'masses', count(coalesce(mass, volume * density)) FILTER (WHERE role = 'feature'),
      'total_mass', sum(coalesce(mass, volume * density)) FILTER (WHERE role = 'feature'),
      'densities', count(density) FILTER (WHERE role = 'feature'),
      'common_density', iif(
        count(DISTINCT density) FILTER (WHERE role = 'feature') = 1, max(density) FILTER (WHERE role = 'feature'), NULL))
    FROM by_holder
  ) AS stated
FROM product_definition AS design
