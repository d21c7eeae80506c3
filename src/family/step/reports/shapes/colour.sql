SELECT
  styled.target AS _id,
  coalesce(
    CASE WHEN rgb._id NOT NULL THEN printf(
      '#%02x%02x%02x',
      round(255 * max(0, min(1, red))), round(255 * max(0, min(1, green))), round(255 * max(0, min(1, blue))))
    END,
    CASE lower(named.name)
      WHEN 'black' THEN '#000000' WHEN 'red' THEN '#ff0000' WHEN 'green' THEN '#00ff00' WHEN 'blue' THEN '#0000ff'
      WHEN 'yellow' THEN '#ffff00' WHEN 'magenta' THEN '#ff00ff' WHEN 'cyan' THEN '#00ffff' WHEN 'white' THEN '#ffffff'
    END
  ) AS colour,
  -- The lowest wins: a style that nothing overrides, then the front of a surface, then its fill.
  8 * EXISTS (
    SELECT 1 FROM over_riding_styled_item AS other
    CROSS JOIN styled_item__item AS same ON same._id = other._id
    WHERE over_ridden_style = styled._id AND +same.target = styled.target
  ) + 4 * NOT EXISTS (SELECT 1 FROM over_riding_styled_item WHERE _id = styled._id)
    + 2 * (usage.side IS 'negative') + (fill._id IS NULL) AS rank,
  styled._id AS style
FROM styled_item__item AS styled
CROSS JOIN styled_item__styles AS assignment ON assignment._id = styled._id
CROSS JOIN presentation_style_assignment__styles AS style ON style._id = assignment.target
LEFT JOIN surface_style_usage AS usage ON usage._id = style.target
LEFT JOIN surface_side_style__styles AS element ON element._id = usage.style
LEFT JOIN surface_style_fill_area AS area ON area._id = element.target
LEFT JOIN fill_area_style__fill_styles AS fills ON fills._id = coalesce(area.fill_area, style.target)
LEFT JOIN fill_area_style_colour AS fill ON fill._id = fills.target
LEFT JOIN surface_style_rendering AS rendering ON rendering._id = element.target
LEFT JOIN colour_rgb AS rgb ON rgb._id = coalesce(fill.fill_colour, rendering.surface_colour)
LEFT JOIN pre_defined_item AS named ON named._id = coalesce(fill.fill_colour, rendering.surface_colour)
WHERE coalesce(rgb._id, named._id) NOT NULL
  -- These colour one occurrence in an assembly, and not the part.
  AND NOT EXISTS (SELECT 1 FROM context_dependent_over_riding_styled_item WHERE _id = styled._id)
  AND NOT EXISTS (
    SELECT 1
    FROM presentation_style_by_context AS chosen
    LEFT JOIN property_definition_representation AS link ON link.used_representation = chosen.style_context
    LEFT JOIN property_definition AS shape ON shape._id = link.definition
    LEFT JOIN assembly_component_usage AS occurrence ON occurrence._id = shape.definition
    LEFT JOIN context_dependent_shape_representation AS placed
      ON placed._id = chosen.style_context OR placed.representation_relation = chosen.style_context
    WHERE chosen._id = assignment.target AND coalesce(occurrence._id, placed._id) NOT NULL
  )
